//! Turns a controller and a robot into firmware source.
#![warn(missing_docs)]

mod controller;
mod firmware;
mod footprint;
mod names;
mod released;
mod table;

pub use firmware::{Error, File, Firmware, Purpose, Size};
