//! The order in which search takes each rule's premises.
//!
//! A *procedure* is a judgment together with the parts that are given. For each rule it takes the
//! premises as written, putting off any that needs what is not yet known.

use std::ops::Index;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Action, JudgmentId, Parts, Pattern, Role, Rule, RuleId, RuleSet, Slots, members, slots_of,
};
use crate::source::Fault;
use crate::syntax::Notation;
use crate::term::{CtorId, Sorts};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ProcedureId(pub u16);

/// One premise, in its turn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub premise: usize,
    /// What solves it, if it is a judgment.
    pub callee: ProcedureId,
    /// The slots that it fills.
    pub fills: Slots,
}

/// A rule as one procedure runs it.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub rule: RuleId,
    pub turns: Vec<Turn>,
    /// The turn of each subtree, in the order in which they are written.
    pub subtrees: Vec<u8>,
    /// Whether its premises leave no metavariable of its conclusion open.
    pub is_determined: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Procedure {
    pub judgment: JudgmentId,
    pub given: Vec<u8>,
    pub found: Vec<u8>,
    pub clauses: Vec<Clause>,
    /// Which of the given parts tells the clauses apart best.
    pub key: usize,
    /// For each head of that part, the clauses that it may fit.
    fitting: Vec<SmallVec<[u16; 8]>>,
    /// Whether a goal has at most one answer: a function's, or one with nothing to find.
    pub is_function: bool,
}

impl Procedure {
    /// The clauses that may fit a goal whose key has this head, in order.
    #[inline]
    pub fn candidates(&self, head: CtorId) -> &[u16] {
        &self.fitting[head.index()]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plans {
    modes: Vec<(JudgmentId, Parts)>,
    procedures: Vec<Arc<Procedure>>,
}

impl Index<ProcedureId> for Plans {
    type Output = Procedure;
    #[inline]
    fn index(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[usize::from(id.0)]
    }
}

/// How ready a premise is. Search takes the first of the readiest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Readiness {
    Ready,
    /// It would invent a name.
    Inventing,
    /// It would be asked with unknowns in it.
    Guessing,
    Unready,
}

impl Plans {
    /// The procedure of each judgment as it is declared, and the faults of its rules.
    pub(super) fn checked(system: &RuleSet, faults: &mut Vec<Fault>) -> Plans {
        let mut plans = Plans {
            modes: system
                .judgment_ids()
                .map(|id| (id, system[id].inputs()))
                .collect(),
            procedures: Vec::new(),
        };
        plans.complete(system, system.judgments.len(), faults);
        plans
    }

    /// The procedure for these given parts, planned now if it is new.
    pub fn procedure(
        &mut self,
        system: &RuleSet,
        judgment: JudgmentId,
        given: Parts,
    ) -> ProcedureId {
        let id = self.id(judgment, given);
        self.complete(system, 0, &mut Vec::new());
        id
    }

    /// The procedure of a judgment as it is declared.
    pub fn declared(judgment: JudgmentId) -> ProcedureId {
        ProcedureId(judgment.0)
    }

    /// A procedure that can be held while more are planned.
    pub fn shared(&self, id: ProcedureId) -> Arc<Procedure> {
        self.procedures[usize::from(id.0)].clone()
    }

    fn id(&mut self, judgment: JudgmentId, given: Parts) -> ProcedureId {
        let known = self
            .modes
            .iter()
            .position(|&mode| mode == (judgment, given));
        self.modes
            .extend(known.is_none().then_some((judgment, given)));
        ProcedureId(known.unwrap_or(self.modes.len() - 1) as u16)
    }

