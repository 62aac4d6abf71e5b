//! The search loop.
//!
//! Each goal being worked on has a frame on a stack of our own, so depth costs only memory. Goals
//! that need each other form a strongly connected component, found as in Tarjan's algorithm; its
//! first goal runs again until a round adds no answer, and then all of them are complete.

use super::Search;
use super::premise::{accept, goal_of, in_place};
use super::table::{AnswerId, Fresh, GoalId, State, Table};
use crate::limits::Limit;
use crate::system::{Action, Clause, EXHAUSTED, Machine, Plans, Procedure, Role, Rule, members};
use crate::term::{CtorId, Mark, TermId};

/// The words kept for each turn of a clause: its goal, its last answer or next way, and a mark.
const CURSOR: usize = 3;
const INDEPENDENT: u32 = u32::MAX;
/// A premise that could not be solved in place is asked in the usual way this many times.
const REST: u8 = 15;
/// How many turns of a rule are told apart for that.
const TURNS: usize = 8;

#[derive(Clone, Copy)]
struct Frame {
    goal: GoalId,
    /// Where its words start: the given parts, the slots, then a cursor for each turn.
    base: u32,
    clause: u16,
    /// The place of the next clause among the goal's candidates.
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
    /// Try its next clause.
    Clause,
    /// Begin its current turn.
    Enter,
    /// Look for another way through its current turn.
    Retry,
    /// Work on a goal that it needs.
    Open(GoalId),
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
    scratch: Vec<TermId>,
    subtrees: Vec<AnswerId>,
    /// For each turn of each rule, how many more times it goes without trying [`in_place`]. It is
    /// empty if trees are kept, since they need every answer.
    rests: Vec<u8>,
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
            let (frames, words, pending, scratch, subtrees) = Default::default();
            let rests = vec![
                0;
                if self.table.trees {
                    0
                } else {
                    self.machine.system.rules.len() * TURNS
                }
            ];
            let mut engine = Engine {
                rests,
                machine: &mut self.machine,
                plans: &self.plans,
                table: &mut self.table,
                frames,
                words,
                pending,
                scratch,
                subtrees,
            };
            let outcome = engine.run(goal);
            engine.release(0, State::Partial);
            self.machine.bindings.undo(mark);
            outcome?;
        }
        Ok(self.table.after(goal, last))
    }
}

impl Engine<'_, '_> {
    fn run(&mut self, root: GoalId) -> Result<(), Limit> {
        let (mut frame, mut next) = (self.open(root), Next::Clause);
        let mut procedure = &self.plans[self.table[root].procedure];
        loop {
            next = match next {
                Next::Clause => self.begin_clause(&mut frame, procedure)?,
                Next::Enter | Next::Retry => {
                    self.turns(&mut frame, procedure, matches!(next, Next::Enter))?
                }
                Next::Open(goal) => {
                    self.frames.push(frame);
                    (frame, procedure) = (self.open(goal), &self.plans[self.table[goal].procedure]);
                    Next::Clause
                }
                Next::Finish { exhausted } => {
                    let Some(next) = self.finish(&mut frame, procedure, exhausted) else {
                        return Ok(());
                    };
                    procedure = &self.plans[self.table[frame.goal].procedure];
                    next
                }
            };
        }
    }

