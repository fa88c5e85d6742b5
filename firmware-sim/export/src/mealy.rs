//! The explicit states of a small controller.

use rustc_hash::FxHashMap;
use synth_controller::{Controller, Machine};
use synth_spec::{Role, Spec, VarId};

use super::{Automaton, ExportError, Move, State, has_variables_of};

const MOST_STEPS: usize = 1_000_000;

/// Runs the controller on every input in every state that it reaches. A refused input has no move.
pub fn automaton(spec: &Spec, controller: &Controller) -> Result<Automaton, ExportError> {
    if !has_variables_of(spec, controller) {
        return Err(ExportError::OtherVariables);
    }
    let with_role = |role| -> Vec<VarId> {
        spec.variable_ids().filter(|&id| spec.variable(id).role == role).collect()
    };
    let (reads, writes) = (with_role(Role::Input), with_role(Role::Output));
    let inputs = all_values(spec, &reads)?;

    let mut machines = vec![Machine::new(controller)];
    let mut numbers: FxHashMap<Vec<i64>, usize> = FxHashMap::default();
    let mut states = Vec::new();
    while let Some(machine) = machines.get(states.len()).cloned() {
        if machines.len() * inputs.len() > MOST_STEPS {
            return Err(too_many_steps());
        }
        let mut moves = Vec::new();
        for read in &inputs {
            let mut after = machine.clone();
            let Ok(values) = after.step(read) else { continue };
            let written = writes.iter().map(|&id| (id, values[id.index()])).collect();
            let to = *numbers.entry(values).or_insert_with(|| {
                machines.push(after);
                machines.len() - 1
            });
            moves.push(Move { read: read.clone(), written, to });
        }
        states.push(State { written: Vec::new(), dead_end: None, moves });
    }
    let title = format!("Controller of {}: inputs / outputs", spec.name);
    Ok(Automaton { title, reads, states })
}

fn too_many_steps() -> ExportError {
    ExportError::TooLarge(MOST_STEPS, "pairs of a state and an input")
}

fn all_values(spec: &Spec, variables: &[VarId]) -> Result<Vec<Vec<i64>>, ExportError> {
    let mut all = vec![Vec::new()];
    for &id in variables {
        let (low, high) = spec.variable(id).domain.bounds();
        if all.len().saturating_mul((high - low + 1) as usize) > MOST_STEPS {
            return Err(too_many_steps());
        }
        let longer =
            all.iter().flat_map(|head| (low..=high).map(move |v| [head, &[v][..]].concat()));
        all = longer.collect();
    }
    Ok(all)
}
