//! Where a sensor sits, and what is truly in front of it.

use serde::Serialize;

use super::base::Base;
use super::body::Body;
use super::color::Color;
use super::geometry::{Point, Pose, Rectangle};
use super::number::Range;
use super::sensor::SensorKind;

/// Millimetres from a sensor to a piece that passes it.
const TO_PIECE: f64 = 40.0;
/// The depth of a bumper, in millimetres.
const BUMPER: f64 = 10.0;

/// What a perfect sensor would measure. Each kind of sensor looks at its own fields.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stimulus {
    pub(super) pressed: bool,
    pub(super) color: Color,
    /// Overrides what the colour reflects.
    pub(super) reflect: Option<f64>,
    pub(super) ambient: f64,
    pub(super) distance: f64,
    pub(super) angle: f64,
    pub(super) rate: f64,
}

impl Default for Stimulus {
    fn default() -> Self {
        Self {
            pressed: false,
            color: Color::None,
            reflect: None,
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
        /// A joint that adds to `facing`.
        turret: Option<usize>,
        /// The width of a range finder's beam, in degrees.
        beam: f64,
    },
    Pendulum,
}

impl Mount {
    /// Updates those fields of `stimulus` that the mount decides.
    pub(super) fn sense(&self, kind: SensorKind, body: &Body, stimulus: &mut Stimulus) {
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
            (Self::Base { at, facing, turret, beam }, Body { base: Some(base), .. }) => {
                let turned = turret.map_or(0.0, |joint| body.joints[joint].position);
                let pose = base.motion.pose.offset(*at, facing + turned);
                sense_room(kind, base, pose, *beam, stimulus);
            }
            (Self::Pendulum, Body { pendulum: Some(pendulum), .. }) => {
                (stimulus.angle, stimulus.rate) = (pendulum.tilt, pendulum.rate);
            }
            _ => {}
        }
    }

    /// To follow "a touch sensor".
    pub(super) fn purpose(&self, body: &Body) -> String {
        match self {
            Self::Nothing => "that only scenarios change".into(),
            Self::Joint { joint, .. } => format!("that watches `{}`", body.joints[*joint].name),
            Self::Conveyor { .. } => "that watches the conveyor".into(),
            Self::Hopper => "that watches the hopper".into(),
            Self::Base { facing, .. } if *facing == 0.0 => "on the base".into(),
            Self::Base { facing, .. } => format!("on the base, facing {facing} degrees"),
            Self::Pendulum => "on the pendulum".into(),
        }
    }
}

fn sense_piece(piece: Option<Color>, stimulus: &mut Stimulus) {
    if let Some(color) = piece {
        (stimulus.pressed, stimulus.color, stimulus.distance) = (true, color, TO_PIECE);
    }
}

fn sense_room(kind: SensorKind, base: &Base, pose: Pose, beam: f64, stimulus: &mut Stimulus) {
    match kind {
        SensorKind::Touch => {
            let bumper = Rectangle { centre: pose, size: [BUMPER, base.size[1]] };
            stimulus.pressed = base.room.clearance(&bumper) == 0.0;
        }
        SensorKind::Color => stimulus.color = base.room.color_at(pose.at),
        SensorKind::Ultrasonic | SensorKind::Infrared => {
            let rays = [-0.5, -0.25, 0.0, 0.25, 0.5].map(|part| pose.offset([0.0; 2], part * beam));
            stimulus.distance =
                rays.into_iter().map(|ray| base.room.range(ray)).fold(f64::INFINITY, f64::min);
        }
        SensorKind::Gyro => {
            (stimulus.angle, stimulus.rate) = (-base.motion.pose.heading, -base.motion.turning);
        }
    }
}
