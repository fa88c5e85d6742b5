//! The part of the probe that says what to write for a sensor's `scale`, `offset` and `colors`.

use super::colors::parts_of;
use super::context::{Runtime, now};
use crate::program::syntax::{Channel, Expr, Piece, Stmt, Type, Var};
use crate::program::terms::{Term, block, each, say, when};
use crate::{Mode, Primitive, Quantity, Sensor};

/// A finding is shown once it has stayed the same for this long.
const STEADY_MS: i64 = 700;
/// Two colours are the same to the probe within this distance, in a cone that is 2000 high.
const SAME_COLOR: i64 = 60;
/// A gyro that is further than this many degrees from 360 for each turn has not made whole turns.
const WHOLE_TURN: i64 = 15;
/// Reflections that are closer than this are not those of a dark and a light floor.
const LEAST_CONTRAST: i64 = 20;

/// A number of ten-thousandths, as a decimal fraction.
fn decimal(number: Var) -> Vec<Piece> {
    let digits = [1000, 100, 10, 1].map(|unit| Piece::Number(number.floor_div(unit).modulo(10)));
    [&[Piece::Number(number.floor_div(Sensor::UNSCALED)), ".".into()], &digits[..]].concat()
}

fn text(text: String) -> Piece {
    text.as_str().into()
}

