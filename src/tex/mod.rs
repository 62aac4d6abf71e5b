//! Reads LaTeX as tokens, with the author's own macros expanded. No TeX runs.
//!
//! Category codes are LaTeX's usual ones, with `@` a letter. The [`Reader`] does not evaluate
//! conditionals, so both of their branches are read. `page` goes on to what a document shows.

mod definitions;
mod lexer;
mod macros;
pub(crate) mod page;
mod reader;

pub(crate) use lexer::{Placed, Span, Token, Tokens, spell, tokens, verbatim_at};
pub(crate) use reader::Reader;
