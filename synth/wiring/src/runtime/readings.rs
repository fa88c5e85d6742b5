//! Sampling the devices, and the reading of each input.

use super::context::Runtime;
use crate::program::syntax::{Callee, Expr, Stmt, Type, Var};
use crate::program::terms::{Term, all, any, block, each, named};
use crate::{Mover, Primitive, Robot, Source};

impl Runtime<'_> {
    /// Reads each motor, and each sensor that is used, once.
    pub(super) fn sample_devices(&self) -> Vec<Stmt> {
        let sensors = self.robot.sensors.iter().enumerate().filter(|(_, it)| it.mode.is_some());
        let reads_buttons =
            self.robot.inputs.iter().any(|it| matches!(it.source, Source::Button(_)));
        let reads_battery = self.robot.inputs.iter().any(|it| it.source == Source::Battery);
        block![
            each(sensors.map(|(sensor, _)| Primitive::SensorSample.call([self.sensor(sensor)]))),
            each(
                (0..self.robot.motors.len())
                    .map(|it| Primitive::MotorSample.call([self.motor(it)]))
            ),
            reads_buttons.then(|| Primitive::PanelSample.call([])),
            reads_battery.then(|| self.battery_mv().set(Primitive::BatteryVoltage.call([]))),
            self.robot.has_remote().then(|| self.remote().set(Primitive::RemoteButtons.call([]))),
            Stmt::LeaveIfLost,
            self.find_colors(),
        ]
    }

    fn battery_mv(&self) -> Var {
        self.global("battery_mv", Type::Int, "as read in this tick")
    }

    fn remote(&self) -> Var {
        self.global("remote", Type::Int, "a bit for each of its buttons that is down")
    }

    /// The reading of the input with this index. A hook's is a call, which must be made just once.
    pub(super) fn reading(&self, input: usize) -> Expr {
        let (base, balance) = (self.base(), self.balance());
        let reading = match self.robot.inputs[input].source {
            Source::Button(button) => Some(Primitive::ButtonDown.call([Expr::Button(button)])),
            Source::Sensor(sensor, quantity) => Some(self.sensor_reading(sensor, quantity)),
            Source::MotorAngle(motor) => Some(self.motor_angle(motor)),
            Source::MotorSpeed(motor) => {
                Some(self.of_part(motor, Primitive::MotorSpeed.call([self.motor(motor)])))
            }
            Source::Done(ref movers) => Some(all(movers.iter().filter_map(|mover| match *mover {
                Mover::Motor(motor) => Some(self.motor_done(motor)),
                Mover::Base => base.as_ref().map(|base| base.done()),
            }))),
            Source::Stalled(ref movers) => {
                Some(any(movers.iter().filter_map(|mover| match *mover {
                    Mover::Motor(motor) => Some(self.motor_stalled(motor)),
                    Mover::Base => base.as_ref().map(|base| base.stalled()),
                })))
            }
            Source::Distance => base.map(|base| base.distance()),
            Source::Heading => base.map(|base| base.heading()),
            Source::Timer(_) => Some(self.timer_reading(input)),
            Source::Fallen => balance.map(|balance| balance.has_fallen.into()),
            Source::Tilt => balance.map(|balance| balance.tilt.truncated()),
            Source::Battery => Some(self.battery_mv().into()),
            Source::Remote(button) => {
                Some(self.remote().bit_and(named(1 << button as u32, button.word())).differs(0))
            }
            Source::Hook(ref name) => Some(Expr::Call(Callee::Hook(name.clone()), Vec::new())),
        };
        reading.unwrap_or(0.into())
    }
}

/// What `robot.toml` calls a source, for comments and the probe.
pub(super) fn describe(robot: &Robot, source: &Source) -> String {
    let of_movers = |movers: &[Mover], quantity: &str| {
        let name = |mover: &Mover| match *mover {
            Mover::Motor(motor) => format!("{}.{quantity}", robot.motors[motor].name),
            Mover::Base => format!("base.{quantity}"),
        };
        Vec::from_iter(movers.iter().map(name)).join(", ")
    };
    match *source {
        Source::Button(button) => format!("button.{}", button.word()),
        Source::Sensor(sensor, quantity) => {
            format!("{}.{}", robot.sensors[sensor].name, quantity.word())
        }
        Source::MotorAngle(motor) => of_movers(&[Mover::Motor(motor)], "angle"),
        Source::MotorSpeed(motor) => of_movers(&[Mover::Motor(motor)], "speed"),
        Source::Done(ref movers) => of_movers(movers, "done"),
        Source::Stalled(ref movers) => of_movers(movers, "stalled"),
        Source::Distance => "base.distance_mm".into(),
        Source::Heading => "base.heading".into(),
        Source::Timer(_) => "timer_ms".into(),
        Source::Fallen => "balance.fallen".into(),
        Source::Tilt => "balance.tilt".into(),
        Source::Battery => "battery.voltage_mv".into(),
        Source::Remote(button) => format!("remote.{}", button.word()),
        Source::Hook(ref name) => format!("hook_{name}"),
    }
}
