//! The shared decision-diagram table.

use serde::{Deserialize, Serialize};

/// A bit that a node tests: `2 * bit` for its value in the step before, plus 1 for its value in this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Slot(pub u32);

impl Slot {
    /// The value of `bit` in the step before.
    pub fn old(bit: usize) -> Self {
        Self(2 * bit as u32)
    }

    /// The value of `bit` in this step.
    pub fn new(bit: usize) -> Self {
        Self(2 * bit as u32 + 1)
    }

    /// The bit that it is a value of.
    pub fn bit(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether it is the value in this step.
    pub fn is_new(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A Boolean function: 0 is false, `2 * (n + 1)` is node `n`, and the lowest bit negates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Edge(pub u32);

impl Edge {
    /// The constant false.
    pub const FALSE: Self = Self(0);
    /// The constant true.
    pub const TRUE: Self = Self(1);

    /// The edge to the node with this index, or to its negation.
    pub fn to(node: usize, negated: bool) -> Self {
        Self(2 * (node as u32 + 1) + u32::from(negated))
    }

    /// The node pointed at, unless this is a constant.
    pub fn node(self) -> Option<usize> {
        (self.0 as usize / 2).checked_sub(1)
    }

    /// Whether it negates what it points at.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

/// `if slot { high } else { low }`, stored as `[slot, low, high]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "[u32; 3]", into = "[u32; 3]")]
pub struct Node {
    /// What is tested.
    pub slot: Slot,
    /// The function if the slot is 0.
    pub low: Edge,
    /// The function if the slot is 1.
    pub high: Edge,
}

impl From<[u32; 3]> for Node {
    fn from([slot, low, high]: [u32; 3]) -> Self {
        Self { slot: Slot(slot), low: Edge(low), high: Edge(high) }
    }
}

impl From<Node> for [u32; 3] {
    fn from(node: Node) -> Self {
        [node.slot.0, node.low.0, node.high.0]
    }
}

/// Nodes that point only at earlier nodes, so that every walk ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Table {
    /// Children come before their parents.
    pub nodes: Vec<Node>,
}

impl Table {
    /// The value of `root`, given the value of each slot.
    pub fn walk(&self, root: Edge, value: impl Fn(Slot) -> bool) -> bool {
        let mut edge = root;
        while let Some(index) = edge.node() {
            let node = self.nodes[index];
            let child = if value(node.slot) { node.high } else { node.low };
            edge = Edge(child.0 ^ (edge.0 & 1));
        }
        edge == Edge::TRUE
    }

    /// For each node, the greatest `weight` of a walk from it, where `add` joins a node to the rest.
    pub(crate) fn greatest(&self, add: impl Fn(&Node, usize) -> usize) -> impl Fn(Edge) -> usize {
        let of = |weights: &[usize], edge: Edge| edge.node().map_or(0, |index| weights[index]);
        let mut weights = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            weights.push(add(node, of(&weights, node.low).max(of(&weights, node.high))));
        }
        move |edge| of(&weights, edge)
    }
}
