//! Matches terms against a rule's patterns, and builds terms from them.
//!
//! A slot that is `NONE` takes the first value that it meets, and must agree with every later one.
//! Terms without unknowns never touch the bindings, so evaluation pays nothing for unification.

use super::fresh::Supply;
use super::{JudgmentId, Pattern, Rule, RuleSet, Slots};
use crate::limits::{Limit, Limits, Meter};
use crate::syntax::{Builtin, Notation};
use crate::term::{Args, Bindings, CtorId, Rewrite, SortId, Sorts, TermId, Terms};

/// The terms of one query, and all that is needed to run rules on them.
#[derive(Clone, Debug)]
pub(crate) struct Machine<'s> {
    pub system: &'s RuleSet,
    pub terms: Terms,
    pub bindings: Bindings,
    pub meter: Meter,
    pub supply: Supply,
}

/// The slots that have values.
pub(crate) fn filled(slots: &[TermId]) -> Slots {
    slots.iter().enumerate().fold(0, |all, (index, &slot)| {
        all | Slots::from(slot != TermId::NONE) << index
    })
}

impl<'s> Machine<'s> {
    pub fn new(system: &'s RuleSet, limits: &Limits) -> Machine<'s> {
        Machine {
            system,
            terms: system.terms.clone(),
            bindings: Bindings::default(),
            meter: Meter::new(limits),
            supply: Supply::default(),
        }
    }

    pub fn notation(&self) -> Notation<'_> {
        Notation {
            grammar: &self.system.grammar,
            terms: &self.terms,
        }
    }

    /// Charges the meter for the work on terms so far. `other` is the memory held elsewhere.
    #[inline]
    pub fn charge(&mut self, other: impl FnOnce() -> usize) -> Result<(), Limit> {
        let effort = std::mem::take(&mut self.terms.effort) + 1;
        self.meter.spend(effort, || self.terms.memory() + other())
    }

    /// Whether `term` fits a plain pattern. On failure some slots may have been filled.
    #[inline(always)]
    pub fn matches(&mut self, pattern: &Pattern, term: TermId, slots: &mut [TermId]) -> bool {
        match *pattern {
            Pattern::Slot(slot, sort) => {
                match std::mem::replace(&mut slots[usize::from(slot)], term) {
                    TermId::NONE => match sort {
                        Some(sort) => {
                            self.terms.sorts(term).has(sort)
                                || (self.terms.is_open(term)
                                    && self.bindings.require(&mut self.terms, term, sort))
                        }
                        None => self.terms.sorts(term) != Sorts::NONE,
                    },
                    earlier => {
                        slots[usize::from(slot)] = earlier;
                        self.bindings.unify(&mut self.terms, earlier, term)
                    }
                }
            }
            Pattern::Ground(ground) => self.bindings.unify(&mut self.terms, ground, term),
            _ => self.matches_node(pattern, term, slots),
        }
    }

    #[inline(never)]
    fn matches_node(&mut self, pattern: &Pattern, term: TermId, slots: &mut [TermId]) -> bool {
        let Pattern::Node(ctor, parts) = pattern else {
            return false;
        };
        let term = self.bindings.head(&self.terms, term);
        let head = self.terms.ctor(term);
        // A binder whose parts are all known may have been written with other bound names.
        if head == CtorId::UNKNOWN
            || (head == *ctor
                && !self.terms.signature[head].binders.is_empty()
                && pattern.slots() & !filled(slots) == 0)
        {
            let built = self.build(pattern, slots);
            return self.bindings.unify(&mut self.terms, built, term);
        }
        head == *ctor
            && parts
                .iter()
                .enumerate()
                .all(|(index, part)| self.matches(part, self.terms.args(term)[index], slots))
    }

    /// The term of a plain pattern or a list. A slot with no value gets an unknown.
    #[inline(always)]
    pub fn build(&mut self, pattern: &Pattern, slots: &mut [TermId]) -> TermId {
        match *pattern {
            Pattern::Slot(slot, sort) => {
                let value = &mut slots[usize::from(slot)];
                if *value == TermId::NONE {
                    *value = self
                        .bindings
                        .fresh(&mut self.terms, sort.unwrap_or(SortId::ANY));
                }
                *value
            }
            Pattern::Ground(ground) => ground,
            _ => self.build_node(pattern, slots),
        }
    }

    #[inline(never)]
    fn build_node(&mut self, pattern: &Pattern, slots: &mut [TermId]) -> TermId {
        match pattern {
            Pattern::Node(ctor, parts) => {
                let mut args = Args::new();
                for part in parts {
                    args.push(self.build(part, slots));
                }
                self.terms.make(*ctor, &args)
            }
            Pattern::List(ctor, parts) => {
                parts.iter().fold(TermId::NIL, |list, (part, is_list)| {
                    let part = self.build(part, slots);
                    let part = self.bindings.resolve(&mut self.terms, part);
                    self.bindings.doubtful |= *is_list && !self.terms.is_list(part);
                    if *is_list && list == TermId::NIL {
                        part
                    } else {
                        self.terms.push(*ctor, list, part)
                    }
                })
            }
            _ => TermId::NIL,
        }
    }

    /// A part of a rule as it is written, with the values so far in place of its metavariables.
    /// `computed` also puts the results of its operations in their place.
    pub fn instance(
        &mut self,
        rule: &Rule,
        written: TermId,
        slots: &[TermId],
        computed: bool,
    ) -> TermId {
        let grammar = &self.system.grammar;
        self.terms.rewrite(written, |terms, part| {
            let slot = rule
                .slots
                .iter()
                .position(|&slot| slot == part)
                .filter(|_| computed || terms.ctor(part) == CtorId::META);
            match (slot.map(|slot| slots[slot]), terms.args(part)) {
                (Some(value), _) if value != TermId::NONE => Rewrite::To(value),
                (_, &[left, operator, right])
                    if grammar.builtin(terms.ctor(part)) == Some(Builtin::Apply) =>
                {
                    let operator = rule
                        .slots
                        .iter()
                        .position(|&slot| slot == operator)
                        .map(|slot| slots[slot])
                        .filter(|&value| value != TermId::NONE);
                    let ctor = operator.and_then(|operator| {
                        grammar.relation(super::evaluate::operator(grammar, terms, operator)?)
                    });
                    ctor.map_or(Rewrite::Parts, |ctor| {
                        Rewrite::Again(terms.make(ctor, &[left, right]))
                    })
                }
                _ => Rewrite::Parts,
            }
        })
    }

    /// Whether `judgment` is a step relation, and `state` one of its final states.
    pub fn is_final(&mut self, judgment: JudgmentId, state: TermId) -> bool {
        let mut finals = self.system[judgment]
            .steps
            .iter()
            .flat_map(|steps| &steps.finals);
        !self.terms.is_open(state)
            && finals.any(|(pattern, slots)| {
                self.matches(pattern, state, &mut vec![TermId::NONE; *slots])
            })
    }

    /// The slots as they stand, independent of the bindings.
    pub fn snapshot(&mut self, slots: &[TermId]) -> Vec<TermId> {
        let mut slots = slots.to_vec();
        self.bindings.freeze(&mut self.terms, &mut slots);
        slots
    }
}
