//! Goes through a document as TeX would, to learn the place of each mark.

mod commands;
mod places;

use super::MARK;
use super::containers::{Display, Slide};
use super::environments::{self, Content};
use super::preamble::{NAMES, Preamble};
use super::scope::Scope;
use super::setup::Setup;
use crate::fill::Files;
use crate::fill::place::Place;
use crate::tex::{Reader, Token, spell};

/// TeX takes no more groups within each other.
const MOST_SCOPES: usize = 255;
const COUNTERS: [&str; 4] = ["enumi", "enumii", "enumiii", "enumiv"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// No `\documentclass` has been seen, so this may be a chapter of another file.
    Unknown,
    Preamble,
    Body,
    Over,
}

struct Walk<'f> {
    reader: Reader,
    setup: Setup<'f>,
    part: Part,
    /// The outermost is always there.
    scopes: Vec<Scope>,
    slide: Option<Slide>,
    displays: Vec<Display>,
    places: Vec<Result<Place, String>>,
}

/// The places of so many marks in `text`, and what its preamble has.
pub(super) fn walk(
    text: &str,
    marks: usize,
    files: Files,
) -> (Vec<Result<Place, String>>, Preamble) {
    let setup = Setup::new(files);
    let unreached = "it is not in the document's text: a definition or a macro takes it, or it is after the end";
    let mut walk = Walk {
        reader: Reader::new(text),
        scopes: vec![Scope::outermost(setup.page.lengths())],
        setup,
        part: Part::Unknown,
        slide: None,
        displays: Vec::new(),
        places: vec![Err(unreached.to_owned()); marks],
    };

    while let Some(token) = walk.reader.next().filter(|_| walk.part != Part::Over) {
        walk.token(token);
    }
    walk.close_to(1);

    let preamble = Preamble {
        defined: NAMES
            .into_iter()
            .filter(|name| walk.reader.defines(name))
            .collect(),
        loaded: walk.setup.loaded,
        can_be_written: walk.part != Part::Unknown,
        added: Vec::new(),
    };
    (walk.places, preamble)
}

