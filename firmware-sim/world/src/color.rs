//! The colours of surfaces: the eight that the EV3's sensor tells apart, and a world's own.

use serde::{Serialize, Serializer};

use super::light::Light;
use super::quantity::{Quantity, Refusal};

/// In the order of ev3dev's codes.
const STANDARD: [(&str, [f64; 3]); 8] = [
    ("none", [0.0, 0.0, 0.0]),
    ("black", [5.0, 5.0, 5.0]),
    ("blue", [10.0, 20.0, 40.0]),
    ("green", [15.0, 45.0, 15.0]),
    ("yellow", [70.0, 52.5, 10.5]),
    ("red", [60.0, 9.0, 6.0]),
    ("white", [85.0, 85.0, 85.0]),
    ("brown", [20.0, 10.0, 6.0]),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Color {
    /// Its place in the [`Palette`].
    index: usize,
    pub(super) light: Light,
}

impl Color {
    pub(super) const NONE: Self = Self::standard(0);
    const BLACK: Self = Self::standard(1);
    const BLUE: Self = Self::standard(2);
    const GREEN: Self = Self::standard(3);
    const YELLOW: Self = Self::standard(4);
    const RED: Self = Self::standard(5);
    const WHITE: Self = Self::standard(6);
    const BROWN: Self = Self::standard(7);

    /// The colour that has this code.
    pub(super) const fn standard(index: usize) -> Self {
        Self { index, light: Light(STANDARD[index].1) }
    }

    /// Its place among the colours that the report is given.
    pub(super) fn index(self) -> usize {
        self.index
    }

    /// The code that the sensor itself gives it.
    pub(super) fn code(self) -> i32 {
        (if self.index < STANDARD.len() { self } else { Self::nearest(self.light) }).index as i32
    }

    /// The standard colour that the sensor takes this light for.
    pub(super) fn nearest(light: Light) -> Self {
        let [hue, saturation, value] = light.hsv();
        if value < 18.0 || saturation < 25.0 {
            return if value < 45.0 { Self::BLACK } else { Self::WHITE };
        }
        match hue {
            15.0..50.0 if value < 55.0 => Self::BROWN,
            32.0..75.0 => Self::YELLOW,
            75.0..170.0 => Self::GREEN,
            170.0..300.0 => Self::BLUE,
            _ => Self::RED,
        }
    }
}

/// For the report, which has its own paints for the standard colours.
impl Serialize for Color {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [red, green, blue] = self.light.pixel();
        match STANDARD.get(self.index) {
            Some((name, _)) => serializer.serialize_str(name),
            None => serializer.serialize_str(&format!("#{red:02x}{green:02x}{blue:02x}")),
        }
    }
}

/// The colours of a world, by name. The standard ones come first.
#[derive(Clone, Debug)]
pub(super) struct Palette(Vec<(String, Color)>);

impl Default for Palette {
    fn default() -> Self {
        let named = |index: usize| (STANDARD[index].0.into(), Color::standard(index));
        Self((0..STANDARD.len()).map(named).collect())
    }
}

impl Palette {
    /// Adds a colour, or gives a known one another light.
    pub(super) fn define(&mut self, name: &str, light: Light) {
        match self.named(name) {
            Some(known) => self.0[known.index].1.light = light,
            None => self.0.push((name.into(), Color { index: self.0.len(), light })),
        }
    }

    pub(super) fn names(&self) -> Vec<&str> {
        self.0.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// Each with its name, in the order of their places.
    pub(super) fn all(&self) -> &[(String, Color)] {
        &self.0
    }

    pub(super) fn named(&self, name: &str) -> Option<Color> {
        Some(self.0.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?.1)
    }

    pub(super) fn show(&self, color: Color) -> Quantity {
        Quantity::Name(self.0[color.index].0.clone())
    }

    pub(super) fn parse(&self, value: &Quantity) -> Result<Color, Refusal> {
        self.named(&value.to_string())
            .ok_or_else(|| format!("is one of {}, not `{value}`", self.names().join(", ")))
    }
}
