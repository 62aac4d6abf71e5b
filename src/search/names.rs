//! Fresh names against a claim.
//!
//! A rule allows any fresh name, and search picks one. So a claim that fits no answer may still
//! hold under other names, and is refuted only where no choice of them could help.

use rustc_hash::FxHashMap;

use super::table::{AnswerId, GoalId, Table};
use super::{Derivation, Label, Query, Search};
use crate::limits::Limit;
use crate::system::{Action, members};
use crate::term::{Collection, CtorId, TermId};

/// How many invented names are matched to a claim's by trying every way.
const MOST_PERMUTED: usize = 7;

impl Search<'_> {
    /// Other names for the invented ones, under which some answer would agree with the claim.
    pub(super) fn claimed_names(
        &mut self,
        query: Query,
        goal: GoalId,
    ) -> Result<Option<FxHashMap<TermId, TermId>>, Limit> {
        let parts = self.with_unknowns(query);
        let mut last = AnswerId::NONE;
        while let Some(answer) = self
            .table
            .after(goal, last)
            .filter(|_| !self.machine.supply.invented.is_empty())
        {
            last = answer;
            let found = self.conclusion(answer);
            let by_place = self.names_by_place(found, query.term);
            if !by_place.is_empty() && self.fit(answer, &parts, &by_place).is_some() {
                return Ok(Some(by_place.into_iter().collect()));
            }
            let terms = &self.machine.terms;
            let [mut invented, mut claimed] =
                [found, query.term].map(|term| terms.leaves(&[term], CtorId::NAME));
            claimed.retain(|name| !invented.contains(name));
            invented.retain(|name| self.machine.supply.invented.contains(name));
            let is_unordered = terms
                .signature
                .ctors
                .iter()
                .any(|ctor| matches!(ctor.collection, Some(Collection::Map | Collection::Set)));
            if is_unordered && !claimed.is_empty() && claimed.len() <= invented.len() {
                if invented.len() > MOST_PERMUTED {
                    return Err(Limit::Fresh);
                }
                if let Some(renaming) =
                    self.permute(answer, &parts, &claimed, &invented, &mut Vec::new())
                {
                    return Ok(Some(renaming));
                }
            }
        }
        Ok(None)
    }

    /// Each invented name with the name that the claim has in its place.
    fn names_by_place(&self, found: TermId, claim: TermId) -> Vec<(TermId, TermId)> {
        let terms = &self.machine.terms;
        let (mut todo, mut seen, mut pairs) = (
            vec![(found, claim)],
            rustc_hash::FxHashSet::default(),
            Vec::<(TermId, TermId)>::new(),
        );
        while let Some((a, b)) = todo.pop() {
            if a != b && terms.ctor(a) == terms.ctor(b) && seen.insert((a, b)) {
                pairs.extend(
                    (self.machine.supply.invented.contains(&a)
                        && pairs.iter().all(|pair| pair.0 != a && pair.1 != b))
                    .then_some((a, b)),
                );
                todo.extend(
                    terms
                        .args(a)
                        .iter()
                        .copied()
                        .zip(terms.args(b).iter().copied()),
                );
            }
        }
        pairs
    }

    fn permute(
        &mut self,
        answer: AnswerId,
        parts: &[TermId],
        claimed: &[TermId],
        invented: &[TermId],
        pairs: &mut Vec<(TermId, TermId)>,
    ) -> Option<FxHashMap<TermId, TermId>> {
        let Some(&name) = claimed.get(pairs.len()) else {
            return self
                .fit(answer, parts, pairs)
                .map(|_| pairs.iter().copied().collect());
        };
        invented.iter().find_map(|&own| {
            if pairs.iter().any(|pair| pair.0 == own) {
                return None;
            }
            pairs.push((own, name));
            let found = self.permute(answer, parts, claimed, invented, pairs);
            pairs.pop();
            found
        })
    }

    /// Whether some answer has an invented name where the claim has another, and picks one name at
    /// two steps. Those steps could have picked different names, which no renaming gives.
    pub(super) fn hinges_on_names(&mut self, query: Query, goal: GoalId) -> Result<bool, Limit> {
        if self.machine.supply.invented.is_empty() || self.table.count(goal) == 0 {
            return Ok(false);
        }
        let mut search = Search {
            machine: self.machine.clone(),
            plans: self.plans.clone(),
            table: Table::new(true),
        };
        search.machine.supply.claimed.clear();
        let (goal, mut last) = (search.root(query).0, AnswerId::NONE);
        while let Some(answer) = search.next_answer(goal, last)? {
            let (found, mut tree) = (search.conclusion(answer), Derivation::default());
            if !search.names_by_place(found, query.term).is_empty() {
                search.extract(answer, None, &mut tree)?;
                if search.repeats_a_name(&tree) {
                    return Ok(true);
                }
            }
            last = answer;
        }
        Ok(false)
    }

    fn repeats_a_name(&self, tree: &Derivation) -> bool {
        let (mut uses, mut picks) = (
            vec![0u8; tree.nodes.len()],
            FxHashMap::<TermId, u8>::default(),
        );
        uses[tree.root().index()] = 1;
        for node in tree.ids().rev() {
            let (Label::Rule(rule), count) = (tree[node].label, uses[node.index()]) else {
                continue;
            };
            for subtree in tree.subtrees(node) {
                uses[subtree.index()] = uses[subtree.index()].saturating_add(count);
            }
            for premise in &self.machine.system[rule].premises {
                let Action::Fresh(name, ..) = &premise.action else {
                    continue;
                };
                for slot in members(name.slots()) {
                    let picked = picks.entry(tree.slots(node)[slot]).or_default();
                    *picked = picked.saturating_add(count);
                }
            }
        }
        picks
            .iter()
            .any(|(name, &count)| count > 1 && self.machine.supply.invented.contains(name))
    }
}
