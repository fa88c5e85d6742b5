//! Prints a program as C or as Python.

pub(crate) mod c;
mod page;
pub(crate) mod python;
