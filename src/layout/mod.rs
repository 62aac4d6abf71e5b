//! Fits a [`Document`] to a width and a height.
//!
//! A format describes itself with a [`Measure`] and makes one [`Layout`] for the document:
//!
//! ```text
//! let mut layout = Layout::new(&document, &measure, frame);
//! let figure: Figure = layout.tree(root)?;     // for a Block::Tree, or a trace line's tree
//! let states: States = layout.trace(&lines)?;  // for a Block::Trace
//! ```

mod document;
mod fitted;
mod geometry;
mod measure;

pub(crate) use document::*;
pub(crate) use fitted::*;
pub(crate) use geometry::*;
pub(crate) use measure::*;