    /// Plans every mode so far, reporting the faults of the first `checked`.
    fn complete(&mut self, system: &RuleSet, checked: usize, faults: &mut Vec<Fault>) {
        while let Some(&(judgment, given)) = self.modes.get(self.procedures.len()) {
            let info = &system[judgment];
            let mut clauses = Vec::new();
            for &rule in &info.rules {
                let (clause, fault) = self.clause(system, rule, given);
                clauses.push(clause);
                faults.extend(fault.filter(|_| self.procedures.len() < checked));
            }
            if given == info.all() && !info.is_function {
                // With nothing to find, an axiom settles the goal at once and never diverges.
                clauses.sort_by_key(|clause| !clause.subtrees.is_empty());
            }
            let head = |clause: &Clause, part: usize| match &system[clause.rule].conclusion[part] {
                Pattern::Node(ctor, _) => Some(*ctor),
                Pattern::Ground(term) => Some(system.terms.ctor(*term)),
                _ => None,
            };
            let key = members(given).enumerate().max_by_key(|&(_, part)| {
                clauses
                    .iter()
                    .filter_map(|clause| head(clause, part))
                    .count()
            });
            let signature = &system.terms.signature;
            let fitting = (0..signature.ctors.len()).map(|ctor| {
                let (ctor, sorts) = (
                    CtorId(ctor as u16),
                    signature.possible_sorts(CtorId(ctor as u16)),
                );
                let fits = |clause: &Clause| match key
                    .filter(|_| ctor != CtorId::UNKNOWN)
                    .map(|(_, part)| (&system[clause.rule].conclusion[part], part))
                {
                    Some((Pattern::Slot(_, Some(sort)), _)) => sorts.has(*sort),
                    Some((_, part)) => head(clause, part).is_none_or(|needed| needed == ctor),
                    None => true,
                };
                (0..clauses.len() as u16)
                    .filter(|&index| fits(&clauses[usize::from(index)]))
                    .collect()
            });
            let fitting = fitting.collect();
            let [given, found] = [given, info.all() & !given]
                .map(|parts| members(parts).map(|part| part as u8).collect());
            self.procedures.push(Arc::new(Procedure {
                judgment,
                given,
                found,
                clauses,
                key: key.map_or(0, |key| key.0),
                fitting,
                is_function: info.is_function,
            }));
        }
    }

