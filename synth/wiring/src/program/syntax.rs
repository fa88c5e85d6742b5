//! The small imperative language in which the wiring is described.
//!
//! It has only what C, MicroPython and the interpreter can all do alike: numbers, arrays of fixed
//! length, `if`, a counted loop, and functions that do not call themselves.

use super::primitive::Primitive;
use crate::{Button, Led, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    /// Within ±2^30, which is all that Pybricks 4 has.
    Int,
    /// Milliseconds by the platform's clock. In C it has 64 bits.
    Time,
    Float,
    /// A way to stop a motor.
    Stop,
}

/// An index into a program's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Var(pub(super) usize);

/// An index into a program's functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FunctionId(pub(super) usize);

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(super) name: &'static str,
    pub(super) ty: Type,
    /// The function that it is local to.
    pub(super) owner: Option<&'static str>,
    pub(super) comment: &'static str,
    pub(super) is_array: bool,
    /// One constant for each element. A local has none.
    pub(super) initial: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Function {
    pub(super) name: &'static str,
    pub(super) comment: &'static str,
    pub(super) parameters: Vec<Var>,
    pub(super) result: Option<Type>,
    pub(super) body: Vec<Stmt>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// An integer, and what it stands for. That is printed as a comment at the end of its line.
    Named(i64, String),
    Stop(Stop),
    Led(Led),
    Button(Button),
    /// A variable, or with an index one of its elements. An array with no index is the whole array.
    Get(Var, Option<Box<Expr>>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// A condition, the value if it holds, and the value if it does not.
    Select(Box<[Expr; 3]>),
    Call(Callee, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Callee {
    Function(FunctionId),
    Primitive(Primitive),
    /// The user's own function, by its name without `hook_`.
    Hook(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Negate,
    /// The absolute value, as a float.
    Magnitude,
    /// To an integer, toward 0.
    Truncate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Of floats. One operand at least must be a float.
    Divide,
    /// Of an integer by one above 0, rounding down.
    FloorDivide,
    /// What is left by [`Binary::FloorDivide`], which is never negative.
    Modulo,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stmt {
    Set(Var, Option<Expr>, Expr),
    /// A call, for its effect.
    Do(Expr),
    /// The first branch whose condition holds, or else the last block.
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    /// The block, this many times.
    Repeat(u32, Vec<Stmt>),
    Return(Option<Expr>),
    /// A line of text for the user.
    Write(Channel, Vec<Piece>),
    /// Statements under a comment. The comment goes if they all do.
    Section(String, Vec<Stmt>),
    /// Leaves the function if a device has failed. Only C needs it: in Python and the interpreter
    /// the failing call has left already.
    LeaveIfLost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Message,
    /// A comment in the trace. Its text must be fixed.
    Trace,
    /// The hub's screen. Its text must be fixed.
    Screen,
    /// The same screen, for the rows of a [`Picture`](crate::Picture) that fills it.
    Picture,
}

/// A part of a line of text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    Text(String),
    Number(Expr),
    /// The word at this index.
    Word(Expr, Vec<String>),
    /// `NAME (line N)`, of the controller's assumption with this number.
    Assumption(Expr),
}

impl Piece {
    pub(super) fn expr(&mut self) -> Option<&mut Expr> {
        match self {
            Self::Text(_) => None,
            Self::Number(expr) | Self::Word(expr, _) | Self::Assumption(expr) => Some(expr),
        }
    }
}

impl Unary {
    /// The interpreter holds every value as an `f64`, which is exact for all that `Int` and `Time` hold.
    pub(super) fn apply(self, a: f64) -> f64 {
        match self {
            Self::Not => f64::from(a == 0.0),
            Self::Negate => -a,
            Self::Magnitude => a.abs(),
            Self::Truncate => a.trunc(),
        }
    }
}

impl Binary {
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::FloorDivide => (a as i64).div_euclid(b as i64) as f64,
            Self::Modulo => (a as i64).rem_euclid(b as i64) as f64,
            Self::BitAnd => (a as i64 & b as i64) as f64,
            Self::Equal => f64::from(a == b),
            Self::NotEqual => f64::from(a != b),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Greater => f64::from(a > b),
            Self::GreaterOrEqual => f64::from(a >= b),
            Self::And => f64::from(a != 0.0 && b != 0.0),
            Self::Or => f64::from(a != 0.0 || b != 0.0),
        }
    }

    /// For a comparison, the one that holds exactly when it does not.
    fn opposite(self) -> Option<Self> {
        let pairs = [
            (Self::Equal, Self::NotEqual),
            (Self::Less, Self::GreaterOrEqual),
            (Self::Greater, Self::LessOrEqual),
        ];
        let mut both_ways = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
        both_ways.find(|(a, _)| *a == self).map(|(_, b)| b)
    }
}

/// The constructors work out what they can, so `false and x` is `false` and `x - 0` is `x`. That is
/// sound since no operand has an effect: a call that has one is a whole statement or its whole value.
impl Expr {
    /// Its value, if it is a constant.
    pub(super) fn constant(&self) -> Option<f64> {
        Some(match *self {
            Self::Bool(value) => value.into(),
            Self::Int(value) | Self::Named(value, _) => value as f64,
            Self::Float(value) => value,
            Self::Stop(stop) => f64::from(stop as u8),
            Self::Led(led) => f64::from(led as u8),
            Self::Button(button) => f64::from(button as u8),
            _ => return None,
        })
    }

    pub(super) fn unary(operator: Unary, a: Self) -> Self {
        match (operator, a.constant(), a) {
            (Unary::Not, Some(value), _) => Self::Bool(value == 0.0),
            (Unary::Not, _, Self::Unary(Unary::Not, inner)) => *inner,
            (Unary::Not, _, Self::Binary(operator, operands)) => match operator.opposite() {
                Some(opposite) => Self::Binary(opposite, operands),
                None => Self::Unary(Unary::Not, Box::new(Self::Binary(operator, operands))),
            },
            (Unary::Negate, _, Self::Int(value)) => Self::Int(-value),
            (Unary::Negate | Unary::Magnitude, Some(value), _) => {
                Self::Float(operator.apply(value))
            }
            (Unary::Truncate, Some(value), _) => Self::Int(value as i64),
            (_, None, a) => Self::Unary(operator, Box::new(a)),
        }
    }

    pub(super) fn binary(operator: Binary, a: Self, b: Self) -> Self {
        use Binary::{Add, And, FloorDivide, Multiply, Or, Subtract};
        let is_float = matches!(a, Self::Float(_)) || matches!(b, Self::Float(_));
        match (operator, a.constant(), b.constant()) {
            (_, Some(x), Some(y)) => match operator.apply(x, y) {
                value if operator.opposite().is_some() || matches!(operator, And | Or) => {
                    Self::Bool(value != 0.0)
                }
                value if is_float => Self::Float(value),
                value => Self::Int(value as i64),
            },
            (And, Some(0.0), _) | (And, _, Some(0.0)) => Self::Bool(false),
            (Or | Add, Some(0.0), _) | (And, Some(_), _) => b,
            (Or | Add | Subtract, _, Some(0.0)) | (And, _, Some(_)) => a,
            (Or, Some(_), _) | (Or, _, Some(_)) => Self::Bool(true),
            (Multiply | FloorDivide, _, Some(1.0)) if !is_float => a,
            _ => Self::Binary(operator, Box::new([a, b])),
        }
    }

    pub(crate) fn select(
        condition: Self,
        then: impl Into<Self>,
        otherwise: impl Into<Self>,
    ) -> Self {
        match condition.constant() {
            Some(0.0) => otherwise.into(),
            Some(_) => then.into(),
            None => Self::Select(Box::new([condition, then.into(), otherwise.into()])),
        }
    }

    pub(super) fn operands(&self) -> &[Self] {
        match self {
            Self::Get(_, Some(inner)) | Self::Unary(_, inner) => std::slice::from_ref(inner),
            Self::Binary(_, operands) => &operands[..],
            Self::Select(operands) => &operands[..],
            Self::Call(_, arguments) => arguments,
            _ => &[],
        }
    }
}
