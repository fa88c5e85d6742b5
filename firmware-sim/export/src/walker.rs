//! The functions of a table, as wires.

use synth_controller::{Edge, Table};

use super::circuit::{Circuit, Wire};

/// A valid program reads no bit before assigning it, so a node has one meaning throughout.
pub(super) struct Walker<'a> {
    table: &'a Table,
    old: Vec<Wire>,
    pub(super) new: Vec<Wire>,
    nodes: Vec<Option<Wire>>,
}

impl<'a> Walker<'a> {
    /// `old` and `new` have a wire for each bit.
    pub(super) fn new(table: &'a Table, old: Vec<Wire>, new: Vec<Wire>) -> Self {
        Self { table, old, new, nodes: vec![None; table.nodes.len()] }
    }

    fn known(&self, edge: Edge) -> Option<Wire> {
        let plain = edge.node().map_or(Some(Wire::FALSE), |index| self.nodes[index]);
        plain.map(|wire| wire.negated_if(edge.is_negated()))
    }

    pub(super) fn wire(&mut self, circuit: &mut Circuit, root: Edge) -> Wire {
        let mut pending = Vec::from_iter(root.node());
        while let Some(index) = pending.pop() {
            let node = self.table.nodes[index];
            match (self.known(node.high), self.known(node.low)) {
                (Some(high), Some(low)) => {
                    let bits = if node.slot.is_new() { &self.new } else { &self.old };
                    self.nodes[index] = Some(circuit.ite(bits[node.slot.bit()], high, low));
                }
                (None, _) => pending.extend([index].into_iter().chain(node.high.node())),
                (_, None) => pending.extend([index].into_iter().chain(node.low.node())),
            }
        }
        self.known(root).expect("the root was translated last")
    }
}
