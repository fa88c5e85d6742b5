//! `build` warns of a speed, a torque or a tick that the platform cannot give, and builds all the same.

use crate::tools::project;

const MOTORS: &str = "motors.arm = { port = 'A', type = 'large' }
    motors.claw = { port = 'D', type = 'medium' }
    motors.left = { port = 'B', type = 'large' }
    motors.right = { port = 'C', type = 'large' }
    base = { left = 'left', right = 'right', wheel_mm = 56, track_mm = 120 }";

/// The warnings for a robot with these settings, whose one output does `action` or else `rest`.
#[track_caller]
fn warnings(target: &str, settings: &str, inputs: usize, [action, rest]: [&str; 2]) -> String {
    let names = || (0..inputs).map(|index| format!("near{index}"));
    let declared =
        String::from_iter(names().map(|it| format!("env boolean {it}; gar alw {it} -> go;")));
    let toml = format!(
        "version = 1\n{settings}\noutputs.go = {{ safe = false, when.true = [{action}], when.false = [{rest}] }}"
    );
    let robot = project(&format!("sys boolean go; gar alwEv go; {declared}"), &toml);
    let mut build =
        robot.command(crate::common::SYNTH, &["build", ".", "--target", target, "--json"]);
    // Nothing needs to be compiled.
    build.env("PATH", "").env_remove("SYNTH_ARM_CC");
    let built = crate::common::run(build, "").exits(0).json();
    let messages =
        built["warnings"].as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap());
    Vec::from_iter(messages.filter(|it| !it.contains("ARM compiler"))).join("\n")
}

#[test]
fn a_speed_that_pybricks_cuts_down_is_warned_of_only_there() {
    let (arm, base) = ("{ motor = 'arm', stop = 'brake' }", "{ base = 'stop' }");
    for (action, rest, warning) in [
        ("{ motor = 'arm', run = -800 }", arm, ""),
        ("{ motor = 'arm', run = -801 }", arm, "`arm` to 800 degrees a second, not 801"),
        ("{ motor = 'claw', move_to = 9, speed = 1300 }", "", "`claw` to 1000 degrees"),
        ("{ motor = 'arm', move_by = 6000, speed = 10 }", "", "cannot plan the move of `arm`"),
        ("{ drive = 320, steer = 60 }", base, ""),
        ("{ drive = 400, steer = 60 }", base, "goes 390 mm a second, not 463"),
        ("{ straight = 900, speed = 450 }", base, "goes 390 mm a second, not 450"),
    ] {
        let found = warnings("pybricks", MOTORS, 0, [action, rest]);
        assert!(
            found.contains(warning) && found.is_empty() == warning.is_empty(),
            "{action}: {found}"
        );
        assert_eq!(warnings("ev3dev", MOTORS, 0, [action, rest]), "", "{action}");
    }
}

#[test]
fn a_torque_that_is_too_low_for_the_motor_or_its_speed_is_warned_of() {
    let of = |action| warnings("ev3dev", MOTORS, 0, [action, ""]);
    assert!(
        of("{ motor = 'claw', run = 100, torque = 15 }").contains("friction of the motor `claw`")
    );
    assert_eq!(of("{ motor = 'arm', run = 100, torque = 15 }"), "");
    assert!(of("{ motor = 'arm', run = 400, torque = 30 }").contains("cannot reach 400 degrees"));
}

#[test]
fn a_tick_that_cannot_be_kept_is_warned_of() {
    let of = |settings: &str, inputs| warnings("pybricks", settings, inputs, ["", ""]);
    assert!(of("hub = 'prime'\ntrace = true", 0).contains("may not keep its ticks of 20 ms"));
    assert_eq!(of("trace = true", 0), "");
    let sonars = String::from_iter((0..3).map(|it| {
        format!(
            "sensors.s{it} = {{ port = {}, type = 'nxt-ultrasonic' }}
            inputs.near{it} = {{ read = 's{it}.distance_mm', below = 99 }}\n",
            it + 1
        )
    }));
    assert!(of(&format!("tick_ms = 10\n{sonars}"), 3).contains("take 12 ms of a tick of 10 ms"));
    assert_eq!(of(&sonars, 3), "");
}
