//! Finds where a brace is missing, by the indentation.
//!
//! The scanner notices only at the end of the file, or at the outermost step.

use super::scanner::{Event, Scanner};
use crate::source::Fault;

/// A line with something on it.
#[derive(Clone, Copy)]
struct Line {
    /// Where that starts.
    start: usize,
    indentation: usize,
}

/// Finds the lines of places, which are asked for in order.
struct Lines<'a> {
    text: &'a str,
    seen: usize,
    last: Line,
}

impl Lines<'_> {
    fn of(&mut self, at: usize) -> Line {
        let passed = &self.text[self.seen.min(at)..at];
        if let Some(end) = passed.rfind('\n') {
            self.last = line_from(self.text, at - passed.len() + end + 1);
        }
        self.seen = at;
        self.last
    }
}

fn line_from(text: &str, start: usize) -> Line {
    let rest = &text[start..];
    let blank = &rest[..rest.len() - rest.trim_start_matches([' ', '\t']).len()];
    Line {
        start: start + blank.len(),
        indentation: blank
            .bytes()
            .map(|it| if it == b'\t' { 4 } else { 1 })
            .sum(),
    }
}

fn number(text: &str, at: usize) -> usize {
    text[..at].matches('\n').count() + 1
}

/// The fault of a brace that has no partner, at the place where the partner is most likely missing.
/// `scanner` is at the start of `text`.
pub(super) fn placed(scanner: Scanner, text: &str, fault: Fault) -> Fault {
    let placed = match text.get(fault.span.clone()) {
        Some("{") => unclosed(scanner, text),
        Some("}") => unopened(text, fault.span.start),
        _ => None,
    };
    placed.unwrap_or(fault)
}

fn unclosed(mut scanner: Scanner, text: &str) -> Option<Fault> {
    let mut lines = Lines {
        text,
        seen: 0,
        last: line_from(text, 0),
    };
    // The line of each open step, and whether its premises are indented under it.
    let mut open: Vec<(Line, bool)> = Vec::new();
    let mut end_of_last = 0;

    let missing = |step: Line, at: usize| {
        let at = text.len() - text[at..].trim_start().len();
        let message = format!(
            "a `}}` seems to be missing here, to close the step on line {}",
            number(text, step.start)
        );
        let at = at.min(text.trim_end().len());
        Fault::new(at..at, message).hint("that is where its indentation ends")
    };

    while let Ok(Some(event)) = scanner.next() {
        let (at, is_close) = match &event {
            Event::Step { judgment, .. } | Event::Hole(judgment) => (judgment.at, false),
            Event::Close => (scanner.position() - 1, true),
            _ => continue,
        };
        let is_brace = !is_close || text.as_bytes()[at] == b'}' && at >= end_of_last;

        if is_brace
            && let line = lines.of(at)
            && line.start == at
            && let Some((step, is_indented)) = open.last_mut()
        {
            let has_ended = match is_close {
                true => line.indentation < step.indentation,
                false => line.indentation <= step.indentation,
            };
            if has_ended && (*is_indented || step.indentation > 0) {
                return Some(missing(*step, end_of_last));
            }
            *is_indented |= !has_ended;
        }

        match event {
            Event::Step { .. } => open.push((lines.of(at), false)),
            Event::Close => _ = open.pop(),
            _ => {}
        }
        end_of_last = scanner.position();
    }

    let &(step, is_indented) = open.last()?;
    is_indented.then(|| missing(step, text.len()))
}

/// Before the `}` at `stray`, a line that has premises indented under it, but opens no brace.
fn unopened(text: &str, stray: usize) -> Option<Fault> {
    let starts = text[..stray].match_indices('\n').map(|(at, _)| at + 1);
    let lines = std::iter::once(0).chain(starts).filter_map(|start| {
        let line = line_from(text, start);
        let words = text[line.start..].lines().next()?;
        let words = words.split("//").next()?.trim_end();
        (!words.is_empty()).then_some((line, words))
    });
    let lines = Vec::from_iter(lines);

    lines.windows(2).find_map(|pair| {
        let [(line, words), (next, under)] = [pair[0], pair[1]];
        let (_, after) = words.rsplit_once(" by ")?;
        let is_unopened = !after.contains(['{', ';']) && !under.starts_with('{');
        let end = line.start + words.len();
        (is_unopened && next.indentation > line.indentation).then(|| {
            Fault::new(end..end, "a `{` seems to be missing here").hint(format!(
                "the `}}` on line {} closes nothing",
                number(text, stray)
            ))
        })
    })
}
