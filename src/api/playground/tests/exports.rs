//! The catalogue, formats and styles, traces, pasted LaTeX, and lists of exercises.

use base64::Engine;
use serde_json::{Value, json};

use super::{Student, ask};
use crate::api::System;

fn derived(format: &str, style: Value) -> Value {
    ask(
        &json!({"mode": "derive", "system": "simpl", "query": "1 + 2", "format": format, "style": style}),
    )
}

fn output(reply: &Value) -> &str {
    reply["output"].as_str().unwrap()
}

#[test]
fn the_catalogue_has_each_system_as_it_loads() {
    let catalogue: Value = serde_json::from_str(&super::super::catalogue()).unwrap();
    for entry in catalogue["systems"].as_array().unwrap() {
        let system = System::bundled(entry["name"].as_str().unwrap()).unwrap();
        assert_eq!(
            [&entry["name"], &entry["title"], &entry["source"]],
            [system.name(), system.title(), &system.0.system.source]
        );
    }
}

#[test]
fn a_picture_that_is_no_text_comes_as_base64() {
    for (format, start) in [("pdf", &b"%PDF"[..]), ("png", b"\x89PNG")] {
        let reply = derived(format, json!({}));
        let bytes = base64::prelude::BASE64_STANDARD
            .decode(output(&reply))
            .unwrap();
        assert!(reply["encoding"] == "base64" && bytes.starts_with(start));
    }
    assert!(output(&derived("svg", json!({}))).contains("<svg"));
}

#[test]
fn a_style_is_followed_and_a_wrong_one_is_named() {
    let styled = derived(
        "latex",
        json!({"labels": "left", "font-size": "12pt", "of-a-later-release": "1"}),
    );
    assert!(output(&styled).contains(r"\LeftLabel") && output(&styled).contains("12pt"));

    for (key, value) in [("labels", "under"), ("width", "3"), ("height", "tall")] {
        let problem = &derived("pdf", json!({key: value}))["problems"][0];
        assert!(
            problem["field"] == "style" && problem["message"].as_str().unwrap().contains(value)
        );
    }
}

#[test]
fn a_trace_can_take_every_path_and_draw_each_step() {
    let trace = |more: &str| {
        ask(&json!({"mode": "trace", "system": "simpl", "query": "1 + 2 * 3", more: true}))
    };
    assert_eq!(
        trace("all")["notes"][0],
        "final: 3 states, 2 steps\n(3) is final"
    );
    assert!(
        output(&trace("trees")).contains("du-premises")
            && !output(&trace("none")).contains("du-premises")
    );
}

#[test]
fn pasted_latex_is_checked_against_goals() {
    let latex = r"$\frac{1\Downarrow 1\quad 2\Downarrow 2}{1+2\Downarrow 3}$";
    let checked = |goals| {
        ask(&json!({"mode": "verify", "system": "simpl", "outline": latex, "goals": goals}))
    };
    assert_eq!(checked("1 + 2")["verdict"], "correct");
    assert_eq!(checked("1 + 2\n\n2 * 2")["notes"][2], "missing: 2 * 2");

    let problem = &checked("// Q1\n1 +")["problems"][0];
    assert_eq!(
        (&problem["field"], &problem["line"]),
        (&json!("goals"), &json!(2))
    );
}

#[test]
fn exercises_are_exported_as_one_file_that_their_goals_mark_alike() {
    let mut done = Student::new("simpl", "1 + 2");
    done.follow_hints(10);
    let mut wrong = Student::new("simpl", "7");
    wrong.pick(0, "Const").write(0, 1, "8");
    let mut begun = Student::new("simpl", "2 * 3");
    begun.pick(0, "Times").pick(1, "Const").write(1, 1, "2");

    let guided = json!({"query": "5", "work": {"steps": [{"rule": "Plus"}]}, "moves": [{"goal": 0, "rule": "Const"}]});
    let exercises = [
        done.request,
        wrong.request,
        begun.request,
        guided,
        json!({"query": "6 + 6", "work": {}}),
    ];
    let verdicts = ["correct", "wrong", "incomplete", "correct", "missing"];
    let goals = Vec::from_iter(exercises.iter().map(|it| it["query"].as_str().unwrap()));

    for format in ["outline", "latex"] {
        let reply = ask(
            &json!({"mode": "exercises", "system": "simpl", "exercises": exercises, "format": format}),
        );
        let marked = ask(
            &json!({"mode": "verify", "system": "simpl", "outline": reply["output"], "goals": goals.join("\n")}),
        );
        for (index, verdict) in verdicts.into_iter().enumerate() {
            assert_eq!(
                reply["exercises"][index]["verdict"],
                verdict.replace("missing", "incomplete")
            );
            assert_eq!(
                marked["notes"][index + 1],
                format!("{verdict}: {}", goals[index]),
                "{}",
                output(&reply)
            );
        }
        assert!(output(&reply).contains("Exercise 4, guided"));
    }
}
