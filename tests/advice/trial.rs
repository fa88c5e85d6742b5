//! What the trial lets pass, and what the commands then show.

use serde_json::{Value, json};
use synth::trial::{Passed, Problem, Rejected};
use synth::{Budget, Project};
use synth_spec::Replacement;

use crate::common::Folder;
use crate::{apply, diagnostics};

/// Tries putting `new` for `old`, as a cure for an unrealizable specification.
fn cure(text: &str, old: &str, new: &str) -> Result<Passed, Rejected> {
    let folder = Folder::with_spec(text);
    let project = Project::read(folder.path("spec.spectra")).expect("a specification");
    let (file, at) = (&project.spec.sources.files()[0], text.find(old).expect("that text"));
    let edit = Replacement::new(&file.name, text, at..at + old.len(), new);
    project.trial(&Budget::default()).run(Problem::Unrealizable, &[edit])
}

const DOOR: &str = "env boolean button; env boolean wind; sys boolean open; sys boolean lamp;
gar opens: alw button -> open;
gar warns: alw wind -> lamp;
gar shuts: GF !open;
// end";

#[test]
fn a_cure_must_cure_and_bring_nothing_new() {
    assert_eq!(cure(DOOR, "// end", "asm GF !button;"), Ok(Passed::default()));
    assert_eq!(cure(DOOR, "// end", "asm GF wind;"), Err(Rejected::Remains));
    let brings = |new| match cure(DOOR, "// end", new) {
        Err(Rejected::Brings(message)) => message,
        other => panic!("{other:?}"),
    };
    assert!(brings("asm GF !buton;").starts_with("unknown name"));
    assert!(brings("asm G !button;").contains("one step late"));
    assert!(brings("asm GF !button & !wind & lamp;").contains("can win by making"));
}

#[test]
fn a_cure_must_leave_the_robot_able_to_work() {
    let disables = |what: &str| Err(Rejected::Disables(what.into()));
    assert_eq!(cure(DOOR, "// end", "asm alw !button;"), disables("`opens` never applies"));
    let cured = cure(DOOR, "// end", "asm GF !button; gar alw lamp;");
    assert_eq!(cured, disables("`lamp` is never false"));

    let task = "env boolean go; sys boolean x; task job { wait go; x = true; } // end";
    assert!(cure(task, "// end", "asm GF go;").is_ok());
    assert!(cure(task, "// end", "asm alw !go;").is_err());
}

#[test]
fn a_weakening_that_amounts_to_a_deletion_is_called_one() {
    let deletes = |new| cure(DOOR, "button -> open", new).expect("a cure").deletes;
    assert_eq!(deletes("button & !Y button -> open"), [""; 0]);
    assert_eq!(deletes("button & wind & !lamp -> open"), ["opens"]);
}

#[track_caller]
fn first(folder: &Folder, args: &[&str]) -> Value {
    let ran = folder.synth(&[args, &["--json"]].concat());
    diagnostics(&ran).into_iter().next().unwrap_or_else(|| panic!("no diagnostic: {ran:?}"))
}

#[test]
fn a_fix_counts_characters_and_lines_however_the_file_was_saved() {
    let folder = Folder::with_spec("\u{feff}sys boolean light;\r\n/* 🚪 */ gar GF ligth;\r\n");
    let edit = json!({ "file": "spec.spectra", "line": 2, "column": 16, "end_line": 2, "end_column": 21, "text": "light" });
    assert_eq!(first(&folder, &["check", "spec.spectra"])["fix"], json!([edit]));
}

#[test]
fn a_similar_name_that_does_not_fit_is_not_suggested() {
    let folder = Folder::with_spec("sys Int(0..3) light; gar GF ligth;");
    let error = first(&folder, &["check", "."]);
    assert_eq!((&error["help"], error.get("fix")), (&Value::Null, Some(&Value::Null)));
}

#[test]
fn each_of_several_mistakes_has_its_own_fix() {
    let folder = Folder::with_spec(
        "env boolean dark; sys boolean light;\ngar alw drak -> light;\ngar GF ligth;",
    );
    let ran = folder.synth(&["check", ".", "--json"]).exits(2);
    diagnostics(&ran).iter().rev().for_each(|it| apply(&folder, &it["fix"]));
    folder.synth(&["check", ".", "--deny-warnings"]).exits(0);
}

