//! What the layout needs to know about a format: the size of a word, and the space to fill.
//!
//! Lengths are in the format's own unit: points on paper, cells in a terminal.

use super::{ArrowLabel, Geometry, Role, Token, Verbosity};

/// What a [`Word`] is, which decides how its text is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A token, or a slice of one that is wider than the line. An operator that does not stand
    /// between operands arrives as a [`Role::Symbol`].
    Token(Role),
    /// An abbreviation: the text with this number as its subscript.
    Name(u32),
    /// The name of a [`Piece`](super::Piece), 𝒟 with this number.
    Derivation(u32),
    /// The mark that refers to the message of a faulty step.
    Fault(u32),
    /// A rule's name.
    Rule,
    /// A word of a rule's name in brackets, which may be [`Scripted`](super::Scripted).
    ScriptedRule,
    /// The labels of discharged hypotheses, as a superscript to the word before.
    Discharges,
    /// Vertical dots.
    Dots,
}

/// The unit of setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word<'d> {
    pub text: &'d str,
    pub kind: Kind,
    /// Whether the notation has a space before it.
    pub spaced: bool,
    /// Whether it is part of a highlighted phrase.
    pub marked: bool,
    /// Whether it is only the start of a word that is too wide for a line.
    pub is_cut: bool,
    /// What is typeset over it, if it is the arrow of a labelled step.
    pub over: Option<&'d ArrowLabel>,
}

impl<'d> Word<'d> {
    pub fn new(kind: Kind, text: &'d str) -> Self {
        Word {
            text,
            kind,
            spaced: false,
            marked: false,
            is_cut: false,
            over: None,
        }
    }

    pub fn token(role: Role, text: &'d str) -> Self {
        Word::new(Kind::Token(role), text)
    }

    /// A token as it is typeset.
    pub fn shown(token: &'d Token) -> Self {
        Word {
            over: token.over.as_deref(),
            ..Word::token(token.role, &token.shown)
        }
    }

    pub fn after_space(self) -> Self {
        Word {
            spaced: true,
            ..self
        }
    }

    /// The role that decides the space around it.
    pub fn role(&self) -> Role {
        match self.kind {
            Kind::Token(role) => role,
            _ => Role::Symbol,
        }
    }
}

impl ArrowLabel {
    /// Its words, as they are typeset. A script has no space around its operators.
    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let mut follows_sign = true;
        self.0.iter().map(move |(token, spaced)| {
            let is_sign = matches!(
                token.role,
                Role::Operator | Role::Relation | Role::Punctuation
            );
            let spaced = *spaced && !is_sign && !follows_sign;
            follows_sign = is_sign;

            let role = if is_sign { Role::Symbol } else { token.role };
            Word {
                spaced,
                ..Word::token(role, &token.shown)
            }
        })
    }
}

/// The size of a box, above and below its baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    pub width: f64,
    pub height: f64,
    pub depth: f64,
}

impl Extent {
    /// From its top to its bottom.
    pub fn total(self) -> f64 {
        self.height + self.depth
    }

    /// This box followed by `next`, on one baseline.
    pub fn then(self, gap: f64, next: Extent) -> Extent {
        Extent {
            width: self.width + gap + next.width,
            height: self.height.max(next.height),
            depth: self.depth.max(next.depth),
        }
    }
}

/// A format's metrics.
pub(crate) trait Measure {
    /// How the format arranges a tree.
    fn geometry(&self) -> &Geometry;

    /// What the size of a huge drawing is forecast from.
    fn verbosity(&self) -> Verbosity;

    /// Which of a token's spellings the format shows.
    fn spelling<'t>(&self, token: &'t Token) -> &'t str;

    /// The size of a word, whatever its `spaced` and `marked`.
    fn word(&self, word: &Word) -> Extent;

    /// The space before `right`. At the start of a line there is no `left`.
    fn gap(&self, left: Option<&Word>, right: &Word) -> f64;

    /// The size of words on one line.
    fn line(&self, words: &[Word]) -> Extent {
        let mut left = None;
        words.iter().fold(Extent::default(), |line, word| {
            line.then(self.gap(left.replace(word), word), self.word(word))
        })
    }
}

/// The space to fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub width: f64,
    /// The height of the tallest piece.
    pub height: f64,
    /// The most bytes that the drawing may take.
    pub max_output: u64,
}

impl Frame {
    pub fn is_bounded(&self) -> bool {
        self.width.is_finite()
    }

    /// A frame in which everything fits as it is.
    pub fn unbounded(max_output: u64) -> Frame {
        Frame {
            width: f64::INFINITY,
            height: f64::INFINITY,
            max_output,
        }
    }
}
