//! `derive`, `check` and `trace`: one query, or one to a line.

use std::path::Path;
use std::sync::LazyLock;

use super::args::Asking;
use super::habits::no_option;
use super::terminal::tell;
use super::{Status, named_system, read_input};
use crate::api::{Answer, Defaults, Format, Output, Question, System, Verdict, listed};
use crate::limits::{Audience, Limit, Limits};
use crate::render::{json, schema};
use crate::search::Purpose;
use crate::source::{Error, Source};
use crate::verify::typed;

/// They are loaded once, however many marks a document has.
static DEFAULTS: LazyLock<Defaults> = LazyLock::new(Defaults::default);

/// After so many errors in one run, no other system is looked for that reads a query.
const MOST_ADVISED: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Derive,
    Check,
    Trace { all: bool },
}

pub(super) fn run(job: Job, asking: &Asking, output: &mut Output) -> Result<Status, Error> {
    let options = output.options;
    match job {
        Job::Trace { .. } => options.format.check("a trace", &[Format::Dot])?,
        _ => options.format.check("a derivation", &[Format::Outline])?,
    }

    let named = asking.common.system.as_deref();
    let mut queries = Queries {
        job,
        named: named
            .map(|name| named_system(name, &asking.common))
            .transpose()?,
        errors: 0,
        announced: None,
        each: asking.each,
    };
    let Input { name, text } = input(asking, options.limits.max_input)?;
    if asking.each {
        return queries.each(&name, &text, output);
    }

    let lines = text.split_inclusive('\n');
    let uncommented =
        String::from_iter(lines.map(|line| if is_comment(line) { "\n" } else { line }));
    queries.one(&Source::new(&name, uncommented), output)
}

struct Input {
    name: String,
    text: String,
}

fn input(asking: &Asking, most: u64) -> Result<Input, Error> {
    let is_flag = |query: &str| {
        let name = query.strip_prefix("--").unwrap_or_default();
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_ascii_lowercase() || c == '-')
    };

    match (asking.query.as_deref(), asking.input.as_deref()) {
        (Some(query), _) if query.len() as u64 > most => Err(Limit::Input(most).into()),
        (Some(flag), _) if is_flag(flag) => Err(no_option(flag)),
        (Some(file), _) if Path::new(file).extension().is_some() && Path::new(file).is_file() => {
            let error = Error::new(format!("`{file}` is a file, and not a query"));
            Err(error.hint(format!(
                "read a query from it with -i {file}, or check its derivations with `verify`"
            )))
        }
        (Some(query), _) if query != "-" => Ok(Input {
            name: "query".to_owned(),
            text: query.to_owned(),
        }),
        (_, path) => Ok(Input {
            name: path.map_or("stdin".to_owned(), |path| path.display().to_string()),
            text: read_input(path.unwrap_or(Path::new("-")), most)?,
        }),
    }
}

fn is_comment(line: &str) -> bool {
    Source::new("", line).text().trim_start().starts_with("//")
}

/// Reports a bad line, so that the rest can go on. Failing to write ends the run.
fn skip(error: &Error, line: usize, output: &mut Output) -> Result<Status, Error> {
    if error.is_output() {
        return Err(error.clone());
    }
    tell(error);
    if output.options.format == Format::Json {
        let problem = &error.problems()[0];
        let fields = schema::LineError {
            error: problem.message(),
            line,
            column: problem.column(),
        };
        json::line(&fields, output.out)?;
    }
    Ok(Status::of(error))
}

struct Queries {
    job: Job,
    named: Option<System>,
    /// How many errors have been told.
    errors: usize,
    /// The system that was last chosen for want of `-s`.
    announced: Option<String>,
    each: bool,
}

impl Queries {
    fn each(&mut self, name: &str, text: &str, output: &mut Output) -> Result<Status, Error> {
        let mut worst = None;
        for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
            let mut source = Source::new(name, line);
            source.first_line = index + 1;
            let line = source.text().trim();
            if line.is_empty() || is_comment(line) {
                continue;
            }
            if self.is_title(&source, &output.options.limits) {
                tell(format_args!("note: `{line}` is taken for a title"));
                continue;
            }

            let status = self
                .one(&source, output)
                .or_else(|error| skip(&error, index + 1, output))?;
            worst = worst.max(Some(status));
        }
        worst.ok_or_else(|| Error::new(format!("there is no query in {name}")))
    }

    /// Whether a line looks like a title, and has no reading but as some free variable.
    fn is_title(&self, line: &Source, limits: &Limits) -> bool {
        let question = self.question(line, limits);
        typed::is_title(line.text())
            && !self
                .system(question)
                .is_ok_and(|it| question.means_something_in(it))
    }

    fn question<'a>(&self, query: &'a Source, limits: &'a Limits) -> Question<'a> {
        Question {
            query,
            is_trace: matches!(self.job, Job::Trace { .. }),
            limits,
        }
    }

    fn system(&self, question: Question) -> Result<System, Error> {
        self.named
            .clone()
            .map_or_else(|| DEFAULTS.for_query(question), Ok)
    }

    fn one(&mut self, query: &Source, output: &mut Output) -> Result<Status, Error> {
        let question = self.question(query, &output.options.limits);
        let system = self.system(question)?;
        let is_new =
            self.announced.replace(system.name().to_owned()).as_deref() != Some(system.name());
        if self.named.is_none() && is_new {
            tell(format_args!("system: {}", system.name()));
        }

        let status = self.answer(&system, query, output);
        for remark in output.remarks.drain(..) {
            tell(format_args!("note: {remark}"));
        }

        let others = || {
            let mut readers = DEFAULTS.readers(question);
            readers.retain(|it| it.name() != system.name());
            readers
        };
        match status {
            Err(error) if error.problems()[0].line() > 0 && !error.is_limit() => {
                let error = error.hint(format!("the system is {}", system.name()));
                self.errors += 1;
                let others = if self.errors <= MOST_ADVISED {
                    others()
                } else {
                    Vec::new()
                };
                Err(match others.first() {
                    Some(other) => error.hint(format!("{0} reads it: -s {0}", other.name())),
                    None => error,
                })
            }
            Ok(Status::No) if self.named.is_none() && !DEFAULTS.is_common(&system) => {
                let others = others();
                if !others.is_empty() {
                    tell(format_args!(
                        "note: with -s, these read it too: {}",
                        listed(&others)
                    ));
                }
                status
            }
            _ => status,
        }
    }

    fn answer(
        &self,
        system: &System,
        query: &Source,
        output: &mut Output,
    ) -> Result<Status, Error> {
        if let Job::Trace { all } = self.job {
            return Ok(system.trace_into(query, all, output)?.outcome().into());
        }

        let format = output.options.format;
        let is_check = self.job == Job::Check;
        let purpose = match format {
            Format::Text | Format::Json if is_check => Purpose::Verdict,
            _ => Purpose::Tree,
        };
        let mut answer = Answer::new(system, query, &output.options.limits, purpose)?;
        output.remarks.append(&mut answer.remarks);
        if is_check || format == Format::Json || answer.verdict() == Verdict::Derivable {
            answer.show(is_check, output)?;
        } else {
            tell(answer.summary(Audience::CommandLine).join("\n"));
        }

        let status = answer.verdict().into();
        if !self.each {
            // The process is about to end, which frees a large search sooner than dropping it does.
            std::mem::forget(answer);
        }
        Ok(status)
    }
}
