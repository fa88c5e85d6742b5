//! Where a sensor sits, and what is truly in front of it.

use serde::Serialize;

use super::base::Base;
use super::body::Body;
use super::color::Color;
use super::geometry::{Point, Pose, Shape, wrapped};
use super::light::Light;
use super::number::Range;
use super::room::Room;

/// Millimetres from a sensor to a piece that passes it.
const TO_PIECE: f64 = 40.0;
/// The depth of a bumper, in millimetres.
const BUMPER: f64 = 10.0;
/// A light sensor that does not look down sees this many millimetres far.
const SIGHT: f64 = 30.0;
/// A thing is under a light sensor once it reaches this many millimetres past the sensor's middle.
/// So one that merely touches the base beside the sensor is not.
const UNDER: f64 = 1.0;

/// What a kind of sensor measures. Sensors of one sense are mounted alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Sense {
    Touch,
    Light,
    Range,
    Turn,
}

/// What a perfect sensor would measure. Each kind of sensor looks at its own fields.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stimulus {
    pub(super) pressed: bool,
    pub(super) color: Color,
    /// Overrides the colour's own.
    pub(super) light: Option<Light>,
    pub(super) ambient: f64,
    pub(super) distance: f64,
    pub(super) angle: f64,
    pub(super) rate: f64,
}

impl Stimulus {
    pub(super) fn light(&self) -> Light {
        self.light.unwrap_or(self.color.light)
    }
}

impl Default for Stimulus {
    fn default() -> Self {
        Self {
            pressed: false,
            color: Color::NONE,
            light: None,
            ambient: 20.0,
            distance: f64::INFINITY,
            angle: 0.0,
            rate: 0.0,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "on", rename_all = "lowercase")]
pub(super) enum Mount {
    /// Only scenarios change what it measures.
    Nothing,
    Joint {
        joint: usize,
        pressed: Vec<Range>,
        sees: Vec<(Color, Range)>,
        /// The position from which distance is measured.
        at: f64,
    },
    Conveyor {
        at: f64,
    },
    Hopper,
    Base {
        at: Point,
        facing: f64,
        /// Whether a light sensor looks that way, and not down.
        level: bool,
        /// A joint that adds to `facing`.
        turret: Option<usize>,
        /// The width of a range finder's beam, in degrees.
        beam: f64,
        /// The diameter of a light sensor's spot on the floor.
        spot: f64,
        /// A range finder looks over things that are lower than this.
        height: f64,
    },
    Pendulum,
    /// It watches for a thing within the gripper's reach.
    Gripper {
        gripper: usize,
    },
    /// It watches for a thing that stands in the zone.
    Zone {
        zone: usize,
    },
}

impl Mount {
    /// Fills in what a sensor in this place would measure. Other fields keep their values.
    pub(super) fn sense(&self, sense: Sense, body: &Body, stimulus: &mut Stimulus) {
        match (self, body) {
            (Self::Joint { joint, pressed, sees, at }, _) => {
                let joint = &body.joints[*joint];
                let here = joint.position;
                stimulus.pressed = pressed.iter().any(|range| range.holds(here));
                if let Some((color, _)) = sees.iter().find(|(_, range)| range.holds(here)) {
                    stimulus.color = *color;
                }
                stimulus.distance = (here - at).abs();
                (stimulus.angle, stimulus.rate) = (-here, -joint.gear.speed(&body.motors));
            }
            (Self::Conveyor { at }, Body { conveyor: Some(conveyor), .. }) => {
                sense_piece(conveyor.piece_at(*at), stimulus);
            }
            (Self::Hopper, Body { conveyor: Some(conveyor), .. }) => {
                sense_piece(conveyor.next_piece(), stimulus);
            }
            (Self::Base { level, beam, spot, height, .. }, Body { base: Some(base), room, .. }) => {
                let pose = self.pose(body);
                match sense {
                    Sense::Touch | Sense::Light | Sense::Range if !base.stands(&room.floor) => {}
                    Sense::Touch => stimulus.pressed = bumps(room, base, pose),
                    Sense::Light if *level => look_ahead(room, pose, stimulus),
                    Sense::Light => look_down(room, pose.at, *spot, stimulus),
                    Sense::Range => stimulus.distance = nearest(room, pose, *beam, *height),
                    Sense::Turn => {
                        stimulus.angle = -base.motion.pose.heading;
                        stimulus.rate = -base.motion.turning;
                    }
                }
            }
            (Self::Gripper { gripper }, Body { grippers, room, .. }) => {
                let thing = grippers[*gripper].within_reach(body.tip(*gripper), &room.things);
                sense_piece(thing.map(|thing| room.things[thing].color), stimulus);
            }
            (Self::Zone { zone }, Body { room, .. }) => {
                let zone = &room.floor.zones[*zone].shape;
                let mut there = room.low_things().filter(|it| zone.signed_distance(it.at) <= 0.0);
                sense_piece(there.next().map(|thing| thing.color), stimulus);
            }
            (Self::Pendulum, Body { pendulum: Some(pendulum), .. }) => {
                (stimulus.angle, stimulus.rate) = (pendulum.tilt, pendulum.rate);
            }
            _ => {}
        }
    }

