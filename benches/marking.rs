//! Marking a class of LaTeX files, against the same derivations as outlines. See docs/performance.md.

mod measure;

use std::path::Path;
use std::process::Command;

use measure::{DOWNARROW, compare};

const STUDENTS: usize = 1000;
const FORMATS: [&str; 5] = ["latex", "ebproof", "mathpartir", "proof", "frac"];
const PROSE: &str =
    "The guard is evaluated first, in the heap $H$ that the \\emph{last} step gave. ";

/// One student's exercises, which no other student has.
fn exercises(student: usize) -> String {
    [
        format!("<{{x:{student}}}, (x + 3) * (y + 2)> ⇓ ?"),
        format!("<{{}}, x := {student}; y := x * x; x := y + 1> ⇓ ?"),
        format!("<{{y:{student}}}, if y + 1 then x := y else skip> ⇓ ?"),
        format!("<{{x:2, y:{student}}}, while x (y := y * x; x := x + -1)> ⇓ ?"),
    ]
    .join("\n")
}

fn derive(folder: &Path, format: &str) -> std::io::Result<String> {
    let arguments = [
        "derive",
        "-s",
        "imp",
        "--each",
        "-i",
        "exercises",
        "-f",
        format,
    ];
    let output = Command::new(DOWNARROW)
        .args(arguments)
        .current_dir(folder)
        .output()?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn main() -> std::io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    for name in ["latex", "outlines"] {
        std::fs::create_dir(folder.join(name))?;
    }

    let mut bytes = 0;
    for (student, format) in (0..STUDENTS).zip(FORMATS.iter().cycle()) {
        std::fs::write(folder.join("exercises"), exercises(student))?;
        let begin = r"\begin{document}";
        let latex =
            derive(folder, format)?.replace(begin, &format!("{begin}\n{}", PROSE.repeat(50)));
        bytes += latex.len();

        std::fs::write(folder.join(format!("latex/{student}.tex")), latex)?;
        std::fs::write(
            folder.join(format!("outlines/{student}.drv")),
            derive(folder, "outline")?,
        )?;
    }

    let verify = |files| [DOWNARROW, "verify", "-s", "imp", "-f", "csv", files];
    let on_one_core = [&["taskset", "-c", "0"][..], &verify("latex")].concat();
    let [latex, alone, outlines] = compare(
        [&verify("latex"), &on_one_core, &verify("outlines")],
        folder,
        5,
    );

    let cores = std::thread::available_parallelism()?;
    println!(
        "| {STUDENTS} files, {} KB each as LaTeX | Cost | Against the first |\n|---|---|---|",
        bytes / STUDENTS / 1000
    );
    for (name, cost) in [
        (&*format!("LaTeX, on {cores} cores"), latex),
        ("LaTeX, on one", alone),
        ("As outlines", outlines),
    ] {
        println!("| {name} | {cost} | {:.2} |", cost.seconds / latex.seconds);
    }
    Ok(())
}
