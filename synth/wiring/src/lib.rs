//! The wiring between a controller and a robot's motors and sensors.
//!
//! [`read()`] checks a `robot.toml` against a specification and gives a [`Robot`].
//! `docs/robot-toml.md` leads to each key. A [`Program`] says it in code, once: the ev3dev
//! target prints it as C, the Pybricks target as Python, and the simulator interprets it. Only the
//! device drivers, which it calls through each [`Primitive`], are written for each platform.
//!
//! To add an input or an action, give it a variant in `model`, a key in `read`, and its code in
//! `runtime`.
//!
//! ```
//! let spec = "env boolean pressed;".parse()?;
//! let text = "version = 1\ninputs.pressed = { read = 'button.center' }";
//! let robot = synth_wiring::read("robot.toml".into(), text.into(), &spec).expect("it is valid");
//! let program = synth_wiring::Program::new(&robot, &Default::default());
//! assert!(program.c().contains("inputs[0] = button_down(BUTTON_CENTER);"));
//! # Ok::<(), synth_spec::ReadError>(())
//! ```

mod keys;
mod model;
mod program;
mod read;
mod runtime;
mod shortfalls;

pub use keys::{as_key, rewritten};
pub use model::{
    Action, Amount, Assumption, Balance, Band, Base, Button, Case, ColorSample, Devices, Flash,
    Gains, Gears, Hub, HubSide, Input, Led, Mapping, Mode, Motion, Motor, MotorKind, Mover, Note,
    Output, Picture, Port, Quantity, Recovery, RemoteButton, Robot, Screen, Sensor, SensorKind,
    Side, Source, Stop, StopButton, Target, Timer,
};
pub use program::interpret::Interpreter;
pub use program::platform::Platform;
pub use program::primitive::Primitive;
pub use read::{Refused, equipment, read, read_bindings};
pub use runtime::{Program, Reports};
