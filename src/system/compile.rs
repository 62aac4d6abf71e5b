//! From a rule's terms to patterns and actions.
//!
//! Each operation, call and irregular list inside a judgment moves out into a premise of its own,
//! with a slot for its result. What is left is plain patterns, which can be matched or built in
//! whichever direction search needs.

use std::ops::Range;

use super::read::judgment_of;
use super::{Action, Judgment, JudgmentId, Pattern, Premise, Role, Rule, Slots, binding};
use crate::source::Fault;
use crate::syntax::{Builtin, Comparison, Grammar, Notation};
use crate::term::{Collection, CtorId, SortId, Sorts, TermId, Terms};

/// Patterns are matched by recursion, so their depth is bounded here.
const MOST_DEPTH: usize = 100;
const MOST_PREMISES: usize = 60;

/// A premise or a conclusion, parsed.
pub(super) struct Written {
    pub term: TermId,
    pub span: Range<usize>,
    pub role: Role,
}

struct Compiler<'a> {
    grammar: &'a Grammar,
    terms: &'a mut Terms,
    judgments: &'a [Judgment],
    slots: Vec<TermId>,
    premises: Vec<Premise>,
    span: Range<usize>,
    /// The role of the calls that are met.
    calls: Role,
    depth: usize,
    /// How many slots there were after the last hint.
    private: usize,
}

/// A pattern with no operations, and the number of its slots.
pub(super) fn plain(
    grammar: &Grammar,
    terms: &mut Terms,
    term: TermId,
    span: Range<usize>,
) -> Result<(Pattern, usize), Fault> {
    let fault = Fault::new(
        span.clone(),
        "a state here is a plain form, with no operations in it",
    );
    if terms
        .walk(&[term], |_| true)
        .iter()
        .any(|&part| grammar.builtin(terms.ctor(part)).is_some())
    {
        return Err(fault);
    }
    let mut compiler = Compiler {
        grammar,
        terms,
        judgments: &[],
        slots: Vec::new(),
        premises: Vec::new(),
        span,
        calls: Role::Inner,
        depth: 0,
        private: 0,
    };
    let pattern = compiler.pattern(term)?;
    if compiler.premises.is_empty() {
        Ok((pattern, compiler.slots.len()))
    } else {
        Err(fault)
    }
}

pub(super) fn rule(
    grammar: &Grammar,
    terms: &mut Terms,
    judgments: &[Judgment],
    name: &str,
    premises: &[Written],
    conclusion: &Written,
) -> Result<Rule, Fault> {
    let span = conclusion.span.clone();
    let judgment = judgment_of(judgments, terms.ctor(conclusion.term))
        .ok_or_else(|| Fault::new(span.clone(), "a conclusion is a judgment"))?;
    let (parts, info) = (
        terms.args(conclusion.term).to_vec(),
        &judgments[usize::from(judgment.0)],
    );
    let mut compiler = Compiler {
        grammar,
        terms,
        judgments,
        slots: Vec::new(),
        premises: Vec::new(),
        span: span.clone(),
        calls: Role::Inner,
        depth: 0,
        private: 0,
    };
    // What the inputs need comes before the premises, and what the outputs need comes after.
    let mut patterns = vec![Pattern::Ground(TermId::NIL); parts.len()];
    for index in super::members(info.all() & !info.asked()) {
        patterns[index] = compiler.pattern(parts[index])?;
    }
    let inputs = patterns.clone();
    for premise in premises {
        compiler.span = premise.span.clone();
        let first = compiler.premises.len();
        compiler.premise(premise.term, premise.role)?;
        if premise.role == Role::Hint {
            // The checker skips a hint's operations too, so no other premise may share their slots.
            for inner in &mut compiler.premises[first..] {
                inner.role = Role::Hint;
            }
            compiler.private = compiler.slots.len();
        }
    }
    (compiler.span, compiler.calls) = (
        span.clone(),
        if info.is_function {
            Role::Call
        } else {
            Role::Inner
        },
    );
    for index in super::members(info.asked()) {
        patterns[index] = compiler.pattern(parts[index])?;
    }
    for premise in compiler.premises.iter_mut().filter(|_| !info.is_function) {
        if let Action::Fresh(name, taken, scope) = &mut premise.action {
            *scope = binding::scope(&compiler.terms.signature, &inputs, name, taken);
        }
    }
    if compiler.premises.len() > MOST_PREMISES {
        return Err(compiler.fault(format!(
            "a rule can have at most {MOST_PREMISES} premises and operations"
        )));
    }
    Ok(Rule {
        name: name.to_owned(),
        judgment,
        conclusion: patterns,
        term: conclusion.term,
        premises: compiler.premises,
        slots: compiler.slots,
        span,
    })
}

