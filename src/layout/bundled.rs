//! Documents for tests, made by the engine from the bundled systems.

use super::Document;
use crate::api::{Format, Options, Output, System, Verdict};
use crate::system::bundled;

fn document(fill: impl FnOnce(&mut Output)) -> Document {
    let options = Options {
        format: Format::Latex,
        ..Options::default()
    };
    let mut sink = std::io::sink();
    let mut output = Output::new(&options, &mut sink);
    fill(&mut output);
    output.document
}

fn systems() -> impl Iterator<Item = System> {
    bundled::names()
        .into_iter()
        .map(|name| System::bundled(name).unwrap())
}

/// The derivation of a query.
pub(crate) fn derivation(system: &str, query: &str) -> Document {
    let system = System::bundled(system).unwrap();
    let answer = system.derive(query, &Options::default()).unwrap();
    document(|output| answer.show(false, output).unwrap())
}

/// The derivation of each sample that has one.
pub(crate) fn derivations() -> Vec<Document> {
    let mut documents = Vec::new();
    for system in systems() {
        for query in bundled::samples(system.name()) {
            let answer = system.derive(query, &Options::default()).unwrap();
            if answer.verdict() == Verdict::Derivable {
                documents.push(document(|output| answer.show(false, output).unwrap()));
            }
        }
    }
    documents
}

/// The rule sheet of each system.
pub(crate) fn sheets() -> Vec<Document> {
    systems()
        .map(|system| document(|output| system.sheet(output).unwrap()))
        .collect()
}
