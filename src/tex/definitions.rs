//! The commands that define a macro.

use std::rc::Rc;

use super::macros::{Macro, NO_VALUE, Parameter};
use super::reader::Meaning;
use super::{Placed, Reader, Token, Tokens, spell, tokens};

/// Reads the definition that `command` starts, if it starts one.
pub(super) fn read(reader: &mut Reader, command: &str) -> bool {
    match command {
        "newcommand"
        | "renewcommand"
        | "providecommand"
        | "DeclareRobustCommand"
        | "newrobustcmd"
        | "renewrobustcmd" => {
            let name = defined_name(reader);
            let defined = latex_macro(reader);
            if command != "providecommand" || !reader.defines(&name) {
                reader.define(name, defined);
            }
        }
        "NewDocumentCommand"
        | "RenewDocumentCommand"
        | "DeclareDocumentCommand"
        | "ProvideDocumentCommand" => {
            let name = defined_name(reader);
            let parameters = xparse_parameters(reader.argument());
            let body = reader.argument();
            define_if_understood(reader, name, Vec::new(), parameters, body);
        }
        "newenvironment" | "renewenvironment" => environment(reader),
        "def" | "gdef" | "edef" | "xdef" => tex_macro(reader),
        "let" => {
            let name = defined_name(reader);
            reader.take('=');
            reader.peek();
            let meaning = reader.unexpanded().map(|it| reader.meaning_of(it.token));
            reader.set_meaning(name, meaning);
        }
        "DeclareMathOperator" => {
            let name = defined_name(reader);
            let body = [tokens(r"\mathrm{", 0), reader.argument(), tokens("}", 0)].concat();
            define_if_understood(reader, name, Vec::new(), Some(Vec::new()), body);
        }
        "DeclarePairedDelimiter" => {
            let name = defined_name(reader);
            let body = [reader.argument(), tokens("#3", 0), reader.argument()].concat();
            let parameters = vec![
                Parameter::Star,
                Parameter::Optional(Vec::new()),
                Parameter::Plain,
            ];
            define_if_understood(reader, name, Vec::new(), Some(parameters), body);
        }
        _ => return false,
    }
    true
}

fn defined_name(reader: &mut Reader) -> Rc<str> {
    reader.take('*');
    spell(&reader.argument()).trim_start_matches('\\').into()
}

/// A macro whose `parameters` are not understood is left undefined, so that its uses are not misread.
fn define_if_understood(
    reader: &mut Reader,
    name: Rc<str>,
    prefix: Vec<Token>,
    parameters: Option<Vec<Parameter>>,
    body: Tokens,
) {
    match parameters {
        Some(parameters) => reader.define(
            name,
            Macro {
                prefix,
                parameters,
                body,
            },
        ),
        None => reader.set_meaning(name, None::<Meaning>),
    }
}

fn latex_macro(reader: &mut Reader) -> Macro {
    let count = reader.options().parse().unwrap_or(0).min(9);
    let mut parameters = Vec::from_iter(reader.optional().map(Parameter::Optional));
    parameters.resize_with(count.max(parameters.len()), || Parameter::Plain);
    Macro {
        prefix: Vec::new(),
        parameters,
        body: reader.argument(),
    }
}

/// An environment `x` is the commands `x` and `endx`, as in LaTeX.
fn environment(reader: &mut Reader) {
    let name = defined_name(reader);
    let opening = latex_macro(reader);
    let closing = Macro {
        body: reader.argument(),
        ..Macro::default()
    };
    reader.define(format!("end{name}").into(), closing);
    reader.define(name, opening);
}

fn tex_macro(reader: &mut Reader) {
    let name = defined_name(reader);
    let pattern = reader.take_while(|next| !matches!(next, Token::Open | Token::Close));
    let pattern = Vec::from_iter(pattern.into_iter().map(|it| it.token));
    let body = reader.argument();

    let mut parts = pattern.split(|it| *it == Token::Char('#'));
    let prefix = parts.next().unwrap_or_default().to_vec();
    let parameters = parts.map(|part| match part {
        [Token::Char('1'..='9')] => Some(Parameter::Plain),
        [Token::Char('1'..='9'), end @ ..] => Some(Parameter::Until(end.to_vec())),
        _ => None,
    });
    define_if_understood(reader, name, prefix, parameters.collect(), body);
}

/// The parameters of `{s m O{0} o}`.
fn xparse_parameters(specification: Tokens) -> Option<Vec<Parameter>> {
    let mut reader = Reader::new("");
    reader.insert(specification);

    let mut parameters = Vec::new();
    while let Some(Placed { token, .. }) = reader.unexpanded() {
        parameters.push(match token {
            Token::Char(' ' | '+' | '!') => continue,
            Token::Char('m') => Parameter::Plain,
            Token::Char('s') => Parameter::Star,
            Token::Char('o') => Parameter::Optional(vec![Token::command(NO_VALUE).into()]),
            Token::Char('O') => Parameter::Optional(reader.argument()),
            _ => return None,
        });
    }
    Some(parameters)
}
