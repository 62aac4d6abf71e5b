//! Damaged rule files, queries, outlines and LaTeX get an answer or an error, never a panic.
//!
//! `FUZZ_ROUNDS=100 cargo test --release fuzz -- --ignored` runs a hundred times as many.

use std::panic::{AssertUnwindSafe, catch_unwind};

use downarrow::{Format, Options, System};
use fastrand::Rng;

use crate::support::{derivation, project, rounds, samples, system};

const NOISE: [&str; 56] = [
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ";",
    ",",
    "?",
    "|",
    "...",
    "\"",
    "`",
    "$a",
    "def $a = ",
    " by ",
    "(*",
    "*)",
    "//",
    "\n",
    "\n\n",
    "    ",
    "-----",
    "::=",
    "=",
    "∈",
    "∉",
    "⇓",
    "-->",
    "'",
    "\\",
    "é",
    "\u{301}",
    "\u{200b}",
    "\r",
    "0",
    "99999999999999999999",
    ")?",
    " try ",
    "extends imp\n",
    r"$",
    r"&",
    r"\\",
    r"_",
    r"^",
    r"#1",
    r"\over ",
    r"\frac",
    r"\infer",
    r"\noLine",
    r"\using ",
    r"\ldots",
    r"\mathcal{D}_1",
    r"\def\a#1{\a{#1#1}}\a",
    r"\end{prooftree}",
    r"\iffalse ",
];

/// `text` with a few of its words and symbols dropped, doubled, moved or replaced.
fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut pieces: Vec<&str> = text
        .split_inclusive(|c: char| !c.is_alphanumeric() && c != '-')
        .collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..6) {
            0 => pieces[at] = "",
            1 => pieces[at] = pieces[other],
            2 => pieces.insert(at, pieces[other]),
            3 => pieces.swap(at, other),
            4 => pieces[at..]
                .iter_mut()
                .take(rng.usize(..30))
                .for_each(|piece| *piece = ""),
            _ => pieces.insert(at, NOISE[rng.usize(..NOISE.len())]),
        }
    }
    pieces.concat()
}

/// Hands `read` damaged copies of `text`, and returns how many it accepted.
fn fuzz(
    name: &str,
    text: &str,
    count: u64,
    read: impl Fn(&str, &Options) -> Result<(), downarrow::Error>,
) -> u64 {
    let accepted = (0..count * rounds() as u64).filter(|&seed| {
        let (mut rng, mut options) = (
            Rng::with_seed(seed * 1_000_003 + text.len() as u64),
            Options::default(),
        );
        options.format = rng
            .choice([Format::Text, Format::Json, Format::Latex, Format::Html])
            .unwrap();
        (options.limits.max_steps, options.limits.max_output) = (Some(100), 1 << 20);
        let input = damaged(&mut rng, text);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            read(&input, &options)
                .map_err(|error| assert!(error.to_string().starts_with("error: ")))
        }));
        outcome
            .unwrap_or_else(|_| panic!("{name} panicked on:\n{input}"))
            .is_ok()
    });
    accepted.count() as u64
}

fn ask(system: &System, query: &str, options: &Options) -> Result<(), downarrow::Error> {
    drop(system.trace(query, options, std::io::sink()));
    system
        .derive(query, options)?
        .write(options, std::io::sink())
}

#[test]
#[ignore = "slow"]
fn damaged_rule_files_do_not_panic() {
    let loaded = System::bundled_names().into_iter().map(|name| {
        let (text, queries) = (
            std::fs::read_to_string(project().join(format!("systems/{name}.rules"))).unwrap(),
            samples(name),
        );
        fuzz(name, &text, 25, |text, options| {
            let system = System::from_rules(text)?;
            queries
                .iter()
                .for_each(|query| drop(ask(&system, query, options)));
            system.write_rules(options, std::io::sink())
        })
    });
    assert!(loaded.sum::<u64>() > 50);
}

#[test]
#[ignore = "slow"]
fn damaged_queries_do_not_panic() {
    let read = System::bundled_names().into_iter().flat_map(|name| {
        let system = system(name);
        samples(name).into_iter().map(move |sample| {
            fuzz(name, &sample, 30, |query, options| {
                ask(&system, query, options)
            })
        })
    });
    assert!(read.sum::<u64>() > 50);
}

#[test]
#[ignore = "slow"]
fn damaged_outlines_do_not_panic() {
    let reported = System::bundled_names().into_iter().map(|name| {
        let system = system(name);
        let outline = derivation(&system, &samples(name)[0], Format::Outline);
        fuzz(name, &outline, 60, |outline, options| {
            system.verify(outline, None, options).map(|report| {
                report
                    .errors()
                    .iter()
                    .for_each(|error| assert!(error.line() > 0, "{error}"))
            })
        })
    });
    assert!(reported.sum::<u64>() > 50);
}

#[test]
#[ignore = "slow"]
fn damaged_latex_does_not_panic() {
    let formats = [
        Format::Latex,
        Format::Ebproof,
        Format::Mathpartir,
        Format::Proof,
        Format::Frac,
    ];
    let ours = System::bundled_names()
        .into_iter()
        .zip(formats.iter().cycle());
    let ours = ours.map(|(name, &format)| {
        let latex = derivation(&system(name), &samples(name)[0], format);
        (
            name,
            latex[latex.find(r"\begin{document}").unwrap()..].to_owned(),
        )
    });
    let others = crate::latex::written_by_others();

    let reported = ours.chain(others).map(|(name, latex)| {
        let system = system(name);
        fuzz(name, &latex, 12, |latex, options| {
            let report = system.verify_latex(latex, None, options)?;
            assert!(report.errors().iter().all(|error| error.line() > 0));
            Ok(())
        })
    });
    assert!(reported.sum::<u64>() > 500);
}
