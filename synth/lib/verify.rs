//! Verifying: the model checker's proof, and what to know beside it.

use synth_bdd::Budget;
use synth_check::{CheckError, Verified};
use synth_engine::explain::{CoreOptions, Explainer};
use synth_spec::{Diagnostic, ElementKind};

use crate::{Error, ErrorKind, Project, Unverified};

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
        match synth_check::check(&self.spec, unverified.controller(), budget) {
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
    /// assumptions that the wiring can break, and whether a controller can win by making an assumption
    /// fail. If that takes long to find out, or the budget ends, a caveat says that it is not known.
    pub fn caveats(&self, budget: &Budget) -> Vec<Diagnostic> {
        let (spec, mut caveats) = (&self.spec, self.warnings.clone());
        caveats.extend(self.wiring_caveats(budget));
        if !spec.elements.iter().any(|element| element.kind == ElementKind::Assumption) {
            return caveats;
        }
        match Explainer::run(spec, CoreOptions::default(), budget, |it| it.quick_findings()) {
            Ok(findings) if findings.unfinished.is_empty() => {
                caveats.extend(findings.found.iter().filter_map(|finding| finding.warning(spec)));
            }
            _ => caveats.push(
                Diagnostic::warning(
                    "it is not known whether the controller can win by making an assumption fail",
                )
                .with_help("the quick check did not finish; `synth explain --thorough` decides it"),
            ),
        }
        caveats
    }
}
