//! Decides how a paper would set a word: in which fonts, and with which scripts.
//!
//! Both the measuring and the markup start from a [`Setting`], so they cannot disagree.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::fonts::{Face, Fonts};
use super::symbols::Class;
use crate::layout::{Kind, Role, Scripted, Word};
use crate::render::pen::fault_mark;
use crate::syntax::symbols::ligature;

/// Characters in one face.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::render) struct Run<'w> {
    pub face: Face,
    pub text: Cow<'w, str>,
}

/// A word as one atom of mathematics.
#[derive(Clone, Debug)]
pub(in crate::render) struct Setting<'w> {
    pub class: Class,
    pub runs: SmallVec<[Run<'w>; 1]>,
    pub sub: Option<Run<'w>>,
    pub sup: Option<Run<'w>>,
}

impl Run<'_> {
    /// Whether it is a superscript of primes alone, which are written without `^`.
    pub fn is_primes(&self) -> bool {
        self.text.bytes().all(|byte| byte == b'\'')
    }
}

impl Setting<'_> {
    /// Its character, if it is a single one of mathematics, whatever its scripts.
    pub fn character(&self) -> Option<char> {
        match &self.runs[..] {
            [
                Run {
                    face: Face::Math,
                    text,
                },
            ] => single(text),
            _ => None,
        }
    }

    pub fn has_scripts(&self) -> bool {
        self.sub.is_some() || self.sup.is_some()
    }
}

/// A word's parts before they are split by the fonts that have their characters.
struct Parts<'w> {
    base: Run<'w>,
    sub: Run<'w>,
    sup: Run<'w>,
}

impl Fonts {
    pub fn set<'w>(&self, word: &Word<'w>) -> Setting<'w> {
        let mut parts = parts(word);
        if !self.has_all(&parts.sub) || !self.has_all(&parts.sup) {
            parts = match word.kind {
                Kind::ScriptedRule => plain(Face::Caps, word.text),
                Kind::Token(Role::Metavariable) => plain(Face::Italic, word.text),
                _ => parts,
            };
        }

        let runs = match parts.base.text {
            Cow::Borrowed(text) => self.runs(parts.base.face, text).collect(),
            Cow::Owned(_) => smallvec::smallvec![parts.base],
        };
        let (sub, sup) = (self.script(parts.sub), self.script(parts.sup));
        Setting {
            class: Class::of(word),
            runs,
            sub,
            sup,
        }
    }

    /// Splits `text` into runs, which are in the `wanted` face wherever that has the characters.
    pub fn runs<'w>(&self, wanted: Face, mut text: &'w str) -> impl Iterator<Item = Run<'w>> {
        let face_of = move |character: char| {
            let mut faces = [wanted, Face::Math, Face::Italic, Face::Mono].into_iter();
            faces
                .find(|&face| self.glyph(face, character).is_some())
                .unwrap_or(Face::Missing)
        };
        std::iter::from_fn(move || {
            let face = face_of(text.chars().next()?);
            let (run, rest) = text.split_at(
                text.find(|next| face_of(next) != face)
                    .unwrap_or(text.len()),
            );
            text = rest;
            Some(Run {
                face,
                text: run.into(),
            })
        })
    }

    fn has_all(&self, run: &Run) -> bool {
        let mut characters = run.text.chars();
        characters.all(|character| self.glyph(run.face, character).is_some())
    }

    fn script<'w>(&self, run: Run<'w>) -> Option<Run<'w>> {
        let face = if self.has_all(&run) {
            run.face
        } else {
            Face::Missing
        };
        (!run.text.is_empty()).then_some(Run { face, ..run })
    }
}

/// A word's base, subscript and superscript, for a format that chooses its own fonts.
pub(in crate::render) fn scripts<'w>(word: &Word<'w>) -> [Cow<'w, str>; 3] {
    let Parts { base, sub, sup } = parts(word);
    [base.text, sub.text, sup.text]
}

fn parts<'w>(word: &Word<'w>) -> Parts<'w> {
    match word.kind {
        Kind::Token(Role::Keyword) => plain(Face::Keyword, word.text),
        Kind::Token(Role::String) => plain(Face::Mono, word.text),
        Kind::Token(Role::Number) => plain(Face::Math, word.text),
        Kind::Token(Role::Variable) => variable(word.text),
        Kind::Token(Role::Metavariable) => metavariable(word.text),
        Kind::Token(Role::Prose) => plain(Face::Roman, word.text),
        Kind::Token(_) => symbolic(word.text),
        Kind::Name(number) => Parts {
            sub: upright(number.to_string()),
            ..plain(letters(word.text), word.text)
        },
        Kind::Derivation(number) => Parts {
            sub: upright(number.to_string()),
            ..plain(Face::Math, "𝒟")
        },
        Kind::Fault(number) => plain(Face::Keyword, fault_mark(number)),
        Kind::Rule => rule_name(word.text),
        Kind::ScriptedRule => scripted_rule(word.text),
        Kind::Discharges => Parts {
            sup: script(word.text),
            ..plain(Face::Math, "")
        },
        Kind::Dots => plain(Face::Math, "⋮"),
    }
}

fn plain<'w>(face: Face, text: impl Into<Cow<'w, str>>) -> Parts<'w> {
    Parts {
        base: Run {
            face,
            text: text.into(),
        },
        sub: script(""),
        sup: script(""),
    }
}

