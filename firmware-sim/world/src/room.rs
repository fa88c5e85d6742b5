//! The robot's surroundings: the floor, and what stands on it.

use serde::{Deserialize, Serialize};

use super::color::Color;
use super::floor::Floor;
use super::geometry::{Point, Pose, Shape};
use super::opponent::Opponent;
use super::quantity::{Fields, Quantity, Refusal, read_only};
use super::remote::Sender;
use super::thing::Thing;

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
    pub(super) shape: Shape,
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

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Room {
    pub(super) floor: Floor,
    pub(super) walls: Vec<Shape>,
    pub(super) obstacles: Vec<Obstacle>,
    pub(super) opponents: Vec<Opponent>,
    pub(super) things: Vec<Thing>,
    pub(super) remotes: Vec<Sender>,
}

impl Room {
    /// Four walls around the floor from the origin to `[x, y]`.
    pub(super) fn walls_around([x, y]: Point) -> Vec<Shape> {
        let half = WALL_THICKNESS / 2.0;
        let along = [x + 2.0 * WALL_THICKNESS, WALL_THICKNESS];
        let across = [WALL_THICKNESS, y];
        [
            ([x / 2.0, -half], along),
            ([x / 2.0, y + half], along),
            ([-half, y / 2.0], across),
            ([x + half, y / 2.0], across),
        ]
        .map(|(at, size)| Shape::rectangle(Pose { at, heading: 0.0 }, size))
        .into()
    }

    /// The walls and obstacles.
    pub(super) fn solids(&self) -> impl Iterator<Item = &Shape> {
        let present = self.obstacles.iter().filter(|obstacle| obstacle.present);
        self.walls.iter().chain(present.map(|obstacle| &obstacle.shape))
    }

    /// The gap between `shape` and the nearest wall or obstacle.
    pub(super) fn clearance(&self, shape: &Shape) -> f64 {
        self.solids().map(|solid| solid.gap(shape)).fold(f64::INFINITY, f64::min)
    }

    /// The things that the sensors on a base can notice.
    pub(super) fn low_things(&self) -> impl Iterator<Item = &Thing> {
        self.things.iter().filter(|thing| thing.is_low())
    }

    /// The opponents that are there, and have not fallen.
    pub(super) fn rivals(&self) -> impl Iterator<Item = &Opponent> {
        self.opponents.iter().filter(|opponent| opponent.stands(&self.floor))
    }

    /// The outline and colour of each of those, and of each low thing.
    pub(super) fn movables(&self) -> impl Iterator<Item = (Shape, Color)> {
        let things = self.low_things().map(|thing| (thing.shape(), thing.color));
        things.chain(self.rivals().map(|rival| (rival.shape(), rival.color)))
    }

    /// How far a ray goes, at this height. Walls, obstacles and opponents are higher than any ray.
    pub(super) fn range(&self, ray: Pose, height: f64) -> f64 {
        let things = self.low_things().filter(|it| it.height + 2.0 * it.radius > height);
        let shapes = self.solids().copied().chain(things.map(Thing::shape));
        let shapes = shapes.chain(self.rivals().map(Opponent::shape));
        shapes.filter_map(|shape| shape.hit_by(ray)).fold(f64::INFINITY, f64::min)
    }

    /// Pushes loose things out of `pusher`, and others out of those. If that would press one into a
    /// wall, an obstacle or another robot, nothing moves and the answer is false. If the pusher is an
    /// opponent, then `who` is its index, and `base` is our robot.
    pub(super) fn make_way(
        &mut self,
        pusher: &Shape,
        who: Option<usize>,
        base: Option<Shape>,
    ) -> bool {
        let mut moved: Vec<(usize, Shape)> = Vec::new();
        for turn in 0..=self.things.len() {
            let pusher = match turn.checked_sub(1).map(|index| moved.get(index)) {
                None => *pusher,
                Some(Some((_, shape))) => *shape,
                Some(None) => break,
            };
            for (index, thing) in self.things.iter().enumerate() {
                if thing.stands()
                    && moved.iter().all(|(other, _)| *other != index)
                    && let Some(at) = pusher.push_out(&thing.shape())
                {
                    moved.push((index, Shape::disc(at, thing.radius)));
                }
            }
        }
        let free = moved.iter().all(|(_, shape)| {
            let others = self.opponents.iter().enumerate();
            let others = others.filter(|(index, it)| Some(*index) != who && it.stands(&self.floor));
            let mut robots = others.map(|(_, it)| it.shape()).chain(base);
            self.clearance(shape) > 0.0 && robots.all(|robot| robot.gap(shape) > 0.0)
        });
        for (index, shape) in moved.into_iter().filter(|_| free) {
            self.things[index].at = shape.centre.at;
        }
        free
    }
}
