//! A claim with a small derivation is derived, whatever the order of the rules and however they run away.
//!
//! Each file has some facts `le[a ; b]`, and some of the rules below. Claims are derived forwards.

use downarrow::{System, Verdict};
use fastrand::Rng;

use crate::generate::chance;
use crate::product::{Failure, Product};
use crate::run::{Run, Seen, seeds};

const MAX_STEPS: u64 = 2_000_000;
/// The most steps that a claim's derivation has.
const MOST_STEPS: usize = 6;

const SYNTAX: &str = "syntax
  a, b, c, d ::= Red | Green | Blue | Top | (Box a) | (Pair a a) | (Fun a a)
";

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Base(&'static str),
    Form(&'static str, Vec<Type>),
}

impl Type {
    fn draw(depth: usize, rng: &mut Rng) -> Type {
        if depth == 0 || chance(rng, 60) {
            return Type::Base(rng.choice(["Red", "Green", "Blue"]).unwrap());
        }
        let (form, count) = rng.choice([("Box", 1), ("Pair", 2), ("Fun", 2)]).unwrap();
        Type::Form(
            form,
            (0..count).map(|_| Type::draw(depth - 1, rng)).collect(),
        )
    }

    /// Reads a side of a rule, in which `a` to `d` are metavariables.
    fn read(text: &'static str) -> Type {
        let mut words = text.split(['(', ' ', ')']).filter(|word| !word.is_empty());
        let head = words.next().unwrap();
        match Vec::from_iter(words.map(Type::Base)) {
            parts if parts.is_empty() => Type::Base(head),
            parts => Type::Form(head, parts),
        }
    }

    fn text(&self) -> String {
        match self {
            Type::Base(word) => (*word).to_owned(),
            Type::Form(form, parts) => {
                let parts: Vec<_> = parts.iter().map(Type::text).collect();
                format!("({form} {})", parts.join(" "))
            }
        }
    }

    fn metavariable(&self) -> Option<usize> {
        ["a", "b", "c", "d"]
            .iter()
            .position(|it| *self == Type::Base(it))
    }

    fn fits(&self, found: &Type, values: &mut [Option<Type>; 4]) -> bool {
        match (self.metavariable(), self, found) {
            (Some(place), ..) => values[place].get_or_insert(found.clone()) == found,
            (_, Type::Form(own, patterns), Type::Form(other, parts)) if own == other => patterns
                .iter()
                .zip(parts)
                .all(|(it, part)| it.fits(part, values)),
            _ => self == found,
        }
    }

    fn fill(&self, values: &[Type; 4]) -> Type {
        match (self.metavariable(), self) {
            (Some(place), _) => values[place].clone(),
            (_, Type::Form(form, parts)) => {
                Type::Form(form, parts.iter().map(|it| it.fill(values)).collect())
            }
            _ => self.clone(),
        }
    }
}

type Judgment = [Type; 2];

/// The premises of a rule, and then its conclusion.
type Rule = Vec<Judgment>;

const TRANSITIVITY: &[[&str; 2]] = &[["a", "b"], ["b", "c"], ["a", "c"]];

const OTHER_RULES: [&[[&str; 2]]; 11] = [
    &[["a", "a"]],
    &[["a", "Top"]],
    &[["a", "b"], ["b", "a"]],
    &[["a", "b"], ["(Box a)", "(Box b)"]],
    &[["(Box a)", "(Box b)"], ["a", "b"]],
    &[["(Box a)", "b"], ["a", "b"]],
    &[["a", "b"], ["a", "c"], ["a", "(Pair b c)"]],
    &[["a", "(Pair b c)"], ["a", "b"]],
    &[["(Pair a b)", "b"]],
    &[["c", "a"], ["b", "d"], ["(Fun a b)", "(Fun c d)"]],
    &[["a", "(Fun b c)"], ["a", "b"], ["a", "c"]],
];

fn rules(rng: &mut Rng) -> Vec<Rule> {
    let mut texts = OTHER_RULES.to_vec();
    rng.shuffle(&mut texts);
    texts.truncate(rng.usize(3..=5));
    texts.push(TRANSITIVITY);

    let read = |text: &[[&'static str; 2]]| text.iter().map(|it| it.map(Type::read)).collect();
    let facts = (0..4).map(|_| vec![[Type::draw(1, rng), Type::draw(1, rng)]]);
    texts.into_iter().map(read).chain(facts).collect()
}

fn text([lower, upper]: &Judgment) -> String {
    format!("le[{} ; {}]", lower.text(), upper.text())
}

fn file(rules: &[Rule], is_directed: bool) -> String {
    let mode = if is_directed {
        "    output b\n\nunknown a"
    } else {
        ""
    };
    let mut file = format!("{SYNTAX}\njudgment le[a ; b]{mode}\n");
    for (number, rule) in rules.iter().enumerate() {
        let (conclusion, premises) = rule.split_last().unwrap();
        let above = premises.iter().map(|it| format!("  {}\n", text(it)));
        file += &format!(
            "\n{}  --- R{number}\n  {}\n",
            above.collect::<String>(),
            text(conclusion)
        );
    }
    file
}

/// A judgment, and the number of steps in a derivation of it.
type Theorem = (Judgment, usize);

/// Applies a rule to some theorems, if they fit.
fn apply(rule: &Rule, theorems: &[Theorem], rng: &mut Rng) -> Option<Theorem> {
    let (conclusion, premises) = rule.split_last()?;
    let mut values = [const { None }; 4];
    let mut steps = 1;
    for [lower, upper] in premises {
        let (found, own_steps) = rng.choice(theorems)?;
        if !lower.fits(&found[0], &mut values) || !upper.fits(&found[1], &mut values) {
            return None;
        }
        steps += own_steps;
    }

    let values = values.map(|it| it.unwrap_or_else(|| Type::draw(1, rng)));
    Some((conclusion.each_ref().map(|it| it.fill(&values)), steps))
}

/// Some theorems, those with the longest derivations first.
fn theorems(rules: &[Rule], rng: &mut Rng) -> Vec<Theorem> {
    let mut theorems: Vec<Theorem> = Vec::new();
    for _ in 0..150 {
        let found = apply(rng.choice(rules).unwrap(), &theorems, rng);
        let is_new = |found: &Theorem| theorems.iter().all(|it| it.0 != found.0);
        theorems.extend(found.filter(|it| it.1 <= MOST_STEPS && is_new(it)));
    }
    theorems.sort_by_key(|it| std::cmp::Reverse(it.1));
    theorems
}

fn is_derived(product: &Product, (judgment, steps): &Theorem) -> Result<Seen, Failure> {
    let query = text(judgment);
    let reply = product.derive_consistently(&query)?;
    let details = format!(
        "query: {query}\nit has a derivation of {steps} steps\n{}",
        reply.reason
    );
    match reply.verdict {
        Verdict::Derivable => Ok(Seen::Yes),
        Verdict::NotDerivable => Failure::of("a theorem is refuted", details),
        Verdict::Undecided => Failure::of("a small derivation is not found", details),
    }
}

#[test]
#[ignore = "slow"]
fn a_small_derivation_is_found_in_any_order_of_the_rules() {
    let mut run = Run::default();
    for seed in seeds(6) {
        let mut rng = Rng::with_seed(seed);
        let mut rules = rules(&mut rng);
        let theorems = theorems(&rules, &mut rng);
        let is_directed = chance(&mut rng, 30);

        // The rules that run away are first, then last, and then anywhere.
        for order in 0..3 {
            match order {
                1 => rules.reverse(),
                2 => rng.shuffle(&mut rules),
                _ => {}
            }

            let text = file(&rules, is_directed);
            let system =
                System::from_rules(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
            let product = Product::new(system, MAX_STEPS);
            for theorem in theorems.iter().take(3) {
                run.record("theorems", seed, &text, is_derived(&product, theorem));
            }
        }
    }

    run.expect_share("theorems", Seen::Yes, 100..=100);
    run.finish();
}
