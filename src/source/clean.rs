//! Undoes what editors, PDFs and slides do to text. Strings in double quotes are left alone.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::char::{compose, decompose_compatible};

/// Bytes to text: by the byte-order mark, else UTF-16 by its zero bytes, else UTF-8 with any other
/// bytes as Windows-1252.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    let encoding = unicode_of(&bytes);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes()))
    } else {
        encoding.decode(&bytes).0.into_owned()
    };
    match memchr::memchr(0, text.as_bytes()) {
        Some(_) => Err("it is not plain text; save it as UTF-8"),
        None => Ok(text),
    }
}

/// Text that is not all UTF-8. A file that was pasted together has both encodings, even in one line.
fn mixed(bytes: &[u8]) -> String {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;

    // Two bytes of Windows-1252 can be UTF-8 by chance: `×` and a no-break space are a Hebrew letter.
    let is_likely = |it: char| matches!(it, '\u{a0}'..='ſ' | 'Α'..='џ' | '\u{800}'..);
    if !bytes.utf8_chunks().any(|it| it.valid().contains(is_likely)) {
        return western(bytes).into_owned();
    }

    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &western(chunk.invalid())]);
    }
    text
}

/// Which of UTF-8 and UTF-16 `bytes` are in, if they are Unicode.
pub(crate) fn unicode_of(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| {
        bytes
            .iter()
            .take(256)
            .skip(parity)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    let many = bytes.len().min(256) / 4;

    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > many => UTF_16LE,
        None if zeros(0) > many => UTF_16BE,
        None => UTF_8,
    }
}

/// Text that differs from what was typed.
#[derive(Clone, Debug, Default)]
pub(super) struct Cleaned {
    pub text: String,
    /// Pairs of offsets, cleaned and typed, after each change of length.
    anchors: Vec<(usize, usize)>,
}

impl Cleaned {
    pub fn origin(&self, offset: usize) -> usize {
        let passed = self
            .anchors
            .partition_point(|&(cleaned, _)| cleaned <= offset);
        let (cleaned, typed) = passed
            .checked_sub(1)
            .map_or((0, 0), |last| self.anchors[last]);
        typed + (offset - cleaned)
    }
}

/// `None` if there is nothing to change.
pub(super) fn clean(typed: &str) -> Option<Cleaned> {
    let bytes = typed.as_bytes();
    let bare_return = memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n'));
    if !bare_return && (typed.is_ascii() || !typed.chars().any(is_pasted)) {
        return None;
    }
    let mut out = Cleaned::default();
    let (mut quoted, mut escaped) = (None, false);
    for (at, c) in typed.char_indices() {
        let (length, end) = (out.text.len(), at + c.len_utf8());
        match (c, quoted) {
            ('\r' | '\n', _) => {
                quoted = None;
                out.text.push(if bytes.get(end) == Some(&b'\n') {
                    c
                } else {
                    '\n'
                });
            }
            ('"' | '“' | '„', None) => {
                quoted = Some(c);
                out.text.push('"');
            }
            ('"' | '”' | '“', Some(open)) if !escaped && (c == '"' || open != '"') => {
                quoted = None;
                out.text.push('"');
            }
            (_, Some(_)) => out.text.push(c),
            (_, None) => push_plain(c, &mut out.text),
        }
        escaped = c == '\\' && !escaped;
        if out.text.len() != length + c.len_utf8() {
            out.anchors.push((out.text.len(), end));
        }
    }
    Some(out)
}

fn is_pasted(c: char) -> bool {
    !c.is_ascii()
        && (replacement(c).is_some() || is_styled(c) || is_accent(c) || matches!(c, '“' | '„'))
}

fn replacement(c: char) -> Option<&'static str> {
    Some(match c {
        '\u{feff}'
        | '\u{200b}'..='\u{200f}'
        | '\u{2060}'..='\u{2064}'
        | '\u{ad}'
        | '\u{fe0e}'
        | '\u{fe0f}' => "",
        '\u{2028}' | '\u{2029}' | '\u{85}' => "\n",
        '−' | '‐' | '‑' | '‒' | '–' | '─' => "-",
        '—' | '―' => "--",
        '’' | '‘' | '′' | 'ʹ' | 'ʼ' | '´' => "'",
        '″' => "''",
        '˜' | '∼' => "~",
        '∗' | '⋆' => "*",
        '∣' => "|",
        '…' | '⋯' => "...",
        '〈' | '\u{2329}' => "⟨",
        '〉' | '\u{232a}' => "⟩",
        _ if !c.is_ascii() && c.is_whitespace() => " ",
        _ => return None,
    })
}

/// Ligatures, subscript digits, full-width forms and mathematical italics.
fn is_styled(c: char) -> bool {
    matches!(c, 'ﬀ'..='ﬆ' | '₀'..='₉' | '！'..='～' | 'ℎ' | 'µ' | '\u{1d400}'..='\u{1d49b}' | '\u{1d5a0}'..='\u{1d7ff}')
}

fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36f}')
}

fn push_plain(c: char, out: &mut String) {
    if let Some(plain) = replacement(c) {
        out.push_str(plain);
    } else if is_styled(c) {
        decompose_compatible(c, |part| out.push(part));
    } else if let Some(whole) = out
        .chars()
        .next_back()
        .filter(|_| is_accent(c))
        .and_then(|base| compose(base, c))
    {
        out.pop();
        out.push(whole);
    } else {
        out.push(c);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_characters_become_plain_outside_strings() {
        let cleaned = clean("x₁’\u{a0}\u{2212} ﬁ 𝑒 o\u{308} “a’” \"−\"").unwrap();
        assert_eq!(cleaned.text, "x1' - fi e ö \"a’\" \"−\"");
    }

    #[test]
    fn encodings_are_told_apart() {
        let wide: Vec<u8> = "1 ⇓ 1".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decode(wide).unwrap(), "1 ⇓ 1");
        assert_eq!(decode(b"gr\xf6\xdfe".to_vec()).unwrap(), "größe");
        assert_eq!(
            decode(b"2 \xd7\xa03 \xe9".to_vec()).unwrap(),
            "2 ×\u{a0}3 é"
        );
        assert_eq!(decode(b"\xe9 \xe2\x87\x93 \xf6".to_vec()).unwrap(), "é ⇓ ö");
        assert!(decode(b"PK\x03\x04\x14\0\x06 and so on, and on".to_vec()).is_err());
    }
}
