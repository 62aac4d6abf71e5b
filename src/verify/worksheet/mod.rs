//! A derivation that a student writes upward from a goal, in which any step may be wrong or unfinished.
//!
//! Its lines go to the same verifier as an outline's steps, so it is correct only if the kernel says so.
//! Nothing but a hint searches for a derivation.

mod copy;
mod edits;
mod hints;
mod work;

use super::diagnose::StepError;
use super::findings::Checked;
use super::verifier::{Conclusion, Verifier};
use super::{Task, goals};
use crate::limits::{Limit, Limits};
use crate::matching::Program;
use crate::search::{Purpose, Query, Search};
use crate::source::{Error, Fault, Source, boundary};
use crate::syntax::{Mode, Parser};
use crate::system::RuleId;
use crate::term::{Args, SortId, TermId};
use copy::Copied;
use work::ROOT;

pub(crate) use edits::Edit;
pub(crate) use hints::{Advice, Concern, Hint};
pub(crate) use work::{EntryId, Work};

/// What is typed for a part that prints as nothing.
pub(crate) const EMPTY: &str = "∅";
/// In bytes: how much of a part a message quotes.
const MOST_QUOTED: usize = 100;

/// What the verifier makes of one line by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    /// It has no rule yet.
    Open,
    /// Nothing in it is wrong so far, but it or a premise has a blank.
    Unfinished,
    Right,
    Assumed,
    Wrong,
    Undecided,
}

/// A step that is in view.
pub(crate) struct Line {
    pub entry: EntryId,
    pub depth: usize,
    /// Its judgment without what the student has written, and with it.
    pub copied: TermId,
    pub judgment: TermId,
    /// The premise of a rule that it stands for, unless it is the root.
    pub pattern: Option<TermId>,
    pub rule: Option<RuleId>,
    /// Places of later lines.
    pub premises: Vec<usize>,
    /// Whether the student says how many premises it has.
    pub may_have_more: bool,
    pub standing: Standing,
    /// Why one of its parts cannot be read.
    fault: Option<Fault>,
}

pub(crate) struct Worksheet<'s> {
    verifier: Verifier<'s, 's>,
    goal: Query,
    pub work: Work,
    /// The root first, and each line directly before its premises' lines.
    pub lines: Vec<Line>,
}

impl<'s> Worksheet<'s> {
    pub fn new(
        program: &'s Program,
        goal: &Source,
        mut work: Work,
        limits: &Limits,
    ) -> Result<Worksheet<'s>, Error> {
        let search = Search::new(program, limits, Purpose::Tree);
        let parser = Parser::new(&program.system.grammar, Mode::Terms, limits);
        let task = Task {
            keeps_trees: true,
            ..Task::default()
        };
        let mut verifier = Verifier::new(search, parser, task);
        let goal = goals::read(&mut verifier, std::slice::from_ref(goal))?[0];
        verifier.parser.allows_shadowing = true;

