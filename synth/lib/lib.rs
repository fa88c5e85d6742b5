//! From a GR(1) specification to a model-checked controller, as source code.
//!
//! This is the library that the `synth` command calls. Every step is a method of [`Project`]:
//!
//! | Call | Gives |
//! |---|---|
//! | [`Project::read`] | The specification, with its warnings |
//! | [`Project::check`] | Whether a controller exists |
//! | [`Project::explain`] | Why none does |
//! | [`Project::synthesize`] | An [`Unverified`] controller |
//! | [`Project::verify`] | A [`Verified`] one, with its caveats |
//! | [`Project::emit`] | Its source files, for a [`Target`] |
//!
//! ```
//! use synth::{Budget, Project, Target};
//!
//! let (project, budget) = (Project::read("examples/door/door.spectra")?, Budget::default());
//! let verified = project.verify(&project.synthesize(&budget)?, &budget)?;
//! assert!(verified.caveats().is_empty());
//!
//! let code = project.emit(&verified, Target::Rust)?;
//! assert_eq!(code.files[0].name, "controller.rs");
//! # Ok::<(), synth::Error>(())
//! ```
//!
//! Nothing here prints, exits or starts a program. Depend on it with `default-features = false` to leave
//! out the command line and the simulator.

mod cures;
mod emit;
mod error;
mod explain;
mod find;
mod project;
mod solve;
#[doc(hidden)]
pub mod trial;
mod verify;

pub use emit::Code;
pub use error::{Error, ErrorKind};
pub use explain::Explanation;
pub use project::Project;
pub use solve::Unverified;
pub use synth_bdd::{Budget, Exhausted};
pub use synth_check::{Flaw, Recovers, Refutation, Standard, Verified};
pub use synth_codegen::{File, Size};
pub use synth_controller::{Controller, Machine};
pub use synth_engine::explain::{Cure, Cures, Edit};
pub use synth_engine::{Options, Verdict};
pub use synth_spec::{Diagnostic, ElementId, ReadOptions, Sources, Spec};
pub use synth_wiring::{Robot, Target};

#[doc(hidden)]
pub use find::has_specification_name;
