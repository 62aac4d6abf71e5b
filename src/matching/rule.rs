//! A compiled rule: plain patterns, and an action for each premise.

use std::ops::Range;

use crate::syntax::Builtin;
use crate::system::{JudgmentId, Linear, RuleId, Run, Stretch};
use crate::term::{CtorId, SortId, TermId};

/// A set of a rule's slots.
pub(crate) type Slots = u64;

/// The slots that have values.
#[inline]
pub(crate) fn filled(values: &[TermId]) -> Slots {
    values.iter().enumerate().fold(0, |all, (index, &value)| {
        all | Slots::from(value != TermId::NONE) << index
    })
}

/// A term with slots, each of which holds the value of one metavariable or of one computed part.
#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    /// The sort is `None` for a computed part.
    Slot(u8, Option<SortId>),
    /// A slot for a term with this head, which an [`Action::Binder`] takes apart.
    Headed(u8, CtorId),
    Ground(TermId),
    Node(CtorId, Vec<Pattern>),
    /// Only within a condition.
    Operation(Builtin, Vec<Pattern>),
}

impl Pattern {
    pub fn slots(&self) -> Slots {
        match self {
            Pattern::Slot(slot, _) | Pattern::Headed(slot, _) => 1 << slot,
            Pattern::Ground(_) => 0,
            Pattern::Node(_, parts) | Pattern::Operation(_, parts) => slots_of(parts),
        }
    }

    pub fn is_operation(&self) -> bool {
        matches!(self, Pattern::Operation(..))
    }
}

pub(crate) fn slots_of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Slots {
    patterns
        .into_iter()
        .fold(0, |all, pattern| all | pattern.slots())
}

/// An item of a [`List`], or a smaller list that is spliced into it.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub pattern: Pattern,
    pub is_list: bool,
}

/// A set, a map, or a list that is more than "a list and one more item".
#[derive(Clone, Debug)]
pub(crate) struct List {
    /// The slot that holds all of it.
    pub whole: Pattern,
    pub ctor: CtorId,
    pub is_map: bool,
    /// Whether it is a map in which an entry may be left out, as it is the default.
    pub has_default: bool,
    pub segments: Vec<Segment>,
    /// Whether it takes a map apart, so that no key stands in two of its segments.
    pub is_taken_apart: bool,
    /// The slots that the rest of the rule uses. What the others hold cannot matter.
    pub shared: Slots,
}

impl List {
    pub fn inner_slots(&self) -> Slots {
        slots_of(self.segments.iter().map(|segment| &segment.pattern))
    }

    /// How many of its smaller lists are not yet `known`.
    pub fn unknown_lists(&self, known: Slots) -> usize {
        let lists = self.segments.iter().filter(|segment| segment.is_list);
        lists
            .filter(|segment| segment.pattern.slots() & !known != 0)
            .count()
    }
}

/// A binder whose bound names make a difference to the rest of its rule.
#[derive(Clone, Debug)]
pub(crate) struct Binder {
    /// The slot that holds all of it.
    pub whole: Pattern,
    pub ctor: CtorId,
    pub parts: Vec<Pattern>,
    /// Whether the rule may refuse a bound name: a condition tests it, or another binder shares it.
    pub is_guarded: bool,
}

/// `σ ≽ t`, or `σ = generalize(t, Γ)`.
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub scheme: Pattern,
    pub term: Pattern,
    /// The slot for what the scheme's bound names stand for, which the kernel is shown.
    pub witness: Pattern,
}

/// `E[e]`, which is built, or taken apart at each place that can be its hole.
#[derive(Clone, Debug)]
pub(crate) struct Plug {
    pub whole: Pattern,
    pub context: Pattern,
    pub hole: Pattern,
    /// The slot for the number of the place that was chosen. It is the empty list where none was.
    pub place: u8,
    pub sort: SortId,
    /// Whether the names that the context binds can make no difference to its rule.
    pub is_uniform: bool,
}

/// A judgment that must have no derivation.
#[derive(Clone, Debug)]
pub(crate) struct Negation {
    pub judgment: JudgmentId,
    pub parts: Vec<Pattern>,
    /// The slots that may be anything. They never get a value.
    pub existential: Slots,
}

/// The slots with which a [`Loop`] goes through a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Listing {
    pub ctor: CtorId,
    pub whole: u8,
    /// While it reads a list: a tuple of the items that are left.
    pub rest: u8,
    /// While it builds one: the list so far.
    pub built: u8,
}

