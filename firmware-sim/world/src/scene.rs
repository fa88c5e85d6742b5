//! What the report draws: a scene that stands still, and frames of what moves in it.

use serde_json::{Value, json};

use super::conveyor::Place;
use super::opponent::Opponent;
use super::sensor::{Reading, Sensor};
use super::{SENSOR_PORT_NAMES, World};

/// Where everything is at one moment, for the report to draw.
///
/// In order: each motor's angle; each sensor's reading; each joint's position; the base's x, y and
/// heading; each obstacle's presence, x and y; each opponent's presence, x, y and heading; each thing's
/// presence, x, y and height; whether each remote is sending, and its x and y; the pendulum's tilt; the
/// belt's travel; and each piece's colour and place. A part that the world lacks takes no room. A light
/// sensor's reading is its reflection plus 128 times its colour. A colour is a place in the scene's `colors`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame(pub Vec<f32>);

/// A small copy of the mat's picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thumbnail {
    /// The pixels in a row.
    pub width: usize,
    /// Red, green and blue, row by row from the top.
    pub pixels: Vec<[u8; 3]>,
}

impl World {
    /// The picture on the floor, with at most `most` pixels each way.
    #[doc(hidden)]
    pub fn thumbnail(&self, most: usize) -> Option<Thumbnail> {
        let picture = &self.body.room.floor.mat.as_ref()?.picture;
        let small = picture.reduced([picture.width, picture.height].map(|it| it.div_ceil(most)));
        Some(Thumbnail { width: small.width, pixels: small.pixels })
    }

    /// Where everything is now.
    #[doc(hidden)]
    pub fn frame(&self) -> Frame {
        let body = &self.body;
        let mut values: Vec<f64> = body.motors.iter().map(|motor| motor.shaft.angle).collect();
        values.extend(self.sensors.iter().map(main_value));
        values.extend(body.joints.iter().map(|joint| joint.position));
        if let Some(base) = &body.base {
            values.extend(base.motion.pose.at);
            values.push(base.motion.pose.heading);
        }
        for obstacle in &body.room.obstacles {
            values.push(obstacle.present.into());
            values.extend(obstacle.shape.centre.at);
        }
        for Opponent { present, pose, .. } in &body.room.opponents {
            values.extend([(*present).into(), pose.at[0], pose.at[1], pose.heading]);
        }
        for thing in &body.room.things {
            values.extend([thing.present.into(), thing.at[0], thing.at[1], thing.height]);
        }
        for remote in &body.room.remotes {
            values.extend([remote.is_sending().into(), remote.at[0], remote.at[1]]);
        }
        values.extend(body.pendulum.as_ref().map(|pendulum| pendulum.tilt));
        if let Some(conveyor) = &body.conveyor {
            values.push(conveyor.travelled);
            for piece in &conveyor.pieces {
                values.extend([piece.color.index() as f64, code(piece.place)]);
            }
        }
        Frame(values.into_iter().map(|value| value as f32).collect())
    }

    /// What does not change in a run, as the report's script reads it.
    #[doc(hidden)]
    pub fn scene(&self) -> Value {
        let body = &self.body;
        let motors = body.motors.iter().map(|it| json!({ "port": it.letter(), "kind": it.kind }));
        let sensors = self.sensors.iter().map(
            |it| {
let (port, sense) = (SENSOR_PORT_NAMES[it.port], it.kind.sense());
json!({ "port": port, "name": it.name, "kind": it.kind, "sense": sense, "mount": it.mount })
},
        );
        json!({
            "motors": motors.collect::<Value>(),
            "sensors": sensors.collect::<Value>(),
            "colors": body.palette.all(),
            "joints": body.joints,
            "base": body.base,
            "room": body.room,
            "grippers": body.grippers,
            "pendulum": body.pendulum,
            "conveyor": body.conveyor,
        })
    }
}

fn main_value(sensor: &Sensor) -> f64 {
    let Some(reading) = sensor.reading() else { return 0.0 };
    match reading {
        Reading::Touch { pressed } => pressed.into(),
        Reading::Color { reflect, .. } => f64::from(reflect) + 128.0 * sensor.color_index() as f64,
        Reading::Ultrasonic { millimetres: value }
        | Reading::Gyro { angle: value, .. }
        | Reading::Infrared { proximity: value, .. } => value.into(),
    }
}

/// A piece's place as one number: its position if it is on the belt, and else a negative code.
fn code(place: Place) -> f64 {
    match place {
        Place::Belt(at) => at,
        Place::Hopper => -1.0,
        Place::Floor => -2.0,
        Place::TakenAway => -3.0,
        Place::Bin(index) => -4.0 - index as f64,
    }
}
