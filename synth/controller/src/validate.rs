//! What makes a table safe to run, whatever it computes.

use std::collections::BTreeSet;

use crate::{Controller, Domain, Edge, FileError, Program, ReportKind, Role, Variable};

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), FileError> {
    if holds { Ok(()) } else { Err(FileError::Damaged(fault())) }
}

impl Controller {
    /// Checks that every index is in range, that every walk ends, and that nothing is read before it has
    /// a value. Everything else that takes a controller relies on this.
    pub fn validate(&self) -> Result<(), FileError> {
        self.validate_variables()?;
        let bit_count = self.bit_count();
        let readable = bit_count - self.validate_reports()?;
        for (index, node) in self.table.nodes.iter().enumerate() {
            let earlier = |edge: Edge| edge.node().is_none_or(|child| child < index);
            require(node.slot.bit() < readable, || format!("node {index} tests no bit"))?;
            require(earlier(node.low) && earlier(node.high), || {
                format!("node {index} points at a node that is not before it")
            })?;
        }
        for root in self.first.roots().chain(self.later.roots()).chain(self.hints.invariant) {
            let exists = root.node().is_none_or(|index| index < self.table.nodes.len());
            require(exists, || format!("root {} is outside the table", root.0))?;
        }
        let mut order = self.hints.order.clone();
        order.sort_unstable();
        require(order.is_empty() || order.into_iter().eq(0..bit_count), || {
            "the order does not list each bit once".into()
        })?;
        self.validate_program(&self.first, true)?;
        self.validate_program(&self.later, false)
    }

    fn validate_variables(&self) -> Result<(), FileError> {
        let mut names = BTreeSet::new();
        for variable in &self.variables {
            let name = &variable.name;
            let (low, high) = variable.domain.bounds();
            let distinct = match &variable.domain {
                Domain::Enum(values) => BTreeSet::from_iter(values).len() == values.len(),
                _ => true,
            };
            require(names.insert(name), || format!("two variables are called `{name}`"))?;
            require(distinct && 0 <= low && low <= high && high <= i32::MAX.into(), || {
                format!("`{name}` has an impossible domain")
            })?;
            let counts_goals = low == 0 && high + 1 == self.goals.len() as i64;
            require(variable.role != Role::Goal || counts_goals, || {
                format!("`{name}` does not count the goals")
            })?;
        }
        Ok(())
    }

    /// Gives the number of reports.
    fn validate_reports(&self) -> Result<usize, FileError> {
        let is_report = |variable: &Variable| ReportKind::of(variable).is_some();
        let first = self.variables.iter().position(is_report).unwrap_or(self.variables.len());
        let reports = &self.variables[first..];
        let is_flag = |it: &Variable| it.role == Role::Memory && it.domain == Domain::Boolean;
        require(reports.iter().all(is_flag) && self.reports().len() == reports.len(), || {
            "its reports are not the last variables, or name no assumption".into()
        })?;
        Ok(reports.len())
    }

    fn validate_program(&self, program: &Program, first: bool) -> Result<(), FileError> {
        const NEVER: usize = usize::MAX;
        // For each bit, how many assignments have run when its new value is there.
        let mut ready: Vec<usize> = Vec::new();
        for variable in &self.variables {
            let when = if variable.role == Role::Input { 0 } else { NEVER };
            ready.extend(std::iter::repeat_n(when, variable.domain.width()));
        }
        for (done, assignment) in program.assignments.iter().enumerate() {
            let bit = assignment.bit;
            require(ready.get(bit) == Some(&NEVER), || format!("bit {bit} cannot be assigned"))?;
            ready[bit] = done + 1;
        }
        require(!ready.contains(&NEVER), || "a bit is never assigned".into())?;

        let needs = self.table.greatest(|node, below| match (node.slot.is_new(), first) {
            (true, _) => below.max(ready[node.slot.bit()]),
            (false, true) => NEVER,
            (false, false) => below,
        });
        let all = program.assignments.len();
        let in_time = program.checks.iter().all(|check| needs(check.root) == 0)
            && program.assignments.iter().enumerate().all(|(done, set)| needs(set.root) <= done)
            && program.arrival.iter().all(|check| needs(check.root) <= all);
        require(in_time, || "a step reads a bit before it has a value".into())?;
        let mut checks = program.checks.iter().chain(&program.arrival);
        require(checks.all(|check| check.assumption < self.assumptions.len()), || {
            "a check names no assumption".into()
        })
    }
}
