//! The types in which synth 0.1.0 held a `robot.toml`. **Use `synth-wiring` instead.**
//!
//! The enums here are exhaustive, so they cannot hold the keys that came later, such as a drive
//! base. This crate only converts: [`read()`] calls [`synth_wiring::read()`], and
//! `synth_wiring::Robot::from(&robot)` goes the other way.
#![deprecated(since = "0.1.1", note = "use the crate `synth-wiring`")]
#![allow(deprecated, reason = "its own parts use each other")]

mod downgrade;
mod model;
mod upgrade;

pub use model::{
    Action, Balance, Band, Button, Case, Flash, Gains, Input, Led, Mapping, Mode, Motor, MotorKind,
    Output, Recovery, Robot, Sensor, SensorKind, Side, Source, Stop, Target, Timer,
};
use synth_spec::{Diagnostic, Sources, Spec};

/// Why a `robot.toml` cannot be used.
#[derive(Debug)]
#[non_exhaustive]
pub struct Refused {
    /// Each mistake, with its place.
    pub diagnostics: Vec<Diagnostic>,
    /// The specification's files, and `robot.toml`.
    pub sources: Sources,
}

/// Reads the decoded `text` of the file that messages call `name`.
///
/// A file with a key that synth 0.1.0 did not know is refused, as it was then.
pub fn read(name: String, text: String, spec: &Spec) -> Result<Robot, Refused> {
    let robot = synth_wiring::read(name.clone(), text.clone(), spec).map_err(|refused| {
        Refused { diagnostics: refused.diagnostics, sources: refused.sources }
    })?;
    downgrade::robot(robot).ok_or_else(|| {
        let error = Diagnostic::error(format!("{name} has keys that `synth_robot` cannot hold"))
            .with_help("read it with `synth_wiring::read`");
        let mut sources = spec.sources.clone();
        sources.add(name, text);
        Refused { diagnostics: vec![error], sources }
    })
}
