//! Fits a [`Document`] to a width and a height.

mod document;

pub(crate) use document::*;
