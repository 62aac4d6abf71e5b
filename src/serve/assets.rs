//! What a `GET` can reach. All of it is in the binary, so no path ever names a file.

use std::sync::LazyLock;

use crate::api::playground::catalogue;
use crate::render::{HTML_CSS, HTML_SCRIPT};

pub(super) const JSON: &str = "application/json";
const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const SVG: &str = "image/svg+xml";

macro_rules! files {
    ($($kind:ident $file:literal),+ $(,)?) => {
        &[$(($file, $kind, include_str!(concat!("../../templates/playground/", $file)))),+]
    };
}

static FILES: &[(&str, &str, &str)] = files![
    HTML "index.html",
    SVG "icon.svg",
    CSS "page.css",
    CSS "editor.css",
    CSS "result.css",
    CSS "worksheet.css",
    SCRIPT "script/api.js",
    SCRIPT "script/choices.js",
    SCRIPT "script/dom.js",
    SCRIPT "script/drawing.js",
    SCRIPT "script/editor.js",
    SCRIPT "script/exercises.js",
    SCRIPT "script/export.js",
    SCRIPT "script/history.js",
    SCRIPT "script/host.js",
    SCRIPT "script/lines.js",
    SCRIPT "script/main.js",
    SCRIPT "script/practise.js",
    SCRIPT "script/result.js",
    SCRIPT "script/rules.js",
    SCRIPT "script/state.js",
    SCRIPT "script/status.js",
    SCRIPT "script/storage.js",
    SCRIPT "script/worksheet.js",
];

static SYSTEMS: LazyLock<String> = LazyLock::new(catalogue);

/// The media type and the text at a path.
pub(super) fn find(path: &str) -> Option<(&'static str, &'static str)> {
    match path.strip_prefix('/')? {
        "" => find("/index.html"),
        "api/systems" => Some((JSON, &SYSTEMS)),
        "downarrow.css" => Some((CSS, HTML_CSS)),
        "script/downarrow.js" => Some((SCRIPT, &HTML_SCRIPT)),
        name => {
            let file = FILES.iter().find(|file| file.0 == name)?;
            Some((file.1, file.2))
        }
    }
}
