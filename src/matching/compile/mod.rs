//! From a rule as it is written to patterns and actions.
//!
//! Each operation, call, irregular list and sensitive binder inside a judgment moves out into a
//! premise of its own, with a slot for its value. What is left is plain patterns, which can be
//! matched or built in whichever direction is needed.

mod conditions;
mod contexts;
mod sequences;

use std::ops::Range;

use super::rule::{
    Action, Binder, CompiledRule, Final, List, Pattern, Premise, Role, Segment, Slots, slots_of,
};
use crate::source::Fault;
use crate::syntax::{Builtin, Notation};
use crate::system::{
    JudgmentId, Place, Rule, RuleId, RuleSet, Written, members, sensitive_binders,
};
use crate::term::{Collection, CtorId, Position, SortId, TermId};

/// Of those that are written or computed. With the checks of sorts and binders, a `u8` can number them.
const MOST_PREMISES: usize = 60;
const MOST_ACTIONS: usize = 127;

struct Compiler<'a> {
    system: &'a RuleSet,
    slots: Vec<TermId>,
    premises: Vec<Premise>,
    sensitive: Vec<TermId>,
    span: Range<usize>,
    /// The role of the calls that are met.
    calls: Role,
    taken_apart: &'a [TermId],
    /// The slots that hints have computed. The checker skips hints, so no premise may share these.
    private: Slots,
    /// `None` for a state.
    rule: Option<&'a Rule>,
    /// The loops whose bodies are being compiled, the innermost last.
    loops: Vec<u8>,
    is_beside: bool,
}

/// A final state, with the judgment that must hold of it if there is one.
pub(super) fn state(
    system: &RuleSet,
    state: &Written,
    test: Option<TermId>,
) -> Result<Final, Fault> {
    let mut compiler = Compiler::new(system, state);
    let state = compiler.pattern(state.term)?;
    let test = test.map(|test| compiler.pattern(test)).transpose()?;

    if compiler.premises.is_empty() {
        Ok(Final {
            state,
            test,
            slots: compiler.slots.len(),
        })
    } else {
        Err(compiler.fault("a state here is a plain form, with no operations in it"))
    }
}

pub(super) fn rule(system: &RuleSet, id: RuleId) -> Result<CompiledRule, Fault> {
    let rule = &system[id];
    let info = &system[rule.judgment];
    let parts = system.terms.args(rule.conclusion.term);
    let mut compiler = Compiler::new(system, &rule.conclusion);
    compiler.sensitive = sensitive_binders(&system.grammar, &system.terms, rule);
    compiler.taken_apart = &rule.taken_apart;
    compiler.rule = Some(rule);

    // What the inputs need comes before the premises, and what the outputs need comes after.
    let mut conclusion = vec![Pattern::Ground(TermId::NIL); parts.len()];
    for index in members(info.all() & !info.asked()) {
        conclusion[index] = compiler.part(parts[index], info.sorts[index])?;
    }
    let inputs = slots_of(&conclusion);
    let shapes = compiler.premises.len();

    for hint in &rule.hints {
        compiler.hint(hint)?;
    }
    for group in rule
        .premises
        .chunk_by(|a, b| a.run.is_some() && a.run == b.run)
    {
        match group[0].run {
            None => compiler.premise(&group[0], Role::Written)?,
            Some(run) => compiler.repeated_premises(run, group)?,
        }
    }

    compiler.span = rule.conclusion.span.clone();
    if info.is_function {
        compiler.calls = Role::Call;
    }
    for index in members(info.asked()) {
        conclusion[index] = compiler.part(parts[index], info.sorts[index])?;
    }

    let letters = compiler.letters()?;
    let links = compiler.links()?;
    compiler.check_size()?;
    compiler.relate_premises(slots_of(&conclusion));
    if info.is_function {
        compiler.leave_renaming_to_later_clauses(id);
    }
    let shows_its_values =
        !info.is_function && letters.is_empty() && compiler.shows_its_values(&conclusion);
    Ok(CompiledRule {
        shows_its_values,
        id,
        judgment: rule.judgment,
        is_function: info.is_function,
        conclusion,
        premises: compiler.premises,
        slots: compiler.slots,
        inputs,
        opens_binder: system.inputs_of(id).any(|it| system.terms.has_binder(it)),
        shapes,
        letters,
        links,
    })
}

