//! What a scenario needs of a program, whichever kind it is.

use std::path::PathBuf;

use synth_controller::Controller;
use synth_spec::Spec;
use synth_wiring::{Hub, Robot};

use super::stopping::Stopping;
use super::watchdog::PATIENCE;
use super::{PybricksVersion, Shared, builtin, pybricks};

/// Which program runs on the brick.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Firmware {
    /// `robot.toml` and the controller, interpreted here. It needs no tool.
    BuiltIn,
    /// The `ev3dev` target's binary.
    Arm {
        /// The emulator, `qemu-arm`.
        qemu: PathBuf,
        /// The program.
        binary: PathBuf,
    },
    /// The `pybricks` target's `main.py`, on a brick that behaves as Pybricks 4.
    Pybricks {
        /// The interpreter.
        micropython: PathBuf,
        /// The folder that holds `main.py`.
        folder: PathBuf,
    },
    /// The same program, on a brick that behaves as Pybricks 2.0.
    Pybricks2 {
        /// The interpreter.
        micropython: PathBuf,
        /// The folder that holds `main.py`.
        folder: PathBuf,
    },
    /// As [`Self::BuiltIn`], with motors that speed up and slow down as they do under Pybricks.
    BuiltInAs(PybricksVersion),
}

impl Firmware {
    /// What a run of it exercises.
    #[doc(hidden)]
    pub fn describe(&self) -> &'static str {
        match self {
            Self::BuiltIn => "the controller and robot.toml on the built-in brick",
            Self::Arm { .. } => "the ARM binary under qemu, on ev3dev's drivers through FUSE",
            Self::Pybricks { .. } => "the Pybricks program under MicroPython, as on Pybricks 4",
            Self::Pybricks2 { .. } => "the Pybricks program under MicroPython, as on Pybricks 2.0",
            Self::BuiltInAs(_) => {
                "the controller and robot.toml on the built-in brick, with Pybricks' motor control"
            }
        }
    }

    #[doc(hidden)]
    pub fn start<'a>(
        &self,
        brick: &Shared,
        spec: &'a Spec,
        controller: &'a Controller,
        robot: &'a Robot,
    ) -> Result<Box<dyn Program + 'a>, BrickError> {
        if robot.hub != Hub::Ev3 {
            brick.lock().behave_as(PybricksVersion::Four);
            brick.lock().stopping = Some(Stopping::new());
        }
        Ok(match self {
            Self::BuiltInAs(version) => {
                brick.lock().behave_as(*version);
                Self::BuiltIn.start(brick, spec, controller, robot)?
            }
            Self::BuiltIn if robot.has_hooks() => return Err(BrickError::Hooks),
            Self::BuiltIn => Box::new(builtin::BuiltIn::new(brick, spec, controller, robot)),
            #[cfg(target_os = "linux")]
            Self::Arm { qemu, binary } => Box::new(super::arm::Arm::start(brick, qemu, binary)?),
            #[cfg(not(target_os = "linux"))]
            Self::Arm { .. } => return Err(BrickError::NeedsLinux),
            Self::Pybricks { micropython, folder } => Box::new(pybricks::Pybricks::start(
                brick,
                micropython,
                folder,
                PybricksVersion::Four,
                robot.hub,
            )?),
            Self::Pybricks2 { micropython, folder } => Box::new(pybricks::Pybricks::start(
                brick,
                micropython,
                folder,
                PybricksVersion::Two,
                robot.hub,
            )?),
        })
    }
}

/// Why a program could not be run. None of these says anything about the robot.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BrickError {
    /// Hooks are C or Python, which only the emitted programs run.
    #[error("the built-in brick cannot run hooks")]
    Hooks,
    /// The emulation uses FUSE and ptrace.
    #[error("the ARM binary can be simulated only on Linux")]
    NeedsLinux,
    /// FUSE is missing, or may not be used.
    #[error("cannot mount the brick's drivers through FUSE: {0}")]
    Fuse(#[source] std::io::Error),
    /// A process or a file failed.
    #[error("cannot {doing}: {error}")]
    Io {
        /// What was tried.
        doing: &'static str,
        /// Why it failed.
        error: std::io::Error,
    },
    /// The program never sleeps, as when a hook loops.
    #[error("the program did not finish a tick in {} s", PATIENCE.as_secs())]
    Stuck,
    /// The time that the caller allowed has run out.
    #[error("the time ran out")]
    OutOfTime,
}

impl BrickError {
    pub(super) fn while_trying<E: Into<std::io::Error>>(doing: &'static str) -> impl Fn(E) -> Self {
        move |error| Self::Io { doing, error: error.into() }
    }
}

/// A signal that a scenario can send to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Signal {
    /// What ev3dev's back button sends. It cannot be caught.
    Kill,
    /// A request to end.
    Term,
    /// Ctrl-C.
    Int,
    /// The terminal is gone.
    Hup,
}

impl std::fmt::Display for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "SIG{}", format!("{self:?}").to_uppercase())
    }
}

/// What a program gives out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// A line of its trace.
    Trace(String),
    /// A line for the user.
    Message(String),
    /// It is gone, with this status unless a signal killed it.
    Ended(Option<i32>),
}

/// A program that has been started on a brick.
pub trait Program {
    /// Runs whatever is due at the brick's present time, until all of it sleeps. While `starved`, only
    /// what watches over the program runs.
    fn run(&mut self, starved: bool) -> Result<Vec<Output>, BrickError>;

    /// Takes effect in the next [`Program::run`].
    fn signal(&mut self, signal: Signal) -> Result<(), BrickError>;
}
