//! A synthesized controller: its decision-diagram table, its file format and its interpreter.

mod controller;
mod file;
mod machine;
mod report;
mod slice;
mod spelling;
mod table;
mod validate;

pub use controller::{
    Assignment, Check, Controller, Domain, Hints, Mention, Origin, Program, Role, Variable,
};
pub use file::FileError;
pub use machine::{Machine, Refusal};
pub use report::{Report, ReportKind};
pub use spelling::spelt_out;
pub use table::{Edge, Node, Slot, Table};
