//! From productions to spellings.
//!
//! A production has one spelling for each operator that its `op` can be, and for each choice of
//! optional parts and empty lists left out. So no spelling is empty, and the parser needs no rule
//! for empty text.

use super::builtin::Operation;
use super::declare::{Draft, Production};
use super::form::{self, Atom, AtomKind};
use super::precedence::{self, Table};
use super::{
    Class, Declarations, Element, Grammar, Hole, Level, Reach, Slot, Spelling, SpellingDecl,
    Terminal, TerminalId, automaton, level, lexer, symbols,
};
use crate::source::Fault;
use crate::term::{Args, CtorId, Number, SortId, Sorts, TermId, Terms};

/// A production on its way to being a spelling.
#[derive(Clone)]
struct Variant {
    /// Each atom, with the part that it stands for if it is a hole.
    atoms: Vec<(Atom, u8)>,
    args: Args,
    printed: bool,
    rules_only: bool,
    /// The operator that decides its precedence, where that is not its first token.
    operators: Vec<String>,
}

impl Variant {
    fn of(atoms: &[Atom]) -> Variant {
        let mut holes = 0;
        let numbered = atoms.iter().map(|atom| {
            holes += u8::from(atom.sort().is_some());
            (atom.clone(), holes.wrapping_sub(1))
        });
        let atoms: Vec<(Atom, u8)> = numbered.collect();
        Variant {
            atoms,
            args: Args::from_elem(TermId::NONE, holes.into()),
            printed: true,
            rules_only: false,
            operators: Vec::new(),
        }
    }

    /// This variant without some atoms, whose holes are fixed to what `value` gives.
    fn without(
        &self,
        dropped: impl Fn(&Atom, u8) -> bool,
        value: impl Fn(SortId) -> TermId,
    ) -> Variant {
        let mut variant = Variant {
            atoms: Vec::new(),
            ..self.clone()
        };
        let mut glued = false;
        for (atom, arg) in &self.atoms {
            if dropped(atom, *arg) {
                glued |= !atom.spaced
                    && variant
                        .atoms
                        .last()
                        .is_some_and(|last| last.0.is(Class::Open));
                if let Some(sort) = atom.sort() {
                    variant.args[usize::from(*arg)] = value(sort);
                }
            } else {
                variant.atoms.push((
                    Atom {
                        spaced: !std::mem::take(&mut glued) && atom.spaced,
                        ..atom.clone()
                    },
                    *arg,
                ));
            }
        }
        variant
    }
}

struct Speller<'a> {
    draft: Draft,
    terms: &'a mut Terms,
    table: Table,
}

pub(super) fn spell(
    draft: Draft,
    operations: &[Operation],
    declarations: &Declarations,
    terms: &mut Terms,
) -> Result<Grammar, Vec<Fault>> {
    let mut faults = Vec::new();
    let table = Table::new(&declarations.levels, &draft, &mut faults);
    let mut speller = Speller {
        draft,
        terms,
        table,
    };
    speller.terminal("end of input", Reach::Rules);
    speller.find_constants();
    for production in speller.draft.productions.clone() {
        faults.extend(
            speller
                .production(&production, Variant::of(&production.atoms))
                .err(),
        );
    }
    speller.lists_and_parentheses();
    faults.extend(
        declarations
            .spellings
            .iter()
            .filter_map(|spelling| speller.respell(spelling).err()),
    );
    speller.operations(operations);
    faults.extend(speller.defaults().err());
    let Speller {
        draft: Draft {
            mut grammar,
            productions,
            ..
        },
        table,
        ..
    } = speller;
    faults.extend(table.unused());
    let somewhere = || {
        productions
            .first()
            .map_or(0..0, |production| production.atoms[0].span.clone())
    };
    if grammar.terminals.len() > TerminalId::MOST
        || grammar.spellings.len() > 4000
        || !precedence::mark_swallowing(&mut grammar.spellings)
    {
        faults.push(Fault::new(
            somewhere(),
            "this notation has too many symbols, forms or precedence levels",
        ));
    }
    faults.extend(self_reading(&grammar).map(|sort| {
        let span = grammar
            .sorts
            .get(sort.index())
            .and_then(|sort| sort.alternatives.first())
            .map_or_else(somewhere, |atoms| atoms[0].span.clone());
        Fault::new(
            span,
            format!(
                "`{}` can stand for itself with no symbol in between",
                grammar.sort_name(sort)
            ),
        )
        .hint("put brackets around its list, or a word before it")
    }));
    if !faults.is_empty() {
        return Err(faults);
    }
    grammar
        .spellings
        .extend(automaton::whole_inputs(grammar.sorts.len()));
    index_printed(&mut grammar, terms.signature.ctors.len());
    grammar.lexicon = lexer::Lexicon::new(&grammar.terminals);
    Ok(grammar)
}

