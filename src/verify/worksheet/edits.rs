//! The edits that change the shape of a worksheet's tree. What has no place after one is set aside.

use serde::Deserialize;

use super::Worksheet;
use super::work::{Aside, Entry, EntryId};
use crate::limits::Limit;
use crate::system::members;
use crate::term::TermId;

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub(crate) enum Edit {
    /// Gives a step a rule, or another one.
    Pick {
        step: EntryId,
        rule: String,
    },
    /// Takes away its rule and what is written in it.
    Remove {
        step: EntryId,
    },
    /// Puts a subtree that was set aside in its place.
    Restore {
        step: EntryId,
        aside: EntryId,
    },
    /// Gives it one more premise, or one less, where the rule leaves their number open.
    Add {
        step: EntryId,
    },
    Drop {
        step: EntryId,
    },
}

impl Worksheet<'_> {
    /// An edit to a step that is not in view does nothing.
    pub fn edit(&mut self, edit: &Edit) -> Result<(), Limit> {
        let (Edit::Pick { step, .. }
        | Edit::Remove { step }
        | Edit::Restore { step, .. }
        | Edit::Add { step }
        | Edit::Drop { step }) = *edit;
        let Some(place) = self.lines.iter().position(|it| it.entry == step) else {
            return Ok(());
        };

        match edit {
            Edit::Pick { rule, .. } => self.pick(place, rule)?,
            Edit::Remove { .. } => self.remove(place),
            Edit::Restore { aside, .. } => self.restore(place, *aside),
            Edit::Add { .. } => {
                let entry = self.work.add();
                self.work[step].premises.push(entry);
            }
            Edit::Drop { .. } => {
                if let Some(&last) = self.lines[place].premises.last() {
                    self.work[step].premises.pop();
                    self.set_aside(self.lines[last].entry, self.lines[last].judgment);
                }
            }
        }
        self.work.tidy();
        self.lay_out()
    }

    fn set_aside(&mut self, step: EntryId, judgment: TermId) {
        if self.work[step].rule.is_some() {
            let judgment = self.search().machine.notation().brief(judgment);
            self.work.aside.push(Aside { step, judgment });
        }
    }

    /// The entry of each premise of a line, with its judgment as it is copied and as it stands.
    fn premises_of(&self, place: usize) -> Vec<(EntryId, TermId, TermId)> {
        let lines = self.lines[place].premises.iter().map(|&it| &self.lines[it]);
        lines.map(|it| (it.entry, it.copied, it.judgment)).collect()
    }

    /// A premise stays if the new rule has one about the same thing.
    fn pick(&mut self, place: usize, rule: &str) -> Result<(), Limit> {
        let step = self.lines[place].entry;
        if self.work[step].rule.as_deref() == Some(rule) {
            return Ok(());
        }

        // Premises that are out of view, as their rule has gone from the file, are taken up by any.
        let mut old = self.premises_of(place);
        self.work[step].rule = Some(rule.to_owned());
        if !old.is_empty() {
            self.work[step].premises.clear();
        }
        self.lay_out()?;

        for (index, (_, copied, _)) in self.premises_of(place).into_iter().enumerate() {
            if let Some(same) = old.iter().position(|it| self.has_same_inputs(it.1, copied)) {
                self.work[step].premises[index] = old.remove(same).0;
            }
        }
        for (entry, _, judgment) in old {
            self.set_aside(entry, judgment);
        }
        Ok(())
    }

    fn has_same_inputs(&self, a: TermId, b: TermId) -> bool {
        let machine = &self.verifier.checked.search.machine;
        let terms = &machine.terms;
        let judgment = &machine.system[machine.system.judgment_of(terms, a)];
        terms.ctor(a) == terms.ctor(b)
            && members(judgment.all() & !judgment.asked())
                .all(|it| terms.args(a)[it] == terms.args(b)[it])
    }

    fn remove(&mut self, place: usize) {
        for (entry, _, judgment) in self.premises_of(place) {
            self.set_aside(entry, judgment);
        }
        let step = self.lines[place].entry;
        self.work[step] = Entry::default();
    }

    /// What was at the line is set aside in its turn.
    fn restore(&mut self, place: usize, aside: EntryId) {
        let Some(index) = self.work.aside.iter().position(|it| it.step == aside) else {
            return;
        };
        self.work.aside.remove(index);

        let step = self.lines[place].entry;
        let mut restored = std::mem::take(&mut self.work[aside]);
        let old = self.work[step].clone();

        // Its own parts only fill the blanks that the line has.
        let (copied, judgment) = (self.lines[place].copied, self.lines[place].judgment);
        let terms = self.verifier.terms();
        restored.parts.retain(|&part, _| {
            terms
                .args(copied)
                .get(part)
                .is_some_and(|&it| terms.is_open(it))
        });
        if old.rule.is_none() {
            restored.parts.extend(old.parts.clone());
        }

        self.work[step] = restored;
        self.work[aside] = old;
        self.set_aside(aside, judgment);
    }
}
