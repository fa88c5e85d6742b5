//! What a scenario is played on.

use synth_controller::Controller;
use synth_spec::Spec;
use synth_wiring::Robot;

/// A robot, ready to be put through scenarios.
#[derive(Clone, Copy)]
pub struct Bench<'a> {
    /// What the monitor judges each step by.
    pub spec: &'a Spec,
    /// The controller that was built from it.
    pub controller: &'a Controller,
    /// Its `robot.toml`.
    pub robot: &'a Robot,
}
