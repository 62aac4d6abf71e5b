//! The options and the limits of one request. `docs/playground.md` lists the limits too.
//!
//! They are lower than those that a host puts on its worker, so that the engine usually stops by
//! itself and can say how far it got.

use std::time::Duration;

use clap::ValueEnum;

use super::protocol::{Export, Mode, Request};
use crate::api::{Format, Options, font_size, height};
use crate::limits::Limits;
use crate::render::Width;
use crate::source::Error;

pub(super) fn of(request: &Request) -> Result<Options, Error> {
    let is_drawn = request.format.is_none();
    let mut options = Options {
        format: request.format.map_or(Format::Html, format),
        fragment: request.fragment,
        trees: request.trees,
        limits: limits(request.mode == Mode::Trace, is_drawn),
        // Whoever builds or writes a proof has to see what each step may assume.
        contexts: matches!(
            request.mode,
            Mode::Practise | Mode::Exercises | Mode::Verify
        ),
        ..Options::default()
    };
    options.style.width = request
        .width
        .map(|width| Width::Columns(width.clamp(20, 1000)));
    // A tree that is being built must not be cut anew at each step.
    options.style.fit = !(is_drawn && request.mode == Mode::Practise);

    for (key, value) in &request.style {
        set(&mut options, key, value.trim())?;
    }
    Ok(options)
}

/// `is_drawn` is for what the page shows, which a browser must lay out between two keystrokes.
fn limits(is_trace: bool, is_drawn: bool) -> Limits {
    Limits {
        max_steps: Some(if is_trace { 1_000 } else { 2_000_000 }),
        timeout: Duration::from_secs(4),
        max_memory: 256 << 20,
        max_digits: 10_000,
        max_output: if is_drawn { 2 << 20 } else { 16 << 20 },
        ..Limits::default()
    }
}

fn format(export: Export) -> Format {
    match export {
        Export::Latex => Format::Latex,
        Export::Ebproof => Format::Ebproof,
        Export::Mathpartir => Format::Mathpartir,
        Export::Proof => Format::Proof,
        Export::Frac => Format::Frac,
        Export::Typst => Format::Typst,
        Export::Markdown => Format::Markdown,
        Export::Html => Format::Html,
        Export::Outline => Format::Outline,
        Export::Pdf => Format::Pdf,
        Export::Svg => Format::Svg,
        Export::Png => Format::Png,
    }
}

/// Follows the flag of that name. One that is not known may be a later release's, and is passed over.
fn set(options: &mut Options, key: &str, value: &str) -> Result<(), Error> {
    fn choice<T: ValueEnum>(key: &str, value: &str) -> Result<T, Error> {
        T::from_str(value, true)
            .map_err(|_| Error::new(format!("`{value}` is no choice for {key}")))
    }
    let length = |advice: &str| {
        Error::new(format!(
            "`{value}` is no {}: {advice}",
            key.replace('-', " ")
        ))
    };

    let style = &mut options.style;
    match key {
        "labels" => style.rules.labels = Some(choice(key, value)?),
        "brackets" => style.rules.brackets = Some(choice(key, value)?),
        "conditions" => style.rules.conditions = Some(choice(key, value)?),
        "keywords" => style.keywords = choice(key, value)?,
        "paper" => style.paper = choice(key, value)?,
        "font-size" => style.font_size = Some(font_size(value).map_err(length)?),
        "height" => style.height = Some(height(value).map_err(length)?),
        "width" => options.set_width(value)?,
        "landscape" => style.landscape = true,
        "crop" => style.crop = true,
        "contexts" => options.contexts = true,
        _ => {}
    }
    Ok(())
}
