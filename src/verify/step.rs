//! The step checker: is one inference an instance of a rule?
//!
//! It never searches for a derivation and it ignores hints. It matches what is written, and decides
//! each condition as soon as it can. Only a call of a function goes elsewhere, to be evaluated.

use smallvec::SmallVec;

use crate::limits::Limit;
use crate::search::Search;
use crate::system::{
    Action, EXHAUSTED, JudgmentId, Parts, Pattern, Role, Rule, RuleId, Slots, Why, filled, members,
    slots_of,
};
use crate::term::{Args, TermId};

pub(crate) type Values = SmallVec<[TermId; 12]>;

/// The first thing in a step that the rule does not allow.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slip {
    /// The conclusion is not of the rule's form.
    Conclusion,
    Count,
    /// The premise at this place in the rule, which is this one among the step's.
    Premise(usize, usize),
    Condition(usize, Why),
    /// The call at this place in the rule has no value, or another one.
    Call(usize),
    Result,
}

/// The slots of the instance; or the slip, with the slots that were known before it.
pub(crate) type Judged = Result<Values, (Slip, Values)>;

struct Checker<'a, 's> {
    search: &'a mut Search<'s>,
    rule: &'s Rule,
    conclusion: TermId,
    /// `None` stands for any judgment, as `?` does for any part.
    premises: &'a [Option<TermId>],
}

/// Stands for the conclusion's results, among the premises that are still to be checked.
const RESULT: usize = 63;

pub(crate) fn check(
    search: &mut Search,
    rule: RuleId,
    conclusion: TermId,
    premises: &[Option<TermId>],
) -> Result<Judged, Limit> {
    let blank = Values::from_elem(TermId::NONE, search.machine.system[rule].slots.len());
    let judged = check_from(search, rule, conclusion, premises, blank.clone())?;
    if judged.is_ok() || !search.machine.terms.signature.has_variants {
        return Ok(judged);
    }
    // The premises may have another name for a variable that the conclusion binds.
    let system = search.machine.system;
    let (mut slots, written) = (blank, &system[rule]);
    let mut checker = Checker {
        search,
        rule: written,
        conclusion,
        premises,
    };
    for (premise, term) in written
        .premises
        .iter()
        .filter(|premise| premise.is_subtree())
        .zip(premises)
    {
        if let (Action::Judge(judgment, parts), Some(term)) = (&premise.action, term) {
            checker.agrees(*judgment, parts, system[*judgment].all(), *term, &mut slots);
        }
    }
    Ok(check_from(search, rule, conclusion, premises, slots)
        .ok()
        .filter(Result::is_ok)
        .unwrap_or(judged))
}

fn check_from(
    search: &mut Search,
    rule: RuleId,
    conclusion: TermId,
    premises: &[Option<TermId>],
    mut slots: Values,
) -> Result<Judged, Limit> {
    let system = search.machine.system;
    let (rule, mark) = (&system[rule], search.machine.bindings.mark());
    let mut checker = Checker {
        search,
        rule,
        conclusion,
        premises,
    };
    let judgment = &system[rule.judgment];
    let outcome = if !checker.agrees(
        rule.judgment,
        &rule.conclusion,
        judgment.all() & !judgment.asked(),
        conclusion,
        &mut slots,
    ) {
        Err(Slip::Conclusion)
    } else if rule
        .premises
        .iter()
        .filter(|premise| premise.is_subtree())
        .count()
        != premises.len()
    {
        Err(Slip::Count)
    } else {
        let pending = (0..rule.premises.len())
            .filter(|&index| rule.premises[index].role != Role::Hint)
            .fold(1 << RESULT, |all, index| all | 1 << index);
        checker.search.machine.bindings.doubtful = false;
        checker.rest(pending, &mut slots)?
    };
    let machine = &mut search.machine;
    if machine.bindings.mark().0 > mark.0 {
        machine.bindings.freeze(&mut machine.terms, &mut slots);
        machine.bindings.undo(mark);
    }
    match outcome {
        Ok(()) => Ok(Ok(slots)),
        Err(Slip::Condition(..)) if machine.bindings.doubtful => Err(Limit::Unknown),
        Err(slip) => Ok(Err((slip, slots))),
    }
}

