//! What the WebAssembly build of the binary calls, as the native one calls `cli`.

use crate::api::playground::{self, Refusal};

pub use crate::clock::set_clock;

/// The JSON that `POST /api/run` gives for this body.
pub fn answer(request: &[u8]) -> Vec<u8> {
    playground::answer(request).unwrap_or_else(|error| {
        let error = &format!("the request cannot be read: {error}");
        serde_json::to_vec(&Refusal { error }).unwrap_or_default()
    })
}

/// The JSON that `GET /api/systems` gives.
pub fn catalogue() -> String {
    playground::catalogue()
}
