//! Makes expressions: equal ones are shared, and whatever bounds decide is folded to a constant.

use std::ops::{BitOr, Index};

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::{self, Bounds};
use crate::{Domain, Expr, ExprId, Exprs, Player, VarId, Variable, limits};

pub(crate) const FALSE: ExprId = ExprId(0);
pub(crate) const TRUE: ExprId = ExprId(1);

/// A set of the four kinds of value that an expression can read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reads(u8);

impl Reads {
    pub(crate) const INPUT: Self = Self(1);
    pub(crate) const SYSTEM: Self = Self(2);
    pub(crate) const NEXT_INPUT: Self = Self(4);
    pub(crate) const NEXT_SYSTEM: Self = Self(8);
    pub(crate) const NEXT: Self = Self(4 | 8);
}

impl BitOr for Reads {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

pub(crate) struct Builder {
    variables: Vec<Variable>,
    exprs: Exprs,
    reads: Vec<Reads>,
    known: FxHashMap<Expr, ExprId>,
    primed: FxHashMap<ExprId, ExprId>,
    bits: usize,
    steps: usize,
}

impl Default for Builder {
    fn default() -> Self {
        let (variables, exprs, reads, known, primed) = Default::default();
        let mut builder = Self { variables, exprs, reads, known, primed, bits: 0, steps: 0 };
        builder.constant(0);
        builder.constant(1);
        builder
    }
}

impl Index<ExprId> for Builder {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl Builder {
    pub(crate) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub(crate) fn all(&self) -> &Exprs {
        &self.exprs
    }

    pub(crate) fn bounds(&self, id: ExprId) -> Bounds {
        self.exprs.bounds(id)
    }

    pub(crate) fn as_constant(&self, id: ExprId) -> Option<i64> {
        if let Expr::Const(value) = self[id] { Some(value) } else { None }
    }

    /// The variable, if the expression is just its current or next value.
    pub(crate) fn as_variable(&self, id: ExprId) -> Option<&Variable> {
        self.variables.get(self.variable_id(id)?.index())
    }