    #[inline]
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
        let (machine, base) = (&mut *self.machine, frame.base as usize);
        machine.charge(|| {
            self.table.memory()
                + self.words.len() * 4
                + self.frames.len() * (size_of::<Frame>() + 4)
        })?;
        let frozen = self.table.given(frame.goal, procedure.given.len());
        let candidates = procedure.candidates(
            frozen
                .get(procedure.key)
                .map_or(CtorId::UNKNOWN, |&key| machine.terms.ctor(key)),
        );
        while let Some(&index) = candidates.get(usize::from(frame.next_clause)) {
            (frame.clause, frame.next_clause, frame.turn) = (index, frame.next_clause + 1, 0);
            let clause = &procedure.clauses[usize::from(index)];
            let rule = &machine.system[clause.rule];
            machine.bindings.undo(frame.mark);
            self.words.truncate(base);
            self.words.resize(
                base + frozen.len() + rule.slots.len() + clause.turns.len() * CURSOR,
                TermId::NONE,
            );
            let (given, rest) = self.words[base..].split_at_mut(frozen.len());
            given
                .iter_mut()
                .zip(frozen)
                .for_each(|(own, &part)| *own = part);
            if self.table[frame.goal].open {
                machine.bindings.thaw(&mut machine.terms, given);
            }
            let slots = &mut rest[..rule.slots.len()];
            if procedure.given.iter().zip(given).all(|(&part, term)| {
                machine.matches(&rule.conclusion[usize::from(part)], *term, slots)
            }) {
                machine.meter.step()?;
                return Ok(Next::Enter);
            }
        }
        Ok(Next::Finish { exhausted: true })
    }

    /// Goes back and forth through the turns of the top frame's clause, until it needs a goal to be
    /// worked on, has enough answers, or has no way left. `is_new` says that the turn is not begun.
    #[inline]
    fn turns(
        &mut self,
        frame: &mut Frame,
        procedure: &Procedure,
        mut is_new: bool,
    ) -> Result<Next, Limit> {
        let clause = &procedure.clauses[usize::from(frame.clause)];
        let rule = &self.machine.system[clause.rule];
        loop {
            let passed = if usize::from(frame.turn) < clause.turns.len() {
                match self.turn(frame, procedure, clause, rule, is_new)? {
                    Ok(passed) => passed,
                    Err(goal) => return Ok(Next::Open(goal)),
                }
            } else if self.conclude(frame, procedure, clause, rule) {
                return Ok(Next::Finish { exhausted: false });
            } else {
                false
            };
            match (passed, frame.turn) {
                (true, _) => frame.turn += 1,
                (false, 0) => return Ok(Next::Clause),
                (false, _) => frame.turn -= 1,
            }
            is_new = passed;
        }
    }

    /// Whether the current premise holds in one more way; or the goal that must be worked on first.
    #[inline(always)]
    fn turn(
        &mut self,
        frame: &mut Frame,
        procedure: &Procedure,
        clause: &Clause,
        rule: &Rule,
        is_new: bool,
    ) -> Result<Result<bool, GoalId>, Limit> {
        let (machine, table, turn) = (
            &mut *self.machine,
            &mut *self.table,
            &clause.turns[usize::from(frame.turn)],
        );
        let (slots, cursors) = self.words[frame.base as usize + procedure.given.len()..]
            .split_at_mut(rule.slots.len());
        let [goal, last, mark] = &mut cursors.as_chunks_mut::<CURSOR>().0[usize::from(frame.turn)];
        let premise = &rule.premises[turn.premise];
        let reset = |machine: &mut Machine, slots: &mut [TermId], mark: TermId| {
            machine.bindings.undo(Mark(mark.0));
            members(turn.fills).for_each(|slot| slots[slot] = TermId::NONE);
        };
        if is_new {
            *mark = TermId(machine.bindings.mark().0);
            members(turn.fills).for_each(|slot| slots[slot] = TermId::NONE);
        }
        let Action::Judge(_, parts) = &premise.action else {
            if !is_new {
                reset(machine, slots, *mark);
                machine.charge(|| table.memory())?;
            }
            let way = if is_new { 0 } else { last.0 };
            let next = if way == EXHAUSTED {
                None
            } else {
                machine.satisfy(&premise.action, slots, way)?.ok()
            };
            return Ok(Ok(next.map(|way| *last = TermId(way)).is_some()));
        };
        let callee = &self.plans[turn.callee];
        if is_new {
            if premise.role == Role::Call {
                // A function's clause whose conditions hold is the one, even if its result is undefined.
                frame.next_clause = procedure.clauses.len() as u16;
            }
            let rest = self
                .rests
                .get_mut(usize::from(clause.rule.0) * TURNS + usize::from(frame.turn) % TURNS);
            match rest {
                Some(rest @ 0) => {
                    if in_place(machine, self.plans, callee, parts, slots, 0) {
                        *goal = TermId::NONE;
                        return Ok(Ok(true));
                    }
                    *rest = REST;
                    reset(machine, slots, *mark);
                }
                Some(rest) => *rest -= 1,
                None => {}
            }
            self.scratch.clear();
            for &part in &callee.given {
                self.scratch
                    .push(machine.build(&parts[usize::from(part)], slots));
            }
            (*goal, *last) = (
                TermId(goal_of(machine, table, turn.callee, &mut self.scratch).0),
                TermId(AnswerId::NONE.0),
            );
        } else if *goal == TermId::NONE {
            return Ok(Ok(false));
        }
        let goal = GoalId(goal.0);
        while let Some(answer) = table.after(goal, AnswerId(last.0)) {
            reset(machine, slots, *mark);
            *last = TermId(answer.0);
            machine.charge(|| table.memory())?;
            if accept(machine, table, callee, answer, parts, slots) {
                return Ok(Ok(true));
            }
        }
        Ok(match table[goal].state {
            State::Partial => Err(goal),
            State::Complete => Ok(false),
            State::Pending => {
                frame.low = frame.low.min(table[goal].place);
                Ok(false)
            }
        })
    }

    fn is_single(&self, goal: GoalId, procedure: &Procedure) -> bool {
        !self.table[goal].open && (procedure.is_function || procedure.found.is_empty())
    }

    /// Records the answer that the top frame has reached, and says whether that is enough for now.
    #[inline(always)]
    fn conclude(
        &mut self,
        frame: &Frame,
        procedure: &Procedure,
        clause: &Clause,
        rule: &Rule,
    ) -> bool {
        let (machine, group, given) =
            (&mut *self.machine, &mut self.scratch, procedure.given.len());
        let (own, cursors) =
            self.words[frame.base as usize..].split_at_mut(given + rule.slots.len());
        let result = |part: &u8| &rule.conclusion[usize::from(*part)];
        self.subtrees.clear();
        if self.table.trees {
            self.subtrees.extend(
                clause
                    .subtrees
                    .iter()
                    .map(|&turn| AnswerId(cursors[usize::from(turn) * CURSOR + 1].0)),
            );
        }
        group.clear();
        let (mut open, mut open_slots) = (false, false);
        let (results, slots) = if clause.is_determined && machine.bindings.mark().0 == frame.mark.0
        {
            group.extend(
                procedure
                    .found
                    .iter()
                    .map(|part| machine.build(result(part), &mut own[given..])),
            );
            (&group[..], &own[given..])
        } else {
            // Building may invent unknowns, which the slots must not keep when the rule is retried.
            group.extend_from_slice(own);
            for (index, part) in procedure.found.iter().enumerate() {
                let built = machine.build(result(part), &mut group[given + index..]);
                group.insert(given + index, built);
            }
            machine.bindings.freeze(&mut machine.terms, group);
            let (parts, slots) = group.split_at(given + procedure.found.len());
            let has_unknowns = |terms: &[TermId]| {
                terms
                    .iter()
                    .any(|&term| term != TermId::NONE && machine.terms.is_open(term))
            };
            (open, open_slots) = (
                self.table[frame.goal].open || has_unknowns(parts),
                has_unknowns(slots),
            );
            (&parts[if open { 0 } else { given }..], slots)
        };
        let fresh = Fresh {
            clause: frame.clause.into(),
            open,
            results,
            subtrees: &self.subtrees,
            slots,
        };
        let count = self.table.record(frame.goal, procedure, &fresh, open_slots);
        count.is_some_and(|count| count >= frame.want || self.is_single(frame.goal, procedure))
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
