//! Interned terms.
//!
//! Equal terms have equal ids, and a term's id is greater than those of its parts. Each term
//! carries the set of sorts that it belongs to, so "is this a value?" is one bit test.

mod equiv;
mod free;
mod list;
mod number;
mod signature;
mod substitute;
mod unify;

use std::hash::Hasher;
use std::sync::Arc;

use dashu_ratio::RBig;
use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

pub(crate) use number::{Arithmetic, Number};
pub(crate) use signature::*;
pub(crate) use unify::{Bindings, Mark};

/// A term in a [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub u32);

impl TermId {
    /// The empty list.
    pub const NIL: TermId = TermId(0);
    /// No term: a metavariable that has no value yet.
    pub const NONE: TermId = TermId(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The parts of a term, kept off the heap.
pub(crate) type Args = SmallVec<[TermId; 6]>;

/// Hashes a head and the terms under it.
#[inline]
pub(crate) fn hash(head: u32, words: &[TermId]) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write_u32(head);
    words.iter().for_each(|word| hasher.write_u32(word.0));
    let hash = hasher.finish();
    (hash ^ hash >> 32) as u32
}

/// A stored [`hash`] as the table's, which takes bits from both ends.
#[inline]
pub(crate) fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[derive(Clone, Copy, Debug)]
struct Node {
    sorts: Sorts,
    start: u32,
    ctor: CtorId,
    len: u8,
    flags: u8,
    /// The last term in the chain of those whose newest part is this one.
    user: TermId,
    /// The term before it in its own chain.
    sibling: TermId,
}

/// An unknown occurs in the term.
const OPEN: u8 = 1;
/// The term is the key of an item in some list. No list needs searching for one that is not.
const KEY: u8 = 2;

/// A term is found through its newest part, and by its hash only if that part has this many users.
/// New terms are mostly made of new parts, so this keeps to memory that was just touched.
const CHAIN: usize = 4;

/// The store of terms. A leaf keeps its payload where a compound term keeps its parts.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub signature: Arc<Signature>,
    nodes: Vec<Node>,
    words: Vec<TermId>,
    /// Each term with its hash, so that growing the table never looks at the terms.
    table: HashTable<(TermId, u32)>,
    texts: Vec<Arc<str>>,
    text_ids: FxHashMap<Arc<str>, u32>,
    bigs: Vec<Arc<RBig>>,
    big_ids: FxHashMap<Arc<RBig>, u32>,
    payload_bytes: usize,
    /// The order in which terms first joined a set, which is the order of every set.
    ranks: FxHashMap<TermId, u32>,
    free: free::Summaries,
    /// Terms visited since the meter last looked.
    pub effort: u64,
}

impl Terms {
    pub fn new(signature: Arc<Signature>) -> Terms {
        let lists = signature.lists;
        let mut terms = Terms {
            signature,
            nodes: Vec::with_capacity(512),
            words: Vec::with_capacity(1024),
            table: HashTable::with_capacity(512),
            texts: Vec::new(),
            text_ids: FxHashMap::default(),
            bigs: Vec::new(),
            big_ids: FxHashMap::default(),
            payload_bytes: 0,
            ranks: FxHashMap::default(),
            free: free::Summaries::default(),
            effort: 0,
        };
        terms.intern(CtorId::NIL, &[], |_| (lists, false));
        terms
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.nodes.len() * size_of::<Node>()
            + self.words.len() * 4
            + self.table.capacity() * 10
            + self.payload_bytes
    }

