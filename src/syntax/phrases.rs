//! Stretches of recent judgments, which the parser need not read again wherever they come back.
//!
//! A phrase runs from one [`Mark`] to a later one, and nothing in it takes the first mark's top off the
//! stack. So it depends only on the state of that top, and the same text in the same state pushes the
//! same nodes.

use super::automaton::StateId;
use super::stack::{Node, NodeId};
use super::trail::{Mark, shared_length};

/// How many judgments are kept, and the bytes of the longest.
const LINES: usize = 64;
const LONGEST: usize = 4096;
const BUCKETS: usize = 256;
const WAYS: usize = 4;
/// Fewer marks than this are read sooner than they are looked up.
const FEWEST_MARKS: usize = 5;
/// A phrase is found by so many of its first bytes.
const KEY: usize = 8;

/// A judgment as it was read.
#[derive(Default)]
struct Line {
    serial: usize,
    text: Vec<u8>,
    nodes: Vec<Node>,
    marks: Vec<Mark>,
}

#[derive(Clone, Copy, Default)]
struct Phrase {
    key: u64,
    /// The serial of its line, which may have given way to another. They count from 1.
    serial: usize,
    /// The places of its first and last marks.
    first: usize,
    last: usize,
}

#[derive(Default)]
pub(super) struct Phrases {
    lines: Vec<Line>,
    /// In each, the newest is first.
    buckets: Vec<[Phrase; WAYS]>,
    serial: usize,
}

fn key(state: StateId, text: &[u8]) -> Option<u64> {
    let start = u64::from_le_bytes(*text.first_chunk::<KEY>()?);
    Some((start ^ u64::from(state.0) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn bucket(key: u64) -> usize {
    (key >> 48) as usize % BUCKETS
}

impl Phrases {
    /// Pushes on `nodes` the longest phrase that `text` has at `from`, and returns the mark at its end.
    #[inline]
    pub fn skip(&self, text: &[u8], from: Mark, nodes: &mut Vec<Node>) -> Option<Mark> {
        let rest = &text[from.at..];
        let state = nodes[from.top as usize].state;
        let key = key(state, rest)?;

        let mut best = None;
        let mut longest = 0;
        for phrase in self
            .buckets
            .get(bucket(key))?
            .iter()
            .filter(|it| it.key == key)
        {
            let line = &self.lines[phrase.serial % LINES];
            if line.serial != phrase.serial {
                continue;
            }

            let marks = &line.marks[phrase.first..=phrase.last];
            let own = &line.text[marks[0].at..=marks[marks.len() - 1].at];
            let shared = shared_length(own, rest);
            if shared > longest && line.nodes[marks[0].top as usize].state == state {
                let end = marks[marks.partition_point(|it| it.at < marks[0].at + shared) - 1];
                if end.at - marks[0].at > longest {
                    longest = end.at - marks[0].at;
                    best = Some((line, marks[0].top, end.top));
                }
            }
        }

        let (line, bottom, top) = best?;
        Some(Mark {
            at: from.at + longest,
            top: line.copy_stack(bottom, top, from.top, nodes),
            nodes: nodes.len(),
            lowest: from.top,
        })
    }

    /// Learns the phrases of a judgment that has been read, from the mark at `first` on.
    pub fn learn(&mut self, text: &[u8], nodes: &[Node], marks: &[Mark], first: usize) {
        if marks.len() <= first + FEWEST_MARKS || text.len() > LONGEST {
            return;
        }
        self.lines.resize_with(LINES, Line::default);
        self.buckets.resize(BUCKETS, Default::default());

        let marks = &marks[first..];
        let serial = self.serial + 1;
        let mut open: Vec<usize> = Vec::new();
        for place in 0..=marks.len() {
            let lowest = marks.get(place).map(|it| it.lowest);
            while let Some(first) = open.pop_if(|&mut it| Some(marks[it].top) > lowest) {
                let Mark { at, top, .. } = marks[first];
                if place - first > FEWEST_MARKS
                    && let Some(key) = key(nodes[top as usize].state, &text[at..])
                {
                    let ways = &mut self.buckets[bucket(key)];
                    ways.rotate_right(1);
                    ways[0] = Phrase {
                        key,
                        serial,
                        first,
                        last: place - 1,
                    };
                    self.serial = serial;
                }
            }
            open.push(place);
        }

        if self.serial == serial {
            let line = &mut self.lines[serial % LINES];
            line.serial = serial;
            text.clone_into(&mut line.text);
            nodes.clone_into(&mut line.nodes);
            marks.clone_into(&mut line.marks);
        }
    }
}

impl Line {
    /// Pushes its nodes that are above `bottom`, up to `top`, onto `base`. Returns the new top.
    fn copy_stack(
        &self,
        bottom: NodeId,
        mut top: NodeId,
        base: NodeId,
        nodes: &mut Vec<Node>,
    ) -> NodeId {
        let start = nodes.len();
        while top != bottom {
            nodes.push(self.nodes[top as usize]);
            top = self.nodes[top as usize].below;
        }
        nodes[start..].reverse();

        let mut below = base;
        for (id, node) in nodes.iter_mut().enumerate().skip(start) {
            node.below = std::mem::replace(&mut below, id as NodeId);
        }
        below
    }
}

#[cfg(test)]
mod tests {
    use crate::api::{Format, Options, System};
    use crate::limits::Limits;
    use crate::system::bundled;
    use crate::term::SortId;

    /// The words of each judgment in the derivations of a system's samples.
    fn judgments(system: &System) -> Vec<Vec<String>> {
        let options = Options {
            format: Format::Outline,
            ..Options::default()
        };
        let mut outline = Vec::new();
        for sample in bundled::samples(system.name()) {
            let answer = system.derive(sample, &options).unwrap();
            answer.write(&options, &mut outline).unwrap();
        }

        let outline = String::from_utf8(outline).unwrap();
        let judgments = outline
            .lines()
            .filter_map(|it| Some(it.rsplit_once(" by ")?.0));
        judgments
            .map(|it| it.split_whitespace().map(str::to_owned).collect())
            .collect()
    }

    #[test]
    fn what_was_read_before_changes_no_reading() {
        let mut random = fastrand::Rng::with_seed(15);
        let mut read = 0;
        for name in bundled::names() {
            let system = System::bundled(name).unwrap();
            let lines = judgments(&system);
            let mut terms = system.0.system.terms.clone();
            let [mut used, mut plain] = [(); 2].map(|()| system.parser(&Limits::default()));

            for line in lines.iter().take(150) {
                // A piece of one line in another puts known text in new surroundings.
                let other = &lines[random.usize(..lines.len())];
                let from = random.usize(..other.len());
                let piece = &other[from..random.usize(from..=other.len())];
                let at = random.usize(..=line.len());
                let spliced = [&line[..at], piece, &line[random.usize(at..=line.len())..]].concat();

                for text in [line.join(" "), spliced.join(" ")] {
                    let expected = plain.parse(&mut terms, &text, &[SortId::JUDGMENT]);
                    assert_eq!(used.judgment(&mut terms, &text), expected, "{name}: {text}");
                    read += usize::from(expected.is_ok());
                }
            }
        }
        assert!(read > 1000);
    }
}
