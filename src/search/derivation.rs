//! A tree of inferences, whether found by search, written by a person, or only attempted.
//!
//! It is a DAG in a vector, with each node after its premises and the root last.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Search;
use super::table::{AnswerId, Table};
use crate::limits::Limit;
use crate::system::{Action, Machine, Role, RuleId};
use crate::term::{Args, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    /// An instance of the rule. Its side conditions follow from its slots.
    Rule(RuleId),
    /// A step that claims a rule of this name (a string), with just the premises that it has.
    Claimed(TermId),
    Condition,
    Hole,
    /// Where an attempt cannot go on.
    Stuck,
    /// An instance of the rule, whose premises are left out.
    Elided(Option<RuleId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub label: Label,
    /// A judgment; or a string, for text that could not be read as one.
    pub conclusion: TermId,
    subtrees: Range<u32>,
    slots: Range<u32>,
}

/// One of the things above a bar.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Above {
    Subtree(NodeId),
    Condition(TermId),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Derivation {
    pub nodes: Vec<Node>,
    subtrees: Vec<NodeId>,
    slots: Vec<TermId>,
    /// What is wrong with a node, and the path to the wrong part of its conclusion.
    pub faults: FxHashMap<NodeId, (String, Vec<usize>)>,
}

impl std::ops::Index<NodeId> for Derivation {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Derivation {
    pub fn add(
        &mut self,
        label: Label,
        conclusion: TermId,
        subtrees: &[NodeId],
        slots: &[TermId],
    ) -> NodeId {
        let range = |start: usize, length: usize| start as u32..(start + length) as u32;
        self.nodes.push(Node {
            label,
            conclusion,
            subtrees: range(self.subtrees.len(), subtrees.len()),
            slots: range(self.slots.len(), slots.len()),
        });
        self.subtrees.extend_from_slice(subtrees);
        self.slots.extend_from_slice(slots);
        self.root()
    }

    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn subtrees(&self, id: NodeId) -> &[NodeId] {
        &self.subtrees[self[id].subtrees.start as usize..self[id].subtrees.end as usize]
    }

    pub fn slots(&self, id: NodeId) -> &[TermId] {
        &self.slots[self[id].slots.start as usize..self[id].slots.end as usize]
    }

    /// The name beside a node's bar.
    pub fn name<'a>(&self, machine: &'a Machine, id: NodeId) -> &'a str {
        match self[id].label {
            Label::Rule(rule) | Label::Elided(Some(rule)) => &machine.system[rule].name,
            Label::Claimed(name) => machine.terms.text(name),
            _ => "",
        }
    }

    /// The subtrees and side conditions of a node, in the order of its rule.
    pub fn above(&self, machine: &mut Machine, id: NodeId) -> SmallVec<[Above; 6]> {
        let mut subtrees = self
            .subtrees(id)
            .iter()
            .map(|&subtree| Above::Subtree(subtree));
        let Label::Rule(rule) = self[id].label else {
            return subtrees.collect();
        };
        let rule = &machine.system[rule];
        let above = rule
            .premises
            .iter()
            .filter_map(|premise| match premise.role {
                _ if premise.is_subtree() => subtrees.next(),
                Role::Written => Some(Above::Condition(machine.instance(
                    rule,
                    premise.term,
                    self.slots(id),
                    false,
                ))),
                _ => None,
            });
        above.collect()
    }

    /// The names of its rules, root first, as far as `most`.
    pub fn rules(&self, machine: &Machine, most: usize) -> Vec<String> {
        let (mut todo, mut names) = (vec![self.root()], Vec::new());
        while let Some(id) = todo.pop().filter(|_| names.len() < most) {
            names.push(self.name(machine, id).to_owned());
            todo.extend(self.subtrees(id).iter().rev());
        }
        names
    }

    /// The tree with only `depth` levels of inferences.
    pub fn cut(&self, depth: usize) -> Derivation {
        let mut heights = Vec::with_capacity(self.nodes.len());
        self.ids().for_each(|id| {
            heights.push(
                1 + self
                    .subtrees(id)
                    .iter()
                    .map(|subtree| heights[subtree.index()])
                    .max()
                    .unwrap_or(0),
            )
        });
        let key = |id: NodeId, left: usize| (id, left.min(heights[id.index()]));
        let (mut cut, mut made) = (Derivation::default(), FxHashMap::default());
        let mut todo = vec![(key(self.root(), depth), false)];
        while let Some(((id, left), ready)) = todo.pop() {
            let subtrees = self
                .subtrees(id)
                .iter()
                .filter(|_| left > 0)
                .map(|&subtree| key(subtree, left - 1));
            if made.contains_key(&(id, left)) {
                continue;
            } else if !ready {
                todo.push(((id, left), true));
                todo.extend(subtrees.rev().map(|subtree| (subtree, false)));
                continue;
            }
            let label = match self[id].label {
                Label::Rule(rule) if left == 0 => Label::Elided(Some(rule)),
                Label::Claimed(_) if left == 0 => Label::Elided(None),
                label => label,
            };
            let subtrees: Vec<NodeId> = subtrees.map(|subtree| made[&subtree]).collect();
            let new = cut.add(label, self[id].conclusion, &subtrees, self.slots(id));
            cut.faults
                .extend(self.faults.get(&id).map(|fault| (new, fault.clone())));
            made.insert((id, left), new);
        }
        cut
    }
}

/// An answer, and if its tree has unknowns, the instance of it that is wanted.
type Wanted = (AnswerId, TermId);

/// The node that has been made for each answer.
struct Made {
    /// By goal, for first answers with no unknowns, if the tree is a good part of the table.
    firsts: Vec<Option<NodeId>>,
    others: FxHashMap<Wanted, Option<NodeId>>,
}

