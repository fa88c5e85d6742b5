//! From the one or two numbers that a sensor's driver gives to what inputs can read.

use super::context::Runtime;
use crate::program::syntax::Expr;
use crate::program::terms::Term;
use crate::{Mode, Primitive, Quantity};

/// What `beacon_distance` reads when no beacon is seen.
const FARTHEST: i64 = 100;

impl Runtime<'_> {
    pub(super) fn sensor_reading(&self, sensor: usize, quantity: Quantity) -> Expr {
        let first = Primitive::SensorReading.call([self.sensor(sensor)]);
        let second = || Primitive::SensorSecond.call([self.sensor(sensor)]);
        let remote_bit = Mode::Remote.quantities().iter().position(|button| *button == quantity);
        match (quantity, self.robot.sensors[sensor].mode, remote_bit) {
            (_, _, Some(bit)) => first.bit_and(1_i64 << bit).differs(0),
            (Quantity::Reflection, Some(Mode::ColorAndReflection), _) => second(),
            (Quantity::BeaconSeen, ..) => second().at_least(0),
            (Quantity::BeaconDistance, ..) => Expr::select(second().below(0), FARTHEST, second()),
            _ => first,
        }
    }
}
