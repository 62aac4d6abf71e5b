//! Practice in which the student writes what the goal does not determine: its lines, as the page shows them.

use super::hints;
use super::protocol::{Line, Part, Reply, Sheet};
use crate::api::{Format, Grade, Output, System};
use crate::limits::{Audience, Limit};
use crate::matching::Machine;
use crate::render::{self, step_error};
use crate::search::{Derivation, Label};
use crate::source::{Error, Source};
use crate::system::Judgment;
use crate::term::{Args, TermId};
use crate::verify::worksheet::{self, Edit, EntryId, Standing, Work, Worksheet};
use crate::verify::{Checked, StepError};

/// The first of the private characters that stand for the parts of a judgment, to print its form.
const PLACEHOLDER: u32 = 0xE000;

/// `hint` has the stage of one that is asked for, and the step that it should be about.
pub(super) fn practise(
    system: &System,
    query: &str,
    work: &Work,
    edits: &[Edit],
    hint: Option<(u8, Option<EntryId>)>,
    output: &mut Output,
) -> Result<Reply, Error> {
    let goal = Source::new("query", query);
    let mut sheet = Worksheet::new(&system.0, &goal, work.clone(), &output.options.limits)?;
    for edit in edits {
        sheet.edit(edit)?;
    }
    sheet.mark();
    if let Some(limit) = sheet.checked().stopped {
        return Err(limit.into());
    }

    let reasons = reasons(&mut sheet);
    let lines = lines(&mut sheet, reasons)?;
    draw(&mut sheet, output)?;

    let grade = sheet.checked().grade();
    let note = summary(grade, &lines, sheet.checked());
    let hint = hint.map(|(stage, step)| hints::in_words(&mut sheet, step, stage));

    let system = &system.0.system;
    let names = |it: &Judgment| {
        it.rules
            .iter()
            .map(|&rule| system[rule].name.clone())
            .collect()
    };
    Ok(Reply {
        verdict: grade.key(),
        notes: vec![note],
        worksheet: Some(Sheet {
            work: sheet.work,
            lines,
            rules: system.judgments.iter().map(names).collect(),
            hint,
        }),
        ..Reply::default()
    })
}

/// What is wrong with each line, as `verify` says it. Which rule would fit is left to the hints.
fn reasons(sheet: &mut Worksheet) -> Vec<Option<String>> {
    let mut reasons = vec![None; sheet.lines.len()];
    // The span of an error is the place of its line, in a text that is never quoted.
    let blank = " ".repeat(reasons.len());

    let checked = sheet.checked();
    for (index, error) in checked.errors.iter_mut().enumerate() {
        if let StepError::Misused { fitting, .. } | StepError::UnknownRule { fitting, .. } =
            &mut error.what
        {
            *fitting = None;
        }
        let (fault, path) = step_error::explain(
            &mut checked.search.machine,
            &blank,
            error.span.clone(),
            &error.what,
        );
        let marked = checked.marked.iter().filter(|it| it.1 == index);
        checked
            .drawing
            .faults
            .extend(marked.map(|it| (it.0, (fault.message.clone(), path.clone()))));

        let lines = Vec::from_iter(std::iter::once(fault.message).chain(fault.hints));
        reasons[error.span.start].get_or_insert(lines.join("\n"));
    }
    reasons
}

fn lines(sheet: &mut Worksheet, reasons: Vec<Option<String>>) -> Result<Vec<Line>, Limit> {
    let (lines, checked) = sheet.lines_and_checked();
    let machine = &mut checked.search.machine;
    let most = machine.meter.limits.max_output;
    let mut left = most;

    let mut shown = Vec::new();
    for (line, reason) in lines.iter().zip(reasons) {
        let (form, places) = form(machine, line.copied)?;
        let parts = places
            .into_iter()
            .map(|place| part(machine, line, place, left));
        let parts = parts.collect::<Result<Vec<Part>, Limit>>()?;

        let length = parts.iter().map(|it| it.copied.len() as u64).sum();
        left = left.checked_sub(length).ok_or(Limit::Output(most))?;
        shown.push(Line {
            step: line.entry,
            depth: line.depth,
            judgment: machine.notation().brief(line.judgment),
            form,
            parts,
            rules: machine
                .system
                .judgment_of(&machine.terms, line.copied)
                .0
                .into(),
            standing: line.standing,
            reason,
            may_have_more: line.may_have_more,
        });
    }
    Ok(shown)
}

