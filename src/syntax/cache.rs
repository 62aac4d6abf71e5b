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

/// A judgment's text around its parts: what comes before each, and what comes last.
#[derive(Debug, Default)]
struct Stencil {
    parts: Vec<(String, u8)>,
    end: String,
}

impl Stencil {
    /// `None` unless it is a judgment in which no part can need parentheses or a space of its own.
    fn new(grammar: &Grammar, spelling: &Spelling) -> Option<Stencil> {
        let is_environment = |sort: SortId| {
            grammar
                .sorts
                .get(sort.index())
                .is_some_and(|it| !it.start.is_empty())
        };
        let (mut stencil, mut before) = (Stencil::default(), None);
        for element in &spelling.elements {
            stencil
                .end
                .extend((element.spaced && before.is_some()).then_some(' '));
            match (before.replace(element.slot), element.slot) {
                (_, Slot::Token(id, _)) => {
                    stencil.end.push_str(&grammar.terminals[id.index()].text)
                }
                (Some(Slot::Hole(_)), _) => return None,
                (_, Slot::Hole(hole)) if is_environment(hole.sort) => return None,
                (Some(Slot::Token(_, Class::Symbol)), _) if !element.spaced => return None,
                (_, Slot::Hole(hole)) => stencil
                    .parts
                    .push((std::mem::take(&mut stencil.end), hole.arg)),
            }
        }
        (spelling.sort == SortId::JUDGMENT).then_some(stencil)
    }
}

/// The text of terms, each worked out once and then copied.
///
/// A term's text is a range of the text of the first term that held it, so the cache is no larger
/// than what has been asked of it.
#[derive(Debug, Default)]
pub(crate) struct TextCache {
    /// For each spelling. A long derivation is mostly judgments, each written just once.
    stencils: Vec<Option<Stencil>>,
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
    #[inline]
    pub fn length(&mut self, notation: Notation, term: TermId) -> u64 {
        match self.lengths.get(term.index()) {
            Some(&known @ 1..) => known,
            _ => self.measure(notation, term),
        }
    }

    #[inline(never)]
    fn measure(&mut self, notation: Notation, root: TermId) -> u64 {
        if self.stencils.is_empty() {
            self.stencils.extend(
                notation
                    .grammar
                    .spellings
                    .iter()
                    .map(|spelling| Stencil::new(notation.grammar, spelling)),
            );
        }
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
            if let Some(Some(stencil)) = notation
                .spelling_index(term)
                .map(|index| &self.stencils[index])
            {
                let parts = stencil.parts.iter().map(|(before, arg)| {
                    self.lengths[args[usize::from(*arg)].index()]
                        .saturating_add(before.len() as u64)
                });
                self.lengths[term.index()] =
                    parts.fold(stencil.end.len() as u64, u64::saturating_add);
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

    /// Writes a measured term at the end of the arena.
    #[inline(never)]
    fn write_new(&mut self, notation: Notation, root: TermId) {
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
    }

    /// A term's text. Check its [`TextCache::length`] first.
    #[inline(always)]
    pub fn get(&mut self, notation: Notation, term: TermId) -> &str {
        self.length(notation, term);
        if self.known(term).is_none() {
            self.write_new(notation, term);
        }
        &self.arena[self.known(term).unwrap_or_default()]
    }

    /// Appends a judgment, keeping only its parts: they recur, and it seldom does.
    pub fn append(&mut self, notation: Notation, judgment: TermId, out: &mut String) {
        self.length(notation, judgment);
        if let Some(index) = notation.spelling_index(judgment)
            && let Some(stencil) = self.stencils[index].take()
        {
            let args = notation.terms.args(judgment);
            for (before, arg) in &stencil.parts {
                out.push_str(before);
                out.push_str(self.get(notation, args[usize::from(*arg)]));
            }
            out.push_str(&stencil.end);
            self.stencils[index] = Some(stencil);
            return;
        }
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
