//! `tapl/sub`: both subtype relations against a decider, and safety with subsumption.

use std::fmt::{self, Display};

use downarrow::Verdict;
use fastrand::Rng;

use super::{assert_holds, bounded_verdict, count_longer, deterministic_paths, pick, random};
use crate::support::{result, system};

#[derive(Clone, PartialEq)]
enum Type {
    Top,
    Bool,
    Nat,
    Arrow(Box<Type>, Box<Type>),
    Record(Vec<(char, Type)>),
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Top => write!(f, "Top"),
            Type::Bool => write!(f, "Bool"),
            Type::Nat => write!(f, "Nat"),
            Type::Arrow(from, to) => write!(f, "({from}→{to})"),
            Type::Record(fields) => {
                let fields: Vec<_> = fields.iter().map(|(l, ty)| format!("{l}:{ty}")).collect();
                write!(f, "{{{}}}", fields.join(", "))
            }
        }
    }
}

fn is_subtype(sub: &Type, sup: &Type) -> bool {
    match (sub, sup) {
        (_, Type::Top) => true,
        (Type::Arrow(s1, s2), Type::Arrow(t1, t2)) => is_subtype(t1, s1) && is_subtype(s2, t2),
        (Type::Record(has), Type::Record(needs)) => needs
            .iter()
            .all(|(l, t)| has.iter().any(|(k, s)| k == l && is_subtype(s, t))),
        _ => sub == sup,
    }
}

fn ty(rng: &mut Rng, depth: u32) -> Type {
    match rng.u8(..4) {
        _ if depth == 0 => pick(rng, &[Type::Top, Type::Bool, Type::Nat]),
        0 => ty(rng, 0),
        1 => Type::Arrow(ty(rng, depth - 1).into(), ty(rng, depth - 1).into()),
        _ => {
            let mut labels = ['a', 'b', 'c'];
            rng.shuffle(&mut labels);
            let labels = labels.into_iter().take(rng.usize(1..4));
            Type::Record(labels.map(|l| (l, ty(rng, depth - 1))).collect())
        }
    }
}

/// A type of much the same shape, which is often a subtype or a supertype.
fn near(rng: &mut Rng, like: &Type) -> Type {
    match like {
        _ if rng.u8(..6) == 0 => ty(rng, 0),
        Type::Arrow(from, to) => Type::Arrow(near(rng, from).into(), near(rng, to).into()),
        Type::Record(fields) => {
            let mut fields: Vec<_> = fields.iter().map(|(l, ty)| (*l, near(rng, ty))).collect();
            rng.shuffle(&mut fields);
            fields.truncate(fields.len().saturating_sub(rng.usize(..2)));
            Type::Record(fields)
        }
        _ => like.clone(),
    }
}

fn pairs(count: usize) -> Vec<(Type, Type)> {
    let mut pairs = random(count, |rng| {
        let first = ty(rng, 2);
        let second = near(rng, &first);
        if rng.u8(..4) == 0 {
            (second, first)
        } else {
            (first, second)
        }
    });
    pairs.retain(|(first, second)| first != second);
    pairs
}

/// A closed term of some subtype of `wanted`.
fn term(rng: &mut Rng, wanted: &Type, depth: u32) -> String {
    let inner = depth.saturating_sub(1);
    let form = if depth == 0 { 3 } else { rng.u8(..4) };
    match (form, wanted) {
        (0, _) => format!("((λx:{wanted}. x) {})", term(rng, wanted, inner)),
        (1, _) => {
            let record = Type::Record(vec![('a', wanted.clone())]);
            format!("({}.a)", term(rng, &record, inner))
        }
        (2, _) => format!(
            "(if {} then {} else {})",
            term(rng, &Type::Bool, inner),
            term(rng, wanted, inner),
            term(rng, wanted, inner)
        ),
        (_, Type::Top) => pick(rng, &["0", "true", "{}"]).to_owned(),
        (_, Type::Bool) => rng.bool().to_string(),
        (_, Type::Nat) => "0".to_owned(),
        (_, Type::Arrow(from, to)) => {
            let from = pick(rng, &[&**from, &Type::Top]);
            format!("(λx:{from}. {})", term(rng, to, inner))
        }
        (_, Type::Record(fields)) => {
            let field = |(l, ty): &(char, Type)| format!("{l}={}", term(rng, ty, inner));
            let mut fields: Vec<_> = fields.iter().map(field).collect();
            fields.extend(rng.choice(["d=0", "d=true", "e=0"]).map(str::to_owned));
            rng.shuffle(&mut fields);
            format!("{{{}}}", fields.join(", "))
        }
    }
}

#[test]
fn algorithmic_subtyping_decides_the_relation() {
    let (sub, pairs) = (system("tapl/sub"), pairs(400));
    for (s, t) in &pairs {
        assert_holds(&sub, &format!("↦ {s} <: {t}"), is_subtype(s, t));
    }

    let related = pairs.iter().filter(|(s, t)| is_subtype(s, t)).count();
    assert!(related > 80 && pairs.len() - related > 80);
}

#[test]
#[ignore = "slow"]
fn declarative_subtyping_derives_just_the_same_pairs() {
    let (sub, pairs) = (system("tapl/sub"), pairs(80));
    for (s, t) in &pairs {
        let claim = format!("{s} <: {t}");
        if is_subtype(s, t) {
            assert_eq!(
                bounded_verdict(&sub, &claim, 1_000_000),
                Verdict::Derivable,
                "{claim}"
            );
        } else {
            assert_ne!(
                bounded_verdict(&sub, &claim, 5_000),
                Verdict::Derivable,
                "{claim}"
            );
        }
    }

    let related = pairs.iter().filter(|(s, t)| is_subtype(s, t)).count();
    assert!(related > 15 && pairs.len() - related > 15);
}

#[test]
fn the_join_is_the_least_common_supertype() {
    let sub = system("tapl/sub");
    let mut bounded = 0;

    for [s, t, bound] in random(300, |rng| {
        let shape = ty(rng, 2);
        [(); 3].map(|()| near(rng, &shape))
    }) {
        let join = result(&sub, &format!("join({s}, {t}) = ?")).unwrap();
        assert_holds(&sub, &format!("↦ {s} <: {join}"), true);
        assert_holds(&sub, &format!("↦ {t} <: {join}"), true);

        let is_bound = is_subtype(&s, &bound) && is_subtype(&t, &bound);
        assert_holds(&sub, &format!("↦ {join} <: {bound}"), is_bound);
        bounded += usize::from(is_bound && bound != Type::Top);
    }

    assert!(bounded > 30, "{bounded}");
}

#[test]
fn a_step_can_only_lower_the_least_type() {
    let sub = system("tapl/sub");
    let typed = random(60, |rng| {
        let wanted = ty(rng, 1);
        (term(rng, &wanted, 3), wanted)
    });
    let paths = deterministic_paths("tapl/sub", typed.iter().map(|(term, _)| term.clone()));

    for ((term, wanted), path) in typed.iter().zip(&paths) {
        assert!(path.is_final, "{term}");

        let mut before = wanted.to_string();
        for state in &path.states {
            let least = result(&sub, &format!("∅ ↦ {state} : ?")).expect(state);
            assert_holds(&sub, &format!("↦ {least} <: {before}"), true);
            before = least;
        }
    }
    assert!(count_longer(&paths, 2) > 25);
}
