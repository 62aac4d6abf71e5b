//! Which modules of `src/` may use which, as their sources say.
//!
//! A use is any path that starts with `crate`, `super`, `self` or a child's name. A name that a
//! `mod.rs` imports counts for the module that it comes from. Code for tests alone is left out.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::project;

/// The top-level modules. Each may use only those before it.
const LAYERS: &[&str] = &[
    "clock", "limits", "source", "tex", "term", "syntax", "system", "kernel", "matching", "search",
    "verify", "layout", "render", "fill", "api", "serve", "cli", "engine",
];

/// The folders in which, at any depth, no siblings may use each other in a circle.
const WITHOUT_CIRCLES: &[&str] = &["syntax", "system", "kernel", "matching", "verify", "serve"];

/// The names that lead from the crate's root to a module or an item.
type Path = Vec<String>;

/// For each child of one module, the siblings that it uses.
type Graph = BTreeMap<String, BTreeSet<String>>;

/// The paths that each module mentions.
#[derive(Default)]
struct Modules(BTreeMap<Path, Vec<Path>>);

impl Modules {
    fn of_project() -> Modules {
        Modules::read(|module| {
            let stem = module.join("/");
            let files = match module {
                [] => vec!["lib.rs".to_owned()],
                _ => vec![format!("{stem}.rs"), format!("{stem}/mod.rs")],
            };
            let read = |file| std::fs::read_to_string(project().join("src").join(file)).ok();
            files.iter().find_map(read).expect(&stem)
        })
    }

    /// Follows the `mod` lines from the root. `source` gives the text of a module.
    fn read(source: impl Fn(&[String]) -> String) -> Modules {
        let mut modules = Modules::default();
        let mut todo = vec![Path::new()];

        while let Some(module) = todo.pop() {
            let code = without_tests(&source(&module));
            let tokens = tokens(&code);
            let children: Vec<&str> = (tokens.windows(3))
                .filter(|three| three[0] == "mod" && three[2] == ";")
                .map(|three| three[1])
                .collect();

            todo.extend(children.iter().map(|child| absolute(&module, &[child])));
            let paths = paths(&tokens, &children);
            let paths = paths.iter().map(|path| absolute(&module, path)).collect();
            modules.0.insert(module, paths);
        }
        modules
    }

    /// The child of `parent` that `path` leads into, whether by its name or through an import.
    fn child(&self, parent: &[String], path: &[String]) -> Option<String> {
        let name = path.strip_prefix(parent)?.first()?;
        let is_child = |name: &str| self.0.contains_key(&absolute(parent, &[name]));
        if is_child(name) {
            return Some(name.clone());
        }

        let mut imports = self.0[parent].iter();
        imports.find_map(|import| match import.strip_prefix(parent)? {
            [child, .., last] if last == name && is_child(child) => Some(child.clone()),
            _ => None,
        })
    }

    fn graph(&self, parent: &[String]) -> Graph {
        let mut graph = Graph::new();
        for (module, paths) in &self.0 {
            let Some([user, ..]) = module.strip_prefix(parent) else {
                continue;
            };
            let used = paths.iter().filter_map(|path| self.child(parent, path));
            let siblings = graph.entry(user.clone()).or_default();
            siblings.extend(used.filter(|used| used != user));
        }
        graph
    }
}

/// The code of a file, less its comment lines and each item under `#[cfg(test)]`.
fn without_tests(text: &str) -> String {
    let mut kept = Vec::new();
    let mut lines = text.lines();

    while let Some(line) = lines.next() {
        if line == "#[cfg(test)]" {
            // As rustfmt sets it, an item ends with the first such line at the margin.
            lines.find(|line| !line.starts_with(' ') && line.ends_with([';', '}']));
        } else if !line.trim_start().starts_with("//") {
            kept.push(line);
        }
    }
    kept.join("\n")
}

/// Words, `::`, and each other character that is no space.
fn tokens(code: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut rest = code.trim_start();

    while let Some(first) = rest.chars().next() {
        let length = match first {
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ if rest.starts_with("::") => 2,
            _ => first.len_utf8(),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Every path within the crate, as it is written.
fn paths<'a>(mut tokens: &[&'a str], children: &[&str]) -> Vec<Vec<&'a str>> {
    let is_start = |word| ["crate", "super", "self"].contains(&word) || children.contains(&word);
    let mut paths = Vec::new();

    while let [first, second, ..] = *tokens {
        if is_start(first) && second == "::" {
            expand(&mut tokens, Vec::new(), &mut paths);
        } else {
            tokens = &tokens[1..];
        }
    }
    paths
}

