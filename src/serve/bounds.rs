//! The limits on a request and on its process. `docs/playground-protocol.md` lists them too.

use std::time::Duration;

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

/// Bounds the memory of this process, which covers the parsing and drawing that no meter sees.
pub(crate) fn confine() {
    #[cfg(unix)]
    {
        const WORKER_BYTES: u64 = 1 << 30;
        // This fails where a lower bound is in force already.
        _ = rlimit::Resource::DATA.set(WORKER_BYTES, WORKER_BYTES);
    }
}
