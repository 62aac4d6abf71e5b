//! The term that a spelling stands for, once the parser has read its parts.

use super::lexer::{Lexer, Mode};
use super::{Builtin, Spelling};
use crate::term::{Collection, CtorId, TermId, Terms};

pub(super) struct Builder<'a> {
    pub lexer: &'a Lexer<'a>,
    /// Whether a map with no brackets may repeat a key.
    pub allows_shadowing: bool,
    pub has_repeated_key: &'a mut bool,
}

impl Builder<'_> {
    /// `None` if these parts are no reading of the spelling after all.
    #[inline]
    pub fn term(
        &mut self,
        terms: &mut Terms,
        spelling: &Spelling,
        args: &[TermId],
    ) -> Option<TermId> {
        let Some(ctor) = spelling.ctor else {
            return Some(args[0]);
        };
        if terms.signature[ctor].collection.is_some() {
            return Some(self.list(terms, spelling, ctor, [args[0], args[1]]));
        }
        if spelling.is_tuple
            && matches!(*terms.args(args[0]), [TermId::NIL, only] if terms.is_list(args[0]) && terms.sorts(only).has(spelling.sort))
        {
            return None;
        }
        if !self.lexer.is_lenient {
            return Some(terms.make(ctor, args));
        }

        // After `x for VAR(x)`, dots would be one of those, and so would each name beside them.
        if self.lexer.has_indices
            && !spelling.printed
            && spelling.elements.len() == 1
            && !args.is_empty()
        {
            return None;
        }
        match self.lexer.grammar.builtin(ctor) {
            Some(Builtin::Update { list, entry }) if self.lexer.mode == Mode::Terms => {
                let is_known = terms.is_list(terms.unwrapped(args[0])) && !terms.is_open(args[1]);
                let entry = terms.make(entry, &args[1..]);
                is_known.then(|| terms.update(list, args[0], entry))
            }
            // One sort of contexts may lie within another.
            Some(Builtin::Plug(sort))
                if terms.ctor(args[0]) == CtorId::META && terms.declared_sort(args[0]) != sort =>
            {
                None
            }
            // For one name there is the plain operation.
            Some(Builtin::SubstituteAll | Builtin::UpdateAll { .. })
                if terms.items(args[1]).len() < 2 =>
            {
                None
            }
            _ => Some(terms.make(ctor, args)),
        }
    }

    #[inline]
    fn list(
        &mut self,
        terms: &mut Terms,
        spelling: &Spelling,
        ctor: CtorId,
        [list, item]: [TermId; 2],
    ) -> TermId {
        // A list's only item may be a whole list: a metavariable or a `?`.
        if list == TermId::NIL
            && self
                .lexer
                .grammar
                .stands_for_list(terms, item, spelling.sort)
        {
            return item;
        }

        let is_map = terms.signature[ctor].collection == Some(Collection::Map);
        let keeps_both = match self.lexer.mode {
            _ if terms.is_list(item) => false,
            // The items around the dots must stay in their places.
            Mode::Rules if self.lexer.has_indices => true,
            Mode::Rules => is_map && self.overwrites_operation(terms, list, item),
            _ => is_map && self.repeats_key(terms, spelling, list, item),
        };
        if keeps_both {
            terms.make(ctor, &[list, item])
        } else {
            terms.push(ctor, list, item)
        }
    }

    #[inline]
    fn repeats_key(
        &mut self,
        terms: &mut Terms,
        spelling: &Spelling,
        map: TermId,
        entry: TermId,
    ) -> bool {
        let is_bare = !self.lexer.grammar.sorts[spelling.sort.index()]
            .names
            .is_empty();
        let key = terms.key(entry);
        let may_shadow = self.allows_shadowing && is_bare;
        let repeats = !may_shadow && !terms.is_open(key) && terms.lookup(map, key).is_some();
        *self.has_repeated_key |= repeats;
        repeats
    }

    /// Whether an entry of a rule's map overwrites one that must stay, as it may have no value.
    fn overwrites_operation(&self, terms: &mut Terms, map: TermId, entry: TermId) -> bool {
        let old = terms.lookup(map, terms.key(entry));
        let is_operation = |&part: &TermId| self.lexer.grammar.builtin(terms.ctor(part)).is_some();
        terms
            .walk(old.as_slice(), |_| true)
            .iter()
            .any(is_operation)
    }
}
