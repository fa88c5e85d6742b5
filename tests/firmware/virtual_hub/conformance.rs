//! Seeded sequences of the calls that our programs make of a motor, on the stand-in and on the virtual hub.
//!
//! Each difference that this finds becomes a test in `tests/sim/platforms.rs`, which needs no hub.

use std::fmt::Write;

use super::{on_the_hub, sim};
use crate::common::Folder;
use crate::tools::project;

const CALLS: &str = include_str!("../fixtures/calls.py");
/// As in `calls.py`.
const STEP_MS: usize = 1500;
const STEPS: usize = 30;
const SEEDS: usize = 12;

/// Each motor, with the millivolts at which Pybricks' model of it is as fast as the simulator's, and the
/// greatest load that it reports, in millinewton metres.
const MOTORS: [(&str, u32, i64); 5] = [
    ("large", 9000, 449),
    ("medium", 9000, 206),
    ("small-angular", 5000, 62),
    ("medium-angular", 7500, 200),
    ("technic-large", 7300, 264),
];

struct Step {
    /// What happens to the motor just before: `block`, `free`, `pull`, `plug` or nothing.
    mishap: &'static str,
    /// A method of `Caller` in `calls.py`, and its arguments.
    call: &'static str,
    arguments: String,
}

impl Step {
    /// Whether it leaves the motor to its friction, which is no part of Pybricks.
    fn lets_go(&self) -> bool {
        ["open", "close", "coast"].contains(&self.call) || self.mishap == "pull"
    }
}

fn sequence(seed: u64) -> Vec<Step> {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let signed = |rng: &mut fastrand::Rng, sizes| rng.i32(sizes) * if rng.bool() { 1 } else { -1 };
    let plain = |mishap, call| Step { mishap, call, arguments: String::new() };
    let (mut steps, mut is_blocked) = (Vec::new(), false);
    while steps.len() < STEPS {
        let toggles = rng.u8(..5) == 0;
        is_blocked ^= toggles;
        let mishap = if !toggles {
            ""
        } else if is_blocked {
            "block"
        } else {
            "free"
        };
        let (call, arguments) = match rng.u8(..20) {
            0..5 => ("run", format!("{},", signed(rng, 100..450))),
            5 => ("run", "0,".into()),
            6..11 => {
                let then = ["HOLD", "BRAKE"][rng.usize(..2)];
                ("move", format!("{}, {}, '{then}'", signed(rng, 90..240), rng.u32(300..450)))
            }
            11 => ("duty", format!("{},", signed(rng, 30..60))),
            other => {
                let calls =
                    ["hold", "hold", "stop_and_hold", "brake", "coast", "rest", "open", "close"];
                (calls[usize::from(other) - 12], String::new())
            }
        };
        let step = Step { mishap, call, arguments };
        let lets_go = step.lets_go();
        steps.push(step);
        // After a failed `open` the motor keeps its last voltage, which was the regulator's choice.
        steps.extend(lets_go.then(|| plain("", "brake")));
        let pulls = rng.u8(..15) == 0;
        let any =
            |rng: &mut fastrand::Rng| plain("", ["hold", "brake", "open", "close"][rng.usize(..4)]);
        if pulls {
            steps.extend([plain("pull", "rest"), any(rng), plain("plug", "rest"), any(rng)]);
        }
        if pulls || ["open", "close"].contains(&call) {
            steps.extend([plain("", "close"), plain("", "open"), plain("", "brake")]);
        }
    }
    steps
}

/// `calls.py`, and a function that plays the steps with it.
fn script(steps: &[Step], module: &str) -> String {
    let rows =
        steps.iter().map(|it| format!("('{}', '{}', ({})),\n", it.mishap, it.call, it.arguments));
    format!(
        "from pybricks.{module} import Motor\n{CALLS}\ndef play_all(mishap):\n    play(Motor, [{}], mishap)\n",
        String::from_iter(rows)
    )
}

