//! Messages quote judgments as they are typed. On paper they get the signs that the trees have.

use crate::syntax::symbols::ligature;

/// `text` with minus signs and arrows in place of their ASCII spellings, outside quotation marks.
pub(in crate::render) fn with_symbols(text: &str) -> String {
    let (mut out, mut quoted) = (String::with_capacity(text.len()), false);
    for word in text.split_inclusive(char::is_whitespace) {
        let bare = word.trim_end();
        let label = bare
            .strip_prefix("--")
            .and_then(|it| it.strip_suffix("-->"));
        if let Some(label) =
            label.filter(|label| !quoted && !label.is_empty() && !label.contains('"'))
        {
            out.extend(["−", label, "→", &word[bare.len()..]]);
            continue;
        }

        match ligature(bare).or((bare == "-").then_some("−")) {
            Some(symbol) if !quoted => out.extend([symbol, &word[bare.len()..]]),
            _ => {
                let mut previous = ' ';
                for (index, character) in word.char_indices() {
                    let is_sign = character == '-'
                        && !quoted
                        && matches!(previous, ' ' | '(' | '[' | ':')
                        && word[index + 1..].starts_with(|next: char| next.is_ascii_digit());
                    out.push(if is_sign { '−' } else { character });
                    quoted ^= character == '"' && previous != '\\';
                    previous = character;
                }
            }
        }
    }
    out
}
