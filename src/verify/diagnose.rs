//! What the writer of a wrong step most likely did, found by checking small repairs of it.

use super::premises;
use super::step::{Judged, Mismatch, Step, check};
use crate::limits::Limit;
use crate::matching::{Action, ConditionFailure, Values};
use crate::search::Search;
use crate::source::Fault;
use crate::system::RuleId;
use crate::term::{Args, CtorId, TermId};

/// Repairs are tried on a step with at most this many premises.
const MOST_REPAIRED: usize = 60;

/// What is wrong with one step.
#[derive(Clone, Debug)]
pub(crate) enum StepError {
    Unreadable(Fault),
    /// It is LaTeX that may have been misread, and so is neither right nor wrong.
    Doubtful(Fault),
    /// The same, where enough of that has been said of its tree.
    Repeated(Fault),
    /// A judgment with nothing above it is no axiom, and has no derivation.
    FalseLeaf,
    /// The piece that is cited for a judgment has this conclusion instead.
    OtherPiece {
        derived: TermId,
    },
    /// The piece that is cited rests on the tree that cites it.
    Circular,
    /// The file derives something other than this.
    Against {
        wanted: TermId,
    },
    /// Of several goals, the file does not attempt this.
    Missing {
        wanted: TermId,
    },
    /// The file was to take steps to the end, but its last state takes one more, to this.
    Unfinished {
        last: TermId,
        next: TermId,
    },
    /// A judgment that is only assumed has premises.
    Assumed,
    /// A side condition that is written is false. The rule has its `own`.
    FalseCondition {
        text: String,
        rule: RuleId,
        own: Vec<TermId>,
    },
    /// One that is true does another sum than the rule's `own`.
    OtherCondition {
        rule: RuleId,
        own: TermId,
    },
    /// No rule of this judgment has the name.
    UnknownRule {
        name: String,
        conclusion: TermId,
        fitting: Option<RuleId>,
    },
    /// It names no rule, and none has a conclusion of its form.
    NoRule,
    Misused {
        rule: RuleId,
        conclusion: TermId,
        misuse: RuleMisuse,
        fitting: Option<RuleId>,
        /// Whether the step names no rule, and this one only comes nearest.
        is_nearest: bool,
    },
}

/// How a step departs from the rule that it names.
#[derive(Clone, Debug)]
pub(crate) enum RuleMisuse {
    /// The conclusion is not of the rule's form.
    Form,
    /// An earlier clause of the function applies.
    Shadowed(RuleId),
    /// The clause applies in an earlier way, with another value.
    LaterWay,
    /// Premises are missing, and the one at this place would be this.
    Missing {
        place: usize,
        needed: TermId,
        count: usize,
        wanted: usize,
    },
    /// It has another number of premises, and the one at this place is too many if that is known.
    Count {
        place: Option<usize>,
        count: usize,
        wanted: usize,
    },
    Swapped(usize, usize),
    Premise {
        place: usize,
        needed: TermId,
        written: TermId,
    },
    Condition {
        index: usize,
        failure: ConditionFailure,
        values: Values,
    },
    Call(TermId),
    Result {
        needed: TermId,
    },
}

/// Which rule a step says that it follows by.
#[derive(Clone, Copy)]
pub(super) enum Claim<'a> {
    Rule(RuleId),
    /// A name that no rule of its judgment has.
    Unknown(&'a str),
    /// It names none, so it follows by one that has no name.
    Unnamed,
    /// It names none, and any will do.
    Any,
}

/// Whether a step follows by the rule that it names.
pub(super) enum Mark {
    Right(RuleId, Judged),
    Wrong(StepError),
}

