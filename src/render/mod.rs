//! Writes results in each format.

mod style;

pub(crate) use style::*;
