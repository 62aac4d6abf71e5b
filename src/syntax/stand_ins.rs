//! The ways in which a paper may show a system's tokens: as we typeset them, or as `data/stand-ins.tsv` has it.

use rustc_hash::FxHashSet;

use super::lexer::Lexeme;
use super::{Grammar, Reach, Terminal, TerminalId, symbols};
use crate::term::TermId;

/// What is written, and what it may mean.
fn rows() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("../../data/stand-ins.tsv").lines();
    lines.filter_map(|line| line.split_once('\t'))
}

/// A token as it is typeset: its symbol, and what is set beside that. So `-d->` is `⟶` and `_d`.
fn typeset(terminal: &Terminal) -> (String, String) {
    let text = terminal
        .shown
        .clone()
        .unwrap_or_else(|| symbols::shown(&terminal.text));
    let (text, star) = match text.strip_suffix('*').filter(|it| !it.is_empty()) {
        Some(arrow) => (arrow, "*"),
        None => (text.as_str(), ""),
    };

    let within = text.strip_prefix('-').and_then(|it| it.strip_suffix("->"));
    let within = within
        .map(|it| it.trim_matches('-'))
        .filter(|it| !it.is_empty());
    let (symbol, marks) = match (within, symbols::subscripted(text)) {
        (Some("*"), _) => ("⟶", "*".to_owned()),
        (Some(mark), _) => ("⟶", format!("_{mark}")),
        (None, Some((arrow, subscript))) => (arrow, format!("_{subscript}")),
        (None, None) => (text, String::new()),
    };
    (
        symbols::ligature(symbol).unwrap_or(symbol).to_owned(),
        marks + star,
    )
}

/// Whether an arrow is that of a judgment, and so means nothing else.
fn is_relation(grammar: &Grammar, symbol: &str) -> bool {
    let mut atoms = grammar.judgments.iter().flat_map(|form| &form.atoms);
    symbol.starts_with(['⇒', '⟹', '⇓', '↓', '→', '⟶', '⇝'])
        && atoms.any(|atom| symbols::shown(&atom.text) == symbol)
}

/// The symbols that may stand for the tokens of `grammar`, the likeliest first.
pub(super) fn of(grammar: &Grammar) -> Vec<(String, Lexeme)> {
    let ids = (0..).map(TerminalId);
    let terminals = Vec::from_iter(
        ids.zip(&grammar.terminals)
            .skip(1)
            .map(|(id, it)| (id, it, typeset(it))),
    );

    let mut stand_ins = Vec::new();
    for (id, terminal, (symbol, marks)) in &terminals {
        let shown = format!("{symbol}{marks}");
        stand_ins.extend((shown != terminal.text).then_some((shown, Lexeme::Token(*id))));
    }

    for (written, meanings) in
        rows().filter(|row| !row.0.starts_with(|it: char| it.is_ascii_alphabetic()))
    {
        for meant in meanings.split(' ') {
            let mut lexemes = Vec::new();
            if meant == "EMPTY" {
                let empty = grammar
                    .sorts
                    .iter()
                    .filter_map(|sort| sort.empty)
                    .chain([TermId::NIL]);
                lexemes.extend(empty.map(|term| ("", Lexeme::Leaf(term))));
            }
            for (id, terminal, (symbol, marks)) in &terminals {
                if terminal.text == meant
                    || *symbol == meant
                    || meant == "⟨" && terminal.text == "<"
                    || meant == "⟩" && terminal.text == ">"
                {
                    lexemes.push((marks, Lexeme::Token(*id)));
                } else if meant.strip_prefix(symbol.as_str()) == Some(marks) {
                    lexemes.push(("", Lexeme::Token(*id)));
                }
            }

            for (marks, lexeme) in lexemes {
                let written = written.split(' ').filter(|it| !is_relation(grammar, it));
                stand_ins.extend(written.map(|it| (format!("{it}{marks}"), lexeme)));
            }
        }
    }
    stand_ins
}