fn is_collection(builtin: Builtin) -> bool {
    matches!(
        builtin,
        Builtin::Free
            | Builtin::Domain
            | Builtin::Names
            | Builtin::Subterms
            | Builtin::Union
            | Builtin::Numbers(_)
    )
}

impl Compiler<'_> {
    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span.clone(), message)
    }

    fn shown(&self, term: TermId) -> String {
        Notation {
            grammar: self.grammar,
            terms: self.terms,
        }
        .brief(term)
    }

    fn builtin(&self, term: TermId) -> Option<Builtin> {
        self.grammar.builtin(self.terms.ctor(term))
    }

    fn add(&mut self, action: Action, role: Role, term: TermId) {
        self.premises.push(Premise {
            action,
            role,
            term,
            span: self.span.clone(),
        });
    }

    /// The slot for `term`, and whether it is new.
    fn slot(&mut self, term: TermId, sort: Option<SortId>) -> Result<(Pattern, bool), Fault> {
        let known = (if sort.is_some() { 0 } else { self.private }..self.slots.len())
            .find(|&index| self.slots[index] == term);
        if known.is_none() && self.slots.len() == Slots::BITS as usize {
            return Err(self.fault(format!(
                "a rule can have at most {} metavariables and operations",
                Slots::BITS
            )));
        }
        self.slots.extend(known.is_none().then_some(term));
        Ok((
            Pattern::Slot(known.unwrap_or(self.slots.len() - 1) as u8, sort),
            known.is_none(),
        ))
    }

    fn each(
        &mut self,
        term: TermId,
        compile: fn(&mut Self, TermId) -> Result<Pattern, Fault>,
    ) -> Result<Vec<Pattern>, Fault> {
        if self.depth == MOST_DEPTH {
            return Err(self.fault(format!(
                "a rule's terms can be nested at most {MOST_DEPTH} deep"
            )));
        }
        self.depth += 1;
        let parts = self
            .terms
            .args(term)
            .to_vec()
            .into_iter()
            .map(|part| compile(self, part))
            .collect();
        self.depth -= 1;
        parts
    }

    /// A plain pattern.
    fn pattern(&mut self, term: TermId) -> Result<Pattern, Fault> {
        let ctor = self.terms.ctor(term);
        if ctor == CtorId::META {
            return Ok(self.slot(term, Some(self.terms.declared_sort(term)))?.0);
        }
        let computed = match self.builtin(term) {
            Some(Builtin::Call(function)) => return self.call(term, function),
            Some(_) => self.expression(term)?,
            None => match (
                self.each(term, Self::pattern)?,
                self.terms.signature[ctor].collection,
            ) {
                (parts, _) if parts.iter().all(|part| matches!(part, Pattern::Ground(_))) => {
                    return Ok(Pattern::Ground(term));
                }
                (parts, None) => return Ok(Pattern::Node(ctor, parts)),
                (parts, Some(Collection::Sequence))
                    if !self.is_splice(term, self.terms.args(term)[1])
                        && !self.is_irregular(&parts[0]) =>
                {
                    return Ok(Pattern::Node(ctor, parts));
                }
                _ => self.list(term)?,
            },
        };
        let (slot, is_new) = self.slot(term, None)?;
        if is_new {
            self.add(Action::Equal(slot.clone(), computed), Role::Inner, term);
        }
        Ok(slot)
    }

    /// Whether the start of a list has already been moved out as an irregular list.
    fn is_irregular(&self, pattern: &Pattern) -> bool {
        matches!(pattern, Pattern::Slot(slot, None) if self.terms.is_list(self.slots[usize::from(*slot)]))
    }

    fn is_splice(&self, list: TermId, part: TermId) -> bool {
        let typings = &self.terms.signature[self.terms.ctor(list)].typings;
        let sorts = self.terms.sorts(part);
        sorts != Sorts::ALL && typings.iter().any(|typing| sorts.has(typing.sort))
    }

    fn list(&mut self, term: TermId) -> Result<Pattern, Fault> {
        let ctor = self.terms.ctor(term);
        let (mut parts, mut rest) = (Vec::new(), term);
        while self.terms.ctor(rest) == ctor {
            // The shorter lists within it need no premises of their own.
            self.premises
                .retain(|premise| rest == term || premise.term != rest);
            let (before, last) = (self.terms.args(rest)[0], self.terms.args(rest)[1]);
            parts.push((self.pattern(last)?, self.is_splice(term, last)));
            rest = before;
        }
        if rest != TermId::NIL {
            parts.push((self.pattern(rest)?, true));
        }
        parts.reverse();
        Ok(Pattern::List(ctor, parts))
    }

    fn call(&mut self, term: TermId, function: usize) -> Result<Pattern, Fault> {
        let mut parts = self.each(term, Self::pattern)?;
        let (result, is_new) = self.slot(term, None)?;
        if is_new {
            parts.push(result.clone());
            self.add(
                Action::Judge(JudgmentId(function as u16), parts),
                self.calls,
                term,
            );
        }
        Ok(result)
    }

    /// A pattern that may have operations at its top.
    fn expression(&mut self, term: TermId) -> Result<Pattern, Fault> {
        let Some(builtin) = self
            .builtin(term)
            .filter(|builtin| !matches!(builtin, Builtin::Call(_)))
        else {
            return self.pattern(term);
        };
        if is_collection(builtin) || matches!(builtin, Builtin::Generalize | Builtin::Instance) {
            let hint = "`fv`, `dom`, `names` and `subterms` follow `∈` or `∉`; `σ ≽ t` and `σ = generalize(t, Γ)` are premises of their own";
            return Err(self
                .fault(format!("`{}` cannot stand here", self.shown(term)))
                .hint(hint));
        }
        let args = self.terms.args(term).to_vec();
        if matches!(builtin, Builtin::Member | Builtin::NotMember) {
            return Ok(Pattern::Operation(
                builtin,
                vec![self.expression(args[0])?, self.collection(args[1])?],
            ));
        }
        let is_numeric = matches!(builtin, Builtin::Arithmetic(_) | Builtin::Negate)
            || matches!(builtin, Builtin::Compare(order) if !matches!(order, Comparison::Equal | Comparison::Unequal));
        let holds_numbers = |&arg: &TermId| {
            self.terms.ctor(arg) != CtorId::META
                || self
                    .terms
                    .signature
                    .naturals
                    .has(self.terms.declared_sort(arg))
        };
        if let Some(&arg) = args.iter().find(|arg| is_numeric && !holds_numbers(arg)) {
            return Err(self.fault(format!(
                "`{}` is never a number, so `{}` cannot be computed",
                self.shown(arg),
                self.shown(term)
            )));
        }
        Ok(Pattern::Operation(
            builtin,
            self.each(term, Self::expression)?,
        ))
    }

    /// What follows `∈` or `∉`.
    fn collection(&mut self, term: TermId) -> Result<Pattern, Fault> {
        match self.builtin(term) {
            Some(Builtin::Union) => Ok(Pattern::Operation(
                Builtin::Union,
                self.each(term, Self::collection)?,
            )),
            Some(builtin) if is_collection(builtin) => Ok(Pattern::Operation(
                builtin,
                self.each(term, Self::expression)?,
            )),
            None if self.terms.ctor(term) == CtorId::META
                && self.grammar.sorts[self.terms.declared_sort(term).index()]
                    .empty
                    .is_none() =>
            {
                Err(self.fault(format!(
                    "`{}` is not a list, a set or a map",
                    self.shown(term)
                )))
            }
            _ => self.expression(term),
        }
    }

    fn premise(&mut self, term: TermId, role: Role) -> Result<(), Fault> {
        let args = self.terms.args(term).to_vec();
        let action = match (
            judgment_of(self.judgments, self.terms.ctor(term)),
            self.builtin(term),
        ) {
            (Some(function), _) if self.judgments[usize::from(function.0)].is_function => {
                let (call, equal) = (
                    self.grammar.relation(Builtin::Call(function.0.into())),
                    self.grammar.relation(Builtin::Compare(Comparison::Equal)),
                );
                let (Some(call), Some(equal), [inputs @ .., result]) = (call, equal, &args[..])
                else {
                    return Ok(());
                };
                let call = self.terms.make(call, inputs);
                let equation = self.terms.make(equal, &[call, *result]);
                return self.premise(equation, role);
            }
            (Some(judgment), _) => Action::Judge(judgment, self.each(term, Self::pattern)?),
            (_, Some(Builtin::And)) if self.depth < MOST_DEPTH => {
                self.depth += 1;
                return args
                    .into_iter()
                    .try_for_each(|side| self.premise(side, role));
            }
            (_, Some(Builtin::Compare(Comparison::Equal)))
                if self.builtin(args[1]) == Some(Builtin::Generalize) =>
            {
                self.generalize(args[0], args[1])?
            }
            (_, Some(Builtin::Compare(Comparison::Equal))) => {
                Action::Equal(self.expression(args[0])?, self.expression(args[1])?)
            }
            (_, Some(Builtin::Instance)) => {
                Action::Instance(self.expression(args[0])?, self.pattern(args[1])?)
            }
            (_, Some(Builtin::Member))
                if !matches!(self.builtin(args[1]), Some(Builtin::Numbers(_))) =>
            {
                Action::Member(self.pattern(args[0])?, self.collection(args[1])?)
            }
            (_, Some(Builtin::NotMember)) if self.is_name(args[0]) => {
                Action::Fresh(self.pattern(args[0])?, self.collection(args[1])?, 0)
            }
            _ => Action::Test(self.expression(term)?),
        };
        self.add(action, role, term);
        Ok(())
    }

    fn is_name(&self, term: TermId) -> bool {
        let sort = (self.terms.ctor(term) == CtorId::META)
            .then(|| &self.grammar.sorts[self.terms.declared_sort(term).index()]);
        sort.is_some_and(|sort| sort.example.is_some() && sort.alternatives.len() == 1)
    }

    fn generalize(&mut self, scheme: TermId, call: TermId) -> Result<Action, Fault> {
        let sort =
            (self.terms.ctor(scheme) == CtorId::META).then(|| self.terms.declared_sort(scheme));
        let binds_names = |binder: SortId| {
            let item = self.grammar.sorts[binder.index()]
                .list
                .map_or(binder, |list| list.1);
            self.grammar.sorts[item.index()].example.is_some()
        };
        let is_scheme = |ctor: &crate::term::Ctor| {
            ctor.binders == [(0, 1)]
                && ctor.typings[0].args.len() == 2
                && binds_names(ctor.typings[0].args[0])
                && sort.is_some_and(|sort| ctor.typings[0].result.has(sort))
        };
        let Some(ctor) = self.terms.signature.ctors.iter().position(is_scheme) else {
            return Err(self.fault("the result of `generalize` is a metavariable whose sort has a form that binds names").hint("write `σ ::= t | ∀α. σ   binds α in σ`"));
        };
        let (term, environment) = (self.terms.args(call)[0], self.terms.args(call)[1]);
        Ok(Action::Generalize(
            [
                self.pattern(scheme)?,
                self.pattern(term)?,
                self.pattern(environment)?,
            ],
            CtorId(ctor as u16),
        ))
    }
}
