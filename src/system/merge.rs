//! Lays a file over those that it extends.
//!
//! This works on text. An inherited rule is read again in the notation of the finished system.

use super::file::{Item, JudgmentText, RuleText};
use crate::source::Fault;
use crate::syntax::{Declarations, SortDecl, Text, stem};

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
}

/// A form without its spaces, subscripts and primes.
fn outline(form: Text) -> String {
    form.text
        .chars()
        .filter(|c| !(c.is_whitespace() || c.is_ascii_digit() || *c == '\''))
        .collect()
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
            _ => {}
        }
    }

    fn sort(&mut self, mut sort: SortDecl<'a>, file: Text) -> Result<(), Fault> {
        let adds = sort.productions[0].form.text == "...";
        let shares_name = |other: &&mut SortDecl| {
            other.names.iter().any(|old| {
                sort.names
                    .iter()
                    .any(|new| stem(old.text) == stem(new.text))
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
            Some(old) => old.productions = sort.productions,
        }
        Ok(())
    }

    fn judgment(&mut self, judgment: JudgmentText<'a>, file: Text) -> Result<(), Fault> {
        let form = judgment.declared.form;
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

    fn remove_judgment(&mut self, form: Text) -> Result<(), Fault> {
        let Some(index) = self
            .judgments
            .iter()
            .position(|old| outline(old.declared.form) == outline(form))
        else {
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
        let is_it = |rule: &RuleText| {
            rule.name == old.text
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
