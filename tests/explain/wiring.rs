//! What `robot.toml` adds to an explanation.

use serde_json::Value;

use crate::common::Folder;
use crate::suggestions::applied;

const FAN: &str = "\
env boolean steam;
env boolean aired;
sys boolean fan;
asm dries: GF !steam;
gar starts: alw steam -> fan;
gar runsOn: G fan & !next(aired) -> next(fan);
gar rests: GF !fan;
";

const FAN_WIRING: &str = r#"version = 1
motors.blades = { port = "A", type = "medium" }
inputs.steam = { read = "button.center" }
inputs.aired = { read = "timer_ms", while = { fan = true }, above = 2000 }
[outputs.fan]
safe = false
when.true = { motor = "blades", run = 300 }
when.false = { motor = "blades", stop = "brake" }
"#;

const LIFT: &str = "\
import \"synth:wiring\"
env boolean hand;
env boolean done;
sys {REST, UP, DOWN} lift;
sys boolean frozen;
gar careful: alw hand -> frozen;
gar ini lift = REST;
gar trip: do lift = UP until done, lift = DOWN until done;
";

const LIFT_WIRING: &str = r#"version = 1
motors.winch = { port = "A", type = "large" }
inputs.hand = { read = "button.center" }
inputs.done = { read = "winch.done" }
[outputs.lift]
safe = "REST"
when.REST = { motor = "winch", stop = "brake" }
when.UP = { motor = "winch", move_by = 360, speed = 300 }
when.DOWN = { motor = "winch", move_by = -360, speed = 300 }
[outputs.frozen]
safe = false
when.true = { pause = true }
when.false = []
"#;

fn robot(text: &str, wiring: &str) -> Folder {
    let folder = Folder::with_spec(text);
    folder.write("robot.toml", wiring);
    folder
}

/// The texts of each cure. With each, the robot is realizable and `build` has no warning.
fn cures(text: &str, wiring: &str) -> Vec<Vec<String>> {
    let report = robot(text, wiring).synth(&["explain", ".", "--json"]).exits(1).json();
    let texts = |cure: &Value| {
        let cured = robot(&applied(text, cure), wiring);
        cured.synth(&["build", ".", "--target", "c", "--deny-warnings"]).exits(0);
        let changes = cure["changes"].as_array().unwrap().iter();
        changes.map(|change| change["text"].as_str().unwrap().to_owned()).collect()
    };
    report["suggestions"].as_array().unwrap().iter().map(texts).collect()
}

#[test]
fn the_import_is_offered_where_it_cures() {
    assert_eq!(cures(FAN, FAN_WIRING), [["import \"synth:wiring\""]]);
    let text = FAN.replace("asm dries: GF !steam;\n", "");
    assert_eq!(cures(&text, FAN_WIRING), [["import \"synth:wiring\"", "asm GF !steam;"]]);
}

#[test]
fn a_cure_that_the_timer_would_break_is_not_offered() {
    let text = "env boolean steam; env boolean aired; sys boolean fan;\ngar alw fan <-> steam & !aired;\ngar ini aired;\n";
    let unwired = Folder::with_spec(text).synth(&["explain", "."]).exits(1).out;
    assert!(unwired.contains("asm ini aired;"), "{unwired}");
    let found = cures(text, FAN_WIRING);
    assert!(
        !found.is_empty() && found.concat().iter().all(|it| !it.starts_with("asm")),
        "{found:?}"
    );
}

#[test]
fn a_promise_that_the_facts_build_on_is_found_and_is_not_called_unneeded() {
    assert_eq!(cures(LIFT, LIFT_WIRING), [["asm GF !hand;"]]);
    let cured = robot(&format!("{LIFT}asm GF !hand;"), LIFT_WIRING);
    let findings = cured.synth(&["explain", ".", "--json"]).exits(0).json()["findings"].to_string();
    assert!(!findings.contains("wiring_") && !findings.contains("unneeded"), "{findings}");
}
