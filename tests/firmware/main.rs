//! robot.toml, the emitted firmware, the output folder and flashing.
#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "a test's helpers may fail as the test does")]

#[path = "../common/mod.rs"]
mod common;

mod agreement;
mod arm;
mod bindings;
mod build;
mod calibration;
mod failures;
mod flash;
mod folder;
mod hubs;
mod mechanisms;
mod names;
mod panel;
mod pybricks;
mod python;
mod rig;
mod robot_toml;
mod runs;
mod shortfalls;
mod tools;
mod virtual_hub;
mod wiring;