/// What dots repeat. Its body is the premises that are [within](Premise::within) it.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub run: Run,
    /// It has a value only in the body.
    pub counter: u8,
    /// The slots of the letters of its first and last index.
    pub letters: Slots,
    /// `None` if it repeats premises.
    pub listing: Option<Listing>,
    /// The slots that have a value for one round only.
    pub locals: Slots,
    /// A vector with a tuple of those for each round, unless the sequences show all that matters.
    pub past: Option<u8>,
    /// The slots of its body that are the same in each round.
    pub shared: Slots,
    /// The sequences that it goes through.
    pub families: Slots,
    pub has_subtrees: bool,
    /// Whether it makes calls for a function's result, so that it is no guard of its clause.
    pub is_result: bool,
}

/// Ties the slot of `e_i` to the vector of all the `e`s.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub slot: u8,
    pub family: u8,
    pub index: Linear,
    pub within: Vec<Stretch>,
}

/// The `j` of `t_j`, which is tried at each index.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub letter: u8,
    /// It is at most one of these.
    pub bounds: Vec<Linear>,
    /// Their letters.
    pub needs: Slots,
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
    /// A name that is not a member. It is picked here if the rule leaves it open.
    Fresh(Pattern, Pattern),
    /// A part of a judgment with a computed value in it must still be of its sort.
    Sorted(Pattern, SortId),
    List(List),
    Binder(Binder),
    Instance(Scheme),
    /// With the environment, and the constructor of schemes.
    Generalize(Scheme, Pattern, CtorId),
    Plug(Plug),
    /// Makes the context of a place that was chosen. That is as much work as the place is deep, so it waits.
    Surround(Plug),
    Refute(Negation),
    Loop(Loop),
    /// The next item of the list that the loop around it reads or builds.
    Item(Pattern, Listing),
    Index(Index),
}

impl Action {
    pub fn slots(&self) -> Slots {
        match self {
            Action::Judge(_, parts) => slots_of(parts),
            Action::Test(only) | Action::Sorted(only, _) => only.slots(),
            Action::Equal(a, b) | Action::Member(a, b) | Action::Fresh(a, b) => slots_of([a, b]),
            Action::List(list) => list.whole.slots() | list.inner_slots(),
            Action::Binder(binder) => binder.whole.slots() | slots_of(&binder.parts),
            Action::Instance(it) => slots_of([&it.scheme, &it.term, &it.witness]),
            Action::Generalize(it, environment, _) => {
                slots_of([&it.scheme, &it.term, &it.witness, environment])
            }
            Action::Plug(it) => slots_of([&it.whole, &it.hole]) | 1 << it.place,
            Action::Surround(it) => slots_of([&it.whole, &it.context]) | 1 << it.place,
            Action::Refute(it) => slots_of(&it.parts) & !it.existential,
            Action::Loop(it) => it.whole() | it.letters | it.shared | it.families,
            Action::Item(item, _) => item.slots(),
            Action::Index(index) => 1 << index.letter,
        }
    }

    /// The judgment that it asks about, and the patterns of its parts.
    #[inline]
    pub fn question(&self) -> Option<(JudgmentId, &[Pattern])> {
        match self {
            Action::Judge(judgment, parts) => Some((*judgment, parts)),
            Action::Refute(negation) => Some((negation.judgment, &negation.parts)),
            _ => None,
        }
    }

    /// For `B = A[t/x]`: `B`, and then `A`, `x` and `t`.
    pub fn substitution(&self) -> Option<(&Pattern, &[Pattern])> {
        let (Action::Equal(result, Pattern::Operation(Builtin::Substitute, parts))
        | Action::Equal(Pattern::Operation(Builtin::Substitute, parts), result)) = self
        else {
            return None;
        };
        (!result.is_operation()).then_some((result, parts))
    }

