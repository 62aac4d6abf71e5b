//! A `.rules` file as a checked system, and what one rule means.
//!
//! [`load`] reads files into a [`RuleSet`]. [`Plans`] orders each rule's premises for search. The
//! [`Machine`] matches, builds and decides side conditions, for search and for the checker alike.

mod binding;
pub(crate) mod bundled;
mod compile;
mod condition;
mod evaluate;
mod file;
mod fresh;
mod load;
mod machine;
mod merge;
mod plan;
mod read;
mod scheme;

use std::ops::{Index, Range};

pub(crate) use condition::{EXHAUSTED, Why};
pub(crate) use load::{Origin, load};
pub(crate) use machine::{Machine, filled};
#[cfg(feature = "serve")]
pub(crate) use plan::Turn;
pub(crate) use plan::{Clause, Plans, Procedure, ProcedureId};

use crate::syntax::{Builtin, Grammar};
use crate::term::{CtorId, SortId, Sorts, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct JudgmentId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RuleId(pub u16);

/// A set of a judgment's parts.
pub(crate) type Parts = u16;

/// A set of a rule's slots.
pub(crate) type Slots = u64;

/// A term with slots, each of which holds the value of one metavariable.
#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    /// The sort is `None` for a slot that holds the result of an operation.
    Slot(u8, Option<SortId>),
    Ground(TermId),
    Node(CtorId, Vec<Pattern>),
    /// A list that is more than "a list and one more item". A part that is a list is spliced in.
    /// Only as one side of an [`Action::Equal`].
    List(CtorId, Vec<(Pattern, bool)>),
    /// Only within a condition.
    Operation(Builtin, Vec<Pattern>),
}

impl Pattern {
    pub fn slots(&self) -> Slots {
        match self {
            Pattern::Slot(slot, _) => 1 << slot,
            Pattern::Ground(_) => 0,
            Pattern::Node(_, parts) | Pattern::Operation(_, parts) => slots_of(parts),
            Pattern::List(_, parts) => slots_of(parts.iter().map(|part| &part.0)),
        }
    }
}

pub(crate) fn slots_of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Slots {
    patterns
        .into_iter()
        .fold(0, |all, pattern| all | pattern.slots())
}

/// What a premise asks for.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Judge(JudgmentId, Vec<Pattern>),
    /// Whichever side is known is computed, and the other matched against it.
    Equal(Pattern, Pattern),
    Test(Pattern),
    /// Tries each member in turn.
    Member(Pattern, Pattern),
    /// A name that is not a member. Search invents one if the rule leaves it open. If the conclusion
    /// binds the name in these slots, it is renamed there as need be.
    Fresh(Pattern, Pattern, Slots),
    /// A scheme, and a term that it has as an instance.
    Instance(Pattern, Pattern),
    /// A scheme, a term, an environment, and the scheme's constructor.
    Generalize([Pattern; 3], CtorId),
}

impl Action {
    pub fn slots(&self) -> Slots {
        match self {
            Action::Judge(_, parts) => slots_of(parts),
            Action::Generalize(parts, _) => slots_of(parts),
            Action::Test(test) => test.slots(),
            Action::Equal(a, b)
            | Action::Member(a, b)
            | Action::Fresh(a, b, _)
            | Action::Instance(a, b) => a.slots() | b.slots(),
        }
    }

    /// Whether a condition can be decided once `known` are.
    pub fn is_ready(&self, known: Slots) -> bool {
        let ready = |pattern: &Pattern| pattern.slots() & !known == 0;
        let matchable =
            |pattern: &Pattern| !matches!(pattern, Pattern::Operation(..)) || ready(pattern);
        match self {
            Action::Judge(..) | Action::Test(_) => self.slots() & !known == 0,
            Action::Equal(a, b) => (ready(a) && matchable(b)) || (ready(b) && matchable(a)),
            Action::Member(found, given)
            | Action::Fresh(found, given, _)
            | Action::Instance(given, found) => ready(given) && matchable(found),
            Action::Generalize([_, term, environment], _) => ready(term) && ready(environment),
        }
    }
}