    /// Where the sensor is, and the way that it looks. Off a base that is the origin and +x.
    pub(super) fn pose(&self, body: &Body) -> Pose {
        let (Self::Base { at, facing, turret, .. }, Some(base)) = (self, &body.base) else {
            return Pose::default();
        };
        let turned = turret.map_or(0.0, |joint| body.joints[joint].position);
        base.motion.pose.offset(*at, facing + turned)
    }

    /// Where it is, as words that can follow "a touch sensor": "that watches `car`".
    pub(super) fn purpose(&self, body: &Body) -> String {
        match self {
            Self::Nothing => "that only scenarios change".into(),
            Self::Joint { joint, .. } => format!("that watches `{}`", body.joints[*joint].name),
            Self::Conveyor { .. } => "that watches the conveyor".into(),
            Self::Hopper => "that watches the hopper".into(),
            Self::Base { facing, .. } if *facing == 0.0 => "on the base".into(),
            Self::Base { facing, .. } => format!("on the base, facing {facing} degrees"),
            Self::Pendulum => "on the pendulum".into(),
            Self::Gripper { gripper } => format!("in `{}`", body.grippers[*gripper].name),
            Self::Zone { zone } => format!("that watches `{}`", body.room.floor.zones[*zone].name),
        }
    }
}

fn sense_piece(piece: Option<Color>, stimulus: &mut Stimulus) {
    if let Some(color) = piece {
        (stimulus.pressed, stimulus.color, stimulus.distance) = (true, color, TO_PIECE);
    }
}

/// Whether a bumper at `pose`, as wide as the base, touches anything.
fn bumps(room: &Room, base: &Base, pose: Pose) -> bool {
    let bumper = Shape::rectangle(pose, [BUMPER, base.size[1]]);
    room.clearance(&bumper) == 0.0 || room.movables().any(|(it, _)| bumper.gap(&it) == 0.0)
}

/// A level light sensor sees the nearest thing or opponent that is close in front of it.
fn look_ahead(room: &Room, pose: Pose, stimulus: &mut Stimulus) {
    let hits = room.movables().filter_map(|(shape, color)| Some((shape.hit_by(pose)?, color)));
    if let Some((_, color)) = hits.filter(|hit| hit.0 <= SIGHT).min_by(|a, b| a.0.total_cmp(&b.0)) {
        stimulus.color = color;
    }
}

/// Any other sees the floor, unless a thing is under it.
fn look_down(room: &Room, at: Point, spot: f64, stimulus: &mut Stimulus) {
    match room.low_things().find(|thing| thing.shape().signed_distance(at) < -UNDER) {
        Some(thing) => stimulus.color = thing.color,
        None => {
            let (color, light) = room.floor.look(at, spot);
            (stimulus.color, stimulus.light) = (color, Some(light));
        }
    }
}

/// The distance to whatever is nearest in a beam of this many degrees.
fn nearest(room: &Room, pose: Pose, beam: f64, height: f64) -> f64 {
    let rays = [-0.5, -0.25, 0.0, 0.25, 0.5].map(|part| pose.offset([0.0; 2], part * beam));
    let by_rays = rays.into_iter().map(|ray| room.range(ray, height));
    // A small thing could slip between two rays, so one more is aimed at each that is in the beam.
    let aimed = room.movables().map(|(shape, _)| Pose::toward(pose.at, shape.centre.at));
    let aimed = aimed.filter(|ray| wrapped(ray.heading - pose.heading).abs() <= beam / 2.0);
    by_rays.chain(aimed.map(|ray| room.range(ray, height))).fold(f64::INFINITY, f64::min)
}
