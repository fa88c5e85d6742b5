//! From a name to its value.

use super::Lowerer;
use super::namespace::{Callable, Entity};
use super::value::{Term, Ty, Value};
use crate::problems::{Failed, Fallible, suggestion};
use crate::spectra::ast::{BaseType, Declaration, Define, Future, Name};
use crate::spectra::library;
use crate::spectra::statements::{self, Statement, StatementKind};
use crate::{Advice, Change, Diagnostic, Help, Reference, Role, Span};

/// Those that look like a call.
const OPERATORS: [&str; 4] = ["next", "PREV", "ONCE", "HISTORICALLY"];

fn place(name: &Name) -> String {
    format!("{}: true while a task is there", name.text)
}

impl<'a> Lowerer<'a> {
    /// If an enum constant shares its name with something else, the earlier is meant, unless only
    /// the other one `fits`.
    pub(super) fn name(&mut self, name: &Name, fits: &dyn Fn(Ty) -> bool) -> Fallible<Term> {
        let locals = &self.walk.locals;
        if let Some(at) = locals.iter().rposition(|(local, _)| local.text == name.text) {
            let (declared, term) = locals[at].clone();
            self.draft.exprs.spend((locals.len() - at) / 16);
            self.note(name, declared, |this| format!("{}: {}", name.text, this.show(&term, false)));
            return Ok(term);
        }
        let Some((first, second)) = self.namespaces.meanings(name) else {
            let is_quoted = self.sources.text(name.span).starts_with('`');
            return match self.in_place.named.get(&*name.text) {
                Some(&value) if is_quoted || self.is_wiring(name.span.file) => {
                    Ok(Term::Scalar(value))
                }
                _ => Err(self.unknown_value(name)),
            };
        };
        let term = self.reach(name, first)?;
        match (&term, second) {
            (Term::Scalar(value), Some(second)) if !fits(value.ty) => self.reach(name, second),
            _ => Ok(term),
        }
    }

    pub(super) fn is_declared(&self, name: &Name) -> bool {
        self.namespaces.meanings(name).is_some()
            || self.walk.locals.iter().any(|(local, _)| local.text == name.text)
    }

    fn reach(&mut self, name: &Name, entity: Entity<'a>) -> Fallible<Term> {
        if self.walk.is_sizing && entity.variable().is_some() {
            let error = Diagnostic::error("a size must be constant");
            return Err(self.error(error.at(name.span, "this is a variable")));
        }
        self.known.used.insert(entity.name().span);
        let term = self.entity(entity)?;
        self.note(name, entity.name(), |this| this.introduce(entity, &term));
        Ok(term)
    }

    pub(super) fn entity(&mut self, entity: Entity<'a>) -> Fallible<Term> {
        let name = entity.name();
        let key = (name.span, self.walk.is_sizing);
        if let Some(known) = self.known.terms.get(&key) {
            return known.clone();
        }
        let call = self.walk.call.take();
        let term = self.expand(name, Vec::new(), |this| match entity {
            Entity::Constant(name) => Ok(Term::Scalar(this.enum_constant(&name.text))),
            Entity::Place(name) => this.is_at(name),
            Entity::Define(define) => this.define(define),
            Entity::Variable(role, variable) => this.declare(&name.text, role, variable),
            Entity::Monitor(monitor) => this.reach_definition(entity, &monitor.variable),
            Entity::Counter(counter) => this.reach_definition(entity, &counter.variable),
        });
        self.walk.call = call;
        self.known.terms.insert(key, term.clone());
        term
    }

    pub(super) fn enum_constant(&mut self, name: &str) -> Value {
        Value::plain(self.draft.exprs.constant(0), Ty::Enum(self.enums.of_one(name)))
    }

    fn define(&mut self, define: &'a Define) -> Fallible<Term> {
        if define.sizes.is_empty() {
            return self.term(&define.body);
        }
        let sizes = self.sizes(&define.sizes)?;
        self.table(&define.body, &sizes)
    }

