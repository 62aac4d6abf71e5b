//! The short way with a step that shows the value of each of its rule's metavariables.
//!
//! It only reads the values off, and compares nothing: the kernel does. A step that the kernel refuses
//! goes the long way, which finds other values or says what is wrong.

use crate::matching::{Action, CompiledRule, Pattern, Values};
use crate::search::Search;
use crate::term::{Args, TermId, Terms};

/// The values with which the kernel has accepted the step, if they can be read off.
#[inline]
pub(super) fn accepted(
    search: &mut Search,
    rule: &CompiledRule,
    conclusion: TermId,
    premises: &[Option<TermId>],
) -> Option<Values> {
    let terms = &search.machine.terms;
    if !rule.shows_its_values || terms.is_open(conclusion) {
        return None;
    }
    let mut values = Values::from_elem(TermId::NONE, rule.slots.len());
    read_off(terms, &rule.conclusion, conclusion, &mut values)?;

    let mut above = Args::new();
    for premise in &rule.premises {
        if let Action::Judge(_, parts) = &premise.action {
            let written = premises
                .get(above.len())?
                .filter(|&it| !terms.is_open(it))?;
            read_off(terms, parts, written, &mut values)?;
            above.push(written);
        }
    }

    let is_accepted = above.len() == premises.len()
        && search
            .certify_step(rule.id, conclusion, &above, &values)
            .is_ok();
    is_accepted.then_some(values)
}

/// Gives each slot the part of `term` that stands in its place.
fn read_off(
    terms: &Terms,
    patterns: &[Pattern],
    term: TermId,
    values: &mut [TermId],
) -> Option<()> {
    let parts = terms.args(term);
    if parts.len() != patterns.len() {
        return None;
    }

    for (pattern, &part) in patterns.iter().zip(parts) {
        match pattern {
            Pattern::Slot(slot, _) if values[usize::from(*slot)] == TermId::NONE => {
                values[usize::from(*slot)] = part
            }
            Pattern::Node(_, inner) => read_off(terms, inner, part, values)?,
            Pattern::Slot(..) | Pattern::Ground(_) => {}
            Pattern::Headed(..) | Pattern::Operation(..) => return None,
        }
    }
    Some(())
}
