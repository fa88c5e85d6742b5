//! The colours that the EV3's sensor tells apart.

use serde::{Deserialize, Serialize};

/// In the order of ev3dev's codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Color {
    #[default]
    None,
    Black,
    Blue,
    Green,
    Yellow,
    Red,
    White,
    Brown,
}

impl Color {
    pub(super) const ALL: [Self; 8] = [
        Self::None,
        Self::Black,
        Self::Blue,
        Self::Green,
        Self::Yellow,
        Self::Red,
        Self::White,
        Self::Brown,
    ];
    pub(super) const NAMES: [&str; 8] =
        ["none", "black", "blue", "green", "yellow", "red", "white", "brown"];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|color| color.name().eq_ignore_ascii_case(name))
    }

    pub(super) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The percentage of the sensor's red light that comes back.
    pub(super) fn reflect(self) -> f64 {
        [0.0, 5.0, 10.0, 15.0, 70.0, 60.0, 85.0, 20.0][self as usize]
    }
}
