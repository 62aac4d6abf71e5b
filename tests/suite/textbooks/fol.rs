//! `fol`: soundness against truth tables, and the conditions on eigenvariables.

use downarrow::{Grade, Verdict};

use super::lk::formula;
use super::{assert_grade, assert_verifies, bounded_verdict, random};
use crate::support::system;

const SWAP: &str = "\
∃x. ∀y. R(x, y) ⊢ ∀y. ∃x. R(x, y) by ∃E {
  ∃x. ∀y. R(x, y) ⊢ ∃x. ∀y. R(x, y) by Ax {};
  ∃x. ∀y. R(x, y), ∀y. R(c, y) ⊢ ∀y. ∃x. R(x, y) by ∀I {
    ∃x. ∀y. R(x, y), ∀y. R(c, y) ⊢ ∃x. R(x, d) by ∃I {
      ∃x. ∀y. R(x, y), ∀y. R(c, y) ⊢ R(c, d) by ∀E {
        ∃x. ∀y. R(x, y), ∀y. R(c, y) ⊢ ∀y. R(c, y) by Ax {}
      }
    }
  }
}";

#[test]
#[ignore = "slow"]
fn what_is_derived_is_valid() {
    let fol = system("fol");
    let (mut derived, mut invalid) = (0, 0);

    for ((premise, assumed), (conclusion, claimed)) in
        random(80, |rng| (formula(rng, 2), formula(rng, 1)))
    {
        let claim = format!("{premise} ⊢ {conclusion}");
        let is_valid = assumed & !claimed == 0;
        match bounded_verdict(&fol, &claim, 5_000) {
            Verdict::Derivable => {
                assert!(is_valid, "{claim}");
                derived += 1;
            }
            Verdict::NotDerivable => assert!(!is_valid, "{claim}"),
            Verdict::Undecided => {}
        }
        invalid += usize::from(!is_valid);
    }

    assert!(derived > 12 && invalid > 30, "{derived} {invalid}");
}

#[test]
fn the_usual_exercises_are_derived() {
    let fol = system("fol");
    for claim in [
        "A ∨ ¬A",
        "((A → B) → A) → A",
        "A ∧ (B ∨ C) → (A ∧ B) ∨ (A ∧ C)",
        "∀x. P(x) → Q(x), ∃x. P(x) ⊢ ∃x. Q(x)",
        "¬∀x. P(x) ⊢ ∃x. ¬P(x)",
        "∀x. P(x) ⊢ ∀y. P(f(y))",
    ] {
        assert_verifies(&fol, claim);
    }
}

#[test]
fn an_eigenvariable_must_be_new() {
    let fol = system("fol");
    assert_grade(&fol, SWAP, Grade::Correct);

    for outline in [
        &SWAP.replace(", d)", ", c)"),
        "P(c) ⊢ ∀x. P(x) by ∀I { P(c) ⊢ P(c) by Ax {} }",
        "∃x. P(x) ⊢ P(c) by ∃E { ∃x. P(x) ⊢ ∃x. P(x) by Ax {}; ∃x. P(x), P(c) ⊢ P(c) by Ax {} }",
        "∀x. R(x, x) ⊢ ∀y. R(c, y) by ∀I { ∀x. R(x, x) ⊢ R(c, c) by ∀E { ∀x. R(x, x) ⊢ ∀x. R(x, x) by Ax {} } }",
    ] {
        assert_grade(&fol, outline, Grade::Wrong);
    }
}

#[test]
fn an_instance_captures_no_variable() {
    let step = |instance: &str| {
        format!(
            "∀x. ∃y. R(x, y) ⊢ {instance} by ∀E {{ ∀x. ∃y. R(x, y) ⊢ ∀x. ∃y. R(x, y) by Ax {{}} }}"
        )
    };
    let fol = system("fol");
    assert_grade(&fol, &step("∃z. R(y, z)"), Grade::Correct);
    assert_grade(&fol, &step("∃y. R(y, y)"), Grade::Wrong);
}