impl<'a> Compiler<'a> {
    /// See [`CompiledRule::shows_its_values`].
    fn shows_its_values(&self, conclusion: &[Pattern]) -> bool {
        let mut shown = slots_of(conclusion);
        for premise in &self.premises {
            match &premise.action {
                Action::Judge(judgment, parts)
                    if premise.is_subtree() && !self.system[*judgment].is_assumed =>
                {
                    shown |= slots_of(parts);
                }
                Action::Equal(..) | Action::Test(_) | Action::Sorted(..) => {}
                _ => return false,
            }
        }
        shown.count_ones() as usize == self.slots.len()
    }

    fn new(system: &'a RuleSet, first: &Written) -> Compiler<'a> {
        Compiler {
            system,
            slots: Vec::new(),
            premises: Vec::new(),
            sensitive: Vec::new(),
            span: first.span.clone(),
            calls: Role::Inner,
            taken_apart: &[],
            private: 0,
            rule: None,
            loops: Vec::new(),
            is_beside: false,
        }
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span.clone(), message)
    }

    fn shown(&self, term: TermId) -> String {
        Notation {
            grammar: &self.system.grammar,
            terms: &self.system.terms,
        }
        .brief(term)
    }

    fn builtin(&self, term: TermId) -> Option<Builtin> {
        self.system.grammar.builtin(self.system.terms.ctor(term))
    }

    fn sort_of(&self, term: TermId) -> Option<SortId> {
        let terms = &self.system.terms;
        (terms.ctor(term) == CtorId::META).then(|| terms.declared_sort(term))
    }

    fn add(&mut self, action: Action, role: Role, term: TermId) {
        let span = self.span.clone();
        self.premises.push(Premise {
            action,
            role,
            term,
            span,
            within: self.loops.last().copied(),
            is_beside: self.is_beside,
        });
    }

    fn check_size(&self) -> Result<(), Fault> {
        let is_counted =
            |it: &&Premise| !matches!(it.action, Action::Sorted(..) | Action::Binder(_));
        if self.premises.iter().filter(is_counted).count() > MOST_PREMISES
            || self.premises.len() > MOST_ACTIONS
        {
            return Err(self.fault(format!(
                "a rule can have at most {MOST_PREMISES} premises and operations"
            )));
        }
        Ok(())
    }

    /// Tells each list and binder what the rest of the rule does with its slots.
    fn relate_premises(&mut self, conclusion: Slots) {
        for index in 0..self.premises.len() {
            let others = self.premises.iter().enumerate().filter(|it| it.0 != index);
            let others: Vec<&Action> = others.map(|it| &it.1.action).collect();
            let used = others.iter().fold(conclusion, |all, it| all | it.slots());
            let tests = others.iter().filter(|it| {
                !matches!(
                    it,
                    Action::Judge(..)
                        | Action::List(_)
                        | Action::Sorted(..)
                        | Action::Loop(_)
                        | Action::Item(..)
                        | Action::Plug(_)
                )
            });
            let tested = tests.fold(0, |all, it| all | it.slots());

            match &mut self.premises[index].action {
                Action::List(list) => list.shared = used,
                Action::Binder(binder) => {
                    let positions = &self.system.terms.signature[binder.ctor].positions;
                    let parts = binder.parts.iter().zip(positions);
                    let names =
                        slots_of(parts.filter(|it| *it.1 == Position::Binder).map(|it| it.0));
                    binder.is_guarded = names & tested != 0;
                }
                _ => {}
            }
        }
    }

    /// A clause does not rename a binder that a later clause opens too, as that one is there to do it.
    fn leave_renaming_to_later_clauses(&mut self, id: RuleId) {
        let system = self.system;
        let clauses = system[system[id].judgment].rules.iter();
        let later = clauses.skip_while(|&&other| other != id).skip(1);
        let arguments: Vec<TermId> = later.flat_map(|&it| system.inputs_of(it)).collect();
        let parts = system.terms.walk(&arguments, |_| true);

        for premise in &mut self.premises {
            if let Action::Binder(binder) = &mut premise.action {
                binder.is_guarded &= parts.iter().all(|&it| system.terms.ctor(it) != binder.ctor);
            }
        }
    }

