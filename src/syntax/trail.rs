//! What the parser did with recent judgments, so that it need not read a shared beginning again.
//!
//! No token looks past a space, so two texts that agree up to one leave the same stack there.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::stack::{Node, NodeId};
use crate::term::TermId;

/// A side premise such as `1 + 2 = 3` must not displace the environment of the lines around it.
const KEPT: usize = 3;

/// A place before a space, at which the parser had one stack.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub at: usize,
    pub top: NodeId,
    /// How many nodes there were.
    pub nodes: usize,
    /// The oldest node that any stack came down to since the mark before.
    pub lowest: NodeId,
}

#[derive(Default)]
pub(super) struct Trail {
    text: String,
    pub nodes: Vec<Node>,
    pub marks: Vec<Mark>,
}

/// The least recently used is first.
#[derive(Default)]
pub(super) struct Trails(Vec<Trail>);

#[inline]
pub(super) fn shared_length(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
    let mut length = 0;
    for (&a, &b) in words {
        match u128::from_le_bytes(a) ^ u128::from_le_bytes(b) {
            0 => length += 16,
            differing => return length + differing.trailing_zeros() as usize / 8,
        }
    }

    let rest = a[length..].iter().zip(&b[length..]);
    length + rest.take_while(|(a, b)| a == b).count()
}

impl Trails {
    /// The trail that goes furthest into `text`, cut where they part.
    pub fn take(&mut self, text: &str) -> Trail {
        let usable = |trail: &Trail| {
            let shared = shared_length(trail.text.as_bytes(), text.as_bytes());
            trail.marks.partition_point(|mark| mark.at < shared)
        };
        let (index, marks) = self
            .0
            .iter()
            .map(usable)
            .enumerate()
            .rev()
            .max_by_key(|pair| pair.1)
            .unwrap_or_default();
        let mut trail = if marks == 0 && self.0.len() < KEPT {
            Trail::default()
        } else {
            self.0.remove(index)
        };
        trail.marks.truncate(marks);
        text.clone_into(&mut trail.text);
        trail
    }

    pub fn keep(&mut self, trail: Trail) {
        self.0.push(trail);
    }
}

/// Recent judgments with their terms. The premises of neighbouring steps are often the very same.
#[derive(Default)]
pub(super) struct Recent(Vec<Option<(String, TermId)>>);

impl Recent {
    const PLACES: usize = 256;
    const LONGEST: usize = 4096;

    pub fn place(text: &str) -> usize {
        FxBuildHasher.hash_one(text) as usize % Self::PLACES
    }

    pub fn get(&self, place: usize, text: &str) -> Option<TermId> {
        let (own, term) = self.0.get(place)?.as_ref()?;
        (own == text).then_some(*term)
    }

    pub fn keep(&mut self, place: usize, text: &str, term: TermId) {
        if text.len() <= Self::LONGEST {
            self.0.resize(Self::PLACES, None);
            let entry = self.0[place].get_or_insert((String::new(), term));
            text.clone_into(&mut entry.0);
            entry.1 = term;
        }
    }
}
