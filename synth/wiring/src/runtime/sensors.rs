//! From the one or two numbers that a sensor's driver gives to what inputs can read.

use super::context::Runtime;
use crate::program::builder::Signature;
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, block, each, give, named, when};
use crate::{Mode, Primitive, Quantity, Sensor, SensorKind};

/// What `beacon_distance` reads when no beacon is seen.
const FARTHEST: i64 = 100;
/// Below this percentage of light, grey is black, and orange is brown.
const DARK: i64 = 25;
/// What a hub's ultrasonic sensor reads without an echo.
const HUB_NO_ECHO: i64 = 2000;

pub(super) fn give_color(name: &str) -> Stmt {
    give(named(Mode::COLORS.iter().position(|known| *known == name).unwrap_or(0) as i64, name))
}

/// Finds the weakest and the strongest of the three.
pub(super) fn extremes([red, green, blue]: [Var; 3], least: Var, most: Var) -> Vec<Stmt> {
    let widen = |part| {
        block![when(most.below(part), most.set(part)), when(least.above(part), least.set(part))]
    };
    block![most.set(red), least.set(red), each([green, blue].map(widen))]
}

impl Runtime<'_> {
    /// With the sensor's `scale` and `offset` applied. It stays within the quantity's bounds.
    pub(super) fn sensor_reading(&self, sensor: usize, quantity: Quantity) -> Expr {
        let (raw, config) = (self.raw_reading(sensor, quantity), &self.robot.sensors[sensor]);
        let corrected = |top: i64| {
            let scaled = match config.scale {
                Sensor::UNSCALED => raw.clone(),
                _ => self.nearest(raw.clone() * config.factor()),
            };
            self.clamp(scaled + config.offset, 0, top)
        };
        let top = quantity.bounds().map_or(0, |(_, top)| top);
        match quantity {
            _ if (config.scale, config.offset) == (Sensor::UNSCALED, 0) => raw,
            Quantity::Angle => self.nearest(self.gyro_angle(sensor)),
            Quantity::Rate => self.nearest(self.gyro_rate(sensor)),
            Quantity::Reflection | Quantity::Ambient => corrected(top),
            // The top of a range finder's scale means that nothing is there.
            Quantity::Distance | Quantity::Proximity => {
                let top =
                    if config.kind == SensorKind::SpikeUltrasonic { HUB_NO_ECHO } else { top };
                Expr::select(raw.clone().at_least(top), top, corrected(top - 1))
            }
            _ => raw,
        }
    }

    /// Scaled, but not rounded again.
    pub(super) fn gyro_angle(&self, gyro: usize) -> Expr {
        self.scaled(gyro, Primitive::SensorReading)
    }

    pub(super) fn gyro_rate(&self, gyro: usize) -> Expr {
        self.scaled(gyro, Primitive::SensorRate)
    }

    fn scaled(&self, gyro: usize, number: Primitive) -> Expr {
        let (raw, config) = (number.call([self.sensor(gyro)]), &self.robot.sensors[gyro]);
        if config.scale == Sensor::UNSCALED { raw } else { raw * config.factor() }
    }

    pub(super) fn raw_reading(&self, sensor: usize, quantity: Quantity) -> Expr {
        let first = Primitive::SensorReading.call([self.sensor(sensor)]);
        let second = || Primitive::SensorSecond.call([self.sensor(sensor)]);
        let remote_bit = Mode::Remote.quantities().iter().position(|button| *button == quantity);
        match (quantity, self.robot.sensors[sensor].mode, remote_bit) {
            (_, _, Some(bit)) => first.bit_and(1_i64 << bit).differs(0),
            (Quantity::Reflection, Some(Mode::ColorAndReflection), _) => second(),
            (Quantity::Color, ..) if self.robot.sensors[sensor].colors.is_some() => {
                self.seen_colors().at(self.sensor(sensor))
            }
            (Quantity::Color, Some(Mode::Rgb), _) => self.color_of(self.rgb(sensor)),
            (Quantity::BeaconSeen, ..) => second().at_least(0),
            (Quantity::BeaconDistance, ..) => Expr::select(second().below(0), FARTHEST, second()),
            _ => first,
        }
    }

    /// The colour that reflects these percentages of red, green and blue light.
    pub(super) fn color_of(&self, light: [Expr; 3]) -> Expr {
        let signature = Signature {
            name: "color_of",
            comment: "The colour that reflects these percentages of light.",
            parameters: [("red", Type::Int), ("green", Type::Int), ("blue", Type::Int)],
            result: Some(Type::Int),
        };
        let color = give_color;
        let color_of = self.function(signature, |[red, green, blue]| {
            let (most, least) = (self.local("most", Type::Int), self.local("least", Type::Int));
            let is_grey = (least * 2).above(most);
            block![
                extremes([red, green, blue], least, most),
                when(most.below(2), color("none")),
                when(most.below(8).or(is_grey.clone().and(most.below(DARK))), color("black")),
                when(is_grey, color("white")),
                when(blue.equals(most), color("blue")),
                when((green * 3).above(red * 4), color("green")),
                when(red.below(DARK), color("brown")),
                when((green * 2).above(red), color("yellow")),
                color("red"),
            ]
        });
        color_of.call(light)
    }
}
