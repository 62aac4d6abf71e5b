//! Decides side conditions, filling the slots that they determine.

use smallvec::SmallVec;

use super::machine::filled;
use super::{Action, Machine, Pattern};
use crate::limits::Limit;
use crate::term::{Collection, CtorId, TermId};

/// The way to resume a condition that can hold in no other way.
pub(crate) const EXHAUSTED: u32 = u32::MAX;

/// Why a side condition does not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Why {
    False,
    /// One side of an equation has this value, which the other cannot take.
    Differs {
        left: bool,
        value: TermId,
    },
    NotNumber(TermId),
    NotTruth(TermId),
    NoTruthValues,
    /// An operator that is spelt like no operation.
    NoOperation(TermId),
    DivisionByZero,
    Missing {
        key: TermId,
        map: TermId,
    },
}

pub(super) enum Stop {
    Fails(Why),
    Limit(Limit),
}

impl From<Why> for Stop {
    fn from(why: Why) -> Stop {
        Stop::Fails(why)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

fn require(holds: bool) -> Result<u32, Stop> {
    if holds {
        Ok(EXHAUSTED)
    } else {
        Err(Why::False.into())
    }
}

impl Machine<'_> {
    /// Makes a condition hold in its first way from `way` on, and returns the way after that.
    #[inline]
    pub fn satisfy(
        &mut self,
        action: &Action,
        slots: &mut [TermId],
        way: u32,
    ) -> Result<Result<u32, Why>, Limit> {
        match self.decide(action, slots, way) {
            Ok(next) => Ok(Ok(next)),
            Err(Stop::Fails(why)) => Ok(Err(why)),
            // Another rule may still succeed, but a failure is no longer a refutation.
            Err(Stop::Limit(Limit::Unknown)) => {
                self.bindings.doubtful = true;
                Ok(Err(Why::False))
            }
            Err(Stop::Limit(limit)) => Err(limit),
        }
    }

    fn decide(&mut self, action: &Action, slots: &mut [TermId], way: u32) -> Result<u32, Stop> {
        match action {
            Action::Judge(..) => require(false),
            Action::Test(test) => require(self.truth(test, slots)?),
            Action::Equal(a, b) => self.equal(a, b, slots, way),
            Action::Member(member, collection) => {
                let members = self.members(collection, slots)?;
                let is_known = member.slots() & !filled(slots) == 0
                    && !slots
                        .iter()
                        .chain(&members)
                        .any(|&term| term != TermId::NONE && self.terms.is_open(term));
                let next =
                    self.first_way(way, members.len() as u64, slots, |machine, way, slots| {
                        machine.matches(member, members[way], slots)
                    })?;
                Ok(if is_known { EXHAUSTED } else { next })
            }
            Action::Fresh(Pattern::Slot(slot, Some(sort)), collection, _)
                if slots[usize::from(*slot)] == TermId::NONE =>
            {
                let taken = self.members(collection, slots)?;
                slots[usize::from(*slot)] = self.fresh_name(*sort, &taken);
                Ok(EXHAUSTED)
            }
            Action::Fresh(name, collection, scope) => {
                let is_taken = self.contains(collection, name, slots)?;
                if is_taken && *scope != 0 {
                    let taken = self.members(collection, slots)?;
                    self.rename_apart(name.slots(), *scope, &taken, slots)?;
                }
                require(!is_taken || *scope != 0)
            }
            Action::Instance(scheme, term) => {
                let scheme = self.evaluate(scheme, slots)?;
                let (instance, _) = self.instantiate(scheme);
                require(self.matches(term, instance, slots))
            }
            Action::Generalize([scheme, term, environment], ctor) => {
                let (term, environment) = (
                    self.evaluate(term, slots)?,
                    self.evaluate(environment, slots)?,
                );
                if scheme.slots() & !filled(slots) == 0 {
                    let scheme = self.known(scheme, slots)?;
                    return require(self.generalizes(scheme, term, environment));
                }
                let general = self.generalize(*ctor, term, environment);
                require(self.matches(scheme, general, slots))
            }
        }
    }

    fn equal(
        &mut self,
        a: &Pattern,
        b: &Pattern,
        slots: &mut [TermId],
        way: u32,
    ) -> Result<u32, Stop> {
        let is_operation = |pattern: &Pattern| matches!(pattern, Pattern::Operation(..));
        let left = is_operation(a) || (!is_operation(b) && b.slots() & !filled(slots) != 0);
        let (given, wanted) = if left { (a, b) } else { (b, a) };
        let value = self.evaluate(given, slots)?;
        let agrees = match wanted {
            Pattern::List(ctor, parts) => return self.split(*ctor, parts, value, slots, way),
            Pattern::Operation(..) => {
                let other = self.evaluate(wanted, slots)?;
                self.bindings.unify(&mut self.terms, other, value)
            }
            _ => self.matches(wanted, value, slots),
        };
        if agrees {
            Ok(EXHAUSTED)
        } else {
            Err(Why::Differs { left, value }.into())
        }
    }

    /// The way after the first in `from..ways` that `attempt` accepts.
    fn first_way(
        &mut self,
        from: u32,
        ways: u64,
        slots: &mut [TermId],
        mut attempt: impl FnMut(&mut Self, usize, &mut [TermId]) -> bool,
    ) -> Result<u32, Stop> {
        let (before, mark): (SmallVec<[TermId; 16]>, _) =
            (SmallVec::from_slice(slots), self.bindings.mark());
        for way in u64::from(from)..ways {
            let next = u32::try_from(way + 1).map_err(|_| Limit::Unknown)?;
            if attempt(self, way as usize, slots) {
                return Ok(if way + 1 == ways { EXHAUSTED } else { next });
            }
            slots.copy_from_slice(&before);
            self.bindings.undo(mark);
            self.charge(|| 0)?;
        }
        Err(Why::False.into())
    }

    /// Matches a list against items and spliced lists, in each way that it can be divided.
    fn split(
        &mut self,
        ctor: CtorId,
        parts: &[(Pattern, bool)],
        list: TermId,
        slots: &mut [TermId],
        way: u32,
    ) -> Result<u32, Stop> {
        let items = self.whole_list(list)?;
        let lists = parts.iter().filter(|part| part.1).count() as u32;
        let singles = parts.len() as u32 - lists;
        let Some(spare) = items.len().checked_sub(singles as usize) else {
            return require(false);
        };
        self.terms.effort += items.len() as u64;
        let collection = self.terms.signature[ctor].collection;
        if collection == Some(Collection::Sequence) {
            let ways = if lists == 0 {
                u64::from(spare == 0)
            } else {
                (spare as u64 + 1).saturating_pow(lists - 1)
            };
            return self.first_way(way, ways, slots, |machine, way, slots| {
                machine.in_order(ctor, parts, &items, (way, spare, lists), slots)
            });
        }
        // In `Γ, A` the set Γ may have A too, so each item has twice as many ways.
        let choices = items.len()
            * if collection == Some(Collection::Set) {
                2
            } else {
                1
            };
        let ways = (choices as u64)
            .saturating_pow(singles)
            .saturating_mul(u64::from(lists.max(1)).saturating_pow(items.len() as u32));
        self.first_way(way, ways, slots, |machine, way, slots| {
            machine.in_any_order(ctor, parts, &items, (way, choices, lists as usize), slots)
        })
    }

    /// `way` gives the length of each spliced list but the last, as its digits.
    fn in_order(
        &mut self,
        ctor: CtorId,
        parts: &[(Pattern, bool)],
        mut items: &[TermId],
        (mut way, mut spare, mut lists): (usize, usize, u32),
        slots: &mut [TermId],
    ) -> bool {
        let base = spare + 1;
        parts.iter().all(|(part, is_list)| {
            if !is_list {
                return items
                    .split_off_first()
                    .is_some_and(|&item| self.matches(part, item, slots));
            }
            lists -= 1;
            let length = if lists == 0 { spare } else { way % base };
            let Some(left) = spare.checked_sub(length) else {
                return false;
            };
            (way, spare) = (way / base, left);
            let list = self.terms.extend(
                ctor,
                TermId::NIL,
                items.split_off(..length).unwrap_or_default(),
            );
            self.matches(part, list, slots)
        })
    }

    /// `way` gives the item for each single part, then the list for each other item, as its digits.
    fn in_any_order(
        &mut self,
        ctor: CtorId,
        parts: &[(Pattern, bool)],
        items: &[TermId],
        (mut way, choices, lists): (usize, usize, usize),
        slots: &mut [TermId],
    ) -> bool {
        let mut taken = vec![false; items.len()];
        for (part, _) in parts.iter().filter(|part| !part.1) {
            let (choice, index) = (way % choices, way % choices % items.len());
            way /= choices;
            if (choice < items.len() && std::mem::replace(&mut taken[index], true))
                || !self.matches(part, items[index], slots)
            {
                return false;
            }
        }
        let mut rests = vec![TermId::NIL; lists];
        for (&item, _) in items.iter().zip(taken).filter(|pair| !pair.1) {
            let Some(rest) = rests.get_mut(way % lists.max(1)) else {
                return false;
            };
            *rest = self.terms.push(ctor, *rest, item);
            way /= lists;
        }
        parts
            .iter()
            .filter(|part| part.1)
            .zip(rests)
            .all(|((part, _), rest)| self.matches(part, rest, slots))
    }
}
