//! What ten times the work costs, for each shape of input. See docs/performance.md.

mod measure;

use measure::{DOWNARROW, compare};

/// A name, the arguments, the larger size, and the query of a given size.
type Shape = (&'static str, &'static str, usize, fn(usize) -> String);

fn sum_loop(n: usize) -> String {
    format!("n := {n}; while n (ans := ans + n; n := n + -1)")
}

fn nots(n: usize) -> String {
    format!("{}0{}", "(not ".repeat(n), ")".repeat(n))
}

fn lets(n: usize) -> String {
    let bindings: String = (0..n)
        .map(|i| format!("let x{} = x{i} + 1 in ", i + 1))
        .collect();
    format!("let x0 = 0 in {bindings}x{n}")
}

const SHAPES: [Shape; 9] = [
    ("An imp loop", "check -s imp", 1_000_000, sum_loop),
    ("`(not (not …))`", "check -s ifarith", 100_000, nots),
    ("`1 + 2 + …`", "check -s simpl", 100_000, |n| {
        (1..=n).map(|i| format!("{i} + ")).collect::<String>() + "0"
    }),
    ("`let … in let … in …`", "check -s simpl", 100_000, lets),
    (
        "The same, with environments",
        "check -s simpl-env",
        100_000,
        lets,
    ),
    ("A trace of a loop", "trace -s imp", 5_000, sum_loop),
    (
        "Fitting a loop, LaTeX",
        "derive -s imp -f latex",
        10_000,
        sum_loop,
    ),
    (
        "Fitting a loop, terminal",
        "derive -s imp",
        10_000,
        sum_loop,
    ),
    (
        "Fitting `(not (not …))`, LaTeX",
        "derive -s ifarith -f latex",
        10_000,
        nots,
    ),
];

fn main() -> std::io::Result<()> {
    let scratch = tempfile::tempdir()?;
    println!(
        "| Shape | Size | A tenth of it | All of it | Time | Memory |\n|---|---|---|---|---|---|"
    );
    for (name, arguments, size, query) in SHAPES {
        std::fs::write(scratch.path().join("small"), query(size / 10))?;
        std::fs::write(scratch.path().join("large"), query(size))?;
        let command = |file| {
            [DOWNARROW]
                .into_iter()
                .chain(arguments.split(' '))
                .chain(["-i", file])
                .collect::<Vec<_>>()
        };
        let [small, large] = compare([&command("small"), &command("large")], scratch.path(), 3);
        println!(
            "| {name} | {size} | {small} | {large} | × {:.1} | × {:.1} |",
            large.seconds / small.seconds,
            large.megabytes / small.megabytes
        );
    }
    Ok(())
}
