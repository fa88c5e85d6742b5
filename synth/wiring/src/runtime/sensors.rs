//! From the one or two numbers that a sensor's driver gives to what inputs can read.

use super::context::Runtime;
use crate::program::builder::Signature;
use crate::program::syntax::{Expr, Type};
use crate::program::terms::{Term, block, each, give, named, when};
use crate::{Mode, Primitive, Quantity};

/// What `beacon_distance` reads when no beacon is seen.
const FARTHEST: i64 = 100;
/// Below this percentage of light, grey is black, and orange is brown.
const DARK: i64 = 25;

impl Runtime<'_> {
    pub(super) fn sensor_reading(&self, sensor: usize, quantity: Quantity) -> Expr {
        let first = Primitive::SensorReading.call([self.sensor(sensor)]);
        let second = || Primitive::SensorSecond.call([self.sensor(sensor)]);
        let remote_bit = Mode::Remote.quantities().iter().position(|button| *button == quantity);
        match (quantity, self.robot.sensors[sensor].mode, remote_bit) {
            (_, _, Some(bit)) => first.bit_and(1_i64 << bit).differs(0),
            (Quantity::Reflection, Some(Mode::ColorAndReflection), _) => second(),
            (Quantity::Color, Some(Mode::Rgb), _) => {
                self.color_of([first, second().floor_div(256), second().modulo(256)])
            }
            (Quantity::BeaconSeen, ..) => second().at_least(0),
            (Quantity::BeaconDistance, ..) => Expr::select(second().below(0), FARTHEST, second()),
            _ => first,
        }
    }

    /// The colour that reflects these percentages of red, green and blue light.
    fn color_of(&self, light: [Expr; 3]) -> Expr {
        let signature = Signature {
            name: "color_of",
            comment: "The colour that reflects these percentages of light.",
            parameters: [("red", Type::Int), ("green", Type::Int), ("blue", Type::Int)],
            result: Some(Type::Int),
        };
        let color = |name: &str| {
            let number = Mode::COLORS.iter().position(|known| *known == name).unwrap_or(0);
            give(named(number as i64, name))
        };
        let color_of = self.function(signature, |[red, green, blue]| {
            let (most, least) = (self.local("most", Type::Int), self.local("least", Type::Int));
            let widen = |part| {
                block![
                    when(most.below(part), most.set(part)),
                    when(least.above(part), least.set(part))
                ]
            };
            let is_grey = (least * 2).above(most);
            block![
                most.set(red),
                least.set(red),
                each([green, blue].map(widen)),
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
