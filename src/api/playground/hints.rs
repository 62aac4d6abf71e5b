//! Puts a hint into words, in three stages: where to look, which rule, and its premises.

use super::protocol::{Clue, Solution};
use crate::limits::{Audience, Limit};
use crate::matching::Machine;
use crate::term::TermId;
use crate::verify::worksheet::{Advice, Concern, EMPTY, EntryId, Hint, Worksheet};

pub(super) fn in_words(sheet: &mut Worksheet, wanted: Option<EntryId>, stage: u8) -> Clue {
    let said = |message: &str| Clue {
        message: message.to_owned(),
        ..Clue::default()
    };
    let clue = sheet.hint(wanted).and_then(|hint| match hint {
        Hint::Done => Ok(said("There is nothing left to do.")),
        Hint::NotDerivable => Ok(said(
            "No rule will do, because this goal is not derivable. Derive says why.",
        )),
        Hint::Look {
            line,
            concern,
            advice,
        } => at_line(sheet, line, concern, &advice, stage),
    });
    clue.unwrap_or_else(|limit| {
        said(&format!(
            "No hint was found: {}",
            limit.message(Audience::Playground)
        ))
    })
}

fn at_line(
    sheet: &mut Worksheet,
    line: usize,
    concern: Concern,
    advice: &Advice,
    stage: u8,
) -> Result<Clue, Limit> {
    let (lines, checked) = sheet.lines_and_checked();
    let machine = &checked.search.machine;
    let line = &lines[line];
    let premise = |index: usize| {
        machine
            .notation()
            .brief(lines[line.premises[index]].judgment)
    };

    let rule = &machine.system[advice.rule].name;
    let message = match (stage, concern) {
        (..=1, _) => {
            let judgment = machine.notation().brief(line.judgment);
            let question = match concern {
                Concern::NoRule => "Which rules have a conclusion of this form?".to_owned(),
                Concern::Wrong => "It is marked as wrong, so compare it with its rule.".to_owned(),
                Concern::FalseResult => "Its result cannot be derived.".to_owned(),
                Concern::DeadEnd(index) => {
                    format!("No way was found to derive its premise  {}", premise(index))
                }
                Concern::Blank(index) => format!(
                    "Its premise  {}  has a blank. What does the rule put there?",
                    premise(index)
                ),
                Concern::Result => {
                    "What result does its rule give, from what is above it?".to_owned()
                }
            };
            format!("Look at  {judgment}\n{question}")
        }
        (2, _) if line.rule == Some(advice.rule) => {
            format!("Keep to {rule}: {}", pattern(machine, advice))
        }
        (2, _) => format!("Try {rule}: {}", pattern(machine, advice)),
        _ => instance(machine, advice, concern),
    };

    let doubt = if advice.is_guess && stage > 1 {
        "\nThis fits, but it is not known to lead to the end."
    } else {
        ""
    };
    let solution = (stage >= 3)
        .then(|| solution(machine, advice))
        .transpose()?;
    Ok(Clue {
        step: Some(line.entry),
        message: message + doubt,
        rule: (stage >= 2).then(|| rule.clone()),
        solution,
    })
}

fn listed(machine: &Machine, judgments: impl Iterator<Item = TermId>) -> String {
    let texts = Vec::from_iter(judgments.map(|it| machine.notation().brief(it)));
    if texts.is_empty() {
        "no premises".to_owned()
    } else {
        texts.join("  and  ")
    }
}

/// The rule as it is written.
fn pattern(machine: &Machine, advice: &Advice) -> String {
    let rule = &machine.system[advice.rule];
    let premises = listed(machine, rule.premises.iter().map(|it| it.term));
    format!(
        "it derives  {}  from  {premises}",
        machine.notation().brief(rule.conclusion.term)
    )
}

/// The conclusion is given away only where it is what the student lacks.
fn instance(machine: &Machine, advice: &Advice, concern: Concern) -> String {
    let rule = &machine.system[advice.rule].name;
    let premises = listed(machine, advice.premises.iter().copied());
    match concern {
        Concern::NoRule | Concern::Blank(_) if !advice.premises.is_empty() => {
            format!("Here {rule} needs  {premises}")
        }
        _ => format!(
            "Here {rule} derives  {}  from  {premises}",
            machine.notation().brief(advice.conclusion)
        ),
    }
}

fn solution(machine: &Machine, advice: &Advice) -> Result<Solution, Limit> {
    let most = machine.meter.limits.max_output;
    let typed = |&part: &TermId| {
        let text = machine.notation().text(part, most)?;
        Ok(if text.is_empty() {
            EMPTY.to_owned()
        } else {
            text
        })
    };
    let parts = |&judgment: &TermId| {
        machine
            .terms
            .args(judgment)
            .iter()
            .map(typed)
            .collect::<Result<_, Limit>>()
    };

    Ok(Solution {
        conclusion: parts(&advice.conclusion)?,
        premises: advice
            .premises
            .iter()
            .map(parts)
            .collect::<Result<_, _>>()?,
    })
}
