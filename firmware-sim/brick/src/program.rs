//! What a scenario needs of a program, whichever kind it is.

use std::path::PathBuf;

use synth_controller::Controller;
use synth_spec::Spec;
use synth_wiring::Robot;

use super::watchdog::PATIENCE;
use super::{Shared, builtin, pybricks};

/// Which program runs on the brick.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Firmware {
    /// `robot.toml` and the controller, interpreted here. It needs no tool.
    BuiltIn,
    /// The `ev3dev` target's binary.
    Arm { qemu: PathBuf, binary: PathBuf },
    /// The `pybricks` target's `main.py`, in that folder.
    Pybricks { micropython: PathBuf, folder: PathBuf },
}

impl Firmware {
    /// What a run of it exercises.
    #[doc(hidden)]
    pub fn describe(&self) -> &'static str {
        match self {
            Self::BuiltIn => "the controller and robot.toml on the built-in brick",
            Self::Arm { .. } => "the ARM binary under qemu, on ev3dev's drivers through FUSE",
            Self::Pybricks { .. } => "the Pybricks program under MicroPython",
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
        Ok(match self {
            Self::BuiltIn if robot.has_hooks() => return Err(BrickError::Hooks),
            Self::BuiltIn => Box::new(builtin::BuiltIn::new(brick, spec, controller, robot)),
            #[cfg(target_os = "linux")]
            Self::Arm { qemu, binary } => Box::new(super::arm::Arm::start(brick, qemu, binary)?),
            #[cfg(not(target_os = "linux"))]
            Self::Arm { .. } => return Err(BrickError::NeedsLinux),
            Self::Pybricks { micropython, folder } => {
                Box::new(pybricks::Pybricks::start(brick, micropython, folder)?)
            }
        })
    }
}

/// Why a program could not be run. None of these says anything about the robot.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BrickError {
    #[error("the built-in brick cannot run hooks")]
    Hooks,
    #[error("the ARM binary can be simulated only on Linux")]
    NeedsLinux,
    #[error("cannot mount the brick's drivers through FUSE: {0}")]
    Fuse(#[source] std::io::Error),
    #[error("cannot {doing}: {error}")]
    Io { doing: &'static str, error: std::io::Error },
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Signal {
    Kill,
    Term,
    Int,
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

pub trait Program {
    /// Runs whatever is due at the brick's present time, until all of it sleeps. While `starved`, only
    /// what watches over the program runs.
    fn run(&mut self, starved: bool) -> Result<Vec<Output>, BrickError>;

    /// Takes effect in the next [`Program::run`].
    fn signal(&mut self, signal: Signal) -> Result<(), BrickError>;
}
