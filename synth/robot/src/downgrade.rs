//! From `synth-wiring`'s robot to this crate's. Each function gives `None` for what cannot be held.

use synth_wiring::{self as new, Amount, Mover, Port};

use crate::{
    Action, Balance, Band, Button, Case, Flash, Gains, Input, Led, Mapping, Mode, Motor, MotorKind,
    Output, Recovery, Robot, Sensor, SensorKind, Side, Source, Stop, Target, Timer,
};

/// The variant that is spelt `word`.
fn spelt<T: Copy>(words: &[(&str, T)], word: &str) -> Option<T> {
    words.iter().find(|(known, _)| *known == word).map(|(_, variant)| *variant)
}

fn each<A, B>(list: Vec<A>, convert: impl Fn(A) -> Option<B>) -> Option<Vec<B>> {
    list.into_iter().map(convert).collect()
}

pub(crate) fn robot(robot: new::Robot) -> Option<Robot> {
    if robot.hub != new::Hub::Ev3 || robot.base.is_some() || !robot.assumptions.is_empty() {
        return None;
    }
    Some(Robot {
        tick_ms: robot.tick_ms,
        on_violation: spelt(Recovery::WORDS, robot.on_violation.word())?,
        on_unplug: spelt(Recovery::WORDS, robot.on_unplug.word())?,
        targets: each(robot.targets, |target| spelt(Target::WORDS, target.word()))?,
        trace: robot.trace,
        flash: Flash { host: robot.flash.host, upload: robot.flash.upload },
        motors: each(robot.motors, motor)?,
        sensors: each(robot.sensors, sensor)?,
        inputs: each(robot.inputs, input)?,
        outputs: each(robot.outputs, output)?,
        balance: robot.balance.map(balance),
    })
}

fn motor(motor: new::Motor) -> Option<Motor> {
    let new::Motor { name, port, reversed, gears: new::Gears::NONE, acceleration: None, .. } =
        motor
    else {
        return None;
    };
    let kind = spelt(MotorKind::WORDS, motor.kind.word())?;
    Some(Motor { name, port, kind, reversed, stop: spelt(Stop::WORDS, motor.stop.word())? })
}

fn sensor(sensor: new::Sensor) -> Option<Sensor> {
    let new::Sensor { name, port: Port::Number(port), reversed, .. } = sensor else { return None };
    let mode = match sensor.mode {
        Some(mode) => Some(spelt(Mode::WORDS, mode.word())?),
        None => None,
    };
    Some(Sensor { name, port, kind: spelt(SensorKind::WORDS, sensor.kind.word())?, mode, reversed })
}

fn balance(balance: new::Balance) -> Balance {
    let new::Balance { gyro, left, right, tick_ms, fall_deg, gains, .. } = balance;
    let new::Gains { tilt, tilt_rate, wheel_angle, wheel_speed, drive, .. } = gains;
    let gains = Gains { tilt, tilt_rate, wheel_angle, wheel_speed, drive };
    Balance { gyro, left, right, tick_ms, fall_deg, gains }
}

fn input(input: new::Input) -> Option<Input> {
    let new::Input { variable, name, domain, line, modulo, hysteresis, debounce_ticks, .. } = input;
    let one_motor = |movers: Vec<Mover>| match movers[..] {
        [Mover::Motor(motor)] => Some(motor),
        _ => None,
    };
    let source = match input.source {
        new::Source::Button(button) => Source::Button(spelt(Button::WORDS, button.word())?),
        new::Source::Sensor(sensor, _) => Source::Sensor(sensor),
        new::Source::MotorAngle(motor) => Source::MotorAngle(motor),
        new::Source::MotorSpeed(motor) => Source::MotorSpeed(motor),
        new::Source::Done(movers) => Source::MotorDone(one_motor(movers)?),
        new::Source::Stalled(movers) => Source::MotorStalled(one_motor(movers)?),
        new::Source::Timer(it) => {
            Source::Timer(Timer { conditions: it.conditions, since: it.since })
        }
        new::Source::Fallen => Source::Fallen,
        new::Source::Tilt => Source::Tilt,
        new::Source::Hook(name) => Source::Hook(name),
        _ => return None,
    };
    let mapping = match input.mapping {
        new::Mapping::Scale { per, low, high } => Mapping::Scale { per, low, high },
        new::Mapping::Bands { bands, otherwise, keep_last } => {
            let bands =
                each(bands, |new::Band { low, high, value }| Some(Band { low, high, value }))?;
            Mapping::Bands { bands, otherwise, keep_last }
        }
    };
    Some(Input {
        variable,
        name,
        domain,
        line,
        source,
        modulo,
        mapping,
        hysteresis,
        debounce_ticks,
    })
}

fn output(output: new::Output) -> Option<Output> {
    let new::Output { variable, name, domain, line, safe, cases, otherwise, hook, .. } = output;
    let cases =
        each(cases, |it| Some(Case { value: it.value, actions: each(it.actions, action)? }))?;
    Some(Output {
        variable,
        name,
        domain,
        line,
        safe,
        cases,
        otherwise: each(otherwise, action)?,
        hook,
    })
}

fn action(action: new::Action) -> Option<Action> {
    use Amount::Fixed;
    let stop = |stop: new::Stop| spelt(Stop::WORDS, stop.word());
    Some(match action {
        new::Action::Run { motor, speed: Fixed(speed), torque: None, zero: false } => {
            Action::Run { motor, speed }
        }
        new::Action::MoveTo { motor, angle: Fixed(angle), speed, then, torque: None } => {
            Action::MoveTo { motor, angle, speed, then: stop(then)? }
        }
        new::Action::MoveBy { motor, angle, speed, then, torque: None } => {
            Action::MoveBy { motor, angle, speed, then: stop(then)? }
        }
        new::Action::Stop { motor, how } => Action::Stop { motor, how: stop(how)? },
        new::Action::Led { side, color } => Action::Led {
            side: spelt(Side::WORDS, side.word())?,
            color: spelt(Led::WORDS, color.word())?,
        },
        new::Action::Tone { hertz, ms } => Action::Tone { hertz, ms },
        new::Action::Balance(on) => Action::Balance(on),
        new::Action::Drive(Fixed(speed)) => Action::Drive(speed),
        new::Action::Turn(Fixed(duty)) => Action::Turn(duty),
        _ => return None,
    })
}