pub(super) fn judge(search: &mut Search, claim: Claim, step: Step) -> Result<Mark, Limit> {
    let conclusion = step.conclusion;
    let (rule, name) = match claim {
        Claim::Rule(rule) => (Some(rule), ""),
        Claim::Unknown(name) => (None, name),
        Claim::Unnamed => (nearest(search, step, false)?, ""),
        Claim::Any => match nearest(search, step, true)? {
            None => return Ok(Mark::Wrong(StepError::NoRule)),
            rule => (rule, ""),
        },
    };
    let Some(rule) = rule else {
        let fitting = fitting(search, step)?;
        return Ok(Mark::Wrong(StepError::UnknownRule {
            name: name.to_owned(),
            conclusion,
            fitting,
        }));
    };

    let judged = check(search, rule, step)?;
    let Some(mismatch) = judged.mismatch else {
        return Ok(Mark::Right(rule, judged));
    };
    let misuse = misuse(search, rule, step, mismatch, judged.values)?;

    let mut fitting = fitting(search, step)?.filter(|&other| other != rule);
    if fitting.is_none() && matches!(misuse, RuleMisuse::Form) {
        fitting = only_rule_for(search, conclusion)?;
    }
    Ok(Mark::Wrong(StepError::Misused {
        rule,
        conclusion,
        misuse,
        fitting,
        is_nearest: matches!(claim, Claim::Any) && !search.machine.system[rule].style.is_unnamed,
    }))
}

pub(super) fn rules_of<'s>(search: &Search<'s>, conclusion: TermId) -> &'s [RuleId] {
    let system = search.machine.system;
    &system[system.judgment_of(&search.machine.terms, conclusion)].rules
}

/// A rule by which a judgment follows from no premises.
pub(super) fn axiom_for(search: &mut Search, conclusion: TermId) -> Option<RuleId> {
    let premises = &[];
    let is_whole = !search.machine.terms.is_open(conclusion);
    is_whole.then(|| {
        fitting(
            search,
            Step {
                conclusion,
                premises,
            },
        )
        .ok()?
    })?
}

pub(super) fn is_axiom(search: &mut Search, judgment: TermId) -> bool {
    axiom_for(search, judgment).is_some()
}

fn fitting(search: &mut Search, step: Step) -> Result<Option<RuleId>, Limit> {
    for &rule in rules_of(search, step.conclusion) {
        if holds(search, rule, step)? {
            return Ok(Some(rule));
        }
    }
    Ok(None)
}

/// Of the rules whose conclusion has the step's form, the one that it comes nearest to.
pub(super) fn nearest(
    search: &mut Search,
    step: Step,
    may_have_name: bool,
) -> Result<Option<RuleId>, Limit> {
    let mut nearest = None;
    for &rule in rules_of(search, step.conclusion) {
        if !may_have_name && !search.machine.system[rule].style.is_unnamed {
            continue;
        }
        // One that is in doubt may be right, so no other may be blamed.
        let distance = match try_repair(search, rule, step)?.map(|it| it.mismatch) {
            Some(None) => return Ok(Some(rule)),
            None => 0,
            Some(Some(Mismatch::Conclusion)) => continue,
            Some(Some(Mismatch::Condition(index, _)))
                if index < search.machine.program[rule].shapes =>
            {
                4
            }
            Some(Some(Mismatch::Count(_))) => 3,
            Some(Some(Mismatch::Premise { .. })) => 2,
            Some(Some(_)) => 1,
        };

        // A rule that takes any input says least about this step.
        let machine = &search.machine;
        let takes_any = machine
            .system
            .inputs_of(rule)
            .all(|it| machine.terms.ctor(it) == CtorId::META);
        let rank = (distance, takes_any);
        if nearest.is_none_or(|(best, _)| rank < best) {
            nearest = Some((rank, rule));
        }
    }
    Ok(nearest.map(|it| it.1))
}

/// How a repair of a step fares. One that is in doubt is just not suggested.
pub(super) fn try_repair(
    search: &mut Search,
    rule: RuleId,
    step: Step,
) -> Result<Option<Judged>, Limit> {
    match check(search, rule, step) {
        Err(Limit::Doubt(_)) => Ok(None),
        judged => judged.map(Some),
    }
}

