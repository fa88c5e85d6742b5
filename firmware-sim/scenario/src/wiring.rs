//! Compares `robot.toml` with the world, to lead from a failed scenario to a mistake.

use synth_wiring::{Action, Input, Mover, Output, Robot, Source};

use super::Bench;
use synth_brick::{Port, motor_kind, sensor_kind};
use synth_run::Violation;
use synth_world::World;

fn describe(world: &World, port: Port) -> String {
    match port {
        Port::Motor(port) => world.describe_motor(port),
        Port::Sensor(port) => world.describe_sensor(port),
    }
}

/// The devices that `robot.toml` puts on a port where the world has another kind, or nothing.
pub(super) fn mismatches(robot: &Robot, world: &World) -> Vec<String> {
    let mut lines = Vec::new();
    let mut misplaced = |device: String, port| {
        let there = describe(world, port);
        lines.push(format!(
            "robot.toml puts the {device} on port {port}, where the world has {there}"
        ));
    };
    for motor in &robot.motors {
        let port = Port::of_motor(motor);
        if world.motor(port.index()) != Some(motor_kind(motor.kind)) {
            misplaced(format!("{} motor `{}`", motor.kind.word(), motor.name), port);
        }
    }
    for sensor in &robot.sensors {
        let port = Port::of_sensor(sensor);
        if world.sensor(port.index()) != Some(sensor_kind(sensor.kind)) {
            misplaced(format!("{} sensor `{}`", sensor.kind.word(), sensor.name), port);
        }
    }
    lines
}

/// Whether an action moves the motor on this port, alone or as a wheel of the base.
fn acts_on(robot: &Robot, action: &Action, port: usize) -> bool {
    let is_there = |motor: usize| Port::of_motor(&robot.motors[motor]).index() == port;
    match action.mover() {
        Some(Mover::Motor(motor)) => is_there(motor),
        Some(_) => robot.base.as_ref().is_some_and(|it| is_there(it.left) || is_there(it.right)),
        None => false,
    }
}

/// Whether some value of an output moves the motor on this port.
pub(super) fn moves(robot: &Robot, output: &Output, port: usize) -> bool {
    output.all_actions().any(|action| acts_on(robot, action, port))
}

/// Whether an input reads the motor on this port, and no other device.
pub(super) fn reads(robot: &Robot, input: &Input, port: usize) -> bool {
    motor_of(input).is_some_and(|motor| Port::of_motor(&robot.motors[motor]).index() == port)
}

/// The index of the one motor that an input reads.
fn motor_of(input: &Input) -> Option<usize> {
    match &input.source {
        Source::MotorAngle(index) | Source::MotorSpeed(index) => Some(*index),
        Source::Done(movers) | Source::Stalled(movers) => match movers[..] {
            [Mover::Motor(index)] => Some(index),
            _ => None,
        },
        _ => None,
    }
}

/// Whether the motor on this port must stop in a pause. One that grips, or that keeps the robot's
/// balance, works on.
pub(super) fn stops_in_a_pause(robot: &Robot, port: usize) -> bool {
    let mut actions = robot.actions().filter(|action| acts_on(robot, action, port)).peekable();
    let grips = |action: &Action| action.torque().is_some() && action.mover() != Some(Mover::Base);
    actions.peek().is_some() && !actions.any(grips)
}

/// Brings the `commands` in force up to a step with these values. An action in place stays in force
/// after its statement, as when a claw grips on.
pub(super) fn note_commands(bench: Bench, values: &[i64], commands: &mut Vec<i64>) {
    commands.resize(values.len(), 0);
    for output in bench.robot.outputs.iter().filter(|_| !values.is_empty()) {
        let (id, value) = (output.variable, values[output.variable.index()]);
        if bench.spec.wire(id).is_none() || !output.actions(value).is_empty() {
            commands[id.index()] = value;
        }
    }
}

/// Whether, with these values in force, an output asks for a limited torque on this port.
pub(super) fn limits_torque(robot: &Robot, values: &[i64], port: usize) -> bool {
    let present =
        robot.outputs.iter().filter_map(|it| Some(it.actions(*values.get(it.variable.index())?)));
    present.flatten().any(|action| action.torque().is_some() && acts_on(robot, action, port))
}

/// Where the inputs that a broken assumption reads come from.
pub(super) fn of_assumption(bench: Bench, world: &World, violation: &Violation) -> Vec<String> {
    let Bench { spec, robot, .. } = bench;
    let constraints =
        spec.constraints.iter().filter(|c| Some(spec.element(c.element).span) == violation.span);
    let read: Vec<_> =
        constraints.flat_map(|constraint| spec.exprs.variables(constraint.expr)).collect();
    let motor = |index: usize| (&robot.motors[index].name, Port::of_motor(&robot.motors[index]));
    let line = |input: &Input| {
        let is_in_place = spec.wire(input.variable).is_some();
        let (name, port) = match input.source {
            Source::Sensor(index, _) => {
                (&robot.sensors[index].name, Port::of_sensor(&robot.sensors[index]))
            }
            _ if let Some(index) = motor_of(input) => motor(index),
            _ if is_in_place => return None,
            _ => return Some(format!("robot.toml:{} binds {}", input.line, input.name)),
        };
        let reads = match is_in_place {
            true => format!("`{}` is read", input.name),
            false => format!("robot.toml:{} reads {}", input.line, input.name),
        };
        let there = describe(world, port);
        Some(format!("{reads} from `{name}` on port {port}, where the world has {there}"))
    };
    robot.inputs.iter().filter(|input| read.contains(&input.variable)).filter_map(line).collect()
}
