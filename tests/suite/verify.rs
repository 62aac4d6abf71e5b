//! `verify`.

use downarrow::{Format, Grade, Report, System, Verdict};
use fastrand::Rng;

use crate::support::{Folder, assert_has, derivation, options, samples, system};

fn report(system: &System, outline: &str) -> Report {
    system
        .verify(outline, None, &options(Format::Text))
        .unwrap()
}

fn lines(report: &Report) -> Vec<usize> {
    report.errors().iter().map(|error| error.line()).collect()
}

#[test]
fn each_kind_of_slip_is_named() {
    let (one, two) = ("1 ⇓ 1 by Const {}", "2 ⇓ 2 by Const {}");
    let cases = [
        (
            format!("1 + 2 ⇓ 3 by Times {{ {one}; {two} }}"),
            "Plus would fit here",
        ),
        (
            format!("1 + 2 ⇓ 3 by Pluss {{ {one}; {two} }}"),
            "did you mean `Plus`?",
        ),
        (
            format!("1 + 2 ⇓ 3 by Plus {{ {two} }}"),
            "premise 1, 1 ⇓ i1, is missing",
        ),
        (
            format!("1 + 2 ⇓ 3 by Plus {{ {one}; {one}; {two} }}"),
            "is extra",
        ),
        (
            format!("1 + 2 ⇓ 3 by Plus {{ {two}; {one} }}"),
            "1 and 2 are swapped",
        ),
        (
            format!("1 + 2 ⇓ 4 by Plus {{ {one}; {two} }}"),
            "with 3 in place of 4",
        ),
        (
            format!("1 + 3 ⇓ 3 by Plus {{ {one}; {two} }}"),
            "needs premise 2 to be 3 ⇓",
        ),
        (format!("1 + ⇓ 3 by Plus {{ {one}; {two} }}"), "expected"),
    ];
    for (outline, said) in cases {
        let report = report(&system("simpl"), &outline);
        assert_eq!(
            (
                report.grade(),
                report.errors().len(),
                report.correct_steps() + 1
            ),
            (Grade::Wrong, 1, report.steps()),
            "{outline}"
        );
        assert_has(&report.errors()[0].message(), said);
    }
    let false_condition = report(
        &system("ifarith"),
        "(not 0) ⇓ 0 by Not_1 { 0 ⇓ 0 by Const {} }",
    );
    assert_has(&false_condition.errors()[0].message(), "needs n ≠ 0");
}

#[test]
fn a_slip_is_blamed_where_it_is_made_and_every_slip_is_found() {
    let outline = "2 * 2 + 1 ⇓ 7 by Plus {\n 2 * 2 ⇓ 5 by Times {\n 2 ⇓ 2 by Const {};\n 2 ⇓ 2 by Const {}\n };\n 1 ⇓ 2 by Const {}\n}";
    assert_eq!(lines(&report(&system("simpl"), outline)), [2, 6]);
}

#[test]
fn a_derivation_that_search_would_not_find_is_correct() {
    let detour = "A ⊢ A by ∧E1 { A ⊢ A ∧ ⊤ by /\\I { A |- A by Hyp {}; A ⊢ ⊤ by ⊤I {} } };";
    assert_eq!(report(&system("prop"), detour).grade(), Grade::Correct);
    let renamed = "(λx. λy. x) (λz. z) ⇓ λa. λb. b by App { λx. λy. x ⇓ λp. λq. p by Lam {}; λz. z ⇓ λw. w by Lam {}; λy. λz. z ⇓ λc. λc. c by Lam {} }";
    assert_eq!(lines(&report(&system("lambda-cbv"), renamed)), [0; 0]);
}

#[test]
fn abbreviations_comments_and_wrapped_lines_are_read() {
    let outline = "def $e = 1 + x;\ndef $E = x = 2;\n(* a (* nested *) comment *)\n$E |- $e // so far\n  evalto 3 by E-Plus{\n$E |- (1) evalto 1 by E-Int{}; $E |- x evalto 2 by E-Var1{}; 1 plus 2 is 3 by B-Plus{}; };";
    assert_eq!(
        report(&system("copl/EvalML2"), outline).grade(),
        Grade::Correct
    );
}

#[test]
fn holes_make_a_file_incomplete_and_are_decided() {
    let outline = "1 + 2 ⇓ 4 by Plus {\n  1 ⇓ 1 ?;\n  2 ⇓ 3 ?\n}";
    let report = report(&system("simpl"), outline);
    let holes: Vec<_> = report
        .holes()
        .map(|(place, verdict)| (place.line(), verdict))
        .collect();
    assert_eq!(
        (report.grade(), holes),
        (
            Grade::Incomplete,
            vec![(2, Verdict::Derivable), (3, Verdict::NotDerivable)]
        )
    );
    let folder = Folder::new();
    folder.write("a.drv", "let x = 1 in x + x ⇓ 2 ?");
    let (plain, hinted) = (
        folder.run("verify a.drv").stdout,
        folder.run("verify a.drv --hint").stdout,
    );
    assert!(
        !plain.contains("Let") && hinted.contains("start with Let") && !hinted.contains("Plus"),
        "{hinted}"
    );
}

