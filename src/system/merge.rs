//! Lays a file over those that it extends.
//!
//! This works on text. An inherited rule is read again in the notation of the finished system.

use std::cell::LazyCell;

use super::blocks::RuleText;
use super::file::{Item, JudgmentText};
use crate::source::Fault;
use crate::syntax::{Declarations, SortDecl, Text, stem, symbols};

/// The declarations of a file and of all that it extends.
#[derive(Default)]
pub(super) struct Merged<'a> {
    pub name: Option<Text<'a>>,
    pub title: Option<Text<'a>>,
    pub notation: Declarations<'a>,
    pub judgments: Vec<JudgmentText<'a>>,
    pub unknowns: Vec<Text<'a>>,
    pub rules: Vec<RuleText<'a>>,
    /// How many of the first rules may be of a judgment that was removed.
    pub orphans: usize,
    pub has_convention: bool,
    /// Whether a declaration has a fault that would make each rule that uses it another.
    pub is_misdeclared: bool,
    /// Each fixed part, with its value if a file has one.
    pub fixed: Vec<(Text<'a>, Option<Text<'a>>)>,
}

/// A form without its spaces, subscripts and primes.
fn outline(form: Text) -> String {
    form.text
        .chars()
        .filter(|c| !(c.is_whitespace() || c.is_ascii_digit() || *c == '\''))
        .collect()
}

/// Whether two declared metavariables name one sort. `T_loc` is not `T`, though `T1` is.
fn is_same_metavariable(a: &str, b: &str) -> bool {
    let subscript = |name| {
        str::split_once(name, '_')
            .map(|it| it.1)
            .filter(|it| it.starts_with(char::is_alphabetic))
    };
    stem(a) == stem(b) && subscript(a) == subscript(b)
}

impl<'a> Merged<'a> {
    /// Adds one file, after those that it extends.
    pub fn add(&mut self, items: Vec<Item<'a>>, file: Text, faults: &mut Vec<Fault>) {
        (self.name, self.title) = (None, None);
        for item in items {
            let result = match item {
                Item::Sort(sort) => self.sort(sort, file),
                Item::Judgment(judgment) => self.judgment(judgment, file),
                Item::RemoveJudgment(form) => self.remove_judgment(form),
                Item::Rename(old, new, of) => self.rename(old, new, of),
                other => {
                    self.record(other);
                    Ok(())
                }
            };
            faults.extend(result.err());
        }
        self.notation.judgments = self
            .judgments
            .iter()
            .map(|judgment| judgment.declared)
            .collect();
    }

    fn record(&mut self, item: Item<'a>) {
        match item {
            Item::System(name, title) => (self.name, self.title) = (Some(name), title),
            Item::Precedence(levels) => self.notation.levels = levels,
            Item::Spelling(spelling) => self.notation.spellings.push(spelling),
            Item::Unknown(name) => self.unknowns.push(name),
            Item::Rule(rule) => self.rules.push(rule),
            Item::Foreign => self.is_misdeclared = true,
            Item::Convention => self.has_convention = true,
            Item::Parentheses(operator) => self.notation.parenthesized.push(operator),
            Item::Given(name, value) => {
                match self.fixed.iter_mut().find(|old| old.0.text == name.text) {
                    Some(old) => old.1 = value.or(old.1),
                    None => self.fixed.push((name, value)),
                }
            }
            _ => {}
        }
    }

    fn sort(&mut self, mut sort: SortDecl<'a>, file: Text) -> Result<(), Fault> {
        let adds = sort.productions[0].form.text == "...";
        let shares_name = |other: &&mut SortDecl| {
            other.names.iter().any(|old| {
                sort.names
                    .iter()
                    .any(|new| is_same_metavariable(old.text, new.text))
            })
        };
        match self.notation.sorts.iter_mut().find(shares_name) {
            None if adds => {
                return Err(sort.productions[0]
                    .form
                    .fault(format!("there is no `{}` to add to", sort.names[0].text))
                    .hint("is an `extends` line missing?"));
            }
            None => self.notation.sorts.push(sort),
            Some(old) if adds => {
                old.productions.extend(sort.productions.drain(1..));
                old.names.extend(
                    sort.names
                        .iter()
                        .filter(|new| old.names.iter().all(|name| name.text != new.text))
                        .copied()
                        .collect::<Vec<_>>(),
                );
            }
            Some(old) if file.span().contains(&old.names[0].at) => {
                return Err(sort.names[0]
                    .fault("this metavariable is declared twice")
                    .hint("to add forms, start with `...`: `e ::= ... | form`"));
            }
            Some(old) => {
                old.productions = sort.productions;
                old.is_context |= sort.is_context;
            }
        }
        Ok(())
    }

