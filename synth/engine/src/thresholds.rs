//! Every number that tunes solving and extraction, with its reason. None changes a verdict.
//!
//! *Work* is [`Manager::work`](synth_bdd::Manager::work). One unit takes about a quarter of a microsecond.

// Solving.

/// The work after which other threads join in. Below it, starting them costs more than they save.
pub(crate) const WORK_ALONE: u64 = 250_000;
/// The work that may go into showing that a variable is a monitor. It takes its whole update as one function,
/// which wide arithmetic can make huge.
pub(crate) const MONITOR_WORK: u64 = 50_000;
/// Showing that the states which a goal loses are out of reach may take one part in so many of the work of
/// its Y. Where it succeeds it takes a few steps, and saves solving every goal again.
pub(crate) const REACH_SHARE: u64 = 4;
