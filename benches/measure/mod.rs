//! Runs whole processes side by side, and measures them.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub const DOWNARROW: &str = env!("CARGO_BIN_EXE_downarrow");

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// One run, with its output read from a pipe and dropped.
fn run(command: &[&str], folder: &Path) -> Cost {
    let started = Instant::now();
    let mut child = Command::new(command[0])
        .args(&command[1..])
        .current_dir(folder)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap_or_else(|error| panic!("{}: {error}", command[0]));
    let mut output =
        std::io::BufReader::with_capacity(1 << 16, child.stdout.take().expect("it was piped"));
    std::io::copy(&mut output, &mut std::io::sink()).expect("a pipe can be read");
    let ended = child.wait4().expect("a child can be waited for");
    assert!(ended.status.success(), "{command:?} failed");
    Cost {
        seconds: started.elapsed().as_secs_f64(),
        megabytes: ended.rusage.maxrss as f64 / 1e6,
    }
}

/// The median run of each command. They take turns, so that a busy moment slows all alike.
pub fn compare<const N: usize>(commands: [&[&str]; N], folder: &Path, rounds: usize) -> [Cost; N] {
    let runs: Vec<[Cost; N]> = (0..rounds)
        .map(|_| commands.map(|command| run(command, folder)))
        .collect();
    std::array::from_fn(|index| {
        let mut costs: Vec<Cost> = runs.iter().map(|round| round[index]).collect();
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        costs[rounds / 2]
    })
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.seconds {
            ..0.1 => write!(f, "{:.1} ms, {:.0} MB", self.seconds * 1e3, self.megabytes),
            _ => write!(f, "{:.2} s, {:.0} MB", self.seconds, self.megabytes),
        }
    }
}