/// Those that a query may have, in ASCII too. Nothing checks a query's reading as the rules check a
/// step's, so these are fewer: none that the system has a meaning for, and no big step for a small one.
pub(super) fn for_queries(grammar: &Grammar, query: &str) -> Vec<(String, Lexeme)> {
    let forms = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
    let atoms = forms
        .chain(grammar.judgments.iter().map(|it| &it.atoms))
        .flatten();
    let tokens = atoms.filter(|it| it.sort().is_none());
    let taken = FxHashSet::from_iter(tokens.flat_map(|it| {
        symbols::aliases(&it.text)
            .into_iter()
            .chain([it.text.clone()])
    }));

    let mut stand_ins = Vec::new();
    for (written, lexeme) in of(grammar) {
        let meant = match lexeme {
            Lexeme::Token(id) => typeset(&grammar.terminals[id.index()]).0,
            _ if ["∅", "[]", "{}", "·", "•"].contains(&written.as_str()) => String::new(),
            _ => continue,
        };
        let is_small_step = meant.starts_with(['→', '⟶']) && is_relation(grammar, &meant);
        if is_small_step && written.starts_with(['⇓', '⇩', '⤋', '↓', '⇒', '⟹', '⇛']) {
            continue;
        }

        for text in [symbols::ascii(&written), written] {
            // A backslash is more often the start of a TeX command.
            if text == "\\" {
                continue;
            }
            let is_arrow_of_entry = ["→", "->"].contains(&text.as_str()) && meant == "↦";
            if !taken.contains(&text) || is_arrow_of_entry {
                stand_ins.push((text, lexeme));
            }
        }
    }

    // In a map, an arrow may stand for whatever `↦` may.
    let may_have_map = query.contains(['{', '[', '⊢']) || query.contains("|-");
    let entries = stand_ins.iter().filter(|it| it.0 == "↦" && may_have_map);
    let is_separator = |it: &&(String, Lexeme)| matches!(it.1, Lexeme::Token(id) if [":", "="].contains(&grammar.terminals[id.index()].text.as_str()));
    let arrows = entries
        .filter(is_separator)
        .flat_map(|it| ["→", "->"].map(|arrow| (arrow.to_owned(), it.1)));
    let arrows = Vec::from_iter(arrows);
    [stand_ins, arrows].concat()
}

impl Grammar {
    /// The token that a name was perhaps meant for: `true` for `True`, or `⊥` for `false`.
    pub fn token_like(&self, name: &str) -> Option<&str> {
        let rows = rows().filter(|row| row.1.split(' ').any(|it| it == name));
        let mut symbols = rows.flat_map(|row| row.0.split(' '));
        let token = self
            .token_for(name)
            .or_else(|| symbols.find(|it| self.has_token(it)))?;
        (self.has_token(token) && token != name).then_some(token)
    }

    /// Whether `word` is a token of the language or of its judgments.
    pub fn has_token(&self, word: &str) -> bool {
        let mut terminals = self.terminals.iter();
        terminals.any(|it| it.reach == Reach::Object && it.text == word)
    }

    /// Whether `word` is such a token, and can never be a name.
    pub fn is_reserved(&self, word: &str) -> bool {
        self.terminals
            .iter()
            .any(|it| it.reserved && it.text == word)
    }

    /// Whether `text` is such a token in any of its spellings, or as it is typeset.
    pub fn has_spelling(&self, text: &str) -> bool {
        self.terminals.iter().any(|it| {
            it.text == text
                || it.aliases.iter().any(|alias| alias == text)
                || it.shown.as_deref() == Some(text)
        })
    }

    /// The one token that is typeset as `text`, unless some token is typed so.
    pub fn token_shown_as(&self, text: &str) -> Option<&str> {
        let terminals = self.terminals.iter().filter(|it| it.reach == Reach::Object);
        let mut same = terminals.filter(|it| {
            let (symbol, marks) = typeset(it);
            text.strip_prefix(&symbol) == Some(&marks)
        });
        let token = same
            .next()
            .filter(|_| same.next().is_none() && !self.has_token(text))?;
        Some(&token.text)
    }

    /// What the signs of its judgments have for subscripts. One that is a part of the judgment is empty.
    pub fn subscripts(&self) -> Vec<String> {
        let atoms = self.judgments.iter().flat_map(|form| &form.atoms);
        let tokens = self.terminals.iter();
        let tokens = tokens.filter(|it| atoms.clone().any(|atom| atom.text == it.text));

        let mut subscripts = Vec::from_iter(tokens.filter_map(|token| {
            let (symbol, marks) = typeset(token);
            let shown = symbol + &marks;
            Some(shown.split_once('_')?.1.replace(['{', '}', '*'], ""))
        }));
        subscripts.sort_unstable();
        subscripts.dedup();
        subscripts
    }

    /// The token that a word, which is none, is written for: `true` for `True` or `tt`.
    pub fn token_for(&self, word: &str) -> Option<&str> {
        let others = rows().filter(|row| row.0.split(' ').any(|it| it.eq_ignore_ascii_case(word)));
        let mut meanings = std::iter::once(word).chain(others.flat_map(|row| row.1.split(' ')));
        meanings.find_map(|meant| {
            let mut texts = self.terminals.iter().map(|it| it.text.as_str());
            texts.find(|text| text.eq_ignore_ascii_case(meant))
        })
    }
}
