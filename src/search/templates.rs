//! The judgments that a bare term can stand for.

use crate::matching::Machine;
use crate::syntax::Parser;
use crate::system::{JudgmentId, members};
use crate::term::{Args, Collection, CtorId, Rewrite, SortId, TermId, Terms};

/// A judgment with one hole, and the sort of the bare terms that go in it.
pub(super) struct Template {
    term: TermId,
    pub sort: SortId,
}

impl Template {
    pub(super) fn around(&self, terms: &mut Terms, subject: TermId) -> TermId {
        terms.rewrite(self.term, |terms, part| {
            if terms.ctor(part) == CtorId::META {
                Rewrite::To(subject)
            } else {
                Rewrite::Parts
            }
        })
    }

    /// Reads a bare term with a result, as `1 + 2 ⇓ 3` for `<{}, 1 + 2> ⇓ 3`.
    pub(super) fn claim(
        &self,
        machine: &mut Machine,
        parser: &mut Parser,
        text: &str,
    ) -> Option<TermId> {
        let (system, terms) = (machine.system, &mut machine.terms);
        let id = system.judgment_of(terms, self.term);
        let last = system[id].sorts.len() - 1;
        if system[id].asked() != 1 << last {
            return None;
        }

        let arrows = parser.last_relation(system[id].ctor);
        let (subject, result) = arrows.iter().find_map(|arrow| {
            let (left, right) = text.rsplit_once(arrow)?;
            let result = parser.try_parse(terms, right, system[id].sorts[last])?;
            Some((parser.try_parse(terms, left, self.sort)?, result))
        })?;
        let query = self.around(terms, subject);
        let mut parts = Args::from_slice(terms.args(query));
        parts[last] = result;
        Some(terms.with_args(query, &parts))
    }
}

/// What a bare term can stand for in one judgment: its subject, with everything else empty.
pub(super) fn templates(machine: &mut Machine, id: JudgmentId) -> Vec<Template> {
    let (info, grammar) = (&machine.system[id], &machine.system.grammar);
    let question = machine.terms.question();

    // In a sequent over multisets, a bare formula is what is to be proved.
    let is_multiset = |sort: &SortId| {
        grammar.sorts[sort.index()].list.is_some_and(|it| {
            machine.terms.signature[it.0].collection == Some(Collection::Multiset)
        })
    };
    if let [_, sort] = info.sorts[..]
        && info.outputs == 0
        && info.sorts.iter().all(is_multiset)
    {
        let subject = machine.terms.metavariable("subject", sort);
        return vec![Template {
            term: machine.terms.make(info.ctor, &[TermId::NIL, subject]),
            sort,
        }];
    }

    let mut found = Vec::new();
    let mut add = |machine: &mut Machine, inputs: &[TermId]| {
        let mut inputs = inputs.iter().copied();
        let parts: Args = (0..info.sorts.len())
            .map(|part| {
                if info.asked() >> part & 1 == 0 {
                    inputs.next().unwrap_or(question)
                } else {
                    question
                }
            })
            .collect();
        let term = machine.terms.make(info.ctor, &parts);
        found.extend(
            machine
                .terms
                .leaves(&[term], CtorId::META)
                .first()
                .map(|&hole| Template {
                    term,
                    sort: machine.terms.declared_sort(hole),
                }),
        );
    };
    let inputs: Vec<SortId> = members(info.all() & !info.asked())
        .map(|part| info.sorts[part])
        .collect();
    if let Some(parts) = around_subject(machine, &inputs) {
        add(machine, &parts);
    }
    // A closure has the states of the step relation that is declared with it.
    let declared = |id: JudgmentId| grammar.judgments[usize::from(id.0)].declaration;
    let system = machine.system;
    let steps = system
        .judgment_ids()
        .find(|&other| declared(other) == declared(id))
        .and_then(|first| system[first].steps.as_ref());
    if let (&[state], Some(steps)) = (&inputs[..], steps) {
        steps
            .starts
            .iter()
            .for_each(|&start| add(machine, &[start]));
        let signature = machine.terms.signature.clone();
        let forms = signature
            .ctors
            .iter()
            .enumerate()
            .flat_map(|(ctor, entry)| {
                entry
                    .typings
                    .iter()
                    .filter(|typing| typing.sort == state)
                    .map(move |typing| (ctor, typing))
            });
        for (ctor, typing) in forms.filter(|_| grammar.sorts[state.index()].alternatives.len() <= 1)
        {
            if let Some(parts) = around_subject(machine, &typing.args) {
                let state = machine.terms.make(CtorId(ctor as u16), &parts);
                add(machine, &[state]);
            }
        }
    }
    found
}

/// A hole for the first part that cannot be empty, and the others' empty forms.
fn around_subject(machine: &mut Machine, sorts: &[SortId]) -> Option<Args> {
    let info = |sort: SortId| &machine.system.grammar.sorts[sort.index()];
    let subject = sorts
        .iter()
        .position(|&sort| info(sort).empty.is_none())
        .or((sorts.len() == 1).then_some(0))?;
    let parts = sorts
        .iter()
        .enumerate()
        .map(|(index, &sort)| match index == subject {
            true => Some(machine.terms.metavariable("subject", sort)),
            false => info(sort).empty.or(info(sort).neutral),
        });
    parts.collect()
}
