//! `import "synth:wiring"`, and sequences that rely on it.

use crate::common::Folder;

const ROBOT: &str = r#"version = 1
[motors]
wheel = { port = "A", type = "large" }
fork = { port = "B", type = "medium" }
[inputs]
start = { read = "button.center" }
person = { read = "button.up" }
done = { read = "motors.done" }
height = { read = "fork.angle", bands = { LOW = "..10", HIGH = "80.." }, otherwise = "MIDDLE" }
rested = { read = "timer_ms", while = { step = "WAIT" }, above = 500 }
[outputs.step]
safe = "WAIT"
when.WAIT = { motor = "wheel", stop = "hold" }
when.PAUSE = { pause = true }
when.OUT = { motor = "wheel", move_by = 360, speed = 400 }
when.BACK = { motor = "wheel", move_by = -360, speed = 400 }
when.LIFT = { motor = "fork", move_to = 90, speed = 200 }
when.DROP = { motor = "fork", move_to = 0, speed = 200 }
[outputs.halt]
safe = false
when.true = { pause = true }
when.false = []
"#;

const VARIABLES: &str = "env boolean start; env boolean person; env boolean done;
env {LOW, MIDDLE, HIGH} height; env boolean rested;
sys {WAIT, PAUSE, OUT, BACK, LIFT, DROP} step; sys boolean halt;\n";

const IMPORT: &str = "import \"synth:wiring\"\n";

const MISSION: &str = "gar ini step = WAIT;
gar mission: when start do step = OUT until done, step = LIFT until height = HIGH, step = BACK until done;\n";

fn robot(import: &str, constraints: &str) -> Folder {
    let folder = Folder::with_spec(&format!("{import}{VARIABLES}{constraints}"));
    folder.write("robot.toml", ROBOT);
    folder
}

#[track_caller]
fn is_realizable(import: &str, constraints: &str) -> bool {
    let ran = robot(import, constraints).synth(&["check", "."]);
    assert!(matches!(ran.code, 0 | 1), "{ran:?}");
    ran.code == 0
}

#[test]
fn a_mission_needs_no_assumption_about_its_motors() {
    assert!(is_realizable(IMPORT, MISSION));
    assert!(!is_realizable("", MISSION));
    assert!(is_realizable(
        IMPORT,
        "gar GF rested; gar GF height = HIGH & done; gar GF height = LOW;"
    ));
}

#[test]
fn other_guarantees_can_pause_a_sequence() {
    for rule in ["halt <-> person", "person -> halt", "person -> step = PAUSE"] {
        let rule = format!("gar alw Y true -> ({rule});");
        assert!(is_realizable(IMPORT, &format!("{MISSION}{rule} asm GF !person;")), "{rule}");
        assert!(
            is_realizable(IMPORT, &format!("{MISSION}{rule} asm GF !person; asm GF start;")),
            "{rule}"
        );
        assert!(!is_realizable(IMPORT, &format!("{MISSION}{rule}")), "the person may stay: {rule}");
    }
    // A stop is no pause: the move would start again each time, and might never end.
    assert!(!is_realizable(
        IMPORT,
        &format!("{MISSION} gar alw person -> step = WAIT; asm GF !person;")
    ));
}

/// With an impossible goal, the only way to win is to make an assumption fail.
#[test]
fn no_controller_wins_by_blocking_a_fact() {
    for assumptions in ["", "asm GF !person;", "asm GF !person; asm GF person; asm GF start;"] {
        assert!(!is_realizable(IMPORT, &format!("{assumptions} gar GF false;")), "{assumptions}");
    }
}

#[test]
fn the_facts_are_shown_on_request() {
    let shown = robot(IMPORT, MISSION).synth(&["check", ".", "--facts"]).exits(0).out;
    assert_eq!(shown, robot("", MISSION).synth(&["check", ".", "--facts"]).exits(0).out);
    insta::assert_snapshot!(shown);
}

#[test]
fn a_controller_is_stale_exactly_if_the_facts_have_changed() {
    let folder = robot(IMPORT, MISSION);
    folder.synth(&["build", ".", "--target", "c"]).exits(0);
    folder.write("robot.toml", ROBOT.replace("above = 500", "above = 900"));
    folder.synth(&["verify", "."]).exits(0);
    folder.write("robot.toml", ROBOT.replace("while = { step = \"WAIT\" }", "since = \"step\""));
    let ran = folder.synth(&["verify", "."]);
    assert!(ran.err.contains("specification"), "{ran:?}");
}

#[test]
fn a_fact_can_have_a_deadline() {
    let folder = robot(IMPORT, MISSION);
    folder.write(
        "robot.toml",
        format!("{ROBOT}[assumptions]\nwiring_done_rises = {{ deadline_ms = 5000 }}\n"),
    );
    folder.synth(&["build", ".", "--target", "pybricks"]).exits(0);
}

#[test]
fn the_import_needs_a_sound_robot_toml() {
    let folder = Folder::with_spec(&format!("{IMPORT}{VARIABLES}"));
    assert!(
        folder.synth(&["check", "."]).exits(2).err.contains("robot.toml: there is no such file")
    );
    folder.write("robot.toml", ROBOT.replace("rested =", "restd ="));
    assert!(folder.synth(&["check", "."]).exits(2).err.contains("restd"));
}

#[test]
fn build_warns_of_an_assumption_that_the_wiring_breaks() {
    let warns = |constraints: &str| {
        let folder = robot("import \"synth:patterns\"\n", constraints);
        let ran = folder.synth(&["build", ".", "--target", "c"]).exits(0);
        ran.err.contains("the wiring can break the assumption `mine`")
    };
    for broken in [
        "alw start | rested",
        "alw !rested",
        "G done -> next(done)",
        "ini !done",
        "response(step = LIFT, height = HIGH)",
    ] {
        assert!(warns(&format!("asm mine: {broken};")), "{broken}");
    }
    for kept in [
        "alw rested -> !person",
        "G step != WAIT -> !next(rested)",
        "G done & step = WAIT -> next(done)",
        "GF step = LIFT -> height = HIGH",
        "GF done | halt | step = PAUSE",
        "GF start & height != MIDDLE",
    ] {
        assert!(!warns(&format!("asm mine: {kept};")), "{kept}");
    }
}

#[test]
fn a_misnamed_robot_toml_gets_a_warning() {
    let folder = Folder::with_spec(VARIABLES);
    folder.write("robot.toml.txt", ROBOT);
    assert!(folder.synth(&["build", "."]).exits(0).err.contains("robot.toml.txt is not read"));
}

#[test]
fn assumptions_about_buttons_are_not_the_wirings_business() {
    let folder = robot(IMPORT, &format!("{MISSION} asm GF !person; asm GF start;"));
    assert!(
        !folder
            .synth(&["build", ".", "--target", "c"])
            .exits(0)
            .err
            .contains("the wiring can break")
    );
}

#[test]
fn a_cure_is_judged_without_the_assumptions_before_it() {
    let folder = robot("", "asm alw !rested;");
    let project = synth::Project::read(folder.path("spec.spectra")).unwrap();
    let robot = project.robot().unwrap().unwrap();
    let can_keep = |cure| synth_facts::can_keep(&project.spec, robot, cure, &Default::default());
    assert_eq!(can_keep("asm alw start | !done;"), Some(false));
    assert_eq!(can_keep("asm GF !person;"), Some(true));
    assert_eq!(can_keep("asm GF nothing;"), None);
}
