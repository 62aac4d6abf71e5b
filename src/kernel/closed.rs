//! A condition on its own, as someone has written it in a derivation. No verdict of "correct" rests on this.

use super::{Kernel, Step};
use crate::limits::Limits;
use crate::system::{RuleId, RuleSet};
use crate::term::{TermId, Terms};

/// Conditions are walked by recursion, as rules are, so they have the same bound.
const DEEPEST: usize = 100;

/// Whether a condition with no metavariables and no calls is true. `None` if it has no value.
pub(crate) fn decide(
    system: &RuleSet,
    terms: &mut Terms,
    limits: &Limits,
    condition: TermId,
) -> Option<bool> {
    let mut level = vec![condition];
    for _ in 0..DEEPEST {
        level = Vec::from_iter(level.iter().flat_map(|&it| terms.args(it)).copied());
        level.sort_unstable();
        level.dedup();
    }
    if !level.is_empty() {
        return None;
    }

    let mut negated = Vec::new();
    let mut kernel = Kernel {
        system,
        terms,
        limits,
        step: Step {
            rule: RuleId(0),
            conclusion: condition,
            premises: &[],
            variables: &[],
            values: &[],
            repeated: &[],
            fixed: &[],
        },
        rule: system.rules.first()?,
        calls: Vec::new(),
        negated: &mut negated,
        counters: Vec::new(),
    };
    let truth = kernel.holds(condition).ok()?;
    (kernel.terms.within_limits().is_ok() && negated.is_empty()).then_some(truth)
}
