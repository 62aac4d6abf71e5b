//! Derivations, failed attempts and traces.
//!
//! Search is depth-first and remembers every goal, with its answers. A goal is asked for one answer
//! at first, and for twice as many each time that those are not enough. Goals that depend on each
//! other are run again until they gain no answer, so "no answer" always means that there is none.

mod attempt;
mod derivation;
mod engine;
mod explain;
mod names;
#[cfg(feature = "serve")]
mod practise;
mod premise;
mod query;
mod shorten;
mod solve;
mod table;
mod trace;

pub(crate) use attempt::{Obstacle, Try};
pub(crate) use derivation::{Above, Derivation, Label, NodeId};
pub(crate) use explain::{Attempt, Failure};
#[cfg(feature = "serve")]
pub(crate) use practise::{Chosen, Place, Practice, Refusal};
pub(crate) use query::{Query, read_query, read_state};
pub(crate) use solve::Finding;
pub(crate) use trace::{Ending, Graph, Transition, Walk};

use crate::limits::Limits;
use crate::system::{Machine, Plans, RuleSet};

/// Everything known while working on one query or file.
pub(crate) struct Search<'s> {
    pub machine: Machine<'s>,
    plans: Plans,
    table: table::Table,
}

impl<'s> Search<'s> {
    /// `trees` says whether to keep derivations, or only verdicts.
    pub fn new(system: &'s RuleSet, limits: &Limits, trees: bool) -> Search<'s> {
        Search {
            machine: Machine::new(system, limits),
            plans: system.plans.clone(),
            table: table::Table::new(trees),
        }
    }
}
