//! What the motors did in a run.

use synth_brick::Brick;
use synth_world::MOTOR_PORTS;

/// How often the motors are sampled, and conditions are looked at.
pub(super) const LOOK_MS: u64 = 10;
/// A shaft slower than this many degrees a second is at rest.
pub(super) const AT_REST: f64 = 5.0;

/// One motor at one moment.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Motor {
    /// It is told to turn.
    pub(super) driven: bool,
    /// It closes a claw that holds something, or pushes with a limited torque. So it is meant to be blocked.
    pub(super) gripping: bool,
    pub(super) angle: f32,
    pub(super) speed: f32,
}

impl Motor {
    pub(super) fn is_at_rest(self) -> bool {
        f64::from(self.speed).abs() < AT_REST
    }

    pub(super) fn is_stalled(self) -> bool {
        self.driven && self.is_at_rest() && !self.gripping
    }
}

/// All the motors at one moment, by port.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) time: u64,
    pub(super) motors: [Motor; MOTOR_PORTS],
}

impl Sample {
    /// `limited` tells for a port whether the present command has a torque limit.
    pub(super) fn of(brick: &Brick, time: u64, limited: impl Fn(usize) -> bool) -> Self {
        let motor = |port| {
            let shaft = brick.world.shaft(port);
            let driven = brick.driven(port);
            let gripping = driven && (brick.world.is_gripping(port) || limited(port));
            Motor { driven, gripping, angle: shaft.angle as f32, speed: shaft.speed as f32 }
        };
        Self { time, motors: std::array::from_fn(motor) }
    }
}

/// The samples from one time up to another.
pub(super) fn between(samples: &[Sample], from: u64, to: u64) -> &[Sample] {
    let before = |time| samples.partition_point(|sample| sample.time < time);
    &samples[before(from)..before(to.max(from))]
}
