//! The faults that the monkey draws from. None lasts, so a robot has a chance to get over each.

use fastrand::Rng;
use synth_world::{MOTOR_PORTS, Port, Quantity, SENSOR_PORTS, World};
use toml::{Table, Value};

use super::script::{number, table};

/// The most faults in one run, and the most seconds that one lasts.
const MOST_FAULTS: usize = 3;
const LONGEST: f64 = 3.0;
/// So many seconds are added to a scenario, so that a robot which is only held up still finishes.
pub(super) const EXTRA_TIME: f64 = MOST_FAULTS as f64 * LONGEST + 1.0;

/// How often each kind is drawn. A pulled cable nearly always ends the program, which shows little.
const KINDS: [(Kind, usize); 6] = [
    (Kind::Push, 4),
    (Kind::Stall, 4),
    (Kind::Flicker, 4),
    (Kind::Glitch, 1),
    (Kind::Unplug, 1),
    (Kind::Late, 1),
];

#[derive(Clone, Copy)]
enum Kind {
    Push,
    Stall,
    /// A sensor reads a wrong value for a moment.
    Flicker,
    Glitch,
    Unplug,
    Late,
}

/// One to three events, in order of time, within the first `span` seconds.
pub(super) fn draw(world: &World, span: f64, rng: &mut Rng) -> Vec<Table> {
    let mut times = Vec::from_iter((0..rng.usize(1..=MOST_FAULTS)).map(|_| span * rng.f64()));
    times.sort_by(f64::total_cmp);
    let kinds = Vec::from_iter(KINDS.iter().flat_map(|&(kind, n)| std::iter::repeat_n(kind, n)));
    let mut faults = Vec::new();
    for at in times {
        // A world may lack what one kind needs, but any program can be late.
        let mut fault = loop {
            if let Some(fault) = fault(kinds[rng.usize(..kinds.len())], world, rng) {
                break fault;
            }
        };
        fault.insert("at".into(), number(at));
        faults.push(fault);
    }
    faults
}

fn fault(kind: Kind, world: &World, rng: &mut Rng) -> Option<Table> {
    let motors = (0..MOTOR_PORTS).filter(|&port| world.motor(port).is_some()).map(Port::Motor);
    let sensors = (0..SENSOR_PORTS).filter(|&port| world.sensor(port).is_some()).map(Port::Sensor);
    let cabled = sensors.clone().filter(|port| port.index() != synth_world::BUILT_IN);
    let port = |ports: Vec<Port>, rng: &mut Rng| {
        let name = rng.choice(ports)?.to_string();
        Some(name.parse().map_or(Value::String(name), Value::Integer))
    };
    let (mut fault, seconds) = match kind {
        Kind::Push => {
            let (name, most) = rng.choice(world.pushable())?;
            let by = (most * between(0.2, 1.0, rng)).ceil() * if rng.bool() { 1.0 } else { -1.0 };
            return Some(table("push", table(&name, number(by))));
        }
        Kind::Late => return Some(table("late", number(between(0.05, 0.5, rng)))),
        Kind::Stall => (table("stall", port(motors.collect(), rng)?), between(0.1, LONGEST, rng)),
        Kind::Glitch => (table("glitch", port(cabled.collect(), rng)?), between(0.02, 0.12, rng)),
        Kind::Unplug => {
            let port = port(motors.chain(cabled).collect(), rng)?;
            (table("unplug", port), between(0.2, 1.5, rng))
        }
        Kind::Flicker => {
            let port = rng.choice(Vec::from_iter(sensors))?.index();
            let (name, value) = world.random_reading(port, rng)?;
            let value = match value {
                Quantity::Bool(value) => value.into(),
                Quantity::Number(value) => number(value),
                Quantity::Name(word) => word.into(),
            };
            (table("set", table(&name, value)), between(0.02, 0.15, rng))
        }
    };
    fault.insert("for".into(), number(seconds));
    Some(fault)
}

fn between(low: f64, high: f64, rng: &mut Rng) -> f64 {
    low + (high - low) * rng.f64()
}
