//! The order of the rules never decides whether a derivation is found.

use downarrow::{Format, System};

use crate::expect::{assert_derivable, assert_undecided, load};
use crate::support::derivation;

/// The system with its rules in each rotation, forwards and backwards.
fn in_each_order(head: &str, rules: &[&str]) -> Vec<System> {
    let mut rules = rules.to_vec();
    let mut systems = Vec::new();
    for _ in 0..rules.len() {
        rules.rotate_left(1);
        let backwards: Vec<&str> = rules.iter().rev().copied().collect();
        systems.extend(
            [&rules, &backwards].map(|it| load(&format!("{head}\n\n{}\n", it.join("\n\n")))),
        );
    }
    systems
}

fn subtyping() -> Vec<System> {
    let head = "syntax\n  l ::= name\n  S, T, U ::= Top | Nat | T → T | {l1:T1, ..., ln:Tn}\nprecedence\n  right →\njudgment S <: T";
    in_each_order(
        head,
        &[
            "S <: U    U <: T\n--- Trans\nS <: T",
            "S <: S    (Refl)",
            "S <: Top    (Top)",
            "T1 <: S1    S2 <: T2\n--- Arrow\nS1 → S2 <: T1 → T2",
            "{l1:T1, ..., l_{n+k}:T_{n+k}} <: {l1:T1, ..., ln:Tn}    (Width)",
            "for each i    S_i <: T_i\n--- Depth\n{l1:S1, ..., ln:Sn} <: {l1:T1, ..., ln:Tn}",
        ],
    )
}

#[test]
fn transitivity_may_stand_anywhere() {
    for system in subtyping() {
        assert_derivable(
            &system,
            &[
                "{x:{a:Nat, b:Nat}, y:Nat} <: {x:{a:Top}}",
                "{a:Top} → {a:Nat, b:Nat} <: {a:Nat, b:Top} → {a:Top}",
            ],
        );
        assert!(
            !derivation(&system, "{a:Nat, b:Nat} <: {a:Top}", Format::Outline)
                .contains("{a:Top} <: {a:Top}")
        );
    }
}

#[test]
#[ignore = "slow"]
fn cut_and_contraction_may_stand_anywhere() {
    let head = "syntax\n  p ::= name\n  A, B ::= p | A → B\n  Γ, Δ ::= A, ...    as multiset\nprecedence\n  right →\njudgment Γ ⇒ Δ";
    let rules = [
        "Γ ⇒ Δ, A    A, Γ ⇒ Δ\n--- Cut\nΓ ⇒ Δ",
        "A, A, Γ ⇒ Δ\n--- CL\nA, Γ ⇒ Δ",
        "A, Γ ⇒ Δ, A    (Ax)",
        "A, Γ ⇒ Δ, B\n--- R\nΓ ⇒ Δ, A → B",
        "Γ ⇒ Δ, A    B, Γ ⇒ Δ\n--- L\nA → B, Γ ⇒ Δ",
    ];
    for system in in_each_order(head, &rules) {
        assert_derivable(&system, &["((a → b) → a) → a"]);
        assert_undecided(&system, "a ⇒ b", "again and again");
    }
}

fn natural_deduction() -> Vec<System> {
    let head = "
syntax
  x, a ::= name
  p ::= name like X
  t ::= x | x(t, ...)
  A, B ::= p(t, ...) | ⊥ | ¬A | A ∨ B | ∀x. A    binds x in A
  Γ ::= A, ...    as set
precedence
  right ¬
  left ∨
judgment Γ ⊢ A    hypotheses Γ";
    in_each_order(
        head,
        &[
            "Γ ⊢ ∀x. A\n--- ∀E\nΓ ⊢ A[t/x]",
            "Γ, ¬A ⊢ ⊥\n--- RAA\nΓ ⊢ A",
            "Γ, A ⊢ A    (Ax)",
            "Γ ⊢ A    Γ ⊢ ¬A\n--- ¬E\nΓ ⊢ ⊥",
            "Γ ⊢ A\n--- ∨I1\nΓ ⊢ A ∨ B\n\nΓ ⊢ B\n--- ∨I2\nΓ ⊢ A ∨ B",
            "Γ ⊢ A[a/x]\n--- ∀I    if a ∉ fv(Γ) ∪ fv(∀x. A)\nΓ ⊢ ∀x. A",
        ],
    )
}

#[test]
fn a_witness_is_found_among_the_terms_of_the_goal() {
    for system in natural_deduction() {
        assert_derivable(
            &system,
            &["∀x. ∀y. R(x, y) ⊢ ∀u. R(f(u), u)", "¬¬P(c) ⊢ Q(c) ∨ P(c)"],
        );
    }
}

#[test]
fn the_same_query_always_gets_the_same_tree() {
    let system = &natural_deduction()[0];
    let tree = || derivation(system, "¬¬∀x. P(x) ⊢ P(f(c))", Format::Outline);
    assert_eq!(tree(), tree());
}
