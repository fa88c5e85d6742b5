//! Gears, the absolute angle, acceleration and gentle driving, judged by the shafts of the virtual hub.

use super::{on_the_hub, with_stubs};
use crate::tools::project;

/// Prints the truth after every tick.
const WATCH: &str = r#"
def wait_or_stop(time, wait=wait_or_stop):
    print("=", WATCH.time(), *[bench(port, what) for port in "AB" for what in ("angle", "speed", "voltage")])
    wait(time)
"#;

#[derive(Debug)]
struct Shaft {
    ms: f64,
    angle: f64,
    speed: f64,
    millivolts: f64,
}

/// Does one action after `setup`, and gives the shafts of the first two motors in each tick, and the last step.
fn run(devices: &str, action: &str, setup: &str, stop_ms: u64) -> ([Vec<Shaft>; 2], String) {
    let spec = "env boolean key; env boolean done; env boolean stuck; sys boolean go; gar alw go;";
    let toml = format!(
        "version = 1\nhub = 'prime'\n{devices}
        inputs = {{ key.read = 'button.left', done.read = 'motors.done', stuck.read = 'motors.stalled' }}
        outputs.go = {{ safe = false, otherwise = [], when.true = {{ {action} }} }}"
    );
    let robot = project(spec, &toml);
    robot.synth(&["build", "."]).exits(0);
    let program = robot.read("build/pybricks/main.py");
    let program = format!("{setup}\n{WATCH}\n{program}");
    let motors = [("A", "medium-angular"), ("B", "medium-angular")];
    let out = on_the_hub(&robot, &with_stubs(&program, &motors, stop_ms));
    assert!(out.ends_with("# outcome: stopped\n"), "{out}");
    let shafts = [1, 4].map(|at| {
        Vec::from_iter(out.lines().filter_map(|line| line.strip_prefix("= ")).map(|line| {
            let all = Vec::from_iter(line.split(' ').map(|it| it.parse::<f64>().unwrap()));
            Shaft { ms: all[0], angle: all[at], speed: all[at + 1], millivolts: all[at + 2] }
        }))
    });
    (shafts, out.lines().rfind(|line| line.starts_with('@')).unwrap().to_owned())
}

fn arm(keys: &str) -> String {
    format!("motors.arm = {{ port = 'A', type = 'medium-angular', {keys} }}")
}

#[track_caller]
fn assert_ends_at(shaft: &[Shaft], angle: f64) {
    let last = shaft.last().unwrap();
    assert!((last.angle - angle).abs() < 4.0 && last.speed.abs() < 20.0, "{last:?}");
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn a_geared_arm_goes_to_its_absolute_angle_from_any_start() {
    for (keys, start, end) in [
        ("absolute = true", 170, 120.0),
        ("absolute = true", 360 - 100, 360.0 + 120.0),
        ("absolute = 50, reversed = true", -250, -270.0),
    ] {
        let setup = format!(
            "from pybricks.pupdevices import Motor\nm = Motor(Port.A); m.run_target(900, {start}); m.close()"
        );
        let devices = arm(&format!("gears = [12, 36], {keys}"));
        let ([shaft, _], step) = run(&devices, "motor = 'arm', move_to = 40", &setup, 3000);
        assert_ends_at(&shaft, end);
        assert!(step.contains("done=true"), "{step}");
    }
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn a_motor_keeps_to_an_acceleration_below_or_above_that_of_pybricks() {
    for acceleration in [300.0, 5000.0] {
        let devices = format!("tick_ms = 10\n{}", arm(&format!("acceleration = {acceleration}")));
        let ([shaft, _], step) =
            run(&devices, "motor = 'arm', move_to = 1500, speed = 600", "", 6500);
        let reaches = |speed| shaft.iter().find(|it| it.speed > speed).unwrap().ms;
        let measured = 400e3 / (reaches(500.0) - reaches(100.0));
        let overshoot = shaft.iter().map(|it| it.angle - 1500.0).fold(0.0, f64::max);
        println!("acceleration {acceleration}: {measured:.0}, and {overshoot:.0} degrees too far");
        assert!((0.75..1.25).contains(&(measured / acceleration)) && overshoot < 10.0);
        assert_ends_at(&shaft, 1500.0);
        assert!(step.contains("done=true"), "{step}");
    }
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn each_wheel_goes_on_gently_until_it_meets_the_wall() {
    let devices = "motors.l = { port = 'A', type = 'medium-angular' }
        motors.r = { port = 'B', type = 'medium-angular' }
        base = { left = 'l', right = 'r', wheel_mm = 56, track_mm = 120 }";
    let wall = "bench('A', 'low', -100); bench('B', 'low', -160)";
    for action in ["straight = -300, torque = 35", "drive = -80, torque = 35"] {
        let ([left, right], step) = run(devices, action, wall, 3000);
        assert_ends_at(&left, -100.0);
        assert_ends_at(&right, -160.0);
        let most = left.iter().chain(&right).map(|it| it.millivolts.abs()).fold(0.0, f64::max);
        println!(
            "{action}: at most {most} mV, and {} mV at the end",
            left.last().unwrap().millivolts
        );
        assert!(most < 0.36 * 9000.0 && step.contains("done=true stuck=true"), "{most}: {step}");
    }
}
