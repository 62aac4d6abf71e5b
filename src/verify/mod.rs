//! Checks written derivations, one step at a time.
//!
//! `outline` and `latex` read a file, `worksheet` takes what a student enters in the playground, and
//! each hands its steps to the one `verifier`. Each step is judged by
//! its own conclusion and its premises' conclusions alone. So a slip is blamed where it is made, and
//! any correct derivation passes, whatever search would have found.

mod conditions;
mod diagnose;
mod findings;
mod forms;
mod goals;
mod guesses;
mod holes;
mod latex;
mod order;
mod outline;
mod premises;
mod step;
pub(crate) mod typed;
mod verifier;
#[cfg(feature = "playground")]
pub(crate) mod worksheet;

use crate::limits::Limits;
use crate::matching::Program;
use crate::search::{Purpose, Search};
use crate::source::{Error, Fault, Source};
use crate::syntax::{Mode, Parser};
use crate::tex::page::Page;
use verifier::Verifier;

pub(crate) use diagnose::{RuleMisuse, StepError};
pub use findings::Grade;
pub(crate) use findings::{Checked, Hole};
pub(crate) use outline::first_judgments;

/// What is asked of each file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Task<'a> {
    /// The judgments that it must derive.
    pub goals: &'a [Source<'a>],
    /// Abbreviations, each as `NAME = TERM`.
    pub definitions: &'a [Source<'a>],
    pub requires_names: bool,
    /// Whether its trees are kept, to be drawn.
    pub keeps_trees: bool,
    /// Whether those get a derivation in place of each hole that has one.
    pub fills_holes: bool,
}

/// A file that has derivations in it.
#[derive(Clone, Copy)]
pub(crate) enum Submission<'a> {
    Outline(&'a str),
    Latex(&'a Page),
}

/// Why nothing could be checked.
pub(crate) enum Unchecked {
    /// A part of the task cannot be read.
    Task(Error),
    /// The file has no derivations that can be told apart.
    File(Fault),
}

pub(crate) fn verify<'s>(
    program: &'s Program,
    submission: Submission,
    task: Task,
    limits: &Limits,
) -> Result<Checked<'s>, Unchecked> {
    let search = Search::new(program, limits, Purpose::Tree);
    let parser = Parser::new(&program.system.grammar, Mode::Terms, limits);
    let mut verifier = Verifier::new(search, parser, task);
    let goals = goals::read(&mut verifier, task.goals).map_err(Unchecked::Task)?;
    verifier.parser.allows_shadowing = true;

    match submission {
        Submission::Outline(text) => {
            outline::read(&mut verifier, text, task).map_err(Unchecked::File)?
        }
        Submission::Latex(page) => latex::read(&mut verifier, page, task, &goals)?,
    }

    let mut checked = verifier.checked;
    goals::assign(&mut checked, &goals);
    holes::decide(&mut checked);

    let terms = &mut checked.search.machine.terms;
    checked.stopped = checked.stopped.or(terms.within_limits().err());
    terms.set_bounds(None);
    Ok(checked)
}
