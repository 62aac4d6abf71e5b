//! The theorems that the courses state, over random programs.

use downarrow::{Format, Outcome, System, Verdict};
use fastrand::Rng;
use serde_json::Value;

use crate::programs;
use crate::support::{Folder, options, result, system, verdict};

type Generator = fn(&mut Rng, u32) -> String;

const STEPPED: [(&str, Generator); 5] = [
    ("simpl", programs::simpl),
    ("ifarith", programs::ifarith),
    ("sml", programs::sml),
    ("lambda-cbv", programs::lambda),
    ("lambda-cbn", programs::lambda),
];

fn random(program: Generator, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(7);
    (0..count).map(|_| program(&mut rng, 3)).collect()
}

/// How a trace ends, and its last state.
fn last_state(system: &System, program: &str) -> (Outcome, String) {
    let (mut options, mut out) = (options(Format::Json), Vec::new());
    options.limits.max_steps = Some(2000);
    options.depth = Some(0);
    let outcome = system.trace(program, &options, &mut out).unwrap();
    let trace: Value = serde_json::from_slice(&out).unwrap();
    (
        outcome,
        trace["states"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()
            .as_str()
            .unwrap()
            .to_owned(),
    )
}

/// The graph of every path from each program.
fn graphs(name: &str, programs: &[String]) -> Vec<Value> {
    let run = Folder::new()
        .write("all", programs.join("\n"))
        .run(&format!(
            "trace --all --each -s {name} -i all -f json --depth 0 --max-steps 500"
        ));
    let graphs: Vec<Value> = run
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(graphs.len(), programs.len(), "{}", run.stderr);
    graphs
}

/// How many steps leave each state.
fn degrees(graph: &Value) -> Vec<usize> {
    let leaving = |state| {
        graph["steps"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|step| step["from"] == state)
            .count()
    };
    (0..graph["states"].as_array().unwrap().len())
        .map(leaving)
        .collect()
}

#[test]
fn small_steps_reach_a_value_exactly_when_big_steps_give_it() {
    for (name, program) in STEPPED {
        let (system, mut values) = (system(name), 0);
        for program in random(program, 120) {
            match last_state(&system, &program) {
                (Outcome::Limit, _) => {}
                (Outcome::Final, value) => {
                    assert_eq!(
                        verdict(&system, &format!("{program} ⇓ {value}")),
                        Verdict::Derivable,
                        "{program}"
                    );
                    assert_eq!(
                        verdict(
                            &system,
                            &format!("{program} -->* {}", result(&system, &program).unwrap())
                        ),
                        Verdict::Derivable,
                        "{program}"
                    );
                    values += 1;
                }
                _ => assert_eq!(result(&system, &program), None, "{program}"),
            }
        }
        assert!(values > 20, "{name}: {values}");
    }
}

#[test]
fn logo_visits_the_same_places_by_small_and_big_steps() {
    let logo = system("logo");
    for program in random(programs::logo, 60) {
        let (outcome, state) = last_state(&logo, &program);
        assert_eq!(outcome, Outcome::Final);
        assert!(
            state.ends_with(&format!(", {}>", result(&logo, &program).unwrap())),
            "{program}"
        );
    }
}

#[test]
fn substitution_and_environments_agree() {
    let (by_substitution, by_environment) = (system("simpl"), system("simpl-env"));
    for program in random(programs::simpl, 300) {
        assert_eq!(
            result(&by_substitution, &program),
            result(&by_environment, &program),
            "{program}"
        );
    }
}

#[test]
fn imp_has_one_meaning_by_big_steps_small_steps_and_translation() {
    let (imp, translation) = (system("imp"), system("imp-translate"));
    for program in random(programs::imp, 80) {
        let heap = result(&imp, &format!("<{{}}, {program}> ⇓ ?")).unwrap();
        assert_eq!(
            last_state(&imp, &program),
            (Outcome::Final, format!("<{heap}, skip>"))
        );
        assert_eq!(
            result(&translation, &program),
            result(&imp, &program),
            "{program}"
        );
    }
}

#[test]
fn step_relations_are_deterministic() {
    for (name, program) in STEPPED.into_iter().chain([
        ("imp", programs::imp as Generator),
        ("logo", programs::logo),
    ]) {
        for graph in graphs(name, &random(program, 40)) {
            assert!(
                degrees(&graph).iter().all(|&steps| steps <= 1),
                "{name}: {}",
                graph["states"][0]
            );
        }
    }
}

#[test]
fn every_path_of_ifarith_nondet_ends_in_the_same_value() {
    let (ifarith, programs, mut forks) = (system("ifarith"), random(programs::ifarith, 150), 0);
    for (program, graph) in programs.iter().zip(graphs("ifarith-nondet", &programs)) {
        let degrees = degrees(&graph);
        let ends: Vec<&Value> = (0..degrees.len())
            .filter(|&state| degrees[state] == 0)
            .map(|state| &graph["states"][state])
            .collect();
        match result(&ifarith, program) {
            Some(value) => assert_eq!(ends, [&value], "{program}"),
            None => assert_eq!(graph["outcome"], "stuck", "{program}"),
        }
        forks += usize::from(degrees.iter().any(|&steps| steps > 1));
    }
    assert!(forks > 10);
}

#[test]
fn what_terminates_by_value_terminates_by_name() {
    let (by_value, by_name, mut ended) = (system("lambda-cbv"), system("lambda-cbn"), 0);
    for program in random(programs::lambda, 200) {
        if last_state(&by_value, &program).0 == Outcome::Final {
            assert_eq!(verdict(&by_name, &program), Verdict::Derivable, "{program}");
            ended += 1;
        }
    }
    assert!(ended > 100);
}
