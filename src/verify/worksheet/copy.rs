//! What the premises of a step copy from its conclusion.
//!
//! A metavariable is copied if the conclusion shows it, and can be taken apart in only one way for it.
//! All else is left as `?`: results, middle terms, and whatever a rule computes or looks up.

use std::convert::Infallible;

use crate::limits::Limit;
use crate::matching::{
    Action, Caller, CompiledRule, Instance, Machine, Naming, Obligation, ProcedureId, Progress,
    Reply, Role, Slots, Turn, Values, filled,
};
use crate::search::Search;
use crate::system::{RuleId, members};
use crate::term::{Args, CtorId, Rewrite, TermId};
use crate::verify::diagnose::{needed, try_repair};
use crate::verify::step::{Mismatch, Step};

/// How many ways to take a conclusion apart are compared.
const MOST_WAYS: usize = 256;
/// How often a rule may say that it has another number of premises.
const MOST_RECOUNTS: usize = 50;

/// A premise as the student gets it.
#[derive(Clone, Copy)]
pub(super) struct Copied {
    pub judgment: TermId,
    /// The same as the rule has it, with metavariables.
    pub pattern: TermId,
}

pub(super) struct Premises {
    pub all: Vec<Copied>,
    /// Whether the conclusion is of the rule's form.
    pub fits: bool,
    /// Whether the conclusion leaves their number open.
    pub may_be_more: bool,
}

/// The premises of `conclusion` by `rule`. Where it leaves their number open, there are `count`.
pub(super) fn premises(
    search: &mut Search,
    id: RuleId,
    conclusion: TermId,
    count: usize,
) -> Result<Premises, Limit> {
    let rule = &search.machine.program[id];
    let matched = values(search, rule, conclusion, count)?;
    let fits = matched.is_some();
    let values = matched
        .filter(|it| !it.is_empty())
        .unwrap_or_else(|| Values::from_elem(TermId::NONE, rule.slots.len()));

    let machine = &mut search.machine;
    let shown = shown(machine, rule, conclusion) & !ambiguous(machine, rule, conclusion)?;
    let mut rounds = Vec::new();
    machine.unroll(rule, &values, &mut |_, index, values| {
        let kept = values.iter().enumerate().map(|(slot, &it)| {
            if shown >> slot & 1 == 1 {
                it
            } else {
                TermId::NONE
            }
        });
        rounds.extend(
            rule.premises[index]
                .is_subtree()
                .then(|| (index, Values::from_iter(kept))),
        );
    });

    let all = rounds
        .into_iter()
        .map(|(index, values)| copy(search, rule, index, &values));
    let is_open_loop = |action: &Action| matches!(action, Action::Loop(it) if it.has_subtrees && it.letters & !shown != 0);
    Ok(Premises {
        all: all.collect(),
        fits,
        may_be_more: fits && rule.premises.iter().any(|it| is_open_loop(&it.action)),
    })
}

/// The rule's last premise with nothing copied, for one that a step has too many.
pub(super) fn spare(search: &mut Search, id: RuleId) -> Option<Copied> {
    let rule = &search.machine.program[id];
    Some(copy(search, rule, rule.subtrees().last()?, &[]))
}

fn copy(search: &mut Search, rule: &CompiledRule, index: usize, values: &[TermId]) -> Copied {
    let known = needed(search, rule.id, index, values);
    let known = with_blanks(&mut search.machine, known);

    // A part such as `? → ?` copies nothing, and is easier to write as a whole.
    let terms = &mut search.machine.terms;
    let question = terms.question();
    let is_blank = |part: TermId| {
        terms
            .walk(&[part], |_| true)
            .iter()
            .all(|&it| terms.is_open(it) || it == TermId::NIL)
    };
    let parts = terms.args(known).iter().map(|&it| {
        if terms.is_open(it) && is_blank(it) {
            question
        } else {
            it
        }
    });
    let parts = Args::from_iter(parts);

    Copied {
        judgment: terms.with_args(known, &parts),
        pattern: needed(search, rule.id, index, &[]),
    }
}

/// `judgment` with a `?` for each metavariable and each operation.
pub(super) fn with_blanks(machine: &mut Machine, judgment: TermId) -> TermId {
    let grammar = &machine.system.grammar;
    let question = machine.terms.question();
    machine.terms.rewrite(judgment, |terms, part| {
        let ctor = terms.ctor(part);
        let is_unknown = matches!(ctor, CtorId::META | CtorId::INDEX | CtorId::DOTS)
            || ctor.is_leaf() && terms.is_open(part);
        match is_unknown || grammar.builtin(ctor).is_some() {
            true => Rewrite::To(question),
            false => Rewrite::Parts,
        }
    })
}

/// What the rule makes of the conclusion alone, unless that is not of its form. It is empty if that is in doubt.
fn values(
    search: &mut Search,
    rule: &CompiledRule,
    conclusion: TermId,
    count: usize,
) -> Result<Option<Values>, Limit> {
    let mut count = if rule.has_loops() {
        count
    } else {
        rule.subtrees().count()
    };
    for _ in 0..MOST_RECOUNTS {
        let premises = &vec![None; count];
        let Some(judged) = try_repair(
            search,
            rule.id,
            Step {
                conclusion,
                premises,
            },
        )?
        else {
            break;
        };
        match judged.mismatch {
            Some(Mismatch::Conclusion) => return Ok(None),
            Some(Mismatch::Count(wanted)) => count = wanted,
            _ => return Ok(Some(judged.values)),
        }
    }
    Ok(Some(Values::new()))
}

