//! What may surprise in an answer that is right.

use crate::matching::Machine;
use crate::search::{Above, Derivation, Label};
use crate::syntax::{Builtin, symbols};
use crate::term::{CtorId, TermId};

/// The free names of a query that look like a constant or a keyword.
pub(crate) fn on_names(machine: &mut Machine, query: TermId) -> Vec<String> {
    let names = machine.terms.free_names(query).into_iter();
    let names = names
        .map(|it| machine.terms.text(it))
        .filter(|it| it.len() > 1);

    let remarks = names.filter_map(|name| {
        let token = machine.system.grammar.token_like(name)?;
        let typed = match symbols::ascii(token) {
            plain if plain == token => String::new(),
            plain => format!(", typed `{plain}`"),
        };
        Some(format!(
            "`{name}` is only a name here; did you mean `{token}`{typed}?"
        ))
    });
    remarks.collect()
}

/// The names that the root's rule looks up of its own accord, and finds only a default for.
pub(crate) fn on_defaults(machine: &mut Machine, tree: &Derivation) -> Vec<String> {
    let system = machine.system;
    let Label::Rule(rule) = tree[tree.root()].label else {
        return Vec::new();
    };
    let written = Vec::from_iter(system[rule].premises.iter().map(|it| it.term));
    let own = machine.terms.leaves(&written, CtorId::NAME);
    if own.is_empty() {
        return Vec::new();
    }

    let above = tree.above(machine, tree.root()).into_iter();
    let conditions = Vec::from_iter(above.filter_map(|it| match it {
        Above::Condition(term) | Above::Beside(term) => Some(term),
        Above::Subtree(_) => None,
    }));

    let mut remarks = Vec::new();
    for term in machine.terms.walk(&conditions, |_| true) {
        if let Some(Builtin::Lookup(sort)) = system.grammar.builtin(machine.terms.ctor(term))
            && let Some(default) = system.grammar.sorts[sort.index()].default
            && let &[map, key] = machine.terms.args(term)
            && own.contains(&key)
            && machine.terms.lookup(map, key).is_none()
        {
            let [map, key, default] = [map, key, default].map(|it| machine.notation().brief(it));
            remarks.push(format!(
                "{} reads `{key}`, which is never set, and so is {default}; what is set is {map}",
                system[rule].name
            ));
        }
    }
    remarks
}
