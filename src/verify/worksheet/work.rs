//! What a student has entered, which links and saved pages hold. Keys may be added, and none can change.
//!
//! It has only the student's own choices. What a step copies from the line below is worked out anew
//! each time, so a correction reaches all the lines above it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The place of a step in [`Work::steps`]. An edit to one step moves no other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub(crate) struct EntryId(pub usize);

pub(super) const ROOT: EntryId = EntryId(0);

/// One step.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// The parts of its judgment that the student has written, by their places.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parts: BTreeMap<usize, String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub premises: Vec<EntryId>,
}

/// A subtree whose place in the tree has gone.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Aside {
    pub step: EntryId,
    /// What it concluded there.
    pub judgment: String,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Work {
    steps: Vec<Entry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub aside: Vec<Aside>,
    /// The places that nothing refers to, the last first.
    #[serde(skip)]
    free: Vec<EntryId>,
}

impl std::ops::Index<EntryId> for Work {
    type Output = Entry;
    fn index(&self, id: EntryId) -> &Entry {
        &self.steps[id.0]
    }
}

impl std::ops::IndexMut<EntryId> for Work {
    fn index_mut(&mut self, id: EntryId) -> &mut Entry {
        &mut self.steps[id.0]
    }
}

impl Work {
    pub fn is_begun(&self) -> bool {
        !self.steps.is_empty() && !self.is_blank(ROOT)
    }

    /// Makes it a forest, whatever a damaged link says, and empties the steps that are in none of its trees.
    pub(super) fn tidy(&mut self) {
        if self.steps.is_empty() {
            self.steps.push(Entry::default());
        }

        let mut is_used = vec![false; self.steps.len()];
        let mut claim = |id: &EntryId| {
            is_used
                .get_mut(id.0)
                .is_some_and(|it| !std::mem::replace(it, true))
        };
        claim(&ROOT);
        self.aside.retain(|it| claim(&it.step));

        let mut todo = Vec::from_iter(self.aside.iter().map(|it| it.step).chain([ROOT]));
        while let Some(id) = todo.pop() {
            self[id].premises.retain(&mut claim);
            todo.extend(&self[id].premises);
        }

        let used = is_used
            .iter()
            .rposition(|&it| it)
            .map_or(0, |last| last + 1);
        self.steps.truncate(used);
        self.free = (0..used)
            .rev()
            .filter(|&it| !is_used[it])
            .map(EntryId)
            .collect();
        for &EntryId(place) in &self.free {
            self.steps[place] = Entry::default();
        }
    }

    pub(super) fn add(&mut self) -> EntryId {
        self.free.pop().unwrap_or_else(|| {
            self.steps.push(Entry::default());
            EntryId(self.steps.len() - 1)
        })
    }

    /// Whether the student has done nothing at a step.
    pub(super) fn is_blank(&self, id: EntryId) -> bool {
        self[id].rule.is_none() && self[id].parts.is_empty()
    }
}
