//! Which of a file's trees answers each judgment that was asked for.

use super::diagnose::StepError;
use super::findings::{Checked, Finding, Grade, TreeId};
use super::typed;
use super::verifier::Verifier;
use crate::limits::{Doubt, Limit};
use crate::search::{self, Query, Search, has_given};
use crate::source::{Error, Fault, Source};
use crate::system::members;
use crate::term::{Args, CtorId, TermId, Terms};

pub(super) fn read(verifier: &mut Verifier, goals: &[Source]) -> Result<Vec<Query>, Error> {
    let machine = &mut verifier.checked.search.machine;
    let mut given = None;
    let mut queries = Vec::new();
    for goal in goals {
        let query = typed::query(machine, &mut verifier.parser, goal.text());
        queries.push(query.map_err(|fault| goal.error(fault))?.read);

        if has_given(machine.system, goal.text())
            && *given.get_or_insert_with(|| machine.fixed.clone()) != machine.fixed
        {
            let message = "the goals of one file must have the same fixed parts";
            return Err(goal.error(Fault::new(0..goal.text().len(), message)));
        }
    }
    Ok(queries)
}

/// Grades each goal, and has the trees count that answer or attempt one.
pub(super) fn assign(checked: &mut Checked, goals: &[Query]) {
    checked.goals = vec![Some(Grade::Incomplete); goals.len()];
    if checked.stopped.is_none() {
        checked.stopped = grade_each(checked, goals).err();
    }

    // What has not been read may have the goals, so all that has been stands for them.
    if checked.stopped.is_some() {
        checked
            .trees
            .iter_mut()
            .for_each(|tree| tree.is_counted = true);
    }
}

fn grade_each(checked: &mut Checked, goals: &[Query]) -> Result<(), Limit> {
    let mut unanswered = Vec::new();
    for (index, &goal) in goals.iter().enumerate() {
        let answers = |search: &mut Search, root| {
            Ok(fits(search, goal, root)? && unfinished(search, goal, root)?.is_none())
        };
        match best(checked, true, answers)? {
            Some(tree) => {
                count(checked, tree);
                checked.goals[index] = Some(checked.trees[tree.0].grade());
            }
            None => unanswered.push(index),
        }
    }

    for index in unanswered {
        checked.goals[index] = grade_attempt(checked, goals[index])?;
    }
    Ok(())
}

/// The grade of a goal that no tree answers.
fn grade_attempt(checked: &mut Checked, goal: Query) -> Result<Option<Grade>, Limit> {
    let wanted = goal.term;
    let any_result = with_any_result(&mut checked.search, goal);
    if let Some(id) = best(checked, false, |search, root| {
        fits(search, any_result, root)
    })? {
        count(checked, id);
        let tree = &checked.trees[id.0];
        let short = match tree.conclusion {
            Some(root) if fits(&mut checked.search, goal, root)? => {
                unfinished(&mut checked.search, goal, root)?
            }
            _ => None,
        };
        checked.errors.push(Finding {
            span: tree.span.clone(),
            tree: None,
            what: short.unwrap_or(StepError::Against { wanted }),
        });
        return Ok(Some(Grade::Wrong));
    }

    // A tree whose conclusion cannot be read has an error already, and may be the answer.
    let mut has_unread = false;
    for tree in &mut checked.trees {
        let is_unread = tree.conclusion.is_none() && !tree.is_piece;
        tree.is_counted |= is_unread;
        has_unread |= is_unread;
    }
    if has_unread {
        return Ok(Some(Grade::Unreadable));
    }

    let is_alone = checked.goals.len() == 1;
    checked.errors.push(Finding {
        span: checked.trees.first().map_or(0..0, |it| it.span.clone()),
        tree: None,
        what: match is_alone {
            true => StepError::Against { wanted },
            false => StepError::Missing { wanted },
        },
    });
    Ok(None)
}

