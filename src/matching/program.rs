//! A system with its rules compiled and planned.

use std::ops::Index;

use super::compile;
use super::eigenvariables::{self, Eigenvariables};
use super::plan::Plans;
use super::rule::{Action, CompiledRule, Final, Pattern};
use crate::source::{Error, Fault, Source};
use crate::system::{self, Origin, RuleId, RuleSet, members};
use crate::term::{CtorId, Sorts, TermId};

#[derive(Debug)]
pub(crate) struct Program {
    pub system: RuleSet,
    pub rules: Vec<CompiledRule>,
    pub plans: Plans,
    /// For each judgment, its final states.
    pub(super) finals: Vec<Vec<Final>>,
    /// The particular names that the rules have, such as `ans`.
    pub(super) literals: Vec<TermId>,
    /// Whether a scheme is only ever instantiated. The most general one then serves wherever any does.
    pub(super) only_instantiates: bool,
    /// Whether a rule takes a new name into its premises, so that going round again never repeats a goal.
    pub(super) invents_names: bool,
    /// Whether some rule has a `try`, so that its writer has seen to how it is searched.
    pub has_hints: bool,
    /// For each rule, its eigenvariables, if the relaxed pass can refute claims in this system.
    pub(super) eigenvariables: Option<Vec<Eigenvariables>>,
}

impl Index<RuleId> for Program {
    type Output = CompiledRule;
    #[inline]
    fn index(&self, id: RuleId) -> &CompiledRule {
        &self.rules[id.index()]
    }
}

impl Program {
    /// Each of `given` is `CT = …`, the value of a fixed part.
    pub fn load(origin: Origin, given: &[Source]) -> Result<Program, Error> {
        system::load(origin, given, Program::compile)
    }

    fn compile(system: RuleSet, faults: &mut Vec<Fault>) -> Program {
        let mut rules = Vec::new();
        for id in (0..system.rules.len() as u16).map(RuleId) {
            rules.push(compile::rule(&system, id).unwrap_or_else(|fault| {
                faults.push(fault);
                placeholder(&system, id)
            }));
        }

        let mut finals = vec![Vec::new(); system.judgments.len()];
        for (judgment, patterns) in system.judgments.iter().zip(&mut finals) {
            for (state, &test) in judgment
                .steps
                .iter()
                .flat_map(|steps| steps.finals.iter().zip(&steps.tests))
            {
                match compile::state(&system, state, test) {
                    Ok(pattern) => patterns.push(pattern),
                    Err(fault) => faults.push(fault),
                }
            }
        }

        let written: Vec<TermId> = system.rules.iter().flat_map(|rule| rule.terms()).collect();
        let parts = system.terms.walk(&written, |_| true);
        Program {
            plans: Plans::checked(&system, &rules, faults),
            literals: parts
                .iter()
                .copied()
                .filter(|&it| system.terms.ctor(it) == CtorId::NAME)
                .collect(),
            only_instantiates: only_instantiates(&system, &rules, &parts),
            invents_names: rules.iter().any(invents_name),
            has_hints: system.rules.iter().any(|rule| !rule.hints.is_empty()),
            eigenvariables: eigenvariables::of_rules(&system, &rules),
            system,
            rules,
            finals,
        }
    }

    /// Whether a claim that fails in the relaxed pass has no derivation.
    pub fn can_relax(&self) -> bool {
        self.eigenvariables.is_some()
    }
}

fn invents_name(rule: &CompiledRule) -> bool {
    let mut actions = rule.premises.iter().map(|premise| &premise.action);
    !rule.is_function
        && rule.subtrees().next().is_some()
        && actions.any(|it| matches!(it, Action::Fresh(..) | Action::Binder(_)))
}

/// Stands for a rule that has a fault, so that the faults of the others are still found.
fn placeholder(system: &RuleSet, id: RuleId) -> CompiledRule {
    let judgment = system[id].judgment;
    CompiledRule {
        shows_its_values: false,
        id,
        judgment,
        is_function: system[judgment].is_function,
        conclusion: vec![Pattern::Ground(TermId::NIL); system[judgment].sorts.len()],
        premises: Vec::new(),
        slots: Vec::new(),
        inputs: 0,
        opens_binder: false,
        shapes: 0,
        letters: Vec::new(),
        links: Vec::new(),
    }
}

/// Whether some rule instantiates schemes, none takes one apart or compares two, and no result holds one.
fn only_instantiates(system: &RuleSet, rules: &[CompiledRule], parts: &[TermId]) -> bool {
    let terms = &system.terms;
    let actions = || {
        rules
            .iter()
            .flat_map(|rule| &rule.premises)
            .map(|premise| &premise.action)
    };
    let is_hidden = |scheme: CtorId| {
        let sorts: Sorts = terms.signature[scheme]
            .typings
            .iter()
            .map(|it| it.sort)
            .collect();
        let is_scheme =
            |pattern: &Pattern| matches!(*pattern, Pattern::Slot(_, Some(sort)) if sorts.has(sort));
        let is_compared = actions().any(|action| match action {
            Action::Test(Pattern::Operation(_, sides)) => sides.iter().any(is_scheme),
            Action::Equal(a, b) => {
                is_scheme(a) && !b.is_operation() || is_scheme(b) && !a.is_operation()
            }
            _ => false,
        });
        let mut results = system
            .judgments
            .iter()
            .flat_map(|it| members(it.asked()).map(|part| it.sorts[part]));

        !is_compared
            && parts.iter().all(|&part| terms.ctor(part) != scheme)
            && !results.any(|sort| terms.signature.may_hold(sort, sorts))
    };

    actions().any(|action| matches!(action, Action::Instance(_)))
        && actions().all(
            |action| !matches!(*action, Action::Generalize(_, _, scheme) if !is_hidden(scheme)),
        )
}
