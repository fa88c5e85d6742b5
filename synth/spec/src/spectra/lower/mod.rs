//! From syntax trees to a flat specification: names are resolved, types checked and abbreviations
//! expanded in one walk.
//!
//! The walk starts from the constraints, and visits a declaration when it is first named. Whatever it
//! never reaches is then checked too, but adds nothing to the game.

mod actions;
mod arrays;
mod assignments;
mod automata;
mod bounded;
mod calls;
mod comparisons;
mod constraints;
mod definitions;
mod expressions;
mod extra;
mod lints;
mod ltl;
mod names;
mod namespace;
mod purposes;
mod readings;
mod sequences;
mod slots;
mod statements;
mod symbols;
mod tasks;
mod times;
mod types;
mod value;
mod wiring;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::actions::verbs;
pub(crate) use self::extra::{lower_extra, lower_versions};
pub(super) use self::extra::{reparsed, with_domains};
use self::lints::Lints;
use self::namespace::{Entity, Namespaces};
use self::readings::InPlace;
pub(super) use self::readings::MOTIONS;
use self::sequences::Turn;
use self::symbols::Symbols;
use self::tasks::Tasks;
use self::types::{Enums, Shape};
use self::value::{Faults, Origins, Term, Value};
use super::ast::{Declaration, Module, Name};
use super::imports::Program;
use crate::flat::Draft;
use crate::problems::{Failed, Fallible, Problems};
use crate::read::Session;
use crate::{Diagnostic, ExprId, Reference, Severity, Sources, Span, limits};

pub(super) fn lower(program: &Program, session: &mut Session) -> Draft {
    let main = &program.modules[0];
    let mut lowerer = Lowerer::new(program, &session.sources, &mut session.problems);
    lowerer.references = session.references.is_some().then(FxHashMap::default);
    lowerer.draft.name = main.name.as_ref().map(|name| name.text.to_string());
    lowerer.game(main, session.options.energy_bound);
    lowerer.lint(program);
    lowerer.check_the_rest(main);
    let Lowerer { references, draft, .. } = lowerer;
    session.references = references.map(|references| {
        let mut references: Vec<Reference> = references.into_values().collect();
        references.sort_by_key(|reference| reference.span);
        references
    });
    draft
}

struct Lowerer<'a> {
    namespaces: Namespaces<'a>,
    sources: &'a Sources,
    problems: &'a mut Problems,
    references: Option<FxHashMap<Span, Reference>>,
    draft: Draft,
    enums: Enums,
    faults: Faults,
    origins: Origins,
    lints: Lints,
    turns: Vec<Turn>,
    symbols: Symbols,
    in_place: InPlace,
    tasks: Tasks,
    walk: Walk<'a>,
    known: Known<'a>,
}

/// Where the walk is.
#[derive(Default)]
struct Walk<'a> {
    /// The parameters and quantified names in scope, innermost last.
    locals: Vec<(&'a Name, Term)>,
    /// The declarations being expanded, outermost first, and their places.
    expanding: Vec<&'a Name>,
    expanding_at: FxHashSet<Span>,
    /// The outermost call of a predicate or pattern being expanded.
    call: Option<Span>,
    depth: usize,
    /// By how many ticks the expression is judged late, because a `next` beside it is nested.
    lag: usize,
    /// Whether a size is being computed, which must be constant.
    is_sizing: bool,
    /// Whether a limit was passed. After that everything fails, with no further message.
    is_halted: bool,
}

/// What has been lowered, by the place of its name.
#[derive(Default)]
struct Known<'a> {
    /// A define's value within a size is kept apart from its other.
    terms: FxHashMap<(Span, bool), Fallible<Term>>,
    shapes: FxHashMap<Span, Fallible<Shape>>,
    calls: FxHashMap<(Span, Vec<Value>), Fallible<Term>>,
    /// The declarations that something has named.
    used: FxHashSet<Span>,
    misspelt: FxHashSet<Span>,
    /// Monitors and counters that have a variable, but not yet their constraints.
    pending: VecDeque<(Entity<'a>, Term)>,
    /// The user's own justice assumptions, once they have all been lowered.
    fairness: Vec<ExprId>,
    /// The conjuncts of the sequences' actions. No two mean the same.
    actions: Vec<ExprId>,
}

impl<'a> Lowerer<'a> {
    fn new(program: &'a Program, sources: &'a Sources, problems: &'a mut Problems) -> Self {
        Self {
            namespaces: Namespaces::new(program, problems),
            sources,
            problems,
            references: None,
            draft: Draft::default(),
            enums: Enums::default(),
            faults: Faults::default(),
            origins: Origins::default(),
            lints: Lints::default(),
            turns: Vec::new(),
            symbols: Symbols::default(),
            in_place: InPlace::default(),
            tasks: Tasks::default(),
            walk: Walk::default(),
            known: Known::default(),
        }
    }

