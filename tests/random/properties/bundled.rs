//! The bundled systems agree with themselves, on their samples and on near misses of those.

use downarrow::{Format, Options, System, Verdict};
use fastrand::Rng;

use crate::product::{Failure, Product, contradict};
use crate::run::{Run, Seen, seeds};

const MAX_STEPS: u64 = 20_000;

/// What stands before a bound name in the systems that declare binders.
const BINDERS: [(&str, &[&str]); 5] = [
    ("lambda-cbn", &["λ"]),
    ("lambda-cbv", &["λ"]),
    ("simpl", &["let "]),
    ("sml", &["val ", "fn ", "fun "]),
    ("state-monad", &["fun "]),
];

fn samples(system: &str) -> Vec<String> {
    let path = format!("{}/samples/{system}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let queries = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with("//"));
    queries.map(str::to_owned).collect()
}

/// The system's own file, with its rules shuffled. Clauses have no bar, and keep their order.
fn reordered_rules(system: &System, rng: &mut Rng) -> String {
    let mut options = Options::default();
    options.format = Format::Rules;
    let mut text = Vec::new();
    system.write_rules(&options, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();

    let is_rule = |block: &&str| block.starts_with(' ') && block.contains("---");
    let mut rules: Vec<_> = text.split("\n\n").filter(is_rule).collect();
    rng.shuffle(&mut rules);

    let blocks = text.split("\n\n").map(|block| {
        if is_rule(&block) {
            rules.pop().unwrap()
        } else {
            block
        }
    });
    blocks.collect::<Vec<_>>().join("\n\n")
}

/// The judgment with another last digit, which mostly makes it false.
fn near_miss(judgment: &str) -> Option<String> {
    let place = judgment.rfind(|c: char| c.is_ascii_digit())?;
    let digit = if judgment[place..].starts_with('1') {
        '2'
    } else {
        '1'
    };
    Some(format!(
        "{}{digit}{}",
        &judgment[..place],
        &judgment[place + 1..]
    ))
}

/// The query with the entries of its maps, or its hypotheses, in reverse.
fn reverse_items(system: &str, query: &str) -> String {
    let reverse = |items: &str| items.rsplit(", ").collect::<Vec<_>>().join(", ");
    if system.starts_with("prop")
        && let Some((hypotheses, goal)) = query.split_once(" ⊢")
    {
        return format!("{} ⊢{goal}", reverse(hypotheses));
    }

    let is_flat_map = |piece: &str| {
        piece.ends_with('}')
            && piece
                .split(", ")
                .all(|entry| entry.matches(':').count() == 1)
    };
    let mut text = String::new();
    for piece in query.split_inclusive(['{', '}']) {
        if text.ends_with('{') && is_flat_map(piece) {
            text += &(reverse(&piece[..piece.len() - 1]) + "}");
        } else {
            text += piece;
        }
    }
    text
}

/// The query with its bound names changed before the arrow only. The samples' terms are closed.
fn rename_bound(system: &str, query: &str) -> String {
    let Some((_, binders)) = BINDERS.iter().find(|(name, _)| *name == system) else {
        return query.to_owned();
    };
    let (term, result) =
        query.split_at(query.find('⇓').or(query.find("-->")).unwrap_or(query.len()));

    let is_separator = |c: char| !c.is_ascii_alphanumeric();
    let after_binders = binders.iter().flat_map(|binder| term.split(binder).skip(1));
    let bound: Vec<_> = after_binders
        .filter_map(|rest| rest.split(is_separator).next())
        .collect();

    let rename = |piece: &str| {
        let word = piece.trim_end_matches(is_separator);
        if bound.contains(&word) {
            format!("{word}9{}", &piece[word.len()..])
        } else {
            piece.to_owned()
        }
    };
    term.split_inclusive(is_separator)
        .map(rename)
        .collect::<String>()
        + result
}

fn is_consistent(
    name: &str,
    product: &Product,
    reordered: &Product,
    query: &str,
) -> Result<Seen, Failure> {
    let verdict = product.derive_consistently(query)?.verdict;

    let variants = [
        (
            "the order of rules changes a verdict",
            reordered,
            query.to_owned(),
        ),
        (
            "the order of items changes a verdict",
            product,
            reverse_items(name, query),
        ),
        (
            "bound names change a verdict",
            product,
            rename_bound(name, query),
        ),
    ];
    for (kind, product, variant) in variants {
        let other = product.check(&variant)?.verdict;
        if contradict(verdict, other) {
            return Failure::of(
                kind,
                format!("query: {query}\ncheck: {verdict:?}\nquery: {variant}\ncheck: {other:?}"),
            );
        }
    }

    Ok(match verdict {
        Verdict::Derivable => Seen::Yes,
        Verdict::NotDerivable => Seen::No,
        Verdict::Undecided => Seen::Undecided,
    })
}

#[test]
#[ignore = "slow"]
fn bundled_systems_agree_with_themselves() {
    let mut run = Run::default();
    for name in System::bundled_names() {
        let system = System::bundled(name).unwrap();
        let product = Product::new(system.clone(), MAX_STEPS);

        let mut queries = samples(name);
        for sample in samples(name) {
            if let Ok(reply) = product.check(&sample)
                && reply.verdict == Verdict::Derivable
            {
                // In these, a digit is a keyword, and another one would not be read.
                if !name.starts_with("tapl/") && name != "ccs" {
                    queries.extend(near_miss(&reply.judgment));
                }
                queries.push(reply.judgment);
            }
        }

        for seed in seeds(1) {
            let rules = reordered_rules(&system, &mut Rng::with_seed(seed));
            let reordered =
                System::from_rules(&rules).unwrap_or_else(|error| panic!("{rules}\n{error}"));
            let reordered = Product::new(reordered, MAX_STEPS);

            for query in &queries {
                match is_consistent(name, &product, &reordered, query) {
                    Ok(seen) => run.count("samples", seen),
                    Err(failure) => {
                        run.fail(seed, &format!("// {name}, reordered\n{rules}"), failure)
                    }
                }
            }
        }
    }

    run.expect_share("samples", Seen::Yes, 60..=100);
    run.expect_share("samples", Seen::No, 10..=100);
    run.expect_share("samples", Seen::Undecided, 0..=5);
    run.finish();
}
