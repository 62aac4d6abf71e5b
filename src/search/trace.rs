//! Small steps: one path to its end, or every state that can be reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::premise::goal_of;
use super::table::{AnswerId, GoalId};
use super::{Derivation, Failure, Query, Search};
use crate::limits::Limit;
use crate::system::{JudgmentId, Plans};
use crate::term::TermId;

/// One step.
#[derive(Clone, Debug)]
pub(crate) struct Transition {
    pub to: TermId,
    pub derivation: Derivation,
    /// The path to the redex in the state that it leaves.
    pub redex: Vec<usize>,
}

/// How a path ends.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    Final,
    Stuck(Failure),
    /// It has been in this state before.
    Cycle(TermId),
    Limit(Limit),
}

/// One path, made a step at a time.
pub(crate) struct Walk {
    judgment: JudgmentId,
    pub state: TermId,
    seen: FxHashSet<TermId>,
}

/// Every state that was reached, in order of distance, and the steps between them.
pub(crate) struct Graph {
    pub states: Vec<TermId>,
    /// Each step, from and to places in `states`, in order of its first.
    pub edges: Vec<(usize, usize, Transition)>,
    /// The states that take no step.
    pub ends: Vec<(usize, Ending)>,
    /// The worst way in which some path ends.
    pub ending: Ending,
}

impl Walk {
    pub fn new(judgment: JudgmentId, state: TermId) -> Walk {
        Walk {
            judgment,
            state,
            seen: FxHashSet::default(),
        }
    }

    /// The next step, by the first rule that applies, or how the path ends.
    pub fn next(&mut self, search: &mut Search) -> Result<Transition, Ending> {
        if !self.seen.insert(self.state) {
            return Err(Ending::Cycle(self.state));
        }
        let goal = search.step_goal(self.judgment, self.state);
        let Some(answer) = search
            .next_answer(goal, AnswerId::NONE)
            .map_err(Ending::Limit)?
        else {
            return Err(search.ending(self.judgment, self.state, goal));
        };
        let most = search.machine.meter.limits.trace_steps();
        if self.seen.len() as u64 > most {
            return Err(Ending::Limit(Limit::Steps(most)));
        }
        let transition = search.transition(answer).map_err(Ending::Limit)?;
        self.state = transition.to;
        Ok(transition)
    }
}

