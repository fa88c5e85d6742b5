//! How much work an optional improvement of a controller may take.

use crate::thresholds::{LEAST_ALLOWANCE, OPTIONAL_SHARE};

/// A share of the work that no controller can be made without. Optional work earns none, so improvements
/// do not pay for each other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Allowance(u64);

impl Allowance {
    /// No improvement is ever made.
    pub(crate) const NONE: Self = Self(0);
    /// That of a game which took no work.
    pub(crate) const LEAST: Self = Self(LEAST_ALLOWANCE);

    /// The allowance after more necessary `work`.
    pub(crate) fn after(self, work: u64) -> Self {
        if self == Self::NONE { self } else { Self(self.0 + work / OPTIONAL_SHARE) }
    }

    /// For an improvement of what the controller does, and for the search of the states that it visits.
    pub(crate) fn whole(self) -> u64 {
        self.0
    }

    /// For any other, which only trims the table.
    pub(crate) fn half(self) -> u64 {
        self.0 / 2
    }
}
