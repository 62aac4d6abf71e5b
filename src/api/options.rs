//! The choices that a caller makes.

use crate::limits::Limits;
use crate::render::{Detail, Style, Width};
use crate::source::Error;

/// What a result is written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Drawn for a terminal
    #[default]
    Text,
    /// LaTeX, with bussproofs
    #[value(alias = "bussproofs", alias = "tex")]
    Latex,
    /// One self-contained page
    Html,
    /// One object to a line
    Json,
    /// The text that `verify` reads
    Outline,
    /// LaTeX, with ebproof
    Ebproof,
    /// LaTeX, with mathpartir
    Mathpartir,
    /// Typst, with no packages
    Typst,
    /// Graphviz (for `trace`)
    Dot,
    /// One row to a file (for `verify`)
    Csv,
    /// The rule file itself (for `rules`)
    Rules,
}

impl Format {
    /// Whether it is made from a laid-out document.
    pub(crate) fn is_drawn(self) -> bool {
        !matches!(
            self,
            Format::Json | Format::Outline | Format::Dot | Format::Csv | Format::Rules
        )
    }

    /// Fails unless it is drawn, JSON, or one of `others`.
    pub(crate) fn check(self, what: &str, others: &[Format]) -> Result<(), Error> {
        let name = |format: Format| format!("{format:?}").to_lowercase();
        if self.is_drawn() || self == Format::Json || others.contains(&self) {
            return Ok(());
        }
        let others: String = others
            .iter()
            .map(|&other| format!(", {}", name(other)))
            .collect();
        Err(
            Error::new(format!("{what} cannot be written as {}", name(self))).hint(format!(
                "choose from text, latex, ebproof, mathpartir, typst, html, json{others}"
            )),
        )
    }
}

/// How to work and how to write. Start from [`Options::default`] and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What results are written as.
    pub format: Format,
    /// Write only the part to paste, and not a whole document.
    pub fragment: bool,
    /// Leave out what is above this many inferences.
    pub depth: Option<usize>,
    /// Leave side conditions out of drawings.
    pub hide_conditions: bool,
    /// The bounds on each query.
    pub limits: Limits,
    /// Draw natural deduction with its contexts.
    pub(crate) contexts: bool,
    /// Draw each step of a trace.
    pub(crate) trees: bool,
    pub(crate) style: Style,
}

impl Options {
    /// Sets the width to fit: columns (`80`), or a length in `pt`, `mm`, `cm` or `in` (`12cm`).
    pub fn set_width(&mut self, width: &str) -> Result<(), Error> {
        let width = width.trim();
        let (number, unit) = width.split_at(width.find(char::is_alphabetic).unwrap_or(width.len()));
        let points = [
            ("pt", 1.0),
            ("mm", 7.227 / 2.54),
            ("cm", 72.27 / 2.54),
            ("in", 72.27),
        ]
        .into_iter()
        .find(|known| known.0 == unit);
        let parsed = match points {
            Some((_, points)) => number
                .trim()
                .replace(',', ".")
                .parse::<f64>()
                .ok()
                .map(|count| count * points)
                .filter(|points| (100.0..=4000.0).contains(points))
                .map(Width::Points),
            None => width
                .parse()
                .ok()
                .filter(|columns| (20..=100_000).contains(columns))
                .map(Width::Columns),
        };
        let error = || {
            Error::new(format!("`{width}` is not a width")).hint("give at least 20 columns, as in `80`, or a length from 100pt to 4000pt, as in `12cm`, `345pt` or `5in`")
        };
        self.style.width = Some(parsed.ok_or_else(error)?);
        Ok(())
    }

    pub(crate) fn detail(&self) -> Detail {
        Detail {
            hide_conditions: self.hide_conditions,
            contexts: self.contexts,
            ascii: self.style.ascii && self.format == Format::Text,
            definitions: self.format == Format::Html,
        }
    }

    pub(crate) fn drawing_style(&self) -> Style {
        Style {
            fragment: self.fragment,
            max_output: self.limits.max_output,
            ..self.style.clone()
        }
    }
}
