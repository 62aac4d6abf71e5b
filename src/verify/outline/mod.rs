//! Reads an outline, and hands its steps to the verifier.
//!
//! The scanner ends a step at `by` or `?`. What has neither, such as a heading or a side condition,
//! is then at the start of the next step's text, and is looked for only when that text is no judgment.

mod braces;
mod bytes;
pub(super) mod headings;
pub(super) mod parts;
mod scanner;

use std::ops::Range;

use super::Task;
use super::conditions::{self, Condition};
use super::diagnose::StepError;
use super::findings::Finding;
use super::verifier::{Conclusion, Verifier};
use crate::search::has_given;
use crate::source::Fault;
use crate::system::{RuleId, fixed};
use crate::term::TermId;
use scanner::{Event, Judgment, Scanner};

/// How many times one judgment may have a word or a sign that looks like the end of it.
const MOST_ENDS: usize = 100;
/// How many brackets and semicolons are looked at for the end of what has no `by`.
const MOST_SIGNS: usize = 1000;
/// How many lines before a file's first judgment are tried as headings, to choose a system by it.
const MOST_HEADINGS: usize = 8;

struct Reader<'v, 'a, 's> {
    text: &'a str,
    scanner: Scanner<'a>,
    verifier: &'v mut Verifier<'a, 's>,
    /// Whether a judgment that is asked for says what the fixed parts are.
    is_fixed: bool,
}

/// What a file's first judgment may be: its text, and that without some lines or a label before it.
pub(crate) fn first_judgments(text: &str) -> Vec<String> {
    let mut scanner = Scanner::new(text, true);
    let first = std::iter::from_fn(|| scanner.next().ok()?).find_map(|event| match event {
        Event::Step { judgment, .. } | Event::Hole(judgment) => Some(judgment.text),
        Event::Unfinished(judgment) => Some(judgment.text),
        _ => None,
    });
    let Some(first) = first else {
        return Vec::new();
    };

    let lines = first
        .match_indices('\n')
        .map(|(at, _)| first[at..].trim_start());
    let mut texts = Vec::from_iter(std::iter::once(&*first).chain(lines));
    texts.dedup();
    texts.truncate(MOST_HEADINGS);

    let unlabelled = texts
        .iter()
        .filter_map(|it| Some(&it[headings::label(it)?..]));
    let before_brace = texts.iter().filter_map(|it| Some(it.split_once(" {")?.0));
    let all = texts.iter().copied().chain(unlabelled).chain(before_brace);
    all.map(str::to_owned).collect()
}

pub(super) fn read<'a>(
    verifier: &mut Verifier<'a, '_>,
    text: &'a str,
    task: Task,
) -> Result<(), Fault> {
    let system = verifier.system();
    let mut scanner = Scanner::new(text, !system.grammar.uses_comment_opener());
    scanner.has_given = !system.fixed.is_empty();
    let start = scanner.clone();
    let mut reader = Reader {
        text,
        scanner,
        verifier,
        is_fixed: task.goals.iter().any(|it| has_given(system, it.text())),
    };

    reader
        .run()
        .map_err(|fault| braces::placed(start, text, fault))?;
    verifier.abandon();
    if verifier.checked.trees.is_empty() && verifier.checked.stopped.is_none() {
        let fault = Fault::new(0..0, "there is no derivation here");
        return Err(fault.hint("write `JUDGMENT by RULE { PREMISE; PREMISE }`"));
    }
    Ok(())
}

