//! Removing the code that a robot does not need changes nothing that it does.

use fastrand::Rng;
use synth_wiring::{Primitive, Program, Reports};

use crate::fake::Fake;

const SPEC: &str = "env boolean done; env boolean stuck; env Int(0..9) angle; env Int(0..9) waited;
    sys Int(0..3) a; sys Int(0..3) b;";

const DEVICES: &str = "
    motors.arm = { port = 'A', type = 'medium' }
    motors.left = { port = 'B', type = 'large' }
    motors.right = { port = 'C', type = 'large' }
    sensors.eye = { port = 1, type = 'color' }
    base = { left = 'left', right = 'right', wheel_mm = 56, track_mm = 120 }
    inputs.done = { read = 'motors.done' }
    inputs.stuck = { read = 'motors.stalled' }
    inputs.angle = { read = 'arm.angle', per = 10 }
    inputs.waited = { read = 'timer_ms', while = { a = [1, 2] }, since = 'b', per = 20 }";

const OF_THE_ARM: &[&str] = &[
    "{ motor = 'arm', stop = 'coast' }",
    "{ motor = 'arm', run = 100 }",
    "{ motor = 'arm', run = { from = -100, to = 100 }, zero = true }",
    "{ motor = 'arm', run = 100, torque = 5 }",
    "{ motor = 'arm', move_to = 40, speed = 100 }",
    "{ motor = 'arm', move_by = 7, speed = 200, then = 'brake' }",
    "{ motor = 'arm', move_by = 7, speed = 200, torque = 5 }",
    "[{ pause = true }, { tone = 440, ms = 50 }]",
];

const OF_THE_BASE: &[&str] = &[
    "[{ base = 'stop' }, { base = 'zero' }]",
    "{ straight = 20 }",
    "{ turn = 10, radius = 50, then = 'coast' }",
    "{ drive = 100, steer = { from = 0, to = 30 } }",
    "{ follow = 'eye.reflection', target = 20, gain = 1, drive = 100 }",
    "{ follow = 'eye.reflection', target = 30, gain = 1, damping = 0.1, drive = -50 }",
    "{ pause = 'base' }",
    "{ straight = -20, torque = 30 }",
    "{ drive = { from = -60, to = 30 }, torque = 20 }",
];

fn output(name: &str, actions: &[&str], rng: &mut Rng) -> String {
    let [one, two, rest] = [(); 3].map(|()| actions[rng.usize(..actions.len())]);
    let safe = actions[0];
    format!(
        "[outputs.{name}]\nsafe = 0\nwhen.0 = {safe}\nwhen.1 = {one}\nwhen.2 = {two}\notherwise = {rest}\n"
    )
}

/// All that the program tells the platform during a random run.
fn log(program: &Program, seed: u64) -> Vec<String> {
    let (mut rng, mut fake, mut outputs) = (Rng::with_seed(seed), Fake::default(), vec![0, 0]);
    let mut interpreter = program.interpreter();
    for _ in 0..150 {
        if rng.u8(..4) == 0 {
            (fake.reading, fake.flag) = (rng.i64(0..60), rng.bool());
        }
        if rng.u8(..6) == 0 {
            outputs[rng.usize(..2)] = rng.i64(0..4);
        }
        (fake.now, fake.outputs) = (fake.now + 20, (rng.u8(..25) > 0).then(|| outputs.clone()));
        assert_eq!(interpreter.tick(&mut fake), Ok(true));
    }
    interpreter.stop(&mut fake);
    fake.log
}

#[test]
fn a_specialized_program_does_what_the_whole_one_does() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let policy = if rng.bool() { "restart" } else { "recover" };
        let [a, b] = [output("a", OF_THE_ARM, &mut rng), output("b", OF_THE_BASE, &mut rng)];
        let mut devices = DEVICES.to_owned();
        for (after, key) in [
            ("'medium'", "gears = [12, 20]"),
            ("'medium'", "acceleration = 300"),
            ("120", "acceleration = 300"),
        ] {
            if rng.bool() {
                devices = devices.replace(after, &format!("{after}, {key}"));
            }
        }
        let wiring = format!("on_violation = '{policy}'{devices}\n{a}{b}");
        let (robot, reports) = (crate::robot(SPEC, &wiring), Reports::default());
        let (whole, specialized) =
            (Program::unspecialized(&robot, &reports), Program::new(&robot, &reports));
        assert_eq!(log(&specialized, seed), log(&whole, seed), "{wiring}");
        assert!(specialized.python().len() < whole.python().len());
    }
}

#[test]
fn a_small_robot_gets_only_what_it_uses() {
    let wiring = "motors.fan = { port = 'A', type = 'large' }
        inputs.on.read = 'button.center'
        outputs.spin = { safe = false, when.true = { motor = 'fan', run = 300 }, when.false = { motor = 'fan', stop = 'coast' } }";
    let program = Program::new(
        &crate::robot("env boolean on; sys boolean spin;", wiring),
        &Reports::default(),
    );
    assert!(program.uses(Primitive::MotorRun));
    for unused in [Primitive::MotorMove, Primitive::MotorDuty, Primitive::ToneSet, Primitive::Now] {
        assert!(!program.uses(unused), "{unused:?}");
    }
    for word in ["torque", "held", "homing", "debounce", "restart", "landed", "geared"] {
        assert!(!program.c().contains(word), "{word}");
    }
}
