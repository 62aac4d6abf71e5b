//! Words as text in a system's notation, for its parser.

use rustc_hash::{FxHashMap, FxHashSet};

use super::words::{Kind, Word, is_sign, is_spaced, unstyled};
use crate::syntax::{Grammar, Notation, metavariable};
use crate::term::TermId;
use crate::tex::page::{Face, Gap};

/// What a name stands for.
#[derive(Clone, Debug)]
pub(super) struct Abbreviation {
    /// The `$name` that the parser has for it.
    pub handle: String,
    pub term: TermId,
    /// The names in it that may stand for something that is not known.
    pub undefined: Vec<String>,
}

/// What the names mean in one tree or definition.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    /// By [`Word::key`].
    pub abbreviations: FxHashMap<String, Abbreviation>,
    /// The names that are bound, assigned or looked up somewhere, and so are variables.
    pub variables: FxHashSet<String>,
    /// Whether the tree is set as we set ours, in which every abbreviation is defined.
    pub is_ours: bool,
    /// The letters that stand alone somewhere.
    pub letters: FxHashSet<char>,
    /// The names whose definitions cannot be read, with their words.
    pub unread: FxHashMap<String, String>,
}

impl Scope {
    pub fn abbreviation(&self, word: &Word) -> Option<&Abbreviation> {
        let may_be = word.kind == Kind::Name && !self.abbreviations.is_empty();
        may_be.then(|| self.abbreviations.get(&word.key()))?
    }

    /// What would settle what a name stands for.
    pub fn how_to_define(&self, name: &str) -> String {
        match self.unread.get(&metavariable(name)) {
            Some(words) => format!(
                "`{name} = {words}` cannot be read; mend that, or give it with --define '{name} = …'"
            ),
            None => format!(
                "if {name} is an abbreviation, write `{name} = …` in a formula, or give it with --define '{name} = …'"
            ),
        }
    }

    /// Whether a word may be variables side by side, as `yx` is.
    pub fn may_be_letters(&self, grammar: &Grammar, word: &Word) -> bool {
        word.kind == Kind::Name
            && word.face != Face::Variable
            && word.text.chars().count() > 1
            && word.text.chars().all(|it| self.letters.contains(&it))
            && !grammar.has_token(&word.text)
    }
}

/// How far a spelling departs from what is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Liberties {
    /// Whether `yx` is `y x`, where it is no variable and those are.
    pub splits_letters: bool,
    /// Whether the scripts of arrows and turnstiles are left out.
    pub drops_scripts: bool,
    /// Whether `λx y. e` is `λx. λy. e`, `σ[x ↦ 1, y ↦ 2]` is `σ[x ↦ 1][y ↦ 2]`, and `(x ↦ 1)` is a map.
    pub repeats_forms: bool,
}

pub(super) struct Spelling {
    pub text: String,
    /// Where each word starts in it.
    starts: Vec<usize>,
}

impl Spelling {
    pub fn new(grammar: &Grammar, scope: &Scope, words: &[Word], liberties: Liberties) -> Spelling {
        Spelling::with(grammar, scope, words, liberties, |it| it.handle.clone())
    }

    /// The same, with abbreviations written out.
    pub fn in_full(notation: Notation, scope: &Scope, words: &[Word]) -> Spelling {
        const MOST: u64 = 100_000;
        let text = |it: &Abbreviation| notation.text(it.term, MOST).unwrap_or_default();
        Spelling::with(notation.grammar, scope, words, Liberties::default(), text)
    }

    fn with(
        grammar: &Grammar,
        scope: &Scope,
        words: &[Word],
        liberties: Liberties,
        abbreviated: impl Fn(&Abbreviation) -> String,
    ) -> Spelling {
        let mut text = String::new();
        let mut starts = Vec::with_capacity(words.len());
        // The open brackets, of which those of updates are kept.
        let mut brackets: Vec<Option<&Word>> = Vec::new();
        let mut binders_end = 0;

        for (index, word) in words.iter().enumerate() {
            text.extend((index > 0 && has_space(&words[index - 1], word)).then_some(' '));
            starts.push(text.len());

            if word.is_any("([{") {
                let is_update = index > 0 && !word.is("(") && is_postfix(&words[index - 1], word);
                brackets.push(Some(word).filter(|_| is_update && liberties.repeats_forms));
            } else if word.is_any(")]}") {
                brackets.pop();
            }
            if word.is("λ") && liberties.repeats_forms {
                binders_end = index + 1 + binders(&words[index + 1..]);
            }

            text.push_str(&match (scope.abbreviation(word), &word.kind) {
                (_, Kind::Name) if index < binders_end => {
                    let names = name(grammar, scope, word, liberties).replace(' ', ". λ");
                    names + if index + 1 < binders_end { ". λ" } else { "" }
                }
                _ if word.is(",") && matches!(brackets.last(), Some(Some(_))) => {
                    let is_square = brackets
                        .last()
                        .is_some_and(|it| it.is_some_and(|it| it.is("[")));
                    if is_square { "][" } else { "}{" }.to_owned()
                }
                _ if liberties.repeats_forms && is_map_start(&words[index..]) => "[".to_owned(),
                (Some(abbreviation), _) => abbreviated(abbreviation),
                (_, Kind::Name) => name(grammar, scope, word, liberties),
                (_, Kind::Dots) => "?".to_owned(),
                (_, Kind::Symbol) => symbol(grammar, word, liberties),
                _ => word.shown(),
            });
        }
        Spelling { text, starts }
    }

