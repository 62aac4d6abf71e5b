//! Reads the judgments and rules of a merged file in the system's own notation.

mod premise;

use super::compile::{self, Written};
use super::file::{JudgmentText, RuleText};
use super::merge::Merged;
use super::{Action, Judgment, JudgmentId, Plans, Role, Rule, RuleId, RuleSet, Steps};
use crate::limits::Limits;
use crate::source::Fault;
use crate::syntax::{self, Grammar, JudgmentForm, JudgmentKind, Mode, Parser, Text};
use crate::term::{CtorId, SortId, Sorts, TermId, Terms};

const MOST_RULES: usize = 5000;

struct Reader<'g> {
    grammar: &'g Grammar,
    parser: Parser<'g>,
    terms: Terms,
    judgments: Vec<Judgment>,
}

/// The system, unless its notation is too faulty to go on with. Mistakes go to `faults`.
pub(super) fn read(
    merged: &Merged,
    name: String,
    source: &str,
    faults: &mut Vec<Fault>,
) -> Option<RuleSet> {
    let (grammar, terms) = syntax::declare(&merged.notation)
        .map_err(|found| faults.extend(found))
        .ok()?;
    if merged.judgments.is_empty() || merged.judgments.len() + merged.rules.len() > MOST_RULES {
        faults.push(
            Fault::new(
                0..0,
                format!("a system needs a judgment, and can have at most {MOST_RULES} rules"),
            )
            .hint("declare one as `judgment e ⇓ v    output v`"),
        );
        return None;
    }
    let mut reader = Reader {
        grammar: &grammar,
        parser: Parser::new(&grammar, Mode::Rules, &Limits::default()),
        terms,
        judgments: Vec::new(),
    };
    let mut closures = Vec::new();
    for (index, form) in grammar.judgments.iter().enumerate() {
        let is_closure = index > 0 && grammar.judgments[index - 1].declaration == form.declaration;
        let judgment = reader.judgment(
            form,
            &merged.judgments[form.declaration],
            is_closure,
            faults,
        );
        reader.judgments.push(judgment);
        closures.extend(is_closure.then_some(index));
    }
    let mut rules = reader.rules(merged, faults);
    for index in closures {
        rules.extend(
            reader
                .closure(index)
                .into_iter()
                .filter_map(|rule| rule.map_err(|fault| faults.push(fault)).ok()),
        );
    }
    let Reader {
        terms,
        mut judgments,
        ..
    } = reader;
    for (index, rule) in rules.iter_mut().enumerate() {
        let judgment = &mut judgments[usize::from(rule.judgment.0)];
        judgment.rules.push(RuleId(index as u16));
        if rule.name.is_empty() {
            let word = grammar.judgments[usize::from(rule.judgment.0)]
                .atoms
                .iter()
                .find(|atom| atom.sort().is_none() && atom.text.starts_with(char::is_alphabetic));
            rule.name = format!(
                "{}-{}",
                word.map_or("clause", |atom| &atom.text),
                judgment.rules.len()
            );
        }
    }
    mark_hint_helpers(&mut judgments, &rules);
    let sorts = merged.unknowns.iter().filter_map(|name| {
        grammar
            .sort_of(name.text)
            .ok_or_else(|| faults.push(name.fault(format!("unknown metavariable `{}`", name.text))))
            .ok()
    });
    let unknowns = sorts.fold(Sorts::NONE, |all, sort| all | Sorts::only(sort));
    let title = merged
        .title
        .map_or("", |title| title.text.trim_matches('"'))
        .to_owned();
    let mut system = RuleSet {
        name,
        title,
        source: source.to_owned(),
        grammar,
        terms,
        judgments,
        rules,
        unknowns,
        plans: Plans::default(),
    };
    system.plans = Plans::checked(&system, faults);
    Some(system)
}

