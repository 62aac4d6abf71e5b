//! Finds the steps of an outline: `JUDGMENT by RULE { … }`, `JUDGMENT ?`, `def $name = …;` and
//! `given CT = …;`.
//!
//! It is a scanner and not a pest grammar because outlines can be tens of megabytes, and nested far
//! deeper than a recursive parser can go.

use std::borrow::Cow;
use std::ops::Range;

use super::bytes::{next_notable, past_spaces};
use crate::source::Fault;

/// How many empty parts a judgment may begin with.
const MOST_SEMICOLONS: usize = 4;
/// How many bytes a rule's name may have, if it has spaces or braces.
const MOST_NAME: usize = 200;
/// The last step's brace, and the one that it stands in.
const KEPT_BRACES: usize = 2;

/// The text of a judgment or a term, with spaces for its comments.
#[derive(Debug)]
pub(super) struct Judgment<'a> {
    pub text: Cow<'a, str>,
    pub at: usize,
}

impl Judgment<'_> {
    pub fn span(&self) -> Range<usize> {
        self.at..self.at + self.text.len()
    }

    /// Its words, on one line.
    pub fn words(&self) -> String {
        Vec::from_iter(self.text.split_whitespace()).join(" ")
    }

    /// Some of it, without the spaces around that.
    pub fn part(&self, range: Range<usize>) -> Judgment<'static> {
        let part = &self.text[range.clone()];
        Judgment {
            text: Cow::Owned(part.trim().to_owned()),
            at: self.at + range.end - part.trim_start().len(),
        }
    }
}

