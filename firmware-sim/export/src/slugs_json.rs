//! The controller as an explicit strategy, in the form of `slugs --explicitStrategy --jsonOutput`.
//!
//! A node is a state: the value of every variable, inputs included. Its `trans` lists the state that
//! follows for each input that the controller answers. Decision diagrams only list those inputs, since
//! trying every combination of 30 sensors would take too long. The interpreter takes each step.

use std::fmt::Write;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use synth_bdd::{Bdd, Budget, Encoding, Time, Var};
use synth_controller::{Controller, Machine, Program, Role, Variable};
use synth_spec::{Domain, Player, Spec, VarId};

use super::ExportError;
use super::slugsin::bit_name;

/// The file is read whole, by `json.load`. At these limits it has some tens of megabytes.
const MOST_STATES: usize = 100_000;
const MOST_TRANSITIONS: usize = 10_000_000;

/// The strategy's first states come first.
pub fn slugs_json(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<String, ExportError> {
    if synth_check::fits(spec, controller).is_err() {
        return Err(ExportError::OtherVariables);
    }
    synth_check::run(spec, Some(controller), budget, |encoding| {
        encoding.manager.announce("listing the states");
        Ok(Graph::explore(&encoding, controller)?.json(spec, controller))
    })?
}

#[derive(Default)]
struct Graph {
    /// The values of the controller's variables, but for its reports.
    states: Vec<Vec<i64>>,
    numbers: FxHashMap<Vec<i64>, u32>,
    successors: Vec<Vec<u32>>,
}

impl Graph {
    fn explore(encoding: &Encoding, controller: &Controller) -> Result<Self, ExportError> {
        let manager = &encoding.manager;
        let checks = |program: &Program| {
            let roots = program.checks.iter().map(|check| check.root);
            let mut checks = synth_check::functions_of(manager, &controller.table, roots);
            checks.extend(encoding.domains(Player::Environment, Time::Next));
            checks
        };
        let (first, later) = (checks(&controller.first), checks(&controller.later));
        let (bits, old) =
            (controller.bits(), manager.cube((0..controller.bit_count()).map(Var::current)));
        let length = controller.variables.len() - controller.reports().len();

        let inputs = encoding.layout.bits_of(Player::Environment);
        let inputs = Vec::from_iter(inputs.into_iter().map(Var::next));

        let mut graph = Self::default();
        let follow = |graph: &mut Self, machine: &Machine, legal: Bdd| {
            let answers = assignments(legal, inputs.clone()).filter_map(|assignment| {
                let values = values(controller, &assignment, Time::Next).into_iter();
                let inputs =
                    values.zip(&controller.variables).filter(|(_, it)| it.role == Role::Input);
                machine.clone().step(&Vec::from_iter(inputs.map(|(value, _)| value))).ok()
            });
            answers.map(|state| graph.number(&state[..length])).collect::<Result<Vec<_>, _>>()
        };
        follow(&mut graph, &Machine::new(controller), manager.all(first))?;
        if encoding.spec.any_start {
            let variables = bits[..length].iter().cloned().flatten().map(Var::current).collect();
            for start in assignments(synth_check::other_starts(encoding, controller), variables) {
                graph.number(&values(controller, &start, Time::Current)[..length])?;
            }
        }
        let mut transitions = 0;
        while let Some(state) = graph.states.get(graph.successors.len()) {
            let literals = controller.variables.iter().zip(&bits).zip(state).flat_map(
                |((it, bits), value)| {
                    let offset = value - it.domain.bounds().0;
                    bits.clone()
                        .enumerate()
                        .map(move |(place, bit)| (Var::current(bit), offset >> place & 1 == 1))
                },
            );
            let here = manager.minterm(literals);
            let legal = manager.all(later.iter().map(|check| check.and_exists(&here, &old)));
            let machine = Machine::resume(controller, state);
            let successors = follow(&mut graph, &machine, legal)?;
            transitions += successors.len();
            if transitions > MOST_TRANSITIONS {
                return Err(ExportError::TooManyToList(MOST_TRANSITIONS, "transitions"));
            }
            graph.successors.push(successors);
        }
        Ok(graph)
    }

    fn number(&mut self, state: &[i64]) -> Result<u32, ExportError> {
        if let Some(&number) = self.numbers.get(state) {
            return Ok(number);
        }
        if self.states.len() == MOST_STATES {
            return Err(ExportError::TooManyToList(MOST_STATES, "states"));
        }
        let number = self.states.len() as u32;
        self.numbers.insert(state.to_vec(), number);
        self.states.push(state.to_vec());
        Ok(number)
    }

    fn json(&self, spec: &Spec, controller: &Controller) -> String {
        let columns = columns(spec);
        let goal = controller.variables.iter().position(|it| it.role == Role::Goal);
        let names = columns.iter().map(|(_, _, name)| serde_json::Value::from(name.as_str()));
        let mut text = format!(
            "{{\"version\": 0, \"slugs\": \"0.0.1\",\n \"variables\": [{}],\n \"nodes\": {{",
            joined(names)
        );
        for (number, (state, successors)) in self.states.iter().zip(&self.successors).enumerate() {
            let bit = |&(id, place, _): &(VarId, usize, String)| {
                (state[id.index()] - spec.variable(id).domain.bounds().0) >> place & 1
            };
            let _ = write!(
                text,
                "{}\n\"{number}\": {{\"rank\": {}, \"state\": [{}], \"trans\": [{}]}}",
                if number == 0 { "" } else { "," },
                goal.map_or(0, |goal| state[goal]),
                joined(columns.iter().map(bit)),
                joined(successors.iter()),
            );
        }
        text + "\n}}\n"
    }
}

/// Each way to satisfy `set`, which reads only these `variables`.
fn assignments(mut set: Bdd, variables: Vec<Var>) -> impl Iterator<Item = Vec<bool>> {
    std::iter::from_fn(move || {
        let assignment = set.pick(|_| false)?;
        let literals = variables.iter().map(|&var| (var, assignment[var.index()]));
        set = &set & !set.manager().minterm(literals);
        Some(assignment)
    })
}

/// The value that an assignment gives each of the controller's variables.
fn values(controller: &Controller, assignment: &[bool], time: Time) -> Vec<i64> {
    let value = |(variable, bits): (&Variable, Range<usize>)| {
        let is_set = |bit| i64::from(assignment[time.var(bit).index()]);
        variable.domain.bounds().0 + bits.rev().fold(0, |sum, bit| 2 * sum + is_set(bit))
    };
    controller.variables.iter().zip(controller.bits()).map(value).collect()
}

/// Each bit's variable, place and name: first the inputs, then the rest.
fn columns(spec: &Spec) -> Vec<(VarId, usize, String)> {
    let mut ids = Vec::from_iter(spec.variable_ids());
    ids.retain(|&id| spec.variable(id).role != synth_spec::Role::Hidden);
    ids.sort_by_key(|&id| spec.variable(id).player() == Player::System);
    let (mut columns, mut taken) = (Vec::new(), FxHashSet::default());
    for id in ids {
        let variable = spec.variable(id);
        for place in 0..variable.domain.width() {
            let is_boolean = variable.domain == Domain::Boolean;
            let name = if is_boolean { variable.name.clone() } else { bit_name(variable, place) };
            columns.push((id, place, super::fresh_name(&name, |_| true, &mut taken)));
        }
    }
    columns
}

fn joined(items: impl Iterator<Item = impl ToString>) -> String {
    Vec::from_iter(items.map(|item| item.to_string())).join(", ")
}
