//! The usual slips in `robot.toml`, each as the change that would undo it.
//!
//! A reading or an action in place has no entry there, so only its device can be wrong.

use synth_spec::{Change, Keys, Spec};
use synth_wiring::{Action, Input, Mapping, Robot, Source};

/// Values are swapped only in a binding that names at most this many.
const MOST_VALUES: usize = 8;

/// A robot with one change.
pub(super) struct Candidate {
    pub(super) robot: Robot,
    /// The change in words.
    pub(super) change: String,
    /// The edits that may make that change, since `robot.toml` can say one thing in several ways.
    pub(super) ways: Vec<Vec<Change>>,
    /// Whether a person would make the slip that it undoes. If not, it is only tried to see whether the
    /// scenarios can be passed by accident.
    pub(super) is_likely: bool,
}

pub(super) type Candidates = Vec<Candidate>;

/// A device on another port, two devices swapped, one reversed, or two inputs swapped.
pub(super) fn of_devices(spec: &Spec, robot: &Robot) -> Candidates {
    let kinds = [moved_motors, moved_sensors, reversals];
    kinds.iter().flat_map(|slips| slips(robot)).chain(swapped_sources(spec, robot)).collect()
}

/// Two values of one variable that have each other's readings or actions.
pub(super) fn of_values(spec: &Spec, robot: &Robot) -> Candidates {
    [swapped_bands, swapped_actions].iter().flat_map(|slips| slips(spec, robot)).collect()
}

fn changed(
    robot: &Robot,
    change: impl FnOnce(&mut Robot) -> (String, Vec<Vec<Change>>),
) -> Candidate {
    let mut robot = robot.clone();
    let (change, ways) = change(&mut robot);
    Candidate { robot, change, ways, is_likely: true }
}

fn keys(keys: &[&str]) -> Keys {
    keys.iter().map(|&key| key.to_owned()).collect()
}

/// Gives two entries of a table each other's keys.
fn exchanged(table: &[&str], a: &str, b: &str) -> Vec<Change> {
    let rename = |old, new: &str| Change::Rename(keys(&[table, &[old]].concat()), new.to_owned());
    vec![rename(a, b), rename(b, a)]
}

/// Every way to move one device to another port. If that port is taken, the two devices swap.
fn moves<P: Copy + PartialEq + std::fmt::Display>(
    robot: &Robot,
    table: &str,
    ports: &[P],
    devices: impl Fn(&mut Robot) -> Vec<(&String, &mut P)>,
) -> Candidates {
    let mut candidates = Vec::new();
    let now: Vec<P> = devices(&mut robot.clone()).into_iter().map(|(_, port)| *port).collect();
    for (index, port) in
        (0..now.len()).flat_map(|index| ports.iter().map(move |&port| (index, port)))
    {
        let occupant = now.iter().position(|taken| *taken == port);
        if occupant.is_none_or(|other| other > index) {
            candidates.push(changed(robot, |robot| {
                let mut devices = devices(robot);
                *devices[index].1 = port;
                let mut change = format!("`{}` is on port {port}", devices[index].0);
                let plug = |name: &str, port: P| {
                    let port = port.to_string();
                    let value =
                        if port.parse::<u8>().is_ok() { port } else { format!("\"{port}\"") };
                    Change::Set(keys(&[table, name, "port"]), value)
                };
                let mut edit = vec![plug(devices[index].0, port)];
                if let Some(other) = occupant {
                    edit.push(plug(devices[other].0, now[index]));
                    *devices[other].1 = now[index];
                    change += &format!(" and `{}` on port {}", devices[other].0, now[index]);
                }
                (change, vec![edit])
            }));
        }
    }
    candidates
}

fn moved_motors(robot: &Robot) -> Candidates {
    moves(robot, "motors", robot.hub.devices().motor_ports, |robot| {
        robot.motors.iter_mut().map(|m| (&m.name, &mut m.port)).collect()
    })
}

fn moved_sensors(robot: &Robot) -> Candidates {
    moves(robot, "sensors", robot.hub.devices().sensor_ports, |robot| {
        robot
            .sensors
            .iter_mut()
            .filter(|s| s.port != synth_wiring::Port::BuiltIn)
            .map(|s| (&s.name, &mut s.port))
            .collect()
    })
}

fn reversals(robot: &Robot) -> Candidates {
    let flip = |table: &str, name: &str, reversed: &mut bool| {
        *reversed = !*reversed;
        let edit = vec![Change::Set(keys(&[table, name, "reversed"]), reversed.to_string())];
        (format!("`{name}` has `reversed = {reversed}`"), vec![edit])
    };
    let motor = |index: usize| {
        changed(robot, |robot| {
            let motor = &mut robot.motors[index];
            flip("motors", &motor.name, &mut motor.reversed)
        })
    };
    let sensor = |index: usize| {
        changed(robot, |robot| {
            let sensor = &mut robot.sensors[index];
            flip("sensors", &sensor.name, &mut sensor.reversed)
        })
    };
    let gyros = (0..robot.sensors.len())
        .filter(|&index| robot.sensors[index].kind == synth_wiring::SensorKind::Gyro);
    (0..robot.motors.len()).map(motor).chain(gyros.map(sensor)).collect()
}

