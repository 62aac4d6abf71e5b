//! Finds the values that make one written inference an instance of a rule, for the kernel to check.
//!
//! It never searches for a derivation of a premise. Only a call of a function goes to search, to be
//! evaluated.

use std::convert::Infallible;

use super::guesses::{guesses, is_letter};
use super::order::{Effort, Met, Order};
use super::plain;
use super::premises::{self, Count};
use crate::limits::{Doubt, Limit};
use crate::matching::{
    Action, Caller, Cause, Choice, CompiledRule, ConditionFailure, Instance, Machine, Naming,
    Obligation, Pattern, Plans, ProcedureId, Progress, Reply, Role, Turn, Values, filled, slots_of,
};
use crate::search::{Finding, Query, Reading, Rejection, Search};
use crate::system::{JudgmentId, Parts, RuleId, members};
use crate::term::{Args, TermId, Terms};

/// An inference as it is written.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub conclusion: TermId,
    /// `None` stands for any judgment, as `?` does for any part.
    pub premises: &'a [Option<TermId>],
}

/// The first thing in a step that the rule does not allow.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mismatch {
    /// The conclusion is not of the rule's form.
    Conclusion,
    /// It has another number of premises than this.
    Count(usize),
    /// The premise at `index` of the rule is not the one at `place` of the step.
    Premise {
        index: usize,
        place: usize,
    },
    Condition(usize, ConditionFailure),
    /// The call at this place in the rule has no value, or another one.
    Call(usize),
    Result,
    /// The clause applies in several ways along a list, and this is not the first.
    LaterWay,
    /// This earlier clause of the function applies.
    Shadowed(RuleId),
}

/// What a step is, with the values that were found before anything went wrong.
pub(super) struct Judged {
    pub mismatch: Option<Mismatch>,
    pub values: Values,
    /// The premises that it leaves out, as they are only assumed.
    pub assumed: Args,
}

impl Judged {
    fn wrong(mismatch: Mismatch, values: Values) -> Judged {
        Judged {
            mismatch: Some(mismatch),
            values,
            assumed: Args::new(),
        }
    }
}

#[derive(Clone, Copy)]
enum Source {
    /// These parts of a written judgment, until they have been read.
    Written(Option<(TermId, Parts)>),
    /// A written judgment of another form than the premise.
    Foreign,
    /// An assumed premise that is first taken to be this written one, and then to be left out.
    Optional(Option<TermId>),
    LeftOut,
    /// The step has another number of premises than this.
    Miscounted(usize),
    Search(Reading),
    /// The place of the next guess at a slot's value.
    Guess {
        slot: u8,
        next: usize,
    },
}

struct Checker<'a, 's> {
    search: &'a mut Search<'s>,
    rule: &'s CompiledRule,
    step: Step<'a>,
    effort: Effort,
    /// Whether some part of the step is left open.
    is_partial: bool,
    /// Whether a name was chosen, or a value guessed.
    has_chosen: bool,
    /// Whether a guess may have missed the value that would do.
    has_gambled: bool,
    /// What answers the turn that is being begun, if the step does.
    source: Option<Source>,
    /// How many premises the step may have, once that is known for good.
    count: Option<Count>,
    /// The failure that got furthest, and how many obligations it had met.
    furthest: Option<(usize, Judged)>,
}

impl Step<'_> {
    /// Whether all of it is written out, so that the kernel can check it.
    #[inline]
    pub fn is_whole(&self, machine: &Machine) -> bool {
        let is_closed = |term| !machine.terms.is_open(term);
        is_closed(self.conclusion) && self.premises.iter().all(|it| it.is_some_and(is_closed))
    }

    /// The premises, if all of the step is written out.
    fn whole_premises(&self, machine: &Machine) -> Option<Args> {
        let premises = self
            .premises
            .iter()
            .map(|it| it.filter(|&term| !machine.terms.is_open(term)));
        premises
            .collect::<Option<Args>>()
            .filter(|_| !machine.terms.is_open(self.conclusion))
    }
}

