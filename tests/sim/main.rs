//! `synth sim`, end to end.

#[path = "../common/mod.rs"]
mod common;

mod bricks;
mod calibration;
mod devices;
mod expectations;
mod faults;
mod inputs;
mod interactive;
mod machines;
mod mechanisms;
mod miswiring;
mod monkey;
mod on_violation;
mod panel;
mod platforms;
mod random;
mod recovery;
mod replay;
mod rig;
mod scenarios;
mod tasks;
mod warnings;
mod watch;
