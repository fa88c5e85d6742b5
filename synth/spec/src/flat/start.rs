//! The robotics meaning of initial conditions: a run may start in any state that they allow.

use super::{Budget, Builder, Draft, Reads};
use crate::{
    Constraint, Diagnostic, Element, ElementId, ElementKind, Expr, ExprId, Kind, Player, Spec,
};

/// Past this many steps, the assumption below is added without knowing that it is needed. That is harmless.
const STEPS: usize = 200_000;

impl Draft {
    /// If the initial guarantees allow no output for some first input, no run starts with that input. As in
    /// slugs, that is no loss for the system. So it becomes an assumption, and the warning says so.
    pub(crate) fn start_anywhere(&mut self) -> Option<Diagnostic> {
        self.any_start = true;
        let initial = |player| {
            let all = self.constraints.iter().filter(|c| c.kind == Kind::Initial);
            Vec::from_iter(all.filter(|c| c.player == player).map(|c| (c.expr, c.element)))
        };
        let (assumed, guaranteed) = (initial(Player::Environment), initial(Player::System));
        let reads_input = guaranteed.iter().find(|(expr, _)| self.exprs.reads(*expr, Reads::INPUT));
        let span = self.elements[reads_input.or(guaranteed.first())?.1.index()].span;
        let [theta_e, theta_s] = [assumed, guaranteed]
            .map(|all| self.exprs.and(Vec::from_iter(all.into_iter().map(|(expr, _)| expr))));

        let budget = &mut Budget(STEPS);
        let is_system = |exprs: &Builder, leaf| exprs.reads(leaf, Reads::SYSTEM);
        let is_needed = self.exprs.exists(theta_s, &is_system, budget).and_then(|has_answer| {
            let no_answer = self.exprs.not(has_answer);
            let excluded = self.exprs.and([theta_e, no_answer]);
            self.exprs.is_satisfiable(excluded, budget)
        });
        if is_needed == Some(false) {
            return None;
        }
        // The draft may be sealed by now, so this cannot use `require`.
        let element = ElementId(self.elements.len() as u32);
        self.elements.push(Element {
            name: "firstState".into(),
            kind: ElementKind::Assumption,
            span,
        });
        self.constraints.push(Constraint::new(
            element,
            Player::Environment,
            Kind::Initial,
            theta_s,
        ));
        let verb = if is_needed.is_some() { "allow" } else { "may allow" };
        let message = format!("the initial guarantees {verb} no output for some first input");
        Some(Diagnostic::warning(message).at(span, "").with_help(
            "with `--any-start` that input is assumed not to come, and is refused in the name of `firstState`",
        ))
    }
}

impl Spec {
    /// The same game, in which every run starts in `state`: one value for each variable.
    #[doc(hidden)]
    #[must_use]
    pub fn starting_at(&self, state: &[i64]) -> Spec {
        let mut spec = Spec { any_start: false, ..self.clone() };
        let mut known: rustc_hash::FxHashMap<Expr, ExprId> =
            self.exprs.iter().map(|(id, expr)| (expr.clone(), id)).collect();
        let mut make = |expr: Expr, bounds| {
            *known.entry(expr).or_insert_with_key(|expr| {
                spec.exprs.nodes.push(expr.clone());
                spec.exprs.bounds.push(bounds);
                ExprId(spec.exprs.nodes.len() as u32 - 1)
            })
        };
        for ((id, variable), &value) in self.variable_ids().zip(&self.variables).zip(state) {
            let now = make(Expr::Current(id), variable.domain.bounds());
            let constant = make(Expr::Const(value), (value, value));
            let (player, element) = (variable.player(), ElementId(spec.elements.len() as u32));
            let name = format!("first value of {}", variable.name);
            spec.elements.push(Element {
                name,
                kind: ElementKind::Definition,
                span: variable.span,
            });
            let expr = make(Expr::Eq(now, constant), (0, 1));
            spec.constraints.push(Constraint::new(element, player, Kind::Initial, expr));
        }
        spec
    }
}
