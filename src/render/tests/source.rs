//! The markup that is written, and the limit on its size.

use super::{fragment, in_every_format};
use crate::layout::sample::Sample;
use crate::layout::{Block, Document, Part, Phrase, Role, StepKind};
use crate::render::print::with_symbols;
use crate::render::{Package, Style, TooLarge, latex, typst};

fn body(source: &str) -> &str {
    match source.split_once("\\begin{daFigure}\n") {
        Some((_, figure)) => figure.strip_suffix("\\end{daFigure}\n").unwrap(),
        None => &source[source.rfind("\n\n").unwrap() + 2..],
    }
}

/// `x`, a token and `y`, with spaces between them.
fn between_letters(role: Role, text: &str) -> Document {
    let mut sample = Sample::default();
    let token = Part::Token(sample.token(role, text));
    let [x, y] = ["x", "y"].map(|name| Part::Token(sample.token(Role::Variable, name)));
    let phrase = sample.add(Phrase {
        parts: vec![x, Part::Space, token, Part::Space, y],
        ..Phrase::default()
    });
    let step = sample.leaf(phrase, StepKind::Condition);
    sample.finish(vec![Block::Tree(step)])
}

#[test]
fn bussproofs_source_is_indented_like_its_tree() {
    let drawing = latex(&Sample::sum(2), Package::Bussproofs, &fragment()).unwrap();
    let expected = r"\begin{prooftree}%
    \AxiomC{} \RightLabel{$\daRule{Const}$} \UnaryInfC{$1 \Downarrow 1$}
    \AxiomC{} \RightLabel{$\daRule{Const}$} \UnaryInfC{$2 \Downarrow 2$}
  \RightLabel{$\daRule{Plus}$} \BinaryInfC{$1 + 2 \Downarrow 3$}
\end{prooftree}
";
    assert_eq!(body(&drawing.text), expected);
}

#[test]
fn typst_source_is_indented_like_its_tree() {
    let expected = r#"#derivation(
  infer($rule("Plus")$, $1 + 2 ⇓ 3$,
    infer($rule("Const")$, $1 ⇓ 1$),
    infer($rule("Const")$, $2 ⇓ 2$),
  ),
)
"#;
    assert_eq!(
        body(&typst(&Sample::sum(2), &fragment()).unwrap().text),
        expected
    );
}

#[test]
fn tokens_are_set_as_a_paper_would_set_them() {
    let cases = [
        (Role::Keyword, "with*", r"x\ \daKw{with*}\ y"),
        (Role::Variable, "e12'", r"x\ e'_{12}\ y"),
        (Role::Variable, "σ2", r"x\ \sigma_{2}\ y"),
        (Role::Variable, "a_b'", r"x\ \daVar{a\_b}'\ y"),
        (Role::Variable, "e_B", r"x\ e_{B}\ y"),
        (Role::Punctuation, ";", r"x\ {;}\ y"),
        (Role::Number, "-3/4", r"x\ {-}3/4\ y"),
        (Role::Operator, "-", "x - y"),
        (Role::Operator, "::", r"x \mathbin{{:}{:}} y"),
        (Role::Operator, "⊃", r"x \mathbin{\supset} y"),
        (
            Role::Relation,
            "⟶*",
            r"x \mathrel{{\longrightarrow}^{{*}}} y",
        ),
        (
            Role::Relation,
            "-*->",
            r"x \mathrel{{\longrightarrow}^{{*}}} y",
        ),
        (
            Role::Relation,
            "-d->",
            r"x \mathrel{{\longrightarrow}_{d}} y",
        ),
        (Role::Relation, ">>", r"x \gg y"),
    ];
    for (role, text, expected) in cases {
        let source = latex(
            &between_letters(role, text),
            Package::Bussproofs,
            &fragment(),
        )
        .unwrap()
        .text;
        assert_eq!(body(&source).split('$').nth(1), Some(expected));
    }
}

#[test]
fn a_message_gets_minus_signs_and_arrows_outside_its_strings() {
    assert_eq!(
        with_symbols("E-Var1: |- f (-1) - 2 --> \"a -1 \\\" -> b\" -3; raise --max-steps"),
        "E-Var1: ⊢ f (−1) − 2 ⟶ \"a -1 \\\" -> b\" −3; raise --max-steps"
    );
}

#[test]
fn a_character_that_pdflatex_lacks_is_replaced_with_a_warning() {
    let drawing = latex(
        &between_letters(Role::String, "\"中\""),
        Package::Ebproof,
        &fragment(),
    )
    .unwrap();
    assert!(drawing.text.contains("[U+4E2D]") && drawing.text.is_ascii());
    assert_eq!(
        drawing.warnings,
        ["pdflatex cannot set '中'; a code such as [U+4E2D] stands in for each"]
    );
}

#[test]
fn the_limit_on_output_is_exact() {
    let document = Sample::sum(30);
    for (index, drawing) in in_every_format(&document, &Style::default())
        .into_iter()
        .enumerate()
    {
        let size = drawing.unwrap().text.len() as u64;
        let within = |max_output| {
            in_every_format(
                &document,
                &Style {
                    max_output,
                    ..Style::default()
                },
            )[index]
                .is_ok()
        };
        assert!(within(size) && !within(size - 1));
    }
}

#[test]
fn an_exponential_tree_is_refused_unless_it_is_fitted() {
    let document = Sample::doubling(200);
    for drawing in in_every_format(
        &document,
        &Style {
            fit: false,
            ..Style::default()
        },
    ) {
        assert_eq!(drawing.err(), Some(TooLarge::Output));
    }
    for drawing in in_every_format(&document, &Style::default()) {
        assert!(drawing.unwrap().text.len() < 200_000);
    }
}

#[test]
#[ignore = "slow"]
fn a_term_nested_100_000_deep_needs_no_stack() {
    let mut sample = Sample::default();
    let zero = sample.term("Z", &[]);
    let deep = (0..100_000).fold(zero, |term, _| sample.term("S`(_)", &[term]));
    let judgment = sample.judgment("_ ⇓ _", &[deep, deep]);
    let root = sample.infer("Const", judgment, &[]);
    for drawing in in_every_format(&sample.finish(vec![Block::Tree(root)]), &Style::default()) {
        assert_eq!(drawing.unwrap().warnings, [""; 0]);
    }
}
