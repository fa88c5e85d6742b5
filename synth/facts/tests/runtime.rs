//! The facts that the runtime makes true, held against the runtime itself.
//!
//! The controller picks its outputs at random, and the devices report whatever they like.

use std::io;
use std::path::Path;

use synth_spec::{Constraint, Files, Kind, Player, ReadOptions, Role, Spec};
use synth_wiring::{Button, Led, Platform, Program, Reports, Robot, Side, Stop};

const SPEC: &str = r#"import "synth:wiring"
env boolean armDone; env boolean busy; env boolean baseDone; env boolean clawDone;
env boolean late; env {SHORT, MIDDLE, LONG} age; env Int(0..5) count; env boolean window; env boolean slow;
env boolean near; env {CLOSE, FAR, NONE} range; env Int(0..3) coarse; env boolean dark; env boolean darker;
env boolean left; env {NORTH, SOUTH} side;
sys {REST, UP, KICK, SPIN, HOLD} arm; sys {PARK, AHEAD, TURN, LAMP, NUDGE, PUSH} drive; sys boolean grip; sys boolean halt;"#;

const ROBOT: &str = r#"version = 1
[motors]
arm = { port = "A", type = "large" }
left = { port = "B", type = "large" }
right = { port = "C", type = "large" }
claw = { port = "D", type = "medium", gears = [12, 20], acceleration = 900 }
[sensors]
sonar = { port = 1, type = "ultrasonic" }
eye = { port = 2, type = "color" }
[base]
left = "left"
right = "right"
wheel_mm = 56
track_mm = 120
[inputs]
armDone = { read = "arm.done" }
busy = { read = "motors.done", invert = true }
baseDone = { read = "base.done" }
clawDone = { read = "claw.done" }
late = { read = "timer_ms", while = { arm = ["UP", "KICK"], halt = false }, above = 100 }
age = { read = "timer_ms", since = "drive", bands = { SHORT = "..50", LONG = "300.." }, otherwise = "MIDDLE" }
count = { read = "timer_ms", since = "drive", per = 70 }
window = { read = "timer_ms", while = { grip = true }, since = "arm", above = 40, below = 200 }
slow = { read = "timer_ms", while = { grip = true }, above = 60, debounce_ms = 40 }
near = { read = "sonar.distance_mm", below = 30, hysteresis = 8 }
range = { read = "sonar.distance_mm", bands = { CLOSE = "..20", FAR = "60..80" }, otherwise = "NONE", keep_last = true }
coarse = { read = "sonar.distance_mm", per = 25, hysteresis = 4 }
dark = { read = "eye.reflection", below = 60, debounce_ms = 40 }
darker = { read = "eye.reflection", below = 30, debounce_ms = 40, hysteresis = 5 }
left = { read = "arm.angle", modulo = 40, below = 10, hysteresis = 3 }
side = { read = "arm.angle", modulo = 40, bands = { NORTH = "0..19", SOUTH = "20..39" } }
[outputs.arm]
safe = "REST"
when.REST = { motor = "arm", stop = "brake" }
when.UP = { motor = "arm", move_to = 90, speed = 200 }
when.KICK = { motor = "arm", move_by = 30, speed = 200, torque = 50 }
when.SPIN = { motor = "arm", run = 200 }
when.HOLD = { pause = "arm" }
[outputs.drive]
safe = "PARK"
when.PARK = { base = "stop" }
when.AHEAD = { straight = 10 }
when.TURN = { turn = 5 }
when.LAMP = { led = "red" }
when.NUDGE = { straight = -5, torque = 30 }
when.PUSH = { drive = 0, torque = 30 }
[outputs.grip]
safe = false
when.true = { motor = "claw", run = 200, torque = 30 }
when.false = { motor = "claw", move_to = 0, speed = 200 }
[outputs.halt]
safe = false
when.true = { pause = true }
when.false = []
"#;

struct Folder;

impl Files for Folder {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(if path.ends_with("robot.toml") { ROBOT } else { SPEC }.into())
    }
}