    /// Failures are in the problems already, and each declaration is tried whatever befell the others.
    fn game(&mut self, main: &'a Module, energy_bound: u32) {
        for declaration in &main.declarations {
            if let Declaration::Variable(role, variable) = declaration {
                let _ = self.entity(Entity::Variable(*role, variable));
            }
        }
        let mut weights = Vec::new();
        for declaration in &main.declarations {
            match declaration {
                Declaration::Constraint(constraint) => drop(self.constraint(constraint)),
                Declaration::Weight(weight) => weights.push(weight),
                _ => {}
            }
        }
        let _ = self.weights(&weights, energy_bound);
        self.confine_actions();
        self.finish_definitions();
        self.tasks(main);
        self.wiring();
    }

    fn check_the_rest(&mut self, main: &'a Module) {
        self.draft.seal();
        for declaration in &main.declarations {
            let is_unused = |name: &Name| !self.known.used.contains(&name.span);
            let _ = match declaration {
                _ if let Some(entity) = Entity::of(declaration) => self.entity(entity).map(drop),
                Declaration::Type(alias) => self.aliased(alias).map(drop),
                Declaration::Predicate(it) if is_unused(&it.name) => self.check_predicate(it),
                Declaration::Pattern(it) if is_unused(&it.name) => self.check_pattern(it),
                Declaration::Regexp(name, regex) if is_unused(name) => self.check_regex(regex),
                Declaration::Regtest(regex) => self.check_regex(regex),
                _ => Ok(()),
            };
        }
        self.finish_definitions();
        for declaration in &main.declarations {
            self.note_declaration(declaration);
        }
    }

    fn error(&mut self, error: Diagnostic) -> Failed {
        let error = self.in_context(error);
        self.report(error)
    }

    /// In a declaration that nothing uses, an error is only a warning.
    fn report(&mut self, mut error: Diagnostic) -> Failed {
        if self.is_in_the_unused() {
            const LATER: &str = "this is an error once a constraint uses the declaration";
            error.severity = Severity::Warning;
            error.help = Some(error.help.map_or(LATER.into(), |help| format!("{help}\n{LATER}")));
            return self.problems.report_harmless(error);
        }
        self.problems.report(error)
    }

    /// A file without variables is there to be imported, so all of it counts as used.
    fn is_in_the_unused(&self) -> bool {
        self.draft.is_sealed() && self.draft.has_variables()
    }

    fn in_context(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.walk.call {
            Some(call) => diagnostic.at(call, "in this call"),
            None => diagnostic,
        }
    }

    /// Ends the walk at a limit.
    fn halt(&mut self, error: Diagnostic) -> Failed {
        if !std::mem::replace(&mut self.walk.is_halted, true) {
            self.problems.report(error);
        }
        Failed
    }

    fn spend(&mut self, steps: usize, span: Span) -> Fallible<()> {
        self.draft.exprs.spend(steps);
        if self.draft.exprs.is_exhausted() {
            return Err(self.halt(limits::too_large(span)));
        }
        if self.walk.is_halted || self.problems.is_full() { Err(Failed) } else { Ok(()) }
    }

    /// Every recursion of the walk passes through here.
    fn deeper<T>(
        &mut self,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        self.spend(1, span)?;
        if self.walk.depth >= limits::NESTING {
            return Err(self.halt(limits::too_deep(span)));
        }
        self.walk.depth += 1;
        let result = lower(self);
        self.walk.depth -= 1;
        result
    }

    /// Lowers the body of the declaration called `name`, which sees no local names but `locals`.
    fn expand<T>(
        &mut self,
        name: &'a Name,
        locals: Vec<(&'a Name, Term)>,
        lower: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        if !self.walk.expanding_at.insert(name.span) {
            return Err(self.cycle(name));
        }
        self.walk.expanding.push(name);
        let outer = std::mem::replace(&mut self.walk.locals, locals);
        let result = self.deeper(name.span, lower);
        self.walk.locals = outer;
        self.walk.expanding.pop();
        self.walk.expanding_at.remove(&name.span);
        result
    }

    fn cycle(&mut self, name: &Name) -> Failed {
        let members = self.walk.expanding.iter().skip_while(|other| other.span != name.span);
        let through = crate::problems::quoted(members.skip(1).map(|other| &*other.text));
        let label = match through.is_empty() {
            true => "its own body names it".to_owned(),
            false => format!("the cycle runs through {through}"),
        };
        let message = format!("`{}` is defined in terms of itself", name.text);
        self.problems.report(Diagnostic::error(message).at(name.span, label))
    }

    /// Lowers every item, even after one has failed, so that each gets its error.
    fn each<T, U>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut lower: impl FnMut(&mut Self, T) -> Fallible<U>,
    ) -> Fallible<Vec<U>> {
        let mut all = Ok(Vec::new());
        for item in items {
            match (lower(self, item), &mut all) {
                (Ok(lowered), Ok(all)) => all.push(lowered),
                _ => all = Err(Failed),
            }
        }
        all
    }
}
