//! Marks one file: checks its derivations, puts what was found into words, and draws its trees.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::report::{Goal, Hole, Report, Tree};
use super::{Output, System, Verdict};
use crate::limits::{Limit, Limits};
use crate::render::{step_error, undecided};
use crate::source::{Error, Fault, Parts, Problem, Source};
use crate::term::CtorId;
use crate::tex::page::{self, Document, Page, Refusal};
use crate::verify::{self, Checked, StepError, Submission, Task, Unchecked};

/// An assumption longer than this is abridged.
const MOST_ASSUMED: u64 = 10_000;
/// The memory that a byte of LaTeX may take, as tokens, glyphs and words.
const BYTES_PER_BYTE: u64 = 256;

/// A file that has been handed in. It knows no system, so that several can be tried on it.
pub(crate) struct Paper<'a> {
    pub source: Source<'a>,
    /// What it shows, if it is LaTeX.
    pub page: Option<Page>,
}

impl<'a> Paper<'a> {
    pub fn outline(name: &str, text: impl Into<Cow<'a, str>>) -> Paper<'a> {
        Paper {
            source: Source::new(name, text),
            page: None,
        }
    }

    pub fn latex(
        document: Document,
        preambles: &[Document],
        limits: &Limits,
    ) -> Result<Paper<'a>, Error> {
        let most = (limits.max_memory / BYTES_PER_BYTE).min(u32::MAX.into()) as usize;
        if preambles
            .iter()
            .chain([&document])
            .map(|it| it.text.len())
            .sum::<usize>()
            >= most
        {
            return Err(Limit::Memory(limits.max_memory).into());
        }

        let (page, source) = page::scan(document, preambles, most);
        Ok(Paper {
            source,
            page: Some(page),
        })
    }

    /// LaTeX that can read no other file.
    pub fn latex_alone(name: &str, text: &str, limits: &Limits) -> Result<Paper<'a>, Error> {
        let folder = &|_: &str| Err(Refusal::Missing);
        Paper::latex(Document { name, text, folder }, &[], limits)
    }
}

/// The goals of a text that has one to a line, between empty lines and comments.
pub(crate) fn goals_in(name: &str, text: &str) -> Vec<Source<'static>> {
    let text = text.replace("\r\n", "\n");
    let goals = text.split(['\n', '\r']).enumerate().map(|(index, line)| {
        let mut goal = Source::new(name, line.trim_start_matches('\u{feff}').to_owned());
        goal.first_line = index + 1;
        goal
    });

    let is_goal = |text: &str| !text.is_empty() && !text.starts_with("//");
    goals.filter(|it| is_goal(it.text().trim())).collect()
}

/// What is the same for every file of a run.
#[derive(Clone, Copy)]
pub(crate) struct Marking<'a> {
    pub task: Task<'a>,
    /// Whether to name a rule for each hole.
    pub hint: bool,
    pub limits: &'a Limits,
}

impl<'a> Marking<'a> {
    pub fn new(goals: &'a [Source<'a>], limits: &'a Limits) -> Marking<'a> {
        Marking {
            task: Task {
                goals,
                ..Task::default()
            },
            hint: false,
            limits,
        }
    }

    /// Checks one file. With an `output`, it also draws the writer's trees there.
    ///
    /// The error is for a task that cannot be read. Any file has a report.
    pub fn mark(
        &self,
        system: &System,
        paper: &Paper,
        output: Option<&mut Output>,
    ) -> Result<Report, Error> {
        let source = &paper.source;
        let submission = paper
            .page
            .as_ref()
            .map_or(Submission::Outline(source.text()), Submission::Latex);
        let task = Task {
            keeps_trees: output.is_some(),
            fills_holes: self.task.fills_holes && output.is_some(),
            ..self.task
        };

        let mut checked = match verify::verify(&system.0, submission, task, self.limits) {
            Ok(checked) => checked,
            Err(Unchecked::Task(error)) => return Err(error),
            Err(Unchecked::File(fault)) => {
                return self.unreadable(&source.name, &source.error(fault), output);
            }
        };

        let report = Report {
            is_latex: paper.page.is_some(),
            ..self.report(source, &mut checked)
        };
        if let Some(output) = output {
            draw(source, &mut checked, output)?;
        }
        Ok(report)
    }

