//! Runs the `pybricks` target's program under MicroPython, with stand-ins for the modules of Pybricks.
//!
//! The program prints each call and waits for the answer. A `wait` is answered when the brick's clock has
//! moved on that far.

mod calls;

use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};

use synth_wiring::{Hub, Stop};
use tempfile::TempDir;

use self::calls::Calls;
use super::watchdog::Watchdog;
use super::{BrickError, Output, Program, Shared, Signal};

macro_rules! files {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("python/", $name)))),+] };
}

const FILES: &[(&str, &str)] = files!(
    "launch.py",
    "standin/__init__.py",
    "standin/builtin.py",
    "standin/hubs.py",
    "standin/motor.py",
    "standin/parameters.py",
    "standin/remote.py",
    "standin/sensors.py",
    "standin/tools.py"
);

/// What a line that is a call starts with.
const CALL: char = '\x01';

/// The versions of Pybricks that the virtual brick can behave as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PybricksVersion {
    /// 2.0, which runs on ev3dev.
    Two,
    /// 4, which is the whole firmware of an EV3 or a later hub.
    Four,
}

pub(super) struct Pybricks {
    brick: Shared,
    child: Arc<Mutex<Child>>,
    answers: ChildStdin,
    lines: BufReader<PipeReader>,
    state: State,
    version: PybricksVersion,
    calls: Calls,
    /// What `synth flash` would make of the outcome that the program has told.
    told: Option<i32>,
    watchdog: Watchdog,
    _folder: TempDir,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Awake,
    /// In `wait`, which will get this answer.
    Waiting {
        until: u64,
        answer: &'static str,
    },
    Killed,
    Ended,
}

impl Pybricks {
    pub(super) fn start(
        brick: &Shared,
        micropython: &Path,
        source: &Path,
        version: PybricksVersion,
        hub: Hub,
    ) -> Result<Self, BrickError> {
        brick.lock().behave_as(version);
        Self::spawn(brick, micropython, source, version, hub.word())
            .map_err(BrickError::while_trying("start MicroPython"))
    }

    fn spawn(
        brick: &Shared,
        micropython: &Path,
        source: &Path,
        version: PybricksVersion,
        hub: &str,
    ) -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        std::fs::create_dir(folder.path().join("standin"))?;
        for (name, text) in FILES {
            std::fs::write(folder.path().join(name), text)?;
        }
        std::fs::copy(source.join("main.py"), folder.path().join("main.py"))?;

        let (lines, output) = io::pipe()?;
        let mut child = Command::new(std::path::absolute(micropython)?)
            .args(["launch.py", if version == PybricksVersion::Two { "2" } else { "4" }, hub])
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stdout(output.try_clone()?)
            .stderr(output)
            .spawn()?;
        let answers = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let child = Arc::new(Mutex::new(child));
        let watched = Arc::clone(&child);
        Ok(Self {
            brick: brick.clone(),
            child,
            answers,
            lines: BufReader::new(lines),
            state: State::Awake,
            version,
            calls: Calls::new(version),
            told: None,
            watchdog: Watchdog::new(move || drop(end(&watched, true)))?,
            _folder: folder,
        })
    }

    /// Answers calls until the program waits or ends.
    fn serve(&mut self, starved: bool) -> io::Result<Vec<Output>> {
        let now = self.brick.lock().now;
        match self.state {
            State::Killed => return Ok(vec![self.finish(true)?]),
            State::Awake => {}
            State::Waiting { until, answer } if until <= now && !starved => self.reply(answer)?,
            State::Waiting { .. } | State::Ended => return Ok(Vec::new()),
        }
        let mut outputs = Vec::new();
        let mut line = Vec::new();
        while self.lines.read_until(b'\n', &mut line)? > 0 {
            let text = String::from_utf8_lossy(&line);
            let (printed, call) = text.trim_end().split_once(CALL).unwrap_or((text.trim_end(), ""));
            outputs.extend(classify(printed));
            self.told = status_told_by(printed).or(self.told);
            if let Some(ms) = call.strip_prefix("wait ") {
                let until = now.saturating_add(ms.parse().unwrap_or(u64::MAX));
                self.state = State::Waiting { until, answer: "0" };
                return Ok(outputs);
            } else if !call.is_empty() {
                let answer = self.calls.answer(&mut self.brick.lock(), call);
                self.reply(&answer)?;
            }
            line.clear();
        }
        outputs.push(self.finish(false)?);
        Ok(outputs)
    }

    fn reply(&mut self, answer: &str) -> io::Result<()> {
        self.answers.write_all(format!("{answer}\n").as_bytes())
    }

    /// However a program ends, Pybricks 4 lets the motors coast and silences the speaker, and so
    /// does `brickrun` after 2.0.
    fn finish(&mut self, kill: bool) -> io::Result<Output> {
        self.state = State::Ended;
        self.brick.lock().motors.drivers().for_each(|motor| motor.stop(Stop::Coast));
        self.brick.lock().speaker.sound(0);
        let status = end(&self.child, kill)?.filter(|_| !kill);
        // Pybricks 4 has no exit status.
        Ok(Output::Ended(self.told.filter(|_| self.version == PybricksVersion::Four).or(status)))
    }
}

fn end(child: &Mutex<Child>, kill: bool) -> io::Result<Option<i32>> {
    let mut child = child.lock().unwrap_or_else(PoisonError::into_inner);
    if kill {
        child.kill()?;
    }
    Ok(child.wait()?.code())
}

fn status_told_by(line: &str) -> Option<i32> {
    line.strip_prefix("# outcome: ").map(|outcome| match outcome {
        "stopped" => 0,
        "device" => 4,
        _ => 1,
    })
}

/// The program prints its messages as comments of its trace. Hooks and tracebacks print anything.
fn classify(line: &str) -> Option<Output> {
    Some(match line {
        "" => return None,
        _ if line.starts_with('@') || synth_run::trace::is_directive(line) => {
            Output::Trace(line.to_owned())
        }
        _ => Output::Message(line.strip_prefix("# ").unwrap_or(line).to_owned()),
    })
}

impl Program for Pybricks {
    fn run(&mut self, starved: bool) -> Result<Vec<Output>, BrickError> {
        let outputs = self.serve(starved);
        self.watchdog.feed()?;
        outputs.map_err(BrickError::while_trying("talk to MicroPython"))
    }

    fn signal(&mut self, signal: Signal) -> Result<(), BrickError> {
        self.state = match signal {
            _ if self.state == State::Ended => State::Ended,
            Signal::Kill => State::Killed,
            Signal::Int => State::Waiting { until: 0, answer: "!KeyboardInterrupt" },
            // Pybricks 2.0 catches no other signal. On 4, they stand for the stop button.
            _ if self.version == PybricksVersion::Two => State::Killed,
            Signal::Term | Signal::Hup => State::Waiting { until: 0, answer: "!SystemExit" },
        };
        Ok(())
    }
}

impl Drop for Pybricks {
    fn drop(&mut self) {
        // It is gone already if this fails.
        let _ = end(&self.child, true);
    }
}
