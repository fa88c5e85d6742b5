//! Every number that tunes solving and extraction, with its reason. None changes a verdict.
//!
//! *Work* is [`Manager::work`](synth_bdd::Manager::work). One unit takes about a quarter of a microsecond.

// Solving.

/// The work after which other threads join in. Below it, starting them costs more than they save.
pub(crate) const WORK_ALONE: u64 = 250_000;
/// The work that may go into showing that a variable is a monitor, or is fixed. That takes its update as one
/// function, which wide arithmetic can make huge.
pub(crate) const MONITOR_WORK: u64 = 50_000;
/// Showing that the states which a goal loses are out of reach may take one part in so many of the work of
/// its Y. Where it succeeds it takes a few steps, and saves solving every goal again.
pub(crate) const REACH_SHARE: u64 = 4;

// Extraction.

/// An optional improvement may take the necessary work divided by this.
pub(crate) const OPTIONAL_SHARE: u64 = 2;
/// It may take this much more, about half a second, which is enough for any small robot.
pub(crate) const LEAST_ALLOWANCE: u64 = 2_000_000;
/// The search for the states that all goals visit gets one part in so many of an allowance. It has one thread.
pub(crate) const SEARCH_SHARE: u64 = 4;
/// While a table is larger than wanted, that search gets so many allowances. It can make
/// a table a thousand times smaller, and so decides whether a robot fits its hub.
pub(crate) const OVERSIZE: u64 = 10;
/// Up to this many goals, each is a part of its own, since their costs differ widely.
pub(crate) const MOST_PARTS: usize = 8;
/// A diagram of so many nodes is cheap to work with. A larger table is written in the solver's order, unless a
/// smaller one is wanted: sifting would save about a sixth, and the checker would take far longer to read it.
pub(crate) const SMALL_DIAGRAM: usize = 4000;
/// The possible states are of no use if their diagram is more than so many times that of the winning ones,
/// since the moves grow with it.
pub(crate) const POSSIBLE_GROWTH: usize = 8;
/// Leaving out the moves that cannot happen may add half the nodes there are, and one for so much of the
/// allowance. With more, the moves and the table grow.
pub(crate) const WORK_PER_NODE: u64 = 100;
/// A table that is larger than wanted is shrunk in up to so many orders. Two good ones can differ by a third.
pub(crate) const MOST_ORDERS: usize = 8;
/// A goal tries to share a function with so many goals before it. Trying all would take quadratic time.
pub(crate) const NEIGHBOURS: usize = 3;
