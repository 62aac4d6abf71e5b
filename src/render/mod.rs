//! Writes results in each format.

mod html;
mod style;

pub(crate) use html::*;
pub(crate) use style::*;
