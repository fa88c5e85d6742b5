//! The values of the tasks' variables in the course of one tick, as expressions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flat::{Builder, FALSE};
use crate::{Expr, ExprId};

/// A variable is named by the expression for its current value.
pub(super) struct State<'a> {
    pub(super) exprs: &'a mut Builder,
    /// In the first tick the new values are current ones, and the old ones are the least.
    is_first: bool,
    /// What the statements so far have made of each variable that they set.
    values: FxHashMap<ExprId, ExprId>,
    /// The variables that are known only when the tick is over. Conditions see their old values.
    late: &'a FxHashSet<ExprId>,
}

impl<'a> State<'a> {
    pub(super) fn new(exprs: &'a mut Builder, is_first: bool, late: &'a FxHashSet<ExprId>) -> Self {
        Self { exprs, is_first, values: FxHashMap::default(), late }
    }

    pub(super) fn is_first(&self) -> bool {
        self.is_first
    }

    /// Its value in the tick before.
    pub(super) fn old(&mut self, variable: ExprId) -> ExprId {
        if self.is_first { self.least(variable) } else { variable }
    }

    pub(super) fn least(&mut self, variable: ExprId) -> ExprId {
        let (least, _) = self.exprs.bounds(variable);
        self.exprs.constant(least)
    }

    /// An expression over one state, as it is when the tick is over.
    pub(super) fn at_the_end(&mut self, expr: ExprId) -> ExprId {
        if self.is_first { expr } else { self.exprs.prime(expr) }
    }

    pub(super) fn get(&self, variable: ExprId) -> ExprId {
        self.values[&variable]
    }

    pub(super) fn begin(&mut self, variable: ExprId, value: ExprId) {
        self.values.insert(variable, value);
    }

    /// Sets a variable in the cases in which `when` holds.
    pub(super) fn set(&mut self, when: ExprId, variable: ExprId, value: ExprId) {
        let value = self.exprs.make(Expr::Ite(when, value, self.get(variable)));
        self.values.insert(variable, value);
    }

    pub(super) fn set_to(&mut self, when: ExprId, variable: ExprId, number: i64) {
        if when != FALSE {
            let value = self.exprs.constant(number);
            self.set(when, variable, value);
        }
    }

    /// An expression of the user's, as a statement sees it at this point.
    pub(super) fn read(&mut self, root: ExprId) -> ExprId {
        let mut seen: FxHashMap<ExprId, ExprId> = FxHashMap::default();
        for id in self.exprs.all().below(root) {
            let value = match self.exprs[id].clone() {
                Expr::Current(_) if self.late.contains(&id) => self.old(id),
                Expr::Current(_) => match self.values.get(&id) {
                    Some(&value) => value,
                    None => self.at_the_end(id),
                },
                operation => {
                    if let Expr::Div(_, divisor) | Expr::Mod(_, divisor) = operation {
                        let positive = self.within_bounds_of(divisor, seen[&divisor]);
                        seen.insert(divisor, positive);
                    }
                    self.exprs.make(operation.map(|operand| seen[&operand]))
                }
            };
            seen.insert(id, value);
        }
        seen[&root]
    }

    /// `value`, which lies within the bounds of `original` on every legal step, with bounds that say so.
    fn within_bounds_of(&mut self, original: ExprId, value: ExprId) -> ExprId {
        if self.exprs.bounds(value).0 > 0 {
            return value;
        }
        let (low, high) = self.exprs.bounds(original);
        let (size, low) = (self.exprs.constant(high - low + 1), self.exprs.constant(low));
        let above = self.exprs.make(Expr::Sub(value, low));
        let wrapped = self.exprs.make(Expr::Mod(above, size));
        self.exprs.make(Expr::Add(wrapped, low))
    }

    pub(super) fn and(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.exprs.and([a, b])
    }

    pub(super) fn and_not(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let not_b = self.exprs.not(b);
        self.exprs.and([a, not_b])
    }

    pub(super) fn or(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.exprs.or([a, b])
    }
}
