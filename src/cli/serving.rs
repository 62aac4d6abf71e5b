//! `serve`: the playground's server, and the worker that it starts for each request.

use std::io::Read;

use super::args::Serving;
use super::terminal::tell;
use super::{Status, print};
use crate::api::playground;
use crate::serve::{self, Server, WORKER_TIME, Worker};
use crate::source::Error;

pub(super) fn run(serving: &Serving) -> Result<Status, Error> {
    if serving.worker {
        return work();
    }
    let worker = Worker {
        program: std::env::current_exe()
            .map_err(|error| Error::io("find", "downarrow's own program", &error))?,
        args: &["serve", "--worker"],
        limit_code: Status::Undecided as i32,
    };
    let server = Server::bind(serving.port)?;
    let url = server.url();
    print(format!("{url}\n").as_bytes())?;
    tell("The playground is at that address, for this machine only. Ctrl-C stops it.");
    if serving.open {
        // Some launchers return only when the browser is closed.
        std::thread::spawn(move || {
            if let Err(error) = open::that(&url) {
                tell(format_args!(
                    "warning: cannot open a browser ({error}); go to {url}"
                ));
            }
        });
    }
    match server.run(worker)? {}
}

fn work() -> Result<Status, Error> {
    // The server ends a worker at this age too, but the server may be gone by then.
    std::thread::spawn(|| {
        std::thread::sleep(WORKER_TIME);
        std::process::exit(Status::Undecided as i32)
    });
    serve::confine();
    let mut request = Vec::new();
    let read = std::io::stdin().read_to_end(&mut request);
    read.map_err(|error| Error::io("read", "the request", &error))?;
    print(&playground::answer(&request)?)
}
