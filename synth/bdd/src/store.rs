//! The nodes, which live in OxiDD's manager for diagrams with complement edges.
//!
//! No node is ever freed by itself. To collect garbage, the kernel copies the live nodes out, and
//! [`Store::clear`] replaces the whole manager. So an [`Edge`] needs no reference count, and is valid until
//! then. The store also holds the lock of every level, so a new node takes no atomic instruction. Those
//! would make the processor wait for each of its many pending loads and stores.
//!
//! Nodes are read and made through OxiDD's public interface. That interface turns an edge into a
//! number but not back, so [`Edge::raw`] relies on the layout in `oxidd-manager-index`. `Cargo.toml` pins
//! that crate's exact version, and [`Store::check_layout`] tests the layout whenever a store is made.
//! [`Store::insert`] likewise tests that nodes are numbered in the order of their making.
#![allow(unsafe_code, reason = "OxiDD's edges are used without reference counts")]

use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::rc::Rc;

use oxidd::bcdd::BCDDManagerRef;
use oxidd_core::util::{Own, Ref};
use oxidd_core::{Edge as _, HasLevel, InnerNode, LevelView, Manager, ManagerRef};
use oxidd_rules_bdd::complement_edge::{BCDDTerminal, EdgeTag};

use crate::budget::{Budget, Exhausted, Lost};

type Oxidd = <BCDDManagerRef as ManagerRef>::Manager<'static>;
type OxiddEdge = <Oxidd as Manager>::Edge;
type OxiddNode = <Oxidd as Manager>::InnerNode;

/// A node's index, with the top bit for negation: OxiDD's own representation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge(pub(crate) u32);

const NEGATED: u32 = 1 << 31;

impl Edge {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(NEGATED);

    pub(crate) fn index(self) -> usize {
        (self.0 & !NEGATED) as usize
    }

    pub(crate) fn is_constant(self) -> bool {
        self.index() == 0
    }

    pub(crate) fn regular(self) -> Self {
        Self(self.0 & !NEGATED)
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & NEGATED != 0
    }

    /// Negated once more if `other` is negated.
    pub(crate) fn signed_as(self, other: Self) -> Self {
        Self(self.0 ^ (other.0 & NEGATED))
    }

    fn raw(self) -> OxiddEdge {
        // SAFETY: OxiDD's edge is a transparent `u32`, in the version that is pinned.
        unsafe { std::mem::transmute::<u32, OxiddEdge>(self.0) }
    }
}

impl std::ops::Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ NEGATED)
    }
}

/// Asks the processor to start loading `value`, which will be read soon.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it changes nothing that a program can read.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// The level of a constant: below every variable.
pub(crate) const BOTTOM: u32 = u32::MAX;

/// The top of a function: its level and its two cofactors.
#[derive(Clone, Copy)]
pub(crate) struct Top {
    pub(crate) level: u32,
    pub(crate) high: Edge,
    pub(crate) low: Edge,
}

pub(crate) struct Store {
    /// They borrow from `owner`, so they come first and are dropped first.
    levels: Vec<<Oxidd as Manager>::LevelView<'static>>,
    manager: NonNull<Oxidd>,
    /// `None` within [`Store::clear`], and after it has failed.
    owner: Option<Owner>,
    len: usize,
    capacity: usize,
}

/// Keeps OxiDD's manager alive.
#[derive(Clone)]
pub(crate) struct Owner(Rc<BCDDManagerRef>);

impl Owner {
    /// Runs `work`, in which new nodes come from this thread's own share of the store. Elsewhere each takes a lock.
    pub(crate) fn allocating<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.with_manager_shared(|_| work())
    }
}

/// The most nodes that a store can be asked for. The cache uses the bit above for itself.
pub(crate) const MAX_CAPACITY: usize = (1 << 30) - 64;

/// The slots that OxiDD reserves for a store of this `capacity`. Its own collector would wake when 95% are taken.
pub(crate) fn slots(capacity: usize) -> usize {
    capacity + capacity / 16 + 200
}

impl Store {
    pub(crate) fn new(levels: usize, capacity: usize, budget: &Budget) -> Result<Self, Exhausted> {
        let owner = crate::start::manager(slots(capacity), budget)?;
        let manager = owner.with_manager_exclusive(|manager| {
            manager.add_vars(levels as u32);
            NonNull::from(manager).cast()
        });
        let owner = Some(Owner(Rc::new(owner)));
        let mut store = Self { levels: Vec::new(), manager, owner, len: 0, capacity };
        store.check_layout();
        store.levels = store.manager().levels().collect();
        Ok(store)
    }

