//! Emitting: a controller as source code.

use std::io;
use std::path::Path;

use synth_check::Verified;
use synth_codegen::{File, Firmware, Purpose, Size};
use synth_controller::Controller;
use synth_wiring::{Hub, Robot, Target};

use crate::{Error, ErrorKind, Project, Unverified};

/// The source files of one target.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Code {
    /// Each with its name and text.
    pub files: Vec<File>,
    /// What the controller's table costs.
    pub size: Size,
}

impl Code {
    /// Writes the files into `folder`, which is made if need be. Files of the same names are replaced.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        self.files.iter().try_for_each(|file| {
            let path = folder.join(file.name);
            let written =
                std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, &file.text));
            written.map_err(|error| {
                Error::new(ErrorKind::Write, format!("cannot write {}: {error}", path.display()))
            })
        })
    }
}

impl Project {
    /// The source code of a verified controller. The targets for a brick need a `robot.toml`.
    ///
    /// It must have been verified against this project's specification, and by today's rules.
    ///
    /// ```
    /// let (project, budget) = (synth::Project::read("robots/elevator")?, Default::default());
    /// let verified = project.verify(&project.synthesize(&budget)?, &budget)?;
    /// let code = project.emit(&verified, synth::Target::Pybricks)?;
    /// assert_eq!(code.files[0].name, "main.py");
    /// # Ok::<(), synth::Error>(())
    /// ```
    ///
    /// It takes nothing but the model checker's word:
    ///
    /// ```compile_fail,E0308
    /// let project = synth::Project::read("robots/elevator")?;
    /// project.emit(&project.synthesize(&Default::default())?, synth::Target::C)?;
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn emit(&self, verified: &Verified, target: Target) -> Result<Code, Error> {
        if !verified.is_for(&self.spec) {
            let message =
                "the controller does not fit the specification: it was verified against another";
            return Err(Error::input(message).with_help("verify it with this project"));
        }
        if let Some(release) = verified.standard().release() {
            let message = format!("the controller keeps only the rules of synth {release}");
            return Err(Error::input(message).with_help("`synth build` writes a new one"));
        }
        self.code(verified.controller(), target, Purpose::Run)
    }

    /// As [`Project::emit`], without the proof. Every file says that it is unverified.
    ///
    /// ```
    /// let project = synth::Project::read("examples/door/door.spectra")?;
    /// let unverified = project.synthesize(&Default::default())?;
    /// let code = project.emit_unverified(&unverified, synth::Target::C)?;
    /// assert!(code.files.iter().all(|file| file.text.contains("UNVERIFIED")));
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn emit_unverified(&self, unverified: &Unverified, target: Target) -> Result<Code, Error> {
        self.code(unverified.controller(), target, Purpose::Run)
    }

    /// The program of `synth flash --probe`, for a brick target. It commands no motor, so it needs no proof.
    #[doc(hidden)]
    pub fn emit_probe(&self, controller: &Controller, target: Target) -> Result<Code, Error> {
        self.code(controller, target, Purpose::Probe)
    }

    /// Fails if a file that `target` needs is missing or wrong, so that nobody waits for the solver to hear
    /// of it.
    pub fn supports(&self, target: Target) -> Result<(), Error> {
        match target {
            Target::Ev3dev | Target::Pybricks => self.wiring(target).map(drop),
            _ => Ok(()),
        }
    }

    fn code(
        &self,
        controller: &Controller,
        target: Target,
        purpose: Purpose,
    ) -> Result<Code, Error> {
        synth_check::fits(&self.spec, controller).map_err(|mismatch| {
            Error::input(format!("the controller does not fit the specification: {mismatch}"))
        })?;
        if matches!(target, Target::Ev3dev | Target::Pybricks) {
            self.check_reports(controller)?;
        }
        let firmware = Firmware::new(controller).map_err(does_not_fit)?;
        let files = match target {
            Target::C => firmware.c(),
            Target::Rust => firmware.rust(),
            Target::Python => firmware.python(),
            Target::Ev3dev => {
                let (robot, hooks) = self.wiring(target)?;
                firmware.ev3dev_sources(robot, hooks.as_deref(), purpose)
            }
            Target::Pybricks => {
                let (robot, hooks) = self.wiring(target)?;
                firmware.pybricks_program(robot, hooks.as_deref(), purpose).map_err(does_not_fit)?
            }
            _ => {
                return Err(Error::input(format!(
                    "the {} target cannot be emitted",
                    target.word()
                )));
            }
        };
        Ok(Code { files, size: firmware.size() })
    }

    /// What a brick target needs beside the controller: the robot, and the user's hooks if it names any.
    fn wiring(&self, target: Target) -> Result<(&Robot, Option<String>), Error> {
        let robot = self.robot()?.ok_or_else(|| {
            let message =
                format!("the {} target needs a robot.toml beside the specification", target.word());
            Error::input(message)
                .with_help("`synth new DIR` makes an example; `--target c` needs none")
        })?;
        if target == Target::Ev3dev && robot.hub != Hub::Ev3 {
            let message = format!("ev3dev does not run on {}", robot.hub.devices().title);
            return Err(Error::input(message).with_help("use `--target pybricks`"));
        }
        let mut deadlines = robot.unmeetable_deadlines(&self.spec);
        if !deadlines.is_empty() {
            deadlines.iter_mut().for_each(|it| it.severity = synth_spec::Severity::Error);
            return Err(Error::located(deadlines, self.spec.sources.clone()));
        }
        let hooks = robot.has_hooks().then(|| hooks(self.folder(), robot, target));
        Ok((robot, hooks.transpose()?))
    }
}

fn does_not_fit(error: synth_codegen::Error) -> Error {
    let help = match error {
        synth_codegen::Error::TooLarge { .. } => {
            "narrow the ranges of the specification's variables"
        }
        synth_codegen::Error::HubStorage { .. } | synth_codegen::Error::HubMemory { .. } => {
            "leave out devices or kinds of action, narrow the specification's ranges, or use a larger `hub`"
        }
        _ => "the ev3dev target has no such limit: use `--target ev3dev`",
    };
    Error::input(error.to_string()).with_help(help)
}

fn hooks(folder: &Path, robot: &Robot, target: Target) -> Result<String, Error> {
    let python = target == Target::Pybricks;
    let path = folder.join(if python { "hooks.py" } else { "hooks.c" });
    let text = match std::fs::read(&path) {
        Ok(bytes) => synth_spec::decode(&bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
        Err(error) => return Err(Error::cannot_read(&path, &error)),
    };
    let words = || text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let missing =
        robot.hooks().filter(|(name, _)| !words().any(|word| word == format!("hook_{name}")));
    let heads = Vec::from_iter(missing.map(|(name, is_input)| match (python, is_input) {
        (true, true) => format!("`def hook_{name}():`"),
        (true, false) => format!("`def hook_{name}(value):`"),
        (false, true) => format!("`int32_t hook_{name}(void)`"),
        (false, false) => format!("`void hook_{name}(int32_t value)`"),
    }));
    if heads.is_empty() {
        return Ok(text);
    }
    let include = if python { "" } else { "`#include \"hooks.h\"` and " };
    Err(Error::input(format!("robot.toml names hooks that are not in {}", path.display()))
        .with_help(format!("write {include}{} there", heads.join(", "))))
}
