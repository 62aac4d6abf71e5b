//! Tells a name, a heading or "Q1" from a mistyped step. Where there is a doubt, it is a step.

use crate::syntax::{AtomKind, Class};
use crate::system::RuleSet;

/// What prose has besides letters, digits and spaces.
const PUNCTUATION: &str = ".,:;#()[]'\"-_/@&!?";
/// In bytes: the longest label of an exercise.
const LONGEST_LABEL: usize = 20;
/// So many words that are no keywords make a sentence, however it starts.
const SENTENCE: usize = 3;

/// The length of the `Q1:`, `(a)`, `2.` or `Exercise 3b)` that `line` starts with.
pub(crate) fn label(line: &str) -> Option<usize> {
    let (end, _) = line.match_indices([':', '.', ')']).find(|(at, _)| {
        let after = &line[at + 1..];
        after.is_empty() || after.starts_with(char::is_whitespace)
    })?;
    let inner = &line[..end];
    let inner = inner.strip_prefix('(').unwrap_or(inner);

    let number = inner.rsplit(' ').next()?;
    let is_title = inner.starts_with(char::is_uppercase) && inner.split(' ').count() <= 2;
    let is_item = !inner.contains(' ')
        && (inner.starts_with(|it: char| it.is_ascii_digit())
            || line[end..].starts_with(')') && inner.len() <= 3);
    let is_numbered = number.contains(|it: char| it.is_ascii_digit()) || number.len() <= 3;

    let is_plain = inner
        .chars()
        .all(|it| it.is_alphanumeric() || " .".contains(it));
    (end < LONGEST_LABEL && !inner.is_empty() && is_plain && (is_item || is_title && is_numbered))
        .then_some(end + 1)
}

/// Whether a line between derivations has nothing of a step in it.
pub(crate) fn is_heading(system: &RuleSet, line: &str) -> bool {
    let line = line.trim();
    let is_ruler = line.len() > 3 && line.chars().all(|it| "-=*_#~ ".contains(it));
    if is_ruler || line.starts_with("# ") || line.starts_with("##") {
        return !line.contains('{');
    }

    let words = Vec::from_iter(line.split(|it: char| !it.is_alphanumeric() && !"-_".contains(it)));
    let names_rule = |word: &str| system.rules.iter().any(|rule| rule.name == word);
    let has_by = words
        .windows(2)
        .any(|it| it[0] == "by" && names_rule(it[1]));
    if has_by || has_signs_of_judgment(system, line, &words) {
        return false;
    }

    // After its label, a heading may quote the term of its exercise.
    if label(line).is_some() {
        return !line.contains(['{', '}', '=', '>']);
    }

    let title = line.trim_matches(|it| "-=*# ".contains(it));
    let first = title.split(|it: char| !it.is_alphanumeric()).next();
    let starts_as_term = first.is_none_or(|word| {
        let is_keyword = system.grammar.terminals.iter().any(|it| it.text == word);
        let is_number = word.chars().all(|it| it.is_ascii_digit());
        // A date or a student's number is longer than most numbers in a term.
        is_keyword || word.chars().count() < if is_number { 4 } else { 2 } && title == line
    });
    let is_prose = |it: char| it.is_alphanumeric() || it == ' ' || PUNCTUATION.contains(it);
    let is_own_word = |word: &&&str| {
        word.len() > 1 && word.chars().all(char::is_alphabetic) && !system.grammar.has_token(word)
    };
    let is_sentence = words.iter().filter(is_own_word).count() >= SENTENCE;
    (is_sentence || !starts_as_term) && title.chars().all(is_prose)
}

/// Whether it has all the relations and words of some judgment, or an arrow or a turnstile.
pub(crate) fn has_signs_of_judgment(system: &RuleSet, line: &str, words: &[&str]) -> bool {
    let is_sign = |it: char| matches!(it, '←'..='⇿' | '⟰'..='⟿' | '⊢' | '⊨');
    if line.contains(is_sign) || line.contains("|-") {
        return true;
    }

    system.grammar.judgments.iter().any(|form| {
        let mut signs = form.atoms.iter().filter(|atom| {
            atom.optional == 0
                && matches!(atom.kind, AtomKind::Token(Class::Word | Class::Relation))
        });
        signs.clone().next().is_some()
            && signs.all(|atom| match atom.kind {
                AtomKind::Token(Class::Word) => words.contains(&atom.text.as_str()),
                _ => line.split(' ').any(|word| word == atom.text),
            })
    })
}
