//! Checks a written derivation, one step at a time.
//!
//! Each step is judged by its own conclusion and its premises' conclusions alone. So a slip is
//! blamed where it is made, and any correct derivation passes, whatever search would have found.

mod diagnose;
mod outline;
pub(crate) mod step;

use std::ops::Range;

use outline::{Event, Scanner};

use crate::limits::{Limit, Limits};
use crate::search::{Derivation, Finding, Label, NodeId, Query, Search, read_query};
use crate::source::{Error, Fault, Source};
use crate::syntax::{Mode, Parser, symbols};
use crate::system::RuleSet;
use crate::term::{SortId, TermId};

pub(crate) use diagnose::{Misuse, Wrong};

/// A judgment that is left to be proved.
#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub span: Range<usize>,
    /// `None` if it is not derivable; otherwise a rule to start with.
    pub filling: Result<Option<String>, Limit>,
}

/// All that was found in one file.
pub(crate) struct Checked<'s> {
    pub search: Search<'s>,
    pub steps: usize,
    pub correct: usize,
    /// Each wrong step, in order.
    pub wrong: Vec<(Range<usize>, Wrong)>,
    pub holes: Vec<Hole>,
    /// What stopped the checking early.
    pub stopped: Option<Limit>,
    /// The writer's trees, if they were asked for.
    pub trees: Vec<(Derivation, Marked)>,
}

/// The wrong nodes of a tree, each with its place in [`Checked::wrong`].
type Marked = Vec<(NodeId, usize)>;

/// A step whose closing brace is still to come.
struct Open {
    span: Range<usize>,
    conclusion: Option<TermId>,
    rule: Range<usize>,
    /// Where its premises start among the finished steps.
    first: usize,
    /// Why its conclusion cannot be read, as a place in `wrong`.
    unread: Option<usize>,
}

struct Verifier<'a, 's> {
    text: &'a str,
    parser: Parser<'s>,
    checked: Checked<'s>,
    open: Vec<Open>,
    /// The conclusions of the finished steps whose parents are still open, and of the roots.
    finished: Vec<Option<TermId>>,
    holes: Vec<(Range<usize>, TermId)>,
    /// The tree so far and the nodes of `finished`, if a tree is wanted.
    tree: Option<(Derivation, Marked, Vec<NodeId>)>,
}

/// The text of a file's first judgment.
pub(crate) fn first_judgment(text: &str) -> Option<String> {
    let mut scanner = Scanner::new(text, true);
    std::iter::from_fn(|| scanner.next().ok()?).find_map(|event| match event {
        Event::Step { judgment, .. } | Event::Hole(judgment) => Some(judgment.text.into_owned()),
        _ => None,
    })
}

/// The outer error is in `against`, and the inner one in the structure of the file.
pub(crate) fn verify<'s>(
    system: &'s RuleSet,
    source: &Source,
    against: Option<&Source>,
    limits: &Limits,
    trees: bool,
) -> Result<Result<Checked<'s>, Fault>, Error> {
    let mut search = Search::new(system, limits, true);
    let mut parser = Parser::new(&system.grammar, Mode::Terms, limits);
    let against = against
        .map(|source| {
            read_query(&mut search.machine, &mut parser, source.text())
                .map_err(|fault| source.error(fault))
        })
        .transpose()?;
    let checked = Checked {
        search,
        steps: 0,
        correct: 0,
        wrong: Vec::new(),
        holes: Vec::new(),
        stopped: None,
        trees: Vec::new(),
    };
    let mut verifier = Verifier {
        text: source.text(),
        parser,
        checked,
        open: Vec::new(),
        finished: Vec::new(),
        holes: Vec::new(),
        tree: trees.then(Default::default),
    };
    Ok(verifier.run(against).map(|()| verifier.checked))
}

impl Verifier<'_, '_> {
    fn run(&mut self, against: Option<Query>) -> Result<(), Fault> {
        let mut scanner = Scanner::new(
            self.text,
            !self
                .checked
                .search
                .machine
                .system
                .grammar
                .uses_comment_opener(),
        );
        let mut first = None;
        while let Some(event) = scanner.next()?.filter(|_| self.checked.stopped.is_none()) {
            match event {
                Event::Define { name, body } => self.define(name, &body),
                Event::Step { judgment, rule } => {
                    first.get_or_insert(judgment.span());
                    self.begin(&judgment, rule, false);
                }
                Event::Close => self.close(),
                Event::Hole(judgment) => {
                    first.get_or_insert(judgment.span());
                    self.begin(&judgment, 0..0, true);
                    self.hole();
                }
            }
        }
        let first = first.ok_or_else(|| {
            Fault::new(0..0, "there is no derivation here")
                .hint("write `JUDGMENT by RULE { PREMISE; PREMISE }`")
        })?;
        if let Some(against) = against.filter(|_| self.checked.stopped.is_none()) {
            self.compare(against, first);
        }
        self.fill_holes();
        Ok(())
    }

    /// An abbreviation has no declared sort, so it keeps every reading.
    fn define(&mut self, name: &str, body: &outline::Judgment) {
        let machine = &mut self.checked.search.machine;
        let sorts: Vec<SortId> = (0..machine.system.grammar.sorts.len())
            .map(|index| SortId(index as u8))
            .collect();
        let mut readings: Vec<TermId> = sorts
            .iter()
            .filter_map(|&sort| self.parser.try_parse(&mut machine.terms, &body.text, sort))
            .collect();
        readings.extend(body.text.trim().is_empty().then_some(TermId::NIL));
        readings.sort_unstable();
        readings.dedup();
        if readings.is_empty()
            && let Err(fault) = self.parser.parse(&mut machine.terms, &body.text, &sorts)
        {
            self.checked
                .wrong
                .push((body.span(), Wrong::Unreadable(fault.shifted(body.at))));
        }
        self.parser.abbreviate(name, readings);
    }

