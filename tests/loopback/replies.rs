//! The JSON of the routes, which can never change.

use std::process::Command;

use serde_json::{Value, json};

use crate::loopback::{Playground, notes};

fn practise(server: &Playground, system: &str, query: &str, moves: Value) -> Value {
    server.run(&json!({
        "mode": "practise", "system": system, "query": query, "moves": moves, "format": "outline"
    }))
}

#[test]
fn a_mistake_comes_with_its_field_and_its_place() {
    let request = json!({"mode": "derive", "system": "simpl", "query": "1 +\n ⇓ 2"});
    let mut reply = Playground::start().run(&request);
    assert!(reply["problems"][0]["message"].take().is_string());
    let problem = json!({"field": "query", "line": 2, "column": 2, "length": 1, "message": null});
    let expected =
        json!({"verdict": "unreadable", "notes": [], "output": null, "problems": [problem]});
    assert_eq!(reply, expected);
}

#[test]
fn a_mistake_in_an_extended_system_is_not_placed_in_the_users_file() {
    let rules = "extends simpl\nsyntax\n  v ::= i\n  e ::= v\n";
    let reply = Playground::start().run(&json!({"mode": "rules", "rules": rules}));
    let problem = &reply["problems"][0];
    assert_eq!(problem["line"], 0);
    assert!(
        problem["message"]
            .as_str()
            .unwrap()
            .starts_with("in simpl.rules, line ")
    );
}

#[test]
fn an_export_is_what_the_command_line_writes() {
    let (server, query) = (Playground::start(), "let x = 2 in x * x");
    for (mode, format, fragment) in [
        ("derive", "latex", true),
        ("derive", "typst", false),
        ("derive", "html", false),
        ("derive", "outline", false),
        ("trace", "latex", false),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_downarrow"));
        command.args([mode, "-s", "simpl", "-f", format, query]);
        let written = command
            .args(fragment.then_some("--fragment"))
            .output()
            .unwrap();
        let reply = server.run(&json!({
            "mode": mode, "system": "simpl", "query": query, "format": format, "fragment": fragment
        }));
        assert_eq!(reply["output"], String::from_utf8(written.stdout).unwrap());
    }
}

#[test]
fn a_move_opens_the_premises_of_its_rule() {
    let moves = json!([{"goal": 0, "rule": "Plus"}, {"goal": 1, "rule": "Const"}]);
    let reply = practise(&Playground::start(), "simpl", "1 + 2", moves);
    let outline = "1 + 2 ⇓ 3 by Plus {\n  1 ⇓ 1 ?;\n  2 ⇓ 2 by Const {}\n}\n";
    let rules = ["Const", "Plus", "Times", "Leq", "If_T", "If_F", "Let"];
    let progress = json!({
        "played": 2, "goals": [{"judgment": "1 ⇓ 1", "rules": rules}],
        "message": null, "choice": null, "hint": null
    });
    assert_eq!(
        (&reply["output"], &reply["practice"]),
        (&json!(outline), &progress)
    );
}

