//! The `Controller` value.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Edge, Table};

/// A deterministic Mealy machine over bits.
///
/// Each variable holds `value - low` in binary, least significant bit first, and bits are numbered
/// through the variables in order. A step stores the inputs as new bits and runs a [`Program`]; if that
/// refuses nothing, the new bits become the old ones.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controller {
    /// Where it came from.
    pub origin: Origin,
    /// Every variable of the specification, in its order, then any goal counter, then any
    /// [reports](Controller::reports).
    pub variables: Vec<Variable>,
    /// What a [`Check`] or a [report](crate::Report) names.
    pub assumptions: Vec<Mention>,
    /// The justice guarantees, which the goal counter counts through.
    pub goals: Vec<Mention>,
    /// The first step. It reads no old bit.
    pub first: Program,
    /// Every other step.
    pub later: Program,
    /// Help for the model checker.
    pub hints: Hints,
    /// The nodes that all roots point into.
    pub table: Table,
}

/// What a controller was built from, and by what.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Origin {
    /// The specification's name.
    pub name: String,
    /// The specification's hash.
    pub hash: String,
    /// The version of synth that built it.
    pub tool: String,
    /// Whether the model checker passed it when it was built.
    pub verified: bool,
}

/// A constraint of the specification, for messages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mention {
    /// Its label, or `asm@LINE` or `gar@LINE`.
    pub name: String,
    /// The line on which it starts.
    pub line: usize,
}

/// An input, an output or a piece of memory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    /// Its name in the specification. One that synth made up holds a `#`.
    pub name: String,
    /// Who sets it.
    pub role: Role,
    /// Its values.
    pub domain: Domain,
    /// The value that the first step prefers for an output: the robot's safe value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub safe: Option<i64>,
}

/// What a variable is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The environment sets it.
    Input,
    /// The controller sets it, and the robot acts on it.
    Output,
    /// An auxiliary or hidden variable of the specification, or a [report](crate::Report).
    Memory,
    /// The index, among [`Controller::goals`], of the goal being pursued.
    Goal,
}

/// The values of a variable. A Boolean is 0 or 1, and an enum constant is its position.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Domain {
    /// False and true.
    Boolean,
    /// A range of integers.
    Int {
        /// The least value.
        low: i64,
        /// The greatest value.
        high: i64,
    },
    /// Named constants.
    Enum(Vec<String>),
}

impl Domain {
    /// The least and the greatest value.
    pub fn bounds(&self) -> (i64, i64) {
        match *self {
            Self::Boolean => (0, 1),
            Self::Int { low, high } => (low, high),
            Self::Enum(ref names) => (0, names.len() as i64 - 1),
        }
    }

    /// The number of bits. A type with one value needs none.
    pub fn width(&self) -> usize {
        let (low, high) = self.bounds();
        (high - low).checked_ilog2().map_or(0, |top| top as usize + 1)
    }
}

/// What one step does, in this order. A root reads old bits, new inputs and bits assigned before it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    /// What the assumptions ask of the inputs.
    pub checks: Vec<Check>,
    /// One for each bit that is no input.
    pub assignments: Vec<Assignment>,
    /// What the safety assumptions ask of the state just computed, before any output is applied.
    pub arrival: Vec<Check>,
}

impl Program {
    /// Every edge that the step evaluates.
    pub fn roots(&self) -> impl Iterator<Item = Edge> + '_ {
        let checks = self.checks.iter().chain(&self.arrival).map(|check| check.root);
        checks.chain(self.assignments.iter().map(|assignment| assignment.root))
    }

    /// The same edges, to change them.
    pub fn roots_mut(&mut self) -> impl Iterator<Item = &mut Edge> {
        let checks = self.checks.iter_mut().chain(&mut self.arrival).map(|check| &mut check.root);
        checks.chain(self.assignments.iter_mut().map(|assignment| &mut assignment.root))
    }
}

/// The step is refused, in the name of an assumption, unless `root` is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Check {
    /// An index into [`Controller::assumptions`].
    pub assumption: usize,
    /// What must hold.
    pub root: Edge,
}

/// The new value of `bit` is `root`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assignment {
    /// The bit to set.
    pub bit: usize,
    /// Its value.
    pub root: Edge,
}

/// Help for the model checker, which trusts none of it. No step reads it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hints {
    /// The bits, in an order that suits the table and the specification together; or nothing.
    pub order: Vec<usize>,
    /// A set of states, over old bits, that is claimed to hold every reachable one.
    pub invariant: Option<Edge>,
}

impl Controller {
    /// The bits of each variable.
    pub fn bits(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let next = |variable: &Variable| {
            let start = end;
            end += variable.domain.width();
            start..end
        };
        self.variables.iter().map(next).collect()
    }

    /// The number of bits of all variables together.
    pub fn bit_count(&self) -> usize {
        self.variables.iter().map(|variable| variable.domain.width()).sum()
    }

    /// The most nodes that one step can visit.
    pub fn step_bound(&self) -> usize {
        let depth = self.table.greatest(|_, below| below + 1);
        let bound = |program: &Program| program.roots().map(&depth).sum::<usize>();
        bound(&self.first).max(bound(&self.later))
    }
}