/// For an action that only takes a part of the conclusion apart: the slots of that part.
fn whole_of(action: &Action) -> Option<Slots> {
    match action {
        Action::List(it) => Some(it.whole.slots()),
        Action::Binder(it) => Some(it.whole.slots()),
        Action::Plug(it) => Some(it.whole.slots()),
        Action::Surround(it) => Some(it.whole.slots() | 1 << it.place),
        Action::Loop(it) => it.listing.map(|_| it.whole()),
        _ => None,
    }
}

/// The slots that the written parts of the conclusion show.
fn shown(machine: &Machine, rule: &CompiledRule, conclusion: TermId) -> Slots {
    let parts = machine.terms.args(conclusion).iter().zip(&rule.conclusion);
    let mut shown = parts
        .filter(|it| !machine.terms.is_open(*it.0))
        .fold(0, |all, it| all | it.1.slots());

    loop {
        let before = shown;
        for premise in rule.premises.iter().filter(|it| it.role == Role::Inner) {
            let action = &premise.action;
            let repeated = premise.within.and_then(|it| rule.loop_at(it.into()));
            let whole = match action {
                Action::Item(..) => repeated.map(|it| it.whole()),
                _ => whole_of(action),
            };

            if whole.is_some_and(|it| it & !shown == 0) {
                shown |= action.slots();
            } else if let Action::Loop(it) = action
                && (it.letters | it.shared | it.families) & !shown == 0
            {
                shown |= it.whole();
            }
        }
        for link in &rule.links {
            let is_chosen = members(rule.slots_of_index(&link.index) & !shown)
                .any(|slot| is_free_index(rule, slot));
            shown |= Slots::from(shown >> link.family & 1 == 1 && !is_chosen) << link.slot;
        }
        if shown == before {
            return shown;
        }
    }
}

/// Whether a letter is one such as the `j` of `t_j`, which may be any index.
fn is_free_index(rule: &CompiledRule, slot: usize) -> bool {
    let mut actions = rule.premises.iter().map(|it| &it.action);
    actions.any(|it| matches!(it, Action::Index(index) if usize::from(index.letter) == slot))
}

/// The slots that differ between the ways to take the conclusion apart, as when a context has two
/// conjunctions, or a term two places for a hole.
fn ambiguous(
    machine: &mut Machine,
    rule: &CompiledRule,
    conclusion: TermId,
) -> Result<Slots, Limit> {
    if rule.has_loops() {
        return Ok(0);
    }

    let rule = &machine.program[rule.id];
    let mark = machine.bindings.mark();
    let mut instance = Instance::new(rule, Naming::First);
    for (place, part) in Args::from_slice(machine.terms.args(conclusion))
        .into_iter()
        .enumerate()
    {
        _ = machine.terms.is_open(part) || instance.concludes(machine, place, part);
    }

    let mut first = None;
    let mut differing = 0;
    let mut ways = 0..MOST_WAYS;
    let mut divider = Divider(machine);
    while let Progress::Holds = instance.advance(&mut divider)? {
        let first = first.get_or_insert_with(|| instance.values().to_vec());
        let pairs = first.iter().zip(instance.values()).enumerate();
        differing |= pairs.fold(0, |all, (slot, (a, b))| all | Slots::from(a != b) << slot);
        if ways.next().is_none() {
            break;
        }
    }
    machine.bindings.undo(mark);
    Ok(differing)
}

/// Takes an instance through just those obligations that take its conclusion apart.
struct Divider<'a, 's>(&'a mut Machine<'s>);

impl<'s> Caller<'s> for Divider<'_, 's> {
    type Source = ();
    type Need = Infallible;

    fn machine(&mut self) -> &mut Machine<'s> {
        self.0
    }

    fn next_turn(&mut self, instance: &mut Instance<'s, ()>) -> Option<Turn> {
        let known = filled(instance.values());
        let mut premises = instance.rule.premises.iter().enumerate();
        let (index, premise) = premises.find(|&(index, premise)| {
            premise.role == Role::Inner
                && whole_of(&premise.action).is_some_and(|it| it & !known == 0)
                && instance.turns().all(|it| it.0.premise() != Some(index))
        })?;

        Some(Turn {
            obligation: Obligation::Premise(index as u8),
            given: 0,
            callee: ProcedureId::default(),
            fills: premise.action.slots() & !known,
        })
    }

    fn ask(&mut self, _: Turn, _: &mut [TermId]) -> Result<(), Limit> {
        Ok(())
    }

    fn answer(
        &mut self,
        (): &mut (),
        _: &[TermId],
        _: &mut [TermId],
    ) -> Result<Reply<Infallible>, Limit> {
        Ok(Reply::NoMore)
    }
}