fn on_the_stand_in(kind: &str, steps: &[Step]) -> Vec<String> {
    let (hub, module) =
        if kind.contains('-') { ("prime", "pupdevices") } else { ("ev3", "ev3devices") };
    let toml = format!("version = 1\nhub = '{hub}'\ntick_ms = 10\ninputs.x.hook = 'x'");
    let robot = project("env boolean x;", &toml);
    // A scenario's clock starts with the first step, so the calls are made in the second.
    let hook = "TICKS = []\ndef hook_x():\n    TICKS.append(0)\n    if len(TICKS) == 2:\n        \
                play_all(lambda _: None)\n    return 0\n";
    robot.write("hooks.py", script(steps, module) + hook);
    robot.write("world.toml", format!("version = 1\nmotors.A.type = '{kind}'"));
    let seconds = |steps: usize| (steps * STEP_MS) as f64 / 1e3;
    let mut scenario = format!("version = 1\nduration = {}\n", seconds(steps.len()) + 0.1);
    for (index, step) in steps.iter().enumerate() {
        let (action, end) = match step.mishap {
            "block" => ("stall", "free"),
            "pull" => ("unplug", "plug"),
            _ => continue,
        };
        let lasts = steps[index..].iter().position(|it| it.mishap == end).unwrap_or(steps.len());
        let (at, lasts) = (seconds(index) + 0.01, seconds(lasts));
        writeln!(scenario, "[[event]]\nat = {at}\n{action} = 'A'\nfor = {lasts}").unwrap();
    }
    robot.write("scenarios/calls.toml", scenario);
    let played = sim(&robot, &[".", "--target=pybricks", "--json"]).exits(0).json();
    let events = played["runs"][0]["events"].as_array().unwrap().iter();
    events.filter_map(|it| Some(it["text"].as_str()?.strip_prefix("step ")?.to_owned())).collect()
}

fn on_pybricks(kind: &str, millivolts: u32, steps: &[Step]) -> Vec<String> {
    let bench = format!(
        "from pybricks.experimental import bench
bench('A', '{kind}')
bench('A', 'battery', {millivolts})
wait(5000)
MISHAPS = dict(block=('blocked', 1), free=('blocked', 0), pull=('plugged', 0), plug=('plugged', 1))
play_all(lambda it: it and bench('A', *MISHAPS[it]))
"
    );
    let out = on_the_hub(&Folder::new(), &(script(steps, "pupdevices") + &bench));
    out.lines().map(|line| line.strip_prefix("step ").expect(&out).to_owned()).collect()
}

/// By how much the two may differ.
const DEGREES: i64 = 15;
/// A motor that comes free shoots ahead of its plan, and further on Pybricks.
const DEGREES_WHEN_FREED: i64 = 40;
const LOAD_PERCENT: i64 = 25;

/// What `calls.py` prints for a step. A word is a number, or else an error.
struct Seen<'a> {
    errors: Vec<Option<&'a str>>,
    done: &'a str,
    /// The angle at first, early and at last; `done`; `stalled`; the load.
    numbers: Option<Vec<i64>>,
}

impl<'a> Seen<'a> {
    fn of(step: &Step, line: &'a str) -> Self {
        let words = Vec::from_iter(line.split(' '));
        // A real port needs a moment to notice a cable. The stand-in's takes that time, and the virtual hub's none.
        let settled = words[if step.mishap == "pull" { 2 } else { 0 }..].iter();
        Self {
            errors: settled.map(|word| word.starts_with('E').then_some(*word)).collect(),
            done: words[4],
            numbers: words[1..].iter().map(|word| word.parse().ok()).collect(),
        }
    }
}

