//! The value of expressions on concrete states.

use crate::{Expr, ExprId, Spec};

/// The value of every expression of a specification on one step.
#[derive(Clone, Debug)]
pub struct Valuation(Vec<i64>);

impl Valuation {
    /// Whether a Boolean expression is true.
    pub fn holds(&self, id: ExprId) -> bool {
        self.0[id.index()] != 0
    }
}

impl Spec {
    /// Evaluates every expression. Each state has a value for each of [`Spec::variables`].
    pub fn evaluate(&self, current: &[i64], next: &[i64]) -> Valuation {
        let mut values: Vec<i64> = Vec::with_capacity(self.exprs.nodes.len());
        for expr in &self.exprs.nodes {
            values.push(value(expr, current, next, |id| values[id.index()]));
        }
        Valuation(values)
    }

    /// Whether a small condition holds in a state. It keeps no value, so a shared one is worked out anew.
    pub(crate) fn holds(&self, id: ExprId, state: &[i64]) -> bool {
        fn of(spec: &Spec, id: ExprId, state: &[i64]) -> i64 {
            value(&spec.exprs[id], state, state, |operand| of(spec, operand, state))
        }
        of(self, id, state) != 0
    }
}

/// Within the domains nothing overflows or divides by zero. Outside, any value will do.
fn value(expr: &Expr, current: &[i64], next: &[i64], of: impl Fn(ExprId) -> i64) -> i64 {
    match *expr {
        Expr::Const(value) => value,
        Expr::Current(variable) => current[variable.index()],
        Expr::Next(variable) => next[variable.index()],
        Expr::Not(a) => i64::from(of(a) == 0),
        Expr::And(ref all) => i64::from(all.iter().all(|&a| of(a) != 0)),
        Expr::Or(ref any) => i64::from(any.iter().any(|&a| of(a) != 0)),
        Expr::Eq(a, b) => i64::from(of(a) == of(b)),
        Expr::Less(a, b) => i64::from(of(a) < of(b)),
        Expr::Add(a, b) => of(a).wrapping_add(of(b)),
        Expr::Sub(a, b) => of(a).wrapping_sub(of(b)),
        Expr::Mul(a, b) => of(a).wrapping_mul(of(b)),
        Expr::Div(a, b) => of(a).checked_div(of(b)).unwrap_or(0),
        Expr::Mod(a, b) => of(a).checked_rem_euclid(of(b)).unwrap_or(0),
        Expr::Ite(condition, a, b) => of(if of(condition) != 0 { a } else { b }),
    }
}
