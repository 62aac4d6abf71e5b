//! Sets words as a paper would. All of the users' text in a formula is escaped here.
//!
//! A large derivation has hundreds of thousands of words, so they are written directly, with the
//! shortest elements that mean the right thing.

use std::fmt::{self, Display, Formatter};

use askama::filters::{Html, escape};
use rustc_hash::FxHashMap;

use crate::layout::{Kind, Role, Word};
use crate::render::print::scripts;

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
        let [base, sub, sup] = scripts(&self.0);
        let (base_markup, sub_markup) = (escaped(&base), escaped(&sub));
        match self.0.kind {
            Kind::Fault(number) => number.fmt(f),
            Kind::Token(Role::Keyword) => write!(f, "<b>{base_markup}</b>"),
            Kind::Token(Role::Variable) | Kind::Name(_) => write!(f, "<var>{base_markup}</var>"),
            Kind::Token(Role::String) => write!(f, "<code>{base_markup}</code>"),
            Kind::Token(role) => symbol(f, role, &base),
            _ => base_markup.fmt(f),
        }?;
        if !sub.is_empty() {
            write!(f, "<sub>{sub_markup}</sub>")?;
        }
        match &*sup {
            primes if primes.bytes().all(|byte| byte == b'\'') => {
                f.write_str(&"′".repeat(primes.len()))
            }
            "*" => f.write_str("<sup>∗</sup>"),
            _ => write!(f, "<sup>{}</sup>", escaped(&sup)),
        }
    }
}

fn symbol(f: &mut Formatter, role: Role, text: &str) -> fmt::Result {
    match (role, text) {
        _ if text.bytes().filter(u8::is_ascii_alphabetic).count() > 1 => {
            write!(f, "<b>{}</b>", escaped(text))
        }
        (Role::Relation, _) => write!(f, r#"<span class="du-relation">{}</span>"#, escaped(text)),
        (Role::Number, _) if text.starts_with('-') => write!(f, "−{}", escaped(&text[1..])),
        (_, "-") => f.write_str("−"),
        (_, "*") => f.write_str("∗"),
        _ => escaped(text).fmt(f),
    }
}

/// Text that is safe in an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> impl Display {
    let Ok(escaped) = escape(text, Html);
    escaped
}
