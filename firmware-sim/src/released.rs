//! The bench of synth 0.1.0, which takes that release's robot and only converts it.
#![allow(deprecated, reason = "this is the one place that takes the deprecated types")]

use synth_controller::Controller;
use synth_robot::Robot;
use synth_run::Run;
use synth_scenario::{BrickError, Firmware, Scenario};
use synth_spec::Spec;

/// A robot, ready to be put through scenarios.
#[derive(Clone, Copy)]
pub struct Bench<'a> {
    /// What the robot must do.
    pub spec: &'a Spec,
    /// A controller for `spec`.
    pub controller: &'a Controller,
    /// Its `robot.toml`, read against `spec`.
    pub robot: &'a Robot,
}

impl Bench<'_> {
    fn converted<T>(&self, work: impl FnOnce(synth_scenario::Bench) -> T) -> T {
        let Self { spec, controller, robot } = *self;
        work(synth_scenario::Bench { spec, controller, robot: &robot.into() })
    }

    /// The run stops at the first violation that the scenario does not expect.
    pub fn play(&self, scenario: &Scenario, firmware: &Firmware) -> Result<Run, BrickError> {
        self.converted(|bench| bench.play(scenario, firmware))
    }

    /// The single changes to `robot.toml` after which all these scenarios pass on the built-in brick.
    pub fn rewirings(&self, scenarios: &[Scenario]) -> Vec<String> {
        self.converted(|bench| bench.rewirings(scenarios))
    }
}
