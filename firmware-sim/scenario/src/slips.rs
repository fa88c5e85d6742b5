//! Tries the usual slips in `robot.toml`, to find one that explains why scenarios fail.

use synth_spec::Spec;
use synth_wiring::{Input, Mapping, Robot, Source};

use super::{Bench, Scenario};
use synth_brick::Firmware;

/// Values are swapped only in a binding that names at most this many.
const MOST_VALUES: usize = 8;

impl Bench<'_> {
    /// The single changes to `robot.toml` after which all these scenarios pass on the built-in brick.
    pub fn rewirings(&self, scenarios: &[Scenario]) -> Vec<String> {
        let play = |robot: &Robot, scenario: &Scenario| {
            Bench { robot, ..*self }.play(scenario, &Firmware::BuiltIn).ok()
        };
        // Those that fail soonest come first, since they rule out a change at the least cost.
        let failure = |scenario| play(self.robot, scenario).filter(|run| !run.passed())?.duration();
        let mut trials = Vec::from_iter(scenarios.iter().map(|it| (failure(it), it)));
        trials.sort_by_key(|(failure, _)| failure.unwrap_or(u64::MAX));
        if trials.first().is_none_or(|(failure, _)| failure.is_none()) {
            return Vec::new();
        }
        let cures = |candidates: Candidates| -> Vec<String> {
            let cures = |(_, robot): &(String, Robot)| {
                trials.iter().all(|(_, it)| play(robot, it).is_some_and(|run| run.passed()))
            };
            candidates.into_iter().filter(cures).map(|(change, _)| change).collect()
        };
        // A reversed motor is also cured by swapping what two values do, which would mislead.
        let devices = [moved_motors, moved_sensors, reversals, swapped_sources];
        let found = cures(devices.iter().flat_map(|slips| slips(self.robot)).collect());
        if !found.is_empty() {
            return found;
        }
        let values = [swapped_bands, swapped_actions];
        cures(values.iter().flat_map(|slips| slips(self.spec, self.robot)).collect())
    }
}

type Candidates = Vec<(String, Robot)>;

fn changed(robot: &Robot, change: impl FnOnce(&mut Robot) -> String) -> (String, Robot) {
    let mut robot = robot.clone();
    (change(&mut robot), robot)
}

/// Every way to give one device another port. One that is there already takes the first one's.
fn moves<P: Copy + PartialEq + std::fmt::Display>(
    robot: &Robot,
    ports: [P; 4],
    devices: impl Fn(&mut Robot) -> Vec<(&String, &mut P)>,
) -> Candidates {
    let mut candidates = Vec::new();
    let now: Vec<P> = devices(&mut robot.clone()).into_iter().map(|(_, port)| *port).collect();
    for (index, port) in (0..now.len()).flat_map(|index| ports.map(|port| (index, port))) {
        let occupant = now.iter().position(|taken| *taken == port);
        if occupant.is_none_or(|other| other > index) {
            candidates.push(changed(robot, |robot| {
                let mut devices = devices(robot);
                *devices[index].1 = port;
                let mut change = format!("`{}` is on port {port}", devices[index].0);
                if let Some(other) = occupant {
                    *devices[other].1 = now[index];
                    change += &format!(" and `{}` on port {}", devices[other].0, now[index]);
                }
                change
            }));
        }
    }
    candidates
}

fn moved_motors(robot: &Robot) -> Candidates {
    moves(robot, ['A', 'B', 'C', 'D'], |robot| {
        robot.motors.iter_mut().map(|m| (&m.name, &mut m.port)).collect()
    })
}

fn moved_sensors(robot: &Robot) -> Candidates {
    moves(robot, [1, 2, 3, 4].map(synth_wiring::Port::Number), |robot| {
        robot.sensors.iter_mut().map(|s| (&s.name, &mut s.port)).collect()
    })
}

fn reversals(robot: &Robot) -> Candidates {
    let flip = |name: &str, reversed: &mut bool| {
        *reversed = !*reversed;
        format!("`{name}` has `reversed = {reversed}`")
    };
    let motor = |index: usize| {
        changed(robot, |robot| {
            let motor = &mut robot.motors[index];
            flip(&motor.name, &mut motor.reversed)
        })
    };
    let sensor = |index: usize| {
        changed(robot, |robot| {
            let sensor = &mut robot.sensors[index];
            flip(&sensor.name, &mut sensor.reversed)
        })
    };
    let gyros = (0..robot.sensors.len())
        .filter(|&index| robot.sensors[index].kind == synth_wiring::SensorKind::Gyro);
    (0..robot.motors.len()).map(motor).chain(gyros.map(sensor)).collect()
}

/// Two inputs that have each other's source, of the same sort.
fn swapped_sources(robot: &Robot) -> Candidates {
    let sort = |input: &Input| match input.source {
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
                format!(
                    "`{}` (line {}) and `{}` (line {}) swap what they read",
                    a.name, a.line, b.name, b.line
                )
            })
        })
    };
    pairs(robot.inputs.len()).filter_map(swap).collect()
}

/// Two values of one input that have each other's readings, as with `above` for `below`.
fn swapped_bands(spec: &Spec, robot: &Robot) -> Candidates {
    let mut candidates = Vec::new();
    for (index, input) in robot.inputs.iter().enumerate() {
        let Mapping::Bands { bands, otherwise, .. } = &input.mapping else { continue };
        let mut values = Vec::from_iter(bands.iter().map(|band| band.value).chain([*otherwise]));
        values.sort_unstable();
        values.dedup();
        for (a, b) in few_pairs(values.len()).map(|(a, b)| (values[a], values[b])) {
            candidates.push(changed(robot, |robot| {
                if let Mapping::Bands { bands, otherwise, .. } = &mut robot.inputs[index].mapping {
                    let values = bands.iter_mut().map(|band| &mut band.value).chain([otherwise]);
                    for value in values.filter(|value| [a, b].contains(value)) {
                        *value = if *value == a { b } else { a };
                    }
                }
                let [a, b] = [a, b].map(|value| spec.variable(input.variable).domain.show(value));
                format!("`{}` (line {}) swaps the readings for {a} and {b}", input.name, input.line)
            }));
        }
    }
    candidates
}

/// Two values of one output that have each other's actions.
fn swapped_actions(spec: &Spec, robot: &Robot) -> Candidates {
    let mut candidates = Vec::new();
    for (index, output) in robot.outputs.iter().enumerate() {
        for (a, b) in few_pairs(output.cases.len()) {
            candidates.push(changed(robot, |robot| {
                let cases = &mut robot.outputs[index].cases;
                cases[a].actions.clone_from(&output.cases[b].actions);
                cases[b].actions.clone_from(&output.cases[a].actions);
                let domain = &spec.variable(output.variable).domain;
                let [a, b] = [a, b].map(|case| domain.show(cases[case].value));
                format!(
                    "`{}` (line {}) swaps the actions for {a} and {b}",
                    output.name, output.line
                )
            }));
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
