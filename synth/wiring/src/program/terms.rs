//! Rust's operators and a few helpers, so that code in the language reads like code.

use std::ops::{Add, Div, Mul, Neg, Not, Sub};

use super::primitive::Primitive;
use super::syntax::{Binary, Callee, Channel, Expr, FunctionId, Piece, Stmt, Unary, Var};
use crate::Stop;

macro_rules! into_expr {
    ($($type:ty => $convert:expr),+ $(,)?) => {
        $(impl From<$type> for Expr {
            fn from(value: $type) -> Self {
                $convert(value)
            }
        })+
    };
}

into_expr!(
    bool => Expr::Bool,
    i64 => Expr::Int,
    i32 => |value: i32| Expr::Int(value.into()),
    u32 => |value: u32| Expr::Int(value.into()),
    f64 => Expr::Float,
    Stop => Expr::Stop,
    Var => |variable| Expr::Get(variable, None),
);

macro_rules! operators {
    ($type:ty: $($trait:ident $method:ident $operator:ident),+) => {
        $(impl<T: Into<Expr>> $trait<T> for $type {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                Expr::binary(Binary::$operator, self.into(), other.into())
            }
        })+

        impl Not for $type {
            type Output = Expr;
            fn not(self) -> Expr {
                Expr::unary(Unary::Not, self.into())
            }
        }

        impl Neg for $type {
            type Output = Expr;
            fn neg(self) -> Expr {
                Expr::unary(Unary::Negate, self.into())
            }
        }

        impl Term for $type {}
    };
}

operators!(Expr: Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
operators!(Var: Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

macro_rules! methods {
    ($($method:ident $operator:ident),+) => {
        $(fn $method(self, other: impl Into<Expr>) -> Expr {
            Expr::binary(Binary::$operator, self.into(), other.into())
        })+
    };
}

/// The operators that Rust does not let a type overload.
pub(crate) trait Term: Into<Expr> {
    methods!(
        equals Equal, differs NotEqual, below Less, at_most LessOrEqual, above Greater,
        at_least GreaterOrEqual, and And, or Or, floor_div FloorDivide, modulo Modulo, bit_and BitAnd
    );

    fn magnitude(self) -> Expr {
        Expr::unary(Unary::Magnitude, self.into())
    }

    fn truncated(self) -> Expr {
        Expr::unary(Unary::Truncate, self.into())
    }
}

pub(crate) fn any(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    conditions.into_iter().fold(false.into(), Term::or)
}

pub(crate) fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    conditions.into_iter().fold(true.into(), Term::and)
}

/// `number`, with a comment that says what it stands for. `name` may be the user's.
pub(crate) fn named(number: i64, name: &str) -> Expr {
    Expr::Named(number, harmless(name))
}

/// The user's text, without what could end a comment, continue a line or declare an encoding.
pub(crate) fn harmless(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric() && !" _-.,[]".contains(c), "_")
}

impl Var {
    pub(crate) fn at(self, index: impl Into<Expr>) -> Expr {
        Expr::Get(self, Some(Box::new(index.into())))
    }

    pub(crate) fn set(self, value: impl Into<Expr>) -> Stmt {
        Stmt::Set(self, None, value.into())
    }

    pub(crate) fn set_at(self, index: impl Into<Expr>, value: impl Into<Expr>) -> Stmt {
        Stmt::Set(self, Some(index.into()), value.into())
    }
}

impl FunctionId {
    pub(crate) fn call<const N: usize>(self, arguments: [Expr; N]) -> Expr {
        Expr::Call(Callee::Function(self), arguments.into())
    }
}

impl Primitive {
    pub(crate) fn call<const N: usize>(self, arguments: [Expr; N]) -> Expr {
        Expr::Call(Callee::Primitive(self), arguments.into())
    }
}

/// What can stand in a [`block!`]: a statement, a call, or any number of these.
pub(crate) trait Block {
    fn statements(self) -> Vec<Stmt>;
}

impl Block for Stmt {
    fn statements(self) -> Vec<Stmt> {
        vec![self]
    }
}

impl Block for Expr {
    fn statements(self) -> Vec<Stmt> {
        vec![Stmt::Do(self)]
    }
}

impl<T: Block> Block for Option<T> {
    fn statements(self) -> Vec<Stmt> {
        self.map(T::statements).unwrap_or_default()
    }
}

impl<T: Block> Block for Vec<T> {
    fn statements(self) -> Vec<Stmt> {
        each(self)
    }
}

/// The blocks, one after another.
pub(crate) fn each(blocks: impl IntoIterator<Item = impl Block>) -> Vec<Stmt> {
    blocks.into_iter().flat_map(Block::statements).collect()
}

macro_rules! block {
    ($($part:expr),* $(,)?) => {
        $crate::program::terms::each([$($crate::program::terms::Block::statements($part)),*])
    };
}

/// The arguments of a call, each converted to an expression.
macro_rules! args {
    ($($argument:expr),* $(,)?) => { [$($crate::program::syntax::Expr::from($argument)),*] };
}

pub(crate) use {args, block};

/// The start of an `if`.
pub(crate) struct Branches(Vec<(Expr, Vec<Stmt>)>);

pub(crate) fn when(condition: impl Into<Expr>, then: impl Block) -> Branches {
    Branches(Vec::new()).or_when(condition, then)
}

impl Branches {
    pub(crate) fn of(branches: impl IntoIterator<Item = (Expr, Vec<Stmt>)>) -> Self {
        Self(branches.into_iter().collect())
    }

    pub(crate) fn or_when(mut self, condition: impl Into<Expr>, then: impl Block) -> Self {
        self.0.push((condition.into(), then.statements()));
        self
    }

    pub(crate) fn otherwise(self, otherwise: impl Block) -> Stmt {
        Stmt::If(self.0, otherwise.statements())
    }
}

impl Block for Branches {
    fn statements(self) -> Vec<Stmt> {
        vec![Stmt::If(self.0, Vec::new())]
    }
}

pub(crate) fn section(comment: impl Into<String>, body: impl Block) -> Stmt {
    Stmt::Section(comment.into(), body.statements())
}

pub(crate) fn give(result: impl Into<Expr>) -> Stmt {
    Stmt::Return(Some(result.into()))
}

impl From<&str> for Piece {
    fn from(text: &str) -> Self {
        // A message is one line on a terminal.
        Self::Text(text.replace(char::is_control, "?"))
    }
}

pub(crate) fn say<const N: usize>(pieces: [Piece; N]) -> Stmt {
    Stmt::Write(Channel::Message, pieces.into())
}
