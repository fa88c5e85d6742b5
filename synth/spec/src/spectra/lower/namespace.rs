//! What each file declares, and which declaration a name means.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::problems::Problems;
use crate::spectra::ast::{
    BaseType, Counter, Declaration, Define, Module, Monitor, Name, Pattern, Predicate, Regex, Type,
    Typed,
};
use crate::spectra::imports::Program;
use crate::spectra::statements::{self, Part, Statement, StatementKind};
use crate::{Diagnostic, FileId, Role};

/// What a name in an expression can mean.
#[derive(Clone, Copy)]
pub(super) enum Entity<'a> {
    Variable(Role, &'a Typed),
    Define(&'a Define),
    Monitor(&'a Monitor),
    Counter(&'a Counter),
    Constant(&'a Name),
    /// A task, a part, or the label of a statement.
    Place(&'a Name),
}

impl<'a> Entity<'a> {
    pub(super) fn of(declaration: &'a Declaration) -> Option<Self> {
        Some(match declaration {
            Declaration::Variable(role, variable) => Self::Variable(*role, variable),
            Declaration::Define(define) => Self::Define(define),
            Declaration::Monitor(monitor) => Self::Monitor(monitor),
            Declaration::Counter(counter) => Self::Counter(counter),
            _ => return None,
        })
    }

    pub(super) fn name(self) -> &'a Name {
        match self {
            Self::Variable(_, variable)
            | Self::Monitor(Monitor { variable, .. })
            | Self::Counter(Counter { variable, .. }) => &variable.name,
            Self::Define(define) => &define.name,
            Self::Constant(name) | Self::Place(name) => name,
        }
    }

    pub(super) fn variable(self) -> Option<&'a Typed> {
        match self {
            Self::Variable(_, variable)
            | Self::Monitor(Monitor { variable, .. })
            | Self::Counter(Counter { variable, .. }) => Some(variable),
            Self::Define(_) | Self::Constant(_) | Self::Place(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Callable<'a> {
    Predicate(&'a Predicate),
    Pattern(&'a Pattern),
}

pub(super) type Table<'a, T> = FxHashMap<&'a str, (&'a Name, T)>;

/// The declarations of one file. Of two with one name, the earlier is here.
#[derive(Default)]
pub(super) struct Namespace<'a> {
    file: FileId,
    pub(super) entities: Table<'a, Entity<'a>>,
    pub(super) constants: Table<'a, Entity<'a>>,
    pub(super) types: Table<'a, &'a Typed>,
    pub(super) callables: Table<'a, Callable<'a>>,
    pub(super) parts: Table<'a, &'a Part>,
    pub(super) regexes: Table<'a, &'a Regex>,
    /// An imported file's, which are not in the game.
    pub(super) foreign_variables: Table<'a, ()>,
}

pub(super) struct Namespaces<'a> {
    pub(super) modules: &'a [Module],
    files: Vec<Namespace<'a>>,
    unparsed_words: FxHashSet<&'a str>,
    pub(super) lacks_an_import: bool,
}

impl<'a> Namespaces<'a> {
    pub(super) fn new(program: &'a Program, problems: &mut Problems) -> Self {
        let modules = program.modules.iter();
        let files =
            modules.clone().enumerate().map(|(at, it)| Namespace::new(it, at == 0, problems));
        Self {
            modules: &program.modules,
            files: files.collect(),
            unparsed_words: modules.flat_map(|it| &it.unparsed_words).map(|word| &**word).collect(),
            lacks_an_import: program.is_incomplete,
        }
    }

    /// The file in which `name` is written, then every file.
    pub(super) fn seen_from(&self, name: &Name) -> impl Iterator<Item = &Namespace<'a>> {
        let own = self.files.binary_search_by_key(&name.span.file, |namespace| namespace.file);
        own.ok().map(|at| &self.files[at]).into_iter().chain(&self.files)
    }

    pub(super) fn find<T: Copy>(
        &self,
        name: &Name,
        table: for<'n> fn(&'n Namespace<'a>) -> &'n Table<'a, T>,
    ) -> Option<(&'a Name, T)> {
        self.seen_from(name).find_map(|namespace| table(namespace).get(&*name.text).copied())
    }

    pub(super) fn names<T>(
        &self,
        table: for<'n> fn(&'n Namespace<'a>) -> &'n Table<'a, T>,
    ) -> Vec<&'a str> {
        self.files.iter().flat_map(|namespace| table(namespace).keys().copied()).collect()
    }

    /// What the name means, and what else it could if an enum constant has the same name.
    pub(super) fn meanings(&self, name: &Name) -> Option<(Entity<'a>, Option<Entity<'a>>)> {
        let entity = self.find(name, |namespace| &namespace.entities).map(|(_, it)| it);
        let constant = self.find(name, |namespace| &namespace.constants).map(|(_, it)| it);
        let rank = |it: Entity| (it.name().span.file != name.span.file, it.name().span);
        match (entity, constant) {
            (Some(a), Some(b)) if rank(b) < rank(a) => Some((b, Some(a))),
            (Some(a), b) => Some((a, b)),
            (None, b) => Some((b?, None)),
        }
    }

    /// Whether a syntax error may be why the name is unknown.
    pub(super) fn may_be_unparsed(&self, name: &Name) -> bool {
        self.unparsed_words.contains(&*name.text)
    }
}

impl<'a> Namespace<'a> {
    fn new(module: &'a Module, is_main: bool, problems: &mut Problems) -> Self {
        let mut namespace = Self { file: module.file, ..Self::default() };
        for declaration in &module.declarations {
            let clash = namespace.add(declaration, is_main);
            if is_main {
                for clash in clash.into_iter().chain(inner_clashes(declaration)) {
                    problems.report(clash);
                }
            }
        }
        namespace
    }

    fn add(&mut self, declaration: &'a Declaration, is_main: bool) -> Option<Diagnostic> {
        let entity = Entity::of(declaration);
        if let Some(variable) = entity.and_then(Entity::variable) {
            self.add_constants(&variable.ty);
        }
        match declaration {
            Declaration::Variable(_, it) if !is_main => {
                enter(&mut self.foreign_variables, &it.name, ())
            }
            Declaration::Type(alias) => {
                self.add_constants(&alias.ty);
                enter(&mut self.types, &alias.name, alias)
            }
            Declaration::Predicate(it) => {
                it.parameters.iter().for_each(|parameter| self.add_constants(&parameter.ty));
                enter(&mut self.callables, &it.name, Callable::Predicate(it))
            }
            Declaration::Pattern(it) => enter(&mut self.callables, &it.name, Callable::Pattern(it)),
            Declaration::Regexp(name, regex) => enter(&mut self.regexes, name, regex),
            Declaration::Task(it) if is_main => self.add_places(&it.name, &it.body),
            Declaration::Part(it) => {
                let clash = enter(&mut self.parts, &it.name, it);
                self.add_places(&it.name, &it.body).or(clash)
            }
            _ => self.add_entity(entity?),
        }
    }

    /// Several statements may have one label.
    fn add_places(&mut self, name: &'a Name, body: &'a [Statement]) -> Option<Diagnostic> {
        let mut clash = self.add_entity(Entity::Place(name));
        for statement in statements::all_in(body) {
            match &statement.kind {
                StatementKind::Labelled(label, _)
                    if !matches!(self.entities.get(&*label.text), Some((_, Entity::Place(_)))) =>
                {
                    clash = self.add_entity(Entity::Place(label)).or(clash);
                }
                StatementKind::Variable(Some(ty), ..) => self.add_constants(ty),
                _ => {}
            }
        }
        clash
    }

    fn add_entity(&mut self, entity: Entity<'a>) -> Option<Diagnostic> {
        let name = entity.name();
        match self.entities.get(&*name.text) {
            Some((first, other)) if other.variable().and(entity.variable()).is_some() => Some(
                Diagnostic::error(format!("there are two variables called `{}`", name.text))
                    .at(name.span, "declared again here")
                    .at(first.span, "first declared here"),
            ),
            _ => enter(&mut self.entities, name, entity),
        }
    }

    fn add_constants(&mut self, ty: &'a Type) {
        if let BaseType::Enum(names) = &ty.base {
            for name in names {
                self.constants.entry(&name.text).or_insert((name, Entity::Constant(name)));
            }
        }
    }
}

/// Names that one declaration lists twice: parameters, a pattern's variables, or enum constants.
fn inner_clashes(declaration: &Declaration) -> Vec<Diagnostic> {
    let names: Vec<&Name> = match declaration {
        Declaration::Predicate(it) => it.parameters.iter().map(|typed| &typed.name).collect(),
        Declaration::Part(it) => it.parameters.iter().collect(),
        Declaration::Pattern(it) => {
            it.parameters.iter().chain(it.variables.iter().map(|typed| &typed.name)).collect()
        }
        Declaration::Variable(_, typed) | Declaration::Type(typed)
            if let BaseType::Enum(constants) = &typed.ty.base =>
        {
            constants.iter().collect()
        }
        _ => Vec::new(),
    };
    let mut seen = Table::default();
    names.into_iter().filter_map(|name| enter(&mut seen, name, ())).collect()
}

fn enter<'a, T>(table: &mut Table<'a, T>, name: &'a Name, meaning: T) -> Option<Diagnostic> {
    match table.entry(&name.text) {
        Entry::Vacant(place) => {
            place.insert((name, meaning));
            None
        }
        Entry::Occupied(first) => Some(
            Diagnostic::warning(format!("`{}` is declared twice", name.text))
                .at(name.span, "the name never means this")
                .at(first.get().0.span, "it always means this"),
        ),
    }
}
