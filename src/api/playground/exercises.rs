//! A teacher's list of goals, with what a student has done on each.

use super::protocol::{Exercise, Reply, Standing};
use super::{guided, written};
use crate::api::{Options, Output, System};
use crate::source::Error;
use crate::verify::worksheet::Work;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Written,
    Guided,
    None,
}

fn practise(system: &System, exercise: &Exercise, attempt: Attempt, output: &mut Output) -> Reply {
    let reply = match &exercise.work {
        Some(work) if attempt == Attempt::Written => {
            written::practise(system, &exercise.query, work, &[], None, output)
        }
        _ => guided::practise(system, &exercise.query, &exercise.moves, None, output),
    };
    reply.unwrap_or_else(|it| Reply::failed("query", &it))
}

/// The attempt that counts is the written one, unless only the guided one is done or begun.
fn best(system: &System, exercise: &Exercise, options: &Options) -> (Attempt, Reply) {
    let begun = [
        exercise
            .work
            .as_ref()
            .is_some_and(Work::is_begun)
            .then_some(Attempt::Written),
        (!exercise.moves.is_empty()).then_some(Attempt::Guided),
    ];
    let marked = |attempt| {
        (
            attempt,
            practise(
                system,
                exercise,
                attempt,
                &mut Output::new(options, &mut std::io::sink()),
            ),
        )
    };

    let attempts = begun.into_iter().flatten().map(marked);
    attempts
        .min_by_key(|it| it.1.verdict != "correct")
        .unwrap_or_else(|| marked(Attempt::None))
}

/// Says how each stands. For an export, it also writes them in a document that `verify --goals` marks.
pub(super) fn all(
    system: &System,
    exercises: &[Exercise],
    is_export: bool,
    output: &mut Output,
) -> Result<Reply, Error> {
    output.title(|| "Exercises".to_owned());
    let mut standings = Vec::new();
    for (index, exercise) in exercises.iter().enumerate() {
        let (attempt, mut reply) = best(system, exercise, output.options);
        if is_export {
            heading(index, attempt, output)?;
            // One that is not begun has no tree, so that it is marked as missing.
            if attempt != Attempt::None {
                reply = practise(system, exercise, attempt, output);
            }
        }

        standings.push(Standing {
            verdict: reply.verdict,
            guided: attempt == Attempt::Guided,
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

fn heading(index: usize, attempt: Attempt, output: &mut Output) -> Result<(), Error> {
    let remark = match attempt {
        Attempt::Written => "",
        Attempt::Guided => ", guided",
        Attempt::None => ", not begun",
    };
    let heading = format!("Exercise {}{remark}", index + 1);
    if !output.options.format.is_drawn() {
        return output.say(&[heading]);
    }
    output.heading(&heading);
    Ok(())
}