/// Whether two judgments are the same in all the parts that both have in full.
pub(super) fn agree(terms: &mut Terms, a: TermId, b: TermId) -> bool {
    terms.ctor(a) == terms.ctor(b)
        && (0..terms.args(a).len()).all(|part| {
            let [a, b] = [a, b].map(|it| terms.args(it)[part]);
            terms.is_open(a) || terms.is_open(b) || terms.equivalent(a, b)
        })
}

/// Judges a step. If it is written out in full and has no mismatch, the kernel has accepted it.
pub(super) fn check(search: &mut Search, rule: RuleId, step: Step) -> Result<Judged, Limit> {
    let rule = &search.machine.program[rule];
    if let Some(values) = plain::accepted(search, rule, step.conclusion, step.premises) {
        return Ok(Judged {
            mismatch: None,
            values,
            assumed: Args::new(),
        });
    }

    // Where the clause opens a binder, which others apply depends on the names that it is given.
    if !rule.opens_binder
        && let Some(earlier) = search.earlier_clause(rule.id, step.conclusion, &[])?
    {
        return Ok(Judged::wrong(Mismatch::Shadowed(earlier), Values::new()));
    }

    let is_partial = !step.is_whole(&search.machine);
    let mut told: Option<Judged> = None;
    let right = search.exhaust(|search| {
        let mut has_gambled = false;
        for effort in [Effort::OwnNames, Effort::AnyNames, Effort::AsSearch] {
            let mut checker = Checker {
                search,
                rule,
                step,
                effort,
                is_partial,
                has_chosen: false,
                has_gambled: false,
                source: None,
                count: None,
                furthest: None,
            };
            if let Some(right) = checker.find_values()? {
                return Ok(Some(right));
            }

            // With the writer's own names, a condition on them tells more than a premise that differs.
            let failure = checker.furthest.map(|(_, judged)| judged);
            if told.is_none()
                || (effort == Effort::AnyNames
                    && failure
                        .as_ref()
                        .is_some_and(|it| is_written_condition(rule, it)))
            {
                told = failure;
            }
            has_gambled |= checker.has_gambled;
            if !has_gambled && (!checker.has_chosen || effort == Effort::AnyNames) {
                break;
            }
        }

        if has_gambled {
            search.machine.bindings.cast(Doubt::Witness);
        }
        Ok(None)
    })?;

    match (right, told) {
        (Some(right), _) => {
            let mismatch = is_later_way(search, rule, step)?.then_some(Mismatch::LaterWay);
            Ok(Judged { mismatch, ..right })
        }
        (None, told) => Ok(told.ok_or(Doubt::Witness)?),
    }
}

fn is_written_condition(rule: &CompiledRule, judged: &Judged) -> bool {
    matches!(judged.mismatch, Some(Mismatch::Condition(index, _)) if rule.premises[index].role == Role::Written)
}

/// Whether a function's clause fits a list in several ways, and the step has the value of a later one.
fn is_later_way(search: &mut Search, rule: &CompiledRule, step: Step) -> Result<bool, Limit> {
    let machine = &search.machine;
    let mut clauses = machine.program.plans[Plans::declared(rule.judgment)]
        .clauses
        .iter();
    if !rule.is_function
        || !clauses.any(|clause| clause.rule == rule.id && clause.choice == Choice::Ordered)
        || !step.is_whole(machine)
    {
        return Ok(false);
    }
    let finding = search.solve(Query::new(machine, step.conclusion))?;
    Ok(matches!(finding, Finding::Refuted(_)))
}

