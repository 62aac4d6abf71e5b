//! Ways to ask the library and to run the command.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use downarrow::{Format, Options, System, Verdict};
use serde_json::Value;

pub fn system(name: &str) -> System {
    System::bundled(name).unwrap()
}

pub fn options(format: Format) -> Options {
    let mut options = Options::default();
    options.format = format;
    // Tests are bounded by steps, so that a slow machine gives the same results.
    options.limits.timeout = std::time::Duration::from_secs(600);
    options
}

pub fn verdict(system: &System, query: &str) -> Verdict {
    system
        .check(query, &options(Format::Text))
        .unwrap_or_else(|error| panic!("{error}"))
        .verdict()
}

/// The outputs of a query, joined by ` / `, or `None` if it is not derivable.
pub fn result(system: &System, query: &str) -> Option<String> {
    let answer = system
        .check(query, &options(Format::Text))
        .unwrap_or_else(|error| panic!("{error}"));
    assert_ne!(answer.verdict(), Verdict::Undecided, "{query}");
    (answer.verdict() == Verdict::Derivable).then(|| answer.outputs().unwrap().join(" / "))
}

pub fn derivation(system: &System, query: &str, format: Format) -> String {
    let (options, mut out) = (options(format), Vec::new());
    let answer = system
        .derive(query, &options)
        .unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(answer.verdict(), Verdict::Derivable, "{query}");
    answer.write(&options, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The names of a derivation's rules, root first.
pub fn rules(system: &System, query: &str) -> String {
    let outline = derivation(system, query, Format::Outline);
    let names = outline
        .lines()
        .filter_map(|line| line.rsplit_once(" by ")?.1.split(' ').next());
    names.collect::<Vec<_>>().join(" ")
}

/// The queries of `samples/NAME.txt`.
pub fn samples(name: &str) -> Vec<String> {
    let text = std::fs::read_to_string(project().join(format!("samples/{name}.txt"))).unwrap();
    text.lines()
        .filter(|line| !line.starts_with("//"))
        .map(str::to_owned)
        .collect()
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A finished run of the command.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A scratch folder to run the command in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Folder {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.path()).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The command, with arguments quoted as in a shell.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_downarrow"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run_with(&self, arguments: &str, stdin: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(stdin.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run {
            code: output.status.code().unwrap(),
            stdout,
            stderr,
        }
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.run_with(arguments, "")
    }
}

pub fn run(arguments: &str) -> Run {
    Folder::new().run(arguments)
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}

/// How many times over the seeded tests run: once, unless `FUZZ_ROUNDS` says more.
pub fn rounds() -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}