/// Finds the judgments that hints use, and that nothing else does but their own kind.
fn mark_hint_helpers(judgments: &mut [Judgment], rules: &[Rule]) {
    let uses = rules.iter().flat_map(|rule| {
        rule.premises
            .iter()
            .map(move |premise| (rule.judgment, premise))
    });
    let uses: Vec<(usize, usize, bool)> = uses
        .filter_map(|(user, premise)| match premise.action {
            Action::Judge(used, _) if used != user => {
                Some((user.0.into(), used.0.into(), premise.role == Role::Hint))
            }
            _ => None,
        })
        .collect();
    for _ in 0..judgments.len().min(8) {
        for index in (0..judgments.len()).filter(|&index| uses.iter().any(|one| one.1 == index)) {
            let is_hidden = uses
                .iter()
                .filter(|one| one.1 == index)
                .all(|&(user, _, is_hint)| is_hint || judgments[user].is_only_hint);
            judgments[index].is_only_hint = is_hidden && judgments[index].is_function;
        }
    }
}

impl Reader<'_> {
    fn parse(&mut self, text: Text, sorts: &[SortId]) -> Result<TermId, Fault> {
        self.parser
            .parse(&mut self.terms, text.text, sorts)
            .map_err(|fault| fault.shifted(text.at))
    }

    fn judgment(
        &mut self,
        form: &JudgmentForm,
        text: &JudgmentText,
        is_closure: bool,
        faults: &mut Vec<Fault>,
    ) -> Judgment {
        let sorts: Vec<SortId> = form.holes.iter().map(|hole| hole.1).collect();
        let mut part = |name: &Text| {
            let names: Vec<&str> = form.holes.iter().map(|hole| hole.0.as_str()).collect();
            let fault = || {
                name.fault(format!(
                    "`{}` must be exactly one part of this judgment",
                    name.text
                ))
                .hint(format!(
                    "its parts are {}; tell equal ones apart with digits or primes",
                    names.join(", ")
                ))
            };
            let index = names
                .iter()
                .position(|own| *own == name.text.trim_start_matches('\\'));
            index
                .filter(|&index| !names[index + 1..].contains(&names[index]))
                .ok_or_else(|| faults.push(fault()))
                .ok()
        };
        let kind = text.declared.kind;
        let outputs = match kind {
            JudgmentKind::Plain => text
                .outputs
                .iter()
                .filter_map(&mut part)
                .fold(0, |all, index| all | 1 << index),
            _ if is_closure => 0,
            _ => 1 << (sorts.len() - 1),
        };
        let hypotheses = text.hypotheses.as_ref().and_then(part);
        if let Some(name) = text.hypotheses.filter(|_| {
            hypotheses.is_some_and(|index| {
                sorts.len() != 2 || self.grammar.sorts[sorts[index].index()].list.is_none()
            })
        }) {
            faults.push(
                name.fault("hypotheses are a list, in a judgment with one other part")
                    .hint("write `Γ ::= A, ...   as set` and `judgment Γ ⊢ A`"),
            );
        }
        if let Some(start) = text.starts.first().filter(|_| kind != JudgmentKind::Step) {
            faults.push(start.fault("`start` needs a judgment with `final` states"));
        }
        let steps = (kind == JudgmentKind::Step && !is_closure).then(|| {
            let finals = text.finals.iter().filter_map(|&state| {
                self.state(state, sorts[0])
                    .map_err(|fault| faults.push(fault))
                    .ok()
            });
            let finals = finals.map(|(_, pattern, slots)| (pattern, slots)).collect();
            let starts =
                text.starts
                    .iter()
                    .map(|&state| match self.state(state, sorts[0])? {
                        (term, _, 1) => Ok(term),
                        _ => Err(state
                            .fault("a first state has exactly one metavariable, for the program")),
                    });
            Steps {
                finals,
                starts: starts
                    .filter_map(|start| start.map_err(|fault| faults.push(fault)).ok())
                    .collect(),
            }
        });
        Judgment {
            ctor: form.ctor,
            sorts,
            outputs,
            is_function: kind == JudgmentKind::Function,
            is_only_hint: false,
            steps,
            hypotheses,
            rules: Vec::new(),
        }
    }

    fn state(
        &mut self,
        text: Text,
        sort: SortId,
    ) -> Result<(TermId, super::Pattern, usize), Fault> {
        let term = self.parse(text, &[sort])?;
        let (pattern, slots) = compile::plain(self.grammar, &mut self.terms, term, text.span())?;
        Ok((term, pattern, slots))
    }

    /// Every rule, with a later file's rule in the place of an earlier one's of the same name.
    fn rules(&mut self, merged: &Merged, faults: &mut Vec<Fault>) -> Vec<Rule> {
        let mut rules: Vec<(Rule, usize)> = Vec::new();
        for (index, text) in merged.rules.iter().enumerate() {
            if index < merged.orphans
                && self
                    .parser
                    .try_parse(&mut self.terms, text.conclusion.text, SortId::JUDGMENT)
                    .is_none()
            {
                continue;
            }
            let is_replaced = || {
                merged.rules[index + 1..]
                    .iter()
                    .any(|later| later.name == text.name && later.file.at != text.file.at)
            };
            match self.rule(text) {
                Err(found) => faults.extend(found.into_iter().filter(|_| !is_replaced())),
                Ok(rule) => match rules.iter_mut().find(|(old, _)| {
                    !rule.name.is_empty()
                        && (&old.name, old.judgment) == (&rule.name, rule.judgment)
                }) {
                    Some((_, file)) if *file == text.file.at => faults.push(text.conclusion.fault(
                        format!("this judgment already has a rule called `{}`", rule.name),
                    )),
                    Some(old) => *old = (rule, text.file.at),
                    None => rules.push((rule, text.file.at)),
                },
            }
        }
        rules.into_iter().map(|pair| pair.0).collect()
    }

    fn rule(&mut self, text: &RuleText) -> Result<Rule, Vec<Fault>> {
        let (mut premises, mut faults) = (Vec::new(), Vec::new());
        let hints = text
            .hints
            .iter()
            .map(|hint| (std::slice::from_ref(hint), Role::Hint));
        for (mut line, role) in
            hints.chain(text.premises.iter().map(|line| (&line[..], Role::Written)))
        {
            while let Some(&first) = line.first() {
                // Two spaces within a premise, to align it, are forgiven.
                let mut runs =
                    (0..line.len().min(6)).map(|last| (last, first.through(line[last], text.file)));
                let read = runs.find_map(|(last, run)| {
                    Some((
                        last,
                        Written {
                            term: self.premise(run).ok()?,
                            span: run.span(),
                            role,
                        },
                    ))
                });
                line = &line[read.as_ref().map_or(0, |pair| pair.0) + 1..];
                match read {
                    Some((_, written)) => premises.push(written),
                    None => faults.extend(self.premise(first).err()),
                }
            }
        }
        match self.parse(text.conclusion, &[SortId::JUDGMENT]) {
            Ok(term) if faults.is_empty() => {
                let conclusion = Written {
                    term,
                    span: text.conclusion.span(),
                    role: Role::Written,
                };
                return compile::rule(
                    self.grammar,
                    &mut self.terms,
                    &self.judgments,
                    &text.name,
                    &premises,
                    &conclusion,
                )
                .map_err(|fault| vec![fault]);
            }
            other => faults.extend(other.err()),
        }
        Err(faults)
    }

    /// Step and Refl, for the closure of the judgment before `index`.
    fn closure(&mut self, index: usize) -> [Result<Rule, Fault>; 2] {
        let (step, many) = (self.judgments[index - 1].ctor, self.judgments[index].ctor);
        let form = &self.grammar.judgments[index];
        let (name, sort) = &form.holes[0];
        let [a, b, c] = ["", "'", "''"].map(|primes| {
            self.terms
                .metavariable(&format!("{}{primes}", syntax::stem(name)), *sort)
        });
        let mut written = |ctor, from, to| Written {
            term: self.terms.make(ctor, &[from, to]),
            span: form.atoms[0].span.clone(),
            role: Role::Written,
        };
        // Step is first, so that `a -->* ?` goes as far as it can.
        let rules = [
            (
                "Step",
                vec![written(step, a, b), written(many, b, c)],
                written(many, a, c),
            ),
            ("Refl", Vec::new(), written(many, a, a)),
        ];
        rules.map(|(name, premises, conclusion)| {
            compile::rule(
                self.grammar,
                &mut self.terms,
                &self.judgments,
                name,
                &premises,
                &conclusion,
            )
        })
    }
}

pub(super) fn judgment_of(judgments: &[Judgment], ctor: CtorId) -> Option<JudgmentId> {
    judgments
        .iter()
        .position(|judgment| judgment.ctor == ctor)
        .map(|index| JudgmentId(index as u16))
}
