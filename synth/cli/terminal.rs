//! Standard output and standard error. Colour is dropped for pipes and under `NO_COLOR`.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const WARN: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();

/// A line of the result.
pub(crate) fn say(line: impl Display) {
    written(writeln!(anstream::stdout(), "{line}"));
}

/// The whole result, as one line of JSON.
pub(crate) fn json(value: &serde_json::Value) {
    raw(format!("{value}\n").as_bytes());
}

/// Bytes of the result, as they are.
pub(crate) fn raw(bytes: &[u8]) {
    let mut stdout = std::io::stdout().lock();
    written(stdout.write_all(bytes).and_then(|()| stdout.flush()));
}

/// A line that is no part of the result.
pub(crate) fn note(line: impl Display) {
    // If standard error is gone, there is nowhere to say so.
    let _ = writeln!(anstream::stderr(), "{line}");
}

/// `1 step`, `2 steps`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

static UNHEARD: AtomicBool = AtomicBool::new(false);

/// Whether the reader of standard output has left. Commands that would go on for ever ask.
pub(crate) fn is_unheard() -> bool {
    UNHEARD.load(Ordering::Relaxed)
}

/// A reader that left early, as `head` does, is no failure: the work and its exit status go on unheard.
/// Any other lost result must not pass for a delivered one.
#[expect(clippy::exit, reason = "no caller can do anything without standard output")]
fn written(result: std::io::Result<()>) {
    match result {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            UNHEARD.store(true, Ordering::Relaxed)
        }
        Err(error) => {
            note(format_args!("{BAD}error{BAD:#}: cannot write the result: {error}"));
            std::process::exit(4);
        }
    }
}
