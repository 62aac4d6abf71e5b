//! Generalisation and instances, for let-polymorphism.
//!
//! A scheme is a term under forms that bind a name, or a list of names, in their only other part.

use super::Machine;
use crate::term::{CtorId, Rewrite, TermId};

impl Machine<'_> {
    /// The body of `scheme` with a new unknown for each bound name, and those unknowns.
    pub(super) fn instantiate(&mut self, mut scheme: TermId) -> (TermId, Vec<TermId>) {
        let mut pairs = Vec::new();
        while let &[binder, body] = self.terms.args(scheme)
            && let ctor = &self.terms.signature[self.terms.ctor(scheme)]
            && ctor.binders == [(0, 1)]
        {
            let typing = ctor.typings[0].clone();
            let sort = self.monotypes(typing.args[1], typing.sort);
            for name in self.terms.leaves(&[binder], CtorId::NAME) {
                pairs.insert(0, (name, self.bindings.fresh(&mut self.terms, sort)));
            }
            scheme = body;
        }
        let replaced = |_: &mut _, part| {
            pairs
                .iter()
                .find(|pair| pair.0 == part)
                .map_or(Rewrite::Parts, |pair| Rewrite::To(pair.1))
        };
        let body = if pairs.is_empty() {
            scheme
        } else {
            self.terms.rewrite(scheme, replaced)
        };
        (body, pairs.into_iter().map(|pair| pair.1).collect())
    }

    /// What bound names range over: the sort of the body, or if that is the sort of schemes
    /// itself, the sort that it has as an alternative.
    fn monotypes(
        &self,
        body: crate::term::SortId,
        schemes: crate::term::SortId,
    ) -> crate::term::SortId {
        let alternatives = &self.system.grammar.sorts[body.index()].alternatives;
        let inner = alternatives
            .iter()
            .filter(|atoms| atoms.len() == 1)
            .find_map(|atoms| atoms[0].sort());
        inner
            .filter(|inner| {
                body == schemes && self.system.grammar.sorts[inner.index()].example.is_none()
            })
            .unwrap_or(body)
    }

    /// `term` with its unknowns bound, but for those that `environment` has too.
    pub(super) fn generalize(&mut self, ctor: CtorId, term: TermId, environment: TermId) -> TermId {
        let binder = self.terms.signature[ctor].typings[0].args[0];
        let list = self.system.grammar.sorts[binder.index()].list;
        let sort = list.map_or(binder, |list| list.1);
        let fixed = self.bindings.unsolved(&mut self.terms, environment);
        let mut names = Vec::new();
        for unknown in self
            .bindings
            .unsolved(&mut self.terms, term)
            .into_iter()
            .filter(|unknown| !fixed.contains(unknown))
        {
            let mut letters = self.supply.letters;
            let name = self.variable(sort, &mut letters);
            self.supply.letters = letters;
            self.supply.variables.push((name, sort));
            names.extend(
                self.bindings
                    .unify(&mut self.terms, unknown, name)
                    .then_some(name),
            );
        }
        let body = self.bindings.resolve(&mut self.terms, term);
        match list {
            Some((list, _)) if !names.is_empty() => {
                let names = self.terms.extend(list, TermId::NIL, &names);
                self.terms.make(ctor, &[names, body])
            }
            _ => names
                .into_iter()
                .rev()
                .fold(body, |body, name| self.terms.make(ctor, &[name, body])),
        }
    }

    /// Whether `scheme` is `term` with some names bound that are not free in `environment`.
    pub(super) fn generalizes(
        &mut self,
        scheme: TermId,
        term: TermId,
        environment: TermId,
    ) -> bool {
        let (body, unknowns) = self.instantiate(scheme);
        if !self.bindings.unify(&mut self.terms, body, term) {
            return false;
        }
        let mut taken = [
            self.terms.free_names(environment),
            self.terms.free_names(scheme),
        ]
        .concat();
        unknowns.into_iter().all(|unknown| {
            let name = self.bindings.head(&self.terms, unknown);
            let is_new = !taken.contains(&name);
            taken.push(name);
            is_new && matches!(self.terms.ctor(name), CtorId::NAME | CtorId::UNKNOWN)
        })
    }
}
