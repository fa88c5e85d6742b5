//! One way in which the system loses.

use synth_spec::phrases::counter_fault;
use synth_spec::{ElementId, Overflow, Spec, VarId};

/// A play that the system loses. Each state has a value for every variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Play {
    /// The variables that matter to it.
    pub variables: Vec<VarId>,
    /// The states in which both players have moved.
    pub steps: Vec<Vec<i64>>,
    /// How the system loses.
    pub ending: Ending,
    /// The tasks that bind the system in it. Sequences are not among them.
    pub tasks: Vec<ElementId>,
    /// The assignment that a task cannot make at the end, since the value would be out of range.
    pub overflow: Option<Overflow>,
    /// The variables that say where those tasks are.
    pub(super) places: Vec<VarId>,
}

/// How a [`Play`] ends.
#[derive(Clone, Debug)]
pub enum Ending {
    /// No answer to the inputs of this further step keeps all of `broken`.
    DeadEnd {
        /// A state with those inputs. Its other values mean nothing.
        inputs: Vec<i64>,
        /// A minimal set of guarantees, monitors and counters.
        broken: Vec<ElementId>,
    },
    /// The steps from `start` on repeat for ever. They meet every justice assumption, and never `starved`.
    Loop {
        /// The first step of the loop.
        start: usize,
        /// The justice guarantees that no step of it meets.
        starved: Vec<ElementId>,
    },
}

impl Play {
    /// If it ends because a counter has no next value, why: "`inc:` and `reset:` of `laps` hold together".
    pub fn counter_fault(&self, spec: &Spec) -> Option<String> {
        let Ending::DeadEnd { inputs, broken } = &self.ending else { return None };
        broken.iter().find_map(|&element| counter_fault(spec, element, self.steps.last()?, inputs))
    }

    /// The shortest play that gives [`Play::variables`] the same values for ever, and has the tasks at the same
    /// statements. Its other values no longer follow from each other.
    #[must_use]
    pub fn shortened(mut self) -> Self {
        let Self { variables, places, steps, ending: Ending::Loop { start, .. }, .. } = &mut self
        else {
            return self;
        };
        let alike = |a: &[i64], b: &[i64]| {
            variables.iter().chain(&*places).all(|id| a[id.index()] == b[id.index()])
        };
        let length = steps.len() - *start;
        let repeats = |&period: &usize| {
            length % period == 0
                && (*start + period..steps.len()).all(|at| alike(&steps[at], &steps[at - period]))
        };
        let period = (1..length).find(repeats).unwrap_or(length);
        while *start > 0 && alike(&steps[*start - 1], &steps[*start - 1 + period]) {
            *start -= 1;
        }
        steps.truncate(*start + period);
        self
    }
}
