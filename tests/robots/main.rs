//! The starter robots, `synth new`, worlds and the report, through the binary.

#[path = "../common/mod.rs"]
mod common;
mod new;
mod report;
mod starters;
mod worlds;

const ROBOTS: &[&str] = &[
    "elevator",
    "colorsort",
    "humanoid",
    "pcar",
    "gyro",
    "selfparkingcar",
    "linefollower",
    "arm",
    "mission",
    "spike-mission",
    "sumo",
    "puppy",
    "courier",
];

/// A scratch folder that holds this robot, in `robot`.
fn starter(robot: &str) -> common::Folder {
    let folder = common::Folder::new();
    folder.synth(&["new", "robot", "--from", robot]).exits(0);
    folder
}