fn script(text: &str) -> Run<'_> {
    Run {
        face: Face::Script,
        text: text.into(),
    }
}

fn upright<'w>(text: impl Into<Cow<'w, str>>) -> Run<'w> {
    Run {
        face: Face::Upright,
        text: text.into(),
    }
}

fn single(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}

/// One letter is a mathematical variable, and several are a word.
fn letters(name: &str) -> Face {
    if single(name).is_some() {
        Face::Math
    } else {
        Face::Italic
    }
}

/// `e1'` is e′₁, and `e_B` has a subscript too. In `a_b` the underscore is part of the name.
fn variable(name: &str) -> Parts<'_> {
    let unprimed = name.trim_end_matches('\'');
    if let Some((stem, index)) = unprimed.split_once('_')
        && single(stem).is_some_and(char::is_alphabetic)
        && single(index).is_some_and(|index| index.is_ascii_uppercase())
    {
        return Parts {
            sub: script(index),
            sup: script(&name[unprimed.len()..]),
            ..plain(Face::Math, stem)
        };
    }
    let stem = unprimed.trim_end_matches(|character: char| character.is_ascii_digit());
    if !stem.ends_with(char::is_alphabetic) {
        return match unprimed.contains(char::is_alphabetic) {
            true => Parts {
                sup: script(&name[unprimed.len()..]),
                ..plain(Face::Italic, unprimed)
            },
            false => plain(Face::Math, name),
        };
    }
    let (sub, sup) = (
        upright(&unprimed[stem.len()..]),
        script(&name[unprimed.len()..]),
    );
    Parts {
        sub,
        sup,
        ..plain(letters(stem), stem)
    }
}

/// All that follows `_` is a subscript: an index in `t_j'` and `ρ_{n-1}`, and a word in `T_loc`.
fn metavariable(name: &str) -> Parts<'_> {
    let unprimed = name.trim_end_matches('\'');
    let Some((stem, index)) = unprimed.split_once('_').filter(|it| !it.0.is_empty()) else {
        return variable(name);
    };

    let index = index.replace(['{', '}', ' '], "");
    let is_word = index.len() > 1 && index.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let face = if is_word { Face::Upright } else { Face::Script };

    let base = stem.trim_end_matches('\'');
    let primes = [&stem[base.len()..], &name[unprimed.len()..]].concat();
    Parts {
        sub: Run {
            face,
            text: index.into(),
        },
        sup: Run {
            face: Face::Script,
            text: primes.into(),
        },
        ..plain(letters(base), base)
    }
}

fn scripted_rule(word: &str) -> Parts<'_> {
    let Scripted {
        base,
        sub,
        sup,
        length,
    } = Scripted::leading(word);
    if length < word.len() {
        return plain(Face::Caps, word);
    }

    let [sub, sup] = [sub, sup].map(|text| {
        let is_word = text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        Run {
            face: if is_word { Face::Upright } else { Face::Script },
            text: text.replace(' ', "").into(),
        }
    });
    Parts {
        sub,
        sup,
        ..plain(Face::Caps, base)
    }
}

/// `If_T` and `Not_0` have a subscript. In `T_Abs` the underscore joins two words.
fn rule_name(name: &str) -> Parts<'_> {
    let is_index = |text: &str| {
        text.bytes()
            .all(|byte| byte.is_ascii_digit() || (text.len() == 1 && byte.is_ascii_alphabetic()))
    };
    match name.rsplit_once('_') {
        Some((stem, index)) if !stem.is_empty() && !index.is_empty() && is_index(index) => Parts {
            sub: upright(index),
            ..plain(Face::Caps, stem)
        },
        _ => plain(Face::Caps, name),
    }
}

/// A symbol. An arrow may carry marks: after it as in `⟶*` and `-->_cbv*`, or within it as in `-d->`.
fn symbolic(text: &str) -> Parts<'_> {
    if let Some(arrow) = marked_arrow(text) {
        return arrow;
    }

    let is_word = text.bytes().filter(u8::is_ascii_alphabetic).count() > 1;
    let face = if is_word { Face::Keyword } else { Face::Math };
    plain(face, ligature(text).unwrap_or(text))
}

fn marked_arrow(text: &str) -> Option<Parts<'_>> {
    let is_arrow = |character: char| matches!(character, '←'..='⇿' | '⟰'..='⟿' | '⊢' | '⊨');
    let within = text.strip_prefix('-').and_then(|it| it.strip_suffix("->"));

    let end = match text.chars().next()? {
        first if is_arrow(first) => first.len_utf8(),
        _ => text
            .find(|next: char| "*+_".contains(next) || next.is_alphanumeric())
            .unwrap_or(text.len()),
    };
    let (arrow, marks) = match within.map(|mark| mark.trim_matches('-')) {
        Some(mark) if !mark.is_empty() => ("⟶", mark),
        _ => (ligature(&text[..end]).unwrap_or(&text[..end]), &text[end..]),
    };

    let lower = marks.strip_suffix(['*', '+', '=']).unwrap_or(marks);
    let sub = lower.trim_start_matches('_');
    if !single(arrow).is_some_and(is_arrow) || !sub.chars().all(char::is_alphanumeric) {
        return None;
    }

    let is_word = sub.len() > 1 && sub.is_ascii();
    Some(Parts {
        sub: if is_word { upright(sub) } else { script(sub) },
        sup: script(&marks[lower.len()..]),
        ..plain(Face::Math, arrow)
    })
}
