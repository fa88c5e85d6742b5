//! An and-inverter graph with structural hashing.

use std::ops::Not;

use rustc_hash::{FxHashMap, FxHashSet};

/// Twice a node's index, plus one if negated. Node 0 is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Wire(u32);

impl Wire {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub(super) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    False,
    Leaf,
    And(Wire, Wire),
}

/// Operands come before their users.
pub(super) struct Circuit {
    gates: Vec<Gate>,
    known: FxHashMap<(Wire, Wire), Wire>,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self { gates: vec![Gate::False], known: FxHashMap::default() }
    }

    pub(super) fn gate(&self, node: usize) -> Gate {
        self.gates[node]
    }

    pub(super) fn leaf(&mut self) -> Wire {
        self.push(Gate::Leaf)
    }

    pub(super) fn leaves(&mut self, count: usize) -> Vec<Wire> {
        (0..count).map(|_| self.leaf()).collect()
    }

    fn push(&mut self, gate: Gate) -> Wire {
        self.gates.push(gate);
        Wire(2 * (self.gates.len() as u32 - 1))
    }

    pub(super) fn and(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if a == Wire::FALSE || a == !b {
            return Wire::FALSE;
        }
        if a == Wire::TRUE || a == b {
            return b;
        }
        if let Some(&wire) = self.known.get(&(a, b)) {
            return wire;
        }
        let wire = self.push(Gate::And(a, b));
        self.known.insert((a, b), wire);
        wire
    }

    pub(super) fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub(super) fn implies(&mut self, a: Wire, b: Wire) -> Wire {
        self.or(!a, b)
    }

    pub(super) fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        self.ite(a, !b, b)
    }

    pub(super) fn ite(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Wire::TRUE, _) => self.or(condition, otherwise),
            (_, Wire::TRUE) => self.implies(condition, then),
            _ => {
                let (then, otherwise) =
                    (self.and(condition, then), self.and(!condition, otherwise));
                self.or(then, otherwise)
            }
        }
    }

    pub(super) fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        wires.into_iter().fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    pub(super) fn any(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(wires.into_iter().map(Not::not))
    }

    /// The operands of the exclusive or that `node` computes, if it has that shape.
    pub(super) fn as_xor(&self, node: usize) -> Option<(Wire, Wire)> {
        let Gate::And(left, right) = self.gates[node] else { return None };
        match (self.gates[left.node()], self.gates[right.node()]) {
            (Gate::And(a, b), Gate::And(c, d))
                if left.is_negated() && right.is_negated() && (a, b) == (!c, !d) =>
            {
                Some((a, b))
            }
            _ => None,
        }
    }

    /// The and-gates that `roots` depend on, operands first.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Wire>) -> Vec<(usize, Wire, Wire)> {
        let mut pending: Vec<Wire> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        let mut cone = Vec::new();
        while let Some(wire) = pending.pop() {
            if let Gate::And(a, b) = self.gates[wire.node()]
                && seen.insert(wire.node())
            {
                cone.push((wire.node(), a, b));
                pending.extend([a, b]);
            }
        }
        cone.sort_unstable();
        cone
    }

    /// The value of each wire, when exactly the leaves in `high` are true.
    #[cfg(test)]
    pub(super) fn simulate(&self, high: &[Wire]) -> impl Fn(Wire) -> bool + use<> {
        let mut values: Vec<bool> = Vec::new();
        for (node, gate) in self.gates.iter().enumerate() {
            let of = |wire: Wire| values[wire.node()] != wire.is_negated();
            values.push(match *gate {
                Gate::False => false,
                Gate::Leaf => high.iter().any(|leaf| leaf.node() == node),
                Gate::And(a, b) => of(a) && of(b),
            });
        }
        move |wire| values[wire.node()] != wire.is_negated()
    }
}