/// The texts around the parts of a judgment, and the places of the parts in the order that they stand in.
fn form(machine: &mut Machine, judgment: TermId) -> Result<(Vec<String>, Vec<usize>), Limit> {
    let terms = &mut machine.terms;
    let signs = PLACEHOLDER..PLACEHOLDER + terms.args(judgment).len() as u32;
    let names = signs
        .clone()
        .filter_map(char::from_u32)
        .map(|it| terms.name(&it.to_string()));
    let parts = Args::from_iter(names);
    let form = terms.with_args(judgment, &parts);

    let text = machine.notation().text(form, u64::MAX)?;
    let is_sign = |it: char| signs.contains(&it.into());
    let places = text
        .chars()
        .filter(|&it| is_sign(it))
        .map(|it| (u32::from(it) - PLACEHOLDER) as usize);
    Ok((
        text.split(is_sign).map(str::to_owned).collect(),
        places.collect(),
    ))
}

fn part(machine: &Machine, line: &worksheet::Line, place: usize, most: u64) -> Result<Part, Limit> {
    let (notation, terms) = (machine.notation(), &machine.terms);
    let id = machine.system.judgment_of(terms, line.copied);
    let copied = terms.args(line.copied)[place];
    let own_name = || {
        machine.system.grammar.judgments[usize::from(id.0)].holes[place]
            .0
            .clone()
    };

    Ok(Part {
        place,
        copied: notation.text(copied, most)?,
        is_blank: terms.is_open(copied),
        is_result: machine.system[id].asked() >> place & 1 == 1,
        name: line
            .pattern
            .map_or_else(own_name, |it| notation.brief(terms.args(it)[place])),
    })
}

fn summary(grade: Grade, lines: &[Line], checked: &Checked) -> String {
    let counted = |count: usize, noun: &str| match count {
        0 => None,
        1 => Some(format!("1 {noun}")),
        _ => Some(format!("{count} {noun}s")),
    };
    let count = |standing| lines.iter().filter(|it| it.standing == standing).count();

    let assumed =
        counted(checked.assumptions.len(), "assumption").map(|it| format!(", under {it}"));
    let left = [
        counted(count(Standing::Wrong), "wrong step"),
        counted(count(Standing::Open), "open goal"),
        counted(count(Standing::Unfinished), "unfinished step"),
        checked.limit().map(|it| it.message(Audience::Playground)),
    ];
    match grade {
        Grade::Correct => format!(
            "complete: every step is right{}",
            assumed.unwrap_or_default()
        ),
        _ => format!(
            "{}: {}",
            grade.key(),
            Vec::from_iter(left.into_iter().flatten()).join(", ")
        ),
    }
}

fn draw(sheet: &mut Worksheet, output: &mut Output) -> Result<(), Error> {
    let (lines, checked) = sheet.lines_and_checked();
    let machine = &mut checked.search.machine;
    output.title(|| machine.notation().brief(lines[0].judgment));

    let has_blank =
        |it: &worksheet::Line| it.standing != Standing::Open && machine.terms.is_open(it.judgment);
    if output.options.format != Format::Outline || !lines.iter().any(has_blank) {
        return output.tree(machine, &checked.drawing);
    }

    // A step of an outline has no blanks. So the goal is a hole, and the work so far a comment.
    let mut outline = Vec::new();
    render::outline(machine, &checked.drawing, &mut outline)?;
    output.say(&Vec::from_iter(
        String::from_utf8_lossy(&outline).lines().map(str::to_owned),
    ))?;

    let mut hole = Derivation::default();
    hole.add(Label::Hole, lines[0].copied, &[], &[]);
    output.tree(machine, &hole)
}
