//! What the writer of a wrong step most likely did, found by checking small repairs of it.

use super::step::{Slip, Values, check};
use crate::limits::Limit;
use crate::search::Search;
use crate::source::Fault;
use crate::system::{Action, RuleId};
use crate::term::{Args, TermId};

/// What is wrong with one step.
#[derive(Clone, Debug)]
pub(crate) enum Wrong {
    Unreadable(Fault),
    /// The file derives something other than this.
    Against {
        wanted: TermId,
    },
    /// No rule of this judgment has the name.
    Unknown {
        name: String,
        conclusion: TermId,
        fitting: Option<RuleId>,
    },
    Misused {
        rule: RuleId,
        conclusion: TermId,
        misuse: Misuse,
        fitting: Option<RuleId>,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Misuse {
    /// The conclusion is not of the rule's form.
    Form,
    /// An earlier clause of the function applies.
    Shadowed(RuleId),
    /// Premises are missing, and the one at this place would be this.
    Missing {
        place: usize,
        needed: TermId,
        count: usize,
    },
    Extra {
        place: Option<usize>,
        count: usize,
    },
    Swapped(usize, usize),
    Premise {
        place: usize,
        needed: TermId,
        written: TermId,
    },
    Condition {
        index: usize,
        why: crate::system::Why,
        slots: Values,
    },
    Call(TermId),
    Result {
        needed: TermId,
    },
}

/// The rule and its slots, if the step is right.
pub(super) fn judge(
    search: &mut Search,
    rule: Option<RuleId>,
    name: &str,
    conclusion: TermId,
    premises: &[Option<TermId>],
) -> Result<Result<(RuleId, Values), Wrong>, Limit> {
    let Some(rule) = rule else {
        return Ok(Err(Wrong::Unknown {
            name: name.to_owned(),
            conclusion,
            fitting: fitting(search, conclusion, premises)?,
        }));
    };
    let misuse = match (
        check(search, rule, conclusion, premises)?,
        shadowing(search, rule, conclusion)?,
    ) {
        (Ok(slots), None) => return Ok(Ok((rule, slots))),
        (_, Some(earlier)) => Misuse::Shadowed(earlier),
        (Err((slip, slots)), None) => misuse(search, rule, conclusion, premises, slip, slots)?,
    };
    let mut fitting = fitting(search, conclusion, premises)?.filter(|&other| other != rule);
    if fitting.is_none() && matches!(misuse, Misuse::Form) {
        fitting = only_rule_for(search, conclusion)?;
    }
    Ok(Err(Wrong::Misused {
        rule,
        conclusion,
        misuse,
        fitting,
    }))
}

fn rules_of<'s>(search: &Search<'s>, conclusion: TermId) -> &'s [RuleId] {
    let system = search.machine.system;
    &system[system.judgment_of(&search.machine.terms, conclusion)].rules
}

fn fitting(
    search: &mut Search,
    conclusion: TermId,
    premises: &[Option<TermId>],
) -> Result<Option<RuleId>, Limit> {
    for &rule in rules_of(search, conclusion) {
        if holds(search, rule, conclusion, premises)? {
            return Ok(Some(rule));
        }
    }
    Ok(None)
}

fn holds(
    search: &mut Search,
    rule: RuleId,
    conclusion: TermId,
    premises: &[Option<TermId>],
) -> Result<bool, Limit> {
    match check(search, rule, conclusion, premises) {
        Err(Limit::Unknown) => Ok(false),
        other => Ok(other?.is_ok()),
    }
}

/// Whether a rule's conclusion and conditions allow these inputs, whatever its premises are.
fn could_apply(search: &mut Search, rule: RuleId, conclusion: TermId) -> Result<bool, Limit> {
    let machine = &mut search.machine;
    let (info, question) = (&machine.system[rule], machine.terms.question());
    let asked = machine.system[info.judgment].asked();
    let parts: Args = machine
        .terms
        .args(conclusion)
        .iter()
        .enumerate()
        .map(|(part, &term)| {
            if asked >> part & 1 == 0 {
                term
            } else {
                question
            }
        })
        .collect();
    let goal = machine.terms.with_args(conclusion, &parts);
    holds(
        search,
        rule,
        goal,
        &vec![
            None;
            info.premises
                .iter()
                .filter(|premise| premise.is_subtree())
                .count()
        ],
    )
}

