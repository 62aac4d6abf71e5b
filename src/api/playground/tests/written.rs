//! Practice in which the student writes the judgments.

use serde_json::{Value, json};

use super::{Student, ask};
use crate::api::{Format, Grade, Options, System, Verdict};
use crate::system::bundled;

/// How many hints the tree of a sample may need.
const MOST_HINTS: usize = 200;

#[test]
fn a_premise_has_only_what_the_line_below_shows() {
    let cases: [(&str, &str, &str, &[&str]); 11] = [
        ("simpl", "1 + 2 * 3", "Plus", &["1 ⇓ ?", "2 * 3 ⇓ ?"]),
        ("simpl", "1 + 2 ⇓ 3", "Plus", &["1 ⇓ ?", "2 ⇓ ?"]),
        (
            "simpl",
            "if true then 1 else 2 ⇓ 1",
            "If_T",
            &["true ⇓ true", "1 ⇓ 1"],
        ),
        ("simpl", "let x = 1 in x + x", "Let", &["1 ⇓ ?", "? ⇓ ?"]),
        (
            "imp",
            "<{}, x := 1; y := 2> ⇓ ?",
            "Seq",
            &["<{}, x := 1> ⇓ ?", "<?, y := 2> ⇓ ?"],
        ),
        (
            "stlc",
            "⊢ (λx:int. x) 1 : int",
            "T-App",
            &["⊢ λx:int. x : ? → int", "⊢ 1 : ?"],
        ),
        ("stlc", "⊢ λx:int. x : ?", "T-Abs", &["x:int ⊢ x : ?"]),
        (
            "prop",
            "A ⊃ B, A ⊢ B",
            "⊃E",
            &["A ⊃ B, A ⊢ ? ⊃ B", "A ⊃ B, A ⊢ ?"],
        ),
        ("prop", "⊢ A ⊃ A", "⊃I", &["A ⊢ A"]),
        ("lk", "A ∧ B ⊢ A", "∧L", &["A, B ⇒ A"]),
        ("lk", "A ∧ B, C ∧ D ⊢ A", "∧L", &["? ⇒ A"]),
    ];
    let wrong = cases
        .into_iter()
        .filter_map(|(system, query, rule, premises)| {
            let mut student = Student::new(system, query);
            let found = student.pick(0, rule).column("judgment")[1..].join(" | ");
            (found != premises.join(" | ")).then(|| format!("{system}: {query}: {found}"))
        });
    assert_eq!(Vec::from_iter(wrong), [""; 0]);
}

fn sum() -> Student {
    let mut student = Student::new("simpl", "1 + 2");
    student
        .pick(0, "Plus")
        .pick(1, "Const")
        .pick(2, "Const")
        .write(1, 1, "1")
        .write(2, 1, "2");
    student
}

#[test]
fn results_are_filled_in_from_the_top_down() {
    let mut student = sum();
    assert_eq!(student.column("standing"), ["unfinished", "right", "right"]);
    assert_eq!(student.reply["verdict"], "incomplete");
    assert_eq!(student.write(0, 1, "3").reply["verdict"], "correct");
}

#[test]
fn a_wrong_value_is_marked_at_its_step_as_verify_marks_it() {
    let mut student = sum();
    student.write(0, 1, "4");
    assert_eq!(student.column("standing"), ["wrong", "right", "right"]);

    let outline = "1 + 2 ⇓ 4 by Plus { 1 ⇓ 1 by Const {}; 2 ⇓ 2 by Const {} }";
    let verified = ask(&json!({"mode": "verify", "system": "simpl", "outline": outline}));
    assert_eq!(
        student.lines()[0]["reason"],
        verified["problems"][0]["message"]
    );
    assert!(student.write(0, 1, "3 +").column("reason")[0].starts_with("cannot read `3 +`"));
}

