//! The file that is being written, which is removed if the run ends early.

use std::io;
use std::sync::Mutex;

use tempfile::{NamedTempFile, TempPath};

static UNFINISHED: Mutex<Option<TempPath>> = Mutex::new(None);

/// Makes a file that is removed on an interrupt, until it is [`take`]n.
pub(super) fn guard(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<std::fs::File> {
    // Without a handler, an interrupt only leaves the file behind.
    _ = handle_interrupts();

    // The handler waits for this lock, so it cannot miss a file that has just been made.
    let mut unfinished = UNFINISHED.lock().unwrap_or_else(|it| it.into_inner());
    let (file, path) = create()?.into_parts();
    *unfinished = Some(path);
    Ok(file)
}

pub(super) fn take() -> Option<TempPath> {
    UNFINISHED.lock().ok()?.take()
}

/// Removes the file, if there is one. It neither waits nor allocates.
pub(super) fn discard() {
    drop(UNFINISHED.try_lock().map(|mut it| it.take()));
}

fn end() {
    drop(take());
    std::process::exit(130);
}

/// `nohup` and `&` start a program with some signals ignored, and a handler would undo that.
#[cfg(unix)]
fn handle_interrupts() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // Only Linux says which they are. Elsewhere a hang-up is left as it is.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|it| it.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|it| u64::from_str_radix(it.trim(), 16).ok());
    let ignored = ignored.unwrap_or(1 << (SIGHUP - 1));

    let wanted = [SIGHUP, SIGINT, SIGTERM]
        .into_iter()
        .filter(|it| ignored >> (it - 1) & 1 == 0);
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    let watcher = std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| end()));
    watcher.map(drop)
}

#[cfg(not(unix))]
fn handle_interrupts() -> io::Result<()> {
    ctrlc::set_handler(end).map_err(io::Error::other)
}
