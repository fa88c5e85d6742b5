//! The language in which the wiring is described, with its two printers and its interpreter.
//!
//! It knows nothing of `robot.toml`: `crate::runtime` writes the programs.

pub(crate) mod builder;
pub(crate) mod interpret;
pub(crate) mod platform;
pub(crate) mod primitive;
pub(crate) mod print;
pub(crate) mod specialize;
pub(crate) mod syntax;
pub(crate) mod terms;
pub(crate) mod usage;
