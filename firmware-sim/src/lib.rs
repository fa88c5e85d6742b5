//! Model checker, simulator and virtual EV3 for synthesized controllers.
//!
//! Each job is a crate in a folder beside this one. This crate lists the items of those
//! crates that later releases will keep.
//!
//! Nothing here depends on the engine, so a fault in solving or extraction cannot vouch for itself.

mod released;

/// The model checker for controllers. To use it without the simulator, depend on `synth-check`.
pub mod check {
    pub use synth_check::{CheckError, Flaw, Mismatch, Refutation, fits, verify};
}

/// The model checker for counter-strategies.
pub mod counter {
    pub use synth_check::counter::{Flaw, verify};
}

/// Specifications and controllers in the formats of other tools.
pub mod export {
    pub use synth_export::{
        Automaton, ExportError, Move, State, aiger, automaton, dot, slugsin, smv,
    };
}

/// The HTML report of simulated runs.
pub mod report {
    pub use synth_report::render;
}

/// Monitored runs of a controller: against a random environment, along a trace, or by hand.
pub mod run {
    pub use synth_run::{
        Blame, Coverage, Handling, Hindrance, Mark, MarkKind, RandomRun, Reason, Replay, Run, Step,
        Stepper, Violation, by_hand, follow, random, replay,
    };

    /// The trace format, which bricks, the model checker and the simulator all write.
    pub mod trace {
        pub use synth_run::trace::{Trace, show, write};
    }
}

/// Scenarios: timed events, faults and expectations, played on a virtual brick in a world.
pub mod scenario {
    pub use synth_scenario::{
        BrickError, Draft, Firmware, PybricksVersion, Scenario, World, seconds,
    };

    pub use crate::released::Bench;
}
