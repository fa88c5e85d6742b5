//! The time and memory that the user allows, and the progress shown while they are spent.

use std::io::{self, IsTerminal, Read, Seek};
use std::num::NonZeroUsize;
use std::process::{Command, Output};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use serde_json::json;
use synth_bdd::{Budget, Exhausted};
use synth_spec::{Diagnostic, Sources};

use crate::outcome::Failure;
use crate::{allocator, diagnostics};

/// Work that ends sooner shows no progress.
const QUIET: Duration = Duration::from_millis(400);
/// As much as the main thread has on Linux and macOS.
const STACK_BYTES: usize = 8 << 20;
/// The address space that the program, its stacks and its specification are taken to need.
const OWN_BYTES: u64 = 64 << 20;

/// Whether the system allows less memory than `--memory` does.
static SYSTEM_BINDS: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct LimitArgs {
    /// Give up after this long, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up beyond this much memory, such as 512M or 2G, with exit status 3 [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,
    /// Work on at most this many threads; the result is the same [default: about one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The time limit covers all the work of a command together.
    #[arg(skip)]
    started: OnceLock<Instant>,
}

impl LimitArgs {
    /// When the time is up, if it is limited.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.started.get_or_init(Instant::now).checked_add(self.timeout?)
    }

    /// Runs `work`, which cannot watch the clock itself, and abandons it at the deadline. So it must leave
    /// nothing half-written.
    pub(crate) fn within<T: Send + 'static>(
        &self,
        activity: &str,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let Some(deadline) = self.deadline() else { return Ok(work()) };
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let worker = thread.spawn(move || drop(sender.send(work()))).map_err(|_| no_thread())?;
        match receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(result) => Ok(result),
            Err(RecvTimeoutError::Disconnected) if let Err(panic) = worker.join() => {
                std::panic::resume_unwind(panic)
            }
            Err(_) => Err(out_of_time(activity)),
        }
    }

    /// As [`Command::output`], but the program is killed at the deadline.
    pub(crate) fn output(
        &self,
        activity: &str,
        command: &mut Command,
    ) -> Result<io::Result<Output>, Failure> {
        let Some(deadline) = self.deadline() else { return Ok(command.output()) };
        output_by(deadline, command).transpose().ok_or_else(|| out_of_time(activity))
    }

    /// Runs `work` within the limits, showing its progress on a terminal.
    pub(crate) fn run<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let started = *self.started.get_or_init(Instant::now);
        let mut budget = Budget::default();
        budget.deadline = self.deadline();
        if let Some(memory) = self.memory {
            budget.memory = memory;
            allocator::give_back_large_blocks();
        }
        if let Some(room) = room_for_diagrams().filter(|&room| room < budget.memory) {
            budget.memory = room;
            SYSTEM_BINDS.store(true, Ordering::Relaxed);
        }
        budget.jobs = self.jobs.map_or(0, NonZeroUsize::get);

        let bar: Arc<OnceLock<ProgressBar>> = Arc::default();
        if std::io::stderr().is_terminal() {
            let bar = Arc::clone(&bar);
            budget.observer = Some(Arc::new(move |activity, nodes| {
                if started.elapsed() > QUIET {
                    let message = format!("{activity} ({} nodes)", HumanCount(nodes as u64));
                    let bar = bar.get_or_init(|| spinner(started));
                    bar.set_message(message);
                    // A steady tick would need a thread, and panics without one.
                    bar.tick();
                }
            }));
        }
        let result = work(&budget);
        if let Some(bar) = bar.get() {
            bar.finish_and_clear();
        }
        result
    }
}

fn spinner(started: Instant) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
    ProgressBar::new_spinner().with_style(style).with_elapsed(started.elapsed())
}

/// What the system's limit leaves for the diagrams. They reserve more addresses than they fill.
fn room_for_diagrams() -> Option<u64> {
    let limit = allocator::address_space()?;
    Some(limit.saturating_sub(OWN_BYTES).max(limit / 4) / 3 * 2)
}

/// The output goes to files and not to pipes, which a child of the killed program could hold open.
fn output_by(deadline: Instant, command: &mut Command) -> io::Result<Option<Output>> {
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut child = command.stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let content = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| bytes)
    };
    while Instant::now() < deadline {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(Output { status, stdout: content(stdout)?, stderr: content(stderr)? }));
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill()?;
    child.wait().map(|_| None)
}

