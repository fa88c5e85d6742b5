//! The wiring's program, interpreted on a platform that answers at random.

mod calibration;
mod fake;
mod filters;
mod probe;
mod specializing;

use synth_wiring::Robot;

#[track_caller]
fn robot(spec: &str, wiring: &str) -> Robot {
    let (spec, text) = (spec.parse().expect("a specification"), format!("version = 1\n{wiring}"));
    synth_wiring::read("robot.toml".into(), text, &spec).expect(wiring)
}
