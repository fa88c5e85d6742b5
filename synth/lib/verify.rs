//! Verifying: the model checker's proof, and what to know beside it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use synth_bdd::Budget;
use synth_check::{CheckError, Standard, Verified};
use synth_engine::explain::{CoreOptions, Explainer};
use synth_spec::{Diagnostic, ElementKind};

use crate::{Error, ErrorKind, Project, Unverified};

/// The search for caveats has a bound on its work, which keeps it far below this many bytes. It is over
/// before a solver beside it has taken the rest.
const MEMORY_FOR_BOTH: u64 = 2 << 30;

impl Project {
    /// Model-checks a controller against the specification. If it is wrong, the error is
    /// [`ErrorKind::Refuted`].
    ///
    /// The caveats of the result are those of the proof, and all of [`Project::caveats`]. Show them: a
    /// controller whose assumptions no input can keep is correct, and useless.
    ///
    /// ```
    /// let (project, budget) = (synth::Project::read("robots/elevator")?, Default::default());
    /// let verified = project.verify(&project.synthesize(&budget)?, &budget)?;
    /// for caveat in verified.caveats() {
    ///     eprintln!("{}", caveat.render(&project.spec.sources, false));
    /// }
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn verify(&self, unverified: &Unverified, budget: &Budget) -> Result<Verified, Error> {
        self.verify_allowing(unverified, Standard::Current, budget)
    }

    /// As [`Project::verify`], for a controller that need keep only the rules of an earlier release. If it
    /// keeps no stricter ones, [`Verified::standard`] says so, and [`Project::emit`] refuses it.
    pub fn verify_allowing(
        &self,
        unverified: &Unverified,
        standard: Standard,
        budget: &Budget,
    ) -> Result<Verified, Error> {
        match synth_check::check_allowing(&self.spec, unverified.controller(), standard, budget) {
            Ok(Ok(verified)) => Ok(verified.with_caveats(self.caveats(budget))),
            Ok(Err(refutation)) => {
                let message =
                    format!("the model checker refuted the controller ({:?})", refutation.flaw);
                Err(Error::new(ErrorKind::Refuted(Box::new(refutation)), message))
            }
            Err(CheckError::Exhausted(limit)) => Err(limit.into()),
            Err(CheckError::Existential(element)) => Err(Error::existential(&self.spec, element)),
            Err(other) => {
                Err(Error::input(format!("the controller does not fit the specification: {other}")))
            }
        }
    }

    /// The caveats that hold for any controller of this specification: its [warnings](Project::warnings),
    /// assumptions that the wiring can break, whether a controller can win by making an assumption fail, and
    /// [tasks that never run](Project::task_caveats). If that takes long to find out, or the budget ends, a
    /// caveat says that it is not known.
    pub fn caveats(&self, budget: &Budget) -> Vec<Diagnostic> {
        let mut caveats = self.warnings.clone();
        caveats.extend(self.wiring_caveats(budget));
        caveats.extend(self.blocking_caveats(budget).unwrap_or_else(|| vec![not_known()]));
        caveats.extend(self.task_caveats(budget));
        caveats
    }

    /// Of a realizable specification, the tasks that no controller starts, and the statements that a rule
    /// holds back every time. If the budget ends first, a caveat says that this is not known.
    pub fn task_caveats(&self, budget: &Budget) -> Vec<Diagnostic> {
        let spec = &self.spec;
        if self.unrun.get().is_none() && !spec.tasks.is_empty() {
            let Ok(found) = Explainer::run(spec, CoreOptions::default(), budget, |it| it.unrun())
            else {
                let warning = Diagnostic::warning("it is not known whether every task runs");
                return vec![warning.with_help("the check did not finish within the limits")];
            };
            self.unrun.get_or_init(|| found.iter().filter_map(|it| it.warning(spec)).collect());
        }
        self.unrun.get().cloned().unwrap_or_default()
    }

    /// Runs `work`, which at first keeps one core busy. If the number of threads is left to us, another looks
    /// for caveats in the meantime.
    pub(crate) fn with_caveats_aside<T, E>(
        &self,
        budget: &Budget,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let has_none = !self.has_assumptions() && self.spec.tasks.is_empty();
        if budget.jobs != 0 || budget.memory < MEMORY_FOR_BOTH || has_none {
            return work();
        }
        let (mut aside, needless) = (budget.aside(), Arc::new(AtomicBool::new(false)));
        (aside.observer, aside.cancel) = (None, Some(needless.clone()));
        std::thread::scope(|scope| {
            // If there is no thread for it, `caveats` does this later.
            let _ = std::thread::Builder::new()
                .spawn_scoped(scope, || (self.blocking_caveats(&aside), self.task_caveats(&aside)));
            work().inspect_err(|_| needless.store(true, Ordering::Relaxed))
        })
    }

    fn has_assumptions(&self) -> bool {
        self.spec.elements.iter().any(|element| element.kind == ElementKind::Assumption)
    }

    /// `None` if the budget ends first.
    fn blocking_caveats(&self, budget: &Budget) -> Option<Vec<Diagnostic>> {
        if self.blocking.get().is_none() && self.has_assumptions() {
            let spec = &self.spec;
            let findings =
                Explainer::run(spec, CoreOptions::default(), budget, |it| it.quick_findings());
            let findings = findings.ok().filter(|findings| findings.exhausted.is_none())?;
            self.blocking.get_or_init(|| match findings.unfinished.is_empty() {
                true => findings.found.iter().filter_map(|finding| finding.warning(spec)).collect(),
                false => vec![not_known()],
            });
        }
        Some(self.blocking.get().cloned().unwrap_or_default())
    }
}

fn not_known() -> Diagnostic {
    Diagnostic::warning(
        "it is not known whether the controller can win by making an assumption fail",
    )
    .with_help("the quick check did not finish; `synth explain --thorough` decides it")
}
