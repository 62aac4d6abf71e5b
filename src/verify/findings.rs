//! What was found in one file, tree by tree, and which of it counts.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::diagnose::StepError;
use crate::limits::Limit;
use crate::search::{Derivation, NodeId, Search};
use crate::source::Fault;
use crate::term::TermId;

/// What a written derivation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    /// Every step is right, if its [assumptions](crate::Report::assumptions) are.
    Correct,
    /// Some step is wrong, or it derives another judgment than was asked for.
    Wrong,
    /// No step is known to be wrong, but it has holes, or a limit stopped the checking.
    Incomplete,
    /// It is not an outline, or it is LaTeX whose reading is in doubt.
    Unreadable,
}

impl Grade {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Grade::Correct => "correct",
            Grade::Wrong => "wrong",
            Grade::Incomplete => "incomplete",
            Grade::Unreadable => "unreadable",
        }
    }

    /// Of several derivations, the file has the grade of the one that is furthest from correct.
    pub(super) fn distance(self) -> u8 {
        match self {
            Grade::Correct => 0,
            Grade::Incomplete => 1,
            Grade::Unreadable => 2,
            Grade::Wrong => 3,
        }
    }
}

/// The place of a tree in [`Checked::trees`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TreeId(pub(super) usize);

/// Something about a place in the file.
#[derive(Clone, Debug)]
pub(crate) struct Finding<T> {
    pub span: Range<usize>,
    /// `None` for a place in no tree, which always counts.
    pub tree: Option<TreeId>,
    pub what: T,
}

/// Something that is left to be proved.
#[derive(Clone, Debug)]
pub(crate) enum Hole {
    /// A judgment that search has not been asked about.
    Open(TermId),
    /// It can be derived, starting with the rule of this name.
    Derivable(String),
    Refuted,
    Undecided(Limit),
    /// Dots stand for it, so that there is nothing to ask.
    LeftOut,
}

/// A derivation, or a piece of one that is written apart. Each comes after the pieces that it cites.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    /// Where it starts.
    pub span: Range<usize>,
    pub(super) conclusion: Option<TermId>,
    /// Its own steps, without those of its pieces.
    pub(super) steps: usize,
    pub(super) correct: usize,
    /// How many of the correct ones are in no premise that a wrong step has too many.
    pub(super) earned: usize,
    /// How many may have been misread.
    pub(super) doubtful: usize,
    pub(super) pieces: Vec<TreeId>,
    /// Whether it is only a part of another tree.
    pub is_piece: bool,
    /// These say what it has in itself or in a piece.
    pub(super) has_error: bool,
    pub(super) has_doubtful_reading: bool,
    pub(super) has_unchecked_step: bool,
    /// Why some step is neither right nor wrong.
    pub(super) doubt: Option<Limit>,
    pub(super) is_counted: bool,
    /// Its root in [`Checked::drawing`].
    pub root: Option<NodeId>,
}

impl Tree {
    /// A step that is surely wrong decides, unless most of the tree is in doubt.
    pub fn grade(&self) -> Grade {
        let is_mostly_read = 2 * self.doubtful <= self.steps;
        if self.has_doubtful_reading && !(self.has_error && is_mostly_read) {
            Grade::Unreadable
        } else if self.has_error {
            Grade::Wrong
        } else if self.has_unchecked_step {
            Grade::Incomplete
        } else {
            Grade::Correct
        }
    }
}

/// All that was found in one file.
pub(crate) struct Checked<'s> {
    pub search: Search<'s>,
    pub trees: Vec<Tree>,
    /// The grade of each goal, or `None` if nothing in the file attempts it.
    pub goals: Vec<Option<Grade>>,
    pub errors: Vec<Finding<StepError>>,
    pub holes: Vec<Finding<Hole>>,
    /// The judgments that are taken on trust, and the side conditions, as strings.
    pub assumptions: Vec<Finding<TermId>>,
    /// What the reader took something to mean, or left out.
    pub notes: Vec<Fault>,
    /// Where the inferences start that were taken for rules, and so not checked.
    pub rules: Vec<Range<usize>>,
    /// What stopped the checking early.
    pub stopped: Option<Limit>,
    /// The writer's trees, if they were asked for.
    pub drawing: Derivation,
    /// The wrong nodes of those, each with its place in `errors`.
    pub marked: Vec<(NodeId, usize)>,
}

impl<'s> Checked<'s> {
    pub(super) fn new(search: Search<'s>) -> Checked<'s> {
        Checked {
            search,
            trees: Vec::new(),
            goals: Vec::new(),
            errors: Vec::new(),
            holes: Vec::new(),
            assumptions: Vec::new(),
            notes: Vec::new(),
            rules: Vec::new(),
            stopped: None,
            drawing: Derivation::default(),
            marked: Vec::new(),
        }
    }

    /// A tree and all the pieces that it rests on, each once.
    pub(super) fn with_pieces(&self, tree: TreeId) -> Vec<TreeId> {
        let mut seen = FxHashSet::from_iter([tree]);
        let mut all = vec![tree];
        let mut next = 0;
        while let Some(&TreeId(index)) = all.get(next) {
            let pieces = self.trees[index].pieces.iter();
            all.extend(pieces.filter(|&&piece| seen.insert(piece)));
            next += 1;
        }
        all
    }

    /// With goals, only what is under one of them counts.
    pub fn counts(&self, tree: Option<TreeId>) -> bool {
        tree.is_none_or(|tree| self.goals.is_empty() || self.trees[tree.0].is_counted)
    }

    fn counted(&self) -> impl Iterator<Item = &Tree> {
        let trees = self.trees.iter();
        trees.filter(|tree| self.goals.is_empty() || tree.is_counted)
    }

    pub fn steps(&self) -> usize {
        self.counted().map(|tree| tree.steps).sum()
    }

    pub fn correct_steps(&self) -> usize {
        let has_goals = !self.goals.is_empty();
        let own = |tree: &Tree| if has_goals { tree.earned } else { tree.correct };
        self.counted().map(own).sum()
    }

    /// How many derivations are under no goal.
    pub fn uncounted(&self) -> usize {
        let others = self
            .trees
            .iter()
            .filter(|it| !it.is_counted && !it.is_piece);
        if self.goals.is_empty() {
            0
        } else {
            others.count()
        }
    }

    /// What leaves the file undecided, if anything does.
    pub fn limit(&self) -> Option<Limit> {
        self.stopped.or(self.counted().find_map(|tree| tree.doubt))
    }

    pub fn grade(&self) -> Grade {
        let outside = self.errors.iter().filter(|error| error.tree.is_none());
        let outside = outside.map(|error| match error.what {
            StepError::Doubtful(_) => Grade::Unreadable,
            _ => Grade::Wrong,
        });
        let stopped = self.stopped.map(|_| Grade::Incomplete);

        let grades = self
            .counted()
            .map(Tree::grade)
            .chain(outside)
            .chain(stopped);
        grades
            .max_by_key(|grade| grade.distance())
            .unwrap_or(Grade::Incomplete)
    }
}
