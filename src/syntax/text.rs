//! Terms as plain text, which reads back as the same term.

use std::fmt::Write;

use super::{Grammar, Piece};
use crate::limits::Limit;
use crate::source::boundary;
use crate::term::{CtorId, Sorts, TermId, Terms};

/// How many characters of a term a message shows.
const BRIEF: usize = 150;

/// Terms with the grammar that writes them.
#[derive(Clone, Copy)]
pub(crate) struct Notation<'a> {
    pub grammar: &'a Grammar,
    pub terms: &'a Terms,
}

/// What is left to write, last first.
enum Task {
    Piece(Piece),
    Text(&'static str),
    /// The end of a term that began at this offset.
    End(TermId, usize),
}

impl Notation<'_> {
    pub(super) fn is_decimal(&self, number: TermId) -> bool {
        let signature = &self.terms.signature;
        signature.decimals != signature.rationals
            && self.terms.sorts(number) == signature.decimals
            && signature.decimals != Sorts::NONE
    }

    /// Appends a leaf.
    pub fn write_leaf(&self, term: TermId, out: &mut String) {
        match self.terms.ctor(term) {
            CtorId::NAME | CtorId::META => out.push_str(self.terms.text(term)),
            CtorId::STRING => drop(write!(
                out,
                "\"{}\"",
                self.terms
                    .text(term)
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
            )),
            CtorId::QUESTION => out.push('?'),
            CtorId::UNKNOWN => drop(write!(out, "?{}", self.terms.unknown_number(term) + 1)),
            CtorId::NIL => out.push('∅'),
            _ => {
                if let Some(number) = self.terms.value(term) {
                    out.extend(number.is_negative().then_some(self.grammar.minus));
                    number.write_magnitude(self.is_decimal(term), out);
                }
            }
        }
    }

    /// Writes until `out` passes `most` bytes. `elide` may give a short stand-in for a subterm.
    fn write(
        &self,
        term: TermId,
        most: usize,
        explicit: bool,
        mut elide: impl FnMut(TermId, usize) -> bool,
    ) -> String {
        let mut out = String::new();
        let mut todo = vec![(
            Task::Piece(Piece::Sub {
                term,
                arg: 0,
                parens: false,
            }),
            0,
        )];
        while let Some((task, depth)) = todo.pop().filter(|_| out.len() <= most) {
            match task {
                Task::Text(text) => out.push_str(text),
                Task::Piece(Piece::Space) => out.push(' '),
                Task::Piece(Piece::Token(terminal, _)) => {
                    out.push_str(&self.grammar.terminals[terminal.index()].text)
                }
                Task::Piece(Piece::Sub { term, .. })
                    if !self.terms.args(term).is_empty() && elide(term, depth) =>
                {
                    out.push('…')
                }
                Task::Piece(Piece::Sub { term, parens, .. }) => {
                    if parens || (explicit && depth > 0 && !self.terms.args(term).is_empty()) {
                        out.push('(');
                        todo.push((Task::Text(")"), depth));
                    }
                    let start = out.len();
                    if self.terms.ctor(term).is_leaf() {
                        self.write_leaf(term, &mut out);
                    }
                    if most < usize::MAX && out.len() > start + BRIEF / 2 {
                        out.truncate(boundary(&out, start + BRIEF / 3));
                        out.push('…');
                    }
                    todo.extend(
                        self.pieces(term)
                            .into_iter()
                            .rev()
                            .map(|piece| (Task::Piece(piece), depth + 1)),
                    );
                }
                Task::End(..) => {}
            }
        }
        out
    }

    /// A term for a message: whole if it is short, and otherwise with its deepest parts left out.
    pub fn brief(&self, term: TermId) -> String {
        let at_depth = |most: usize| self.write(term, BRIEF * 4, false, |_, depth| depth > most);
        let mut shown = [60, 12, 8, 6, 5, 4, 3, 2, 1, 0].into_iter().map(at_depth);
        shown
            .find(|text| text.chars().count() <= BRIEF)
            .unwrap_or_else(|| at_depth(0))
    }

    /// Like [`Notation::brief`], with parentheses around every part.
    pub(super) fn explicit(&self, term: TermId) -> String {
        self.write(term, BRIEF * 4, true, |_, depth| depth > 5)
    }

    /// A whole term. An empty list alone is empty text.
    pub fn text(&self, term: TermId, most: u64) -> Result<String, Limit> {
        let mut cache = TextCache::default();
        if term == TermId::NIL {
            return Ok(String::new());
        }
        if cache.length(*self, term) > most {
            return Err(Limit::Output(most));
        }
        cache.write_new(*self, term);
        Ok(cache.arena)
    }
}

