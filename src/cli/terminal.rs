//! What depends on there being a terminal: width, colour and progress.

use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::api::{Format, Options};
use crate::render::Width;

/// Spaces clear that line, as not every console takes escape codes.
const PROGRESS_WIDTH: usize = 40;

static SHOWS_PROGRESS: AtomicBool = AtomicBool::new(false);

pub(super) fn adapt(options: &mut Options, to_file: bool) {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    options.limits.progress = (stderr().is_terminal() && !is_dumb).then_some(progress);
    if options.format == Format::Text && !to_file && stdout().is_terminal() {
        let columns = terminal_size::terminal_size_of(stdout())
            .map(|size| Width::Columns(size.0.0.max(20).into()));
        options.style.width = options.style.width.or(columns);
    }
    options.style.colour = options.format == Format::Text && !to_file && has_colour();
}

/// By `NO_COLOR`, `CLICOLOR`, `CLICOLOR_FORCE` and `TERM`. A Windows console must be asked for it.
fn has_colour() -> bool {
    anstream::AutoStream::choice(&stdout()) != anstream::ColorChoice::Never
        && (!stdout().is_terminal() || anstyle_query::windows::enable_ansi_colors() != Some(false))
}

fn progress(steps: u64, elapsed: Duration) {
    SHOWS_PROGRESS.store(true, Ordering::Relaxed);
    let line = format!("working: {steps} steps in {} s", elapsed.as_secs());
    let _ = write!(stderr(), "\r{line:PROGRESS_WIDTH$}");
}

pub(super) fn clear_progress() {
    if SHOWS_PROGRESS.swap(false, Ordering::Relaxed) {
        let _ = write!(stderr(), "\r{:PROGRESS_WIDTH$}\r", "");
    }
}

/// Writes a line to standard error. If that is closed there is nobody to tell.
pub(super) fn tell(message: impl std::fmt::Display) {
    clear_progress();
    let _ = stderr().write_all(format!("{message}\n").as_bytes());
}
