//! Random documents, in every encoding and with every line end, lose no byte.

use fastrand::Rng;

use super::SMALL;
use crate::support::{Folder, assert_has};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf8,
    Latin1,
    Utf16 { is_big: bool },
}

impl Encoding {
    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Latin1 => text.chars().map(|it| it as u8).collect(),
            Encoding::Utf16 { is_big: true } => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Encoding::Utf16 { .. } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }

    fn decode(self, bytes: &[u8]) -> String {
        match self {
            Encoding::Utf8 => String::from_utf8(bytes.into()).unwrap(),
            Encoding::Latin1 => bytes.iter().map(|&it| it as char).collect(),
            Encoding::Utf16 { is_big } => {
                let unit = |pair: &[u8]| {
                    u16::from_be_bytes([pair[usize::from(!is_big)], pair[usize::from(is_big)]])
                };
                String::from_utf16(&Vec::from_iter(bytes.chunks(2).map(unit))).unwrap()
            }
        }
    }
}

struct Sample {
    name: &'static str,
    encoding: Encoding,
    text: String,
    /// How many of its marks can be filled.
    sound: usize,
}

impl Sample {
    fn random(rng: &mut Rng) -> Sample {
        let (name, open, close, quoted) = [
            ("a.tex", "%", "", ["\\begin{verbatim}", "\\end{verbatim}"]),
            ("a.md", "<!--", " -->", ["~~~", "~~~"]),
            ("a.typ", "//", "", ["```", "```"]),
        ][rng.usize(..3)];
        let is_big = rng.bool();
        let encoding = [
            Encoding::Utf8,
            Encoding::Utf8,
            Encoding::Latin1,
            Encoding::Utf16 { is_big },
        ][rng.usize(..4)];

        let mark = |arguments: &str| format!("{open} downarrow: {arguments}{close}");
        let mut lines = Vec::new();
        let mut sound = 0;
        for _ in 0..rng.usize(1..12) {
            match rng.u8(..8) {
                0..3 => {
                    lines.push(format!(
                        "{}{}{}",
                        " ".repeat(rng.usize(..3)),
                        mark(SMALL),
                        " ".repeat(rng.usize(..2))
                    ));
                    sound += 1;
                }
                3 => lines.push(mark("derive -s absent '(plus 1'")),
                4 => lines.extend([quoted[0].to_owned(), mark(SMALL), quoted[1].to_owned()]),
                _ => lines.push(
                    ["", "café \t", "100\\% so", "downarrow: end", "\u{a0}\u{c}"][rng.usize(..5)]
                        .to_owned(),
                ),
            }
        }
        if name == "a.tex" {
            lines.splice(
                0..0,
                [
                    "\\documentclass{article}".to_owned(),
                    " \\begin{document}".to_owned(),
                ],
            );
        }

        let ends = [&["\n"][..], &["\r\n"], &["\r"], &["\n", "\r\n"]][rng.usize(..4)];
        let mut text = String::from(if encoding != Encoding::Latin1 && rng.bool() {
            "\u{feff}"
        } else {
            ""
        });
        for (index, line) in lines.iter().enumerate() {
            let has_end = index + 1 < lines.len() || rng.bool();
            text.extend([
                line.as_str(),
                if has_end {
                    ends[rng.usize(..ends.len())]
                } else {
                    ""
                },
            ]);
        }
        Sample {
            name,
            encoding,
            text,
            sound,
        }
    }

    /// `text` after `fill --in-place`, and what that said.
    fn fill(&self, text: &str) -> (String, String) {
        let folder = Folder::new();
        let run = folder
            .write(self.name, self.encoding.encode(text))
            .run(&format!("fill {} --in-place", self.name));
        assert_eq!(folder.names(), [self.name]);
        (
            self.encoding
                .decode(&std::fs::read(folder.path().join(self.name)).unwrap()),
            run.stderr,
        )
    }
}

/// The end of the line that `at` is in, before and after its line end.
fn line_end(text: &str, at: usize) -> (usize, usize) {
    let end = text[at..]
        .find(['\r', '\n'])
        .map_or(text.len(), |it| at + it);
    (
        end,
        text.len().min(
            end + if text[end..].starts_with("\r\n") {
                2
            } else {
                1
            },
        ),
    )
}

/// `text` without what `fill` wrote.
fn stripped(text: &str) -> String {
    let mut text = text.to_owned();
    while let Some(first) = text.find(" (each run of fill") {
        let start = text[..first]
            .rfind(['\r', '\n', '\u{feff}'])
            .map_or(0, |at| at + text[at..].chars().next().unwrap().len_utf8());
        let (end, next) = line_end(&text, first + text[first..].find("downarrow: end").unwrap());

        if text[..first].ends_with("preamble") {
            text.replace_range(start..next, "");
        } else {
            text.replace_range(
                start
                    - if text[..start].ends_with("\r\n") {
                        2
                    } else {
                        1
                    }..end,
                "",
            );
        }
    }
    text
}

fn samples() -> impl Iterator<Item = Sample> {
    let mut rng = Rng::with_seed(12);
    let samples = std::iter::repeat_with(move || Sample::random(&mut rng));
    // A file of one or two letters says nothing of its encoding.
    let telling = samples.filter(|sample| sample.text.len() > 20);
    // Typst reads nothing but Unicode.
    telling
        .filter(|sample| (sample.name, sample.encoding) != ("a.typ", Encoding::Latin1))
        .take(120)
}

#[test]
fn everything_outside_the_marks_stays_and_a_second_run_changes_nothing() {
    for sample in samples() {
        let (filled, said) = sample.fill(&sample.text);
        assert_eq!(
            filled.matches("downarrow: begin").count(),
            sample.sound,
            "{:?}\n{said}",
            sample.text
        );
        assert_eq!(stripped(&filled), sample.text);
        assert_eq!(sample.fill(&filled).0, filled);
    }
}

#[test]
#[ignore = "slow"]
fn a_changed_mark_gives_what_it_would_have_given_at_first() {
    for sample in samples() {
        let change = |text: &str| text.replace("(plus 1 2)'", "(plus 1 (plus 2 3))'");
        assert_eq!(
            sample.fill(&change(&sample.fill(&sample.text).0)).0,
            sample.fill(&change(&sample.text)).0
        );
    }
}

#[test]
fn a_missing_end_mark_changes_nothing() {
    let mut rng = Rng::with_seed(1);
    for sample in samples().filter(|sample| sample.sound > 0) {
        let mut damaged = sample.fill(&sample.text).0;
        let starts = Vec::from_iter(damaged.match_indices(" (each run of fill").map(|it| it.0));
        let start = starts[rng.usize(..starts.len())];
        let end = start + damaged[start..].find("downarrow: end").unwrap();
        damaged.replace_range(end..end + "downarrow: end".len(), "gone");

        let (filled, said) = sample.fill(&damaged);
        assert_eq!(filled, damaged);
        assert_has(&said, "has no end");
    }
}
