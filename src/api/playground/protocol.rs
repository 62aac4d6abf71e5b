//! The JSON of the playground's requests and replies. Keys may be added to it, but none can change.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::limits::Audience;
use crate::render::schema;
use crate::source::{Error, Problem};
use crate::verify::worksheet::{self, Edit, EntryId, Work};

/// The reply to `GET /api/systems`.
#[derive(Serialize)]
pub(super) struct Systems<'a> {
    /// The name of the one that the page starts with.
    pub default: Option<&'a str>,
    pub systems: Vec<Bundled<'a>>,
}

/// A system as `downarrow systems` lists it, and its rule file.
#[derive(Serialize)]
pub(super) struct Bundled<'a> {
    #[serde(flatten)]
    pub listing: schema::System<'a>,
    pub source: &'a str,
}

/// What comes in place of a reply, as with any status but 200.
#[derive(Serialize)]
pub(crate) struct Refusal<'a> {
    pub error: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mode {
    Derive,
    Trace,
    Practise,
    Exercises,
    Verify,
    Rules,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Export {
    Latex,
    Typst,
    Html,
    Outline,
    Ebproof,
    Mathpartir,
    Proof,
    Frac,
    Markdown,
    Pdf,
    Svg,
    Png,
}

/// Terms, by the names of the metavariables that stand for them.
pub(super) type Values = BTreeMap<String, String>;

/// A rule that is picked for an open goal.
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Move {
    /// Which of the goals that are open then, counted from the left and from 0.
    pub goal: usize,
    pub rule: String,
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    pub with: Values,
}

/// The body of `POST /api/run`, which gets a [`Reply`].
#[derive(Debug, Deserialize)]
pub(crate) struct Request {
    pub(super) mode: Mode,
    /// The name of a bundled system.
    #[serde(default)]
    pub system: String,
    /// The text of a rule file, to use in place of `system`.
    pub rules: Option<String>,
    #[serde(default)]
    pub query: String,
    #[serde(default)]
    pub(super) moves: Vec<Move>,
    /// With it, practice is written. Without, it is guided.
    pub work: Option<Work>,
    /// What is to be done to `work` first.
    #[serde(default)]
    pub edits: Vec<Edit>,
    /// The open goal to give a hint for, or the step of `work`.
    pub hint: Option<usize>,
    /// How much a hint for `work` tells, from 1 to 3.
    pub stage: Option<u8>,
    #[serde(default)]
    pub(super) exercises: Vec<Exercise>,
    /// An outline, or LaTeX.
    #[serde(default)]
    pub outline: String,
    /// What that must derive, one judgment to a line.
    #[serde(default)]
    pub goals: String,
    /// As the flags of `trace`.
    #[serde(default)]
    pub all: bool,
    #[serde(default)]
    pub trees: bool,
    /// Without it, the reply has markup for the page.
    pub(super) format: Option<Export>,
    #[serde(default)]
    pub fragment: bool,
    /// In columns.
    pub width: Option<u32>,
    /// The values of flags such as `--labels`, by their names.
    #[serde(default)]
    pub style: BTreeMap<String, String>,
}

/// A goal, and what has been done on it at each of the two levels.
#[derive(Debug, Deserialize)]
pub(super) struct Exercise {
    pub query: String,
    #[serde(default)]
    pub moves: Vec<Move>,
    pub work: Option<Work>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Reply {
    pub verdict: &'static str,
    /// Lines of plain text: the verdict in words, and then the reason.
    pub notes: Vec<String>,
    /// The drawing or the export, if there is one.
    pub output: Option<String>,
    /// How that is written, if it is no text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<&'static str>,
    /// What an export could not set as it was given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    pub(super) problems: Vec<Mark>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) holes: Vec<Mark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) practice: Option<Progress>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) worksheet: Option<Sheet>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) exercises: Vec<Standing>,
}

impl Reply {
    /// The reply for an error in the text of `field`, or for a limit.
    pub(super) fn failed(field: &'static str, error: &Error) -> Reply {
        if let Some(limit) = error.limit() {
            return Reply::undecided(limit.message(Audience::Playground));
        }

        let mark = |problem| Mark::new(field, problem);
        Reply {
            verdict: "unreadable",
            problems: error.problems().iter().map(mark).collect(),
            ..Reply::default()
        }
    }

    pub fn undecided(reason: String) -> Reply {
        Reply {
            verdict: "undecided",
            notes: vec![format!("undecided: {reason}")],
            ..Reply::default()
        }
    }
}

/// A message about a place in one of a request's texts. Line 0 is no place.
#[derive(Debug, Serialize)]
pub(super) struct Mark {
    pub field: &'static str,
    pub line: usize,
    pub column: usize,
    pub length: usize,
    pub message: String,
}

impl Mark {
    /// `field` is also the name of the source that the text was read as.
    pub fn new(field: &'static str, problem: &Problem) -> Mark {
        let (file, line, message) = (problem.file(), problem.line(), problem.message());
        if file == field || line == 0 {
            let (column, length) = (problem.column(), problem.length());
            return Mark {
                field,
                line,
                column,
                length,
                message,
            };
        }
        // A change to the syntax can break a rule of the system that is extended.
        let message = format!("in {file}, line {line}: {message}");
        Mark {
            field,
            line: 0,
            column: 0,
            length: 0,
            message,
        }
    }
}

/// Where a request's moves lead.
#[derive(Debug, Default, Serialize)]
pub(super) struct Progress {
    /// How many were accepted. The first that is not ends them.
    pub played: usize,
    pub goals: Vec<Goal>,
    /// Why the next move was not accepted, or the hint in words.
    pub message: Option<String>,
    /// What the next move must say, if it said too little.
    pub choice: Option<Choice>,
    pub hint: Option<Move>,
}

#[derive(Debug, Serialize)]
pub(super) struct Goal {
    pub judgment: String,
    /// Every rule of its judgment.
    pub rules: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(super) struct Choice {
    pub metavariables: Vec<String>,
    pub offers: Vec<Values>,
}

/// How one of the `exercises` stands.
#[derive(Debug, Serialize)]
pub(super) struct Standing {
    pub verdict: &'static str,
    /// Whether that is of its `moves`.
    pub guided: bool,
    /// Why its query cannot be read.
    pub problem: Option<Mark>,
}

/// Where a request's work stands.
#[derive(Debug, Serialize)]
pub(super) struct Sheet {
    /// After the edits, and with a step for each premise.
    pub work: Work,
    pub lines: Vec<Line>,
    /// The names of the rules of each judgment.
    pub rules: Vec<Vec<String>>,
    pub hint: Option<Clue>,
}

/// A step as it is shown. Each comes directly before its premises.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Line {
    pub step: EntryId,
    pub depth: usize,
    /// All of it, abridged if it is long.
    pub judgment: String,
    /// The texts before, between and after its parts.
    pub form: Vec<String>,
    pub parts: Vec<Part>,
    /// Which of [`Sheet::rules`] are those of its judgment.
    pub rules: usize,
    pub standing: worksheet::Standing,
    /// Why it is wrong.
    pub reason: Option<String>,
    pub may_have_more: bool,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Part {
    /// Its key among a step's `parts`.
    pub place: usize,
    /// What the line below gives of it, with `?` for the rest.
    pub copied: String,
    pub is_blank: bool,
    pub is_result: bool,
    /// What the rule below has there.
    pub name: String,
}

/// A hint, as far as its stage goes.
#[derive(Debug, Default, Serialize)]
pub(super) struct Clue {
    pub step: Option<EntryId>,
    pub message: String,
    pub rule: Option<String>,
    pub solution: Option<Solution>,
}

/// The parts of each judgment of a step.
#[derive(Debug, Serialize)]
pub(super) struct Solution {
    pub conclusion: Vec<String>,
    pub premises: Vec<Vec<String>>,
}
