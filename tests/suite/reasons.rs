//! What is said of a judgment that is not derivable, and of text that cannot be read.

use downarrow::Format;

use crate::support::{assert_has, options, run, system};

fn reason(name: &str, query: &str) -> String {
    system(name)
        .check(query, &options(Format::Text))
        .unwrap()
        .reason()
        .unwrap()
}

#[test]
fn a_false_claim_gets_each_rule_s_failure_and_the_true_result() {
    let said = reason("ifarith", "(if (plus 1 -1) 3 4) ⇓ 3");
    assert_eq!(
        said,
        "If_T needs n ≠ 0, but (plus 1 -1) ⇓ 0\nIf_F needs 4 ⇓ 3, but 4 ⇓ 4\nderivable instead: (if (plus 1 -1) 3 4) ⇓ 4"
    );
}

#[test]
fn the_deepest_cause_comes_first() {
    let cases = [
        (
            "simpl",
            "let x = 1 in if x <= 2 then y + 1 else 0",
            "y is unbound",
        ),
        ("simpl-env", "let x = 1 in y", "y is unbound"),
        ("funpp", "(app (id f) (num 1))", "f is unbound"),
        (
            "ifarith",
            "(plus 1 (not (div 1 (plus 1 -1))))",
            "division by zero",
        ),
        ("simpl", "2 * (1 + (2 <= 3))", "true is not an integer"),
        ("lambda-cbv", "(λx. x x) (λx. x x)", "needs itself"),
        ("simpl", "1 + 2 -->* 4", "3 is final"),
    ];
    for (name, query, cause) in cases {
        assert_has(
            &reason(name, query).lines().take(2).collect::<String>(),
            cause,
        );
    }
}

#[test]
fn the_reason_stays_short_on_a_large_program() {
    let said = reason("simpl", &format!("{}y", "let x = 1 + 2 in ".repeat(2000)));
    assert!(
        said.starts_with("y is unbound") && said.lines().count() <= 4 && said.len() < 500,
        "{said}"
    );
}

#[test]
fn bad_input_gets_its_line_a_caret_and_what_was_expected() {
    let said = run("derive -s simpl 'let x = 1 x + 1'");
    assert_eq!((said.code, said.stdout.as_str()), (2, ""));
    assert_has(&said.stderr, "expected `in`");
    assert_has(&said.stderr, "1 | let x = 1 x + 1\n  |           ^\n");
}

#[test]
fn a_misspelt_word_gets_a_near_match() {
    assert_has(
        &run("derive -s ifarith '(pluss 1 2)'").stderr,
        "did you mean `plus`?",
    );
    assert_has(
        &run("derive -s sml 'lett val x = 1 in x end'").stderr,
        "misspelling of `let`",
    );
    assert_has(&run("derive -s simple 1").stderr, "did you mean `simpl`?");
    assert_has(
        &run("derive -s EvalML1 1").stderr,
        "did you mean `copl/EvalML1`?",
    );
}

#[test]
fn a_failed_attempt_is_drawn_up_to_where_it_stops() {
    let drawn = run("check -s simpl '1 + y' -f html");
    assert_eq!(drawn.code, 1);
    assert_has(&drawn.stdout, "???");
}
