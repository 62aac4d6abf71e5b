//! Nothing is lost on the way in or out.

use serde_json::{Value, json};

use crate::support::{Folder, run};

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    let folder = Folder::new();
    folder.write("q", "1 + 2 ⇓ 3\n".repeat(2000) + "1 + 2 ⇓ 4\n");
    let mut child = folder
        .command("check -s simpl --each -i q")
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_stray_byte_leaves_the_rest_of_a_file_in_utf_8() {
    let folder = Folder::new();
    folder.write(
        "a.drv",
        [
            &b"// Ren\xe9\n"[..],
            "1 ⇓ 1 by Const {} // ".as_bytes(),
            b"\xe9",
        ]
        .concat(),
    );
    assert_eq!(folder.run("verify -s simpl a.drv").code, 0);
}

fn nested(nodes: &Value, index: usize) -> Value {
    let mut node = nodes[index].clone();
    if let Some(premises) = node["premises"].as_array() {
        let premises = premises
            .iter()
            .map(|it| nested(nodes, it.as_u64().unwrap() as usize));
        node["premises"] = json!(Vec::from_iter(premises));
    }
    node
}

#[test]
fn flat_json_is_the_same_tree_at_any_depth() {
    for line in [
        "derive 'let x = 1 + 1 in x * x'",
        "derive '1 + 2 * 3' --depth 1",
    ] {
        let flat = run(&format!("{line} -f json --flat")).json();
        assert_eq!(
            nested(&flat["derivation"], 0),
            run(&format!("{line} -f json")).json()["derivation"]
        );
    }
    assert!(run("trace '1 + 2' -f json --flat").json()["steps"][0]["derivation"].is_array());

    let deep = format!("{}1{}", "(not ".repeat(600), ")".repeat(600));
    let flat = run(&format!("derive '{deep}' -f json --flat")).json();
    let nodes = flat["derivation"].as_array().unwrap().iter();
    assert_eq!(nodes.filter(|it| it["rule"].is_string()).count(), 601);
}

#[test]
fn a_long_label_is_in_short_strings_and_lines() {
    let sum = vec!["1"; 6000].join(" + ");
    let graph = Folder::new()
        .run_with("trace -f dot --max-steps 1", &sum)
        .stdout;
    assert!(graph.split('"').all(|it| it.len() < 4000));

    let joined = graph.replace("\" + \"", "");
    assert!(joined.split("\\n").all(|it| it.len() < 500));
    assert!(joined.replace("\\n", "").contains(&sum));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use super::*;

    fn shell(folder: &Folder, script: &str) {
        let mut shell = Command::new("sh");
        shell.args(["-ec", script, env!("CARGO_BIN_EXE_downarrow")]);
        assert!(
            shell.current_dir(folder.path()).status().unwrap().success(),
            "{script}"
        );
    }

    #[test]
    fn a_descriptor_is_written_through() {
        let line = "derivable: 1 ⇓ 1\n";
        let folder = Folder::new();
        shell(
            &folder,
            r#"
            echo a > log
            "$0" check -s simpl 1 -o /dev/stdout >> log
            "$0" check -s simpl 1 -o /dev/stderr 2>> log
            "$0" check -s simpl 1 -o /dev/fd/3 3>> log
            (echo a; "$0" check -s simpl 1 -o /dev/stdout; echo b) > shared"#,
        );
        assert_eq!(folder.read("log"), format!("a\n{}", line.repeat(3)));
        assert_eq!(folder.read("shared"), format!("a\n{line}b\n"));
    }

    #[test]
    fn links_are_written_through() {
        let folder = Folder::new();
        let at = |name| folder.path().join(name);
        folder.write("sub/old", "old");
        symlink("sub/new", at("dangling")).unwrap();
        symlink("circle", at("circle")).unwrap();
        std::fs::hard_link(at("sub/old"), at("hard")).unwrap();

        for (link, target) in [("dangling", "sub/new"), ("hard", "sub/old")] {
            assert_eq!(folder.run(&format!("check 1 -o {link}")).code, 0);
            assert_eq!(folder.read(target), "derivable: 1 ⇓ 1\n");
        }
        assert_eq!(folder.run("check 1 -o circle").code, 2);
        assert_eq!(folder.names(), ["circle", "dangling", "hard", "sub"]);
    }

    #[test]
    fn a_hang_up_that_was_ignored_stays_ignored() {
        let folder = Folder::new();
        shell(
            &folder,
            r#"
            mkfifo query
            trap '' HUP
            "$0" check -s simpl -i query -o out &
            exec 3> query
            kill -HUP $!
            sleep 0.2
            echo 1 >&3
            exec 3>&-
            wait $!"#,
        );
        assert_eq!(folder.read("out"), "derivable: 1 ⇓ 1\n");
    }
}
