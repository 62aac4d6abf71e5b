//! Lists, sets and maps.
//!
//! All three grow at the right, so an environment shares the one that it extends. A set keeps its
//! items in one fixed order, which makes equal sets the same term. A map keeps the order in which
//! its keys came, which is the order that people expect to read.

use super::{Collection, CtorId, KEY, TermId, Terms};

impl Terms {
    #[inline]
    pub fn is_list(&self, term: TermId) -> bool {
        term == TermId::NIL || self.signature[self.ctor(term)].collection.is_some()
    }

    /// The list inside any brackets: the entries of `{x:1}`.
    #[inline]
    pub fn unwrapped(&self, mut term: TermId) -> TermId {
        while let &[inner] = self.args(term) {
            term = inner;
        }
        term
    }

    /// The items of a list, last first.
    pub fn items_backward(&self, mut list: TermId) -> impl Iterator<Item = TermId> {
        std::iter::from_fn(move || match *self.args(list) {
            [rest, item] if self.is_list(list) => {
                list = rest;
                Some(item)
            }
            _ => None,
        })
    }

    pub fn items(&self, list: TermId) -> Vec<TermId> {
        let mut items: Vec<TermId> = self.items_backward(list).collect();
        items.reverse();
        items
    }

    /// An entry's key: its first part.
    #[inline]
    pub fn key(&self, entry: TermId) -> TermId {
        self.args(entry).first().copied().unwrap_or(entry)
    }

    /// `list` with `item` added. An item that is itself a bare list adds its items.
    pub fn push(&mut self, ctor: CtorId, list: TermId, item: TermId) -> TermId {
        if self.is_list(item) {
            let items = self.items(item);
            return self.extend(ctor, list, &items);
        }
        let is_pattern = |terms: &Terms, term| terms.ctor(terms.key(term)) == CtorId::META;
        match self.signature[ctor].collection {
            Some(Collection::Set) if !is_pattern(self, item) => self.insert(ctor, list, item),
            Some(Collection::Map) if !is_pattern(self, item) => self
                .replace_entry(list, self.key(item), |_, _| item)
                .unwrap_or_else(|| self.make(ctor, &[list, item])),
            _ => self.make(ctor, &[list, item]),
        }
    }

    pub fn extend(&mut self, ctor: CtorId, list: TermId, items: &[TermId]) -> TermId {
        items
            .iter()
            .fold(list, |list, &item| self.push(ctor, list, item))
    }

    fn insert(&mut self, ctor: CtorId, set: TermId, item: TermId) -> TermId {
        let next = self.ranks.len() as u32;
        let rank = *self.ranks.entry(item).or_insert(next);
        let (mut rest, mut later) = (set, Vec::new());
        while self.ctor(rest) == ctor {
            let (before, last) = (self.args(rest)[0], self.args(rest)[1]);
            if last == item {
                return set;
            }
            if self.ranks.get(&last).is_none_or(|&other| other < rank) {
                break;
            }
            later.push(last);
            rest = before;
        }
        later.push(item);
        later
            .iter()
            .rev()
            .fold(rest, |list, &item| self.make(ctor, &[list, item]))
    }

    fn is_key(&self, term: TermId) -> bool {
        self.nodes[term.index()].flags & KEY != 0
    }

    /// The value of the last entry for `key`.
    pub fn lookup(&mut self, map: TermId, key: TermId) -> Option<TermId> {
        if !self.is_key(key) {
            return None;
        }
        let mut rest = self.unwrapped(map);
        while let &[before, entry] = self.args(rest)
            && self.is_list(rest)
        {
            self.effort += 1;
            if self.key(entry) == key {
                return self.args(entry).last().copied();
            }
            rest = before;
        }
        None
    }

    /// Changes the last entry for `key`, in its place. `None` if there is none.
    fn replace_entry(
        &mut self,
        list: TermId,
        key: TermId,
        change: impl FnOnce(&mut Terms, TermId) -> TermId,
    ) -> Option<TermId> {
        let ctor = self.ctor(list);
        let (mut rest, mut later) = (list, smallvec::SmallVec::<[TermId; 8]>::new());
        while rest != TermId::NIL && self.is_list(rest) && self.is_key(key) {
            self.effort += 1;
            let (before, entry) = (self.args(rest)[0], self.args(rest)[1]);
            if self.key(entry) == key {
                later.push(change(self, entry));
                return Some(
                    later
                        .iter()
                        .rev()
                        .fold(before, |list, &item| self.make(ctor, &[list, item])),
                );
            }
            later.push(entry);
            rest = before;
        }
        None
    }

    /// `map` with `entry` in place of the one for its key, or else at the end.
    pub fn update(&mut self, ctor: CtorId, map: TermId, entry: TermId) -> TermId {
        let list = self.unwrapped(map);
        let changed = self.replace_entry(list, self.key(entry), |_, _| entry);
        let changed = changed.unwrap_or_else(|| self.make(ctor, &[list, entry]));
        if list == map {
            changed
        } else {
            self.with_args(map, &[changed])
        }
    }
}