impl<'s> Checker<'_, 's> {
    fn find_values(&mut self) -> Result<Option<Judged>, Limit> {
        let mark = self.search.machine.bindings.mark();

        // A loop opens its binders before the rest of the step has been read.
        if self.rule.has_loops() && self.effort != Effort::OwnNames {
            let machine = &mut self.search.machine;
            let written = self
                .step
                .premises
                .iter()
                .flatten()
                .chain([&self.step.conclusion]);
            machine.supply.step = written
                .copied()
                .filter(|&it| !machine.terms.is_open(it))
                .collect();
        }
        let values = self.first_way();
        self.search.machine.supply.step.clear();
        self.search.machine.bindings.undo(mark);
        values
    }

    fn first_way(&mut self) -> Result<Option<Judged>, Limit> {
        let naming = if self.effort == Effort::OwnNames {
            Naming::First
        } else {
            Naming::Every
        };
        let mut instance = Instance::new(self.rule, naming);
        let machine = &mut self.search.machine;
        let judgment = &machine.system[self.rule.judgment];

        let has_form = members(judgment.all() & !judgment.asked()).all(|part| {
            let term = machine.terms.args(self.step.conclusion)[part];
            machine.terms.is_open(term) || instance.concludes(machine, part, term)
        });
        if !has_form {
            self.note(0, Mismatch::Conclusion, instance.values());
            return Ok(None);
        }
        if !self.rule.has_loops() {
            self.count = premises::count(machine, self.rule, &[]);
        }
        if let Some(wanted) = self
            .count
            .and_then(|it| it.instead_of(self.step.premises.len()))
        {
            self.note(0, Mismatch::Count(wanted), instance.values());
            return Ok(None);
        }

        let written = self.step.whole_premises(machine);
        while let Progress::Holds = instance.advance(self)? {
            let mut right = Judged {
                mismatch: None,
                values: Values::from_slice(instance.values()),
                assumed: Args::new(),
            };
            let machine = &mut self.search.machine;
            let Some(written) = &written else {
                right.values = machine.snapshot(&right.values).into();
                return Ok(Some(right));
            };

            machine.settle_all(&mut right.values, 0);
            let with_assumed = self.with_assumed(&instance, written, &mut right);
            let premises = with_assumed.as_ref().unwrap_or(written);
            match self.search.certify_step(
                self.rule.id,
                self.step.conclusion,
                premises,
                &right.values,
            ) {
                Ok(()) => return Ok(Some(right)),
                Err(Rejection::Shadowed(earlier)) => {
                    self.note(usize::MAX, Mismatch::Shadowed(earlier), &right.values)
                }
                Err(rejection) => self.search.note_rejection(rejection)?,
            }
        }
        Ok(None)
    }

    /// All the premises of a step that leaves some out. Those are added to what it assumes.
    fn with_assumed(
        &mut self,
        instance: &Instance<Source>,
        written: &[TermId],
        right: &mut Judged,
    ) -> Option<Args> {
        if self.count.is_some_and(|it| it.most == written.len()) {
            return None;
        }

        let needed = self.search.machine.premises_of(self.rule, &right.values);
        let mut written = written.iter().copied();
        let mut premises = Args::new();
        for (source, needed) in instance.subtree_sources().into_iter().zip(needed) {
            if let Source::LeftOut = source {
                right.assumed.push(needed);
                premises.push(needed);
            } else {
                premises.extend(written.next());
            }
        }
        premises.extend(written);
        Some(premises)
    }

    fn note(&mut self, depth: usize, mismatch: Mismatch, values: &[TermId]) {
        if self
            .furthest
            .as_ref()
            .is_none_or(|(earlier, _)| *earlier < depth)
        {
            let values = self.search.machine.snapshot(values).into();
            self.furthest = Some((depth, Judged::wrong(mismatch, values)));
        }
    }

    /// What stands for the rule's next premise, which is of `judgment`.
    fn written(&self, judgment: JudgmentId, met: Met, count: Option<Count>) -> Source {
        let machine = &self.search.machine;
        let info = &machine.system[judgment];
        let written = self.step.premises.get(met.written).copied();
        let fits = |&term: &TermId| machine.terms.ctor(term) == info.ctor;

        let spare = count.map_or(usize::MAX, |it| it.most - self.step.premises.len());
        match written {
            _ if info.is_assumed && met.left_out < spare => {
                Source::Optional(written.flatten().filter(fits))
            }
            None => Source::Miscounted(met.written + 1),
            Some(None) => Source::Written(Some((self.step.conclusion, 0))),
            Some(Some(term)) if fits(&term) => Source::Written(Some((term, info.all()))),
            Some(Some(_)) => Source::Foreign,
        }
    }

    #[inline]
    fn met(&self, instance: &Instance<Source>) -> Met {
        instance
            .turns()
            .fold(Met::default(), |met, (turn, source)| {
                let mut met = met.with(self.rule, turn.obligation);
                match source {
                    Some(Source::LeftOut) => met.left_out += 1,
                    Some(Source::Written(_) | Source::Optional(_) | Source::Foreign)
                        if turn.premise().is_some() =>
                    {
                        met.written += 1
                    }
                    _ => {}
                }
                met
            })
    }
}

