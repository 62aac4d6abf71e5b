//! What goes wrong with input, and how it is shown.

use std::fmt;
use std::io::ErrorKind;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::limits::Limit;

/// A mistake at a range of a source's text, before it is given a line and a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub span: Range<usize>,
    pub message: String,
    pub hints: Vec<String>,
    /// The limit, if the text is sound but over one.
    pub limit: Option<Limit>,
}

impl Fault {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Fault {
        Fault {
            span,
            message: message.into(),
            hints: Vec::new(),
            limit: None,
        }
    }

    pub fn limit(span: Range<usize>, limit: Limit) -> Fault {
        Fault {
            limit: Some(limit),
            ..Fault::new(span, limit.to_string())
        }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Fault {
        self.hints.push(hint.into());
        self
    }

    /// Adds the nearest of `known` as a hint, if one is near `word`.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Fault {
        match nearest(word, known) {
            Some(near) => self.hint(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn shifted(mut self, by: usize) -> Fault {
        self.span = self.span.start + by..self.span.end + by;
        self
    }
}

/// The known word that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > 100 {
        return None;
    }
    let lower = word.to_lowercase();
    let others = known.into_iter().filter(|&other| other != word);
    let distances = others.map(|other| {
        (
            strsim::damerau_levenshtein(&lower, &other.to_lowercase()),
            other,
        )
    });
    let (distance, near) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= (length + 1) / 3 && distance < near.chars().count()).then_some(near)
}

/// One mistake, with its place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problem {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    marked: Range<usize>,
    message: String,
    hints: Vec<String>,
}

impl Problem {
    pub(super) fn at(
        file: &str,
        (line, column): (usize, usize),
        (excerpt, marked): (String, Range<usize>),
        fault: Fault,
    ) -> Problem {
        Problem {
            file: file.to_owned(),
            line,
            column,
            excerpt,
            marked,
            message: fault.message,
            hints: fault.hints,
        }
    }

    /// The line, counted from 1, or 0 if the problem has no place.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1, or 0 if the problem has no place.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong, and any hints, one to a line.
    pub fn message(&self) -> String {
        self.hints
            .iter()
            .fold(self.message.clone(), |all, hint| format!("{all}\n{hint}"))
    }

    /// What is wrong, in one line and with no hints.
    pub(crate) fn headline(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }

    /// The name of the text that it is in.
    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    /// How many characters are at fault.
    #[cfg(feature = "playground")]
    pub(crate) fn length(&self) -> usize {
        self.excerpt[self.marked.clone()].chars().count()
    }

    /// The message, the source line and a caret, under a label such as "error".
    pub(crate) fn show(&self, label: &str) -> String {
        let mut group =
            Group::with_title(Level::ERROR.with_name(label).primary_title(&self.message));
        if self.line > 0 {
            let snippet = Snippet::source(&self.excerpt)
                .line_start(self.line)
                .path(&self.file);
            group = group
                .element(snippet.annotation(AnnotationKind::Primary.span(self.marked.clone())));
        }
        let hints = self
            .hints
            .iter()
            .map(|hint| Level::HELP.no_name().message(hint));
        let shown = Renderer::plain()
            .term_width(200)
            .render(&[group.elements(hints)]);
        // The renderer counts columns within the excerpt, which may be the middle of a line.
        let within = self.excerpt[..self.marked.start].chars().count() + 1;
        let place = |column| format!("--> {}:{}:{column}\n", self.file, self.line);
        shown.replacen(&place(within), &place(self.column), 1)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.show("error"))
    }
}

/// Input that cannot be used, or work that was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    problems: Vec<Problem>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Input,
    Limit(Limit),
    Output,
    ClosedPipe,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error::from_problems(vec![Problem {
            message: message.into(),
            ..Problem::default()
        }])
    }

    pub(crate) fn from_problems(problems: Vec<Problem>) -> Error {
        Error {
            problems,
            kind: Kind::Input,
        }
    }

    /// The same error, with `limit` as its cause if there is one.
    pub(super) fn for_limit(self, limit: Option<Limit>) -> Error {
        let kind = limit.map_or(self.kind, Kind::Limit);
        Error { kind, ..self }
    }

    pub(crate) fn io(verb: &str, name: &str, error: &std::io::Error) -> Error {
        // The standard library gives the system's own words only with their number appended.
        // The system's own text ends in a number, which tells a reader nothing more about these.
        let cause = match error.kind() {
            ErrorKind::NotFound => "No such file or directory".to_owned(),
            ErrorKind::PermissionDenied => "Permission denied".to_owned(),
            ErrorKind::IsADirectory => "Is a directory".to_owned(),
            ErrorKind::NotADirectory => "Not a directory".to_owned(),
            ErrorKind::StorageFull => "No space left on device".to_owned(),
            _ => error.to_string(),
        };
        let kind = if error.kind() == ErrorKind::BrokenPipe {
            Kind::ClosedPipe
        } else {
            Kind::Input
        };
        Error {
            kind,
            ..Error::new(format!("cannot {verb} {name}: {cause}"))
        }
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Error {
        if let Some(last) = self.problems.last_mut() {
            last.hints.push(hint.into());
        }
        self
    }

    /// Every mistake that was found, in order. There is at least one.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Whether one of the [`Limits`](crate::Limits) was the cause, rather than the input.
    pub fn is_limit(&self) -> bool {
        self.limit().is_some()
    }

    /// The limit that was the cause, if one was.
    pub(crate) fn limit(&self) -> Option<Limit> {
        match self.kind {
            Kind::Limit(limit) => Some(limit),
            _ => None,
        }
    }

    pub(crate) fn is_output(&self) -> bool {
        matches!(self.kind, Kind::Output | Kind::ClosedPipe)
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.kind == Kind::ClosedPipe
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error {
            kind: Kind::Limit(limit),
            ..Error::new(limit.to_string())
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        match Error::io("write", "the output", &error) {
            error if error.is_closed_pipe() => error,
            error => Error {
                kind: Kind::Output,
                ..error
            },
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<String> = self.problems.iter().map(Problem::to_string).collect();
        f.write_str(&shown.join("\n\n"))
    }
}

impl std::error::Error for Error {}
