//! The choices that every drawn format shares, and what drawing returns.

pub(crate) use crate::layout::TooLarge;

/// The space that a drawing must fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Width {
    /// Columns of a terminal.
    Columns(u32),
    /// TeX points, 72.27 to the inch.
    Points(f64),
}

/// A whole document's paper. Margins are 1 in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Paper {
    #[default]
    A4,
    A5,
    Letter,
    Legal,
}

/// How to draw a document.
#[derive(Clone, Debug)]
pub(crate) struct Style {
    /// Only the part to paste, not a whole document.
    pub fragment: bool,
    /// `None` is the format's default.
    pub width: Option<Width>,
    pub paper: Paper,
    pub landscape: bool,
    /// Whether to cut and name what is too large.
    pub fit: bool,
    /// Whether a terminal drawing keeps to ASCII for its own bars and names.
    pub ascii: bool,
    /// Whether a terminal drawing is coloured.
    pub colour: bool,
    /// The most bytes to produce.
    pub max_output: u64,
}

impl Default for Style {
    fn default() -> Self {
        Style {
            fragment: false,
            width: None,
            paper: Paper::A4,
            landscape: false,
            fit: true,
            ascii: false,
            colour: false,
            max_output: 256 << 20,
        }
    }
}

/// A finished drawing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    pub text: String,
    /// What could not be set as it was given.
    pub warnings: Vec<String>,
}
