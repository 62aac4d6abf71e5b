//! The other ways to type a symbol: in ASCII, as a TeX command, or as a PDF pastes it.

/// A symbol as it is typeset, its usual ASCII spelling, and further spellings.
///
/// A declared token belongs to the first row that has it in one of the first two columns.
const SYMBOLS: &[(&str, &str, &[&str])] = &[
    ("⇓", "==>", &["\\Downarrow", "⟹", "=⇒", "⇩"]),
    (
        "⟶",
        "-->",
        &["→", "-→", "\\longrightarrow", "\\rightarrow", "\\to"],
    ),
    (
        "→",
        "->",
        &["⟶", "-->", "\\to", "\\rightarrow", "\\longrightarrow"],
    ),
    ("⇒", "=>", &["⟹", "\\Rightarrow"]),
    ("⟹", "==>", &["⇒", "=⇒", "\\Longrightarrow"]),
    ("↦", "|->", &["⟼", "7→", "→", "->", "\\mapsto"]),
    ("↓", "\\downarrow", &[]),
    ("←", "<-", &["\\leftarrow", "\\gets"]),
    ("↔", "<->", &["⟷", "\\leftrightarrow"]),
    ("⇝", "~>", &["\\leadsto", "\\rightsquigarrow"]),
    ("⊢", "|-", &["⊦", "├", "\\vdash"]),
    ("⊨", "|=", &["\\models", "\\vDash"]),
    ("≤", "<=", &["⩽", "\\leq", "\\le"]),
    ("≥", ">=", &["⩾", "\\geq", "\\ge"]),
    ("≠", "!=", &["/=", "<>", "\\neq", "\\ne"]),
    ("≡", "===", &["\\equiv"]),
    ("≽", ":>", &["⪰", "\\succeq"]),
    ("∈", "in", &["∊", "\\in"]),
    ("∉", "notin", &["not in", "/∈", "\\notin"]),
    ("∪", "union", &["\\cup"]),
    ("λ", "\\", &["\\lambda", "lambda"]),
    ("Λ", "/\\", &["\\Lambda"]),
    ("¬", "~", &["!", "\\neg", "\\lnot"]),
    ("∧", "/\\", &["&&", "&", "\\wedge", "\\land"]),
    ("∨", "\\/", &["||", "|", "\\vee", "\\lor"]),
    ("⊃", "->", &["→", "=>", "⇒", "\\supset", "\\to"]),
    ("⊤", "\\top", &[]),
    ("⊥", "_|_", &["⟂", "\\bot"]),
    ("∀", "forall", &["\\forall"]),
    ("∃", "exists", &["\\exists"]),
    ("×", "*", &["\\times"]),
    ("·", "\\cdot", &["⋅", "∙", "•"]),
    ("∅", "\\emptyset", &["\\varnothing"]),
    ("⟨", "<", &["\\langle", "‹"]),
    ("⟩", ">", &["\\rangle", "›"]),
    ("⟦", "[[", &["\\llbracket"]),
    ("⟧", "]]", &["\\rrbracket"]),
    ("≔", ":=", &[]),
    ("∷", "::", &[]),
    ("ℚ", "Q", &["rational"]),
    ("ℤ", "Z", &["integer"]),
    ("ℕ", "N", &["natural"]),
];

/// Tokens that may be typed as their row's symbol, but are typeset as they are declared.
const KEPT: &[&str] = &[
    "*", "<", ">", ":=", "::", "~", "in", "notin", "union", "forall", "exists", "Q", "Z", "N",
];

const GREEK: &[(&str, &str)] = &[
    ("α", "alpha"),
    ("β", "beta"),
    ("γ", "gamma"),
    ("δ", "delta"),
    ("ε", "epsilon"),
    ("η", "eta"),
    ("θ", "theta"),
    ("κ", "kappa"),
    ("μ", "mu"),
    ("ν", "nu"),
    ("π", "pi"),
    ("ρ", "rho"),
    ("σ", "sigma"),
    ("τ", "tau"),
    ("φ", "phi"),
    ("χ", "chi"),
    ("ψ", "psi"),
    ("ω", "omega"),
    ("Γ", "Gamma"),
    ("Δ", "Delta"),
    ("Θ", "Theta"),
    ("Π", "Pi"),
    ("Σ", "Sigma"),
    ("Φ", "Phi"),
    ("Ψ", "Psi"),
    ("Ω", "Omega"),
];

type Row = (&'static str, &'static str, &'static [&'static str]);

fn row(token: &str) -> Option<&'static Row> {
    if token.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    // `/\` is a conjunction before it is a capital lambda.
    let token = if token == "/\\" { "∧" } else { token };
    SYMBOLS.iter().find(|row| row.0 == token || row.1 == token)
}

/// A token without the star of a closure: `-->` for `-->*`.
fn starred(token: &str) -> Option<&str> {
    token
        .strip_suffix('*')
        .filter(|arrow| arrow.len() > 1 && (row(arrow).is_some() || subscripted(arrow).is_some()))
}

