//! Other people's files: what they may read, and how far their macros are followed.

use super::{assert_grades, grades, report};
use crate::support::{Folder, assert_has};

const TREE: &str = r"\[\frac{}{2\evals 2}\]";
const MACROS: &str = r"\newcommand{\evals}{\Downarrow}";

#[test]
fn macros_come_from_inputs_packages_and_the_preamble() {
    let folder = Folder::new();
    folder
        .write("parts/macros.tex", MACROS)
        .write("course.sty", MACROS)
        .write("main.tex", format!(r"{MACROS}\begin{{document}}\[\frac{{}}{{2\evals 3}}\]\include{{chapter}}\end{{document}}"))
        .write("chapter.tex", TREE)
        .write("a.tex", format!(r"\input{{parts/../parts/macros}}\input{{a}}{TREE}"))
        .write("b.tex", format!(r"\usepackage[x]{{amsmath, course}}{TREE}"));

    let code = |arguments: &str| folder.run(&format!("verify -s simpl {arguments}")).code;
    assert_eq!(
        [
            "a.tex",
            "b.tex",
            "chapter.tex",
            "chapter.tex --preamble main.tex"
        ]
        .map(code),
        [0, 0, 2, 0]
    );
}

#[test]
fn a_tree_in_another_file_is_reported_there() {
    let folder = Folder::new();
    folder
        .write("main.tex", format!("{MACROS}\n\\input q1\n"))
        .write("q1.tex", "\n\n\\[\\frac{}{2\\evals 3}\\]");

    let json = folder.run("verify -s simpl main.tex -f json").json();
    assert_eq!(
        json["files"][0]["trees"].to_string(),
        r#"[{"file":"q1.tex","line":3,"verdict":"wrong"}]"#
    );
    assert_has(
        &folder.run("verify -s simpl main.tex").stdout,
        "--> q1.tex:3:",
    );
}

#[test]
fn nothing_outside_the_document_s_folder_is_read() {
    let folder = Folder::new();
    folder
        .write("secret.tex", r"\[\frac{}{\classified\Downarrow 2}\]")
        .write("ann/own.tex", "");
    let absolute = folder
        .path()
        .join("secret")
        .display()
        .to_string()
        .replace('\\', "/");
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut names = vec!["../secret", "own/../../secret.tex", &absolute];

    #[cfg(unix)]
    {
        let link = |target: &str, name: &str| {
            std::os::unix::fs::symlink(folder.path().join(target), folder.path().join(name))
                .unwrap()
        };
        link("secret.tex", "ann/link.tex");
        link("", "ann/up");
        names.extend(["link", "up/secret"]);
    }

    for name in names {
        folder.write("ann/hw.tex", format!(r"{MACROS}\input{{{name}}}{TREE}"));
        let run = folder.run("verify -s simpl ann/hw.tex");
        assert_has(&run.stdout, "outside the document's folder");
        assert!(
            run.code == 0 && !run.stdout.contains("classified"),
            "{run:?}"
        );
    }
}

#[test]
fn a_macro_that_runs_away_is_named_and_hides_no_other_tree() {
    let definitions = [
        r"\def\a{\a}",
        r"\def\a{\a\a}",
        r"\def\a{\b x}\def\b#1{\b{#1#1}}",
        r"\def\a{{\kw{1}\a}}",
    ];
    let uses = [
        r"\[\frac{\a}{2\evals 2}\]",
        r"\[\step{\kw{\a}}{2\evals 2}\]",
        r"\a",
    ];

    for (definition, used) in definitions
        .into_iter()
        .flat_map(|it| uses.map(|used| (it, used)))
    {
        let latex = format!(
            r"{MACROS}\def\kw#1{{#1}}\def\step#1#2{{\frac{{#1}}{{#2}}}}{definition}{used}\[\step{{}}{{\kw 2\evals 2}}\]"
        );
        let report = report("simpl", &latex);
        assert_eq!(grades(&report), "UC", "{latex}");
        assert_has(
            &report.errors()[0].message(),
            r"the macro `\a` does not end",
        );
    }
}

#[test]
fn depth_costs_no_stack() {
    const DEPTH: usize = 20_000;
    let nested = |open: &str, inner: &str, close: &str| {
        [open.repeat(DEPTH), inner.to_owned(), close.repeat(DEPTH)].concat()
    };
    let good = r"\[\frac{}{2\Downarrow 2}\]";

    assert_grades(&[
        (
            "simpl",
            "C",
            &format!(
                r"\[\frac{{}}{{{}\Downarrow 2}}\]",
                nested(r"\mathtt{(", "2", ")}")
            ),
        ),
        (
            "simpl",
            "W",
            &format!(r"\[{}\]", nested(r"\frac{", "", r"}{2\Downarrow 2}")),
        ),
        ("simpl", "C", &format!("${}${good}", nested("x^{", "", "}"))),
        (
            "simpl",
            "C",
            &format!("{}{good}", nested(r"\unknown{", "", "}{}")),
        ),
        (
            "simpl",
            "C",
            &format!("{}{good}", nested(r"\end{a}}", "", r"\begin{b}")),
        ),
    ]);
}

#[test]
fn latex_on_standard_input_is_told_from_an_outline() {
    let run = Folder::new().run_with("verify -", r"$\frac{}{(\mathit{not}\ 0)\Downarrow 2}$");
    assert_eq!(run.code, 1);
    assert_has(&run.stdout, "Not_");
}