    pub(crate) fn variable_id(&self, id: ExprId) -> Option<VarId> {
        match self[id] {
            Expr::Current(variable) | Expr::Next(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether the expression reads any of `kinds`.
    pub(crate) fn reads(&self, id: ExprId, kinds: Reads) -> bool {
        self.reads[id.index()].0 & kinds.0 != 0
    }

    pub(crate) fn overflows(&self, id: ExprId) -> bool {
        let (low, high) = self.bounds(id);
        low < -limits::MAGNITUDE || high > limits::MAGNITUDE
    }

    /// Counts work towards the limit on expansion. Making an expression counts by itself.
    pub(crate) fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_add(steps);
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.steps > limits::STEPS || self.exprs.nodes.len() > limits::EXPRESSIONS
    }

    /// The new variable's current value, unless it would pass the limit on bits.
    pub(crate) fn declare(&mut self, variable: Variable) -> Option<ExprId> {
        self.bits += variable.domain.width().max(1);
        if self.bits > limits::BITS {
            return None;
        }
        self.variables.push(variable);
        Some(self.make(Expr::Current(VarId(self.variables.len() as u32 - 1))))
    }

    pub(crate) fn constant(&mut self, value: i64) -> ExprId {
        self.make(Expr::Const(value))
    }

    pub(crate) fn not(&mut self, a: ExprId) -> ExprId {
        self.make(Expr::Not(a))
    }

    pub(crate) fn and(&mut self, all: impl Into<Box<[ExprId]>>) -> ExprId {
        self.make(Expr::And(all.into()))
    }

    pub(crate) fn or(&mut self, any: impl Into<Box<[ExprId]>>) -> ExprId {
        self.make(Expr::Or(any.into()))
    }

    pub(crate) fn implies(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let not_a = self.not(a);
        self.or([not_a, b])
    }

    pub(crate) fn equal(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.make(Expr::Eq(a, b))
    }

    pub(crate) fn differ(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let equal = self.equal(a, b);
        self.not(equal)
    }

    /// `a = value`.
    pub(crate) fn is(&mut self, a: ExprId, value: i64) -> ExprId {
        let value = self.constant(value);
        self.equal(a, value)
    }

    pub(crate) fn less(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.make(Expr::Less(a, b))
    }

    pub(crate) fn at_most(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let greater = self.less(b, a);
        self.not(greater)
    }

    /// `count + 1`, but no more than `most`.
    pub(crate) fn one_more(&mut self, count: ExprId, most: i64) -> ExprId {
        let (is_full, more) = (self.is(count, most), self.make(Expr::Add(count, TRUE)));
        self.make(Expr::Ite(is_full, count, more))
    }

    /// `low <= a <= high`.
    pub(crate) fn within(&mut self, a: ExprId, low: i64, high: i64) -> ExprId {
        let (low, high) = (self.constant(low), self.constant(high));
        let both = [self.at_most(low, a), self.at_most(a, high)];
        self.and(both)
    }

    /// The expression on the next state. It must not read that already.
    pub(crate) fn prime(&mut self, root: ExprId) -> ExprId {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let waiting = pending.len();
            if self.primed.contains_key(&id) {
                pending.pop();
                continue;
            }
            pending.extend(self[id].operands().filter(|a| !self.primed.contains_key(a)));
            if pending.len() == waiting {
                let primed = self.make(match self[id] {
                    Expr::Current(variable) => Expr::Next(variable),
                    ref other => other.map(|a| self.primed[&a]),
                });
                self.primed.insert(id, primed);
            }
        }
        self.primed[&root]
    }

    pub(crate) fn make(&mut self, expr: Expr) -> ExprId {
        let number = |id| self.as_constant(id);
        match expr {
            Expr::And(all) => self.junction(all, FALSE, Expr::And),
            Expr::Or(any) => self.junction(any, TRUE, Expr::Or),
            Expr::Not(a) if let Expr::Not(inner) = self[a] => inner,
            Expr::Eq(a, b) if a == b => TRUE,
            Expr::Less(a, b) if a == b => FALSE,
            Expr::Sub(a, b) if a == b => self.constant(0),
            Expr::Eq(a, b) if number(a).is_some() && number(b).is_none() => self.equal(b, a),
            Expr::Eq(a, TRUE) if self.is_boolean(a) => a,
            Expr::Eq(a, FALSE) if self.is_boolean(a) => self.not(a),
            Expr::Add(a, b) | Expr::Sub(a, b) if number(b) == Some(0) => a,
            Expr::Mul(a, b) | Expr::Div(a, b) if number(b) == Some(1) => a,
            Expr::Add(a, b) if number(a) == Some(0) => b,
            Expr::Mul(a, b) if number(a) == Some(1) => b,
            Expr::Mod(a, b) if self.bounds(a).0 >= 0 && self.bounds(a).1 < self.bounds(b).0 => a,
            Expr::Ite(TRUE, a, _) | Expr::Ite(FALSE, _, a) => a,
            Expr::Ite(_, a, b) if a == b => a,
            _ => self.intern(expr),
        }
    }

    /// Nested junctions are left nested: merging them here would take quadratic time.
    fn junction(
        &mut self,
        operands: Box<[ExprId]>,
        absorbing: ExprId,
        operator: fn(Box<[ExprId]>) -> Expr,
    ) -> ExprId {
        self.spend(operands.len());
        let neutral = if absorbing == TRUE { FALSE } else { TRUE };
        let mut seen = FxHashSet::with_capacity_and_hasher(operands.len(), Default::default());
        let mut kept = operands.into_vec();
        kept.retain(|&a| a != neutral && seen.insert(a));
        let has_its_opposite = |&a| matches!(self[a], Expr::Not(inner) if seen.contains(&inner));
        if seen.contains(&absorbing) || kept.iter().any(has_its_opposite) {
            return absorbing;
        }
        match kept[..] {
            [] => neutral,
            [only] => only,
            _ => self.intern(operator(kept.into())),
        }
    }

    fn is_boolean(&self, id: ExprId) -> bool {
        match self[id] {
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) | Expr::Eq(..) | Expr::Less(..) => true,
            _ => self.as_variable(id).is_some_and(|variable| variable.domain == Domain::Boolean),
        }
    }

    fn intern(&mut self, expr: Expr) -> ExprId {
        self.spend(1);
        if let Some(&id) = self.known.get(&expr) {
            return id;
        }
        let leaf = |variable: VarId, of_input, of_system| {
            let variable = &self.variables[variable.index()];
            let is_input = variable.player() == Player::Environment;
            (variable.domain.bounds(), if is_input { of_input } else { of_system })
        };
        let (bounds, reads) = match expr {
            Expr::Current(variable) => leaf(variable, Reads::INPUT, Reads::SYSTEM),
            Expr::Next(variable) => leaf(variable, Reads::NEXT_INPUT, Reads::NEXT_SYSTEM),
            _ => (
                bounds::of_operator(&expr, |a| self.bounds(a)).unwrap_or_default(),
                expr.operands().fold(Reads::default(), |all, a| all | self.reads[a.index()]),
            ),
        };
        if bounds.0 == bounds.1 && !matches!(expr, Expr::Const(_)) {
            return self.constant(bounds.0);
        }
        let id = ExprId(self.exprs.nodes.len() as u32);
        self.exprs.nodes.push(expr.clone());
        self.exprs.bounds.push(bounds);
        self.reads.push(reads);
        self.known.insert(expr, id);
        id
    }

    pub(super) fn into_parts(self) -> (Vec<Variable>, Exprs) {
        (self.variables, self.exprs)
    }
}
