//! The scanner's two inner loops. Each looks at a block of bytes at once, in a form that the compiler
//! turns into vector instructions.

const BLOCK: usize = 16;

/// Whether a byte can end a judgment, or begin something in which its end is not looked for.
#[inline(always)]
fn is_notable(before: u8, byte: u8) -> bool {
    let is_sign = (byte == b'?')
        | (byte == b'{')
        | (byte == b'}')
        | (byte == b'"')
        | (byte == b'/')
        | (byte == b';');
    is_sign | (before == b'b') & (byte == b'y') | (before == b'(') & (byte == b'*')
}

/// The place of the first such byte from `at`.
#[inline]
pub(super) fn next_notable(bytes: &[u8], mut at: usize) -> Option<usize> {
    while let Some(block) = at
        .checked_sub(1)
        .and_then(|it| bytes.get(it..)?.first_chunk::<{ BLOCK + 1 }>())
    {
        let flags: [u8; BLOCK] =
            std::array::from_fn(|it| u8::from(is_notable(block[it], block[it + 1])).wrapping_neg());
        if flags.iter().fold(0, |all, it| all | it) != 0 {
            return Some(at + u128::from_le_bytes(flags).trailing_zeros() as usize / 8);
        }
        at += BLOCK;
    }

    let before = |at: usize| at.checked_sub(1).map_or(0, |it| bytes[it]);
    (at..bytes.len()).find(|&it| is_notable(before(it), bytes[it]))
}

/// The first place from `at` that is no space. Most spaces are indentation.
#[inline]
pub(super) fn past_spaces(bytes: &[u8], mut at: usize) -> usize {
    const SPACES: u64 = u64::from_le_bytes([b' '; 8]);
    while bytes.get(at).is_some_and(u8::is_ascii_whitespace) {
        at += 1;
        while let Some(&word) = bytes[at..].first_chunk() {
            let spaces = (u64::from_le_bytes(word) ^ SPACES).trailing_zeros() as usize / 8;
            at += spaces;
            if spaces < 8 {
                break;
            }
        }
    }
    at
}
