//! The interpreter: the meaning that every emitted target must match.

use std::ops::Range;

use crate::{Check, Controller, Role};

/// Why a step gave no answer. The machine stays as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The input with this index among the variables is missing or outside its domain.
    Range(usize),
    /// The inputs break the assumption with this index.
    Assumption(usize),
}

/// A running controller.
#[derive(Clone, Debug)]
pub struct Machine<'a> {
    controller: &'a Controller,
    bits: Vec<Range<usize>>,
    /// The bits of the last step answered.
    old: Option<Vec<bool>>,
}

impl<'a> Machine<'a> {
    /// A machine that has taken no step. The controller must be [valid](Controller::validate).
    pub fn new(controller: &'a Controller) -> Self {
        Self { controller, bits: controller.bits(), old: None }
    }

    /// A machine whose last step gave `state`: a value in its domain for each variable. Reports may be left out.
    pub fn resume(controller: &'a Controller, state: &[i64]) -> Self {
        let mut old = vec![false; controller.bit_count()];
        for ((variable, bits), value) in
            controller.variables.iter().zip(controller.bits()).zip(state)
        {
            let offset = value - variable.domain.bounds().0;
            bits.enumerate().for_each(|(place, bit)| old[bit] = offset >> place & 1 == 1);
        }
        Self { old: Some(old), ..Self::new(controller) }
    }

    /// Takes the inputs, in the order of the variables, and answers with the value of every variable.
    pub fn step(&mut self, inputs: &[i64]) -> Result<Vec<i64>, Refusal> {
        let Controller { first, later, table, .. } = self.controller;
        let (program, old) = match &self.old {
            None => (first, &[][..]),
            Some(old) => (later, &old[..]),
        };
        let walk = |root, new: &[bool]| {
            table.walk(root, |slot| if slot.is_new() { new[slot.bit()] } else { old[slot.bit()] })
        };
        let pass = |checks: &[Check], new: &[bool]| {
            let failed = checks.iter().find(|check| !walk(check.root, new));
            failed.map_or(Ok(()), |check| Err(Refusal::Assumption(check.assumption)))
        };

        let mut new = self.encode(inputs)?;
        pass(&program.checks, &new)?;
        for assignment in &program.assignments {
            new[assignment.bit] = walk(assignment.root, &new);
        }
        pass(&program.arrival, &new)?;

        let values = self.decode(&new);
        self.old = Some(new);
        Ok(values)
    }

    fn encode(&self, inputs: &[i64]) -> Result<Vec<bool>, Refusal> {
        let mut new = vec![false; self.bits.last().map_or(0, |bits| bits.end)];
        let mut inputs = inputs.iter();
        for (index, variable) in self.controller.variables.iter().enumerate() {
            if variable.role == Role::Input {
                let (low, high) = variable.domain.bounds();
                let value = inputs.next().filter(|value| (low..=high).contains(value));
                let offset = value.ok_or(Refusal::Range(index))? - low;
                for (place, bit) in self.bits[index].clone().enumerate() {
                    new[bit] = offset >> place & 1 == 1;
                }
            }
        }
        Ok(new)
    }

    fn decode(&self, new: &[bool]) -> Vec<i64> {
        let offset =
            |bits: &[bool]| bits.iter().rev().fold(0, |sum, &bit| 2 * sum + i64::from(bit));
        let variables = self.controller.variables.iter().zip(&self.bits);
        variables.map(|(v, bits)| v.domain.bounds().0 + offset(&new[bits.clone()])).collect()
    }
}
