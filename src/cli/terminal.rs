//! What depends on there being a terminal: width, colour and progress.

use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::api::{Format, Options};
use crate::render::Width;

static SHOWS_PROGRESS: AtomicBool = AtomicBool::new(false);

pub(super) fn adapt(options: &mut Options, to_file: bool) {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    options.limits.progress = (stderr().is_terminal() && !is_dumb).then_some(progress);
    if options.format == Format::Text && !to_file && stdout().is_terminal() {
        let columns = terminal_size::terminal_size_of(stdout())
            .map(|size| Width::Columns(size.0.0.max(20).into()));
        options.style.width = options.style.width.or(columns);
        options.style.colour =
            !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    }
}

fn progress(steps: u64, elapsed: Duration) {
    SHOWS_PROGRESS.store(true, Ordering::Relaxed);
    let _ = write!(
        stderr(),
        "\r\x1b[Kworking: {steps} steps in {} s",
        elapsed.as_secs()
    );
}

pub(super) fn clear_progress() {
    if SHOWS_PROGRESS.swap(false, Ordering::Relaxed) {
        let _ = write!(stderr(), "\r\x1b[K");
    }
}

/// Writes a line to standard error. If that is closed there is nobody to tell.
pub(super) fn tell(message: impl std::fmt::Display) {
    clear_progress();
    let _ = stderr().write_all(format!("{message}\n").as_bytes());
}
