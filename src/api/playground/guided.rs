//! Guided practice: replays a request's moves from its goal, and puts what comes of them into words.

use super::protocol::{Choice, Goal, Move, Progress, Reply, Values};
use crate::api::{Output, System};
use crate::limits::{Audience, Limit};
use crate::matching::Machine;
use crate::render::reason;
use crate::search::{Chosen, Hint, MoveError, Place, Practice, Purpose, Search};
use crate::source::{Error, Source};
use crate::syntax::Parser;
use crate::system::RuleId;
use crate::term::CtorId;
use crate::verify::typed;

/// A goal that is longer than this is abridged in the list of goals. The tree has it in full.
const MOST_LISTED: u64 = 600;

/// Why a move was not played.
struct Stop {
    message: String,
    choice: Option<Choice>,
}

impl From<String> for Stop {
    fn from(message: String) -> Stop {
        let choice = None;
        Stop { message, choice }
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        format!("undecided: {}", limit.message(Audience::Playground)).into()
    }
}

pub(super) fn practise(
    system: &System,
    query: &str,
    moves: &[Move],
    wanted_hint: Option<usize>,
    output: &mut Output,
) -> Result<Reply, Error> {
    let (limits, source) = (&output.options.limits, Source::new("query", query));
    let (mut search, mut parser) = (
        Search::new(&system.0, limits, Purpose::Tree),
        system.parser(limits),
    );
    let query = typed::query(&mut search.machine, &mut parser, source.text())
        .map_err(|fault| source.error(fault))?
        .read;
    output.title(|| search.machine.notation().brief(query.term));

    let (mut practice, mut progress) = (Practice::new(search, query), Progress::default());
    for one in moves {
        if let Err(stop) = play(&mut practice, &mut parser, one) {
            (progress.message, progress.choice) = (Some(stop.message), stop.choice);
            break;
        }
        progress.played += 1;
    }
    let goals = practice.goals();
    if let Some((index, &goal)) = wanted_hint.and_then(|at| Some((at, goals.get(at)?))) {
        let hint = hint(&mut practice, goal, index);
        (progress.message, progress.hint) = match hint {
            Ok(hint) => (Some(advice(&hint)), Some(hint)),
            Err(stop) => (Some(stop.message), None),
        };
    }
    progress.goals = goals.iter().map(|&goal| list(&practice, goal)).collect();

    let tree = practice.tree();
    output.tree(&mut practice.search.machine, &tree)?;
    let (verdict, note) = match goals.len() {
        0 => ("correct", "complete: every goal is derived".to_owned()),
        1 => ("incomplete", "1 open goal".to_owned()),
        count => ("incomplete", format!("{count} open goals")),
    };
    Ok(Reply {
        verdict,
        notes: vec![note],
        practice: Some(progress),
        ..Reply::default()
    })
}

fn list(practice: &Practice, goal: Place) -> Goal {
    let (machine, query) = (&practice.search.machine, practice.query(goal));
    let (notation, rules) = (machine.notation(), &machine.system[query.judgment].rules);
    let judgment = notation.text(query.term, MOST_LISTED);
    Goal {
        judgment: judgment.unwrap_or_else(|_| notation.brief(query.term)),
        rules: (rules.iter().map(|&rule| machine.system[rule].name.clone())).collect(),
    }
}

fn play(practice: &mut Practice, parser: &mut Parser, one: &Move) -> Result<(), Stop> {
    let (name, goal) = (&one.rule, practice.goals().get(one.goal).copied());
    let goal = goal.ok_or_else(|| format!("there is no goal left for {name}"))?;
    let (query, system) = (practice.query(goal), practice.search.machine.system);
    let rule = system.rule_named(query.judgment, name);
    let rule = rule.ok_or_else(|| format!("this judgment has no rule called {name}"))?;
    let chosen = read_values(&mut practice.search.machine, parser, rule, &one.with)?;
    let Err(refusal) = practice.pick(goal, rule, &chosen) else {
        return Ok(());
    };
    let machine = &mut practice.search.machine;
    let brief = |term| machine.notation().brief(term);
    Err(match refusal {
        MoveError::Misfit => {
            let (form, goal) = (brief(system[rule].conclusion.term), brief(query.term));
            format!("{name} concludes {form}, which does not match {goal}").into()
        }
        MoveError::Obstacle(one) => reason::obstacle(machine, &one).into(),
        MoveError::Premise(premise) => format!(
            "{name} then needs {}, which has no derivation",
            brief(premise)
        )
        .into(),
        MoveError::Limit(limit) => limit.into(),
        MoveError::Shadowed => format!("an earlier clause than {name} applies").into(),
        MoveError::Choose(slots, offers) => ask(machine, rule, &slots, &offers)?,
    })
}

