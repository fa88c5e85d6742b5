//! Numbers that are checked as they are read, so that the physics never meets a NaN.

use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize};

/// A kilometre, in millimetres.
pub(super) const LARGEST: f64 = 1e6;

/// A number from `LOW` to `HIGH`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(super) struct Within<const LOW: i32, const HIGH: i32>(pub(super) f64);

pub(super) type Number = Within<{ -LARGEST as i32 }, { LARGEST as i32 }>;
pub(super) type Length = Within<1, { LARGEST as i32 }>;
pub(super) type Share = Within<0, 1>;

impl<'de, const LOW: i32, const HIGH: i32> Deserialize<'de> for Within<LOW, HIGH> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_f64(Self(0.0))
    }
}

impl<const LOW: i32, const HIGH: i32> Visitor<'_> for Within<LOW, HIGH> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a number from {LOW} to {HIGH}")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self, E> {
        if (f64::from(LOW)..=f64::from(HIGH)).contains(&value) {
            Ok(Self(value))
        } else {
            Err(E::custom(format!("{value} is not a number from {LOW} to {HIGH}")))
        }
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self, E> {
        self.visit_f64(value as f64)
    }
}

/// Exactly two numbers.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "Vec<Number>")]
pub(super) struct Pair(pub(super) [f64; 2]);

impl TryFrom<Vec<Number>> for Pair {
    type Error = String;

    fn try_from(numbers: Vec<Number>) -> Result<Self, String> {
        match numbers[..] {
            [first, second] => Ok(Self([first.0, second.0])),
            _ => Err(format!("two numbers are needed here, not {}", numbers.len())),
        }
    }
}

/// A length and a width.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Pair")]
pub(super) struct Size(pub(super) [f64; 2]);

impl TryFrom<Pair> for Size {
    type Error = &'static str;

    fn try_from(Pair(sides): Pair) -> Result<Self, Self::Error> {
        if sides.iter().all(|&side| side >= 1.0) {
            Ok(Self(sides))
        } else {
            Err("each side is at least 1 mm long")
        }
    }
}

/// The positions from one number to another, both included.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "Pair")]
pub(super) struct Range(pub(super) f64, pub(super) f64);

impl Range {
    pub(super) fn holds(self, position: f64) -> bool {
        (self.0..=self.1).contains(&position)
    }
}

impl TryFrom<Pair> for Range {
    type Error = String;

    fn try_from(Pair([low, high]): Pair) -> Result<Self, String> {
        if low <= high {
            Ok(Self(low, high))
        } else {
            Err(format!("a range starts with its lower end: [{high}, {low}]"))
        }
    }
}

/// A normally distributed number with mean 0 and deviation 1.
pub(super) fn gaussian(rng: &mut fastrand::Rng) -> f64 {
    // Four uniform draws are close enough, have no long tail, and need nothing from libm.
    (rng.f64() + rng.f64() + rng.f64() + rng.f64() - 2.0) * 3_f64.sqrt()
}
