//! Drawings in a terminal.

use fastrand::Rng;
use unicode_width::UnicodeWidthStr;

use crate::layout::sample::Sample;
use crate::layout::{Block, Document, Role, TraceLine};
use crate::render::{Style, Width, text};

fn columns(count: u32) -> Style {
    Style {
        width: Some(Width::Columns(count)),
        ..Style::default()
    }
}

fn assert_draws(document: &Document, style: &Style, expected: &str) {
    let drawn = text(document, style).unwrap().text;
    assert_eq!(format!("\n{drawn}"), expected, "\n{drawn}");
}

#[test]
fn premises_stand_over_a_bar_with_the_name_beside_it() {
    let expected = "
───── Const   ───── Const
1 ⇓ 1         2 ⇓ 2
─────────────────── Plus    ───── Const
     1 + 2 ⇓ 3              3 ⇓ 3
     ──────────────────────────── Plus
            1 + 2 + 3 ⇓ 6
";
    assert_draws(&Sample::sum(3), &Style::default(), expected);
}

#[test]
fn a_subtree_moves_out_of_a_tree_that_is_too_wide() {
    let expected = "
   D1       ----- Const
1 + 2 ⇓ 3   3 ⇓ 3
----------------- Plus
  1 + 2 + 3 ⇓ 6

D1:
----- Const   ----- Const
1 ⇓ 1         2 ⇓ 2
------------------- Plus
     1 + 2 ⇓ 3
";
    assert_draws(
        &Sample::sum(3),
        &Style {
            ascii: true,
            ..columns(30)
        },
        expected,
    );
}

#[test]
fn wide_characters_take_two_columns_and_control_characters_are_shown() {
    let mut sample = Sample::default();
    let string = sample.atom(Role::String, "\"中文\u{1b}\"");
    let root = sample.infer("Str", string, &[]);
    let expected = "\n──────────── Str\n\"中文\\u{1b}\"\n";
    assert_draws(
        &sample.finish(vec![Block::Tree(root)]),
        &Style::default(),
        expected,
    );
}

#[test]
fn a_trace_shows_each_redex_and_the_rules_of_each_arrow() {
    let mut sample = Sample::default();
    let redex = sample.term("1 + 2", &[]);
    let redex = sample.marked(redex);
    let states = [sample.term("(_) * 4", &[redex]), sample.term("3 * 4", &[])];
    let first = TraceLine {
        label: None,
        arrow: None,
        rules: Vec::new(),
        state: states[0],
        tree: None,
    };
    let arrow = Some(sample.token(Role::Relation, "-->"));
    let second = TraceLine {
        arrow,
        rules: vec!["Left".into(), "Add".into()],
        state: states[1],
        ..first.clone()
    };
    let document = sample.finish(vec![Block::Trace(vec![first, second])]);
    let beside = "
                 (1 + 2) * 4
                  ‾‾‾‾‾
--> (Left, Add)  3 * 4
";
    assert_draws(&document, &Style::default(), beside);
    let above = "
    (1 + 2) * 4
     ‾‾‾‾‾
--> (Left, Add)
    3 * 4
";
    assert_draws(&document, &columns(20), above);
}

#[test]
fn a_judgment_is_boxed_over_its_rules() {
    let mut sample = Sample::default();
    let form = sample.judgment("e ⇓ v", &[]);
    let rules = vec![sample.infer("Any", form, &[])];
    let expected = "
┌───────┐
│ e ⇓ v │
└───────┘

───── Any
e ⇓ v
";
    assert_draws(
        &sample.finish(vec![Block::Rules { form, rules }]),
        &Style::default(),
        expected,
    );
}

#[test]
fn no_line_is_wider_than_the_terminal_and_colour_moves_nothing() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..20 {
        let (document, width) = (Sample::random_blocks(&mut rng), rng.u32(50..130));
        let plain = text(&document, &columns(width)).unwrap();
        assert_eq!(plain.warnings, [""; 0]);
        assert_eq!(
            plain
                .text
                .lines()
                .find(|line| line.width() > width as usize),
            None
        );

        let coloured = text(
            &document,
            &Style {
                colour: true,
                ..columns(width)
            },
        )
        .unwrap()
        .text;
        let mut pieces = coloured.split('\x1b');
        let mut stripped = pieces.next().unwrap().to_owned();
        stripped.extend(pieces.map(|piece| piece.split_once('m').unwrap().1));
        assert!(
            stripped
                .lines()
                .eq(plain.text.lines().filter(|line| !line.contains('‾')))
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_chain_of_100_000_steps_needs_no_stack() {
    let drawing = text(&Sample::sum(100_000), &Style::default()).unwrap();
    assert_eq!(drawing.warnings, [""; 0]);
    assert!(drawing.text.len() < 100_000 * 600);
}
