//! Decides side conditions, filling the slots that they determine.

use smallvec::SmallVec;

use super::choices::Naming;
use super::machine::Machine;
use super::outcome::{ConditionFailure, Held, Stop, Way, require};
use super::rule::{Action, CompiledRule, Negation, Pattern, Premise, Role, filled, slots_of};
use crate::limits::Doubt;
use crate::syntax::Builtin;
use crate::system::members;
use crate::term::{CtorId, SortId, TermId};

impl Machine<'_> {
    /// Makes a condition hold, in its first way from `way` on.
    #[inline]
    pub(super) fn decide(
        &mut self,
        rule: &CompiledRule,
        premise: &Premise,
        values: &mut [TermId],
        way: Way,
        naming: Naming,
    ) -> Result<Held, Stop> {
        match &premise.action {
            Action::Test(_) | Action::Fresh(..) | Action::Binder(_) if self.choices.is_relaxed => {
                self.decide_relaxed(rule, &premise.action, values)
            }
            Action::Judge(..) | Action::Refute(_) => require(false),
            Action::Test(test) => require(self.truth(test, values)?),
            Action::Equal(a, b) => match premise
                .action
                .substitution()
                .and_then(|_| premise.action.sought(filled(values)))
            {
                Some(sought) => self.invert(rule, &premise.action, sought, values, way),
                None => self.equal(a, b, values),
            },
            Action::Plug(plug) => self.plug(plug, values, way),
            Action::Surround(plug) => self.surround(plug, values),
            Action::Loop(repeated) => self.begin_loop(rule, repeated, values, way),
            Action::Item(item, listing) => self.item(item, *listing, values, way),
            Action::Index(index) => self.choose_index(rule, index, values, way),
            Action::Sorted(part, sort) => self.sorted(part, *sort, values),
            Action::Member(member, collection) => {
                self.member(member, collection, values, way, premise.role == Role::Hint)
            }
            Action::Fresh(name, collection) => match self.open_name(name, values) {
                Some(sort) => self.pick((name, sort), collection, values, way, naming),
                None => {
                    let name = self.known(name, values)?;
                    require(!self.contains(collection, name, values)?)
                }
            },
            Action::List(list) => self.divide(rule, list, values, way),
            Action::Binder(binder) => self.open_binder(rule, binder, values, way, naming),
            Action::Instance(scheme) => self.instantiate(scheme, values),
            Action::Generalize(scheme, environment, ctor) => {
                self.generalize(rule, (scheme, *ctor), environment, values, way)
            }
        }
    }

    /// Whether a plain condition holds. `None` for any other, and if that is in doubt or there are several ways.
    #[inline]
    pub fn decide_plainly(
        &mut self,
        rule: &CompiledRule,
        premise: &Premise,
        values: &mut [TermId],
    ) -> Option<bool> {
        if !matches!(
            premise.action,
            Action::Test(_) | Action::Equal(..) | Action::Sorted(..)
        ) {
            return None;
        }
        match self.decide(rule, premise, values, Way::default(), Naming::First) {
            Ok(None) => Some(true),
            Err(Stop::Fails(_)) => Some(false),
            _ => None,
        }
    }

    /// Whether a negated premise is false, now that an instance of its judgment has been derived.
    pub(super) fn is_refuted_by_instance(
        &mut self,
        negation: &Negation,
        values: &[TermId],
    ) -> bool {
        let mut slots = members(slots_of(&negation.parts) & !negation.existential);
        let is_open = slots.any(|slot| {
            values[slot] == TermId::NONE
                || !self
                    .bindings
                    .unsolved(&mut self.terms, values[slot])
                    .is_empty()
        });

        // Its unknowns may yet become another instance, and what was taken on trust may be false.
        if is_open || self.choices.has_assumed {
            self.bindings.cast(Doubt::Negation);
        }
        !is_open
    }

    /// The sort of a name that has no value yet.
    pub(super) fn open_name(&self, name: &Pattern, values: &[TermId]) -> Option<SortId> {
        let Pattern::Slot(slot, sort) = *name else {
            return None;
        };
        match values[usize::from(slot)] {
            TermId::NONE => sort,
            value if self.terms.ctor(self.bindings.head(&self.terms, value)) == CtorId::UNKNOWN => {
                sort
            }
            _ => None,
        }
    }

    fn equal(&mut self, a: &Pattern, b: &Pattern, values: &mut [TermId]) -> Result<Held, Stop> {
        let left = a.is_operation() || (!b.is_operation() && b.slots() & !filled(values) != 0);
        let (given, wanted) = if left { (a, b) } else { (b, a) };
        let value = self.evaluate(given, values)?;

        let agrees = if wanted.is_operation() {
            let other = self.evaluate(wanted, values)?;
            self.unify(other, value)
        } else {
            self.matches(wanted, value, values)
        };
        if agrees {
            Ok(None)
        } else {
            Err(ConditionFailure::Differs { left, value }.into())
        }
    }

    fn sorted(
        &mut self,
        part: &Pattern,
        sort: SortId,
        values: &mut [TermId],
    ) -> Result<Held, Stop> {
        let term = self.evaluate(part, values)?;
        if self.terms.sorts(term).has(sort) {
            return Ok(None);
        }
        if self.terms.is_open(term) {
            self.choices.has_assumed = true;
            return Ok(None);
        }
        Err(ConditionFailure::OutOfSort { term, sort }.into())
    }

    fn member(
        &mut self,
        member: &Pattern,
        collection: &Pattern,
        values: &mut [TermId],
        way: Way,
        is_hint: bool,
    ) -> Result<Held, Stop> {
        let mut members = self.members(collection, values, is_hint)?;
        let symbol = members
            .iter()
            .position(|&it| self.terms.ctor(it) == CtorId::SYMBOL)
            .map(|at| members[at]);
        members.retain(|&it| self.terms.ctor(it) != CtorId::SYMBOL);
        if !is_hint {
            self.watch_subterms(collection, values)?;
        }

        // Where nothing is to be found or solved, a second member that fits adds nothing.
        let is_open = |&term: &TermId| term != TermId::NONE && self.terms.is_open(term);
        let is_test =
            member.slots() & !filled(values) == 0 && !values.iter().chain(&members).any(is_open);
        let next = self.first_way(way, members.len() as u64, values, |machine, way, values| {
            machine.matches(member, members[way], values)
        });

        if let Some(symbol) = symbol
            && !(is_test && next.is_ok())
        {
            let key = is_test
                .then(|| self.build(member, values))
                .map(|it| self.terms.key(it));
            let doubt = self.needs_entry(symbol, key);
            self.bindings.cast(doubt);
        }
        next.map(|next| if is_test { None } else { next })
    }

    /// The parts of a binder are other terms under other bound names, and only its own are tried.
    pub(super) fn watch_subterms(
        &mut self,
        collection: &Pattern,
        values: &mut [TermId],
    ) -> Result<(), Stop> {
        match collection {
            Pattern::Operation(Builtin::Union, sides) => {
                sides
                    .iter()
                    .try_for_each(|side| self.watch_subterms(side, values))?;
            }
            Pattern::Operation(Builtin::Subterms, term) => {
                let term = self.known(&term[0], values)?;
                if self.terms.has_binder(term) {
                    self.bindings.cast(Doubt::Names);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes the first of `ways` from `from` on that `attempt` accepts.
    pub(super) fn first_way(
        &mut self,
        from: Way,
        ways: u64,
        values: &mut [TermId],
        mut attempt: impl FnMut(&mut Self, usize, &mut [TermId]) -> bool,
    ) -> Result<Held, Stop> {
        let before: SmallVec<[TermId; 16]> = SmallVec::from_slice(values);
        let mark = self.bindings.mark();
        for way in u64::from(from.outer)..ways {
            let outer = u32::try_from(way + 1).map_err(|_| Doubt::Divisions)?;
            if attempt(self, way as usize, values) {
                return Ok((way + 1 < ways).then_some(Way { outer, inner: 0 }));
            }

            values.copy_from_slice(&before);
            self.bindings.undo(mark);
            self.charge(|| 0)?;
        }
        require(false)
    }
}
