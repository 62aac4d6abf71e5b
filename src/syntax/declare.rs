//! From the declarations of a rule file to sorts, constructors and productions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::form::{self, Atom, AtomKind, Text};
use super::{Builtin, Class, Grammar, JudgmentForm, LevelDecl, Sort, builtin, spell};
use crate::source::Fault;
use crate::term::{
    Collection, Ctor, CtorId, NameClass, Position, Signature, SortId, Sorts, Terms, Typing,
};

/// One alternative of a sort.
#[derive(Clone, Debug, Default)]
pub(crate) struct ProductionDecl<'a> {
    pub form: Text<'a>,
    /// Pairs of metavariables: the first is bound in the second.
    pub binds: Vec<(Text<'a>, Text<'a>)>,
    pub collection: Option<Collection>,
    /// What a map gives for a key that it lacks.
    pub default: Option<Text<'a>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SortDecl<'a> {
    pub names: Vec<Text<'a>>,
    pub productions: Vec<ProductionDecl<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JudgmentKind {
    Plain,
    /// A relation between states, which has a closure.
    Step,
    /// `f(…) = result`, which rules can call.
    Function,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct JudgmentDecl<'a> {
    pub form: Text<'a>,
    pub kind: JudgmentKind,
}

/// `new for old`, or `old shown new`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpellingDecl<'a> {
    pub new: Text<'a>,
    pub old: Text<'a>,
    pub shown: bool,
}

/// All that a file and those it extends say about notation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations<'a> {
    pub sorts: Vec<SortDecl<'a>>,
    pub levels: Vec<LevelDecl<'a>>,
    pub judgments: Vec<JudgmentDecl<'a>>,
    pub spellings: Vec<SpellingDecl<'a>>,
}

/// A form with its constructor. Its repetitions have become holes of list sorts.
#[derive(Clone, Debug)]
pub(super) struct Production {
    pub sort: SortId,
    pub ctor: CtorId,
    pub atoms: Vec<Atom>,
}

/// A list sort's separator, if it has one.
pub(super) type Separator = (SortId, Option<Atom>);

/// A grammar on its way to being made.
#[derive(Default)]
pub(super) struct Draft {
    pub grammar: Grammar,
    pub signature: Signature,
    pub productions: Vec<Production>,
    pub separators: Vec<Separator>,
    /// The calls of functions.
    pub calls: Vec<Production>,
    /// Each map's sort with its default.
    pub defaults: Vec<(SortId, Vec<Atom>)>,
    pub shapes: FxHashMap<String, CtorId>,
    /// Pairs of sorts, the first within the second.
    within: Vec<(SortId, SortId)>,
    classes: Vec<(SortId, &'static str)>,
}

pub(crate) const CLASSES: [&str; 7] = [
    "natural", "integer", "decimal", "rational", "string", "name", "boolean",
];

/// The grammar and the first terms of a system, or every mistake in its notation.
pub(crate) fn declare(declarations: &Declarations) -> Result<(Grammar, Terms), Vec<Fault>> {
    let mut draft = Draft::default();
    draft.grammar.minus = '-';
    draft
        .signature
        .ctors
        .resize(CtorId::LEAVES, Ctor::default());
    let mut faults = Vec::new();
    for sort in &declarations.sorts {
        let names = sort
            .names
            .iter()
            .map(|name| form::stem(name.text).to_owned())
            .collect();
        draft
            .add_sort(
                Sort {
                    names,
                    ..Sort::default()
                },
                sort.names[0],
            )
            .map_err(|fault| vec![fault])?;
    }
    for (index, sort) in declarations.sorts.iter().enumerate() {
        let alone = sort.productions.len() == 1;
        faults.extend(sort.productions.iter().filter_map(|production| {
            draft
                .alternative(SortId(index as u8), production, alone)
                .err()
        }));
    }
    faults.extend(
        declarations
            .judgments
            .iter()
            .enumerate()
            .filter_map(|(index, judgment)| draft.judgment(index, judgment).err()),
    );
    if !faults.is_empty() {
        return Err(faults);
    }
    draft.close_sorts();
    draft.place_names();
    let operations = builtin::declare(&mut draft).map_err(|fault| vec![fault])?;
    let mut terms = Terms::new(Arc::new(std::mem::take(&mut draft.signature)));
    let grammar = spell::spell(draft, &operations, declarations, &mut terms)?;
    Ok((grammar, terms))
}

impl Draft {
    fn add_sort(&mut self, sort: Sort, at: Text) -> Result<SortId, Fault> {
        if self.grammar.sorts.len() == SortId::JUDGMENT.index() {
            return Err(at.fault(format!(
                "a system can have at most {} sorts",
                SortId::JUDGMENT.0
            )));
        }
        self.grammar.sorts.push(sort);
        Ok(SortId(self.grammar.sorts.len() as u8 - 1))
    }

