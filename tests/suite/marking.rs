//! Marking a class: folders, goals, and outlines as students write them.

use downarrow::{Format, Grade, Report};
use serde_json::{Value, json};

use crate::support::{Folder, assert_has, options, system};

const ONE: &str = "1 ⇓ 1 by Const {}";
const SUM: &str = "1 + 2 ⇓ 3 by Plus { 1 ⇓ 1 by Const {}; 2 ⇓ 2 by Const {} }";
const LATEX: &str = r"\begin{document}\[\frac{}{2\Downarrow 2}\]\end{document}";

fn report(name: &str, outline: &str) -> Report {
    system(name)
        .verify(outline, None, &options(Format::Text))
        .unwrap()
}

fn marked(outline: &str, flags: &str) -> Value {
    let run = Folder::new()
        .write("a.drv", outline)
        .run(&format!("verify -s simpl a.drv -f json {flags}"));
    run.json()["files"][0].clone()
}

fn column(json: &Value, key: &str) -> Vec<String> {
    let items = json.as_array().unwrap().iter();
    items
        .map(|it| it[key].as_str().unwrap().replace('\\', "/"))
        .collect()
}

#[test]
fn all_that_is_in_a_folder_is_marked_or_listed() {
    let folder = Folder::new();
    folder
        .write("class/ann.DRV", ONE)
        .write("class/ann.pdf", "")
        .write("class/bob.drv.txt", ONE)
        .write("class/cy/hw.tex", format!(r"\input{{macros}}{LATEX}"))
        .write("class/cy/macros.tex", "")
        .write("class/cy/figure.png", "")
        .write("class/dee/scan.jpg", "")
        .write("class/eve.txt", ONE)
        .write("class/flo.tex", r"\begin{document}No time.\end{document}")
        .write("class/.hidden.drv", ONE);

    let json = folder.run("verify -s simpl class -f json");
    let files = ["ann.DRV", "bob.drv.txt", "cy/hw.tex", "flo.tex"];
    assert_eq!(
        column(&json.json()["files"], "file"),
        files.map(|it| format!("class/{it}"))
    );
    assert_eq!(
        (json.code, column(&json.json()["skipped"], "file").len()),
        (2, 6)
    );
    assert_eq!(
        json.stderr
            .lines()
            .filter(|it| it.starts_with("skipped "))
            .count(),
        6
    );

    let csv = folder
        .run("verify -s simpl class -f csv")
        .stdout
        .replace('\\', "/");
    let rows = csv.lines().filter_map(|it| it.split_once(",skipped,"));
    assert_eq!(
        Vec::from_iter(rows.map(|it| it.0)),
        ["class/dee/scan.jpg", "class/eve.txt"]
    );
}

#[test]
fn a_student_who_reads_another_s_file_does_not_take_its_row() {
    let folder = Folder::new();
    folder
        .write("ann.tex", LATEX)
        .write("bob.tex", r"\begin{document}\input{ann}\end{document}");
    let json = folder.run("verify -s simpl . -f json").json();
    assert_eq!(column(&json["files"], "verdict"), ["correct", "correct"]);
    assert_has(
        json["files"][1]["trees"][0]["file"].as_str().unwrap(),
        "ann.tex",
    );
}

#[test]
fn without_a_system_each_file_chooses_its_own() {
    let folder = Folder::new();
    folder
        .write("a.drv", "(not 0) ⇓ 1 by Not_0 { 0 ⇓ 0 by Const {} }")
        .write("b.drv", format!("Bob\n\nQ1\n{SUM}"))
        .write("c.drv", "@@@ by Const {}")
        .write(
            "d.tex",
            r"$\frac{\langle\{\},2\rangle\Downarrow 2}{\langle\{\},x:=2\rangle\Downarrow\{x:2\}}$",
        );

    let json = folder.run("verify . -f json").json();
    assert_eq!(
        column(&json["files"], "verdict"),
        ["correct", "correct", "unreadable", "correct"]
    );
    assert_eq!(
        [0, 1, 3].map(|it| &json["files"][it]["system"]),
        ["ifarith", "simpl", "imp"]
    );
}

#[test]
fn padding_earns_nothing() {
    let counts = |outline: &str| {
        let file = marked(outline, "--against '1 + 2'");
        (
            file["verdict"].as_str().unwrap().to_owned(),
            file["correct_steps"].as_u64().unwrap(),
        )
    };
    let padding = [ONE; 5].join("; ");

    assert_eq!(
        counts(&format!("{SUM}; {SUM}; {padding}")),
        ("correct".to_owned(), 3)
    );
    assert_eq!(
        counts(&format!("{SUM}; 1 ⇓ 2 by Const {{}}")),
        ("correct".to_owned(), 3)
    );
    assert_eq!(
        counts(&format!("1 + 2 ⇓ 3 ?; {padding}")),
        ("incomplete".to_owned(), 0)
    );
    assert_eq!(counts(&padding), ("wrong".to_owned(), 0));
    assert_eq!(
        counts(&format!("1 + 2 ⇓ 3 by Plus {{ {padding} }}")),
        ("wrong".to_owned(), 2)
    );
    assert_eq!(
        counts(&format!("1 + ⇓ 3 by Plus {{ {padding} }}")),
        ("wrong".to_owned(), 0)
    );
}

