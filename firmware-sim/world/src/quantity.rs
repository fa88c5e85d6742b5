//! The named values that scenarios set and expect.

use std::fmt;

use super::number::LARGEST;

/// The value of one of the world's quantities, such as `car.floor`.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    /// True or false.
    Bool(bool),
    /// A length, an angle, a speed or a count.
    Number(f64),
    /// A word, such as a colour or the name of a zone.
    Name(String),
}

/// A part's quantities, each under its short name: `floor` for `car.floor`.
pub(super) type Fields<'a> = Vec<(&'a str, Quantity)>;

/// Why a quantity cannot be set, as the rest of a sentence after its name: "is true or false, not `1`".
pub(super) type Refusal = String;

pub(super) fn read_only() -> Refusal {
    "follows from the rest of the world, so it cannot be set".into()
}

impl Quantity {
    pub(super) fn count(count: usize) -> Self {
        Self::Number(count as f64)
    }

    pub(super) fn boolean(&self) -> Result<bool, Refusal> {
        match self {
            Self::Bool(value) => Ok(*value),
            _ => Err(format!("is true or false, not `{self}`")),
        }
    }

    pub(super) fn number(&self) -> Result<f64, Refusal> {
        self.number_in(-LARGEST, LARGEST)
    }

    pub(super) fn number_in(&self, low: f64, high: f64) -> Result<f64, Refusal> {
        match self {
            Self::Number(value) if (low..=high).contains(value) => Ok(*value),
            _ => Err(format!("is a number from {low} to {high}, not `{self}`")),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            // Adding zero turns -0 into 0.
            Self::Number(value) => ((value * 10.0).round() / 10.0 + 0.0).fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}