impl<'s> Caller<'s> for Checker<'_, 's> {
    type Source = Source;
    type Need = Infallible;

    fn machine(&mut self) -> &mut Machine<'s> {
        &mut self.search.machine
    }

    fn next_turn(&mut self, instance: &mut Instance<'s, Source>) -> Option<Turn> {
        let machine = &self.search.machine;
        let met = self.met(instance);
        let innermost = met.last_loop.and_then(|index| {
            let outer = self.rule.premises[usize::from(index)].within;
            if instance.is_in_loop(index.into()) {
                Some(index)
            } else {
                outer
            }
        });
        let order = Order {
            rule: self.rule,
            machine,
            values: instance.values(),
            within: innermost,
            effort: self.effort,
            met,
            known: filled(instance.values()),
            is_partial: self.is_partial,
        };

        let count = self
            .count
            .or_else(|| premises::count(machine, self.rule, instance.values()));
        let mut wanted = count.and_then(|it| it.instead_of(self.step.premises.len()));
        let next = order.next();
        if next.is_none() && met.written != self.step.premises.len() {
            wanted = Some(met.written);
        }
        self.source = wanted.map(Source::Miscounted);
        let obligation = if wanted.is_some() {
            Obligation::Result
        } else {
            next?
        };

        let mut turn = Turn {
            obligation,
            given: 0,
            callee: ProcedureId::default(),
            fills: !order.known,
        };

        match obligation {
            Obligation::Result => turn.fills &= slots_of(&self.rule.conclusion),
            Obligation::Round(_) => {}
            Obligation::Guess(slot) if is_letter(self.rule, slot) => {
                // Only premises that are all left out could be more than are written.
                let mut repeated = self
                    .rule
                    .premises
                    .iter()
                    .filter(|it| it.is_subtree() && it.within.is_some());
                self.has_gambled |= repeated.all(|it| premises::is_assumed(machine, it));
            }
            Obligation::Guess(slot) => {
                let sort = machine
                    .terms
                    .declared_sort(self.rule.slots[usize::from(slot)]);
                turn.fills &= 1 << slot;
                self.has_gambled |= !machine.system.grammar.sorts[sort.index()].is_only_names()
                    && !order.are_guesses_enough(slot);
            }
            Obligation::Premise(index) => {
                let premise = &self.rule.premises[usize::from(index)];
                turn.fills &= premise.action.slots();
                match premise.action {
                    Action::Binder(_) | Action::Fresh(..) => self.has_chosen |= turn.fills != 0,
                    Action::Judge(judgment, _) if premise.is_subtree() => {
                        self.source = Some(self.written(judgment, met, count))
                    }
                    Action::Refute(ref negation) => {
                        let info = &machine.system[negation.judgment];
                        let is_given = |&part: &usize| {
                            info.outputs != 0
                                || !matches!(negation.parts[part], Pattern::Slot(slot, None) if negation.existential >> slot & 1 != 0)
                        };
                        turn.given = members(info.inputs())
                            .filter(is_given)
                            .fold(0, |all, part| all | 1 << part);
                        turn.callee = self.search.procedure(negation.judgment, turn.given);
                    }
                    Action::Judge(judgment, _) => {
                        let info = &machine.system[judgment];
                        turn.given = if info.is_function {
                            info.inputs()
                        } else {
                            info.all()
                        };
                        turn.callee = self.search.procedure(judgment, turn.given);
                    }
                    _ => {}
                }
            }
        }
        Some(turn)
    }

    fn ask(&mut self, turn: Turn, given: &mut [TermId]) -> Result<Source, Limit> {
        Ok(match (self.source.take(), turn.obligation) {
            (Some(source), _) => source,
            (None, Obligation::Guess(slot)) => Source::Guess { slot, next: 0 },
            (None, Obligation::Result) => {
                let asked = self.search.machine.system[self.rule.judgment].asked();
                Source::Written(Some((self.step.conclusion, asked)))
            }
            (None, _) => Source::Search(self.search.ask(turn.callee, given)),
        })
    }

    fn answer(
        &mut self,
        source: &mut Source,
        values: &[TermId],
        parts: &mut [TermId],
    ) -> Result<Reply<Infallible>, Limit> {
        let has_answer = match source {
            Source::Search(reading) => self.search.read(reading, values, parts)?,
            Source::Written(written) => written.take().is_some_and(|(term, wanted)| {
                let terms = &self.search.machine.terms;
                for part in members(wanted).filter(|&part| !terms.is_open(terms.args(term)[part])) {
                    parts[part] = terms.args(term)[part];
                }
                true
            }),
            Source::Optional(written) => {
                match written.take() {
                    Some(term) => parts.copy_from_slice(self.search.machine.terms.args(term)),
                    None => *source = Source::LeftOut,
                }
                parts
                    .iter_mut()
                    .filter(|it| **it != TermId::NONE && self.search.machine.terms.is_open(**it))
                    .for_each(|it| *it = TermId::NONE);
                true
            }
            Source::Foreign | Source::LeftOut | Source::Miscounted(_) => false,
            Source::Guess { slot, next } => {
                self.search.machine.charge(|| 0)?;
                self.search.machine.meter.step()?;
                *next += 1;
                guesses(
                    &mut self.search.machine,
                    self.rule,
                    *slot,
                    self.step.conclusion,
                    self.step.premises,
                )
                .get(*next - 1)
                .map(|&guess| parts[0] = guess)
                .is_some()
            }
        };
        Ok(if has_answer {
            Reply::Answer
        } else {
            Reply::NoMore
        })
    }

    fn failed(&mut self, instance: &Instance<'s, Source>, turn: Turn, cause: Cause<Source>) {
        let mismatch = match (turn.premise(), cause) {
            (_, Cause::Exhausted(Source::Guess { .. } | Source::Written(_) | Source::LeftOut)) => {
                return;
            }
            (_, Cause::Mismatch(Source::Guess { .. })) => return,
            (_, Cause::Exhausted(Source::Miscounted(wanted))) => Mismatch::Count(wanted),
            (None, _) => Mismatch::Result,
            (Some(index), Cause::Condition(failure)) => match self.rule.premises[index].action {
                Action::List(ref list)
                    if list.whole.slots() & self.rule.inputs != 0 && turn.fills != 0 =>
                {
                    Mismatch::Conclusion
                }
                Action::Binder(ref binder)
                    if binder.whole.slots() & self.rule.inputs != 0
                        && self.effort == Effort::OwnNames =>
                {
                    Mismatch::Conclusion
                }
                Action::Item(..) | Action::Plug(_)
                    if index < self.rule.shapes && !self.met(instance).has_read() =>
                {
                    Mismatch::Conclusion
                }
                _ => Mismatch::Condition(index, failure),
            },
            (Some(index), _) if self.rule.premises[index].is_subtree() => Mismatch::Premise {
                index,
                place: self.met(instance).written - 1,
            },
            (Some(index), _) => Mismatch::Call(index),
        };
        self.note(instance.depth(), mismatch, instance.values());
    }
}
