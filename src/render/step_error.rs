//! Puts a wrong step of a written derivation into words.

use std::ops::Range;

use super::condition::condition;
use super::naming::named;
use crate::matching::Machine;
use crate::source::Fault;
use crate::system::RuleId;
use crate::term::{CtorId, TermId};
use crate::verify::{RuleMisuse, StepError};

/// Premises that are wider than this together are quoted one below another.
const WIDEST: usize = 120;
const NO_RULE: &str = "no rule has a conclusion of this form";

/// The fault of the step at `span` of `text`, and the path to the wrong part of its conclusion.
pub(crate) fn explain(
    machine: &mut Machine,
    text: &str,
    span: Range<usize>,
    wrong: &StepError,
) -> (Fault, Vec<usize>) {
    let system = machine.system;
    let with_fitting = |fault: Fault, fitting: &Option<RuleId>| {
        fitting.iter().fold(fault, |fault, &rule| {
            fault.hint(format!("{} would fit here", named(system, rule)))
        })
    };
    match wrong {
        StepError::Unreadable(fault) | StepError::Doubtful(fault) | StepError::Repeated(fault) => {
            (fault.clone(), Vec::new())
        }
        StepError::FalseLeaf => {
            let message = "this has nothing above it, but it is no axiom, and it is not derivable";
            (Fault::new(span, message), Vec::new())
        }
        StepError::OtherPiece { derived } => {
            let derived = machine.notation().brief(*derived);
            let message = format!("the tree that is cited for this derives {derived}");
            (Fault::new(span, message), Vec::new())
        }
        StepError::Circular => {
            let message = "the tree that is cited here rests on the one that cites it";
            (Fault::new(span, message), Vec::new())
        }
        StepError::NoRule => (Fault::new(span, NO_RULE), Vec::new()),
        StepError::Missing { wanted } => {
            let wanted = machine.notation().brief(*wanted);
            let message = format!("nothing here derives {wanted}, which was asked for");
            (Fault::new(span, message), Vec::new())
        }
        StepError::FalseCondition { text, rule, own } => {
            let fault = Fault::new(span, format!("the side condition {text} is false"));
            let own = Vec::from_iter(own.iter().map(|&it| machine.notation().brief(it)));
            let hint = format!("here {} has {}", named(system, *rule), own.join("  and  "));
            (
                if own.is_empty() {
                    fault
                } else {
                    fault.hint(hint)
                },
                Vec::new(),
            )
        }
        StepError::OtherCondition { rule, own } => {
            let message = format!(
                "this is true, but the side condition of {} here is {}",
                named(system, *rule),
                machine.notation().brief(*own)
            );
            (Fault::new(span, message), Vec::new())
        }
        StepError::Assumed => (
            Fault::new(
                span,
                "this judgment is only assumed, so it has no rules and no premises",
            ),
            Vec::new(),
        ),
        StepError::Against { wanted } => (
            Fault::new(
                span,
                format!(
                    "this is not the judgment that was asked for, {}",
                    machine.notation().brief(*wanted)
                ),
            ),
            Vec::new(),
        ),
        StepError::Unfinished { last, next } => {
            let [last, next] = [last, next].map(|&state| machine.notation().brief(state));
            let message = format!(
                "this stops short of the end that was asked for: {last} takes another step, to {next}"
            );
            (Fault::new(span, message), Vec::new())
        }
        StepError::UnknownRule {
            name,
            conclusion,
            fitting,
        } => {
            let names = system[system.judgment_of(&machine.terms, *conclusion)]
                .rules
                .iter()
                .map(|&rule| system[rule].name.as_str());
            let mut rules = system[system.judgment_of(&machine.terms, *conclusion)]
                .rules
                .iter();
            let message = match name.as_str() {
                "" if rules.all(|&rule| system[rule].style.is_unnamed) => NO_RULE.to_owned(),
                "" => "this step names no rule, and names are required".to_owned(),
                _ if system.rules.iter().any(|rule| rule.name == *name) => {
                    format!("{name} is a rule of another judgment")
                }
                _ => format!("there is no rule {name}"),
            };
            (
                with_fitting(Fault::new(span, message).suggest(name, names), fitting),
                Vec::new(),
            )
        }
        StepError::Misused {
            rule,
            conclusion,
            misuse,
            fitting,
            is_nearest,
        } => {
            let (mut span, mut path) = (span, Vec::new());
            if let RuleMisuse::Result { needed } = misuse {
                let (found, written, _) =
                    machine
                        .terms
                        .difference(*conclusion, *needed, Some(CtorId::META));
                let part = machine.notation().brief(written);
                let line = text[span.clone()].lines().next().unwrap_or_default();
                if let Some(at) = line.rfind(&part).filter(|_| !found.is_empty()) {
                    span = span.start + at..span.start + at + part.len();
                }
                path = found;
            }
            let fault = Fault::new(
                span,
                format!(
                    "{} {}",
                    named(system, *rule),
                    misused(machine, *rule, *conclusion, misuse)
                ),
            );
            let fault = match is_nearest {
                true => {
                    fault.hint("this step names no rule, and none fits; this one comes nearest:")
                }
                false => with_fitting(fault, fitting),
            };
            (fault.hint(definition(machine, *rule)), path)
        }
    }
}

