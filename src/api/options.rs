//! The choices that a caller makes.

use crate::limits::Limits;
use crate::render::{ConditionStyle, Detail, INCH, MILLIMETRE, Package, Style, Width};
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
    /// A PDF, with no TeX needed
    Pdf,
    /// A picture that scales
    Svg,
    /// A picture of pixels
    Png,
    /// LaTeX, with proof.sty
    Proof,
    /// LaTeX, with amsmath alone
    Frac,
    /// Markdown, for MathJax and KaTeX
    #[value(alias = "md")]
    Markdown,
}

impl Format {
    /// Whether it is made from a laid-out document.
    pub(crate) fn is_drawn(self) -> bool {
        !matches!(
            self,
            Format::Json | Format::Outline | Format::Dot | Format::Csv | Format::Rules
        )
    }

    /// The package that draws its trees, if it is LaTeX.
    pub(crate) fn package(self) -> Option<Package> {
        match self {
            Format::Latex => Some(Package::Bussproofs),
            Format::Ebproof => Some(Package::Ebproof),
            Format::Mathpartir => Some(Package::Mathpartir),
            Format::Proof => Some(Package::Proof),
            Format::Frac => Some(Package::Frac),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Fails unless it is drawn, JSON, or one of `others`.
    pub(crate) fn check(self, what: &str, others: &[Format]) -> Result<(), Error> {
        if self.is_drawn() || self == Format::Json || others.contains(&self) {
            return Ok(());
        }
        let others: String = others
            .iter()
            .map(|&other| format!(", {}", other.name()))
            .collect();
        Err(
            Error::new(format!("{what} cannot be written as {}", self.name())).hint(format!(
                "choose from text, pdf, svg, png, latex, ebproof, mathpartir, proof, frac, markdown, typst, html, json{others}"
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
    /// Write a derivation in JSON as a list of nodes.
    pub(crate) flat: bool,
    pub(crate) style: Style,
}

impl Options {
    /// Sets the width to fit: columns (`80`), or a length in `pt`, `mm`, `cm` or `in` (`12cm`).
    pub fn set_width(&mut self, width: &str) -> Result<(), Error> {
        let width = width.trim();
        let parsed = match points(width) {
            Some(points) => (100.0..=4000.0)
                .contains(&points)
                .then_some(Width::Points(points)),
            None => {
                let columns = width.parse().ok();
                columns
                    .filter(|columns| (20..=100_000).contains(columns))
                    .map(Width::Columns)
            }
        };

        let error = || {
            Error::new(format!("`{width}` is not a width")).hint("give at least 20 columns, as in `80`, or a length from 100pt to 4000pt, as in `12cm`, `345pt` or `5in`")
        };
        self.style.width = Some(parsed.ok_or_else(error)?);
        Ok(())
    }

    pub(crate) fn detail(&self) -> Detail {
        Detail {
            hide_conditions: self.hide_conditions
                || self.style.rules.conditions == Some(ConditionStyle::None),
            style: self.style.rules,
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

pub(crate) fn height(text: &str) -> Result<f64, &'static str> {
    let height = points(text).filter(|points| (40.0..=14_000.0).contains(points));
    height.ok_or("give a length from 40pt to 14000pt, such as 7cm, 200pt or 3in")
}

pub(crate) fn font_size(text: &str) -> Result<f64, &'static str> {
    let size = points(text).or_else(|| text.parse().ok());
    size.filter(|points| (5.0..=36.0).contains(points))
        .ok_or("give a size from 5pt to 36pt, such as 11pt")
}

/// A length such as `12cm`, in TeX's points.
fn points(length: &str) -> Option<f64> {
    let (number, unit) = length.split_at(length.find(char::is_alphabetic)?);
    let unit = match unit.trim_end() {
        "pt" => 1.0,
        "mm" => MILLIMETRE,
        "cm" => 10.0 * MILLIMETRE,
        "in" => INCH,
        _ => return None,
    };
    Some(unit * number.trim().replace(',', ".").parse::<f64>().ok()?)
}
