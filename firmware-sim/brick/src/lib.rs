//! A virtual EV3 or hub, and the three kinds of program that run on it.
//!
//! The brick owns the clock. A program takes no time between two of its sleeps, and no time passes while
//! it is awake, so a run does not depend on how fast or how busy the computer is.
//!
//! This crate is internal to synth, which pins its exact version: any release may change it. Use it
//! through `synth-firmware-sim`.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only sysfs uses all of a driver"))]

#[cfg(target_os = "linux")]
mod arm;
mod battery;
mod board;
mod builtin;
mod display;
mod imu;
mod port;
mod program;
mod pybricks;
mod remote;
mod sensor;
mod speaker;
mod stopping;
mod sysfs;
mod tacho;
mod watchdog;

pub use battery::Battery;
pub use board::{Brick, Shared};
pub use display::Display;
pub use program::{BrickError, Firmware};
pub use program::{Output, Program, Signal};
pub use pybricks::PybricksVersion;
pub use remote::Remote;
pub use speaker::Speaker;
pub use synth_world::{Port, motor_kind, sensor_kind};

/// Why a driver refuses a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Errno {
    /// `EINVAL`: no such word, or a number out of range.
    Invalid,
    /// `ENODEV`: the device is gone. Its handles stay dead even if it returns.
    NoDevice,
    /// `ENXIO`: the sensor has no such value now.
    NoValue,
}