/// Compares the last of these steps. If all is well and Pybricks was in control, gives the differences in degrees
/// and in per cent of the `greatest_load`.
fn compare(
    steps: &[Step],
    lines: [&str; 2],
    greatest_load: i64,
) -> Result<Option<[i64; 2]>, &'static str> {
    let (step, before) = steps.split_last().unwrap();
    let [ours, theirs] = lines.map(|line| Seen::of(step, line));
    let require = |agrees: bool, what| if agrees { Ok(()) } else { Err(what) };
    require(ours.errors == theirs.errors, "errors")?;
    // While a motor holds beyond an obstacle, `done` and `stalled` hang on a fraction of a degree. Our programs
    // ask for neither while it holds.
    let last_call = |steps: &[Step]| steps.iter().rfind(|it| it.call != "rest").map(|it| it.call);
    let holds = last_call(steps) == Some("hold");
    require(holds || ours.done == theirs.done, "done")?;
    let Some((ours, theirs)) = ours.numbers.zip(theirs.numbers).filter(|_| !step.lets_go()) else {
        return Ok(None);
    };
    let turned = |numbers: &[i64], at: usize| numbers[at] - numbers[0];
    let degrees = [1, 2].map(|at| (turned(&ours, at) - turned(&theirs, at)).abs());
    let degrees = degrees[0].max(degrees[1]);

    // Without control a motor goes as far as its model says, and the two models are not the same. Our programs
    // do not ask for `stalled` then, and Pybricks only guesses the load.
    let after_duty = last_call(before) == Some("duty");
    if after_duty || !["run", "move", "hold", "stop_and_hold"].contains(&step.call) {
        return require(degrees <= 30 + turned(&theirs, 2).abs() / 4, "angles").map(|()| None);
    }
    let percent = (ours[5] - theirs[5]).abs() * 100 / greatest_load;
    require(degrees <= if step.mishap == "free" { DEGREES_WHEN_FREED } else { DEGREES }, "angles")?;
    require(percent <= LOAD_PERCENT, "load")?;
    // The same goes for a run at speed 0.
    let stands = holds || (step.call, &*step.arguments) == ("run", "0,");
    require(stands || ours[4] == theirs[4], "stalled")?;
    Ok(Some([degrees, percent]))
}

/// `SYNTH_SEED` is the first seed.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_stand_in_agrees_with_the_virtual_hub_in_errors_angles_and_load() {
    let mut seeds = std::env::var("SYNTH_SEED").map_or(0, |seed| seed.parse().unwrap())..;
    let (mut differences, mut controlled) = (String::new(), Vec::new());
    for (kind, millivolts, greatest_load) in MOTORS {
        for seed in seeds.by_ref().take(SEEDS) {
            let steps = sequence(seed);
            let (ours, theirs) =
                (on_the_stand_in(kind, &steps), on_pybricks(kind, millivolts, &steps));
            assert_eq!((ours.len(), theirs.len()), (steps.len(), steps.len()));
            for index in 0..steps.len() {
                let lines = [&*ours[index], &*theirs[index]];
                match compare(&steps[..=index], lines, greatest_load) {
                    Ok(by) => controlled.extend(by),
                    Err(what) => {
                        let last = steps[index.saturating_sub(2)..=index].iter();
                        let last = Vec::from_iter(
                            last.map(|it| format!("{} {}({})", it.mishap, it.call, it.arguments)),
                        );
                        writeln!(
                            differences,
                            "{what}: {kind}, seed {seed}: {last:?} gives {lines:?}"
                        )
                        .unwrap();
                    }
                }
            }
        }
    }
    for (at, unit) in ["degrees", "per cent of the greatest load"].into_iter().enumerate() {
        let all = || controlled.iter().map(|it: &[i64; 2]| it[at]);
        let (steps, worst) = (controlled.len(), all().max().unwrap());
        let mean = all().sum::<i64>() as f64 / steps as f64;
        println!("{steps} steps under control differ by {mean:.1} {unit}, and at worst by {worst}");
    }
    assert!(differences.is_empty(), "the stand-in, and then the hub:\n{differences}");
}
