//! Invents names that the query does not use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, Slots, members};
use crate::limits::Limit;
use crate::term::{CtorId, Number, SortId, TermId};

/// The names invented for one query.
#[derive(Clone, Debug, Default)]
pub(crate) struct Supply {
    /// The query's own names.
    pub avoided: FxHashSet<TermId>,
    /// The names invented for `x ∉ …`.
    pub invented: FxHashSet<TermId>,
    /// What a claim calls some of those.
    pub claimed: FxHashMap<TermId, TermId>,
    /// The names invented for generalisation, each new, with their sorts.
    pub variables: Vec<(TermId, SortId)>,
    /// How many letters they have used up.
    pub letters: usize,
}

impl Machine<'_> {
    fn example(&self, sort: SortId) -> &str {
        self.system.grammar.sorts[sort.index()]
            .example
            .as_deref()
            .unwrap_or("x")
    }

    /// `@l1`, `@l2`, …: a name that is not in `taken`.
    pub(super) fn fresh_name(&mut self, sort: SortId, taken: &[TermId]) -> TermId {
        let supply = &self.supply;
        let mut number = taken
            .iter()
            .filter(|name| {
                supply.invented.contains(name)
                    || supply.claimed.values().any(|claimed| claimed == *name)
            })
            .count();
        loop {
            number += 1;
            let own = format!("{}{number}", self.example(sort));
            let own = self.terms.name(&own);
            let name = self.supply.claimed.get(&own).copied().unwrap_or(own);
            if !self.supply.avoided.contains(&own) && !taken.contains(&name) {
                self.supply.invented.insert(own);
                return name;
            }
        }
    }

    /// Gives the bound name in the slot `binder` primes, there and in `scope`, until it is new.
    pub(super) fn rename_apart(
        &mut self,
        binder: Slots,
        scope: Slots,
        taken: &[TermId],
        slots: &mut [TermId],
    ) -> Result<(), Limit> {
        let (binder, bodies) = (
            binder.trailing_zeros() as usize,
            members(scope).map(|slot| slots[slot]).collect::<Vec<_>>(),
        );
        if bodies
            .iter()
            .any(|&body| body == TermId::NONE || self.terms.is_open(body))
        {
            return Err(Limit::Unknown);
        }
        let (used, mut name) = (self.terms.leaves(&bodies, CtorId::NAME), slots[binder]);
        while taken.contains(&name) || used.contains(&name) {
            name = self.terms.name(&format!("{}'", self.terms.text(name)));
        }
        let pair = [(std::mem::replace(&mut slots[binder], name), name)];
        members(scope).for_each(|slot| slots[slot] = self.terms.substitute(slots[slot], &pair));
        Ok(())
    }

    /// `'a`, `'b`, …: the first name from `letters` on that the query does not use.
    pub fn variable(&mut self, sort: SortId, letters: &mut usize) -> TermId {
        let example = self.example(sort);
        let (prefix, start) = example.split_at(example.find(char::is_alphabetic).unwrap_or(0));
        let (first, count) = match start.chars().next() {
            Some('α'..='ω') => ('α', 6),
            Some('A'..='Z') => ('A', 26),
            _ => ('a', 26),
        };
        let prefix = prefix.to_owned();
        loop {
            let letter = char::from_u32(first as u32 + (*letters % count) as u32).unwrap_or(first);
            let round = Some(*letters / count)
                .filter(|&round| round > 0)
                .map(|round| round.to_string());
            let text = format!("{prefix}{letter}{}", round.unwrap_or_default());
            let name = self.terms.name(&text);
            *letters += 1;
            if !self.supply.avoided.contains(&name)
                && self
                    .system
                    .grammar
                    .terminals
                    .iter()
                    .all(|terminal| terminal.text != text)
            {
                return name;
            }
        }
    }

    /// The simplest term of a sort, for an unknown that nothing constrains.
    pub fn any_term(&mut self, sort: SortId) -> Option<TermId> {
        let info = self.system.grammar.sorts.get(sort.index())?;
        let zero = self.terms.number(Number::Small(0));
        let name = self.name_sort(sort).map(|sort| self.variable(sort, &mut 0));
        info.constant
            .or(info.empty)
            .or(self.terms.sorts(zero).has(sort).then_some(zero))
            .or(name)
    }

    /// A sort of names that `sort` includes.
    pub fn name_sort(&self, sort: SortId) -> Option<SortId> {
        let sorts = (0..self.system.grammar.sorts.len()).map(|index| SortId(index as u8));
        sorts.into_iter().find(|&own| {
            self.system.grammar.sorts[own.index()].example.is_some()
                && self.terms.signature.above(own).has(sort)
        })
    }
}