fn only_rule_for(search: &mut Search, conclusion: TermId) -> Result<Option<RuleId>, Limit> {
    let mut found = Vec::new();
    for &rule in rules_of(search, conclusion) {
        found.extend(could_apply(search, rule, conclusion)?.then_some(rule));
    }
    Ok(found.first().copied().filter(|_| found.len() == 1))
}

/// A function's clauses are tried in order, so a clause holds only where no earlier one does.
fn shadowing(
    search: &mut Search,
    rule: RuleId,
    conclusion: TermId,
) -> Result<Option<RuleId>, Limit> {
    let system = search.machine.system;
    let judgment = &system[system[rule].judgment];
    for &earlier in judgment
        .rules
        .iter()
        .take_while(|&&other| other != rule && judgment.is_function)
    {
        if could_apply(search, earlier, conclusion)? {
            return Ok(Some(earlier));
        }
    }
    Ok(None)
}

fn misuse(
    search: &mut Search,
    id: RuleId,
    conclusion: TermId,
    premises: &[Option<TermId>],
    slip: Slip,
    slots: Values,
) -> Result<Misuse, Limit> {
    let rule = &search.machine.system[id];
    if let Slip::Premise(..) | Slip::Condition(..) | Slip::Result = slip {
        for (a, b) in (0..premises.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let mut swapped = premises.to_vec();
            swapped.swap(a, b);
            if holds(search, id, conclusion, &swapped)? {
                return Ok(Misuse::Swapped(a, b));
            }
        }
    }
    Ok(match slip {
        Slip::Conclusion => Misuse::Form,
        Slip::Count => miscount(search, id, conclusion, premises)?,
        Slip::Premise(index, place) => Misuse::Premise {
            place,
            needed: needed(search, id, index, &slots),
            written: premises[place].unwrap_or(conclusion),
        },
        Slip::Condition(index, why) => Misuse::Condition { index, why, slots },
        Slip::Call(index) => Misuse::Call(search.machine.instance(
            rule,
            rule.premises[index].term,
            &slots,
            false,
        )),
        Slip::Result => Misuse::Result {
            needed: search.machine.instance(rule, rule.term, &slots, true),
        },
    })
}

/// The judgment that a rule's premise must be, as far as it is known.
fn needed(search: &mut Search, rule: RuleId, index: usize, slots: &[TermId]) -> TermId {
    let machine = &mut search.machine;
    let rule = &machine.system[rule];
    match &rule.premises[index].action {
        Action::Judge(function, _) if machine.system[*function].is_function => {
            let mut parts: Args = machine.terms.args(rule.premises[index].term).into();
            parts
                .iter_mut()
                .for_each(|part| *part = machine.instance(rule, *part, slots, true));
            parts.push(machine.terms.question());
            machine.terms.make(machine.system[*function].ctor, &parts)
        }
        _ => machine.instance(rule, rule.premises[index].term, slots, true),
    }
}

fn miscount(
    search: &mut Search,
    id: RuleId,
    conclusion: TermId,
    premises: &[Option<TermId>],
) -> Result<Misuse, Limit> {
    let rule = &search.machine.system[id];
    let subtrees: Vec<usize> = (0..rule.premises.len())
        .filter(|&index| rule.premises[index].is_subtree())
        .collect();
    if premises.len() > subtrees.len() {
        let mut place = None;
        for left_out in (0..premises.len())
            .rev()
            .filter(|_| premises.len() == subtrees.len() + 1)
        {
            let others = [&premises[..left_out], &premises[left_out + 1..]].concat();
            place = place.or(holds(search, id, conclusion, &others)?.then_some(left_out));
        }
        return Ok(Misuse::Extra {
            place,
            count: premises.len(),
        });
    }
    // The gap goes at the last place where all that is written still fits.
    let mut best = None;
    for place in (0..=premises.len()).rev() {
        let padded = [
            &premises[..place],
            &vec![None; subtrees.len() - premises.len()],
            &premises[place..],
        ]
        .concat();
        let (rank, slots) = match check(search, id, conclusion, &padded)? {
            Ok(slots) => (2, slots),
            Err((slip, slots)) => (u8::from(!matches!(slip, Slip::Premise(..))), slots),
        };
        if best.as_ref().is_none_or(|(known, _, _)| *known < rank) {
            best = Some((rank, place, slots));
        }
    }
    let (_, place, slots) = best.unwrap_or_default();
    Ok(Misuse::Missing {
        place,
        needed: needed(search, id, subtrees[place], &slots),
        count: premises.len(),
    })
}
