//! Tells a derivation from a rule that is restated, and from a fraction that is only a number.

use super::formula::{Formulas, has_sign_of_judgment};
use super::trees::{Node, Top, Worded};
use super::words::{Kind, Word};
use crate::tex::page::{Figure, Line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Derivation,
    Rule,
    /// An axiom with no metavariable but a map's, which is a rule if it stands among rules.
    Axiom,
}

/// Whether a figure of this tree may be an inference at all. These are its `figures`, the root first.
pub(super) fn may_be_inference(formulas: &mut Formulas, figures: &[(&Figure, &Worded)]) -> bool {
    let (root, worded) = figures[0];
    let all = || figures.iter().flat_map(|it| [&it.1.above, &it.1.below]);
    let has = |kind: Kind| all().flatten().any(|it| it.kind == kind);

    let is_atom = |words: &Vec<Word>| words.len() <= 1;
    let reads = !all().all(is_atom) && formulas.any_judgment(&worded.below).is_some();
    match root.line {
        Line::Bar | Line::Dots => true,
        Line::None => reads,
        Line::Fraction => {
            let is_own_notation = has(Kind::Unknown)
                && (figures.len() > 1
                    || worded.above.is_empty()
                    || all().all(|it| {
                        it.first().is_some_and(|it| it.kind == Kind::Unknown) && it.len() > 2
                    }));
            reads
                || is_own_notation
                || has(Kind::Runaway)
                || all().any(|it| has_sign_of_judgment(formulas.grammar(), it))
        }
    }
}

/// What the `nodes` of a tree are, which has these `words`.
pub(super) fn sort(formulas: &Formulas, nodes: &[Node], words: &[&[Word]]) -> Sort {
    let words = || words.iter().copied().flatten();
    let is_literal = |it: &Word| it.kind == Kind::Number && !["0", "1"].contains(&it.text.as_str());
    let is_deep = nodes[1..].iter().any(|it| {
        it.top == Top::Bar
            || !it.premises.is_empty()
            || matches!(&it.top, Top::Mark(mark) if mark.is_clear)
    });
    if is_deep || words().any(|it| is_literal(it) || it.kind == Kind::Runaway) {
        return Sort::Derivation;
    }

    let grammar = formulas.grammar();
    let is_collection = |name: &str| {
        grammar
            .sort_of(name)
            .is_some_and(|it| grammar.sorts[it.index()].empty.is_some())
    };
    let has_metavariable = words().any(|word| {
        let names = formulas.undefined(std::slice::from_ref(word));
        names.iter().any(|name| !is_collection(name))
    });

    let is_unread = nodes.iter().any(|it| {
        it.fault.is_some()
            || it
                .conditions
                .iter()
                .any(|it| it.reading.is_none_or(|it| it.truth.is_none()))
    });
    let is_letter = |it: &&Word| {
        it.is_letter()
            && formulas
                .scope
                .abbreviation(it)
                .is_none_or(|it| !it.undefined.is_empty())
    };
    let mut letters = words().filter(is_letter).peekable();
    let has_letter = letters.peek().is_some();
    let has_only_collections = letters.clone().all(|it| is_collection(&it.name()));
    let has_index = letters.any(|it| {
        it.is_indexed()
            && !formulas.scope.variables.contains(&it.name())
            && !is_collection(&it.name())
    });

    if has_metavariable || is_unread && has_letter || has_index && nodes.len() > 1 {
        Sort::Rule
    } else if has_only_collections && (nodes.len() == 1 || is_unread) {
        Sort::Axiom
    } else {
        Sort::Derivation
    }
}
