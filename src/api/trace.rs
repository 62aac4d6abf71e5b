//! Writes a trace: one path, or the graph of all of them.

use std::io::Write;

use askama::Template;

use super::{Format, Options, Output, System};
use crate::layout::{Block, PhraseId, TraceLine};
use crate::limits::{Audience, Limit};
use crate::matching::Machine;
use crate::render::{Describer, dot, json, reason, schema};
use crate::search::{Ending, Graph, Label, Purpose, Search, Transition, Walk};
use crate::source::{Error, Source};
use crate::syntax::TextCache;
use crate::system::{JudgmentId, RuleId};
use crate::term::TermId;
use crate::verify::typed;

/// Text is written this many steps at a time, so a long trace streams.
const BATCH: usize = 250;
/// A batch also ends when its steps have this many inferences, as those of a deep term soon do.
const BATCH_INFERENCES: u64 = 100_000;
/// The memory that each inference of a step takes until the trace is drawn.
const INFERENCE_BYTES: u64 = 700;
/// How many of a step's rules are named.
const MOST_RULES: usize = 100_000;

/// How a trace ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// In a final state.
    Final,
    /// In a state that takes no step and is not final.
    Stuck,
    /// In a state that it has been in before.
    Cycle,
    /// At a limit.
    Limit,
}

impl Outcome {
    fn of(ending: &Ending) -> Outcome {
        match ending {
            Ending::Final => Outcome::Final,
            Ending::Stuck(_) => Outcome::Stuck,
            Ending::Cycle(_) => Outcome::Cycle,
            Ending::Limit(_) => Outcome::Limit,
        }
    }

    pub(crate) fn key(self) -> &'static str {
        match self {
            Outcome::Final => "final",
            Outcome::Stuck => "stuck",
            Outcome::Cycle => "cycle",
            Outcome::Limit => "limit",
        }
    }
}

/// The end of a trace that has been written.
pub(crate) struct TraceEnd<'s> {
    machine: Machine<'s>,
    ending: Ending,
    steps: usize,
}

impl TraceEnd<'_> {
    pub fn outcome(&self) -> Outcome {
        Outcome::of(&self.ending)
    }

    /// The outcome in words, and the reason for it.
    pub fn summary(&mut self, audience: Audience) -> Vec<String> {
        reason::ending(&mut self.machine, &self.ending, self.steps, audience)
    }
}

struct Tracer<'s> {
    search: Search<'s>,
    judgment: JudgmentId,
    /// Measures the states, to end a trace before its output is too large.
    lengths: TextCache,
    written: u64,
}

pub(super) fn trace<'s>(
    system: &'s System,
    query: &Source,
    all: bool,
    output: &mut Output,
) -> Result<TraceEnd<'s>, Error> {
    let options = output.options;
    options.format.check("a trace", &[Format::Dot])?;
    if system
        .0
        .system
        .judgments
        .iter()
        .all(|judgment| judgment.steps.is_none())
    {
        return Err(Error::new(format!("{} has no small steps", system.name()))
            .hint("a step relation names its final states: `judgment e --> e'    final v`"));
    }
    let mut search = Search::new(&system.0, &options.limits, Purpose::Tree);
    let typed = typed::state(
        &mut search.machine,
        &mut system.parser(&options.limits),
        query.text(),
    )
    .map_err(|fault| query.error(fault))?;
    let (judgment, start) = typed.read;
    output.remarks.extend(typed.remarks);
    output
        .remarks
        .extend(typed::on_names(&mut search.machine, start));
    output.title(|| search.machine.notation().brief(start));
    let mut tracer = Tracer {
        search,
        judgment,
        lengths: TextCache::default(),
        written: 0,
    };
    if !all && options.format.is_drawn() {
        return tracer.draw_path(start, output);
    }
    let graph = if all {
        tracer.search.explore(judgment, start)
    } else {
        tracer.path(start, options)
    };
    match options.format {
        Format::Json => tracer.json(&graph, options, output.out)?,
        Format::Dot => tracer.dot(&graph, output.out)?,
        _ => tracer.draw_graph(&graph, output)?,
    }
    Ok(tracer.end(graph.ending, graph.edges.len()))
}

