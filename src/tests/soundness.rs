use super::{bundled, random};
use crate::matching::Machine;
use crate::system::bundled::samples;
use crate::{Format, Grade, Options, System, Verdict};

/// Whether the query is derivable. If it is, its outline must verify, and it must hold as a claim.
fn derives(system: &System, query: &str, options: &Options) -> Result<bool, String> {
    let fail = |what: String| format!("{}: {query}\n{what}", system.name());
    let answer = system
        .derive(query, options)
        .map_err(|error| fail(error.to_string()))?;
    if answer.verdict() != Verdict::Derivable {
        return Ok(false);
    }
    let (mut outline, judgment) = (Vec::new(), answer.judgment().unwrap());
    answer.write(options, &mut outline).unwrap();
    let report = system
        .verify(
            &String::from_utf8(outline).unwrap(),
            Some(&judgment),
            options,
        )
        .map_err(|error| fail(error.to_string()))?;
    if report.grade() != Grade::Correct {
        return Err(fail(format!("{judgment}\n{report:?}")));
    }

    let given = query.find(" given ").map_or("", |start| &query[start..]);
    let claim = format!("{judgment}{given}");
    match system.check(&claim, options).unwrap().verdict() {
        Verdict::NotDerivable => Err(fail(format!("{judgment} is refuted as a claim"))),
        _ => Ok(true),
    }
}

#[test]
#[ignore = "slow"]
fn every_derivation_that_is_found_passes_the_step_checker() {
    let (mut rng, mut options) = (fastrand::Rng::with_seed(3), Options::default());
    (options.format, options.limits.max_steps) = (Format::Outline, Some(2000));
    let mut failures = Vec::new();
    for system in bundled() {
        let (mut machine, mut found) = (Machine::new(&system.0, &options.limits), 0);
        for id in system
            .0
            .system
            .judgment_ids()
            .filter(|&id| !system.0.system[id].is_only_hint)
        {
            failures.extend((0..60).find_map(|_| {
                let query =
                    random::judgment(&mut rng, &mut machine, id, system.0.system[id].asked());
                let derived = derives(
                    &system,
                    &machine.notation().text(query, u64::MAX).unwrap(),
                    &options,
                );
                derived
                    .map(|is_derivable| found += usize::from(is_derivable))
                    .err()
            }));
        }
        assert!(
            found >= 5 || !failures.is_empty(),
            "{} derived only {found}",
            system.name()
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_system_has_samples_and_derives_them() {
    let options = Options {
        format: Format::Outline,
        ..Options::default()
    };
    for system in bundled() {
        assert!(samples(system.name()).next().is_some(), "{}", system.name());
        for sample in samples(system.name()) {
            assert_eq!(derives(&system, sample, &options), Ok(true), "{sample}");
        }
    }
}
