//! Whether the holes of a written derivation can be derived, and their derivations.

use super::diagnose::{completed, nearest};
use super::findings::{Checked, Hole};
use super::step::{Step, check};
use crate::limits::Limit;
use crate::search::{Finding, Label, NodeId, Proof, Query, Search};
use crate::system::RuleId;
use crate::term::TermId;

pub(super) fn solve(search: &mut Search, judgment: TermId) -> Result<Option<Proof>, Limit> {
    search.forget_names();
    Ok(match search.solve(Query::new(&search.machine, judgment))? {
        Finding::Derivable(proof) => Some(proof),
        Finding::Refuted(_) => None,
    })
}

/// Whether the rule that a judgment with no premises comes nearest to has none.
pub(super) fn has_axiom_of_form(search: &mut Search, conclusion: TermId) -> bool {
    let premises = &[];
    let rule = nearest(
        search,
        Step {
            conclusion,
            premises,
        },
        true,
    );
    rule.is_ok_and(|it| it.is_some_and(|it| search.machine.program[it].subtrees().count() == 0))
}

/// Asks search about each hole that counts.
pub(super) fn decide(checked: &mut Checked) {
    let mut holes = std::mem::take(&mut checked.holes);
    holes.retain(|hole| checked.counts(hole.tree));

    let search = &mut checked.search;
    for hole in &mut holes {
        let Hole::Open(judgment) = hole.what else {
            continue;
        };
        hole.what = match solve(search, judgment).map(|proof| proof?.tree) {
            Ok(Some(tree)) => Hole::Derivable(tree.name(&search.machine, tree.root()).to_owned()),
            Ok(None) => Hole::Refuted,
            Err(limit) => Hole::Undecided(limit),
        };
    }
    checked.holes = holes;
}

/// Adds a derivation of `judgment` to the drawing, if one is found.
pub(super) fn derive(checked: &mut Checked, judgment: TermId) -> Option<NodeId> {
    let tree = solve(&mut checked.search, judgment).ok()??.tree?;
    Some(checked.drawing.append(&tree))
}

/// Puts a derivation in place of each hole among `nodes`, the premises of a step, if it then still
/// follows by `rule`. Returns the rule's values if the step is then written out in full.
pub(super) fn fill(
    checked: &mut Checked,
    rule: RuleId,
    step: Step,
    nodes: &mut [NodeId],
) -> Option<Vec<TermId>> {
    let conclusion = step.conclusion;
    let mut premises = step.premises.to_vec();
    let mut values = None;

    for (place, node) in nodes.iter_mut().enumerate() {
        let hole = premises[place];
        if checked.drawing[*node].label != Label::Hole || hole.is_none() {
            continue;
        }

        // The step may say more of a premise than the hole does.
        let step = Step {
            conclusion,
            premises: &premises,
        };
        let judged = check(&mut checked.search, rule, step).ok()?;
        let wanted = completed(&mut checked.search, rule, step, &judged.values, place);
        let Some(root) = wanted.and_then(|wanted| derive(checked, wanted)) else {
            continue;
        };

        premises[place] = Some(checked.drawing[root].conclusion);
        let step = Step {
            conclusion,
            premises: &premises,
        };
        match check(&mut checked.search, rule, step) {
            Ok(judged) if judged.mismatch.is_none() => {
                *node = root;
                values = (step.is_whole(&checked.search.machine)).then(|| judged.values.to_vec());
            }
            _ => premises[place] = hole,
        }
    }
    values
}
