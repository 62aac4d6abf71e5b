//! A teacher's list of goals, with what a student has done on each.

use super::protocol::{Exercise, Reply, Standing};
use super::{guided, written};
use crate::api::{Output, System};
use crate::source::Error;
use crate::verify::worksheet::Work;

fn practise(system: &System, exercise: &Exercise, output: &mut Output) -> Result<Reply, Error> {
    match &exercise.work {
        Some(work) => written::practise(system, &exercise.query, work, &[], None, output),
        None => guided::practise(system, &exercise.query, &exercise.moves, None, output),
    }
}

/// Says how each stands, and writes them as one document that `verify --goals` marks.
pub(super) fn all(
    system: &System,
    exercises: &[Exercise],
    output: &mut Output,
) -> Result<Reply, Error> {
    output.title(|| "Exercises".to_owned());
    let mut standings = Vec::new();
    for (index, exercise) in exercises.iter().enumerate() {
        let is_begun = exercise
            .work
            .as_ref()
            .map_or(!exercise.moves.is_empty(), Work::is_begun);
        let remark = match exercise.work {
            _ if !is_begun => ", not begun",
            None => ", guided",
            Some(_) => "",
        };
        let heading = format!("Exercise {}{remark}", index + 1);
        match output.options.format.is_drawn() {
            true => output.heading(&heading),
            false => output.say(&[heading])?,
        }

        // One that is not begun has no tree, so that it is marked as missing.
        let reply = match is_begun {
            true => practise(system, exercise, output),
            false => practise(
                system,
                exercise,
                &mut Output::new(output.options, &mut std::io::sink()),
            ),
        };
        let reply = reply.unwrap_or_else(|it| Reply::failed("query", &it));
        standings.push(Standing {
            verdict: reply.verdict,
            problem: reply.problems.into_iter().next(),
        });
    }

    let done = standings
        .iter()
        .filter(|it| it.verdict == "correct")
        .count();
    Ok(Reply {
        verdict: if done == standings.len() {
            "correct"
        } else {
            "incomplete"
        },
        notes: vec![format!("{done} of {} done", standings.len())],
        exercises: standings,
        ..Reply::default()
    })
}
