//! Turns an answer into a tree, in which nothing is left unknown.

use rustc_hash::FxHashMap;

use super::table::{AnswerId, Unknowns};
use super::{Derivation, Label, NodeId, Search, reading};
use crate::limits::Limit;
use crate::system::RuleId;
use crate::term::{Args, TermId};

/// An answer, and if its tree has unknowns, the instance of it that is wanted.
type Wanted = (AnswerId, Option<TermId>);

/// The node that has been made for each answer.
#[derive(Default)]
pub(super) struct Made {
    /// By answer, for those with no unknowns, if the tree is a good part of the table.
    plain: Vec<Option<NodeId>>,
    others: FxHashMap<Wanted, Option<NodeId>>,
    /// Whether a step was left out, as one of its premises is its conclusion.
    has_detour: bool,
}

impl Made {
    /// `node`, or its premise that is the same. Transitivity with reflexivity, say, adds nothing.
    #[inline]
    fn without_detour(&mut self, tree: &Derivation, node: NodeId) -> NodeId {
        let mut premises = tree.subtrees(node).iter().copied();
        let same = premises.find(|&it| tree[it].conclusion == tree[node].conclusion);
        self.has_detour |= same.is_some();
        same.unwrap_or(node)
    }

    #[inline]
    fn entry(&mut self, wanted: Wanted) -> &mut Option<NodeId> {
        match self.plain.get_mut(wanted.0.index()) {
            Some(entry) if wanted.1.is_none() => entry,
            _ => self.others.entry(wanted).or_default(),
        }
    }
}

enum Task {
    Visit(Wanted),
    /// Its subtrees are done.
    Join(Wanted),
    /// The tree of the answer that it renames is done.
    Rename(Wanted),
}

/// A step whose unknowns have been solved.
struct Solved {
    conclusion: TermId,
    values: Vec<TermId>,
}

