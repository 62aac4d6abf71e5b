//! The worked examples of the courses, and the edges of each system.

use downarrow::Verdict;

use crate::support::{result, rules, system, verdict};

#[test]
fn queries_have_the_results_that_the_courses_give() {
    let cases = [
        ("ifarith", "(div (plus 1 2) -4)", "-3/4"),
        ("simpl", "1 + if false then 2 else 3 * 4", "13"),
        ("simpl", "let e1 = 2 in let v = e1 in v * e1", "4"),
        ("simpl", "99999999999999999999 * 10 <= 5", "false"),
        ("sml", "~7 div 2 * 10 + ~7 mod 2", "~39"),
        (
            "sml",
            "let fun fact n = if n = 0 then 1 else n * fact (n - 1) in fact 25 end",
            "15511210043330985984000000",
        ),
        (
            "funpp",
            "subst((pair-case (id x) y x (id x)), x, (num 1)) = ?",
            "(pair-case (num 1) y x (id x))",
        ),
        (
            "funpp",
            "subst((lam y (id x)), x, (id y)) = ?",
            "(lam y (id y))",
        ),
        (
            "funpp",
            "subst((with* ((y (id x)) (x (id x)) (z (id x))) (id x)), x, (num 1)) = ?",
            "(with* ((y (num 1)) (x (num 1)) (z (id x))) (id x))",
        ),
        ("imp", "x := 3; while x do x := x + -1; ans := ans + 1", "1"),
        (
            "imp-heaps",
            "ans := 1; saveheap h; ans := 2; restoreheap h; ans := ans * 10 + h",
            "10",
        ),
        (
            "imp-call",
            "[(fun f x -> y := x)] x := 2; f(3); ans := x",
            "3",
        ),
        (
            "imp-call-fresh",
            "[(fun f x -> y := x)] x := 2; f(3); ans := x",
            "2",
        ),
        (
            "imp-call-fresh",
            "[(fun f1 x -> f2(y); ans := x); (fun f2 z -> x := 4)] f1(3)",
            "4",
        ),
        (
            "state-monad",
            r#"<{x:1}, bind (lookup "x") (fun a -> update "x" (a + 1))> ⇓ ?"#,
            "<(), {x:2}>",
        ),
        (
            "logo",
            "[turn 60; forward 2; home; forward 0.5]",
            "[(0, 0); (1, 1.732051); (0, 0); (0.5, 0)]",
        ),
        ("lambda-cbn", "(λx. λy. x) y", "λy'. y"),
    ];
    for (name, query, value) in cases {
        assert_eq!(
            result(&system(name), query).as_deref(),
            Some(value),
            "{query}"
        );
    }
}

#[test]
fn derivations_name_the_rules_of_the_courses() {
    let cases = [
        (
            "ifarith",
            "(if (plus 1 -1) 3 4)",
            "If_F Plus Const Const Const",
        ),
        (
            "simpl-env",
            "let x = 42 in x + 1",
            "Let Const Plus Var Const",
        ),
        (
            "simpl",
            "let x = 42 in x + 1 -->* 43",
            "Step Let Step Bop Refl",
        ),
        ("simpl", "let x = 42 in x + 1 -->* 42 + 1", "Step Let Refl"),
        (
            "imp",
            "if -1 then ans := 2 else skip",
            "Prog If_T Const Assign Const",
        ),
        (
            "funpp",
            "subst((lam y (id x)), x, (num 1)) = ?",
            "lam-other id-same",
        ),
        ("prop", "A -> B -> A", "⊃I ⊃I Hyp"),
        ("prop", "A ∧ B ⊃ B ∧ A", "⊃I ∧I ∧E2 Hyp ∧E1 Hyp"),
        ("prop-classical", "¬¬A ⊃ A", "⊃I RAA ¬E Hyp Hyp"),
    ];
    for (name, query, names) in cases {
        assert_eq!(rules(&system(name), query), names, "{query}");
    }
}

#[test]
fn claims_hold_up_to_bound_names_and_the_order_of_maps() {
    let cases = [
        ("lambda-cbv", "λx. λy. x ⇓ λa. λb. a", Verdict::Derivable),
        ("lambda-cbv", "λx. λy. x ⇓ λy. λy. y", Verdict::NotDerivable),
        (
            "funpp",
            "(lam x (id x)) ⇓ (lam y (id y))",
            Verdict::NotDerivable,
        ),
        (
            "imp",
            "<{y:2}, x := y * y> ⇓ {x:4, y:2}",
            Verdict::Derivable,
        ),
        ("imp", "<{y:2}, x := y * y> ⇓ {x:4}", Verdict::NotDerivable),
    ];
    for (name, claim, expected) in cases {
        assert_eq!(verdict(&system(name), claim), expected, "{claim}");
    }
}

#[test]
fn a_claim_may_leave_out_its_empty_environment() {
    for (name, claim) in [
        ("simpl-env", "1 + 2 ⇓ 3"),
        ("imp", "x + 3 ==> 3"),
        ("imp", "x := 1 -->* <{x:1}, skip>"),
        ("imp", "x := 1 ⇓ {x:1}"),
        ("copl/EvalML3", "1 + 2 evalto 3"),
    ] {
        assert_eq!(verdict(&system(name), claim), Verdict::Derivable, "{claim}");
    }
    assert_eq!(
        verdict(&system("simpl-env"), "1 + 2 ⇓ 4"),
        Verdict::NotDerivable
    );
}

#[test]
fn prop_refutes_what_only_classical_logic_proves() {
    for formula in [
        "A ∨ ¬A",
        "¬¬A ⊃ A",
        "((A ⊃ B) ⊃ A) ⊃ A",
        "¬(A ∧ B) ⊃ ¬A ∨ ¬B",
        "(A ⊃ B) ∨ (B ⊃ A)",
    ] {
        assert_eq!(
            verdict(&system("prop"), formula),
            Verdict::NotDerivable,
            "{formula}"
        );
        assert_eq!(
            verdict(&system("prop-classical"), formula),
            Verdict::Derivable,
            "{formula}"
        );
    }
}

#[test]
fn prop_reaches_inside_disjunctions_and_contradictions() {
    for formula in [
        "(A ∧ B) ∨ (A ∧ C) ⊃ A",
        "(A ∨ (B ∨ C)) ⊃ (C ∨ B) ∨ A",
        "A ⊃ B ∨ C, ¬B, A ⊢ C",
        "A ⊃ ⊥, A ⊢ B",
        "A ∨ B, A ⊃ C ⊃ D, B ⊃ D, C ⊢ D",
    ] {
        assert_eq!(
            verdict(&system("prop"), formula),
            Verdict::Derivable,
            "{formula}"
        );
    }
}
