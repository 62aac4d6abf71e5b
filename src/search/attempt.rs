//! Runs one rule on one goal, outside the search loop: to see how far it gets, or to list the ways
//! in which it applies. The recursion is over the rule's premises, never over users' terms.

use super::Search;
use super::premise::{accept, goal_for};
use super::table::{AnswerId, GoalId};
use crate::limits::Limit;
use crate::system::{Action, Clause, EXHAUSTED, Pattern, Role, RuleId, Why, members};
use crate::term::{Args, TermId};

/// Why a rule did not apply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    /// The conclusion fits but for a part that is not of its metavariable's sort.
    Sort { slot: usize, term: TermId },
    /// The rule never concludes the result that is claimed.
    Result,
    /// A premise has no derivation.
    Premise { index: usize, goal: GoalId },
    /// A premise holds, with another result than the rule needs.
    Mismatch { index: usize, found: TermId },
    /// A side condition is false.
    Condition { index: usize, why: Why },
}

/// How a premise was got past.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Taken {
    Answer(AnswerId),
    Assumed(GoalId),
    Condition,
}

/// The furthest that a rule got.
#[derive(Clone, Debug)]
pub(crate) struct Try {
    pub rule: RuleId,
    /// The slots at that point, frozen.
    pub slots: Vec<TermId>,
    /// The premises that held, by their places in the rule.
    pub passed: Vec<(usize, Taken)>,
    pub obstacle: Obstacle,
}

/// A way in which a rule applies: its slots, frozen, and how each premise was taken.
pub(super) type Way = (Vec<TermId>, Vec<(usize, Taken)>);

/// One run of a clause.
pub(super) struct Run<'a> {
    pub clause: &'a Clause,
    /// Whether premises with nothing to find are assumed rather than solved.
    pub assume: bool,
    /// Slots whose values are fixed beforehand.
    pub chosen: &'a [(usize, TermId)],
    pub passed: Vec<(usize, Taken)>,
    pub furthest: Option<Try>,
    pub ways: Vec<Way>,
}

impl<'a> Run<'a> {
    pub fn new(clause: &'a Clause, assume: bool) -> Run<'a> {
        Run {
            clause,
            assume,
            chosen: &[],
            passed: Vec::new(),
            furthest: None,
            ways: Vec::new(),
        }
    }
}

impl Search<'_> {
    /// Runs a clause on `goal`, with the `claim`'s other parts too if there is one.
    pub(super) fn run(
        &mut self,
        run: &mut Run,
        goal: GoalId,
        claim: Option<&[TermId]>,
    ) -> Result<(), Limit> {
        let procedure = self.plans.shared(self.table[goal].procedure);
        let rule = &self.machine.system[run.clause.rule];
        let (mut slots, mark) = (
            vec![TermId::NONE; rule.slots.len()],
            self.machine.bindings.mark(),
        );
        for &(slot, value) in run.chosen {
            slots[slot] = value;
        }
        let mut given = Args::from_slice(self.table.given(goal, procedure.given.len()));
        self.machine
            .bindings
            .thaw(&mut self.machine.terms, &mut given);
        let pattern = |part: &u8| &rule.conclusion[usize::from(*part)];
        let mut result = Ok(());
        if !procedure
            .given
            .iter()
            .zip(&given)
            .all(|(part, &term)| self.machine.matches(pattern(part), term, &mut slots))
        {
            let misfits: Option<Vec<_>> = procedure
                .given
                .iter()
                .zip(&given)
                .map(|(part, &term)| self.misfit(pattern(part), term))
                .collect();
            let is_near = procedure
                .given
                .get(procedure.key)
                .is_some_and(|key| matches!(pattern(key), Pattern::Node(..)));
            if let Some(obstacle) = misfits
                .filter(|_| is_near && !run.assume)
                .and_then(|misfits| misfits.into_iter().flatten().next())
            {
                self.stumble(run, &slots, obstacle);
            }
        } else {
            let unclaimed = self.machine.snapshot(&slots);
            if claim.is_none_or(|claim| {
                procedure.found.iter().all(|part| {
                    self.takes_claim(pattern(part), claim[usize::from(*part)], &mut slots)
                })
            }) {
                result = self.turns(run, 0, &mut slots);
            } else {
                run.furthest = Some(Try {
                    rule: run.clause.rule,
                    slots: unclaimed,
                    passed: Vec::new(),
                    obstacle: Obstacle::Result,
                });
            }
        }
        self.machine.bindings.undo(mark);
        result
    }

