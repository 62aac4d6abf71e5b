//! From an HTTP request to its response.

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::{Method, Request, StatusCode};
use tokio::time::timeout;

use super::assets::{self, JSON};
use super::workers::{Worker, Workers};
use super::{bounds, guard};
use crate::api::playground;

type Response = hyper::Response<Full<Bytes>>;

/// On every response. The page can load and ask for nothing but what this server has.
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    // The next program on this port may be another version.
    ("cache-control", "no-store"),
];

pub(super) struct Site {
    port: u16,
    workers: Workers,
}

impl Site {
    pub fn new(port: u16, worker: Worker) -> Site {
        let workers = Workers::new(worker);
        Site { port, workers }
    }

    pub async fn respond(&self, request: Request<Incoming>) -> Response {
        if header_bytes(&request) > bounds::HEADER_BYTES {
            let status = StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE;
            return refuse(status, "the request's headers are too large");
        }
        if let Some(objection) = guard::objection(&request, self.port) {
            return refuse(StatusCode::FORBIDDEN, objection);
        }
        let (method, path) = (request.method(), request.uri().path());
        match assets::find(path) {
            Some((kind, text)) if method == Method::GET || method == Method::HEAD => {
                response(StatusCode::OK, kind, text)
            }
            Some(_) => allow_only("GET, HEAD"),
            None if path != "/api/run" => refuse(StatusCode::NOT_FOUND, "there is nothing here"),
            None if method != Method::POST => allow_only("POST"),
            None => self.run(request).await,
        }
    }

    async fn run(&self, request: Request<Incoming>) -> Response {
        let body = match read(request).await {
            Ok(body) => body,
            Err((status, message)) => return refuse(status, &message),
        };
        match self.workers.ask(&body).await {
            Ok(reply) => response(StatusCode::OK, JSON, reply),
            Err(error) => refuse(StatusCode::INTERNAL_SERVER_ERROR, &error.to_string()),
        }
    }
}

/// The body of a request, if it is a [`playground::Request`].
async fn read(request: Request<Incoming>) -> Result<Bytes, (StatusCode, String)> {
    // Another site's form cannot send this type, and its script would have to ask first.
    let kind = request.headers().get(header::CONTENT_TYPE);
    let kind = kind.and_then(|kind| kind.to_str().ok()?.split(';').next());
    if !kind.is_some_and(|kind| kind.trim().eq_ignore_ascii_case(JSON)) {
        return Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("send {JSON}")));
    }
    let too_large = || {
        let most = bounds::BODY_BYTES >> 20;
        let message =
            format!("the playground takes at most {most} MB; the command line takes more");
        (StatusCode::PAYLOAD_TOO_LARGE, message)
    };
    let unreadable = |error: &dyn std::error::Error| {
        let message = format!("the request cannot be read: {error}");
        (StatusCode::BAD_REQUEST, message)
    };
    if request.body().size_hint().lower() > bounds::BODY_BYTES as u64 {
        return Err(too_large());
    }
    let body = Limited::new(request.into_body(), bounds::BODY_BYTES);
    let body = match timeout(bounds::READ_TIME, body.collect()).await {
        Ok(Ok(body)) => body.to_bytes(),
        Ok(Err(error)) if error.is::<LengthLimitError>() => return Err(too_large()),
        Ok(Err(error)) => return Err(unreadable(&*error)),
        Err(_) => {
            let message = "the request did not arrive in time".to_owned();
            return Err((StatusCode::REQUEST_TIMEOUT, message));
        }
    };
    serde_json::from_slice::<playground::Request>(&body).map_err(|error| unreadable(&error))?;
    Ok(body)
}

fn response(status: StatusCode, kind: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    for (name, value) in HEADERS.into_iter().chain([("content-type", kind)]) {
        let value = HeaderValue::from_static(value);
        response.headers_mut().insert(name, value);
    }
    response
}

fn refuse(status: StatusCode, message: &str) -> Response {
    let body = serde_json::to_vec(&playground::Refusal { error: message });
    response(status, JSON, body.unwrap_or_default())
}

fn allow_only(methods: &'static str) -> Response {
    let mut response = refuse(StatusCode::METHOD_NOT_ALLOWED, &format!("use {methods}"));
    let methods = HeaderValue::from_static(methods);
    response.headers_mut().insert(header::ALLOW, methods);
    response
}

/// The size of a request's target and headers. hyper's buffer can outgrow its bound in one read.
fn header_bytes(request: &Request<Incoming>) -> usize {
    let headers = request.headers().iter();
    let lines = headers.map(|(name, value)| name.as_str().len() + value.len() + ": \r\n".len());
    request.uri().to_string().len() + lines.sum::<usize>()
}