    pub fn add_ctor(&mut self, ctor: Ctor, builtin: Option<Builtin>) -> CtorId {
        self.signature.ctors.push(ctor);
        self.grammar
            .builtins
            .resize(self.signature.ctors.len() - 1, None);
        self.grammar.builtins.push(builtin);
        CtorId(self.signature.ctors.len() as u16 - 1)
    }

    /// The constructor of this shape, with one more way to be of `sort`.
    fn typed_ctor(&mut self, shape: String, sort: SortId, args: Vec<SortId>) -> CtorId {
        let ctor = self
            .shapes
            .get(&shape)
            .copied()
            .unwrap_or_else(|| self.add_ctor(Ctor::default(), None));
        self.shapes.insert(shape, ctor);
        self.signature.ctors[ctor.index()].typings.push(Typing {
            args,
            sort,
            result: Sorts::NONE,
        });
        ctor
    }

    fn produce(&mut self, sort: SortId, atoms: Vec<Atom>) -> CtorId {
        let ctor = self.typed_ctor(
            form::shape(&atoms),
            sort,
            atoms.iter().filter_map(Atom::sort).collect(),
        );
        self.productions.push(Production { sort, ctor, atoms });
        ctor
    }

    fn alternative(
        &mut self,
        sort: SortId,
        declared: &ProductionDecl,
        alone: bool,
    ) -> Result<(), Fault> {
        let mut atoms = form::atoms(declared.form, &self.grammar.sorts, false)?;
        self.grammar.sorts[sort.index()]
            .alternatives
            .push(atoms.clone());
        if self.literal(sort, declared.form)? {
            return Ok(());
        }
        if declared.collection.is_some() && !atoms.iter().any(|atom| atom.kind == AtomKind::Repeat)
        {
            return Err(declared
                .form
                .fault("only a list can be a map or a set")
                .hint("write its items with `...`: `{x : v, ...}`"));
        }
        if let Some(default) = declared.default {
            self.defaults
                .push((sort, form::atoms(default, &[], false)?));
        }
        self.lists(&mut atoms, alone.then_some(sort), declared)?;
        match &atoms[..] {
            [only] | [_, only, _]
                if only.sort().is_some()
                    && (atoms.len() == 1
                        || form::shape(&atoms) == "( \0 ) " && only.sort() == Some(sort)) =>
            {
                self.within.extend(only.sort().map(|inner| (inner, sort)));
            }
            _ => {
                let holes: Vec<String> = atoms
                    .iter()
                    .filter(|atom| atom.sort().is_some())
                    .map(|atom| atom.text.clone())
                    .collect();
                let ctor = self.produce(sort, atoms);
                for &(binder, scope) in &declared.binds {
                    let pair = (hole_named(&holes, binder)?, hole_named(&holes, scope)?);
                    let binders = &mut self.signature.ctors[ctor.index()].binders;
                    if !binders.contains(&pair) {
                        binders.push(pair);
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes `integer`, `name like 'a` and so on. False for any other alternative.
    fn literal(&mut self, sort: SortId, form: Text) -> Result<bool, Fault> {
        let words: Vec<Text> = form.split(char::is_whitespace).collect();
        let (class, example) = match words[..] {
            [class] => (class, None),
            [class, like, example] if like.text == "like" => (class, Some(example)),
            _ => return Ok(false),
        };
        let Some(class) = CLASSES
            .into_iter()
            .find(|&known| known == class.text)
            .filter(|class| self.grammar.sort_of(class).is_none_or(|own| own == sort))
        else {
            return Ok(false);
        };
        let prefix = example.map_or("", |example| {
            example.text.trim_end_matches(char::is_alphanumeric)
        });
        match (class, example) {
            ("name", _)
                if example.is_none_or(|example| {
                    example.text[prefix.len()..].starts_with(char::is_alphabetic)
                }) =>
            {
                let own = || self.grammar.sort_name(sort).to_owned();
                let name = example.map_or_else(own, |example| example.text.to_owned());
                let capital =
                    example.is_some() && name[prefix.len()..].starts_with(char::is_uppercase);
                self.signature.names.push(NameClass {
                    prefix: prefix.to_owned(),
                    capital,
                    sorts: Sorts::only(sort),
                });
                self.grammar.sorts[sort.index()].example = Some(name);
            }
            ("boolean", None) => {
                for word in ["true", "false"] {
                    self.produce(
                        sort,
                        form::atoms(
                            Text {
                                text: word,
                                at: form.at,
                            },
                            &[],
                            false,
                        )?,
                    );
                }
            }
            ("integer" | "decimal" | "rational", Some(example))
                if example.text.starts_with(['~', '-']) =>
            {
                self.grammar.minus = example.text.chars().next().unwrap_or('-');
            }
            (_, Some(example)) => {
                return Err(example.fault("this example shows no spelling").hint(
                    "write `integer like ~1`, `name like 'a`, `name like @l` or `name like X`",
                ));
            }
            _ => {}
        }
        self.classes.push((sort, class));
        Ok(true)
    }

    /// Turns each repetition into a hole. One that is the whole of a sort makes that sort a list.
    fn lists(
        &mut self,
        atoms: &mut Vec<Atom>,
        whole: Option<SortId>,
        declared: &ProductionDecl,
    ) -> Result<(), Fault> {
        while let Some(repeat) = atoms.iter().position(|atom| atom.kind == AtomKind::Repeat) {
            let (range, separator) = form::repeated(atoms, repeat);
            let (item, separator) = (atoms[range.clone()].to_vec(), separator.cloned());
            let collection = declared.collection.unwrap_or(Collection::Sequence);
            let holes: Vec<&Atom> = item.iter().filter(|atom| atom.sort().is_some()).collect();
            if holes.is_empty() || (collection == Collection::Map && holes.len() != 2) {
                let fault = Fault::new(
                    atoms[repeat].span.clone(),
                    "`...` must follow an item to repeat, and a map's item has a key and a value",
                );
                return Err(fault.hint("write `e ...`, `(x e) ...` or `x = v, ...`"));
            }
            let hole = Atom {
                spaced: item[0].spaced,
                ..holes[0].clone()
            };
            let item_sort = match (&item[..], hole.sort()) {
                ([_], Some(sort)) => sort,
                _ => self.part_sort(item, declared.form)?,
            };
            let sort = match whole.filter(|_| range.start == 0 && repeat + 1 == atoms.len()) {
                Some(sort) => sort,
                None => self.add_sort(Sort::default(), declared.form)?,
            };
            let shape = format!(
                "{collection:?} {} ...",
                separator.as_ref().map_or("", |atom| &atom.text)
            );
            self.typed_ctor(shape.clone(), sort, vec![sort, item_sort]);
            let ctor = self.typed_ctor(shape, sort, vec![sort, sort]);
            self.signature.ctors[ctor.index()].collection = Some(collection);
            self.grammar.sorts[sort.index()].list = Some((ctor, item_sort));
            self.separators.push((sort, separator));
            atoms.splice(
                range.start..=repeat,
                [Atom {
                    kind: AtomKind::Hole(sort),
                    ..hole
                }],
            );
        }
        Ok(())
    }

    /// A sort with no name, for a list's item or a step's state.
    fn part_sort(&mut self, atoms: Vec<Atom>, at: Text) -> Result<SortId, Fault> {
        let sort = self.add_sort(Sort::default(), at)?;
        self.produce(sort, atoms);
        Ok(sort)
    }

    fn judgment(&mut self, declaration: usize, declared: &JudgmentDecl) -> Result<(), Fault> {
        let written = form::atoms(declared.form, &self.grammar.sorts, true)?;
        let mut atoms = written.clone();
        self.lists(
            &mut atoms,
            None,
            &ProductionDecl {
                form: declared.form,
                ..ProductionDecl::default()
            },
        )?;
        let holes = atoms.iter().filter_map(Atom::sort).count();
        if holes == 0 || holes == atoms.len() || holes > 16 {
            let fault = declared
                .form
                .fault("a judgment needs a symbol or word, and from 1 to 16 metavariables");
            return Err(fault.hint("declare each metavariable under `syntax`, as in `e ::= …`"));
        }
        match declared.kind {
            JudgmentKind::Plain => {}
            JudgmentKind::Function => self.function(&atoms, declared.form)?,
            JudgmentKind::Step => {
                atoms = self.between_states(atoms, declared.form)?;
                self.add_judgment(declaration, atoms.clone(), written.clone());
                let mut written = written;
                let middle = written.len() / 2;
                atoms[1].text.push('*');
                written[middle].text.push('*');
                self.add_judgment(declaration, atoms, written);
                return Ok(());
            }
        }
        self.add_judgment(declaration, atoms, written);
        Ok(())
    }

    fn add_judgment(&mut self, declaration: usize, atoms: Vec<Atom>, written: Vec<Atom>) {
        let ctor = self.add_ctor(Ctor::default(), None);
        let holes = atoms
            .iter()
            .filter_map(|atom| Some((atom.text.clone(), atom.sort()?)))
            .collect();
        self.grammar.judgments.push(JudgmentForm {
            ctor,
            holes,
            atoms: written,
            declaration,
        });
        self.productions.push(Production {
            sort: SortId::JUDGMENT,
            ctor,
            atoms,
        });
    }

    fn function(&mut self, atoms: &[Atom], form: Text) -> Result<(), Fault> {
        let parts = match atoms {
            [call @ .., equals, result] if equals.text == "=" && call.len() > 1 => {
                result.sort().map(|sort| (call, sort))
            }
            _ => None,
        };
        let (call, sort) = parts.ok_or_else(|| {
            form.fault("a function is declared as a call, `=` and a metavariable")
                .hint("write `function size(e) = n`")
        })?;
        let ctor = self.add_ctor(
            Ctor::default(),
            Some(Builtin::Call(self.grammar.judgments.len())),
        );
        self.calls.push(Production {
            sort,
            ctor,
            atoms: call.to_vec(),
        });
        Ok(())
    }

    /// `<H, s> --> <H', s'>` as a hole, the arrow and a hole.
    fn between_states(&mut self, atoms: Vec<Atom>, form: Text) -> Result<Vec<Atom>, Fault> {
        let middle = atoms.len() / 2;
        let (left, right) = (&atoms[..middle], &atoms[middle + 1..]);
        let alike = form::shape(left) == form::shape(right)
            && left.iter().map(Atom::sort).eq(right.iter().map(Atom::sort));
        if !alike || atoms[middle].sort().is_some() {
            return Err(form
                .fault(
                    "a judgment with final states needs the same form on both sides of its arrow",
                )
                .hint("write `e --> e'` or `<H, s> --> <H', s'>`"));
        }
        if middle == 1 {
            return Ok(atoms);
        }
        let sort = self.part_sort(left.to_vec(), form)?;
        let state = |text: &str, atom: &Atom| Atom {
            kind: AtomKind::Hole(sort),
            text: text.to_owned(),
            ..atom.clone()
        };
        Ok(vec![
            state("C", &left[0]),
            atoms[middle].clone(),
            state("C'", &right[0]),
        ])
    }

    /// Works out which sorts include which, and what follows from that.
    fn close_sorts(&mut self) {
        let sorts = &self.grammar.sorts;
        let own = |index: usize| {
            Sorts::only(SortId(index as u8))
                | if sorts[index].list.is_some() {
                    Sorts::NONE
                } else {
                    Sorts::only(SortId::ANY)
                }
        };
        let mut above: Vec<Sorts> = (0..sorts.len()).map(own).collect();
        for _ in 0..self.within.len() {
            for &(inner, outer) in &self.within {
                above[inner.index()] = above[inner.index()] | above[outer.index()];
            }
        }
        let of = |wanted: &[&str]| {
            let declared = self
                .classes
                .iter()
                .filter(|(_, class)| wanted.contains(class));
            declared.fold(Sorts::NONE, |all, (sort, _)| all | above[sort.index()])
        };
        let signature = &mut self.signature;
        [
            signature.naturals,
            signature.integers,
            signature.decimals,
            signature.rationals,
        ] = [0, 1, 2, 3].map(|least| of(&CLASSES[least..4]));
        signature.strings = of(&["string"]);
        signature.lists = self
            .separators
            .iter()
            .fold(Sorts::NONE, |all, (sort, _)| all | above[sort.index()]);
        let declared = signature.names.clone();
        for class in &mut signature.names {
            let alike = declared
                .iter()
                .filter(|other| (&other.prefix, other.capital) == (&class.prefix, class.capital));
            let members = alike.flat_map(|other| {
                (0..sorts.len()).filter(|&index| other.sorts.has(SortId(index as u8)))
            });
            class.sorts = members.fold(Sorts::NONE, |all, index| all | above[index]);
        }
        signature
            .ctors
            .iter_mut()
            .flat_map(|ctor| &mut ctor.typings)
            .for_each(|typing| typing.result = above[typing.sort.index()]);
        self.calls
            .iter()
            .for_each(|call| signature.ctors[call.ctor.index()].always = above[call.sort.index()]);
        signature.has_variants = signature
            .ctors
            .iter()
            .any(|ctor| !ctor.binders.is_empty() || ctor.collection == Some(Collection::Map));
        signature.inclusions = above;
    }

    /// Decides what a name means at each part of each constructor.
    fn place_names(&mut self) {
        let sorts = &self.grammar.sorts;
        let only_names = |sort: SortId| {
            sorts[sort.index()].example.is_some() && sorts[sort.index()].alternatives.len() == 1
        };
        let binder_sorts = self.signature.ctors.iter().flat_map(|ctor| {
            ctor.binders
                .iter()
                .flat_map(|&(at, _)| ctor.typings.iter().map(move |typing| typing.args[at]))
        });
        let variables = binder_sorts
            .chain(self.within.iter().map(|pair| pair.0))
            .fold(Sorts::NONE, |all, sort| all | Sorts::only(sort));
        let position = |sort: SortId| match sort {
            _ if !only_names(sort) => Position::Term,
            _ if variables.has(sort) => Position::Reference,
            _ => Position::Inert,
        };
        for ctor in &mut self.signature.ctors {
            let arity = ctor.typings.first().map_or(0, |typing| typing.args.len());
            let at = |index: usize| match ctor.binders.iter().any(|pair| pair.0 == index) {
                true => Position::Binder,
                false => ctor
                    .typings
                    .iter()
                    .map(|typing| position(typing.args[index]))
                    .max()
                    .unwrap_or(Position::Term),
            };
            ctor.positions = (0..arity).map(at).collect();
        }
    }

    /// Whether every alternative of a sort is one token, and some are symbols: `op ::= + | -`.
    pub fn is_operator_sort(&self, sort: SortId) -> bool {
        let alternatives = &self.grammar.sorts[sort.index()].alternatives;
        alternatives
            .iter()
            .all(|atoms| atoms.len() == 1 && atoms[0].sort().is_none())
            && alternatives.iter().any(|atoms| !atoms[0].is(Class::Word))
            && self.classes.iter().all(|class| class.0 != sort)
    }
}

fn hole_named(holes: &[String], name: Text) -> Result<usize, Fault> {
    let mut found = (0..holes.len()).filter(|&index| holes[index] == name.text);
    match (found.next(), found.next()) {
        (Some(index), None) => Ok(index),
        (None, _) => Err(name
            .fault(format!(
                "`{}` is not a metavariable of this form",
                name.text
            ))
            .hint(format!("it has {}", holes.join(", ")))),
        _ => Err(name
            .fault(format!("this form has more than one `{}`", name.text))
            .hint(format!("number them: `{0}1`, `{0}2`", name.text))),
    }
}