    /// A part that is only asked for leaves the slots open, so that messages can name them.
    fn takes_claim(&mut self, pattern: &Pattern, claimed: TermId, slots: &mut [TermId]) -> bool {
        self.machine.terms.ctor(claimed) == crate::term::CtorId::UNKNOWN
            || self.machine.matches(pattern, claimed, slots)
    }

    /// `None` if the shapes differ; otherwise the first part of the wrong sort, if there is one.
    fn misfit(&self, pattern: &Pattern, term: TermId) -> Option<Option<Obstacle>> {
        let terms = &self.machine.terms;
        match pattern {
            Pattern::Slot(slot, sort) => Some(
                sort.filter(|&sort| !terms.sorts(term).has(sort) && !terms.is_open(term))
                    .map(|_| Obstacle::Sort {
                        slot: (*slot).into(),
                        term,
                    }),
            ),
            Pattern::Node(ctor, parts) if *ctor == terms.ctor(term) => parts
                .iter()
                .zip(terms.args(term))
                .try_fold(None, |first, (part, &arg)| {
                    Some(first.or(self.misfit(part, arg)?))
                }),
            Pattern::Ground(ground) if *ground == term => Some(None),
            _ => None,
        }
    }

    fn stumble(&mut self, run: &mut Run, slots: &[TermId], obstacle: Obstacle) {
        if !run.assume
            && run
                .furthest
                .as_ref()
                .is_none_or(|earlier| earlier.passed.len() < run.passed.len())
        {
            run.furthest = Some(Try {
                rule: run.clause.rule,
                slots: self.machine.snapshot(slots),
                passed: run.passed.clone(),
                obstacle,
            });
        }
    }

    /// Goes on from turn `at`. Unless it is assuming, it stops at the first way that works.
    fn turns(&mut self, run: &mut Run, at: usize, slots: &mut [TermId]) -> Result<(), Limit> {
        self.machine.charge(|| self.table.memory())?;
        let Some(turn) = run.clause.turns.get(at) else {
            run.ways
                .push((self.machine.snapshot(slots), run.passed.clone()));
            return Ok(());
        };
        let (index, premise) = (
            turn.premise,
            &self.machine.system[run.clause.rule].premises[turn.premise],
        );
        let (empty, mark) = (
            !crate::system::filled(slots) & premise.action.slots(),
            self.machine.bindings.mark(),
        );
        let reset = |search: &mut Self, slots: &mut [TermId]| {
            members(empty).for_each(|slot| slots[slot] = TermId::NONE);
            search.machine.bindings.undo(mark);
        };
        let go_on = |search: &mut Self, run: &mut Run, slots: &mut [TermId], taken| {
            run.passed.push((index, taken));
            let result = search.turns(run, at + 1, slots);
            run.passed.pop();
            reset(search, slots);
            result.map(|()| run.assume || run.ways.is_empty())
        };
        let Action::Judge(_, parts) = &premise.action else {
            let mut way = 0;
            while way != EXHAUSTED {
                way = match self.machine.satisfy(&premise.action, slots, way)? {
                    Ok(next) => {
                        if go_on(self, run, slots, Taken::Condition)? {
                            next
                        } else {
                            EXHAUSTED
                        }
                    }
                    Err(why) => {
                        reset(self, slots);
                        self.stumble(run, slots, Obstacle::Condition { index, why });
                        EXHAUSTED
                    }
                };
            }
            return Ok(());
        };
        let goal = goal_for(
            &mut self.machine,
            &mut self.table,
            &self.plans,
            turn.callee,
            parts,
            slots,
        );
        reset(self, slots);
        if run.assume
            && premise.role == Role::Written
            && self.plans[turn.callee].found.is_empty()
            && !self.table[goal].open
        {
            return go_on(self, run, slots, Taken::Assumed(goal)).map(drop);
        }
        let mut last = AnswerId::NONE;
        while let Some(answer) = self.next_answer(goal, last)? {
            last = answer;
            if !accept(
                &mut self.machine,
                &self.table,
                &self.plans[turn.callee],
                answer,
                parts,
                slots,
            ) {
                reset(self, slots);
                let found = self.conclusion(answer);
                self.stumble(run, slots, Obstacle::Mismatch { index, found });
            } else if !go_on(self, run, slots, Taken::Answer(answer))? {
                break;
            }
        }
        if last == AnswerId::NONE {
            self.stumble(run, slots, Obstacle::Premise { index, goal });
        }
        Ok(())
    }
}
