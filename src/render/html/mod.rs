//! Draws a document as HTML that is complete without JavaScript and asks nothing of a network.
//!
//! The markup has no inline styles and no event attributes, so it can be inserted into a page with
//! a strict Content-Security-Policy, which then loads [`HTML_CSS`] and [`HTML_SCRIPT`] as files.

mod blocks;
mod figure;
mod metrics;
mod terms;
#[cfg(test)]
mod tests;
mod tree;
mod words;

use std::sync::LazyLock;

use askama::Template;

use super::fingerprint::fingerprint;
use super::output::Gauge;
use super::{Drawing, KeywordStyle, Style, TooLarge};
use crate::layout::{Document, Layout, StepId};
use metrics::Metrics;
use terms::{Numbering, Terms};

macro_rules! assets {
    ($($file:literal),+) => {
        concat!($(include_str!(concat!("../../../templates/html/", $file)), "\n"),+)
    };
}

/// The style sheet for what [`html_markup`] writes. It touches nothing else on a page.
pub(crate) const HTML_CSS: &str = assets!("drawing.css", "controls.css");

/// A JavaScript module that enables the drawings on its page, and exports `init(container)` for
/// those that are inserted later.
pub(crate) static HTML_SCRIPT: LazyLock<String> = LazyLock::new(|| {
    let modules = assets!(
        "script/dom.js",
        "script/bars.js",
        "script/keys.js",
        "script/fold.js",
        "script/terms.js",
        "script/popup.js",
        "script/stepper.js",
        "script/copy.js",
        "script/main.js"
    );
    let lines = modules.split_inclusive('\n');
    lines.filter(|line| !line.starts_with("import ")).collect()
});

const PAGE_CSS: &str = assets!("page.css");

#[derive(Template)]
#[template(path = "html/page.html")]
struct Page<'a> {
    title: &'a str,
    font_size: Option<f64>,
    markup: &'a str,
    script: &'a str,
}

#[derive(Template)]
#[template(path = "html/fragment.html")]
struct Fragment<'a> {
    font_size: Option<f64>,
    markup: &'a str,
    script: &'a str,
}

#[derive(Template)]
#[template(path = "html/drawing.html")]
struct Markup<'a> {
    id: &'a str,
    /// The class that gives keywords their font, after a space.
    keywords: &'a str,
    latex: Option<&'a str>,
    blocks: &'a [String],
    rules: &'a [String],
    terms: &'a str,
}

/// A whole page, or a fragment that carries its own style sheet and script.
///
/// `latex` is what the Copy LaTeX button copies. Without it there is no such button.
pub(crate) fn html(
    doc: &Document,
    latex: Option<&str>,
    style: &Style,
) -> Result<Drawing, TooLarge> {
    let (title, script) = (&doc.title, &HTML_SCRIPT);
    let markup = &html_markup(doc, latex, style)?;
    let font_size = style.font_size;
    let text = match style.fragment {
        true => Fragment {
            font_size,
            markup,
            script,
        }
        .to_string(),
        false => Page {
            title,
            font_size,
            markup,
            script,
        }
        .to_string(),
    };
    Budget::new(doc, style).spend(text.len())?;
    Ok(Drawing {
        text,
        ..Drawing::default()
    })
}

/// One `<div class="downarrow">`, with neither style sheet nor script.
pub(crate) fn html_markup(
    doc: &Document,
    latex: Option<&str>,
    style: &Style,
) -> Result<String, TooLarge> {
    let mut painter = Painter::new(doc, style);
    painter.budget.spend(latex.map_or(0, str::len))?;
    let blocks: Result<Vec<String>, _> = doc
        .blocks
        .iter()
        .map(|block| painter.block(block))
        .collect();
    let (blocks, rules) = (&blocks?, &painter.definitions()?);
    let terms = &painter.terms.into_json(doc, &mut painter.budget)?;
    let markup = Markup {
        id: &painter.id,
        keywords: match style.keywords {
            KeywordStyle::Sans => "",
            KeywordStyle::Typewriter => " du-typewriter",
            KeywordStyle::Bold => " du-bold",
            KeywordStyle::Roman => " du-roman",
        },
        latex,
        blocks,
        rules,
        terms,
    }
    .to_string();
    Budget::new(doc, style).spend(markup.len())?;
    Ok(markup)
}

/// Draws the blocks of one document, and collects what their popups need.
struct Painter<'d> {
    document: &'d Document,
    layout: Layout<'d>,
    /// What every `id` starts with. It depends on the document, so drawings can share a page.
    id: String,
    terms: Terms,
    /// The definitions of the rules that are used.
    rules: Numbering<StepId>,
    /// How many abbreviations have an anchor.
    abbreviations: usize,
    budget: Budget,
}

impl<'d> Painter<'d> {
    fn new(document: &'d Document, style: &Style) -> Self {
        let Document {
            title,
            tokens,
            phrases,
            steps,
            ..
        } = document;
        Painter {
            document,
            layout: Layout::new(document, Metrics::of(style), metrics::frame(style)),
            id: format!(
                "du{:x}",
                fingerprint((title, tokens, phrases, steps)) as u32
            ),
            terms: Terms::default(),
            rules: Numbering::default(),
            abbreviations: 0,
            budget: Budget::new(document, style),
        }
    }

    /// Each rule that is used, drawn once for all the popups that show it.
    fn definitions(&mut self) -> Result<Vec<String>, TooLarge> {
        let rules = self.rules.items.clone();
        rules.into_iter().map(|rule| self.rule(rule)).collect()
    }
}

/// How many bytes have been written. Whatever can outgrow the document is paid for as it grows.
struct Budget {
    gauge: Gauge,
    spent: usize,
}

impl Budget {
    /// Markup is copied from a tree to its block, and from there to the page.
    const COPIES: usize = 3;

    fn new(document: &Document, style: &Style) -> Budget {
        Budget {
            gauge: Gauge::new(document, style),
            spent: 0,
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), TooLarge> {
        self.gauge.allow(self.spent, bytes)?;
        self.gauge
            .hold(Self::COPIES * self.spent, Self::COPIES * bytes)?;
        self.spent += bytes;
        Ok(())
    }
}
