//! Substitution that avoids capture. A bound name that is in the way gains a prime.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::free::Names;
use super::{Args, CtorId, Position, Rewrite, TermId, Terms};

/// Names, each with its replacement.
type Pairs = SmallVec<[(TermId, TermId); 2]>;

/// An index into [`Substituter::scopes`].
type Scope = usize;

enum Task {
    Visit(TermId, Scope),
    Ready(TermId),
    Join(TermId, Scope),
}

struct Substituter<'t> {
    terms: &'t mut Terms,
    /// The substitution as it stands under each binder that changes it.
    scopes: Vec<Pairs>,
    free: FxHashMap<TermId, Vec<TermId>>,
    todo: Vec<Task>,
}

impl Terms {
    /// `term` with each replacement for the free occurrences of its name, all at once.
    pub fn substitute(&mut self, term: TermId, pairs: &[(TermId, TermId)]) -> TermId {
        if !pairs.iter().any(|&(name, _)| self.may_be_free(name, term)) {
            return term;
        }
        let todo = vec![Task::Visit(term, 0)];
        let mut work = Substituter {
            terms: self,
            scopes: vec![pairs.into()],
            free: FxHashMap::default(),
            todo,
        };
        let mut done: FxHashMap<(TermId, Scope), TermId> = FxHashMap::default();
        let mut results: Vec<TermId> = Vec::new();
        while let Some(task) = work.todo.pop() {
            match task {
                Task::Ready(term) => results.push(term),
                Task::Visit(term, scope) => match work
                    .at_once(term, scope)
                    .or_else(|| done.get(&(term, scope)).copied())
                {
                    Some(result) => results.push(result),
                    None => work.descend(term, scope),
                },
                Task::Join(term, scope) => {
                    let start = results.len() - work.terms.args(term).len();
                    let result = work.terms.with_args(term, &results[start..]);
                    work.terms.effort += 1;
                    results.truncate(start);
                    results.push(result);
                    done.insert((term, scope), result);
                }
            }
        }
        results[0]
    }

    /// `term` with names replaced wherever they stand, bound or free.
    pub fn rename(&mut self, term: TermId, pairs: &[(TermId, TermId)]) -> TermId {
        self.rewrite(term, |_, part| {
            replacement(pairs, part).map_or(Rewrite::Parts, Rewrite::To)
        })
    }
}

fn replacement(pairs: &[(TermId, TermId)], name: TermId) -> Option<TermId> {
    pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
}

impl Substituter<'_> {
    /// The result, where it takes no look at the parts.
    fn at_once(&mut self, term: TermId, scope: Scope) -> Option<TermId> {
        let (terms, pairs) = (&mut *self.terms, &self.scopes[scope]);
        if !pairs.iter().any(|&(name, _)| terms.may_be_free(name, term)) {
            return Some(term);
        }
        match *terms.args(term) {
            [] => Some(replacement(pairs, term).unwrap_or(term)),
            // A form such as `(id x)` is a variable as a whole.
            [name] if terms.position(term, 0) == Position::Reference => {
                let fits = |&new: &TermId| {
                    terms.signature[terms.ctor(term)]
                        .typings
                        .iter()
                        .any(|typing| terms.sorts(new).has(typing.sort))
                };
                replacement(pairs, name)
                    .filter(|&new| terms.ctor(new) != CtorId::NAME)
                    .filter(fits)
            }
            _ => None,
        }
    }

    fn is_free(&mut self, name: TermId, term: TermId) -> bool {
        let terms = &mut *self.terms;
        terms.may_be_free(name, term)
            && self
                .free
                .entry(term)
                .or_insert_with(|| terms.free_names(term))
                .binary_search(&name)
                .is_ok()
    }

    fn descend(&mut self, term: TermId, scope: Scope) {
        let args: Args = self.terms.args(term).into();
        let renamed = self.renamings(term, &args, scope);
        self.todo.push(Task::Join(term, scope));
        for (index, &arg) in args.iter().enumerate().rev() {
            let inner = self.under(self.terms.bound_in(term, index), &renamed, scope);
            let task = match self.terms.position(term, index) {
                Position::Term => Task::Visit(arg, inner),
                Position::Binder if !renamed.is_empty() => {
                    Task::Ready(self.terms.rename(arg, &renamed))
                }
                Position::Binder | Position::Inert => Task::Ready(arg),
                Position::Reference => {
                    let new = replacement(&self.scopes[inner], arg)
                        .filter(|&new| self.terms.ctor(new) == CtorId::NAME);
                    Task::Ready(new.unwrap_or(arg))
                }
            };
            self.todo.push(task);
        }
    }

    /// The substitution under these bound names.
    fn under(&mut self, bound: Names, renamed: &Pairs, scope: Scope) -> Scope {
        if bound.is_empty() {
            return scope;
        }
        let kept = self.scopes[scope]
            .iter()
            .filter(|pair| !bound.contains(&pair.0));
        let pairs: Pairs = kept
            .chain(renamed.iter().filter(|pair| bound.contains(&pair.0)))
            .copied()
            .collect();
        if pairs == self.scopes[scope] {
            return scope;
        }
        self.scopes.push(pairs);
        self.scopes.len() - 1
    }

    /// A new name for each name that `term` binds and that would capture.
    fn renamings(&mut self, term: TermId, args: &[TermId], scope: Scope) -> Pairs {
        let mut renamed = Pairs::new();
        if self.terms.signature[self.terms.ctor(term)]
            .binders
            .is_empty()
        {
            return renamed;
        }
        let pairs = self.scopes[scope].clone();
        let bound: SmallVec<[Names; 4]> = (0..args.len())
            .map(|index| self.terms.bound_in(term, index))
            .collect();
        for (names, &body) in bound.iter().zip(args) {
            for &name in names {
                let captures = pairs.iter().any(|&(old, new)| {
                    !names.contains(&old) && self.is_free(name, new) && self.is_free(old, body)
                });
                if !captures || replacement(&renamed, name).is_some() {
                    continue;
                }
                let mut text = self.terms.text(name).to_owned();
                let fresh = loop {
                    text.push('\'');
                    let fresh = self.terms.name(&text);
                    let taken = bound.iter().any(|names| names.contains(&fresh))
                        || renamed.iter().any(|pair| pair.1 == fresh);
                    if !taken
                        && !args
                            .iter()
                            .chain(pairs.iter().map(|pair| &pair.1))
                            .any(|&part| self.is_free(fresh, part))
                    {
                        break fresh;
                    }
                };
                renamed.push((name, fresh));
            }
        }
        renamed
    }
}
