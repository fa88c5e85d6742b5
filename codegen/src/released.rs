//! The methods of synth 0.1.0 that take its robot.
#![allow(deprecated, reason = "this is the one place that takes the deprecated types")]

use synth_robot::Robot;

use crate::{Error, File, Firmware, Purpose};

impl Firmware {
    /// [`Firmware::ev3dev_sources`], for the robot of `synth-robot`.
    #[deprecated(since = "0.1.1", note = "use `ev3dev_sources`")]
    pub fn ev3dev(&self, robot: &Robot, hooks: Option<&str>) -> Vec<File> {
        self.ev3dev_sources(&robot.into(), hooks, Purpose::Run)
    }

    /// [`Firmware::pybricks_program`], for the robot of `synth-robot`.
    #[deprecated(since = "0.1.1", note = "use `pybricks_program`")]
    pub fn pybricks(&self, robot: &Robot, hooks: Option<&str>) -> Result<Vec<File>, Error> {
        self.pybricks_program(&robot.into(), hooks, Purpose::Run)
    }
}