#[test]
fn the_conclusion_is_checked_against_what_was_asked() {
    let grade = |against| {
        system("simpl")
            .verify("1 ⇓ 1 by Const {}", Some(against), &options(Format::Text))
            .unwrap()
            .grade()
    };
    assert_eq!(
        ["1 ⇓ 1", "1", "2 ⇓ ?", "1 ⇓ 2"].map(grade),
        [Grade::Correct, Grade::Correct, Grade::Wrong, Grade::Wrong]
    );
}

#[test]
fn a_folder_gets_a_line_for_each_file_and_no_formula_in_csv() {
    let folder = Folder::new();
    folder
        .write("=ann.drv", "1 ⇓ 1 by Const {}")
        .write("bob.drv", "1 ⇓ 2 by Const {}")
        .write("cy.drv", "1 ⇓ 1 by Const {")
        .write("notes.txt", "");
    let text = folder.run("verify -s simpl .");
    assert_eq!((text.code, text.stdout.lines().count()), (2, 3));
    assert_has(&text.stdout, "bob.drv: wrong, 0 of 1 steps correct");
    let csv = folder
        .run("verify -s simpl =ann.drv missing.drv -f csv")
        .stdout;
    assert_eq!(csv.lines().nth(1), Some("'=ann.drv,correct,1,1,0,0,"));
    assert_has(&csv, "missing.drv,unreadable");
}

#[test]
fn the_writer_s_tree_is_typeset_with_its_slips() {
    let drawn = Folder::new()
        .write(
            "a.drv",
            "1 + 2 ⇓ 4 by Plus { 1 ⇓ 1 by Const {}; 2 ⇓ 2 by Const {} }",
        )
        .run("verify a.drv -f html");
    assert_eq!(drawn.code, 1);
    assert_has(&drawn.stdout, "in place of 4");
}

/// Changes one thing on the line at `at`. Returns the lines that may be blamed, the first for sure.
fn change(rng: &mut Rng, lines: &mut [String], at: usize) -> Option<Vec<usize>> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let parent = (0..at).rfind(|&line| indent(&lines[line]) < indent(&lines[at]));
    let (judgment, rest) = lines[at].rsplit_once(" by ")?;
    let (changed, blamed) = match rng.u8(..3) {
        0 => (format!("{judgment} by X{rest}"), vec![at]),
        1 if rest.contains("{}") => (String::new(), vec![parent?]),
        2 if judgment.rsplit(' ').next()?.parse::<i64>().is_ok() && !judgment.contains("-->") => (
            format!("{judgment}17 by {rest}"),
            [at].into_iter().chain(parent).collect(),
        ),
        _ => return None,
    };
    lines[at] = changed;
    Some(blamed.into_iter().map(|line| line + 1).collect())
}

#[test]
fn one_changed_thing_is_found_at_its_line() {
    let (mut rng, mut found) = (Rng::with_seed(5), 0);
    for name in System::bundled_names() {
        let system = system(name);
        for sample in samples(name) {
            let correct: Vec<String> = derivation(&system, &sample, Format::Outline)
                .lines()
                .map(str::to_owned)
                .collect();
            for _ in 0..12 {
                let (mut changed, at) = (correct.clone(), rng.usize(..correct.len()));
                let Some(blamed) = change(&mut rng, &mut changed, at) else {
                    continue;
                };
                let said = lines(&report(&system, &changed.join("\n")));
                assert!(
                    said.contains(&blamed[0]) && said.iter().all(|line| blamed.contains(line)),
                    "{name}: {said:?}, not {blamed:?}\n{}",
                    changed.join("\n")
                );
                found += 1;
            }
        }
    }
    assert!(found > 300);
}

#[test]
fn a_step_is_not_right_for_having_the_conclusion_of_one_that_was() {
    let right = "1 + 2 ⇓ 3 by Plus { 1 ⇓ 1 by Const {}; 2 ⇓ 2 by Const {} };\n";
    let others = [
        right.replace("Plus", "Times"),
        right.replace("2 ⇓ 2", "1 ⇓ 1"),
        right.replace("; 2 ⇓ 2 by Const {}", ""),
        right.replace("{} }", "{}; 4 = 1 + 2 }"),
    ];
    for other in others {
        let outline = format!("{right}{right}{other}");
        let run = Folder::new()
            .write("a.drv", outline)
            .run("verify -s simpl a.drv -f json");
        let trees = &run.json()["files"][0]["trees"];
        assert_eq!(
            [&trees[1]["verdict"], &trees[2]["verdict"]],
            ["correct", "wrong"],
            "{other}"
        );
    }
}
