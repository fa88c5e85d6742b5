//! The evidence that a controller has passed the model checker.

use synth_controller::Controller;
use synth_spec::Diagnostic;

/// A controller that the model checker has proved correct, and the caveats of that proof.
///
/// Only [`check`](crate::check) makes one, and the controller cannot be changed afterwards:
///
/// ```compile_fail,E0451
/// fn forge(controller: synth_controller::Controller) -> synth_check::Verified {
///     synth_check::Verified { controller, caveats: Vec::new() }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Verified {
    controller: Controller,
    caveats: Vec<Diagnostic>,
}

impl Verified {
    pub(crate) fn new(mut controller: Controller, caveats: Vec<Diagnostic>) -> Self {
        controller.origin.verified = true;
        Self { controller, caveats }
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

    /// Adds caveats that were found elsewhere, such as in reading the specification. None can be removed.
    #[must_use]
    pub fn with_caveats(mut self, more: impl IntoIterator<Item = Diagnostic>) -> Self {
        self.caveats.extend(more);
        self
    }
}
