//! A body that wheels or legs carry across the floor.

use serde::Serialize;

use super::STEP;
use super::geometry::{Point, Pose, Shape, wrapped};
use super::joint::Joint;
use super::motor::{Gear, Motor};
use super::number::{LARGEST, gaussian};
use super::quantity::{Fields, Quantity, Refusal, read_only};
use super::room::Room;

/// A second collision counts once the base has been this many millimetres clear.
const RELEASED: f64 = 2.0;
/// A leg moves this much faster (0.2 is 20 %) in one half of its stride, and slower in the other.
const WADDLE: f64 = 0.2;
/// Steering beyond this many degrees would turn the base on the spot.
const SHARPEST: f64 = 80.0;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(super) enum Chassis {
    Differential {
        sides: [Gear; 2],
        track: f64,
    },
    Walking {
        sides: [Gear; 2],
        track: f64,
    },
    /// Driven at the rear axle; `steering` is the joint that turns the front wheels to the left.
    Steered {
        drive: Gear,
        steering: usize,
        wheelbase: f64,
    },
}

impl Chassis {
    pub(super) fn gears(&self) -> &[Gear] {
        match self {
            Self::Differential { sides, .. } | Self::Walking { sides, .. } => sides,
            Self::Steered { drive, .. } => std::slice::from_ref(drive),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Base {
    pub(super) chassis: Chassis,
    pub(super) size: Point,
    /// How far the body's centre lies ahead of the driven axle.
    pub(super) centre: f64,
    /// The deviation of each wheel's size from what is declared, as a share.
    pub(super) slip: f64,
    #[serde(skip)]
    pub(super) motion: Motion,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Motion {
    /// The middle of the driven axle. The heading does not wrap.
    pub(super) pose: Pose,
    /// Degrees a second, anticlockwise.
    pub(super) turning: f64,
    speed: f64,
    travelled: f64,
    collisions: usize,
    touching: bool,
    /// How far the body can move before it could touch anything. Until then no collision test is needed.
    free_travel: f64,
    /// How much larger each side's wheel is than declared, drawn once for each run.
    errors: [f64; 2],
}

impl Motion {
    pub(super) fn at(pose: Pose) -> Self {
        Self { pose, ..Self::default() }
    }
}

impl Base {
    pub(super) fn seed(&mut self, rng: &mut fastrand::Rng) {
        self.motion.errors = [(); 2].map(|()| self.slip * gaussian(rng));
    }

    pub(super) fn body(&self) -> Shape {
        self.body_at(self.motion.pose)
    }

    fn body_at(&self, pose: Pose) -> Shape {
        Shape::rectangle(pose.offset([self.centre, 0.0], 0.0), self.size)
    }

    /// To be called when the base or an obstacle has been put somewhere else.
    pub(super) fn rearranged(&mut self) {
        self.motion.free_travel = 0.0;
    }

    /// Moves for one step, unless something is in the way, which stalls the motors.
    /// `lean` is the degrees a second at which the body turns on its axle, taking the wheels along.
    pub(super) fn step(
        &mut self,
        motors: &mut [Motor],
        joints: &[Joint],
        room: &mut Room,
        lean: f64,
    ) {
        let (mut speed, mut turning) = self.velocity(motors, joints, lean);
        let pose = self.motion.pose.offset([speed * STEP, 0.0], turning * STEP);
        let reach = self.centre.abs() + self.size[0] + self.size[1];
        self.motion.free_travel -= (speed.abs() + turning.abs().to_radians() * reach) * STEP;
        let fits = self.motion.free_travel > 0.0 || self.fits(pose, room);
        if fits && room.make_way(&self.body_at(pose)) {
            self.motion.pose = pose;
            self.motion.travelled += speed.abs() * STEP;
        } else {
            self.chassis.gears().iter().for_each(|gear| motors[gear.motor].set_speed(0.0));
            (speed, turning) = (0.0, 0.0);
        }
        (self.motion.speed, self.motion.turning) = (speed, turning);
    }

    fn fits(&mut self, pose: Pose, room: &Room) -> bool {
        let gap = room.clearance(&self.body_at(pose));
        let motion = &mut self.motion;
        motion.collisions += usize::from(gap == 0.0 && !motion.touching);
        motion.touching = gap == 0.0 || (motion.touching && gap < RELEASED);
        motion.free_travel = if motion.touching { 0.0 } else { gap };
        gap > 0.0
    }

    /// The speed in millimetres a second, and the rate of turn in degrees a second.
    fn velocity(&self, motors: &[Motor], joints: &[Joint], lean: f64) -> (f64, f64) {
        let rolling = |gear: Gear, side: usize| {
            (gear.speed(motors) + lean * gear.ratio.abs()) * (1.0 + self.motion.errors[side])
        };
        let of_sides = |[left, right]: [f64; 2], track: f64| {
            ((left + right) / 2.0, ((right - left) / track).to_degrees())
        };
        match self.chassis {
            Chassis::Differential { sides, track } => {
                of_sides([0, 1].map(|side| rolling(sides[side], side)), track)
            }
            Chassis::Walking { sides, track } => {
                let stride = |side: usize| {
                    let crank = motors[sides[side].motor].shaft.angle + 180.0 * side as f64;
                    rolling(sides[side], side) * (1.0 + WADDLE * crank.to_radians().cos())
                };
                of_sides([0, 1].map(stride), track)
            }
            Chassis::Steered { drive, steering, wheelbase } => {
                let speed = rolling(drive, 0);
                let wheels = joints[steering].position.clamp(-SHARPEST, SHARPEST).to_radians();
                (speed, (speed * wheels.tan() / wheelbase).to_degrees())
            }
        }
    }

    pub(super) fn fields(&self, room: &Room) -> Fields<'_> {
        let Motion { pose, speed, travelled, collisions, .. } = self.motion;
        vec![
            ("x", Quantity::Number(pose.at[0])),
            ("y", Quantity::Number(pose.at[1])),
            ("heading", Quantity::Number(wrapped(pose.heading))),
            ("speed", Quantity::Number(speed)),
            ("travelled", Quantity::Number(travelled)),
            ("collisions", Quantity::count(collisions)),
            ("clearance", Quantity::Number(room.clearance(&self.body()).min(LARGEST))),
            ("zone", Quantity::Name(room.floor.zone_around(&self.body()).unwrap_or("none").into())),
        ]
    }

    /// Moves or turns the base by hand, unless a wall or an obstacle is in the way.
    pub(super) fn push(&mut self, field: &str, by: f64, room: &Room) -> Result<(), Refusal> {
        let mut pose = self.motion.pose;
        match field {
            "x" => pose.at[0] += by,
            "y" => pose.at[1] += by,
            "heading" => pose.heading += by,
            _ => return Err(read_only()),
        }
        if room.clearance(&self.body_at(pose)) > 0.0 {
            self.motion.pose = pose;
            self.rearranged();
        }
        Ok(())
    }

    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        match field {
            "x" => self.motion.pose.at[0] = value.number()?,
            "y" => self.motion.pose.at[1] = value.number()?,
            "heading" => self.motion.pose.heading = value.number()?,
            _ => return Err(read_only()),
        }
        self.rearranged();
        Ok(())
    }
}
