//! Sets `robot.toml` beside the world, to lead from a failed scenario to a mistake.

use synth_wiring::{Input, Mover, Robot, Source};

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

/// Where the inputs that a broken assumption reads come from.
pub(super) fn of_assumption(bench: Bench, world: &World, violation: &Violation) -> Vec<String> {
    let Bench { spec, robot, .. } = bench;
    let constraints =
        spec.constraints.iter().filter(|c| Some(spec.element(c.element).span) == violation.span);
    let read: Vec<_> =
        constraints.flat_map(|constraint| spec.exprs.variables(constraint.expr)).collect();
    let motor = |index: usize| (&robot.motors[index].name, Port::of_motor(&robot.motors[index]));
    let line = |input: &Input| {
        let (name, port) = match input.source {
            Source::Sensor(index, _) => {
                (&robot.sensors[index].name, Port::of_sensor(&robot.sensors[index]))
            }
            Source::MotorAngle(index) | Source::MotorSpeed(index) => motor(index),
            Source::Done(ref movers) | Source::Stalled(ref movers)
                if let [Mover::Motor(index)] = movers[..] =>
            {
                motor(index)
            }
            _ => return format!("robot.toml:{} binds {}", input.line, input.name),
        };
        let there = describe(world, port);
        format!(
            "robot.toml:{} reads {} from `{name}` on port {port}, where the world has {there}",
            input.line, input.name
        )
    };
    robot.inputs.iter().filter(|input| read.contains(&input.variable)).map(line).collect()
}