/// Takes `a::{b, c::d}` off the front of `tokens`, and adds `a::b` and `a::c::d` to `paths`.
fn expand<'a>(tokens: &mut &[&'a str], mut path: Vec<&'a str>, paths: &mut Vec<Vec<&'a str>>) {
    while let [name, "::", rest @ ..] = *tokens {
        path.push(name);
        *tokens = rest;
    }

    if tokens[0] != "{" {
        path.push(tokens[0]);
        *tokens = &tokens[if tokens[1] == "as" { 3 } else { 1 }..];
        paths.push(path);
        return;
    }

    while tokens[0] != "}" {
        *tokens = &tokens[1..];
        if tokens[0] != "}" {
            expand(tokens, path.clone(), paths);
        }
    }
    *tokens = &tokens[1..];
}

/// The path from the root, for one that is written in `module`.
fn absolute(module: &[String], written: &[&str]) -> Path {
    let mut path = module.to_vec();
    for &name in written {
        match name {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            _ => path.push(name.to_owned()),
        }
    }
    path
}

/// Siblings of which each uses the next, from one of them back to itself.
fn circle(mut graph: Graph) -> Option<Vec<String>> {
    // What uses nothing that is left is on no circle.
    while let Some((free, _)) = graph.iter().find(|(_, used)| used.is_empty()) {
        let free = free.clone();
        graph.remove(&free);
        graph.values_mut().for_each(|used| _ = used.remove(&free));
    }

    let mut walk = vec![graph.keys().next()?.clone()];
    loop {
        let next = graph[walk.last()?].first()?.clone();
        let earlier = walk.iter().position(|module| *module == next);
        walk.push(next);
        if let Some(start) = earlier {
            return Some(walk.split_off(start));
        }
    }
}

#[test]
fn a_module_uses_only_the_layers_before_it() {
    let place = |name: &str| {
        let place = LAYERS.iter().position(|&layer| layer == name);
        place.unwrap_or_else(|| panic!("give `{name}` its place in LAYERS"))
    };

    for (user, used) in Modules::of_project().graph(&[]) {
        let own = place(&user);
        for other in used {
            assert!(
                place(&other) < own,
                "`{user}` uses `{other}`, a later layer"
            );
        }
    }
}

#[test]
fn siblings_use_each_other_in_no_circle() {
    let modules = Modules::of_project();

    for folder in WITHOUT_CIRCLES {
        let folder = absolute(&[], &[folder]);
        assert!(modules.0.contains_key(&folder), "no module {folder:?}");

        for (module, paths) in &modules.0 {
            if !module.starts_with(&folder) {
                continue;
            }
            let name = module.join("::");
            let is_glob = |path: &Path| path.starts_with(module) && path.ends_with(&["*".into()]);
            assert!(
                !paths.iter().any(is_glob),
                "a `*` in {name} hides what it imports"
            );

            if let Some(circle) = circle(modules.graph(module)) {
                panic!("a circle in {name}: {}", circle.join(" uses "));
            }
        }
    }
}

#[test]
fn a_circle_is_found_through_imports_and_inline_paths() {
    let circle_with = |c: &str| {
        let source = |module: &[String]| match module.join("::").as_str() {
            "" => "mod a;\nmod b;\nmod c;\npub use b::{B, Other};\nstruct Own;".to_owned(),
            "a" => "use super::{Own, B as Renamed};".to_owned(),
            "b" => "use crate::{c::{self, C}, Own};".to_owned(),
            _ => c.to_owned(),
        };
        circle(Modules::read(source).graph(&[])).map(|circle| circle.join(" "))
    };

    assert_eq!(circle_with("fn f(_: super::a::A) {}").unwrap(), "a b c a");
    assert_eq!(circle_with("use super::Own;\n// super::a::A"), None);
    assert_eq!(circle_with("#[cfg(test)]\nuse super::a::A;"), None);
}
