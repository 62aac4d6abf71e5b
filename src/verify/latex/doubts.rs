//! What in a formula may have been misread. A step that has such a thing is never called wrong.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::formula::{Formulas, Read, how_to_define};
use super::words::{Kind, Word, is_sign};
use crate::source::{Fault, boundary};
use crate::syntax::{AtomKind, Class, Notation};
use crate::term::TermId;
use crate::tex::page::Face;

#[derive(Clone, Debug, Default)]
pub(super) struct Suspects {
    /// The names that may be abbreviations, or metavariables.
    terms: Vec<String>,
    /// The names of maps of which not all entries are known.
    maps: Vec<String>,
    /// What else may be meant otherwise, with what would settle it.
    other: Option<(String, String)>,
}

impl Suspects {
    pub fn among(formulas: &Formulas, words: &[Word], read: Option<Read>) -> Suspects {
        let Some(read) = read else {
            return Suspects::default();
        };
        let system = formulas.verifier.system();
        let grammar = &system.grammar;
        let terms = &formulas.verifier.checked.search.machine.terms;
        let judgment = &system[system.judgment_of(terms, read.term)];

        let sort = |name: &str| grammar.sort_of(name).map(|it| &grammar.sorts[it.index()]);
        let is_map = |name: &String| sort(name).is_some_and(|it| it.entries.is_some());
        let (maps, mut names): (Vec<String>, Vec<String>) =
            formulas.undefined(words).into_iter().partition(is_map);

        // In logic `A` and `B` are atoms as well as metavariables.
        if judgment.outputs == 0 && judgment.steps.is_none() {
            names.retain(|name| {
                name.chars().count() > 1 || sort(name).is_none_or(|it| it.empty.is_some())
            });
        }
        Suspects {
            terms: names,
            maps,
            other: letters(formulas, words).or_else(|| arrow(formulas, words)),
        }
    }

    /// What to say of a step at `span` that is not right.
    pub fn if_wrong(&self, span: &Range<usize>) -> Option<Fault> {
        let undefined = self.terms.first().map(|name| {
            let message = format!("whether this step is right depends on what {name} stands for");
            (message, how_to_define(name))
        });
        let (message, hint) = undefined.or(self.other.clone())?;
        Some(Fault::new(span.clone(), message).hint(hint))
    }

    /// What to say of one that depends on entries that are not written.
    pub fn if_undecided(&self, span: &Range<usize>) -> Option<Fault> {
        let name = self.maps.last()?;
        let message = format!(
            "whether this step is right depends on what {} holds",
            self.maps.join(" or ")
        );
        Some(Fault::new(span.clone(), message).hint(how_to_define(name)))
    }
}

/// A variable that may be several.
fn letters(formulas: &Formulas, words: &[Word]) -> Option<(String, String)> {
    let scope = formulas.scope;
    let is_both = |it: &&Word| {
        scope.may_be_letters(formulas.grammar(), it) && scope.variables.contains(&it.name())
    };
    let word = words
        .iter()
        .find(is_both)
        .filter(|it| it.face == Face::Math)?;
    Some((
        format!("`{}` may be one variable or several", word.text),
        format!(
            "put `\\,` between variables, or write one as \\mathit{{{}}}",
            word.text
        ),
    ))
}

/// An arrow that the system does not have, if it has several.
fn arrow(formulas: &Formulas, words: &[Word]) -> Option<(String, String)> {
    let grammar = formulas.grammar();
    let is_foreign = |it: &&Word| {
        it.kind == Kind::Symbol
            && it.text.starts_with(is_sign)
            && !"↦←".contains(&it.text)
            && !grammar.has_spelling(&it.text)
    };
    let word = words
        .iter()
        .find(is_foreign)
        .filter(|it| it.over.is_empty())?;

    let relations = grammar.judgments.iter().filter_map(|form| {
        let mut atoms = form.atoms.iter().rev();
        atoms.find(|it| it.kind == AtomKind::Token(Class::Relation))
    });
    let mut arrows = Vec::from_iter(
        relations
            .map(|it| it.text.as_str())
            .filter(|it| it.contains(is_sign) || it.ends_with('>')),
    );
    arrows.sort_unstable();
    arrows.dedup();

    (arrows.len() > 1).then(|| {
        (
            format!("`{}` may stand for {}", word.text, arrows.join(" or ")),
            format!(
                "say which under `spellings` in a rule file: `{}  for  {}`",
                word.text, arrows[0]
            ),
        )
    })
}

/// A chain such as `a; b; c` that the premises group otherwise than the system does. A book may leave that open.
pub(super) fn regrouped(
    notation: Notation,
    conclusion: TermId,
    premises: &[TermId],
    span: &Range<usize>,
) -> Option<Fault> {
    const LONGEST: u64 = 10_000;
    let terms = notation.terms;
    let parts = terms.walk(&[conclusion], |_| true);
    let is_chain = |part: TermId| {
        let ends = [terms.args(part).first(), terms.args(part).last()];
        terms.args(part).len() > 1
            && !terms.is_list(part)
            && ends
                .into_iter()
                .flatten()
                .any(|&it| terms.ctor(it) == terms.ctor(part))
    };
    let chains = FxHashSet::from_iter(
        parts
            .iter()
            .filter(|&&it| is_chain(it))
            .map(|&it| terms.ctor(it)),
    );
    if chains.is_empty() {
        return None;
    }

    let whole = notation.text(conclusion, LONGEST).ok()?;
    let parts = FxHashSet::from_iter(parts);
    let others = terms.walk(premises, |it| !parts.contains(&it)).into_iter();
    let mut groups = others
        .filter(|&it| chains.contains(&terms.ctor(it)))
        .filter_map(|it| notation.text(it, LONGEST).ok());
    let group = groups.find(|text| {
        let is_whole = |(at, _): (usize, &str)| {
            !whole[..at].ends_with(char::is_alphanumeric)
                && !whole[at + text.len()..].starts_with(char::is_alphanumeric)
        };
        whole.match_indices(text.as_str()).any(is_whole)
    })?;

    let message = "the premises group this otherwise than the rules' `precedence` does";
    let hint = format!(
        "if it is meant so, put parentheses around {}",
        &group[..boundary(&group, 100)]
    );
    Some(Fault::new(span.clone(), message).hint(hint))
}
