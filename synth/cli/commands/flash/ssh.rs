//! Uploading and running over one connection of the user's own `ssh`.
//!
//! The session has no terminal, which would mangle the program's bytes. So nothing on the brick would hear
//! of Ctrl-C or a lost link; instead `receive.sh` stops the robot when its standard input ends or falls
//! silent.

use std::io::Write;
use std::process::{ChildStdin, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use super::ending::{self, Ending};
use crate::firmware::sha256;
use crate::outcome::Failure;
use crate::{limits, packages, programs, terminal};

const RECEIVER: &str = include_str!("receive.sh");
const UPLOADED: &str = "synth: uploaded";
/// How long standard error may stay silent, once ssh has ended, before it counts as closed.
const LAST_WORDS: Duration = Duration::from_secs(2);
const OPTIONS: [&str; 5] = ["-T", "-o", "ConnectTimeout=30", "-o", "ServerAliveInterval=5"];

/// `[USER@]HOST`, or `ssh://[USER@]HOST[:PORT]`, with nothing that ssh or a shell could take for syntax.
pub(super) struct Host(pub(super) String);

impl Host {
    pub(super) fn parse(text: &str) -> Result<Self, Failure> {
        let plain = |part: &str| {
            let allowed = |c: char| c.is_ascii_alphanumeric() || "._-:%".contains(c);
            !part.is_empty() && !part.starts_with('-') && part.chars().all(allowed)
        };
        if text.strip_prefix("ssh://").unwrap_or(text).splitn(2, '@').all(plain) {
            return Ok(Self(text.to_owned()));
        }
        Err(Failure::input(format!("`{}` is not a host", text.escape_debug()))
            .with_help("write USER@HOST, such as robot@192.168.0.5, or ssh://USER@HOST:PORT"))
    }
}

/// A file name in `~/synth` on the brick, made of letters, digits, `-`, `_` and `.`.
pub(super) struct RemoteName(String);

impl RemoteName {
    pub(super) fn new(stem: &str, extension: &str) -> Self {
        let stem = stem.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        Self(stem.chars().take(48).chain(extension.chars()).collect())
    }

    pub(super) fn path(&self) -> String {
        format!("synth/{}", self.0)
    }
}

pub(super) struct Session<'a> {
    pub(super) host: &'a Host,
    pub(super) name: &'a RemoteName,
    pub(super) program: &'a [u8],
    pub(super) run: bool,
    /// Whether standard output is kept for JSON.
    pub(super) json: bool,
}

impl Session<'_> {
    /// Calls `uploaded` once the program is in place. With `run`, gives how the run ended.
    pub(super) fn carry_out(&self, uploaded: impl FnOnce()) -> Result<Option<Ending>, Failure> {
        let mut command = programs::command("ssh");
        command.args(OPTIONS).args(["--", &self.host.0, &self.remote_command()]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut ssh = command.spawn().map_err(|error| {
            Failure::tool(format!("cannot run ssh: {error}")).with_help(packages::SSH)
        })?;
        let pipes = ssh.stdin.take().zip(ssh.stdout.take()).zip(ssh.stderr.take());
        let ((stdin, stdout), stderr) = pipes.expect("all three are piped");
        let program = self.program.to_vec();
        // The ev3dev program tells its outcome on standard error, and the Pybricks one on standard output.
        let (tell, errors) = mpsc::channel();
        let listening = limits::spawn(move || {
            for line in ending::lines(stderr) {
                terminal::note(&line);
                let _ = Ending::told_by(&line).map(|told| tell.send(told));
            }
        });
        // The program goes last, so that no robot starts unless it is listened to.
        if let Err(failure) = listening.and_then(|_| limits::spawn(move || feed(stdin, &program))) {
            let _ = ssh.kill().and_then(|()| ssh.wait());
            return Err(failure);
        }

        let mut lines = ending::lines(stdout);
        // The brick's login scripts may print something first.
        let arrived = lines.any(|line| line.ends_with(UPLOADED));
        if arrived {
            uploaded();
        }
        let shown = lines.inspect(|line| ending::show(line, self.json));
        let told = shown.filter_map(|line| Ending::told_by(&line)).last();
        let status = ssh.wait().map_err(|error| Failure::tool(format!("lost ssh: {error}")))?;
        // A connection that ssh shares with later calls keeps standard error open.
        let told = std::iter::from_fn(|| errors.recv_timeout(LAST_WORDS).ok()).last().or(told);
        match (arrived, self.run) {
            (false, _) => Err(self.failed_upload(status)),
            (true, false) => Ok(None),
            (true, true) => self.ending(told, status).map(Some),
        }
    }

    fn remote_command(&self) -> String {
        let code = RECEIVER.lines().filter(|line| !line.trim_start().starts_with('#'));
        let script = Vec::from_iter(code).join("\n");
        let (name, size, sum) = (&self.name.0, self.program.len(), sha256(self.program));
        let action = if self.run { "run" } else { "upload" };
        format!("bash -c '{script}' synth '{name}' {size} {sum} {action}")
    }

    fn failed_upload(&self, status: ExitStatus) -> Failure {
        let host = &self.host.0;
        let (cause, cure) = match status.code() {
            Some(90) => {
                (format!("cannot write ~/synth on {host}"), "free some space on the brick's card")
            }
            Some(91) => (format!("the program reached {host} damaged or cut short"), "flash again"),
            Some(255) | None => (
                format!("cannot reach {host}, or the link dropped"),
                "check that the brick is on and connected, and use the IP address at the top of its \
                 screen; ev3dev's login is robot, with the password maker",
            ),
            Some(_) => (
                format!("the upload to {host} failed ({status})"),
                "check that the brick runs ev3dev",
            ),
        };
        Failure::tool(format!("{cause}; a program that was on the brick is still whole"))
            .with_help(cure)
    }

    fn ending(&self, told: Option<Ending>, status: ExitStatus) -> Result<Ending, Failure> {
        let host = &self.host.0;
        match (told, status.code()) {
            // The back button is a SIGKILL, the one signal after which brickrun gives 0.
            (None | Some(Ending::Killed), Some(0)) => Ok(Ending::Stopped),
            (Some(Ending::Killed), _) => Ok(Ending::Crash),
            (Some(told), _) => Ok(told),
            (None, Some(92)) => Err(Failure::tool(format!("{host} has no brickrun"))
                .with_help("check that the brick runs ev3dev-stretch")),
            (None, Some(255) | None) => Err(Failure::tool(format!("the link to {host} dropped"))
                .with_help(
                    "the robot stops by itself once the link has been silent for 5 seconds",
                )),
            (None, Some(code)) => Err(Failure::tool(format!(
                "the program on {host} crashed or did not start (status {code})"
            ))
            .with_help("the messages above name the cause")),
        }
    }
}

/// Ends when ssh does, which then says why.
fn feed(mut stdin: ChildStdin, program: &[u8]) -> std::io::Result<()> {
    stdin.write_all(program)?;
    loop {
        stdin.write_all(b"\n")?;
        std::thread::sleep(Duration::from_secs(1));
    }
}