impl Runtime<'_> {
    /// What the user can do to have each sensor measured.
    pub(super) fn invite_measuring(&self) -> Vec<Stmt> {
        each(self.robot.sensors.iter().map(|Sensor { name, kind, mode, colors, .. }| {
            let has_colors = self.robot.hub.devices().modes(*kind).contains(&Mode::Color);
            let invitation = match mode {
                Some(Mode::Angle) => "to find its scale, turn the robot by a few whole turns",
                _ if colors.is_some() => "hold it still over each of your colours",
                Some(Mode::Reflection | Mode::Ambient) => return None,
                _ if has_colors => "to measure your own colours, add `colors = {}` to this sensor",
                _ => return None,
            };
            Some(say([text(format!("{name}: {invitation}"))]))
        }))
    }

    pub(super) fn measure_sensors(&self) -> Vec<Stmt> {
        each(self.robot.sensors.iter().enumerate().map(|(index, sensor)| {
            let reflects =
                sensor.mode.is_some_and(|it| it.quantities().contains(&Quantity::Reflection));
            block![
                (sensor.mode == Some(Mode::Angle)).then(|| self.measure_turns(index)),
                sensor.colors.is_some().then(|| self.measure_color(index)),
                reflects.then(|| self.measure_contrast(index)),
            ]
        }))
    }

    fn per_sensor(&self, name: &'static str, ty: Type, initial: impl Into<Expr>) -> Var {
        self.array(name, ty, vec![initial.into(); self.robot.sensors.len()], "")
    }

    /// Does `note` whenever there is a change, and `show` once when the changes have ended. Each sensor
    /// has two such watches, 0 and 1.
    fn once_steady(
        &self,
        (sensor, watch): (usize, usize),
        changed: Expr,
        note: Vec<Stmt>,
        show: Vec<Stmt>,
    ) -> Vec<Stmt> {
        let never = vec![-1; 2 * self.robot.sensors.len()];
        let due = self.array("due_at", Type::Time, never, "when to show a finding, or -1");
        let index = (2 * sensor + watch) as i64;
        let is_due = due.at(index).at_least(0).and(now().at_least(due.at(index)));
        block![
            when(changed, block![note, due.set_at(index, now() + STEADY_MS)])
                .or_when(is_due, block![due.set_at(index, -1), show])
        ]
    }

    /// Prints ``gyro counts 1089 degrees: if that was exactly 3 x 360, write `scale = 0.9917` ``.
    fn measure_turns(&self, sensor: usize) -> Vec<Stmt> {
        let (index, last) = (sensor as i64, self.per_sensor("last_angles", Type::Int, 0));
        let angle = || Primitive::SensorReading.call([self.sensor(sensor)]);
        let [count, turns, scale] = ["count", "turns", "scale"].map(|it| self.local(it, Type::Int));
        let start = [
            text(format!("{} counts ", self.robot.sensors[sensor].name)),
            Piece::Number(count.into()),
            " degrees: if that was exactly ".into(),
            Piece::Number(turns.into()),
            " x 360, write `scale = ".into(),
        ];
        let advise = block![
            scale.set(self.nearest(turns * (360.0 * Sensor::UNSCALED as f64) / count)),
            Stmt::Write(Channel::Message, [&start[..], &decimal(scale), &["`".into()]].concat()),
        ];
        let show = block![
            count.set(angle().magnitude().truncated()),
            turns.set((count + 180).floor_div(360)),
            when((count - turns * 360).magnitude().below(turns * WHOLE_TURN), advise),
        ];
        let note = block![last.set_at(index, angle())];
        self.once_steady((sensor, 0), angle().differs(last.at(index)), note, show)
    }

    /// Prints `eye sees [28, 85, 62], which reads as orange`.
    fn measure_color(&self, sensor: usize) -> Vec<Stmt> {
        let (index, config) = (sensor as i64, &self.robot.sensors[sensor]);
        let hsv = self.local("hsv", Type::Int);
        // At first that is nowhere in the cone.
        let last =
            ["last_x", "last_y", "last_z"].map(|name| self.per_sensor(name, Type::Int, -2000));
        let changed = self.distance_to(last.map(|it| it.at(index))).above(SAME_COLOR * SAME_COLOR);
        let note =
            each((0..).zip(last).map(|(axis, it)| it.set_at(index, self.located().at(axis))));
        let [hue, saturation, value] = parts_of(hsv).map(Piece::Number);
        let show = say([
            text(format!("{} sees [", config.name)),
            hue,
            ", ".into(),
            saturation,
            ", ".into(),
            value,
            "], which reads as ".into(),
            self.color_name(sensor, self.seen_colors().at(index)),
        ]);
        let watch = self.once_steady((sensor, 0), changed, note, block![show]);
        block![hsv.set(self.hsv(sensor)), self.locate(hsv), watch]
    }

    pub(super) fn color_name(&self, sensor: usize, number: Expr) -> Piece {
        let names = self.robot.sensors[sensor].color_names();
        let number = self.clamp(number, 0, names.len() as i64 - 1);
        Piece::Word(number, names.into_iter().map(str::to_owned).collect())
    }

    /// Prints ``eye reflects 6 to 83: for 0 to 100, write `scale = 1.2987, offset = -8` ``.
    fn measure_contrast(&self, sensor: usize) -> Vec<Stmt> {
        let (index, name) = (sensor as i64, &self.robot.sensors[sensor].name);
        let darkest = self.per_sensor("darkest", Type::Int, 100);
        let lightest = self.per_sensor("lightest", Type::Int, 0);
        let (low, high) = (|| darkest.at(index), || lightest.at(index));
        let [light, scale] = ["light", "scale"].map(|it| self.local(it, Type::Int));
        let start = [
            text(format!("{name} reflects ")),
            Piece::Number(low()),
            " to ".into(),
            Piece::Number(high()),
            ": for 0 to 100, write `scale = ".into(),
        ];
        let offset = self.nearest(low() * -100.0 / (high() - low()));
        let end = [", offset = ".into(), Piece::Number(offset), "`".into()];
        let advise = block![
            scale.set(self.nearest(Expr::from(100.0 * Sensor::UNSCALED as f64) / (high() - low()))),
            Stmt::Write(Channel::Message, [&start[..], &decimal(scale), &end].concat()),
        ];
        let note = block![
            when(light.below(low()), darkest.set_at(index, light)),
            when(light.above(high()), lightest.set_at(index, light)),
        ];
        let show = block![when((high() - low()).at_least(LEAST_CONTRAST), advise)];
        block![
            light.set(self.raw_reading(sensor, Quantity::Reflection)),
            self.once_steady((sensor, 1), light.below(low()).or(light.above(high())), note, show),
        ]
    }
}
