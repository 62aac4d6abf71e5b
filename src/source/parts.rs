//! A long outline in parts, so that it need not be in memory at once.

use std::io::Read;

use super::Source;

/// In bytes: a part fits the processor's cache, unless it has to be longer to end well.
const PART: usize = 128 << 10;

/// Each part but the last ends with a line that ends with `{`.
pub(crate) struct Parts<R> {
    reader: R,
    /// What has been read beyond the last part.
    rest: Vec<u8>,
    is_at_end: bool,
}

impl<R: Read> Parts<R> {
    pub fn new(reader: R) -> Parts<R> {
        Parts {
            reader,
            rest: Vec::new(),
            is_at_end: false,
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    /// The next part, or `None` if it cannot be read as UTF-8.
    pub fn next(&mut self, name: &str) -> Option<Source<'static>> {
        let mut bytes = std::mem::take(&mut self.rest);
        let end = loop {
            let start = bytes.len();
            bytes.reserve(PART);
            let read = (&mut self.reader)
                .take(PART as u64)
                .read_to_end(&mut bytes)
                .ok()?;
            self.is_at_end = read < PART;
            if self.is_at_end {
                break bytes.len();
            }

            let mut ends = memchr::memrchr_iter(b'\n', &bytes[start..]).map(|it| start + it);
            if let Some(end) =
                ends.find(|&it| bytes[..it].ends_with(b"{") || bytes[..it].ends_with(b"{\r"))
            {
                break end + 1;
            }
        };

        self.rest = bytes.split_off(end);
        let is_text = memchr::memchr(0, &bytes).is_none();
        is_text.then_some(Source::new(name, String::from_utf8(bytes).ok()?))
    }
}
