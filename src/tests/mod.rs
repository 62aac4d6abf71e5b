//! Properties that hold in every bundled system, over random terms made from its own grammar.

mod notation;
mod random;
mod soundness;

use crate::System;

fn bundled() -> impl Iterator<Item = System> {
    System::bundled_names()
        .into_iter()
        .map(|name| System::bundled(name).unwrap())
}
