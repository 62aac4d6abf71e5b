//! `fill`: runs the command of each mark in a document.

use std::io::Write;
use std::path::Path;

use clap::{Parser, Subcommand};
use rustc_hash::FxHashSet;

use super::args::{Drawing, Filling};
use super::destination::Destination;
use super::terminal::tell;
use super::{Status, draw};
use crate::api::{Format, Output};
use crate::fill::{Manuscript, Target};
use crate::limits::Limits;
use crate::source::{self, Error};

#[derive(Parser)]
#[command(
    name = "downarrow:",
    no_binary_name = true,
    disable_help_subcommand = true
)]
struct Request {
    #[command(subcommand)]
    drawing: Drawing,
}

/// Why a mark gets no drawing.
struct MarkError {
    message: String,
    status: Status,
}

impl From<String> for MarkError {
    fn from(message: String) -> MarkError {
        MarkError {
            message,
            status: Status::Unreadable,
        }
    }
}

impl From<Error> for MarkError {
    fn from(error: Error) -> MarkError {
        tell(&error);
        MarkError {
            message: "its command failed".to_owned(),
            status: Status::of(&error),
        }
    }
}

pub(super) fn run(filling: &Filling) -> Result<Status, Error> {
    let most = Limits::default().max_input;
    let bytes = source::read_bytes(&filling.file, most)?;
    let file = std::path::absolute(&filling.file)?;
    let output = if filling.in_place {
        Some(&filling.file)
    } else {
        filling.output.as_ref()
    };
    let mut destination = Destination::open(output.map(|path| path.as_path()))?;

    // What a document names is found from its folder, as TeX finds it.
    file.parent().map(std::env::set_current_dir).transpose()?;
    let files = |name: &str| {
        let path = Path::new(name);
        path.is_file().then(|| source::read_file(path, most).ok())?
    };
    let mut manuscript = Manuscript::new(&filling.file, bytes, &files)?;
    let status = fill(&mut manuscript);

    let filled = manuscript.filled();
    if filling.in_place && filled == manuscript.original() {
        // With nothing written the file stays, and keeps its date.
        return destination.close().map(|()| status);
    }
    if filling.in_place && source::read_bytes(&file, most)? != manuscript.original() {
        let name = filling.file.display();
        return Err(Error::new(format!(
            "{name} was changed in the meantime, so nothing is written"
        )));
    }

    destination.write_all(&filled)?;
    destination.close().map(|()| status)
}

/// Draws at each mark, and tells what went wrong.
fn fill(manuscript: &mut Manuscript) -> Status {
    let mut status = Status::Yes;
    for warning in manuscript.warnings() {
        tell(warning.show("warning"));
    }
    for error in manuscript.errors() {
        tell(error.show("error"));
        status = Status::Unreadable;
    }
    if manuscript.marks().is_empty() {
        tell("warning: there is no mark to fill; `downarrow fill --help` shows one");
    }

    let mut told = FxHashSet::default();
    for mark in 0..manuscript.marks().len() {
        match fill_mark(manuscript, mark) {
            Ok(warnings) => {
                for warning in warnings.into_iter().filter(|it| told.insert(it.clone())) {
                    tell(manuscript.problem(mark, &warning).show("warning"));
                }
            }
            Err(error) => {
                let message = format!("nothing is changed at this mark: {}", error.message);
                tell(manuscript.problem(mark, &message).show("error"));
                status = status.max(error.status);
            }
        }
    }
    status
}

/// Draws at one mark, and returns the warnings about that.
fn fill_mark(manuscript: &mut Manuscript, mark: usize) -> Result<Vec<String>, MarkError> {
    let drawing = parse(&manuscript.marks()[mark].arguments)?;
    let asked = drawing.common().format.map(target_of).transpose()?;
    let target = manuscript.target(mark, asked)?;

    let mut options = drawing.options()?;
    options.format = format_of(target);

    let mut unused = std::io::sink();
    let mut output = Output::new(&options, &mut unused);
    let status = draw(&drawing, &mut output)?;
    if let Some(message) = failure(&drawing, status, options.limits.max_steps.is_some()) {
        return Err(MarkError {
            message: message.to_owned(),
            status,
        });
    }

    let drawn = output.draw_with(|document, style| manuscript.draw(mark, target, document, style));
    let mut drawn = drawn.map_err(Error::from)?;
    let warnings = std::mem::take(&mut drawn.warnings);
    manuscript.put(mark, drawn)?;
    Ok(warnings)
}

/// Why a command that ended so is not drawn. A false claim, a stuck trace and a wrong outline are.
fn failure(drawing: &Drawing, status: Status, has_step_limit: bool) -> Option<&'static str> {
    match (status, drawing) {
        (Status::No, Drawing::Derive(_)) => {
            Some("its query is not derivable; `check` would draw why")
        }
        (Status::Undecided, Drawing::Trace(_)) if has_step_limit => None,
        (Status::Undecided, _) => Some("its command ended undecided"),
        (Status::Unreadable, _) => Some("its input cannot be read"),
        (Status::Yes | Status::No, _) => None,
    }
}

fn parse(arguments: &str) -> Result<Drawing, String> {
    let words = shlex::split(arguments)
        .ok_or("a quotation mark is not closed; put a query with a prime in double quotes")?;
    if !words
        .first()
        .is_some_and(|first| Drawing::has_subcommand(first))
    {
        return Err("a mark starts with derive, check, trace, verify or rules".to_owned());
    }

    let Request { drawing } = Request::try_parse_from(words).map_err(|error| headline(&error))?;
    if drawing.common().output.is_some() {
        return Err("a mark cannot write a file; take out its -o".to_owned());
    }
    if drawing.reads_standard_input() {
        return Err(
            "a mark cannot read standard input; give it a query in quotes, or a file".to_owned(),
        );
    }
    Ok(drawing)
}

/// The first paragraph of what clap would print, on one line.
fn headline(error: &clap::Error) -> String {
    if !error.use_stderr() {
        return "help is not drawn".to_owned();
    }
    let message = error.render().to_string();
    let paragraph = message.split("\n\n").next().unwrap_or_default();
    Vec::from_iter(paragraph.trim_start_matches("error:").split_whitespace()).join(" ")
}

fn target_of(format: Format) -> Result<Target, String> {
    match (format, format.package()) {
        (_, Some(package)) => Ok(Target::Latex(package)),
        (Format::Markdown, _) => Ok(Target::Markdown),
        (Format::Typst, _) => Ok(Target::Typst),
        _ => Err(format!(
            "`-f {}` cannot go into this document",
            format.name()
        )),
    }
}

fn format_of(target: Target) -> Format {
    match target {
        Target::Latex(_) => Format::Latex,
        Target::Markdown => Format::Markdown,
        Target::Typst => Format::Typst,
    }
}
