//! When to collect garbage and when to sift. Both happen only between operations.

use crate::budget::{Exhausted, Interrupt};
use crate::kernel::Kernel;
use crate::sift::Graph;
use crate::store::Edge;

/// Collecting clears the cache, through which one pass of a fixed point reuses the last. So it waits for
/// this much garbage, if the memory limit allows.
const LEAST_GARBAGE: usize = 1 << 23;
/// The work before the first look at the live nodes. Most small games are over by then.
const FIRST_LOOK: u64 = 80_000;
/// The least work between a sift and the next look.
const NEXT_LOOK: u64 = 20_000;
/// Sifting looks at about this many nodes in the time of one unit of work.
const VISITS_PER_WORK: f64 = 6.0;
/// A sift that leaves more than this share of the nodes triples the patience.
const GOOD_GAIN: f64 = 0.7;
/// A new order must leave at most this share of the nodes, to be worth the cache that it clears.
const LEAST_GAIN: f64 = 0.95;
/// After this much work the patience grows with the work, up to this many times.
const EARLY_WORK: f64 = 200_000.0;
const LATE_PATIENCE: f64 = 5.0;
/// On the way to a given order, the nodes may grow this many times, or to so many.
const REORDER_GROWTH: usize = 8;
const REORDER_NODES: usize = 30_000;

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
            cost_per_node: bits as f64 * 0.5,
            patience: 1.0,
        }
    }

    /// Carries on with what `parent` has learnt about sifting.
    pub(crate) fn inherit(&mut self, parent: &Self) {
        let Self { settled, sifts, sifted_size, cost_per_node, patience, .. } = *parent;
        *self = Self { settled, sifts, sifted_size, cost_per_node, patience, ..*self };
    }

    /// What it is expected to take to sift so many nodes, in units of work.
    pub(crate) fn sifting_cost(&self, nodes: usize) -> f64 {
        self.cost_per_node * nodes as f64
    }

    fn sift_is_due(&self, work: u64, live: usize) -> bool {
        let (patience, too_large) = if self.settled {
            (self.patience.max(4.0), self.patience.max(4.0) * self.sifted_size.max(500_000) as f64)
        } else {
            let doubled = live > 2 * self.sifted_size;
            (if doubled { 0.3 } else { self.patience }, 4.0 * self.sifted_size.max(4000) as f64)
        };
        let cost = self.sifting_cost(live);
        // The first sifts gain the most. Later ones mostly follow the passing shape of a set.
        let patience = patience * (work as f64 / EARLY_WORK).clamp(1.0, LATE_PATIENCE);
        live as f64 > too_large || (work - self.sifted_at) as f64 >= patience * cost
    }

    fn record_sift(&mut self, work: u64, before: usize, graph: &Graph) {
        let gained = (graph.size() as f64) < GOOD_GAIN * before as f64;
        self.patience = if gained { 1.0 } else { 3.0 * self.patience };
        self.cost_per_node = graph.effort() as f64 / VISITS_PER_WORK / before.max(1) as f64;
        self.sifts += 1;
        self.sifted_at = work;
        self.sifted_size = graph.size();
        self.next_look = work + NEXT_LOOK.max(4 * graph.size() as u64);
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
        if self.store.len() > self.node_limit / 4 * 3 {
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
        let room = self.node_limit.saturating_sub(live).max(self.node_limit / 4);
        self.schedule.collect_at = live + (2 * live).max(LEAST_GARBAGE).min(room / 2);
    }

    fn consider_sifting(&mut self, roots: &mut [Edge]) {
        let live = self.reachable(roots.iter().copied()).len();
        if self.schedule.sift_is_due(self.work, live) {
            self.sift(roots);
        } else {
            let since = self.work - self.schedule.sifted_at;
            let pause = (since / 8).max(4 * live as u64);
            self.schedule.next_look =
                self.work + if self.schedule.settled { 4 * pause } else { pause };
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
        let most = (REORDER_GROWTH * before).max(REORDER_NODES).min(self.node_limit / 4);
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