#[test]
fn each_goal_gets_a_verdict_of_its_own() {
    let outline = format!("{ONE}; 2 * 2 ⇓ 5 by Times {{ 2 ⇓ 2; 2 ⇓ 2 }}; 3 + 3 ⇓ 6 ?; {SUM}");
    let goals =
        "--against 1 --against '2 * 2 ⇓ 4' --against '3 + 3' --against true --against '1 + 2 ⇓ 4'";
    let file = marked(&outline, goals);

    assert_eq!(file["goals"][0], json!({"goal": "1", "verdict": "correct"}));
    assert_eq!(
        column(&file["goals"], "verdict")[1..],
        ["wrong", "incomplete", "missing", "wrong"]
    );
}

#[test]
fn the_spreadsheet_has_a_column_for_each_goal_but_not_for_one_against() {
    let folder = Folder::new();
    folder
        .write("goals", "\u{feff}// Sheet 1\r\n1\r\n\r\n-1 + 2 ⇓ ?\r\n")
        .write("a.drv", ONE)
        .write("b.drv", "{");

    let csv = folder
        .run("verify -s simpl a.drv b.drv --goals goals -f csv --bom")
        .stdout;
    let rows = Vec::from_iter(csv.lines());
    assert!(
        rows[0].starts_with("\u{feff}file,") && rows[0].ends_with("first_error,1,'-1 + 2 ⇓ ?"),
        "{csv}"
    );
    assert!(
        rows[1].ends_with(",correct,missing") && rows[2].ends_with(",unreadable,unreadable"),
        "{csv}"
    );

    let single = folder
        .run("verify -s simpl a.drv --against 1 -f csv")
        .stdout;
    assert_eq!(
        single,
        "file,verdict,correct_steps,steps,errors,holes,first_error\na.drv,correct,1,1,0,0,\n"
    );

    let bad = folder
        .write("goals", "1\n1 +\n")
        .run("verify -s simpl a.drv --goals goals");
    assert_has(&bad.stderr, "--> goals:2:");
}

#[test]
fn a_heading_is_no_step() {
    let headings = [
        "Ann Lee, 20241234",
        "Q1",
        "Q1.",
        "Exercise 2 (b):",
        "# Show 1 ==> 1",
        "=====",
        "(a)",
        "Q3: 1 + 2",
        "Is this right?",
        "Submitted by Ann",
        "I was not sure about this one.",
    ];
    for (name, step) in [
        ("simpl", ONE),
        ("sml", ONE),
        ("lambda-cbv", "λx. x ⇓ λx. x by Lam {}"),
    ] {
        for heading in headings {
            let report = report(
                name,
                &format!("{heading}\n{step}\n\n{heading}\n\n{step};\n{heading}"),
            );
            assert_eq!(
                (report.grade(), report.steps()),
                (Grade::Correct, 2),
                "{name}: {heading} {:?}",
                report.errors()
            );
        }
    }
    assert_eq!(
        report("simpl", &format!("Q1: {ONE}\n(b) {ONE}")).correct_steps(),
        2
    );
}

#[test]
fn a_mistyped_step_is_no_heading() {
    let slips = [
        ("simpl", "1 ⇓ 2"),
        ("simpl", "Q2: 1 ==> 2"),
        ("simpl", "1 => 2 Const"),
        ("simpl", "1 ⇓ 2 bye Const {}"),
        ("simpl", "true evalto false by Const"),
        ("simpl", "if true then"),
        ("simpl", "1 + 2"),
        ("simpl", "Q2: 1 2 by Const"),
        ("simpl", "(1 + 2) 4"),
        ("copl/Nat", "Z plus Z is S(Z)"),
        ("copl/Nat", "S(Z) plus Z iz Z"),
    ];
    for (name, slip) in slips {
        let step = if name == "simpl" {
            ONE
        } else {
            "Z plus Z is Z by P-Zero {}"
        };
        for outline in [format!("{slip}\n{step}"), format!("{step}\n\n{slip}\n")] {
            assert_ne!(report(name, &outline).grade(), Grade::Correct, "{outline}");
        }
    }
}