/// The text of terms, each worked out once and then copied.
///
/// A term's text is a range of the text of the first term that held it, so the cache is no larger
/// than what has been asked of it.
#[derive(Debug, Default)]
pub(crate) struct TextCache {
    arena: String,
    /// For each term, 1 + where its text starts in the arena, or 0.
    starts: Vec<usize>,
    /// For each term, the length of its text, or 0 if that is not known yet.
    lengths: Vec<u64>,
    scratch: String,
    pending: Vec<(TermId, bool)>,
}

impl TextCache {
    /// The bytes in a term's text, found without writing it. It may be astronomical.
    pub fn length(&mut self, notation: Notation, root: TermId) -> u64 {
        if self.lengths.len() <= root.index() {
            self.lengths.resize(notation.terms.len(), 0);
            self.starts.resize(notation.terms.len(), 0);
        }
        self.pending.push((root, false));
        while let Some((term, ready)) = self.pending.pop() {
            if self.lengths[term.index()] > 0 {
                continue;
            }
            let args = notation.terms.args(term);
            if !ready && args.iter().any(|arg| self.lengths[arg.index()] == 0) {
                self.pending.push((term, true));
                self.pending.extend(args.iter().map(|&arg| (arg, false)));
                continue;
            }
            self.scratch.clear();
            if notation.terms.ctor(term).is_leaf() {
                notation.write_leaf(term, &mut self.scratch);
            }
            let lengths = notation.pieces(term).into_iter().map(|piece| match piece {
                Piece::Space => 1,
                Piece::Token(terminal, _) => {
                    notation.grammar.terminals[terminal.index()].text.len() as u64
                }
                Piece::Sub { term, parens, .. } => {
                    self.lengths[term.index()].saturating_add(if parens { 2 } else { 0 })
                }
            });
            self.lengths[term.index()] =
                lengths.fold(self.scratch.len() as u64, u64::saturating_add);
        }
        self.lengths[root.index()]
    }

    fn known(&self, term: TermId) -> Option<std::ops::Range<usize>> {
        let start = self.starts[term.index()].checked_sub(1)?;
        Some(start..start + self.lengths[term.index()] as usize)
    }

    /// Writes a measured term at the end of the arena.
    fn write_new(&mut self, notation: Notation, root: TermId) {
        let mut todo: smallvec::SmallVec<[Task; 32]> =
            smallvec::smallvec![Task::Piece(Piece::Sub {
                term: root,
                arg: 0,
                parens: false
            })];
        while let Some(task) = todo.pop() {
            match task {
                Task::Text(text) => self.arena.push_str(text),
                Task::End(term, start) => self.starts[term.index()] = start + 1,
                Task::Piece(Piece::Space) => self.arena.push(' '),
                Task::Piece(Piece::Token(terminal, _)) => self
                    .arena
                    .push_str(&notation.grammar.terminals[terminal.index()].text),
                Task::Piece(Piece::Sub { term, parens, .. }) => {
                    if parens {
                        self.arena.push('(');
                        todo.push(Task::Text(")"));
                    }
                    if let Some(range) = self.known(term) {
                        self.arena.extend_from_within(range);
                        continue;
                    }
                    todo.push(Task::End(term, self.arena.len()));
                    if notation.terms.ctor(term).is_leaf() {
                        notation.write_leaf(term, &mut self.arena);
                    }
                    todo.extend(notation.pieces(term).into_iter().rev().map(Task::Piece));
                }
            }
        }
    }

    /// A term's text. Check its [`TextCache::length`] first.
    pub fn get(&mut self, notation: Notation, term: TermId) -> &str {
        self.length(notation, term);
        if self.known(term).is_none() {
            self.write_new(notation, term);
        }
        &self.arena[self.known(term).unwrap_or_default()]
    }

    /// Appends a judgment, keeping only its parts: they recur, and it seldom does.
    pub fn append(&mut self, notation: Notation, judgment: TermId, out: &mut String) {
        for piece in notation.pieces(judgment) {
            match piece {
                Piece::Space => out.push(' '),
                Piece::Token(terminal, _) => {
                    out.push_str(&notation.grammar.terminals[terminal.index()].text)
                }
                Piece::Sub {
                    term,
                    parens: false,
                    ..
                } => out.push_str(self.get(notation, term)),
                Piece::Sub {
                    term, parens: true, ..
                } => out.extend(["(", self.get(notation, term), ")"]),
            }
        }
    }
}
