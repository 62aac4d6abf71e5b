//! The parser's errors: what was expected, what was probably meant, and both ways to read
//! ambiguous text.

use super::form::{is_operator, is_word_start};
use super::lexer::{Lexeme, Mode};
use super::{Notation, Parser, Reach, TerminalId};
use crate::source::{Fault, boundary, nearest};
use crate::term::{Number, SortId, TermId, Terms};

/// How many alternatives a message lists.
const LISTED: usize = 9;

impl Parser<'_> {
    /// What the stacks could go on with, the most telling first.
    pub(super) fn expected(&mut self, terms: &mut Terms) -> Vec<String> {
        let grammar = self.lexer.grammar;
        let mut leaves = vec![
            ("a number".to_owned(), terms.number(Number::Small(0))),
            ("a string".to_owned(), terms.string("")),
        ];
        for (index, sort) in grammar.sorts.iter().enumerate() {
            match (self.lexer.mode, &sort.example, sort.names.first()) {
                (Mode::Rules, _, Some(name)) => leaves.push((
                    format!("`{name}`"),
                    terms.metavariable(name, SortId(index as u8)),
                )),
                (Mode::Terms, Some(name), _) if name.starts_with(is_word_start) => {
                    leaves.push(("a name".to_owned(), terms.name(name)))
                }
                (Mode::Terms, Some(name), _) => {
                    leaves.push((format!("a name like {name}"), terms.name(name)))
                }
                _ => {}
            }
        }
        let mut expected: Vec<String> = leaves
            .into_iter()
            .filter(|leaf| self.advance(terms, Lexeme::Leaf(leaf.1)))
            .map(|leaf| leaf.0)
            .collect();
        let mut tokens = Vec::new();
        for (index, terminal) in grammar.terminals.iter().enumerate() {
            if (index == 0 || terminal.reach == Reach::Object)
                && self.advance(terms, Lexeme::Token(TerminalId(index as u16)))
            {
                tokens.push(if index == 0 {
                    "the end".to_owned()
                } else {
                    format!("`{}`", terminal.text)
                });
            }
        }
        // What closes a form is more likely missing than an operator or one more argument.
        let closes = |token: &String| {
            ["`)`", "`]`", "`}`"].contains(&token.as_str())
                || !grammar.starts_a_form(token.trim_matches('`'))
        };
        let (closing, others): (Vec<String>, Vec<String>) = tokens.into_iter().partition(closes);
        expected.splice(0..0, closing);
        expected.extend(others);
        expected
    }

    pub(super) fn unexpected(&self, text: &str, at: usize, mut expected: Vec<String>) -> Fault {
        let mut seen = rustc_hash::FxHashSet::default();
        expected.retain(|item| seen.insert(item.clone()));
        let rest = &text[at..];
        let found = match rest.chars().next() {
            Some(c) if c.is_alphanumeric() || "$_\\@'".contains(c) => self.lexer.word(rest),
            Some(c) if is_operator(c) => {
                &rest[..rest.find(|c| !is_operator(c)).unwrap_or(rest.len())]
            }
            other => &rest[..other.map_or(0, char::len_utf8)],
        };
        let found = &found[..boundary(found, 40)];
        let span = if found.is_empty() {
            text.trim_end().len()..text.trim_end().len()
        } else {
            at..at + found.len()
        };
        let grammar = self.lexer.grammar;
        let is_word = grammar.lexicon.words().any(|word| word == found);
        if self.lexer.mode == Mode::Rules
            && found.starts_with(is_word_start)
            && !is_word
            && grammar.sort_of(found).is_none()
            && !grammar
                .terminals
                .iter()
                .any(|terminal| terminal.text == found)
        {
            let names: Vec<&str> = grammar
                .sorts
                .iter()
                .flat_map(|sort| &sort.names)
                .map(String::as_str)
                .collect();
            let fault = Fault::new(span, format!("unknown metavariable `{found}`"))
                .suggest(found, grammar.lexicon.words());
            return fault.hint(format!(
                "`syntax` declares {}; a name of the object language is written in backticks",
                names.join(", ")
            ));
        }
        if found.starts_with('$') && found.len() > 1 {
            let message = if self.lexer.abbreviations.contains_key(found) {
                "is not of the sort that is needed here"
            } else {
                "is not defined"
            };
            return Fault::new(span, format!("`{found}` {message}"))
                .suggest(found, self.lexer.abbreviations.keys().map(String::as_str));
        }
        let what = if found.is_empty() {
            "the text ends".to_owned()
        } else {
            format!("found `{}`", printable(found))
        };
        let fault = Fault::new(
            span,
            alternatives(&expected).map_or_else(
                || format!("{what}, and no form of the syntax goes on so"),
                |expected| format!("expected {expected}, but {what}"),
            ),
        );
        let keyword = (is_word && expected.iter().any(|item| item == "a name"))
            .then(|| format!("`{found}` is a keyword, so it cannot be a name"));
        self.misspelling(&text[..at], found, &expected)
            .or(keyword)
            .into_iter()
            .fold(fault, Fault::hint)
    }

    /// A keyword that the offending word, or one shortly before it, is close to.
    fn misspelling(&self, before: &str, found: &str, expected: &[String]) -> Option<String> {
        let words = || {
            self.lexer
                .grammar
                .lexicon
                .words()
                .filter(|word| !word.starts_with('\\'))
        };
        let wanted = expected
            .iter()
            .filter_map(|item| item.strip_prefix('`')?.strip_suffix('`'));
        if let Some(near) =
            nearest(found, wanted).filter(|_| found.len() > 1 && words().all(|word| word != found))
        {
            return Some(format!("did you mean `{near}`?"));
        }
        let recent = before[boundary(before, before.len().saturating_sub(80))..]
            .rsplit(|c: char| !c.is_alphanumeric());
        let mut names = recent
            .filter(|word| word.len() > 2 && words().all(|known| known != *word))
            .take(4);
        names.find_map(|name| {
            Some(format!(
                "is `{name}` a misspelling of `{}`?",
                nearest(name, words())?
            ))
        })
    }

    pub(super) fn ambiguous(
        &self,
        terms: &Terms,
        text: &str,
        readings: Option<(TermId, TermId)>,
    ) -> Fault {
        let span = text.len() - text.trim_start().len()..text.trim_end().len();
        let Some((a, b)) = readings else {
            return Fault::new(span, "this can be read in too many ways").hint("add parentheses");
        };
        let (_, a, b) = terms.difference(a, b, None);
        let notation = Notation {
            grammar: self.lexer.grammar,
            terms,
        };
        let mut shown = [a, b].map(|term| notation.brief(term));
        if shown[0] == shown[1] {
            shown = [a, b].map(|term| notation.explicit(term));
        }
        let fault = Fault::new(span, "this can be read in two ways")
            .hint(format!("as  {}", shown[0]))
            .hint(format!("or  {}", shown[1]));
        fault.hint(if shown[0] == shown[1] {
            "two declarations have this same form; make them differ"
        } else {
            "add parentheses, or list the operators under `precedence` in the rule file"
        })
    }
}

fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

fn alternatives(items: &[String]) -> Option<String> {
    Some(match items.split_last()? {
        (only, []) => only.clone(),
        _ if items.len() > LISTED => format!("{}, …", items[..LISTED].join(", ")),
        (last, most) => format!("{} or {last}", most.join(", ")),
    })
}