/// The other spellings of a declared token.
pub(super) fn aliases(token: &str) -> Vec<String> {
    if let Some(arrow) = starred(token) {
        let arrows = aliases(arrow).into_iter().chain([arrow.to_owned()]);
        return arrows
            .flat_map(|arrow| [format!("{arrow}*"), format!("{arrow}^*")])
            .filter(|other| other != token)
            .collect();
    }
    if let Some((arrow, subscript)) = subscripted(token) {
        let arrows = aliases(arrow).into_iter().chain([arrow.to_owned()]);
        let spellings = arrows.flat_map(|it| {
            [
                format!("{it}{subscript}"),
                format!("{it}_{subscript}"),
                format!("{it}_{{{subscript}}}"),
            ]
        });
        return spellings.filter(|other| other != token).collect();
    }

    let extra: &[&str] = match token {
        "*" => &["·", "⋅"],
        "<>" | "/=" => &["≠"],
        "/" => &["÷"],
        "&&" => &["∧"],
        "||" => &["∨"],
        "!" => &["¬"],
        _ => &[],
    };
    let own = row(token)
        .into_iter()
        .flat_map(|row| [row.0, row.1].into_iter().chain(row.2.iter().copied()));
    own.chain(extra.iter().copied())
        .filter(|&other| other != token)
        .map(str::to_owned)
        .collect()
}

/// A relation's symbol with a stroke through it: `≰` for `<=`. `None` for a word, and for one whose
/// negation is a side condition already.
pub(super) fn struck(token: &str) -> Option<String> {
    if token.starts_with(char::is_alphabetic) || ["=", "∈", ":"].contains(&token) {
        return None;
    }
    let symbol = shown(token).replace('⟶', "→").replace('⟹', "⇒");
    let mut rest = symbol.chars();
    let first = rest.next()?;
    Some(match unicode_normalization::char::compose(first, STROKE) {
        Some(whole) => format!("{whole}{}", rest.as_str()),
        None => format!("{first}{STROKE}{}", rest.as_str()),
    })
}

const STROKE: char = '\u{338}';

/// Whether two tokens are one symbol, perhaps typed in two ways.
pub(crate) fn same_symbol(a: &str, b: &str) -> bool {
    let spells =
        |own: &str, other: &str| row(own).is_some_and(|row| row.0 == own && row.1 == other);
    let is_command = |own: &str, other: &str| {
        own.len() > 2 && own.starts_with('\\') && from_command(own) == Some(&shown(other))
    };
    a == b || spells(a, b) || spells(b, a) || is_command(a, b) || is_command(b, a)
}

/// The symbol that a TeX command names: `⇓` for `\Downarrow`.
pub(crate) fn from_command(command: &str) -> Option<&'static str> {
    let exact = SYMBOLS
        .iter()
        .filter(|row| row.1 == command || row.2.contains(&command));
    // `\to` is the short arrow, though the long one accepts it.
    exact
        .map(|row| row.0)
        .min_by_key(|&symbol| symbol == "⟶" && !command.contains("long"))
        .or_else(|| greek(&command[1..]))
}

/// The Greek letter of this name: `Γ` for `Gamma`.
pub(crate) fn greek(name: &str) -> Option<&'static str> {
    GREEK
        .iter()
        .find(|letter| letter.1 == name)
        .map(|letter| letter.0)
}

/// How a declared token is typeset.
pub(crate) fn shown(token: &str) -> String {
    match (starred(token), row(token)) {
        (Some(arrow), _) => shown(arrow) + "*",
        (None, Some(row)) if !KEPT.contains(&token) => row.0.to_owned(),
        _ => token.to_owned(),
    }
}

/// `text` with its symbols and Greek letters spelt in ASCII.
pub(crate) fn ascii(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut buffer = [0; 4];
    for c in text.chars() {
        let symbol = &*c.encode_utf8(&mut buffer);
        let known = SYMBOLS
            .iter()
            .map(|row| (row.0, row.1))
            .chain(GREEK.iter().copied());
        match c {
            _ if c.is_ascii() => out.push(c),
            '…' => out.push_str("..."),
            _ => out.push_str(
                known
                    .into_iter()
                    .find(|pair| pair.0 == symbol)
                    .map_or(symbol, |pair| pair.1),
            ),
        }
    }
    out
}

/// Whether two names differ only in how their symbols are spelt: `⊃I` and `->I`.
pub(crate) fn same_name(declared: &str, typed: &str) -> bool {
    let respelt = |c: char| {
        aliases(c.encode_utf8(&mut [0; 4]))
            .into_iter()
            .map(move |alias| declared.replace(c, &alias))
    };
    declared == typed
        || !declared.is_ascii() && ascii(declared) == typed
        || declared
            .chars()
            .filter(|c| !c.is_ascii())
            .flat_map(respelt)
            .any(|name| name == typed)
}

/// An arrow and its subscript, if `token` is such as `→1` or `-->_{cbv}`.
pub(crate) fn subscripted(token: &str) -> Option<(&str, &str)> {
    let (arrow, subscript) = token.split_at(token.find(|c: char| c == '_' || c.is_ascii_digit())?);
    let subscript = subscript.trim_matches(['_', '{', '}']);
    let is_word = !subscript.is_empty() && subscript.chars().all(char::is_alphanumeric);
    (is_word && row(arrow).is_some() && !arrow.contains(char::is_alphabetic))
        .then_some((arrow, subscript))
}

/// The one character that papers print for a symbol that is typed as several.
pub(crate) fn ligature(text: &str) -> Option<&'static str> {
    Some(match text {
        "->" => "→",
        "<-" => "←",
        "<->" => "↔",
        "-->" | "--->" => "⟶",
        "=>" => "⇒",
        "==>" => "⟹",
        "<=>" => "⇔",
        "|->" => "↦",
        "~>" => "⇝",
        "->>" => "↠",
        "|-" => "⊢",
        "|=" => "⊨",
        "<=" => "≤",
        ">=" => "≥",
        ">>" => "≫",
        "<<" => "≪",
        "/\\" => "∧",
        "\\/" => "∨",
        "[[" => "⟦",
        "]]" => "⟧",
        "..." => "…",
        _ => return None,
    })
}