#[test]
fn a_wrong_rule_is_let_in_and_does_not_give_the_right_one_away() {
    let mut student = Student::new("simpl", "1 + 2");
    let reason = student.pick(0, "Times").column("reason").concat();
    assert!(
        reason.starts_with("Times does not apply") && !reason.contains("Plus"),
        "{reason}"
    );
}

#[test]
fn the_goal_cannot_be_changed_or_cut_short() {
    let mut student = Student::new("simpl", "1 ⇓ 2");
    assert_eq!(
        student.pick(0, "Const").write(0, 1, "1").reply["verdict"],
        "wrong"
    );

    let mut student = Student::new("simpl", "1 + 2 -->* ?");
    student.pick(0, "Refl").write(0, 1, "1 + 2");
    assert!(student.column("reason")[0].contains("stops short"));
    student.follow_hints(20);
    assert_eq!(student.column("judgment")[0], "1 + 2 -->* 3");
}

#[test]
fn a_correction_reaches_the_lines_above() {
    let mut student = Student::new("imp", "<{}, x := 1; y := x> ⇓ ?");
    student
        .pick(0, "Seq")
        .write(2, 0, "{x:7}")
        .pick(2, "Assign")
        .write(2, 0, "{x:1}");
    assert_eq!(student.column("judgment")[3], "<{x:1}, x> ⇓ ?");
}

#[test]
fn another_rule_keeps_the_premises_that_it_shares_and_sets_the_others_aside() {
    let mut student = Student::new("simpl", "if 1 <= 2 then 3 else 4");
    student
        .pick(0, "If_F")
        .pick(2, "Const")
        .pick(1, "Leq")
        .pick(0, "If_T");
    assert_eq!(
        student.column("judgment")[1..],
        ["1 <= 2 ⇓ true", "1 ⇓ ?", "2 ⇓ ?", "3 ⇓ ?"]
    );
    assert_eq!(student.request["work"]["aside"][0]["judgment"], "4 ⇓ ?");
}

#[test]
fn what_is_above_a_removed_step_can_be_put_back() {
    let mut student = sum();
    student.edit(0, json!({"action": "remove"}));
    assert_eq!(student.column("standing"), ["open"]);

    student.pick(0, "Plus").write(0, 1, "3");
    for line in [1, 2] {
        let aside = student.request["work"]["aside"][0]["step"].clone();
        student.edit(line, json!({"action": "restore", "aside": aside}));
    }
    assert_eq!(student.reply["verdict"], "correct");
    assert_eq!(student.request["work"]["aside"], Value::Null);
}

#[test]
fn each_stage_of_a_hint_tells_more_and_no_more() {
    let student = Student::new("simpl", "1 + 2 * 3");
    let [first, second, third] = [1, 2, 3].map(|it| student.hint(it).to_string());
    assert!(first.contains("Look at  1 + 2 * 3 ⇓ ?") && !first.contains("Plus"));
    assert!(second.contains("Try Plus") && !second.contains('6'));
    assert!(third.contains("1 ⇓ 1  and  2 * 3 ⇓ 6"));
}

#[test]
fn a_hint_finds_the_step_that_leads_nowhere() {
    let mut student = Student::new("prop", "A ⊢ B ∨ A");
    let hint = student.pick(0, "∨I1").hint(1);
    assert_eq!(hint["step"], 0);
    assert!(
        hint["message"]
            .as_str()
            .unwrap()
            .contains("its premise  A ⊢ B")
    );
    assert!(
        Student::new("simpl", "1 ⇓ 2").hint(1)["message"]
            .as_str()
            .unwrap()
            .contains("not derivable")
    );
}

#[test]
fn the_last_stage_has_no_blank_where_a_rule_fits_in_several_ways() {
    let mut student = Student::new("lk", "A → B, B → C, A ⇒ C");
    assert!(
        !student.pick(0, "→L").hint(3)["message"]
            .as_str()
            .unwrap()
            .contains('?')
    );
}

