//! Draws a fitted derivation: each piece, with the messages and the definitions that it needs.

use askama::Template;
use rustc_hash::FxHashMap;

use super::Painter;
use super::words::{Abbreviation, Bare, Links, Words};
use crate::layout::{Figure, Names, PhraseId, StepId};
use crate::render::TooLarge;
use crate::render::print::with_symbols;

#[derive(Template)]
#[template(path = "html/figure.html")]
struct FigureView<'a> {
    id: &'a str,
    pieces: Vec<PieceView>,
}

struct PieceView {
    number: Option<u32>,
    tree: String,
    faults: Vec<(u32, String)>,
    legend: String,
}

#[derive(Template)]
#[template(path = "html/legend.html")]
struct Legend<'a> {
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    anchor: &'a str,
    name: Bare<'a>,
    term: String,
}

impl Painter<'_> {
    pub(super) fn derivation(&mut self, root: StepId) -> Result<String, TooLarge> {
        let figure = self.layout.tree(root)?;
        self.figure(&figure)
    }

    pub(super) fn rule(&mut self, definition: StepId) -> Result<String, TooLarge> {
        let figure = self.layout.rule(definition)?;
        self.figure(&figure)
    }

    fn figure(&mut self, figure: &Figure) -> Result<String, TooLarge> {
        let named = figure.pieces.iter().flat_map(|piece| &piece.legend);
        let links = self.links(named, &figure.names);
        // A message goes beneath the first piece that shows its step.
        let mut messages: FxHashMap<u32, &str> = figure.faults.iter().copied().collect();
        let mut pieces = Vec::new();
        for piece in &figure.pieces {
            let tree = self.tree(figure, piece.root, &links)?;
            pieces.push(PieceView {
                number: piece.number,
                tree: tree.markup,
                faults: tree
                    .faults
                    .iter()
                    .filter_map(|fault| messages.remove_entry(fault))
                    .map(|(number, message)| (number, with_symbols(message)))
                    .collect(),
                legend: self.legend(&piece.legend, &figure.names, &links)?,
            });
        }
        Ok(FigureView {
            id: &self.id,
            pieces,
        }
        .to_string())
    }

    /// Gives each named phrase an anchor, and a place in the table of terms.
    pub(super) fn links<'a>(
        &mut self,
        named: impl Iterator<Item = &'a PhraseId>,
        names: &'a Names,
    ) -> Links<'a> {
        let mut abbreviations = FxHashMap::default();
        for phrase in named {
            self.abbreviations += 1;
            let anchor = format!("{}-n{}", self.id, self.abbreviations);
            let (name, term) = (&names[phrase], self.terms.place(*phrase));
            abbreviations.insert((&*name.stem, name.number), Abbreviation { anchor, term });
        }
        Links {
            id: self.id.clone(),
            abbreviations,
        }
    }

    pub(super) fn legend(
        &mut self,
        phrases: &[PhraseId],
        names: &Names,
        links: &Links,
    ) -> Result<String, TooLarge> {
        let mut entries = Vec::new();
        for phrase in phrases {
            let name = &names[phrase];
            let term = Words(&self.layout.definition(*phrase, names), links).to_string();
            self.budget.spend(term.len())?;
            let anchor = &links.abbreviations[&(&*name.stem, name.number)].anchor;
            entries.push(Entry {
                anchor,
                name: Bare(name.word()),
                term,
            });
        }
        Ok(Legend { entries }.to_string())
    }
}