/// `activity` is such as "compiling for the brick".
pub(crate) fn out_of_time(activity: &str) -> Failure {
    Failure::limit(format!("{} while {activity}", Exhausted::Time)).with_help("raise --timeout")
}

impl From<Exhausted> for Failure {
    fn from(limit: Exhausted) -> Self {
        let raise = match limit {
            Exhausted::Time => "--timeout",
            Exhausted::Memory if synth_bdd::lacked_threads() => return no_thread(),
            Exhausted::Memory if SYSTEM_BINDS.load(Ordering::Relaxed) => SYSTEM_LIMIT,
            Exhausted::Memory => "--memory",
        };
        Failure::limit(limit.to_string()).with_help(help(raise))
    }
}

const SYSTEM_LIMIT: &str = cfg_select! {
    windows => "the size of Windows' paging file",
    _ => "the system's limit on memory (`ulimit -a` shows it)",
};

fn help(raise: &str) -> String {
    format!("raise {raise}, or make the specification's ranges smaller")
}

pub(crate) const NO_THREAD: &str = "the system refused to start a thread";

/// As [`std::thread::spawn`], which would panic if the system refused.
pub(crate) fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Failure> {
    std::thread::Builder::new().spawn(work).map_err(|_| no_thread())
}

/// Runs `work` with the stack that the main thread has elsewhere. On Windows it has an eighth of that.
pub(crate) fn on_a_full_stack<T: Send>(
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> Result<T, Failure> {
    if !cfg!(windows) {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let ended = thread.map_err(|_| no_thread())?.join();
        ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn no_thread() -> Failure {
    Failure::limit(NO_THREAD).with_help(cfg_select! {
        windows => "close some other programs",
        _ => "raise its limit on processes or on memory (`ulimit -a` shows both)",
    })
}

/// The limit that `error` stands for, if the system refused a thread, a process or memory.
pub(crate) fn behind(error: &io::Error) -> Option<Failure> {
    match error.kind() {
        io::ErrorKind::WouldBlock => Some(no_thread()),
        io::ErrorKind::OutOfMemory => Some(no_memory()),
        _ => error.get_ref()?.downcast_ref::<Exhausted>().map(|&limit| limit.into()),
    }
}

/// The reader maps a deep stack, and takes a refusal for a file that it cannot read.
pub(crate) fn of_reading(error: synth::Error) -> Failure {
    let refused = io::Error::from_raw_os_error(libc::ENOMEM).to_string();
    let is_refused =
        error.diagnostics().iter().any(|it| it.labels.is_empty() && it.message.ends_with(&refused));
    if cfg!(unix) && is_refused { no_memory() } else { error.into() }
}

fn no_memory() -> Failure {
    Failure::limit(Exhausted::Memory.to_string()).with_help(format!("raise {SYSTEM_LIMIT}"))
}

/// What the command says on standard error and on standard output if the system refuses it memory. It is
/// made beforehand, since nothing can be made then.
pub(crate) fn out_of_memory(json: bool) -> [String; 2] {
    let error = Diagnostic::error(format!("{}, so the verdict is unknown", Exhausted::Memory));
    let (error, sources) = (error.with_help(help(SYSTEM_LIMIT)), Sources::default());
    let result = || {
        let diagnostics = [diagnostics::to_json(&error, &sources)];
        format!("{}\n", json!({ "error": "limit", "diagnostics": diagnostics, "warnings": [] }))
    };
    [error.render(&sources, false) + "\n", json.then(result).unwrap_or_default()]
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".to_owned())
}

fn size(text: &str) -> Result<u64, String> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let power = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        "T" | "TB" | "TIB" => Some(4),
        _ => None,
    };
    let number = digits.trim().parse::<f64>().ok().filter(|&number| number > 0.0);
    let bytes = number.zip(power).map(|(number, power)| (number * 1024f64.powi(power)) as u64);
    bytes.ok_or_else(|| "expected a size, such as 512M or 2G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_times_are_read_as_people_write_them() {
        assert_eq!(
            ["512M", "1.5g", "2GiB", "64 MB", "100"].map(size).map(Result::ok),
            [Some(512 << 20), Some(3 << 29), Some(2 << 30), Some(64 << 20), Some(100)]
        );
        assert!(["", "G", "-1G", "0", "4X", "nan"].map(size).iter().all(Result::is_err));
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["", "-1", "inf", "soon"].map(seconds).iter().all(Result::is_err));
    }
}
