//! Other texts that a query may stand for, if it has no reading of its own.

use crate::syntax::Grammar;

/// Whether a text is LaTeX.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Latex {
    /// Or TeX would drop some of it that may matter.
    No,
    /// If nothing else reads it.
    Perhaps,
    /// It stands between `$`s, has a command, and has nothing that only a program would have.
    Sure,
}

/// Whether `text` is LaTeX, where `before` is what wraps its start.
pub(super) fn latex(grammar: &Grammar, before: &str, text: &str) -> Latex {
    let before_each = |sign: char| {
        let starts = text.match_indices(sign).map(|it| &text[..it.0]);
        starts.filter(|it| !it.ends_with('\\'))
    };
    let starts_operand = |before: &str| {
        before
            .chars()
            .next_back()
            .is_none_or(|it| " ([{<⟨".contains(it))
    };

    let has_own_sign = "%#".chars().any(|sign| before_each(sign).next().is_some())
        || before_each('&').any(|_| grammar.has_spelling("&") || text.contains("&&"))
        || before_each('~').any(|it| grammar.has_spelling("~") && starts_operand(it));
    let is_formula = before.contains(['$', '\\']);
    if has_own_sign || !is_formula && !text.contains(['\\', '~']) {
        return Latex::No;
    }

    let has_long_name = text
        .split('_')
        .skip(1)
        .any(|it| it.bytes().take_while(u8::is_ascii_alphanumeric).count() > 1);
    match is_formula
        && text.contains('\\')
        && !has_long_name
        && !before_each('{').any(starts_operand)
    {
        true => Latex::Sure,
        false => Latex::Perhaps,
    }
}

/// A bracket may stand for another, but `(1]` is a slip.
pub(super) fn has_paired_brackets(text: &str) -> bool {
    let mut open = Vec::new();
    let outside_strings = text.split('"').step_by(2).flat_map(str::chars);
    for character in outside_strings {
        match ["()", "[]", "{}"].iter().find(|it| it.contains(character)) {
            Some(pair) if pair.starts_with(character) => open.push(pair),
            Some(pair) if open.pop() != Some(pair) => return false,
            _ => {}
        }
    }
    true
}

/// The texts that it may be short for.
pub(super) fn others(text: &str) -> Vec<String> {
    let binders = one_binder_each(text);
    let mut others = vec![angled(text), angled(&binders), binders];
    others.retain(|it| it != text);
    others.dedup();
    others
}

/// `λx y. e` as `λx. λy. e`.
fn one_binder_each(text: &str) -> String {
    let is_name_part = |it: char| it != 'λ' && (it.is_alphanumeric() || "_' ".contains(it));
    let mut out = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(['λ', '\\']) {
        let lambdas = ["λ", r"\lambda ", r"\"];
        let lambda = lambdas
            .into_iter()
            .find(|it| rest[at..].starts_with(it))
            .unwrap_or(r"\");
        out.push_str(&rest[..at + lambda.len()]);
        rest = &rest[at + lambda.len()..];

        let (names, after) = rest.split_at(rest.find(|it| !is_name_part(it)).unwrap_or(rest.len()));
        if let Some(dot) = [".", "->", "→"]
            .into_iter()
            .find(|it| after.starts_with(it))
        {
            let names = Vec::from_iter(names.split_whitespace());
            out.push_str(&names.join(&format!(" {dot} {lambda}")));
            rest = after;
        }
    }
    out + rest
}

/// `(e, σ) ⇓ v` as `⟨e, σ⟩ ⇓ v`: a pair that stands by itself beside an arrow, or is all there is.
fn angled(text: &str) -> String {
    let is_edge = |it: Option<char>| {
        it.is_none_or(|it| matches!(it, '←'..='⇿' | '⟰'..='⟿' | '>' | '-' | '=' | '*'))
    };
    let mut out = text.to_owned();
    let mut pairs = Vec::new();
    let mut depth = 0_usize;
    let mut start = 0;
    let mut has_comma = false;

    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' if depth == 0 => (start, has_comma, depth) = (at, false, 1),
            '(' | '[' | '{' => depth += 1,
            ',' if depth == 1 => has_comma = true,
            ')' | ']' | '}' => {
                depth = depth.saturating_sub(1);
                let is_alone = is_edge(text[..start].trim_end().chars().next_back())
                    && is_edge(text[at + 1..].trim_start().chars().next());
                pairs.extend(
                    (character == ')' && depth == 0 && has_comma && is_alone).then_some(start..at),
                );
            }
            _ => {}
        }
    }

    for pair in pairs.into_iter().rev() {
        out.replace_range(pair.end..=pair.end, "⟩");
        out.replace_range(pair.start..=pair.start, "⟨");
    }
    out
}
