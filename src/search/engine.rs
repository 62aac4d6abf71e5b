//! The search loop.
//!
//! Each goal being worked on has a frame on a stack of our own, so depth costs only memory. Goals
//! that need each other form a strongly connected component, found as in Tarjan's algorithm; its
//! first goal runs again until a round adds no answer, and then all of them are complete.

use smallvec::SmallVec;

use super::Search;
use super::table::{AnswerId, Fresh, GoalId, State, Table};
use crate::limits::Limit;
use crate::system::{
    Action, Clause, EXHAUSTED, Machine, Pattern, Plans, Procedure, ProcedureId, Role, members,
};
use crate::term::{Args, CtorId, Mark, TermId};

/// The words kept for each turn of a clause: its goal, its last answer or next way, and a mark.
const CURSOR: usize = 3;
const INDEPENDENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Frame {
    goal: GoalId,
    /// Where its words start: the given parts, the slots, then a cursor for each turn.
    base: u32,
    clause: u16,
    next_clause: u16,
    turn: u8,
    /// How many answers are enough for now.
    want: u32,
    /// The lowest place of a pending goal that it has relied on.
    low: u32,
    /// [`Table::added`] when this round began.
    added: u32,
    mark: Mark,
}

/// What the top frame does next.
#[derive(Clone, Copy)]
enum Next {
    Clause,
    /// Begin its current turn.
    Enter,
    /// Look for another way through its current turn.
    Retry,
    /// Go back a turn.
    Back,
    Finish {
        exhausted: bool,
    },
}

struct Engine<'a, 's> {
    machine: &'a mut Machine<'s>,
    plans: &'a Plans,
    table: &'a mut Table,
    frames: Vec<Frame>,
    words: Vec<TermId>,
    pending: Vec<GoalId>,
}

impl Search<'_> {
    /// The answer of `goal` after `last`, searching further if need be.
    pub(super) fn next_answer(
        &mut self,
        goal: GoalId,
        last: AnswerId,
    ) -> Result<Option<AnswerId>, Limit> {
        if self.table.after(goal, last).is_none() && self.table[goal].state == State::Partial {
            let mark = self.machine.bindings.mark();
            let mut engine = Engine {
                machine: &mut self.machine,
                plans: &self.plans,
                table: &mut self.table,
                frames: Vec::new(),
                words: Vec::new(),
                pending: Vec::new(),
            };
            let outcome = engine.run(goal);
            engine.release(0, State::Partial);
            self.machine.bindings.undo(mark);
            outcome?;
        }
        Ok(self.table.after(goal, last))
    }
}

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

impl Engine<'_, '_> {
    fn run(&mut self, root: GoalId) -> Result<(), Limit> {
        let (mut frame, mut next) = (self.open(root), Next::Clause);
        loop {
            let procedure = &self.plans[self.table[frame.goal].procedure];
            next = match next {
                Next::Clause => self.begin_clause(&mut frame, procedure)?,
                Next::Enter => self.enter(&mut frame, procedure),
                Next::Retry => self.retry(&mut frame, procedure)?,
                Next::Back if frame.turn == 0 => Next::Clause,
                Next::Back => {
                    frame.turn -= 1;
                    Next::Retry
                }
                Next::Finish { exhausted } => match self.finish(&mut frame, procedure, exhausted) {
                    Some(next) => next,
                    None => return Ok(()),
                },
            };
        }
    }

    fn open(&mut self, goal: GoalId) -> Frame {
        (self.table[goal].state, self.table[goal].place) =
            (State::Pending, self.pending.len() as u32);
        self.pending.push(goal);
        let want = self.table.count(goal).saturating_mul(2).max(1);
        let (base, added, mark) = (
            self.words.len() as u32,
            self.table.added,
            self.machine.bindings.mark(),
        );
        Frame {
            goal,
            base,
            clause: 0,
            next_clause: 0,
            turn: 0,
            want,
            low: INDEPENDENT,
            added,
            mark,
        }
    }

