//! Reads Spectra and slugs text into a typed, flat GR(1) [`Spec`], and evaluates it on concrete values.
//!
//! ```
//! let spec: synth_spec::Spec = "env boolean x; sys boolean y; gar alw y <-> x;".parse()?;
//! assert_eq!(spec.variables.len(), 2);
//! # Ok::<(), synth_spec::ReadError>(())
//! ```

mod advice;
mod decode;
mod diagnostic;
mod eval;
mod expr;
mod files;
mod flat;
mod formats;
mod in_place;
mod limits;
pub mod phrases;
mod problems;
mod read;
mod render;
mod slugs;
mod source;
mod spec;
mod spectra;
mod task;

pub use advice::{Advice, Change, Help, Keys, Replacement};
pub use decode::decode;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use eval::Valuation;
pub use expr::{Expr, ExprId, Exprs};
pub use files::{Disk, Files};
pub use in_place::{Binding, Entry, Literal, Setting, Wire};
pub use read::{
    EXTENSIONS, ReadError, ReadOptions, Reading, Reference, WIRING, imports, read,
    read_with_references,
};
pub use source::{FileId, SourceFile, Sources, Span};
pub use spec::{
    Constraint, Domain, Element, ElementId, ElementKind, Existential, Kind, Player, Role, Spec,
    VarId, Variable,
};
#[doc(hidden)]
pub use spectra::completion;
pub use task::{Awaited, Event, Overflow, Position, Preference, Purpose, Statement, Task};
