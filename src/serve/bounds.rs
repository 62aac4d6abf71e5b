//! Every limit on a request. `docs/playground.md` lists them too.
//!
//! The engine's own limits are lower than those on its process, so that it usually stops by itself
//! and can say how far it got.

use std::time::Duration;

use crate::limits::Limits;

pub(super) const HEADER_BYTES: usize = 64 << 10;
pub(super) const BODY_BYTES: usize = 1 << 20;
/// For the headers to arrive, and again for the body.
pub(super) const READ_TIME: Duration = Duration::from_secs(5);
/// From accepting a connection to the last byte of its response.
pub(super) const CONNECTION_TIME: Duration = Duration::from_secs(40);

pub(super) const WORKERS: usize = 8;
/// A worker that is older than this gives way to a request that is waiting for one.
pub(super) const TURN: Duration = Duration::from_secs(2);
pub(crate) const WORKER_TIME: Duration = Duration::from_secs(8);

/// `is_drawn` is for what the page shows, which a browser must lay out between two keystrokes.
pub(super) fn limits(is_trace: bool, is_drawn: bool) -> Limits {
    Limits {
        max_steps: Some(if is_trace { 1_000 } else { 2_000_000 }),
        timeout: Duration::from_secs(4),
        max_memory: 256 << 20,
        max_digits: 10_000,
        max_output: if is_drawn { 2 << 20 } else { 16 << 20 },
        ..Limits::default()
    }
}

/// Bounds the memory of this process, which covers the parsing and drawing that no meter sees.
pub(crate) fn confine() {
    #[cfg(unix)]
    {
        const WORKER_BYTES: u64 = 1 << 30;
        // This fails where a lower bound is in force already.
        _ = rlimit::Resource::DATA.set(WORKER_BYTES, WORKER_BYTES);
    }
}
