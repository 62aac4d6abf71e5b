//! Breaks words into lines, at the loosest space that leaves a line reasonably full.
//!
//! Every line after the first is indented by the width of the geometry's strut.

use super::words::{Item, Setter};
use super::{Extent, Kind, Line, Role, Word};

/// The cost of an empty line. It falls with the square of the room that is left.
const EMPTY_LINE: f64 = 12.0;
/// The cost of each level of nesting that a break splits, although it would fit the next line.
const SPLIT_LEVEL: f64 = 3.5;
/// The cost of each level by which a break is deeper than the loosest on its line.
const DEEPER_LEVEL: f64 = 0.7;
/// Beyond this many levels, all breaks are equally bad.
const DEEPEST: u32 = 4;
/// What it is worth that the rest fits on one more line.
const LAST_LINE: f64 = 1.0;
/// The cost of breaking where the notation has no space.
const NO_SPACE: f64 = 25.0;

/// A formula, broken into lines.
pub(super) struct Paragraph<'a> {
    items: Vec<Item<'a>>,
    /// Where each line ends in `items`.
    ends: Vec<usize>,
    /// Its box, whose baseline is that of the last line.
    pub extent: Extent,
}

impl<'a> Paragraph<'a> {
    pub fn line_count(&self) -> usize {
        self.ends.len()
    }

    pub fn lines(&self) -> Vec<Line<'a>> {
        let mut start = 0;
        let line = |&end: &usize| {
            let items = &self.items[std::mem::replace(&mut start, end)..end];
            let mut words: Line = items.iter().map(|item| item.word).collect();
            if let Some(first) = words.first_mut() {
                first.spaced = false;
            }
            words
        };
        self.ends.iter().map(line).collect()
    }
}

impl Setter<'_> {
    /// Breaks `items` so that no line is wider than `room`.
    pub(super) fn paragraph<'a>(&self, items: Vec<Item<'a>>, room: f64) -> Paragraph<'a> {
        let extent = self.extent(&items);
        if extent.width <= room {
            return Paragraph {
                ends: vec![items.len()],
                items,
                extent,
            };
        }
        let geometry = self.measure.geometry();
        let indent = geometry.strut.width;
        let items = self.slice_wide_words(items, room - indent - geometry.character);

        let (mut ends, mut extent, mut start) = (Vec::new(), Extent::default(), 0);
        while start < items.len() {
            let indent = if start == 0 { 0.0 } else { indent };
            let end = start + self.first_line(&items[start..], room - indent);
            let line = self.extent(&items[start..end]);

            extent = Extent {
                width: extent.width.max(indent + line.width),
                height: extent.height + extent.depth + line.height.max(geometry.strut.height),
                depth: line.depth.max(geometry.strut.depth),
            };
            ends.push(end);
            start = end;
        }
        Paragraph {
            items,
            ends,
            extent,
        }
    }

    /// The size of `items` on one line.
    pub(super) fn extent(&self, items: &[Item]) -> Extent {
        let mark_depth = self.measure.geometry().mark_depth;
        let mut left = None;
        items
            .iter()
            .fold(Extent::default(), |line, Item { word, extent, .. }| {
                let depth = extent.depth + if word.marked { mark_depth } else { 0.0 };
                line.then(
                    self.measure.gap(left.replace(word), word),
                    Extent { depth, ..*extent },
                )
            })
    }

    /// How many of `items` go on the first line. At least one does.
    fn first_line(&self, items: &[Item], room: f64) -> usize {
        // The widths of ever longer starts of `items`, up to two lines.
        let (mut widths, mut width, mut left) = (Vec::new(), 0.0, None);
        for item in items {
            width += self.measure.gap(left.replace(&item.word), &item.word) + item.extent.width;
            if width > 2.0 * room {
                break;
            }
            widths.push(width);
        }
        let fitting = widths.partition_point(|&width| width <= room);
        if fitting == items.len() {
            return fitting;
        }
        let depth = |item: &Item| {
            if item.word.spaced {
                item.depth
            } else {
                u32::MAX
            }
        };
        let loosest = items[1..=fitting].iter().map(depth).min().unwrap_or(0);
        let ends_soon = widths.len() == items.len();
        let later = items[fitting..widths.len()].iter().map(depth).min();
        let mut loosest_ahead = if ends_soon {
            0
        } else {
            later.unwrap_or(u32::MAX)
        };
        let next_room = room - 2.0 * self.measure.geometry().strut.width;
        let costs = (1..=fitting).rev().map(|count| {
            let (next, used) = (&items[count], widths[count - 1]);
            loosest_ahead = loosest_ahead.min(depth(next));
            let levels = |from: u32| f64::from((next.depth - from).min(DEEPEST));
            let place = match next.word.spaced {
                true => SPLIT_LEVEL * levels(loosest_ahead) + DEEPER_LEVEL * levels(loosest),
                false => NO_SPACE,
            };
            let ending = if ends_soon && width - used <= next_room {
                LAST_LINE
            } else {
                0.0
            };
            let emptiness = EMPTY_LINE * (1.0 - used / room).powi(2);
            (
                place + awkwardness(&items[count - 1].word, &next.word) + emptiness - ending,
                count,
            )
        });
        costs
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(1, |(_, count)| count)
    }

    /// Cuts each token that is wider than `room` into slices that are not.
    fn slice_wide_words<'a>(&self, items: Vec<Item<'a>>, room: f64) -> Vec<Item<'a>> {
        let mut out = Vec::with_capacity(items.len());
        for item in items {
            let can_slice = matches!(
                item.word.kind,
                Kind::Token(_) | Kind::Rule | Kind::ScriptedRule
            );
            if item.extent.width <= room || !can_slice {
                out.push(item);
                continue;
            }
            let mut rest = item.word;
            while !rest.text.is_empty() {
                let (text, tail) = rest.text.split_at(self.longest_prefix(rest, room));
                out.push(Item {
                    depth: item.depth,
                    ..self.item(Word {
                        text,
                        is_cut: !tail.is_empty(),
                        ..rest
                    })
                });
                rest = Word {
                    text: tail,
                    spaced: false,
                    ..rest
                };
            }
        }
        out
    }

    /// The length in bytes of a longest start of `word` that fits `room`, one character at least.
    fn longest_prefix(&self, word: Word, room: f64) -> usize {
        let most = (4.0 * room / self.measure.geometry().character) as usize + 1;
        let ends = word
            .text
            .char_indices()
            .map(|(start, char)| start + char.len_utf8());
        let ends: Vec<usize> = ends.take(most).collect();
        let fits = |&end: &usize| {
            self.measure
                .word(&Word {
                    text: &word.text[..end],
                    ..word
                })
                .width
                <= room
        };
        ends[ends.partition_point(fits).saturating_sub(1)]
    }
}

/// A line best starts with an operator or a keyword, or follows a comma.
fn awkwardness(last: &Word, first: &Word) -> f64 {
    match (last.role(), first.role()) {
        _ if matches!(first.kind, Kind::Fault(_)) => 40.0,
        (_, Role::Punctuation | Role::Close) | (Role::Open, _) => 4.0,
        (Role::Operator, _) => 3.0,
        (Role::Punctuation, _) => 0.0,
        (_, Role::Relation) if first.text == "=" => 2.5,
        (Role::Relation, _) if last.text == "=" => 3.5,
        (_, Role::Relation | Role::Operator) => 0.0,
        (Role::Keyword, Role::Keyword) => 1.0,
        (Role::Relation, _) => 1.5,
        (_, Role::Keyword) => 0.0,
        (Role::Keyword, _) => 2.5,
        _ => 1.0,
    }
}
