//! Expressions over the current and next values of scalar variables.

use crate::VarId;

/// An expression among [`Exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExprId(pub(crate) u32);

impl ExprId {
    /// Its position in [`Exprs::iter`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Every value is an integer: a Boolean is 0 or 1, and an enum constant is its position in its type.
/// The operands of `Not`, `And` and `Or`, and the condition of `Ite`, are Booleans.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// A number.
    Const(i64),
    /// A variable's value in the current state.
    Current(VarId),
    /// A variable's value in the next state.
    Next(VarId),
    /// `!a`.
    Not(ExprId),
    /// True if every operand is.
    And(Box<[ExprId]>),
    /// True if some operand is.
    Or(Box<[ExprId]>),
    /// Also `<->`.
    Eq(ExprId, ExprId),
    /// `a < b`.
    Less(ExprId, ExprId),
    /// `a + b`.
    Add(ExprId, ExprId),
    /// `a - b`.
    Sub(ExprId, ExprId),
    /// `a * b`.
    Mul(ExprId, ExprId),
    /// Truncates towards zero. The divisor's bounds are positive.
    Div(ExprId, ExprId),
    /// Never negative. The divisor's bounds are positive.
    Mod(ExprId, ExprId),
    /// If, then, else.
    Ite(ExprId, ExprId, ExprId),
}

impl Expr {
    /// Its operands, from left to right.
    pub fn operands(&self) -> impl Iterator<Item = ExprId> + '_ {
        let (few, many): ([Option<ExprId>; 3], &[ExprId]) = match *self {
            Self::Const(_) | Self::Current(_) | Self::Next(_) => ([None; 3], &[]),
            Self::Not(a) => ([Some(a), None, None], &[]),
            Self::And(ref all) | Self::Or(ref all) => ([None; 3], all),
            Self::Eq(a, b)
            | Self::Less(a, b)
            | Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Mod(a, b) => ([Some(a), Some(b), None], &[]),
            Self::Ite(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }

    /// The same operator on other operands.
    pub(crate) fn map(&self, mut new: impl FnMut(ExprId) -> ExprId) -> Self {
        match *self {
            Self::Const(_) | Self::Current(_) | Self::Next(_) => self.clone(),
            Self::Not(a) => Self::Not(new(a)),
            Self::And(ref all) => Self::And(all.iter().copied().map(new).collect()),
            Self::Or(ref any) => Self::Or(any.iter().copied().map(new).collect()),
            Self::Eq(a, b) => Self::Eq(new(a), new(b)),
            Self::Less(a, b) => Self::Less(new(a), new(b)),
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Sub(a, b) => Self::Sub(new(a), new(b)),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Div(a, b) => Self::Div(new(a), new(b)),
            Self::Mod(a, b) => Self::Mod(new(a), new(b)),
            Self::Ite(a, b, c) => Self::Ite(new(a), new(b), new(c)),
        }
    }
}

/// All the expressions of a specification. Equal expressions are one, and operands come before their
/// users, so a pass in index order needs no recursion however deep the user nested.
#[derive(Clone, Debug, Default)]
pub struct Exprs {
    pub(crate) nodes: Vec<Expr>,
    pub(crate) bounds: Vec<(i64, i64)>,
}

impl Exprs {
    /// Every expression with its id, operands before their users.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (ExprId, &Expr)> + ExactSizeIterator {
        self.nodes.iter().enumerate().map(|(index, expr)| (ExprId(index as u32), expr))
    }

    /// Inclusive bounds on the value while every variable is in its domain. They lie within ±2^60.
    pub fn bounds(&self, id: ExprId) -> (i64, i64) {
        self.bounds[id.index()]
    }

    /// `root` and every expression below it, operands first.
    pub fn below(&self, root: ExprId) -> Vec<ExprId> {
        let mut seen = rustc_hash::FxHashSet::from_iter([root]);
        let mut found = vec![root];
        let mut done = 0;
        while let Some(&id) = found.get(done) {
            found.extend(self[id].operands().filter(|&operand| seen.insert(operand)));
            done += 1;
        }
        found.sort_unstable();
        found
    }

    /// The variables whose current or next value `root` reads, in order.
    pub fn variables(&self, root: ExprId) -> Vec<VarId> {
        let read = |id| match self[id] {
            Expr::Current(variable) | Expr::Next(variable) => Some(variable),
            _ => None,
        };
        let mut variables: Vec<VarId> = self.below(root).into_iter().filter_map(read).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}

impl std::ops::Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.nodes[id.index()]
    }
}
