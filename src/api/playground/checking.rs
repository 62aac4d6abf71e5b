//! Marks an outline or some LaTeX that has been pasted.

use super::protocol::{Mark, Reply, Request};
use crate::api::{Grade, Marking, Output, Paper, System, goals_in};
use crate::limits::Audience;
use crate::source::Error;
use crate::tex::page::is_latex;

const FIELD: &str = "outline";
const GOALS: &str = "goals";

pub(super) fn verify(
    system: &System,
    request: &Request,
    output: &mut Output,
) -> Result<Reply, Error> {
    let limits = &output.options.limits;
    let paper = match is_latex(&request.outline) {
        true => Paper::latex_alone(FIELD, &request.outline, limits)?,
        false => Paper::outline(FIELD, &request.outline),
    };
    let goals = goals_in(GOALS, &request.goals);
    let report = match Marking::new(&goals, limits).mark(system, &paper, Some(output)) {
        Err(error) if error.problems().iter().any(|it| it.file() == GOALS) => {
            return Ok(Reply::failed(GOALS, &error));
        }
        other => other?,
    };

    let mut notes = Vec::new();
    if report.grade() != Grade::Unreadable || !report.trees.is_empty() {
        notes.push(report.tally(Audience::Playground));
        notes.extend(
            report
                .goals
                .iter()
                .filter(|_| goals.len() > 1)
                .map(|it| format!("{}: {}", it.key(), it.text)),
        );
        notes.extend(
            report
                .notes
                .iter()
                .map(|it| format!("line {}: {}", it.line(), it.headline())),
        );
    }

    let mark = |problem| Mark::new(FIELD, problem);
    Ok(Reply {
        verdict: report.grade().key(),
        notes,
        problems: report.errors().iter().map(mark).collect(),
        holes: report.holes().map(|hole| mark(hole.0)).collect(),
        ..Reply::default()
    })
}
