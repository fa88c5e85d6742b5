//! The flat GR(1) specification that every reader produces.

use crate::{Binding, ExprId, Exprs, Preference, Sources, Span, Task, Wire};

/// A GR(1) specification over scalar variables, with every abbreviation expanded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The name after `spec`, or else the file's name without its ending.
    pub name: String,
    /// SHA-256, in hexadecimal, of the flat content with its names and lines. An edited import changes
    /// it; a file's encoding, line ends and path do not.
    pub hash: String,
    /// The declared variables in the order of the text, and then those that were introduced.
    pub variables: Vec<Variable>,
    /// The assumptions, guarantees and definitions, as the user wrote them.
    pub elements: Vec<Element>,
    /// Domains are not among these: that a variable stays in its domain binds its player besides.
    pub constraints: Vec<Constraint>,
    /// The `GE` and `GEF` guarantees.
    pub existentials: Vec<Existential>,
    /// The expressions that constraints refer to.
    pub exprs: Exprs,
    /// The files that were read. The first is the specification itself.
    pub sources: Sources,
    /// The same variables, with the expressions of the quantified assumptions as they were written.
    pub(crate) written: Option<Box<Spec>>,
    /// Whether it was read with [`ReadOptions::any_start`](crate::ReadOptions::any_start).
    pub any_start: bool,
    /// Its tasks and sequences.
    pub tasks: Vec<Task>,
    /// What a controller should do where it has the choice, most important first.
    pub preferences: Vec<Preference>,
    /// The variables that stand for readings, actions and times in place.
    pub bindings: Vec<Binding>,
    /// Whether a bound is written in seconds, so that its meaning depends on the robot's `tick_ms`.
    pub needs_tick: bool,
}

impl Spec {
    /// One of its constraints as it was written: an expression, and a specification with the same variables
    /// whose [`Spec::exprs`] hold it. Only a [`Constraint::quantified`] one differs from its `expr`.
    pub fn as_written(&self, constraint: &Constraint) -> (&Spec, ExprId) {
        match &self.written {
            Some(written) if constraint.quantified => (written, constraint.written),
            _ => (self, constraint.expr),
        }
    }

    /// The variable with this id.
    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }

    /// What a variable stands for, if it is not declared but written in place.
    pub fn wire(&self, id: VarId) -> Option<&Wire> {
        self.bindings.iter().find(|binding| binding.variable == id).map(|binding| &binding.wire)
    }

    /// The id of each variable, in order.
    pub fn variable_ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len() as u32).map(VarId)
    }

    /// The element with this id.
    pub fn element(&self, id: ElementId) -> &Element {
        &self.elements[id.index()]
    }

    /// The id of each element, in order.
    pub fn element_ids(&self) -> impl Iterator<Item = ElementId> + use<> {
        (0..self.elements.len() as u32).map(ElementId)
    }

    /// Whether some of the wiring's facts are built from the user's `GF` assumptions, so that adding or
    /// deleting one of those changes them too.
    pub fn has_facts_from_justice(&self) -> bool {
        let mut facts = self.sources.files().iter().filter(|file| file.name == crate::WIRING);
        facts.any(|file| {
            crate::spectra::tokens::words(&file.text).windows(2).any(|it| it == ["outlasts", "("])
        })
    }

    /// Whether an element is one of the wiring's facts, and so not written by the user.
    pub fn is_from_wiring(&self, id: ElementId) -> bool {
        self.sources.file(self.element(id).span.file).name == crate::WIRING
    }

    /// The constraints of one kind that bind one player.
    pub fn constraints_of(&self, player: Player, kind: Kind) -> impl Iterator<Item = &Constraint> {
        self.constraints.iter().filter(move |c| c.player == player && c.kind == kind)
    }
}

/// A variable of a [`Spec`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub(crate) u32);

impl VarId {
    /// Its position in [`Spec::variables`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A side of the game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    /// Picks the inputs, and is bound by the assumptions.
    Environment,
    /// Picks all other variables after seeing the inputs, and is bound by the guarantees.
    System,
}

/// Where a variable comes from. All but inputs belong to the system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Declared with `env`.
    Input,
    /// Declared with `sys`.
    Output,
    /// Named by the user but no output: `aux`, a monitor or a counter.
    Auxiliary,
    /// Introduced for a past operator, pattern, trigger, weight or `next` in justice.
    Hidden,
}

/// A scalar variable. An array is one of these for each element.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Unique. An array's elements are `a[0]`, `a[1]`. A hidden variable's name holds a `#`, and stays
    /// the same when only comments and layout change.
    pub name: String,
    /// Where it comes from.
    pub role: Role,
    /// Its values.
    pub domain: Domain,
    /// Its name in its declaration, or the text that introduced it.
    pub span: Span,
}

