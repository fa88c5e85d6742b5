//! Running `pybricksdev` so that Ctrl-C stops the robot.
//!
//! Its command only disconnects, but its library can send the protocol's stop command. So the command's
//! own Python runs `stop.py` in its place, with the same arguments.

use std::ffi::OsString;
use std::path::Path;

use crate::{disk, programs};

const SCRIPT: &str = include_str!("stop.py");

/// With these, `pybricksdev run` does not stay with one run, or needs the keyboard.
const OTHER_MODES: [&str; 3] = ["--no-start", "--no-wait", "--stay-connected"];

/// What `stop.py` says last, if it was asked to stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interruption {
    NotStarted,
    Stopped,
    NoAnswer,
}

impl Interruption {
    pub(super) fn told_by(line: &str) -> Option<Self> {
        match line.strip_prefix("synth: ")? {
            "not started" => Some(Self::NotStarted),
            "stopped" => Some(Self::Stopped),
            "no answer" => Some(Self::NoAnswer),
            _ => None,
        }
    }
}

/// The command that does what `words` do, and can stop the robot. There is none unless they are
/// `pybricksdev run …` or `… python -m pybricksdev run …`.
pub(super) fn stoppable(words: &[OsString]) -> Option<Vec<OsString>> {
    let is_named = |word| Path::new(word).file_stem().is_some_and(|stem| stem == "pybricksdev");
    let (before, [program, arguments @ ..]) = words.split_at(words.iter().rposition(is_named)?)
    else {
        return None;
    };
    let has = |wanted: &str| arguments.iter().any(|word| word == wanted);
    if !has("run") || OTHER_MODES.into_iter().any(has) {
        return None;
    }
    let python = match before {
        [] => python_of(&programs::find(program)?)?,
        [python @ .., flag] if flag == "-m" && !python.is_empty() => python.to_vec(),
        _ => return None,
    };
    Some([&python[..], &["-u", "-c", SCRIPT].map(OsString::from), arguments].concat())
}

/// The Python of a launcher that pip, pipx or uv wrote. Anything else may do more than call the library.
fn python_of(launcher: &Path) -> Option<Vec<OsString>> {
    let bytes = std::fs::read(launcher).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let head = &text[..text.find("from pybricksdev.cli import main")?];
    // On Windows this line follows the launcher's own code.
    let named = head.split("#!").skip(1).find_map(|rest| {
        let line = rest.lines().next()?.trim();
        let (path, flag) = line.strip_suffix(" -E").map_or((line, None), |it| (it, Some("-E")));
        let path = Path::new(path.trim_matches('"'));
        let is_python = path.file_name()?.to_str()?.starts_with("python") && path.is_file();
        is_python.then(|| [path.into()].into_iter().chain(flag.map(OsString::from)).collect())
    });
    // A long path, or one with a blank, does not fit that line. A virtual environment has its Python beside it.
    named.or_else(|| {
        let beside = disk::real_path(launcher).ok()?.with_file_name("python");
        Some(vec![programs::find(beside)?.into()])
    })
}