#[test]
fn a_side_condition_that_is_written_is_checked() {
    let sum = |condition: &str| {
        report(
            "simpl",
            &format!("1 + 2 ⇓ 3 by Plus {{ {ONE}; 2 ⇓ 2 by Const {{}};\n{condition} }}"),
        )
    };
    for condition in ["3 = 1 + 2", "1 + 2 = 3;"] {
        assert_eq!(
            (sum(condition).grade(), sum(condition).steps()),
            (Grade::Correct, 3)
        );
    }
    for (condition, said) in [
        ("4 = 1 + 2", "is false"),
        ("2 = 1 + 1", "is 3 = 1 + 2"),
        ("v = 1 + 2", "cannot tell"),
    ] {
        let report = sum(condition);
        assert_eq!(
            (report.grade(), report.errors()[0].line()),
            (Grade::Wrong, 2)
        );
        assert_has(&report.errors()[0].message(), said);
    }

    let branch = "<{x:2}, if x then skip else x := 1> ⇓ {x:2} by If_T {
        <{x:2}, x> ⇓ 2 by Var { 2 = {x:2}(x) }; 2 ≠ 0; <{x:2}, skip> ⇓ {x:2} by Skip {} }";
    assert_eq!(report("imp", branch).grade(), Grade::Correct);
    assert_eq!(
        report("imp", &branch.replace("2 ≠ 0", "2 = 0"))
            .errors()
            .len(),
        1
    );
}

/// The outline of a node of JSON, with its side conditions as our trees show them.
fn with_conditions(node: &Value) -> String {
    match node["condition"].as_str() {
        Some(condition) => condition.to_owned(),
        None => {
            let premises = Vec::from_iter(
                node["premises"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(with_conditions),
            );
            format!(
                "{} by ({}) {{\n{}\n}}",
                node["conclusion"].as_str().unwrap(),
                node["rule"].as_str().unwrap(),
                premises.join(";\n")
            )
        }
    }
}

#[test]
fn every_side_condition_that_our_trees_show_can_be_written() {
    for name in downarrow::System::bundled_names() {
        let system = system(name);
        for sample in crate::support::samples(name)
            .iter()
            .filter(|it| !it.contains(" given "))
        {
            let json: Value =
                serde_json::from_str(&crate::support::derivation(&system, sample, Format::Json))
                    .unwrap();
            let report = system
                .verify(
                    &with_conditions(&json["derivation"]),
                    None,
                    &options(Format::Text),
                )
                .unwrap();
            assert_eq!(
                report.grade(),
                Grade::Correct,
                "{name}: {sample}\n{}",
                report.errors()[0]
            );
        }
    }
}

#[test]
fn a_step_with_no_name_passes_if_a_rule_fits_unless_names_are_required() {
    for outline in [
        "1 + 2 ⇓ 3 { 1 ⇓ 1 {}; 2 ⇓ 2 {} }",
        "1 + 2 ⇓ 3 by { 1 ⇓ 1; 2 ⇓ 2 by Const {} }",
    ] {
        assert_eq!(marked(outline, "")["correct_steps"], 3);
        assert_eq!(marked(outline, "--require-names")["verdict"], "wrong");

        let slip = marked(&outline.replace('3', "4"), "");
        assert_has(
            slip["errors"][0]["message"].as_str().unwrap(),
            "Plus gives 1 + 2 ⇓ 3",
        );
    }
}

#[test]
fn a_missing_brace_is_found_by_the_indentation() {
    let outline = crate::support::derivation(
        &system("simpl"),
        "(1 + 2) * (3 + 4 * 5) + 6",
        Format::Outline,
    );
    let lines = Vec::from_iter(outline.lines());

    for (index, line) in lines
        .iter()
        .enumerate()
        .filter(|it| it.1.ends_with('{') || it.1.trim().starts_with('}'))
    {
        let mut damaged = lines.clone();
        let without = line.replace(['{', '}'], "");
        damaged[index] = &without;

        let report = report("simpl", &damaged.join("\n"));
        assert_eq!(report.grade(), Grade::Unreadable);
        assert!(
            report.errors()[0].line().abs_diff(index + 1) <= 1,
            "line {}: {}",
            index + 1,
            report.errors()[0]
        );
    }
}

#[test]
fn filling_holes_keeps_the_writer_s_steps() {
    let folder = Folder::new();
    folder.write(
        "a.drv",
        "A ⊢ A ∧ (B ⊃ A) by ∧I { A ⊢ A by ∧E1 { A ⊢ A ∧ ⊤ ? }; A ⊢ B ⊃ A ? };\nA ⊢ B ?",
    );
    let run = folder.run("verify -s prop a.drv --fill-holes -f outline");
    assert_eq!((run.code, run.stdout.matches('?').count()), (1, 1));
    assert_has(&run.stdout, "A ⊢ A by ∧E1 {");

    let filled = report("prop", &run.stdout);
    assert_eq!(
        (
            filled.errors().len(),
            filled.holes().count(),
            filled.correct_steps()
        ),
        (0, 1, 7)
    );
}

#[test]
fn a_hole_with_an_open_result_is_filled_only_if_its_step_then_holds() {
    let folder = Folder::new();
    let filled = |result: u8| {
        folder.write(
            "a.drv",
            format!("1 + 2 ⇓ {result} by Plus {{ 1 ⇓ ?; 2 ⇓ ? }}"),
        );
        report(
            "simpl",
            &folder
                .run("verify -s simpl a.drv --fill-holes -f outline")
                .stdout,
        )
        .grade()
    };
    assert_eq!(filled(3), Grade::Correct);
    assert_ne!(filled(4), Grade::Correct);
}