#[test]
fn advice_on_a_warning_is_withheld_if_no_controller_would_be_left() {
    let folder = Folder::with_spec("sys boolean x; gar GF: x;");
    assert_eq!(first(&folder, &["check", "."])["help"], "remove the colon");
    let folder = Folder::with_spec("sys boolean x; gar GF: x; gar G !next(x);");
    let warning = first(&folder, &["check", "."]);
    assert!(warning["help"].is_null() && warning["fix"].is_null(), "{warning}");
}

/// A winch that winds while `up` is held.
fn winch(action: &str, expectation: &str) -> Folder {
    let folder = Folder::with_spec("env boolean up; sys boolean on; gar alw on <-> up;");
    let robot = "version = 1
motors.winch = { port = 'A', type = 'large' }
inputs.up = { read = 'button.up' }
[outputs.on]
safe = false
when.false = { motor = 'winch', stop = 'brake' }
when.true = ";
    folder.write("robot.toml", format!("{robot}{{ motor = 'winch', {action} }}"));
    folder.write(
        "world.toml",
        "version = 1\nmotors.A = { type = 'large' }\njoints.hook = { motor = 'A', per_turn = 360 }",
    );
    let scenario = "version = 1\nduration = 2\nevent = [{ at = 0, press = 'up', for = 2 }]";
    folder.write("scenarios/wind.toml", format!("{scenario}\nexpect = [{{ {expectation} }}]"));
    folder
}

#[test]
fn advice_is_withheld_if_a_scenario_that_passed_would_fail() {
    let build = ["build", ".", "--target", "pybricks"];
    let patient = winch("run = 1000", "eventually = 'hook.position > 500'");
    apply(&patient, &first(&patient, &build)["fix"]);
    patient.synth(&[&build[..], &["--deny-warnings"]].concat()).exits(0);

    let hasty = winch("run = 1000", "eventually = 'hook.position > 1650'");
    hasty.synth(&["sim", "."]).exits(0);
    assert_eq!(first(&hasty, &build)["fix"], Value::Null);
}

#[test]
fn mistakes_in_the_wiring_the_world_and_a_scenario_are_fixed_one_after_another() {
    let folder = winch("runn = 500", "eventually = 'hook.positon > 500'");
    folder.write("world.toml", folder.read("world.toml").replace("per_turn", "per_trun"));
    for file in ["robot.toml", "world.toml", "wind.toml"] {
        let fix = first(&folder, &["sim", "."])["fix"].take();
        assert!(fix[0]["file"].as_str().is_some_and(|it| it.ends_with(file)), "{file}: {fix}");
        apply(&folder, &fix);
    }
    folder.synth(&["sim", ".", "--deny-warnings"]).exits(0);
}

#[test]
fn a_rewiring_is_an_edit_with_which_the_scenarios_pass() {
    let folder = winch("run = -500", "eventually = 'hook.position > 500'");
    let result = folder.synth(&["sim", ".", "--json"]).exits(1).json();
    assert_eq!(result["rewirings"], json!(["`winch` has `reversed = true`"]));
    apply(&folder, &result["fix"]);
    folder.synth(&["sim", ".", "--deny-warnings"]).exits(0);
}

#[test]
fn an_assumption_that_the_wiring_breaks_is_replaced_by_its_facts() {
    let folder = winch("move_by = 90, speed = 300", "always = 'time < 9'");
    let spec = "// A winch.\nenv boolean up; sys boolean on;\nasm alw up;\ngar GF on & up;\n";
    folder.write("spec.spectra", spec);
    folder.write("robot.toml", folder.read("robot.toml").replace("button.up", "winch.done"));
    apply(&folder, &first(&folder, &["build", ".", "--target", "c"])["fix"]);
    let wanted = spec.replace("asm alw up;\n", "").replace("env", "import \"synth:wiring\"\nenv");
    assert_eq!(folder.read("spec.spectra"), wanted);
}
