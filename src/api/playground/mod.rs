//! The requests that the playground's page makes, and their replies.
//!
//! `serve` and the page's own WebAssembly worker both hand a request's JSON to [`answer`].

mod catalogue;
mod checking;
mod exercises;
mod guided;
mod hints;
mod options;
mod protocol;
#[cfg(test)]
mod tests;
mod written;

use base64::Engine;

pub(crate) use catalogue::catalogue;
pub(crate) use protocol::{Refusal, Reply, Request};

use super::{Format, Options, Outcome, Output, System};
use crate::layout::Block;
use crate::limits::Audience;
use crate::render::html_markup;
use crate::source::{Error, Problem, Source};
use crate::verify::worksheet::EntryId;
use protocol::Mode;

/// The JSON of the reply, for the JSON of a request.
pub(crate) fn answer(request: &[u8]) -> Result<Vec<u8>, Error> {
    let unreadable = |error: serde_json::Error| Error::new(error.to_string());
    let request: Request = serde_json::from_slice(request).map_err(unreadable)?;

    let (field, system) = match &request.rules {
        Some(rules) => ("rules", System::from_rules(rules)),
        None => ("system", System::bundled(&request.system)),
    };
    let reply = match (system, options::of(&request)) {
        (Err(error), _) => Reply::failed(field, &error),
        (_, Err(error)) => Reply::failed("style", &error),
        (Ok(system), Ok(options)) => {
            let mut reply = run(&system, &request, &options);
            let warning = |it: &Problem| {
                format!("warning, line {} of the rules: {}", it.line(), it.message())
            };
            reply.notes.extend(system.warnings().iter().map(warning));
            reply
        }
    };

    serde_json::to_vec(&reply).map_err(unreadable)
}

fn run(system: &System, request: &Request, options: &Options) -> Reply {
    let mut bytes = Vec::new();
    let output = &mut Output::new(options, &mut bytes);
    let (field, reply) = match request.mode {
        Mode::Derive => ("query", derive(system, request, output)),
        Mode::Trace => ("query", trace(system, request, output)),
        Mode::Practise => ("query", practise(system, request, output)),
        Mode::Exercises => (
            "exercises",
            exercises::all(system, &request.exercises, request.format.is_some(), output),
        ),
        Mode::Verify => ("outline", checking::verify(system, request, output)),
        Mode::Rules => ("rules", sheet(system, output)),
    };
    let mut reply = match reply {
        Ok(reply) => reply,
        Err(error) => return Reply::failed(field, &error),
    };

    if request.format.is_none() {
        draw(output, &mut reply);
        return reply;
    }
    match output.flush() {
        Ok(warnings) => reply.warnings = warnings,
        Err(error) => return Reply::failed(field, &error),
    }

    let is_binary = matches!(options.format, Format::Pdf | Format::Png);
    reply.encoding = is_binary.then_some("base64");
    let text = match is_binary {
        true => Some(base64::prelude::BASE64_STANDARD.encode(bytes)),
        false => String::from_utf8(bytes).ok(),
    };
    reply.output = text.filter(|it| !it.is_empty());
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
        notes: [answer.summary(Audience::Playground), answer.remarks].concat(),
        ..Reply::default()
    })
}

fn trace(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    let query = Source::new("query", &request.query);
    let mut end = system.trace_into(&query, request.all, output)?;
    let outcome = end.outcome();

    // The note under a graph counts its states, and says how each path ends.
    let summary = match output.document.blocks.last() {
        Some(Block::Note(note)) if request.all && outcome != Outcome::Limit => {
            format!("{}: {note}", outcome.key())
        }
        _ => end.summary(Audience::Playground).join("\n"),
    };
    Ok(Reply {
        verdict: outcome.key(),
        notes: [vec![summary], std::mem::take(&mut output.remarks)].concat(),
        ..Reply::default()
    })
}

fn practise(system: &System, request: &Request, output: &mut Output) -> Result<Reply, Error> {
    let Some(work) = &request.work else {
        return guided::practise(system, &request.query, &request.moves, request.hint, output);
    };
    let hint = request
        .stage
        .map(|stage| (stage, request.hint.map(EntryId)));
    written::practise(system, &request.query, work, &request.edits, hint, output)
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
