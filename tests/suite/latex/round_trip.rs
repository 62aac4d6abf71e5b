//! Whatever we write as LaTeX reads back as correct, and with one step damaged as wrong at that step.
//!
//! `FUZZ_ROUNDS=10 cargo test --release round_trip -- --include-ignored` tries ten times as many styles.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, rounds, samples, system, verdict};
use downarrow::{System, Verdict};

const FORMATS: [&str; 5] = ["latex", "ebproof", "mathpartir", "proof", "frac"];
const STYLES: [(&str, &[&str]); 6] = [
    ("--width", &["5cm", "8cm", "12cm", "30cm"]),
    ("--labels", &["right", "left", "above", "none"]),
    ("--brackets", &["none", "round", "square"]),
    ("--conditions", &["premise", "beside", "none"]),
    ("--keywords", &["sans", "typewriter", "bold", "roman"]),
    ("--font-size", &["10pt", "12pt"]),
];

fn style(rng: &mut Rng, format: &str) -> String {
    let mut flags = format!("-f {format}");
    for (flag, values) in STYLES {
        if rng.u8(..4) > 0 {
            flags += &format!(" {flag} {}", rng.choice(values).unwrap());
        }
    }
    flags + rng.choice(["", " --fragment"]).unwrap()
}

/// Each sample of each system, in some format and style: its system, the command, and the LaTeX.
fn drawings(seed: u64, every: usize) -> Vec<(&'static str, String, String)> {
    let mut rng = Rng::with_seed(seed);
    let folder = Folder::new();
    let all = System::bundled_names().into_iter().flat_map(|name| {
        let system = system(name);
        let samples = samples(name).into_iter();
        // A drawing does not show the fixed parts that its query gives.
        samples
            .filter(move |it| verdict(&system, it) == Verdict::Derivable && !it.contains(" given "))
            .map(move |it| (name, it))
    });
    let all = Vec::from_iter(all);

    let chosen = all.iter().cycle().take(all.len() * rounds()).step_by(every);
    let drawings = chosen
        .zip(FORMATS.iter().cycle())
        .map(|((name, sample), format)| {
            let format = if rounds() > 1 {
                rng.choice(FORMATS).unwrap()
            } else {
                format
            };
            let command = format!("derive -s {name} {}", style(&mut rng, format));
            let latex = folder.run_with(&command, sample).stdout;
            (*name, format!("{command} '{sample}'"), latex)
        });
    drawings.collect()
}

fn report(name: &str, latex: &str) -> Value {
    let run = Folder::new()
        .write("a.tex", latex)
        .run(&format!("verify -s {name} a.tex -f json"));
    run.json()["files"][0].clone()
}

#[test]
fn what_we_write_reads_back_as_correct() {
    let drawings = drawings(1, 1);
    let failures = drawings.iter().filter_map(|(name, command, latex)| {
        let report = report(name, latex);
        let is_one_tree = report["trees"].as_array().unwrap().len() == 1;
        (report["verdict"] != "correct" || !is_one_tree || !report["notes"].is_null()).then(|| {
            format!(
                "{command}\n    {} {} {} {}",
                report["trees"], report["errors"][0], report["holes"][0], report["notes"][0]
            )
        })
    });

    let failures = Vec::from_iter(failures);
    assert!(drawings.len() > 150);
    assert!(
        failures.is_empty(),
        "{} failed:\n{}",
        failures.len(),
        failures.join("\n")
    );
}

/// The line with the number that ends its last conclusion changed.
fn with_other_result(line: &str) -> Option<String> {
    let (before, after) = line.rsplit_once(r"\Downarrow ")?;
    let digits = after
        .find(|it: char| !it.is_ascii_digit())
        .filter(|&it| it > 0)?;
    let is_step = ["InfC", r"\infer", r"\mathstrut", "}{"]
        .iter()
        .any(|it| before.contains(it));
    let is_citation = line.contains(r"\daName");
    (is_step && !is_citation && after[digits..].starts_with(['$', '}']))
        .then(|| format!(r"{before}\Downarrow 7{after}"))
}

#[test]
#[ignore = "slow"]
fn a_damaged_step_reads_back_as_wrong_at_that_step() {
    let mut rng = Rng::with_seed(2);
    let mut damaged = 0;
    let mut failures = Vec::new();
    for (name, command, latex) in drawings(3, 1) {
        let mut lines = Vec::from_iter(latex.lines().map(str::to_owned));
        let with_other_name = |line: &str| {
            line.contains(r"\daRule{")
                .then(|| line.replacen(r"\daRule{", r"\daRule{Xx", 1))
        };
        let changes = lines.iter().enumerate().flat_map(|(at, line)| {
            [with_other_result(line), with_other_name(line)].map(|it| Some((at, it?)))
        });
        let Some((at, changed)) = rng.choice(Vec::from_iter(changes.flatten())) else {
            continue;
        };
        lines[at] = changed;

        let report = report(name, &lines.join("\n"));
        let errors = report["errors"].as_array().unwrap();
        // A name may stand on another line than its conclusion.
        let is_blamed = |error: &Value| match lines[at].contains("Xx") {
            true => error["message"]
                .as_str()
                .unwrap()
                .starts_with("there is no rule"),
            false => error["line"] == at + 1,
        };
        if report["verdict"] != "wrong" || !errors.iter().any(is_blamed) || errors.len() > 2 {
            failures.push(format!(
                "{command}\n    line {}: {} {}",
                at + 1,
                report["verdict"],
                report["errors"]
            ));
        }
        damaged += 1;
    }
    assert!(damaged > 80, "{damaged}");
    assert!(
        failures.is_empty(),
        "{} failed:\n{}",
        failures.len(),
        failures.join("\n")
    );
}