    #[inline]
    fn intern(
        &mut self,
        ctor: CtorId,
        words: &[TermId],
        describe: impl FnOnce(&Terms) -> (Sorts, bool),
    ) -> TermId {
        self.effort += 1;
        let is_it = |id: TermId| self.ctor(id) == ctor && self.payload(id).iter().eq(words);
        let newest = words.iter().copied().max().filter(|_| !ctor.is_leaf());
        let (mut link, mut passed) = (
            newest.map_or(TermId::NONE, |part| self.nodes[part.index()].user),
            0,
        );
        while link != TermId::NONE {
            if is_it(link) {
                return link;
            }
            (link, passed) = (self.nodes[link.index()].sibling, passed + 1);
        }
        let id = TermId(self.nodes.len() as u32);
        if let Some(part) = newest.filter(|_| passed < CHAIN) {
            let sibling = std::mem::replace(&mut self.nodes[part.index()].user, id);
            self.add(ctor, words, describe(self), sibling);
            return id;
        }
        let key = hash(ctor.0.into(), words);
        if let Some(known) = self
            .table
            .find(spread(key), |known| known.1 == key && is_it(known.0))
        {
            return known.0;
        }
        self.add(ctor, words, describe(self), TermId::NONE);
        self.table
            .insert_unique(spread(key), (id, key), |entry| spread(entry.1));
        id
    }

    #[inline]
    fn add(
        &mut self,
        ctor: CtorId,
        words: &[TermId],
        (sorts, open): (Sorts, bool),
        sibling: TermId,
    ) {
        let (start, len) = (self.words.len() as u32, words.len() as u8);
        self.nodes.push(Node {
            sorts,
            start,
            ctor,
            len,
            flags: if open { OPEN } else { 0 },
            user: TermId::NONE,
            sibling,
        });
        self.words.extend_from_slice(words);
        if self.signature[ctor].collection.is_some() {
            let key = self.key(words[1]);
            self.nodes[key.index()].flags |= KEY;
        }
    }

    /// The compound term `ctor(args)`. Lists grow by [`Terms::push`].
    #[inline]
    pub fn make(&mut self, ctor: CtorId, args: &[TermId]) -> TermId {
        self.intern(ctor, args, |terms| {
            let mut sorts = terms.signature[ctor].always;
            for typing in &terms.signature[ctor].typings {
                if typing
                    .args
                    .iter()
                    .zip(args)
                    .all(|(&sort, &arg)| terms.sorts(arg).has(sort))
                {
                    sorts |= typing.result;
                }
            }
            (sorts, args.iter().any(|&arg| terms.is_open(arg)))
        })
    }

    fn text_id(&mut self, text: &str) -> TermId {
        if let Some(&id) = self.text_ids.get(text) {
            return TermId(id);
        }
        let (shared, id) = (Arc::<str>::from(text), self.texts.len() as u32);
        self.payload_bytes += text.len() + 64;
        self.texts.push(shared.clone());
        self.text_ids.insert(shared, id);
        TermId(id)
    }

    /// A user's name, with its prefix if it has one: `x`, `'a`, `@l`.
    pub fn name(&mut self, text: &str) -> TermId {
        let id = self.text_id(text);
        self.intern(CtorId::NAME, &[id], |terms| {
            (terms.signature.name_sorts(text), false)
        })
    }

    pub fn string(&mut self, text: &str) -> TermId {
        let id = self.text_id(text);
        self.intern(CtorId::STRING, &[id], |terms| {
            (terms.signature.strings, false)
        })
    }

    /// A metavariable of a rule.
    pub fn metavariable(&mut self, text: &str, sort: SortId) -> TermId {
        let id = self.text_id(text);
        self.intern(CtorId::META, &[id, TermId(sort.0.into())], |terms| {
            (terms.signature.above(sort), false)
        })
    }

    /// A term that unification has yet to find.
    pub fn unknown(&mut self, number: u32, sort: SortId) -> TermId {
        self.intern(
            CtorId::UNKNOWN,
            &[TermId(number), TermId(sort.0.into())],
            |terms| (terms.signature.above(sort), true),
        )
    }

    /// A query's `?`.
    pub fn question(&mut self) -> TermId {
        self.intern(CtorId::QUESTION, &[], |_| (Sorts::ALL, true))
    }

    #[inline]
    pub fn ctor(&self, term: TermId) -> CtorId {
        self.nodes[term.index()].ctor
    }

    #[inline]
    pub fn sorts(&self, term: TermId) -> Sorts {
        self.nodes[term.index()].sorts
    }

