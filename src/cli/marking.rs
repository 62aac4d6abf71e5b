//! `verify`: many files, on all cores.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::args::Verifying;
use super::folders::{self, Kind};
use super::terminal::tell;
use super::{Status, named_system, read_input};
use crate::api::{
    Defaults, Format, Grade, Marking, Marksheet, Output, Paper, Report, Skipped, System, goals_in,
};
use crate::source::{Error, Source};
use crate::tex::page::Document;
use crate::verify::Task;

const STANDARD_INPUT: &str = "-";
/// In bytes: from here on, an outline takes more memory than checking it does.
const LONG: u64 = 1 << 20;

/// One file's report, and what is needed to tell whether it is a submission.
struct Marked {
    report: Report,
    /// The other files that it reads.
    inputs: Vec<String>,
    /// Whether it is LaTeX with no `\begin{document}`.
    is_fragment: bool,
}

struct Run<'a> {
    marking: Marking<'a>,
    /// With none, each file gets the default system that reads it.
    system: Option<System>,
    defaults: Defaults,
    preambles: Vec<(&'a Path, String)>,
    /// Standard input can be read only once.
    piped: Option<Result<String, Error>>,
    is_single: bool,
}

pub(super) fn run(arguments: &Verifying, output: &mut Output) -> Result<Status, Error> {
    let (format, limits) = (output.options.format, &output.options.limits);
    format.check("a report", &[Format::Csv, Format::Outline])?;
    warn_of_idle_flags(arguments, format);

    let named = Vec::from_iter(arguments.files.iter().flat_map(|it| folders::matches(it)));
    let (files, mut skipped) = gather(&named)?;
    let goals = goals(arguments, limits.max_input)?;
    let definitions = Vec::from_iter(
        arguments
            .define
            .iter()
            .map(|it| Source::new("--define", it.as_str())),
    );
    let task = Task {
        goals: &goals,
        definitions: &definitions,
        requires_names: arguments.require_names,
        fills_holes: arguments.fill_holes,
        ..Task::default()
    };

    let read = |path: &Path| read_input(path, limits.max_input);
    let preambles = arguments
        .preamble
        .iter()
        .map(|path| read(path).map(|text| (path.as_path(), text)));
    let defaults = Defaults::default();
    let run = Run {
        marking: Marking {
            task,
            hint: arguments.hint,
            limits,
        },
        system: match (&arguments.common.system, goals.first()) {
            (Some(name), _) => Some(named_system(name, &arguments.common)?),
            (None, Some(goal)) => Some(
                defaults
                    .for_goal(goal, limits)
                    .inspect(|it| tell(format_args!("system: {}", it.name())))?,
            ),
            (None, None) => None,
        },
        defaults,
        preambles: preambles.collect::<Result<_, _>>()?,
        piped: files
            .iter()
            .find(|it| *it == Path::new(STANDARD_INPUT))
            .map(|it| read(it)),
        is_single: named.len() == 1 && !named[0].is_dir(),
    };

    let is_drawn = !matches!(format, Format::Text | Format::Json | Format::Csv);
    let (files, mut reports) = match is_drawn && run.is_single {
        true => (files, Vec::new()),
        false => run.mark_all(files, &named, &mut skipped)?,
    };
    for Skipped { file, reason, .. } in &skipped {
        tell(format_args!("skipped {file}: {reason}"));
    }

    if is_drawn || format == Format::Text && arguments.fill_holes {
        reports = run.draw_all(&files, output)?;
    }
    tell_systems(&reports);
    if is_drawn {
        reports.iter().for_each(|report| tell(report.summary()));
    } else {
        let sheet = Marksheet {
            reports: &reports,
            skipped: &skipped,
            has_details: arguments.details || arguments.hint || run.is_single,
            shows_goals: goals.len() > 1 || arguments.goals.is_some(),
            has_bom: arguments.bom,
        };
        sheet.write(output)?;
    }
    Ok(reports
        .iter()
        .map(status)
        .max()
        .unwrap_or(Status::Unreadable))
}

fn warn_of_idle_flags(arguments: &Verifying, format: Format) {
    let is_table = matches!(format, Format::Csv | Format::Json);
    let flags = [
        ("--bom", arguments.bom && format != Format::Csv),
        ("--fill-holes", arguments.fill_holes && is_table),
    ];
    for (flag, _) in flags.into_iter().filter(|it| it.1) {
        tell(format_args!(
            "warning: {flag} does nothing for {}",
            format.name()
        ));
    }
}

