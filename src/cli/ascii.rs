//! `--ascii` for the formats that are not drawn in a terminal, as a filter on what they write.
//!
//! Where a person reads the text itself, a symbol is spelt as it can be typed, so that it reads back.
//! All else that is not ASCII is escaped in the format's own way, and so means what it did.

use std::io::{self, Write};

use crate::api::Format;
use crate::syntax::symbols;

pub(super) struct Ascii<'a> {
    out: &'a mut dyn Write,
    format: Format,
    /// The start of a character that a write has cut.
    cut: Vec<u8>,
    /// The last bytes that were read.
    recent: [u8; 4],
    /// The backslashes that those end in.
    backslashes: usize,
    /// Whether a string of the object language is open.
    is_in_string: bool,
    is_in_rule_name: bool,
    /// Whether a symbol has just been spelt as a word, which must not run on.
    is_after_word: bool,
}

/// Whether the filter has a way to keep `format` to ASCII.
pub(super) fn applies_to(format: Format) -> bool {
    use Format::{Csv, Dot, Html, Json, Markdown, Outline, Svg, Typst};
    matches!(
        format,
        Outline | Json | Csv | Dot | Html | Svg | Markdown | Typst
    )
}

impl<'a> Ascii<'a> {
    pub fn new(out: &'a mut dyn Write, format: Format) -> Ascii<'a> {
        Ascii {
            out,
            format,
            cut: Vec::new(),
            recent: [b' '; 4],
            backslashes: 0,
            is_in_string: false,
            is_in_rule_name: false,
            is_after_word: false,
        }
    }

    /// Whether the format has all its text within quotes of its own.
    fn is_quoted(&self) -> bool {
        matches!(self.format, Format::Json | Format::Dot)
    }

    fn push(&mut self, character: char, text: &mut String) {
        if std::mem::take(&mut self.is_after_word)
            && (character.is_alphanumeric() || "'_".contains(character))
        {
            text.push(' ');
        }

        match character {
            _ if character.is_ascii() => text.push(character),
            _ if self.format.is_drawn() || self.is_in_string => self.escape(character, text),
            _ => self.spell(character, text),
        }
        self.note(character);
    }

    fn spell(&mut self, character: char, text: &mut String) {
        let spelling = symbols::ascii(character.encode_utf8(&mut [0; 4]));
        if !spelling.is_ascii() {
            return self.escape(character, text);
        }

        // A Greek letter is a part of a name, but `∀` is no part of `∀x`.
        let is_apart = !character.is_alphabetic() && !self.is_in_rule_name;
        let is_wordy = |it: char| it.is_ascii_alphabetic();
        if is_apart && spelling.starts_with(is_wordy) && self.recent[3].is_ascii_alphanumeric() {
            text.push(' ');
        }
        self.is_after_word = is_apart && spelling.ends_with(is_wordy);

        match self.is_quoted() {
            true => text.push_str(&spelling.replace('\\', "\\\\")),
            false => text.push_str(&spelling),
        }
    }

    fn escape(&self, character: char, text: &mut String) {
        let code = u32::from(character);
        match self.format {
            Format::Json => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    text.push_str(&format!("\\u{unit:04x}"));
                }
            }
            Format::Typst => text.push_str(&format!("\\u{{{code:x}}}")),
            Format::Outline | Format::Csv => text.push(character),
            _ => text.push_str(&format!("&#{code};")),
        }
    }

    /// Keeps track of where in the text the filter is.
    fn note(&mut self, character: char) {
        let before = std::mem::take(&mut self.backslashes);
        match character {
            '\\' => self.backslashes = before + 1,
            '"' if self.is_quoted() && before.is_multiple_of(2) => self.is_in_string = false,
            '"' if self.is_quoted() => self.is_in_string ^= before % 4 == 1,
            '"' if self.format == Format::Outline => self.is_in_string ^= before.is_multiple_of(2),
            '\n' => self.is_in_string = false,
            _ => {}
        }

        self.recent.rotate_left(1);
        self.recent[3] = u8::try_from(character).unwrap_or(b'?');
        if " \n\"".contains(character) {
            self.is_in_rule_name = matches!(&self.recent, b" by " | b"e\":\"");
        }
    }
}

impl Write for Ascii<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let whole = [&std::mem::take(&mut self.cut), bytes].concat();
        let mut text = String::with_capacity(whole.len());
        for chunk in whole.utf8_chunks() {
            for character in chunk.valid().chars() {
                self.push(character, &mut text);
            }
            self.cut = chunk.invalid().to_vec();
        }

        self.out.write_all(text.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
