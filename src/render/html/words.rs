//! Sets words as a paper would. All of the users' text in a formula is escaped here.
//!
//! A large derivation has hundreds of thousands of words, so they are written directly, with the
//! shortest elements that mean the right thing.

use std::fmt::{self, Display, Formatter};

use askama::filters::{Html, escape};
use rustc_hash::FxHashMap;

use crate::layout::{Kind, Role, Word};

/// Where an abbreviation is defined, and its place in the table of terms.
pub(super) struct Abbreviation {
    pub anchor: String,
    pub term: usize,
}

/// What the names in one figure or trace link to.
#[derive(Default)]
pub(super) struct Links<'a> {
    /// What the drawing's ids start with.
    pub id: String,
    /// By stem and number.
    pub abbreviations: FxHashMap<(&'a str, u32), Abbreviation>,
}

/// Words on one line, as markup.
pub(super) struct Words<'a>(pub &'a [Word<'a>], pub &'a Links<'a>);

impl Display for Words<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Words(words, links) = self;
        let mut marked = false;
        for (index, word) in words.iter().enumerate() {
            if marked && !word.marked {
                f.write_str("</mark>")?;
            }
            if index > 0 && word.spaced {
                f.write_str(" ")?;
            }
            if !marked && word.marked {
                f.write_str("<mark>")?;
            }
            marked = word.marked;
            linked(f, word, links)?;
        }
        f.write_str(if marked { "</mark>" } else { "" })
    }
}

fn linked(f: &mut Formatter, word: &Word, links: &Links) -> fmt::Result {
    let (id, bare) = (&links.id, Bare(*word));
    match word.kind {
        Kind::Name(number) => {
            let Abbreviation { anchor, term } = &links.abbreviations[&(word.text, number)];
            write!(f, r##"<a href="#{anchor}" data-term="{term}">{bare}</a>"##)
        }
        Kind::Derivation(number) => write!(f, r##"<a href="#{id}-d{number}">{bare}</a>"##),
        Kind::Fault(number) => write!(
            f,
            r##"<a class="du-badge" href="#{id}-f{number}" aria-label="fault {number}">{bare}</a>"##
        ),
        _ => bare.fmt(f),
    }
}

/// One word as markup, without its link.
pub(super) struct Bare<'a>(pub Word<'a>);

impl Display for Bare<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let text = self.0.text;
        match self.0.kind {
            Kind::Token(role) => token(f, role, text),
            Kind::Name(number) => write!(f, "<var>{}</var><sub>{number}</sub>", escaped(text)),
            Kind::Derivation(number) => write!(f, "𝒟<sub>{number}</sub>"),
            Kind::Fault(number) => number.fmt(f),
            Kind::Rule => match text.split_once('_') {
                Some((stem, subscript)) if !stem.is_empty() && !subscript.is_empty() => {
                    write!(f, "{}<sub>{}</sub>", escaped(stem), escaped(subscript))
                }
                _ => escaped(text).fmt(f),
            },
            Kind::Discharges => write!(f, "<sup><var>{}</var></sup>", escaped(text)),
            Kind::Dots => f.write_str("⋮"),
            Kind::Prose => escaped(text).fmt(f),
        }
    }
}

fn token(f: &mut Formatter, role: Role, text: &str) -> fmt::Result {
    match (role, text) {
        (Role::Keyword, _) => write!(f, "<b>{}</b>", escaped(text)),
        (Role::Variable, _) => variable(f, text),
        (Role::String, _) => write!(f, "<code>{}</code>", escaped(text)),
        (Role::Relation, _) => write!(f, r#"<span class="du-relation">{}</span>"#, escaped(text)),
        (Role::Number, _) if text.starts_with('-') => write!(f, "−{}", escaped(&text[1..])),
        (_, "-") => f.write_str("−"),
        (_, "*") => f.write_str("∗"),
        _ => escaped(text).fmt(f),
    }
}

/// `e1'` as e₁′.
fn variable(f: &mut Formatter, name: &str) -> fmt::Result {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|char: char| char.is_ascii_digit());
    if !stem.ends_with(char::is_alphabetic) {
        return write!(f, "<var>{}</var>", escaped(name));
    }
    write!(f, "<var>{}</var>", escaped(stem))?;
    if stem.len() < unprimed.len() {
        write!(f, "<sub>{}</sub>", &unprimed[stem.len()..])?;
    }
    f.write_str(&"′".repeat(name.len() - unprimed.len()))
}

/// Text that is safe in an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> impl Display {
    let Ok(escaped) = escape(text, Html);
    escaped
}
