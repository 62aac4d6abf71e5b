//! Matches terms against a rule's patterns, and builds terms from them.
//!
//! A slot that is `NONE` takes the first value that it meets, and must agree with every later one.
//! Terms without unknowns never touch the bindings, so evaluation pays nothing for unification.

use super::choices::{Choices, Culprits, Supply};
use super::holes::HoleCache;
use super::program::Program;
use super::rule::{CompiledRule, Pattern, filled, slots_of};
use crate::limits::{Limit, Limits, Meter};
use crate::syntax::{Builtin, Notation};
use crate::system::{JudgmentId, RuleSet};
use crate::term::{Args, Bindings, CtorId, Names, Position, Rewrite, SortId, TermId, Terms};

/// The terms of one query, and all that is needed to run rules on them.
#[derive(Clone, Debug)]
pub(crate) struct Machine<'s> {
    pub system: &'s RuleSet,
    pub program: &'s Program,
    pub terms: Terms,
    pub bindings: Bindings,
    pub meter: Meter,
    pub supply: Supply,
    pub choices: Choices,
    pub culprits: Culprits,
    /// The value of each fixed part, or `NONE`.
    pub fixed: Vec<TermId>,
    pub(super) holes: HoleCache,
    /// Takes any two terms for equal, to show that the kernel does not rely on the matcher.
    #[cfg(test)]
    pub is_damaged: bool,
}

impl<'s> Machine<'s> {
    pub fn new(program: &'s Program, limits: &Limits) -> Machine<'s> {
        let meter = Meter::new(limits);
        let mut terms = program.system.terms.clone();
        terms.set_bounds(Some(meter.bounds));
        Machine {
            system: &program.system,
            program,
            terms,
            bindings: Bindings::default(),
            meter,
            supply: Supply::default(),
            choices: Choices::default(),
            culprits: Culprits::default(),
            fixed: program
                .system
                .fixed
                .iter()
                .map(|it| it.value.unwrap_or(TermId::NONE))
                .collect(),
            holes: HoleCache::default(),
            #[cfg(test)]
            is_damaged: false,
        }
    }

    pub fn notation(&self) -> Notation<'_> {
        Notation {
            grammar: &self.system.grammar,
            terms: &self.terms,
        }
    }

    /// Roughly the bytes that it holds.
    pub fn memory(&self) -> usize {
        self.terms.memory() + self.choices.memory() + self.holes.memory()
    }

    /// Charges the meter for the work on terms so far. `other` is the memory held elsewhere.
    #[inline]
    pub fn charge(&mut self, other: impl FnOnce() -> usize) -> Result<(), Limit> {
        let effort = std::mem::take(&mut self.terms.effort) + 1;
        self.meter.spend(effort, || {
            self.terms.memory() + self.choices.memory() + self.holes.memory() + other()
        })
    }

    /// Makes two terms equal, if that can be done. On failure some bindings may remain.
    #[inline(always)]
    pub fn unify(&mut self, a: TermId, b: TermId) -> bool {
        let agree = self.bindings.unify(&mut self.terms, a, b);
        #[cfg(test)]
        let agree = agree || self.is_damaged;
        if !agree && self.choices.is_thorough {
            self.watch_mismatch(a, b);
        }
        if !agree && self.terms.has_symbols() {
            self.watch_symbols(a, b);
        }
        agree
    }

    /// `term` with all that is known of its unknowns filled in.
    #[inline(always)]
    pub fn resolve(&mut self, term: TermId) -> TermId {
        self.bindings.resolve(&mut self.terms, term)
    }

    /// Whether `term` fits a plain pattern. On failure some slots may have been filled.
    #[inline(always)]
    pub fn matches(&mut self, pattern: &Pattern, term: TermId, values: &mut [TermId]) -> bool {
        match *pattern {
            Pattern::Slot(slot, sort) => self.fill(&mut values[usize::from(slot)], term, sort),
            Pattern::Ground(ground) => self.unify(ground, term),
            _ => self.matches_node(pattern, term, values),
        }
    }

    #[inline(always)]
    fn fill(&mut self, value: &mut TermId, term: TermId, sort: Option<SortId>) -> bool {
        if *value != TermId::NONE {
            return self.unify(*value, term);
        }

        *value = term;
        sort.is_none_or(|sort| {
            self.terms.sorts(term).has(sort)
                || (self.terms.is_open(term) && self.bindings.require(&mut self.terms, term, sort))
        })
    }

