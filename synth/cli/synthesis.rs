//! The controller that a command works with: the stored one if it is up to date, or else a new one.

use std::path::Path;

use synth::{Code, Controller, ErrorKind, Target, Unverified, Verified};

use crate::diagnostics;
use crate::limits::LimitArgs;
use crate::outcome::Failure;
use crate::project::Project;

pub(crate) struct Request<'a> {
    pub(crate) limits: &'a LimitArgs,
    /// A `controller.json` to use instead of solving, if it was built from the same input.
    pub(crate) stored: &'a Path,
    pub(crate) verify: bool,
}

/// A controller, verified unless the user asked otherwise.
#[derive(Clone)]
pub(crate) enum Made {
    Verified(Verified),
    Unverified(Unverified),
}

impl std::ops::Deref for Made {
    type Target = Controller;

    fn deref(&self) -> &Controller {
        match self {
            Self::Verified(verified) => verified.controller(),
            Self::Unverified(unverified) => unverified.controller(),
        }
    }
}

impl Made {
    pub(crate) fn emit(&self, project: &Project, target: Target) -> Result<Code, synth::Error> {
        match self {
            Self::Verified(verified) => project.emit(verified, target),
            Self::Unverified(unverified) => project.emit_unverified(unverified, target),
        }
    }

    /// How often it recovers from each assumption. Only the model checker finds that out.
    pub(crate) fn recovery(&self) -> &[(synth::ElementId, synth::Recovers)] {
        match self {
            Self::Verified(verified) => verified.recovery(),
            Self::Unverified(_) => &[],
        }
    }

    pub(crate) fn show_caveats(&self, project: &Project, limits: &LimitArgs) {
        let caveats = match self {
            Self::Verified(verified) => verified.caveats().to_vec(),
            Self::Unverified(_) => limits.run(|budget| project.caveats(budget)),
        };
        project.warn(caveats);
    }
}

pub(crate) struct Synthesized {
    pub(crate) controller: Made,
    pub(crate) reused: bool,
}

/// A controller, whose caveats are shown; or `None` if the specification is unrealizable.
pub(crate) fn synthesize(
    project: &Project,
    request: &Request,
) -> Result<Option<Synthesized>, Failure> {
    let Request { limits, stored, verify } = *request;
    let finish = |unverified: Unverified, reused| {
        let controller = match verify {
            true => Made::Verified(limits.run(|budget| project.verify(&unverified, budget))?),
            false => Made::Unverified(unverified),
        };
        controller.show_caveats(project, limits);
        Ok::<_, synth::Error>(Some(Synthesized { controller, reused }))
    };
    let is_refuted = |error: &synth::Error| matches!(error.kind(), ErrorKind::Refuted(_));

    if let Ok(stored) = project.load(stored)
        && project.is_up_to_date(&stored)?
    {
        match finish(stored, true) {
            Err(error) if is_refuted(&error) => {}
            result => return Ok(result?),
        }
    }

    match limits.run(|budget| project.synthesize(budget)) {
        Ok(unverified) => finish(unverified, false).map_err(|error| match is_refuted(&error) {
            true => Failure::from(error).with_help(
                "nothing was written. This is a fault in synth; please report it with the specification",
            ),
            false => Failure::from(error).after_solving(),
        }),
        Err(error) if *error.kind() == ErrorKind::Unrealizable => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// Reads a controller that the user named, and warns if it was built from another text.
pub(crate) fn load(project: &Project, path: &Path) -> Result<Unverified, Failure> {
    let unverified = project.load(path)?;
    let origin = &unverified.controller().origin;
    // Earlier releases made other constraints of a sequence, so their hash tells nothing about its text.
    let is_comparable = project.spec.tasks.is_empty() || origin.tool == env!("CARGO_PKG_VERSION");
    if is_comparable && origin.hash != project.spec.hash {
        diagnostics::warn(format_args!(
            "{} was built from another specification, or another version of this one",
            path.display()
        ));
    }
    Ok(unverified)
}
