//! The goals met so far, and their answers.
//!
//! A loop of a million iterations makes ten million goals, so both are packed into one vector of
//! words. An answer is the next answer, its goal, its clause and flags, and its results. If trees
//! are kept, its size comes before it, and its subtrees and slots after.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::system::{Procedure, ProcedureId};
use crate::term::{TermId, hash, spread};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GoalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AnswerId(pub u32);

impl AnswerId {
    pub const NONE: AnswerId = AnswerId(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// It may have more answers than those found.
    Partial,
    /// It is being worked on, or waits for a goal that is.
    Pending,
    Complete,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    start: u32,
    pub procedure: ProcedureId,
    pub state: State,
    /// Whether its given parts have unknowns.
    pub open: bool,
    first: AnswerId,
    /// While it is pending, its place on the engine's stack of pending goals.
    pub place: u32,
    /// The goal before it in its chain.
    sibling: u32,
}

/// Goals are found as terms are: through their newest part, and by hash past this many for one part.
const CHAIN: usize = 12;
const END: u32 = u32::MAX;

/// Its results are all the parts of the judgment, frozen: the given ones, then those found.
const OPEN_RESULT: u32 = 1 << 31;
/// There are unknowns somewhere in its tree.
const OPEN_TREE: u32 = 1 << 30;
const HEADER: usize = 3;

/// An answer that is about to be recorded.
pub(super) struct Fresh<'a> {
    pub clause: usize,
    pub open: bool,
    pub results: &'a [TermId],
    pub subtrees: &'a [AnswerId],
    pub slots: &'a [TermId],
}

#[derive(Default)]
pub(super) struct Table {
    pub trees: bool,
    goals: Vec<Goal>,
    words: Vec<TermId>,
    /// For each term, the last goal in the chain of those whose newest part it is.
    chains: Vec<u32>,
    /// Each goal with its hash, so that growing the index never looks at the goals.
    index: HashTable<(GoalId, u32)>,
    /// For the few goals with several answers: the last, and how many.
    several: FxHashMap<GoalId, (AnswerId, u32)>,
    distinct: HashTable<(AnswerId, u32)>,
    /// How many answers have been recorded.
    pub added: u32,
}

impl Table {
    pub fn new(trees: bool) -> Table {
        Table {
            trees,
            ..Table::default()
        }
    }

    /// How many goals there are.
    pub fn len(&self) -> usize {
        self.goals.len()
    }

    pub fn memory(&self) -> usize {
        // Past this many words an offset would not fit, whatever the limit is.
        let overflow = if self.words.len() > 0xF000_0000 {
            usize::MAX / 2
        } else {
            0
        };
        self.goals.len() * size_of::<Goal>()
            + (self.words.len() + self.chains.len()) * 4
            + (self.index.capacity() + self.distinct.capacity()) * 10
            + overflow
    }

    #[inline]
    pub fn goal(&mut self, procedure: ProcedureId, given: &[TermId], open: bool) -> GoalId {
        let newest = given.iter().max().map_or(0, |part| part.index());
        if self.chains.len() <= newest {
            self.chains.resize(newest + 64, END);
        }
        let is_it = |id: GoalId| {
            self[id].procedure == procedure && self.given(id, given.len()).iter().eq(given)
        };
        let (mut link, mut passed) = (self.chains[newest], 0);
        while link != END {
            if is_it(GoalId(link)) {
                return GoalId(link);
            }
            (link, passed) = (self[GoalId(link)].sibling, passed + 1);
        }
        let id = GoalId(self.goals.len() as u32);
        let sibling = if passed < CHAIN {
            std::mem::replace(&mut self.chains[newest], id.0)
        } else {
            let key = hash(procedure.0.into(), given);
            if let Some(known) = self
                .index
                .find(spread(key), |known| known.1 == key && is_it(known.0))
            {
                return known.0;
            }
            self.index
                .insert_unique(spread(key), (id, key), |entry| spread(entry.1));
            END
        };
        let start = self.words.len() as u32;
        self.goals.push(Goal {
            start,
            procedure,
            state: State::Partial,
            open,
            first: AnswerId::NONE,
            place: 0,
            sibling,
        });
        self.words.extend_from_slice(given);
        id
    }

    #[inline]
    pub fn given(&self, goal: GoalId, count: usize) -> &[TermId] {
        &self.words[self[goal].start as usize..][..count]
    }

    fn word(&self, answer: AnswerId, offset: usize) -> u32 {
        self.words[answer.0 as usize + offset].0
    }

    /// The answer of `goal` that comes after `last`, or its first.
    #[inline]
    pub fn after(&self, goal: GoalId, last: AnswerId) -> Option<AnswerId> {
        Some(if last == AnswerId::NONE {
            self[goal].first
        } else {
            AnswerId(self.word(last, 0))
        })
        .filter(|&next| next != AnswerId::NONE)
    }

