//! Chooses a system for a file that names none, by that file alone.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::{Grade, Marking, Paper, System};
use crate::limits::Limits;
use crate::source::{Error, Fault, Source};
use crate::system::bundled;
use crate::verify::first_judgments;

/// The default systems, each loaded when it is first needed.
pub(crate) struct Defaults(Vec<(&'static str, OnceLock<Result<System, Error>>)>);

impl Default for Defaults {
    fn default() -> Defaults {
        Defaults(
            bundled::defaults()
                .map(|name| (name, OnceLock::new()))
                .collect(),
        )
    }
}

impl Defaults {
    fn systems(&self) -> impl Iterator<Item = Result<System, Error>> {
        let all = self.0.iter();
        all.map(|(name, system)| system.get_or_init(|| System::bundled(name)).clone())
    }

    /// The first of the default systems that can read `query`, or the error of the nearest.
    ///
    /// A system with application reads `(num 1)` too, by taking a keyword for a free variable. So a
    /// reading with free variables gives way to a later one with fewer names.
    pub(super) fn for_query(
        &self,
        query: &Source,
        is_trace: bool,
        limits: &Limits,
    ) -> Result<System, Error> {
        let mut best: Option<(System, usize)> = None;
        let mut nearest: Option<(Fault, &str)> = None;
        for (name, system) in bundled::defaults().zip(self.systems()) {
            let system = system?;
            match system.names_in(query, is_trace, limits) {
                Ok((names, _)) if best.as_ref().is_some_and(|known| known.1 <= names) => {}
                Ok((_, false)) => return Ok(system),
                Err(fault) if fault.limit.is_some() => return Err(query.error(fault)),
                Ok((names, true)) => best = Some((system, names)),
                Err(fault)
                    if nearest
                        .as_ref()
                        .is_none_or(|known| known.0.span.start < fault.span.start) =>
                {
                    nearest = Some((fault, name))
                }
                Err(_) => {}
            }
        }

        if let Some((system, _)) = best {
            return Ok(system);
        }
        let (fault, name) = nearest.ok_or_else(|| Error::new("name a system with -s"))?;
        Err(query.error(fault.hint(format!(
            "read as {name}, the nearest of the default systems; choose another with -s"
        ))))
    }

    pub fn choose(&self, paper: &Paper, marking: &Marking) -> Result<System, Error> {
        if paper.page.is_some() {
            return best(self.systems(), paper, marking);
        }

        // A heading may read as the start of the first judgment, in another system than the rest does.
        let samples = first_judgments(paper.source.text()).into_iter();
        let mut chosen = Vec::from_iter(samples.map(|it| {
            self.for_query(
                &Source::new("the first judgment", it),
                false,
                marking.limits,
            )
        }));
        if chosen.iter().any(Result::is_ok) {
            chosen.retain(Result::is_ok);
        }
        chosen.dedup_by_key(|it| it.as_ref().ok().map(|it| it.name().to_owned()));

        match chosen.len() {
            0 => Err(
                Error::new("there is no judgment here to choose a system by")
                    .hint("name one with -s"),
            ),
            1 => chosen.remove(0),
            _ => best(chosen.into_iter(), paper, marking),
        }
    }
}

/// The first system in which most of a file's steps are correct, and then most of its trees are read.
fn best(
    systems: impl Iterator<Item = Result<System, Error>>,
    paper: &Paper,
    marking: &Marking,
) -> Result<System, Error> {
    let mut tried = Vec::new();
    let mut refusal = Error::new("name a system with -s");
    for system in systems {
        let system = system?;
        match marking.mark(&system, paper, None) {
            Ok(report) if report.grade == Grade::Correct => return Ok(system),
            Ok(report) => {
                let read = report
                    .trees
                    .iter()
                    .filter(|it| it.grade != Grade::Unreadable);
                tried.push((Reverse((report.correct_steps, read.count())), system));
            }
            Err(error) => refusal = error,
        }
    }

    let best = tried.into_iter().min_by_key(|it| it.0);
    best.map(|it| it.1).ok_or(refusal)
}
