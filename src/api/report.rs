//! The report on a written derivation.

use std::borrow::Cow;

use serde_json::{Value, json};

use super::{Format, Output, System, Verdict};
use crate::limits::Limits;
use crate::render::slips;
use crate::source::{Error, Fault, Problem, Source};
use crate::verify::{self, Checked};

/// What a written derivation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    /// Every step is right.
    Correct,
    /// Some step is wrong, or it derives another judgment than was asked for.
    Wrong,
    /// No step is known to be wrong, but it has holes, or a limit stopped the checking.
    Incomplete,
    /// It is not an outline.
    Unreadable,
}

impl Grade {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Grade::Correct => "correct",
            Grade::Wrong => "wrong",
            Grade::Incomplete => "incomplete",
            Grade::Unreadable => "unreadable",
        }
    }
}

#[derive(Clone, Debug)]
struct Hole {
    place: Problem,
    verdict: Verdict,
    hint: Option<String>,
}

/// Every wrong step and every hole of one outline.
#[derive(Clone, Debug)]
pub struct Report {
    file: String,
    grade: Grade,
    steps: usize,
    correct_steps: usize,
    errors: Vec<Problem>,
    holes: Vec<Hole>,
    /// The limit that stopped the checking, if one did.
    limit: Option<String>,
}

/// What is the same for every file of a run.
pub(crate) struct Marking<'a> {
    pub system: &'a System,
    pub against: Option<&'a Source<'a>>,
    /// Whether to name a rule for each hole.
    pub hint: bool,
    pub limits: &'a Limits,
}

impl Marking<'_> {
    /// Checks one file. With an `output`, it also draws the writer's trees there.
    pub fn mark(
        &self,
        file: &str,
        text: Result<Cow<str>, Error>,
        output: Option<&mut Output>,
    ) -> Result<Report, Error> {
        let unreadable = |error: Error| {
            let limit = error.is_limit().then(|| error.problems()[0].message());
            Report {
                file: file.to_owned(),
                grade: Grade::Unreadable,
                steps: 0,
                correct_steps: 0,
                errors: error.problems().to_vec(),
                holes: Vec::new(),
                limit,
            }
        };
        let source = text.map(|text| Source::new(file, text));
        let (report, checked) = match &source {
            Err(error) => (unreadable(error.clone()), None),
            Ok(source) => match verify::verify(
                &self.system.0,
                source,
                self.against,
                self.limits,
                output.is_some(),
            )? {
                Err(fault) => (unreadable(source.error(fault)), None),
                Ok(mut checked) => (self.report(source, &mut checked), Some(checked)),
            },
        };
        let Some(output) = output else {
            return Ok(report);
        };
        output.title(|| file.to_owned());
        let is_drawn =
            |problem: &&Problem| problem.message().contains("was asked for") || checked.is_none();
        let notes = report
            .errors
            .iter()
            .filter(is_drawn)
            .map(|problem| format!("{file}: {}", problem.message()));
        output.say(&notes.collect::<Vec<_>>())?;
        if let Some(Checked {
            mut search, trees, ..
        }) = checked
        {
            trees
                .iter()
                .try_for_each(|(tree, _)| output.tree(&mut search.machine, tree))?;
        }
        Ok(report)
    }

    fn report(&self, source: &Source, checked: &mut Checked) -> Report {
        let machine = &mut checked.search.machine;
        let explained: Vec<(Fault, Vec<usize>)> = checked
            .wrong
            .iter()
            .map(|(span, wrong)| slips::explain(machine, source.text(), span.clone(), wrong))
            .collect();
        for (tree, faults) in &mut checked.trees {
            tree.faults.extend(faults.iter().map(|&(node, index)| {
                (
                    node,
                    (
                        explained[index].0.message.clone(),
                        explained[index].1.clone(),
                    ),
                )
            }));
        }
        let mut faults: Vec<Fault> = explained.into_iter().map(|pair| pair.0).collect();
        faults.sort_by_key(|fault| fault.span.start);
        let holes = checked.holes.iter().map(|hole| {
            let (verdict, hint) = (
                hole.filling.as_ref().map_or(Verdict::Undecided, |rule| {
                    if rule.is_some() {
                        Verdict::Derivable
                    } else {
                        Verdict::NotDerivable
                    }
                }),
                hole.filling.clone().ok().flatten(),
            );
            let message = match &hole.filling {
                Ok(Some(rule)) if self.hint => format!("this can be derived; start with {rule}"),
                Ok(Some(_)) => "this can be derived".to_owned(),
                Ok(None) => "this is not derivable, so the hole cannot be filled".to_owned(),
                Err(limit) => format!("whether this can be derived is undecided: {limit}"),
            };
            (
                Fault::new(hole.span.clone(), message),
                (verdict, hint.filter(|_| self.hint)),
            )
        });
        let (places, verdicts): (Vec<_>, Vec<_>) = holes.unzip();
        let holes: Vec<Hole> = source
            .locate(places)
            .into_iter()
            .zip(verdicts)
            .map(|(place, (verdict, hint))| Hole {
                place,
                verdict,
                hint,
            })
            .collect();
        let grade = match () {
            _ if !faults.is_empty() => Grade::Wrong,
            _ if !holes.is_empty() || checked.stopped.is_some() => Grade::Incomplete,
            _ => Grade::Correct,
        };
        let limit = checked.stopped.map(|limit| limit.to_string());
        Report {
            file: source.name.clone(),
            grade,
            steps: checked.steps,
            correct_steps: checked.correct,
            errors: source.locate(faults),
            holes,
            limit,
        }
    }
}

