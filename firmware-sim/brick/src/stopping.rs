//! How the firmware of a later hub ends a program for its buttons.

use synth_wiring::Button;

use crate::Signal;

/// The hub switches off once its centre button has been down for this long.
const POWER_OFF_MS: u64 = 2000;

/// The EV3 has none of this: its back button is a scenario's `kill`.
#[derive(Debug)]
pub(crate) struct Stopping {
    /// All of these together end the program. If there are none, only switching off does.
    pub(crate) buttons: Vec<Button>,
    were_down: bool,
    center_since: Option<u64>,
}

impl Stopping {
    pub(crate) fn new() -> Self {
        Self { buttons: vec![Button::Center], were_down: false, center_since: None }
    }

    /// What is done to the program in this millisecond, and why.
    pub(crate) fn poll(
        &mut self,
        now: u64,
        is_down: impl Fn(Button) -> bool,
    ) -> Option<(Signal, &'static str)> {
        self.center_since = self.center_since.or(Some(now)).filter(|_| is_down(Button::Center));
        if self.center_since.is_some_and(|since| now == since + POWER_OFF_MS) {
            return Some((Signal::Kill, "the centre button switches the hub off"));
        }
        let are_down = !self.buttons.is_empty() && self.buttons.iter().copied().all(is_down);
        let is_new = !std::mem::replace(&mut self.were_down, are_down) && are_down;
        is_new.then_some((Signal::Term, "the stop button ends the program"))
    }
}