fn status(report: &Report) -> Status {
    match report.grade() {
        _ if report.is_limited() => Status::Undecided,
        Grade::Correct => Status::Yes,
        Grade::Wrong | Grade::Incomplete => Status::No,
        Grade::Unreadable => Status::Unreadable,
    }
}

/// Names the system that was chosen, or that of each file if they differ.
fn tell_systems(reports: &[Report]) {
    let chosen = Vec::from_iter(
        reports
            .iter()
            .filter_map(|it| Some((&it.file, it.system.as_ref()?))),
    );
    match chosen.first() {
        Some(first) if chosen.iter().all(|it| it.1 == first.1) => {
            tell(format_args!("system: {}", first.1))
        }
        _ => chosen
            .iter()
            .for_each(|(file, system)| tell(format_args!("system of {file}: {system}"))),
    }
}

/// Those of `--against`, and then the lines of `--goals`.
fn goals(arguments: &Verifying, most: u64) -> Result<Vec<Source<'_>>, Error> {
    let mut goals = Vec::from_iter(
        arguments
            .against
            .iter()
            .map(|it| Source::new("--against", it.as_str())),
    );
    let Some(path) = &arguments.goals else {
        return Ok(goals);
    };

    let name = folders::name_of(path);
    goals.extend(goals_in(&name, &read_input(path, most)?));
    match goals.len() == arguments.against.len() {
        true => {
            Err(Error::new(format!("there is no goal in {name}"))
                .hint("write one judgment to a line"))
        }
        false => Ok(goals),
    }
}

/// The files that are named, and those in the folders that are named.
fn gather(paths: &[PathBuf]) -> Result<(Vec<PathBuf>, Vec<Skipped>), Error> {
    let mut files = Vec::new();
    let mut skipped = Vec::new();
    let mut empty = None;
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }

        let listing = folders::list(path);
        if listing.files.is_empty() {
            empty = Some(path);
            skipped.push(Skipped {
                file: folders::name_of(path),
                reason: "it has no .drv or .tex file".to_owned(),
                may_be_submission: !listing.skipped.iter().any(|it| it.may_be_submission),
            });
        }
        files.extend(listing.files);
        skipped.extend(listing.skipped);
    }

    match empty.filter(|_| files.is_empty()) {
        Some(folder) => Err(Error::new(format!(
            "there is no .drv or .tex file in {}",
            folder.display()
        ))),
        None => Ok((files, skipped)),
    }
}

