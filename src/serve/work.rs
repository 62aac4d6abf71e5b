//! Answers one request, in the worker's process.

use super::bounds::limits;
use super::practice::practise;
use super::protocol::{Export, Mark, Mode, Reply, Request};
use crate::api::{Format, Grade, Marking, Options, Outcome, Output, System};
use crate::layout::Block;
use crate::render::{Width, html_markup};
use crate::source::{Error, Source};

/// The JSON of the reply, for the JSON of a request.
pub(crate) fn answer(request: &[u8]) -> Result<Vec<u8>, Error> {
    let unreadable = |error: serde_json::Error| Error::new(error.to_string());
    let request: Request = serde_json::from_slice(request).map_err(unreadable)?;
    let mut reply = match &request.rules {
        Some(rules) => System::from_rules(rules).map_err(|error| failed("rules", &error)),
        None => System::bundled(&request.system).map_err(|error| failed("system", &error)),
    }
    .map_or_else(|reply| *reply, |system| run(&system, &request));
    reply.notes.iter_mut().for_each(reword_flag);
    serde_json::to_vec(&reply).map_err(unreadable)
}

/// A limit names its flag, which the playground does not have.
pub(super) fn reword_flag(note: &mut String) {
    *note = note.replace("; raise --", "; the command line can go further, with --");
}

fn failed(field: &'static str, error: &Error) -> Box<Reply> {
    let problems = error.problems();
    Box::new(if error.is_limit() {
        Reply::undecided(problems[0].message())
    } else {
        Reply {
            verdict: "unreadable",
            problems: problems.iter().map(|one| Mark::new(field, one)).collect(),
            ..Reply::default()
        }
    })
}

fn options(request: &Request) -> Options {
    let is_drawn = request.format.is_none();
    let mut options = Options {
        format: match request.format {
            None | Some(Export::Html) => Format::Html,
            Some(Export::Latex) => Format::Latex,
            Some(Export::Typst) => Format::Typst,
            Some(Export::Outline) => Format::Outline,
        },
        fragment: request.fragment,
        limits: limits(request.mode == Mode::Trace, is_drawn),
        // Whoever builds or writes a proof has to see what each step may assume.
        contexts: matches!(request.mode, Mode::Practise | Mode::Verify),
        ..Options::default()
    };
    options.style.width = request
        .width
        .map(|width| Width::Columns(width.clamp(20, 1000)));
    // A tree that is being built must not be cut anew at each step.
    options.style.fit = !(is_drawn && request.mode == Mode::Practise);
    options
}

fn run(system: &System, request: &Request) -> Reply {
    let (options, mut written) = (options(request), Vec::new());
    let mut output = Output::new(&options, &mut written);
    let (field, reply) = match request.mode {
        Mode::Derive => ("query", derive(system, request, &mut output)),
        Mode::Trace => ("query", trace(system, request, &mut output)),
        Mode::Practise => ("query", practise(system, request, &mut output)),
        Mode::Verify => ("outline", verify(system, request, &mut output)),
        Mode::Rules => ("rules", sheet(system, &mut output)),
    };
    let mut reply = match reply {
        Ok(reply) => reply,
        Err(error) => return *failed(field, &error),
    };
    if request.format.is_none() {
        draw(&mut output, &mut reply);
        return reply;
    }
    match output.flush() {
        Ok(_) => {
            reply.output = String::from_utf8(written)
                .ok()
                .filter(|text| !text.is_empty())
        }
        Err(error) => return *failed(field, &error),
    }
    reply
}

/// Markup for the page, which shows the words by itself.
fn draw(output: &mut Output, reply: &mut Reply) {
    let blocks = &mut output.document.blocks;
    blocks.retain(|block| !matches!(block, Block::Note(_) | Block::Heading(_)));
    if blocks.is_empty() {
        return;
    }
    reply.output = html_markup(&output.document, None, &output.options.drawing_style()).ok();
    if reply.output.is_none() {
        let note = "This is too large to draw here. Download it, or use the command line.";
        reply.notes.push(note.to_owned());
    }
}

fn derive(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    let answer = system.derive(&request.query, output.options)?;
    answer.show(false, output)?;
    Ok(Reply {
        verdict: answer.verdict().key(),
        notes: answer.summary(),
        ..Reply::default()
    })
}

fn trace(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    let query = Source::new("query", &request.query);
    let verdict = match system.trace_into(&query, false, output)? {
        Outcome::Final => "final",
        Outcome::Stuck => "stuck",
        Outcome::Cycle => "cycle",
        Outcome::Limit => "limit",
    };
    let notes = output
        .document
        .blocks
        .iter()
        .filter_map(|block| match block {
            Block::Note(note) => Some(note.clone()),
            _ => None,
        });
    Ok(Reply {
        verdict,
        notes: notes.collect(),
        ..Reply::default()
    })
}

fn verify(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    const FIELD: &str = "outline";
    let options = output.options;
    let marking = Marking {
        system,
        against: None,
        hint: false,
        limits: &options.limits,
    };
    let report = marking.mark(FIELD, Ok((&request.outline).into()), Some(output))?;
    let (summary, mark) = (report.summary(), |problem| Mark::new(FIELD, problem));
    let summary = summary.split_once(": ").map(|parts| parts.1.to_owned());
    let is_read = report.grade() != Grade::Unreadable;
    Ok(Reply {
        verdict: report.grade().key(),
        notes: summary.into_iter().filter(|_| is_read).collect(),
        problems: report.errors().iter().map(mark).collect(),
        holes: report.holes().map(|hole| mark(hole.0)).collect(),
        ..Reply::default()
    })
}

fn sheet(system: &System, output: &mut Output) -> Result<Reply, Error> {
    system.sheet(output)?;
    let notes = [system.name(), system.title()].map(str::to_owned);
    Ok(Reply {
        verdict: "correct",
        notes: notes.into(),
        ..Reply::default()
    })
}
