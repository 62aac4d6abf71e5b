//! A judgment premise as a goal, and a goal's answer as the premise's results.

use super::table::{AnswerId, GoalId, Table};
use crate::system::{EXHAUSTED, Machine, Pattern, Plans, Procedure, ProcedureId};
use crate::term::{Args, TermId};

/// The goal for the given parts of a premise. It leaves the slots and bindings to be reset.
#[inline]
pub(super) fn goal_for(
    machine: &mut Machine,
    table: &mut Table,
    plans: &Plans,
    callee: ProcedureId,
    parts: &[Pattern],
    slots: &mut [TermId],
) -> GoalId {
    let mut given = Args::new();
    for &part in &plans[callee].given {
        given.push(machine.build(&parts[usize::from(part)], slots));
    }
    goal_of(machine, table, callee, &mut given)
}

#[inline]
pub(super) fn goal_of(
    machine: &mut Machine,
    table: &mut Table,
    procedure: ProcedureId,
    given: &mut [TermId],
) -> GoalId {
    let mut open = given.iter().any(|&part| machine.terms.is_open(part));
    if open {
        machine.bindings.freeze(&mut machine.terms, given);
        open = given.iter().any(|&part| machine.terms.is_open(part));
    }
    table.goal(procedure, given, open)
}

/// Whether a premise's parts fit an answer.
#[inline]
pub(super) fn accept(
    machine: &mut Machine,
    table: &Table,
    callee: &Procedure,
    answer: AnswerId,
    parts: &[Pattern],
    slots: &mut [TermId],
) -> bool {
    let results = table.results(answer, callee);
    if !table.has_open_result(answer) {
        return callee
            .found
            .iter()
            .zip(results)
            .all(|(&part, &result)| machine.matches(&parts[usize::from(part)], result, slots));
    }
    let mut results = Args::from_slice(results);
    machine.bindings.thaw(&mut machine.terms, &mut results);
    callee
        .given
        .iter()
        .chain(&callee.found)
        .zip(results)
        .all(|(&part, result)| machine.matches(&parts[usize::from(part)], result, slots))
}

/// Solves a premise in place, if one axiom is all that can fit it and that holds in just one way.
///
/// Constants and variables are over half of an evaluation's goals, and cost less to solve again
/// than to remember. `scratch` holds the given parts. On `false` the premise is still to be asked.
#[inline]
pub(super) fn by_axiom(
    machine: &mut Machine,
    callee: &Procedure,
    scratch: &mut Vec<TermId>,
    parts: &[Pattern],
    slots: &mut [TermId],
) -> bool {
    let &[only] = callee.candidates(&machine.terms, scratch) else {
        return false;
    };
    let (clause, mark) = (&callee.clauses[usize::from(only)], machine.bindings.mark());
    if !clause.is_axiom || scratch.iter().any(|&part| machine.terms.is_open(part)) {
        return false;
    }
    let rule = &machine.system[clause.rule];
    scratch.extend(rule.slots.iter().map(|_| TermId::NONE));
    let (given, own) = scratch.split_at_mut(callee.given.len());
    let pattern = |part: &u8| &rule.conclusion[usize::from(*part)];
    let holds = callee
        .given
        .iter()
        .zip(given)
        .all(|(part, term)| machine.matches(pattern(part), *term, own))
        && clause.turns.iter().all(|turn| {
            machine.satisfy(&rule.premises[turn.premise].action, own, 0) == Ok(Ok(EXHAUSTED))
        })
        && callee.found.iter().all(|part| {
            let result = machine.build(pattern(part), own);
            machine.matches(&parts[usize::from(*part)], result, slots)
        });
    scratch.truncate(callee.given.len());
    if !holds {
        machine.bindings.undo(mark);
    }
    holds
}
