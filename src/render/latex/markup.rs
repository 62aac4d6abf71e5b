//! Words and prose as LaTeX source. Whatever a user wrote stays text.

use std::collections::BTreeSet;

use super::web;
use crate::layout::{ArrowLabel, Kind, Line, Word};
use crate::render::KeywordStyle;
use crate::render::print::{
    Class, Face, Fonts, LATEX_FONTS, LONGEST_WORD, Run, Setting, Symbol, chunks, code_point,
    is_stretched, struck_symbols, symbol,
};

/// Who reads the markup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Dialect {
    /// pdflatex, with our macros.
    Latex,
    /// MathJax and KaTeX, with none.
    Web,
}

/// Writes LaTeX, and remembers what it met.
pub(in crate::render) struct Markup {
    dialect: Dialect,
    keywords: KeywordStyle,
    /// The characters that cannot be set.
    pub missing: BTreeSet<char>,
}

impl Markup {
    pub fn new(dialect: Dialect, keywords: KeywordStyle) -> Markup {
        Markup {
            dialect,
            keywords,
            missing: BTreeSet::new(),
        }
    }

    pub fn is_for_web(&self) -> bool {
        self.dialect == Dialect::Web
    }

    /// A formula for math mode. Of several lines the last is on the baseline, unless it `hangs`.
    pub fn formula(&mut self, lines: &[Line], hangs: bool) -> String {
        let mut lines: Vec<String> = lines.iter().map(|line| self.math(line)).collect();
        if lines.len() == 1 {
            return lines.remove(0);
        }
        if self.is_for_web() {
            return format!(
                r"\begin{{array}}{{l}}{}\end{{array}}",
                lines.join(r" \cr \quad ")
            );
        }

        let baseline = if hangs { 't' } else { 'b' };
        let lines = lines.join(r" \\ \quad ");
        format!(r"\mathord{{\begin{{array}}[{baseline}]{{@{{}}l@{{}}}}{lines}\end{{array}}}}")
    }

    /// Words on one line, for math mode.
    pub fn math(&mut self, words: &[Word]) -> String {
        let (mut out, mut left) = (String::new(), None::<&Word>);
        let mut mark_end = "}";
        for word in words {
            let (class, was_marked) = (Class::of(word), left.is_some_and(|left| left.marked));
            if was_marked && !word.marked {
                out.push_str(mark_end);
            }
            if let Some(left) = left.filter(|_| word.spaced) {
                out.push_str(if Class::of(left).space_before(class) == 0 {
                    r"\ "
                } else {
                    " "
                });
            }
            if word.marked && !was_marked {
                // A highlighted arrow is still spaced as a relation.
                let is_arrow = word.over.is_some();
                out.push_str(if is_arrow { r"\mathrel{" } else { "" });
                out.push_str(if self.is_for_web() {
                    r"\underline{"
                } else {
                    r"\daMark{"
                });
                mark_end = if is_arrow { "}}" } else { "}" };
            }
            if left.is_none() && class == Class::Operator {
                out.push_str("{}");
            }
            append(&mut out, &self.word(word));
            // This shows nothing, and tells `verify` that the word goes on.
            if word.is_cut && !self.is_for_web() {
                out.push_str(r"\noboundary ");
            }
            left = Some(word);
        }
        if left.is_some_and(|last| last.marked) {
            out.push_str(mark_end);
        }
        out
    }

    /// One line of prose, for text mode.
    pub fn prose(&mut self, text: &str) -> String {
        let mut out = String::new();
        for (index, word) in text.split_whitespace().enumerate() {
            // TeX reads its input a line at a time, into a buffer of fixed size.
            out.push_str(match index {
                0 => "",
                _ if index % 12 == 0 => "\n",
                _ => " ",
            });
            for (index, chunk) in chunks(word, LONGEST_WORD).enumerate() {
                out.push_str(if index > 0 { "\\allowbreak\n" } else { "" });
                for run in fonts().runs(Face::Roman, chunk) {
                    match run.face {
                        Face::Roman => out.push_str(&escape(&run.text, Face::Roman)),
                        Face::Missing => run.text.chars().for_each(|character| {
                            out.push_str(&format!(r"{}\allowbreak{{}}", self.missing(character)));
                        }),
                        _ => out.push_str(&format!("${}$", self.run(&run))),
                    }
                }
            }
        }
        out
    }

    fn word(&mut self, word: &Word) -> String {
        if let Some(label) = word.over {
            return self.labelled(word, label);
        }
        match (word.kind, self.dialect) {
            (Kind::Derivation(number), Dialect::Latex) => format!(r"\daName{{{number}}}"),
            (Kind::Fault(number), Dialect::Latex) => format!(r"\daFault{{{number}}}"),
            (Kind::Fault(number), Dialect::Web) => {
                format!(r"{{\color{{red}}\textsf{{[error {number}]}}}}")
            }
            _ => self.atom(&fonts().set(word)),
        }
    }

