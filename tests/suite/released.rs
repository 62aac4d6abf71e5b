//! Files, scripts and programs that worked with a release still do. See `tests/released`.

// Frozen code is held to no later format or lint.
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "../released/ce0f2d9/api.rs"]
mod api_ce0f2d9;
#[path = "../released/mod.rs"]
mod frozen;

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::Folder;

/// Runs a case's command in its release's folder, and says what of its result is lost.
fn replay(folder: &Path, case: &Value) -> Vec<String> {
    let run = case["run"].as_str().unwrap();
    let stdin = case["stdin"].as_str().unwrap_or_default();

    let mut child = Folder::new()
        .command(run)
        .current_dir(folder)
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(stdin.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();

    let stdout = String::from_utf8(output.stdout).unwrap();
    let objects = stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap());
    let mut losses = frozen::losses("exit", &case["exit"], &output.status.code().into());
    losses.extend(frozen::losses(
        "stdout",
        &case["stdout"],
        &objects.collect::<Vec<Value>>().into(),
    ));

    losses.retain(|loss| !is_corrected(run, loss));

    let stderr = String::from_utf8_lossy(&output.stderr);
    losses
        .iter()
        .map(|loss| format!("{run}\n  {loss}\n{stderr}"))
        .collect()
}

/// Whether `tests/released/corrected.tsv` lists this change.
fn is_corrected(run: &str, loss: &str) -> bool {
    let rows = include_str!("../released/corrected.tsv").lines().skip(1);
    let mut rows = rows.map(|row| Vec::from_iter(row.split('\t')));
    rows.any(|row| run.contains(row[0]) && loss.starts_with(row[1]))
}

#[track_caller]
fn assert_kept(file: &str) {
    let cases = frozen::cases(file);
    let losses: Vec<String> = cases
        .iter()
        .flat_map(|(folder, case)| replay(folder, case))
        .collect();
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}

#[test]
fn rule_files_give_the_same_answers() {
    assert_kept("queries.jsonl");
}

#[test]
fn outlines_get_the_same_grades() {
    assert_kept("outlines.jsonl");
}

#[test]
fn json_keeps_its_keys_and_values() {
    assert_kept("commands.jsonl");
}

#[test]
fn programs_compile_and_run() {
    api_ce0f2d9::run(&frozen::folder("ce0f2d9")).unwrap();
}

#[test]
fn only_additions_and_new_wording_are_no_loss() {
    let then = json!({"steps": [1], "reason": "<string>", "systems": [{"name": "b"}]});
    let losses_with = |key: &str, value: Value| {
        let mut now = json!({"steps": [1], "reason": "why", "systems": [{"name": "b"}]});
        now[key] = value;
        frozen::losses("", &then, &now).len()
    };

    assert_eq!(losses_with("new", json!(1)), 0);
    assert_eq!(
        losses_with("systems", json!([{"name": "a"}, {"name": "b"}])),
        0
    );

    assert_eq!(losses_with("systems", json!([{"name": "a"}])), 1);
    assert_eq!(losses_with("steps", json!([2])), 1);
    assert_eq!(losses_with("steps", json!([1, 1])), 1);
    assert_eq!(losses_with("reason", json!(null)), 1);
    assert_eq!(frozen::losses("", &then, &json!({})).len(), 3);
}
