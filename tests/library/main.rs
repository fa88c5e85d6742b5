//! The `synth` library, and the boundaries between the crates.

#[path = "../common/mod.rs"]
mod common;

mod calls;
mod dependencies;
