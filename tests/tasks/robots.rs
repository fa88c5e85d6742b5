//! Devices in place, judged by what the simulated motors do.

use crate::common::{SYNTH, repo, run};
use crate::{passes, robot};

#[test]
fn each_move_has_its_own_end() {
    let job = "task job { arm.move_by(90, speed: 500); repeat 3 { arm.move_by(90, speed: 500); } }";
    passes(&robot(job), 4, "", r#"{ finally = "abs(motor.A.position - 360) < 5" }"#);
}

#[test]
fn branches_start_in_one_tick_and_are_waited_for() {
    let job = "task job { together { arm.move_by(180, speed: 360); claw.move_by(720, speed: 360); } led(red); }";
    let expectations = r#"{ always = "motor.A.driven -> motor.D.driven" },
        { always = "led.left.red -> motor.D.position > 710" }, { eventually = "led.left.red" }"#;
    passes(&robot(job), 3, "", expectations);
}

#[test]
fn nothing_moves_after_a_cancel() {
    let job = "task job { until button.down {
        together { straight(900); claw.run(300); } arm.move_by(90, speed: 500); turn(90); } }";
    let expectations = r#"{ eventually = "motor.D.driven" }, { always = "!motor.A.driven" },
        { from = 1.04, always = "!motor.B.driven & !motor.C.driven & !motor.D.driven" }"#;
    passes(&robot(job), 3, r#"{ at = 1, press = "down" }"#, expectations);
}

#[test]
fn a_paused_move_goes_on_to_its_target() {
    let job = "task job { arm.move_by(720, speed: 360); }
        gar alw bumper.pressed -> !arm.moving; asm GF !bumper.pressed;";
    let events = "{ at = 0.5, set = { sensor1.pressed = true }, for = 1 }";
    let expectations = r#"{ from = 0.6, within = 0.8, always = "!motor.A.driven" },
        { finally = "abs(motor.A.position - 720) < 5" }"#;
    passes(&robot(job), 4, events, expectations);
}

#[test]
fn times_and_sounds_last_as_long_as_they_say() {
    let job = r#"define pause := 0.5 s;
        task job { tone(440, ms: 300); tone(440, ms: 300); tune("C4/4"); wait pause; wait 25 ticks; led(red); }"#;
    let expectations = r#"{ from = 0.02, within = 0.56, always = "tone = 440" },
        { from = 0.62, within = 0.4, always = "abs(tone - 262) < 2" },
        { within = 2.08, never = "led.left.red" }, { within = 2.16, eventually = "led.left.red" }"#;
    passes(&robot(job), 3, "", expectations);
}

#[test]
fn a_reading_is_remembered_as_it_was() {
    let job = "part mark(motor, angle) { motor.move_to(angle, speed: 500); }
        task job when button.left {
          var colour = eye.color; var far = sonar.distance_mm;
          wait 1 s;
          if colour = red { mark(arm, 90); } else if colour in {blue, green} { mark(arm, -90); }
          if 300 > far { mark(claw, 45); }
        }";
    let events = r#"{ at = 0.1, set = { sensor3.color = "blue", sensor4.distance = 200 }, for = 0.5 },
        { at = 0.3, press = "left" }, { at = 0.7, set = { sensor3.color = "red" } }"#;
    let expectation =
        r#"{ finally = "abs(motor.A.position + 90) < 5 & abs(motor.D.position - 45) < 5" }"#;
    passes(&robot(job), 3, events, expectation);
}

#[test]
fn hysteresis_keeps_a_condition_true() {
    let job = "task job { whenever sonar.distance_mm(hysteresis: 50) < 200 { led(red); } else { led(green); } }";
    let events = "{ at = 0.5, set = { sensor4.distance = 190 } }, { at = 1, set = { sensor4.distance = 240 } },
        { at = 1.5, set = { sensor4.distance = 260 } }";
    let expectations =
        r#"{ from = 0.6, within = 0.85, always = "led.left.red" }, { finally = "!led.left.red" }"#;
    passes(&robot(job), 2, events, expectations);
}

#[test]
fn a_bound_in_seconds_counts_the_robots_ticks() {
    let verdict = |tick_ms: u32, bound: &str| {
        let folder = robot(&format!(
            "sys boolean lamp; task job when button.up {{ wait 5 ticks; lamp = true; wait 1 tick; lamp = false; }}
            gar alw job & !Y job -> lamp within {bound};"
        ));
        let settings =
            format!("tick_ms = {tick_ms}\noutputs.lamp = {{ safe = false, otherwise = [] }}");
        folder.write("robot.toml", format!("{}{settings}", crate::ROBOT));
        folder.synth(&["check", "."]).code
    };
    assert_eq!([verdict(20, "100 ms"), verdict(20, "99 ms")], [0, 1]);
    assert_eq!([verdict(40, "100 ms"), verdict(40, "0.2 s")], [1, 0]);
}

/// It has a menu, a geared arm that need not home, and colours of its own, on a pictured mat.
#[test]
fn a_competition_robot_runs_its_missions_and_can_be_cancelled() {
    let folder = crate::common::Folder::new();
    let table = repo("tests/tasks/fixtures/table");
    let files = ["table.spectra", "robot.toml", "world.toml", "mat.png"];
    for name in files.into_iter().chain(["scenarios/missions.toml", "scenarios/cancel.toml"]) {
        folder.write(name, std::fs::read(table.join(name)).unwrap());
    }
    for target in [&[][..], &["--target", "pybricks"]] {
        let mut command =
            folder.command(SYNTH, &[&["sim", ".", "--deny-warnings"], target].concat());
        let (tools, path) = (repo("target/tools/venv/bin"), std::env::var("PATH").unwrap());
        command.env("PATH", format!("{}:{path}", tools.display()));
        assert!(run(command, "").exits(0).out.contains("2 scenarios passed"));
    }
}
