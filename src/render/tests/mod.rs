//! The drawn formats on documents that are built by hand or at random.

mod boxes;
mod compiled;
mod source;
mod terminal;
mod tools;

use super::{Drawing, Package, Style, TooLarge, latex, text, typst};
use crate::layout::Document;

const PACKAGES: [Package; 3] = [Package::Bussproofs, Package::Ebproof, Package::Mathpartir];

fn in_every_format(document: &Document, style: &Style) -> Vec<Result<Drawing, TooLarge>> {
    let latex = PACKAGES.map(|package| latex(document, package, style));
    latex
        .into_iter()
        .chain([typst(document, style), text(document, style)])
        .collect()
}

fn fragment() -> Style {
    Style {
        fragment: true,
        ..Style::default()
    }
}