pub(super) fn holds(search: &mut Search, rule: RuleId, step: Step) -> Result<bool, Limit> {
    Ok(try_repair(search, rule, step)?.is_some_and(|judged| judged.mismatch.is_none()))
}

/// The one rule whose conclusion and conditions allow these inputs, whatever its premises are.
fn only_rule_for(search: &mut Search, conclusion: TermId) -> Result<Option<RuleId>, Limit> {
    let machine = &mut search.machine;
    let judgment = &machine.system[machine.system.judgment_of(&machine.terms, conclusion)];
    let mut parts = Args::from_slice(machine.terms.args(conclusion));
    for part in crate::system::members(judgment.asked()) {
        parts[part] = machine.terms.question();
    }
    let conclusion = machine.terms.with_args(conclusion, &parts);

    let mut found = Vec::new();
    for &rule in &judgment.rules {
        let mut count = search.machine.program[rule].subtrees().count();
        if let Some(Judged {
            mismatch: Some(Mismatch::Count(wanted)),
            ..
        }) = try_repair(
            search,
            rule,
            Step {
                conclusion,
                premises: &vec![None; count],
            },
        )? {
            count = wanted.min(MOST_REPAIRED);
        }
        if holds(
            search,
            rule,
            Step {
                conclusion,
                premises: &vec![None; count],
            },
        )? {
            found.push(rule);
        }
    }
    Ok(if found.len() == 1 { found.pop() } else { None })
}

fn misuse(
    search: &mut Search,
    id: RuleId,
    step: Step,
    mismatch: Mismatch,
    values: Values,
) -> Result<RuleMisuse, Limit> {
    if let Mismatch::Premise { .. } | Mismatch::Condition(..) | Mismatch::Result = mismatch
        && step.premises.len() <= MOST_REPAIRED
    {
        for (a, b) in (0..step.premises.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let mut swapped = step.premises.to_vec();
            swapped.swap(a, b);
            if holds(
                search,
                id,
                Step {
                    premises: &swapped,
                    ..step
                },
            )? {
                return Ok(RuleMisuse::Swapped(a, b));
            }
        }
    }

    let rule = &search.machine.program[id];
    Ok(match mismatch {
        Mismatch::Conclusion => RuleMisuse::Form,
        Mismatch::LaterWay => RuleMisuse::LaterWay,
        Mismatch::Shadowed(earlier) => RuleMisuse::Shadowed(earlier),
        Mismatch::Count(wanted) if wanted.max(step.premises.len()) > MOST_REPAIRED => {
            RuleMisuse::Count {
                place: None,
                count: step.premises.len(),
                wanted,
            }
        }
        Mismatch::Count(wanted) if step.premises.len() > wanted => extra(search, id, step, wanted)?,
        Mismatch::Count(wanted) => missing(search, id, step, wanted)?,
        Mismatch::Premise { index, place } => {
            let written = step.premises[place].unwrap_or(step.conclusion);
            RuleMisuse::Premise {
                place,
                needed: needed(search, id, index, &values),
                written,
            }
        }
        Mismatch::Condition(index, failure) => RuleMisuse::Condition {
            index,
            failure,
            values,
        },
        Mismatch::Call(index) => RuleMisuse::Call(search.machine.show(
            rule,
            rule.premises[index].term,
            &values,
            false,
        )),
        Mismatch::Result => {
            let written = search.machine.system[id].conclusion.term;
            RuleMisuse::Result {
                needed: search.machine.show(rule, written, &values, true),
            }
        }
    })
}

