//! A hash that goes into the output, and so must be the same on machines of 32 bits and of 64.

use std::hash::{Hash, Hasher};

/// The constants of FNV-1a.
const START: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x100_0000_01b3;

struct Fingerprint(u64);

impl Hasher for Fingerprint {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&it| self.write_u64(it.into()));
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    fn write_u64(&mut self, number: u64) {
        self.0 = (self.0 ^ number).wrapping_mul(PRIME);
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

/// A slice of `usize` is hashed as its bytes, so `value` must have none.
pub(super) fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = Fingerprint(START);
    value.hash(&mut hasher);
    hasher.finish()
}
