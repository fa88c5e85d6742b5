//! The evidence that a controller has passed the model checker.

use synth_controller::Controller;
use synth_spec::{Diagnostic, ElementId, ExprId, Kind, Player, Spec};

use crate::Standard;

/// A controller that the model checker has proved correct, and the caveats of that proof. It holds only
/// [for one specification](Verified::is_for), and by [one set of rules](Verified::standard).
///
/// Only [`check`](crate::check) makes one, and the controller cannot be changed afterwards:
///
/// ```compile_fail,E0451
/// fn forge(controller: synth_controller::Controller, other: synth_check::Verified) -> synth_check::Verified {
///     synth_check::Verified { controller, ..other }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Verified {
    controller: Controller,
    subject: Subject,
    standard: Standard,
    caveats: Vec<Diagnostic>,
    recovery: Vec<(ElementId, Recovers)>,
    inductive: bool,
}

/// What tells one specification from another. Its hash is of what was read, and a program may have changed
/// the constraints since.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Subject {
    hash: String,
    constraints: Vec<(Player, Kind, ExprId, ElementId)>,
    existentials: usize,
    any_start: bool,
}

impl Subject {
    fn of(spec: &Spec) -> Self {
        let constraints = spec.constraints.iter().map(|c| (c.player, c.kind, c.expr, c.element));
        Self {
            hash: spec.hash.clone(),
            constraints: constraints.collect(),
            existentials: spec.existentials.len(),
            any_start: spec.any_start,
        }
    }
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
    pub(crate) fn by_induction(spec: &Spec, controller: Controller) -> Self {
        let proven = Self::by_search(spec, controller, Standard::Current, Vec::new(), Vec::new());
        Self { inductive: true, ..proven }
    }

    pub(crate) fn by_search(
        spec: &Spec,
        mut controller: Controller,
        standard: Standard,
        caveats: Vec<Diagnostic>,
        recovery: Vec<(ElementId, Recovers)>,
    ) -> Self {
        controller.origin.verified = standard == Standard::Current;
        let subject = Subject::of(spec);
        Self { controller, subject, standard, caveats, recovery, inductive: false }
    }

    /// Whether `spec` is the specification that the controller was checked against.
    pub fn is_for(&self, spec: &Spec) -> bool {
        self.subject == Subject::of(spec)
    }

    /// The strictest rules that the controller keeps. They are today's, unless the caller of
    /// [`check_allowing`](crate::check_allowing) allowed others.
    pub fn standard(&self) -> Standard {
        self.standard
    }

    /// The controller that was checked. It is marked as verified only if it keeps today's rules.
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
