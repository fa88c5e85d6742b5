//! The evidence that a controller has passed the model checker.

use synth_controller::Controller;
use synth_spec::{Diagnostic, ElementId};

/// A controller that the model checker has proved correct, and the caveats of that proof.
///
/// Only [`check`](crate::check) makes one, and the controller cannot be changed afterwards:
///
/// ```compile_fail,E0451
/// fn forge(controller: synth_controller::Controller) -> synth_check::Verified {
///     synth_check::Verified { controller, caveats: Vec::new(), recovery: Vec::new(), inductive: true }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Verified {
    controller: Controller,
    caveats: Vec<Diagnostic>,
    recovery: Vec<(ElementId, Recovers)>,
    inductive: bool,
}

/// How often a controller goes on after an input that breaks one assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recovers {
    /// In every state that it can reach, it answers every input that breaks no other assumption.
    Always,
    /// It answers some such inputs, and refuses others.
    Sometimes,
    /// It refuses them all.
    Never,
}

impl Recovers {
    /// `always`, `sometimes` or `never`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
        }
    }
}

impl Verified {
    /// After the proof by induction, which succeeds only where there is nothing to add.
    pub(crate) fn by_induction(controller: Controller) -> Self {
        Self { inductive: true, ..Self::by_search(controller, Vec::new(), Vec::new()) }
    }

    pub(crate) fn by_search(
        mut controller: Controller,
        caveats: Vec<Diagnostic>,
        recovery: Vec<(ElementId, Recovers)>,
    ) -> Self {
        controller.origin.verified = true;
        Self { controller, caveats, recovery, inductive: false }
    }

    /// The controller that was checked.
    pub fn controller(&self) -> &Controller {
        &self.controller
    }

    /// Warnings that the proof may promise less than the specification's author expects. They point into
    /// the specification's sources.
    pub fn caveats(&self) -> &[Diagnostic] {
        &self.caveats
    }

    /// For each assumption that an input can break, how often the controller recovers from that. It is
    /// empty unless the controller was built to recover from some assumption.
    pub fn recovery(&self) -> &[(ElementId, Recovers)] {
        &self.recovery
    }

    /// Whether the short proof by induction succeeded, so that no search of the reachable states was needed.
    /// Both are equally sure.
    pub fn is_inductive(&self) -> bool {
        self.inductive
    }

    /// Adds caveats that were found elsewhere, such as in reading the specification. None can be removed.
    #[must_use]
    pub fn with_caveats(mut self, more: impl IntoIterator<Item = Diagnostic>) -> Self {
        self.caveats.extend(more);
        self
    }
}
