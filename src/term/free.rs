//! Free variables.
//!
//! Each term has a summary of its free names, so substitution skips what it cannot change, and a
//! chain of n `let`s costs n and not n². A summary is exact up to a few names and gives up beyond.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{CtorId, Position, TermId, Terms};

const MOST: usize = 48;
const MANY: u32 = u32::MAX;

pub(super) type Names = SmallVec<[TermId; 4]>;

/// The summaries of the terms so far, made on demand in the order of their ids.
#[derive(Clone, Debug, Default)]
pub(super) struct Summaries {
    of_term: Vec<u32>,
    sets: Vec<Names>,
    ids: FxHashMap<Names, u32>,
}

impl Terms {
    /// How the name at part `index` of `term` counts. What is not a name is just a term.
    pub(super) fn position(&self, term: TermId, index: usize) -> Position {
        match self.signature[self.ctor(term)].positions.get(index) {
            Some(Position::Binder) => Position::Binder,
            Some(&position) if self.ctor(self.args(term)[index]) == CtorId::NAME => position,
            _ => Position::Term,
        }
    }

    /// The names that `term` binds in its part `index`.
    pub(super) fn bound_in(&self, term: TermId, index: usize) -> Names {
        let mut names = Names::new();
        for &(binder, scope) in &self.signature[self.ctor(term)].binders {
            match self.args(term)[binder] {
                _ if scope != index => {}
                name if self.ctor(name) == CtorId::NAME => names.push(name),
                pattern => names.extend(self.leaves(&[pattern], CtorId::NAME)),
            }
        }
        names
    }

    /// The summary of a term whose parts have theirs.
    fn summarise(&mut self, term: TermId) -> u32 {
        let mut names = Names::new();
        names.extend((self.ctor(term) == CtorId::NAME).then_some(term));
        // Most terms have the same free names as their last part that has any.
        let mut likely = 0;
        for (index, arg) in self.args(term).iter().enumerate() {
            if matches!(
                self.position(term, index),
                Position::Term | Position::Reference
            ) {
                let summary = self.free.of_term[arg.index()];
                let Some(within) = self.free.sets.get(summary as usize) else {
                    return MANY;
                };
                if !within.is_empty() {
                    let bound = self.bound_in(term, index);
                    names.extend(within.iter().copied().filter(|name| !bound.contains(name)));
                    likely = summary;
                }
            }
        }
        names.sort_unstable();
        names.dedup();
        let Summaries { sets, ids, .. } = &mut self.free;
        match names.len() {
            _ if sets.get(likely as usize) == Some(&names) => likely,
            ..=MOST => *ids.entry(names).or_insert_with_key(|names| {
                self.payload_bytes += 64 + 8 * names.len();
                sets.push(names.clone());
                sets.len() as u32 - 1
            }),
            _ => MANY,
        }
    }

    fn summary(&mut self, term: TermId) -> Option<&Names> {
        while self.free.of_term.len() <= term.index() {
            let summary = self.summarise(TermId(self.free.of_term.len() as u32));
            self.free.of_term.push(summary);
        }
        self.free.sets.get(self.free.of_term[term.index()] as usize)
    }

    /// False only if `name` is certainly not free in `term`.
    pub(super) fn may_be_free(&mut self, name: TermId, term: TermId) -> bool {
        self.summary(term).is_none_or(|names| names.contains(&name))
    }

    /// The names that are free in `term`, in the order of their ids.
    pub fn free_names(&mut self, term: TermId) -> Vec<TermId> {
        if let Some(names) = self.summary(term) {
            return names.to_vec();
        }
        let large = self.walk(&[term], |part| self.free.of_term[part.index()] == MANY);
        let mut uses: FxHashMap<TermId, usize> = FxHashMap::default();
        large
            .iter()
            .flat_map(|&part| self.args(part))
            .for_each(|&arg| *uses.entry(arg).or_default() += 1);
        let mut order = large;
        order.sort_unstable();
        let mut sets: FxHashMap<TermId, FxHashSet<TermId>> = FxHashMap::default();
        for part in order {
            let mut all = FxHashSet::default();
            for (index, arg) in self.args(part).iter().enumerate() {
                let left = uses
                    .get_mut(arg)
                    .map_or(0, |count| std::mem::replace(count, *count - 1) - 1);
                if !matches!(
                    self.position(part, index),
                    Position::Term | Position::Reference
                ) {
                    continue;
                }
                // Taking a set at its last use, and merging small into large, keeps a chain linear.
                let mut within = match self.free.sets.get(self.free.of_term[arg.index()] as usize) {
                    Some(names) => names.iter().copied().collect(),
                    None if left == 0 => sets.remove(arg).unwrap_or_default(),
                    None => sets[arg].clone(),
                };
                for name in self.bound_in(part, index) {
                    within.remove(&name);
                }
                if within.len() > all.len() {
                    std::mem::swap(&mut all, &mut within);
                }
                all.extend(within);
            }
            sets.insert(part, all);
        }
        self.effort += uses.len() as u64;
        let mut names: Vec<TermId> = sets.remove(&term).into_iter().flatten().collect();
        names.sort_unstable();
        names
    }
}
