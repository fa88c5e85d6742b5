//! The text of the firmware that synth emits, and the values that fill it in.
//!
//! This crate is a part of `synth-codegen`, which computes those values; nothing else should use it.

pub mod controller;
mod drivers;
mod files;
mod released;
mod text;

pub use files::{c, ev3dev_sources, pybricks_program, python, rust};
#[allow(deprecated, reason = "it was released under these names")]
pub use released::{ev3dev, pybricks, robot};
pub use text::Text;
