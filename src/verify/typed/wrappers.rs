//! What stands around a query that is copied from a sheet, a chat or a prompt.

use std::ops::Range;

/// A wrapper that starts as another does comes before it.
const PAIRS: [(&str, &str); 13] = [
    ("```", "```"),
    ("``", "''"),
    ("`", "`"),
    ("'", "'"),
    ("\"", "\""),
    ("«", "»"),
    ("$$", "$$"),
    ("$", "$"),
    (r"\(", r"\)"),
    (r"\[", r"\]"),
    ("", ";;"),
    ("", ";"),
    ("", "."),
];
const MOST_LAYERS: usize = 6;

/// `part`, and then what is left of it as each wrapper is taken off.
pub(super) fn layers(text: &str, part: Range<usize>) -> Vec<Range<usize>> {
    let inner = |layer: &Range<usize>| {
        let whole = &text[layer.clone()];
        let start = layer.end - whole.trim_start().len();
        PAIRS.iter().find_map(|(open, close)| {
            let within = whole.trim().strip_prefix(open)?.strip_suffix(close)?;

            // `"a" ^ "b"` is in no quotes, and `1 + ...` has no full stop.
            let is_apart = ["\"", "$", "`"].contains(open) && within.contains(open);
            let is_dots = *close == "." && within.ends_with('.');
            let is_wrapper = !is_apart && !is_dots && !within.trim().is_empty();
            is_wrapper.then(|| start + open.len()..start + open.len() + within.len())
        })
    };
    std::iter::successors(Some(part), inner)
        .take(MOST_LAYERS)
        .collect()
}
