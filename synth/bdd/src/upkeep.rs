//! When to collect garbage and when to sift. Both happen only between operations.

use crate::budget::{Exhausted, Interrupt};
use crate::kernel::Kernel;
use crate::sift::Graph;
use crate::store::Edge;
use crate::thresholds::{
    BACKOFF, FEW_NODES, FIRST_LOOK, GOOD_GAIN, GROWTH, LEAST_GAIN, LEAST_GARBAGE, REORDER_GROWTH,
    RESERVE, SETTLED_NODES, VISITS_PER_WORK, WORK_PER_LOOK,
};

/// A sift is due when the operations since the last one have cost `patience` times what it is expected to.
/// Under a bad order the nodes grow as fast as the work, so that rule alone would never fire. A sift is
/// therefore also due when the live nodes have grown several times over.
#[derive(Clone)]
pub(crate) struct Schedule {
    collect_at: usize,
    pub(crate) next_look: u64,
    /// Whether the order is already tuned to the work.
    pub(crate) settled: bool,
    sifts: usize,
    sifted_at: u64,
    sifted_size: usize,
    /// The work that sifting costs for each live node.
    cost_per_node: f64,
    patience: f64,
}

impl Schedule {
    pub(crate) fn new(bits: usize, node_limit: usize) -> Self {
        Self {
            collect_at: LEAST_GARBAGE.min(node_limit / 2),
            next_look: FIRST_LOOK,
            settled: false,
            sifts: 0,
            sifted_at: 0,
            sifted_size: 0,
            cost_per_node: bits as f64 / VISITS_PER_WORK,
            patience: BACKOFF,
        }
    }

    /// Carries on with what `parent` has learnt about sifting.
    pub(crate) fn inherit(&mut self, parent: &Self) {
        let Self { settled, sifts, sifted_size, cost_per_node, patience, .. } = *parent;
        *self = Self { settled, sifts, sifted_size, cost_per_node, patience, ..*self };
    }

    fn sift_is_due(&self, work: u64, live: usize) -> bool {
        let (patience, few) = match self.settled {
            true => (BACKOFF * BACKOFF * self.patience, SETTLED_NODES),
            false => (self.patience, FEW_NODES),
        };
        live > GROWTH * self.sifted_size.max(few)
            || (work - self.sifted_at) as f64 >= patience * self.cost_per_node * live as f64
    }

    fn record_sift(&mut self, work: u64, before: usize, graph: &Graph) {
        let gained = (graph.size() as f64) < GOOD_GAIN * before as f64;
        self.patience = if gained { BACKOFF } else { BACKOFF * self.patience };
        self.cost_per_node = graph.effort() as f64 / VISITS_PER_WORK / before.max(1) as f64;
        self.sifts += 1;
        self.sifted_at = work;
        self.sifted_size = graph.size();
        self.next_look = work + WORK_PER_LOOK * graph.size().max(FEW_NODES) as u64;
    }
}

impl Kernel {
    pub(crate) fn safe_point(&mut self, roots: &mut [Edge]) {
        // Counted, so that a loop of cache hits still meets the deadline.
        self.count();
        if self.work >= self.schedule.next_look {
            self.consider_sifting(roots);
        }
        if self.store.len() > self.schedule.collect_at {
            self.collect(roots);
        }
        self.operation_start = self.work;
    }

    /// The last resort of an operation that found the store full.
    pub(crate) fn make_room(&mut self, roots: &mut [Edge]) {
        self.collect(roots);
        if self.store.len() > self.node_limit - self.node_limit / RESERVE {
            Interrupt::Exhausted(Exhausted::Memory).raise();
        }
    }

    fn collect(&mut self, roots: &mut [Edge]) {
        let graph = self.live(roots);
        self.adopt(&graph, roots);
    }

    /// A copy of the nodes that `roots` reach.
    pub(crate) fn live(&mut self, roots: &[Edge]) -> Graph {
        let nodes = self.reachable(roots.iter().copied());
        Graph::copy(&self.store, &nodes, roots, self.order.len())
    }

    pub(crate) fn plan_collection(&mut self) {
        let live = self.store.len();
        let room = self.node_limit.saturating_sub(live).max(self.node_limit / RESERVE);
        self.schedule.collect_at = live + live.max(LEAST_GARBAGE).min(room / 2);
    }

    fn consider_sifting(&mut self, roots: &mut [Edge]) {
        let live = self.reachable(roots.iter().copied()).len();
        if self.schedule.sift_is_due(self.work, live) {
            self.sift(roots);
        } else {
            let since = self.work - self.schedule.sifted_at;
            let pause = (since / WORK_PER_LOOK).max(WORK_PER_LOOK * live as u64);
            self.schedule.next_look = self.work + pause;
        }
    }

    /// Sifts a copy of the live nodes, and rebuilds them in the store if the order is better.
    ///
    /// Sifts take turns at moving whole variables and single bits. Each escapes the other's local minima.
    pub(crate) fn sift(&mut self, roots: &mut [Edge]) {
        let mut graph = self.live(roots);
        let before = graph.size();
        self.sift_copy(&mut graph, self.schedule.sifts.is_multiple_of(2), u64::MAX);
        if (graph.size() as f64) < LEAST_GAIN * before as f64 {
            self.adopt(&graph, roots);
        }
        self.schedule.record_sift(self.work, before, &graph);
    }

    /// See [`Manager::reorder`](crate::Manager::reorder). It also gives up unless it `accepts` the numbers of
    /// nodes before and after.
    pub(crate) fn reorder(
        &mut self,
        roots: &mut [Edge],
        order: &[usize],
        accepts: impl Fn(usize, usize) -> bool,
    ) -> bool {
        let mut graph = self.live(roots);
        let before = graph.size();
        let most = (REORDER_GROWTH * before.max(FEW_NODES)).min(self.node_limit / RESERVE);
        let groups = order.iter().map(|&bit| self.position[bit]);
        let arranged = graph.arrange(groups, |size| size > most || self.budget.is_over())
            && accepts(before, graph.size());
        self.budget.poll();
        if arranged {
            self.adopt(&graph, roots);
            (self.schedule.sifted_at, self.schedule.sifted_size) = (self.work, graph.size());
        }
        arranged
    }

    /// Rebuilds the live nodes from `graph`, in its order. They must fit the store.
    fn adopt(&mut self, graph: &Graph, roots: &mut [Edge]) {
        self.store.clear(&self.budget);
        self.forget();
        self.set_order(graph.order().map(|position| self.order[position]).collect());
        let owner = self.store.owner();
        owner.allocating(|| graph.rebuild(roots, |level, high, low| self.make(level, high, low)));
        self.plan_collection();
    }

    /// Moves `whole` variables or single bits, until all of the graph's sifts have taken the `allowance`.
    pub(crate) fn sift_copy(&self, graph: &mut Graph, whole: bool, allowance: u64) {
        let family = |group: u32| {
            if whole { self.family[self.order[group as usize]] } else { group as usize }
        };
        let most = allowance as f64 * VISITS_PER_WORK;
        graph.sift(family, |effort| effort as f64 >= most || self.budget.is_over());
        self.budget.poll();
    }
}
