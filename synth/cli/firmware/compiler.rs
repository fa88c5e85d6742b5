//! The ARM cross compiler.

use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use super::folder::Files;
use super::{BINARY, sha256};
use crate::limits::LimitArgs;
use crate::outcome::Failure;
use crate::terminal;

const VARIABLE: &str = "SYNTH_ARM_CC";
const DEFAULT: &str = "arm-linux-gnueabi-gcc -mcpu=arm926ej-s -mfloat-abi=soft";
/// The brick's C library is too old for anything but a static program.
const FLAGS: [&str; 6] = ["-std=gnu99", "-Os", "-Wall", "-Wextra", "-static", "-s"];

/// A command, with the flags that choose the EV3's processor.
pub(crate) struct Compiler {
    command: String,
}

impl Compiler {
    pub(crate) const CURE: &str = if cfg!(target_os = "linux") {
        "install gcc-arm-linux-gnueabi and libc6-dev-armel-cross"
    } else {
        "run `pip install ziglang==0.14.1` and set SYNTH_ARM_CC to \
         `python3 -m ziglang cc -target arm-linux-musleabi -mcpu=arm926ej_s`"
    };

    pub(crate) fn chosen() -> Self {
        let given = std::env::var(VARIABLE).ok().filter(|command| !command.trim().is_empty());
        Self { command: given.unwrap_or(DEFAULT.into()) }
    }

    pub(crate) fn program(&self) -> &str {
        self.command.split_whitespace().next().unwrap_or_default()
    }

    /// A digest of all that the binary is made from.
    pub(super) fn recipe(&self, sources: &Files) -> String {
        let digests = Vec::from_iter(sources.values().map(|source| sha256(source)));
        sha256(format!("{} {FLAGS:?} {digests:?}", self.command).as_bytes())
    }

    /// Whether it can link a static program for the brick.
    pub(crate) fn works(&self) -> bool {
        let source = b"#include <stdio.h>\nint main(void) { return puts(\"\"); }\n";
        matches!(
            self.link(&Files::from([("main.c", source.to_vec())]), &LimitArgs::default()),
            Ok(Some(_))
        )
    }

    /// Gives nothing if the default compiler, or its C library, is not installed.
    pub(super) fn link(
        &self,
        sources: &Files,
        limits: &LimitArgs,
    ) -> Result<Option<Vec<u8>>, Failure> {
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
            Err(error) if error.kind() == ErrorKind::NotFound && self.command == DEFAULT => {
                return Ok(None);
            }
            Err(error) => {
                return Err(Failure::tool(format!("cannot run {program}: {error}"))
                    .with_help(format!("{VARIABLE} chooses the ARM compiler")));
            }
        };
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.trim_end();
        if !output.status.success() {
            if self.command == DEFAULT && !self.has_library() {
                return Ok(None);
            }
            return Err(Failure::tool(format!("{program} failed:\n{said}")));
        }
        if !said.is_empty() {
            terminal::note(said);
        }
        let binary =
            std::fs::read(scratch.path().join(BINARY)).ok().filter(|binary| is_arm(binary));
        binary.map(Some).ok_or_else(|| {
            Failure::tool(format!("{program} did not make an ARM program"))
                .with_help(format!("{VARIABLE} must name a cross compiler, such as `{DEFAULT}`"))
        })
    }

    fn command(&self, folder: &Path, sources: &Files) -> Command {
        // A relative path starts at the user's folder, not at the one that it runs in.
        let program = Path::new(self.program());
        let absolute =
            std::path::absolute(program).ok().filter(|_| program.components().count() > 1);
        let mut command = Command::new(absolute.as_deref().unwrap_or(program));
        command
            .args(self.command.split_whitespace().skip(1))
            .args(FLAGS)
            .args(sources.keys().filter(|name| name.ends_with(".c")))
            .args(["-lm", "-o", BINARY])
            .current_dir(folder);
        command
    }

    /// gcc answers with the bare name when it has no such file.
    fn has_library(&self) -> bool {
        let output = Command::new(self.program()).arg("-print-file-name=libc.a").output();
        output.is_ok_and(|output| output.stdout.trim_ascii() != b"libc.a")
    }
}

fn is_arm(binary: &[u8]) -> bool {
    const MACHINE_ARM: [u8; 2] = [40, 0];
    binary.starts_with(b"\x7fELF") && binary.get(18..20) == Some(&MACHINE_ARM)
}
