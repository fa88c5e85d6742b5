//! The cures of synth 0.1.0, in which an assumption is a clause over single variables.

use synth_spec::phrases::{self, Assumption, Form, Timing, Vocabulary};
use synth_spec::{ElementId, Spec, VarId};

use super::{EditKind, Effort, Explainer, cure};

/// Changes with which the whole specification is realizable, and has a run that keeps all of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suggestion {
    /// All of them are to be made.
    pub changes: Vec<Change>,
    /// Whether they give the system a new way to make an assumption fail. No suggestion does.
    pub blockable: bool,
}

/// A part of a [`Suggestion`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Write this assumption with `alw` in place of `G`, so that it binds a step sooner.
    Always(ElementId),
    /// Add this assumption.
    Add(Clause),
}

/// What [`Explainer::suggestions`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Suggestions {
    /// Alternatives, the most plausible first.
    pub found: Vec<Suggestion>,
    /// Whether a limit ended the search. Any search may miss a cure.
    pub unfinished: bool,
}

/// An assumption that some of a few literals hold.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Clause {
    /// When they hold.
    pub shape: Shape,
    /// There is at least one.
    pub literals: Vec<Literal>,
}

/// When the literals of a [`Clause`] hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// One of them holds on the first step.
    Initially,
    /// One of them holds in every state. They read only inputs.
    Always,
    /// One of them holds on every step from one state to the next.
    Step,
    /// One of them holds again and again.
    Recurs,
    /// All of them hold together, again and again.
    RecurTogether,
}

/// A test of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Literal {
    /// Whether it reads the variable's next value.
    pub next: bool,
    /// What is tested.
    pub variable: VarId,
    /// What it is tested for.
    pub test: Test,
}

/// What a [`Literal`] says of its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test {
    /// It has this value.
    Is(i64),
    /// It has another value.
    IsNot(i64),
    /// It has the value of another variable of its type.
    Equals(VarId),
    /// It has not that value.
    Differs(VarId),
    /// The next value is the current one.
    Stays,
}

impl Literal {
    /// The opposite of any test but [`Test::Stays`].
    #[must_use]
    pub fn negated(self, spec: &Spec) -> Self {
        let (low, high) = spec.variable(self.variable).domain.bounds();
        let test = match self.test {
            Test::Is(value) if high - low == 1 => Test::Is(low + high - value),
            Test::Is(value) => Test::IsNot(value),
            Test::IsNot(value) => Test::Is(value),
            Test::Equals(other) => Test::Differs(other),
            Test::Differs(other) => Test::Equals(other),
            Test::Stays => Test::Stays,
        };
        Self { test, ..self }
    }
}

impl Explainer<'_> {
    /// Those cures that only add clauses, or put `alw` for `G`.
    #[deprecated(since = "0.1.1", note = "`Explainer::cures` finds more, and gives them as text")]
    pub fn suggestions(&self, core: &[ElementId], effort: Effort) -> Suggestions {
        let admits =
            |change: &cure::Change, vocabulary: &Vocabulary| changes(change, vocabulary).is_some();
        let (found, cures) = self.search(core, effort, &admits, |all, vocabulary| {
            let changes = all.iter().filter_map(|change| changes(change, vocabulary));
            Suggestion { changes: changes.flatten().collect(), blockable: false }
        });
        Suggestions { found, unfinished: cures.unfinished }
    }
}

fn changes(change: &cure::Change, vocabulary: &Vocabulary) -> Option<Vec<Change>> {
    match (change.edit.kind, change.edit.replaces) {
        (EditKind::Assume, Some(element)) if change.removes.is_empty() => {
            Some(vec![Change::Always(element)])
        }
        (EditKind::Assume, None) => {
            let clauses = change.instances.iter().map(|instance| clauses(instance, vocabulary));
            Some(
                clauses
                    .collect::<Option<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .map(Change::Add)
                    .collect(),
            )
        }
        _ => None,
    }
}

fn clauses(assumption: &Assumption, vocabulary: &Vocabulary) -> Option<Vec<Clause>> {
    let shape = match assumption.timing {
        Timing::Initially => Shape::Initially,
        Timing::Always => Shape::Always,
        Timing::Recurrently if assumption.each => Shape::RecurTogether,
        Timing::Recurrently => Shape::Recurs,
        _ => Shape::Step,
    };
    let clause = |conclusions: &[phrases::Literal]| {
        let all = assumption.premises.iter().map(|&it| !it).chain(conclusions.iter().copied());
        Some(Clause {
            shape,
            literals: all.map(|it| literal(it, vocabulary)).collect::<Option<_>>()?,
        })
    };
    let is_split = assumption.each && shape != Shape::RecurTogether;
    assumption.conclusions.chunks(if is_split { 1 } else { usize::MAX }).map(clause).collect()
}

fn literal(literal: phrases::Literal, vocabulary: &Vocabulary) -> Option<Literal> {
    let (spec, phrases) = (vocabulary.meanings(), vocabulary.phrases());
    // The user's name for a test has the expression of that test, which comes earlier.
    let phrase = phrases.iter().find(|it| it.expr == phrases[literal.phrase].expr)?;
    let (next, variable, test) = match phrase.form {
        Form::Is(id, value) => (literal.next, id, Test::Is(value)),
        Form::Equal(a, b) if spec.variable(a).domain == spec.variable(b).domain => {
            (literal.next, a, Test::Equals(b))
        }
        Form::Stays(id) if literal.holds => (true, id, Test::Stays),
        _ => return None,
    };
    let positive = Literal { next, variable, test };
    Some(if literal.holds { positive } else { positive.negated(spec) })
}