impl Walk<'_> {
    fn top(&mut self) -> &mut Scope {
        self.scopes
            .last_mut()
            .expect("the outermost scope is never closed")
    }

    fn open(&mut self, closing: &str) -> &mut Scope {
        let inner = self.top().inner(closing);
        self.scopes.truncate(MOST_SCOPES);
        self.scopes.push(inner);
        self.top()
    }

    /// Closes the innermost scope that `closing` ends, if there is one.
    fn close(&mut self, closing: &str) {
        if let Some(depth) = self
            .scopes
            .iter()
            .rposition(|scope| scope.closing == closing)
        {
            self.close_to(depth);
        }
    }

    /// Closes all but so many scopes.
    fn close_to(&mut self, depth: usize) {
        let lengths = self.scopes[depth - 1].lengths;
        while let Some(mut display) = self.displays.pop_if(|display| display.depth >= depth) {
            display.end_line(lengths.em, &mut self.places);
        }
        if let Some(slide) = self.slide.take_if(|slide| slide.depth >= depth) {
            slide.finish(&lengths, &mut self.places);
        }
        self.scopes.truncate(depth);
    }

    fn token(&mut self, token: Token) {
        match token {
            Token::Command(name) => self.command(&name),
            Token::Open => _ = self.open("}"),
            Token::Close => self.close("}"),
            Token::Paragraph => self.skip(0.0),
            Token::Char('$') => self.dollar(),
            Token::Char(' ') | Token::Runaway(_) => {}
            Token::Char(character) => self.symbol(if "=+-<>".contains(character) { 3 } else { 1 }),
        }
    }

    /// Counts something that is about as wide as so many letters.
    fn symbol(&mut self, letters: usize) {
        if let Some(display) = self.displays.last_mut() {
            display.add(letters);
        }
        if let Some(slide) = &mut self.slide {
            slide.letter();
        }
    }

    /// Ends a paragraph of a slide, and leaves so many lines more.
    fn skip(&mut self, lines: f64) {
        let lengths = self.top().lengths;
        if let Some(slide) = &mut self.slide {
            slide.skip(lines, &lengths);
        }
    }

    fn dollar(&mut self) {
        if self.top().closing == "$" {
            return self.close("$");
        }
        match self.reader.take_adjacent('$') {
            false => self.formula("$", None),
            true if self.top().closing == "$$" => self.close("$$"),
            true => self.formula("$$", Some("$$")),
        }
    }

    /// Opens a formula. One that can be begun again is a display.
    fn formula(&mut self, closing: &str, reopening: Option<&str>) {
        let scope = self.open(closing);
        scope.reopening = reopening.map(str::to_owned);
        let indent = if reopening.is_some() {
            0.0
        } else {
            2.0 * scope.lengths.em
        };

        let content = environments::display(scope, indent);
        if reopening.is_some() {
            self.skip(1.5);
        }
        self.track(content);
    }

    fn command(&mut self, name: &str) {
        match name {
            MARK => self.mark(),
            "begin" => self.begin(),
            "end" => self.end(),
            "end@environment" => {
                let closing = format!(r"\end{{{}}}", self.reader.text());
                self.skip(0.0);
                self.close(&closing);
            }
            "[" => self.formula(r"\]", Some(r"\[")),
            "(" => self.formula(r"\)", None),
            "]" | ")" => self.close(&format!("\\{name}")),
            "bgroup" | "begingroup" => _ = self.open("}"),
            "egroup" | "endgroup" => self.close("}"),
            _ if self.content(name) || self.boxes(name) || self.assignment(name) => {}
            _ => {
                let page = self.setup.page.lengths();
                if !self.setup.follow(name, &mut self.reader) {
                    return self.symbol(if name.ends_with("quad") { 4 } else { 2 });
                }

                if name == "documentclass" {
                    self.part = Part::Preamble;
                }
                let lengths = self.setup.page.lengths();
                if (lengths.column, lengths.text) != (page.column, page.text) {
                    self.top().lengths = lengths;
                }
            }
        }
    }

    fn begin(&mut self) {
        let name = self.reader.text();
        if name == "document" {
            return self.begin_document();
        }

        self.skip(0.5);
        let mut scope = self.open(&format!(r"\end{{{name}}}")).clone();
        if self.reader.expand(&name) {
            return;
        }

        let content = environments::enter(&name, &mut scope, &self.setup, &mut self.reader);
        if name == "enumerate" {
            let outer = self
                .scopes
                .iter()
                .filter(|scope| scope.counter.is_some())
                .count();
            scope.counter = COUNTERS.get(outer).map(|&counter| (counter, 0));
        }
        *self.top() = scope;
        if !matches!(content, Content::Text) {
            self.skip(1.5);
        }
        self.track(content);
    }

    fn begin_document(&mut self) {
        let fonts = ["rmdefault", "sfdefault", "ttdefault", "familydefault"];
        if let Some(name) = fonts.iter().find(|name| self.reader.defines(name)) {
            self.setup.font(&format!("\\{name}"));
        }

        self.close_to(1);
        self.scopes[0] = Scope::outermost(self.setup.page.lengths());
        self.part = Part::Body;
    }

    fn end(&mut self) {
        let name = self.reader.argument();
        let closing = format!("end{}", spell(&name));
        if closing == "enddocument" {
            self.part = Part::Over;
        }

        // What the author's definition does at the end comes before the end of its scope.
        self.reader.insert(
            [
                vec![Token::command("end@environment").into(), Token::Open.into()],
                name,
                vec![Token::Close.into()],
            ]
            .concat(),
        );
        self.reader.expand(&closing);
    }

    /// Takes note of what the innermost scope holds.
    fn track(&mut self, content: Content) {
        let depth = self.scopes.len() - 1;
        match content {
            Content::Frame(options, title) if self.setup.loaded.contains("beamer") => {
                self.slide.get_or_insert(Slide::new(depth, options, title));
            }
            Content::Display(taken) => {
                let flows = self.top().closing.contains("mathpar");
                let indent = if self.setup.is_flush_left() {
                    3.0 * self.top().lengths.em
                } else {
                    0.0
                };
                self.displays
                    .push(Display::new(depth, taken + indent, flows));
            }
            _ => {}
        }
    }
}