#[derive(Debug)]
pub(super) enum Event<'a> {
    Define {
        name: &'a str,
        body: Judgment<'a>,
    },
    /// `CT = …`
    Given(Judgment<'a>),
    /// Its premises follow, then a `Close`. The rule's range is empty if none is named.
    Step {
        judgment: Judgment<'a>,
        rule: Range<usize>,
    },
    Close,
    Hole(Judgment<'a>),
    /// Text in no step, with no `by` or `?` after it.
    Unfinished(Judgment<'a>),
}

/// Where a step starts, and the `by` at which it was taken to end.
#[derive(Clone, Copy)]
struct Resumption {
    start: usize,
    at: usize,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// Whether `(*` begins a comment.
    block_comments: bool,
    /// Whether `given` begins the value of a fixed part.
    pub has_given: bool,
    /// The braces that are open.
    braces: Vec<usize>,
    /// Whether the last step had no braces, and so closes at once.
    closing: bool,
    /// Whether the last step opened the last of `braces`.
    has_opened: bool,
    comments: Vec<Range<usize>>,
    last_step: Option<Resumption>,
    /// The places of the `;`s just before the last step or hole.
    semicolons: Vec<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, block_comments: bool) -> Scanner<'a> {
        Scanner {
            text,
            at: 0,
            block_comments,
            has_given: false,
            braces: Vec::new(),
            closing: false,
            has_opened: false,
            comments: Vec::new(),
            last_step: None,
            semicolons: Vec::new(),
        }
    }

    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    /// The end of the comment that starts at `start`, if one does.
    fn comment(&self, start: usize) -> Result<Option<usize>, Fault> {
        let bytes = self.text.as_bytes();
        match bytes.get(start..start + 2) {
            Some(b"//") => {
                return Ok(Some(
                    memchr::memchr(b'\n', &bytes[start..])
                        .map_or(bytes.len(), |length| start + length),
                ));
            }
            Some(b"(*") if self.block_comments => {}
            _ => return Ok(None),
        }
        let (mut at, mut depth) = (start + 2, 1);
        while depth > 0 {
            let (change, length) = match bytes.get(at..at + 2) {
                None => {
                    return Err(Fault::new(
                        start..start + 2,
                        "this comment is never closed with `*)`",
                    ));
                }
                Some(b"(*") => (1, 2),
                Some(b"*)") => (-1, 2),
                Some(_) => (0, 1),
            };
            (at, depth) = (at + length, depth + change);
        }
        Ok(Some(at))
    }

    /// The first place from `at` that is neither a space nor a comment.
    #[inline]
    fn skip(&self, mut at: usize) -> Result<usize, Fault> {
        loop {
            at = past_spaces(self.text.as_bytes(), at);
            if !matches!(self.byte(at), Some(b'/' | b'(')) {
                return Ok(at);
            }
            match self.comment(at)? {
                Some(end) => at = end,
                None => return Ok(at),
            }
        }
    }

    pub fn next(&mut self) -> Result<Option<Event<'a>>, Fault> {
        if std::mem::take(&mut self.closing) {
            return Ok(Some(Event::Close));
        }
        self.at = self.skip(self.at)?;
        self.semicolons.clear();
        while self.byte(self.at) == Some(b';') {
            self.semicolons.push(self.at);
            self.at = self.skip(self.at + 1)?;
        }
        match (self.byte(self.at), self.braces.last()) {
            (None, None) => Ok(None),
            (None, Some(&brace)) => Err(Fault::new(brace..brace + 1, "this `{` is never closed")),
            (Some(b'}'), None) => Err(Fault::new(self.at..self.at + 1, "this `}` closes nothing")),
            (Some(b'}'), Some(_)) => {
                self.braces.pop();
                self.at += 1;
                Ok(Some(Event::Close))
            }
            _ if self.text[self.at..]
                .strip_prefix("def")
                .is_some_and(|rest| rest.trim_start().starts_with('$')) =>
            {
                self.definition().map(Some)
            }
            (_, None) if self.has_given && self.text[self.at..].starts_with("given ") => {
                self.given().map(Some)
            }
            _ => self.step(None).map(Some),
        }
    }

    /// The next notable byte from `at` that is outside strings and comments.
    #[inline]
    fn notable(&mut self, mut at: usize) -> Result<Option<usize>, Fault> {
        let bytes = self.text.as_bytes();
        loop {
            let Some(found) = next_notable(bytes, at) else {
                return Ok(None);
            };
            at = found;
            at = match bytes[at] {
                b'"' => {
                    let mut escaped = false;
                    let ends = |&byte: &u8| {
                        let closes = byte == b'"' && !escaped;
                        escaped = byte == b'\\' && !escaped;
                        closes || byte == b'\n'
                    };
                    let end = bytes[at + 1..]
                        .iter()
                        .position(ends)
                        .map(|length| at + 1 + length);
                    end.filter(|&end| bytes[end] == b'"').unwrap_or(at) + 1
                }
                b'/' | b'*' => {
                    let start = if bytes[at] == b'*' && at > 0 && bytes[at - 1] == b'(' {
                        at - 1
                    } else {
                        at
                    };
                    let end = self.comment(start)?;
                    self.comments.extend(end.map(|end| start..end));
                    end.unwrap_or(at + 1)
                }
                _ => return Ok(Some(at)),
            };
        }
    }

    /// The text from the current place to `end`.
    fn take(&mut self, end: usize) -> Judgment<'a> {
        let mut text = Cow::Borrowed(self.text[self.at..end].trim_end());
        for comment in self
            .comments
            .drain(..)
            .filter(|comment| comment.start < end)
        {
            let range = comment.start - self.at..(comment.end - self.at).min(text.len());
            text.to_mut()
                .replace_range(range.clone(), &" ".repeat(range.len()));
        }
        Judgment { text, at: self.at }
    }

    fn definition(&mut self) -> Result<Event<'a>, Fault> {
        let start = self.at;
        let malformed = || {
            Fault::new(
                start..start + 3,
                "an abbreviation is written `def $name = …;`",
            )
        };
        let (head, _) = self.text[start + 3..]
            .split_once('=')
            .filter(|(head, _)| !head.trim().contains(char::is_whitespace))
            .ok_or_else(malformed)?;
        self.at = start + 3 + head.len() + 1;
        let body = self.body()?.ok_or_else(malformed)?;
        Ok(Event::Define {
            name: head.trim(),
            body,
        })
    }

    fn given(&mut self) -> Result<Event<'a>, Fault> {
        let word = self.at..self.at + "given".len();
        self.at = self.skip(word.end)?;
        let body = self
            .body()?
            .ok_or_else(|| Fault::new(word, "a fixed part is written `given NAME = …;`"))?;
        Ok(Event::Given(body))
    }

    /// A body may have `;` in it, so it ends at one that is in no braces, and that ends its line or comes
    /// before another `def`.
    fn body(&mut self) -> Result<Option<Judgment<'a>>, Fault> {
        let mut at = self.at;
        let mut first = None;
        let mut depth = 0;
        let end = loop {
            let Some(found) = self.notable(at)? else {
                break first;
            };
            at = found + 1;
            depth += i32::from(self.byte(found) == Some(b'{'))
                - i32::from(self.byte(found) == Some(b'}'));

            if self.byte(found) == Some(b';') && depth <= 0 {
                let next = self.skip(at)?;
                first.get_or_insert(found);
                if self.text[at..next].contains('\n') || self.text[next..].starts_with("def ") {
                    break Some(found);
                }
            } else if self.rule_after(found)?.is_some() {
                break first;
            }
        };

        Ok(end.map(|end| {
            let body = self.take(end);
            self.at = end + 1;
            body
        }))
    }

    /// Where the rule's name that begins at `start` ends.
    #[inline]
    fn end_of_name(&self, start: usize) -> usize {
        let bytes = &self.text.as_bytes()[start..];
        let word = bytes
            .iter()
            .take_while(|&&byte| !byte.is_ascii_whitespace() && !b"{};".contains(&byte))
            .count();
        let has_script =
            bytes.get(word) == Some(&b'{') && matches!(bytes[..word].last(), Some(b'^' | b'_'));
        if !has_script && !matches!(bytes.first(), Some(b'(' | b'[')) {
            return start + word;
        }

        // In brackets a name may have spaces, and after `^` or `_` braces.
        let mut depth = 0;
        let mut in_script = false;
        for (at, &byte) in bytes.iter().enumerate().take(MOST_NAME) {
            match byte {
                b'(' | b'[' => depth += 1,
                b')' | b']' => depth -= 1,
                b'{' if at > 0
                    && b"^_".contains(&bytes[at - 1])
                    && bytes.get(at + 1).is_some_and(|it| !b"} \n".contains(it)) =>
                {
                    in_script = true
                }
                b'}' if in_script => in_script = false,
                b' ' if depth > 0 && !in_script => {}
                b'{' | b'}' | b';' | b' ' | b'\t' | b'\r' | b'\n' => {
                    return start + if depth == 0 && !in_script { at } else { word };
                }
                _ => {}
            }
        }
        start
            + if depth == 0 && bytes.len() <= MOST_NAME {
                bytes.len()
            } else {
                word
            }
    }

    /// If the byte at `at` ends the word `by` before a rule's name: that name, and what follows it.
    #[inline]
    fn rule_after(&self, at: usize) -> Result<Option<(Range<usize>, usize)>, Fault> {
        let bytes = self.text.as_bytes();
        let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
        if bytes[at] != b'y'
            || at < 2
            || bytes[at - 1] != b'b'
            || in_word(bytes[at - 2])
            || !self
                .byte(at + 1)
                .is_some_and(|byte| byte.is_ascii_whitespace())
        {
            return Ok(None);
        }
        let start = self.skip(at + 1)?;
        let end = self.end_of_name(start);
        let next = self.skip(end)?;
        let is_bare = end > start
            && bytes[start] != b'?'
            && self.text[start..end].contains(char::is_alphanumeric)
            && matches!(self.byte(next), None | Some(b';' | b'}'));
        Ok((is_bare || self.byte(next) == Some(b'{')).then_some((start..end, next)))
    }

    /// Scans the last step again, taking the `by` at which it ended as a part of its judgment.
    pub fn extend_step(&mut self) -> Option<Event<'a>> {
        let last = self.last_step?;
        self.rescan_from(last.start);
        self.step(Some(last.at)).ok()
    }

    /// Takes back the last step or hole, and goes on from a place in its text.
    pub fn rescan_from(&mut self, at: usize) {
        self.closing = false;
        if std::mem::take(&mut self.has_opened) {
            self.braces.pop();
        }
        self.at = at;
    }

    /// Takes the `{` that is next as the start of a step's premises.
    pub fn open_brace(&mut self) {
        self.braces.push(self.at);
        self.at += 1;
    }

    /// Whether the last step has no braces.
    pub fn is_bare(&self) -> bool {
        self.closing
    }

    /// How many braces are open.
    pub fn depth(&self) -> usize {
        self.braces.len()
    }

    /// Starts within braces that an earlier text has opened.
    pub fn set_depth(&mut self, depth: usize) {
        self.braces = vec![0; depth];
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// A scanner to try [`Scanner::extend_step`] on. It knows only the innermost braces.
    pub fn look_ahead(&self) -> Scanner<'a> {
        Scanner {
            braces: self.braces[self.braces.len().saturating_sub(KEPT_BRACES)..].to_vec(),
            comments: Vec::new(),
            semicolons: self.semicolons.clone(),
            ..*self
        }
    }

    /// Goes on from where such a scanner has come.
    pub fn catch_up(&mut self, ahead: Scanner<'a>) {
        let mut braces = std::mem::take(&mut self.braces);
        braces.truncate(braces.len().saturating_sub(KEPT_BRACES));
        braces.extend(&ahead.braces);
        *self = Scanner { braces, ..ahead };
    }

    /// The last judgment with one more of the `;`s before it, and then another, and so on. Where the
    /// first of `Θ; Γ ⊢ e` is empty, it begins with one.
    pub fn widened(&self, judgment: &Judgment) -> impl Iterator<Item = Judgment<'a>> {
        self.semicolons
            .iter()
            .rev()
            .take(MOST_SEMICOLONS)
            .map(|&at| {
                let mut text = " ".repeat(judgment.at - at);
                for &semicolon in self.semicolons.iter().rev().take_while(|&&it| it >= at) {
                    text.replace_range(semicolon - at..=semicolon - at, ";");
                }
                Judgment {
                    text: Cow::Owned(text + &judgment.text),
                    at,
                }
            })
    }

    /// Scans a step or a hole. No `by` up to `passed` ends it.
    fn step(&mut self, passed: Option<usize>) -> Result<Event<'a>, Fault> {
        let (mut at, mut depth) = (self.at, 0);
        self.last_step = None;
        self.has_opened = false;
        let end = loop {
            let Some(found) = self.notable(at)? else {
                break self.text.len();
            };
            at = found + 1;
            match self.text.as_bytes()[found] {
                b'{' => depth += 1,
                b'}' if depth == 0 => break found,
                b'}' => depth -= 1,
                b'?' => {
                    let next = self.skip(at)?;
                    let ends_line =
                        self.text[at..next].contains('\n') && !self.text[next..].starts_with("by ");
                    if depth == 0
                        && (ends_line || matches!(self.byte(next), None | Some(b';' | b'}')))
                    {
                        let judgment = self.take(found);
                        self.at = at;
                        return Ok(Event::Hole(judgment));
                    }
                }
                _ => {
                    if found > passed.unwrap_or(self.at)
                        && let Some((rule, next)) = self.rule_after(found)?
                    {
                        self.last_step = Some(Resumption {
                            start: self.at,
                            at: found,
                        });
                        let judgment = self.take(found - 1);
                        self.closing = self.byte(next) != Some(b'{');
                        self.has_opened = !self.closing;
                        self.braces.extend(self.has_opened.then_some(next));
                        self.at = next + usize::from(!self.closing);
                        return Ok(Event::Step { judgment, rule });
                    }
                }
            }
        };
        let end = self.text[..end]
            .trim_end()
            .trim_end_matches(';')
            .len()
            .max(self.at);
        let judgment = self.take(end);
        if self.braces.is_empty() {
            self.at = end;
            return Ok(Event::Unfinished(judgment));
        }
        (self.at, self.closing) = (end, true);
        Ok(Event::Step {
            judgment,
            rule: end..end,
        })
    }
}
