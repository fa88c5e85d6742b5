//! The functions of synth 0.1.0 that take a robot. They only convert it to `synth-wiring`'s.

pub mod robot;

use robot::{Action, Robot, Source};
use synth_spec::{Domain, Spec, VarId};
use synth_wiring::{self as new, Amount, Mapping, Mover, Program, Recovery, Reports};

use crate::controller::{Controller, Kind, Variable};

/// The sources of the ev3dev target.
#[deprecated(since = "0.1.1", note = "use `ev3dev_sources`")]
pub fn ev3dev(controller: &Controller, robot: &Robot) -> Vec<(&'static str, String)> {
    let robot = convert(controller, robot);
    crate::ev3dev_sources(controller, &robot, &Program::new(&robot, &Reports::default()))
}

/// The Pybricks target's `main.py`.
#[deprecated(since = "0.1.1", note = "use `pybricks_program`")]
pub fn pybricks(controller: &Controller, robot: &Robot, hooks: Option<&str>) -> String {
    let robot = convert(controller, robot);
    crate::pybricks_program(
        controller,
        &robot,
        &Program::for_pybricks(&robot, &Reports::default()),
        hooks,
    )
}

/// The variant that is spelt `word`. An unknown word never gave a program that compiled.
fn spelt<T: Copy>(words: &[(&str, T)], word: &str) -> T {
    words.iter().find(|(known, _)| *known == word).unwrap_or(&words[0]).1
}

fn domain(variable: &Variable) -> Domain {
    match variable.kind {
        Kind::Boolean => Domain::Boolean,
        Kind::Int => Domain::Int { low: variable.low, high: variable.high },
        Kind::Enum => Domain::Enum(variable.constants.iter().map(|it| it.name.0.clone()).collect()),
    }
}

fn convert(controller: &Controller, old: &Robot) -> new::Robot {
    // There is no specification here, and no emitted code depends on the variables' places in one.
    let id = "env boolean x;".parse::<Spec>().ok().and_then(|spec| spec.variable_ids().next());
    let id = id.expect("this specification has a variable");
    let recovery = |restarts| if restarts { Recovery::Restart } else { Recovery::Halt };
    let mut robot = new::Robot::default();
    (robot.tick_ms, robot.trace) = (old.tick_ms, old.trace);
    robot.on_violation = recovery(old.restart_on_violation);
    robot.on_unplug = recovery(old.restart_on_unplug);
    robot.motors = old.motors.iter().map(motor).collect();
    robot.sensors = old.sensors.iter().map(sensor).collect();
    let inputs = old.inputs.iter().zip(&controller.inputs);
    robot.inputs = inputs.map(|(it, variable)| input(it, id, domain(variable), old)).collect();
    let outputs = old.outputs.iter().zip(&controller.outputs);
    robot.outputs = outputs.map(|(it, variable)| output(it, id, domain(variable))).collect();
    robot.balance = old.balance.as_ref().map(|old| {
        let mut balance = new::Balance::new(old.gyro, old.left, old.right);
        (balance.tick_ms, balance.fall_deg) = (old.tick_ms, old.fall_deg);
        let it = &mut balance.gains;
        [it.tilt, it.tilt_rate, it.wheel_angle, it.wheel_speed, it.drive] =
            old.gains.map(|(_, gain)| gain);
        balance
    });
    robot
}

fn motor(old: &robot::Motor) -> new::Motor {
    let kind = if old.medium { new::MotorKind::Medium } else { new::MotorKind::Large };
    let mut motor = new::Motor::new(old.name.0.clone(), old.port, kind);
    (motor.reversed, motor.stop) = (old.sign < 0, spelt(new::Stop::WORDS, old.stop));
    motor
}

fn sensor(old: &robot::Sensor) -> new::Sensor {
    let kind = spelt(new::SensorKind::WORDS, old.kind);
    let mut sensor = new::Sensor::new(old.name.0.clone(), new::Port::Number(old.port), kind);
    sensor.reversed = old.sign < 0;
    sensor.mode = old.mode.as_ref().map(|mode| spelt(new::Mode::WORDS, mode.word));
    sensor
}

fn input(old: &robot::Input, id: VarId, domain: Domain, robot: &Robot) -> new::Input {
    let source = match old.source {
        Source::Button(word) => new::Source::Button(spelt(new::Button::WORDS, word)),
        Source::Sensor(index) => {
            let word = robot.sensors[index].mode.as_ref().map_or("", |mode| mode.word);
            new::Source::Sensor(index, spelt(new::Quantity::WORDS, word))
        }
        Source::Motor(motor, "angle") => new::Source::MotorAngle(motor),
        Source::Motor(motor, "speed") => new::Source::MotorSpeed(motor),
        Source::Motor(motor, "done") => new::Source::Done(vec![Mover::Motor(motor)]),
        Source::Motor(motor, _) => new::Source::Stalled(vec![Mover::Motor(motor)]),
        Source::Timer(index) => {
            let (mut timer, old) = (new::Timer::default(), &robot.timers[index]);
            (timer.conditions, timer.since) = (old.conditions.clone(), old.since);
            new::Source::Timer(timer)
        }
        Source::Balance("fallen") => new::Source::Fallen,
        Source::Balance(_) => new::Source::Tilt,
        Source::Hook(ref name) => new::Source::Hook(name.clone()),
    };
    let bands =
        old.bands.iter().map(|&(low, high, value)| new::Band { low, high, value }).collect();
    let mapping = match old.per {
        0 => Mapping::Bands { bands, otherwise: old.otherwise, keep_last: old.keep_last },
        per => Mapping::Scale { per, low: old.limits.0, high: old.limits.1 },
    };
    let mut input = new::Input::new(id, old.name.0.clone(), domain, source, mapping);
    input.modulo = (old.modulo != 0).then_some(old.modulo);
    (input.hysteresis, input.debounce_ticks) = (old.hysteresis, old.debounce_ticks);
    input
}

fn output(old: &robot::Output, id: VarId, domain: Domain) -> new::Output {
    let actions = |list: &[Action]| list.iter().map(action).collect();
    let mut output = new::Output::new(id, old.name.0.clone(), domain, old.safe);
    output.cases =
        old.cases.iter().map(|it| new::Case::new(it.value, actions(&it.actions))).collect();
    (output.otherwise, output.hook) = (actions(&old.otherwise), old.hook.clone());
    output
}

fn action(action: &Action) -> new::Action {
    use Amount::Fixed;
    let (stop, torque) = (|word| spelt(new::Stop::WORDS, word), None);
    match *action {
        Action::Run { motor, speed } => {
            new::Action::Run { motor, speed: Fixed(speed), torque, zero: false }
        }
        Action::Move { motor, how: "move_to", angle, speed, then } => {
            new::Action::MoveTo { motor, angle: Fixed(angle), speed, then: stop(then), torque }
        }
        Action::Move { motor, angle, speed, then, .. } => {
            new::Action::MoveBy { motor, angle, speed, then: stop(then), torque }
        }
        Action::Stop { motor, how } => new::Action::Stop { motor, how: stop(how) },
        Action::Led { side, color } => new::Action::Led {
            side: new::Side::WORDS[side].1,
            color: spelt(new::Led::WORDS, color),
        },
        Action::Tone { hertz, ms } => new::Action::Tone { hertz, ms },
        Action::Balance { setting: "balance", amount } => new::Action::Balance(amount != 0),
        Action::Balance { setting: "drive", amount } => new::Action::Drive(Fixed(amount)),
        Action::Balance { amount, .. } => new::Action::Turn(Fixed(amount)),
    }
}
