//! What a flat specification remembers of its tasks, so that tools can speak of the user's statements.

use crate::{ElementId, ExprId, Span};

/// A task, or a sequence. Its meaning lies in the specification's constraints alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The guarantee that it runs as written, and finishes.
    pub element: ElementId,
    /// Holds before it has started, and after it has ended.
    pub idle: ExprId,
    /// Each statement at which it can be at the end of a tick. A part has its own for each call.
    pub statements: Vec<Statement>,
}

/// A place at which a task can be. Parts that run together are at one each.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// Its text; of one with a block, the text before that.
    pub span: Span,
    /// The calls of parts that lead to it, outermost first.
    pub calls: Vec<Span>,
    /// Holds in the states in which the task is there.
    pub at: ExprId,
    /// Holds in those of them in which a rule delays or pauses it.
    pub held: ExprId,
    /// The conditions that would end it: its own, and those of each `until` and `while` around it,
    /// innermost first. The span of a `while` is that of the condition which must become false.
    pub awaited: Vec<Awaited>,
}

/// A condition that a task waits for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Awaited {
    /// Where it is written.
    pub span: Span,
    /// The value that ends the wait: false for a `while`.
    pub value: bool,
}

/// Something that a controller makes true wherever it can still win afterwards, such as that a move is
/// not paused. It has no bearing on the verdict.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preference {
    /// A condition on the first state.
    pub first: ExprId,
    /// A condition on each later step.
    pub later: ExprId,
}

impl Task {
    pub(crate) fn roots(&mut self) -> impl Iterator<Item = &mut ExprId> {
        let own = self.statements.iter_mut().flat_map(|it| [&mut it.at, &mut it.held]);
        std::iter::once(&mut self.idle).chain(own)
    }
}
