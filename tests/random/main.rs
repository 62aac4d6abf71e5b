//! Compares the product's verdicts on random rule files with those of a naive evaluator.
//!
//! `generate` draws a file of `rules` over `term`s, `notation` writes it, `evaluate` says what it
//! means, and `product` asks the library. `properties` compares the two, under `run`.
//! A file may have further features, such as dots with their `index`es, or contexts.
//!
//! `RANDOM_ROUNDS=20 cargo test --test random -- --include-ignored` runs twenty times as many files, and
//! `RANDOM_SEED` sets the first seed. With `--nocapture`, each test prints how its cases ended.

mod evaluate;
mod generate;
mod index;
mod notation;
mod product;
mod properties;
mod rules;
mod run;
mod term;