impl Search<'_> {
    /// In a trace `--max-steps` counts the arrows, so the search for each one starts afresh.
    fn step_goal(&mut self, judgment: JudgmentId, state: TermId) -> GoalId {
        self.machine.meter.count_afresh();
        goal_of(
            &mut self.machine,
            &mut self.table,
            Plans::declared(judgment),
            &mut [state],
        )
    }

    fn ending(&mut self, judgment: JudgmentId, state: TermId, goal: GoalId) -> Ending {
        if self.machine.is_final(judgment, state) {
            return Ending::Final;
        } else if self.machine.bindings.doubtful {
            return Ending::Limit(Limit::Unknown);
        }
        let query = Query {
            judgment,
            term: self.goal_term(goal),
        };
        self.explain(query, goal)
            .map_or_else(Ending::Limit, Ending::Stuck)
    }

    fn transition(&mut self, answer: AnswerId) -> Result<Transition, Limit> {
        let mut derivation = Derivation::default();
        let mut node = self.extract(answer, None, &mut derivation)?;
        let (system, terms) = (self.machine.system, &self.machine.terms);
        let states = |node| {
            (
                terms.args(derivation[node].conclusion)[0],
                terms.args(derivation[node].conclusion)[1],
            )
        };
        let (root, mut redex) = (states(node), Vec::new());
        if terms.is_open(root.1) {
            return Err(Limit::Unknown);
        }
        // In a state such as `<H, s>`, the program is the part that a step's redex lies in.
        let subject = |state: TermId| {
            let is_whole = terms.signature[terms.ctor(state)]
                .typings
                .iter()
                .all(|typing| system.grammar.sorts[typing.sort.index()].alternatives.len() <= 1);
            let is_program =
                |&part: &usize| !terms.is_list(terms.unwrapped(terms.args(state)[part]));
            let parts = Some(terms.args(state).len()).filter(|&parts| is_whole && parts <= 3)?;
            (0..parts).rfind(is_program)
        };
        let program = |(from, to): (TermId, TermId)| {
            subject(from)
                .filter(|_| terms.ctor(from) == terms.ctor(to))
                .map_or((from, to), |part| {
                    (terms.args(from)[part], terms.args(to)[part])
                })
        };
        redex.extend(subject(root.0));
        while let Some(&inner) = derivation.subtrees(node).iter().find(|&&inner| {
            system[system.judgment_of(terms, derivation[inner].conclusion)]
                .steps
                .is_some()
        }) {
            let Some(path) = self.place_of(program(states(inner)), program(states(node))) else {
                break;
            };
            redex.extend(path);
            node = inner;
        }
        Ok(Transition {
            to: root.1,
            derivation,
            redex,
        })
    }

    /// The path at which one step lies within another, if it is near the top.
    fn place_of(&self, inner: (TermId, TermId), outer: (TermId, TermId)) -> Option<Vec<usize>> {
        let terms = &self.machine.terms;
        let mut todo = std::collections::VecDeque::from([(outer, Vec::new())]);
        for _ in 0..64 {
            let ((from, to), path) = todo.pop_front()?;
            if (from, to) == inner {
                return Some(path);
            } else if terms.ctor(from) == terms.ctor(to) {
                let parts = terms
                    .args(from)
                    .iter()
                    .copied()
                    .zip(terms.args(to).iter().copied());
                todo.extend(
                    parts
                        .enumerate()
                        .map(|(index, pair)| (pair, [&path[..], &[index]].concat())),
                );
            }
        }
        None
    }

    /// Explores every path from `start`.
    pub fn explore(&mut self, judgment: JudgmentId, start: TermId) -> Graph {
        let mut graph = Graph {
            states: vec![start],
            edges: Vec::new(),
            ends: Vec::new(),
            ending: Ending::Final,
        };
        let explored = self.fill(judgment, &mut graph);
        let worst = graph.ends.iter().map(|end| &end.1).max_by_key(|ending| {
            (
                matches!(ending, Ending::Limit(_)),
                matches!(ending, Ending::Stuck(_)),
            )
        });
        graph.ending = match (explored, worst) {
            (Err(limit), _) => Ending::Limit(limit),
            (_, None | Some(Ending::Final)) => {
                graph.cyclic_state().map_or(Ending::Final, Ending::Cycle)
            }
            (_, Some(ending)) => ending.clone(),
        };
        graph
    }

    fn fill(&mut self, judgment: JudgmentId, graph: &mut Graph) -> Result<(), Limit> {
        let mut places = FxHashMap::from_iter([(graph.states[0], 0)]);
        let (mut from, most) = (0, self.machine.meter.limits.trace_steps());
        while let Some(&state) = graph.states.get(from) {
            let (goal, mut last) = (self.step_goal(judgment, state), AnswerId::NONE);
            while let Some(answer) = self.next_answer(goal, last)? {
                if graph.edges.len() as u64 == most {
                    return Err(Limit::Steps(most));
                }
                let transition = self.transition(answer)?;
                let to = *places.entry(transition.to).or_insert(graph.states.len());
                graph
                    .states
                    .extend((to == graph.states.len()).then_some(transition.to));
                graph.edges.push((from, to, transition));
                last = answer;
            }
            if last == AnswerId::NONE {
                graph.ends.push((from, self.ending(judgment, state, goal)));
            }
            from += 1;
        }
        Ok(())
    }
}

impl Graph {
    /// A state on a cycle, if there is one.
    fn cyclic_state(&self) -> Option<TermId> {
        let leaving = |state: usize| self.edges.partition_point(|edge| edge.0 < state);
        // For each state: unseen, on the current path, or done.
        let mut marks: Vec<Option<bool>> = vec![None; self.states.len()];
        let mut path = vec![(0, 0)];
        marks[0] = Some(false);
        while let Some((state, next)) = path.pop() {
            match self
                .edges
                .get(next)
                .filter(|edge| edge.0 == state)
                .map(|edge| edge.1)
            {
                None => marks[state] = Some(true),
                Some(to) if marks[to] == Some(false) => return Some(self.states[to]),
                Some(to) => {
                    path.push((state, next + 1));
                    path.extend(marks[to].is_none().then(|| (to, leaving(to))));
                    marks[to].get_or_insert(false);
                }
            }
        }
        None
    }
}
