//! Reads a query as people type and paste it: under a title, in quotes, as LaTeX, in other symbols.
//!
//! Text that the system reads as it stands has that meaning. Only other text is read another way, and
//! words that are passed over are named in a remark.

mod remarks;
mod respell;
mod wrappers;

use std::ops::Range;

pub(crate) use remarks::{on_defaults, on_names};

use self::respell::Latex;
use super::forms::forms;
use super::latex::single::Formula;
use super::outline::headings;
use crate::matching::Machine;
use crate::search::{Query, read_query, read_state};
use crate::source::Fault;
use crate::syntax::Parser;
use crate::system::{JudgmentId, RuleSet};
use crate::term::TermId;

/// In bytes: a longer query was not typed, and is read only as it stands.
const LONGEST: usize = 50_000;
const MOST_TITLES: usize = 4;
const MOST_FORMS: usize = 6;

/// What a text was read as.
pub(crate) struct Typed<T> {
    pub read: T,
    /// What the user should know about that.
    pub remarks: Vec<String>,
    pub liberty: Liberty,
}

/// What had to be done to a text to read it, the least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Liberty {
    None,
    /// Quotes, a full stop or LaTeX were taken off, and the rest is in the system's own spellings.
    Unwrapped,
    Respelt,
}

pub(crate) fn query(
    machine: &mut Machine,
    parser: &mut Parser,
    text: &str,
) -> Result<Typed<Query>, Fault> {
    let reader = Reader {
        machine,
        parser,
        exactly: read_query,
    };
    reader.read(text)
}

/// The first state of a trace, and its step relation.
pub(crate) fn state(
    machine: &mut Machine,
    parser: &mut Parser,
    text: &str,
) -> Result<Typed<(JudgmentId, TermId)>, Fault> {
    let reader = Reader {
        machine,
        parser,
        exactly: read_state,
    };
    reader.read(text)
}

/// Whether a line has the shape of `Exercise 2`, `Q1:` or `# Homework`.
pub(crate) fn is_title(line: &str) -> bool {
    let line = line.trim();
    let is_numbered = line.split_once(' ').is_some_and(|(word, number)| {
        let is_word = word.len() > 3
            && word.starts_with(char::is_uppercase)
            && word.chars().all(char::is_alphabetic);
        let is_number = number.starts_with(|it: char| it.is_ascii_digit())
            && number
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || it == '.');
        is_word && is_number
    });
    let is_label =
        headings::label(line) == Some(line.len()) && line.starts_with(char::is_uppercase);
    is_numbered || is_label || line.trim_start_matches('#').starts_with(' ')
}

struct Reader<'a, 's, 'g, T> {
    machine: &'a mut Machine<'s>,
    parser: &'a mut Parser<'g>,
    exactly: fn(&mut Machine, &mut Parser, &str) -> Result<T, Fault>,
}

