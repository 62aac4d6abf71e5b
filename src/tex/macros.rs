//! An author's macro, and what it stands for with some arguments.

use super::{Placed, Token, Tokens};

/// What xparse gives for an optional argument that is not there, and for a star that is.
pub(super) const NO_VALUE: &str = "@novalue";
pub(super) const STARRED: &str = "BooleanTrue";

#[derive(Debug)]
pub(super) enum Parameter {
    Plain,
    /// In square brackets, with its default.
    Optional(Tokens),
    Star,
    /// All that stands before these tokens.
    Until(Vec<Token>),
}

#[derive(Debug, Default)]
pub(super) struct Macro {
    /// What must follow its name, as the `(` of `\def\a(#1)`.
    pub prefix: Vec<Token>,
    pub parameters: Vec<Parameter>,
    pub body: Tokens,
}

impl Macro {
    /// Its body with each `#1` replaced, unless that has more than `most` tokens. The body's own
    /// tokens are placed at the `call`.
    pub fn expansion(&self, call: &Placed, arguments: &[Tokens], most: usize) -> Option<Tokens> {
        let mut expansion = Vec::with_capacity(self.body.len());
        let mut body = self.body.iter().map(|it| &it.token);
        let placed = |token: &Token| Placed {
            token: token.clone(),
            span: call.span,
            depth: call.depth + 1,
        };

        while let Some(token) = body.next() {
            if *token != Token::Char('#') {
                expansion.push(placed(token));
                continue;
            }
            match body.next() {
                Some(Token::Char(digit @ '1'..='9')) => {
                    let argument = arguments.get(*digit as usize - '1' as usize);
                    expansion.extend(argument.into_iter().flatten().cloned());
                }
                other => expansion.extend(other.map(placed)),
            }
            if expansion.len() > most {
                return None;
            }
        }
        (expansion.len() <= most).then_some(expansion)
    }
}
