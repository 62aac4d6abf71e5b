//! Input text: decoding it, undoing what pasting does to it, and pointing into it.
//!
//! Every reader works on [`Source::text`], the cleaned text. An offset into it maps back to the
//! text as it was typed, so errors show what the user wrote.

mod clean;
mod error;
mod parts;

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

pub(crate) use clean::unicode_of;
pub use error::{Error, Problem};
pub(crate) use error::{Fault, nearest};
pub(crate) use parts::Parts;

use crate::limits::Limit;

/// A query, a rule file or an outline.
#[derive(Clone, Debug)]
pub(crate) struct Source<'a> {
    pub name: String,
    typed: Cow<'a, str>,
    cleaned: Option<clean::Cleaned>,
    /// The number of its first line, for a query that is one line of a file.
    pub first_line: usize,
    /// The files that follow its own text, each with its name and its start.
    joined: Vec<(String, usize)>,
}

impl<'a> Source<'a> {
    pub fn new(name: &str, typed: impl Into<Cow<'a, str>>) -> Self {
        let typed = typed.into();
        Source {
            name: name.to_owned(),
            cleaned: clean::clean(&typed),
            typed,
            first_line: 1,
            joined: Vec::new(),
        }
    }

    /// One whose text is read as it was typed.
    pub fn verbatim(name: &str, typed: impl Into<Cow<'a, str>>) -> Self {
        Source {
            name: name.to_owned(),
            typed: typed.into(),
            cleaned: None,
            first_line: 1,
            joined: Vec::new(),
        }
    }

    /// Adds another file to a verbatim source, and returns the offset at which it starts.
    pub fn join(&mut self, name: &str, text: &str) -> usize {
        let start = self.typed.len() + 1;
        self.typed.to_mut().extend(["\n", text]);
        self.joined.push((name.to_owned(), start));
        start
    }

    pub fn text(&self) -> &str {
        self.cleaned
            .as_ref()
            .map_or(&self.typed, |cleaned| &cleaned.text)
    }

    pub fn typed(&self) -> &str {
        &self.typed
    }

    fn typed_offset(&self, offset: usize) -> usize {
        let offset = self
            .cleaned
            .as_ref()
            .map_or(offset, |cleaned| cleaned.origin(offset));
        boundary(&self.typed, offset)
    }

    /// Places faults, in their order. One pass serves all of them when they are sorted.
    pub fn locate(&self, faults: impl IntoIterator<Item = Fault>) -> Vec<Problem> {
        let text = self.typed.as_bytes();
        let (mut seen, mut line, mut column) = (0, self.first_line, 1);
        let mut last_file = 0;
        let place = |fault: Fault| {
            let start = self.typed_offset(fault.span.start);
            let end = self.typed_offset(fault.span.end).max(start);
            let file = self.joined.partition_point(|it| it.1 <= start);
            let (name, first) = match file.checked_sub(1) {
                Some(joined) => (&self.joined[joined].0, self.joined[joined].1),
                None => (&self.name, 0),
            };
            if start < seen || file != last_file {
                (seen, line, column) = (first, self.first_line, 1);
            }
            last_file = file;

            for (at, c) in self.typed[seen..start].char_indices() {
                if c == '\n' || (c == '\r' && text.get(seen + at + 1) != Some(&b'\n')) {
                    (line, column) = (line + 1, 1);
                } else if c != '\u{feff}' {
                    column += 1;
                }
            }
            seen = start;
            Problem::at(
                name,
                (line, column),
                excerpt(&self.typed, start..end),
                fault,
            )
        };
        faults.into_iter().map(place).collect()
    }

    pub fn error(&self, fault: Fault) -> Error {
        let limit = fault.limit;
        Error::from_problems(self.locate([fault])).for_limit(limit)
    }
}

/// The nearest character boundary at or before `offset`.
pub(crate) fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len()))
        .rev()
        .find(|&at| text.is_char_boundary(at))
        .unwrap_or(0)
}

/// The line around `span`, cut to a readable length, and the span within it.
fn excerpt(text: &str, span: Range<usize>) -> (String, Range<usize>) {
    const MARGIN: usize = 90;
    let from = boundary(text, span.start.saturating_sub(MARGIN));
    let to = boundary(text, span.start + MARGIN);
    let before = &text[from..span.start];
    let before = match before.rfind(['\n', '\r']) {
        Some(at) => before[at + 1..].to_owned(),
        None if from > 0 => format!("…{before}"),
        None => before.trim_start_matches('\u{feff}').to_owned(),
    };
    let after = &text[span.start..to];
    let (after, cut) = match after.find(['\n', '\r']) {
        Some(at) => (&after[..at], ""),
        None => (after, if to < text.len() { "…" } else { "" }),
    };
    let marked = before.len()..before.len() + span.len().min(after.len());
    (format!("{before}{after}{cut}"), marked)
}

/// Reads a file as text, whichever common encoding it has.
pub(crate) fn read_file(path: &Path, most: u64) -> Result<String, Error> {
    decode(read_bytes(path, most)?, &path.display().to_string())
}

/// Reads a file of at most `most` bytes.
pub(crate) fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    let name = path.display().to_string();
    let file = std::fs::File::open(path).map_err(|error| Error::io("read", &name, &error))?;
    let size = file.metadata().map_or(0, |data| data.len());
    if size > most {
        return Err(Limit::Input(most).into());
    }
    drain(file, &name, size, most)
}

/// Reads a stream of about `size` bytes as text.
pub(crate) fn read(from: impl Read, name: &str, size: u64, most: u64) -> Result<String, Error> {
    decode(drain(from, name, size, most)?, name)
}

fn drain(from: impl Read, name: &str, size: u64, most: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let read = from.take(most.saturating_add(1)).read_to_end(&mut bytes);
    match read.map_err(|error| Error::io("read", name, &error))? as u64 {
        size if size > most => Err(Limit::Input(most).into()),
        _ => Ok(bytes),
    }
}

fn decode(bytes: Vec<u8>, name: &str) -> Result<String, Error> {
    clean::decode(bytes).map_err(|cause| Error::new(format!("cannot read {name}: {cause}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_what_was_typed() {
        let source = Source::new("q", "\u{feff}a\r\n\u{fb01}\u{200b}x \u{2212}y");
        let at = source.text().find('y').unwrap();
        let problem = source.locate([Fault::new(at..at + 1, "here")]).remove(0);
        assert_eq!((problem.line(), problem.column()), (2, 6));
    }
}
