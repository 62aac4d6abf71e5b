//! One rule file as a list of declarations, still as text.

use pest::Parser as _;
use pest::iterators::Pair;

use crate::source::Fault;
use crate::syntax::{
    Associativity, JudgmentDecl, JudgmentKind, LevelDecl, ProductionDecl, SortDecl, SpellingDecl,
    Text,
};
use crate::term::Collection;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Parser;

const KEYWORDS: [&str; 10] = [
    "system",
    "extends",
    "syntax",
    "precedence",
    "spellings",
    "judgment",
    "function",
    "unknown",
    "remove",
    "rename",
];

/// A judgment or a function, with what is said of it.
#[derive(Clone, Debug)]
pub(super) struct JudgmentText<'a> {
    pub declared: JudgmentDecl<'a>,
    pub outputs: Vec<Text<'a>>,
    pub finals: Vec<Text<'a>>,
    pub starts: Vec<Text<'a>>,
    pub hypotheses: Option<Text<'a>>,
}

/// A rule or a function's clause.
#[derive(Clone, Debug, Default)]
pub(super) struct RuleText<'a> {
    /// Empty for a clause that has none.
    pub name: String,
    /// The phrases on each line above the bar, then the conditions beside it.
    pub premises: Vec<Vec<Text<'a>>>,
    pub hints: Vec<Text<'a>>,
    pub conclusion: Text<'a>,
    /// The text of the file that it is in.
    pub file: Text<'a>,
}