/// The judgment that a rule's premise must be, as far as it is known.
pub(super) fn needed(search: &mut Search, rule: RuleId, index: usize, values: &[TermId]) -> TermId {
    let machine = &mut search.machine;
    let rule = &machine.program[rule];
    let premise = &rule.premises[index];
    match premise.action {
        Action::Judge(function, _) if machine.system[function].is_function => {
            let args = Args::from_slice(machine.terms.args(premise.term));
            let mut parts: Args = args
                .into_iter()
                .map(|arg| machine.show(rule, arg, values, true))
                .collect();
            parts.push(machine.terms.question());
            machine.terms.make(machine.system[function].ctor, &parts)
        }
        _ => machine.show(rule, premise.term, values, true),
    }
}

/// The premise at `place` of a step, with what `rule` and these values of it say of its open parts.
pub(super) fn completed(
    search: &mut Search,
    rule: RuleId,
    step: Step,
    values: &[TermId],
    place: usize,
) -> Option<TermId> {
    let compiled = &search.machine.program[rule];
    let count = step.premises.len();
    let (index, values) = premises::at_place(&mut search.machine, compiled, values, place, count)?;
    let needed = needed(search, rule, index, &values);

    let machine = &mut search.machine;
    let grammar = &machine.system.grammar;
    let terms = &mut machine.terms;
    let written = step.premises[place].unwrap_or(needed);
    if terms.ctor(written) != terms.ctor(needed) {
        return Some(written);
    }

    let question = terms.question();
    let is_known = |part: TermId| {
        let is_pattern = |&it: &TermId| {
            matches!(terms.ctor(it), CtorId::META | CtorId::INDEX | CtorId::DOTS)
                || grammar.builtin(terms.ctor(it)).is_some()
        };
        !terms.is_open(part) && !terms.walk(&[part], |_| true).iter().any(is_pattern)
    };
    let pairs = terms.args(written).iter().zip(terms.args(needed));
    let parts = Args::from_iter(pairs.map(|(&own, &other)| match step.premises[place] {
        Some(_) if !terms.is_open(own) => own,
        _ if is_known(other) => other,
        Some(_) => own,
        None => question,
    }));
    Some(terms.with_args(written, &parts))
}

fn extra(search: &mut Search, id: RuleId, step: Step, wanted: usize) -> Result<RuleMisuse, Limit> {
    let count = step.premises.len();
    if count == wanted + 1 {
        for place in (0..count).rev() {
            let premises = &[&step.premises[..place], &step.premises[place + 1..]].concat();
            if holds(search, id, Step { premises, ..step })? {
                return Ok(RuleMisuse::Count {
                    place: Some(place),
                    count,
                    wanted,
                });
            }
        }
    }
    Ok(RuleMisuse::Count {
        place: None,
        count,
        wanted,
    })
}

/// The gap goes at the last place where all that is written still fits.
fn missing(
    search: &mut Search,
    id: RuleId,
    step: Step,
    wanted: usize,
) -> Result<RuleMisuse, Limit> {
    let count = step.premises.len();
    let gap = vec![None; wanted - count];

    let mut repairs = Vec::new();
    for place in 0..=count {
        let premises = &[&step.premises[..place], &gap, &step.premises[place..]].concat();
        repairs.extend(
            try_repair(search, id, Step { premises, ..step })?.map(|judged| (place, judged)),
        );
    }
    let best = repairs.into_iter().max_by_key(|(_, judged)| {
        (
            judged.mismatch.is_none(),
            !matches!(judged.mismatch, Some(Mismatch::Premise { .. })),
        )
    });

    let rule = &search.machine.program[id];
    let unknown = || (count, Values::from_elem(TermId::NONE, rule.slots.len()));
    let (place, values) = best.map_or_else(unknown, |(place, judged)| (place, judged.values));
    Ok(
        match premises::at_place(&mut search.machine, rule, &values, place, wanted) {
            Some((index, values)) => RuleMisuse::Missing {
                place,
                needed: needed(search, id, index, &values),
                count,
                wanted,
            },
            None => RuleMisuse::Count {
                place: None,
                count,
                wanted,
            },
        },
    )
}