/// Where a premise appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Above the bar.
    Written,
    /// A call in a function's result: a premise in a tree, but not in the clause as written.
    Call,
    /// An operation or a call within another premise or the conclusion, computed in place.
    Inner,
    /// A `try`, which only search uses.
    Hint,
}

#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub action: Action,
    pub role: Role,
    /// As it is written, with metavariables.
    pub term: TermId,
    span: Range<usize>,
}

impl Premise {
    /// Whether it has a subtree in a derivation.
    pub fn is_subtree(&self) -> bool {
        matches!(
            (&self.action, self.role),
            (Action::Judge(..), Role::Written | Role::Call)
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub judgment: JudgmentId,
    pub conclusion: Vec<Pattern>,
    /// The conclusion as it is written.
    pub term: TermId,
    pub premises: Vec<Premise>,
    /// What each slot stands for: a metavariable, or an operation as it is written.
    pub slots: Vec<TermId>,
    span: Range<usize>,
}

/// What makes a judgment a step relation.
#[derive(Clone, Debug)]
pub(crate) struct Steps {
    pub finals: Vec<(Pattern, usize)>,
    /// The first states of bare terms, each with one metavariable.
    pub starts: Vec<TermId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Judgment {
    pub ctor: CtorId,
    pub sorts: Vec<SortId>,
    /// The parts that search computes. None for a relation, which is asked for whatever is missing.
    pub outputs: Parts,
    pub is_function: bool,
    /// Whether only hints use it, so that it is no part of the system as a reader sees it.
    pub is_only_hint: bool,
    pub steps: Option<Steps>,
    /// The part that holds the hypotheses of natural deduction.
    pub hypotheses: Option<usize>,
    pub rules: Vec<RuleId>,
}

impl Judgment {
    pub fn all(&self) -> Parts {
        Parts::MAX >> (Parts::BITS as usize - self.sorts.len())
    }

    pub fn inputs(&self) -> Parts {
        self.all() & !self.outputs
    }

    /// The parts that a bare term asks for: the outputs, or else the last of several.
    pub fn asked(&self) -> Parts {
        if self.outputs == 0 && self.hypotheses.is_none() && self.sorts.len() > 1 {
            1 << (self.sorts.len() - 1)
        } else {
            self.outputs
        }
    }
}

/// The indices in a set of parts or slots.
pub(crate) fn members(set: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    let mut set = set.into();
    std::iter::from_fn(move || {
        let index = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        index
    })
}

/// A loaded system. It never changes; each query works on a copy of its terms.
#[derive(Debug)]
pub(crate) struct RuleSet {
    pub name: String,
    pub title: String,
    /// The file, as it was typed.
    pub source: String,
    pub grammar: Grammar,
    pub terms: Terms,
    pub judgments: Vec<Judgment>,
    pub rules: Vec<Rule>,
    /// The sorts whose metavariables search may leave for unification to solve.
    unknowns: Sorts,
    pub plans: Plans,
}

impl RuleSet {
    pub fn judgment_ids(&self) -> impl Iterator<Item = JudgmentId> + use<> {
        (0..self.judgments.len() as u16).map(JudgmentId)
    }

    /// The judgment that a parsed judgment is an instance of. Their constructors are in order.
    pub fn judgment_of(&self, terms: &Terms, term: TermId) -> JudgmentId {
        JudgmentId(
            self.judgments
                .partition_point(|judgment| judgment.ctor < terms.ctor(term)) as u16,
        )
    }
}

impl Index<JudgmentId> for RuleSet {
    type Output = Judgment;
    fn index(&self, id: JudgmentId) -> &Judgment {
        &self.judgments[usize::from(id.0)]
    }
}

impl Index<RuleId> for RuleSet {
    type Output = Rule;
    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[usize::from(id.0)]
    }
}