    /// The report on a long outline, in little memory. `None` unless it is one tree with nothing
    /// wrong in it, and no more is asked: then it is for [`Marking::mark`].
    pub fn mark_parts(&self, system: &System, name: &str, outline: impl Read) -> Option<Report> {
        if !self.task.goals.is_empty() {
            return None;
        }

        let mut parts = Parts::new(outline);
        let first = parts.next(name)?;
        let mut checked = verify::verify_parts(&system.0, &first, &mut parts, self.limits)?;
        Some(self.report(&first, &mut checked))
    }

    /// The report on a file in which nothing can be checked. An `output` gets the error in place of a tree.
    pub fn unreadable(
        &self,
        file: &str,
        error: &Error,
        output: Option<&mut Output>,
    ) -> Result<Report, Error> {
        if let Some(output) = output {
            let note = |problem: &Problem| format!("{file}: {}", problem.message());
            output.title(|| file.to_owned());
            output.say(&error.problems().iter().map(note).collect::<Vec<_>>())?;
        }

        let goals = self.goals(std::iter::repeat(Some(verify::Grade::Unreadable)));
        Ok(Report::unreadable(file, error, goals))
    }

    fn goals(&self, grades: impl Iterator<Item = Option<verify::Grade>>) -> Vec<Goal> {
        let texts = self
            .task
            .goals
            .iter()
            .map(|it| it.typed().trim().to_owned());
        texts
            .zip(grades)
            .map(|(text, grade)| Goal { text, grade })
            .collect()
    }

    fn report(&self, source: &Source, checked: &mut Checked) -> Report {
        let limit = checked.limit();
        let mut notes = checked.notes.clone();
        notes.sort_by_key(|it| it.span.start);

        Report {
            file: source.name.clone(),
            system: None,
            is_latex: false,
            grade: checked.grade(),
            steps: checked.steps(),
            correct_steps: checked.correct_steps(),
            errors: errors(source, checked),
            holes: self.holes(source, checked),
            assumptions: assumptions(source, checked),
            trees: trees(source, checked),
            goals: self.goals(checked.goals.iter().copied()),
            uncounted: checked.uncounted(),
            rules: places(source, checked.rules.iter().cloned()),
            notes: source.locate(notes),
            limit,
            culprit: limit.and_then(|it| undecided::culprit(&checked.search.machine, it)),
        }
    }

    fn holes(&self, source: &Source, checked: &mut Checked) -> Vec<Hole> {
        checked.holes.sort_by_key(|hole| hole.span.start);
        let faults = checked.holes.iter().map(|hole| {
            let message = match &hole.what {
                verify::Hole::Derivable(rule) if self.hint => {
                    format!("this can be derived; start with {rule}")
                }
                verify::Hole::Derivable(_) => "this can be derived".to_owned(),
                verify::Hole::Refuted => {
                    "this is not derivable, so the hole cannot be filled".to_owned()
                }
                verify::Hole::Undecided(limit) => {
                    format!("whether this can be derived is undecided: {limit}")
                }
                verify::Hole::Open(_) | verify::Hole::LeftOut => {
                    "a part is left out here".to_owned()
                }
            };
            Fault::new(hole.span.clone(), message)
        });

        let holes = source.locate(faults).into_iter().zip(&checked.holes);
        let holes = holes.map(|(place, hole)| {
            let (verdict, hint) = match &hole.what {
                verify::Hole::Derivable(rule) => {
                    (Verdict::Derivable, self.hint.then(|| rule.clone()))
                }
                verify::Hole::Refuted => (Verdict::NotDerivable, None),
                _ => (Verdict::Undecided, None),
            };
            Hole {
                place,
                verdict,
                hint,
            }
        });
        holes.collect()
    }
}

