//! The rules that a controller is held to: today's, or the weaker ones of an earlier release.

/// A set of rules for the model checker. Each asks all that those before it do, and more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Standard {
    /// Those of synth 0.1.0. A controller without reports may answer an input that dooms an assumption, or
    /// that breaks one on arrival.
    Release0_1_0,
    /// Those of synth 0.1.1. A controller may pause where it should halt, or the reverse.
    Release0_1_1,
    /// Today's.
    #[default]
    Current,
}

impl Standard {
    /// The rules of the release with this `version`, such as `"0.1.0"`. Any other text gives today's.
    pub fn of_release(version: &str) -> Self {
        let earlier = [Self::Release0_1_0, Self::Release0_1_1];
        earlier.into_iter().find(|it| it.release() == Some(version)).unwrap_or_default()
    }

    /// The version of the earlier release whose rules these are.
    pub fn release(self) -> Option<&'static str> {
        match self {
            Self::Release0_1_0 => Some("0.1.0"),
            Self::Release0_1_1 => Some("0.1.1"),
            Self::Current => None,
        }
    }
}
