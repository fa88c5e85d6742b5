//! The floor on which a base moves, and what stands on it.

use serde::{Deserialize, Serialize};

use super::color::Color;
use super::geometry::{Point, Pose, Rectangle};
use super::quantity::{Fields, Quantity, Refusal, read_only};

const WALL_THICKNESS: f64 = 30.0;

/// How the report draws an obstacle.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Look {
    #[default]
    Box,
    Wall,
    Car,
    Person,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Obstacle {
    pub(super) name: String,
    pub(super) look: Look,
    #[serde(flatten)]
    pub(super) shape: Rectangle,
    pub(super) present: bool,
}

impl Obstacle {
    pub(super) fn fields(&self) -> Fields<'_> {
        let [x, y] = self.shape.centre.at.map(Quantity::Number);
        vec![("present", Quantity::Bool(self.present)), ("x", x), ("y", y)]
    }

    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        match field {
            "present" => self.present = value.boolean()?,
            "x" => self.shape.centre.at[0] = value.number()?,
            "y" => self.shape.centre.at[1] = value.number()?,
            _ => return Err(read_only()),
        }
        Ok(())
    }
}

/// A named, and perhaps coloured, patch of floor.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Zone {
    pub(super) name: String,
    pub(super) color: Option<Color>,
    #[serde(flatten)]
    pub(super) shape: Rectangle,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Room {
    pub(super) floor: Color,
    pub(super) walls: Vec<Rectangle>,
    pub(super) obstacles: Vec<Obstacle>,
    pub(super) zones: Vec<Zone>,
}

impl Room {
    /// Four walls around the floor from the origin to `[x, y]`.
    pub(super) fn walls_around([x, y]: Point) -> Vec<Rectangle> {
        let half = WALL_THICKNESS / 2.0;
        let along = [x + 2.0 * WALL_THICKNESS, WALL_THICKNESS];
        let across = [WALL_THICKNESS, y];
        [
            ([x / 2.0, -half], along),
            ([x / 2.0, y + half], along),
            ([-half, y / 2.0], across),
            ([x + half, y / 2.0], across),
        ]
        .map(|(at, size)| Rectangle { centre: Pose { at, heading: 0.0 }, size })
        .into()
    }

    fn solids(&self) -> impl Iterator<Item = &Rectangle> {
        let present = self.obstacles.iter().filter(|obstacle| obstacle.present);
        self.walls.iter().chain(present.map(|obstacle| &obstacle.shape))
    }

    /// The gap between `shape` and the nearest solid thing.
    pub(super) fn clearance(&self, shape: &Rectangle) -> f64 {
        self.solids().map(|solid| solid.gap(shape)).fold(f64::INFINITY, f64::min)
    }

    /// How far a ray goes.
    pub(super) fn range(&self, ray: Pose) -> f64 {
        self.solids().filter_map(|solid| solid.hit_by(ray)).fold(f64::INFINITY, f64::min)
    }

    /// Later zones are painted over earlier ones.
    pub(super) fn color_at(&self, point: Point) -> Color {
        let under = self.zones.iter().rev().filter(|zone| zone.shape.distance_to(point) == 0.0);
        under.filter_map(|zone| zone.color).next().unwrap_or(self.floor)
    }

    pub(super) fn zone_around(&self, shape: &Rectangle) -> Option<&str> {
        Some(&self.zones.iter().rev().find(|zone| zone.shape.holds(shape))?.name)
    }
}