impl<'a> Reader<'_, 'a, '_> {
    fn run(&mut self) -> Result<(), Fault> {
        while let Some(event) = self.scanner.next()? {
            if self.verifier.checked.stopped.is_some() {
                break;
            }
            match event {
                Event::Define { name, body } => self.define(name, &body),
                Event::Given(given) => {
                    if let Err(fault) = self.give(&given.text) {
                        self.outside_steps(&given, fault);
                    }
                }
                Event::Step { judgment, rule } => self.step(judgment, rule),
                Event::Close => self.verifier.close(),
                Event::Hole(judgment) => self.hole(&judgment),
                Event::Unfinished(text) if self.takes_start_of(&text, false) => {}
                Event::Unfinished(text) => {
                    let message = "expected `by RULE { … }` or `?` after this judgment";
                    return Err(Fault::new(text.span(), message));
                }
            }
        }
        Ok(())
    }

    /// Records text that is no step and cannot be read. A limit is no error.
    fn outside_steps(&mut self, text: &Judgment, fault: Fault) {
        let checked = &mut self.verifier.checked;
        if fault.limit.is_some() {
            checked.stopped = fault.limit;
            return;
        }
        checked.errors.push(Finding {
            span: text.span(),
            tree: None,
            what: StepError::Unreadable(fault.shifted(text.at)),
        });
    }

    fn define(&mut self, name: &str, body: &Judgment) {
        let readings = self.verifier.readings(&body.text).unwrap_or_else(|fault| {
            self.outside_steps(body, fault);
            Vec::new()
        });
        self.verifier.spend(0);
        self.verifier.parser.abbreviate(name, readings);
    }

    /// Takes `CT = …`, the value of a fixed part.
    fn give(&mut self, text: &str) -> Result<(), Fault> {
        let Verifier {
            parser, checked, ..
        } = self.verifier;
        let machine = &mut checked.search.machine;
        let (place, value) = fixed::read(&machine.system.fixed, parser, &mut machine.terms, text)?;
        let old = machine.fixed[place];
        if old != TermId::NONE && machine.terms.equivalent(old, value) {
            return Ok(());
        }

        let name = 0..text.find('=').unwrap_or(0);
        if self.is_fixed || machine.system.fixed[place].is_imposed {
            let message = "this is not the value that the exercise gives";
            return Err(Fault::new(name, message));
        }
        if !checked.trees.is_empty() {
            return Err(Fault::new(name, "`given` comes before the first step"));
        }
        machine.fixed[place] = value;
        Ok(())
    }

