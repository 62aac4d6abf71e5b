//! The side conditions and the operations on terms that every system has.
//!
//! These are constructors like any other, so a condition is a term that prints as it was written,
//! with values in place of its metavariables.

use super::{Level, Tier};
use crate::term::{Arithmetic, CtorId, SortId, Sorts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberClass {
    Natural,
    Integer,
    Rational,
}

/// What a constructor computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Arithmetic(Arithmetic),
    Negate,
    Compare(Comparison),
    And,
    Or,
    Not,
    /// `i1 op i2`: whichever of the above the operator is spelt like.
    Apply,
    Sine,
    Cosine,
    Round,
    /// A name as a string.
    Quote,
    /// A string as a name, if it can be written as one.
    Unquote,
    /// Of a term, a name and its replacement.
    Substitute,
    /// In a map of this sort.
    Lookup(SortId),
    Update {
        list: CtorId,
        entry: CtorId,
    },
    /// The function that is the judgment of this number.
    Call(usize),
    Member,
    NotMember,
    Numbers(NumberClass),
    Free,
    Domain,
    Names,
    Subterms,
    Union,
    Instance,
    Generalize,
    /// Of a term, and a list of names with their replacements.
    SubstituteAll,
    /// Of a map, and a list of keys with their values.
    UpdateAll {
        list: CtorId,
        entry: CtorId,
    },
    /// Of a list.
    Distinct,
    /// `E[e]`, for this sort of contexts.
    Plug(SortId),
    /// The judgment of this number has no derivation. Its last part may be left out.
    Underivable(usize),
    /// `e1, ..., en` in a list. Its parts are `e_i`, `i`, and the three items as they were typed.
    Run,
    /// `for each i`, with its range if that is written. It is only ever printed.
    ForEach,
    /// The metavariable of a fixed part.
    Fixed,
    /// The variable convention: no name that a binder binds is in the term beside it.
    Apart,
}

impl Builtin {
    /// Whether it is true or false, rather than a term.
    pub fn is_test(self) -> bool {
        use Builtin::{
            And, Apart, Compare, Distinct, Instance, Member, Not, NotMember, Or, Underivable,
        };
        matches!(
            self,
            And | Or
                | Not
                | Compare(_)
                | Member
                | NotMember
                | Instance
                | Distinct
                | Apart
                | Underivable(_)
        )
    }

    /// The binary operation that is spelt so.
    pub fn named(token: &str) -> Option<Builtin> {
        use {Arithmetic::*, Comparison::*};
        Some(match token {
            "+" => Builtin::Arithmetic(Add),
            "-" => Builtin::Arithmetic(Subtract),
            "*" | "×" | "·" => Builtin::Arithmetic(Multiply),
            "/" | "÷" => Builtin::Arithmetic(Divide),
            "div" => Builtin::Arithmetic(Quotient),
            "mod" | "%" => Builtin::Arithmetic(Modulo),
            "=" | "==" => Builtin::Compare(Equal),
            "≠" | "<>" | "!=" | "/=" => Builtin::Compare(Unequal),
            "<" => Builtin::Compare(Less),
            "<=" | "≤" => Builtin::Compare(AtMost),
            ">" => Builtin::Compare(Greater),
            ">=" | "≥" => Builtin::Compare(AtLeast),
            "and" | "&&" | "∧" | "/\\" => Builtin::And,
            "or" | "||" | "∨" | "\\/" => Builtin::Or,
            _ => return None,
        })
    }
}

/// A built-in form.
#[derive(Clone, Debug)]
pub(super) struct Operation {
    pub ctor: CtorId,
    /// Its elements. `0`, `1` and `2` are holes, a leading space is kept, and a leading `^` marks
    /// a token that the object language may have too.
    pub form: &'static [&'static str],
    pub holes: [SortId; 3],
    pub yields: Sorts,
    pub level: Level,
    pub tier: Tier,
}
