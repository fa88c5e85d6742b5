//! How to solve a game, and what solving it took.

use serde::Serialize;

/// Which of the two algorithms decides the game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GameKind {
    /// The system's winning states, by Algorithm 1.
    #[default]
    Gr1,
    /// The environment's winning states, by Algorithm 2.
    Rabin,
}

/// The three heuristics of Firman, Maoz and Ringert.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heuristics {
    /// Early detection of the fixed point.
    pub efp: bool,
    /// Early detection of unrealizability.
    pub eun: bool,
    /// Fixed-point recycling.
    pub fpr: bool,
}

impl Heuristics {
    /// All three, which is the default.
    pub const ALL: Self = Self { efp: true, eun: true, fpr: true };
    /// None of them.
    pub const NONE: Self = Self { efp: false, eun: false, fpr: false };
}

/// How to solve a game. No option changes the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm.
    pub game: GameKind,
    /// Which of the paper's heuristics it uses.
    pub heuristics: Heuristics,
    /// Runs the algorithms as the paper prints them, without our own shortcuts.
    pub plain: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { game: GameKind::Gr1, heuristics: Heuristics::ALL, plain: false }
    }
}

/// How often the body of each loop ran.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The outermost fixed point.
    pub z_iterations: u64,
    /// The loop over the justice guarantees.
    pub justice_iterations: u64,
    /// The middle fixed point.
    pub y_iterations: u64,
    /// The innermost fixed point.
    pub x_iterations: u64,
    /// Steps of plain attractors, which only the shortcuts compute.
    pub attractor_iterations: u64,
}

impl Stats {
    pub(crate) fn add(&mut self, other: Self) {
        self.z_iterations += other.z_iterations;
        self.justice_iterations += other.justice_iterations;
        self.y_iterations += other.y_iterations;
        self.x_iterations += other.x_iterations;
        self.attractor_iterations += other.attractor_iterations;
    }
}
