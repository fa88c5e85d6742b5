//! Runs the `ev3dev` target's binary, unmodified, under qemu.

mod fuse;
#[cfg(test)]
mod tests;
mod tracee;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use nix::mount::{MntFlags, umount2};
use nix::sys::signal::{self, kill};
use nix::unistd::Pid;
use tracee::Tracee;

use super::watchdog::Watchdog;
use super::{BrickError, Output, Program, Shared, Signal};

pub(super) struct Arm {
    brick: Shared,
    /// First the program, then what it forked.
    processes: Vec<Tracee>,
    trace: Tail,
    messages: Tail,
    reported_end: bool,
    watchdog: Watchdog,
}

impl Arm {
    pub(super) fn start(brick: &Shared, qemu: &Path, binary: &Path) -> Result<Self, BrickError> {
        let io = BrickError::while_trying::<io::Error>("start qemu");
        let (trace, stdout) = Tail::new().map_err(&io)?;
        let (messages, stderr) = Tail::new().map_err(&io)?;
        // The shell waits for its input to end, so that qemu is traced from its first instruction.
        let mut command = Command::new("sh");
        command.args(["-c", "read -r _; exec \"$@\"", "sh"]);
        command.arg(std::path::absolute(qemu).map_err(&io)?);
        command.args(["-cpu", "arm926", "-L", "/proc/self/cwd"]);
        command.arg(std::path::absolute(binary).map_err(&io)?).args(["--trace", "-"]);
        // Else it looks for its folder's name, and complains if the mount is detached by then.
        command.env("PWD", "/proc/self/cwd");
        command.stdin(Stdio::piped()).stdout(stdout).stderr(stderr);

        let mut child = spawn_among_drivers(brick, &mut command)?;
        let pid = Pid::from_raw(child.id() as i32);
        let program = Tracee::seize(pid).map_err(|error| {
            let _ = (child.kill(), child.wait());
            BrickError::Io { doing: "trace qemu, to give it the brick's clock", error }
        })?;
        let watchdog = Watchdog::new(move || _ = kill(pid, signal::SIGKILL))
            .map_err(BrickError::while_trying("watch qemu"))?;
        let processes = vec![program];
        Ok(Self { brick: brick.clone(), processes, trace, messages, reported_end: false, watchdog })
    }

    /// Runs the processes in turn until none is due. Says whether any was.
    fn schedule(&mut self, starved: bool) -> io::Result<bool> {
        let now = self.brick.lock().now;
        let mut any = false;
        loop {
            let mut idle = true;
            let mut index = usize::from(starved);
            while let Some(process) = self.processes.get_mut(index) {
                if process.is_due(now)? {
                    let children = process.run(now)?;
                    let victim = process.victim.take();
                    self.processes.extend(children);
                    if let Some(victim) =
                        self.processes.iter_mut().find(|it| Some(it.pid) == victim)
                    {
                        victim.signal(signal::SIGKILL)?;
                    }
                    idle = false;
                }
                index += 1;
            }
            if idle {
                return Ok(any);
            }
            any = true;
        }
    }

    fn collect(&mut self, starved: bool) -> io::Result<Vec<Output>> {
        let mut outputs = Vec::new();
        if self.schedule(starved)? {
            outputs.extend(self.trace.lines()?.into_iter().map(Output::Trace));
            outputs.extend(self.messages.lines()?.into_iter().map(Output::Message));
        }
        if let Some(status) = self.processes[0].ended().filter(|_| !self.reported_end) {
            self.reported_end = true;
            outputs.push(Output::Ended(status));
        }
        Ok(outputs)
    }
}

impl Program for Arm {
    fn run(&mut self, starved: bool) -> Result<Vec<Output>, BrickError> {
        let outputs = self.collect(starved);
        self.watchdog.feed()?;
        outputs.map_err(BrickError::while_trying("follow qemu"))
    }

    fn signal(&mut self, signal: Signal) -> Result<(), BrickError> {
        let signal = match signal {
            Signal::Kill => signal::SIGKILL,
            Signal::Term => signal::SIGTERM,
            Signal::Int => signal::SIGINT,
            Signal::Hup => signal::SIGHUP,
        };
        self.processes[0].signal(signal).map_err(BrickError::while_trying("signal qemu"))
    }
}

/// Starts a command whose working folder is the root of the brick's files. The mount is detached at once
/// and lasts as long as that folder is in use, so none is left behind however this process ends.
fn spawn_among_drivers(brick: &Shared, command: &mut Command) -> Result<Child, BrickError> {
    let root = tempfile::tempdir().map_err(BrickError::while_trying("make a scratch folder"))?;
    let session = fuser::spawn_mount2(fuse::Drivers::new(brick), root.path(), &[]);
    let _unmounts = session.map_err(BrickError::Fuse)?;
    let child = command.current_dir(root.path()).spawn();
    // Only root may do this. For anyone else, dropping the session has `fusermount3` detach it.
    let _ = umount2(root.path(), MntFlags::MNT_DETACH);
    child.map_err(BrickError::while_trying("start qemu"))
}

/// A file that a process writes. Unlike a pipe, it never fills up while we wait for the process.
struct Tail {
    file: File,
    unfinished: Vec<u8>,
}

impl Tail {
    /// With the end to write to.
    fn new() -> io::Result<(Self, File)> {
        let named = tempfile::NamedTempFile::new()?;
        Ok((Self { file: named.reopen()?, unfinished: Vec::new() }, named.into_file()))
    }

    /// The whole lines written since the last call.
    fn lines(&mut self) -> io::Result<Vec<String>> {
        self.file.read_to_end(&mut self.unfinished)?;
        let end = self.unfinished.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let whole: Vec<u8> = self.unfinished.drain(..end).collect();
        Ok(String::from_utf8_lossy(&whole).lines().map(str::to_owned).collect())
    }
}
