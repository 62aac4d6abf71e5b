//! Unknowns, and unification with the occurs check.
//!
//! Bindings are undone in the reverse of the order in which they were made. A term that outlives
//! them is *frozen*: its unknowns are numbered from 0 in order of appearance, so goals that differ
//! only in their unknowns are the same goal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CtorId, Rewrite, SortId, TermId, Terms};

/// A point to which [`Bindings`] can return.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark(pub u32);

#[derive(Clone, Copy, Debug)]
enum Change {
    Created,
    Bound(u32),
}

/// The values found so far for the unknowns in use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    values: Vec<TermId>,
    trail: Vec<Change>,
    /// Set once something failed that might hold if more were known. A failure is then no refutation.
    pub doubtful: bool,
}

impl Bindings {
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len() as u32)
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.0 as usize {
            match self.trail.pop() {
                Some(Change::Bound(number)) => self.values[number as usize] = TermId::NONE,
                _ => drop(self.values.pop()),
            }
        }
    }

    #[inline(never)]
    pub fn fresh(&mut self, terms: &mut Terms, sort: SortId) -> TermId {
        self.values.push(TermId::NONE);
        self.trail.push(Change::Created);
        terms.unknown(self.values.len() as u32 - 1, sort)
    }

    /// Follows bindings until the head is known, or is an unknown with no value.
    #[inline]
    pub fn head(&self, terms: &Terms, mut term: TermId) -> TermId {
        while terms.ctor(term) == CtorId::UNKNOWN {
            match self.values[terms.unknown_number(term)] {
                TermId::NONE => break,
                value => term = value,
            }
        }
        term
    }

    /// Replaces each unknown that has a value by it, and each other one as `unsolved` says.
    #[inline(never)]
    fn map(
        &self,
        terms: &mut Terms,
        term: TermId,
        mut unsolved: impl FnMut(&mut Terms, TermId) -> TermId,
    ) -> TermId {
        if !terms.is_open(term) {
            return term;
        }
        terms.rewrite(term, |terms, part| match self.head(terms, part) {
            value if !terms.is_open(value) => Rewrite::To(value),
            value if value != part => Rewrite::Again(value),
            _ if terms.ctor(part) == CtorId::UNKNOWN => Rewrite::To(unsolved(terms, part)),
            _ => Rewrite::Parts,
        })
    }

    /// `term` with all that is known filled in.
    #[inline(always)]
    pub fn resolve(&self, terms: &mut Terms, term: TermId) -> TermId {
        if terms.is_open(term) {
            self.map(terms, term, |_, unknown| unknown)
        } else {
            term
        }
    }

    /// The unknowns in `term` that have no value, left to right.
    pub fn unsolved(&self, terms: &mut Terms, term: TermId) -> Vec<TermId> {
        let mut found = Vec::new();
        self.map(terms, term, |_, unknown| {
            found.push(unknown);
            unknown
        });
        found
    }

    /// Makes `group` independent of the bindings, keeping what its terms share.
    pub fn freeze(&self, terms: &mut Terms, group: &mut [TermId]) {
        let mut numbers: FxHashMap<TermId, u32> = FxHashMap::default();
        for term in group.iter_mut().filter(|term| **term != TermId::NONE) {
            *term = self.map(terms, *term, |terms, unknown| {
                let next = numbers.len() as u32;
                terms.unknown(
                    *numbers.entry(unknown).or_insert(next),
                    terms.declared_sort(unknown),
                )
            });
        }
    }

    /// Gives a frozen group unknowns of its own.
    pub fn thaw(&mut self, terms: &mut Terms, group: &mut [TermId]) {
        let mut fresh: FxHashMap<TermId, TermId> = FxHashMap::default();
        for term in group.iter_mut().filter(|term| **term != TermId::NONE) {
            if terms.is_open(*term) {
                *term = terms.rewrite(*term, |terms, part| match terms.ctor(part) {
                    CtorId::UNKNOWN => Rewrite::To(
                        *fresh
                            .entry(part)
                            .or_insert_with(|| self.fresh(terms, terms.declared_sort(part))),
                    ),
                    _ if terms.is_open(part) => Rewrite::Parts,
                    _ => Rewrite::To(part),
                });
            }
        }
    }

    /// Makes two terms equal, if that can be done. On failure some bindings may remain.
    #[inline]
    pub fn unify(&mut self, terms: &mut Terms, a: TermId, b: TermId) -> bool {
        if a == b {
            true
        } else if terms.is_open(a) || terms.is_open(b) {
            self.unify_open(terms, a, b)
        } else {
            terms.equivalent(a, b)
        }
    }

    fn unify_open(&mut self, terms: &mut Terms, a: TermId, b: TermId) -> bool {
        let (mut todo, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = todo.pop() {
            terms.effort += 1;
            let (a, b) = (self.head(terms, a), self.head(terms, b));
            let agree = match (terms.ctor(a), terms.ctor(b)) {
                _ if a == b || !seen.insert((a, b)) => true,
                (CtorId::UNKNOWN, CtorId::UNKNOWN)
                    if !terms.sorts(b).has(terms.declared_sort(a)) =>
                {
                    self.bind(terms, b, a)
                }
                (CtorId::UNKNOWN, _) => self.bind(terms, a, b),
                (_, CtorId::UNKNOWN) => self.bind(terms, b, a),
                _ if !terms.is_open(a) && !terms.is_open(b) => terms.equivalent(a, b),
                (left, right) if left != right => false,
                (ctor, _) => {
                    let entry = &terms.signature[ctor];
                    let mut parts = [a, b].map(|term| terms.args(term).to_vec());
                    if entry.collection == Some(super::Collection::Map) {
                        parts = [a, b].map(|map| terms.items(map));
                        parts
                            .iter_mut()
                            .for_each(|entries| entries.sort_by_key(|&entry| terms.key(entry)));
                    }
                    // Bound names that differ would need unification under renaming.
                    self.doubtful |= entry.binders.iter().any(|&(at, _)| {
                        parts[0][at] != parts[1][at]
                            && parts.iter().all(|part| !terms.is_open(part[at]))
                    });
                    todo.extend(parts[0].iter().copied().zip(parts[1].iter().copied()).rev());
                    parts[0].len() == parts[1].len()
                }
            };
            if !agree {
                return false;
            }
        }
        true
    }

    fn bind(&mut self, terms: &mut Terms, unknown: TermId, value: TermId) -> bool {
        let value = self.resolve(terms, value);
        if terms.is_open(value)
            && terms
                .walk(&[value], |part| terms.is_open(part))
                .contains(&unknown)
        {
            return false;
        }
        let sort = terms.declared_sort(unknown);
        if !terms.sorts(value).has(sort) {
            self.doubtful |= self.might_become(terms, value, sort);
            return false;
        }
        let number = terms.unknown_number(unknown);
        self.values[number] = value;
        self.trail.push(Change::Bound(number as u32));
        true
    }

    /// Whether solving its unknowns might give `term` a sort that it lacks now.
    fn might_become(&self, terms: &Terms, term: TermId, sort: SortId) -> bool {
        let signature = &terms.signature;
        let typings = &signature[terms.ctor(term)].typings;
        terms.is_open(term)
            && (terms.ctor(term) == CtorId::UNKNOWN
                || typings.iter().any(|typing| typing.result.has(sort)))
    }

    /// Whether `term` has `sort`, narrowing it if it is an unknown of a wider one.
    #[inline(never)]
    pub fn require(&mut self, terms: &mut Terms, term: TermId, sort: SortId) -> bool {
        let narrow = self.fresh(terms, sort);
        self.unify_open(terms, narrow, term)
    }
}