    fn unknown_value(&mut self, name: &Name) -> Failed {
        if !self.may_suggest(name) {
            return Failed;
        }
        let namespaces = &self.namespaces;
        let help = if let Some((_, callable)) = namespaces.find(name, |it| &it.callables) {
            let kind = if let Callable::Pattern(_) = callable { "pattern" } else { "predicate" };
            Help::from(format!("`{0}` is a {kind}: write `{0}(…)`", name.text))
        } else if namespaces.find(name, |it| &it.types).is_some() {
            Help::from(format!("`{}` is a type, not a value", name.text))
        } else if namespaces.find(name, |it| &it.foreign_variables).is_some() {
            Help::from("an imported file's variables do not join the game: declare it here too")
        } else {
            let locals = self.walk.locals.iter().map(|(local, _)| &*local.text);
            let globals =
                [namespaces.names(|it| &it.entities), namespaces.names(|it| &it.constants)];
            suggestion(&name.text, locals.chain(globals.concat()).chain(["true", "false"])).into()
        };
        self.unknown("name", name, help)
    }

    pub(super) fn unknown_callable(&mut self, name: &Name) -> Failed {
        if self.namespaces.lacks_an_import || !self.may_suggest(name) {
            return Failed;
        }
        if Future::written(&name.text).is_some() {
            return self.report(library::misplaced_future(name.span));
        }
        if let Some(error) = library::future_operator(&name.text, name.span) {
            return self.report(error);
        }
        let help = if library::names().any(|built_in| *built_in == *name.text) {
            let help = format!("it is a built-in pattern: add `import \"{}\"`", library::IMPORT);
            Help::from(Advice::new("", [Change::Import(library::IMPORT.into())])).otherwise(help)
        } else if self.namespaces.find(name, |it| &it.parts).is_some() {
            Help::from(format!("a part is no condition; `{}` alone holds while it runs", name.text))
        } else if self.namespaces.meanings(name).is_some() {
            Help::from(format!("`{}` is a value, and takes no arguments", name.text))
        } else if matches!(&*name.text, "if" | "ite") {
            Help::from("`if c then a else b` is `(c -> a) & (!c -> b)`")
        } else if &*name.text == "not" {
            Help::from("negation is `!`")
        } else if let Some(keyword) =
            OPERATORS.iter().find(|it| it.eq_ignore_ascii_case(&name.text))
        {
            Advice::did_you_mean(&name.text, keyword).into()
        } else {
            suggestion(
                &name.text,
                self.namespaces.names(|it| &it.callables).into_iter().chain(["next"]),
            )
            .into()
        };
        self.unknown("predicate or pattern", name, help)
    }

    /// Whether to report this unknown name with a suggestion. The search for a similar name is slow, so
    /// after 50 of them, further names fail with no message, but only once an error has been reported.
    fn may_suggest(&mut self, name: &Name) -> bool {
        const MOST: usize = 50;
        self.known.misspelt.len() < MOST && self.known.misspelt.insert(name.span)
            || !self.problems.has_errors() && !self.is_in_the_unused()
    }

    pub(super) fn unknown(&mut self, kind: &str, name: &Name, help: Help) -> Failed {
        let may_be_imported = self.namespaces.lacks_an_import && help.is_empty();
        if may_be_imported || self.namespaces.may_be_unparsed(name) {
            return Failed;
        }
        let error = Diagnostic::error(format!("unknown {kind} `{}`", name.text));
        self.report(error.at(name.span, "not declared").or_help(help))
    }

    /// Records for an editor what a name stands for.
    pub(super) fn note(
        &mut self,
        name: &Name,
        declared: &Name,
        describe: impl Fn(&Self) -> String,
    ) {
        if self.references.as_ref().is_some_and(|known| !known.contains_key(&name.span)) {
            let (span, declaration) = (name.span, declared.span);
            let reference =
                Reference { span, declaration, description: describe(self), device: None };
            self.references.get_or_insert_default().insert(span, reference);
        }
    }

