//! Where a student should look next, and what would do there.
//!
//! The way up from the root keeps to one tree of search's for as long as the student's own does. So
//! hints never go round in a circle, and following them always reaches the end. Where search cannot
//! decide, as with a premise that is only assumed, they are guesses.

use super::copy::{self, with_blanks};
use super::{EntryId, Standing, Worksheet};
use crate::limits::{Doubt, Limit};
use crate::search::{Derivation, Label, NodeId};
use crate::system::{RuleId, members};
use crate::term::{Args, TermId};
use crate::verify::diagnose::{completed, holds, rules_of, try_repair};
use crate::verify::holes::solve;
use crate::verify::step::{Step, agree};

/// Why a line is the one to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Concern {
    NoRule,
    Wrong,
    /// What is written as its result cannot be derived.
    FalseResult,
    /// The premise at this place has no derivation, or none was found.
    DeadEnd(usize),
    /// That premise has a blank that comes before any rule for it.
    Blank(usize),
    /// Only its own result is left.
    Result,
}

/// A step that leads to the end, or that may.
pub(crate) struct Advice {
    pub rule: RuleId,
    pub conclusion: TermId,
    pub premises: Vec<TermId>,
    /// Whether search has found no way, so that the rule only has a conclusion of the right form.
    pub is_guess: bool,
}

pub(crate) enum Hint {
    Done,
    NotDerivable,
    Look {
        line: usize,
        concern: Concern,
        advice: Advice,
    },
}

/// A derivation of a line, as a node of the trees that have been found.
#[derive(Clone, Copy)]
struct Plan {
    node: NodeId,
    /// Whether it has another result than the student wrote.
    corrects: bool,
}