        work.tidy();
        let mut sheet = Worksheet {
            verifier,
            goal,
            work,
            lines: Vec::new(),
        };
        sheet.lay_out()?;
        Ok(sheet)
    }

    /// What has been found. The span of each error starts at the place of its line.
    pub fn checked(&mut self) -> &mut Checked<'s> {
        &mut self.verifier.checked
    }

    pub fn lines_and_checked(&mut self) -> (&[Line], &mut Checked<'s>) {
        (&self.lines, &mut self.verifier.checked)
    }

    fn search(&mut self) -> &mut Search<'s> {
        &mut self.verifier.checked.search
    }

    /// Works out each line from the one below it.
    fn lay_out(&mut self) -> Result<(), Limit> {
        self.lines.clear();
        let mut todo: Vec<(EntryId, Option<(usize, Copied)>)> = vec![(ROOT, None)];
        while let Some((entry, below)) = todo.pop() {
            self.search().machine.charge(|| 0)?;
            let place = self.lines.len();
            let mut line = self.read(entry, below.map_or(self.goal.term, |it| it.1.judgment));
            if let Some((below, copied)) = below {
                line.depth = self.lines[below].depth + 1;
                line.pattern = Some(copied.pattern);
                self.lines[below].premises.push(place);
            }

            let premises = self.premises(&mut line)?;
            let entries = self.work[entry].premises.iter().zip(premises).rev();
            todo.extend(entries.map(|(&entry, copied)| (entry, Some((place, copied)))));
            self.lines.push(line);
        }
        Ok(())
    }

    /// The line of an entry, with the student's parts in place of those that are `copied`.
    fn read(&mut self, entry: EntryId, copied: TermId) -> Line {
        let system = self.verifier.system();
        let judgment = system.judgment_of(self.verifier.terms(), copied);
        let mut parts = Args::from_slice(self.verifier.terms().args(copied));
        let mut fault = None;

        for (place, text) in self.work[entry].parts.clone() {
            // What the goal gives is not the student's to change.
            let is_free = |&part: &TermId| entry != ROOT || self.verifier.terms().is_open(part);
            if parts.get(place).copied().filter(is_free).is_some() {
                match self.read_part(&text, system[judgment].sorts[place]) {
                    Ok(part) => parts[place] = part,
                    Err(cause) => _ = fault.get_or_insert(cause),
                }
            }
        }

        Line {
            entry,
            depth: 0,
            copied,
            judgment: self.verifier.terms().with_args(copied, &parts),
            pattern: None,
            rule: self.work[entry]
                .rule
                .as_ref()
                .and_then(|it| system.rule_named(judgment, it)),
            premises: Vec::new(),
            may_have_more: false,
            standing: Standing::Open,
            fault,
        }
    }

    /// A part may be spelt as in LaTeX where it cannot be read as it stands, so `∅` is any empty list.
    fn read_part(&mut self, typed: &str, sort: SortId) -> Result<TermId, Fault> {
        let source = Source::new("", typed);
        let text = source.text().trim();
        let Verifier {
            parser, checked, ..
        } = &mut self.verifier;
        let machine = &mut checked.search.machine;
        if let Some(empty) = machine.system.grammar.sorts[sort.index()]
            .empty
            .filter(|_| text == EMPTY)
        {
            return Ok(empty);
        }

        let terms = &mut machine.terms;
        let read = parser.parse(terms, text, &[sort]).or_else(|fault| {
            parser.set_loose(true);
            let read = parser.try_parse(terms, text, sort);
            parser.set_loose(false);
            read.ok_or(fault)
        });
        read.and_then(|it| parser.check_keys(terms, it, text))
            .map_err(|fault| Fault {
                message: format!(
                    "cannot read `{}`: {}",
                    &text[..boundary(text, MOST_QUOTED)],
                    fault.message
                ),
                span: 0..0,
                ..fault
            })
    }

    /// The premises of a line that are in view. Its entry gets one for each.
    fn premises(&mut self, line: &mut Line) -> Result<Vec<Copied>, Limit> {
        let Some(rule) = line.rule else {
            return Ok(Vec::new());
        };
        let entries = &self.work[line.entry].premises;
        let count = entries.len();
        let begun = entries
            .iter()
            .rposition(|&it| !self.work.is_blank(it))
            .map_or(0, |last| last + 1);

        let premises = copy::premises(self.search(), rule, line.judgment, count)?;
        line.may_have_more = premises.may_be_more;
        let mut all = premises.all;
        if !premises.fits {
            all.truncate(begun);
        }

        // What the student has begun stays in view, though the rule has no place for it now.
        let least = if premises.may_be_more { count } else { begun };
        if let Some(spare) = copy::spare(self.search(), rule).filter(|_| all.len() < least) {
            all.resize(least, spare);
        }
        self.work[line.entry]
            .premises
            .truncate(all.len().max(begun));
        while self.work[line.entry].premises.len() < all.len() {
            let entry = self.work.add();
            self.work[line.entry].premises.push(entry);
        }
        Ok(all)
    }

    /// Has each line judged, and the root compared with the goal. It comes after all edits.
    pub fn mark(&mut self) {
        let mut todo = vec![(0, false)];
        while let Some((place, is_begun)) = todo.pop().filter(|_| self.verifier.spend(1)) {
            if is_begun {
                self.lines[place].standing = self.close(place);
                continue;
            }

            let line = &self.lines[place];
            let step = self
                .verifier
                .begin(place..place, Conclusion::Read(line.judgment));
            step.name = self.work[line.entry]
                .rule
                .clone()
                .unwrap_or_default()
                .into();
            step.rule = line.rule;
            todo.push((place, true));
            todo.extend(line.premises.iter().rev().map(|&it| (it, false)));
        }
        self.verifier.abandon();

        let checked = &mut self.verifier.checked;
        if !checked.search.machine.terms.is_open(self.lines[0].judgment) {
            goals::assign(checked, &[self.goal]);
        }
        if checked.errors.iter().any(|it| it.tree.is_none()) {
            self.lines[0].standing = Standing::Wrong;
        }
    }

    fn close(&mut self, place: usize) -> Standing {
        let line = &self.lines[place];
        let verifier = &mut self.verifier;
        let is_open = |it: usize| {
            verifier
                .checked
                .search
                .machine
                .terms
                .is_open(self.lines[it].judgment)
        };
        let has_blank = is_open(place) || line.premises.iter().copied().any(is_open);
        let is_assumed = verifier.is_assumed(line.judgment);

        if let Some(fault) = &line.fault {
            let fault = fault.clone().shifted(place);
            verifier.close_as_wrong(StepError::Unreadable(fault));
            return Standing::Wrong;
        }
        if self.work[line.entry].rule.is_none() && !is_assumed {
            verifier.close_as_hole();
            return Standing::Open;
        }

        let errors = verifier.checked.errors.len();
        let correct = verifier.tree().correct;
        verifier.close();
        match () {
            () if verifier.checked.errors.len() > errors => Standing::Wrong,
            () if has_blank => Standing::Unfinished,
            () if verifier.tree().correct == correct => Standing::Undecided,
            () if is_assumed => Standing::Assumed,
            () => Standing::Right,
        }
    }
}
