//! Solves a saved file with `synth check` and `synth explain`.
//!
//! They run as processes of their own, so that an edit can end one at once, with all its memory.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;
use serde_json::Value;

use crate::limits;

pub(super) enum Finding {
    Realizable,
    /// The core follows, if it is found in time.
    Unrealizable,
    Core(Vec<CoreMember>),
    NoVerdict(String),
    NoCore(String),
}

#[derive(Deserialize)]
pub(super) struct CoreMember {
    pub(super) name: String,
    pub(super) line: usize,
}

/// Dropping it ends the work.
pub(super) struct Job(Arc<Control>);

#[derive(Default)]
struct Control(Mutex<State>);

#[derive(Default)]
struct State {
    is_cancelled: bool,
    process: Option<Child>,
}

impl Job {
    pub(super) fn start(
        path: PathBuf,
        options: Vec<String>,
        report: impl Fn(Finding) + Clone + Send + 'static,
    ) -> Self {
        let control = Arc::new(Control::default());
        let job = Self(control.clone());
        let tell = report.clone();
        if limits::spawn(move || control.solve(&path, &options, tell)).is_err() {
            report(Finding::NoVerdict(limits::NO_THREAD.into()));
        }
        job
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.is_cancelled = true;
        if let Some(process) = &mut state.process {
            // It fails only if the process has ended already.
            let _ = process.kill();
        }
    }
}

impl Control {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn solve(&self, path: &Path, options: &[String], report: impl Fn(Finding)) {
        match self.ask(&["check"], path, options) {
            Ok((true, _)) => return report(Finding::Realizable),
            Ok((false, _)) => report(Finding::Unrealizable),
            Err(error) => return report(Finding::NoVerdict(error.to_string())),
        }
        let core = self.ask(&["explain", "--core-only"], path, options);
        report(match core.and_then(|(_, answer)| Ok(Vec::deserialize(&answer["core"])?)) {
            Ok(core) => Finding::Core(core),
            Err(error) => Finding::NoCore(error.to_string()),
        });
    }

    /// The command's yes or no, and its JSON.
    fn ask(&self, command: &[&str], path: &Path, options: &[String]) -> io::Result<(bool, Value)> {
        let mut synth = Command::new(std::env::current_exe()?);
        synth.args(command).arg("--json").args(options).arg(path);
        let (status, output) = self.run(synth)?;
        let answer: Value = serde_json::from_slice(&output).unwrap_or_default();
        match (status, answer["diagnostics"][0]["message"].as_str()) {
            (Some(status @ (0 | 1)), _) if answer.get("error").is_none() => {
                Ok((status == 0, answer))
            }
            (_, cause) => Err(io::Error::other(cause.unwrap_or("the solver failed"))),
        }
    }

    fn run(&self, mut command: Command) -> io::Result<(Option<i32>, Vec<u8>)> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let stdout = match &mut *self.state() {
            State { is_cancelled: true, .. } => None,
            State { process, .. } => process.insert(command.spawn()?).stdout.take(),
        };
        let mut output = Vec::new();
        stdout.ok_or(io::ErrorKind::Interrupted)?.read_to_end(&mut output)?;
        let mut process = self.state().process.take().ok_or(io::ErrorKind::Interrupted)?;
        Ok((process.wait()?.code(), output))
    }
}