impl Search<'_> {
    /// The tree of an answer, as the instance with this conclusion. What nothing constrains is the
    /// `nth` simplest term of its sort.
    pub(super) fn extract(
        &mut self,
        root: AnswerId,
        conclusion: Option<TermId>,
        nth: usize,
    ) -> Result<Derivation, Limit> {
        let mut made = Made::default();
        let mut tree = Derivation::default();
        let is_most_of_table = self.table.size(root) as usize > self.table.len() / 8;
        let is_plain = self.table[root].unknowns == Unknowns::None && !self.table.has_renamed();

        let root = if is_most_of_table && is_plain {
            self.sweep(root, &mut tree, &mut made)?
        } else {
            made.plain.resize(
                if is_most_of_table {
                    self.table.len()
                } else {
                    0
                },
                None,
            );
            self.extract_into(root, conclusion, nth, &mut tree, &mut made)?
        };

        // Renaming leaves the nodes that it copied behind, as does leaving out a detour.
        Ok(if self.table.has_renamed() || made.has_detour {
            tree.cut_at(root, usize::MAX)
        } else {
            tree
        })
    }

    /// Extracts a tree with no unknowns in the table's order, in which each answer follows its
    /// subtrees. Going down from the root instead would wait for memory at most steps.
    fn sweep(
        &mut self,
        root: AnswerId,
        into: &mut Derivation,
        made: &mut Made,
    ) -> Result<NodeId, Limit> {
        let mut is_needed = vec![false; root.index() + 1];
        is_needed[root.index()] = true;
        for answer in root.and_earlier().rev() {
            if is_needed[answer.index()] {
                for subtree in self.table.subtrees(answer) {
                    is_needed[subtree.index()] = true;
                }
            }
        }

        let mut nodes = vec![NodeId(0); is_needed.len()];
        let mut done = Vec::new();
        for answer in root.and_earlier().filter(|it| is_needed[it.index()]) {
            self.machine
                .charge(|| self.table.memory() + into.nodes.len() * 100)?;
            done.extend(
                self.table
                    .subtrees(answer)
                    .iter()
                    .map(|it| nodes[it.index()]),
            );
            let node = self.join(answer, &mut done, &mut Vec::new(), into);
            nodes[answer.index()] = made.without_detour(into, node);
        }
        Ok(nodes[root.index()])
    }

    /// Like [`Search::extract`], into a tree that has nodes already.
    pub(super) fn extract_into(
        &mut self,
        root: AnswerId,
        conclusion: Option<TermId>,
        nth: usize,
        into: &mut Derivation,
        made: &mut Made,
    ) -> Result<NodeId, Limit> {
        let mut done: Vec<NodeId> = Vec::new();
        let mut solved: Vec<Solved> = Vec::new();
        let mut todo = vec![Task::Visit(self.wanted(root, conclusion))];
        while let Some(task) = todo.pop() {
            self.machine
                .charge(|| self.table.memory() + into.nodes.len() * 100)?;
            let (wanted, node) = match task {
                Task::Visit(wanted) => {
                    match *made.entry(wanted) {
                        Some(node) => done.push(node),
                        None => self.visit(wanted, nth, &mut todo, &mut solved),
                    }
                    continue;
                }
                Task::Join(wanted) => {
                    let node = self.join(wanted.0, &mut done, &mut solved, into);
                    (wanted, made.without_detour(into, node))
                }
                Task::Rename(wanted) => {
                    let permutation = self
                        .table
                        .renamed(wanted.0)
                        .map_or(&[][..], |it| &it.permutation);
                    let original = done.remove(done.len() - 1);
                    (
                        wanted,
                        into.copy_renamed(&mut self.machine.terms, original, permutation),
                    )
                }
            };
            done.push(node);
            *made.entry(wanted) = Some(node);
        }
        Ok(done[0])
    }

    #[inline]
    fn wanted(&self, answer: AnswerId, conclusion: Option<TermId>) -> Wanted {
        match self.table[answer].unknowns {
            Unknowns::None => (answer, None),
            _ => (answer, conclusion),
        }
    }

    #[inline]
    fn visit(
        &mut self,
        wanted: Wanted,
        nth: usize,
        todo: &mut Vec<Task>,
        solved: &mut Vec<Solved>,
    ) {
        let (answer, conclusion) = wanted;
        if let Some(renamed) = self.table.renamed(answer) {
            let back: Vec<(TermId, TermId)> = renamed
                .permutation
                .iter()
                .map(|&(old, new)| (new, old))
                .collect();
            let conclusion = conclusion.map(|it| self.machine.terms.rename(it, &back));
            return todo.extend([
                Task::Rename(wanted),
                Task::Visit((renamed.original, conclusion)),
            ]);
        }

        let mut premises = Args::new();
        if self.table[answer].unknowns != Unknowns::None {
            let mut step = self.solve_unknowns(wanted, nth);
            premises = self.premises_of(self.rule_of(answer), &mut step.values, nth);
            solved.push(step);
        }

        todo.push(Task::Join(wanted));
        for (index, &subtree) in self.table.subtrees(answer).iter().enumerate().rev() {
            todo.push(Task::Visit(
                self.wanted(subtree, premises.get(index).copied()),
            ));
        }
    }

    #[inline]
    fn join(
        &mut self,
        answer: AnswerId,
        done: &mut Vec<NodeId>,
        solved: &mut Vec<Solved>,
        into: &mut Derivation,
    ) -> NodeId {
        let procedure = &self.plans[self.table[self.table[answer].goal].procedure];
        let clause = &procedure.clauses[usize::from(self.table[answer].clause)];
        let label = Label::Rule(clause.rule);
        let start = done.len() - self.table.subtrees(answer).len();

        let node = match solved.pop_if(|_| self.table[answer].unknowns != Unknowns::None) {
            Some(step) => into.add(label, step.conclusion, &done[start..], &step.values),
            None => {
                let conclusion =
                    reading::conclusion(&mut self.machine, &self.table, procedure, answer);
                let values = self.table.values(
                    answer,
                    procedure,
                    self.machine.program[clause.rule].slots.len(),
                );
                into.add(label, conclusion, &done[start..], values)
            }
        };
        done.truncate(start);
        node
    }

    /// The judgment that an answer derives. Its unknowns are frozen.
    pub(super) fn conclusion(&mut self, answer: AnswerId) -> TermId {
        let procedure = &self.plans[self.table[self.table[answer].goal].procedure];
        reading::conclusion(&mut self.machine, &self.table, procedure, answer)
    }

    fn rule_of(&self, answer: AnswerId) -> RuleId {
        let procedure = &self.plans[self.table[self.table[answer].goal].procedure];
        procedure.clauses[usize::from(self.table[answer].clause)].rule
    }

    /// Solves a step's unknowns so that it has the wanted conclusion. If it cannot, the kernel says so.
    fn solve_unknowns(&mut self, (answer, wanted): Wanted, nth: usize) -> Solved {
        let count = self.machine.program[self.rule_of(answer)].slots.len();
        let mut group = vec![self.conclusion(answer)];
        let procedure = &self.plans[self.table[self.table[answer].goal].procedure];
        group.extend(self.table.values(answer, procedure, count));

        let machine = &mut self.machine;
        machine.bindings.thaw(&mut machine.terms, &mut group);
        if let Some(wanted) = wanted {
            machine.unify(group[0], wanted);
        }
        let conclusion = machine.settle(group.remove(0), nth);
        Solved {
            conclusion,
            values: group,
        }
    }

    /// Settles a rule's values, and returns the judgments of its subtrees.
    pub(super) fn premises_of(&mut self, rule: RuleId, values: &mut [TermId], nth: usize) -> Args {
        let machine = &mut self.machine;
        machine.settle_all(values, nth);
        machine.premises_of(&machine.program[rule], values)
    }
}
