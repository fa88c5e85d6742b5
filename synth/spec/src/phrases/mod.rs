//! Says conditions and changes in the language, and with the names, of the user's file.
//!
//! A [`Vocabulary`] is a list of short conditions, each with its text and its meaning. An explanation
//! combines their meanings, and gets back text that can be pasted into the file.

mod collect;
mod family;
mod related;
mod rewrites;
mod slips;
mod tasks;
mod write;

use rustc_hash::FxHashMap;

pub use rewrites::{Alteration, Rewrite, Rewrites, Rule, counter_fault};
#[doc(hidden)]
pub use slips::{Amendment, Slip, fingerprints, slips, suspicions, versions};
pub(crate) use slips::{Sway, sway};
pub use write::{Assumption, Timing};

use crate::flat::Builder;
use crate::spectra::Tested;
use crate::{ExprId, Spec, VarId};
use family::Arrays;
use write::Dialect;

/// The short conditions in which one specification can be spoken of.
pub struct Vocabulary<'a> {
    spec: &'a Spec,
    dialect: Dialect,
    meanings: Spec,
    phrases: Vec<Phrase>,
    /// Each phrase by its tokens, so that blanks and the spelling of keywords do not matter.
    by_tokens: FxHashMap<String, usize>,
    arrays: Arrays,
    tested: Tested,
}

/// A condition on a state, or on a step from one state to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Phrase {
    /// Its meaning, among the expressions of [`Vocabulary::meanings`].
    pub expr: ExprId,
    /// What it says, or where it comes from.
    pub form: Form,
    /// Whether the user wrote this condition, in these words or others.
    pub is_written: bool,
    /// Whether it is just a name, or a call of a predicate.
    pub is_named: bool,
    /// Whether it reads a next value.
    pub reads_next: bool,
    /// Whether it is constant, or an earlier phrase means the same.
    pub is_redundant: bool,
    /// The variables that it reads.
    pub variables: Vec<VarId>,
    /// How many tokens it has.
    pub length: usize,
    /// In Spectra's syntax.
    text: String,
}

/// The kinds of [`Phrase`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// `x = 3`, or a Boolean variable with the value 1.
    Is(VarId, i64),
    /// `x <= 3`.
    AtMost(VarId, i64),
    /// `x = y`, for variables that the specification compares with each other or with a third.
    Equal(VarId, VarId),
    /// `x < y`, likewise.
    Less(VarId, VarId),
    /// `next(x) = x`.
    Stays(VarId),
    /// `x` changes by at most one.
    ByOne(VarId),
    /// `x = 3 & y = 4`, for two inputs that the specification uses as the coordinates of one thing.
    Position([(VarId, i64); 2]),
    /// A define, or a part of a constraint.
    Quoted,
    /// The user's condition or predicate, applied to other variables. From `inWall(x, y)` and the goal
    /// `x = parcelX & y = parcelY` comes `inWall(parcelX, parcelY)`.
    Adapted,
}

/// A phrase or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Literal {
    /// Its position among [`Vocabulary::phrases`].
    pub phrase: usize,
    /// Whether the phrase is said to be true.
    pub holds: bool,
    /// Whether it is said of the next state. The phrase must then read no next value.
    pub next: bool,
}

impl Literal {
    /// That the phrase is true now.
    pub fn new(phrase: usize) -> Self {
        Self { phrase, holds: true, next: false }
    }

    /// The same, said of the next state.
    #[must_use]
    pub fn primed(self) -> Self {
        Self { next: true, ..self }
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl Vocabulary<'_> {
    /// Tests of single variables come first, and then the user's own conditions.
    pub fn phrases(&self) -> &[Phrase] {
        &self.phrases
    }

    /// The specification's variables with the phrases' expressions, and no constraint.
    pub fn meanings(&self) -> &Spec {
        &self.meanings
    }
}

/// A builder with the variables of `spec`.
fn builder(spec: &Spec) -> Builder {
    let mut exprs = Builder::default();
    for variable in &spec.variables {
        exprs.declare(variable.clone());
    }
    exprs
}

/// The variables of `spec` with other expressions, and no constraint.
fn with_exprs(spec: &Spec, exprs: &Builder) -> Spec {
    let (constraints, existentials) = Default::default();
    Spec { exprs: exprs.all().clone(), constraints, existentials, ..spec.clone() }
}