    /// Records for an editor what a reading or an action does. In a part, it is that of the first call.
    pub(super) fn note_in_place(
        &mut self,
        span: Span,
        device: &str,
        describe: impl Fn() -> String,
    ) {
        if let Some(references) = &mut self.references {
            references.entry(span).or_insert_with(|| {
                let (description, device) = (describe(), Some(device.to_owned()));
                Reference { span, declaration: span, description, device }
            });
        }
    }

    /// A task, a part, and the labels, parameters and `var`s in it.
    fn note_statements(&mut self, own: (&Name, String), parameters: &[Name], body: &[Statement]) {
        let mut locals = Vec::from_iter(parameters);
        for statement in statements::all_in(body) {
            match &statement.kind {
                StatementKind::Labelled(label, _) => self.note(label, label, |_| place(label)),
                StatementKind::Variable(_, name, _) => locals.push(name),
                _ => {}
            }
        }
        self.note(own.0, own.0, |_| own.1.clone());
        for name in locals {
            let all = self.references.iter().flat_map(|known| known.values());
            let first_use = all.filter(|it| it.declaration == name.span).min_by_key(|it| it.span);
            if let Some(description) = first_use.map(|it| it.description.clone()) {
                self.note(name, name, |_| description.clone());
            }
        }
    }

    pub(super) fn note_declaration(&mut self, declaration: &'a Declaration) {
        match declaration {
            _ if self.references.is_none() => return,
            Declaration::Task(it) => {
                self.note_statements((&it.name, self.excerpt(it.head)), &[], &it.body);
            }
            Declaration::Part(it) => {
                let names = Vec::from_iter(it.parameters.iter().map(|it| &*it.text)).join(", ");
                let head = format!("part {}({names})", it.name.text);
                self.note_statements((&it.name, head), &it.parameters, &it.body);
            }
            _ => {}
        }
        let Some(entity) = Entity::of(declaration) else { return };
        if let Some(Ok(term)) = self.known.terms.get(&(entity.name().span, false)).cloned() {
            self.note(entity.name(), entity.name(), |this| this.introduce(entity, &term));
        }
    }

    fn introduce(&self, entity: Entity, term: &Term) -> String {
        let keyword = match entity {
            Entity::Variable(Role::Input, _) => "env",
            Entity::Variable(Role::Output, _) => "sys",
            Entity::Variable(..) => "aux",
            Entity::Monitor(_) => "monitor",
            Entity::Counter(_) => "counter",
            Entity::Define(_) => "define",
            Entity::Place(name) => return place(name),
            Entity::Constant(name) => return format!("enum constant {}", name.text),
        };
        let alias = match entity.variable().map(|variable| &variable.ty.base) {
            Some(BaseType::Named(alias)) => format!("  // of type {}", alias.text),
            _ => String::new(),
        };
        format!("{keyword} {}: {}{alias}", entity.name().text, self.show(term, true))
    }

    /// The term's type as a user would write it, with an integer's range if that `is_fixed`.
    fn show(&self, mut term: &Term, is_fixed: bool) -> String {
        let mut sizes = String::new();
        loop {
            let value = match term {
                Term::Scalar(value) => value,
                Term::Array(items) => {
                    sizes += &format!("[{}]", items.len());
                    term = &items[0];
                    continue;
                }
            };
            return match (value.ty, self.draft.exprs.bounds(value.expr)) {
                (Ty::Boolean, _) => "boolean".to_owned(),
                (Ty::Enum(id), _) => self.enums.show(id),
                (ty @ Ty::Symbol(_), _) => self.describe(ty),
                (_, (low, high)) if is_fixed && low < high => format!("Int({low}..{high})"),
                (_, (low, _)) if is_fixed && sizes.is_empty() => format!("Int = {low}"),
                _ => "Int".to_owned(),
            } + &sizes;
        }
    }

    /// The text at `span`, on one line and cut short.
    pub(super) fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 60;
        let text = self.sources.text(span);
        let start = &text[..text.floor_char_boundary(LONGEST)];
        let words: Vec<&str> = start.split_whitespace().collect();
        words.join(" ") + if start.len() < text.len() { "…" } else { "" }
    }
}