    fn judgment(&mut self, judgment: JudgmentText<'a>, file: Text) -> Result<(), Fault> {
        let form = judgment.declared.form;
        if let Some(old) = self.respelt(form, file) {
            // With nothing new to say, the line only heads the rules that follow.
            let has_details = !judgment.outputs.is_empty()
                || !judgment.finals.is_empty()
                || judgment.hypotheses.is_some();
            if has_details
                && self.in_ascii(form, false)
                    == self.in_ascii(self.judgments[old].declared.form, false)
            {
                self.judgments[old] = judgment;
            }
            return Ok(());
        }

        match self
            .judgments
            .iter_mut()
            .find(|old| outline(old.declared.form) == outline(form))
        {
            Some(old) if file.span().contains(&old.declared.form.at) => {
                return Err(form.fault("this judgment is declared twice"));
            }
            Some(old) => *old = judgment,
            None => self.judgments.push(judgment),
        }
        Ok(())
    }

    /// A form with each metavariable as its sort, and each symbol in ASCII. `with_spellings` also
    /// undoes those of the files' `spellings`.
    fn in_ascii(&self, form: Text, with_spellings: bool) -> String {
        let mut text = String::new();
        for word in form.text.split_whitespace() {
            let spelling = self
                .notation
                .spellings
                .iter()
                .find(|it| with_spellings && it.new.text == word);
            let word = spelling.map_or(word, |it| it.old.text);
            text.push_str(
                word.starts_with('\\')
                    .then(|| symbols::from_command(word))
                    .flatten()
                    .unwrap_or(word),
            );
            text.push(' ');
        }

        let is_word_part = |c: char| c.is_alphanumeric() || "_'".contains(c);
        let chars: Vec<char> = text.chars().collect();
        let runs = chars
            .chunk_by(|&a, &b| is_word_part(a) == is_word_part(b))
            .map(String::from_iter);
        let runs = runs.map(|run| {
            let mut sorts = self.notation.sorts.iter();
            let sort = sorts.position(|sort| {
                sort.names
                    .iter()
                    .any(|name| is_same_metavariable(name.text, &run))
            });
            sort.map_or_else(|| symbols::ascii(&run), |sort| format!("#{sort}"))
        });
        runs.collect::<String>().replace(' ', "")
    }

    /// The inherited judgment that `form` is another spelling of.
    fn respelt(&self, form: Text, file: Text) -> Option<usize> {
        let forms = || self.judgments.iter().map(|it| it.declared.form);
        if forms().any(|old| outline(old) == outline(form)) {
            return None;
        }

        // `⇓` and `⟹` are two symbols, though `==>` may spell either.
        let ascii = |c: char| symbols::ascii(c.encode_utf8(&mut [0; 4]));
        let clashes = |old: Text| {
            let mut own = form.text.chars().filter(|c| !c.is_ascii());
            own.any(|a| {
                old.text
                    .chars()
                    .any(|b| !b.is_ascii() && a != b && ascii(a) == ascii(b))
            })
        };
        let own = LazyCell::new(|| self.in_ascii(form, true));
        forms().position(|old| {
            !file.span().contains(&old.at) && self.in_ascii(old, true) == *own && !clashes(old)
        })
    }

    fn remove_judgment(&mut self, form: Text) -> Result<(), Fault> {
        let exact = self
            .judgments
            .iter()
            .position(|old| outline(old.declared.form) == outline(form));
        let Some(index) = exact.or_else(|| self.respelt(form, Text::default())) else {
            let forms: Vec<&str> = self
                .judgments
                .iter()
                .map(|old| old.declared.form.text)
                .collect();
            return Err(form
                .fault("there is no such judgment to remove")
                .hint(format!("the judgments so far are: {}", forms.join("   "))));
        };
        self.judgments.remove(index);
        self.orphans = self.rules.len();
        Ok(())
    }

    fn rename(&mut self, old: Text, new: Option<Text>, of: Option<Text>) -> Result<(), Fault> {
        let is_named = |rule: &RuleText| {
            rule.name == old.text.trim_matches(['(', ')', '[', ']']) || rule.name == old.text
        };
        let is_it = |rule: &RuleText| {
            is_named(rule)
                && of.is_none_or(|of| {
                    rule.conclusion
                        .text
                        .split_whitespace()
                        .any(|word| word == of.text)
                })
        };
        if !self.rules.iter().any(is_it) {
            return Err(old
                .fault(format!("there is no rule `{}` so far", old.text))
                .suggest(old.text, self.rules.iter().map(|rule| rule.name.as_str())));
        }
        if let Some(new) = new {
            self.rules
                .iter_mut()
                .filter(|rule| is_it(rule))
                .for_each(|rule| new.text.clone_into(&mut rule.name));
        } else {
            self.orphans -= self.rules[..self.orphans]
                .iter()
                .filter(|rule| is_it(rule))
                .count();
            self.rules.retain(|rule| !is_it(rule));
        }
        Ok(())
    }
}
