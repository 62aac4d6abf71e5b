//! What the drawn formats do with the command's options.

use crate::support::{assert_has, run};

#[test]
fn a_long_run_of_one_rule_in_a_trace_is_counted() {
    let trace = run("trace -s simpl '1+2+3+4+5+6+7'");
    assert_has(&trace.stdout, "(5×BopLeft, Bop)");
}

#[test]
fn a_typeset_trace_ends_before_it_outgrows_memory() {
    let sum = "1+".repeat(400);
    let stopped = run(&format!("trace -s simpl -f latex --max-memory 20MB {sum}1"));
    assert_eq!(stopped.code, 3);
    assert_has(&stopped.stdout, "max-memory");
}

#[test]
fn a_state_of_a_graph_follows_its_number() {
    let graph = run("trace --all -s simpl '1 + 2'");
    assert_has(&graph.stdout, "(1) 1 + 2\n    --> (Bop)  (2)\n(2) 3\n");
}

#[test]
fn depth_elides_subtrees_and_conditions_can_be_hidden() {
    let query = "derive -s simpl '1 + 2 + 3'";
    let elided = run(&format!("{query} --depth 1")).stdout;
    assert!(elided.contains('⋮') && !elided.contains("1 ⇓ 1"));
    assert_has(&run(query).stdout, "6 = 3 + 3");
    let hidden = run(&format!("{query} --hide-conditions")).stdout;
    assert!(!hidden.contains('='));
}

#[test]
fn no_fit_draws_one_tree_however_narrow_the_line() {
    let query = "derive -s simpl --width 30 '1 + 2 + 3'";
    assert_has(&run(query).stdout, "𝒟₁");
    assert!(!run(&format!("{query} --no-fit")).stdout.contains('𝒟'));
}

#[test]
fn a_drawing_in_ascii_has_nothing_else_and_a_pipe_gets_no_colour() {
    for command in [
        "derive -s prop --width 30 'A ∧ B ⊃ B ∧ A'",
        "derive -s imp 'x := 2; while x (ans := ans + x; x := x + -1)'",
        "trace -s simpl '1+2+3+4+5+6+7'",
        "rules -s ifarith",
    ] {
        let text = run(&format!("{command} --ascii")).stdout;
        assert!(text.is_ascii() && !text.contains('\x1b'), "{text}");
    }
}

#[test]
fn the_paper_and_its_direction_reach_the_document() {
    let query = "derive -s simpl 1 --paper letter --landscape";
    let [latex, typst] = ["latex", "typst"].map(|format| run(&format!("{query} -f {format}")));
    assert_has(&latex.stdout, "letterpaper, landscape");
    assert_has(&typst.stdout, "\"us-letter\", flipped: true");
}