impl<T> Reader<'_, '_, '_, T> {
    fn read(mut self, text: &str) -> Result<Typed<T>, Fault> {
        if text.len() > LONGEST {
            return self.exact(text).map(|read| Typed::new(read, Liberty::None));
        }

        // Where words side by side are an application, a title would read as a part of the query.
        let system = self.machine.system;
        let titles = titles(system, text);
        let is_clear = titles.last().is_some_and(|it| it.is_clear);
        let start = titles.last().map_or(0, |it| it.span.end);
        let label = headings::label(text[start..].trim_start());
        let label = label.map(|length| text.len() - text[start..].trim_start().len() + length);

        let mut starts = Vec::from_iter([0, start].into_iter().skip(is_clear.into()).chain(label));
        starts.dedup();
        let mut furthest = None;
        for start in starts {
            match self.unwrapped(text, start..text.len()) {
                Ok(mut typed) => {
                    let passed = text[..start]
                        .lines()
                        .map(str::trim)
                        .filter(|it| !it.is_empty());
                    typed
                        .remarks
                        .extend(passed.map(|it| format!("`{it}` is taken for a title")));
                    return Ok(typed);
                }
                Err(fault) => keep_further(&mut furthest, fault)?,
            }
        }

        let fault = furthest.unwrap_or_else(|| Fault::new(0..0, "the query is empty"));
        let words = Vec::from_iter(text.split_whitespace());
        let has_arrow = ["=>", "-->"].iter().any(|it| text.contains(it));
        Err(
            match has_arrow || headings::has_signs_of_judgment(system, text, &words) {
                true => fault.hint(forms(system, MOST_FORMS)),
                false => fault,
            },
        )
    }

    fn exact(&mut self, text: &str) -> Result<T, Fault> {
        (self.exactly)(self.machine, self.parser, text)
    }

    /// Reads a part of `text`, with as few of its wrappers taken off as will do.
    fn unwrapped(&mut self, text: &str, part: Range<usize>) -> Result<Typed<T>, Fault> {
        let layers = wrappers::layers(text, part);
        let grammar = &self.machine.system.grammar;
        let mut furthest = None;

        let innermost = layers[layers.len() - 1].clone();
        let before = &text[layers[0].start..innermost.start];
        let latex = respell::latex(grammar, before, &text[innermost.clone()]);
        let formula = match latex {
            Latex::No => None,
            _ => Formula::new(grammar, &text[innermost.clone()]),
        };
        let as_formula =
            formula.map(|it| self.formula(&it).map_err(|it| it.shifted(innermost.start)));

        // In a formula, `xy` is two letters.
        if latex == Latex::Sure
            && let Some(Ok(typed)) = as_formula
        {
            return Ok(typed);
        }
        for (depth, layer) in layers.iter().enumerate() {
            match self.exact(&text[layer.clone()]) {
                Ok(read) if depth == 0 => return Ok(Typed::new(read, Liberty::None)),
                Ok(read) => return Ok(Typed::new(read, Liberty::Unwrapped)),
                Err(fault) => keep_further(&mut furthest, fault.shifted(layer.start))?,
            }
        }
        for layer in layers {
            match self.respelt(&text[layer.clone()]) {
                Ok(read) => return Ok(Typed::new(read, Liberty::Respelt)),
                Err(fault) => keep_further(&mut furthest, fault.shifted(layer.start))?,
            }
        }

        match as_formula {
            Some(Ok(typed)) => return Ok(typed),
            Some(Err(fault)) if latex == Latex::Sure => return Err(fault),
            Some(Err(fault)) => keep_further(&mut furthest, fault)?,
            None => {}
        }
        Err(furthest.unwrap_or_else(|| Fault::new(0..0, "the query is empty")))
    }

    /// Reads it with other symbols. The fault is that of the text as it stands.
    fn respelt(&mut self, text: &str) -> Result<T, Fault> {
        if !respell::has_paired_brackets(text) {
            return self.exact(text);
        }

        let Reader {
            machine,
            parser,
            exactly,
        } = self;
        parser.loosely(text, |parser| {
            exactly(machine, parser, text).or_else(|fault| {
                let mut others = respell::others(text).into_iter();
                others
                    .find_map(|it| exactly(machine, parser, &it).ok())
                    .ok_or(fault)
            })
        })
    }

    fn formula(&mut self, formula: &Formula) -> Result<Typed<T>, Fault> {
        let mut last = Fault::new(0..0, "the query is empty");
        for text in formula.texts() {
            if let Ok(read) = self.exact(text) {
                return Ok(Typed::new(read, Liberty::Unwrapped));
            }
            match self.respelt(text) {
                Ok(read) => return Ok(Typed::new(read, Liberty::Respelt)),
                Err(fault) => last = fault,
            }
        }
        Err(formula.placed(last))
    }
}

impl<T> Typed<T> {
    fn new(read: T, liberty: Liberty) -> Typed<T> {
        Typed {
            read,
            remarks: Vec::new(),
            liberty,
        }
    }
}

/// Keeps the fault of the reading that got furthest. A limit ends the reading.
fn keep_further(furthest: &mut Option<Fault>, fault: Fault) -> Result<(), Fault> {
    if fault.limit.is_some() {
        return Err(fault);
    }
    if furthest
        .as_ref()
        .is_none_or(|it| it.span.end < fault.span.end)
    {
        *furthest = Some(fault);
    }
    Ok(())
}

struct Title {
    span: Range<usize>,
    /// Whether it is one even if it can be read as the start of the query.
    is_clear: bool,
}

/// The lines at the start of `text` that may be titles. Some other line follows them.
fn titles(system: &RuleSet, text: &str) -> Vec<Title> {
    let mut titles = Vec::new();
    let mut start = 0;
    for line in text
        .trim_end()
        .split_inclusive('\n')
        .filter(|it| it.ends_with('\n'))
    {
        let span = start..start + line.len();
        start = span.end;
        if line.trim().is_empty() {
            continue;
        }
        if titles.len() == MOST_TITLES || !headings::is_heading(system, line) {
            break;
        }

        let is_apart = text[start..]
            .lines()
            .next()
            .is_some_and(|it| it.trim().is_empty());
        titles.push(Title {
            span,
            is_clear: is_title(line) || is_apart && line.starts_with(char::is_uppercase),
        });
    }
    titles
}
