//! From this crate's robot to `synth-wiring`'s, which can hold all of it.

use synth_wiring::{self as new, Amount, Mover, Port};

use crate::{Action, Balance, Band, Input, Mapping, Mode, Motor, Output, Robot, Sensor, Source};

impl From<&Robot> for new::Robot {
    fn from(old: &Robot) -> Self {
        let mut robot = Self::default();
        robot.tick_ms = old.tick_ms;
        robot.on_violation = old.on_violation.into();
        robot.on_unplug = old.on_unplug.into();
        robot.targets = old.targets.iter().map(|&target| target.into()).collect();
        robot.trace = old.trace;
        robot.flash.host.clone_from(&old.flash.host);
        robot.flash.upload.clone_from(&old.flash.upload);
        robot.motors = old.motors.iter().map(motor).collect();
        robot.sensors = old.sensors.iter().map(sensor).collect();
        robot.inputs = old.inputs.iter().map(|it| input(it, &old.sensors)).collect();
        robot.outputs = old.outputs.iter().map(output).collect();
        robot.balance = old.balance.as_ref().map(balance);
        robot
    }
}

fn motor(old: &Motor) -> new::Motor {
    let mut motor = new::Motor::new(old.name.clone(), old.port, old.kind.into());
    (motor.reversed, motor.stop) = (old.reversed, old.stop.into());
    motor
}

fn sensor(old: &Sensor) -> new::Sensor {
    let mut sensor = new::Sensor::new(old.name.clone(), Port::Number(old.port), old.kind.into());
    (sensor.mode, sensor.reversed) = (old.mode.map(Mode::into), old.reversed);
    sensor
}

fn balance(old: &Balance) -> new::Balance {
    let mut balance = new::Balance::new(old.gyro, old.left, old.right);
    (balance.tick_ms, balance.fall_deg) = (old.tick_ms, old.fall_deg);
    let (gains, old) = (&mut balance.gains, old.gains);
    (gains.tilt, gains.tilt_rate, gains.drive) = (old.tilt, old.tilt_rate, old.drive);
    (gains.wheel_angle, gains.wheel_speed) = (old.wheel_angle, old.wheel_speed);
    balance
}

fn input(old: &Input, sensors: &[Sensor]) -> new::Input {
    let source = match old.source {
        Source::Button(button) => new::Source::Button(button.into()),
        Source::Sensor(index) => {
            let mode = sensors[index].mode.unwrap_or(sensors[index].kind.modes()[0]);
            new::Source::Sensor(index, new::Mode::from(mode).quantities()[0])
        }
        Source::MotorAngle(motor) => new::Source::MotorAngle(motor),
        Source::MotorSpeed(motor) => new::Source::MotorSpeed(motor),
        Source::MotorDone(motor) => new::Source::Done(vec![Mover::Motor(motor)]),
        Source::MotorStalled(motor) => new::Source::Stalled(vec![Mover::Motor(motor)]),
        Source::Timer(ref old) => {
            let mut timer = new::Timer::default();
            (timer.conditions, timer.since) = (old.conditions.clone(), old.since);
            new::Source::Timer(timer)
        }
        Source::Fallen => new::Source::Fallen,
        Source::Tilt => new::Source::Tilt,
        Source::Hook(ref name) => new::Source::Hook(name.clone()),
    };
    let mapping = match old.mapping {
        Mapping::Scale { per, low, high } => new::Mapping::Scale { per, low, high },
        Mapping::Bands { ref bands, otherwise, keep_last } => {
            let bands =
                bands.iter().map(|&Band { low, high, value }| new::Band { low, high, value });
            new::Mapping::Bands { bands: bands.collect(), otherwise, keep_last }
        }
    };
    let mut input =
        new::Input::new(old.variable, old.name.clone(), old.domain.clone(), source, mapping);
    (input.line, input.modulo) = (old.line, old.modulo);
    (input.hysteresis, input.debounce_ticks) = (old.hysteresis, old.debounce_ticks);
    input
}

fn output(old: &Output) -> new::Output {
    let actions = |list: &[Action]| list.iter().copied().map(action).collect();
    let mut output = new::Output::new(old.variable, old.name.clone(), old.domain.clone(), old.safe);
    output.cases =
        old.cases.iter().map(|it| new::Case::new(it.value, actions(&it.actions))).collect();
    (output.line, output.otherwise, output.hook) =
        (old.line, actions(&old.otherwise), old.hook.clone());
    output
}

fn action(action: Action) -> new::Action {
    use Amount::Fixed;
    let torque = None;
    match action {
        Action::Run { motor, speed } => {
            new::Action::Run { motor, speed: Fixed(speed), torque, zero: false }
        }
        Action::MoveTo { motor, angle, speed, then } => {
            new::Action::MoveTo { motor, angle: Fixed(angle), speed, then: then.into(), torque }
        }
        Action::MoveBy { motor, angle, speed, then } => {
            new::Action::MoveBy { motor, angle, speed, then: then.into(), torque }
        }
        Action::Stop { motor, how } => new::Action::Stop { motor, how: how.into() },
        Action::Led { side, color } => new::Action::Led { side: side.into(), color: color.into() },
        Action::Tone { hertz, ms } => new::Action::Tone { hertz, ms },
        Action::Balance(on) => new::Action::Balance(on),
        Action::Drive(speed) => new::Action::Drive(Fixed(speed)),
        Action::Turn(duty) => new::Action::Turn(Fixed(duty)),
    }
}
