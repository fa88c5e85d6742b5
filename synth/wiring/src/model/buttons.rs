//! The button that ends a program, and the buttons of the Powered Up remote.

use super::devices::Button;
use super::hub::Hub;
use super::words::words;

/// How a person ends the program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopButton {
    /// By the hub's own [stop button](crate::Devices::stop_button).
    #[default]
    Usual,
    /// By pressing all of these at once. There is at least one.
    Together(Vec<Button>),
    /// Only by holding the centre button, which switches the hub off. No program can prevent that.
    HoldCenter,
}

impl StopButton {
    /// What messages call it: "the EV3's back button".
    pub fn describe(&self, hub: Hub) -> String {
        let (title, usual) = (hub.devices().title, hub.devices().stop_button);
        match self {
            Self::Usual => format!("{title}'s {usual} button"),
            Self::Together(buttons) => {
                match &Vec::from_iter(buttons.iter().map(|it| it.word()))[..] {
                    [word] => format!("{title}'s {word} button"),
                    words => format!("pressing {title}'s {} buttons together", words.join(" and ")),
                }
            }
            Self::HoldCenter => format!("holding {title}'s centre button for 2 s"),
        }
    }
}

words!(
    /// A button of the Powered Up remote.
    #[non_exhaustive]
    RemoteButton {
        LeftPlus = "left_plus",
        /// The red button on the left.
        Left = "left",
        LeftMinus = "left_minus",
        RightPlus = "right_plus",
        /// The red button on the right.
        Right = "right",
        RightMinus = "right_minus",
        /// The green button.
        Center = "center",
    }
);
