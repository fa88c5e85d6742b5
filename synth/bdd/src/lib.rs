//! Decision diagrams for GR(1) games, on OxiDD's manager.
//!
//! [`run`] gives a closure a [`Manager`]. Operations on a [`Bdd`] return plain values, so that a solver
//! reads like its algorithm. When the [`Budget`] runs out, the stack unwinds to `run`, which returns
//! [`Exhausted`]: no code ever sees the result of an unfinished operation.

#[cfg(not(panic = "unwind"))]
compile_error!(
    "synth-bdd needs `panic = \"unwind\"`: it ends work at a time or memory limit by unwinding the stack"
);

mod apply;
mod bdd;
mod budget;
mod cache;
mod clauses;
mod clusters;
mod constraints;
mod diagram;
mod encode;
mod kernel;
mod manager;
mod order;
mod parallel;
mod parcel;
mod relation;
mod reorder;
mod sift;
mod start;
mod store;
mod thresholds;
mod upkeep;
mod word;

#[cfg(test)]
mod tests;

pub use bdd::{Bdd, Var};
pub use budget::{Budget, Exhausted, Observer};
pub use diagram::{Diagram, DiagramNode};
pub use encode::{Encoding, Layout, Time};
pub use manager::{Manager, run};
#[doc(hidden)]
pub use parcel::{Contents, Parcel, Portable};
pub use relation::Relation;
#[doc(hidden)]
pub use start::lacked_threads;