impl<'s> Tracer<'s> {
    fn end(self, ending: Ending, steps: usize) -> TraceEnd<'s> {
        TraceEnd {
            machine: self.search.machine,
            ending,
            steps,
        }
    }

    /// The next step, unless the path ends or its output would be too large.
    fn next(&mut self, walk: &mut Walk, options: &Options) -> Result<Transition, Ending> {
        let transition = walk.next(&mut self.search)?;
        let (notation, tree) = (self.search.machine.notation(), &transition.derivation);
        let shown = tree
            .nodes
            .iter()
            .filter(|_| options.trees || options.format == Format::Json)
            .map(|node| node.conclusion)
            .chain([transition.to]);
        // Twice its length leaves room for the rules and the mark under the redex.
        self.written = shown.fold(self.written, |all, term| {
            all.saturating_add(self.lengths.length(notation, term).saturating_mul(2))
        });
        if self.written > options.limits.max_output {
            Err(Ending::Limit(Limit::Output(options.limits.max_output)))
        } else {
            Ok(transition)
        }
    }

    /// One path as a graph, in which a state that comes again is listed again.
    fn path(&mut self, start: TermId, options: &Options) -> Graph {
        let (mut walk, mut states, mut edges) =
            (Walk::new(self.judgment, start), vec![start], Vec::new());
        loop {
            match self.next(&mut walk, options) {
                Ok(transition) => {
                    states.push(transition.to);
                    edges.push((edges.len(), edges.len() + 1, transition));
                }
                Err(ending) => {
                    return Graph {
                        ends: vec![(edges.len(), ending.clone())],
                        states,
                        edges,
                        ending,
                    };
                }
            }
        }
    }

    fn draw_path(mut self, start: TermId, output: &mut Output) -> Result<TraceEnd<'s>, Error> {
        let (mut walk, mut count) = (Walk::new(self.judgment, start), 0);
        // Each state with the step that led to it and the redex of the step that leaves it.
        let (mut lines, mut arrival, mut held) = (Vec::new(), None, 0);
        let (streams, memory) = (
            output.options.format == Format::Text,
            output.options.limits.max_memory,
        );
        let ending = loop {
            let state = walk.state;
            let step = self.next(&mut walk, output.options).and_then(|step| {
                held += step.derivation.nodes.len() as u64;
                if streams || held * INFERENCE_BYTES <= memory {
                    Ok(step)
                } else {
                    Err(Ending::Limit(Limit::Memory(memory)))
                }
            });
            lines.push((
                arrival.take(),
                state,
                step.as_ref().ok().map(|step| step.redex.clone()),
            ));
            if step.is_err() || (streams && (lines.len() == BATCH || held > BATCH_INFERENCES)) {
                held = 0;
                let options = output.options;
                let mut describer = output.describer(&mut self.search.machine);
                let lines = lines
                    .drain(..)
                    .map(|(arrival, state, redex)| {
                        let state = match redex {
                            Some(path) => describer.marked(state, &path),
                            None => describer.phrase(state),
                        };
                        line(&mut describer, arrival.as_ref(), state, options)
                    })
                    .collect();
                output.document.blocks.push(Block::Trace(lines));
                output.say(&[])?;
            }
            match step {
                Ok(step) => (arrival, count) = (Some(step), count + 1),
                Err(ending) => break ending,
            }
        };
        if output.options.trees && output.options.format == Format::Text {
            output.say(&[String::new()])?;
        }

        let mut end = self.end(ending, count);
        output.say(&end.summary(Audience::CommandLine))?;
        Ok(end)
    }

    fn draw_graph(&mut self, graph: &Graph, output: &mut Output) -> Result<(), Error> {
        let options = output.options;
        let mut describer = output.describer(&mut self.search.machine);
        let (mut lines, mut edges) = (Vec::new(), graph.edges.iter().peekable());
        for (index, &state) in graph.states.iter().enumerate() {
            let state = describer.phrase(state);
            lines.push(TraceLine {
                label: Some(format!("({})", index + 1)),
                ..line(&mut describer, None, state, options)
            });
            while let Some((_, to, step)) = edges.next_if(|edge| edge.0 == index) {
                let number = describer.label(&format!("({})", to + 1));
                lines.push(line(&mut describer, Some(step), number, options));
            }
        }
        output.document.blocks.push(Block::Trace(lines));
        let machine = &mut self.search.machine;
        let mut said = vec![format!(
            "{} states, {} steps",
            graph.states.len(),
            graph.edges.len()
        )];
        for (index, ending) in &graph.ends {
            said.push(format!("({}) is {}", index + 1, Outcome::of(ending).key()));
            if let Ending::Stuck(failure) = ending {
                said.extend(reason::failure(machine, failure).under_verdict());
            }
        }
        match &graph.ending {
            Ending::Cycle(state) => said.push(format!(
                "cycle: {} leads back to itself",
                machine.notation().brief(*state)
            )),
            Ending::Limit(limit) => said.push(format!("limit reached: {limit}")),
            _ => {}
        }
        output.say(&said)
    }

    fn states(&mut self, graph: &Graph) -> Result<Vec<String>, Limit> {
        let (notation, most) = (
            self.search.machine.notation(),
            self.search.machine.meter.limits.max_output,
        );
        let size = graph.states.iter().fold(0u64, |all, &state| {
            all.saturating_add(self.lengths.length(notation, state))
        });
        if size > most {
            Err(Limit::Output(most))
        } else {
            Ok(graph
                .states
                .iter()
                .map(|&state| self.lengths.get(notation, state).to_owned())
                .collect())
        }
    }

    fn json(&mut self, graph: &Graph, options: &Options, out: &mut dyn Write) -> Result<(), Error> {
        let states = self.states(graph)?;
        let machine = &mut self.search.machine;
        let reason = match &graph.ending {
            Ending::Final => None,
            ending => {
                let steps = graph.edges.len();
                Some(reason::ending(machine, ending, steps, Audience::CommandLine).join("\n"))
            }
        };
        let fields = schema::Trace {
            system: &machine.system.name,
            outcome: Outcome::of(&graph.ending).key(),
            states,
            reason,
        };

        // Nothing is written until all of it is known to fit.
        let mut bytes = Vec::new();
        json::open(&fields, &mut bytes)?;
        bytes.push(b'[');
        for (index, (from, to, step)) in graph.edges.iter().enumerate() {
            if index > 0 {
                bytes.push(b',');
            }

            let fields = schema::Step {
                from: *from,
                to: *to,
                label: step
                    .label
                    .map(|it| self.lengths.get(machine.notation(), it).to_owned()),
                rules: step.derivation.rules(machine, MOST_RULES),
            };
            let cut = options.depth.map(|depth| step.derivation.cut(depth));
            let tree = cut.as_ref().unwrap_or(&step.derivation);
            json::with_tree(
                machine,
                &mut self.lengths,
                &fields,
                tree,
                options.flat,
                &mut bytes,
            )?;

            if bytes.len() as u64 > options.limits.max_output {
                return Err(Limit::Output(options.limits.max_output).into());
            }
        }
        bytes.extend_from_slice(b"]}\n");

        Ok(out.write_all(&bytes)?)
    }

    fn dot(&mut self, graph: &Graph, out: &mut dyn Write) -> Result<(), Error> {
        let mut states: Vec<dot::State> = self
            .states(graph)?
            .into_iter()
            .map(|text| dot::State { text, ending: None })
            .collect();
        graph
            .ends
            .iter()
            .for_each(|(index, ending)| states[*index].ending = Some(Outcome::of(ending).key()));
        let edges = graph
            .edges
            .iter()
            .map(|(from, to, step)| (*from, *to, caption(&self.search.machine, step)))
            .collect();
        Ok(dot::Dot { states, edges }.write_into(out)?)
    }
}