impl Run<'_> {
    fn paper(&self, path: &Path) -> Result<Paper<'static>, Error> {
        let limits = self.marking.limits;
        let is_piped = path == Path::new(STANDARD_INPUT);
        let text = match &self.piped {
            Some(piped) if is_piped => piped.clone()?,
            _ => read_input(path, limits.max_input)?,
        };

        let name = folders::name_of(path);
        if folders::kind_by_text(path, &text) == Kind::Outline {
            return Ok(Paper::outline(&name, text));
        }

        let reader = |path: &Path| {
            let folder = path.parent().unwrap_or(path).to_owned();
            move |name: &str| folders::read_within(&folder, name, limits.max_input)
        };
        let preambles = self.preambles.iter();
        let preambles = Vec::from_iter(
            preambles.map(|(path, text)| (folders::name_of(path), text, reader(path))),
        );
        let preambles =
            preambles
                .iter()
                .map(|(name, text, folder)| Document { name, text, folder });
        let document = Document {
            name: &name,
            text: &text,
            folder: &reader(path),
        };
        Paper::latex(document, &Vec::from_iter(preambles), limits)
    }

    /// The report on a long outline, if it can be had without holding all of the file.
    fn mark_long(&self, path: &Path) -> Option<Report> {
        let system = self.system.as_ref()?;
        let size = path.metadata().ok()?.len();
        let is_long = (LONG..=self.marking.limits.max_input).contains(&size);
        if !is_long || folders::kind_of(path) != Some(Kind::Outline) {
            return None;
        }

        let file = std::fs::File::open(path).ok()?;
        self.marking
            .mark_parts(system, &folders::name_of(path), file)
    }

    fn mark(&self, path: &Path, output: Option<&mut Output>) -> Result<Marked, Error> {
        if output.is_none()
            && let Some(report) = self.mark_long(path)
        {
            return Ok(Marked {
                report,
                inputs: Vec::new(),
                is_fragment: false,
            });
        }

        let read = self.paper(path).and_then(|paper| match &self.system {
            Some(system) => Ok((system.clone(), paper)),
            None => Ok((self.defaults.choose(&paper, &self.marking)?, paper)),
        });
        let (system, paper) = match read {
            Ok(read) => read,
            Err(error) if self.is_single && self.system.is_none() => return Err(error),
            Err(error) => {
                return Ok(Marked {
                    report: self
                        .marking
                        .unreadable(&folders::name_of(path), &error, output)?,
                    inputs: Vec::new(),
                    is_fragment: false,
                });
            }
        };

        let mut report = self.marking.mark(&system, &paper, output)?;
        report.system = self.system.is_none().then(|| system.name().to_owned());
        Ok(Marked {
            report,
            is_fragment: paper.page.as_ref().is_some_and(|it| !it.is_whole),
            inputs: paper.page.map(|it| it.inputs).unwrap_or_default(),
        })
    }

    /// Marks the files, and returns those that are submissions. One that was not `named` is skipped
    /// if it is only a part of another, or the preamble of all.
    fn mark_all(
        &self,
        files: Vec<PathBuf>,
        named: &[PathBuf],
        skipped: &mut Vec<Skipped>,
    ) -> Result<(Vec<PathBuf>, Vec<Report>), Error> {
        let marked = in_parallel(&files, |path| self.mark(path, None))?;
        let mut readers = FxHashMap::default();
        for Marked { report, inputs, .. } in marked.iter().filter(|it| !it.is_fragment) {
            readers.extend(
                inputs
                    .iter()
                    .map(|input| (input.clone(), report.file.clone())),
            );
        }
        for other in skipped
            .iter_mut()
            .filter(|it| readers.contains_key(&it.file))
        {
            other.reason = format!("it is read as a part of {}", readers[&other.file]);
            other.may_be_submission = false;
        }

        let named = FxHashSet::from_iter(named);
        let preambles = Vec::from_iter(
            self.preambles
                .iter()
                .filter_map(|it| it.0.canonicalize().ok()),
        );
        let mut submissions = (Vec::new(), Vec::new());
        for (
            path,
            Marked {
                report,
                is_fragment,
                ..
            },
        ) in files.into_iter().zip(marked)
        {
            let reason = match readers.get(&report.file) {
                Some(reader) if is_fragment => Some(format!("it is read as a part of {reader}")),
                _ if !preambles.is_empty()
                    && path.canonicalize().is_ok_and(|it| preambles.contains(&it)) =>
                {
                    Some("it is the preamble".to_owned())
                }
                _ => None,
            };
            match reason.filter(|_| !named.contains(&path)) {
                Some(reason) => skipped.push(Skipped {
                    file: report.file,
                    reason,
                    may_be_submission: false,
                }),
                None => submissions.extend([(path, report)]),
            }
        }
        Ok(submissions)
    }

    fn draw_all(&self, files: &[PathBuf], output: &mut Output) -> Result<Vec<Report>, Error> {
        let mut reports = Vec::new();
        for path in files {
            if files.len() > 1 && output.options.format.is_drawn() {
                output.heading(&folders::name_of(path));
            }
            reports.push(self.mark(path, Some(output))?.report);
        }
        Ok(reports)
    }
}

/// The results in the order of `files`, whichever thread made each.
fn in_parallel(
    files: &[PathBuf],
    mark: impl Fn(&Path) -> Result<Marked, Error> + Sync,
) -> Result<Vec<Marked>, Error> {
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .map_while(|index| Some((index, mark(files.get(index)?))))
            .collect::<Vec<_>>()
    };

    let helpers = std::thread::available_parallelism()
        .map_or(1, usize::from)
        .min(files.len())
        .saturating_sub(1);
    let mut results = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..helpers).map(|_| scope.spawn(work)).collect();
        let own = work();
        threads
            .into_iter()
            .flat_map(|thread| {
                thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .chain(own)
            .collect::<Vec<_>>()
    });

    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
