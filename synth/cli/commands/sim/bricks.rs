//! What each kind of simulated brick needs, and why one failed.

use std::path::PathBuf;

use synth_scenario::{BrickError, PybricksVersion};
use synth_wiring::{Hub, Robot, Target};

use super::Job;
use crate::outcome::Failure;
use crate::programs::find;
use crate::{limits, packages};

pub(super) fn pybricks_version(
    job: &Job,
    robot: &Robot,
) -> Result<Option<PybricksVersion>, Failure> {
    match job.args.pybricks.as_deref() {
        None => Ok(None),
        Some(_) if job.args.target == Some(Target::Ev3dev) => {
            Err(Failure::input("the ev3dev program does not run on Pybricks")
                .with_help("leave out `--pybricks`, or choose `--target pybricks`"))
        }
        Some("4") => Ok(Some(PybricksVersion::Four)),
        Some(_) if robot.hub != Hub::Ev3 => {
            let title = robot.hub.devices().title;
            Err(Failure::input(format!("Pybricks 2.0 does not run on {title}"))
                .with_help("leave out `--pybricks`"))
        }
        Some(_) => Ok(Some(PybricksVersion::Two)),
    }
}

/// The program that runs a brick target's firmware.
pub(super) fn tool(target: Target) -> Result<PathBuf, Failure> {
    let (program, cure) = match target {
        Target::Pybricks => ("micropython", packages::MICROPYTHON),
        _ if cfg!(target_os = "linux") => ("qemu-arm", "install qemu-user"),
        _ => return Err(failure(BrickError::NeedsLinux)),
    };
    find(program).ok_or_else(|| {
        Failure::tool(format!(
            "`--target {}` needs `{program}`, which is not installed",
            target.word()
        ))
        .with_help(format!("{cure}; without `--target`, `synth sim` needs no tool"))
    })
}

pub(super) fn failure(error: BrickError) -> Failure {
    let (failure, help): (fn(String) -> Failure, _) = match error {
        BrickError::OutOfTime => return limits::out_of_time("playing the scenarios"),
        BrickError::Io { ref error, .. } if let Some(limit) = limits::behind(error) => {
            return limit;
        }
        BrickError::Hooks => (Failure::input, "`--target ev3dev` and `--target pybricks` run them"),
        BrickError::Fuse(_) => (
            Failure::tool,
            "install fuse3; a container also needs /dev/fuse and the right to mount",
        ),
        BrickError::Stuck => (Failure::tool, "a hook must return quickly"),
        _ => (Failure::tool, "without `--target`, `synth sim` needs no tool"),
    };
    failure(error.to_string()).with_help(help)
}