    /// The place of the word that is at an offset of the text.
    pub fn word_at(&self, offset: usize) -> usize {
        self.starts
            .partition_point(|&start| start <= offset)
            .saturating_sub(1)
    }
}

/// Mathematics shows no space after a minus sign, and none is meant before the bracket of an update.
fn has_space(before: &Word, word: &Word) -> bool {
    let is_signed = before.is("-") && word.kind == Kind::Number && word.gap <= Some(Gap::Typed);
    is_spaced(before, word) && !is_signed && !is_postfix(before, word)
}

fn is_postfix(before: &Word, word: &Word) -> bool {
    word.is_any("([{") && (before.kind == Kind::Name || before.is_any(")]}"))
}

fn is_map_start(words: &[Word]) -> bool {
    matches!(words, [open, _, arrow, ..] if open.is("(") && arrow.is("↦"))
}

/// How many names the words start with, if a dot follows those.
fn binders(words: &[Word]) -> usize {
    let count = words.iter().take_while(|it| it.kind == Kind::Name).count();
    if words.get(count).is_some_and(|it| it.is(".")) {
        count
    } else {
        0
    }
}

fn name(grammar: &Grammar, scope: &Scope, word: &Word, liberties: Liberties) -> String {
    let name = word.name();
    if word.face == Face::Variable || grammar.has_spelling(&name) || scope.variables.contains(&name)
    {
        return name;
    }
    if word.text.len() > 1
        && name == word.text
        && let Some(token) = grammar.token_for(&name)
    {
        return token.to_owned();
    }

    if liberties.splits_letters && scope.may_be_letters(grammar, word) {
        let letters = Vec::from_iter(word.text.chars().map(String::from));
        return letters.join(" ") + &name[word.text.len()..];
    }
    let is_known = grammar.sort_of(&name).is_some() || grammar.has_spelling(&word.text);
    if is_known || word.text.starts_with(['ℕ', 'ℤ', 'ℚ', '𝔹']) {
        name
    } else {
        unstyled(&name)
    }
}

fn symbol(grammar: &Grammar, word: &Word, liberties: Liberties) -> String {
    let symbol = match word.text.as_str() {
        "⟦" if !grammar.has_spelling("⟦") => "[[",
        "⟧" if !grammar.has_spelling("⟧") => "]]",
        other => other,
    };
    let star = if word.sup.contains('*') || word.over == "*" {
        "*"
    } else {
        ""
    };
    if !word.over.is_empty()
        && word.over != "*"
        && let Some([before, after]) = labelled_arrow(grammar, symbol)
    {
        return format!("{before}{} {after}{star}", word.over);
    }
    if liberties.drops_scripts && symbol.starts_with(is_sign) {
        return format!("{symbol}{star}");
    }

    let low = if word.sub.is_empty() && word.over != "*" {
        &word.over
    } else {
        &word.sub
    };
    let high = word.sup.replace('*', "");
    let [low, high] = [("_", low), ("^", &high)].map(|(sign, text)| match text.is_empty() {
        true => String::new(),
        false => format!("{sign}{text}"),
    });
    let text = format!("{symbol}{low}{high}{star}");

    // A system may have two arrows, each of which can be typed as the other.
    let has_rivals = symbol.starts_with(['⟶', '→', '⟹', '⇒']);
    let token = has_rivals.then(|| grammar.token_shown_as(&text)).flatten();
    token.map_or(text, str::to_owned)
}

/// What is typed before and after the label of the step that is typeset with this arrow.
fn labelled_arrow(grammar: &Grammar, arrow: &str) -> Option<[String; 2]> {
    let halves = grammar.judgments.iter().filter_map(|form| {
        let atoms = &form.atoms[form.arrow.clone()?];
        let label = atoms.iter().position(|atom| atom.sort().is_some())?;
        let halves = [&atoms[..label], &atoms[label + 1..]];
        Some(halves.map(|half| String::from_iter(half.iter().map(|atom| atom.text.as_str()))))
    });

    let is_double = |text: &str| text.contains(['=', '⇒', '⟹']);
    halves.min_by_key(|[_, after]| {
        (
            !after.contains(arrow),
            is_double(after) != is_double(arrow),
            after.ends_with('*'),
        )
    })
}
