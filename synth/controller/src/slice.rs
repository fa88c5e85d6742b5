//! Dropping the memory that nobody reads.

use crate::{Controller, Edge, Hints, Node, Program, ReportKind, Role, Slot, Table};

impl Controller {
    /// The part that firmware needs: the same answers and refusals, without hints and without the memory
    /// that no output, report or check depends on. That memory is stored only because the specification speaks of
    /// it, so the model checker needs its values.
    #[must_use]
    pub fn sliced(&self) -> Controller {
        let (live_variables, live_nodes) = self.live();
        let mut bit_map = vec![None; self.bit_count()];
        let live_bits = self.bits().into_iter().zip(&live_variables).filter(|(_, live)| **live);
        for (to, from) in live_bits.flat_map(|(bits, _)| bits).enumerate() {
            bit_map[from] = Some(to);
        }

        let mut table = Table::default();
        let mut node_map = Vec::with_capacity(live_nodes.len());
        let moved = |map: &[usize], edge: Edge| {
            edge.node().map_or(edge, |index| Edge::to(map[index], edge.is_negated()))
        };
        for (node, live) in self.table.nodes.iter().zip(live_nodes) {
            node_map.push(table.nodes.len());
            if let Some(bit) = bit_map[node.slot.bit()].filter(|_| live) {
                table.nodes.push(Node {
                    slot: if node.slot.is_new() { Slot::new(bit) } else { Slot::old(bit) },
                    low: moved(&node_map, node.low),
                    high: moved(&node_map, node.high),
                });
            }
        }

        let slice = |program: &Program| {
            let mut program = program.clone();
            program.assignments.retain_mut(|set| bit_map[set.bit].map(|to| set.bit = to).is_some());
            program.roots_mut().for_each(|root| *root = moved(&node_map, *root));
            program
        };
        let variables = self.variables.iter().zip(&live_variables).filter(|(_, live)| **live);
        Controller {
            origin: self.origin.clone(),
            variables: variables.map(|(variable, _)| variable.clone()).collect(),
            assumptions: self.assumptions.clone(),
            goals: self.goals.clone(),
            first: slice(&self.first),
            later: slice(&self.later),
            hints: Hints::default(),
            table,
        }
    }

    /// The variables and the nodes that an output, a report or a check depends on.
    fn live(&self) -> (Vec<bool>, Vec<bool>) {
        let bits = self.bits().into_iter().enumerate();
        let owner: Vec<usize> = bits.flat_map(|(index, bits)| bits.map(move |_| index)).collect();
        let mut roots = vec![Vec::new(); self.variables.len()];
        let mut pending = Vec::new();
        for program in [&self.first, &self.later] {
            pending.extend(program.checks.iter().chain(&program.arrival).map(|check| check.root));
            for assignment in &program.assignments {
                roots[owner[assignment.bit]].push(assignment.root);
            }
        }

        let mut variables = Vec::new();
        for (variable, roots) in self.variables.iter().zip(&mut roots) {
            let is_shown = variable.role == Role::Output || ReportKind::of(variable).is_some();
            variables.push(is_shown || variable.role == Role::Input);
            if is_shown {
                pending.append(roots);
            }
        }
        let mut nodes = vec![false; self.table.nodes.len()];
        while let Some(edge) = pending.pop() {
            if let Some(index) = edge.node().filter(|&index| !nodes[index]) {
                let node = self.table.nodes[index];
                nodes[index] = true;
                variables[owner[node.slot.bit()]] = true;
                pending.extend([node.low, node.high]);
                pending.append(&mut roots[owner[node.slot.bit()]]);
            }
        }
        (variables, nodes)
    }
}
