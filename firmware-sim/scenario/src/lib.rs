//! Scenarios: timed events, faults and expectations, played on a virtual brick in a world.
//!
//! This crate is internal to synth, which pins its exact version: any release may change it. Use it
//! through `synth-firmware-sim`.

mod advice;
mod bench;
mod condition;
mod event;
mod expectation;
mod file;
mod miss;
pub mod monkey;
mod motion;
mod names;
mod play;
mod shaking;
mod slips;
mod symptoms;
mod wiring;

pub use bench::Bench;
use event::Event;
use expectation::Expectation;
pub use file::Draft;
pub use symptoms::is_by_design;
use synth_world::{hint, toml_error};

pub use synth_brick::{BrickError, Firmware, PybricksVersion};
use synth_world::Quantity;
pub use synth_world::World;

/// The longest time that a scenario can name.
const LONGEST_SECONDS: f64 = 3600.0;

/// A scenario whose names have all been found in its world and its specification.
#[derive(Clone, Debug)]
pub struct Scenario {
    title: String,
    file: String,
    /// What that file says.
    text: String,
    /// The seed of the world's noise.
    pub seed: u64,
    /// When, by the computer's clock, playing it is given up.
    #[doc(hidden)]
    pub deadline: Option<std::time::Instant>,
    world: World,
    /// In milliseconds, as are all times here.
    duration: u64,
    start: Vec<(String, Quantity)>,
    events: Vec<Event>,
    expectations: Vec<Expectation>,
}

/// A time as a person says it: `1.25 s`.
pub fn seconds(ms: u64) -> String {
    format!("{} s", ms as f64 / 1000.0)
}