    /// The slot that `term` has already, if it may be used here.
    fn known_slot(&self, term: TermId) -> Option<u8> {
        let mut slots = self.slots.iter().enumerate();
        let index =
            slots.position(|(index, &own)| own == term && self.private >> index & 1 == 0)?;
        Some(index as u8)
    }

    fn slot(&mut self, term: TermId) -> Result<u8, Fault> {
        self.known_slot(term)
            .map_or_else(|| self.new_slot(term), Ok)
    }

    /// A slot that stands for no part of the rule.
    fn spare_slot(&mut self) -> Result<u8, Fault> {
        self.new_slot(self.system.spare)
    }

    fn new_slot(&mut self, term: TermId) -> Result<u8, Fault> {
        if self.slots.len() == Slots::BITS as usize {
            let most = Slots::BITS;
            return Err(self.fault(format!(
                "a rule can have at most {most} metavariables and operations"
            )));
        }

        self.slots.push(term);
        Ok(self.slots.len() as u8 - 1)
    }

    fn each(
        &mut self,
        term: TermId,
        compile: fn(&mut Self, TermId) -> Result<Pattern, Fault>,
    ) -> Result<Vec<Pattern>, Fault> {
        let system = self.system;
        system
            .terms
            .args(term)
            .iter()
            .map(|&part| compile(self, part))
            .collect()
    }

    /// A part of a judgment. What is computed in it must leave it in its sort.
    fn part(&mut self, term: TermId, sort: SortId) -> Result<Pattern, Fault> {
        let pattern = self.pattern(term)?;

        // A call's own clauses see to its arguments' sorts, and the parser to those of these.
        let is_call = |part| matches!(self.builtin(part), Some(Builtin::Call(_)));
        let keeps_sorts = |part| {
            matches!(
                self.builtin(part),
                None | Some(Builtin::Update { .. } | Builtin::Run | Builtin::Fixed)
            )
        };
        let parts = self.system.terms.walk(&[term], |part| !is_call(part));
        if !parts.into_iter().all(keeps_sorts) {
            self.add(Action::Sorted(pattern.clone(), sort), Role::Inner, term);
        }
        Ok(pattern)
    }

    /// A plain pattern.
    fn pattern(&mut self, term: TermId) -> Result<Pattern, Fault> {
        let terms = &self.system.terms;
        let ctor = terms.ctor(term);
        if ctor == CtorId::META || ctor == CtorId::INDEX {
            return Ok(Pattern::Slot(self.slot(term)?, self.sort_of(term)));
        }

        let is_sensitive = self.sensitive.contains(&term);
        let in_slot = |slot| {
            if is_sensitive {
                Pattern::Headed(slot, ctor)
            } else {
                Pattern::Slot(slot, None)
            }
        };
        if let Some(slot) = self.known_slot(term) {
            return Ok(in_slot(slot));
        }

        let mut role = Role::Inner;
        let action = match self.builtin(term) {
            Some(Builtin::Call(function)) => {
                role = self.calls;
                self.call(term, JudgmentId(function as u16))?
            }
            Some(Builtin::Run) => return self.run(term),
            Some(Builtin::Plug(sort)) => return self.plug(term, sort),
            Some(_) => {
                let operation = self.expression(term)?;
                Action::Equal(in_slot(self.slot(term)?), operation)
            }
            None if self.is_ground(term) => return Ok(Pattern::Ground(term)),
            None if self.is_only_run(term) => return self.pattern(terms.args(term)[1]),
            None if self.is_irregular(term) => self.list(term)?,
            None if is_sensitive => {
                let parts = self.each(term, Self::pattern)?;
                let whole = in_slot(self.slot(term)?);
                Action::Binder(Binder {
                    whole,
                    ctor,
                    parts,
                    is_guarded: false,
                })
            }
            None => return Ok(Pattern::Node(ctor, self.each(term, Self::pattern)?)),
        };
        self.add(action, role, term);
        Ok(in_slot(self.slot(term)?))
    }

