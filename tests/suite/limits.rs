//! Limits give "undecided" and name their flag; depth costs only memory.

use downarrow::{Format, Grade};

use crate::support::{Folder, assert_has, derivation, options, result, run, system};

const FIB: &str =
    "|- let rec fib = fun n -> if n < 3 then 1 else fib (n - 1) + fib (n - 2) in fib 90 evalto ?";

#[test]
fn each_limit_gives_exit_3_and_names_its_flag() {
    let endless = "check -s imp 'while 1 x := x + 1'";
    let cases = [
        (endless, "--max-steps", "1000"),
        (endless, "--timeout", "0"),
        (endless, "--max-memory", "1MB"),
        (
            "check -s imp 'x := 2; while 1 x := x * x'",
            "--max-digits",
            "50",
        ),
        ("check -s simpl 123456", "--max-digits", "3"),
        ("check -s simpl '1 + 2'", "--max-input", "3"),
        ("check -s simpl '1 + 2 + 3 + 4'", "--max-memory", "200"),
        ("derive -s simpl '1 + 2' -f json", "--max-output", "30"),
    ];
    for (command, flag, value) in cases {
        let said = run(&format!("{command} {flag} {value}"));
        assert_eq!(said.code, 3, "{flag}: {said:?}");
        assert_has(&(said.stdout + &said.stderr), flag);
    }
}

#[test]
fn repeated_goals_are_solved_once() {
    assert_eq!(
        result(&system("copl/EvalML3"), FIB).unwrap(),
        "2880067194370816120"
    );
}

#[test]
fn output_that_is_too_large_is_refused_before_any_is_written() {
    let refused = run(&format!("derive -s copl/EvalML3 -f outline '{FIB}'"));
    assert_eq!((refused.code, refused.stdout.as_str()), (3, ""));
    assert_has(&refused.stderr, "--depth");
    assert_eq!(
        run(&format!(
            "derive -s copl/EvalML3 -f outline --depth 5 '{FIB}'"
        ))
        .code,
        0
    );
}

#[test]
#[ignore = "slow"]
fn terms_100_000_deep_are_read_derived_and_dropped() {
    let deep = 100_000;
    let cases = [
        (
            "ifarith",
            format!("{}0{}", "(not ".repeat(deep), ")".repeat(deep)),
            "0",
        ),
        ("simpl", format!("{}0", "1 + ".repeat(deep)), "100000"),
        (
            "simpl",
            format!("let x = 0 in {}x", "let x = x + 1 in ".repeat(deep)),
            "100000",
        ),
        (
            "imp",
            format!("{}skip", "ans := ans + 1; ".repeat(deep)),
            "100000",
        ),
    ];
    for (name, query, value) in cases {
        assert_eq!(result(&system(name), &query).unwrap(), value);
    }
}

#[test]
fn a_very_deep_outline_is_written_and_verified() {
    let imp = system("imp");
    let outline = derivation(&imp, "n := 10000; while n n := n + -1", Format::Outline);
    assert_eq!(
        imp.verify(&outline, None, &options(Format::Text))
            .unwrap()
            .grade(),
        Grade::Correct
    );
}

#[test]
fn a_limit_stops_one_file_and_not_the_others() {
    let folder = Folder::new();
    folder
        .write("a.drv", "while 1 x := x + 1 ⇓ 0 ?")
        .write("b.drv", "skip ⇓ 0 by Prog { <{}, skip> ⇓ {} by Skip {} }");
    let files = &folder
        .run("verify -s imp a.drv b.drv --max-steps 100 -f json")
        .json()["files"];
    assert_eq!(
        (&files[0]["holes"][0]["verdict"], &files[1]["verdict"]),
        (&"undecided".into(), &"correct".into())
    );
}
