//! Where results go. A drawn format gathers all of a run's results into one document.

use std::io::Write;
use std::time::Duration;

use super::{Format, Options};
use crate::clock::Instant;
use crate::layout::{Allowance, Block, Document, Verbosity};
use crate::limits::Limit;
use crate::matching::Machine;
use crate::render::{self, Describer, Package, Style, TooLarge, Written};
use crate::search::Derivation;
use crate::source::Error;
use crate::syntax::symbols;

/// A page offers its LaTeX only if that is smaller than this.
const MOST_COPIED: u64 = 1 << 20;
const MOST_COPIED_STEPS: usize = 3000;
/// Work that has used up a limit still has its verdict drawn, with this much more.
const LEAST_TIME: Duration = Duration::from_millis(250);
const LEAST_MEMORY: u64 = 16 << 20;
/// The memory that each step of a tree takes once it is described, with its conclusion.
const STEP_BYTES: u64 = 900;

pub(crate) struct Output<'a> {
    pub options: &'a Options,
    pub out: &'a mut dyn Write,
    pub document: Document,
    /// What the user should know about how a query was read or answered. It is no part of the result.
    pub remarks: Vec<String>,
    /// When the document must be written. With none, drawing it has the time of one query.
    deadline: Option<Instant>,
    /// The memory that stays in use while it is drawn.
    held: u64,
}

impl<'a> Output<'a> {
    pub fn new(options: &'a Options, out: &'a mut dyn Write) -> Output<'a> {
        Output {
            options,
            out,
            document: Document::default(),
            remarks: Vec::new(),
            deadline: None,
            held: 0,
        }
    }

    pub fn describer<'d, 's>(&'d mut self, machine: &'d mut Machine<'s>) -> Describer<'d, 's> {
        Describer::new(machine, &mut self.document, self.options.detail())
    }

    fn plain(&self, text: &str) -> String {
        if self.options.detail().ascii {
            symbols::ascii(text)
        } else {
            text.to_owned()
        }
    }

    pub fn title(&mut self, title: impl FnOnce() -> String) {
        if self.document.title.is_empty() {
            self.document.title = title();
        }
    }

    /// Gives drawing the time that a query has left, and the memory that its search does not hold.
    pub fn allow_rest(&mut self, spent: Duration, held: usize) {
        let rest = self.options.limits.timeout.saturating_sub(spent);
        let start = self
            .deadline
            .unwrap_or_else(Instant::now)
            .max(Instant::now());

        self.deadline = start.checked_add(rest.max(LEAST_TIME));
        self.held = held as u64;
    }

    pub fn heading(&mut self, text: &str) {
        self.document.blocks.push(Block::Heading(self.plain(text)));
    }

    /// Lines of words, after all that has been added so far.
    pub fn say(&mut self, lines: &[String]) -> Result<(), Error> {
        match self.options.format {
            Format::Text => {
                self.flush()?;
                lines
                    .iter()
                    .try_for_each(|line| writeln!(self.out, "{}", self.plain(line)))?;
            }
            Format::Outline => lines
                .iter()
                .try_for_each(|line| writeln!(self.out, "// {line}"))?,
            _ if lines.is_empty() => {}
            _ => self.document.blocks.push(Block::Note(lines.join("\n"))),
        }
        Ok(())
    }

    pub fn tree(&mut self, machine: &mut Machine, tree: &Derivation) -> Result<(), Error> {
        let cut = self.options.depth.map(|depth| tree.cut(depth));
        let tree = cut.as_ref().unwrap_or(tree);
        if self.options.format == Format::Outline {
            return render::outline(machine, tree, self.out);
        }
        let verbosity = match self.options.format {
            Format::Text => Verbosity::TEXT,
            Format::Html => Verbosity::HTML,
            Format::Typst => Verbosity::TYPST,
            _ => Verbosity::LATEX,
        };
        let limit = self.options.limits.max_output;
        if verbosity.forecast(tree.nodes.len(), 0.0) > limit {
            return Err(Limit::Output(limit).into());
        }

        let memory = self.options.limits.max_memory;
        if self.held + self.document.memory() + STEP_BYTES * tree.nodes.len() as u64 > memory {
            return Err(Limit::Memory(memory).into());
        }

        let root = self.describer(machine).tree(tree);
        self.document.blocks.push(Block::Tree(root));
        Ok(())
    }

    /// Takes the document away, and has `draw` draw it within the limits.
    pub fn draw_with<T>(
        &mut self,
        draw: impl FnOnce(&mut Document, &Style) -> Result<T, TooLarge>,
    ) -> Result<T, Limit> {
        let limits = &self.options.limits;
        let mut document = std::mem::take(&mut self.document);
        let whole_time = || Instant::now().checked_add(limits.timeout.max(LEAST_TIME));
        let held = std::mem::take(&mut self.held) + document.memory();
        document.allowance = Allowance {
            deadline: self.deadline.take().or_else(whole_time),
            memory: Some(limits.max_memory.saturating_sub(held).max(LEAST_MEMORY)),
        };

        draw(&mut document, &self.options.drawing_style()).map_err(|cause| match cause {
            TooLarge::Output => Limit::Output(limits.max_output),
            TooLarge::Time => Limit::Time(limits.timeout),
            TooLarge::Memory => Limit::Memory(limits.max_memory),
            TooLarge::Pixels(width, height) => Limit::Pixels(width, height),
        })
    }

    /// Writes the document, if there is one, and returns the warnings about it.
    pub fn flush(&mut self) -> Result<Vec<String>, Error> {
        if self.document.blocks.is_empty() {
            return Ok(Vec::new());
        }

        let format = self.options.format;
        let written = self.draw_with(|document, style| draw(format, document, style))?;
        self.out.write_all(&written.bytes)?;
        Ok(written.warnings)
    }
}

fn draw(format: Format, document: &Document, style: &Style) -> Result<Written, TooLarge> {
    let drawing = match (format, format.package()) {
        (_, Some(package)) => render::latex(document, package, style),
        (Format::Pdf, _) => return render::pdf(document, style),
        (Format::Svg, _) => return render::svg(document, style),
        (Format::Png, _) => return render::png(document, style),
        (Format::Markdown, _) => render::markdown(document, style),
        (Format::Typst, _) => render::typst(document, style),
        (Format::Html, _) => {
            render::html(document, copied_latex(document, style).as_deref(), style)
        }
        _ => render::text(document, style),
    };
    drawing.map(Written::from)
}

/// The LaTeX that a page's button copies.
fn copied_latex(document: &Document, style: &Style) -> Option<String> {
    if document.steps.len() > MOST_COPIED_STEPS {
        return None;
    }

    let style = Style {
        fragment: true,
        width: None,
        max_output: MOST_COPIED,
        ..style.clone()
    };
    let drawing = render::latex(document, Package::Bussproofs, &style);
    drawing.ok().map(|drawing| drawing.text)
}
