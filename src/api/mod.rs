//! The public interface: what the commands do, as functions.

mod answer;
mod defaults;
mod marking;
mod marksheet;
mod options;
mod output;
#[cfg(feature = "playground")]
pub(crate) mod playground;
mod readers;
mod report;
mod system;
mod trace;

pub use crate::verify::Grade;
pub use answer::{Answer, Verdict};
pub(crate) use defaults::{Defaults, listed};
pub(crate) use marking::{Marking, Paper, goals_in};
pub(crate) use marksheet::{Marksheet, Skipped};
pub use options::{Format, Options};
pub(crate) use options::{font_size, height};
pub(crate) use output::Output;
pub(crate) use readers::Question;
pub use report::Report;
pub use system::System;
pub use trace::Outcome;
