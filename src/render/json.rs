//! Results as JSON, one object to a line.
//!
//! A derivation may be far deeper than a serialiser can recurse, so its nodes are written here.

use std::io::Write;

use serde_json::{Value, json};

use super::outline::{CHUNK, check_size};
use crate::limits::Limit;
use crate::search::{Above, Derivation, Label};
use crate::source::Error;
use crate::syntax::{AtomKind, TextCache};
use crate::system::{Machine, Role};

/// An object with `fields`, and last a derivation.
pub(crate) fn with_tree(
    machine: &mut Machine,
    cache: &mut TextCache,
    fields: &Value,
    tree: &Derivation,
    out: &mut dyn Write,
) -> Result<(), Error> {
    measure(machine, tree, cache, machine.meter.limits.max_output)?;
    let head = fields.to_string();
    write!(out, "{},\"derivation\":", &head[..head.len() - 1])?;
    node(machine, tree, cache, out)?;
    Ok(out.write_all(b"}")?)
}

fn measure(
    machine: &mut Machine,
    tree: &Derivation,
    cache: &mut TextCache,
    most: u64,
) -> Result<(), Limit> {
    check_size(tree, most, |node| {
        let conditions = tree.above(machine, node).into_iter().filter_map(|above| {
            if let Above::Condition(term) = above {
                Some(term)
            } else {
                None
            }
        });
        let terms = conditions.chain([tree[node].conclusion]);
        terms.fold(tree.name(machine, node).len() as u64 + 24, |size, term| {
            size.saturating_add(cache.length(machine.notation(), term))
                .saturating_add(17)
        })
    })
}

fn node(
    machine: &mut Machine,
    tree: &Derivation,
    cache: &mut TextCache,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let (mut bytes, mut text) = (Vec::new(), String::new());
    // Something above a bar and whether it is the first there, or `None` to close a node.
    let mut todo = vec![Some((Above::Subtree(tree.root()), true))];
    while let Some(task) = todo.pop() {
        let Some((above, is_first)) = task else {
            bytes.extend_from_slice(b"]}");
            continue;
        };
        let (term, node) = match above {
            Above::Subtree(node) => (
                tree[node].conclusion,
                Some(node).filter(|&node| tree[node].label != Label::Condition),
            ),
            Above::Condition(term) => (term, None),
        };
        text.clear();
        cache.append(machine.notation(), term, &mut text);
        let (comma, quoted) = (if is_first { "" } else { "," }, Value::from(text.as_str()));
        if let Some(node) = node {
            let elided = if matches!(tree[node].label, Label::Elided(_)) {
                "\"elided\":true,"
            } else {
                ""
            };
            write!(
                bytes,
                "{comma}{{\"rule\":{},\"conclusion\":{quoted},{elided}\"premises\":[",
                Value::from(tree.name(machine, node))
            )?;
            todo.push(None);
            todo.extend(
                tree.above(machine, node)
                    .into_iter()
                    .enumerate()
                    .rev()
                    .map(|(index, above)| Some((above, index == 0))),
            );
        } else {
            write!(bytes, "{comma}{{\"condition\":{quoted}}}")?;
        }
        if bytes.len() >= CHUNK {
            out.write_all(&bytes)?;
            bytes.clear();
        }
    }
    Ok(out.write_all(&bytes)?)
}

/// A system's syntax and rules.
pub(crate) fn sheet(machine: &Machine) -> Result<Value, Limit> {
    let (system, most) = (machine.system, machine.meter.limits.max_output);
    let form = |atoms: &[crate::syntax::Atom]| {
        atoms
            .iter()
            .flat_map(|atom| {
                [
                    if atom.spaced { " " } else { "" },
                    if atom.kind == AtomKind::Repeat {
                        "..."
                    } else {
                        &atom.text
                    },
                ]
            })
            .collect::<String>()
            .trim()
            .to_owned()
    };
    let named = system
        .grammar
        .sorts
        .iter()
        .filter(|sort| !sort.names.is_empty());
    let syntax: Vec<Value> = named.map(|sort| json!({"metavariables": sort.names, "forms": sort.alternatives.iter().map(|atoms| form(atoms)).collect::<Vec<_>>()})).collect();
    let mut judgments = Vec::new();
    for (judgment, written) in system
        .judgments
        .iter()
        .zip(&system.grammar.judgments)
        .filter(|pair| !pair.0.is_only_hint)
    {
        let mut rules = Vec::new();
        for rule in judgment.rules.iter().map(|&rule| &system[rule]) {
            let written = rule
                .premises
                .iter()
                .filter(|premise| premise.role == Role::Written);
            let premises = written.map(|premise| Ok(json!({if premise.is_subtree() { "judgment" } else { "condition" }: machine.notation().text(premise.term, most)?})));
            rules.push(json!({"rule": rule.name, "conclusion": machine.notation().text(rule.term, most)?, "premises": premises.collect::<Result<Vec<_>, Limit>>()?}));
        }
        judgments.push(json!({"form": form(&written.atoms), "rules": rules}));
    }
    Ok(
        json!({"system": system.name, "title": system.title, "syntax": syntax, "judgments": judgments}),
    )
}