/// A sort on a cycle of spellings that are a single hole, which the parser could follow forever.
fn self_reading(grammar: &Grammar) -> Option<SortId> {
    let mut units: Vec<&Spelling> = grammar
        .spellings
        .iter()
        .filter(|spelling| spelling.elements.len() == 1 && spelling.first_hole().is_some())
        .collect();
    loop {
        let before = units.clone();
        units.retain(|unit| {
            before.iter().any(|other| {
                unit.first_hole()
                    .is_some_and(|hole| other.yields.has(hole.sort))
            })
        });
        if units.len() == before.len() {
            return units.iter().map(|unit| unit.sort).min();
        }
    }
}

fn index_printed(grammar: &mut Grammar, ctors: usize) {
    grammar.printed = vec![Vec::new(); ctors];
    for (index, spelling) in grammar.spellings.iter().enumerate() {
        if let Some(ctor) = spelling.ctor.filter(|_| spelling.printed) {
            grammar.printed[ctor.index()].push(index as u16);
        }
    }
    for choices in &mut grammar.printed {
        choices.sort_by_key(|&index| {
            grammar.spellings[usize::from(index)]
                .args
                .iter()
                .filter(|&&arg| arg == TermId::NONE)
                .count()
        });
    }
    let is_minus = |element: &Element| matches!(element.slot, Slot::Token(id, _) if grammar.terminals[id.index()].text.chars().eq([grammar.minus]));
    let infix = |spelling: &&Spelling| {
        !spelling.rules_only
            && spelling.first_hole().is_some()
            && spelling.elements.get(1).is_some_and(is_minus)
    };
    grammar.infix_minus = grammar
        .spellings
        .iter()
        .find(infix)
        .map(|spelling| spelling.level);
}