    /// Whether an unknown or a `?` occurs in it.
    #[inline]
    pub fn is_open(&self, term: TermId) -> bool {
        self.nodes[term.index()].flags & OPEN != 0
    }

    #[inline]
    fn payload(&self, term: TermId) -> &[TermId] {
        let node = &self.nodes[term.index()];
        &self.words[node.start as usize..][..node.len.into()]
    }

    /// Its parts; none for a leaf.
    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        if self.ctor(term).is_leaf() {
            &[]
        } else {
            self.payload(term)
        }
    }

    /// The text of a name, a string or a metavariable.
    pub fn text(&self, term: TermId) -> &str {
        &self.texts[self.payload(term)[0].index()]
    }

    /// The sort of a metavariable or an unknown.
    pub fn declared_sort(&self, term: TermId) -> SortId {
        SortId(self.payload(term)[1].0 as u8)
    }

    /// The number of an unknown.
    pub fn unknown_number(&self, term: TermId) -> usize {
        self.payload(term)[0].index()
    }

    /// Every distinct subterm of `roots` that `enter` lets in, parents first and left to right.
    pub fn walk(&self, roots: &[TermId], mut enter: impl FnMut(TermId) -> bool) -> Vec<TermId> {
        let (mut seen, mut found) = (rustc_hash::FxHashSet::default(), Vec::new());
        let mut todo: Vec<TermId> = roots.iter().rev().copied().collect();
        while let Some(term) = todo.pop() {
            if enter(term) && seen.insert(term) {
                found.push(term);
                todo.extend(self.args(term).iter().rev());
            }
        }
        found
    }

    /// The distinct leaves of one kind in `roots`, left to right.
    pub fn leaves(&self, roots: &[TermId], kind: CtorId) -> Vec<TermId> {
        let mut found = self.walk(roots, |_| true);
        found.retain(|&term| self.ctor(term) == kind);
        found
    }

    /// Rebuilds a term from the bottom up, visiting each distinct subterm once, left to right.
    pub fn rewrite(
        &mut self,
        root: TermId,
        mut visit: impl FnMut(&mut Terms, TermId) -> Rewrite,
    ) -> TermId {
        enum Task {
            Visit(TermId),
            Join(TermId),
            Alias(TermId, TermId),
        }
        let mut done: FxHashMap<TermId, TermId> = FxHashMap::default();
        let mut todo = vec![Task::Visit(root)];
        while let Some(task) = todo.pop() {
            self.effort += 1;
            let (term, result) = match task {
                Task::Visit(term) if done.contains_key(&term) => continue,
                Task::Visit(term) => match visit(self, term) {
                    Rewrite::To(result) => (term, result),
                    Rewrite::Again(other) => {
                        todo.extend([Task::Alias(term, other), Task::Visit(other)]);
                        continue;
                    }
                    Rewrite::Parts => {
                        todo.push(Task::Join(term));
                        todo.extend(self.args(term).iter().rev().map(|&arg| Task::Visit(arg)));
                        continue;
                    }
                },
                Task::Alias(term, other) => (term, done[&other]),
                Task::Join(term) => {
                    let args: Args = self.args(term).iter().map(|arg| done[arg]).collect();
                    (term, self.with_args(term, &args))
                }
            };
            done.insert(term, result);
        }
        done[&root]
    }

    /// `term` with other parts.
    pub fn with_args(&mut self, term: TermId, args: &[TermId]) -> TermId {
        if args == self.args(term) {
            term
        } else {
            self.build(self.ctor(term), args)
        }
    }

    /// Like [`Terms::make`], for any constructor, a list's too.
    #[inline]
    pub fn build(&mut self, ctor: CtorId, args: &[TermId]) -> TermId {
        match self.signature[ctor].collection {
            Some(_) => self.push(ctor, args[0], args[1]),
            None => self.make(ctor, args),
        }
    }
}

/// What [`Terms::rewrite`] does with a subterm.
pub(crate) enum Rewrite {
    /// Replace it, and look no further.
    To(TermId),
    /// Replace it with the rewriting of this term.
    Again(TermId),
    /// Rewrite its parts.
    Parts,
}
