//! `--timeout` ends each phase. Each test makes its phase endless, so none measures time.

use std::os::unix::fs::PermissionsExt;

use crate::common::{Folder, Ran, SYNTH, run};

const FAN: &str = "env boolean on; sys boolean spin; gar alw spin <-> on;";
const WIRING: &str = r#"version = 1
motors.fan = { port = "A", type = "large" }
inputs.on = { read = "button.center" }
outputs.spin = { safe = false, when.true = { motor = "fan", run = 300 }, when.false = { motor = "fan", stop = "coast" } }
"#;

fn fan() -> Folder {
    let folder = Folder::with_spec(FAN);
    folder.write("robot.toml", WIRING);
    folder
}

#[track_caller]
fn assert_ends(ran: Ran, activity: &str, verdict: Option<&str>) {
    let ran = ran.exits(3);
    assert!(ran.err.contains(&format!("the time limit was reached while {activity}")), "{ran:?}");
    assert_eq!(ran.err.contains("is realizable"), verdict.is_some(), "{ran:?}");
    assert_eq!(
        (ran.json()["error"].as_str(), ran.json()["verdict"].as_str()),
        (Some("limit"), verdict)
    );
}

#[test]
fn reading_ends() {
    let folder = Folder::new();
    run(folder.command("mkfifo", &["never.spectra"]), "").exits(0);
    let ran = folder.synth(&["check", "never.spectra", "--timeout", "0.2", "--json"]);
    assert_ends(ran, "reading the specification", None);
}

#[test]
fn compiling_ends_and_the_verdict_is_told() {
    let folder = fan();
    folder.write("slow-cc", "#!/bin/sh\nexec sleep 600\n");
    std::fs::set_permissions(folder.path("slow-cc"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut build = folder.command(SYNTH, &["build", ".", "--timeout", "2", "--json"]);
    build.env("SYNTH_ARM_CC", "./slow-cc");
    assert_ends(run(build, ""), "compiling for the brick", Some("realizable"));
    assert!(!folder.path("build").exists());
}

#[test]
fn waiting_for_another_build_ends() {
    let folder = fan();
    folder.write("build/.synth/lock", "");
    let lock = std::fs::File::open(folder.path("build/.synth/lock")).unwrap();
    lock.lock().unwrap();
    let ran = folder.synth(&["build", ".", "--target", "c", "--timeout", "2", "--json"]);
    assert_ends(ran, "waiting for another build", Some("realizable"));
}

#[test]
fn a_long_random_run_ends() {
    let folder = Folder::with_spec("env Int(0..100000) n; sys boolean y; gar alw y <-> n > 7;");
    folder.synth(&["sim", ".", "--steps", "1000000", "--timeout", "0.5"]).exits(3);
}

#[test]
fn a_long_scenario_ends() {
    let folder = fan();
    folder.write("scenarios/day.toml", "version = 1\nduration = 3600\n");
    let many = [["--scenario", "scenarios/day.toml"]; 20].concat();
    let ran = folder.synth(&[&["sim", ".", "--timeout", "2", "--json"], &many[..]].concat());
    assert!(ran.exits(3).err.contains("the time limit was reached while playing the scenarios"));
}
