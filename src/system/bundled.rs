//! The rule files and samples that are embedded in the binary.

use include_dir::{Dir, File, include_dir};

use crate::source::nearest;

static SYSTEMS: Dir = include_dir!("$CARGO_MANIFEST_DIR/systems");
static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/samples");

/// Every rule file, with its name.
fn files() -> impl Iterator<Item = (&'static str, &'static File<'static>)> {
    let files = SYSTEMS.files().chain(SYSTEMS.dirs().flat_map(Dir::files));
    files.filter_map(|file| Some((file.path().to_str()?.strip_suffix(".rules")?, file)))
}

/// It checks the whole file for UTF-8, so it is not for a search by name.
fn text(file: &'static File) -> &'static str {
    file.contents_utf8().unwrap_or_default()
}

fn lines(file: Option<&'static File>) -> impl Iterator<Item = &'static str> {
    let lines = file.map_or("", text).lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// The systems to list. A file whose name starts with `_` is a part that others extend.
pub(crate) fn names() -> Vec<&'static str> {
    let mut names: Vec<&str> = files()
        .map(|file| file.0)
        .filter(|name| {
            !name
                .rsplit('/')
                .next()
                .is_some_and(|base| base.starts_with('_'))
        })
        .collect();
    names.sort_by_key(|name| (name.contains('/'), *name));
    names
}

/// The proper name and the text of a system, named in any letter case.
pub(crate) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let name = name.replace('\\', "/");
    let (name, file) = files().find(|file| file.0.eq_ignore_ascii_case(&name))?;
    Some((name, text(file)))
}

/// The title in a bundled file's `system` line. Loading them all for it would delay the playground's start.
#[cfg(feature = "playground")]
pub(crate) fn title(text: &str) -> &str {
    let line = text.lines().find(|it| it.starts_with("system "));
    line.and_then(|it| it.split('"').nth(1)).unwrap_or_default()
}

/// The systems to try first, in order, for a query that names none.
pub(crate) fn defaults() -> impl Iterator<Item = &'static str> {
    lines(SYSTEMS.get_file("defaults.txt")).take_while(|&line| line != "then")
}

/// Every system, in the order in which they are tried.
pub(crate) fn in_order() -> Vec<&'static str> {
    let listed = Vec::from_iter(lines(SYSTEMS.get_file("defaults.txt")));
    let mut names = names();
    names.sort_by_key(|name| {
        listed
            .iter()
            .position(|it| it == name)
            .unwrap_or(usize::MAX)
    });
    names
}

/// Whether some rule file has `word` outside its comments and quotes, in any letter case. It is far
/// quicker than loading them all to see whether the word is a keyword.
pub(crate) fn mention(word: &str) -> bool {
    let lines = files().flat_map(|file| text(file.1).lines());
    let code = lines.filter_map(|line| line.split("//").next()?.split('"').next());
    let mut words = code.flat_map(|it| it.split(|it: char| !it.is_alphanumeric() && it != '`'));
    words.any(|it| it.eq_ignore_ascii_case(word))
}

/// The systems that `name`, which is none, may be meant for.
pub(crate) fn near(name: &str) -> Vec<&'static str> {
    let plain = |name: &str| {
        name.to_lowercase()
            .replace(|it: char| !it.is_alphanumeric(), "")
    };
    let base = |name: &'static str| name.rsplit('/').next().unwrap_or(name);
    let typed = plain(name);
    let names = names();
    let having = |test: &dyn Fn(&'static str) -> bool| {
        Vec::from_iter(
            names
                .iter()
                .copied()
                .filter(|it| test(it) || test(base(it))),
        )
    };

    let misspelt = nearest(name, names.iter().flat_map(|&it| [it, base(it)]));
    let guesses = [
        having(&|it| plain(it) == typed),
        having(&|it| Some(it) == misspelt && !plain(it).starts_with(&typed)),
        having(&|it| typed.len() > 1 && plain(it).starts_with(&typed)),
        having(&|it| {
            typed.len() > 2 && (plain(it).contains(&typed) || typed.starts_with(&plain(it)))
        }),
    ];
    guesses
        .into_iter()
        .find(|it| !it.is_empty())
        .unwrap_or_default()
}

/// Queries that show what a system does.
pub(crate) fn samples(name: &str) -> impl Iterator<Item = &'static str> + use<> {
    lines(SAMPLES.get_file(format!("{name}.txt")))
}
