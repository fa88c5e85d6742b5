//! `--deny-warnings`.

use crate::outcome::{Answer, Failure};
use crate::terminal::count;
use crate::warnings;

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub(crate) struct WarningArgs {
    /// Fail with exit status 1 if there is any warning
    #[arg(long)]
    deny_warnings: bool,
}

impl WarningArgs {
    /// Fails if there has been a warning that is not allowed.
    pub(crate) fn enforce(self) -> Result<(), Failure> {
        match warnings::number() {
            number @ 1.. if self.deny_warnings => Err(Failure::denied(format!(
                "{}, and `--deny-warnings` allows none",
                count(number, "warning")
            ))),
            _ => Ok(()),
        }
    }

    /// For a command that has printed its result: a warning that is not allowed turns yes into no.
    pub(crate) fn judge(self, answer: Answer) -> Answer {
        match self.enforce() {
            Ok(()) => answer,
            Err(failure) => {
                failure.show();
                Answer::No
            }
        }
    }
}
