//! Builds, checks and typesets derivation trees.

mod layout;
mod render;