struct Chaos<'a> {
    robot: &'a Robot,
    random: fastrand::Rng,
    now: i64,
    angles: [i64; 4],
    targets: [i64; 4],
    is_done: [bool; 4],
    readings: [i64; 2],
    outputs: Vec<i64>,
    /// The chance that an output changes in a step.
    restlessness: f32,
    /// The inputs, and then the outputs, of each step.
    steps: Vec<Vec<i64>>,
}

type Never = Result<(), std::convert::Infallible>;

impl Platform for Chaos<'_> {
    type Lost = std::convert::Infallible;

    fn now(&self) -> i64 {
        self.now
    }
    fn motor_sample(&mut self, motor: usize) -> Never {
        // It often obeys, so that the drive base and the torque limit see their moves end.
        self.angles[motor] += match self.random.u8(..8) {
            0 => self.random.i64(-6..=6),
            _ if motor == 3 => 0,
            _ => (self.targets[motor] - self.angles[motor]).clamp(-10, 10),
        };
        self.is_done[motor] = self.random.bool();
        Ok(())
    }
    fn motor_angle(&self, motor: usize) -> i64 {
        self.angles[motor]
    }
    fn motor_speed(&mut self, _: usize) -> Result<i64, Self::Lost> {
        Ok(0)
    }
    fn motor_done(&self, motor: usize) -> bool {
        self.is_done[motor]
    }
    fn motor_stalled(&self, _: usize) -> bool {
        false
    }
    fn motor_run(&mut self, motor: usize, speed: i64) -> Never {
        self.targets[motor] = self.angles[motor] + speed / 20;
        Ok(())
    }
    fn motor_renew(&mut self, _: usize) -> Never {
        Ok(())
    }
    fn motor_move(&mut self, motor: usize, angle: i64, _: i64, _: Stop) -> Never {
        self.targets[motor] = angle;
        Ok(())
    }
    fn motor_duty(&mut self, motor: usize, duty: i64) -> Never {
        self.motor_run(motor, 10 * duty)
    }
    fn motor_stop(&mut self, motor: usize, _: Stop) -> Never {
        self.motor_run(motor, 0)
    }
    fn stop_motors(&mut self) {}
    fn sensor_sample(&mut self, sensor: usize) -> Never {
        if self.random.u8(..3) == 0 {
            self.readings[sensor] = self.random.i64(0..=100);
        }
        Ok(())
    }
    fn sensor_reading(&self, sensor: usize) -> i64 {
        self.readings[sensor]
    }
    fn sensor_second(&self, _: usize) -> i64 {
        0
    }
    fn sensor_rate(&self, _: usize) -> f64 {
        0.0
    }
    fn button_down(&self, _: Button) -> bool {
        false
    }
    fn led_set(&mut self, _: Side, _: Led) {}
    fn tone_set(&mut self, _: i64) {}
    fn screen_text(&mut self, _: &str) {}
    fn hook(&mut self, _: &str, _: Option<i64>) -> i64 {
        0
    }
    fn controller_reset(&mut self) {}
    fn controller_step(&mut self, inputs: &[i64]) -> Result<Vec<i64>, usize> {
        for (value, output) in self.outputs.iter_mut().zip(&self.robot.outputs) {
            if self.steps.is_empty() || self.random.f32() < self.restlessness {
                *value = self.random.i64(0..=output.domain.bounds().1);
            }
        }
        self.steps.push([inputs, &self.outputs].concat());
        Ok(self.outputs.clone())
    }
    fn controller_report(&self, _: usize) -> bool {
        false
    }
    fn assumption(&self, _: usize) -> (&str, usize) {
        ("", 0)
    }
    fn say(&mut self, _: &str) {}
    fn trace_step(&mut self, _: &[i64], _: Option<&[i64]>) {}
    fn trace_comment(&mut self, _: &str) {}
}

