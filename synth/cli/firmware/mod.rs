//! From a controller to firmware on disk.

mod compiler;
mod folder;
mod zig;

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use synth::{Size, Target};

pub(crate) use self::compiler::Compiler;
use self::folder::{Files, Folder, Linked};
use crate::deny::WarningArgs;
use crate::diagnostics;
use crate::limits::LimitArgs;
use crate::outcome::Failure;
use crate::project::Project;
use crate::synthesis::Made;

pub(crate) const CONTROLLER_FILE: &str = "controller.json";
/// The static ARM program, in the `ev3dev` folder.
const BINARY: &str = "robot";

/// What a build wrote.
pub(crate) struct Emitted {
    pub(crate) size: Size,
    pub(crate) targets: Vec<(Target, Files)>,
    out: PathBuf,
}

impl Emitted {
    pub(crate) fn folder(&self, target: Target) -> PathBuf {
        self.out.join(target.word())
    }

    /// The file that a brick runs, and its content. Without an ARM compiler, `ev3dev` has none.
    pub(crate) fn program(&self, target: Target) -> Option<(PathBuf, &[u8])> {
        let name = if target == Target::Ev3dev { BINARY } else { "main.py" };
        let (_, files) = self.targets.iter().find(|(built, _)| *built == target)?;
        Some((self.folder(target).join(name), files.get(name)?))
    }
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Finds what `emit` would lack for these targets, so that nobody waits for the solver to hear of it. Warns
/// of what their platforms cannot give.
pub(crate) fn check_targets(project: &Project, targets: &[Target]) -> Result<(), Failure> {
    for &target in targets {
        project.supports(target).map_err(|error| {
            let sources = error.sources();
            Failure::located(project.tried(error.diagnostics().to_vec(), sources), sources.clone())
        })?;
        if is_brick(target)
            && let Some(robot) = project.robot()?
        {
            project.warn(robot.shortfalls(&project.spec, target));
        }
    }
    Ok(())
}

pub(crate) fn is_brick(target: Target) -> bool {
    matches!(target, Target::Ev3dev | Target::Pybricks)
}

/// Where and how to write.
pub(crate) struct Order<'a> {
    /// At least one.
    pub(crate) targets: &'a [Target],
    pub(crate) out: &'a Path,
    pub(crate) limits: &'a LimitArgs,
    pub(crate) warnings: WarningArgs,
    /// Whether to write the probe in place of the robot's program.
    pub(crate) probe: bool,
}

/// Writes `controller.json` and a folder for each target. Everything is made, and compiled, before anything
/// is replaced.
pub(crate) fn emit(
    project: &Project,
    controller: &Made,
    order: &Order,
) -> Result<Emitted, Failure> {
    let Order { targets, out, limits, warnings, probe } = *order;
    let mut emitted: Vec<(Target, Files)> = Vec::new();
    let mut size = None;
    for &target in targets {
        let (project, controller) = (project.clone(), controller.clone());
        let code = limits.within("emitting the code", move || {
            if probe {
                project.emit_probe(&controller, target)
            } else {
                controller.emit(&project, target)
            }
        })??;
        size = Some(code.size);
        let files = code.files.into_iter().map(|file| (file.name, file.text.into_bytes()));
        emitted.push((target, files.collect()));
    }
    let size = size.ok_or_else(|| Failure::input("there is no target to build"))?;
    let ev3dev = emitted.iter_mut().find(|(target, _)| *target == Target::Ev3dev);
    let linked = ev3dev.map(|(_, files)| link(files, out, limits)).transpose()?.flatten();

    warnings.enforce().map_err(|failure| failure.with_help("nothing was written"))?;
    Folder::lock(out, limits)?.commit(controller.to_json().as_bytes(), &emitted, linked)?;
    Ok(Emitted { size, targets: emitted, out: out.to_owned() })
}

/// Adds the binary to the `ev3dev` sources: that of the last build if they are the same. Gives the digests
/// of its recipe and of itself, or nothing if there is no compiler.
fn link(files: &mut Files, out: &Path, limits: &LimitArgs) -> Result<Option<Linked>, Failure> {
    let compiler = Compiler::chosen();
    let recipe = compiler.recipe(files);
    let binary = match folder::linked(out, &recipe) {
        Some(binary) => Some(binary),
        None => compiler.link(files, limits)?,
    };
    let Some(binary) = binary else {
        diagnostics::warn(format_args!(
            "no ARM compiler, so ev3dev has only its sources; to get the program, {}",
            Compiler::CURE
        ));
        return Ok(None);
    };
    let linked = (recipe, sha256(&binary));
    files.insert(BINARY, binary);
    Ok(Some(linked))
}