#[test]
fn where_search_cannot_decide_a_hint_names_a_rule_that_fits() {
    let hint = Student::new("hoare", "{x = 1} x := x + 1; y := x {y = 2}").hint(2);
    assert_eq!(hint["rule"], "Seq", "{hint}");
    assert!(
        hint["message"]
            .as_str()
            .unwrap()
            .contains("not known to lead")
    );
}

#[test]
fn damaged_work_is_taken_as_far_as_it_is_a_tree() {
    let steps = json!([{"rule": "Plus", "premises": [0, 1, 1, 9], "parts": {"7": "1"}}, {"rule": "Gone", "premises": [1]}]);
    let mut student = Student::new("simpl", "1 + 2");
    student.send(json!({"work": {"steps": steps, "aside": [{"step": 0, "judgment": ""}]}}));
    assert_eq!(student.column("standing"), ["unfinished", "wrong", "open"]);
}

fn rounds() -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(1, |it| it.parse().unwrap())
}

/// Of each system, so many samples whose trees are nearest to six steps.
fn samples(count: usize) -> impl Iterator<Item = (&'static str, &'static str)> {
    bundled::names().into_iter().flat_map(move |name| {
        let system = System::bundled(name).unwrap();
        let options = Options {
            format: Format::Outline,
            ..Options::default()
        };
        let steps = |query| {
            let answer = system
                .derive(query, &options)
                .ok()
                .filter(|it| it.verdict() == Verdict::Derivable)?;
            let mut outline = Vec::new();
            answer.write(&options, &mut outline).ok()?;
            Some((
                String::from_utf8_lossy(&outline).matches(" by ").count(),
                query,
            ))
        };

        let mut sized = Vec::from_iter(
            bundled::samples(name)
                .filter_map(steps)
                .filter(|it| it.0 < MOST_HINTS / 4),
        );
        sized.sort_by_key(|it| it.0.abs_diff(6));
        assert!(!sized.is_empty(), "{name}");
        sized.into_iter().take(count).map(move |it| (name, it.1))
    })
}

#[test]
#[ignore = "slow"]
fn in_every_system_hints_lead_to_work_that_verify_accepts() {
    let mut failures = Vec::new();
    for (name, query) in samples(rounds()) {
        let mut student = Student::new(name, query);
        student.follow_hints(MOST_HINTS);
        if student.reply["verdict"] != "correct" {
            failures.push(format!(
                "{name}: {query}\n  {:?}\n  {}",
                student.column("reason").concat(),
                student.hint(3)
            ));
            continue;
        }

        let system = System::bundled(name).unwrap();
        let [outline, latex] = ["outline", "latex"].map(|it| {
            student.with(json!({"format": it}))["output"]
                .as_str()
                .unwrap()
                .to_owned()
        });
        let reports = [
            system.verify(&outline, Some(query), &Options::default()),
            system.verify_latex(&latex, Some(query), &Options::default()),
        ];
        for report in reports
            .map(Result::unwrap)
            .iter()
            .filter(|it| it.grade() != Grade::Correct)
        {
            failures.push(format!(
                "{name}: {query}\n  {} {:?}",
                report.summary(),
                report.errors().first()
            ));
        }
    }

    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "slow"]
fn from_any_rules_that_are_picked_at_random_hints_lead_to_the_end() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut failures = Vec::new();
    for (name, query) in samples(rounds()) {
        let mut student = Student::new(name, query);
        for _ in 0..8 {
            let line = rng.usize(..student.lines().len());
            let rules = &student.reply["worksheet"]["rules"]
                [student.lines()[line]["rules"].as_u64().unwrap() as usize];
            if let Some(rule) = rng.choice(rules.as_array().unwrap().clone()) {
                student.pick(line, rule.as_str().unwrap());
            }
        }

        student.follow_hints(MOST_HINTS);
        if student.reply["verdict"] != "correct" {
            failures.push(format!(
                "{name}: {query}\n  {:?}\n  {}",
                student.column("reason").concat(),
                student.hint(3)
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