/// Of the trees whose conclusion `is_wanted`, the one that is nearest to correct, and then the first.
fn best(
    checked: &mut Checked,
    may_be_counted: bool,
    mut is_wanted: impl FnMut(&mut Search, TermId) -> Result<bool, Limit>,
) -> Result<Option<TreeId>, Limit> {
    let mut found = Vec::new();
    for (index, tree) in checked.trees.iter().enumerate() {
        if let Some(root) = tree.conclusion
            && (may_be_counted || !tree.is_counted)
            && is_wanted(&mut checked.search, root)?
        {
            found.push((tree.grade().distance(), index));
        }
    }
    Ok(found.into_iter().min().map(|(_, index)| TreeId(index)))
}

fn count(checked: &mut Checked, tree: TreeId) {
    for TreeId(index) in checked.with_pieces(tree) {
        checked.trees[index].is_counted = true;
    }
}

fn with_any_result(search: &mut Search, goal: Query) -> Query {
    let terms = &mut search.machine.terms;
    let mut parts = Args::from_slice(terms.args(goal.term));
    for part in members(search.machine.system[goal.judgment].asked()) {
        parts[part] = terms.question();
    }
    Query {
        term: terms.with_args(goal.term, &parts),
        ..goal
    }
}

fn fits(search: &mut Search, against: Query, root: TermId) -> Result<bool, Limit> {
    let fits = search.exhaust(|search| {
        let mark = search.machine.bindings.mark();
        let wanted = search.with_unknowns(against);
        let found = search.with_unknowns(Query::new(&search.machine, root));

        // Unification only finds what each `?` stands for. The comparison is the kernel's own.
        let machine = &mut search.machine;
        let fits = machine.unify(wanted, found);
        let [wanted, found] = [wanted, found].map(|term| machine.resolve(term));
        machine.bindings.undo(mark);
        if fits && !machine.terms.equivalent(wanted, found) {
            return Err(Doubt::Kernel.into());
        }
        Ok(fits.then_some(()))
    })?;
    Ok(fits.is_some())
}

/// Whether a state is `?`, or `<?, ?>`. One with anything written in it may be any on the way.
fn asks_for_all(terms: &Terms, state: TermId) -> bool {
    let is_question = |&term: &TermId| terms.ctor(term) == CtorId::QUESTION;
    is_question(&state) || (terms.is_open(state) && terms.args(state).iter().all(is_question))
}

/// In `a -->* ?` the `?` asks for the end, so no step from the last state may fit it too.
fn unfinished(
    search: &mut Search,
    against: Query,
    root: TermId,
) -> Result<Option<StepError>, Limit> {
    let machine = &mut search.machine;
    let (Some(steps), &[_, end], &[_, last]) = (
        machine.system.steps_of(against.judgment),
        machine.terms.args(against.term),
        machine.terms.args(root),
    ) else {
        return Ok(None);
    };
    if !asks_for_all(&machine.terms, end) || machine.terms.is_open(last) {
        return Ok(None);
    }

    let any = search.step_from(steps, last);
    let mut parts = Args::from_slice(search.machine.terms.args(any.term));
    let to = parts.len() - 1;
    parts[to] = end;
    let term = search.machine.terms.with_args(any.term, &parts);

    search.avoid_names_of(root);
    let search::Finding::Derivable(step) = search.solve(Query { term, ..any })? else {
        return Ok(None);
    };

    // Steps that go round for ever have no end. There the answer is the one that search gives.
    let next = search.machine.terms.args(step.judgment)[to];
    let back = search
        .machine
        .terms
        .make(search.machine.terms.ctor(root), &[next, last]);
    let goes_round = matches!(
        search.solve(Query {
            term: back,
            ..against
        }),
        Ok(search::Finding::Derivable(_))
    ) && matches!(search.solve(against), Ok(search::Finding::Derivable(own)) if search.machine.terms.equivalent(own.judgment, root));
    Ok((!goes_round).then_some(StepError::Unfinished { last, next }))
}