/// ", with 3 in place of 4", if two judgments differ in one part.
fn contrast(machine: &Machine, written: TermId, needed: TermId) -> String {
    match machine
        .terms
        .difference(written, needed, Some(CtorId::META))
    {
        (path, ..) if path.is_empty() => String::new(),
        (_, written, needed) => format!(
            ", with {} in place of {}",
            machine.notation().brief(needed),
            machine.notation().brief(written)
        ),
    }
}

fn misused(machine: &mut Machine, id: RuleId, conclusion: TermId, misuse: &RuleMisuse) -> String {
    let rule = &machine.program[id];
    let takes = |count: usize, wanted: usize| {
        format!(
            "has {wanted} premise{} to derive, but this step has {count}",
            if wanted == 1 { "" } else { "s" }
        )
    };
    let notation = machine.notation();
    match *misuse {
        RuleMisuse::Form => format!(
            "does not apply here: it concludes {}",
            notation.brief(machine.system[id].conclusion.term)
        ),
        RuleMisuse::Shadowed(earlier) => format!(
            "does not apply here, because the earlier clause {} does",
            machine.system[earlier].name
        ),
        RuleMisuse::LaterWay => {
            "fits this call in several ways, and the first gives another value".to_owned()
        }
        RuleMisuse::Missing {
            place,
            needed,
            count,
            wanted,
        } => format!(
            "{}: premise {}, {}, is missing",
            takes(count, wanted),
            place + 1,
            notation.brief(needed)
        ),
        RuleMisuse::Count {
            place: Some(place),
            count,
            wanted,
        } => format!("{}: premise {} is extra", takes(count, wanted), place + 1),
        RuleMisuse::Count {
            place: None,
            count,
            wanted,
        } => takes(count, wanted),
        RuleMisuse::Swapped(a, b) => format!(
            "has its premises in another order: {} and {} are swapped",
            a + 1,
            b + 1
        ),
        RuleMisuse::Premise {
            place,
            needed,
            written,
        } => match contrast(machine, written, needed) {
            contrast if contrast.is_empty() => format!(
                "needs premise {} to be {}, but it is {}",
                place + 1,
                notation.brief(needed),
                notation.brief(written)
            ),
            contrast => format!(
                "needs premise {} to be {}{contrast}",
                place + 1,
                notation.brief(needed)
            ),
        },
        RuleMisuse::Call(call) => format!(
            "needs {}, which is undefined or has another value",
            notation.brief(call)
        ),
        RuleMisuse::Result { needed } => format!(
            "gives {}{}",
            notation.brief(needed),
            contrast(machine, conclusion, needed)
        ),
        RuleMisuse::Condition {
            index,
            failure,
            ref values,
        } => condition(machine, rule, index, values, failure),
    }
}

/// A rule, drawn in a few lines.
fn definition(machine: &Machine, id: RuleId) -> String {
    let (rule, notation) = (&machine.system[id], machine.notation());
    let premises: Vec<String> = rule
        .printed
        .iter()
        .map(|premise| notation.brief(premise.term))
        .collect();
    let is_long = premises
        .iter()
        .map(|it| it.chars().count() + 4)
        .sum::<usize>()
        > WIDEST;
    let above = premises.join(if is_long { "\n" } else { "    " });
    let below = notation.brief(rule.conclusion.term);

    let width = above
        .lines()
        .chain([below.as_str()])
        .map(|it| it.chars().count())
        .max();
    let name = if rule.style.is_unnamed {
        ""
    } else {
        &rule.name
    };
    let bar = format!("{} {name}", "-".repeat(width.unwrap_or_default()));
    [above, bar.trim_end().to_owned(), below]
        .into_iter()
        .filter(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join("\n")
}
