//! Writes results in each format.

mod condition;
mod describe;
pub(crate) mod dot;
mod explanation;
mod fingerprint;
mod html;
pub(crate) mod json;
mod latex;
mod markdown;
mod naming;
mod outline;
mod output;
mod pen;
mod picture;
mod print;
pub(crate) mod reason;
pub(crate) mod schema;
pub(crate) mod step_error;
mod style;
#[cfg(test)]
mod tests;
mod text;
mod typst;
pub(crate) mod undecided;

pub(crate) use describe::{Describer, Detail};
pub(crate) use explanation::Explanation;
pub(crate) use html::*;
pub(crate) use latex::{
    Enclosure, Needs, Package, Surroundings, latex, latex_for, select_font_size,
};
pub(crate) use markdown::markdown;
pub(crate) use outline::outline;
pub(crate) use picture::{pdf, png, svg};
pub(crate) use print::{AROUND_PIECE, INCH, MILLIMETRE};
pub(crate) use style::*;
pub(crate) use text::text;
pub(crate) use typst::{typst, typst_for, typst_module};
