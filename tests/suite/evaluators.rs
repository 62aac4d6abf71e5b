//! The bundled rules against direct evaluators.

use dashu_int::IBig;
use dashu_ratio::RBig;
use downarrow::Verdict;
use fastrand::Rng;

use crate::programs::{self, Tree};
use crate::support::{result, system, verdict};

fn ifarith(tree: &Tree) -> Option<RBig> {
    Some(match tree.parts() {
        [] => tree.word().parse().unwrap(),
        [only] => ifarith(only)?,
        [_not, e] => RBig::from(u8::from(ifarith(e)?.is_zero())),
        [plus, a, b] if plus.word() == "plus" => ifarith(a)? + ifarith(b)?,
        [_div, a, b] => ifarith(a)? / ifarith(b).filter(|divisor| !divisor.is_zero())?,
        [_if, guard, yes, no] => ifarith(if ifarith(guard)?.is_zero() { no } else { yes })?,
        _ => unreachable!(),
    })
}

/// Values are kept as text.
fn simpl(tree: &Tree, scope: &[(&str, String)]) -> Option<String> {
    let integer = |e| simpl(e, scope)?.parse::<IBig>().ok();
    match tree.parts() {
        [] if ["x", "y"].contains(&tree.word()) => Some(
            scope
                .iter()
                .rfind(|entry| entry.0 == tree.word())?
                .1
                .clone(),
        ),
        [] => Some(tree.word().to_owned()),
        [a, operator, b] => Some(match (integer(a)?, operator.word(), integer(b)?) {
            (a, "+", b) => (a + b).to_string(),
            (a, "*", b) => (a * b).to_string(),
            (a, _, b) => (a <= b).to_string(),
        }),
        [keyword, guard, _, yes, _, no] if keyword.word() == "if" => simpl(
            if simpl(guard, scope)?.parse().ok()? {
                yes
            } else {
                no
            },
            scope,
        ),
        [_let, name, _, bound, _, body] => simpl(
            body,
            &[scope, &[(name.word(), simpl(bound, scope)?)]].concat(),
        ),
        _ => unreachable!(),
    }
}

/// `row` has a bit for each of A, B and C.
fn is_true(tree: &Tree, row: u8) -> bool {
    match tree.parts() {
        [] => ["A", "B", "C"]
            .iter()
            .position(|&atom| atom == tree.word())
            .map_or(tree.word() == "⊤", |bit| row >> bit & 1 == 1),
        [only] => is_true(only, row),
        [_not, a] => !is_true(a, row),
        [a, connective, b] => match (is_true(a, row), connective.word(), is_true(b, row)) {
            (a, "∧", b) => a && b,
            (a, "∨", b) => a || b,
            (a, _, b) => !a || b,
        },
        _ => unreachable!(),
    }
}

fn agrees(
    name: &str,
    program: fn(&mut Rng, u32) -> String,
    evaluate: impl Fn(&Tree) -> Option<String>,
) {
    let (system, mut rng, mut values) = (system(name), Rng::with_seed(1), 0);
    for _ in 0..400 {
        let text = program(&mut rng, 3);
        let expected = evaluate(&Tree::read(&text));
        assert_eq!(result(&system, &text), expected, "{text}");
        values += usize::from(expected.is_some());
    }
    assert!(
        (60..390).contains(&values),
        "{values} of 400 programs have a value"
    );
}

#[test]
fn ifarith_agrees_with_a_direct_evaluator() {
    agrees("ifarith", programs::ifarith, |tree| {
        Some(ifarith(tree)?.to_string())
    });
}

#[test]
fn simpl_agrees_with_a_direct_evaluator() {
    agrees("simpl", programs::simpl, |tree| simpl(tree, &[]));
}

#[test]
fn classical_logic_agrees_with_truth_tables_and_proves_all_that_prop_does() {
    let (classical, prop, mut rng) = (system("prop-classical"), system("prop"), Rng::with_seed(2));
    let mut tautologies = 0;
    for _ in 0..300 {
        let formula = programs::formula(&mut rng, 3);
        let is_tautology = (0..8).all(|row| is_true(&Tree::read(&formula), row));
        assert_eq!(
            result(&classical, &formula).is_some(),
            is_tautology,
            "{formula}"
        );
        assert!(
            is_tautology || verdict(&prop, &formula) == Verdict::NotDerivable,
            "{formula}"
        );
        // Glivenko's theorem, which pins prop's completeness as well.
        assert_eq!(
            result(&prop, &format!("¬¬{formula}")).is_some(),
            is_tautology,
            "¬¬{formula}"
        );
        tautologies += usize::from(is_tautology);
    }
    assert!(tautologies > 40);
}
