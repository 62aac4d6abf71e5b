//! What each command and environment shows, from `data/latex-commands.tsv` and `data/symbols.tsv`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Gap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Symbol(&'static str),
    /// It shows its own name.
    Word,
    Gap(Gap),
    /// Its arguments, a letter for each.
    Takes(&'static str),
    Font,
    Accent(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Math,
    Stack,
    Text,
}

struct Table {
    commands: FxHashMap<&'static str, Command>,
    environments: FxHashMap<&'static str, (Layout, &'static str)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table {
        commands: FxHashMap::default(),
        environments: FxHashMap::default(),
    };

    // Of the symbols that one command writes, the first is the usual one.
    for row in rows(include_str!("../../../data/symbols.tsv")) {
        if let Some(name) = row[2].strip_prefix('\\') {
            table
                .commands
                .entry(name)
                .or_insert(Command::Symbol(row[0]));
        }
    }

    for row in rows(include_str!("../../../data/latex-commands.tsv")) {
        for name in row[2].split(' ') {
            table.add(row[0], row[1], if name == "SPACE" { " " } else { name });
        }
    }
    table
});

fn rows(text: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    let lines = text
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with("##"));
    lines.map(|line| line.split('\t').collect())
}

impl Table {
    fn add(&mut self, kind: &str, value: &'static str, name: &'static str) {
        let command = match kind {
            "symbol" => Command::Symbol(value),
            "word" => Command::Word,
            "takes" => Command::Takes(value),
            "font" => Command::Font,
            "accent" => Command::Accent(value),
            "gap" => Command::Gap(match value {
                "joint" => Gap::Joint,
                "thin" => Gap::Thin,
                "wide" => Gap::Wide,
                "quad" => Gap::Quad,
                "cell" => Gap::Cell,
                "stop" => Gap::Stop,
                _ => Gap::Section,
            }),
            _ => {
                let layout = match kind {
                    "math" => Layout::Math,
                    "stack" => Layout::Stack,
                    _ => Layout::Text,
                };
                self.environments.insert(name, (layout, value));
                return;
            }
        };
        self.commands.insert(name, command);
    }
}

pub(super) fn command(name: &str) -> Option<Command> {
    TABLE.commands.get(name).copied()
}

/// How an environment is laid out, and its arguments.
pub(super) fn environment(name: &str) -> Option<(Layout, &'static str)> {
    TABLE.environments.get(name.trim_end_matches('*')).copied()
}

/// The character that a command such as `mathcal` makes of a letter, if there is one.
pub(super) fn styled(command: &str, letter: char) -> Option<char> {
    match self::command(&format!("{command}{{{letter}}}"))? {
        Command::Symbol(symbol) => symbol.chars().next(),
        _ => None,
    }
}
