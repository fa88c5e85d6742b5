//! The state that operations share, and the clock that they run against.
//!
//! Work is counted in cache misses. Every decision that shapes a result (collecting, sifting, giving up
//! an attempt) reads that count and never the time, so the same input gives the same output.

use std::time::{Duration, Instant};

use crate::apply::Selection;
use crate::budget::{Budget, Exhausted, Interrupt};
use crate::cache::Cache;
use crate::store::{Edge, MAX_CAPACITY, Store, slots};
use crate::thresholds::{CACHE_GROWTH, CACHE_SHARE, EVERYDAY_CACHE, FIRST_CACHE, TICK};
use crate::upkeep::Schedule;
use crate::{Var, start};

/// A node, its share of a unique table while that doubles, and its copy during sifting.
pub(crate) const BYTES_PER_NODE: u64 = 96;

/// How many nodes fit `memory`, and the machine's address space.
pub(crate) fn node_limit(memory: u64) -> usize {
    let mut nodes = (memory / BYTES_PER_NODE).min(MAX_CAPACITY as u64) as usize;
    // OxiDD reserves its whole capacity at once. As much again is left for its tables and for our cache.
    while nodes > 0 && !start::has_room_for(2 * slots(nodes)) {
        nodes /= 2;
    }
    nodes
}

pub(crate) struct Kernel {
    pub(crate) store: Store,
    pub(crate) cache: Cache,
    pub(crate) selection: Selection,
    /// The bit at each position. Position `p` has level `2p` for the current value, `2p + 1` for the next.
    pub(crate) order: Vec<usize>,
    pub(crate) position: Vec<u32>,
    /// For each bit, the first of the bits that sifting also moves together with it.
    pub(crate) family: Vec<usize>,
    pub(crate) budget: Budget,
    pub(crate) node_limit: usize,
    pub(crate) schedule: Schedule,
    pub(crate) work: u64,
    /// The work at which the innermost attempt ends.
    pub(crate) allowance: u64,
    pub(crate) operation_start: u64,
    pub(crate) activity: String,
    /// For each node, the last traversal that saw it.
    marks: Vec<u32>,
    traversal: u32,
    /// The steps of [`Kernel::pass_time`] since the last look at the deadline.
    uncounted: u64,
    /// The work when the cache was last emptied.
    cleared_at: u64,
    observed: Instant,
}

impl Kernel {
    pub(crate) fn new(store: Store, order: &[usize], budget: Budget, node_limit: usize) -> Self {
        let mut kernel = Self {
            store,
            cache: Cache::new(FIRST_CACHE),
            selection: Selection::new(2 * order.len()),
            order: Vec::new(),
            position: Vec::new(),
            family: (0..order.len()).collect(),
            budget,
            node_limit,
            schedule: Schedule::new(order.len(), node_limit),
            work: 0,
            allowance: u64::MAX,
            operation_start: 0,
            activity: String::new(),
            marks: Vec::new(),
            traversal: 0,
            uncounted: 0,
            cleared_at: 0,
            observed: Instant::now(),
        };
        kernel.set_order(order.to_vec());
        kernel
    }

    /// Changes the limits. The store has room for no more than the `node_limit` that it was made with.
    pub(crate) fn set_limits(&mut self, budget: Budget, node_limit: usize) {
        (self.budget, self.node_limit) = (budget, node_limit);
        self.plan_collection();
    }

    pub(crate) fn set_order(&mut self, order: Vec<usize>) {
        self.position = vec![0; order.len()];
        for (position, &bit) in order.iter().enumerate() {
            self.position[bit] = position as u32;
        }
        self.order = order;
    }

    pub(crate) fn level_of(&self, var: Var) -> u32 {
        2 * self.position[var.bit()] + u32::from(var.is_next())
    }

    pub(crate) fn var_at(&self, level: u32) -> Var {
        let bit = self.order[level as usize / 2];
        if level & 1 == 1 { Var::next(bit) } else { Var::current(bit) }
    }

    #[inline(always)]
    pub(crate) fn make(&mut self, level: u32, high: Edge, low: Edge) -> Edge {
        let made = self.store.make(level, high, low);
        made.unwrap_or_else(|| Interrupt::Exhausted(Exhausted::Memory).raise())
    }

    /// Forgets all that mentions a node, as it must when nodes are freed.
    pub(crate) fn forget(&mut self) {
        self.cache.clear(FIRST_CACHE);
        self.cleared_at = self.work;
        self.selection.forget();
    }

    /// Counts one unit of work.
    #[inline(always)]
    pub(crate) fn count(&mut self) {
        self.work += 1;
        if self.work.is_multiple_of(TICK) {
            self.tick();
        }
    }

    #[cold]
    fn tick(&mut self) {
        self.budget.poll();
        if self.store.len() > self.node_limit {
            Interrupt::Exhausted(Exhausted::Memory).raise();
        }
        if self.work > self.allowance {
            Interrupt::Allowance.raise();
        }
        let len = self.cache.len();
        let since = if len < EVERYDAY_CACHE { self.cleared_at } else { self.operation_start };
        if self.work - since > len as u64 {
            let largest = (self.budget.memory / CACHE_SHARE) as usize / Cache::ENTRY_BYTES;
            let wanted = (CACHE_GROWTH * len).min(EVERYDAY_CACHE.max(2 * len)).min(largest);
            if wanted >= 2 * len {
                self.cache.grow(1 << wanted.ilog2());
            }
        }
        if let Some(observer) = &self.budget.observer
            && self.observed.elapsed() > Duration::from_millis(100)
        {
            observer(&self.activity, self.store.len());
            self.observed = Instant::now();
        }
    }

    /// The nodes that `roots` reach, children first.
    pub(crate) fn reachable(&mut self, roots: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
        if self.traversal == u32::MAX {
            self.marks.clear();
            self.traversal = 0;
        }
        self.traversal += 1;
        self.marks.resize(self.store.index_bound(), 0);
        self.marks[0] = self.traversal;
        let mut found = Vec::new();
        for root in roots {
            self.visit(root.regular(), &mut found);
        }
        self.pass_time(found.len());
        found
    }

    /// Keeps the deadline through `steps` that are not counted as work, such as those of a traversal.
    pub(crate) fn pass_time(&mut self, steps: usize) {
        self.uncounted += steps as u64;
        if self.uncounted > TICK {
            self.uncounted = 0;
            self.budget.poll();
        }
    }

    fn visit(&mut self, node: Edge, found: &mut Vec<Edge>) {
        if std::mem::replace(&mut self.marks[node.index()], self.traversal) != self.traversal {
            let top = self.store.top(node);
            self.visit(top.low.regular(), found);
            self.visit(top.high, found);
            found.push(node);
        }
    }
}
