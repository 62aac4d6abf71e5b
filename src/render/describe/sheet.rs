//! A system's syntax and rules, as a document.

use super::Describer;
use crate::layout::{Block, Part, Phrase, PhraseId, Role};
use crate::syntax::{Atom, AtomKind, CLASSES, Class, metavariable};
use crate::term::SortId;

impl Describer<'_, '_> {
    fn form(&mut self, atoms: &[Atom]) -> PhraseId {
        let mut parts = Vec::new();
        for atom in atoms {
            parts.extend((atom.spaced && !parts.is_empty()).then_some(Part::Space));
            parts.push(Part::Token(match atom.kind {
                AtomKind::Token(class) => self.symbol(&atom.text, class),
                AtomKind::Hole(_) => {
                    let name = metavariable(&atom.text);
                    self.token(Role::Variable, &name, &name)
                }
                AtomKind::Repeat => self.token(Role::Symbol, "...", "…"),
            }));
        }
        self.document.add_phrase(Phrase {
            parts,
            ..Phrase::default()
        })
    }

    /// One alternative of a sort. A class of literals, such as `integer`, must not look like a keyword.
    fn alternative(&mut self, atoms: &[Atom]) -> PhraseId {
        if !atoms
            .first()
            .is_some_and(|atom| CLASSES.contains(&&*atom.text))
        {
            return self.form(atoms);
        }
        let mut parts = Vec::new();
        for word in atoms.chunk_by(|_, next| !next.spaced) {
            let text: String = word.iter().map(|atom| &*atom.text).collect();
            parts.extend((!parts.is_empty()).then_some(Part::Space));
            parts.push(Part::Token(self.token(Role::Variable, &text, &text)));
        }
        self.document.add_phrase(Phrase {
            parts,
            ..Phrase::default()
        })
    }

    /// Adds the system's syntax and rules.
    pub fn sheet(&mut self) {
        let system = self.machine.system;
        let mut sorts = Vec::new();
        for (index, sort) in system
            .grammar
            .sorts
            .iter()
            .enumerate()
            .filter(|(_, sort)| !sort.names.is_empty())
        {
            let atom = |kind, text: &str, spaced| Atom {
                kind,
                text: text.to_owned(),
                spaced,
                optional: 0,
                span: 0..0,
            };
            let names = sort.names.iter().flat_map(|name| {
                [
                    atom(AtomKind::Token(Class::Punctuation), ",", false),
                    atom(AtomKind::Hole(SortId(index as u8)), name, true),
                ]
            });
            let names = self.form(&names.skip(1).collect::<Vec<_>>());
            sorts.push((
                names,
                sort.alternatives
                    .iter()
                    .map(|atoms| self.alternative(atoms))
                    .collect(),
            ));
        }
        self.document.blocks.push(Block::Grammar(sorts));
        for (judgment, form) in system
            .judgments
            .iter()
            .zip(&system.grammar.judgments)
            .filter(|pair| !pair.0.is_only_hint)
        {
            let (form, rules) = (
                self.form(&form.atoms),
                judgment
                    .rules
                    .iter()
                    .map(|&rule| self.definition(rule))
                    .collect(),
            );
            self.document.blocks.push(Block::Rules { form, rules });
        }
    }
}
