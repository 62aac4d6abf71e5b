//! Verdicts and outlines are those of the evaluator on files with each further feature, and with several.

use fastrand::Rng;

use super::outlines::try_outlines;
use super::verdicts::{agrees_with_the_evaluator, queries};
use crate::generate::{self, chance, layouts};
use crate::rules::Feature::{self, *};
use crate::rules::File;
use crate::run::{Run, Seen, seeds};

fn compare_files(count: u64, draw: impl Fn(&mut Rng) -> File) {
    let mut run = Run::default();
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let Some(subject) = run.load(seed, draw(&mut rng)) else {
            continue;
        };

        for query in queries(&subject.file, 6, &mut rng) {
            run.case(query.group(&subject.file), seed, &subject, |subject| {
                agrees_with_the_evaluator(subject, &query)
            });
        }
        try_outlines(&mut run, seed, &subject, 3, &mut rng);
    }

    run.expect_share("files", Seen::Yes, 80..=100);
    for group in ["claims", "outputs"] {
        run.expect_share(group, Seen::Yes, 25..=100);
        run.expect_share(group, Seen::No, 10..=100);
        run.expect_share(group, Seen::Undecided, 0..=10);
        run.expect_share(group, Seen::Skipped, 0..=20);
    }
    run.expect_share("valid", Seen::Yes, 85..=100);
    run.expect_share("valid", Seen::No, 0..=0);
    run.expect_share("altered", Seen::No, 30..=100);
    run.expect_share("altered", Seen::Undecided, 0..=10);
    run.finish();
}

fn compare_with(features: &[Feature], count: u64) {
    compare_files(count, |rng| generate::file(features, rng));
}

#[test]
#[ignore = "slow"]
fn a_rule_with_dots_means_its_expansion_for_each_length() {
    compare_with(&[Dots], 70);
}

#[test]
fn a_context_stands_for_each_nest_of_its_forms() {
    compare_with(&[Contexts], 30);
}

#[test]
fn a_hole_in_a_list_is_at_each_place_that_its_sorts_allow() {
    compare_with(&[Contexts, Dots], 25);
}

#[test]
fn a_multiset_has_no_order_and_counts_repeats() {
    compare_with(&[Multisets], 25);
}

#[test]
fn a_list_with_an_empty_start_is_a_list() {
    compare_with(&[Starts], 25);
}

#[test]
fn the_variable_convention_opens_binders_apart_from_the_inputs() {
    compare_with(&[Convention], 30);
}

#[test]
fn a_fixed_part_has_the_value_that_it_is_given() {
    compare_with(&[Fixed], 25);
}

#[test]
fn a_negated_premise_holds_if_no_instance_of_it_is_derivable() {
    compare_with(&[Negation], 30);
}

#[test]
fn features_combine() {
    compare_files(50, |rng| {
        let mut features = vec![
            Dots, Contexts, Multisets, Starts, Convention, Fixed, Negation, Labels,
        ];
        features.retain(|&feature| chance(rng, if feature == Dots { 70 } else { 35 }));
        layouts::vary(&generate::file(&features, rng), true, rng)
    });
}
