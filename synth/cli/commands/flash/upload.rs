//! Uploading to Pybricks 4, through a command of the user's choice. No shell is involved.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

use super::ending::{self, Ending};
use super::pybricksdev::{self, Interruption};
use crate::outcome::Failure;
use crate::{packages, programs, terminal};

/// A program and its arguments.
pub(super) struct Upload(Vec<OsString>);

impl Upload {
    /// `{file}` is the program, which goes last if no word says where. `{no-start}` is `--no-start`
    /// unless the robot is to run.
    pub(super) fn new(words: &[String], file: &Path, run: bool) -> Self {
        // An absolute path cannot be taken for an option.
        let file = std::path::absolute(file).unwrap_or(Path::new(".").join(file));
        let fill = |word: &String| match word.split_once("{file}") {
            Some((before, after)) => {
                Some(OsString::from_iter([before.as_ref(), file.as_os_str(), after.as_ref()]))
            }
            None if word == "{no-start}" => (!run).then(|| "--no-start".into()),
            None => Some(word.into()),
        };
        let mut filled: Vec<_> = words.iter().filter_map(fill).collect();
        if !words.iter().any(|word| word.contains("{file}")) {
            filled.push(file.into());
        }
        start_only_if(run, &mut filled);
        Self(filled)
    }

    pub(super) fn words(&self) -> Vec<String> {
        self.0.iter().map(|word| word.to_string_lossy().into_owned()).collect()
    }

    /// Whether Ctrl-C stops the robot during [`Self::run`].
    pub(super) fn can_stop(&self) -> bool {
        pybricksdev::stoppable(&self.0).is_some()
    }

    /// Uploads without starting. With `json`, what the command prints goes to standard error.
    pub(super) fn carry_out(&self, json: bool) -> Result<(), Failure> {
        let mut command = command(&self.0);
        if json {
            command.stdout(std::io::stderr());
        }
        self.check(command.status())
    }

    /// Uploads, and shows the run until it ends. Gives none if the command passed on no line of the program.
    /// With `tracing`, the command's own first lines are kept out of the trace.
    pub(super) fn run(&self, json: bool, tracing: bool) -> Result<Option<Ending>, Failure> {
        let mut child = self.start()?;
        let (mut heard, mut told, mut interruption) = (false, None, None);
        for line in ending::lines(child.stdout.take().expect("it is piped")) {
            if let Some(last_line) = Interruption::told_by(&line) {
                interruption = Some(last_line);
                continue;
            }
            heard |= line.starts_with("# ");
            // A program that cannot even be loaded prints no last line of its own.
            let unloaded = line.starts_with("Traceback") || line.starts_with("MemoryError");
            told = Ending::told_by(&line).or(told).or(unloaded.then_some(Ending::Crash));
            if tracing && !heard { terminal::note(line) } else { ending::show(&line, json) }
        }
        let ended = self.check(child.wait());
        let unstopped = |cause| {
            Failure::tool(cause).with_help("the robot may still be running: press its stop button")
        };
        match (told, interruption) {
            (_, Some(Interruption::NotStarted)) => {
                Err(Failure::tool("interrupted before the program was started")
                    .with_help("flash again, since an upload that is cut short leaves no program"))
            }
            (Some(_), _) => Ok(told),
            (None, Some(Interruption::Stopped)) => Ok(Some(Ending::Stopped)),
            (None, Some(Interruption::NoAnswer)) => {
                Err(unstopped("the hub did not confirm that its program has stopped"))
            }
            (None, None) if heard => Err(unstopped("the link ended before the program did")),
            (None, None) => ended.map(|()| None),
        }
    }

    fn start(&self) -> Result<Child, Failure> {
        let stoppable = pybricksdev::stoppable(&self.0);
        let mut command = command(stoppable.as_ref().unwrap_or(&self.0));
        if stoppable.is_some() {
            command.stdin(Stdio::piped());
        }
        // The uploaders are Python programs, which would hold back what they print into a pipe.
        let spawned = command.env("PYTHONUNBUFFERED", "1").stdout(Stdio::piped()).spawn();
        let mut child = spawned.map_err(|error| self.cannot_run(&error))?;
        if let mut input @ Some(_) = child.stdin.take() {
            // The end of its input stops the robot, however it comes: also if no handler can be set.
            let _ = ctrlc::set_handler(move || drop(input.take()));
        }
        Ok(child)
    }

    fn check(&self, status: std::io::Result<ExitStatus>) -> Result<(), Failure> {
        let status = status.map_err(|error| self.cannot_run(&error))?;
        if status.success() {
            return Ok(());
        }
        Err(Failure::tool(format!("{} failed ({status})", self.0[0].display())).with_help(
            "check the USB cable or Bluetooth, and that this uploader suits the brick's Pybricks version",
        ))
    }

    fn cannot_run(&self, error: &std::io::Error) -> Failure {
        Failure::tool(format!("cannot run {}: {error}", self.0[0].display()))
            .with_help(format!("install it; for pybricksdev, {}", packages::UPLOADER))
    }
}

fn command(words: &[OsString]) -> Command {
    let mut command = programs::command(&words[0]);
    // On Windows, Python would read the program, and write to our pipe, in the local code page.
    command.args(&words[1..]).env("PYTHONUTF8", "1");
    command
}

/// `pb run` and `pybricksdev run` start the robot, which must happen only if the user asked for it.
fn start_only_if(run: bool, words: &mut Vec<OsString>) {
    let follows = |program: &str, verb: &str| {
        let named =
            |word: &OsString| Path::new(word).file_stem().is_some_and(|stem| stem == program);
        words.windows(2).position(|pair| named(&pair[0]) && pair[1] == verb).map(|at| at + 1)
    };
    let (wrong, right) = if run { ("download", "run") } else { ("run", "download") };
    if let Some(verb) = follows("pb", wrong) {
        words[verb] = right.into();
    } else if !run
        && follows("pybricksdev", "run").is_some()
        && !words.iter().any(|word| word == "--no-start")
    {
        words.push("--no-start".into());
    }
}
