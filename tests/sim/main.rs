//! `synth sim`, end to end.

#[path = "../common/mod.rs"]
mod common;

mod bricks;
mod devices;
mod expectations;
mod faults;
mod interactive;
mod miswiring;
mod platforms;
mod random;
mod replay;
mod rig;
mod scenarios;