impl Speller<'_> {
    fn terminal(&mut self, text: &str, reach: Reach) -> TerminalId {
        let terminals = &mut self.draft.grammar.terminals;
        let known = terminals
            .iter()
            .position(|terminal| terminal.reach == reach && terminal.text == text);
        TerminalId(known.unwrap_or_else(|| {
            terminals.push(Terminal {
                text: text.to_owned(),
                shown: None,
                aliases: symbols::aliases(text),
                reach,
                reserved: false,
            });
            terminals.len() - 1
        }) as u16)
    }

    fn token(&mut self, text: &str, class: Class, spaced: bool) -> Element {
        Element {
            slot: Slot::Token(self.terminal(text, Reach::Object), class),
            spaced,
        }
    }

    fn find_constants(&mut self) {
        let Draft {
            grammar,
            productions,
            shapes,
            ..
        } = &mut self.draft;
        grammar
            .sorts
            .iter_mut()
            .filter(|sort| sort.list.is_some())
            .for_each(|sort| sort.empty = Some(TermId::NIL));
        for production in productions
            .iter()
            .filter(|production| production.sort != SortId::JUDGMENT)
        {
            let holes: Vec<SortId> = production.atoms.iter().filter_map(Atom::sort).collect();
            if holes.is_empty() {
                let constant = self.terms.make(production.ctor, &[]);
                let holders = grammar
                    .sorts
                    .iter_mut()
                    .enumerate()
                    .filter(|(index, _)| self.terms.sorts(constant).has(SortId(*index as u8)));
                holders.for_each(|(_, sort)| sort.constant = sort.constant.or(Some(constant)));
            } else if holes.len() == 1
                && grammar.sorts[holes[0].index()].list.is_some()
                && grammar.sorts[production.sort.index()].alternatives.len() == 1
            {
                grammar.sorts[production.sort.index()].empty =
                    Some(self.terms.make(production.ctor, &[TermId::NIL]));
            }
        }
        for sort in productions
            .iter()
            .flat_map(|production| &production.atoms)
            .filter(|atom| atom.optional > 0)
            .filter_map(Atom::sort)
        {
            grammar.sorts[sort.index()].neutral = grammar.sorts[sort.index()].constant;
        }
        grammar.truth = ["false ", "true "]
            .map(|shape| shapes.get(shape).map(|&ctor| self.terms.make(ctor, &[])));
    }

    fn constant(&mut self, token: &str) -> Option<TermId> {
        let number =
            Number::parse(token, false).filter(|_| token.starts_with(|c: char| c.is_ascii_digit()));
        let ctor = self.draft.shapes.get(&format!("{token} "));
        ctor.map(|&ctor| self.terms.make(ctor, &[]))
            .or_else(|| Some(self.terms.number(number?)))
    }

    fn defaults(&mut self) -> Result<(), Fault> {
        for (sort, atoms) in self.draft.defaults.clone() {
            let text: Vec<&str> = atoms.iter().map(|atom| atom.text.as_str()).collect();
            let fault = || {
                Fault::new(
                    atoms[0].span.clone(),
                    "a default is a natural number or a form with no parts",
                )
            };
            self.draft.grammar.sorts[sort.index()].default =
                Some(self.constant(&text.join(" ")).ok_or_else(fault)?);
        }
        Ok(())
    }

    fn production(&mut self, production: &Production, whole: Variant) -> Result<(), Fault> {
        let mut variants = self.by_operator(whole);
        let sorts = &self.draft.grammar.sorts;
        let left_out = |sort: SortId| sorts[sort.index()].empty.or(sorts[sort.index()].constant);
        let span = production.atoms[0].span.clone();
        for group in 1..=production
            .atoms
            .iter()
            .map(|atom| atom.optional)
            .max()
            .unwrap_or(0)
        {
            let holes: Vec<&Atom> = production
                .atoms
                .iter()
                .filter(|atom| atom.optional == group && atom.sort().is_some())
                .collect();
            if let Some(atom) = holes
                .iter()
                .find(|atom| atom.sort().and_then(left_out).is_none())
            {
                let message = format!("`{}` has no value for when it is left out", atom.text);
                return Err(Fault::new(atom.span.clone(), message).hint(
                    "an optional part holds lists, or sorts that have a form with no parts",
                ));
            }
            let printed = !holes.is_empty()
                && holes
                    .iter()
                    .filter_map(|atom| atom.sort())
                    .all(|sort| sorts[sort.index()].empty.is_some());
            let shorter = variants.iter().map(|variant| {
                variant.without(
                    |atom, _| atom.optional == group,
                    |sort| left_out(sort).unwrap_or(TermId::NIL),
                )
            });
            let shorter: Vec<Variant> = shorter
                .map(|variant| Variant {
                    printed: printed && variant.printed,
                    ..variant
                })
                .collect();
            variants.splice(0..0, shorter);
        }
        let is_list = |atom: &Atom| {
            atom.sort()
                .is_some_and(|sort| sorts[sort.index()].list.is_some())
        };
        if production.atoms.iter().filter(|atom| is_list(atom)).count() > 6 {
            return Err(Fault::new(span, "a form can have at most six lists"));
        }
        for arg in 0..variants[0].args.len() as u8 {
            let is_it = |atom: &Atom, at: u8| at == arg && is_list(atom);
            let having = variants
                .iter()
                .filter(|variant| variant.atoms.iter().any(|(atom, at)| is_it(atom, *at)));
            let shorter: Vec<Variant> = having
                .map(|variant| variant.without(is_it, |_| TermId::NIL))
                .collect();
            variants.extend(shorter);
        }
        if variants.iter().any(|variant| variant.atoms.is_empty()) {
            return Err(
                Fault::new(span, "this form can be written as nothing at all")
                    .hint("give it a word or brackets that are always written"),
            );
        }
        variants
            .into_iter()
            .for_each(|variant| self.add(production, variant));
        Ok(())
    }

    /// `e op e` as `e + e`, `e - e` and so on, so that each has its own precedence.
    fn by_operator(&mut self, whole: Variant) -> Vec<Variant> {
        let last = whole.atoms.len() - 1;
        let is_hole = |index: usize| whole.atoms[index].0.sort().is_some();
        let beside_edge =
            |index: usize| (index == 1 && is_hole(0)) || (index + 1 == last && is_hole(last));
        let operator = |index: usize| {
            Some((
                index,
                whole.atoms[index]
                    .0
                    .sort()
                    .filter(|&sort| beside_edge(index) && self.draft.is_operator_sort(sort))?,
            ))
        };
        let Some((index, sort)) = (0..=last).find_map(operator) else {
            return vec![whole];
        };
        let tokens: Vec<String> = self.draft.grammar.sorts[sort.index()]
            .alternatives
            .iter()
            .map(|atoms| atoms[0].text.clone())
            .collect();
        let mut variants = Vec::new();
        for token in &tokens {
            let mut variant = Variant {
                operators: vec![token.clone()],
                ..whole.clone()
            };
            let (atom, arg) = &mut variant.atoms[index];
            (atom.kind, atom.text) = (AtomKind::Token(form::infix_class(token)), token.clone());
            variant.args[usize::from(*arg)] = self.constant(token).unwrap_or(TermId::NIL);
            variants.push(variant);
        }
        variants.push(Variant {
            operators: tokens,
            rules_only: true,
            ..whole
        });
        variants
    }

    fn add(&mut self, production: &Production, variant: Variant) {
        // The words of judgments and functions stay free for users' variables.
        let reserves = production.sort != SortId::JUDGMENT
            && self.draft.grammar.builtin(production.ctor).is_none();
        let mut elements = Vec::with_capacity(variant.atoms.len());
        for (atom, arg) in &variant.atoms {
            elements.push(match atom.kind {
                AtomKind::Hole(sort) => {
                    let leaf_only = variant.rules_only && self.draft.is_operator_sort(sort);
                    Element {
                        slot: Slot::Hole(Hole {
                            leaf_only,
                            ..Hole::new(sort, *arg)
                        }),
                        spaced: atom.spaced,
                    }
                }
                AtomKind::Token(class) => self.token(&atom.text, class, atom.spaced),
                AtomKind::Repeat => continue,
            });
            if let Some(Element {
                slot: Slot::Token(id, _),
                ..
            }) = elements.last()
            {
                self.draft.grammar.terminals[id.index()].reserved |= reserves;
            }
        }
        let yields = self.terms.signature.above(production.sort);
        let mut spelling = Spelling::new(
            Some(production.ctor),
            production.sort,
            yields,
            elements,
            variant.args,
        );
        (spelling.printed, spelling.rules_only) = (variant.printed, variant.rules_only);
        if let Some((level, associativity)) = self.table.find(production, &variant.operators) {
            precedence::constrain(&mut spelling, level, associativity);
        }
        self.draft.grammar.spellings.push(spelling);
    }

    fn lists_and_parentheses(&mut self) {
        let hole = |sort, arg, spaced| Element {
            slot: Slot::Hole(Hole::new(sort, arg)),
            spaced,
        };
        let mut items = Sorts::NONE;
        for (sort, separator) in self.draft.separators.clone() {
            let Some((ctor, item)) = self.draft.grammar.sorts[sort.index()].list else {
                continue;
            };
            items |= Sorts::only(item);
            let joined = Hole {
                accepts: Sorts::only(item) | Sorts::only(sort),
                ..Hole::new(item, 1)
            };
            let separator = separator.map(|atom| {
                self.token(
                    &atom.text,
                    if atom.spaced {
                        Class::Relation
                    } else {
                        Class::Punctuation
                    },
                    atom.spaced,
                )
            });
            let longer = [
                Some(hole(sort, 0, false)),
                separator,
                Some(Element {
                    slot: Slot::Hole(joined),
                    spaced: true,
                }),
            ];
            for (elements, rest) in [
                (vec![hole(item, 1, false)], TermId::NIL),
                (longer.into_iter().flatten().collect(), TermId::NONE),
            ] {
                let args = Args::from_slice(&[rest, TermId::NONE]);
                self.draft.grammar.spellings.push(Spelling::new(
                    Some(ctor),
                    sort,
                    self.terms.signature.above(sort),
                    elements,
                    args,
                ));
            }
        }
        let (open, close) = (
            self.token("(", Class::Open, false),
            self.token(")", Class::Close, false),
        );
        let declared = (0..self.draft.grammar.sorts.len()).map(|index| SortId(index as u8));
        for sort in declared.chain([SortId::CALCULATION, SortId::ANY]) {
            let info = self.draft.grammar.sorts.get(sort.index());
            if info.is_none_or(|info| {
                info.list.is_none() && !(info.names.is_empty() && items.has(sort))
            }) {
                let args = Args::from_slice(&[TermId::NONE]);
                let group = Spelling::new(
                    None,
                    sort,
                    self.terms.signature.above(sort),
                    vec![open, hole(sort, 0, false), close],
                    args,
                );
                self.draft.grammar.spellings.push(Spelling {
                    rules_only: sort == SortId::CALCULATION,
                    ..group
                });
            }
        }
    }

    /// Takes a line of the `spellings` section.
    fn respell(&mut self, declared: &SpellingDecl) -> Result<(), Fault> {
        let terminals = &mut self.draft.grammar.terminals;
        if let Some(terminal) = terminals
            .iter_mut()
            .find(|terminal| terminal.text == declared.old.text.trim_matches('"'))
        {
            let new = declared.new.text.trim_matches('"');
            let new = Some(new)
                .filter(|new| new.starts_with('\\'))
                .and_then(symbols::from_command)
                .unwrap_or(new);
            if new.is_empty() {
                return Err(declared.new.fault("a spelling cannot be empty"));
            }
            terminal.aliases.push(new.to_owned());
            terminal.shown = if declared.shown {
                Some(new.to_owned())
            } else {
                terminal.shown.take()
            };
            return Ok(());
        }
        let [old, new] = [declared.old, declared.new]
            .map(|text| form::atoms(text, &self.draft.grammar.sorts, false));
        let (old, new) = (old?, new?);
        let alike = |production: &&Production| {
            let agree = |(own, other): (&Atom, &Atom)| {
                if own.sort().is_some() {
                    other.sort().is_none_or(|sort| Some(sort) == own.sort())
                } else {
                    own.text == other.text
                }
            };
            !declared.shown
                && production.atoms.len() == old.len()
                && production.atoms.iter().zip(&old).all(agree)
        };
        let unknown = || {
            declared
                .old
                .fault("this is no symbol or form of the system")
        };
        let production = self
            .draft
            .productions
            .iter()
            .find(alike)
            .cloned()
            .ok_or_else(unknown)?;
        let parts: Vec<&Atom> = production
            .atoms
            .iter()
            .zip(&old)
            .filter(|(own, _)| own.sort().is_some())
            .map(|pair| pair.1)
            .collect();
        let mut variant = Variant {
            printed: false,
            args: Args::new(),
            ..Variant::of(&new)
        };
        for (index, part) in parts.iter().enumerate() {
            let mut uses = variant
                .atoms
                .iter_mut()
                .filter(|(atom, _)| atom.sort().is_some() && atom.text == part.text);
            let value = match (part.sort(), uses.next(), uses.next()) {
                (None, ..) => self.constant(&part.text).ok_or_else(unknown)?,
                (_, Some((_, arg)), None) => {
                    *arg = index as u8;
                    TermId::NONE
                }
                _ => {
                    return Err(declared
                        .new
                        .fault(format!("both sides must have `{}` exactly once", part.text)));
                }
            };
            variant.args.push(value);
        }
        if new.iter().filter_map(Atom::sort).count()
            != parts.iter().filter_map(|part| part.sort()).count()
        {
            return Err(declared
                .new
                .fault("both sides must have the same metavariables"));
        }
        self.production(&production, variant)
    }

    fn operations(&mut self, operations: &[Operation]) {
        for call in self.draft.calls.clone() {
            self.add(&call, Variant::of(&call.atoms));
            if let Some(spelling) = self.draft.grammar.spellings.last_mut() {
                spelling.yields |= Sorts::only(SortId::CALCULATION);
                spelling.rules_only = true;
                precedence::constrain_operation(spelling, level::OPERATION);
            }
        }
        for operation in operations {
            let elements: Vec<Element> = operation
                .form
                .iter()
                .enumerate()
                .map(|(index, text)| self.element(operation, index, text))
                .collect();
            let args = Args::from_elem(
                TermId::NONE,
                elements.iter().filter_map(Element::hole).count(),
            );
            let mut spelling = Spelling::new(
                Some(operation.ctor),
                SortId::CALCULATION,
                operation.yields,
                elements,
                args,
            );
            spelling.rules_only = true;
            precedence::constrain_operation(&mut spelling, operation.level);
            self.draft.grammar.spellings.push(spelling);
        }
    }

    fn element(&mut self, operation: &Operation, index: usize, written: &str) -> Element {
        let spaced = written.starts_with(' ');
        let written = written.trim_start();
        let (shared, text) = written
            .strip_prefix('^')
            .map_or((false, written), |text| (true, text));
        let class = match text {
            "0" | "1" | "2" => {
                let arg = text.as_bytes()[0] - b'0';
                let sort = operation.holes[usize::from(arg)];
                let leaf_only = sort < SortId::JUDGMENT && operation.level < level::OPERATION;
                return Element {
                    slot: Slot::Hole(Hole {
                        leaf_only,
                        ..Hole::new(sort, arg)
                    }),
                    spaced,
                };
            }
            "(" | "[" | "{" => Class::Open,
            ")" | "]" | "}" => Class::Close,
            "," => Class::Punctuation,
            _ if spaced || text.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                form::infix_class(text)
            }
            _ => Class::Symbol,
        };
        let reach = match class {
            _ if shared => Reach::Object,
            Class::Open if index > 0 => Reach::Postfix,
            _ => Reach::Rules,
        };
        Element {
            slot: Slot::Token(self.terminal(text, reach), class),
            spaced,
        }
    }
}

impl Hole {
    pub(super) fn new(sort: SortId, arg: u8) -> Hole {
        Hole {
            sort,
            accepts: Sorts::only(sort),
            arg,
            min_level: 0,
            victim: 0,
            leaf_only: false,
        }
    }
}

impl Spelling {
    pub(super) fn new(
        ctor: Option<CtorId>,
        sort: SortId,
        yields: Sorts,
        elements: Vec<Element>,
        args: Args,
    ) -> Spelling {
        let level: Level = if elements[0].hole().is_some() {
            level::UNLISTED
        } else {
            level::ATOM
        };
        Spelling {
            ctor,
            sort,
            yields,
            elements,
            args,
            listed: None,
            level,
            swallows: 0,
            printed: true,
            rules_only: false,
        }
    }
}
