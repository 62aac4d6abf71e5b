//! What stands beside a bar: a rule's name, in any font and brackets, and side conditions.

use std::ops::Range;

use super::words::{Kind, Word, nesting, script, shown, span_of, unbracketed, unstyled};
use crate::syntax::symbols;
use crate::system::{JudgmentId, RuleId, RuleSet};
use crate::tex::page::{Face, Gap};

/// The words that begin a side condition.
const CONJUNCTIONS: [&str; 7] = ["if", "where", "when", "since", "as", "provided", "with"];
const RELATIONS: &str = "=≠<>≤≥∈∉≽";
/// How many words a name has at most.
const LONGEST: usize = 12;

/// A name as it is written.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub span: Range<usize>,
    /// The same without its last superscript, which may list the hypotheses that the step discharges.
    stem: String,
    pub discharges: String,
    /// Whether it is set as we set names, and so must be a rule's.
    pub is_exact: bool,
}

/// Which rule a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Rule(RuleId),
    /// One of another judgment.
    Foreign,
    /// It may be the author's own name for any.
    Unknown,
}

impl Name {
    pub fn new(words: &[Word]) -> Name {
        let mut bare = words.to_vec();
        let discharges = bare
            .last_mut()
            .map(|it| std::mem::take(&mut it.sup))
            .unwrap_or_default();
        let text = |words: &[Word]| {
            let inner = unbracketed(words).filter(|_| words[words.len() - 1].sup.is_empty());
            String::from_iter(
                inner
                    .unwrap_or(words)
                    .iter()
                    .enumerate()
                    .map(|(index, word)| {
                        let space = if index > 0 && word.is_after(Gap::Thin) {
                            " "
                        } else {
                            ""
                        };
                        format!(
                            "{space}{}{}{}",
                            word.text,
                            script("^", &word.sup),
                            script("_", &word.sub)
                        )
                    }),
            )
        };

        Name {
            text: text(words),
            span: span_of(words),
            stem: text(&bare),
            discharges,
            is_exact: words.iter().any(|it| it.face == Face::Rule),
        }
    }

    pub fn meaning(&self, system: &RuleSet, judgment: JudgmentId) -> Meaning {
        if let Some(rule) = self.rule_of(system, judgment) {
            return Meaning::Rule(rule);
        }

        let own = key(&self.stem);
        let is_part_of_name = system[judgment]
            .rules
            .iter()
            .any(|&it| key(&system[it].name).contains(&own));
        match !is_part_of_name && system.rules.iter().any(|rule| key(&rule.name) == own) {
            true => Meaning::Foreign,
            false => Meaning::Unknown,
        }
    }

    fn rule_of(&self, system: &RuleSet, judgment: JudgmentId) -> Option<RuleId> {
        let only = |is_same: &dyn Fn(&str) -> bool| {
            let rules = system[judgment].rules.iter().copied();
            let mut same = rules.filter(|&it| is_same(&system[it].name));
            same.next().filter(|_| same.next().is_none())
        };
        let texts = [self.text.as_str(), &self.stem];

        let exact = texts.iter().find_map(|it| system.rule_named(judgment, it));
        exact
            .or_else(|| {
                texts
                    .iter()
                    .find_map(|text| only(&|name| key(name) == key(text)))
            })
            .or_else(|| {
                texts
                    .iter()
                    .find_map(|text| only(&|name| key(unprefixed(name)) == key(text)))
            })
            .or_else(|| {
                texts
                    .iter()
                    .find_map(|text| only(&|name| key(name) == key(unprefixed(text))))
            })
    }

    pub fn is_of_rule(&self, system: &RuleSet) -> bool {
        self.is_exact
            || system
                .judgment_ids()
                .any(|it| self.rule_of(system, it).is_some())
    }
}

/// `Abs` for `T-Abs`.
fn unprefixed(name: &str) -> &str {
    match name.split_once('-') {
        Some((prefix, rest)) if prefix.len() <= 2 && rest.starts_with(char::is_alphabetic) => rest,
        _ => name,
    }
}

/// What the spellings of one name have in common, whatever their case, scripts and arrows.
fn key(name: &str) -> String {
    let name = unstyled(name)
        .replace(['⊃', '⟶', '⇒', '⟹'], "→")
        .replace("->", "→");
    let name = if name.contains(char::is_alphabetic) && !name.ends_with('-') {
        name.replace('-', "")
    } else {
        name
    };
    let name = name.replace(|it: char| " _^.,{}()[]".contains(it), "");
    symbols::ascii(&name).to_lowercase()
}

/// Whether it has a relation with something on each side.
pub(super) fn has_relation(words: &[Word]) -> bool {
    let words = unbracketed(words).unwrap_or(words);
    let inner = words
        .get(1..words.len().saturating_sub(1))
        .unwrap_or_default();
    inner.iter().any(|it| it.is_any(RELATIONS)) && !shown(words).contains("->")
}

/// Whether words that are no formula may be a name.
pub(super) fn may_be_name(words: &[Word]) -> bool {
    let is_plain = |it: &Word| matches!(it.kind, Kind::Name | Kind::Number | Kind::Symbol);
    (1..=LONGEST).contains(&words.len()) && words.iter().all(is_plain) && !has_relation(words)
}

/// A label's name and its conditions. Either may have no words.
pub(super) fn split<'w>(system: &RuleSet, words: &'w [Word]) -> [&'w [Word]; 2] {
    if words.len() <= LONGEST && Name::new(words).is_of_rule(system) && conjunction(words).is_none()
    {
        return [words, &[]];
    }

    let words = unbracketed(words)
        .filter(|it| has_relation(it))
        .unwrap_or(words);
    let unpunctuated = |words: &'w [Word]| match words {
        [rest @ .., last] if last.is_any(",;:") => rest,
        _ => words,
    };
    if let Some(at) = conjunction(words) {
        return [unpunctuated(&words[..at]), &words[at + 1..]];
    }
    if !has_relation(words) {
        return [words, &[]];
    }

    let mut depth = 0;
    let mut ends = words.iter().take(LONGEST).enumerate().filter(|(_, word)| {
        depth += nesting(word);
        depth == 0
    });
    let end = ends.find(|&(index, _)| {
        let name = unpunctuated(&words[..=index]);
        let is_apart = words
            .get(index + 1)
            .is_some_and(|it| it.gap.is_some() || it.is_any("(["));
        is_apart && has_relation(&words[index + 1..]) && Name::new(name).is_of_rule(system)
    });
    let end = end.map_or(0, |(index, _)| index + 1);
    let conditions = &words[end..];
    [
        unpunctuated(&words[..end]),
        unbracketed(conditions).unwrap_or(conditions),
    ]
}

/// The place of the "if" before a condition. A rule may be called `if`, too.
pub(super) fn conjunction(words: &[Word]) -> Option<usize> {
    (0..words.len().min(LONGEST)).find(|&at| {
        let (word, rest) = (&words[at], &words[at + 1..]);
        CONJUNCTIONS.contains(&word.text.as_str())
            && word.face != Face::Rule
            && !word.is_indexed()
            && rest.first().is_some_and(|it| it.gap.is_some())
            && rest
                .iter()
                .any(|it| it.kind == Kind::Symbol && !it.is_any("-)]") || it.is("("))
    })
}
