//! Every number that tunes the diagrams, with its reason. None changes what a function means.
//!
//! *Work* is counted in cache misses. One unit takes about a quarter of a microsecond.

// The cache and the nodes.

/// The work between two looks at the limits: about a millisecond.
pub(crate) const TICK: u64 = 1 << 12;
/// The entries of a new or emptied cache. A small game should not pay for clearing a large one.
pub(crate) const FIRST_CACHE: usize = 1 << 12;
/// The cache grows this many times at once, since each growth copies it.
pub(crate) const CACHE_GROWTH: usize = 4;
/// Up to this size the cache grows with all the work. Past it, only for a single larger operation.
pub(crate) const EVERYDAY_CACHE: usize = 1 << 21;
/// The cache takes at most one part in so many of the memory.
pub(crate) const CACHE_SHARE: u64 = 16;
/// Collecting empties the cache, through which each pass of a fixed point reuses the one before. So it waits
/// for this many dead nodes, if the memory allows.
pub(crate) const LEAST_GARBAGE: usize = 1 << 23;
/// One part in so many of the store is left for an operation's new nodes. With less, it would only collect.
pub(crate) const RESERVE: usize = 4;

// Sifting.

/// The work before the first look at the live nodes. Most small games are over by then.
pub(crate) const FIRST_LOOK: u64 = 80_000;
/// Counting the live nodes waits for this much work for each, so that it takes a small share of the time.
pub(crate) const WORK_PER_LOOK: u64 = 8;
/// Sifting looks at about this many nodes in the time of one unit of work.
pub(crate) const VISITS_PER_WORK: f64 = 12.0;
/// A new order must leave at most this share of the nodes. It empties the cache, and a first order that is
/// fitted to a few constraints can be far worse for the game.
pub(crate) const LEAST_GAIN: f64 = 0.95;
/// A sift that leaves more than this share of the nodes has mostly followed the passing shape of one set.
pub(crate) const GOOD_GAIN: f64 = 0.7;
/// A sift waits for this many times its own cost in other work. The wait grows by this factor again after
/// each sift without a good gain, and twice for a settled order.
pub(crate) const BACKOFF: f64 = 3.0;
/// Live nodes that have grown this many times since the last sift are a sign of a bad order.
pub(crate) const GROWTH: usize = 3;
/// Growth is measured from at least this many nodes, since fewer cost little in any order.
pub(crate) const FEW_NODES: usize = 4000;
/// The same for a settled order, under which a controller's functions are made, and are expected to grow.
pub(crate) const SETTLED_NODES: usize = 500_000;
/// A variable stops moving in one direction once the diagram is this much larger than the best seen.
pub(crate) const MAX_GROWTH: f64 = 1.1;
/// On the way to a given order the nodes may grow this many times, since the orders between are poor ones.
pub(crate) const REORDER_GROWTH: usize = 8;
/// A table of fewer nodes is cheap to sift until that gains nothing, and each byte counts on a small hub.
pub(crate) const SMALL_TABLE: usize = 500;
/// The [`MAX_GROWTH`] of such a table.
pub(crate) const THOROUGH_GROWTH: f64 = 1.5;

// Relations.

/// Guards are not carried into a conjunction deeper than this, so the clauses stay linear in the text.
pub(crate) const LONGEST_GUARD: usize = 12;
/// Conjuncts are merged while the cluster stays under this many nodes. Each cluster costs a pass over the
/// whole set, and sifting finds better orders for whole relations. But a small game pays for the merging.
pub(crate) const CLUSTER_NODES: usize = 2000;
/// The work that a merge may take for each node that it may have. One that takes more will be too large.
pub(crate) const MERGE_WORK: u64 = 20;

// The first order.

/// Integers of this many bits are interleaved with those that they meet in arithmetic. Kept apart, their sum
/// has a node for each value.
pub(crate) const WIDE: usize = 6;
/// FORCE does not improve steadily, so it ends only after this many rounds without a gain.
pub(crate) const STALE_ROUNDS: usize = 5;
/// A block follows a leader if more than this share of its nets' weight is with that block, and no other.
pub(crate) const FOLLOWER_SHARE: f64 = 0.6;
/// A leader's nets weigh at least this many times its follower's. FORCE itself keeps equals together.
pub(crate) const LEADER_WEIGHT: f64 = 3.0;
