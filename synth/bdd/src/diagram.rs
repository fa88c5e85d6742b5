//! Functions written out as plain nodes, free of any manager.

use rustc_hash::FxHashMap;

use crate::store::Edge;
use crate::thresholds::{SMALL_TABLE, THOROUGH_GROWTH};
use crate::{Bdd, Manager, Var};

/// Functions that share nodes. An edge is 0 for false or `2 * (n + 1)` for node `n`, and its lowest bit
/// negates. Nodes point only at earlier ones.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// The nodes, children first.
    pub nodes: Vec<DiagramNode>,
    /// The edge of each function.
    pub roots: Vec<u32>,
}

/// One decision of a [`Diagram`].
#[derive(Clone, Copy, Debug)]
pub struct DiagramNode {
    /// The variable that is tested.
    pub var: Var,
    /// The edge to follow if it is false.
    pub low: u32,
    /// The edge to follow if it is true.
    pub high: u32,
}

impl Diagram {
    /// Adds the nodes and roots of `other` after its own.
    pub fn append(&mut self, other: Diagram) {
        let offset = 2 * self.nodes.len() as u32;
        let moved = |edge: u32| if edge < 2 { edge } else { edge + offset };
        let nodes = other.nodes.into_iter();
        self.nodes.extend(nodes.map(|n| DiagramNode {
            low: moved(n.low),
            high: moved(n.high),
            ..n
        }));
        self.roots.extend(other.roots.into_iter().map(moved));
    }
}

impl Manager {
    /// Writes out `functions`. The result depends on them and on the order alone.
    pub fn export(&self, functions: &[Bdd]) -> Diagram {
        let roots: Vec<Edge> = functions.iter().map(|f| self.edge_of(f)).collect();
        let mut kernel = self.kernel();
        let mut written: FxHashMap<Edge, u32> = FxHashMap::from_iter([(Edge::TRUE, 1)]);
        let edge = |written: &FxHashMap<Edge, u32>, f: Edge| {
            written[&f.regular()] ^ u32::from(f.is_negated())
        };
        let mut nodes = Vec::new();
        for node in kernel.reachable(roots.iter().copied()) {
            let top = kernel.store.top(node);
            let (low, high) = (edge(&written, top.low), edge(&written, top.high));
            nodes.push(DiagramNode { var: kernel.var_at(top.level), low, high });
            written.insert(node, 2 * nodes.len() as u32);
        }
        Diagram { nodes, roots: roots.into_iter().map(|root| edge(&written, root)).collect() }
    }

    /// Writes out `functions` in an order of their own, found within an `allowance` of work. There are no
    /// more nodes than [`Manager::export`] writes. The manager keeps its order.
    pub fn export_sifted(&self, functions: &[Bdd], allowance: u64) -> Diagram {
        let mut roots: Vec<Edge> = functions.iter().map(|f| self.edge_of(f)).collect();
        let mut kernel = self.kernel();
        let mut graph = kernel.live(&roots);
        for whole in [true, false] {
            kernel.sift_copy(&mut graph, whole, allowance);
        }
        let mut before = usize::MAX;
        while graph.size() < before.min(SMALL_TABLE) {
            (before, graph.max_growth) = (graph.size(), THOROUGH_GROWTH);
            kernel.sift_copy(&mut graph, false, allowance);
        }
        let positions: Vec<usize> = graph.order().collect();
        // While rebuilding, `Edge(n + 1)` stands for node `n`.
        let edge = |f: Edge| 2 * f.index() as u32 + u32::from(f.is_negated() != f.is_constant());
        let mut nodes = Vec::new();
        graph.rebuild(&mut roots, |level, high, low| {
            let var = kernel.var_at(2 * positions[level as usize / 2] as u32 + level % 2);
            nodes.push(DiagramNode { var, low: edge(low), high: edge(high) });
            Edge(nodes.len() as u32)
        });
        Diagram { nodes, roots: roots.into_iter().map(edge).collect() }
    }

    /// The functions of a diagram, whose nodes may be in any variable order.
    pub fn import(&self, diagram: &Diagram) -> Vec<Bdd> {
        let edge = |read: &[Edge], edge: u32| match edge & 1 {
            1 => !read[edge as usize / 2],
            _ => read[edge as usize / 2],
        };
        let mut read = Vec::new();
        // One operation, so that no node is collected or moved before its parents have been read.
        self.operate(|kernel, _| {
            read = vec![Edge::FALSE];
            for node in &diagram.nodes {
                let level = kernel.level_of(node.var);
                read.push(kernel.branch(level, edge(&read, node.high), edge(&read, node.low)));
            }
            Edge::TRUE
        });
        diagram.roots.iter().map(|&root| self.handle(edge(&read, root))).collect()
    }
}
