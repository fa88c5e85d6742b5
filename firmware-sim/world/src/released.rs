//! The method of synth 0.1.0 that takes its robot.
#![allow(deprecated, reason = "this is the one place that takes the deprecated types")]

use crate::World;

impl World {
    /// The world of a robot that declares none: its own devices, with nothing to move or to see.
    pub fn around(robot: &synth_robot::Robot) -> Self {
        Self::with_devices_of(&robot.into())
    }
}
