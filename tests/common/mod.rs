//! What the end-to-end tests share.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub(crate) const SYNTH: &str = env!("CARGO_BIN_EXE_synth");

/// A path in the repository.
pub(crate) fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What a finished program left.
#[derive(Debug)]
pub(crate) struct Ran {
    /// The exit status; -1 after a signal.
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "stdout:\n{}\nstderr:\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).expect("standard output is JSON")
    }
}

/// Runs a program to its end. A missing one fails the test.
#[track_caller]
pub(crate) fn run(command: Command, input: &str) -> Ran {
    let program = command.get_program().to_owned();
    let output = match assert_cmd::Command::from_std(command).write_stdin(input).output() {
        Ok(output) => output,
        Err(error) => panic!("cannot run {program:?} ({error}); scripts/test installs it"),
    };
    Ran {
        code: output.status.code().unwrap_or(-1),
        out: String::from_utf8_lossy(&output.stdout).into_owned(),
        err: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

/// A scratch folder in which commands run.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().expect("a scratch folder"))
    }

    /// A folder that holds `spec.spectra`.
    pub(crate) fn with_spec(text: &str) -> Self {
        let folder = Self::new();
        folder.write("spec.spectra", text);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().expect("a parent")).expect("a writable folder");
        std::fs::write(path, content).expect("a writable file");
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect(name)
    }

    pub(crate) fn command(&self, program: impl AsRef<std::ffi::OsStr>, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    /// synth as a terminal starts it. Tests that run as a shell's background job inherit an ignored Ctrl-C.
    pub(crate) fn interruptible(&self, args: &[&str]) -> Command {
        self.command("/usr/bin/env", &[&["--default-signal=INT", SYNTH], args].concat())
    }

    #[track_caller]
    pub(crate) fn synth(&self, args: &[&str]) -> Ran {
        run(self.command(SYNTH, args), "")
    }
}

/// A reader's error as it is drawn if its first proposal passes the trial.
pub(crate) fn as_proposed(error: &synth::Diagnostic, sources: &synth::Sources) -> String {
    let mut error = error.clone();
    let proposed = error.proposals.first().map(|it| it.sentence.clone());
    error.help = proposed.filter(|it| !it.is_empty()).or(error.help);
    error.render(sources, false)
}