    fn labelled(&mut self, arrow: &Word, label: &ArrowLabel) -> String {
        let mut over = String::new();
        for word in label.words() {
            over.push_str(if word.spaced { r"\ " } else { "" });

            // Only `\text` makes the text faces smaller.
            let setting = fonts().set(&word);
            let atom = self.atom(&setting);
            match self.is_for_web() || setting.runs.iter().all(|run| run.face == Face::Math) {
                true => append(&mut over, &atom),
                false => over.push_str(&format!(r"\text{{${atom}$}}")),
            }
        }

        if is_stretched(arrow) {
            format!(r"\xrightarrow{{{over}}}")
        } else {
            let arrow = self.atom(&fonts().set(arrow));
            format!(r"\mathrel{{\overset{{{over}}}{{{arrow}}}}}")
        }
    }

    fn atom(&mut self, setting: &Setting) -> String {
        let bare = setting
            .character()
            .and_then(symbol)
            .filter(|_| !setting.has_scripts());
        if let Some(symbol) = bare.filter(|symbol| symbol.class == Some(setting.class)) {
            return self.symbol(symbol).to_owned();
        }

        let mut body = String::new();
        for run in &setting.runs {
            append(&mut body, &self.run(run));
        }
        if setting.runs.len() != 1 && setting.has_scripts() || body.is_empty() {
            body = format!("{{{body}}}");
        }
        match &setting.sup {
            Some(primes) if primes.is_primes() => body.push_str(&primes.text),
            Some(sup) => body.push_str(&format!("^{{{}}}", self.run(sup))),
            None => {}
        }
        if let Some(sub) = &setting.sub {
            body.push_str(&format!("_{{{}}}", self.run(sub)));
        }
        let command = match setting.class {
            Class::Ordinary => return body,
            Class::Operator => "mathbin",
            Class::Relation => "mathrel",
            Class::Open => "mathopen",
            Class::Close => "mathclose",
            Class::Punctuation => "mathpunct",
        };
        format!(
            r"\{command}{{{}}}",
            bare.map_or(&*body, |symbol| self.symbol(symbol))
        )
    }

    /// A run as ordinary atoms.
    fn run(&mut self, run: &Run) -> String {
        let command = match run.face {
            Face::Math | Face::Script => return self.ordinary_symbols(&run.text),
            Face::Upright if run.text.bytes().all(|byte| byte.is_ascii_digit()) => {
                return run.text.to_string();
            }
            Face::Upright => "mathrm",
            Face::Keyword if self.is_for_web() => {
                return web::text(&run.text, self.keywords.into(), &mut self.missing);
            }
            face if self.is_for_web() => return web::text(&run.text, face, &mut self.missing),
            Face::Keyword => match self.keywords {
                KeywordStyle::Sans => "daKw",
                KeywordStyle::Typewriter => "daKwTt",
                KeywordStyle::Bold => "daKwBf",
                KeywordStyle::Roman => "daKwRm",
            },
            Face::Bold => "daKwBf",
            Face::Italic => "daVar",
            Face::Caps => "daRule",
            Face::Mono => "daStr",
            Face::Roman => "mbox",
            Face::Missing => {
                return run
                    .text
                    .chars()
                    .map(|character| self.missing(character))
                    .collect();
            }
        };
        format!(r"\{command}{{{}}}", escape(&run.text, run.face))
    }

    fn symbol(&self, symbol: Symbol) -> &'static str {
        match self.dialect {
            Dialect::Latex => symbol.latex,
            Dialect::Web => web::symbol(symbol),
        }
    }

    fn ordinary_symbols(&self, text: &str) -> String {
        let mut out = String::new();
        for (symbol, is_struck) in struck_symbols(text) {
            let command = self.symbol(symbol);
            match symbol.class {
                _ if is_struck => out.push_str(&format!(r"{{\not}}{{{command}}}")),
                Some(Class::Ordinary) => append(&mut out, command),
                _ => out.push_str(&format!("{{{command}}}")),
            }
        }

        // A stroke with nothing to strike must not leave an empty formula.
        if out.is_empty() { "{}".to_owned() } else { out }
    }

    fn missing(&mut self, character: char) -> String {
        self.missing.insert(character);
        format!(r"\daStr{{{}}}", code_point(character))
    }
}

fn fonts() -> &'static Fonts {
    &LATEX_FONTS
}

/// Appends `next`, keeping it apart from a command name at the end of `out`.
fn append(out: &mut String, next: &str) {
    let is_letter = |character: char| character.is_ascii_alphabetic();
    if next.starts_with(is_letter)
        && out.ends_with(is_letter)
        && out.trim_end_matches(is_letter).ends_with('\\')
    {
        out.push(' ');
    }
    out.push_str(next);
}

/// `text`, all of which `face` has, for text mode.
fn escape(text: &str, face: Face) -> String {
    let (mut out, mut previous) = (String::new(), ' ');
    for character in text.chars() {
        // These pairs would join into dashes, quotes and inverted marks.
        let joins = match character {
            '-' | '\'' | ',' | '<' | '>' => previous == character,
            '`' | '‘' => matches!(previous, '`' | '‘' | '!' | '?'),
            _ => false,
        };
        out.push_str(if joins { "{}" } else { "" });
        match character {
            '\\' | '{' | '}' | '^' | '~' | '_' | '$' | '#' | '%' | '&' if face == Face::Mono => {
                out.push_str(&format!(r"\symbol{{{}}}", u32::from(character)));
            }
            ' ' | '_' | '$' | '#' | '%' | '&' => out.extend(['\\', character]),
            _ => out.push(character),
        }
        previous = character;
    }
    out
}
