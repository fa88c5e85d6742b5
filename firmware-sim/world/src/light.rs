//! The light that comes back to a colour sensor.

use super::picture::Pixel;

/// What comes back, in per cent, from a picture's black and from its white.
const BLACK: f64 = 5.0;
const WHITE: f64 = 85.0;

/// The percentages of red, green and blue. The red is the reflection.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Light(pub [f64; 3]);

impl Light {
    /// From a hue in degrees, and a saturation and a value in per cent.
    pub(super) fn of_hsv([hue, saturation, value]: [f64; 3]) -> Self {
        Self([5.0, 3.0, 1.0].map(|start: f64| {
            let sector = (start + hue / 60.0) % 6.0;
            value * (1.0 - saturation / 100.0 * sector.min(4.0 - sector).clamp(0.0, 1.0))
        }))
    }

    /// Its hue in degrees, and its saturation and value in per cent.
    pub fn hsv(self) -> [f64; 3] {
        let [red, green, blue] = self.0;
        let value = red.max(green).max(blue);
        let chroma = value - red.min(green).min(blue);
        let sector = match value {
            _ if chroma < 1e-9 => return [0.0, 0.0, value],
            _ if value == red => (green - blue) / chroma,
            _ if value == green => 2.0 + (blue - red) / chroma,
            _ => 4.0 + (red - green) / chroma,
        };
        [(60.0 * sector).rem_euclid(360.0), 100.0 * chroma / value, value]
    }

    pub(super) fn of_pixel(pixel: Pixel) -> Self {
        Self(pixel.map(|part| BLACK + (WHITE - BLACK) * f64::from(part) / 255.0))
    }

    pub(super) fn pixel(self) -> Pixel {
        self.0.map(|part| (255.0 * (part - BLACK) / (WHITE - BLACK)).round() as u8)
    }

    /// This light, once a `share` of the spot shows `other`.
    pub(super) fn mixed(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|part| self.0[part] + share * (other.0[part] - self.0[part])))
    }

    /// The same hue, made as bright as it takes to reflect so much.
    pub(super) fn reflecting(self, red: f64) -> Self {
        let scaled = |part: f64| if self.0[0] > 0.0 { part * red / self.0[0] } else { red };
        Self([red, scaled(self.0[1]).min(100.0), scaled(self.0[2]).min(100.0)])
    }
}
