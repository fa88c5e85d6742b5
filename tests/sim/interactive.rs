//! `--interactive`.

use crate::common::{self, Folder, SYNTH};

const DOOR: &str = "env boolean person;
env {DAY, NIGHT} time;
sys boolean open;
sys boolean light;
sys boolean fan;
asm startsByDay: ini time = DAY;
gar opens: alw person -> open;
gar lit: alw open & time = NIGHT -> light;
gar thrifty: alw time = DAY -> !light;
gar draught: alw fan -> open;
gar airs: GF fan;";

#[test]
fn a_session_steps_explains_and_goes_back() {
    let typed = "why\ntime=NIGHT\nperson=true\ntime=NIGHT\nwhy\nback\nwhy light\nperson=false\nwhy open\n\n\
        persn=true\nwhy person\nfly\nquit\nperson=false\n";
    let folder = Folder::with_spec(DOOR);
    let command = folder.command(SYNTH, &["sim", ".", "--interactive", "--trace", "run.trace"]);
    let ran = common::run(command, typed).exits(0);
    insta::assert_snapshot!(format!("{typed}---\n{}---\n{}", ran.out, ran.err).replace('\\', "/"));
    assert_eq!(folder.read("run.trace").lines().count(), 4);
}

#[test]
fn settings_may_have_blanks_and_commas() {
    let session = |typed| {
        let folder = Folder::with_spec(DOOR);
        common::run(folder.command(SYNTH, &["sim", ".", "--interactive"]), typed).exits(0).out
    };
    let plain = session("person=true\nperson=false time=NIGHT\n");
    assert!(plain.contains("person=false time=NIGHT"), "{plain}");
    assert_eq!(session("person = true,\nperson =false, time= NIGHT\n"), plain);
}

#[test]
fn the_random_environment_takes_steps_on_request() {
    let folder = Folder::with_spec(DOOR);
    let ran =
        common::run(folder.command(SYNTH, &["sim", ".", "--interactive"]), "random 30\n").exits(0);
    assert_eq!(ran.out.lines().count(), 30);
    assert!(ran.out.contains("time=NIGHT") && !ran.out.contains("not taken"));
}

/// The step that meets a goal was taken for that goal, though the controller then turns to the next.
#[test]
fn why_names_the_goal_that_the_step_served() {
    let folder = Folder::with_spec(
        "env boolean x; sys Int(0..2) y; gar ini y = 0;\ngar one: GF y = 1;\ngar two: GF y = 2;",
    );
    let command = folder.command(SYNTH, &["sim", ".", "--interactive"]);
    let out = common::run(command, "\n\nwhy y\n").exits(0).out;
    assert!(
        out.contains("y=1  (working on two)") && out.ends_with("gar one: GF y = 1;\n"),
        "{out}"
    );
}