/// Two inputs that have each other's source, of the same sort.
fn swapped_sources(spec: &Spec, robot: &Robot) -> Candidates {
    let sort = |input: &Input| match input.source {
        _ if spec.wire(input.variable).is_some() => None,
        Source::Sensor(_, quantity) => {
            Some((Some(quantity), std::mem::discriminant(&input.source)))
        }
        Source::Timer(_) | Source::Hook(_) => None,
        _ => Some((None, std::mem::discriminant(&input.source))),
    };
    let swap = |(first, second): (usize, usize)| {
        let (a, b) = (&robot.inputs[first], &robot.inputs[second]);
        (sort(a).is_some() && sort(a) == sort(b) && a.source != b.source).then(|| {
            changed(robot, |robot| {
                (robot.inputs[first].source, robot.inputs[second].source) =
                    (b.source.clone(), a.source.clone());
                let [first, second] = [a, b].map(|it| keys(&["inputs", &it.name, "read"]));
                let change = format!(
                    "`{}` (line {}) and `{}` (line {}) swap what they read",
                    a.name, a.line, b.name, b.line
                );
                (change, vec![vec![Change::Swap(first, second)]])
            })
        })
    };
    pairs(robot.inputs.len()).filter_map(swap).collect()
}

/// Two values of one input that have each other's readings, as with `above` for `below`.
fn swapped_bands(spec: &Spec, robot: &Robot) -> Candidates {
    let mut candidates = Vec::new();
    let declared = robot.inputs.iter().enumerate().filter(|it| spec.wire(it.1.variable).is_none());
    for (index, input) in declared {
        let Mapping::Bands { bands, otherwise, .. } = &input.mapping else { continue };
        let mut values = Vec::from_iter(bands.iter().map(|band| band.value).chain([*otherwise]));
        values.sort_unstable();
        values.dedup();
        for (a, b) in few_pairs(values.len()).map(|(a, b)| (values[a], values[b])) {
            // Nobody writes `invert` by a slip where it is not needed. But with it, no move is ever waited for,
            // so a robot that is stuck seems cured.
            let inverts_done = matches!(input.source, Source::Done(_))
                && bands.iter().any(|band| band.value == 1 && band.low <= 1 && 1 <= band.high);
            let swapped = changed(robot, |robot| {
                if let Mapping::Bands { bands, otherwise, .. } = &mut robot.inputs[index].mapping {
                    let values = bands.iter_mut().map(|band| &mut band.value).chain([otherwise]);
                    for value in values.filter(|value| [a, b].contains(value)) {
                        *value = if *value == a { b } else { a };
                    }
                }
                let [a, b] = [a, b].map(|value| spec.variable(input.variable).domain.show(value));
                let change = format!(
                    "`{}` (line {}) swaps the readings for {a} and {b}",
                    input.name, input.line
                );
                (change, ways_to_swap(&input.name, &a, &b))
            });
            candidates.push(Candidate { is_likely: !inverts_done, ..swapped });
        }
    }
    candidates
}

/// The edits that may give two values of an input each other's readings.
fn ways_to_swap(input: &str, a: &str, b: &str) -> Vec<Vec<Change>> {
    let at = |rest: &[&str]| keys(&[&["inputs", input], rest].concat());
    let rename = |old: &[&str], new: &str| Change::Rename(at(old), new.to_owned());
    let with_otherwise = |old, new| {
        vec![rename(&["bands", old], new), Change::Set(at(&["otherwise"]), format!("\"{old}\""))]
    };
    let mut ways = vec![
        exchanged(&["inputs", input, "bands"], a, b),
        with_otherwise(a, b),
        with_otherwise(b, a),
    ];
    if [a, b] == ["false", "true"] {
        let invert = |value: &str| vec![Change::Set(at(&["invert"]), value.to_owned())];
        ways.extend([
            vec![rename(&["above"], "below")],
            vec![rename(&["below"], "above")],
            invert("true"),
            invert("false"),
        ]);
    }
    ways
}

/// Two values of one output that have each other's actions.
fn swapped_actions(spec: &Spec, robot: &Robot) -> Candidates {
    let mut candidates = Vec::new();
    let declared = robot.outputs.iter().enumerate().filter(|it| spec.wire(it.1.variable).is_none());
    for (index, output) in declared {
        for (a, b) in few_pairs(output.cases.len()) {
            let movers = |case: usize| output.cases[case].actions.iter().filter_map(Action::mover);
            let covers = |a, b| movers(b).all(|mover| movers(a).any(|other| other == mover));
            let swapped = changed(robot, |robot| {
                let cases = &mut robot.outputs[index].cases;
                cases[a].actions.clone_from(&output.cases[b].actions);
                cases[b].actions.clone_from(&output.cases[a].actions);
                let domain = &spec.variable(output.variable).domain;
                let [a, b] = [a, b].map(|case| domain.show(cases[case].value));
                let change = format!(
                    "`{}` (line {}) swaps the actions for {a} and {b}",
                    output.name, output.line
                );
                (change, vec![exchanged(&["outputs", &output.name, "when"], &a, &b)])
            });
            candidates.push(Candidate { is_likely: covers(a, b) && covers(b, a), ..swapped });
        }
    }
    candidates
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}

fn few_pairs(values: usize) -> impl Iterator<Item = (usize, usize)> {
    pairs(if values <= MOST_VALUES { values } else { 0 })
}
