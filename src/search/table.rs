//! The goals met so far, and their answers.
//!
//! A loop of a million turns makes ten million goals, so each is a few words, and the terms of all
//! of them share one vector.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::Purpose;
use super::depths::Depths;
use crate::matching::{Procedure, ProcedureId};
use crate::term::{TermId, hash, spread};

/// How many answers keep their trees in a search for a verdict alone. `docs/verdicts.md` gives it too.
const MOST_TREES: usize = 1_000_000;
/// Goals are found as terms are: through their newest part, and by hash past this many for one part.
const CHAIN: usize = 12;

/// Ids count from 1, so that an `Option` of one is still a word.
fn id_at(index: usize) -> NonZeroU32 {
    NonZeroU32::MIN.saturating_add(index as u32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GoalId(NonZeroU32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AnswerId(NonZeroU32);

impl GoalId {
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl AnswerId {
    /// From the first answer to this one.
    pub(super) fn and_earlier(self) -> impl DoubleEndedIterator<Item = AnswerId> {
        (0..self.index() + 1).map(|index| AnswerId(id_at(index)))
    }

    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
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
    /// Where its given parts start among the terms.
    start: u32,
    pub procedure: ProcedureId,
    pub state: State,
    /// Whether its given parts have unknowns.
    pub is_open: bool,
    first: Option<AnswerId>,
    /// While it is pending, its place on the engine's stack of pending goals.
    pub place: u32,
    /// The goal before it in its chain.
    sibling: Option<GoalId>,
}

/// Where an answer has unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unknowns {
    None,
    /// Somewhere in its tree, but not in its judgment.
    InTree,
    /// In its goal or its results. Its results are then all the parts, frozen: first the given ones.
    InResults,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    next: Option<AnswerId>,
    pub goal: GoalId,
    /// Where its results start among the terms. If it has a tree, its values follow them.
    start: u32,
    pub clause: u16,
    pub unknowns: Unknowns,
    is_renamed: bool,
}

#[derive(Clone, Copy)]
struct Tree {
    /// The number of its nodes, up to the largest word.
    size: u32,
    /// Where its subtrees start among the links. They end where those of the next tree start.
    subtrees: u32,
}

/// An answer that is another with some names exchanged.
pub(super) struct Renamed {
    pub original: AnswerId,
    pub permutation: Vec<(TermId, TermId)>,
}

/// An answer that is about to be recorded.
pub(super) struct NewAnswer<'a> {
    pub clause: u16,
    pub unknowns: Unknowns,
    pub results: &'a [TermId],
    pub subtrees: &'a [AnswerId],
    pub values: &'a [TermId],
}

#[derive(Default)]
pub(super) struct Table {
    /// Whether it may stop keeping trees.
    may_drop_trees: bool,
    goals: Vec<Goal>,
    answers: Vec<Answer>,
    terms: Vec<TermId>,
    /// The tree of each answer, as far as they are kept.
    trees: Vec<Tree>,
    links: Vec<AnswerId>,
    renamed: FxHashMap<AnswerId, Renamed>,
    /// For each term, the last goal in the chain of those whose newest part it is.
    chains: Vec<Option<GoalId>>,
    /// Each goal with its hash, so that growing the index never looks at the goals.
    index: HashTable<(GoalId, u32)>,
    /// For the few goals with several answers: the last, and how many.
    several: FxHashMap<GoalId, (AnswerId, u32)>,
    distinct: HashTable<(AnswerId, u32)>,
    /// How many answers have been added to goals.
    pub added: u32,
    /// Only fair search has them.
    pub depths: Option<Box<Depths>>,
}

impl Table {
    pub fn new(purpose: Purpose) -> Table {
        Table {
            may_drop_trees: purpose == Purpose::Verdict,
            ..Table::default()
        }
    }

    /// How many answers there are.
    pub fn len(&self) -> usize {
        self.answers.len()
    }

    /// Whether the next answer will keep its tree.
    #[inline]
    pub fn keeps_trees(&self) -> bool {
        !self.may_drop_trees || self.answers.len() < MOST_TREES
    }

    pub fn has_renamed(&self) -> bool {
        !self.renamed.is_empty()
    }

    pub fn has_tree(&self, answer: AnswerId) -> bool {
        answer.index() < self.trees.len()
    }

    pub fn memory(&self) -> usize {
        // Past this many terms an offset would not fit, whatever the limit is.
        if self.terms.len() > 0xF000_0000 {
            return usize::MAX / 2;
        }
        size_of_val(&self.goals[..])
            + size_of_val(&self.answers[..])
            + size_of_val(&self.trees[..])
            + (self.terms.len() + self.links.len() + self.chains.len()) * 4
            + (self.index.capacity() + self.distinct.capacity()) * 10
            + self.renamed.capacity() * 100
    }

    #[inline]
    pub fn goal(&mut self, procedure: ProcedureId, given: &[TermId], is_open: bool) -> GoalId {
        let newest = given.iter().max().map_or(0, |part| part.index());
        if self.chains.len() <= newest {
            self.chains.resize(newest + 64, None);
        }

        let is_it = |id: GoalId| {
            self[id].procedure == procedure && self.given(id, given.len()).iter().eq(given)
        };
        let mut link = self.chains[newest];
        let mut passed = 0;
        while let Some(known) = link {
            if is_it(known) {
                return known;
            }
            link = self[known].sibling;
            passed += 1;
        }

        let id = GoalId(id_at(self.goals.len()));
        let sibling = if passed < CHAIN {
            self.chains[newest].replace(id)
        } else {
            let key = hash(procedure.0.into(), given);
            if let Some(known) = self
                .index
                .find(spread(key), |it| it.1 == key && is_it(it.0))
            {
                return known.0;
            }
            self.index
                .insert_unique(spread(key), (id, key), |entry| spread(entry.1));
            None
        };

        let start = self.terms.len() as u32;
        let state = State::Partial;
        self.goals.push(Goal {
            start,
            procedure,
            state,
            is_open,
            first: None,
            place: 0,
            sibling,
        });
        self.terms.extend_from_slice(given);
        id
    }

    #[inline]
    pub fn given(&self, goal: GoalId, count: usize) -> &[TermId] {
        &self.terms[self[goal].start as usize..][..count]
    }

    /// The answer of `goal` that comes after `last`, or its first.
    #[inline]
    pub fn after(&self, goal: GoalId, last: Option<AnswerId>) -> Option<AnswerId> {
        let Some(last) = last else {
            return self[goal].first;
        };
        self[last]
            .next
            .or_else(|| self[self.renamed(last)?.original].next)
    }

    pub fn answers(&self, goal: GoalId) -> impl Iterator<Item = AnswerId> {
        std::iter::successors(self[goal].first, |&answer| self[answer].next)
    }

    pub fn count(&self, goal: GoalId) -> u32 {
        self[goal]
            .first
            .map_or(0, |_| self.several.get(&goal).map_or(1, |entry| entry.1))
    }

    #[inline]
    pub fn renamed(&self, answer: AnswerId) -> Option<&Renamed> {
        self[answer].is_renamed.then(|| &self.renamed[&answer])
    }

    #[inline]
    pub fn results(&self, answer: AnswerId, procedure: &Procedure) -> &[TermId] {
        let given = match self[answer].unknowns {
            Unknowns::InResults => procedure.given.len(),
            _ => 0,
        };
        &self.terms[self[answer].start as usize..][..given + procedure.found.len()]
    }

    /// The number of nodes in its tree, up to the largest word.
    pub fn size(&self, answer: AnswerId) -> u32 {
        self.trees[answer.index()].size
    }

    pub fn subtrees(&self, answer: AnswerId) -> &[AnswerId] {
        let end = self
            .trees
            .get(answer.index() + 1)
            .map_or(self.links.len(), |next| next.subtrees as usize);
        &self.links[self.trees[answer.index()].subtrees as usize..end]
    }

    pub fn values(&self, answer: AnswerId, procedure: &Procedure, count: usize) -> &[TermId] {
        let start = self[answer].start as usize + self.results(answer, procedure).len();
        &self.terms[start..][..count]
    }

    /// Stores an answer without adding it to its goal's.
    #[inline]
    pub fn store(&mut self, goal: GoalId, new: &NewAnswer) -> AnswerId {
        let start = self.terms.len() as u32;
        let mut unknowns = new.unknowns;
        self.terms.extend_from_slice(new.results);

        if self.keeps_trees() {
            let mut size = 1u32;
            for &subtree in new.subtrees {
                size = size.saturating_add(self.size(subtree));
                unknowns = unknowns.max(self[subtree].unknowns.min(Unknowns::InTree));
            }
            self.trees.push(Tree {
                size,
                subtrees: self.links.len() as u32,
            });
            self.links.extend_from_slice(new.subtrees);
            self.terms.extend_from_slice(new.values);
        }

        self.answers.push(Answer {
            next: None,
            goal,
            start,
            clause: new.clause,
            unknowns,
            is_renamed: false,
        });
        AnswerId(id_at(self.answers.len() - 1))
    }

    /// Stores a renaming of an answer, to be read after `previous`, which is another of it.
    pub fn store_renamed(
        &mut self,
        renamed: Renamed,
        results: &[TermId],
        previous: Option<AnswerId>,
    ) -> AnswerId {
        let id = AnswerId(id_at(self.answers.len()));
        if self.keeps_trees() {
            let subtrees = self.links.len() as u32;
            self.trees.push(Tree {
                subtrees,
                ..self.trees[renamed.original.index()]
            });
        }
        let start = self.terms.len() as u32;
        self.answers.push(Answer {
            next: None,
            start,
            is_renamed: true,
            ..self[renamed.original]
        });
        self.terms.extend_from_slice(results);
        self.renamed.insert(id, renamed);

        if let Some(previous) = previous {
            self.answers[previous.index()].next = Some(id);
        }
        id
    }

    /// Adds an answer to its goal's, and returns how many it now has. `None` if it is not new.
    #[inline]
    pub fn record(&mut self, goal: GoalId, procedure: &Procedure, new: &NewAnswer) -> Option<u32> {
        let Some(first) = self[goal].first else {
            self[goal].first = Some(self.store(goal, new));
            self.added += 1;
            return Some(1);
        };

        let key = hash(goal.0.get(), new.results);
        let same = |answer: AnswerId| {
            self[answer].goal == goal && self.results(answer, procedure) == new.results
        };
        if same(first)
            || self
                .distinct
                .find(spread(key), |entry| same(entry.0))
                .is_some()
        {
            return None;
        }

        let answer = self.store(goal, new);
        self.distinct
            .insert_unique(spread(key), (answer, key), |entry| spread(entry.1));
        let (last, count) = self.several.entry(goal).or_insert((first, 1));
        self.answers[last.index()].next = Some(answer);
        *last = answer;
        *count += 1;
        self.added += 1;
        Some(*count)
    }
}

impl Index<GoalId> for Table {
    type Output = Goal;
    #[inline]
    fn index(&self, id: GoalId) -> &Goal {
        &self.goals[id.index()]
    }
}

impl IndexMut<GoalId> for Table {
    #[inline]
    fn index_mut(&mut self, id: GoalId) -> &mut Goal {
        &mut self.goals[id.index()]
    }
}

impl Index<AnswerId> for Table {
    type Output = Answer;
    #[inline]
    fn index(&self, id: AnswerId) -> &Answer {
        &self.answers[id.index()]
    }
}
