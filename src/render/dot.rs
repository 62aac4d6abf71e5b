//! The states of a trace as a Graphviz graph.

use askama::Template;

/// A state, with the name of its ending if it takes no step.
pub(crate) struct State {
    pub text: String,
    pub ending: Option<&'static str>,
}

#[derive(Template)]
#[template(path = "graph.dot", escape = "none")]
pub(crate) struct Dot {
    pub states: Vec<State>,
    /// Each step's first and second state, and its rules.
    pub edges: Vec<(usize, usize, String)>,
}

impl Dot {
    /// Text as a label in which nothing is an escape or an entity.
    fn label(text: &str) -> String {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
        )
    }
}
