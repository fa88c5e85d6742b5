//! Gives a process the brick's clock, through `ptrace`.
//!
//! qemu turns the guest's system calls into its own, and each of those stops here. A reading of the clock
//! is overwritten on its way back. A sleep or a `poll` is held at its entry until it would end on the
//! brick's clock, and then goes ahead with a time of zero. Only qemu's own copies of the arguments change,
//! never the guest's memory or code.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, OpenOptionsExt};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::ptrace::{self, Options};
use nix::sys::signal::{Signal, kill};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::Pid;

/// The monotonic clock at the start: 5 s before 32 bits of milliseconds run over, to catch that too.
const UPTIME_MS: u64 = (1 << 32) - 5000;
const WORD: u64 = size_of::<usize>() as u64;
/// Keys of the auxiliary vector.
const AT_IGNORE: u64 = 1;
const AT_SYSINFO_EHDR: u64 = 33;

pub(super) struct Tracee {
    pub(super) pid: Pid,
    /// Its memory and its present system call, once it is qemu.
    files: Option<(File, File)>,
    state: State,
    /// Between a system call's entry and its exit: where the time is to be written, if that is its answer.
    inside: Option<Option<u64>>,
    /// A process that it has sent `SIGKILL`, which a held one would not notice.
    pub(super) victim: Option<Pid>,
}

enum State {
    /// It has not stopped yet.
    Starting,
    /// Held at the entry of a call that would block.
    Held(Wait),
    Gone(Option<i32>),
}

#[derive(Default)]
struct Wait {
    /// The time at which it ends.
    until: Option<u64>,
    /// The address of its `timespec`.
    timespec: Option<u64>,
    /// It also ends when one of these can be read, or is closed.
    pipes: Vec<File>,
}

impl Tracee {
    /// Takes over a child that is about to execute qemu. If this process dies, the kernel kills it.
    pub(super) fn seize(pid: Pid) -> io::Result<Self> {
        let events = Options::PTRACE_O_TRACEEXEC | Options::PTRACE_O_TRACEFORK;
        ptrace::seize(pid, events | Options::PTRACE_O_TRACESYSGOOD | Options::PTRACE_O_EXITKILL)?;
        Ok(Self { pid, files: None, state: State::Starting, inside: None, victim: None })
    }

    /// Its exit status, once it has ended.
    pub(super) fn ended(&self) -> Option<Option<i32>> {
        if let State::Gone(status) = self.state { Some(status) } else { None }
    }

    pub(super) fn is_due(&self, now: u64) -> io::Result<bool> {
        match &self.state {
            State::Starting => Ok(true),
            State::Gone(_) => Ok(false),
            State::Held(wait) if wait.until.is_some_and(|until| until <= now) => Ok(true),
            State::Held(wait) => {
                let pipes =
                    wait.pipes.iter().map(|pipe| PollFd::new(pipe.as_fd(), PollFlags::POLLIN));
                let mut pipes: Vec<PollFd> = pipes.collect();
                Ok(!pipes.is_empty() && poll(&mut pipes, PollTimeout::ZERO)? > 0)
            }
        }
    }

    /// Sends a signal, which cuts a sleep short.
    pub(super) fn signal(&mut self, signal: Signal) -> io::Result<()> {
        if self.ended().is_none() {
            kill(self.pid, signal)?;
        }
        while signal == Signal::SIGKILL && self.ended().is_none() {
            self.next_stop()?;
        }
        if let State::Held(wait) = &mut self.state {
            wait.until = Some(0);
        }
        Ok(())
    }

    /// Lets it run until it would block or has ended. Returns the children that it forked.
    pub(super) fn run(&mut self, now: u64) -> io::Result<Vec<Tracee>> {
        self.resume(now).or_else(|error| match ptrace::getsiginfo(self.pid) {
            // It is dying, as when a fatal signal reaches another thread, and so has left its stop.
            Err(Errno::ESRCH) => self.signal(Signal::SIGKILL).map(|()| Vec::new()),
            _ => Err(error),
        })
    }

    fn resume(&mut self, now: u64) -> io::Result<Vec<Tracee>> {
        if let State::Held(wait) = &self.state {
            wait.timespec.map_or(Ok(()), |address| self.write_time(address, 0))?;
            ptrace::syscall(self.pid, None)?;
        }
        let mut children = Vec::new();
        loop {
            let mut pass_on = None;
            match self.next_stop()? {
                WaitStatus::Exited(..) | WaitStatus::Signaled(..) => return Ok(children),
                WaitStatus::PtraceSyscall(_) => {
                    if let Some(wait) = self.at_system_call(now)? {
                        self.state = State::Held(wait);
                        return Ok(children);
                    }
                }
                WaitStatus::PtraceEvent(_, _, libc::PTRACE_EVENT_EXEC) => self.at_exec()?,
                WaitStatus::PtraceEvent(_, _, libc::PTRACE_EVENT_FORK) => {
                    let pid = Pid::from_raw(ptrace::getevent(self.pid)? as i32);
                    let files = Some(open_files(pid)?);
                    children.push(Self {
                        pid,
                        files,
                        state: State::Starting,
                        inside: None,
                        victim: None,
                    });
                }
                WaitStatus::Stopped(_, signal) => pass_on = Some(signal),
                _ => {}
            }
            match self.files {
                Some(_) => ptrace::syscall(self.pid, pass_on)?,
                None => ptrace::cont(self.pid, pass_on)?,
            }
        }
    }

