//! Counts how far a run exercises each assumption and guarantee.

use synth_spec::{
    Constraint, ElementKind, Expr, ExprId, Kind, Player, Role, Spec, Valuation, VarId,
};

use super::Coverage;

pub(super) struct Tally<'a> {
    spec: &'a Spec,
    entries: Vec<Entry<'a>>,
    /// For each expression, its value if the player's move leaves that settled.
    settled: Vec<Option<i64>>,
}

struct Entry<'a> {
    coverage: Coverage,
    rules: Vec<Rule<'a>>,
    justice: Vec<Justice>,
}

/// One of an element's justice conditions. They need not hold at once, as in `GF a & GF !a`.
struct Justice {
    expr: ExprId,
    waited: usize,
    /// Whether it has held since they all had.
    has_held: bool,
}

/// An initial or safety constraint.
struct Rule<'a> {
    constraint: &'a Constraint,
    below: Vec<ExprId>,
    /// The expressions in it that are variables which its player is choosing.
    chosen: Vec<ExprId>,
}

impl<'a> Rule<'a> {
    fn new(spec: &Spec, constraint: &'a Constraint) -> Self {
        let below = spec.exprs.below(constraint.expr);
        let next = reads_next(spec, constraint.expr);
        let reading = |wanted: &dyn Fn(VarId) -> bool| -> Vec<ExprId> {
            let chosen = |id: &ExprId| match spec.exprs[*id] {
                Expr::Next(variable) => wanted(variable),
                Expr::Current(variable) => !next && wanted(variable),
                _ => false,
            };
            below.iter().copied().filter(chosen).collect()
        };
        // Memory mostly follows from the past, so it counts as a choice only where no output does.
        let mut chosen = reading(&|id| spec.variable(id).player() == constraint.player);
        let outputs = reading(&|id| spec.variable(id).role == Role::Output);
        if constraint.player == Player::System && !outputs.is_empty() {
            chosen = outputs;
        }
        Self { constraint, below, chosen }
    }

    /// Whether it is open, or false, before the player chooses.
    fn applies(&self, spec: &Spec, actual: &Valuation, settled: &mut [Option<i64>]) -> bool {
        for &id in &self.below {
            let of = |operand: &ExprId| settled[operand.index()];
            let known = match &spec.exprs[id] {
                Expr::Current(_) | Expr::Next(_) => self.chosen.binary_search(&id).is_err(),
                Expr::And(all) if all.iter().any(|a| of(a) == Some(0)) => true,
                Expr::Or(any) if any.iter().any(|a| of(a) == Some(1)) => true,
                Expr::Ite(condition, a, b) => {
                    of(condition).is_some_and(|holds| of(if holds == 1 { a } else { b }).is_some())
                }
                other => other.operands().all(|operand| of(&operand).is_some()),
            };
            settled[id.index()] = known.then(|| actual.holds(id).into());
        }
        self.chosen.is_empty() || settled[self.constraint.expr.index()] != Some(1)
    }
}

pub(super) fn reads_next(spec: &Spec, expr: ExprId) -> bool {
    spec.exprs.below(expr).into_iter().any(|id| matches!(spec.exprs[id], Expr::Next(_)))
}

impl<'a> Tally<'a> {
    pub(super) fn new(spec: &'a Spec) -> Self {
        let mut own = vec![Vec::new(); spec.elements.len()];
        for constraint in &spec.constraints {
            let player = match spec.element(constraint.element).kind {
                ElementKind::Assumption => Player::Environment,
                ElementKind::Guarantee => Player::System,
                ElementKind::Definition => continue,
            };
            if constraint.player == player {
                own[constraint.element.index()].push(constraint);
            }
        }
        let entry = |(element, constraints): (_, Vec<&'a Constraint>)| {
            let (justice, rules): (Vec<&Constraint>, Vec<_>) =
                constraints.into_iter().partition(|constraint| constraint.kind == Kind::Justice);
            let (active, met) =
                ((!rules.is_empty()).then_some(0), (!justice.is_empty()).then_some(0));
            active.or(met).map(|_| Entry {
                coverage: Coverage { element, active, met, longest_wait: 0 },
                rules: rules.into_iter().map(|constraint| Rule::new(spec, constraint)).collect(),
                justice: justice
                    .iter()
                    .map(|it| Justice { expr: it.expr, waited: 0, has_held: false })
                    .collect(),
            })
        };
        let entries = spec.element_ids().zip(own).filter_map(entry).collect();
        Self { spec, entries, settled: vec![None; spec.exprs.iter().len()] }
    }

    /// Counts a step: `kind` says which constraints `transition` is for, and `state` is where it arrives.
    pub(super) fn count(&mut self, kind: Kind, transition: &Valuation, state: &Valuation) {
        for Entry { coverage, rules, justice } in &mut self.entries {
            let mut rules = rules.iter().filter(|rule| rule.constraint.kind == kind);
            if let Some(active) = &mut coverage.active {
                *active += usize::from(
                    rules.any(|rule| rule.applies(self.spec, transition, &mut self.settled)),
                );
            }
            if let Some(met) = &mut coverage.met {
                for Justice { expr, waited, has_held } in justice.iter_mut() {
                    *waited = if state.holds(*expr) { 0 } else { *waited + 1 };
                    *has_held |= *waited == 0;
                    coverage.longest_wait = coverage.longest_wait.max(*waited);
                }
                if justice.iter().all(|it| it.has_held) {
                    *met += 1;
                    justice.iter_mut().for_each(|it| it.has_held = false);
                }
            }
        }
    }

    pub(super) fn finish(self) -> Vec<Coverage> {
        self.entries.into_iter().map(|entry| entry.coverage).collect()
    }
}
