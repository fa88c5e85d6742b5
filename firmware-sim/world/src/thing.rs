//! Loose things, which a base pushes and a gripper carries. Each is a cylinder as tall as it is wide.

use serde::Serialize;

use super::STEP;
use super::color::Color;
use super::floor::Floor;
use super::geometry::{Point, Shape};
use super::quantity::{Fields, Quantity, Refusal, read_only};

/// Millimetres a second squared.
const GRAVITY: f64 = 9810.0;
/// A thing that is let go above this many millimetres has been dropped, not put down.
const GENTLE: f64 = 20.0;
/// A thing that is lifted by this many millimetres passes over a base, and above its sensors.
const OVERHEAD: f64 = 50.0;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Thing {
    pub(super) name: String,
    pub(super) color: Color,
    pub(super) radius: f64,
    pub(super) at: Point,
    /// Of its underside, above the floor.
    pub(super) height: f64,
    pub(super) present: bool,
    /// The gripper that holds it sets this. Once it is false, that gripper is empty.
    pub(super) held: bool,
    /// Millimetres a second, downwards.
    pub(super) falling: f64,
    /// It has gone over the table's edge.
    pub(super) fallen: bool,
    pub(super) drops: usize,
}

impl Thing {
    pub(super) fn shape(&self) -> Shape {
        Shape::disc(self.at, self.radius)
    }

    pub(super) fn is_loose(&self) -> bool {
        self.present && !self.held && !self.fallen
    }

    /// Whether a base can meet it, or see it.
    pub(super) fn is_low(&self) -> bool {
        self.present && !self.fallen && self.height < OVERHEAD
    }

    /// Whether it stands on the floor.
    pub(super) fn stands(&self) -> bool {
        self.is_loose() && self.height == 0.0
    }

    pub(super) fn let_go(&mut self) {
        self.drops += usize::from(self.held && self.height > GENTLE);
        self.held = false;
    }

    /// Lets it fall for one step, unless something holds it up.
    pub(super) fn step(&mut self, floor: &Floor) {
        let falls = !self.held && self.height > 0.0;
        self.falling = if falls { self.falling + GRAVITY * STEP } else { 0.0 };
        self.height = (self.height - self.falling * STEP).max(0.0);
        self.fallen = self.present && !self.held && self.height == 0.0 && !floor.bears(self.at);
    }

    pub(super) fn fields(&self, floor: &Floor) -> Fields<'_> {
        let zone = floor.zone_around(&self.shape()).filter(|_| self.stands());
        let mut fields = vec![
            ("present", Quantity::Bool(self.present)),
            ("x", Quantity::Number(self.at[0])),
            ("y", Quantity::Number(self.at[1])),
            ("height", Quantity::Number(self.height)),
            ("held", Quantity::Bool(self.held)),
            ("zone", Quantity::Name(zone.unwrap_or("none").into())),
            ("drops", Quantity::count(self.drops)),
        ];
        fields.extend(floor.fallen(self.fallen));
        fields
    }

    /// A thing that is put somewhere, or taken away, leaves the gripper that held it.
    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        match field {
            "present" if value.boolean()? == self.present => return Ok(()),
            "present" => self.present = !self.present,
            "x" => self.at[0] = value.number()?,
            "y" => self.at[1] = value.number()?,
            "held" if value.boolean()? => return Err("can only be set to false".into()),
            "held" => self.let_go(),
            _ => return Err(read_only()),
        }
        self.held = false;
        Ok(())
    }
}
