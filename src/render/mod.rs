//! Writes results in each format.

mod html;
mod latex;
mod pen;
mod print;
mod style;
#[cfg(test)]
mod tests;
mod text;
mod typst;

pub(crate) use html::*;
pub(crate) use latex::{Package, latex};
pub(crate) use style::*;
pub(crate) use text::text;
pub(crate) use typst::typst;
