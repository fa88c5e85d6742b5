//! The nodes, which live in OxiDD's manager for diagrams with complement edges.
//!
//! The manager is held exclusively, with the lock of every level, for as long as the store exists. That
//! spares each new node a lock, and keeps out OxiDD's background collector. So an [`Edge`] needs no
//! reference count: it is valid until the next [`Store::collect`] that does not list it as a root.
//!
//! Nodes are read, made and freed through OxiDD's public interface. That interface turns an edge into a
//! number but not back, so [`Edge::raw`] relies on the layout in `oxidd-manager-index`. `Cargo.toml` pins
//! that crate's exact version, and [`Store::check_layout`] tests the layout whenever a store is made.
#![allow(unsafe_code, reason = "OxiDD's edges are used without reference counts")]

use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use oxidd::bcdd::BCDDManagerRef;
use oxidd_core::util::{Own, Ref};
use oxidd_core::{Edge as _, HasLevel, InnerNode, LevelView, Manager, ManagerRef};
use oxidd_rules_bdd::complement_edge::{BCDDTerminal, EdgeTag};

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
    manager: NonNull<Oxidd>,
    levels: Vec<<Oxidd as Manager>::LevelView<'static>>,
    len: usize,
    /// No node's index is greater.
    last_index: usize,
}

/// The most nodes that a store can be asked for. The cache uses the bit above for itself.
pub(crate) const MAX_CAPACITY: usize = (1 << 30) - 64;

/// Runs `work` on an empty store. `work` must drop the store before it returns.
pub(crate) fn with_store<T>(levels: u32, capacity: usize, work: impl FnOnce(Store) -> T) -> T {
    oxidd::bcdd::new_manager(capacity, 0, 1).with_manager_exclusive(|manager| {
        manager.add_vars(levels);
        let manager: NonNull<Oxidd> = NonNull::from(manager).cast();
        let mut store = Store { manager, levels: Vec::new(), len: 0, last_index: 0 };
        store.check_layout();
        store.lock_levels();
        work(store)
    })
}

impl Store {
    fn manager(&self) -> &'static Oxidd {
        // SAFETY: `with_store` holds the manager until the store is dropped, and the reference is kept
        // nowhere but in the store.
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

    fn lock_levels(&mut self) {
        self.levels = self.manager().levels().collect();
    }

    /// How many nodes there are, garbage included.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// One more than the greatest index of a node.
    pub(crate) fn index_bound(&self) -> usize {
        self.last_index + 1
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
        // SAFETY: these uncounted references are never dropped; the node serves only as a key.
        let uncounted = children.map(|child| unsafe { Own::from_raw(child.raw()) });
        let key = ManuallyDrop::new(OxiddNode::new(level, uncounted));
        let found = self.levels[level as usize].get(&key).map(|edge| Edge(edge.raw().raw()));
        Some(found.or_else(|| self.insert(level, children))?.signed_as(high))
    }

    fn insert(&mut self, level: u32, children: [Edge; 2]) -> Option<Edge> {
        let node = OxiddNode::new(level, children.map(|child| self.retain(child)));
        let owned = self.levels[level as usize].get_or_insert(node).ok()?;
        let edge = Edge(owned.raw().raw());
        self.manager().drop_edge(owned);
        self.len += 1;
        self.last_index = self.last_index.max(edge.index());
        Some(edge)
    }

    #[inline(always)]
    fn retain(&self, f: Edge) -> Own<OxiddEdge> {
        // SAFETY: as in `top`.
        self.manager().clone_edge(unsafe { Ref::from_raw(f.raw()) })
    }

    /// Frees every node that `roots` do not reach.
    pub(crate) fn collect(&mut self, roots: impl Iterator<Item = Edge>) {
        let retained: Vec<_> = roots.map(|root| self.retain(root)).collect();
        self.levels.clear();
        self.len -= self.manager().gc();
        self.lock_levels();
        retained.into_iter().for_each(|root| self.manager().drop_edge(root));
    }
}
