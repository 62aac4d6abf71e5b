//! Refuses requests that are not the playground's own.
//!
//! Any page in the user's browser can send to loopback. Its requests carry its `Origin`; and if it
//! has pointed its own name at 127.0.0.1, they carry that name as their `Host`.

use hyper::Request;
use hyper::header::{HOST, ORIGIN};

/// Why a request is refused, if it is.
pub(super) fn objection<B>(request: &Request<B>, port: u16) -> Option<&'static str> {
    let values = |name| {
        let values = request.headers().get_all(name).iter();
        values.map(|value| value.to_str().unwrap_or_default())
    };
    let target = request.uri().authority().map(|target| target.as_str());
    let is_own_origin = |origin: &str| {
        let authority = origin.strip_prefix("http://");
        authority.is_some_and(|authority| is_own(authority, port))
    };
    if values(HOST).count() != 1 || !values(HOST).chain(target).all(|host| is_own(host, port)) {
        Some("the playground answers only to 127.0.0.1 and localhost, at its own port")
    } else if !values(ORIGIN).all(is_own_origin) {
        Some("the playground answers only to its own page")
    } else {
        None
    }
}

fn is_own(authority: &str, port: u16) -> bool {
    let (name, given) = authority.split_once(':').unwrap_or((authority, "80"));
    (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && given == port.to_string()
}