fn places(source: &Source, spans: impl Iterator<Item = Range<usize>>) -> Vec<Problem> {
    source.locate(spans.map(|span| Fault::new(span, "")))
}

fn trees(source: &Source, checked: &Checked) -> Vec<Tree> {
    let mut trees = Vec::from_iter(checked.trees.iter().filter(|it| !it.is_piece));
    trees.sort_by_key(|it| it.span.start);

    let places = places(source, trees.iter().map(|it| it.span.clone()));
    let trees = places.into_iter().zip(trees).map(|(place, tree)| Tree {
        place,
        grade: tree.grade(),
    });
    trees.collect()
}

/// The errors that count, in words and in order. The drawing gets all of them.
fn errors(source: &Source, checked: &mut Checked) -> Vec<Problem> {
    let machine = &mut checked.search.machine;
    let explained = checked
        .errors
        .iter()
        .map(|error| step_error::explain(machine, source.text(), error.span.clone(), &error.what));
    let explained = Vec::from_iter(explained);

    for &(node, index) in &checked.marked {
        let (fault, path) = &explained[index];
        checked
            .drawing
            .faults
            .insert(node, (fault.message.clone(), path.clone()));
    }

    let listed = explained.into_iter().zip(&checked.errors);
    let listed = listed.filter(|(_, error)| {
        checked.counts(error.tree) && !matches!(error.what, StepError::Repeated(_))
    });
    let mut faults = Vec::from_iter(listed.map(|((fault, _), _)| fault));
    faults.sort_by_key(|fault| fault.span.start);
    source.locate(faults)
}

/// Each thing that is taken on trust, where it first is.
fn assumptions(source: &Source, checked: &mut Checked) -> Vec<Problem> {
    checked.assumptions.sort_by_key(|it| it.span.start);
    let notation = checked.search.machine.notation();
    let mut seen = FxHashSet::default();

    let counted = checked
        .assumptions
        .iter()
        .filter(|it| checked.counts(it.tree));
    source.locate(counted.filter(|it| seen.insert(it.what)).map(|it| {
        let text = match notation.terms.ctor(it.what) {
            CtorId::STRING => Ok(notation.terms.text(it.what).to_owned()),
            _ => notation.text(it.what, MOST_ASSUMED),
        };
        Fault::new(
            it.span.clone(),
            text.unwrap_or_else(|_| notation.brief(it.what)),
        )
    }))
}

/// Draws the writer's trees, in which the wrong steps are marked.
fn draw(source: &Source, checked: &mut Checked, output: &mut Output) -> Result<(), Error> {
    let machine = &mut checked.search.machine;
    output.title(|| source.name.clone());

    // These are the fault of no step that is drawn, so they get a note. An outline shows no conditions.
    let is_outline = output.options.format == super::Format::Outline;
    let mut notes = Vec::new();
    for error in &checked.errors {
        let is_noted = match error.what {
            StepError::Against { .. }
            | StepError::Unfinished { .. }
            | StepError::Missing { .. } => true,
            StepError::FalseCondition { .. }
            | StepError::OtherCondition { .. }
            | StepError::Doubtful(_) => is_outline,
            _ => false,
        };
        if is_noted {
            let (fault, _) =
                step_error::explain(machine, source.text(), error.span.clone(), &error.what);
            notes.push(format!("{}: {}", source.name, fault.message));
        }
    }
    output.say(&notes)?;

    let mut trees = Vec::from_iter(checked.trees.iter().filter(|it| !it.is_piece));
    trees.sort_by_key(|it| it.span.start);
    let drawing = &checked.drawing;
    for root in trees.iter().filter_map(|it| it.root) {
        match trees.len() == 1 && root == drawing.root() && checked.holes.is_empty() {
            true => output.tree(machine, drawing)?,
            false => output.tree(machine, &drawing.subtree(root))?,
        }
    }
    Ok(())
}
