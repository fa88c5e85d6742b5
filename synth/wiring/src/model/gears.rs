//! The gears between a motor and the part that it turns.

/// A ratio in lowest terms: while the motor turns by `motor` degrees, the part turns by `part`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gears {
    pub(crate) motor: i64,
    pub(crate) part: i64,
}

impl Gears {
    /// The part sits on the motor's own shaft.
    pub const NONE: Self = Self { motor: 1, part: 1 };

    /// These gears, followed by a wheel with `driving` teeth that turns one with `driven` teeth.
    pub(crate) fn then(self, driving: i64, driven: i64) -> Self {
        let (motor, part) = (self.motor * driven, self.part * driving);
        let (mut divisor, mut rest) = (motor, part);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { motor: motor / divisor, part: part / divisor }
    }

    /// How many degrees the motor turns for each of the part's.
    pub fn ratio(self) -> f64 {
        self.motor as f64 / self.part as f64
    }

    /// The motor's speed for this speed of the part. It is rounded away from 0, so that the part does move.
    pub(crate) fn motor_speed(self, speed: i64) -> i64 {
        speed.signum() * ((speed.abs() * self.motor + self.part - 1) / self.part)
    }

    /// The most whole degrees of the part that so many of the motor's give.
    pub(crate) fn at_most(self, degrees: i64) -> i64 {
        degrees * self.part / self.motor
    }
}
