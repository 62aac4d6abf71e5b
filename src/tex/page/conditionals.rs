//! The conditionals that authors use in macros and around solutions.
//!
//! Of one that cannot be decided, both branches are read, and a formula that has it is unreadable.

use super::Ink;
use super::scanner::Scanner;
use crate::source::Fault;
use crate::tex::macros::{NO_VALUE, STARRED};
use crate::tex::reader::Meaning;
use crate::tex::{Placed, Span, Token, Tokens, spell};

/// Those of TeX and its engines that need a `\fi`, without their `if`.
const PRIMITIVE: [&str; 22] = [
    "", "x", "num", "dim", "odd", "cat", "case", "true", "false", "mmode", "hmode", "vmode",
    "inner", "void", "hbox", "vbox", "eof", "defined", "csname", "pdf", "xetex", "luatex",
];

impl Scanner<'_> {
    /// Follows a conditional or a part of one, and says whether `name` is one.
    pub(super) fn conditional(&mut self, name: &str, call: &Placed) -> bool {
        let span = call.span;
        match name {
            "newif" => {
                let name = spell(&self.reader.argument());
                self.switches
                    .insert(name.trim_start_matches(r"\if").to_owned(), false);
            }
            "newboolean" | "newtoggle" | "togglefalse" | "toggletrue" | "setboolean"
            | "settoggle" => {
                let switch = self.reader.text();
                let is_on =
                    name == "toggletrue" || name.starts_with("set") && self.reader.text() == "true";
                self.switches.insert(switch, is_on);
            }
            "else" if self.conditionals.last() == Some(&true) => self.skip_branch(span, false),
            "else" => {}
            "fi" => _ = self.conditionals.pop(),
            "csname" => {
                let name = self.reader.delimited(&[Token::command("endcsname")]);
                let token = Token::command(&spell(&name.unwrap_or_default()));
                self.reader.put_back(vec![Placed { token, ..*call }]);
            }
            "expandafter" => self.expand_after(),
            _ if self.needs_fi(name) => self.branch(name, span),
            _ => return self.set_switch(name) || self.choose_argument(name, span),
        }
        true
    }

    fn needs_fi(&self, name: &str) -> bool {
        let name = name.strip_prefix("if");
        name.is_some_and(|it| {
            PRIMITIVE.contains(&it) || self.switches.contains_key(it) || it.starts_with('@')
        })
    }

    fn set_switch(&mut self, command: &str) -> bool {
        let name = command
            .strip_suffix("true")
            .or(command.strip_suffix("false"));
        let switch = name.and_then(|it| self.switches.get_mut(it));
        switch.map(|it| *it = command.ends_with("true")).is_some()
    }

    /// Only `\csname` is expanded out of turn, as in `\expandafter\def\csname`.
    fn expand_after(&mut self) {
        let Some(first) = self.reader.unexpanded() else {
            return;
        };
        if self.reader.peek() == Some(&Token::command("csname"))
            && let Some(second) = self.reader.unexpanded()
        {
            self.conditional("csname", &second);
        }
        self.reader.put_back(vec![first]);
    }

    fn branch(&mut self, name: &str, span: Span) {
        let holds = match &name["if".len()..] {
            "true" => Some(true),
            "false" => Some(false),
            "mmode" => Some(self.mode().is_math),
            "x" => self.are_same(),
            "defined" => {
                let name = spell(&self.reader.argument());
                Some(self.reader.defines(name.trim_start_matches('\\')))
            }
            other => self.switches.get(other).copied(),
        };

        self.conditionals.push(holds == Some(true));
        match holds {
            Some(false) => self.skip_branch(span, self.switches.contains_key(&name["if".len()..])),
            Some(true) => {}
            None => self.put(Ink::Unknown(name.into()), span),
        }
    }

    fn are_same(&mut self) -> Option<bool> {
        let [first, second] = [self.reader.unexpanded()?, self.reader.unexpanded()?];
        let is_nothing = |token: &Token| matches!(token, Token::Command(name) if name.trim_start_matches('@') == "empty");
        let meanings = [first, second].map(|it| match self.reader.meaning_of(it.token) {
            Meaning::Macro(found) => Some(spell(&found.body)),
            Meaning::Builtin(token) if is_nothing(&token) => Some(String::new()),
            Meaning::Builtin(Token::Command(name)) if name.contains("undefined") => None,
            Meaning::Builtin(token) => Some(format!("{token:?}")),
            Meaning::Runaway => None,
        });
        let [first, second] = meanings;
        Some(first? == second?)
    }

    /// Skips to the `\else` or the `\fi` of the innermost conditional. If it `is_switch`, a tree there is noted.
    fn skip_branch(&mut self, span: Span, is_switch: bool) {
        let mut depth = 0;
        let mut skipped = Vec::new();
        while let Some(next) = self.reader.unexpanded() {
            if let Token::Command(name) = &next.token {
                match &**name {
                    "else" if depth == 0 => break,
                    "fi" if depth == 0 => {
                        self.conditionals.pop();
                        break;
                    }
                    "fi" => depth -= 1,
                    _ => depth += usize::from(self.needs_fi(name)),
                }
            }
            skipped.extend(is_switch.then_some(next));
        }

        let text = spell(&skipped);
        if [r"\infer", r"\AxiomC", r"\AXC", "prooftree"]
            .iter()
            .any(|it| text.contains(it))
        {
            let message = "this switch is off, so the inferences under it are not read";
            self.page.notes.push(Fault::new(span.range(), message));
        }
    }

    /// Follows a conditional whose branches are arguments, and says whether `name` is one.
    fn choose_argument(&mut self, name: &str, span: Span) -> bool {
        let is = |tokens: Tokens, name: &str| spell(&tokens) == format!("\\{name}");
        let holds = match name {
            "ifstrempty" | "ifblank" => Some(spell(&self.reader.argument()).is_empty()),
            "ifstrequal" => Some(self.reader.text() == self.reader.text()),
            "iftoggle" => self.switches.get(&self.reader.text()).copied(),
            "ifthenelse" => {
                let text = self.reader.text();
                match text.strip_prefix(r"\boolean") {
                    Some(switch) => self
                        .switches
                        .get(switch.trim_matches(['{', '}', ' ']))
                        .copied(),
                    None => test(&text),
                }
            }
            "@ifstar" | "@ifnextchar" => return self.choose_by_next(name),
            _ if name.starts_with("IfNoValue") => Some(is(self.reader.argument(), NO_VALUE)),
            _ if name.starts_with("IfValue") => Some(!is(self.reader.argument(), NO_VALUE)),
            _ if name.starts_with("IfBoolean") => Some(is(self.reader.argument(), STARRED)),
            _ => return false,
        };

        let has_both = !name.starts_with("If") || name.ends_with("TF");
        let [then, otherwise] = ['T', 'F'].map(|branch| match has_both || name.ends_with(branch) {
            true => self.reader.argument(),
            false => Vec::new(),
        });
        self.reader.put_back(match holds {
            Some(true) => then,
            Some(false) => otherwise,
            None => [then, otherwise].concat(),
        });
        if holds.is_none() {
            self.put(Ink::Unknown(name.into()), span);
        }
        true
    }

    fn choose_by_next(&mut self, name: &str) -> bool {
        let wanted = (name == "@ifnextchar").then(|| self.reader.argument());
        let [then, otherwise] = [self.reader.argument(), self.reader.argument()];
        let holds = match wanted {
            Some(wanted) => self.reader.peek() == wanted.first().map(|it| &it.token),
            None => self.reader.take('*'),
        };
        self.reader.put_back(if holds { then } else { otherwise });
        true
    }
}

/// Decides `\equal{a}{b}` and `\isempty{a}`.
fn test(text: &str) -> Option<bool> {
    let text = text.replace(' ', "");
    if let Some(argument) = text.strip_prefix(r"\isempty") {
        return Some(argument == "{}");
    }

    let arguments = text.strip_prefix(r"\equal")?;
    let (first, second) = arguments
        .split_at_checked(arguments.len() / 2)
        .unwrap_or((arguments, ""));
    Some(first == second)
}