impl Variable {
    /// Who picks its value.
    pub fn player(&self) -> Player {
        if self.role == Role::Input { Player::Environment } else { Player::System }
    }
}

/// The values of a variable. Each is stored as a number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// 0 is false, and 1 is true.
    Boolean,
    /// Both ends are included, and `0 <= low <= high < 2^31`.
    Int {
        /// The least value.
        low: i64,
        /// The greatest value.
        high: i64,
    },
    /// The constants' names. A value is a position in this list.
    Enum(Vec<String>),
}

impl Domain {
    /// The least and the greatest value.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            Self::Boolean => (0, 1),
            Self::Int { low, high } => (*low, *high),
            Self::Enum(names) => (0, names.len() as i64 - 1),
        }
    }

    /// How many bits hold `value - low`. A type with one value needs none.
    pub fn width(&self) -> usize {
        let (low, high) = self.bounds();
        (i64::BITS - (high - low).leading_zeros()) as usize
    }

    /// A value as the user writes it.
    pub fn show(&self, value: i64) -> String {
        match self {
            Self::Boolean => (value != 0).to_string(),
            Self::Int { .. } => value.to_string(),
            Self::Enum(names) => names.get(value as usize).cloned().unwrap_or(value.to_string()),
        }
    }

    /// The value that the user wrote, if it is one of this domain.
    pub fn parse(&self, text: &str) -> Option<i64> {
        match self {
            Self::Boolean => text.parse::<bool>().ok().map(i64::from),
            Self::Int { low, high } => text.parse().ok().filter(|n| (low..=high).contains(&n)),
            Self::Enum(names) => names.iter().position(|name| name == text).map(|at| at as i64),
        }
    }
}

/// An element of a [`Spec`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementId(pub(crate) u32);

impl ElementId {
    /// Its position in [`Spec::elements`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One thing that the user wrote, which stands for one or more constraints. Each instance of a pattern
/// or of a parameterised constraint is one element.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The user's label, with any parameters as in `serve{i=2}`; without one, `asm@LINE` or `gar@LINE`.
    pub name: String,
    /// Whether it is assumed or guaranteed.
    pub kind: ElementKind,
    /// From the keyword to the semicolon.
    pub span: Span,
}

/// What sort of thing an [`Element`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElementKind {
    /// Written with `asm`.
    Assumption,
    /// Written with `gar`.
    Guarantee,
    /// What gives a monitor, counter or shared hidden variable its meaning. It is in no core.
    Definition,
}

/// When a [`Constraint`] must hold: in the first state, on every step, or again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A conjunct of θ. Unless it is [`Constraint::quantified`], it reads no next value, and the
    /// environment's reads only inputs.
    Initial,
    /// A conjunct of ρ. Unless it is [`Constraint::quantified`], the environment's reads no next value of
    /// the system.
    Safety,
    /// One of J. It reads no next value.
    Justice,
}

/// One conjunct of a player's initial condition or transition relation, or one justice condition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// Who must keep it. A pattern in an assumption has constraints of both players.
    pub player: Player,
    /// When it must hold.
    pub kind: Kind,
    /// What must hold.
    pub expr: ExprId,
    /// What the user wrote for it.
    pub element: ElementId,
    /// Whether this is an assumption that reads values which the environment cannot know: next values of
    /// the system or, in an initial assumption, anything but the first inputs. It then holds if it does
    /// for some such values: `synth_bdd::Encoding::constraints` quantifies them in [`Spec::as_written`].
    ///
    /// In `expr` they are quantified by rewriting. Where that would take too long, `expr` is as written and
    /// still reads them; 0.1.0 refused such a file.
    pub quantified: bool,
    pub(crate) written: ExprId,
    /// For a safety assumption, what it asks of a state on arrival: its conjuncts without `next`, with the
    /// outputs quantified existentially. A conjunct for which that would take too long is left out.
    #[deprecated(since = "0.1.1", note = "`synth_check::Rules` has all that a controller refuses")]
    pub arrival: Option<ExprId>,
}

/// A `GE` or `GEF` guarantee, as an automaton that reads one state on each edge. From every state that a
/// controller reaches, some continuation must lead from automaton state 0 to an accepting one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Existential {
    /// What the user wrote for it.
    pub element: ElementId,
    /// For each automaton state, whether it accepts.
    pub accepting: Vec<bool>,
    /// From, a condition on current values, to.
    pub edges: Vec<(usize, ExprId, usize)>,
}
