//! The playground: a page on loopback, and the routes that it asks.
//!
//! The server itself reads no rules and no terms of a user's. It hands each request to a process of
//! its own, which it can end whatever that is doing, and it keeps nothing between requests.

mod assets;
mod bounds;
mod guard;
mod routes;
mod workers;

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

pub(crate) use bounds::{WORKER_TIME, confine};
pub(crate) use workers::Worker;

use self::routes::Site;
use crate::source::Error;

/// How long to wait for a free file descriptor, when no connection can be accepted.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// A port on loopback. Connections wait there until [`Server::run`].
pub(crate) struct Server {
    listener: TcpListener,
    port: u16,
}

impl Server {
    /// Port 0 is any free one.
    pub fn bind(port: u16) -> Result<Server, Error> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| {
            listener.set_nonblocking(true)?;
            let port = listener.local_addr()?.port();
            Ok(Server { listener, port })
        });
        bound.map_err(|error| {
            match error.kind() {
                io::ErrorKind::AddrInUse => Error::new(format!("port {port} is already in use"))
                    .hint(format!("if that is a playground, it is at {}", url(port))),
                _ => Error::io("listen on", &format!("port {port}"), &error),
            }
            .hint("choose another port with --port, or any free one with --port 0")
        })
    }

    pub fn url(&self) -> String {
        url(self.port)
    }

    /// Answers requests until the process ends.
    pub fn run(self, worker: Worker) -> Result<Infallible, Error> {
        let site = Arc::new(Site::new(self.port, worker));
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build();
        runtime
            .and_then(|runtime| runtime.block_on(accept(self.listener, site)))
            .map_err(|error| Error::io("start", "the playground", &error))
    }
}

fn url(port: u16) -> String {
    format!("http://127.0.0.1:{port}/")
}

async fn accept(listener: TcpListener, site: Arc<Site>) -> io::Result<Infallible> {
    let listener = tokio::net::TcpListener::from_std(listener)?;
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(converse(stream, site.clone()))),
            Err(_) => sleep(ACCEPT_PAUSE).await,
        }
    }
}

/// Answers the one request of a connection. If the client leaves, its work is dropped.
async fn converse(mut stream: TcpStream, site: Arc<Site>) {
    let service = service_fn(|request| {
        let site = site.clone();
        async move { Ok::<_, Infallible>(site.respond(request).await) }
    });
    let connection = http1::Builder::new()
        .keep_alive(false)
        .timer(TokioTimer::new())
        .header_read_timeout(bounds::READ_TIME)
        .max_buf_size(bounds::HEADER_BYTES)
        .serve_connection(TokioIo::new(&mut stream), service);
    // A broken connection concerns its client alone.
    _ = timeout(bounds::CONNECTION_TIME, connection).await;
    // Closing with a refused body unread would reset the connection, and lose the refusal.
    let mut nowhere = tokio::io::sink();
    _ = tokio::io::AsyncWriteExt::shutdown(&mut stream).await;
    _ = timeout(
        bounds::READ_TIME,
        tokio::io::copy(&mut stream, &mut nowhere),
    )
    .await;
}