    /// Frees every node. Their memory is given back before more is taken. If there is no new manager to
    /// be had, the whole run ends.
    pub(crate) fn clear(&mut self, budget: &Budget) {
        let levels = std::mem::take(&mut self.levels).len();
        self.owner = None;
        *self = Self::new(levels, self.capacity, budget)
            .unwrap_or_else(|limit| std::panic::resume_unwind(Box::new(Lost(limit))));
    }

    /// False once [`Store::clear`] has failed. No edge is valid then.
    pub(crate) fn is_alive(&self) -> bool {
        self.owner.is_some()
    }

    pub(crate) fn owner(&self) -> Owner {
        self.owner.clone().expect("`clear` has made a new manager")
    }

    fn manager(&self) -> &'static Oxidd {
        // SAFETY: `owner` keeps the manager in its place, nothing locks it exclusively after `new`, and the
        // reference is kept nowhere but in the store. Nothing gets at a store that is not alive.
        unsafe { self.manager.as_ref() }
    }

    /// Compares our constants with the edges that OxiDD itself makes.
    fn check_layout(&self) {
        let terminal = self.manager().get_terminal(BCDDTerminal).expect("the terminal is static");
        let edge = terminal.raw();
        self.manager().drop_edge(terminal);
        let constants = [edge, edge.with_tag(EdgeTag::Complemented)];
        assert!(constants == [Edge::TRUE.raw(), Edge::FALSE.raw()], "OxiDD's edges have changed");
    }

    /// How many nodes there are, garbage included.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// One more than the greatest index of a node. They are numbered from 1, in the order of their making.
    pub(crate) fn index_bound(&self) -> usize {
        self.len + 1
    }

    /// The top of `f`. Both cofactors of a constant are that constant.
    #[inline(always)]
    pub(crate) fn top(&self, f: Edge) -> Top {
        // SAFETY: the kernel holds only edges that are valid, as the module's comment defines it.
        match self.manager().get_node(unsafe { Ref::from_raw(f.raw()) }) {
            oxidd_core::Node::Inner(node) => Top {
                level: node.level(),
                high: Edge(node.child(0).raw().raw()).signed_as(f),
                low: Edge(node.child(1).raw().raw()).signed_as(f),
            },
            oxidd_core::Node::Terminal(_) => Top { level: BOTTOM, high: f, low: f },
        }
    }

    /// Starts to load the node of `f`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, f: Edge) {
        // SAFETY: as in `top`.
        let edge = unsafe { Ref::from_raw(f.raw()) };
        if let oxidd_core::Node::Inner(node) = self.manager().get_node(edge) {
            prefetch(node);
        }
    }

    /// The function `if level { high } else { low }`, unless the store is full.
    #[inline(always)]
    pub(crate) fn make(&mut self, level: u32, high: Edge, low: Edge) -> Option<Edge> {
        if high == low {
            return Some(high);
        }
        let children = [high.regular(), low.signed_as(high)];
        // Nothing can point to the newest node yet.
        let is_new = high.index().max(low.index()) == self.len && self.len > 0;
        let key = ManuallyDrop::new(node(level, children));
        let found = if is_new { None } else { self.levels[level as usize].get(&key) };
        let found = found.map(|edge| Edge(edge.raw().raw()));
        Some(found.or_else(|| self.insert(level, children))?.signed_as(high))
    }

    /// Adds a node that is not there yet.
    fn insert(&mut self, level: u32, children: [Edge; 2]) -> Option<Edge> {
        if self.len == self.capacity {
            return None;
        }
        let owned = self.levels[level as usize].get_or_insert(node(level, children)).ok()?;
        // This reference is never given back, so OxiDD frees no node.
        let edge = Edge(ManuallyDrop::new(owned).raw().raw());
        self.len += 1;
        assert!(edge.index() == self.len, "OxiDD numbers its nodes in another way");
        Some(edge)
    }
}

#[inline(always)]
fn node(level: u32, children: [Edge; 2]) -> OxiddNode {
    // SAFETY: these references are not counted, and never dropped. The node is a key that is not dropped
    // either, or it goes into a store that has room for it and lacks it.
    OxiddNode::new(level, children.map(|child| unsafe { Own::from_raw(child.raw()) }))
}
