//! The starter robots are sound as specifications, and do their jobs in their worlds.

use crate::common::Folder;
use crate::{ROBOTS, starter};

#[track_caller]
fn passes_with_seeds(folder: &Folder, seeds: std::ops::Range<u64>) {
    for seed in seeds.map(|seed| seed.to_string()) {
        folder
            .synth(&[
                "sim",
                "robot",
                "--scenario",
                "robot/scenarios",
                "--seed",
                &seed,
                "--deny-warnings",
            ])
            .exits(0);
    }
}

macro_rules! does_its_job {
    ($($robot:ident),+) => {
        mod does_its_job_with_another_seed {
            $(#[test]
            fn $robot() {
                super::passes_with_seeds(&crate::starter(stringify!($robot)), 1..2);
            })+
        }
    };
}

does_its_job!(
    elevator,
    colorsort,
    humanoid,
    pcar,
    gyro,
    selfparkingcar,
    linefollower,
    arm,
    mission,
    sumo,
    puppy,
    courier
);

#[test]
#[ignore = "takes minutes even when optimised"]
fn each_does_its_job_with_two_hundred_seeds() {
    ROBOTS.iter().for_each(|robot| passes_with_seeds(&starter(robot), 0..200));
}

#[test]
fn a_glitch_in_the_first_reading_does_not_halt_the_elevator() {
    passes_with_seeds(&starter("elevator"), 165..166);
}

#[test]
fn each_is_well_separated_with_nothing_vacuous_or_redundant() {
    for robot in ROBOTS {
        let ran = starter(robot).synth(&["explain", "robot", "--json"]).exits(0);
        assert_eq!(ran.err, "", "{robot}");
        let out = ran.json();
        assert_eq!(out["unfinished"], serde_json::json!([]), "{robot}");
        assert_eq!(out["findings"], serde_json::json!([]), "{robot}");
    }
}

#[test]
fn each_needs_the_assumption_that_its_readme_says_to_delete() {
    for robot in ROBOTS {
        let folder = starter(robot);
        let readme = folder.read("robot/README.md");
        let (_, rest) = readme.split_once("Delete the assumption `").unwrap();
        let path = format!("robot/{robot}.spectra");
        let text = folder.read(&path);
        let label = format!("asm {}:", rest.split('`').next().unwrap());
        let (before, rest) = text.split_once(&label).unwrap();
        folder.write(&path, format!("{before}{}", rest.split_once(';').unwrap().1));
        assert_eq!(
            folder.synth(&["check", "robot"]).exits(1).out.lines().next(),
            Some("unrealizable")
        );
    }
}

/// Presses, holds and blocks at random moments, as a class of children would.
fn meddling(seed: u64, actions: &[&str], always: &str) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut text = format!("version = 1\nduration = 60\n[[expect]]\nalways = '{always}'\n");
    for action in actions {
        let mut at = 0;
        while at < 50_000 {
            at += rng.u32(20..5000);
            let lasts = if rng.bool() { rng.u32(20..100) } else { rng.u32(100..1500) };
            let [start, length] = [at, lasts].map(|ms| f64::from(ms) / 1000.0);
            text += &format!("[[event]]\nat = {start}\n{action}\nfor = {length}\n");
            at += lasts;
        }
    }
    text
}

fn survives_meddling(seeds: std::ops::Range<u64>) {
    let (center, up, down) = ("press = 'center'", "press = 'up'", "press = 'down'");
    let (stop, curtain) = ("set = { 'stop.pressed' = true }", "set = { 'curtain.proximity' = 5 }");
    let robots: [(&str, &[&str], &str); 3] = [
        (
            "elevator",
            &[center, up, down, stop, curtain],
            "car.bumps = 0 & (car.floor = 0 -> door.closed)",
        ),
        ("colorsort", &[center, up], "pieces.misplaced = 0 & tray.bumps = 0"),
        ("humanoid", &[center], "base.collisions = 0"),
    ];
    for (robot, actions, always) in robots {
        let folder = starter(robot);
        for seed in seeds.clone() {
            folder.write(&format!("meddling/{seed}.toml"), meddling(seed, actions, always));
        }
        folder.synth(&["sim", "robot", "--scenario", "meddling"]).exits(0);
    }
}

#[test]
fn meddling_breaks_no_assumption() {
    survives_meddling(0..2);
}

#[test]
#[ignore = "takes minutes even when optimised"]
fn hours_of_meddling_break_no_assumption() {
    survives_meddling(0..200);
}
