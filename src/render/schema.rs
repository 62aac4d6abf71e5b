//! Every object that `-f json` writes. `docs/commands.md` shows them to users.
//!
//! A field is a key, in the order written. Keys may be added, but none can change or go. Terms are
//! strings in the system's notation.

use serde::Serialize;

/// An object whose last value holds derivations.
///
/// Those may be far deeper than a serialiser can recurse, so that value is no field: it is streamed
/// after the fields, by [`json`](super::json).
pub(crate) trait Nesting: Serialize {
    /// The key of the last value.
    const LAST_KEY: &'static str;
}

/// What `derive` and `check` write. Only an answer with a tree has the last key.
#[derive(Serialize)]
pub(crate) struct Answer<'a> {
    pub system: &'a str,
    /// `derivable`, `not-derivable` or `undecided`
    pub verdict: &'static str,
    pub judgment: String,
    pub outputs: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Nesting for Answer<'_> {
    /// A [`Node`].
    const LAST_KEY: &'static str = "derivation";
}

/// One inference of a derivation.
#[derive(Serialize)]
pub(crate) struct Node<'a> {
    pub rule: &'a str,
    pub conclusion: &'a str,
    /// Whether `--depth` left its premises out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub elided: bool,
}

impl Nesting for Node<'_> {
    /// A list, of which each is a [`Node`] or a [`Condition`].
    const LAST_KEY: &'static str = "premises";
}

/// With `--flat`, a derivation is a list of these and of [`Condition`]s, with the root first.
#[derive(Serialize)]
pub(crate) struct FlatNode<'a> {
    #[serde(flatten)]
    pub node: Node<'a>,
    /// Their places in the list, all after its own.
    pub premises: Vec<usize>,
}

/// A side condition among the premises of a [`Node`].
#[derive(Serialize)]
pub(crate) struct Condition<'a> {
    pub condition: &'a str,
}

/// What `trace` writes.
#[derive(Serialize)]
pub(crate) struct Trace<'a> {
    pub system: &'a str,
    /// `final`, `stuck`, `cycle` or `limit`
    pub outcome: &'static str,
    pub states: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Nesting for Trace<'_> {
    /// A list of [`Step`]s.
    const LAST_KEY: &'static str = "steps";
}

/// One small step, between two places in [`Trace::states`].
#[derive(Serialize)]
pub(crate) struct Step {
    pub from: usize,
    pub to: usize,
    /// Only a labelled step has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// The rules of its derivation, root first.
    pub rules: Vec<String>,
}

impl Nesting for Step {
    /// A [`Node`].
    const LAST_KEY: &'static str = "derivation";
}

/// What `--each` writes in place of an [`Answer`] or a [`Trace`], for a line that gives neither.
#[derive(Serialize)]
pub(crate) struct LineError {
    pub error: String,
    pub line: usize,
    pub column: usize,
}

/// What `verify` writes.
#[derive(Serialize)]
pub(crate) struct Reports<'a> {
    pub files: Vec<Report<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<Skipped<'a>>,
}

/// Something in a folder that is not checked.
#[derive(Serialize)]
pub(crate) struct Skipped<'a> {
    pub file: &'a str,
    pub reason: &'a str,
}

/// What was found in one file.
#[derive(Serialize)]
pub(crate) struct Report<'a> {
    pub file: &'a str,
    /// The system, if it was chosen by the file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system: Option<&'a str>,
    /// `correct`, `wrong`, `incomplete` or `unreadable`
    pub verdict: &'static str,
    pub steps: usize,
    pub correct_steps: usize,
    pub errors: Vec<Message>,
    pub holes: Vec<Hole<'a>>,
    pub trees: Vec<Tree<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<Goal<'a>>,
    /// The judgments that are taken on trust.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<Assumption<'a>>,
    /// The lines of the inferences that were taken for rules.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Message>,
    /// The limit that stopped the checking, in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
}

/// One derivation of a file, by the line where it starts.
#[derive(Serialize)]
pub(crate) struct Tree<'a> {
    /// The file that has it, if that is one that the document reads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<&'a str>,
    pub line: usize,
    /// As in [`Report::verdict`].
    pub verdict: &'static str,
}

/// A judgment that was asked for.
#[derive(Serialize)]
pub(crate) struct Goal<'a> {
    pub goal: &'a str,
    /// As in [`Report::verdict`], or `missing`.
    pub verdict: &'static str,
}

/// A wrong step, the reason why something cannot be read, or a note. Line 0 is no place.
#[derive(Serialize)]
pub(crate) struct Message {
    /// As in [`Tree::file`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

/// A judgment that an outline leaves to be proved.
#[derive(Serialize)]
pub(crate) struct Hole<'a> {
    /// As in [`Tree::file`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<&'a str>,
    pub line: usize,
    pub column: usize,
    /// As in [`Answer::verdict`].
    pub verdict: &'static str,
    /// With `--hint`, a rule to start with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<&'a str>,
}

/// A premise of an assumed judgment, at the step that writes it or leaves it out.
#[derive(Serialize)]
pub(crate) struct Assumption<'a> {
    pub line: usize,
    pub column: usize,
    pub judgment: &'a str,
}

/// What `rules` writes.
#[derive(Serialize)]
pub(crate) struct Sheet<'a> {
    pub system: &'a str,
    pub title: &'a str,
    pub syntax: Vec<Sort<'a>>,
    pub judgments: Vec<Judgment<'a>>,
}

/// One line under `syntax`.
#[derive(Serialize)]
pub(crate) struct Sort<'a> {
    pub metavariables: &'a [String],
    pub forms: Vec<String>,
}

/// A judgment's form, with the rules that conclude it.
#[derive(Serialize)]
pub(crate) struct Judgment<'a> {
    pub form: String,
    pub rules: Vec<Rule<'a>>,
}

/// A rule as it was written, without its hints.
#[derive(Serialize)]
pub(crate) struct Rule<'a> {
    pub rule: &'a str,
    pub conclusion: String,
    pub premises: Vec<Premise>,
}

/// An object with one key, which says what kind of premise it is.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Premise {
    Judgment(String),
    Condition(String),
}

/// What `systems` writes.
#[derive(Serialize)]
pub(crate) struct Systems<'a> {
    pub systems: Vec<System<'a>>,
}

/// A bundled system.
#[derive(Serialize)]
pub(crate) struct System<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub samples: Vec<&'a str>,
}
