//! Between a part's degrees, in which `robot.toml` speaks, and its motor's, in which all else is done.
//!
//! Only whole numbers are used, since the floats of a hub would lose degrees on a long run.

use super::context::Runtime;
use crate::Gears;
use crate::program::builder::Signature;
use crate::program::syntax::{Expr, Stmt, Type};
use crate::program::terms::{Term, args, block, give};

impl Runtime<'_> {
    fn gears(&self, motor: usize) -> Gears {
        self.robot.motors[motor].gears
    }

    /// The part's angle or speed, for that of its motor.
    pub(super) fn of_part(&self, motor: usize, degrees: Expr) -> Expr {
        let gears = self.gears(motor);
        if gears == Gears::NONE {
            return degrees;
        }
        let signature = Signature {
            name: "geared",
            comment: "The whole number nearest to degrees * times / over. It does not overflow on the way.",
            parameters: [("degrees", Type::Int), ("times", Type::Int), ("over", Type::Int)],
            result: Some(Type::Int),
        };
        let geared = self.function(signature, |[degrees, times, over]| {
            let rest = degrees.modulo(over) * times + over.floor_div(2);
            give(degrees.floor_div(over) * times + rest.floor_div(over))
        });
        geared.call(args![degrees, gears.part, gears.motor])
    }

    /// [`Gears::motor_speed`], as code.
    pub(super) fn motor_speed_for(&self, motor: usize, speed: Expr) -> Expr {
        let Gears { motor: times, part: over } = self.gears(motor);
        if over == 1 {
            return speed * times;
        }
        let upward = Expr::select(speed.clone().above(0), over - 1, 0);
        (speed * times + upward).floor_div(over)
    }

    /// The motor's degrees for an `angle` of its part, and what must be done before they are read. If the move
    /// `goes_on` from the last one, so does the fraction of a degree by which that was rounded.
    pub(super) fn motor_degrees(
        &self,
        motor: usize,
        angle: Expr,
        goes_on: Expr,
    ) -> (Vec<Stmt>, Expr) {
        let Gears { motor: times, part: over } = self.gears(motor);
        if over == 1 {
            return (Vec::new(), angle * times);
        }
        let comment = "what the gears leave over of its last move";
        let (fractions, motor) =
            (self.per_motor("fraction", Type::Int, comment), self.motor(motor));
        let fraction = || fractions.at(motor.clone());
        let carried = Expr::select(goes_on, fraction().modulo(over), over / 2);
        (
            block![fractions.set_at(motor.clone(), carried + angle.clone().modulo(over) * times)],
            angle.floor_div(over) * times + fraction().floor_div(over),
        )
    }
}