impl Made {
    fn new(table: &Table, root: AnswerId) -> Made {
        let is_large = table.size(root) as usize > table.len() / 8;
        Made {
            firsts: vec![None; if is_large { table.len() } else { 0 }],
            others: FxHashMap::default(),
        }
    }

    #[inline]
    fn entry(&mut self, table: &Table, wanted: Wanted) -> &mut Option<NodeId> {
        let goal = table.goal_of(wanted.0);
        let is_plain =
            wanted.1 == TermId::NONE && table.after(goal, AnswerId::NONE) == Some(wanted.0);
        self.firsts
            .get_mut(goal.0 as usize)
            .filter(|_| is_plain)
            .unwrap_or_else(|| self.others.entry(wanted).or_default())
    }
}

enum Task {
    Visit(Wanted),
    /// Its subtrees are done. If its tree has unknowns, its own parts wait on a stack.
    Join(Wanted),
}

impl Search<'_> {
    /// Adds the tree of an answer to `into`, as the instance with this conclusion.
    pub(super) fn extract(
        &mut self,
        root: AnswerId,
        conclusion: Option<TermId>,
        into: &mut Derivation,
    ) -> Result<NodeId, Limit> {
        let mut made = Made::new(&self.table, root);
        let (mut done, mut instances) = (Vec::<NodeId>::new(), Vec::<(TermId, Vec<TermId>)>::new());
        let mut todo = vec![Task::Visit((
            root,
            conclusion
                .filter(|_| self.table.has_open_tree(root))
                .unwrap_or(TermId::NONE),
        ))];
        while let Some(task) = todo.pop() {
            self.machine
                .charge(|| self.table.memory() + into.nodes.len() * 100)?;
            let (Task::Visit(wanted) | Task::Join(wanted)) = task;
            let (answer, is_open) = (wanted.0, self.table.has_open_tree(wanted.0));
            let procedure = self.table[self.table.goal_of(answer)].procedure;
            if let Task::Visit(_) = task {
                if let Some(node) = *made.entry(&self.table, wanted) {
                    done.push(node);
                    continue;
                }
                todo.push(Task::Join(wanted));
                let premises = if is_open {
                    self.instantiate(wanted, &mut instances)
                } else {
                    Args::new()
                };
                let subtrees = self
                    .table
                    .subtrees(answer, &self.plans[procedure])
                    .enumerate()
                    .rev();
                todo.extend(subtrees.map(|(index, subtree)| {
                    Task::Visit((
                        subtree,
                        if self.table.has_open_tree(subtree) {
                            premises[index]
                        } else {
                            TermId::NONE
                        },
                    ))
                }));
                continue;
            }
            let instance = instances.pop_if(|_| is_open);
            let conclusion = instance
                .as_ref()
                .map_or_else(|| self.conclusion(answer), |instance| instance.0);
            let procedure = &self.plans[procedure];
            let clause = &procedure.clauses[self.table.clause(answer)];
            let slots = instance.as_ref().map_or_else(
                || {
                    self.table.slots(
                        answer,
                        procedure,
                        self.machine.system[clause.rule].slots.len(),
                    )
                },
                |instance| &instance.1,
            );
            let start = done.len() - clause.subtrees.len();
            let node = into.add(Label::Rule(clause.rule), conclusion, &done[start..], slots);
            done.truncate(start);
            done.push(node);
            *made.entry(&self.table, wanted) = Some(node);
        }
        Ok(done[0])
    }

    /// Solves a step's unknowns to give the wanted conclusion, and returns its premises.
    fn instantiate(
        &mut self,
        (answer, wanted): Wanted,
        instances: &mut Vec<(TermId, Vec<TermId>)>,
    ) -> Args {
        let mut group = vec![self.conclusion(answer)];
        let procedure = &self.plans[self.table[self.table.goal_of(answer)].procedure];
        let machine = &mut self.machine;
        let rule = &machine.system[procedure.clauses[self.table.clause(answer)].rule];
        group.extend(self.table.slots(answer, procedure, rule.slots.len()));
        machine.bindings.thaw(&mut machine.terms, &mut group);
        if wanted != TermId::NONE {
            machine.bindings.unify(&mut machine.terms, group[0], wanted);
        }
        let rule = procedure.clauses[self.table.clause(answer)].rule;
        let mut slots = group.split_off(1);
        let premises = self.premises_of(rule, &mut slots);
        instances.push((self.settle(group[0]), slots));
        premises
    }

    /// `term` with each unknown that nothing constrains as the simplest term of its sort.
    fn settle(&mut self, term: TermId) -> TermId {
        let machine = &mut self.machine;
        for unknown in machine.bindings.unsolved(&mut machine.terms, term) {
            machine
                .any_term(machine.terms.declared_sort(unknown))
                .inspect(|&value| _ = machine.bindings.unify(&mut machine.terms, unknown, value));
        }
        machine.bindings.resolve(&mut machine.terms, term)
    }

    /// Settles a rule's slots, and returns the judgments of its subtrees.
    pub(super) fn premises_of(&mut self, rule: RuleId, slots: &mut [TermId]) -> Args {
        slots
            .iter_mut()
            .filter(|slot| **slot != TermId::NONE)
            .for_each(|slot| *slot = self.settle(*slot));
        let machine = &mut self.machine;
        let premises = machine.system[rule]
            .premises
            .iter()
            .filter(|premise| premise.is_subtree())
            .filter_map(|premise| {
                let Action::Judge(judgment, parts) = &premise.action else {
                    return None;
                };
                let parts: Args = parts
                    .iter()
                    .map(|part| machine.build(part, slots))
                    .collect();
                Some(machine.terms.make(machine.system[*judgment].ctor, &parts))
            });
        premises.collect()
    }
}