    fn is_ground(&self, term: TermId) -> bool {
        let parts = self.system.terms.walk(&[term], |_| true);
        parts
            .into_iter()
            .all(|part| !self.is_variable(part) && self.builtin(part).is_none())
    }

    fn is_variable(&self, term: TermId) -> bool {
        matches!(self.system.terms.ctor(term), CtorId::META | CtorId::INDEX)
    }

    /// Whether `term` is a list that cannot be matched by taking one item after another off its end.
    fn is_irregular(&self, term: TermId) -> bool {
        let terms = &self.system.terms;
        match terms.signature[terms.ctor(term)].collection {
            None => false,
            Some(Collection::Sequence) => terms
                .items_backward(term)
                .any(|it| self.is_splice(term, it)),
            Some(Collection::Set | Collection::Multiset | Collection::Map) => true,
        }
    }

    fn is_splice(&self, list: TermId, part: TermId) -> bool {
        let terms = &self.system.terms;
        let typings = &terms.signature[terms.ctor(list)].typings;
        self.builtin(part) == Some(Builtin::Run)
            || typings.iter().any(|typing| {
                self.system
                    .grammar
                    .stands_for_list(terms, part, typing.sort)
            })
    }

    fn list(&mut self, term: TermId) -> Result<Action, Fault> {
        let terms = &self.system.terms;
        let mut segments = Vec::new();
        if terms.front(term) != TermId::NIL {
            let pattern = self.pattern(terms.front(term))?;
            segments.push(Segment {
                pattern,
                is_list: true,
            });
        }
        for item in terms.items(term) {
            let pattern = self.pattern(item)?;
            segments.push(Segment {
                pattern,
                is_list: self.is_splice(term, item),
            });
        }

        Ok(Action::List(List {
            whole: Pattern::Slot(self.slot(term)?, None),
            ctor: terms.ctor(term),
            is_map: terms.signature[terms.ctor(term)].collection == Some(Collection::Map),
            has_default: terms.has_default(term),
            segments,
            is_taken_apart: self.taken_apart.contains(&term),
            shared: 0,
        }))
    }

    fn call(&mut self, term: TermId, function: JudgmentId) -> Result<Action, Fault> {
        let system = self.system;
        let args = system.terms.args(term).iter().zip(&system[function].sorts);
        let parts = args.map(|(&arg, &sort)| self.part(arg, sort));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;

        parts.push(Pattern::Slot(self.slot(term)?, None));
        Ok(Action::Judge(function, parts))
    }

    fn hint(&mut self, hint: &Written) -> Result<(), Fault> {
        let first_premise = self.premises.len();
        let first_slot = self.slots.len();
        self.premise(hint, Role::Hint)?;

        for inner in &mut self.premises[first_premise..] {
            inner.role = Role::Hint;
        }
        self.keep_private(first_slot);
        Ok(())
    }

    /// Keeps later premises from sharing what has been computed since the slot `first`, and returns that.
    fn keep_private(&mut self, first: usize) -> Slots {
        let computed =
            (first..self.slots.len()).filter(|&slot| !self.is_variable(self.slots[slot]));
        let computed = computed.fold(0, |all, slot| all | 1 << slot);
        self.private |= computed;
        computed
    }

    fn premise(&mut self, premise: &Written, role: Role) -> Result<(), Fault> {
        self.span = premise.span.clone();
        let action = match premise.judgment {
            None => self.condition(premise.term)?,
            Some(judgment) => {
                let system = self.system;
                let info = &system[judgment];
                let parts = system.terms.args(premise.term).iter().enumerate();
                let parts = parts.map(|(at, &part)| self.part(part, info.sorts[at]));
                Action::Judge(judgment, parts.collect::<Result<_, _>>()?)
            }
        };

        self.is_beside = premise.place == Place::Beside;
        let role = if premise.place == Place::Implicit {
            Role::Implicit
        } else {
            role
        };
        self.add(action, role, premise.term);
        self.is_beside = false;
        Ok(())
    }
}
