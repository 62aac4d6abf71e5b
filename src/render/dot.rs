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

/// In characters: a label has lines of about this length, as Graphviz refuses a very wide node.
const LINE: usize = 120;
/// In bytes: Graphviz refuses a quoted string of 16,384, but joins shorter ones with `+`.
const LONGEST_STRING: usize = 2000;
/// In characters: the middle of a longer label is left out, as Graphviz refuses a very tall node too.
const LONGEST_LABEL: usize = 100_000;

impl Dot {
    /// Text as a label in which nothing is an escape or an entity.
    fn label(text: &str) -> String {
        let mut characters = Vec::from_iter(text.chars());
        if characters.len() > LONGEST_LABEL {
            let middle = LONGEST_LABEL / 2..characters.len() - LONGEST_LABEL / 2;
            characters.splice(middle, " … ".chars());
        }
        let is_broken = characters.len() > 4 * LINE;

        let mut label = String::from('"');
        let mut string_start = 0;
        let mut column = 0;
        for character in characters {
            if label.len() - string_start > LONGEST_STRING {
                string_start = label.len();
                label.push_str("\" + \"");
            }
            match character {
                '\\' | '"' => label.extend(['\\', character]),
                '&' => label.push_str("&amp;"),
                _ => label.push(character),
            }

            column += 1;
            if is_broken && (column >= LINE && character == ' ' || column >= 2 * LINE) {
                label.push_str("\\n");
                column = 0;
            }
        }
        label + "\""
    }
}
