//! What the maps in a system's rules mean.
//!
//! A pattern such as `Γ, x:T` *takes a map apart* if nothing before it gives `Γ`. Then `Γ` is the
//! other entries. Anywhere else it overwrites.
//!
//! An entry that equals its map's default is the same as no entry, unless the rules can tell the two
//! apart. A rule that allocates with `l ∉ dom(H)` needs a cell that holds 0 to stay in the domain.

use super::{Element, Rule, RuleSet, members};
use crate::syntax::{Builtin, Comparison};
use crate::term::{Collection, CtorId, SortId, TermId, Terms};

/// A sort that is a map, perhaps in brackets.
struct Map {
    sort: SortId,
    /// The sort of the list within the brackets.
    list: SortId,
    entry: CtorId,
    values: SortId,
    default: Option<TermId>,
}

/// A pattern for a map, some of whose metavariables get their values from it.
struct Divided {
    pattern: TermId,
    /// Whether one of those stands for a smaller map, or the pattern is an input of the rule.
    is_taken_apart: bool,
}

pub(super) fn declare(system: &mut RuleSet) {
    for index in 0..system.rules.len() {
        let divided = divided_maps(system, &system.rules[index]).into_iter();
        system.rules[index].taken_apart = divided
            .filter(|it| it.is_taken_apart)
            .map(|it| it.pattern)
            .collect();
    }
    declare_defaults(system);
}

fn declare_defaults(system: &mut RuleSet) {
    if system
        .grammar
        .sorts
        .iter()
        .all(|sort| sort.default.is_none())
    {
        return;
    }
    let sorts = (0..system.grammar.sorts.len() as u8).map(SortId);
    let named = sorts.filter(|sort| !system.grammar.sorts[sort.index()].names.is_empty());
    let maps: Vec<Map> = named.filter_map(|sort| map(system, sort)).collect();

    for own in &maps {
        let Some(default) = own.default else { continue };
        // An entry does not show which sort of map it is in, so all that could hold it must agree.
        let mut alike = maps.iter().filter(|other| {
            other.entry == own.entry && system.terms.sorts(default).has(other.values)
        });
        let is_blind = |map: &Map| {
            !system
                .rules
                .iter()
                .any(|rule| sees_entries(system, rule, map))
        };
        if alike.all(|other| other.default == own.default && is_blind(other)) {
            system.terms.declare_default(own.entry, default);
        }
    }
}

fn map(system: &RuleSet, sort: SortId) -> Option<Map> {
    let sorts = &system.grammar.sorts;
    let signature = &system.terms.signature;
    let list = match sorts[sort.index()].list {
        Some(_) => sort,
        None if sorts[sort.index()].alternatives.len() > 1 => return None,
        None => *signature.forms(sort).next()?.1.args.first()?,
    };

    let (ctor, item) = sorts[list.index()].list?;
    let (entry, typing) = signature.forms(item).next()?;
    (signature[ctor].collection == Some(Collection::Map)).then_some(Map {
        sort,
        list,
        entry,
        values: *typing.args.last()?,
        default: sorts[sort.index()].default,
    })
}

/// Whether a rule asks which entries a map has, or takes one apart.
fn sees_entries(system: &RuleSet, rule: &Rule, map: &Map) -> bool {
    let terms = &system.terms;
    let is_map = |term| {
        [map.sort, map.list]
            .into_iter()
            .any(|sort| system.grammar.stands_for_list(terms, term, sort))
    };

    let all: Vec<TermId> = rule
        .premises
        .iter()
        .chain([&rule.conclusion])
        .map(|it| it.term)
        .collect();
    let asks = |&part: &TermId| match system.grammar.builtin(terms.ctor(part)) {
        Some(Builtin::Domain | Builtin::Union) => terms.args(part).iter().any(|&it| is_map(it)),
        Some(Builtin::Member | Builtin::NotMember) => is_map(terms.args(part)[1]),
        _ => false,
    };

    // A run can stand in a list of any sort, so its item says which this is.
    let may_be_entry = |item: TermId| {
        system.grammar.builtin(terms.ctor(item)) != Some(Builtin::Run)
            || terms.ctor(terms.args(item)[0]) == map.entry
    };

    terms.walk(&all, |_| true).iter().any(asks)
        || divided_maps(system, rule)
            .iter()
            .any(|it| is_map(it.pattern) && terms.items(it.pattern).into_iter().all(may_be_entry))
}

fn is_map_pattern(terms: &Terms, term: TermId) -> bool {
    terms.signature[terms.ctor(term)].collection == Some(Collection::Map)
}

