//! The table of symbols, `data/symbols.tsv`: how each is written in LaTeX and in Typst.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::STROKE;
use crate::layout::{Role, Word};

/// The classes of mathematical atoms, which decide the space between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Class {
    Ordinary,
    Operator,
    Relation,
    Open,
    Close,
    Punctuation,
}

impl Class {
    pub fn of(word: &Word) -> Class {
        match word.role() {
            // It parts statements, which need the whole space that an ordinary symbol gets.
            Role::Punctuation if word.text == ";" => Class::Ordinary,
            Role::Operator => Class::Operator,
            Role::Relation => Class::Relation,
            Role::Open => Class::Open,
            Role::Close => Class::Close,
            Role::Punctuation => Class::Punctuation,
            Role::Keyword
            | Role::Variable
            | Role::Metavariable
            | Role::Prose
            | Role::Number
            | Role::String
            | Role::Symbol => Class::Ordinary,
        }
    }

    /// The space that TeX and Typst put before an atom of class `right`, in 18ths of an em.
    pub fn space_before(self, right: Class) -> u8 {
        use Class::{Close, Open, Operator, Punctuation, Relation};
        match (self, right) {
            (Punctuation, _) => 3,
            (Open, _) | (_, Close | Punctuation) | (Relation, Relation) => 0,
            (Relation, _) | (_, Relation) => 5,
            (Operator, _) | (_, Operator) => 4,
            _ => 0,
        }
    }
}

/// A character of mathematics.
#[derive(Clone, Copy, Debug)]
pub(in crate::render) struct Symbol {
    /// The class that it has unless it is given another, if the formats agree on it.
    pub class: Option<Class>,
    pub latex: &'static str,
    pub typst: &'static str,
}

static SYMBOLS: LazyLock<FxHashMap<char, Symbol>> = LazyLock::new(|| {
    const PLAIN: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    let plain = PLAIN
        .split_inclusive(|_| true)
        .map(|character| vec![character, "ordinary", character]);
    let rows = plain.chain(super::rows(include_str!("../../../data/symbols.tsv")));
    rows.filter_map(|row| Some((row[0].chars().next()?, parse(&row))))
        .collect()
});

fn parse(row: &[&'static str]) -> Symbol {
    let class = match row[1] {
        "ordinary" => Some(Class::Ordinary),
        "operator" => Some(Class::Operator),
        "relation" => Some(Class::Relation),
        "open" => Some(Class::Open),
        "close" => Some(Class::Close),
        "punctuation" => Some(Class::Punctuation),
        _ => None,
    };
    Symbol {
        class,
        latex: row[2],
        typst: row.get(3).unwrap_or(&row[0]),
    }
}

/// The entry for a letter, a digit or a symbol of the table.
pub(in crate::render) fn symbol(character: char) -> Option<Symbol> {
    SYMBOLS.get(&character).copied()
}

/// The entries for the characters of `text`, each with whether it is struck through.
pub(in crate::render) fn struck_symbols(text: &str) -> impl Iterator<Item = (Symbol, bool)> {
    text.char_indices().filter_map(|(at, character)| {
        let is_struck = text[at + character.len_utf8()..].starts_with(STROKE);
        Some((symbol(character)?, is_struck))
    })
}
