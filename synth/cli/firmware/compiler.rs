//! The ARM cross compiler.

use std::io::IsTerminal;
use std::path::Path;
use std::process::Command;

use super::folder::Files;
use super::{BINARY, sha256};
use crate::limits::LimitArgs;
use crate::outcome::Failure;
use crate::terminal::{self, DIM};
use crate::{packages, programs, shell};

const VARIABLE: &str = "SYNTH_ARM_CC";
const GCC: &str = "arm-linux-gnueabi-gcc -mcpu=arm926ej-s -mfloat-abi=soft";
const ZIG_ARGUMENTS: &str = "cc -target arm-linux-musleabi -mcpu=arm926ej_s";
/// The brick's C library is too old for anything but a static program.
const FLAGS: [&str; 6] = ["-std=gnu99", "-Os", "-Wall", "-Wextra", "-static", "-s"];

/// A program, with the arguments that choose the EV3's processor.
pub(crate) struct Compiler {
    program: String,
    arguments: String,
    /// No compiler was named or found. This is gcc, whose last binary may still be used again.
    is_missing: bool,
}

impl Compiler {
    pub(crate) const CURE: &str = packages::ARM_COMPILER;

    /// The one that the user names, or else gcc, or else zig.
    pub(crate) fn chosen() -> Self {
        if let Some(given) = std::env::var(VARIABLE).ok().filter(|it| !it.trim().is_empty()) {
            return Self::of(given.trim());
        }
        let gcc = Self::of(GCC);
        if gcc.has_library() {
            return gcc;
        }
        match super::zig::find().and_then(|path| path.into_os_string().into_string().ok()) {
            Some(program) => Self { program, arguments: ZIG_ARGUMENTS.into(), is_missing: false },
            None => Self { is_missing: true, ..gcc },
        }
    }

    fn of(command: &str) -> Self {
        let (program, arguments) = shell::program_of(command);
        Self { program: program.into(), arguments: arguments.into(), is_missing: false }
    }

    pub(crate) fn program(&self) -> &str {
        &self.program
    }

    /// A digest of all that the binary is made from.
    pub(super) fn recipe(&self, sources: &Files) -> String {
        let digests = Vec::from_iter(sources.values().map(|source| sha256(source)));
        sha256(format!("{} {} {FLAGS:?} {digests:?}", self.program, self.arguments).as_bytes())
    }

    /// Whether it can link a static program for the brick.
    pub(crate) fn works(&self) -> bool {
        let source = b"#include <stdio.h>\nint main(void) { return puts(\"\"); }\n";
        matches!(
            self.link(&Files::from([("main.c", source.to_vec())]), &LimitArgs::default()),
            Ok(Some(_))
        )
    }

    /// Gives nothing if no compiler is installed.
    pub(super) fn link(
        &self,
        sources: &Files,
        limits: &LimitArgs,
    ) -> Result<Option<Vec<u8>>, Failure> {
        if self.is_missing {
            return Ok(None);
        }
        if self.arguments == ZIG_ARGUMENTS && std::io::stderr().is_terminal() {
            terminal::note(format_args!(
                "{DIM}Compiling with zig. Its first run takes a minute.{DIM:#}"
            ));
        }
        let scratch =
            tempfile::tempdir().map_err(|e| Failure::cannot_write(&std::env::temp_dir(), &e))?;
        for (name, source) in sources {
            let path = scratch.path().join(name);
            std::fs::write(&path, source).map_err(|error| Failure::cannot_write(&path, &error))?;
        }
        let program = self.program();
        let output = match limits
            .output("compiling for the brick", &mut self.command(scratch.path(), sources))?
        {
            Ok(output) => output,
            Err(error) => {
                return Err(Failure::tool(format!("cannot run {program}: {error}"))
                    .with_help(format!("{VARIABLE} chooses the ARM compiler")));
            }
        };
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.trim_end();
        if !output.status.success() {
            return Err(Failure::tool(format!("{program} failed:\n{said}")));
        }
        if !said.is_empty() {
            terminal::note(said);
        }
        let binary =
            std::fs::read(scratch.path().join(BINARY)).ok().filter(|binary| is_arm(binary));
        binary.map(Some).ok_or_else(|| {
            Failure::tool(format!("{program} did not make an ARM program"))
                .with_help(format!("{VARIABLE} must name a cross compiler, such as `{GCC}`"))
        })
    }

    fn command(&self, folder: &Path, sources: &Files) -> Command {
        let mut command = programs::command(self.program());
        command
            .args(self.arguments.split_whitespace())
            .args(FLAGS)
            .args(sources.keys().filter(|name| name.ends_with(".c")))
            .args(["-lm", "-o", BINARY])
            .current_dir(folder);
        command
    }

    /// Whether this gcc is installed, with its C library. It answers with the bare name when it has no such file.
    fn has_library(&self) -> bool {
        let output = programs::command(self.program()).arg("-print-file-name=libc.a").output();
        output.is_ok_and(|output| output.stdout.trim_ascii() != b"libc.a")
    }
}

fn is_arm(binary: &[u8]) -> bool {
    const MACHINE_ARM: [u8; 2] = [40, 0];
    binary.starts_with(b"\x7fELF") && binary.get(18..20) == Some(&MACHINE_ARM)
}
