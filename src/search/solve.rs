//! Decides a query.

use super::premise::goal_of;
use super::table::{AnswerId, GoalId, Table};
use super::{Derivation, Query, Search};
use crate::limits::Limit;
use crate::system::{JudgmentId, Parts, Plans, members};
use crate::term::{Args, CtorId, TermId};

/// The outcome of a search that ran to its end.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Finding {
    /// The judgment, with everything asked filled in.
    Derivable(TermId, AnswerId),
    Refuted(GoalId),
}

impl Search<'_> {
    pub fn solve(&mut self, query: Query) -> Result<Finding, Limit> {
        let names = self.machine.terms.leaves(&[query.term], CtorId::NAME);
        self.machine.supply.avoided.extend(names);
        self.machine.bindings.doubtful = false;
        let mut finding = self.first_fit(query)?;
        if let Finding::Refuted(goal) = finding
            && let Some(claimed) = self.claimed_names(query, goal)?
        {
            // Invented names are interchangeable, so a second search can invent the claim's.
            self.machine.supply.claimed = claimed;
            self.table = Table::new(self.table.trees);
            finding = self.first_fit(query)?;
        }
        match finding {
            Finding::Refuted(goal) if self.hinges_on_names(query, goal)? => Err(Limit::Fresh),
            Finding::Refuted(_) if self.machine.bindings.doubtful => {
                self.table = Table::new(self.table.trees);
                Err(Limit::Unknown)
            }
            Finding::Derivable(term, answer) if self.machine.terms.is_open(term) => {
                self.name_unknowns(query, term, answer)
            }
            _ => Ok(finding),
        }
    }

    /// The goal that answers a query, and the query's parts with unknowns for its `?`s.
    pub(super) fn root(&mut self, query: Query) -> (GoalId, Args) {
        let parts = self.with_unknowns(query);
        let (info, terms) = (&self.machine.system[query.judgment], &self.machine.terms);
        let is_declared = info.is_function
            || (info.outputs != 0
                && members(info.inputs()).all(|part| !terms.is_open(parts[part])));
        let known = (0..parts.len())
            .filter(|&part| terms.ctor(parts[part]) != CtorId::UNKNOWN)
            .fold(0, |all: Parts, part| all | 1 << part);
        let given = if is_declared { info.inputs() } else { known };
        let procedure = self
            .plans
            .procedure(self.machine.system, query.judgment, given);
        let mut given: Args = members(given).map(|part| parts[part]).collect();
        (
            goal_of(&mut self.machine, &mut self.table, procedure, &mut given),
            parts,
        )
    }

    /// The judgment that an answer derives. Its unknowns are frozen.
    pub(super) fn conclusion(&mut self, answer: AnswerId) -> TermId {
        let goal = self.table.goal_of(answer);
        let procedure = &self.plans[self.table[goal].procedure];
        let given = self.table.given(
            goal,
            if self.table.has_open_result(answer) {
                0
            } else {
                procedure.given.len()
            },
        );
        let mut parts =
            Args::from_elem(TermId::NONE, procedure.given.len() + procedure.found.len());
        for (&part, &term) in procedure
            .given
            .iter()
            .chain(&procedure.found)
            .zip(given.iter().chain(self.table.results(answer, procedure)))
        {
            parts[usize::from(part)] = term;
        }
        self.machine
            .terms
            .make(self.machine.system[procedure.judgment].ctor, &parts)
    }

    fn first_fit(&mut self, query: Query) -> Result<Finding, Limit> {
        let (goal, parts) = self.root(query);
        let mut last = AnswerId::NONE;
        while let Some(answer) = self.next_answer(goal, last)? {
            if let Some(term) = self.fit(answer, &parts, &[]) {
                return Ok(Finding::Derivable(term, answer));
            }
            last = answer;
        }
        Ok(Finding::Refuted(goal))
    }

    /// The answer's judgment, renamed, if it agrees with `parts`.
    pub(super) fn fit(
        &mut self,
        answer: AnswerId,
        parts: &[TermId],
        renaming: &[(TermId, TermId)],
    ) -> Option<TermId> {
        let mut found = [self.conclusion(answer)];
        let machine = &mut self.machine;
        if !renaming.is_empty() {
            found[0] = machine.terms.rename(found[0], renaming);
        }
        let mark = machine.bindings.mark();
        machine.bindings.thaw(&mut machine.terms, &mut found);
        let wanted = machine.terms.make(machine.terms.ctor(found[0]), parts);
        if machine.bindings.unify(&mut machine.terms, wanted, found[0]) {
            return Some(machine.bindings.resolve(&mut machine.terms, found[0]));
        }
        machine.bindings.undo(mark);
        None
    }

    /// Turns the unknowns that are left in a result into variables: `'a -> 'a`.
    fn name_unknowns(
        &mut self,
        query: Query,
        mut term: TermId,
        mut answer: AnswerId,
    ) -> Result<Finding, Limit> {
        let count = self
            .machine
            .bindings
            .unsolved(&mut self.machine.terms, term)
            .len();
        if let Some(&(_, sort)) = self.machine.supply.variables.first() {
            // The first letters are for the result, so search again with later ones.
            let mut letters = 0;
            (0..count).for_each(|_| _ = self.machine.variable(sort, &mut letters));
            (self.machine.supply.letters, self.table) = (letters, Table::new(self.table.trees));
            if let Finding::Derivable(again, other) = self.first_fit(query)? {
                (term, answer) = (again, other);
            }
        }
        let (machine, mut letters) = (&mut self.machine, 0);
        for unknown in machine.bindings.unsolved(&mut machine.terms, term) {
            let sort = machine.terms.declared_sort(unknown);
            let value = machine
                .name_sort(sort)
                .map(|sort| machine.variable(sort, &mut letters))
                .or_else(|| machine.any_term(sort));
            value.inspect(|&value| _ = machine.bindings.unify(&mut machine.terms, unknown, value));
        }
        Ok(Finding::Derivable(
            machine.bindings.resolve(&mut machine.terms, term),
            answer,
        ))
    }

    /// The tree of a finding: the shortest in reach, where the rules leave a choice.
    pub fn tree(&mut self, conclusion: TermId, answer: AnswerId) -> Result<Derivation, Limit> {
        let answer = self.shorten(answer)?;
        let mut derivation = Derivation::default();
        self.extract(answer, Some(conclusion), &mut derivation)?;
        Ok(derivation)
    }

    /// The rule at the root of an answer's tree.
    pub fn first_rule(&mut self, answer: AnswerId) -> &str {
        let answer = self.shorten(answer).unwrap_or(answer);
        let procedure = &self.plans[self.table[self.table.goal_of(answer)].procedure];
        &self.machine.system[procedure.clauses[self.table.clause(answer)].rule].name
    }

    pub fn keeps_trees(&self) -> bool {
        self.table.trees
    }

    /// Starts afresh if names were invented, since the next query may use them as its own.
    pub fn forget_names(&mut self) {
        let supply = std::mem::take(&mut self.machine.supply);
        if !supply.invented.is_empty() || !supply.variables.is_empty() {
            self.table = Table::new(self.table.trees);
        }
    }

    /// The value of a function, if it has one for these arguments.
    pub fn call(
        &mut self,
        function: JudgmentId,
        args: &mut [TermId],
    ) -> Result<Option<TermId>, Limit> {
        let procedure = Plans::declared(function);
        let goal = goal_of(&mut self.machine, &mut self.table, procedure, args);
        let answer = self.next_answer(goal, AnswerId::NONE)?;
        match answer.and_then(|answer| {
            self.table
                .results(answer, &self.plans[procedure])
                .last()
                .copied()
        }) {
            Some(result) if self.machine.terms.is_open(result) => Err(Limit::Unknown),
            result => Ok(result),
        }
    }
}
