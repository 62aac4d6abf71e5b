//! `verify` on LaTeX.

mod round_trip;
