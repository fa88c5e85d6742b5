//! The facts that `import "synth:wiring"` brings. Unlike any other import's, they join the game.

use super::Lowerer;
use super::namespace::Entity;
use super::value::{Term, Ty, Value};
use crate::flat::{Budget, TRUE};
use crate::problems::Fallible;
use crate::spectra::ast::{Declaration, Expr, Name};
use crate::{
    Advice, Change, Diagnostic, Domain, ElementKind, ExprId, FileId, Kind, Player, Span, WIRING,
    limits,
};

impl<'a> Lowerer<'a> {
    pub(super) fn is_wiring(&self, file: FileId) -> bool {
        self.sources.file(file).name == WIRING
    }

    pub(super) fn imports_wiring(&self) -> bool {
        self.namespaces.modules[0].imports.iter().any(|it| &*it.text == WIRING)
    }

    /// `what` is written in place.
    pub(super) fn require_wiring(&mut self, what: &str, span: Span) -> Fallible<()> {
        if self.imports_wiring() {
            return Ok(());
        }
        let error = Diagnostic::error(format!("{what} in place needs the robot's wiring"))
            .at(span, "robot.toml says what is plugged in")
            .with_help(format!("add `import \"{WIRING}\"` at the top"))
            .proposing([Advice::new("", [Change::Import(WIRING.into())])]);
        Err(self.error(error))
    }

    /// The value of a define by which the facts tell the reader something about the robot.
    pub(super) fn wiring_says(&mut self, name: &str) -> Option<ExprId> {
        let facts = self.namespaces.modules.iter().find(|module| self.is_wiring(module.file))?;
        let define = facts.declarations.iter().find_map(|it| match it {
            Declaration::Define(define) if &*define.name.text == name => Some(define),
            _ => None,
        });
        let used = self.known.used.clone();
        let term = self.entity(Entity::Define(define?));
        self.known.used = used;
        Some(term.ok()?.values()[0].expr)
    }

    /// Whether a condition on outputs starts a move by some amount, which counts each time that it is made.
    pub(super) fn is_relative_move(&mut self, action: ExprId) -> bool {
        let relative = self.wiring_says("wiring_relative");
        relative.is_some_and(|relative| self.implies(action, relative))
    }

    /// False if that takes long to show.
    pub(super) fn implies(&mut self, premise: ExprId, conclusion: ExprId) -> bool {
        const STEPS: usize = 100_000;
        let fails = self.draft.exprs.not(conclusion);
        let both = self.draft.exprs.and([premise, fails]);
        let budget = &mut Budget(STEPS);
        let is_implied = self.draft.exprs.is_satisfiable(both, budget) == Some(false);
        self.draft.exprs.spend((STEPS - budget.0) / 16);
        is_implied
    }

    /// The facts get no warnings, and a variable that only they read is still unused.
    pub(super) fn wiring(&mut self) {
        let mut modules = self.namespaces.modules.iter().skip(1);
        let Some(facts) = modules.find(|module| self.is_wiring(module.file)) else { return };
        self.known.fairness = self.draft.justice_assumptions();
        let before = (std::mem::take(&mut self.lints), self.known.used.clone());
        for declaration in &facts.declarations {
            if let Declaration::Constraint(constraint) = declaration {
                let _ = self.constraint(constraint);
            }
        }
        self.finish_definitions();
        (self.lints, self.known.used) = before;
    }

    /// Whether a call is of the one function that only the facts may use.
    pub(super) fn is_outlasts(&self, name: &Name) -> bool {
        &*name.text == "outlasts" && self.is_wiring(name.span.file)
    }

    /// `outlasts(p)` holds each time that `p` has lasted while every `GF` assumption of the user held
    /// once. So it recurs if `p` lasts for ever, and never holds if `p` ends when one of them is met.
    pub(super) fn outlasts(&mut self, condition: &'a Expr, span: Span) -> Fallible<Term> {
        let value = self.boolean(condition)?;
        let fairness = self.known.fairness.clone();
        let completes = match fairness[..] {
            [] => TRUE,
            [only] => only,
            _ => self.round_robin(value.expr, &fairness, span)?,
        };
        let expr = self.draft.exprs.and([value.expr, completes]);
        Ok(Term::Scalar(Value { expr, ty: Ty::Boolean, ..value }))
    }

    /// Waits for each of `goals` in turn while `lasts` holds. The result holds when the last is met.
    fn round_robin(&mut self, lasts: ExprId, goals: &[ExprId], span: Span) -> Fallible<ExprId> {
        use crate::Expr::Ite;
        let count = goals.len() as i64;
        let awaited = self.draft.hidden("outlasts", Domain::Int { low: 0, high: count - 1 }, span);
        let awaited = awaited.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        let name = self.draft.exprs.as_variable(awaited).map(|it| it.name.clone());
        let element = self.draft.element(name.unwrap_or_default(), ElementKind::Definition, span);
        let exprs = &mut self.draft.exprs;
        let (mut update, mut is_met) = (awaited, TRUE);
        for (number, &goal) in (0..).zip(goals) {
            let (is_awaited, following) =
                (exprs.is(awaited, number), exprs.constant((number + 1) % count));
            is_met = exprs.and([is_awaited, goal]);
            update = exprs.make(Ite(is_met, following, update));
        }
        let (zero, next) = (exprs.constant(0), exprs.prime(awaited));
        let update = exprs.make(Ite(lasts, update, zero));
        let (initial, safety) = (exprs.is(awaited, 0), exprs.equal(next, update));
        self.draft.require(element, Player::System, Kind::Initial, initial);
        self.draft.require(element, Player::System, Kind::Safety, safety);
        Ok(is_met)
    }
}
