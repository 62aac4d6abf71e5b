//! Builds, checks and typesets derivation trees.

mod layout;
mod limits;
mod render;
mod search;
mod source;
mod syntax;
mod system;
mod term;
pub use limits::Limits;
pub use source::{Error, Problem};
