//! Runs the `pybricks` target's program under MicroPython, with a stand-in for the `pybricks` package.
//!
//! The program prints each call and waits for the answer. A `wait` is answered when the brick's clock has
//! moved on that far.

mod calls;

use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};

use synth_wiring::Stop;
use tempfile::TempDir;

use super::watchdog::Watchdog;
use super::{BrickError, Errno, Output, Program, Shared, Signal};

const FILES: [(&str, &str); 6] = [
    ("launch.py", include_str!("python/launch.py")),
    ("pybricks/__init__.py", include_str!("python/pybricks/__init__.py")),
    ("pybricks/ev3devices.py", include_str!("python/pybricks/ev3devices.py")),
    ("pybricks/hubs.py", include_str!("python/pybricks/hubs.py")),
    ("pybricks/parameters.py", include_str!("python/pybricks/parameters.py")),
    ("pybricks/tools.py", include_str!("python/pybricks/tools.py")),
];

/// What a line that is a call starts with.
const CALL: char = '\x01';

pub(super) struct Pybricks {
    brick: Shared,
    child: Arc<Mutex<Child>>,
    answers: ChildStdin,
    lines: BufReader<PipeReader>,
    state: State,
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
    ) -> Result<Self, BrickError> {
        Self::spawn(brick, micropython, source)
            .map_err(BrickError::while_trying("start MicroPython"))
    }

    fn spawn(brick: &Shared, micropython: &Path, source: &Path) -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        std::fs::create_dir(folder.path().join("pybricks"))?;
        for (name, text) in FILES {
            std::fs::write(folder.path().join(name), text)?;
        }
        std::fs::copy(source.join("main.py"), folder.path().join("main.py"))?;

        let (lines, output) = io::pipe()?;
        let mut child = Command::new(std::path::absolute(micropython)?)
            .arg("launch.py")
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
            watchdog: Watchdog::new(move || drop(end(&watched, true))),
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
            match call.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["wait", ms] => {
                    let until = now.saturating_add(ms.parse().unwrap_or(u64::MAX));
                    self.state = State::Waiting { until, answer: "0" };
                    return Ok(outputs);
                }
                ref call => self.answer(call)?,
            }
            line.clear();
        }
        outputs.push(self.finish(false)?);
        Ok(outputs)
    }

    fn answer(&mut self, call: &[&str]) -> io::Result<()> {
        let answer = calls::answer(&mut self.brick.lock(), call);
        match answer {
            Ok(value) => self.reply(&value.to_string()),
            Err(Errno::NoValue) => self.reply("E5"),
            Err(Errno::NoDevice) => self.reply("E19"),
            Err(Errno::Invalid) => self.reply("E22"),
        }
    }

    fn reply(&mut self, answer: &str) -> io::Result<()> {
        self.answers.write_all(format!("{answer}\n").as_bytes())
    }

    /// However a program ends, Pybricks 4 lets the motors coast, and so does `brickrun` after 2.0.
    fn finish(&mut self, kill: bool) -> io::Result<Output> {
        self.state = State::Ended;
        self.brick.lock().motors.drivers().for_each(|motor| motor.stop(Stop::Coast));
        Ok(Output::Ended(end(&self.child, kill)?.filter(|_| !kill)))
    }
}

fn end(child: &Mutex<Child>, kill: bool) -> io::Result<Option<i32>> {
    let mut child = child.lock().unwrap_or_else(PoisonError::into_inner);
    if kill {
        child.kill()?;
    }
    Ok(child.wait()?.code())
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
            Signal::Int => State::Waiting { until: 0, answer: "interrupt" },
            Signal::Term | Signal::Hup => State::Waiting { until: 0, answer: "stop" },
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
