//! A body that wheels or legs carry across the floor.

use serde::Serialize;

use super::STEP;
use super::contact::{Build, Freedom, Grip};
use super::floor::Floor;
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
/// The tyres skid, sideways or round, under this share of the push that stalls the motors.
const GRIP: f64 = 0.3;
/// Under a load, fewer millimetres a second than this are no motion.
const AT_REST: f64 = 0.05;
/// The gap to the walls is measured anew when it may have shrunk to this many millimetres.
const LOOK_AGAIN: f64 = 5.0;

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
    /// How fast the tyres skid to the left, and anticlockwise, in millimetres a second.
    skid: [f64; 2],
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

    /// Whether it has not fallen from the table.
    pub(super) fn stands(&self, floor: &Floor) -> bool {
        floor.table.is_none() || floor.bears(self.body().centre.at)
    }

    /// Whether it does not skid, and no wall or obstacle is within this many millimetres.
    pub(super) fn rolls_freely(&self, margin: f64) -> bool {
        self.motion.free_travel > margin && self.motion.skid == [0.0; 2]
    }

    pub(super) fn build(&self, motors: &[Motor]) -> Build {
        let gears = self.chassis.gears();
        let mass = |gear: &Gear| 1.0 / (motors[gear.motor].agility() * gear.ratio.abs());
        Build { push: gears.len() as f64, agility: 1.0 / gears.iter().map(mass).sum::<f64>() }
    }

    /// How far the tyres are from the point about which a skid turns the base.
    fn lever(&self) -> f64 {
        match self.chassis {
            Chassis::Differential { track, .. } | Chassis::Walking { track, .. } => track / 2.0,
            Chassis::Steered { wheelbase, .. } => wheelbase / 2.0,
        }
    }

    /// It can move by each driven wheel, by skidding sideways, and by skidding round.
    pub(super) fn freedoms(
        &self,
        body: usize,
        motors: &[Motor],
        joints: &[Joint],
        lean: f64,
    ) -> Vec<Freedom> {
        let (Motion { pose, skid, .. }, build) = (&self.motion, self.build(motors));
        let [ahead, left] = pose.axes();
        let wheel = |(side, gear): (usize, &Gear)| {
            let alone = [0, 1].map(|other| f64::from(other == side));
            let ((speed, turning), motor) =
                (self.velocity(alone, motors, joints), &motors[gear.motor]);
            Freedom {
                body,
                origin: pose.at,
                along: ahead.map(|part| speed * part),
                spin: turning.to_radians(),
                agility: if motor.jammed { 0.0 } else { motor.agility() * gear.ratio.abs() },
                speed: self.rolling(motors, lean)[side],
                grip: None,
            }
        };
        let skidding = |along, spin, speed| Freedom {
            body,
            origin: self.body().centre.at,
            along,
            spin,
            agility: build.agility,
            speed,
            grip: Some(Grip { speed: 0.0, force: GRIP * build.push }),
        };
        let skids = [skidding(left, 0.0, skid[0]), skidding([0.0; 2], 1.0 / self.lever(), skid[1])];
        self.chassis.gears().iter().enumerate().map(wheel).chain(skids).collect()
    }

    /// Takes over the speeds of its freedoms. Those of the wheels have changed only if it is `pressed`.
    pub(super) fn take(
        &mut self,
        freedoms: &[Freedom],
        pressed: bool,
        motors: &mut [Motor],
        lean: f64,
    ) {
        let settled = |it: &Freedom| if it.speed.abs() < AT_REST { 0.0 } else { it.speed };
        let gears = self.chassis.gears();
        for (gear, wheel) in gears.iter().zip(freedoms).filter(|_| pressed) {
            motors[gear.motor].set_speed((settled(wheel) - lean * gear.ratio.abs()) / gear.ratio);
        }
        self.motion.skid = [0, 1].map(|index| settled(&freedoms[gears.len() + index]));
    }

    /// Moves for one step, in which a wall or an obstacle may be `pressing` on it. If it would still end
    /// up inside one, or press a thing into one, it stays and its motors stall.
    pub(super) fn advance(
        &mut self,
        motors: &mut [Motor],
        joints: &[Joint],
        room: &mut Room,
        lean: f64,
        pressing: bool,
    ) {
        let (speed, turning) = self.velocity(self.rolling(motors, lean), motors, joints);
        let twist = self.motion.skid[1] / self.lever();
        let (drift, turning) =
            (self.motion.skid[0] - twist * self.centre, turning + twist.to_degrees());
        let pose = self.motion.pose.offset([speed * STEP, drift * STEP], turning * STEP);
        let (pace, reach) = (speed.hypot(drift), self.centre.abs() + self.size[0] + self.size[1]);
        self.motion.free_travel -= (pace + turning.abs().to_radians() * reach) * STEP;
        let fits =
            (self.motion.free_travel > LOOK_AGAIN && !pressing) || self.fits(pose, pressing, room);
        if fits && room.make_way(&self.body_at(pose), None, None) {
            self.motion.pose = pose;
            self.motion.travelled += pace * STEP;
            (self.motion.speed, self.motion.turning) = (speed, turning);
        } else {
            self.chassis.gears().iter().for_each(|gear| motors[gear.motor].set_speed(0.0));
            self.rest();
        }
    }

    /// Stays where it is for one step, whatever its wheels do.
    pub(super) fn rest(&mut self) {
        (self.motion.speed, self.motion.turning, self.motion.skid) = (0.0, 0.0, [0.0; 2]);
    }

    fn fits(&mut self, pose: Pose, pressing: bool, room: &Room) -> bool {
        let gap = room.clearance(&self.body_at(pose));
        let (motion, hit) = (&mut self.motion, pressing || gap == 0.0);
        motion.collisions += usize::from(hit && !motion.touching);
        motion.touching = hit || (motion.touching && gap < RELEASED);
        motion.free_travel = if motion.touching { 0.0 } else { gap };
        gap > 0.0
    }

    /// Millimetres a second at the rim of each driven wheel, if it has its declared size.
    fn rolling(&self, motors: &[Motor], lean: f64) -> [f64; 2] {
        let rim = |gear: &Gear| gear.speed(motors) + lean * gear.ratio.abs();
        [0, 1].map(|side| self.chassis.gears().get(side).map_or(0.0, rim))
    }

    /// The speed in millimetres a second, and the rate of turn in degrees a second.
    fn velocity(&self, rims: [f64; 2], motors: &[Motor], joints: &[Joint]) -> (f64, f64) {
        let rolling = |side: usize| rims[side] * (1.0 + self.motion.errors[side]);
        let of_sides = |[left, right]: [f64; 2], track: f64| {
            ((left + right) / 2.0, ((right - left) / track).to_degrees())
        };
        match self.chassis {
            Chassis::Differential { track, .. } => of_sides([0, 1].map(rolling), track),
            Chassis::Walking { sides, track } => {
                let stride = |side: usize| {
                    let crank = motors[sides[side].motor].shaft.angle + 180.0 * side as f64;
                    rolling(side) * (1.0 + WADDLE * crank.to_radians().cos())
                };
                of_sides([0, 1].map(stride), track)
            }
            Chassis::Steered { steering, wheelbase, .. } => {
                let speed = rolling(0);
                let wheels = joints[steering].position.clamp(-SHARPEST, SHARPEST).to_radians();
                (speed, (speed * wheels.tan() / wheelbase).to_degrees())
            }
        }
    }

    pub(super) fn fields(&self, room: &Room) -> Fields<'_> {
        let Motion { pose, speed, travelled, collisions, .. } = self.motion;
        let stands = self.stands(&room.floor);
        let zone = room.floor.zone_around(&self.body()).filter(|_| stands);
        let mut fields = vec![
            ("x", Quantity::Number(pose.at[0])),
            ("y", Quantity::Number(pose.at[1])),
            ("heading", Quantity::Number(wrapped(pose.heading))),
            ("speed", Quantity::Number(speed)),
            ("travelled", Quantity::Number(travelled)),
            ("collisions", Quantity::count(collisions)),
            ("clearance", Quantity::Number(room.clearance(&self.body()).min(LARGEST))),
            ("zone", Quantity::Name(zone.unwrap_or("none").into())),
        ];
        fields.extend(room.floor.fallen(!stands));
        fields
    }

    /// Moves or turns the base by hand, unless it has fallen or something solid is in the way.
    pub(super) fn push(&mut self, field: &str, by: f64, room: &Room) -> Result<(), Refusal> {
        let mut pose = self.motion.pose;
        match field {
            "x" => pose.at[0] += by,
            "y" => pose.at[1] += by,
            "heading" => pose.heading += by,
            _ => return Err(read_only()),
        }
        let body = self.body_at(pose);
        let clear = room.rivals().all(|rival| rival.shape().gap(&body) > 0.0);
        if self.stands(&room.floor) && clear && room.clearance(&body) > 0.0 {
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
