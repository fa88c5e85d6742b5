//! A Powered Up remote, and the hub's Bluetooth link to it.

use synth_wiring::RemoteButton;

use crate::Errno;

/// A hub gives up a link after so long a silence. That of the Technic hub is 600 ms.
const SUPERVISION_MS: u64 = 720;

/// A remote that is switched on whenever it is in range, and answers to any name.
#[derive(Debug, Default)]
pub struct Remote {
    /// A bit for each button that is down.
    down: i64,
    /// Those that the hub has last been told of.
    told: i64,
    /// For how long it has been out of range.
    silent_ms: Option<u64>,
    is_linked: bool,
    /// Counts the links, so that one which was lost stays dead.
    links: i64,
}

impl Remote {
    /// What a scenario calls it.
    pub const NAME: &str = "remote";

    /// Presses or releases a button.
    pub fn set_button(&mut self, button: RemoteButton, down: bool) {
        let bit = 1 << button as u32;
        self.down = if down { self.down | bit } else { self.down & !bit };
    }

    /// Carries it out of range, or back.
    pub fn set_in_range(&mut self, in_range: bool) {
        self.silent_ms = if in_range { None } else { self.silent_ms.or(Some(0)) };
    }

    pub(crate) fn advance(&mut self) {
        match &mut self.silent_ms {
            Some(ms) => {
                *ms += 1;
                self.is_linked &= *ms < SUPERVISION_MS;
            }
            None => self.told = self.down,
        }
    }

    /// The number of a new link. A remote that has a link cannot be found.
    pub(crate) fn connect(&mut self) -> Option<i64> {
        (self.silent_ms.is_none() && !self.is_linked).then(|| {
            (self.is_linked, self.links) = (true, self.links + 1);
            self.links
        })
    }

    /// Until the link is given up, the buttons stay as they were.
    pub(crate) fn buttons(&self, link: i64) -> Result<i64, Errno> {
        if self.is_linked && link == self.links { Ok(self.told) } else { Err(Errno::NoDevice) }
    }
}
