//! Turns a controller and a robot into firmware source.

mod controller;
mod firmware;
mod footprint;
mod names;
mod released;
mod table;

pub use firmware::{Error, File, Firmware, Purpose, Size};
