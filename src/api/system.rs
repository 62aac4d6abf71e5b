//! A system of rules, and the things that can be asked of it.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::trace::{self, TraceEnd};
use super::{Answer, Format, Marking, Options, Outcome, Output, Paper, Report};
use crate::limits::{Limit, Limits};
use crate::matching::{Machine, Program};
use crate::render::{json, schema};
use crate::search::Purpose;
use crate::source::{Error, Problem, Source};
use crate::syntax::{Mode, Parser};
use crate::system::{Origin, bundled};

const MOST_SUGGESTED: usize = 6;

/// A language: its syntax, its judgments and their rules. Cloning one is cheap.
#[derive(Clone, Debug)]
pub struct System(pub(crate) Arc<Program>);

impl System {
    fn load(origin: Origin) -> Result<System, Error> {
        System::load_given(origin, &[])
    }

    /// Each of `given` is `CT = …`, the value of a fixed part.
    pub(crate) fn load_given(origin: Origin, given: &[Source]) -> Result<System, Error> {
        Program::load(origin, given).map(|program| System(Arc::new(program)))
    }

    /// A system that comes with downarrow, named in any letter case.
    pub fn bundled(name: &str) -> Result<System, Error> {
        System::load(System::bundled_origin(name)?)
    }

    pub(crate) fn bundled_origin(name: &str) -> Result<Origin, Error> {
        let Some((name, _)) = bundled::find(name) else {
            let mut error = Error::new(format!("there is no system `{name}`"));
            let near = bundled::near(name).into_iter().take(MOST_SUGGESTED);
            let near = Vec::from_iter(near.map(|it| format!("`{it}`")));
            if !near.is_empty() {
                error = error.hint(format!("did you mean {}?", near.join(" or ")));
            }
            return Err(error.hint(
                "`downarrow systems` lists them; the name of a file of your own ends in `.rules`",
            ));
        };
        Ok(Origin::Bundled(name))
    }

    /// The names of the systems that come with downarrow.
    pub fn bundled_names() -> Vec<&'static str> {
        bundled::names()
    }

    /// Loads a rule file. It can extend files beside it, and bundled systems.
    pub fn from_file(path: impl AsRef<Path>) -> Result<System, Error> {
        System::load(Origin::File(path.as_ref().to_owned()))
    }

    /// Loads the text of a rule file. It can extend bundled systems only, and no file is read.
    pub fn from_rules(text: &str) -> Result<System, Error> {
        System::load(Origin::Text(text.to_owned()))
    }

    pub(crate) fn parser(&self, limits: &Limits) -> Parser<'_> {
        Parser::new(&self.0.system.grammar, Mode::Terms, limits)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.system.name
    }

    /// What its file says that it is, or nothing.
    pub fn title(&self) -> &str {
        &self.0.system.title
    }

    /// The places where its rules load, but probably do not say what was meant.
    pub fn warnings(&self) -> &[Problem] {
        &self.0.system.warnings
    }

    /// Its entry in a list of the bundled systems.
    pub(crate) fn listing(&self) -> schema::System<'_> {
        schema::System {
            name: self.name(),
            title: self.title(),
            samples: bundled::samples(self.name()).collect(),
        }
    }

    /// Searches for a derivation of a judgment, a judgment with `?`s, or a bare term.
    ///
    /// The error is for a query that cannot be read. One that is false still has an [`Answer`].
    pub fn derive(&self, query: &str, options: &Options) -> Result<Answer<'_>, Error> {
        Answer::new(
            self,
            &query_source(query, options)?,
            &options.limits,
            Purpose::Tree,
        )
    }

    /// Like [`System::derive`], but keeps no derivation, and so needs less memory.
    pub fn check(&self, query: &str, options: &Options) -> Result<Answer<'_>, Error> {
        Answer::new(
            self,
            &query_source(query, options)?,
            &options.limits,
            Purpose::Verdict,
        )
    }

    /// Writes the small steps from a term or a state, and says how they end.
    pub fn trace(
        &self,
        query: &str,
        options: &Options,
        mut out: impl Write,
    ) -> Result<Outcome, Error> {
        let mut output = Output::new(options, &mut out);
        let end = self.trace_into(&query_source(query, options)?, false, &mut output)?;
        output.flush().map(|_| end.outcome())
    }

    /// Checks a derivation that is written as an outline, and that it derives `against` if given.
    ///
    /// The error is for an `against` that cannot be read. Any outline has a [`Report`].
    pub fn verify(
        &self,
        outline: &str,
        against: Option<&str>,
        options: &Options,
    ) -> Result<Report, Error> {
        let paper = query_source(outline, options).map(|_| Paper::outline("outline", outline));
        self.mark("outline", paper, against, options)
    }

    /// Like [`System::verify`], for the derivations in a LaTeX document or a part of one. No file is read.
    pub fn verify_latex(
        &self,
        latex: &str,
        against: Option<&str>,
        options: &Options,
    ) -> Result<Report, Error> {
        let paper = query_source(latex, options)
            .and_then(|_| Paper::latex_alone("latex", latex, &options.limits));
        self.mark("latex", paper, against, options)
    }

    fn mark(
        &self,
        name: &str,
        paper: Result<Paper, Error>,
        against: Option<&str>,
        options: &Options,
    ) -> Result<Report, Error> {
        let against = against.map(|it| query_source(it, options)).transpose()?;
        let marking = Marking::new(against.as_slice(), &options.limits);
        match paper {
            Ok(paper) => marking.mark(self, &paper, None),
            Err(error) => marking.unreadable(name, &error, None),
        }
    }

    /// Writes its syntax and its rules.
    pub fn write_rules(&self, options: &Options, mut out: impl Write) -> Result<(), Error> {
        let mut output = Output::new(options, &mut out);
        self.sheet(&mut output)?;
        output.flush().map(drop)
    }

    pub(crate) fn sheet(&self, output: &mut Output) -> Result<(), Error> {
        output
            .options
            .format
            .check("a system's rules", &[Format::Rules])?;
        let mut machine = Machine::new(&self.0, &output.options.limits);
        match output.options.format {
            Format::Rules => output.out.write_all(self.0.system.source.as_bytes())?,
            Format::Json => json::line(&json::sheet(&machine)?, output.out)?,
            _ => {
                output.title(|| self.name().to_owned());
                output.heading(&if self.title().is_empty() {
                    self.name().to_owned()
                } else {
                    format!("{}: {}", self.name(), self.title())
                });
                output.describer(&mut machine).sheet();
            }
        }
        Ok(())
    }

    pub(crate) fn trace_into(
        &self,
        query: &Source,
        all: bool,
        output: &mut Output,
    ) -> Result<TraceEnd<'_>, Error> {
        trace::trace(self, query, all, output)
    }
}

fn query_source<'a>(text: &'a str, options: &Options) -> Result<Source<'a>, Error> {
    let most = options.limits.max_input;
    if text.len() as u64 > most {
        Err(Limit::Input(most).into())
    } else {
        Ok(Source::new("query", text))
    }
}
