//! The last steps that the kernel has accepted. An outline writes a subtree out each time that it is needed.

use crate::system::RuleId;
use crate::term::{TermId, hash};

/// How many steps are kept, and the most premises that one of them has.
const PLACES: usize = 2048;
const MOST_PREMISES: usize = 4;

/// All that makes a step right or wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Inference {
    rule: RuleId,
    conclusion: TermId,
    /// `NONE` after the last.
    premises: [TermId; MOST_PREMISES],
}

impl Inference {
    /// `None` if it has too many premises, or one that cannot be read.
    #[inline]
    pub fn new(rule: RuleId, conclusion: TermId, written: &[Option<TermId>]) -> Option<Inference> {
        let mut premises = [TermId::NONE; MOST_PREMISES];
        for (place, &premise) in written.iter().enumerate() {
            *premises.get_mut(place)? = premise?;
        }
        Some(Inference {
            rule,
            conclusion,
            premises,
        })
    }

    fn place(&self) -> usize {
        hash(0, &[self.conclusion]) as usize % PLACES
    }
}

#[derive(Default)]
pub(super) struct Accepted(Vec<Option<Inference>>);

impl Accepted {
    #[inline]
    pub fn has(&self, step: &Inference) -> bool {
        self.0.get(step.place()) == Some(&Some(*step))
    }

    #[inline]
    pub fn add(&mut self, step: Inference) {
        self.0.resize(PLACES, None);
        self.0[step.place()] = Some(step);
    }
}
