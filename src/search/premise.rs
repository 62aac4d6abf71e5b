//! A judgment premise as a goal, and a goal's answer as the premise's results.

use super::table::{AnswerId, GoalId, Table};
use crate::system::{Action, EXHAUSTED, Machine, Pattern, Plans, Procedure, ProcedureId};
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

/// How many levels of a tree are solved in place, and how many slots each of its rules can have.
const IN_PLACE: (u8, usize) = (5, 16);

/// Solves a premise in place, if it has a shallow tree in which only one rule can fit each goal, in
/// only one way. On `false` the premise is still to be asked, and the slots and bindings to be reset.
///
/// Most goals of an evaluation are like that, and cost less to solve again than to remember.
pub(super) fn in_place(
    machine: &mut Machine,
    plans: &Plans,
    callee: &Procedure,
    parts: &[Pattern],
    slots: &mut [TermId],
    depth: u8,
) -> bool {
    let Some(&key) = callee.given.get(callee.key) else {
        return false;
    };
    let key = machine.build(&parts[usize::from(key)], slots);
    let &[only] = callee.candidates(machine.terms.ctor(key)) else {
        return false;
    };
    let clause = &callee.clauses[usize::from(only)];
    let (rule, mut own) = (&machine.system[clause.rule], [TermId::NONE; IN_PLACE.1]);
    let Some(own) = own
        .get_mut(..rule.slots.len())
        .filter(|_| clause.is_determined && depth < IN_PLACE.0)
    else {
        return false;
    };
    for &part in &callee.given {
        let term = machine.build(&parts[usize::from(part)], slots);
        if machine.terms.is_open(term)
            || !machine.matches(&rule.conclusion[usize::from(part)], term, own)
        {
            return false;
        }
    }
    for turn in &clause.turns {
        let holds = match &rule.premises[turn.premise].action {
            Action::Judge(_, parts) => {
                in_place(machine, plans, &plans[turn.callee], parts, own, depth + 1)
            }
            condition => matches!(machine.satisfy(condition, own, 0), Ok(Ok(EXHAUSTED))),
        };
        if !holds {
            return false;
        }
    }
    for &part in &callee.found {
        let result = machine.build(&rule.conclusion[usize::from(part)], own);
        if !machine.matches(&parts[usize::from(part)], result, slots) {
            return false;
        }
    }
    machine.meter.step().is_ok()
}
