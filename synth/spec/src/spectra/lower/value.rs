//! What an expression of the text is lowered to.

use std::ops::BitOr;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::symbols::{Symbol, SymbolId};
use super::types::EnumId;
use crate::flat::Reads;
use crate::problems::{Failed, Fallible};
use crate::{Diagnostic, ExprId, Severity, Span};

#[derive(Clone, Debug)]
pub(super) enum Term {
    Scalar(Value),
    /// Never empty.
    Array(Rc<[Term]>),
}

impl Term {
    /// The scalars, in order.
    pub(super) fn values(&self) -> Vec<Value> {
        match self {
            Self::Scalar(value) => vec![*value],
            Self::Array(items) => items.iter().flat_map(Self::values).collect(),
        }
    }

    pub(super) fn map(&self, change: &mut impl FnMut(Value) -> Value) -> Self {
        match self {
            Self::Scalar(value) => Self::Scalar(change(*value)),
            Self::Array(items) => Self::Array(items.iter().map(|item| item.map(change)).collect()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub(super) expr: ExprId,
    pub(super) ty: Ty,
    pub(super) mentions: Mentions,
    pub(super) fault: Option<FaultId>,
}

impl Value {
    pub(super) fn plain(expr: ExprId, ty: Ty) -> Self {
        Self { expr, ty, mentions: Mentions::default(), fault: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ty {
    Boolean,
    Integer,
    /// A constant by itself is the one value of an enum of its own.
    Enum(EnumId),
    /// Something that is not in the game, such as a text.
    Symbol(SymbolId),
}

/// What the text mentions, even if it was folded away: `alw` is decided by syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Mentions {
    pub(super) next: bool,
    pub(super) system: bool,
    /// Where it first reads the next value of a system variable, which an assumption should not.
    pub(super) next_output: Option<OriginId>,
}

/// A `next(…)` in the text, and the outermost call or define through which it was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    pub(super) next: Span,
    pub(super) through: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct OriginId(u32);

/// Keeps a [`Value`] small.
#[derive(Default)]
pub(super) struct Origins {
    all: Vec<Origin>,
    known: FxHashMap<Origin, OriginId>,
}

impl Origins {
    pub(super) fn id(&mut self, origin: Origin) -> OriginId {
        *self.known.entry(origin).or_insert_with(|| {
            self.all.push(origin);
            OriginId(self.all.len() as u32 - 1)
        })
    }

    pub(super) fn get(&self, id: OriginId) -> Origin {
        self.all[id.0 as usize]
    }
}

impl BitOr for Mentions {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            next: self.next || other.next,
            system: self.system || other.system,
            next_output: self.next_output.or(other.next_output),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FaultId(u32);

/// Problems of range, such as an index out of it. They travel with a value, vanish with it under a
/// constant guard, and are reported only if it reaches a constraint.
#[derive(Default)]
pub(super) struct Faults {
    all: Vec<Fault>,
}

enum Fault {
    One(Box<Diagnostic>),
    Two(FaultId, FaultId),
    Reported,
}

impl Faults {
    fn add(&mut self, fault: Fault) -> FaultId {
        self.all.push(fault);
        FaultId(self.all.len() as u32 - 1)
    }

    fn join(&mut self, a: Option<FaultId>, b: Option<FaultId>) -> Option<FaultId> {
        match (a, b) {
            (Some(a), Some(b)) if a != b => Some(self.add(Fault::Two(a, b))),
            _ => a.or(b),
        }
    }
}

impl Lowerer<'_> {
    /// A value that is computed from `parts`.
    pub(super) fn derived(&mut self, expr: ExprId, ty: Ty, parts: &[Value]) -> Value {
        let mut value = parts.iter().fold(Value::plain(expr, ty), |value, part| Value {
            mentions: value.mentions | part.mentions,
            fault: self.faults.join(value.fault, part.fault),
            ..value
        });
        if !self.draft.exprs.reads(expr, Reads::NEXT_SYSTEM) {
            value.mentions.next_output = None;
        }
        value
    }

    /// The value of the name or call at `span`.
    pub(super) fn reached_through(&mut self, mut value: Value, span: Span) -> Value {
        if let Some(id) = &mut value.mentions.next_output {
            let next = self.origins.get(*id).next;
            let is_inside = next.file == span.file && (span.start..span.end).contains(&next.start);
            *id = self.origins.id(Origin { next, through: (!is_inside).then_some(span) });
        }
        value
    }

    pub(super) fn with_fault(&mut self, value: Value, diagnostic: Diagnostic) -> Value {
        // A diagnostic takes the memory of many expressions.
        self.draft.exprs.spend(100);
        let fault = Fault::One(Box::new(self.in_context(diagnostic)));
        let fault = self.faults.add(fault);
        Value { fault: self.faults.join(value.fault, Some(fault)), ..value }
    }

    /// The expression of a value that no guard can rule out any more.
    pub(super) fn settle(&mut self, value: Value) -> Fallible<ExprId> {
        let mut pending = Vec::from_iter(value.fault);
        let mut result = Ok(value.expr);
        while let Some(FaultId(at)) = pending.pop() {
            match std::mem::replace(&mut self.faults.all[at as usize], Fault::Reported) {
                Fault::Two(a, b) => pending.extend([b, a]),
                Fault::One(diagnostic) if !self.draft.is_sealed() => {
                    if diagnostic.severity == Severity::Error {
                        result = Err(Failed);
                    }
                    self.problems.report(*diagnostic);
                }
                _ => {}
            }
        }
        result
    }

    /// As in "this is …".
    pub(super) fn describe(&self, ty: Ty) -> String {
        match ty {
            Ty::Boolean => "a Boolean".to_owned(),
            Ty::Integer => "an integer".to_owned(),
            Ty::Symbol(_) => self.symbol(ty).map(Symbol::describe).unwrap_or_default(),
            Ty::Enum(id) => match self.enums.names(id) {
                [only] => format!("the enum constant `{only}`"),
                _ => format!("a value of {}", self.enums.show(id)),
            },
        }
    }
}
