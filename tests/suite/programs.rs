//! Random programs as text, with parentheses around every part.

use fastrand::Rng;

/// Fills the holes of one of `forms`, or at depth 0 gives one of `leaves`.
///
/// `#` is a program of the same kind, `%` one of `other`'s, and `$` a variable.
fn grow(
    rng: &mut Rng,
    depth: u32,
    leaves: &[&str],
    forms: &[&str],
    other: fn(&mut Rng, u32) -> String,
) -> String {
    let is_leaf = depth == 0 || rng.u8(..6) == 0;
    let form = *rng.choice(if is_leaf { leaves } else { forms }).unwrap();
    let fill = |c: char| match c {
        '#' => grow(rng, depth - 1, leaves, forms, other),
        '%' => other(rng, depth.min(2)),
        '$' => rng.choice(["x", "y"]).unwrap().to_owned(),
        _ => c.to_string(),
    };
    form.chars().map(fill).collect()
}

fn none(_: &mut Rng, _: u32) -> String {
    unreachable!("this language has one kind of program")
}

pub fn ifarith(rng: &mut Rng, depth: u32) -> String {
    grow(
        rng,
        depth,
        &["0", "1", "-1", "2", "3/4"],
        &["(plus # #)", "(div # #)", "(not #)", "(if # # #)"],
        none,
    )
}

pub fn simpl(rng: &mut Rng, depth: u32) -> String {
    let leaves = [
        "0", "1", "-2", "3", "7", "$", "$", "$", "1", "2", "5", "true",
    ];
    let forms = [
        "(# + #)",
        "(# * #)",
        "(if (# <= #) then # else #)",
        "(let $ = # in #)",
        "(let $ = # in #)",
        "(# + #)",
        "(if # then # else #)",
    ];
    format!("let x = 4 in {}", grow(rng, depth, &leaves, &forms, none))
}

pub fn sml(rng: &mut Rng, depth: u32) -> String {
    let forms = [
        "(# + #)",
        "(# - #)",
        "(# div #)",
        "(# mod #)",
        "(if (# < #) then # else #)",
        "((fn $ => #) #)",
        "let val $ = # in # end",
        "let fun f $ = # in (f #) end",
        "let fun f n = if n < 1 then # else f (n - 1) + n in f 2 end",
        "let val g = fn $ => # in g end",
    ];
    format!(
        "let val x = 4 in let val y = ~3 in {} end end",
        grow(rng, depth, &["0", "1", "~2", "3", "$", "$"], &forms, none)
    )
}

pub fn lambda(rng: &mut Rng, depth: u32) -> String {
    let body = grow(
        rng,
        depth,
        &["$", "$", "(λ$. $)"],
        &["(# #)", "(# #)", "(λ$. #)", "((λ$. #) #)"],
        none,
    );
    format!("(λx. λy. {body}) (λz. z) (λz. λw. z)")
}

fn imp_expression(rng: &mut Rng, depth: u32) -> String {
    grow(
        rng,
        depth,
        &["0", "1", "-1", "2", "$", "ans"],
        &["(# + #)", "(# * #)"],
        none,
    )
}

/// Each loop counts down a variable that nothing else sets but an inner loop, which leaves it at 0.
pub fn imp(rng: &mut Rng, depth: u32) -> String {
    let forms = [
        "(#; #)",
        "(#; #)",
        "(if % then # else #)",
        "(n := 2; while n (n := n + -1; #))",
    ];
    format!(
        "{}; ans := ans + x * 10 + y * 100",
        grow(
            rng,
            depth,
            &["skip", "$ := %", "ans := %"],
            &forms,
            imp_expression
        )
    )
}

pub fn logo(rng: &mut Rng, depth: u32) -> String {
    let leaves = [
        "home",
        "forward 1",
        "forward -2.5",
        "turn 90",
        "turn 33.3",
        "turn -400",
    ];
    format!(
        "[{}]",
        grow(
            rng,
            depth,
            &leaves,
            &["#; #", "#; #", "for 2 [#]", "for 0 [#]"],
            none
        )
    )
}

pub fn formula(rng: &mut Rng, depth: u32) -> String {
    grow(
        rng,
        depth,
        &["A", "B", "C", "A", "B", "⊥", "⊤"],
        &["(¬ #)", "(# ∧ #)", "(# ∨ #)", "(# ⊃ #)", "(# ⊃ #)"],
        none,
    )
}

/// Text as nested lists, by its parentheses.
#[derive(Debug)]
pub enum Tree {
    Word(String),
    List(Vec<Tree>),
}

impl Tree {
    pub fn read(text: &str) -> Tree {
        let mut open = vec![Vec::new()];
        for word in text
            .replace('(', " ( ")
            .replace(')', " ) ")
            .split_whitespace()
        {
            let item = match word {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => Tree::List(open.pop().unwrap()),
                _ => Tree::Word(word.to_owned()),
            };
            open.last_mut().unwrap().push(item);
        }
        Tree::List(open.remove(0))
    }

    /// Its text if it is a word, and otherwise nothing.
    pub fn word(&self) -> &str {
        match self {
            Tree::Word(word) => word,
            Tree::List(_) => "",
        }
    }

    pub fn parts(&self) -> &[Tree] {
        match self {
            Tree::Word(_) => &[],
            Tree::List(parts) => parts,
        }
    }
}
