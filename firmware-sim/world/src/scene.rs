//! What the report draws: a scene that stands still, and frames of what moves in it.

use serde_json::{Value, json};

use super::World;
use super::conveyor::Place;
use super::sensor::Reading;

/// Where everything is at one moment, for the report to draw.
///
/// In order: each motor's angle; each sensor's reading; each joint's position; the base's x, y and
/// heading; each obstacle's presence, x and y; the pendulum's tilt; the belt's travel; and each piece's
/// colour and place. A part that the world lacks takes no room.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame(pub Vec<f32>);

impl World {
    #[doc(hidden)]
    pub fn frame(&self) -> Frame {
        let body = &self.body;
        let mut values: Vec<f64> = body.motors.iter().map(|motor| motor.shaft.angle).collect();
        values.extend(self.sensors.iter().map(|sensor| sensor.reading().map_or(0.0, headline)));
        values.extend(body.joints.iter().map(|joint| joint.position));
        if let Some(base) = &body.base {
            values.extend(base.motion.pose.at);
            values.push(base.motion.pose.heading);
            for obstacle in &base.room.obstacles {
                values.push(obstacle.present.into());
                values.extend(obstacle.shape.centre.at);
            }
        }
        values.extend(body.pendulum.as_ref().map(|pendulum| pendulum.tilt));
        if let Some(conveyor) = &body.conveyor {
            values.push(conveyor.travelled);
            for piece in &conveyor.pieces {
                values.extend([f64::from(piece.color as u8), code(piece.place)]);
            }
        }
        Frame(values.into_iter().map(|value| value as f32).collect())
    }

    #[doc(hidden)]
    pub fn scene(&self) -> Value {
        let body = &self.body;
        let motors = body.motors.iter().map(|it| json!({ "port": it.letter(), "kind": it.kind }));
        let sensors = self.sensors.iter().map(
            |it| json!({ "port": it.port + 1, "name": it.name, "kind": it.kind, "mount": it.mount }),
        );
        json!({
            "motors": motors.collect::<Value>(),
            "sensors": sensors.collect::<Value>(),
            "joints": body.joints,
            "base": body.base,
            "pendulum": body.pendulum,
            "conveyor": body.conveyor,
        })
    }
}

fn headline(reading: Reading) -> f64 {
    match reading {
        Reading::Touch { pressed } => pressed.into(),
        Reading::Color { color: value, .. }
        | Reading::Ultrasonic { millimetres: value }
        | Reading::Gyro { angle: value, .. }
        | Reading::Infrared { proximity: value } => value.into(),
    }
}

/// A place on the belt is itself; the others are negative.
fn code(place: Place) -> f64 {
    match place {
        Place::Belt(at) => at,
        Place::Hopper => -1.0,
        Place::Floor => -2.0,
        Place::TakenAway => -3.0,
        Place::Bin(index) => -4.0 - index as f64,
    }
}
