//! The wiring between a controller and a robot's motors and sensors.
//!
//! [`read()`] checks a `robot.toml` against a specification and gives a [`Robot`].
//! `docs/robot-toml.md` says what each key means.
//!
//! ```
//! let spec = "env boolean pressed;".parse()?;
//! let text = "version = 1\ninputs.pressed = { read = 'button.center' }";
//! let robot = synth_wiring::read("robot.toml".into(), text.into(), &spec).expect("it is valid");
//! assert_eq!(robot.tick_ms, 20);
//! # Ok::<(), synth_spec::ReadError>(())
//! ```
#![warn(missing_docs)]

mod model;
mod read;

pub use model::{
    Action, Amount, Assumption, Balance, Band, Base, Button, Case, Devices, Flash, Gains, Hub,
    Input, Led, Mapping, Mode, Motion, Motor, MotorKind, Mover, Output, Port, Quantity, Recovery,
    Robot, Sensor, SensorKind, Side, Source, Stop, Target, Timer,
};
pub use read::{Refused, read};
