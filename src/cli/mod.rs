//! The `downarrow` command: the only place that prints or exits.

mod args;
mod ascii;
mod choices;
mod destination;
mod filling;
mod folders;
mod habits;
mod interrupts;
mod marking;
mod queries;
#[cfg(feature = "serve")]
mod serving;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::CommandFactory;

use self::args::{Arguments, Command, Drawing, Showing};
use self::choices::Common;
use self::destination::Destination;
use self::queries::Job;
use self::terminal::tell;
use crate::api::{Format, Outcome, Output, System, Verdict};
use crate::render::{json, schema};
use crate::source::{self, Error, Source};
use crate::system::{Origin, bundled};

/// An exit code. Of several results, the highest is returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Yes,
    No,
    Unreadable,
    Undecided,
}

impl Status {
    fn of(error: &Error) -> Status {
        if error.is_limit() {
            Status::Undecided
        } else {
            Status::Unreadable
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Derivable => Status::Yes,
            Verdict::NotDerivable => Status::No,
            Verdict::Undecided => Status::Undecided,
        }
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Status {
        match outcome {
            Outcome::Final => Status::Yes,
            Outcome::Stuck | Outcome::Cycle => Status::No,
            Outcome::Limit => Status::Undecided,
        }
    }
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let ran = habits::arguments(std::env::args_os()).and_then(|it| run(&it.command));
    let status = ran.unwrap_or_else(|error| {
        interrupts::discard();
        // A reader that has seen enough, such as `head`, is no failure.
        if error.is_closed_pipe() {
            return Status::Yes;
        }
        tell(&error);
        Status::of(&error)
    });
    terminal::clear_progress();
    ExitCode::from(status as u8)
}

/// Ends the process as for any other limit. It allocates nothing.
pub fn out_of_memory() -> ! {
    interrupts::discard();
    let _ = std::io::stderr().write_all(b"undecided: the machine has no more memory to give; lower --max-memory to stop sooner, or ask for less\n");
    std::process::exit(Status::Undecided as i32)
}

fn run(command: &Command) -> Result<Status, Error> {
    match command {
        Command::Drawing(drawing) => write(drawing),
        Command::Fill(filling) => filling::run(filling),
        Command::Systems { format } => print(&list_systems(*format)?),
        #[cfg(feature = "serve")]
        Command::Serve(serving) => serving::run(serving),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "downarrow", &mut script);
            print(&script)
        }
        Command::Man { folder: None } => {
            let mut page = Vec::new();
            clap_mangen::Man::new(Arguments::command()).render(&mut page)?;
            print(&page)
        }
        Command::Man {
            folder: Some(folder),
        } => {
            let written = std::fs::create_dir_all(folder)
                .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder));
            written
                .map(|()| Status::Yes)
                .map_err(|error| Error::io("write to", &folder.display().to_string(), &error))
        }
    }
}

fn print(bytes: &[u8]) -> Result<Status, Error> {
    Ok(std::io::stdout().write_all(bytes).map(|()| Status::Yes)?)
}

/// Runs a command that draws, and writes the result where its flags say.
fn write(drawing: &Drawing) -> Result<Status, Error> {
    let path = drawing.common().output.as_deref();
    let mut options = drawing.options()?;
    terminal::adapt(&mut options, path.is_some());
    for flag in drawing.common().idle_flags(&options) {
        let part = if options.fragment {
            " as a fragment"
        } else {
            ""
        };
        tell(format_args!(
            "warning: {flag} does nothing for {}{part}",
            options.format.name()
        ));
    }

    if let Some(warning) = drawing.common().extension_warning() {
        tell(format_args!("warning: {warning}"));
    }

    let mut destination = Destination::open(path)?;
    if destination.is_terminal && matches!(options.format, Format::Pdf | Format::Png) {
        let name = options.format.name();
        let error = Error::new(format!(
            "a {} is not written to a terminal",
            name.to_uppercase()
        ));
        return Err(error.hint(format!("write it to a file: -o tree.{name}")));
    }

    let mut ascii;
    let mut out: &mut dyn Write = &mut destination;
    if options.style.ascii && ascii::applies_to(options.format) {
        ascii = ascii::Ascii::new(out, options.format);
        out = &mut ascii;
    }

    let mut output = Output::new(&options, out);
    let status = draw(drawing, &mut output)?;
    for warning in output.flush()? {
        tell(format_args!("warning: {warning}"));
    }
    destination.close().map(|()| status)
}

/// Adds the results of a command to `output`.
fn draw(drawing: &Drawing, output: &mut Output) -> Result<Status, Error> {
    match drawing {
        Drawing::Derive(asking) => queries::run(Job::Derive, asking, output),
        Drawing::Check(asking) => queries::run(Job::Check, asking, output),
        Drawing::Trace(tracing) => {
            queries::run(Job::Trace { all: tracing.all }, &tracing.asking, output)
        }
        Drawing::Verify(verifying) => marking::run(verifying, output),
        Drawing::Rules(Showing { name, common }) => {
            let name = name
                .as_deref()
                .or(common.system.as_deref())
                .unwrap_or_else(|| {
                    let name = bundled::defaults().next().unwrap_or_default();
                    tell(format_args!("system: {name}"));
                    name
                });
            named_system(name, common)?.sheet(output)?;
            Ok(Status::Yes)
        }
    }
}

/// A bundled system, or else a file, with the fixed parts that `common` gives. It tells its warnings.
fn named_system(name: &str, common: &Common) -> Result<System, Error> {
    let is_file = name.ends_with(".rules")
        || (bundled::find(name).is_none() && Path::new(name).exists() && !Path::new(name).is_dir());
    let origin = if is_file {
        Origin::File(name.into())
    } else {
        System::bundled_origin(name)?
    };

    let most = common.limits().max_input;
    let given =
        common.given.iter().map(
            |given| match given.contains('=') && !Path::new(given).is_file() {
                true => Ok(Source::new("--given", given.as_str())),
                false => {
                    source::read_file(Path::new(given), most).map(|text| Source::new(given, text))
                }
            },
        );
    let system = System::load_given(origin, &given.collect::<Result<Vec<_>, _>>()?)?;

    for warning in system.warnings() {
        tell(warning.show("warning"));
    }
    Ok(system)
}

/// The text of a file, or of standard input for `-`.
fn read_input(path: &Path, most: u64) -> Result<String, Error> {
    if path != Path::new("-") {
        return source::read_file(path, most);
    }
    if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
        let keys = if cfg!(windows) {
            "Ctrl-Z and Enter"
        } else {
            "Ctrl-D"
        };
        tell(format_args!("reading from the terminal; end with {keys}"));
    }
    source::read(std::io::stdin().lock(), "standard input", 0, most)
}

fn list_systems(format: Format) -> Result<Vec<u8>, Error> {
    let systems = bundled::names().into_iter().map(System::bundled);
    let systems = systems.collect::<Result<Vec<_>, _>>()?;

    let mut list = Vec::new();
    match format {
        Format::Text => {
            let widths = systems.iter().map(|system| system.name().len());
            let width = widths.max().unwrap_or(0);
            for system in &systems {
                writeln!(list, "{:width$}  {}", system.name(), system.title())?;
            }
        }
        Format::Json => {
            let systems = systems.iter().map(System::listing).collect();
            json::line(&schema::Systems { systems }, &mut list)?;
        }
        _ => return Err(Error::new("the list of systems is written as text or json")),
    }
    Ok(list)
}