impl Worksheet<'_> {
    /// It comes after marking. A hint is for the `wanted` step, if there is anything to do there.
    pub fn hint(&mut self, wanted: Option<EntryId>) -> Result<Hint, Limit> {
        let urgencies = self.urgencies(wanted);
        if urgencies[0] == Urgency::Done {
            return Ok(Hint::Done);
        }
        let mut found = Derivation::default();
        let mut plan = match self.plan(0, &mut found) {
            Ok(None) => return Ok(Hint::NotDerivable),
            Err(Limit::Doubt(_)) => None,
            other => other?,
        };

        let mut line = 0;
        let concern = loop {
            let premises = self.lines[line].premises.iter().copied().enumerate();
            let next = premises.min_by_key(|it| urgencies[it.1]);
            let (index, premise) = match (self.lines[line].standing, next) {
                (Standing::Open, _) => break Concern::NoRule,
                (_, Some(next)) if urgencies[next.1] <= Urgency::Wrong => next,
                (Standing::Wrong, _) => break Concern::Wrong,
                _ if plan.is_some_and(|it| it.corrects) => break Concern::FalseResult,
                (_, Some(next)) if urgencies[next.1] != Urgency::Done => next,
                _ => break Concern::Result,
            };
            if self.lacks_input(self.lines[premise].judgment) {
                break Concern::Blank(index);
            }

            let inherited = plan.and_then(|it| self.inherited(&found, it.node, line, index));
            match inherited.map_or_else(|| self.plan(premise, &mut found), |it| Ok(Some(it))) {
                Ok(Some(own)) => (line, plan) = (premise, Some(own)),
                Err(Limit::Doubt(_)) if plan.is_none() => line = premise,
                _ => break Concern::DeadEnd(index),
            }
        };

        // A plan says more than the student's own step can, so it comes first if it has that step.
        let premises = 0..self.lines[line].premises.len();
        let is_followed = plan.is_some_and(|plan| {
            premises
                .clone()
                .all(|it| self.inherited(&found, plan.node, line, it).is_some())
        });
        let own =
            (!is_followed || concern == Concern::Result).then(|| self.going_on(line, concern));
        let advice = match (own.flatten(), plan) {
            (Some(advice), _) => advice,
            (None, Some(plan)) => advice(&found, plan.node)?,
            (None, None) => self.guess(line)?,
        };
        Ok(Hint::Look {
            line,
            concern,
            advice,
        })
    }

    /// The student's rule, if that is not wrong, or else the first that says something of the line's form.
    fn guess(&mut self, line: usize) -> Result<Advice, Limit> {
        let line = &self.lines[line];
        let conclusion = line.judgment;
        let own = line.rule.filter(|_| line.standing != Standing::Wrong);

        let search = self.search();
        let mut rules = rules_of(search, conclusion).to_vec();
        rules.sort_by_key(|&it| (Some(it) != own, search.machine.program[it].fits_all()));
        for rule in rules {
            let copied = copy::premises(search, rule, conclusion, 0)?;
            let premises = Vec::from_iter(copied.all.iter().map(|it| it.judgment));
            let step = Step {
                conclusion,
                premises: &vec![None; premises.len()],
            };
            if copied.fits && holds(search, rule, step)? {
                return Ok(Advice {
                    rule,
                    conclusion,
                    premises,
                    is_guess: true,
                });
            }
        }
        Err(Doubt::Unknown.into())
    }

    /// For each line, that of the most urgent step in its subtree.
    fn urgencies(&self, wanted: Option<EntryId>) -> Vec<Urgency> {
        let mut all = vec![Urgency::Done; self.lines.len()];
        for (place, line) in self.lines.iter().enumerate().rev() {
            let own = match line.standing {
                Standing::Right | Standing::Assumed => Urgency::Done,
                Standing::Wrong => Urgency::Wrong,
                _ => Urgency::Unfinished,
            };
            all[place] = line
                .premises
                .iter()
                .map(|&it| all[it])
                .fold(own, Urgency::min);
            if Some(line.entry) == wanted && all[place] != Urgency::Done {
                all[place] = Urgency::Wanted;
            }
        }
        all
    }

    fn lacks_input(&self, judgment: TermId) -> bool {
        let machine = &self.verifier.checked.search.machine;
        let terms = &machine.terms;
        let info = &machine.system[machine.system.judgment_of(terms, judgment)];
        let given = if info.is_assumed {
            info.all()
        } else {
            info.all() & !info.asked()
        };
        members(given).any(|part| terms.is_open(terms.args(judgment)[part]))
    }

    /// A derivation of a line as it stands, or else without the results that the student wrote.
    fn plan(&mut self, line: usize, found: &mut Derivation) -> Result<Option<Plan>, Limit> {
        let (copied, judgment) = (self.lines[line].copied, self.lines[line].judgment);
        let machine = &mut self.search().machine;
        let asked = machine.system[machine.system.judgment_of(&machine.terms, judgment)].asked();

        let mut parts = Args::from_slice(machine.terms.args(judgment));
        members(asked).for_each(|part| parts[part] = machine.terms.args(copied)[part]);
        let relaxed = if line == 0 {
            copied
        } else {
            machine.terms.with_args(judgment, &parts)
        };

        // A root that stops short of the goal can be derived too.
        let is_off_goal = line == 0 && self.checked().errors.iter().any(|it| it.tree.is_none());
        let queries = [
            (!is_off_goal).then_some(judgment),
            (relaxed != judgment).then_some(relaxed),
        ];
        for query in queries.into_iter().flatten() {
            if let Some(proof) = solve(self.search(), query)? {
                let node = found.append(&proof.tree.ok_or(Doubt::Kernel)?);
                return Ok(Some(Plan {
                    node,
                    corrects: query != judgment,
                }));
            }
        }
        Ok(None)
    }

    /// The subtree of a line's plan for the premise at `index`, if the student's step is the plan's so far.
    fn inherited(
        &mut self,
        found: &Derivation,
        plan: NodeId,
        line: usize,
        index: usize,
    ) -> Option<Plan> {
        let node = *found.subtrees(plan).get(index)?;
        let own = self.lines[self.lines[line].premises[index]].judgment;
        let is_same = found[plan].label == Label::Rule(self.lines[line].rule?)
            && agree(self.verifier.terms(), own, found[node].conclusion);
        is_same.then_some(Plan {
            node,
            corrects: false,
        })
    }

    /// The student's own step with a blank filled in, where the rest of it says what that is.
    fn going_on(&mut self, line: usize, concern: Concern) -> Option<Advice> {
        let own = &self.lines[line];
        let mut advice = Advice {
            rule: own.rule?,
            conclusion: own.judgment,
            premises: own
                .premises
                .iter()
                .map(|&it| self.lines[it].judgment)
                .collect(),
            is_guess: false,
        };
        let step = Step {
            conclusion: advice.conclusion,
            premises: &Vec::from_iter(advice.premises.iter().copied().map(Some)),
        };
        let search = self.search();
        let judged = try_repair(search, advice.rule, step)
            .ok()?
            .filter(|it| it.mismatch.is_none())?;

        match concern {
            Concern::Blank(index) => {
                let premise = completed(search, advice.rule, step, &judged.values, index)?;
                advice.premises[index] = premise;
                let is_assumed = self.verifier.is_assumed(premise);
                let goes_on = !self.lacks_input(premise)
                    && (is_assumed || matches!(solve(self.search(), premise), Ok(Some(_))));
                goes_on.then_some(advice)
            }
            Concern::Result => {
                let machine = &mut search.machine;
                let pattern = machine.system[advice.rule].conclusion.term;
                let shown =
                    machine.show(&machine.program[advice.rule], pattern, &judged.values, true);
                advice.conclusion = with_blanks(machine, shown);
                let is_whole = !machine.terms.is_open(advice.conclusion)
                    && agree(&mut machine.terms, advice.conclusion, step.conclusion);
                is_whole.then_some(advice)
            }
            _ => None,
        }
    }
}

/// The most urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Wanted,
    Wrong,
    Unfinished,
    Done,
}

fn advice(found: &Derivation, node: NodeId) -> Result<Advice, Limit> {
    let Label::Rule(rule) = found[node].label else {
        return Err(Doubt::Assumed.into());
    };
    Ok(Advice {
        rule,
        conclusion: found[node].conclusion,
        premises: found
            .subtrees(node)
            .iter()
            .map(|&it| found[it].conclusion)
            .collect(),
        is_guess: false,
    })
}