/// The metavariables of `parts` that stand outside any map.
fn plain_metavariables(terms: &Terms, parts: &[TermId]) -> Vec<TermId> {
    let mut found = terms.walk(parts, |part| !is_map_pattern(terms, part));
    found.retain(|&part| terms.ctor(part) == CtorId::META);
    found
}

/// Goes through a rule from its inputs, and finds the maps that have a metavariable not yet given.
fn divided_maps(system: &RuleSet, rule: &Rule) -> Vec<Divided> {
    let terms = &system.terms;
    if terms
        .signature
        .ctors
        .iter()
        .all(|it| it.collection != Some(Collection::Map))
    {
        return Vec::new();
    }

    let parts_of = |term, parts| {
        members(parts)
            .map(|part| terms.args(term)[part])
            .collect::<Vec<_>>()
    };

    // Each thing that is matched, after the metavariables that it can count on.
    let inputs = parts_of(rule.conclusion.term, system[rule.judgment].inputs());
    let mut stages = vec![(Vec::new(), inputs)];
    let mut results = Vec::new();
    for premise in &rule.premises {
        let Some(judgment) = premise.judgment.map(|id| &system[id]) else {
            stages.push((Vec::new(), vec![premise.term]));
            continue;
        };
        let given = parts_of(premise.term, judgment.all() & !judgment.asked());
        stages.push((
            terms.leaves(&given, CtorId::META),
            parts_of(premise.term, judgment.asked()),
        ));
        results.extend(plain_metavariables(
            terms,
            &parts_of(premise.term, judgment.outputs),
        ));
    }

    let info = &system[rule.judgment];
    let given_maps = parts_of(rule.conclusion.term, info.all() & !info.asked());
    let given_maps = whole_maps(system, &given_maps);

    let mut known: Vec<TermId> = system.fixed.iter().map(|it| it.metavariable).collect();
    let mut divided = Vec::new();
    for (given, matched) in stages {
        known.extend(given);
        known.extend(plain_metavariables(terms, &matched));
        known.extend(same_sequences(rule, &known));
        divided.extend(
            whole_maps(system, &matched)
                .into_iter()
                .filter_map(|it| division(terms, it, &known, &given_maps)),
        );

        // A condition waits for the results that it needs, wherever it is written.
        known.extend(terms.leaves(&matched, CtorId::META));
        known.append(&mut results);
    }
    divided
}

/// The items of each sequence that `known` has the counted item of: `x_i`, once `x_j` is given by dots.
fn same_sequences(rule: &Rule, known: &[TermId]) -> Vec<TermId> {
    let elements = || rule.sequences.elements.iter();
    let is_counted = |it: &Element| {
        rule.sequences
            .runs
            .iter()
            .any(|run| it.index.factor(run.counter) != 0)
    };
    let families: Vec<TermId> = elements()
        .filter(|it| is_counted(it) && known.contains(&it.written))
        .map(|it| it.family)
        .collect();
    elements()
        .filter(|it| families.contains(&it.family))
        .map(|it| it.written)
        .collect()
}

/// The maps in `parts` that can be matched, without the shorter ones that each begins with.
fn whole_maps(system: &RuleSet, parts: &[TermId]) -> Vec<TermId> {
    let terms = &system.terms;
    let is_matched = |part| {
        let builtin = system.grammar.builtin(terms.ctor(part));
        matches!(
            builtin,
            None | Some(Builtin::Compare(Comparison::Equal) | Builtin::Member | Builtin::Plug(_))
        )
    };

    let mut maps = Vec::new();
    let mut todo = parts.to_vec();
    while let Some(part) = todo.pop() {
        if is_map_pattern(terms, part) {
            maps.push(part);
            todo.extend(terms.items(part));
        } else if is_matched(part) {
            todo.extend(terms.args(part));
        }
    }
    maps
}

fn division(
    terms: &Terms,
    pattern: TermId,
    known: &[TermId],
    inputs: &[TermId],
) -> Option<Divided> {
    let is_new = |part: &TermId| terms.ctor(*part) == CtorId::META && !known.contains(part);
    let is_rest = |part: &TermId| is_new(part) && terms.sorts(*part).meets(terms.signature.lists);

    let gives_rest = terms
        .items(pattern)
        .iter()
        .chain([&terms.front(pattern)])
        .any(is_rest);
    let gives_any = terms.leaves(&[pattern], CtorId::META).iter().any(is_new);
    gives_any.then_some(Divided {
        pattern,
        is_taken_apart: gives_rest || inputs.contains(&pattern),
    })
}