    pub fn count(&self, goal: GoalId) -> u32 {
        if self[goal].first == AnswerId::NONE {
            0
        } else {
            self.several.get(&goal).map_or(1, |entry| entry.1)
        }
    }

    pub fn goal_of(&self, answer: AnswerId) -> GoalId {
        GoalId(self.word(answer, 1))
    }

    pub fn clause(&self, answer: AnswerId) -> usize {
        (self.word(answer, 2) & !(OPEN_RESULT | OPEN_TREE)) as usize
    }

    #[inline]
    pub fn has_open_result(&self, answer: AnswerId) -> bool {
        self.word(answer, 2) & OPEN_RESULT != 0
    }

    pub fn has_open_tree(&self, answer: AnswerId) -> bool {
        self.word(answer, 2) & OPEN_TREE != 0
    }

    #[inline]
    pub fn results(&self, answer: AnswerId, procedure: &Procedure) -> &[TermId] {
        let given = if self.has_open_result(answer) {
            procedure.given.len()
        } else {
            0
        };
        &self.words[answer.0 as usize + HEADER..][..given + procedure.found.len()]
    }

    /// The number of nodes in its tree, up to the largest word.
    pub fn size(&self, answer: AnswerId) -> u32 {
        self.words[answer.0 as usize - 1].0
    }

    pub fn subtrees(
        &self,
        answer: AnswerId,
        procedure: &Procedure,
    ) -> impl ExactSizeIterator<Item = AnswerId> + DoubleEndedIterator + use<'_> {
        let start = answer.0 as usize + HEADER + self.results(answer, procedure).len();
        self.words[start..][..procedure.clauses[self.clause(answer)].subtrees.len()]
            .iter()
            .map(|word| AnswerId(word.0))
    }

    pub fn slots(&self, answer: AnswerId, procedure: &Procedure, count: usize) -> &[TermId] {
        let start = answer.0 as usize
            + HEADER
            + self.results(answer, procedure).len()
            + self.subtrees(answer, procedure).len();
        &self.words[start..][..count]
    }

    /// Stores an answer without adding it to its goal's.
    #[inline]
    pub fn store(&mut self, goal: GoalId, fresh: &Fresh, open_slots: bool) -> AnswerId {
        let mut head = fresh.clause as u32
            | if fresh.open {
                OPEN_RESULT | OPEN_TREE
            } else {
                0
            };
        if self.trees {
            let size = fresh.subtrees.iter().fold(1u32, |size, &subtree| {
                size.saturating_add(self.size(subtree))
            });
            head |= if open_slots
                || fresh
                    .subtrees
                    .iter()
                    .any(|&subtree| self.has_open_tree(subtree))
            {
                OPEN_TREE
            } else {
                0
            };
            self.words.push(TermId(size));
        }
        let id = AnswerId(self.words.len() as u32);
        self.words
            .extend_from_slice(&[TermId(AnswerId::NONE.0), TermId(goal.0), TermId(head)]);
        self.words.extend_from_slice(fresh.results);
        if self.trees {
            self.words
                .extend(fresh.subtrees.iter().map(|subtree| TermId(subtree.0)));
            self.words.extend_from_slice(fresh.slots);
        }
        id
    }

    /// Adds an answer to its goal's, and returns how many it now has. `None` if it is not new.
    #[inline]
    pub fn record(
        &mut self,
        goal: GoalId,
        procedure: &Procedure,
        fresh: &Fresh,
        open_slots: bool,
    ) -> Option<u32> {
        let first = self[goal].first;
        if first == AnswerId::NONE {
            self[goal].first = self.store(goal, fresh, open_slots);
            self.added += 1;
            return Some(1);
        }
        let key = hash(goal.0, fresh.results);
        let same = |answer: AnswerId| {
            self.goal_of(answer) == goal && self.results(answer, procedure) == fresh.results
        };
        if same(first)
            || self
                .distinct
                .find(spread(key), |entry| same(entry.0))
                .is_some()
        {
            return None;
        }
        let answer = self.store(goal, fresh, open_slots);
        self.distinct
            .insert_unique(spread(key), (answer, key), |entry| spread(entry.1));
        let (last, count) = self.several.entry(goal).or_insert((first, 1));
        self.words[last.0 as usize] = TermId(answer.0);
        (*last, *count) = (answer, *count + 1);
        self.added += 1;
        Some(*count)
    }
}

impl std::ops::Index<GoalId> for Table {
    type Output = Goal;
    #[inline]
    fn index(&self, id: GoalId) -> &Goal {
        &self.goals[id.0 as usize]
    }
}

impl std::ops::IndexMut<GoalId> for Table {
    #[inline]
    fn index_mut(&mut self, id: GoalId) -> &mut Goal {
        &mut self.goals[id.0 as usize]
    }
}