    fn next_stop(&mut self) -> io::Result<WaitStatus> {
        let status = waitpid(self.pid, Some(WaitPidFlag::__WALL))?;
        match status {
            WaitStatus::Exited(_, code) => self.state = State::Gone(Some(code)),
            WaitStatus::Signaled(..) => self.state = State::Gone(None),
            _ => {}
        }
        Ok(status)
    }

    /// Hides the vDSO from the new program, which would read the clock there without a system call.
    fn at_exec(&mut self) -> io::Result<()> {
        self.files = Some(open_files(self.pid)?);
        self.inside = Some(None);
        // The stack holds argc, then the arguments and the environment, each ending in 0, then the vector.
        let stack = self.system_call()?.iter().rev().nth(1).copied().unwrap_or(0);
        let mut at = stack + (self.read_word(stack)? + 2) * WORD;
        while self.read_word(at)? != 0 {
            at += WORD;
        }
        at += WORD;
        while let key @ 1.. = self.read_word(at)? {
            if key == AT_SYSINFO_EHDR {
                self.write_word(at, AT_IGNORE)?;
            }
            at += 2 * WORD;
        }
        Ok(())
    }

    /// Handles an entry or an exit, and says what the call would wait for.
    fn at_system_call(&mut self, now: u64) -> io::Result<Option<Wait>> {
        if let Some(answer) = self.inside.take() {
            answer.map_or(Ok(()), |address| self.write_time(address, UPTIME_MS + now))?;
            return Ok(None);
        }
        let [number, first, second, third, ..] = self.system_call()?[..] else {
            return Err(io::Error::other("the kernel does not show system calls"));
        };
        let number = number as libc::c_long;
        self.inside = Some((number == libc::SYS_clock_gettime).then_some(second));
        if number == libc::SYS_kill && second == libc::SIGKILL as u64 {
            self.victim = Some(Pid::from_raw(first as i32));
        }
        let sleep = |address: u64, start: u64| -> io::Result<Wait> {
            let until = (start + self.read_time(address)?).saturating_sub(UPTIME_MS);
            Ok(Wait { until: Some(until), timespec: Some(address), pipes: Vec::new() })
        };
        let absolute = second & libc::TIMER_ABSTIME as u64 != 0;
        Ok(Some(match number {
            libc::SYS_clock_nanosleep if absolute => sleep(third, 0)?,
            libc::SYS_clock_nanosleep => sleep(third, UPTIME_MS + now)?,
            libc::SYS_nanosleep => sleep(first, UPTIME_MS + now)?,
            libc::SYS_ppoll => {
                let wait =
                    if third == 0 { Wait::default() } else { sleep(third, UPTIME_MS + now)? };
                Wait { pipes: self.polled(first, second)?, ..wait }
            }
            // The child that it waits for gets its turn first.
            libc::SYS_wait4 => Wait { until: Some(now), ..Wait::default() },
            _ => return Ok(None),
        }))
    }

    /// Our own readers of what an array of `pollfd` names.
    fn polled(&self, address: u64, count: u64) -> io::Result<Vec<File>> {
        let open = |index| {
            let descriptor = i32::from_ne_bytes(self.read(address + 8 * index)?);
            let path = format!("/proc/{}/fd/{descriptor}", self.pid);
            OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path)
        };
        (0..count).map(open).collect()
    }

    /// The call's number and its six arguments, then the stack pointer and the program counter.
    fn system_call(&self) -> io::Result<Vec<u64>> {
        let mut buffer = [0; 256];
        let length = self.files()?.1.read_at(&mut buffer, 0)?;
        let field = |text: &str| match text.strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        Ok(String::from_utf8_lossy(&buffer[..length])
            .split_whitespace()
            .filter_map(field)
            .collect())
    }

    /// A `timespec` in milliseconds, rounded up.
    fn read_time(&self, address: u64) -> io::Result<u64> {
        let (seconds, nanoseconds) = (self.read_word(address)?, self.read_word(address + WORD)?);
        Ok(seconds.min(u32::MAX.into()) * 1000 + nanoseconds.div_ceil(1_000_000))
    }

    fn write_time(&self, address: u64, ms: u64) -> io::Result<()> {
        self.write_word(address, ms / 1000)?;
        self.write_word(address + WORD, ms % 1000 * 1_000_000)
    }

    fn read<const N: usize>(&self, address: u64) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.files()?.0.read_exact_at(&mut bytes, address)?;
        Ok(bytes)
    }

    fn read_word(&self, address: u64) -> io::Result<u64> {
        Ok(usize::from_ne_bytes(self.read(address)?) as u64)
    }

    fn write_word(&self, address: u64, word: u64) -> io::Result<()> {
        self.files()?.0.write_all_at(&(word as usize).to_ne_bytes(), address)
    }

    fn files(&self) -> io::Result<&(File, File)> {
        self.files.as_ref().ok_or_else(|| io::Error::other("qemu has not started"))
    }
}

fn open_files(pid: Pid) -> io::Result<(File, File)> {
    let memory = OpenOptions::new().read(true).write(true).open(format!("/proc/{pid}/mem"))?;
    Ok((memory, File::open(format!("/proc/{pid}/syscall"))?))
}

impl Drop for Tracee {
    fn drop(&mut self) {
        // It is gone already if this fails.
        let _ = self.signal(Signal::SIGKILL);
    }
}
