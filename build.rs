//! Rebuilds the crate when an embedded file is added or changed.

fn main() {
    println!("cargo::rerun-if-changed=systems");
    println!("cargo::rerun-if-changed=samples");
}