    fn begin(&mut self, judgment: &outline::Judgment, rule: Range<usize>, is_hole: bool) {
        let terms = &mut self.checked.search.machine.terms;
        let mut read = self.parser.judgment(terms, &judgment.text);
        if is_hole && read.is_err() {
            // In `e ⇓ ?` the one mark is both the result and the hole.
            read = self
                .parser
                .judgment(terms, &format!("{} ?", judgment.text))
                .or(read);
        }
        let read = match read {
            Ok(term) if terms.is_open(term) && !is_hole => Err(Fault::new(
                0..judgment.text.len(),
                "a step's judgment is written out in full, with no `?` in it",
            )),
            other => other,
        };
        let (conclusion, unread) = (
            read.as_ref().ok().copied(),
            read.is_err().then_some(self.checked.wrong.len()),
        );
        match read {
            Err(Fault {
                limit: Some(limit), ..
            }) => self.checked.stopped = Some(limit),
            Err(fault) => self.checked.wrong.push((
                judgment.span(),
                Wrong::Unreadable(fault.shifted(judgment.at)),
            )),
            Ok(_) => {}
        }
        self.checked.steps += 1;
        self.open.push(Open {
            span: judgment.span(),
            conclusion,
            rule,
            first: self.finished.len(),
            unread,
        });
    }

    fn hole(&mut self) {
        let Some(step) = self.open.pop() else { return };
        self.holes
            .extend(step.conclusion.map(|term| (step.span.clone(), term)));
        self.finish(&step, Label::Hole, &[], step.unread);
    }

    fn close(&mut self) {
        let Some(step) = self.open.pop() else { return };
        let (name, search) = (
            self.text[step.rule.clone()].trim_matches('"'),
            &mut self.checked.search,
        );
        let premises = &self.finished[step.first..];
        let outcome = step.conclusion.map(|conclusion| {
            let system = search.machine.system;
            let rules = &system[system.judgment_of(&search.machine.terms, conclusion)].rules;
            let named = |same: fn(&str, &str) -> bool| {
                rules
                    .iter()
                    .copied()
                    .find(|&rule| same(&system[rule].name, name))
            };
            search.machine.charge(|| 0).and_then(|()| {
                diagnose::judge(
                    search,
                    named(|a, b| a == b).or_else(|| {
                        named(|a, b| symbols::same_name(a, b.trim_matches(['[', ']', '(', ')'])))
                    }),
                    name,
                    conclusion,
                    premises,
                )
            })
        });
        let mut fault = step.unread;
        match outcome {
            Some(Ok(Ok((rule, slots)))) => {
                self.checked.correct += 1;
                if self.tree.is_none()
                    || premises.iter().all(|premise| {
                        premise.is_some_and(|term| !search.machine.terms.is_open(term))
                    })
                {
                    return self.finish(&step, Label::Rule(rule), &slots, None);
                }
            }
            Some(Ok(Err(wrong))) => {
                fault = Some(self.checked.wrong.len());
                self.checked.wrong.push((step.span.clone(), wrong));
            }
            Some(Err(limit)) => self.checked.stopped = Some(limit),
            None => {}
        }
        let name = search.machine.terms.string(name);
        self.finish(&step, Label::Claimed(name), &[], fault);
    }

    fn finish(&mut self, step: &Open, label: Label, slots: &[TermId], fault: Option<usize>) {
        self.finished.truncate(step.first);
        self.finished.push(step.conclusion);
        let Some((tree, faults, nodes)) = &mut self.tree else {
            return;
        };
        let unread = || {
            self.text[step.span.clone()]
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        };
        let conclusion = step
            .conclusion
            .unwrap_or_else(|| self.checked.search.machine.terms.string(&unread()));
        let node = tree.add(label, conclusion, &nodes.split_off(step.first), slots);
        faults.extend(fault.map(|fault| (node, fault)));
        nodes.push(node);
        if self.open.is_empty() {
            self.checked
                .trees
                .push((std::mem::take(tree), std::mem::take(faults)));
        }
    }

    fn compare(&mut self, against: Query, span: Range<usize>) {
        let search = &mut self.checked.search;
        let parts = search.with_unknowns(against);
        let machine = &mut search.machine;
        let wanted = machine.terms.make(machine.terms.ctor(against.term), &parts);
        let mut agrees = |found: TermId| {
            let mark = machine.bindings.mark();
            let agrees = machine.bindings.unify(&mut machine.terms, wanted, found);
            machine.bindings.undo(mark);
            agrees
        };
        // A conclusion that cannot be read is an error already.
        if !self
            .finished
            .iter()
            .any(|root| root.is_none_or(&mut agrees))
        {
            self.checked.wrong.push((
                span,
                Wrong::Against {
                    wanted: against.term,
                },
            ));
        }
    }

    fn fill_holes(&mut self) {
        let search = &mut self.checked.search;
        for (span, term) in self.holes.drain(..) {
            let query = Query {
                judgment: search
                    .machine
                    .system
                    .judgment_of(&search.machine.terms, term),
                term,
            };
            search.forget_names();
            let filling = search.solve(query).map(|finding| match finding {
                Finding::Derivable(_, answer) => Some(search.first_rule(answer).to_owned()),
                Finding::Refuted(_) => None,
            });
            self.checked.holes.push(Hole { span, filling });
        }
    }
}