    fn clause(&mut self, system: &RuleSet, id: RuleId, given: Parts) -> (Clause, Option<Fault>) {
        let rule = &system[id];
        let is_guessable = |slot: &usize| {
            let term = rule.slots[*slot];
            system.terms.ctor(term) == CtorId::META
                && (system[rule.judgment].outputs == 0
                    || system.unknowns.has(system.terms.declared_sort(term)))
        };
        let guessable = (0..rule.slots.len())
            .filter(is_guessable)
            .fold(0, |all: Slots, slot| all | 1 << slot);
        let mut known = slots_of(members(given).map(|part| &rule.conclusion[part]));
        let (mut pending, mut turns, mut fault): (Vec<usize>, Vec<Turn>, _) =
            ((0..rule.premises.len()).collect(), Vec::new(), None);
        while let Some((at, readiness)) = next(system, rule, &pending, known, guessable) {
            let index = pending.remove(at);
            let premise = &rule.premises[index];
            if readiness == Readiness::Unready && fault.is_none() {
                fault = Some(unready(system, rule, index, known));
            }
            let callee = match &premise.action {
                Action::Judge(judgment, parts) => {
                    self.id(*judgment, asked_with(system, *judgment, parts, known))
                }
                _ => ProcedureId::default(),
            };
            turns.push(Turn {
                premise: index,
                callee,
                fills: premise.action.slots() & !known,
            });
            known |= premise.action.slots();
        }
        let undetermined = slots_of(&rule.conclusion) & !known & !guessable;
        if undetermined != 0 && fault.is_none() {
            let message = format!(
                "nothing determines {} in the conclusion of {}",
                named(system, rule, undetermined),
                rule.name
            );
            fault = Some(Fault::new(rule.span.clone(), message).hint(ADVICE));
        }
        let turn_of = |premise: usize| {
            turns
                .iter()
                .position(|turn| turn.premise == premise)
                .unwrap_or(0) as u8
        };
        let subtrees = (0..rule.premises.len())
            .filter(|&index| rule.premises[index].is_subtree())
            .map(turn_of)
            .collect();
        let is_determined = slots_of(&rule.conclusion) & !known == 0;
        (
            Clause {
                rule: id,
                turns,
                subtrees,
                is_determined,
            },
            fault,
        )
    }
}

const ADVICE: &str = "check its digits and primes; or let a premise give it, or `try … ∈ …` beside the rule's name, or declare its sort `unknown` for unification to solve";

/// The parts that a premise gives: the declared inputs, or for a relation all that are known.
fn asked_with(system: &RuleSet, judgment: JudgmentId, parts: &[Pattern], known: Slots) -> Parts {
    let info = &system[judgment];
    let is_given = |&part: &usize| match &parts[part] {
        _ if info.outputs != 0 => info.inputs() >> part & 1 != 0,
        // Of `Γ, x : t` with `t` open, what is known must still be passed on.
        pattern => {
            pattern.slots() & !known == 0
                || (pattern.slots() & known != 0 && info.asked() >> part & 1 == 0)
        }
    };
    (0..parts.len())
        .filter(is_given)
        .fold(0, |all, part| all | 1 << part)
}

/// The place in `pending` of the premise to take next.
fn next(
    system: &RuleSet,
    rule: &Rule,
    pending: &[usize],
    known: Slots,
    guessable: Slots,
) -> Option<(usize, Readiness)> {
    let conditions = pending
        .iter()
        .map(|&index| &rule.premises[index].action)
        .filter(|action| !matches!(action, Action::Judge(..)));
    // What conditions alone will determine, each building on the last.
    let further = |known: Slots| {
        conditions
            .clone()
            .filter(|action| action.is_ready(known))
            .fold(known, |all, action| all | action.slots())
    };
    let soon = std::iter::successors(Some(known), |&known| {
        Some(further(known)).filter(|&more| more != known)
    })
    .last()
    .unwrap_or(known)
        & !known;
    let readiness = |index: usize| match &rule.premises[index].action {
        Action::Judge(judgment, parts) => {
            let info = &system[*judgment];
            let missing =
                slots_of(members(info.all() & !info.asked()).map(|part| &parts[part])) & !known;
            match missing {
                0 if info.outputs == 0 && slots_of(parts) & soon != 0 => Readiness::Guessing,
                0 => Readiness::Ready,
                _ if missing & !guessable != 0 && info.outputs != 0 => Readiness::Unready,
                // A later premise of a typing rule often needs what this one's unknowns become.
                _ if missing & soon == 0
                    && info.outputs != 0
                    && !gives_later(system, rule, pending, index, missing) =>
                {
                    Readiness::Ready
                }
                _ => Readiness::Guessing,
            }
        }
        action if !action.is_ready(known) => Readiness::Unready,
        Action::Fresh(name, ..) if name.slots() & !known != 0 => Readiness::Inventing,
        _ => Readiness::Ready,
    };
    pending
        .iter()
        .enumerate()
        .map(|(at, &index)| (at, readiness(index)))
        .min_by_key(|&(at, readiness)| (readiness, lateness(system, rule, pending[at])))
}

/// Of premises that are equally ready, the least late is taken first.
///
/// A condition guards the judgments of its rule wherever it is written, or `while` would run its
/// body before it looked at its guard. With unknowns about, a condition may need what a judgment
/// before it solves, so there the written order holds.
fn lateness(system: &RuleSet, rule: &Rule, index: usize) -> u8 {
    let owner = rule.premises[index..]
        .iter()
        .find(|premise| premise.role != Role::Inner);
    let is_ground = system[rule.judgment].outputs != 0 && system.unknowns == Sorts::NONE;
    match rule.premises[index].action {
        Action::Fresh(_, _, scope) if scope != 0 => 0,
        _ if is_ground && owner.is_some_and(|owner| !owner.is_subtree()) => 1,
        _ => 2,
    }
}

/// Whether another pending premise has all of `missing` among its outputs.
fn gives_later(
    system: &RuleSet,
    rule: &Rule,
    pending: &[usize],
    index: usize,
    missing: Slots,
) -> bool {
    pending
        .iter()
        .filter(|&&other| other != index)
        .any(|&other| match &rule.premises[other].action {
            Action::Judge(judgment, parts) => {
                missing & !slots_of(members(system[*judgment].outputs).map(|part| &parts[part]))
                    == 0
            }
            _ => false,
        })
}

fn named(system: &RuleSet, rule: &Rule, slots: Slots) -> String {
    let notation = Notation {
        grammar: &system.grammar,
        terms: &system.terms,
    };
    let names: Vec<String> = members(slots)
        .map(|slot| format!("`{}`", notation.brief(rule.slots[slot])))
        .collect();
    names.join(" and ")
}

fn unready(system: &RuleSet, rule: &Rule, index: usize, known: Slots) -> Fault {
    let premise = &rule.premises[index];
    let needed = match &premise.action {
        Action::Judge(judgment, parts) => {
            slots_of(members(system[*judgment].inputs()).map(|part| &parts[part]))
        }
        Action::Equal(Pattern::Slot(..), needed)
        | Action::Equal(needed, _)
        | Action::Member(_, needed)
        | Action::Fresh(_, needed, _) => needed.slots(),
        action => action.slots(),
    };
    let what = if premise.role == Role::Inner {
        "an operation"
    } else {
        "a premise"
    };
    Fault::new(
        premise.span.clone(),
        format!(
            "{what} of {} uses {}, which nothing determines before it",
            rule.name,
            named(system, rule, needed & !known)
        ),
    )
    .hint(ADVICE)
}
