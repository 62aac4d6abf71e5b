//! Equality up to the names of bound variables and the order of a map's entries.

use rustc_hash::FxHashSet;

use super::{Collection, CtorId, Position, TermId, Terms};

/// An index into [`Comparison::links`], or [`OUTSIDE`].
type Scope = usize;
const OUTSIDE: Scope = usize::MAX;

struct Comparison<'t> {
    terms: &'t Terms,
    /// A name bound on the left, its counterpart on the right, and the scope around them.
    links: Vec<(TermId, TermId, Scope)>,
    todo: Vec<(TermId, TermId, Scope)>,
}

impl Terms {
    #[inline]
    pub fn equivalent(&self, a: TermId, b: TermId) -> bool {
        a == b
            || (self.signature.has_variants
                && self.ctor(a) == self.ctor(b)
                && !self.ctor(a).is_leaf()
                && self.variants(a, b))
    }

    fn variants(&self, a: TermId, b: TermId) -> bool {
        let mut comparison = Comparison {
            terms: self,
            links: Vec::new(),
            todo: vec![(a, b, OUTSIDE)],
        };
        let mut seen = FxHashSet::default();
        while let Some((a, b, scope)) = comparison.todo.pop() {
            let settled = (a == b && scope == OUTSIDE) || !seen.insert((a, b, scope));
            if !settled && !comparison.heads_agree(a, b, scope) {
                return false;
            }
        }
        true
    }

    /// The path to the smallest part that holds every difference between two terms. A part of `b`
    /// whose head is `wild` agrees with anything.
    pub fn difference(
        &self,
        mut a: TermId,
        mut b: TermId,
        wild: Option<CtorId>,
    ) -> (Vec<usize>, TermId, TermId) {
        let mut path = Vec::new();
        while self.ctor(a) == self.ctor(b) {
            let (left, right) = (self.args(a), self.args(b));
            let mut differing = (0..left.len()).filter(|&index| {
                left[index] != right[index] && Some(self.ctor(right[index])) != wild
            });
            let (Some(index), None) = (differing.next(), differing.next()) else {
                break;
            };
            path.push(index);
            (a, b) = (left[index], right[index]);
        }
        (path, a, b)
    }
}

impl Comparison<'_> {
    /// Compares the heads, and queues the parts.
    fn heads_agree(&mut self, a: TermId, b: TermId, scope: Scope) -> bool {
        let terms = self.terms;
        match terms.ctor(a) {
            ctor if ctor != terms.ctor(b) => false,
            CtorId::NAME => self.same_name(a, b, scope),
            ctor if ctor.is_leaf() => a == b,
            ctor if terms.signature[ctor].collection == Some(Collection::Map) => {
                let [left, right] = [a, b].map(|map| {
                    let mut entries = terms.items(map);
                    entries.sort_unstable_by_key(|&entry| terms.key(entry));
                    entries
                });
                self.todo
                    .extend(left.iter().zip(&right).map(|(&a, &b)| (a, b, scope)));
                left.len() == right.len()
            }
            _ => (0..terms.args(a).len()).all(|index| self.queue_part(a, b, index, scope)),
        }
    }

    fn queue_part(&mut self, a: TermId, b: TermId, index: usize, mut scope: Scope) -> bool {
        let terms = self.terms;
        let parts = [a, b].map(|term| terms.args(term)[index]);
        let [left, right] = match terms.position(a, index) {
            Position::Inert => return parts[0] == parts[1],
            Position::Binder => parts.map(|part| terms.leaves(&[part], CtorId::NAME).into()),
            _ => [a, b].map(|term| terms.bound_in(term, index)),
        };
        if left.len() != right.len() {
            return false;
        }
        if scope != OUTSIDE || left != right {
            for (&a, &b) in left.iter().zip(&right) {
                self.links.push((a, b, scope));
                scope = self.links.len() - 1;
            }
        }
        self.todo.push((parts[0], parts[1], scope));
        true
    }

    fn same_name(&self, a: TermId, b: TermId, mut scope: Scope) -> bool {
        while let Some(&(left, right, outer)) = self.links.get(scope) {
            if left == a || right == b {
                return left == a && right == b;
            }
            scope = outer;
        }
        a == b
    }
}