impl Report {
    /// What the derivation is, as a whole.
    pub fn grade(&self) -> Grade {
        self.grade
    }

    /// How many steps it has, its holes among them.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// How many of them follow from their premises by the rule that they name.
    pub fn correct_steps(&self) -> usize {
        self.correct_steps
    }

    /// What is wrong, in order of place.
    pub fn errors(&self) -> &[Problem] {
        &self.errors
    }

    /// Each hole's place, and whether it can be filled.
    pub fn holes(&self) -> impl Iterator<Item = (&Problem, Verdict)> {
        self.holes.iter().map(|hole| (&hole.place, hole.verdict))
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.limit.is_some()
    }

    /// "a.drv: wrong, 5 of 7 steps correct"
    pub(crate) fn summary(&self) -> String {
        let mut line = format!("{}: {}", self.file, self.grade.key());
        match self
            .errors
            .first()
            .filter(|_| self.grade == Grade::Unreadable)
        {
            Some(error) => {
                line += &format!(", {}", error.message().lines().next().unwrap_or_default())
            }
            None => line += &format!(", {} of {} steps correct", self.correct_steps, self.steps),
        }
        line.extend((!self.holes.is_empty()).then(|| {
            format!(
                ", {} hole{}",
                self.holes.len(),
                if self.holes.len() == 1 { "" } else { "s" }
            )
        }));
        line.extend(
            self.limit
                .as_ref()
                .filter(|_| self.grade != Grade::Unreadable)
                .map(|limit| format!("; stopped early: {limit}")),
        );
        line
    }

    pub(crate) fn json(&self) -> Value {
        let errors: Vec<Value> = self.errors.iter().map(|error| json!({"line": error.line(), "column": error.column(), "message": error.message()})).collect();
        let holes = self.holes.iter().map(|hole| {
            let mut fields = json!({"line": hole.place.line(), "column": hole.place.column(), "verdict": hole.verdict.key()});
            hole.hint.iter().for_each(|rule| fields["hint"] = rule.as_str().into());
            fields
        });
        let mut fields = json!({"file": self.file, "verdict": self.grade.key(), "steps": self.steps, "correct_steps": self.correct_steps, "errors": errors, "holes": holes.collect::<Vec<_>>()});
        self.limit
            .iter()
            .for_each(|limit| fields["limit"] = limit.as_str().into());
        fields
    }
}

/// A cell that a spreadsheet will not take for a formula.
fn inert(cell: &str) -> String {
    let is_formula = cell.starts_with(['\t', '\r', '\n'])
        || cell
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    // Where the list separator is `;`, a spreadsheet would start a new cell after one.
    let cell = cell.replace([';', '\t', '\r', '\n'], " ");
    if is_formula { format!("'{cell}") } else { cell }
}

/// Writes reports as text, JSON or CSV. As text, several files get a line each.
pub(crate) fn write_reports(
    reports: &[Report],
    details: bool,
    output: &mut Output,
) -> Result<(), Error> {
    match output.options.format {
        Format::Json => writeln!(
            output.out,
            "{}",
            json!({"files": reports.iter().map(Report::json).collect::<Vec<_>>()})
        )?,
        Format::Csv => {
            let mut table = csv::Writer::from_writer(&mut *output.out);
            let rows = reports.iter().map(|report| {
                let first = report.errors.first().map(|error| {
                    format!(
                        "line {}: {}",
                        error.line(),
                        error.message().lines().next().unwrap_or_default()
                    )
                });
                let [correct, steps, errors, holes] = [
                    report.correct_steps,
                    report.steps,
                    report.errors.len(),
                    report.holes.len(),
                ]
                .map(|count| count.to_string());
                [
                    inert(&report.file),
                    report.grade.key().to_owned(),
                    correct,
                    steps,
                    errors,
                    holes,
                    inert(&first.unwrap_or_default()),
                ]
            });
            let header = [
                "file",
                "verdict",
                "correct_steps",
                "steps",
                "errors",
                "holes",
                "first_error",
            ]
            .map(str::to_owned);
            std::iter::once(header)
                .chain(rows)
                .try_for_each(|row| table.write_record(row))
                .map_err(std::io::Error::from)?;
            table.flush()?;
        }
        _ => {
            for report in reports {
                let places = report
                    .errors
                    .iter()
                    .map(|error| (error, "error"))
                    .chain(report.holes.iter().map(|hole| (&hole.place, "hole")));
                places
                    .filter(|_| details)
                    .try_for_each(|(problem, label)| {
                        output.say(&[problem.show(label), String::new()])
                    })?;
                output.say(&[report.summary()])?;
            }
        }
    }
    Ok(())
}