    #[inline]
    fn name(&self, rule: Range<usize>) -> &'a str {
        self.text[rule].trim_matches('"')
    }

    #[inline]
    fn rule_named(&self, conclusion: TermId, rule: Range<usize>) -> Option<RuleId> {
        let machine = &self.verifier.checked.search.machine;
        let judgment = machine.system.judgment_of(&machine.terms, conclusion);
        machine.system.rule_named(judgment, self.name(rule))
    }

    fn step(&mut self, judgment: Judgment<'a>, rule: Range<usize>) {
        let read = self.verifier.judgment(&judgment.text);
        if !self.verifier.is_in_tree() && read.is_ok() && self.skips_clear_heading(&judgment) {
            return;
        }
        if let Ok(term) = read
            && let Some(named) = self.rule_named(term, rule.clone())
        {
            return self.begin(&judgment, read, rule, Some(named));
        }

        if read.is_err() {
            for wider in Vec::from_iter(self.scanner.widened(&judgment)) {
                if let Ok(term) = self.verifier.judgment(&wider.text) {
                    return self.begin_named(&wider, term, rule);
                }
            }
        }
        if self.takes_by_for_variable() {
            return;
        }

        let is_bare = self.scanner.is_bare() && rule.is_empty();
        if (read.is_err() || is_bare) && self.takes_start_of(&judgment, is_bare) {
            return;
        }
        if read.is_err() && self.skips_byline(&judgment, rule.clone()) {
            return;
        }
        self.begin(&judgment, read, rule, None);
    }

    /// The word `by` may be a variable, so a later one may be what ends the judgment.
    fn takes_by_for_variable(&mut self) -> bool {
        let mut ahead = self.scanner.look_ahead();
        for _ in 0..MOST_ENDS {
            match ahead.extend_step() {
                Some(Event::Step { judgment, rule }) => {
                    if let Ok(term) = self.verifier.judgment(&judgment.text) {
                        self.scanner.catch_up(ahead);
                        self.begin_named(&judgment, term, rule);
                        return true;
                    }
                }
                Some(Event::Hole(judgment)) if self.read_hole(&judgment).is_ok() => {
                    self.scanner.catch_up(ahead);
                    self.hole(&judgment);
                    return true;
                }
                _ => break,
            }
        }
        false
    }

    fn begin_named(&mut self, judgment: &Judgment, term: TermId, rule: Range<usize>) {
        let named = self.rule_named(term, rule.clone());
        self.begin(judgment, Ok(term), rule, named);
    }

    #[inline]
    fn begin(
        &mut self,
        judgment: &Judgment,
        read: Result<TermId, Fault>,
        name: Range<usize>,
        rule: Option<RuleId>,
    ) {
        let read = match read {
            Ok(term) if self.verifier.terms().is_open(term) => {
                let message = "a step's judgment is written out in full, with no `?` in it";
                Err(Fault::new(0..judgment.text.len(), message))
            }
            other => other,
        };

        let name = self.name(name);
        let step = self
            .verifier
            .begin(judgment.span(), conclusion(judgment, read));
        step.name = name.into();
        step.rule = rule;
    }

    /// In `e ⇓ ?` the one mark is both the result and the hole.
    fn read_hole(&mut self, judgment: &Judgment) -> Result<TermId, Fault> {
        self.verifier.judgment(&judgment.text).or_else(|fault| {
            let with_mark = format!("{} ?", judgment.text);
            self.verifier.judgment(&with_mark).map_err(|_| fault)
        })
    }

    fn hole(&mut self, judgment: &Judgment) {
        let mut read = (judgment, self.read_hole(judgment));
        if !self.verifier.is_in_tree() && read.1.is_ok() && self.skips_clear_heading(judgment) {
            return;
        }

        let widened = Vec::from_iter(self.scanner.widened(judgment));
        if read.1.is_err() {
            match widened.iter().find(|it| self.read_hole(it).is_ok()) {
                Some(wider) => read = (wider, self.read_hole(wider)),
                None if self.takes_start_of(judgment, false) => return,
                None => {}
            }
        }

        self.verifier
            .begin(read.0.span(), conclusion(read.0, read.1));
        self.verifier.close_as_hole();
    }

    /// Takes what a text that is no judgment starts with, and has the rest scanned again.
    /// A text that `is_bare` has no `by` or `?` after it.
    fn takes_start_of(&mut self, text: &Judgment, is_bare: bool) -> bool {
        if !self.verifier.spend(text.text.len() / 8) {
            return false;
        }
        if !self.verifier.is_in_tree() && self.skips_heading(text) {
            return true;
        }

        let mut depth = 0;
        let signs = text
            .text
            .match_indices([';', '{', '}', '(', ')', '[', ']'])
            .take(MOST_SIGNS);
        for (end, sign) in signs.chain(is_bare.then_some((text.text.len(), ";"))) {
            let is_outermost = depth == 0;
            depth += i32::from("{([".contains(sign)) - i32::from("})]".contains(sign));
            let start = || text.part(0..end);

            let is_taken = match sign {
                "{" if is_outermost => self.takes_unnamed(&start(), text.at + end),
                ";" if is_outermost && self.verifier.is_in_tree() => {
                    self.takes_premise(&start(), text.at + end)
                }
                _ => false,
            };
            if is_taken {
                return true;
            }
        }
        false
    }

    /// Takes `JUDGMENT {`, a step with no `by`.
    fn takes_unnamed(&mut self, judgment: &Judgment, brace: usize) -> bool {
        let Ok(term) = self.verifier.judgment(&judgment.text) else {
            return false;
        };
        self.scanner.rescan_from(brace);
        self.scanner.open_brace();
        self.begin(judgment, Ok(term), 0..0, None);
        true
    }

    /// Takes a premise with no `by`: a side condition, an axiom, or a judgment that is only assumed.
    fn takes_premise(&mut self, premise: &Judgment, end: usize) -> bool {
        let system = self.verifier.system();
        if let Ok(term) = self.verifier.judgment(&premise.text)
            && !system[system.judgment_of(self.verifier.terms(), term)].is_function
        {
            self.scanner.rescan_from(end);
            self.begin(premise, Ok(term), 0..0, None);
            self.verifier.close();
            return true;
        }

        let Verifier {
            parser, checked, ..
        } = self.verifier;
        let reading = conditions::read(&mut checked.search, parser, &premise.text);

        // An equation that cannot be read may still be as its rule shows it.
        let words = Vec::from_iter(premise.text.split(' '));
        let rest = self.text[end..].lines().next().unwrap_or_default();
        let is_equation = words.contains(&"=")
            && !words.contains(&"by")
            && rest.trim_matches([';', ' ']).is_empty()
            && !headings::has_signs_of_judgment(system, &premise.text.replace('↦', " "), &words);
        if reading.is_none() && !is_equation && !conditions::has_own_sign(system, &premise.text) {
            return false;
        }

        self.scanner.rescan_from(end);
        self.verifier.add_condition(Condition {
            span: premise.span(),
            text: premise.words(),
            in_full: premise.words(),
            reading,
            is_strict: true,
        });
        true
    }

    /// Passes a heading, or the label of an exercise, at the start of a text that is no judgment.
    fn skips_heading(&mut self, text: &Judgment) -> bool {
        let line = text.text.lines().next().unwrap_or_default();
        let rest = self.text[text.at..].lines().next().unwrap_or_default();
        let is_whole_line = line.len() < text.text.len()
            || rest[line.len().min(rest.len())..].trim().is_empty()
            || rest.trim_end().ends_with('?')
            || line.starts_with('#') && !rest.contains('{');

        let system = self.verifier.system();
        let length = match headings::label(line) {
            _ if is_whole_line && headings::is_heading(system, line) => rest.len(),
            Some(length) => length,
            None => return false,
        };
        self.scanner.rescan_from(text.at + length);
        true
    }

    /// Where words side by side are an application, a heading reads as the start of the judgment under it.
    fn skips_clear_heading(&mut self, judgment: &Judgment) -> bool {
        let Some((line, rest)) = judgment.text.split_once('\n') else {
            return false;
        };
        let is_apart = rest.lines().next().is_some_and(|it| it.trim().is_empty());
        let is_title = (line.starts_with(char::is_uppercase)
            || headings::label(line) == Some(line.trim_end().len()))
            && line.trim_end().len() > 1
            && !rest.starts_with([' ', '\t']);

        let last = rest.rsplit('\n').next().unwrap_or(rest);
        (is_apart || is_title)
            && [rest, last]
                .iter()
                .any(|it| self.verifier.judgment(it).is_ok())
            && self.skips_heading(judgment)
    }

    /// Passes a last line such as "Submitted by Alice".
    fn skips_byline(&mut self, text: &Judgment, name: Range<usize>) -> bool {
        let line = &self.text[text.at..name.end.max(text.at)];
        let is_byline = !self.verifier.is_in_tree()
            && self.scanner.is_bare()
            && headings::is_heading(self.verifier.system(), line);
        if is_byline {
            self.scanner.rescan_from(name.end);
        }
        is_byline
    }
}

#[inline]
fn conclusion(judgment: &Judgment, read: Result<TermId, Fault>) -> Conclusion {
    match read {
        Ok(term) => Conclusion::Read(term),
        Err(fault) => {
            let error = StepError::Unreadable(fault.shifted(judgment.at));
            Conclusion::Unread(judgment.words(), Some(error.into()))
        }
    }
}
