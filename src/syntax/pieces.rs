//! One level of a term as tokens and subterms, with only the parentheses that reading needs.
//!
//! There is one exception. An open-ended form keeps its parentheses as an argument, and as the
//! operand of an operator that the precedence table puts above it: `f (λx. x)`.

use smallvec::SmallVec;

use super::form::is_operator;
use super::{Class, Element, Hole, Notation, Slot, Spelling, TerminalId, level};
use crate::term::{CtorId, SortId, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Token(TerminalId, Class),
    Space,
    Sub { term: TermId, arg: u8, parens: bool },
}

impl<'a> Notation<'a> {
    /// The place of a term's spelling: the first that fixes no part otherwise, by preference one
    /// whose holes take its parts.
    #[inline(always)]
    pub(super) fn spelling_index(&self, term: TermId) -> Option<usize> {
        let (choices, args) = (
            &self.grammar.printed[self.terms.ctor(term).index()],
            self.terms.args(term),
        );
        let mut first = None;
        for (place, &index) in choices.iter().enumerate() {
            let spelling = &self.grammar.spellings[usize::from(index)];
            if spelling
                .args
                .iter()
                .zip(args)
                .any(|(&fixed, &arg)| fixed != TermId::NONE && fixed != arg)
            {
                continue;
            }
            let takes = |hole: &Hole| {
                self.terms
                    .sorts(args[usize::from(hole.arg)])
                    .meets(hole.accepts)
            };
            let has_no_rival = spelling.sort == SortId::JUDGMENT
                || (first.is_none() && place + 1 == choices.len());
            if has_no_rival
                || spelling
                    .elements
                    .iter()
                    .filter_map(Element::hole)
                    .all(takes)
            {
                return Some(index.into());
            }
            first = first.or(Some(index.into()));
        }
        first
    }

