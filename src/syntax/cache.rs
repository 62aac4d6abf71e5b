//! Writes the text of many terms that share their parts.

use std::ops::Range;

use super::{Class, Grammar, Notation, Piece, Slot, Spelling};
use crate::term::{SortId, TermId};

/// What is left to write, last first.
enum Task {
    Piece(Piece),
    Text(&'static str),
    /// The end of a term that began at this offset.
    End(TermId, usize),
}

/// A few words that are written very often. Copying a fixed number of bytes and dropping some again is
/// several times as fast as calling `memcpy`.
#[derive(Debug)]
pub(crate) struct Snippet {
    padded: String,
    length: usize,
}

impl Snippet {
    const PADDED: usize = 32;

    pub fn new(text: &str) -> Snippet {
        Snippet {
            padded: text.to_owned() + &" ".repeat(Snippet::PADDED.saturating_sub(text.len())),
            length: text.len(),
        }
    }

    #[inline(always)]
    pub fn append(&self, out: &mut String) {
        if self.padded.len() == Snippet::PADDED {
            let end = out.len() + self.length;
            out.push_str(&self.padded);
            out.truncate(end);
        } else {
            out.push_str(&self.padded);
        }
    }
}

/// A judgment's text around its parts: what comes before each, and what comes last.
#[derive(Debug)]
struct Stencil {
    parts: Vec<(Snippet, u8)>,
    end: Snippet,
    /// Of all that text.
    length: u64,
}

impl Stencil {
    /// `None` unless it is a judgment in which no part can need parentheses or a space of its own.
    fn new(grammar: &Grammar, spelling: &Spelling) -> Option<Stencil> {
        if spelling.sort != SortId::JUDGMENT {
            return None;
        }
        let is_environment = |sort: SortId| {
            let sort = grammar.sorts.get(sort.index());
            sort.is_some_and(|it| !it.start.is_empty())
        };

        let mut parts = Vec::new();
        let mut text = String::new();
        let mut before = None;
        for element in &spelling.elements {
            text.extend((element.spaced && before.is_some()).then_some(' '));
            match (before.replace(element.slot), element.slot) {
                (_, Slot::Token(id, _)) => text.push_str(&grammar.terminals[id.index()].text),
                (Some(Slot::Hole(_)), _) => return None,
                (_, Slot::Hole(hole)) if is_environment(hole.sort) => return None,
                (Some(Slot::Token(_, Class::Symbol)), _) if !element.spaced => return None,
                (_, Slot::Hole(hole)) => {
                    parts.push((Snippet::new(&std::mem::take(&mut text)), hole.arg))
                }
            }
        }

        let length = text.len() + parts.iter().map(|it| it.0.length).sum::<usize>();
        Some(Stencil {
            parts,
            end: Snippet::new(&text),
            length: length as u64,
        })
    }
}

/// The text of terms, and of judgments around them. A long derivation is mostly judgments, each written
/// just once, so only their parts are kept.
#[derive(Debug, Default)]
pub(crate) struct TextCache {
    /// For each spelling.
    stencils: Vec<Option<Stencil>>,
    texts: Texts,
}

impl TextCache {
    /// The bytes in a term's text, found without writing it. It may be astronomical.
    #[inline]
    pub fn length(&mut self, notation: Notation, term: TermId) -> u64 {
        let Some(stencil) = stencil(&mut self.stencils, notation, term) else {
            return self.texts.length(notation, term);
        };
        let args = notation.terms.args(term);
        let parts = stencil.parts.iter().map(|it| args[usize::from(it.1)]);
        parts.fold(stencil.length, |sum, it| {
            sum.saturating_add(self.texts.length(notation, it))
        })
    }

    /// A term's text. Check its [`TextCache::length`] first.
    pub fn get(&mut self, notation: Notation, term: TermId) -> &str {
        self.texts.get(notation, term)
    }

    /// Appends a judgment.
    #[inline]
    pub fn append(&mut self, notation: Notation, judgment: TermId, out: &mut String) {
        let Some(stencil) = stencil(&mut self.stencils, notation, judgment) else {
            return self.texts.append_pieces(notation, judgment, out);
        };
        let args = notation.terms.args(judgment);
        for (before, arg) in &stencil.parts {
            before.append(out);
            out.push_str(self.texts.get(notation, args[usize::from(*arg)]));
        }
        stencil.end.append(out);
    }
}

#[inline(always)]
fn stencil<'a>(
    stencils: &'a mut Vec<Option<Stencil>>,
    notation: Notation,
    term: TermId,
) -> Option<&'a Stencil> {
    if stencils.is_empty() {
        let spellings = notation.grammar.spellings.iter();
        stencils.extend(spellings.map(|it| Stencil::new(notation.grammar, it)));
    }
    stencils[notation.spelling_index(term)?].as_ref()
}

/// The text of terms, each worked out once and then copied.
///
/// A term's text is a range of the text of the first term that held it, so the cache is no larger
/// than what has been asked of it.
#[derive(Debug, Default)]
struct Texts {
    arena: String,
    /// For each term, 1 + where its text starts in the arena, or 0.
    starts: Vec<usize>,
    /// For each term, the length of its text, or 0 if that is not known yet.
    lengths: Vec<u64>,
    scratch: String,
    pending: Vec<(TermId, bool)>,
}

impl Texts {
    #[inline(always)]
    fn length(&mut self, notation: Notation, term: TermId) -> u64 {
        match self.lengths.get(term.index()) {
            Some(&known @ 1..) => known,
            _ => self.measure(notation, term),
        }
    }

    #[inline(never)]
    fn measure(&mut self, notation: Notation, root: TermId) -> u64 {
        if self.lengths.len() <= root.index() {
            self.lengths.resize(notation.terms.len(), 0);
        }
        self.pending.push((root, false));
        while let Some((term, ready)) = self.pending.pop() {
            if self.lengths[term.index()] > 0 {
                continue;
            }
            let args = notation.terms.args(term);
            if !ready && args.iter().any(|arg| self.lengths[arg.index()] == 0) {
                self.pending.push((term, true));
                self.pending.extend(
                    args.iter()
                        .filter(|arg| self.lengths[arg.index()] == 0)
                        .map(|&arg| (arg, false)),
                );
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

    #[inline]
    fn known(&self, term: TermId) -> Option<Range<usize>> {
        let start = self.starts.get(term.index())?.checked_sub(1)?;
        Some(start..start + self.lengths[term.index()] as usize)
    }

    /// Writes a term at the end of the arena, and returns its place there.
    #[inline(never)]
    fn write_new(&mut self, notation: Notation, root: TermId) -> Range<usize> {
        self.length(notation, root);
        let first = self.arena.len();

        // A term's parts are older than it is.
        self.starts
            .resize(self.starts.len().max(root.index() + 1), 0);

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
        first..self.arena.len()
    }

    #[inline(always)]
    fn get(&mut self, notation: Notation, term: TermId) -> &str {
        let range = self
            .known(term)
            .unwrap_or_else(|| self.write_new(notation, term));
        &self.arena[range]
    }

    #[inline(never)]
    fn append_pieces(&mut self, notation: Notation, judgment: TermId, out: &mut String) {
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