/// A run that ends with the outputs left alone for a while.
fn run(robot: &Robot, program: &Program, seed: u64) -> Vec<Vec<i64>> {
    let mut chaos = Chaos {
        robot,
        random: fastrand::Rng::with_seed(seed),
        now: 1000,
        angles: [0; 4],
        targets: [0; 4],
        is_done: [true; 4],
        readings: [50; 2],
        outputs: vec![0; robot.outputs.len()],
        restlessness: [0.03, 0.15, 0.6][seed as usize % 3],
        steps: Vec::new(),
    };
    let mut interpreter = program.interpreter();
    while chaos.steps.len() < 120 {
        if chaos.steps.len() == 90 {
            chaos.restlessness = 0.0;
        }
        assert_eq!(interpreter.tick(&mut chaos), Ok(true));
        chaos.now += if chaos.random.u8(..20) == 0 { 400 } else { 20 };
    }
    chaos.steps
}

/// Adds the values of the facts' own variables, which are functions of the run.
fn complete(spec: &Spec, before: Option<&[i64]>, visible: &[i64]) -> Vec<i64> {
    let mut state = visible.to_vec();
    state.resize(spec.variables.len(), 0);
    let kind = if before.is_some() { Kind::Safety } else { Kind::Initial };
    loop {
        let values = spec.evaluate(before.unwrap_or(&state), &state);
        let Some(broken) =
            spec.constraints_of(Player::System, kind).find(|it| !values.holds(it.expr))
        else {
            return state;
        };
        let name = &spec.element(broken.element).name;
        let at =
            spec.variables.iter().position(|it| it.name == *name).expect("it defines a variable");
        state[at] = (state[at] + 1) % (spec.variables[at].domain.bounds().1 + 1);
    }
}

#[test]
fn the_runtime_keeps_its_facts_whatever_the_controller_and_the_devices_do() {
    let path = Path::new("robot.spectra");
    let options = synth_facts::options(path, &Folder, &ReadOptions::default()).unwrap();
    let spec = synth_spec::read(path, &Folder, &options).unwrap().spec;
    let robot = synth_wiring::read("robot.toml".into(), ROBOT.into(), &spec).unwrap();
    let program = Program::new(&robot, &Reports::default());

    let world = options.wiring.unwrap().find("The world must keep").unwrap();
    let is_the_runtimes = |it: &&Constraint| {
        it.player == Player::Environment && spec.element(it.element).span.start < world
    };
    let facts: Vec<&Constraint> = spec.constraints.iter().filter(is_the_runtimes).collect();
    let names: Vec<&str> = facts.iter().map(|it| spec.element(it.element).name.as_str()).collect();
    for kind in
        ["starts", "resets", "grows", "fires", "falls", "stays", "stops", "pauses", "agrees"]
    {
        assert!(names.iter().any(|name| name.ends_with(kind)), "no fact `{kind}` is tested");
    }

    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..60 {
        let mut states: Vec<Vec<i64>> = Vec::new();
        for step in run(&robot, &program, seed) {
            let before = states.last().map(Vec::as_slice);
            let state = complete(&spec, before, &step);
            let kind = if before.is_some() { Kind::Safety } else { Kind::Initial };
            let values = spec.evaluate(before.unwrap_or(&state), &state);
            for (fact, name) in facts.iter().zip(&names).filter(|(it, _)| it.kind == kind) {
                assert!(
                    values.holds(fact.expr),
                    "seed {seed}: {name} from {before:?} to {state:?}"
                );
            }
            seen.extend(step.into_iter().enumerate());
            states.push(state);
        }
        let last = &states[states.len() - 1];
        let values = spec.evaluate(last, last);
        for (fact, name) in facts.iter().zip(&names).filter(|(it, _)| it.kind == Kind::Justice) {
            assert!(values.holds(fact.expr), "seed {seed}: {name} in {last:?}");
        }
    }
    for (at, input) in spec.variables.iter().enumerate().filter(|(_, it)| it.role == Role::Input) {
        let is_seen = |value| seen.contains(&(at, value));
        assert!((0..=input.domain.bounds().1).all(is_seen), "`{}` takes every value", input.name);
    }
}
