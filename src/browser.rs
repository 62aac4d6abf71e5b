//! The engine as a WebAssembly module, for the worker in `templates/playground/offline/worker.js`.
//!
//! The worker asks for room for a request, writes its JSON there, and calls [`answer`].

use std::cell::RefCell;
use std::time::Duration;

use downarrow::engine;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// In milliseconds.
    safe fn now() -> f64;
    /// Has the worker copy these bytes.
    safe fn reply(start: *const u8, length: usize);
    /// It throws, which ends the call into the module.
    pub safe fn out_of_memory() -> !;
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[unsafe(no_mangle)]
extern "C" fn room_for_request(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
extern "C" fn answer() {
    engine::set_clock(|| Duration::from_secs_f64(now() / 1000.0));
    let json = engine::answer(&REQUEST.take());
    reply(json.as_ptr(), json.len());
}

#[unsafe(no_mangle)]
extern "C" fn catalogue() {
    engine::set_clock(|| Duration::from_secs_f64(now() / 1000.0));
    let json = engine::catalogue();
    reply(json.as_ptr(), json.len());
}