    /// Starts the next clause whose conclusion fits the goal.
    #[inline]
    fn begin_clause(&mut self, frame: &mut Frame, procedure: &Procedure) -> Result<Next, Limit> {
        let (base, count) = (frame.base as usize, procedure.given.len());
        let head = self
            .table
            .given(frame.goal, count)
            .get(procedure.key)
            .map_or(CtorId::UNKNOWN, |&key| self.machine.terms.ctor(key));
        let fits = |needed: &Option<CtorId>| {
            needed.is_none_or(|needed| needed == head || head == CtorId::UNKNOWN)
        };
        while let Some(skipped) = procedure.heads[usize::from(frame.next_clause)..]
            .iter()
            .position(fits)
        {
            frame.clause = frame.next_clause + skipped as u16;
            frame.next_clause = frame.clause + 1;
            let clause = &procedure.clauses[usize::from(frame.clause)];
            let rule = &self.machine.system[clause.rule];
            self.machine.bindings.undo(frame.mark);
            self.words.truncate(base);
            self.words
                .extend_from_slice(self.table.given(frame.goal, count));
            self.words.resize(
                base + count + rule.slots.len() + clause.turns.len() * CURSOR,
                TermId::NONE,
            );
            let (given, slots) = self.words[base..].split_at_mut(count);
            if self.table[frame.goal].open {
                self.machine.bindings.thaw(&mut self.machine.terms, given);
            }
            let slots = &mut slots[..rule.slots.len()];
            if procedure.given.iter().zip(given).all(|(&part, term)| {
                self.machine
                    .matches(&rule.conclusion[usize::from(part)], *term, slots)
            }) {
                self.machine.meter.step()?;
                frame.turn = 0;
                return Ok(Next::Enter);
            }
        }
        Ok(Next::Finish { exhausted: true })
    }