    #[inline(never)]
    fn matches_node(&mut self, pattern: &Pattern, term: TermId, values: &mut [TermId]) -> bool {
        let term = self.bindings.head(&self.terms, term);
        let head = self.terms.ctor(term);
        match pattern {
            Pattern::Node(ctor, parts) if head == *ctor && !self.terms.is_binder(term) => {
                self.matches_parts(parts, term, values)
            }
            Pattern::Node(ctor, parts) if head == *ctor => self.matches_binder(parts, term, values),
            Pattern::Node(..) if head == CtorId::UNKNOWN => {
                let built = self.build(pattern, values);
                self.unify(built, term)
            }
            Pattern::Headed(slot, ctor) if head == *ctor || head == CtorId::UNKNOWN => {
                self.fill(&mut values[usize::from(*slot)], term, None)
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub(super) fn matches_parts(
        &mut self,
        parts: &[Pattern],
        term: TermId,
        values: &mut [TermId],
    ) -> bool {
        for (part, place) in parts.iter().zip(self.terms.places(term)) {
            if !self.matches(part, self.terms.at(place), values) {
                return false;
            }
        }
        true
    }

    /// Matches a binder with the bound names that the pattern already has, or else with its own.
    pub(super) fn matches_binder(
        &mut self,
        parts: &[Pattern],
        term: TermId,
        values: &mut [TermId],
    ) -> bool {
        if slots_of(parts) & !filled(values) == 0 {
            let built = self.build_parts(self.terms.ctor(term), parts, values);
            return self.unify(built, term);
        }

        let term = self.resolve(term);
        let names = self.expected_names(parts, term, values);
        let renamed = if names == self.terms.bound_names(term) {
            Some(term)
        } else {
            self.rename_bound(term, &names)
        };
        renamed.is_some_and(|term| self.matches_parts(parts, term, values))
    }

    /// The bound names of `term`, with those of each binding part that the pattern already has.
    pub(super) fn expected_names(
        &mut self,
        parts: &[Pattern],
        term: TermId,
        values: &mut [TermId],
    ) -> Names {
        let ctor = self.terms.ctor(term);
        let known = filled(values);
        let mut args = Args::from_slice(self.terms.args(term));
        for (index, part) in parts.iter().enumerate() {
            if self.terms.signature[ctor].positions[index] == Position::Binder
                && part.slots() & !known == 0
            {
                let built = self.build(part, values);
                let built = self.resolve(built);
                if self.terms.ctor(built) != CtorId::UNKNOWN {
                    args[index] = built;
                }
            }
        }

        let expected = self.terms.make(ctor, &args);
        self.terms.bound_names(expected)
    }

    /// The term of a plain pattern. A slot with no value gets an unknown.
    #[inline(always)]
    pub fn build(&mut self, pattern: &Pattern, values: &mut [TermId]) -> TermId {
        let (slot, sort) = match pattern {
            Pattern::Slot(slot, sort) => (*slot, *sort),
            Pattern::Headed(slot, _) => (*slot, None),
            Pattern::Ground(ground) => return *ground,
            Pattern::Node(ctor, parts) => return self.build_parts(*ctor, parts, values),
            Pattern::Operation(..) => return TermId::NIL,
        };

        let value = &mut values[usize::from(slot)];
        if *value == TermId::NONE {
            *value = self
                .bindings
                .fresh(&mut self.terms, sort.unwrap_or(SortId::ANY));
        }
        *value
    }

    #[inline(never)]
    pub fn build_parts(
        &mut self,
        ctor: CtorId,
        parts: &[Pattern],
        values: &mut [TermId],
    ) -> TermId {
        let mut args = Args::new();
        for part in parts {
            args.push(self.build(part, values));
        }

        let term = self.terms.make(ctor, &args);
        if self.choices.is_thorough {
            self.watch_capture(term);
        }
        term
    }

    /// A part of a rule as it is written, with the values so far in place of its metavariables.
    /// `computed` also puts the results of its operations in their place.
    pub fn show(
        &mut self,
        rule: &CompiledRule,
        written: TermId,
        values: &[TermId],
        computed: bool,
    ) -> TermId {
        let grammar = &self.system.grammar;
        let value_of = |part: TermId| {
            let mut slots = rule.slots.iter().zip(values);
            slots.find_map(|(&slot, &value)| {
                (slot == part && value != TermId::NONE).then_some(value)
            })
        };

        self.terms.rewrite(written, |terms, part| {
            let builtin = grammar.builtin(terms.ctor(part));
            let is_variable = matches!(terms.ctor(part), CtorId::META | CtorId::INDEX);
            match (builtin, value_of(part)) {
                // A fixed part is always shown by its name, and dots stay until their list is known.
                (Some(Builtin::Fixed), _) | (Some(Builtin::Run), None) => return Rewrite::To(part),
                (Some(Builtin::Run), Some(list)) => return Rewrite::To(list),
                (_, Some(value)) if computed || is_variable => return Rewrite::To(value),
                _ => {}
            }

            // `i1 op i2` is shown with the operation that `op` is spelt like.
            if builtin == Some(Builtin::Apply)
                && let &[left, operator, right] = terms.args(part)
                && let Some(operator) = value_of(operator)
                && let Some(builtin) = (Notation { grammar, terms })
                    .token(operator)
                    .and_then(Builtin::named)
                && let Some(ctor) = grammar.relation(builtin)
            {
                return Rewrite::Again(terms.make(ctor, &[left, right]));
            }
            Rewrite::Parts
        })
    }

    /// Whether `judgment` is a step relation, and `state` has the form of one of its final states.
    pub fn is_final(&mut self, judgment: JudgmentId, state: TermId) -> bool {
        let mut finals = self.program.finals[usize::from(judgment.0)].iter();
        !self.terms.is_open(state)
            && finals.any(|it| {
                it.test.is_none()
                    && self.matches(&it.state, state, &mut vec![TermId::NONE; it.slots])
            })
    }

    /// The judgments of which any one makes `state` final. Each has a `?` for what the state does not give.
    pub fn final_tests(&mut self, judgment: JudgmentId, state: TermId) -> Vec<TermId> {
        let mut tests = Vec::new();
        for own in &self.program.finals[usize::from(judgment.0)] {
            let mut values = vec![TermId::NONE; own.slots];
            if let Some(test) = &own.test
                && self.matches(&own.state, state, &mut values)
            {
                let question = self.terms.question();
                values
                    .iter_mut()
                    .filter(|it| **it == TermId::NONE)
                    .for_each(|it| *it = question);
                tests.push(self.build(test, &mut values));
            }
        }
        tests
    }

    /// The values as they stand, independent of the bindings.
    pub fn snapshot(&mut self, values: &[TermId]) -> Vec<TermId> {
        let mut values = values.to_vec();
        self.bindings.freeze(&mut self.terms, &mut values);
        values
    }
}