#[test]
fn a_rule_that_does_not_apply_is_refused_with_the_reason() {
    let server = Playground::start();
    for (system, query, rule, reason) in [
        (
            "simpl",
            "1 + 2",
            "Times",
            "e1 * e2 ⇓ v, which does not match 1 + 2 ⇓ ?",
        ),
        ("simpl", "1 + 2 ⇓ 4", "Plus", "1 + 2 is 3"),
        (
            "simpl",
            "if false then 1 else 2",
            "If_T",
            "but false ⇓ false",
        ),
        ("simpl", "1", "Guess", "no rule called Guess"),
        ("ifarith", "(if 0 1 2)", "If_T", "needs n ≠ 0"),
        (
            "prop",
            "B ⊢ A ∨ B",
            "∨I1",
            "needs B ⊢ A, which has no derivation",
        ),
    ] {
        let reply = practise(&server, system, query, json!([{"goal": 0, "rule": rule}]));
        assert_eq!(reply["practice"]["played"], 0);
        let message = reply["practice"]["message"].as_str().unwrap();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_rule_that_search_would_not_take_first_is_accepted() {
    let (query, moves) = (
        "(plus (plus 1 2) (plus 2 2)) --> ?",
        json!([{"goal": 0, "rule": "PlusRight"}]),
    );
    let reply = practise(&Playground::start(), "ifarith-nondet", query, moves);
    assert_eq!(
        reply["practice"]["goals"][0]["judgment"],
        "(plus 2 2) --> 4"
    );
}

#[test]
fn what_the_goal_leaves_open_is_asked_for_and_may_be_anything_that_works() {
    let server = Playground::start();
    let with = |values: Value| {
        let moves = json!([{"goal": 0, "rule": "∧E1", "with": values}]);
        practise(&server, "prop", "P ∧ Q, R ⊢ P", moves)["practice"].take()
    };
    let choice = json!({"metavariables": ["B"], "offers": [{"B": "Q"}]});
    assert_eq!(with(json!({}))["choice"], choice);
    let goals = with(json!({"B": "R /\\ R"}))["goals"].take();
    assert!(
        goals[0]["judgment"]
            .as_str()
            .unwrap()
            .ends_with("⊢ P ∧ (R ∧ R)")
    );
    for (value, reason) in [
        ("S", "no derivation"),
        ("?", "in full"),
        ("(", "cannot be read"),
    ] {
        let message = with(json!({"B": value}))["message"].to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_hint_for_a_false_goal_says_why_there_is_none() {
    let request = json!({"mode": "practise", "system": "simpl", "query": "1 + 2 ⇓ 4", "hint": 0});
    let progress = Playground::start().run(&request)["practice"].take();
    assert_eq!(progress["hint"], Value::Null);
    assert!(
        progress["message"]
            .as_str()
            .unwrap()
            .contains("derivable instead: 1 + 2 ⇓ 3")
    );
}

/// The checker is the independent judge, of the tree after one move and of the whole.
#[test]
#[ignore = "slow"]
fn hints_lead_to_a_correct_outline_in_every_bundled_system() {
    let server = Playground::start();
    let catalogue = server.get("/api/systems").json();
    assert_eq!(catalogue["default"], "simpl");
    for system in catalogue["systems"].as_array().unwrap() {
        let name = &system["name"];
        let mut request = json!({
            "mode": "practise", "system": name, "query": system["samples"][0],
            "moves": [], "hint": 0, "format": "outline"
        });
        for played in 0.. {
            let mut reply = server.run(&request);
            assert_eq!(reply["practice"]["played"], played, "{name}: {reply}");
            let is_complete = reply["verdict"] == "correct";
            if played == 1 || is_complete {
                let outline = json!({"mode": "verify", "system": name, "outline": reply["output"]});
                let checked = server.run(&outline);
                assert_eq!(
                    checked["verdict"],
                    reply["verdict"],
                    "{name}: {}",
                    notes(&checked)
                );
            }
            if is_complete {
                break;
            }
            let moves = request["moves"].as_array_mut().unwrap();
            moves.push(reply["practice"]["hint"].take());
        }
    }
}

#[test]
fn practice_takes_the_formula_that_is_chosen_for_a_cut() {
    let rules = "syntax\n  p ::= name\n  A ::= p\n  Γ ::= A, ...    as multiset\njudgment Γ ⊢ A\n\n\
        Γ ⊢ A'    Γ, A' ⊢ A\n--- Cut\nΓ ⊢ A\n\nΓ, A, A ⊢ A'\n--- Copy\nΓ, A ⊢ A'\n\nΓ, A ⊢ A    (Ax)\n";
    let server = Playground::start();
    let play = |with: Value| {
        let moves = json!([{"goal": 0, "rule": "Cut", "with": with}]);
        server
            .run(&json!({"mode": "practise", "rules": rules, "query": "a, b ⊢ a", "moves": moves}))
            ["practice"]
            .take()
    };

    let goals = play(json!({"A'": "b"}))["goals"].take();
    assert_eq!(
        [&goals[0]["judgment"], &goals[1]["judgment"]],
        ["a, b ⊢ b", "a, b, b ⊢ a"]
    );
}
