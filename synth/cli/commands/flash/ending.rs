//! How a run on the brick ended, as the program's last line tells it.
//!
//! An exit status cannot tell it. `brickrun` gives 0 after any SIGKILL, also that of a hung program, and 1
//! both after a crash and when it is busy. Pybricks 4 has no status at all.

use std::io::{BufRead, BufReader, IsTerminal, Read};

use crate::outcome::{Answer, Failure, Outcome};
use crate::terminal;

/// What the program says after `outcome: `.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// By a signal, or by the stop button of Pybricks 4.
    Stopped,
    /// On a broken assumption.
    Violation,
    /// A motor or a sensor was missing, or was lost.
    Device,
    /// By an exception, or by a signal such as SIGSEGV.
    Crash,
    /// It stopped ticking, so its guard process killed it.
    Hang,
    /// Its guard process saw it die, and cannot tell the back button from a crash.
    Killed,
}

const WORDS: [(&str, Ending); 6] = [
    ("stopped", Ending::Stopped),
    ("violation", Ending::Violation),
    ("device", Ending::Device),
    ("crash", Ending::Crash),
    ("hang", Ending::Hang),
    ("killed", Ending::Killed),
];

impl Ending {
    /// Reads `outcome: WORD`, which the Pybricks program prints as a comment of its trace.
    pub(super) fn told_by(line: &str) -> Option<Self> {
        let told = line.strip_prefix("# ").unwrap_or(line).strip_prefix("outcome: ")?;
        WORDS.iter().find(|(word, _)| *word == told).map(|(_, ending)| *ending)
    }

    pub(super) fn word(self) -> &'static str {
        WORDS[self as usize].0
    }

    pub(super) fn outcome(self) -> Outcome {
        let cause = match self {
            Self::Stopped => return Ok(Answer::Yes),
            Self::Violation => return Ok(Answer::No),
            Self::Device => "the program ended because a motor or a sensor is missing or failed",
            Self::Crash | Self::Killed => "the program crashed",
            Self::Hang => "the program hung, and was killed",
        };
        Err(Failure::tool(cause).with_help("its own messages, above, say more"))
    }
}

/// The lines of a stream, without their ends. Pybricks 4 ends them with `\r\n`.
pub(super) fn lines(stream: impl Read) -> impl Iterator<Item = String> {
    let lines = BufReader::new(stream).split(b'\n').map_while(Result::ok);
    lines.map(|line| String::from_utf8_lossy(&line).trim_end_matches('\r').to_owned())
}

/// Passes on a line of the program's standard output. With `json`, ours is kept for the result.
pub(super) fn show(line: &str, json: bool) {
    if json {
        return terminal::note(line);
    }
    terminal::say(line);
    // A user who sends the trace to a file should still see why the robot stopped.
    let message = line.strip_prefix("# ").filter(|text| !text.starts_with("synth-trace"));
    if let Some(message) = message.filter(|_| !std::io::stdout().is_terminal()) {
        terminal::note(message);
    }
}
