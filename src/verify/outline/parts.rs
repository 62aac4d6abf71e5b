//! Checks a long outline part by part, for as long as it is one plain tree with nothing wrong.
//!
//! A finding needs the text around it, and so does any doubt about what is a step. At the first of
//! either this gives up, and the file is read whole.

use std::io::Read;

use super::scanner::{Event, Scanner};
use crate::source::{Parts, Source};
use crate::verify::verifier::{Conclusion, Verifier};

/// `None` if it gives up. The tree starts in `first`.
pub(crate) fn read(
    verifier: &mut Verifier,
    first: &Source,
    rest: &mut Parts<impl Read>,
) -> Option<()> {
    let mut depth = part(verifier, first.text(), 0, rest.is_at_end())?;
    while !rest.is_at_end() && verifier.checked.stopped.is_none() {
        depth = part(verifier, rest.next("")?.text(), depth, rest.is_at_end())?;
    }

    verifier.abandon();
    let checked = &verifier.checked;
    (checked.trees.len() == 1 && checked.errors.is_empty() && checked.assumptions.is_empty())
        .then_some(())
}

/// Takes the steps of a part that starts within `depth` braces, and returns the depth at its end.
fn part(verifier: &mut Verifier, text: &str, depth: usize, is_last: bool) -> Option<usize> {
    let mut scanner = Scanner::new(text, !verifier.system().grammar.uses_comment_opener());
    scanner.set_depth(depth);
    let end = text.trim_end().len();

    while let Some(event) = scanner.next().ok()? {
        match event {
            Event::Close => verifier.close(),
            Event::Step { judgment, rule } => {
                // The first line of a root may be a heading.
                let is_root = !verifier.is_in_tree();
                if is_root && (judgment.text.contains('\n') || !verifier.checked.trees.is_empty()) {
                    return None;
                }

                let term = verifier.judgment(&judgment.text).ok()?;
                let system = verifier.system();
                let name = Some(&text[rule]).filter(|it| !it.is_empty())?;
                let rule = system.rule_named(system.judgment_of(verifier.terms(), term), name)?;
                if verifier.terms().is_open(term) {
                    return None;
                }
                verifier.begin(judgment.span(), Conclusion::Read(term)).rule = Some(rule);

                if !is_last && scanner.position() == end && !scanner.is_bare() {
                    return Some(scanner.depth());
                }
            }
            _ => return None,
        }

        if verifier.checked.stopped.is_some() {
            return Some(0);
        }
        if !verifier.checked.errors.is_empty() {
            return None;
        }
    }
    is_last.then_some(0)
}
