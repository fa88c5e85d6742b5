//! What `[sensors]` says about one particular sensor: how it is mounted, how it errs, and what it has seen.

use super::devices::{Mode, Sensor};
use super::words::words;

words!(
    /// A side of a hub that came after the EV3, as Pybricks names them.
    HubSide {
        /// Where the centre button is.
        Top = "top",
        Bottom = "bottom",
        Front = "front",
        Back = "back",
        Left = "left",
        Right = "right",
    }
);

impl HubSide {
    /// The axis of Pybricks that runs through this side, and 1 if it points out of it, or else -1.
    pub fn axis(self) -> (char, i8) {
        match self {
            Self::Top => ('Z', 1),
            Self::Bottom => ('Z', -1),
            Self::Front => ('X', 1),
            Self::Back => ('X', -1),
            Self::Left => ('Y', 1),
            Self::Right => ('Y', -1),
        }
    }
}

/// One measurement of one of the user's own colours.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColorSample {
    /// The colour's name. Several samples may share one.
    pub name: String,
    /// The hue in degrees, and the saturation and the value in per cent.
    pub hsv: [u16; 3],
}

impl Sensor {
    /// The [`scale`](Self::scale) that changes nothing.
    pub const UNSCALED: i64 = 10_000;

    /// The name of each reading of [`Quantity::Color`](crate::Quantity::Color). The first is `none`.
    pub fn color_names(&self) -> Vec<&str> {
        let Some(samples) = self.own_colors() else { return Mode::COLORS.into() };
        let mut names = vec![Mode::COLORS[0]];
        for sample in samples {
            if !names.contains(&sample.name.as_str()) {
                names.push(&sample.name);
            }
        }
        names
    }

    /// The samples that take the place of the standard colours, if there are any.
    pub(crate) fn own_colors(&self) -> Option<&[ColorSample]> {
        self.colors.as_deref().filter(|samples| !samples.is_empty())
    }

    pub(crate) fn factor(&self) -> f64 {
        self.scale as f64 / Self::UNSCALED as f64
    }
}