    /// Whether a condition can be decided once `known` are.
    pub fn is_ready(&self, known: Slots) -> bool {
        let ready = |pattern: &Pattern| pattern.slots() & !known == 0;
        let matchable = |pattern: &Pattern| !pattern.is_operation() || ready(pattern);
        match self {
            Action::Judge(..) | Action::Refute(_) | Action::Test(_) | Action::Sorted(..) => {
                self.slots() & !known == 0
            }
            Action::Plug(it) => ready(&it.whole) || (ready(&it.context) && ready(&it.hole)),
            Action::Surround(it) => known >> it.place & 1 != 0,
            Action::Loop(it) => it.whole() & known != 0 || self.slots() & !it.whole() & !known == 0,
            Action::Item(item, listing) => known >> listing.rest & 1 != 0 || ready(item),
            Action::Index(index) => {
                index.needs & !known == 0 && !index.bounds.is_empty()
                    || known >> index.letter & 1 != 0
            }
            Action::Equal(a, b) => (ready(a) && matchable(b)) || (ready(b) && matchable(a)),
            Action::Member(found, given) | Action::Fresh(found, given) => {
                ready(given) && matchable(found)
            }
            Action::List(list) => ready(&list.whole) || list.inner_slots() & !known == 0,
            Action::Binder(binder) => ready(&binder.whole) || binder.parts.iter().all(ready),
            Action::Instance(it) => ready(&it.scheme),
            Action::Generalize(it, environment, _) => ready(&it.term) && ready(environment),
        }
    }
}

impl Loop {
    /// The slot of its list, if it has one.
    pub fn whole(&self) -> Slots {
        self.listing.map_or(0, |it| 1 << it.whole)
    }
}

/// Where a premise comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Above the bar.
    Written,
    /// A call in a function's result: a premise in a tree, but not in the clause as written.
    Call,
    /// A part of another premise or of the conclusion, computed in place.
    Inner,
    /// A `try`, which only search uses.
    Hint,
    /// A condition on a bound name, which nothing shows.
    Implicit,
}

#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub action: Action,
    pub role: Role,
    /// As it is written, with metavariables.
    pub term: TermId,
    pub span: Range<usize>,
    /// The loop whose body it is in.
    pub within: Option<u8>,
    /// Whether it is written after the rule's name.
    pub is_beside: bool,
}

impl Premise {
    /// Whether it has a subtree in a derivation.
    pub fn is_subtree(&self) -> bool {
        matches!(self.action, Action::Judge(..)) && matches!(self.role, Role::Written | Role::Call)
    }
}

/// In how many ways a function's clause can apply to one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Choice {
    None,
    /// Several, along a list. The first is the one.
    Ordered,
    /// Several, with no order that means anything. Each gives a value.
    Unordered,
}

#[derive(Clone, Debug)]
pub(crate) struct CompiledRule {
    pub id: RuleId,
    pub judgment: JudgmentId,
    pub is_function: bool,
    pub conclusion: Vec<Pattern>,
    pub premises: Vec<Premise>,
    /// What each slot stands for: a metavariable, or a computed part as it is written.
    pub slots: Vec<TermId>,
    /// The slots of the conclusion's parts that are not asked for.
    pub inputs: Slots,
    /// Whether those parts have a binder in them.
    pub opens_binder: bool,
    /// How many of its first premises only take those parts apart.
    pub shapes: usize,
    /// The slot of each index letter. Only a rule with a sequence has any.
    pub letters: Vec<(char, u8)>,
    pub links: Vec<Link>,
    /// Whether each slot stands in a judgment of a written step, and all else is a plain condition.
    pub shows_its_values: bool,
}

impl CompiledRule {
    #[inline]
    pub fn has_loops(&self) -> bool {
        !self.letters.is_empty()
    }

    /// Whether each part of its conclusion is just a metavariable, as in transitivity.
    pub fn fits_all(&self) -> bool {
        self.conclusion
            .iter()
            .all(|it| matches!(it, Pattern::Slot(_, Some(_))))
    }

    pub fn loop_at(&self, index: usize) -> Option<&Loop> {
        match &self.premises[index].action {
            Action::Loop(found) => Some(found),
            _ => None,
        }
    }

    pub fn slot_of_letter(&self, letter: char) -> Option<usize> {
        self.letters
            .iter()
            .find(|it| it.0 == letter)
            .map(|it| it.1.into())
    }

    /// The slots of the letters of an index.
    pub fn slots_of_index(&self, index: &Linear) -> Slots {
        let slots = index
            .letters
            .iter()
            .filter_map(|it| self.slot_of_letter(it.0));
        slots.fold(0, |all, slot| all | 1 << slot)
    }

    /// The places of the premises that have subtrees.
    pub fn subtrees(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.premises.len()).filter(|&index| self.premises[index].is_subtree())
    }
}

/// One form of the final states of a step relation.
#[derive(Clone, Debug)]
pub(crate) struct Final {
    pub state: Pattern,
    /// A judgment about its parts, which must be derivable.
    pub test: Option<Pattern>,
    pub slots: usize,
}