impl Checker<'_, '_> {
    /// Whether some parts of a written judgment fit their patterns. If not, the slots are unchanged.
    fn agrees(
        &mut self,
        judgment: JudgmentId,
        patterns: &[Pattern],
        parts: Parts,
        written: TermId,
        slots: &mut [TermId],
    ) -> bool {
        let (machine, before) = (&mut self.search.machine, filled(slots));
        let agrees = machine.terms.ctor(written) == machine.system[judgment].ctor
            && members(parts).all(|part| {
                let term = machine.terms.args(written)[part];
                machine.terms.is_open(term) || machine.matches(&patterns[part], term, slots)
            });
        if !agrees {
            members(filled(slots) & !before).for_each(|slot| slots[slot] = TermId::NONE);
        }
        agrees
    }

    /// What to check next: a condition that invents nothing, else what is written, else any condition.
    fn next(&self, pending: u64, known: Slots) -> Option<usize> {
        let premises =
            || members(pending & !(1 << RESULT)).map(|index| (index, &self.rule.premises[index]));
        let is_determined = |action: &Action| match action {
            Action::Judge(_, parts) => slots_of(&parts[..parts.len() - 1]) & !known == 0,
            Action::Equal(..) | Action::Test(_) => action.is_ready(known),
            _ => action.slots() & !known == 0,
        };
        let first = premises()
            .find(|(_, premise)| !premise.is_subtree() && is_determined(&premise.action))
            .or_else(|| premises().find(|(_, premise)| premise.is_subtree()));
        let last = || {
            premises()
                .find(|(_, premise)| premise.action.is_ready(known))
                .map(|pair| pair.0)
        };
        first
            .map(|pair| pair.0)
            .or((pending >> RESULT != 0).then_some(RESULT))
            .or_else(last)
    }

    fn rest(&mut self, pending: u64, slots: &mut [TermId]) -> Result<Result<(), Slip>, Limit> {
        let (rule, system) = (self.rule, self.search.machine.system);
        let Some(index) = self.next(pending, filled(slots)) else {
            // What is left depends on a part that was not written.
            let is_partial = self
                .premises
                .iter()
                .chain([&Some(self.conclusion)])
                .any(|written| written.is_none_or(|term| self.search.machine.terms.is_open(term)));
            return if pending == 0 || is_partial {
                Ok(Ok(()))
            } else {
                Err(Limit::Unknown)
            };
        };
        let pending = pending & !(1 << index);
        let slip = match rule
            .premises
            .get(index)
            .map(|premise| (&premise.action, premise.is_subtree()))
        {
            None => (!self.agrees(
                rule.judgment,
                &rule.conclusion,
                system[rule.judgment].asked(),
                self.conclusion,
                slots,
            ))
            .then_some(Slip::Result),
            Some((Action::Judge(judgment, parts), true)) => {
                let place = rule.premises[..index]
                    .iter()
                    .filter(|premise| premise.is_subtree())
                    .count();
                let agrees = self.premises[place].is_none_or(|written| {
                    self.agrees(*judgment, parts, system[*judgment].all(), written, slots)
                });
                (!agrees).then_some(Slip::Premise(index, place))
            }
            Some((Action::Judge(function, parts), false)) => {
                let mut args: Args = parts[..parts.len() - 1]
                    .iter()
                    .map(|part| self.search.machine.build(part, slots))
                    .collect();
                let value = self.search.call(*function, &mut args)?;
                (!value.is_some_and(|value| {
                    self.search
                        .machine
                        .matches(&parts[parts.len() - 1], value, slots)
                }))
                .then_some(Slip::Call(index))
            }
            Some((condition, _)) => return self.each_way(index, condition, pending, slots),
        };
        slip.map_or_else(|| self.rest(pending, slots), |slip| Ok(Err(slip)))
    }

    /// Tries the rest with each way in which a condition holds. The first way's slip is the one told.
    fn each_way(
        &mut self,
        index: usize,
        condition: &Action,
        pending: u64,
        slots: &mut [TermId],
    ) -> Result<Result<(), Slip>, Limit> {
        let (before, mut first, mut way) = (Values::from_slice(slots), None, 0);
        while way != EXHAUSTED {
            slots.copy_from_slice(&before);
            way = match self.search.machine.satisfy(condition, slots, way)? {
                Ok(next) => next,
                Err(why) => {
                    first.get_or_insert((Slip::Condition(index, why), before.clone()));
                    break;
                }
            };
            match self.rest(pending, slots)? {
                Ok(()) => return Ok(Ok(())),
                Err(slip) => _ = first.get_or_insert_with(|| (slip, Values::from_slice(slots))),
            }
        }
        Ok(first.map_or(Ok(()), |(slip, known)| {
            slots.copy_from_slice(&known);
            Err(slip)
        }))
    }
}