    fn spelling(&self, term: TermId) -> Option<&'a Spelling> {
        Some(&self.grammar.spellings[self.spelling_index(term)?])
    }

    /// The text of a term that is one token.
    pub fn token(&self, term: TermId) -> Option<&'a str> {
        match self.spelling(term)?.elements[..] {
            [
                Element {
                    slot: Slot::Token(terminal, _),
                    ..
                },
            ] => Some(&self.grammar.terminals[terminal.index()].text),
            _ => None,
        }
    }

    /// The pieces of a compound term; none for a leaf.
    pub fn pieces(&self, term: TermId) -> SmallVec<[Piece; 16]> {
        let mut pieces = SmallVec::new();
        let Some(spelling) = self.spelling(term) else {
            return pieces;
        };
        for (index, element) in spelling.elements.iter().enumerate() {
            let piece = match &element.slot {
                Slot::Token(terminal, class) => Piece::Token(*terminal, *class),
                Slot::Hole(hole) => {
                    let part = self.terms.args(term)[usize::from(hole.arg)];
                    Piece::Sub {
                        term: part,
                        arg: hole.arg,
                        parens: self.needs_parens(spelling, index, hole, part),
                    }
                }
            };
            if pieces
                .last()
                .is_some_and(|&before| element.spaced || self.would_fuse(before, piece))
            {
                pieces.push(Piece::Space);
            }
            pieces.push(piece);
        }
        pieces
    }

    /// Whether a prefix symbol would run into its operand, as in `! !x` and `- 3`.
    fn would_fuse(&self, before: Piece, after: Piece) -> bool {
        let (
            Piece::Token(terminal, Class::Symbol),
            Piece::Sub {
                mut term,
                parens: false,
                ..
            },
        ) = (before, after)
        else {
            return false;
        };
        let symbol = &self.grammar.terminals[terminal.index()].text;
        while symbol.ends_with(is_operator) {
            match self
                .spelling(term)
                .map(|spelling| spelling.elements[0].slot)
            {
                Some(Slot::Hole(hole)) => term = self.terms.args(term)[usize::from(hole.arg)],
                Some(Slot::Token(first, class)) => {
                    return class != Class::Open
                        && self.grammar.terminals[first.index()]
                            .text
                            .starts_with(is_operator);
                }
                None => {
                    return symbol.ends_with(['-', self.grammar.minus])
                        && self.terms.value(term).is_some();
                }
            }
        }
        false
    }

    fn needs_parens(&self, parent: &Spelling, index: usize, hole: &Hole, part: TermId) -> bool {
        let Some(child) = self.spelling(part) else {
            return self.number_needs_parens(parent, index, hole, part);
        };
        let is_list = |spelling: &Spelling| {
            spelling
                .ctor
                .is_some_and(|ctor| self.terms.signature[ctor].collection.is_some())
        };
        let (open_left, open_right) = (child.first_hole().is_some(), child.last_hole().is_some());
        if hole.min_level > level::UNLISTED && !child.rules_only {
            return open_left || open_right;
        }
        if is_list(child)
            || parent.sort == SortId::JUDGMENT
            || (parent.rules_only && !child.rules_only && hole.min_level < level::LOOSEST)
        {
            return false;
        }
        let after_hole = index > 0
            && parent.elements[index - 1]
                .hole()
                .is_some_and(|hole| !hole.leaf_only);
        let before_hole = parent
            .elements
            .get(index + 1)
            .and_then(Element::hole)
            .is_some_and(|hole| !hole.leaf_only);
        let is_operand = (index == 0 || index + 1 == parent.elements.len())
            && parent.yields.has(hole.sort)
            && !is_list(parent);
        let unordered = parent.listed.is_none() || child.listed.is_none();
        match () {
            _ if child.listed.is_some_and(|level| level < hole.min_level) => true,
            _ if parent.listed == Some(level::EQUATION) => {
                child.listed.is_some_and(|level| level < level::LOOSEST)
            }
            _ if after_hole
                && parent.is_left_recursive()
                && !is_list(parent)
                && open_right
                && child.listed.is_none() =>
            {
                true
            }
            // Side by side, as in `(if e e e)`, two applications would run together.
            _ if (after_hole || before_hole)
                && parent.listed.is_none()
                && child.is_left_recursive()
                && child.elements.len() == 2
                && open_right =>
            {
                true
            }
            _ if is_operand
                && unordered
                && child.is_left_recursive()
                && parent.is_left_recursive()
                && (index > 0 || open_right) =>
            {
                true
            }
            _ => hole.victim != 0 && self.swallows(part, child) & hole.victim != 0,
        }
    }

    /// All that the forms along a term's right edge would swallow.
    fn swallows(&self, mut term: TermId, mut spelling: &'a Spelling) -> u64 {
        let mut all = 0;
        while let Some(hole) = spelling.last_hole() {
            all |= spelling.swallows;
            term = self.terms.args(term)[usize::from(hole.arg)];
            // What is in parentheses swallows nothing. The last hole is never a victim, so this
            // does not come back here.
            let last = spelling.elements.len() - 1;
            match self
                .spelling(term)
                .filter(|_| !self.needs_parens(spelling, last, hole, term))
            {
                Some(inner) => spelling = inner,
                None => break,
            }
        }
        all
    }

    fn number_needs_parens(
        &self,
        parent: &Spelling,
        index: usize,
        hole: &Hole,
        part: TermId,
    ) -> bool {
        if !matches!(self.terms.ctor(part), CtorId::SMALL | CtorId::BIG) {
            return false;
        }
        let Some(number) = self.terms.value(part) else {
            return false;
        };
        if hole.min_level > level::UNLISTED + 1 && !number.is_integer() && !self.is_decimal(part) {
            return true;
        }
        let (Some(minus), Some(before)) = (
            self.grammar.infix_minus,
            index.checked_sub(1).map(|at| parent.elements[at].slot),
        ) else {
            return false;
        };
        number.is_negative()
            && match before {
                Slot::Hole(before) => {
                    !before.leaf_only
                        && self
                            .grammar
                            .sorts
                            .get(before.sort.index())
                            .is_none_or(|sort| {
                                sort.constant.is_none() || parent.yields.has(before.sort)
                            })
                }
                Slot::Token(_, Class::Word | Class::Symbol) => {
                    parent.listed.is_some_and(|level| level > minus) && !parent.rules_only
                }
                Slot::Token(..) => false,
            }
    }
}
