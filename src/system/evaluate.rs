//! Computes the operations in side conditions.

use std::cmp::Ordering;

use super::condition::{Stop, Why};
use super::{Machine, Pattern};
use crate::limits::Limit;
use crate::syntax::{Builtin, Comparison, Grammar, Notation, NumberClass};
use crate::term::{Arithmetic, CtorId, Number, TermId, Terms};

/// The operation that a term of an operator sort is spelt like.
pub(super) fn operator(grammar: &Grammar, terms: &Terms, term: TermId) -> Option<Builtin> {
    Builtin::named(Notation { grammar, terms }.token(term)?)
}

/// A value on its way through a calculation. Only the last is interned.
#[derive(Clone)]
enum Value {
    Term(TermId),
    Number(Number),
    Truth(bool),
}

impl Machine<'_> {
    /// The term that an expression stands for.
    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        pattern: &Pattern,
        slots: &mut [TermId],
    ) -> Result<TermId, Stop> {
        let Pattern::Operation(builtin, args) = pattern else {
            let term = self.build(pattern, slots);
            return Ok(self.bindings.resolve(&mut self.terms, term));
        };
        let value = self.operate(*builtin, args, slots)?;
        self.term_of(value)
    }

    /// Like `evaluate`, for a term that must have no unknowns.
    #[inline(always)]
    pub(super) fn known(
        &mut self,
        pattern: &Pattern,
        slots: &mut [TermId],
    ) -> Result<TermId, Stop> {
        let term = self.evaluate(pattern, slots)?;
        if self.terms.is_open(term) {
            Err(Limit::Unknown.into())
        } else {
            Ok(term)
        }
    }

    pub(super) fn truth(&mut self, pattern: &Pattern, slots: &mut [TermId]) -> Result<bool, Stop> {
        match self.value(pattern, slots)? {
            Value::Truth(truth) => Ok(truth),
            other => {
                let term = self.term_of(other)?;
                let truth = self
                    .system
                    .grammar
                    .truth
                    .iter()
                    .position(|&truth| truth == Some(term));
                truth
                    .map(|index| index == 1)
                    .ok_or_else(|| self.unless_open(term, Why::NotTruth(term)))
            }
        }
    }

    fn unless_open(&self, term: TermId, why: Why) -> Stop {
        if self.terms.ctor(term) == CtorId::UNKNOWN {
            Limit::Unknown.into()
        } else {
            why.into()
        }
    }

    #[inline]
    fn term_of(&mut self, value: Value) -> Result<TermId, Stop> {
        match value {
            Value::Term(term) => Ok(term),
            Value::Number(number) => Ok(self.terms.number(number)),
            Value::Truth(truth) => {
                self.system.grammar.truth[usize::from(truth)].ok_or(Why::NoTruthValues.into())
            }
        }
    }

    fn number(&mut self, pattern: &Pattern, slots: &mut [TermId]) -> Result<Number, Stop> {
        match self.value(pattern, slots)? {
            Value::Number(number) => Ok(number),
            other => {
                let term = self.term_of(other)?;
                self.terms
                    .value(term)
                    .ok_or_else(|| self.unless_open(term, Why::NotNumber(term)))
            }
        }
    }

    #[inline(always)]
    fn value(&mut self, pattern: &Pattern, slots: &mut [TermId]) -> Result<Value, Stop> {
        match pattern {
            Pattern::Operation(builtin, args) => self.operate(*builtin, args, slots),
            _ => self.evaluate(pattern, slots).map(Value::Term),
        }
    }

    #[inline(never)]
    fn operate(
        &mut self,
        builtin: Builtin,
        args: &[Pattern],
        slots: &mut [TermId],
    ) -> Result<Value, Stop> {
        Ok(match (builtin, args) {
            (Builtin::Apply, [left, name, right]) => {
                let name = self.known(name, slots)?;
                let builtin = operator(&self.system.grammar, &self.terms, name)
                    .ok_or(Why::NoOperation(name))?;
                self.binary(builtin, left, right, slots)?
            }
            (Builtin::Negate, [only]) => Value::Number(
                Number::Small(0)
                    .apply(Arithmetic::Subtract, &self.number(only, slots)?)
                    .ok_or(Why::False)?,
            ),
            (Builtin::Not, [only]) => Value::Truth(!self.truth(only, slots)?),
            (Builtin::Sine, [angle]) => Value::Number(self.number(angle, slots)?.sine()),
            (Builtin::Cosine, [angle]) => Value::Number(
                self.number(angle, slots)?
                    .apply(Arithmetic::Add, &Number::Small(90))
                    .ok_or(Why::False)?
                    .sine(),
            ),
            (Builtin::Quote, [name]) => {
                let name = self.known(name, slots)?;
                let text = self.notation().text(name, self.meter.limits.max_output)?;
                Value::Term(self.terms.string(&text))
            }
            (Builtin::Unquote, [string]) => {
                let string = self.known(string, slots)?;
                let text = (self.terms.ctor(string) == CtorId::STRING)
                    .then(|| self.terms.text(string).to_owned())
                    .ok_or(Why::False)?;
                Value::Term(if self.system.grammar.is_name(&text) {
                    self.terms.name(&text)
                } else {
                    string
                })
            }
            (Builtin::Substitute, [term, name, new]) => {
                let [term, name, new] = [
                    self.known(term, slots)?,
                    self.known(name, slots)?,
                    self.evaluate(new, slots)?,
                ];
                Value::Term(self.terms.substitute(term, &[(name, new)]))
            }
            (Builtin::Lookup(sort), [map, key]) => {
                let (map, key) = (self.keyed(map, slots)?, self.known(key, slots)?);
                Value::Term(
                    self.terms
                        .lookup(map, key)
                        .or(self.system.grammar.sorts[sort.index()].default)
                        .ok_or(Why::Missing { key, map })?,
                )
            }
            (Builtin::Update { list, entry }, [map, key, value]) => {
                let (map, parts) = (
                    self.keyed(map, slots)?,
                    [self.known(key, slots)?, self.evaluate(value, slots)?],
                );
                let entry = self.terms.make(entry, &parts);
                Value::Term(self.terms.update(list, map, entry))
            }
            (builtin, [left, right]) => self.binary(builtin, left, right, slots)?,
            _ => return Err(Why::False.into()),
        })
    }

    fn binary(
        &mut self,
        builtin: Builtin,
        left: &Pattern,
        right: &Pattern,
        slots: &mut [TermId],
    ) -> Result<Value, Stop> {
        Ok(match builtin {
            Builtin::And => Value::Truth(self.truth(left, slots)? && self.truth(right, slots)?),
            Builtin::Or => Value::Truth(self.truth(left, slots)? || self.truth(right, slots)?),
            Builtin::Member | Builtin::NotMember => {
                Value::Truth(self.contains(right, left, slots)? == (builtin == Builtin::Member))
            }
            Builtin::Compare(comparison @ (Comparison::Equal | Comparison::Unequal)) => {
                let (a, b) = (self.known(left, slots)?, self.known(right, slots)?);
                Value::Truth(self.terms.equivalent(a, b) == (comparison == Comparison::Equal))
            }
            _ => {
                let (a, b) = (self.number(left, slots)?, self.number(right, slots)?);
                let most = self.meter.limits.max_digits;
                let result = match (builtin, b) {
                    (Builtin::Compare(comparison), b) => {
                        return Ok(Value::Truth(holds(comparison, a.compare(&b))));
                    }
                    (Builtin::Arithmetic(operation), b) => {
                        a.apply(operation, &b).ok_or(Why::DivisionByZero)?
                    }
                    (_, Number::Small(places))
                        if u64::try_from(places).is_ok_and(|places| places <= most) =>
                    {
                        a.round(places as usize)
                    }
                    _ => return Err(Limit::Digits(most).into()),
                };
                if result.digits() > most {
                    return Err(Limit::Digits(most).into());
                }
                Value::Number(result)
            }
        })
    }

    /// A list whose length and keys are known. Its values may have unknowns.
    #[inline]
    fn keyed(&mut self, pattern: &Pattern, slots: &mut [TermId]) -> Result<TermId, Stop> {
        let map = self.evaluate(pattern, slots)?;
        let mut rest = if self.terms.is_open(map) {
            self.terms.unwrapped(map)
        } else {
            map
        };
        while self.terms.is_open(rest) {
            match *self.terms.args(rest) {
                [before, entry]
                    if self.terms.is_list(rest) && !self.terms.is_open(self.terms.key(entry)) =>
                {
                    rest = before
                }
                _ => return Err(Limit::Unknown.into()),
            }
        }
        Ok(map)
    }

    pub(super) fn contains(
        &mut self,
        collection: &Pattern,
        member: &Pattern,
        slots: &mut [TermId],
    ) -> Result<bool, Stop> {
        let member_term = self.known(member, slots)?;
        if let Pattern::Operation(Builtin::Numbers(class), _) = collection {
            let within = |number: Number| {
                *class == NumberClass::Rational
                    || (number.is_integer()
                        && (*class == NumberClass::Integer || !number.is_negative()))
            };
            return Ok(self.terms.value(member_term).is_some_and(within));
        }
        let members = self.members(collection, slots)?;
        match members
            .iter()
            .any(|&other| self.terms.equivalent(other, member_term))
        {
            false if members.iter().any(|&other| self.terms.is_open(other)) => {
                Err(Limit::Unknown.into())
            }
            found => Ok(found),
        }
    }

    /// The members of what follows `∈`.
    pub(super) fn members(
        &mut self,
        pattern: &Pattern,
        slots: &mut [TermId],
    ) -> Result<Vec<TermId>, Stop> {
        let members = match pattern {
            Pattern::Operation(Builtin::Union, sides) => [
                self.members(&sides[0], slots)?,
                self.members(&sides[1], slots)?,
            ]
            .concat(),
            Pattern::Operation(Builtin::Numbers(_), _) => return Err(Limit::Unknown.into()),
            Pattern::Operation(Builtin::Domain, map) => {
                let map = self.keyed(&map[0], slots)?;
                self.terms
                    .items(self.terms.unwrapped(map))
                    .into_iter()
                    .map(|entry| self.terms.key(entry))
                    .collect()
            }
            Pattern::Operation(
                builtin @ (Builtin::Free | Builtin::Names | Builtin::Subterms),
                term,
            ) => {
                let term = self.known(&term[0], slots)?;
                match builtin {
                    Builtin::Free => self.terms.free_names(term),
                    Builtin::Names => self.terms.leaves(&[term], CtorId::NAME),
                    _ => self.terms.walk(&[term], |_| true),
                }
            }
            _ => {
                let list = self.evaluate(pattern, slots)?;
                self.whole_list(list)?
            }
        };
        self.terms.effort += members.len() as u64;
        Ok(members)
    }

    /// The items of a list that does not begin with an unknown.
    pub(super) fn whole_list(&self, list: TermId) -> Result<Vec<TermId>, Limit> {
        let list = self.terms.unwrapped(list);
        let items = self.terms.items(list);
        let start = items.iter().fold(list, |rest, _| self.terms.args(rest)[0]);
        if self.terms.is_open(start) {
            Err(Limit::Unknown)
        } else {
            Ok(items)
        }
    }
}

fn holds(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::Unequal => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
    }
}
