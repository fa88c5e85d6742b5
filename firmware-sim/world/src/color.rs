//! The colours that the EV3's sensor tells apart.

use serde::{Deserialize, Serialize};

use super::picture::Pixel;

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

    /// How it looks in a picture.
    pub(super) fn pixel(self) -> Pixel {
        match self {
            Self::None | Self::Black => [0, 0, 0],
            Self::Blue => [16, 48, 160],
            Self::Green => [32, 128, 32],
            Self::Yellow => [207, 190, 16],
            Self::Red => [175, 16, 16],
            Self::White => [255, 255, 255],
            Self::Brown => [72, 36, 16],
        }
    }

    /// What the sensor calls a pixel's colour.
    pub(super) fn of_pixel(pixel: Pixel) -> Self {
        let [red, green, blue] = pixel.map(|part| f64::from(part) / 255.0);
        let value = red.max(green).max(blue);
        let chroma = value - red.min(green).min(blue);
        if value < 0.2 || chroma < 0.25 * value {
            return if value < 0.5 { Self::Black } else { Self::White };
        }
        let hue = (3_f64.sqrt() * (green - blue)).atan2(2.0 * red - green - blue).to_degrees();
        match hue.rem_euclid(360.0) {
            15.0..50.0 if value < 0.65 => Self::Brown,
            32.0..75.0 => Self::Yellow,
            75.0..170.0 => Self::Green,
            170.0..300.0 => Self::Blue,
            _ => Self::Red,
        }
    }
}

/// The percentage of the sensor's red light that comes back from a pixel.
pub(super) fn reflection([red, ..]: Pixel) -> f64 {
    let (black, white) = (Color::Black.reflect(), Color::White.reflect());
    black + (white - black) * f64::from(red) / 255.0
}