/// The rules of a step, root first.
fn rules(step: &Transition) -> Vec<RuleId> {
    let tree = &step.derivation;
    let mut rules = Vec::new();
    let mut todo = vec![tree.root()];
    while let Some(node) = todo.pop().filter(|_| rules.len() < MOST_RULES) {
        if let Label::Rule(rule) = tree[node].label {
            rules.push(rule);
        }
        todo.extend(tree.subtrees(node).iter().rev());
    }
    rules
}

/// What an edge of a graph says: the step's label, and the rules that have a name.
fn caption(machine: &Machine, step: &Transition) -> String {
    let rules = rules(step).into_iter().map(|rule| &machine.system[rule]);
    let named = rules.filter(|rule| !rule.style.is_unnamed);
    let names = Vec::from_iter(named.map(|rule| rule.name.as_str())).join(", ");

    match step.label.map(|label| machine.notation().brief(label)) {
        Some(label) if names.is_empty() => label,
        Some(label) => format!("{label}: {names}"),
        None => names,
    }
}

/// A state, with the step that led to it if one did.
fn line(
    describer: &mut Describer,
    arrival: Option<&Transition>,
    state: PhraseId,
    options: &Options,
) -> TraceLine {
    let Some(step) = arrival else {
        return TraceLine {
            label: None,
            arrow: None,
            rules: Vec::new(),
            state,
            tree: None,
        };
    };

    let tree = &step.derivation;
    let (arrow, state) = describer.arrival(tree[tree.root()].conclusion, state);
    let drawn = options.trees.then(|| {
        let cut = options.depth.map(|depth| tree.cut(depth));
        describer.tree(cut.as_ref().unwrap_or(tree))
    });

    TraceLine {
        label: None,
        arrow,
        rules: describer.chain(&rules(step)),
        state,
        tree: drawn,
    }
}
