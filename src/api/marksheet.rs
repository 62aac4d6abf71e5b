//! The reports of one run, as text, JSON or CSV.

use super::{Format, Output, Report};
use crate::render::{json, schema};
use crate::source::Error;

const COLUMNS: [&str; 7] = [
    "file",
    "verdict",
    "correct_steps",
    "steps",
    "errors",
    "holes",
    "first_error",
];

/// Something in a folder that is not checked.
#[derive(Clone, Debug)]
pub(crate) struct Skipped {
    pub file: String,
    pub reason: String,
    /// Whether it may be all that some student has handed in, so that it has a row of its own.
    pub may_be_submission: bool,
}

pub(crate) struct Marksheet<'a> {
    pub reports: &'a [Report],
    pub skipped: &'a [Skipped],
    /// Whether text has each error, or only a line for each file.
    pub has_details: bool,
    /// Whether each goal is shown by itself.
    pub shows_goals: bool,
    /// Whether CSV starts with a byte-order mark.
    pub has_bom: bool,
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

impl Marksheet<'_> {
    pub fn write(&self, output: &mut Output) -> Result<(), Error> {
        match output.options.format {
            Format::Json => self.json(output),
            Format::Csv => self.csv(output),
            _ => self
                .reports
                .iter()
                .try_for_each(|report| self.text(report, output)),
        }
    }

    fn text(&self, report: &Report, output: &mut Output) -> Result<(), Error> {
        if self.has_details {
            let errors = report.errors.iter().map(|error| (error, "error"));
            let holes = report.holes.iter().map(|hole| (&hole.place, "hole"));
            let notes = report.notes.iter().map(|note| (note, "note"));
            for (problem, label) in errors.chain(holes).chain(notes) {
                output.say(&[problem.show(label), String::new()])?;
            }

            let trees = report
                .trees
                .iter()
                .filter(|_| report.is_latex && report.trees.len() > 1);
            let line = |tree: &super::report::Tree| {
                format!(
                    "{}:{}: {}",
                    tree.place.file(),
                    tree.place.line(),
                    tree.grade.key()
                )
            };
            output.say(&Vec::from_iter(trees.map(line)))?;
        }
        output.say(&[report.summary()])?;

        let goals = report.goals.iter().filter(|_| self.shows_goals);
        output.say(&Vec::from_iter(
            goals.map(|it| format!("  {:<10}  {}", it.key(), it.text)),
        ))
    }

    fn json(&self, output: &mut Output) -> Result<(), Error> {
        let skipped = self.skipped.iter().map(|it| schema::Skipped {
            file: &it.file,
            reason: &it.reason,
        });
        let reports = schema::Reports {
            files: self.reports.iter().map(Report::fields).collect(),
            skipped: skipped.collect(),
        };
        Ok(json::line(&reports, output.out)?)
    }

    /// Each further column is there only where it has something to say.
    fn further_columns(&self) -> Vec<(String, Vec<String>)> {
        let cells =
            |cell: &dyn Fn(&Report) -> String| Vec::from_iter(self.reports.iter().map(cell));
        let mut columns = vec![("assuming".to_owned(), cells(&Report::assumed))];

        let goals = self.reports.first().map_or(&[][..], |it| &it.goals);
        for (index, goal) in goals.iter().enumerate().filter(|_| self.shows_goals) {
            columns.push((
                goal.text.clone(),
                cells(&|it| it.goals[index].key().to_owned()),
            ));
        }

        let is_remarked = |report: &Report| report.is_latex || self.shows_goals;
        let remarks = |report: &Report| {
            let notes = report.notes.iter().map(|it| it.headline().to_owned());
            let all = report
                .remarks()
                .into_iter()
                .chain(notes)
                .filter(|_| is_remarked(report));
            Vec::from_iter(all).join(". ")
        };
        columns.push(("notes".to_owned(), cells(&remarks)));

        columns.retain(|(_, cells)| cells.iter().any(|it| !it.is_empty()));
        columns
    }

    fn csv(&self, output: &mut Output) -> Result<(), Error> {
        let further = self.further_columns();
        let header = COLUMNS
            .into_iter()
            .chain(further.iter().map(|it| it.0.as_str()));
        let header = Vec::from_iter(header.map(inert));

        let checked = self.reports.iter().enumerate().map(|(index, report)| {
            let first = report.errors.first();
            let first = first.map(|error| format!("line {}: {}", error.line(), error.headline()));
            let counts = [
                report.correct_steps,
                report.steps,
                report.errors.len(),
                report.holes.len(),
            ];

            let mut row = vec![inert(&report.file), report.grade.key().to_owned()];
            row.extend(counts.map(|count| count.to_string()));
            row.push(inert(&first.unwrap_or_default()));
            row.extend(further.iter().map(|it| inert(&it.1[index])));
            row
        });
        let skipped = self
            .skipped
            .iter()
            .filter(|it| it.may_be_submission)
            .map(|it| {
                let mut row = Vec::from_iter(
                    [&it.file, "skipped", "0", "0", "0", "0", &it.reason].map(inert),
                );
                row.resize(header.len(), String::new());
                row
            });

        if self.has_bom {
            output.out.write_all("\u{feff}".as_bytes())?;
        }
        let mut table = csv::Writer::from_writer(&mut *output.out);
        let mut rows = std::iter::once(header.clone())
            .chain(checked)
            .chain(skipped);
        rows.try_for_each(|row| table.write_record(row))
            .map_err(std::io::Error::from)?;
        Ok(table.flush()?)
    }
}
