//! Answers one request, in the worker's process.

use super::bounds::limits;
use super::practice::practise;
use super::protocol::{Export, Mark, Mode, Reply, Request};
use crate::api::{Format, Grade, Marking, Options, Output, Paper, System};
use crate::layout::Block;
use crate::limits::Audience;
use crate::render::{Width, html_markup};
use crate::source::{Error, Problem, Source};

/// The JSON of the reply, for the JSON of a request.
pub(crate) fn answer(request: &[u8]) -> Result<Vec<u8>, Error> {
    let unreadable = |error: serde_json::Error| Error::new(error.to_string());
    let request: Request = serde_json::from_slice(request).map_err(unreadable)?;

    let (field, system) = match &request.rules {
        Some(rules) => ("rules", System::from_rules(rules)),
        None => ("system", System::bundled(&request.system)),
    };
    let reply = match system {
        Ok(system) => {
            let mut reply = run(&system, &request);
            let warning = |it: &Problem| {
                format!("warning, line {} of the rules: {}", it.line(), it.message())
            };
            reply.notes.extend(system.warnings().iter().map(warning));
            reply
        }
        Err(error) => failed(field, &error),
    };

    serde_json::to_vec(&reply).map_err(unreadable)
}

/// The reply for an error in the text of `field`, or for a limit.
fn failed(field: &'static str, error: &Error) -> Reply {
    if let Some(limit) = error.limit() {
        return Reply::undecided(limit.message(Audience::Playground));
    }

    let mark = |problem| Mark::new(field, problem);
    Reply {
        verdict: "unreadable",
        problems: error.problems().iter().map(mark).collect(),
        ..Reply::default()
    }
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
        Err(error) => return failed(field, &error),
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
        Err(error) => return failed(field, &error),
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
        notes: answer.summary(Audience::Playground),
        ..Reply::default()
    })
}

fn trace(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    let query = Source::new("query", &request.query);
    let mut end = system.trace_into(&query, false, output)?;
    Ok(Reply {
        verdict: end.outcome().key(),
        notes: vec![end.summary(Audience::Playground).join("\n")],
        ..Reply::default()
    })
}

fn verify(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    const FIELD: &str = "outline";
    let options = output.options;
    let paper = Paper::outline(FIELD, &request.outline);
    let report = Marking::new(&[], &options.limits).mark(system, &paper, Some(output))?;

    let notes = match report.grade() {
        Grade::Unreadable => Vec::new(),
        _ => vec![report.tally(Audience::Playground)],
    };
    let mark = |problem| Mark::new(FIELD, problem);
    Ok(Reply {
        verdict: report.grade().key(),
        notes,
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
