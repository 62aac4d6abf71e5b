//! Every command in the README, the docs and `--help` is run.
//!
//! In a `console` block, a line that starts with `$ downarrow` is a command. What follows it is its
//! output, standard error first, with `…` alone on a line for lines that are left out. A block
//! whose first line is `// NAME` is a file for the later commands on its page.

use std::path::{Path, PathBuf};

use crate::support::{Folder, project, run};

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(project().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([project().join("README.md")])
        .collect()
}

fn folder_with_samples() -> Folder {
    let folder = Folder::new();
    let mut todo = vec![project().join("samples")];
    while let Some(path) = todo.pop() {
        if path.is_dir() {
            todo.extend(
                std::fs::read_dir(path)
                    .unwrap()
                    .map(|it| it.unwrap().path()),
            );
        } else {
            let name = path.strip_prefix(project()).unwrap().to_str().unwrap();
            folder.write(name, std::fs::read(&path).unwrap());
        }
    }
    folder
}

fn shows(output: &str, shown: &str) -> bool {
    let mut rest = Some(output);
    for (index, part) in format!("\n{shown}").split("\n…").enumerate() {
        rest = rest.and_then(|rest| {
            if index == 0 {
                rest.strip_prefix(part)
            } else {
                Some(rest.split_once(part)?.1)
            }
        });
    }
    rest.is_some_and(|rest| rest.is_empty() || shown.ends_with('…'))
}

/// The commands of a page that fail, or print something else than it shows.
fn failures(page: &Path) -> Vec<String> {
    let (text, folder, mut failures) = (
        std::fs::read_to_string(page).unwrap(),
        folder_with_samples(),
        Vec::new(),
    );
    for (language, block) in text
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
    {
        if let Some((name, file)) = block
            .strip_prefix("// ")
            .and_then(|rest| rest.split_once('\n'))
            .filter(|pair| !pair.0.contains(' '))
        {
            folder.write(name, file);
        }
        for example in format!("\n{block}")
            .split("\n$ ")
            .skip(1)
            .filter(|_| language == "console")
        {
            let (command, shown) = example
                .split_once('\n')
                .map_or((example, ""), |(command, shown)| {
                    (command, shown.trim_end())
                });
            // The playground runs until it is stopped, and has tests of its own.
            let Some(arguments) = command
                .strip_prefix("downarrow ")
                .filter(|rest| !rest.starts_with("serve"))
            else {
                continue;
            };
            let said = folder.run(arguments);
            let output = format!("\n{}{}", said.stderr, said.stdout);
            if if shown.is_empty() {
                said.code > 1
            } else {
                !shows(output.trim_end(), shown)
            } {
                failures.push(format!("{}: {command}{output}", page.display()));
            }
        }
    }
    failures
}

#[test]
fn commands_in_the_docs_print_what_the_docs_show() {
    let failures: Vec<String> = pages().iter().flat_map(|page| failures(page)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_table_of_systems_has_a_working_example_of_each() {
    let table = std::fs::read_to_string(project().join("docs/systems.md")).unwrap();
    for name in downarrow::System::bundled_names() {
        let row = table
            .lines()
            .find(|line| line.starts_with(&format!("| `{name}` |")))
            .unwrap_or_else(|| panic!("{name}"));
        let example = row.rsplit('`').nth(1).unwrap().replace("\\|", "|");
        assert!(
            crate::support::result(&crate::support::system(name), &example).is_some(),
            "{example}"
        );
    }
}

#[test]
fn commands_in_the_readme_s_table_run() {
    let (readme, folder) = (
        std::fs::read_to_string(project().join("README.md")).unwrap(),
        folder_with_samples(),
    );
    let spans = readme
        .lines()
        .filter(|line| line.starts_with('|'))
        .flat_map(|row| row.split('`'));
    let commands: Vec<&str> = spans
        .filter_map(|span| span.strip_prefix("downarrow "))
        .filter(|command| !command.starts_with("serve"))
        .collect();
    assert!(commands.len() > 5);
    for command in commands {
        assert!(folder.run(command).code <= 1, "{command}");
    }
}

#[test]
fn examples_in_the_help_run() {
    let folder = folder_with_samples();
    for command in ["", "derive", "check", "trace", "verify", "rules", "fill"] {
        let help = run(&format!("{command} --help")).stdout;
        let examples: Vec<&str> = help
            .lines()
            .filter_map(|line| line.strip_prefix("  downarrow ")?.split("   ").next())
            .filter(|example| !example.starts_with("serve"))
            .collect();
        assert!(!examples.is_empty(), "{help}");
        for example in examples {
            assert!(folder.run(example).code <= 1, "{example}");
        }
    }
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| {
            [".md", ".png", ".rules"]
                .iter()
                .any(|end| target.ends_with(end))
        }) {
            assert!(
                page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
