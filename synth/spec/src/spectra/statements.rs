//! Tasks and their statements, as written.

use super::ast::{Expr, Name, Type};
use crate::Span;

/// `task name when trigger { … }`.
#[derive(Debug)]
pub(super) struct Task {
    pub(super) name: Name,
    pub(super) trigger: Option<Expr>,
    pub(super) body: Block,
    /// Up to the block.
    pub(super) head: Span,
}

/// `part name(parameters) { … }`.
#[derive(Debug)]
pub(super) struct Part {
    pub(super) name: Name,
    pub(super) parameters: Vec<Name>,
    pub(super) body: Block,
}

pub(super) type Block = Vec<Statement>;

#[derive(Debug)]
pub(super) struct Statement {
    pub(super) kind: StatementKind,
    /// Up to its first block, if it has one.
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum StatementKind {
    Block(Block),
    Labelled(Name, Box<Statement>),
    Wait(Expr),
    /// `until condition { … }`, or `statement until condition;`.
    Until(Expr, Box<Statement>),
    If(Expr, Block, Block),
    /// Without a number, for ever.
    Repeat(Option<Expr>, Block),
    While(Expr, Block),
    /// The branch after a last `else` has no condition.
    Whenever(Vec<(Option<Expr>, Block)>),
    Together(Block),
    Either(Vec<Block>),
    AnyOrder(Block),
    /// `var type name = value;`, whose type may be left out.
    Variable(Option<Type>, Name, Expr),
    Assign(Expr, Expr),
    /// `output = value until condition;`.
    Keep(Expr, Expr, Expr),
    Call(Call),
}

/// An action, or a call of a part: `device.name(arguments)`.
#[derive(Debug)]
pub(super) struct Call {
    pub(super) device: Option<Name>,
    pub(super) name: Name,
    pub(super) arguments: Vec<Argument>,
}

/// `device.quantity(options)`.
#[derive(Debug)]
pub(super) struct Reading {
    pub(super) device: Name,
    pub(super) quantity: Name,
    pub(super) options: Vec<Argument>,
}

#[derive(Debug)]
pub(super) struct Argument {
    pub(super) key: Option<Name>,
    pub(super) value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Ticks,
    /// So many milliseconds.
    Ms(i64),
}

impl Statement {
    /// The conditions that it tests itself.
    pub(super) fn conditions(&self) -> Vec<&Expr> {
        use StatementKind as K;
        match &self.kind {
            K::Wait(it) | K::Until(it, _) | K::If(it, ..) | K::While(it, _) | K::Keep(_, _, it) => {
                vec![it]
            }
            K::Whenever(branches) => branches.iter().filter_map(|(it, _)| it.as_ref()).collect(),
            _ => Vec::new(),
        }
    }

    /// The statements directly inside it.
    fn inner(&self) -> Vec<&Statement> {
        use StatementKind as K;
        match &self.kind {
            K::Block(all) | K::Repeat(_, all) | K::While(_, all) => all.iter().collect(),
            K::Together(all) | K::AnyOrder(all) => all.iter().collect(),
            K::Labelled(_, only) | K::Until(_, only) => vec![only],
            K::If(_, then, otherwise) => then.iter().chain(otherwise).collect(),
            K::Whenever(branches) => branches.iter().flat_map(|(_, block)| block).collect(),
            K::Either(branches) => branches.iter().flatten().collect(),
            _ => Vec::new(),
        }
    }
}

/// The statements of a block and all those inside them, in the order of the text.
pub(super) fn all_in(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut pending = Vec::from_iter(block.iter().rev());
    std::iter::from_fn(move || {
        let statement = pending.pop()?;
        pending.extend(statement.inner().into_iter().rev());
        Some(statement)
    })
}