#[derive(Clone, Debug)]
pub(super) enum Item<'a> {
    System(Text<'a>, Option<Text<'a>>),
    Extends(Text<'a>),
    Sort(SortDecl<'a>),
    Precedence(Vec<LevelDecl<'a>>),
    Spelling(SpellingDecl<'a>),
    Judgment(JudgmentText<'a>),
    Unknown(Text<'a>),
    RemoveJudgment(Text<'a>),
    /// A rule's name, its new name or none to remove it, and a symbol of its judgment.
    Rename(Text<'a>, Option<Text<'a>>, Option<Text<'a>>),
    Rule(RuleText<'a>),
}

struct Reader<'a, 'f> {
    file: Text<'a>,
    items: Vec<Item<'a>>,
    faults: &'f mut Vec<Fault>,
    in_function: bool,
}

/// A line of a block: whether it is a bar, and its phrases, of which a bar's first is its dashes.
type Line<'a> = (bool, Vec<Text<'a>>);

pub(super) fn parse<'a>(file: Text<'a>, faults: &mut Vec<Fault>) -> Vec<Item<'a>> {
    let mut reader = Reader {
        file,
        items: Vec::new(),
        faults,
        in_function: false,
    };
    match Parser::parse(Rule::file, file.text) {
        Ok(pairs) => pairs
            .flat_map(Pair::into_inner)
            .for_each(|pair| reader.item(pair)),
        Err(error) => {
            let (pest::error::InputLocation::Pos(at) | pest::error::InputLocation::Span((at, _))) =
                error.location;
            reader
                .faults
                .push(Fault::new(at..at, "this line cannot be read").shifted(file.at));
        }
    }
    reader.items
}

impl<'a> Reader<'a, '_> {
    fn text(&self, pair: &Pair<'a, Rule>) -> Text<'a> {
        self.file
            .slice(pair.as_span().start()..pair.as_span().end())
    }

    fn texts(&self, pair: Pair<'a, Rule>) -> Vec<Text<'a>> {
        pair.into_inner().map(|inner| self.text(&inner)).collect()
    }

    fn item(&mut self, pair: Pair<'a, Rule>) {
        let kind = pair.as_rule();
        self.in_function = kind == Rule::function || (self.in_function && kind == Rule::block);
        let items = match kind {
            Rule::sort => self.sort(pair).into_iter().collect(),
            Rule::precedence => vec![Item::Precedence(
                pair.into_inner()
                    .map(|level| level_of(&self.texts(level)))
                    .collect(),
            )],
            Rule::spellings => pair
                .into_inner()
                .map(|line| Item::Spelling(spelling_of(&self.texts(line))))
                .collect(),
            Rule::judgment | Rule::function => vec![self.judgment(pair)],
            Rule::block => {
                let lines: Vec<Line> = pair
                    .into_inner()
                    .map(|line| (line.as_rule() == Rule::bar, self.texts(line)))
                    .collect();
                return self.block(&lines);
            }
            _ => match (kind, &self.texts(pair)[..]) {
                (Rule::system, [name, title @ ..]) => {
                    vec![Item::System(*name, title.first().copied())]
                }
                (Rule::extends, [names]) if names.text.starts_with('"') => {
                    vec![Item::Extends(*names)]
                }
                (Rule::extends, [names]) => names.words().map(Item::Extends).collect(),
                (Rule::unknown, [names]) => names.words().map(Item::Unknown).collect(),
                (Rule::remove_judgment, [form]) => vec![Item::RemoveJudgment(*form)],
                (Rule::remove, [names, of @ ..]) => names
                    .words()
                    .map(|name| Item::Rename(name, None, of.first().copied()))
                    .collect(),
                (Rule::rename, [old, new, of @ ..]) => {
                    vec![Item::Rename(*old, Some(*new), of.first().copied())]
                }
                _ => Vec::new(),
            },
        };
        self.items.extend(items);
    }

    fn sort(&mut self, pair: Pair<'a, Rule>) -> Option<Item<'a>> {
        let whole = self.text(&pair);
        let mut inner = pair.into_inner();
        let names: Vec<Text> = self.text(&inner.next()?).words().collect();
        let productions: Vec<ProductionDecl> = inner
            .map(|alternative| self.production(alternative))
            .collect();
        if names.is_empty() || productions.is_empty() {
            self.faults.push(
                whole
                    .fault("a sort needs metavariables before `::=`, and forms after it")
                    .hint("write `e ::= n | e + e`"),
            );
            return None;
        }
        Some(Item::Sort(SortDecl { names, productions }))
    }

    fn production(&self, alternative: Pair<'a, Rule>) -> ProductionDecl<'a> {
        let mut production = ProductionDecl::default();
        for pair in alternative.into_inner().flatten() {
            match pair.as_rule() {
                Rule::production => production.form = self.text(&pair),
                Rule::set => production.collection = Some(Collection::Set),
                Rule::map => production.collection = Some(Collection::Map),
                Rule::name => production.default = Some(self.text(&pair)),
                Rule::binding => {
                    let sides = self.texts(pair);
                    production.binds.extend(
                        sides[0]
                            .words()
                            .flat_map(|binder| sides[1].words().map(move |scope| (binder, scope))),
                    );
                }
                _ => {}
            }
        }
        production
    }

    fn judgment(&self, pair: Pair<'a, Rule>) -> Item<'a> {
        let kind = if pair.as_rule() == Rule::function {
            JudgmentKind::Function
        } else {
            JudgmentKind::Plain
        };
        let mut inner = pair.into_inner();
        let declared = JudgmentDecl {
            form: inner
                .next()
                .map(|form| self.text(&form))
                .unwrap_or_default(),
            kind,
        };
        let mut judgment = JudgmentText {
            declared,
            outputs: Vec::new(),
            finals: Vec::new(),
            starts: Vec::new(),
            hypotheses: None,
        };
        for detail in inner.map(|detail| self.texts(detail)) {
            match detail[0].text {
                "final" => judgment.finals.extend(&detail[1..]),
                "start" => judgment.starts.extend(&detail[1..]),
                "hypotheses" => judgment.hypotheses = Some(detail[1]),
                _ => judgment
                    .outputs
                    .extend(detail[1..].iter().flat_map(|names| names.words())),
            }
        }
        if !judgment.finals.is_empty() {
            judgment.declared.kind = JudgmentKind::Step;
        }
        Item::Judgment(judgment)
    }

    fn extent(&self, lines: &[Line<'a>]) -> Option<Text<'a>> {
        Some(
            lines
                .first()?
                .1
                .first()?
                .through(*lines.last()?.1.last()?, self.file),
        )
    }

    fn block(&mut self, mut lines: &[Line<'a>]) {
        while let Some(bar) = lines.iter().position(|line| line.0) {
            // A conclusion may run over several lines, unless another rule follows at once.
            let end = if lines[bar + 1..].iter().any(|line| line.0) {
                bar + 2 - usize::from(lines[bar + 1].0)
            } else {
                lines.len()
            };
            match self.extent(&lines[bar + 1..end]) {
                Some(conclusion) => self.rule(&lines[..bar], &lines[bar].1, conclusion),
                None => self.faults.push(
                    lines[bar].1[0]
                        .fault("this rule has no conclusion")
                        .hint("write it on the line directly below the bar"),
                ),
            }
            lines = &lines[end..];
        }
        if self.in_function {
            let continues = |line: &Line| {
                ["if ", "where ", "= ", "otherwise"]
                    .iter()
                    .any(|start| line.1[0].text.starts_with(start))
                    || line.1[0].text == "="
            };
            lines
                .chunk_by(|_, next| continues(next))
                .for_each(|clause| self.clause(clause));
        } else if let Some(line) = lines.first() {
            self.faults.push(stray(line.1[0]));
        }
    }

    fn rule(&mut self, above: &[Line<'a>], bar: &[Text<'a>], conclusion: Text<'a>) {
        let mut rule = RuleText {
            premises: above.iter().map(|line| line.1.clone()).collect(),
            conclusion,
            file: self.file,
            ..RuleText::default()
        };
        let label = bar.get(1).copied().unwrap_or_default();
        let name = label.text.split(' ').next().unwrap_or_default();
        let bracketed = name
            .strip_prefix(['(', '['])
            .and_then(|name| name.strip_suffix([')', ']']));
        rule.name = bracketed.unwrap_or(name).to_owned();
        let beside: Vec<Text> = std::iter::once(label.slice(name.len()..label.text.len()))
            .chain(bar.iter().skip(2).copied())
            .collect();
        if rule.name.is_empty() || rule.name.contains(['{', '}', ';']) {
            self.faults.push(
                bar[0]
                    .fault("this rule needs a name")
                    .hint("write one word after the bar: `------ Plus`"),
            );
        } else if let Some(other) = self.beside(&beside, &mut rule) {
            let fault = other.fault("only `if …` or `try …` can follow a rule's name");
            self.faults
                .push(fault.hint("a name is one word, and rules stand one below the other"));
        } else {
            self.items.push(Item::Rule(rule));
        }
    }

    /// Takes conditions and hints. Returns the first phrase that is neither.
    fn beside(&self, phrases: &[Text<'a>], rule: &mut RuleText<'a>) -> Option<Text<'a>> {
        let mut hinting = None;
        for &phrase in phrases
            .iter()
            .filter(|phrase| !["", "otherwise"].contains(&phrase.text))
        {
            let keyword = ["if", "where", "try"]
                .into_iter()
                .find(|&word| phrase.text.split(' ').next() == Some(word));
            hinting = keyword.map(|word| word == "try").or(hinting);
            let condition = phrase.slice(keyword.map_or(0, str::len)..phrase.text.len());
            match hinting {
                None => return Some(phrase),
                Some(_) if condition.text.is_empty() => {}
                Some(true) => rule.hints.push(condition),
                Some(false) => rule.premises.push(vec![condition]),
            }
        }
        None
    }

    /// `name: f(x) = y   if x ≠ 0`
    fn clause(&mut self, lines: &[Line<'a>]) {
        let mut phrases: Vec<Text> = lines
            .iter()
            .flat_map(|line| line.1.iter().copied())
            .collect();
        let mut rule = RuleText {
            file: self.file,
            ..RuleText::default()
        };
        if let Some(name) = phrases[0]
            .text
            .split(' ')
            .next()
            .and_then(|word| word.strip_suffix(':'))
        {
            rule.name = name.to_owned();
            phrases[0] = phrases[0].slice(name.len() + 1..phrases[0].text.len());
        }
        // A result may itself start with `if`, directly after its `=`.
        let starts_guard = |at: &usize| {
            ["if", "where", "otherwise"]
                .contains(&phrases[*at].text.split(' ').next().unwrap_or_default())
                && !phrases[at - 1].text.ends_with('=')
        };
        let guards = (1..phrases.len())
            .find(starts_guard)
            .unwrap_or(phrases.len());
        rule.conclusion = phrases[0].through(phrases[guards - 1], self.file);
        self.beside(&phrases[guards..], &mut rule);
        self.items.push(Item::Rule(rule));
    }
}

fn level_of<'a>(texts: &[Text<'a>]) -> LevelDecl<'a> {
    let associativity = match texts[0].text {
        "left" => Associativity::Left,
        "right" => Associativity::Right,
        _ => Associativity::Neither,
    };
    LevelDecl {
        associativity,
        entries: texts[1..].to_vec(),
    }
}

fn spelling_of<'a>(texts: &[Text<'a>]) -> SpellingDecl<'a> {
    match texts[1].text {
        "shown" => SpellingDecl {
            old: texts[0],
            new: texts[2],
            shown: true,
        },
        _ => SpellingDecl {
            new: texts[0],
            old: texts[2],
            shown: false,
        },
    }
}

/// The error for a line that belongs to nothing.
fn stray(phrase: Text) -> Fault {
    let word = phrase.text.split(' ').next().unwrap_or_default();
    let fault = phrase.fault("this is neither a declaration nor part of a rule");
    match word {
        _ if KEYWORDS.contains(&word) => fault.hint(format!("`{word}` starts at the left margin, and what it declares follows on the same line")),
        _ if word.starts_with(['#', '%']) || word.starts_with("(*") || word == "--" => fault.hint("a comment starts with `//`"),
        _ if phrase.text.contains(":=") && phrase.text.contains('|') => fault.hint("a sort is declared with `::=`"),
        _ => fault.suggest(word, KEYWORDS.into_iter().chain(["left", "right", "output", "final"])).hint("a rule is its premises, a bar `--- Name` and its conclusion, with no blank line between them"),
    }
}
