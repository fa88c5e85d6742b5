//! What `robot.toml` means, tick by tick. This is the only place that says it.
//!
//! The files here build a program in the language of `crate::program`, which is then printed as C,
//! printed as Python, or interpreted. So there are two times to keep apart. A Rust `if` or `for`
//! runs while the program is built, and looks at the robot. A `when` runs on the brick, in every tick.

mod acceleration;
mod assumptions;
mod balance;
mod base;
mod colors;
mod context;
mod filters;
mod gears;
mod measuring;
mod motors;
mod outputs;
mod probe;
mod readings;
mod sensors;
mod speaker;
mod tasks;
mod tick;
mod timers;
mod torque;

pub use context::Reports;
use context::Runtime;

use crate::program::builder::Code;
use crate::program::print;
use crate::program::specialize::specialize;
use crate::program::usage::Usage;
use crate::{Interpreter, Primitive, Robot};

/// The part of a robot's firmware that lies between its controller and its device drivers.
///
/// A platform finds the devices, and then calls the program's `wiring_tick` every
/// [`Robot::period_ms`]. When a device is lost or the run is ended, it calls `wiring_stop`.
#[derive(Clone, Debug)]
pub struct Program {
    code: Code,
    is_probe: bool,
}

impl Program {
    /// The program that runs the robot.
    pub fn new(robot: &Robot, reports: &Reports) -> Self {
        Self::specialized(Runtime::new(robot, reports).run(), false)
    }

    /// As [`Program::new`], for motors under Pybricks, which lets the EV3's turn less fast than ev3dev does.
    pub fn for_pybricks(robot: &Robot, reports: &Reports) -> Self {
        let runtime = Runtime { on_pybricks: true, ..Runtime::new(robot, reports) };
        Self::specialized(runtime.run(), false)
    }

    /// A program that commands no motor. It shows each input's reading and value as they change,
    /// and how long a tick takes.
    pub fn probe(robot: &Robot) -> Self {
        Self::specialized(Runtime::new(robot, &Reports::default()).probe(), true)
    }

    /// [`Program::new`] with all the code that this robot never needs. Tests compare the two.
    #[doc(hidden)]
    pub fn unspecialized(robot: &Robot, reports: &Reports) -> Self {
        Self { code: Runtime::new(robot, reports).run(), is_probe: false }
    }

    fn specialized(mut code: Code, is_probe: bool) -> Self {
        specialize(&mut code);
        Self { code, is_probe }
    }

    /// Whether [`Program::probe`] made it.
    pub fn is_probe(&self) -> bool {
        self.is_probe
    }

    /// Whether it calls this primitive. A platform may leave out the drivers of the others.
    pub fn uses(&self, primitive: Primitive) -> bool {
        Usage::of(&self.code).primitives.contains(&primitive)
    }

    /// Its variables and functions in C99.
    pub fn c(&self) -> String {
        print::c::print(&self.code)
    }

    /// Its variables and functions in Python. Each name has a `_` in front.
    pub fn python(&self) -> String {
        print::python::print(&self.code)
    }

    /// Starts it in Rust.
    pub fn interpreter(&self) -> Interpreter {
        Interpreter::new(self.code.clone())
    }
}