    /// The top frame's given parts, slots and cursors.
    #[inline]
    fn layout<'w>(
        words: &'w mut [TermId],
        frame: &Frame,
        procedure: &Procedure,
        clause: &Clause,
    ) -> (&'w mut [TermId], &'w mut [TermId], &'w mut [TermId]) {
        let (given, rest) = words[frame.base as usize..].split_at_mut(procedure.given.len());
        let (slots, cursors) = rest.split_at_mut(rest.len() - clause.turns.len() * CURSOR);
        (given, slots, cursors)
    }

    #[inline]
    fn enter(&mut self, frame: &mut Frame, procedure: &Procedure) -> Next {
        let clause = &procedure.clauses[usize::from(frame.clause)];
        let Some(turn) = clause.turns.get(usize::from(frame.turn)) else {
            return self.conclude(frame, procedure, clause);
        };
        let premise = &self.machine.system[clause.rule].premises[turn.premise];
        let (_, slots, cursors) = Self::layout(&mut self.words, frame, procedure, clause);
        let mark = TermId(self.machine.bindings.mark().0);
        let cursor = match &premise.action {
            Action::Judge(_, parts) => [
                TermId(
                    goal_for(
                        self.machine,
                        self.table,
                        self.plans,
                        turn.callee,
                        parts,
                        slots,
                    )
                    .0,
                ),
                TermId(AnswerId::NONE.0),
                mark,
            ],
            _ => [TermId::NONE, TermId(0), mark],
        };
        cursors[usize::from(frame.turn) * CURSOR..][..CURSOR].copy_from_slice(&cursor);
        if premise.role == Role::Call {
            // A function's clause whose conditions hold is the one, even if its result is undefined.
            frame.next_clause = procedure.clauses.len() as u16;
        }
        Next::Retry
    }

    #[inline]
    fn retry(&mut self, frame: &mut Frame, procedure: &Procedure) -> Result<Next, Limit> {
        self.machine.charge(|| {
            self.table.memory()
                + self.words.len() * 4
                + self.frames.len() * (size_of::<Frame>() + 4)
        })?;
        let clause = &procedure.clauses[usize::from(frame.clause)];
        let turn = &clause.turns[usize::from(frame.turn)];
        let (_, slots, cursors) = Self::layout(&mut self.words, frame, procedure, clause);
        let cursor = &mut cursors[usize::from(frame.turn) * CURSOR..][..CURSOR];
        self.machine.bindings.undo(Mark(cursor[2].0));
        members(turn.fills).for_each(|slot| slots[slot] = TermId::NONE);
        match &self.machine.system[clause.rule].premises[turn.premise].action {
            Action::Judge(_, parts) => {
                let goal = GoalId(cursor[0].0);
                let Some(answer) = self.table.after(goal, AnswerId(cursor[1].0)) else {
                    return Ok(self.ask(frame, goal));
                };
                cursor[1] = TermId(answer.0);
                if !accept(
                    self.machine,
                    self.table,
                    &self.plans[turn.callee],
                    answer,
                    parts,
                    slots,
                ) {
                    return Ok(Next::Retry);
                }
            }
            _ if cursor[1].0 == EXHAUSTED => return Ok(Next::Back),
            condition => match self.machine.satisfy(condition, slots, cursor[1].0)? {
                Ok(way) => cursor[1] = TermId(way),
                Err(_) => return Ok(Next::Back),
            },
        }
        frame.turn += 1;
        Ok(Next::Enter)
    }

    /// Deals with a goal whose known answers are used up.
    #[inline]
    fn ask(&mut self, frame: &mut Frame, goal: GoalId) -> Next {
        match self.table[goal].state {
            State::Complete => Next::Back,
            State::Pending => {
                frame.low = frame.low.min(self.table[goal].place);
                Next::Back
            }
            State::Partial => {
                self.frames.push(*frame);
                *frame = self.open(goal);
                Next::Clause
            }
        }
    }

    fn is_single(&self, goal: GoalId, procedure: &Procedure) -> bool {
        !self.table[goal].open && (procedure.is_function || procedure.found.is_empty())
    }

    #[inline]
    fn conclude(&mut self, frame: &Frame, procedure: &Procedure, clause: &Clause) -> Next {
        let machine = &mut *self.machine;
        let (given, slots, cursors) = Self::layout(&mut self.words, frame, procedure, clause);
        // Building may invent unknowns, which the slots must not keep when the rule is retried.
        let mut group: SmallVec<[TermId; 24]> = SmallVec::from_slice(given);
        let results = given.len() + procedure.found.len();
        group.resize(results, TermId::NONE);
        group.extend_from_slice(slots);
        let (parts, own) = group.split_at_mut(results);
        for (result, &part) in parts[given.len()..].iter_mut().zip(&procedure.found) {
            *result = machine.build(
                &machine.system[clause.rule].conclusion[usize::from(part)],
                own,
            );
        }
        let (mut open, mut open_slots) = (false, false);
        if machine.bindings.mark().0 > frame.mark.0 {
            machine.bindings.freeze(&mut machine.terms, &mut group);
            let has_unknowns = |terms: &[TermId]| {
                terms
                    .iter()
                    .any(|&term| term != TermId::NONE && machine.terms.is_open(term))
            };
            (open, open_slots) = (
                self.table[frame.goal].open || has_unknowns(&group[..results]),
                has_unknowns(&group[results..]),
            );
        }
        let subtrees: SmallVec<[AnswerId; 8]> = clause
            .subtrees
            .iter()
            .map(|&turn| AnswerId(cursors[usize::from(turn) * CURSOR + 1].0))
            .collect();
        let fresh = Fresh {
            clause: frame.clause.into(),
            open,
            results: &group[if open { 0 } else { given.len() }..results],
            subtrees: &subtrees,
            slots: &group[results..],
        };
        match self.table.record(frame.goal, procedure, &fresh, open_slots) {
            Some(count) if count >= frame.want || self.is_single(frame.goal, procedure) => {
                Next::Finish { exhausted: false }
            }
            _ => Next::Back,
        }
    }

    /// Leaves the top frame, or starts its next round. `None` when the first goal is done.
    #[inline]
    fn finish(
        &mut self,
        frame: &mut Frame,
        procedure: &Procedure,
        exhausted: bool,
    ) -> Option<Next> {
        let place = self.table[frame.goal].place;
        let leads = frame.low >= place;
        if exhausted && frame.low == place && frame.added != self.table.added {
            self.release(place as usize + 1, State::Partial);
            (frame.next_clause, frame.low, frame.added) = (0, INDEPENDENT, self.table.added);
            return Some(Next::Clause);
        }
        if leads {
            self.release(
                place as usize,
                if exhausted {
                    State::Complete
                } else {
                    State::Partial
                },
            );
        }
        if !exhausted {
            self.table[frame.goal].state = if self.is_single(frame.goal, procedure) {
                State::Complete
            } else {
                State::Partial
            };
        }
        self.words.truncate(frame.base as usize);
        self.machine.bindings.undo(frame.mark);
        let low = if leads { INDEPENDENT } else { frame.low };
        *frame = self.frames.pop()?;
        frame.low = frame.low.min(low);
        Some(Next::Retry)
    }

    /// Gives the goals that are pending from `place` up their new state.
    #[inline]
    fn release(&mut self, place: usize, state: State) {
        for goal in self.pending.drain(place..) {
            if self.table[goal].state == State::Pending {
                self.table[goal].state = state;
            }
        }
    }
}
