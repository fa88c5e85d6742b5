//! A Spectra file as written. A chain of operators is one node, so only nesting makes the tree deep.

use super::statements::{Part, Reading, Task, Unit};
use crate::{Player, Role, Span};

#[derive(Debug, Default)]
pub(super) struct Module {
    pub(super) file: crate::FileId,
    pub(super) name: Option<Name>,
    /// Each is a path, without its quotes.
    pub(super) imports: Vec<Name>,
    pub(super) declarations: Vec<Declaration>,
    /// The words of declarations that did not parse. Any of them may have been declared there.
    pub(super) unparsed_words: Vec<Box<str>>,
}

#[derive(Debug)]
pub(super) struct Name {
    pub(super) text: Box<str>,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Declaration {
    Variable(Role, Typed),
    Type(Typed),
    Define(Define),
    Predicate(Predicate),
    Pattern(Pattern),
    Monitor(Monitor),
    Counter(Counter),
    Regexp(Name, Regex),
    Constraint(Constraint),
    Weight(Weight),
    Regtest(Regex),
    Task(Task),
    Part(Part),
}

#[derive(Debug)]
pub(super) struct Typed {
    pub(super) name: Name,
    pub(super) ty: Type,
}

#[derive(Debug)]
pub(super) struct Type {
    pub(super) base: BaseType,
    pub(super) sizes: Vec<Expr>,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum BaseType {
    Boolean,
    Int(Box<[Expr; 2]>),
    Enum(Vec<Name>),
    Named(Name),
}

#[derive(Debug)]
pub(super) struct Define {
    pub(super) name: Name,
    pub(super) sizes: Vec<Expr>,
    pub(super) body: Expr,
}

#[derive(Debug)]
pub(super) struct Predicate {
    pub(super) name: Name,
    pub(super) parameters: Vec<Typed>,
    pub(super) body: Expr,
}

#[derive(Debug)]
pub(super) struct Pattern {
    pub(super) name: Name,
    pub(super) parameters: Vec<Name>,
    pub(super) variables: Vec<Typed>,
    pub(super) clauses: Vec<Clause>,
}

#[derive(Debug)]
pub(super) struct Monitor {
    pub(super) variable: Typed,
    pub(super) clauses: Vec<Clause>,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Counter {
    pub(super) variable: Typed,
    pub(super) initial: Vec<Clause>,
    pub(super) increment: Option<Expr>,
    pub(super) decrement: Option<Expr>,
    pub(super) reset: Option<Expr>,
    pub(super) overflow: Option<AtBound>,
    pub(super) underflow: Option<AtBound>,
    pub(super) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum AtBound {
    Stuck,
    Keep,
    Modulo,
}

#[derive(Debug)]
pub(super) struct Weight {
    pub(super) amount: i64,
    pub(super) condition: Expr,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Constraint {
    pub(super) player: Player,
    pub(super) label: Option<Name>,
    pub(super) parameters: Vec<Typed>,
    pub(super) body: Body,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Body {
    Clause(Clause),
    Trigger(Regex, Regex),
    /// `GE`.
    Visits(Vec<Expr>),
    /// `GEF`.
    Stretch(Regex),
    Sequence(Sequence),
}

/// `when trigger do step, step;`.
#[derive(Debug)]
pub(super) struct Sequence {
    pub(super) trigger: Option<Expr>,
    pub(super) steps: Vec<Step>,
}

/// `action until condition`, which `ends` the action; or `action, wait condition`; or either alone.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) action: Option<Expr>,
    pub(super) condition: Option<Expr>,
    pub(super) ends: bool,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Clause {
    pub(super) temporal: Temporal,
    /// Of the keyword, if one is written.
    pub(super) keyword: Option<Span>,
    pub(super) expr: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Temporal {
    Initially,
    /// `G`.
    Transition,
    /// `alw`.
    Always,
    /// `GF`.
    Recurrently,
}

#[derive(Debug)]
pub(super) struct Expr {
    pub(super) kind: ExprKind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum ExprKind {
    Boolean(bool),
    Number(i64),
    /// A number with a point, as written.
    Fraction(Box<str>),
    Text(Box<str>),
    Duration(Box<Expr>, Unit),
    Reading(Box<Reading>),
    Name(Name),
    Index(Box<Expr>, Vec<Expr>),
    Fold(Fold, Box<Expr>),
    Call(Box<Name>, Vec<Expr>),
    Unary(Unary, Box<Expr>),
    /// An operator of LTL whose operand does not start with a parenthesis; with one it is a `Call`.
    Future(Future, Box<Expr>),
    Bounded(Box<Bounded>),
    /// Operators of one level, each with the operand on its right.
    Chain(Box<Expr>, Vec<(Binary, Expr)>),
    In(Box<Expr>, Vec<Member>),
    Quantified(Quantifier, Box<Typed>, Box<Expr>),
    /// `regexp(…)`.
    Matches(Box<Regex>),
    /// A row of a define array, or a list for an action.
    Table(Vec<Expr>),
}

/// `F[from..to] operand` or `G[from..to] operand`. Without a `from` it is `operand within to`.
#[derive(Debug)]
pub(super) struct Bounded {
    /// Over the ticks between the bounds: `F` is `Exists`.
    pub(super) quantifier: Quantifier,
    pub(super) from: Option<Expr>,
    pub(super) to: Expr,
    pub(super) operand: Expr,
}

#[derive(Debug)]
pub(super) enum Member {
    Value(Expr),
    Range(i64, i64, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fold {
    All,
    Any,
    Sum,
    Product,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Not,
    Negate,
    Next,
    Previous,
    Once,
    Historically,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Implies,
    Iff,
    Or,
    Xor,
    And,
    Compare(Comparison),
    Arithmetic(Arithmetic),
    Since,
    Triggered,
    Until,
    WeakUntil,
}

/// A prefix operator of LTL inside a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Future {
    Eventually,
    Always,
    Recurrently,
}

impl Future {
    pub(super) fn written(word: &str) -> Option<Self> {
        match word {
            "F" => Some(Self::Eventually),
            "G" | "alw" | "always" => Some(Self::Always),
            "GF" | "alwEv" | "alwaysEventually" => Some(Self::Recurrently),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

#[derive(Debug)]
pub(super) struct Regex {
    pub(super) kind: RegexKind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum RegexKind {
    Name(Name),
    EmptyWord,
    Letter(Expr),
    Complement(Box<Regex>),
    Repeat(Box<Regex>, Box<Repetition>),
    /// Grouped from the left.
    Chain(Box<Regex>, Vec<(RegexOperator, Regex)>),
}

#[derive(Debug)]
pub(super) enum Repetition {
    Star,
    Plus,
    Optional,
    Exactly(Expr),
    AtLeast(Expr),
    Between(Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RegexOperator {
    Then,
    Both,
    Either,
}
