//! Calls of predicates, and instances of patterns.

use super::Lowerer;
use super::comparisons::same_kind;
use super::constraints::Owner;
use super::namespace::{Callable, Entity};
use super::value::{Term, Ty, Value};
use crate::flat::TRUE;
use crate::problems::{Fallible, quoted};
use crate::spectra::ast::{BaseType, Expr, ExprKind, Name, Pattern, Predicate, Temporal, Typed};
use crate::spectra::library;
use crate::{Diagnostic, ElementKind, Player, Role, Span};

impl<'a> Lowerer<'a> {
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &'a [Expr],
        span: Span,
    ) -> Fallible<Term> {
        if let [condition] = arguments
            && self.is_outlasts(name)
        {
            return self.outlasts(condition, span);
        }
        match self.callable(name) {
            Some(Callable::Predicate(predicate)) => self.predicate(predicate, arguments, span),
            Some(Callable::Pattern(_)) => Err(self.error(
                Diagnostic::error("a pattern must be a whole assumption or guarantee")
                    .at(span, "this is part of an expression")
                    .with_help("for one instance per value, write `gar name{Int(0..2) i}: …`"),
            )),
            None => Err(self.unknown_callable(name)),
        }
    }

    fn callable(&mut self, name: &Name) -> Option<Callable<'a>> {
        let (declared, callable) = self.namespaces.find(name, |it| &it.callables)?;
        self.known.used.insert(declared.span);
        self.note(name, declared, |this| this.signature(callable));
        Some(callable)
    }

    fn signature(&self, callable: Callable) -> String {
        let typed = |it: &Typed| format!("{} {}", self.excerpt(it.ty.span), it.name.text);
        let (keyword, name, parameters): (_, _, Vec<String>) = match callable {
            Callable::Predicate(it) => {
                ("predicate", &it.name, it.parameters.iter().map(typed).collect())
            }
            Callable::Pattern(it) => {
                ("pattern", &it.name, it.parameters.iter().map(|p| p.text.to_string()).collect())
            }
        };
        format!("{keyword} {}({})", name.text, parameters.join(", "))
    }

    fn predicate(
        &mut self,
        predicate: &'a Predicate,
        arguments: &'a [Expr],
        span: Span,
    ) -> Fallible<Term> {
        let parameters = &predicate.parameters;
        self.check_count(
            &predicate.name,
            parameters.iter().map(|it| &it.name),
            arguments.len(),
            span,
        )?;
        let terms = self
            .each(parameters.iter().zip(arguments), |this, (parameter, argument)| {
                this.argument(parameter, argument)
            })?;
        let scalar = |term: &Term| if let Term::Scalar(value) = term { Some(*value) } else { None };
        let key = terms.iter().map(scalar).collect::<Option<Vec<Value>>>();
        let key = key.filter(|_| !self.walk.is_sizing).map(|values| (predicate.name.span, values));
        if let Some(known) = key.as_ref().and_then(|key| self.known.calls.get(key)) {
            return known.clone();
        }
        let result = self.within_call(span, |this| this.predicate_body(predicate, terms));
        if let Some(key) = key {
            self.spend(16 + 2 * key.1.len(), span)?;
            self.known.calls.insert(key, result.clone());
        }
        result
    }

    /// An argument is substituted as it is, so its parameter's type only guides and warns.
    fn argument(&mut self, parameter: &'a Typed, argument: &'a Expr) -> Fallible<Term> {
        let wanted = self.aliased(parameter)?.ty;
        let term = self.fitting_term(argument, &|ty| same_kind(ty, wanted))?;
        let term =
            if wanted == Ty::Boolean { self.without_symbol(term, argument.span)? } else { term };
        if let Term::Scalar(Value { ty, .. }) = term
            && !same_kind(ty, wanted)
        {
            let (name, found) = (&parameter.name, self.describe(ty));
            self.problems.report_harmless(
                Diagnostic::warning(format!("the argument for `{}` is of another type", name.text))
                    .at(argument.span, format!("this is {found}"))
                    .at(parameter.ty.span, "the parameter's type"),
            );
        }
        Ok(term)
    }

    fn predicate_body(&mut self, predicate: &'a Predicate, terms: Vec<Term>) -> Fallible<Term> {
        let names = predicate.parameters.iter().map(|parameter| &parameter.name);
        // Of two parameters with one name the first is meant, so it is the innermost.
        let locals = names.zip(terms).filter(|(name, _)| !self.is_hidden_by_define(name));
        let locals = locals.rev().collect();
        self.expand(&predicate.name, locals, |this| this.term(&predicate.body))
    }

    fn is_hidden_by_define(&mut self, parameter: &Name) -> bool {
        let define = match self.namespaces.meanings(parameter) {
            Some((Entity::Define(it), _)) if it.name.span.file == parameter.span.file => &it.name,
            _ => return false,
        };
        self.problems.report(
            Diagnostic::warning(format!("a define hides the parameter `{}`", parameter.text))
                .at(parameter.span, "the body never sees this")
                .at(define.span, "it sees this instead"),
        );
        true
    }

    pub(super) fn check_count(
        &mut self,
        callee: &Name,
        parameters: impl ExactSizeIterator<Item = &'a Name>,
        given: usize,
        span: Span,
    ) -> Fallible<()> {
        let wanted = match parameters.len() {
            count if count == given => return Ok(()),
            0 => "no arguments".to_owned(),
            _ => quoted(parameters.map(|parameter| &*parameter.text)),
        };
        let error = Diagnostic::error(format!("wrong number of arguments for `{}`", callee.text))
            .at(span, format!("this gives {given}"))
            .at(callee.span, format!("it takes {wanted}"));
        Err(self.error(error))
    }

    pub(super) fn within_call<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.walk.call;
        self.walk.call.get_or_insert(span);
        let result = lower(self);
        self.walk.call = outer;
        result
    }

    /// The pattern and its arguments, if the expression is an instance of one.
    pub(super) fn as_instance(&mut self, expr: &'a Expr) -> Option<(&'a Pattern, &'a [Expr])> {
        let (name, arguments) = match &expr.kind {
            ExprKind::Call(name, arguments) => (&**name, &arguments[..]),
            ExprKind::Name(name) if self.namespaces.meanings(name).is_none() => (name, &[][..]),
            _ => return None,
        };
        let Callable::Pattern(pattern) = self.callable(name)? else { return None };
        Some((pattern, arguments))
    }

    pub(super) fn instance(
        &mut self,
        owner: Owner,
        (pattern, arguments): (&'a Pattern, &'a [Expr]),
        span: Span,
    ) -> Fallible<()> {
        self.check_count(&pattern.name, pattern.parameters.iter(), arguments.len(), span)?;
        // An error inside a built-in pattern would point at text that the user does not have.
        let terms = match library::is_built_in(&self.sources.file(pattern.name.span.file).name) {
            true => self.each(arguments, |this, it| this.boolean(it).map(Term::Scalar))?,
            false => self.each(arguments, Self::term)?,
        };
        self.within_call(span, |this| this.pattern_body(owner, pattern, terms))
    }

    /// Only the justice conditions go to the player who used the pattern.
    fn pattern_body(
        &mut self,
        owner: Owner,
        pattern: &'a Pattern,
        terms: Vec<Term>,
    ) -> Fallible<()> {
        self.expand(&pattern.name, Vec::new(), |this| {
            this.pattern_variables(pattern)?;
            this.walk.locals.extend(pattern.parameters.iter().zip(terms).rev());
            let lowered = this.each(&pattern.clauses, |this, clause| {
                if let Some(instance) = this.as_instance(&clause.expr) {
                    return this.instance(owner, instance, clause.expr.span);
                }
                if this.is_ltl(&clause.expr) {
                    return this.ltl(owner, clause, true);
                }
                let (player, temporal) = match clause.temporal {
                    Temporal::Recurrently => (owner.player, clause.temporal),
                    Temporal::Initially => (Player::System, clause.temporal),
                    _ => (Player::System, Temporal::Transition),
                };
                let value = this.boolean(&clause.expr)?;
                this.require(Owner { player, ..owner }, temporal, value, clause.expr.span)
            });
            lowered.map(drop)
        })
    }

    fn pattern_variables(&mut self, pattern: &'a Pattern) -> Fallible<()> {
        if pattern.variables.is_empty() {
            return Ok(());
        }
        let instance = self.draft.hidden_name(&pattern.name.text);
        for (at, variable) in pattern.variables.iter().enumerate() {
            let name = &variable.name;
            self.spend(at / 16, name.span)?;
            if pattern.variables[..at].iter().any(|other| other.name.text == name.text) {
                let message = format!("the pattern has two variables called `{}`", name.text);
                return Err(self.error(Diagnostic::error(message).at(name.span, "the second")));
            }
            let term =
                self.declare(&format!("{instance}.{}", name.text), Role::Hidden, variable)?;
            self.walk.locals.push((name, term));
            if let BaseType::Enum(constants) = &variable.ty.base {
                let constants =
                    constants.iter().map(|it| (it, Term::Scalar(self.enum_constant(&it.text))));
                let constants: Vec<_> = constants.collect();
                self.walk.locals.splice(..0, constants);
            }
        }
        Ok(())
    }

    pub(super) fn check_predicate(&mut self, predicate: &'a Predicate) -> Fallible<()> {
        let terms = self.each(&predicate.parameters, |this, parameter| {
            this.declare(&parameter.name.text, Role::Hidden, parameter)
        })?;
        self.predicate_body(predicate, terms).map(drop)
    }

    pub(super) fn check_pattern(&mut self, pattern: &'a Pattern) -> Fallible<()> {
        let element = self.draft.element(String::new(), ElementKind::Guarantee, pattern.name.span);
        let terms = vec![Term::Scalar(Value::plain(TRUE, Ty::Boolean)); pattern.parameters.len()];
        self.pattern_body(Owner { element, player: Player::System }, pattern, terms)
    }
}