/// Asks for the values that a goal leaves open.
fn ask(machine: &Machine, id: RuleId, slots: &[usize], offers: &[Chosen]) -> Result<Stop, Limit> {
    let (rule, notation) = (&machine.system[id], machine.notation());
    let names: Vec<String> = slots
        .iter()
        .map(|&at| notation.brief(machine.program[id].slots[at]))
        .collect();
    let subtrees = rule
        .premises
        .iter()
        .filter(|premise| premise.judgment.is_some());
    let premises: Vec<String> = subtrees
        .map(|premise| notation.brief(premise.term))
        .collect();
    let offers = offers.iter().map(|offer| write_values(machine, id, offer));
    Ok(Stop {
        message: format!(
            "{} derives {} from {}. Choose {}.",
            rule.name,
            notation.brief(rule.conclusion.term),
            premises.join("  and  "),
            names.join(" and ")
        ),
        choice: Some(Choice {
            metavariables: names,
            offers: offers.collect::<Result<_, _>>()?,
        }),
    })
}

fn read_values(
    machine: &mut Machine,
    parser: &mut Parser,
    rule: RuleId,
    values: &Values,
) -> Result<Chosen, String> {
    let slots = &machine.program[rule].slots;
    let rule = &machine.system[rule];
    let terms = &mut machine.terms;
    let read = |(name, text): (&String, &String)| {
        let is_named = |&slot: &_| terms.ctor(slot) == CtorId::META && terms.text(slot) == name;
        let slot = slots.iter().position(is_named);
        let slot = slot.ok_or_else(|| format!("{} has no metavariable {name}", rule.name))?;
        let sort = terms.declared_sort(slots[slot]);
        let read = parser.parse(terms, Source::new(name, text).text(), &[sort]);
        match read.and_then(|term| parser.check_keys(terms, term, text)) {
            Ok(term) if terms.is_open(term) => Err(format!("write {name} in full, with no `?`")),
            Ok(term) => Ok((slot, term)),
            Err(fault) => {
                let cause = match fault.limit {
                    Some(limit) => limit.message(Audience::Playground),
                    None => fault.message,
                };
                Err(format!("{name} cannot be read: {cause}"))
            }
        }
    };
    values.iter().map(read).collect()
}

fn write_values(machine: &Machine, rule: RuleId, chosen: &Chosen) -> Result<Values, Limit> {
    let (notation, most) = (machine.notation(), machine.meter.limits.max_output);
    let write = |&(slot, value): &(usize, _)| {
        let name = notation.brief(machine.program[rule].slots[slot]);
        Ok((name, notation.text(value, most)?))
    };
    chosen.iter().map(write).collect()
}

fn hint(practice: &mut Practice, goal: Place, index: usize) -> Result<Move, Stop> {
    let hint = practice.hint(goal)?;
    let machine = &mut practice.search.machine;
    let (rule, chosen) = match hint {
        Hint::Apply(rule, chosen) => (rule, chosen),
        Hint::NotDerivable(failure) => {
            let reason = reason::failure(machine, &failure)
                .under_verdict()
                .join("\n");
            return Err(
                format!("No rule will do, because this goal is not derivable.\n{reason}").into(),
            );
        }
    };
    Ok(Move {
        goal: index,
        rule: machine.system[rule].name.clone(),
        with: write_values(machine, rule, &chosen)?,
    })
}

fn advice(Move { rule, with, .. }: &Move) -> String {
    let values: Vec<String> = with
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    match values.is_empty() {
        true => format!("Try {rule}."),
        false => format!("Try {rule}, with {}.", values.join(" and ")),
    }
}
