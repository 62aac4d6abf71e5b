//! The time and the memory that a drawing may take.

use crate::clock::Instant;

/// Why a drawing was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TooLarge {
    Output,
    Time,
    Memory,
    /// A picture of this width and height has too many pixels.
    Pixels(u32, u32),
}

/// What is left for fitting and writing a document. By default there is no limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowance {
    pub deadline: Option<Instant>,
    /// In bytes, besides the document's own.
    pub memory: Option<u64>,
}

impl Allowance {
    pub fn in_time(&self) -> Result<(), TooLarge> {
        match self.deadline {
            Some(deadline) if deadline < Instant::now() => Err(TooLarge::Time),
            _ => Ok(()),
        }
    }

    /// Checks that so many bytes may be held at once.
    pub fn holds(&self, bytes: u64) -> Result<(), TooLarge> {
        match self.memory {
            Some(most) if bytes > most => Err(TooLarge::Memory),
            _ => Ok(()),
        }
    }
}
