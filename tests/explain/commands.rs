//! What the user reads.

use serde_json::json;

use crate::common::{Folder, SYNTH, repo, run};

const DOOR: &str = "\
spec Door
env boolean person;
env boolean alarm;
sys {OPEN, SHUT} door;
sys boolean lamp;

gar lit: alw lamp <-> door = OPEN;
gar letsIn: G person -> next(door) = OPEN;
gar shuts: GF door = SHUT;
";

const PUMP: &str = "\
spec Pump
env boolean rain;
sys Int(0..3) tank;

gar empty: ini tank = 0;
gar fills: G rain -> next(tank) = tank + 1;
";

const CART: &str = "\
spec Cart
env boolean there;
sys boolean drive;

asm still: G !drive -> next(there) = there;
asm arrives: GF there;
gar delivers: GF there & !drive;
gar either: alw drive | !drive;
";

fn explained(text: &str, options: &[&str], status: i32) -> String {
    let args = [&["explain", "spec.spectra"], options].concat();
    Folder::with_spec(text).synth(&args).exits(status).out
}

#[test]
fn a_loop_that_starves_a_goal() {
    insta::assert_snapshot!(explained(DOOR, &[], 1));
}

#[test]
fn a_dead_end() {
    insta::assert_snapshot!(explained(PUMP, &[], 1));
}

#[test]
fn a_realizable_specification_that_is_suspect() {
    insta::assert_snapshot!(explained(CART, &[], 0));
}

#[test]
fn an_unneeded_assumption_is_said_to_risk_a_halt() {
    for (assumption, why) in [("alw !bumped", "breaks an"), ("GF bumped", "a deadline")] {
        let text = format!("env boolean bumped; sys boolean y; asm {assumption}; gar GF y;");
        let out = explained(&text, &[], 0).replace('\n', " ");
        assert!(out.contains("Keeping it can halt the robot") && out.contains(why), "{out}");
    }
}

#[test]
fn a_counter_that_overflows() {
    let text = "env boolean tick;\nsys boolean y;\ncounter n(0..1) { n = 0; inc: tick; }\ngar alw y <-> n = 1;";
    insta::assert_snapshot!(explained(text, &[], 1));
}

#[test]
fn a_long_and_tall_play_fits_the_page() {
    let text =
        "sys Int(0..40) n; sys {FORWARDS_AT_SPEED, BACKWARDS_AT_SPEED} way; sys boolean[8] lamp;
gar ini n = 0;
gar G next(n) = (n + 1) mod 41 & next(way) != way | n = 40 & next(n) = 1;
gar alw forall i in Int(0..7). lamp[i];
gar GF n = 0 & PREV(n = 0) | !lamp[0];";
    let out = explained(text, &[], 1);
    assert!(out.lines().all(|line| line.chars().count() <= 106), "{out}");
    insta::assert_snapshot!(out);
}

#[test]
fn json_has_the_core_the_play_and_the_suggestions() {
    let mut report = Folder::with_spec(DOOR).synth(&["explain", ".", "--json"]).exits(1).json();
    assert_eq!(
        report["core"],
        json!([{ "name": "letsIn", "line": 8 }, { "name": "shuts", "line": 9 }])
    );
    report["core"].take();
    insta::assert_snapshot!(format!("{report:#}"));
}

#[test]
fn all_cores_lists_the_others_and_what_they_share() {
    let text = format!("{DOOR}gar flees: alw alarm -> door = OPEN;\n");
    insta::assert_snapshot!(explained(&text, &["--all-cores", "--core-only"], 1));
    let report = Folder::with_spec(&text).synth(&["explain", ".", "--all-cores", "--json"]).json();
    assert_eq!(
        (report["cores"].as_array().unwrap().len(), &report["cores_complete"]),
        (2, &json!(true))
    );
}

fn played(text: &str, answers: &str) -> String {
    let folder = Folder::with_spec(text);
    let out = run(folder.command(SYNTH, &["explain", ".", "--play"]), answers).exits(1).out;
    out[out.find("Your turn").expect("a game")..].to_owned()
}

#[test]
fn playing_refuses_what_is_wrong_and_notices_a_loop() {
    let answers = "door=SHUT\ndoor=SHUT\ndor=OPEN\ndoor=AJAR\nopen\ndoor=OPEN\n\nquit\n\n";
    insta::assert_snapshot!(played(DOOR, answers));
}

#[test]
fn playing_has_help_and_takes_blanks_and_commas() {
    let out = played(DOOR, "help\ndoor = OPEN, lamp = true\n");
    assert!(
        out.contains("  door: OPEN, SHUT\n") && out.contains("controller:  door=OPEN\n"),
        "{out}"
    );
}

#[test]
fn playing_ends_in_the_dead_end_or_with_the_input() {
    assert!(played(PUMP, &"\n".repeat(9)).contains("The environment wins. Step 4 is a dead end"));
    assert!(played(PUMP, "").ends_with("Step 0  environment: rain=true\n"));
}

#[test]
fn an_existential_core_has_no_play() {
    let folder = Folder::with_spec("sys boolean y;\ngar alw !y;\ngar GE y;\n");
    let ran = folder.synth(&["explain", ".", "--play"]).exits(1);
    assert!(ran.out.contains("3 │ gar GE y;") && ran.out.contains("no single play"), "{ran:?}");
    assert!(ran.err.contains("no counter-strategy"));
}

#[test]
fn a_limit_gives_status_3_and_no_verdict() {
    assert_eq!(explained(DOOR, &["--timeout", "0"], 3), "");
}

#[test]
fn the_users_text_does_not_steer_the_terminal() {
    let folder = Folder::with_spec("sys boolean y;\ngar ini /* \x1b[2J */ y & !y;\n");
    let mut command = folder.command(SYNTH, &["explain", "."]);
    command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
    let out = run(command, "").exits(1).out;
    assert!(out.contains("y & !y") && !out.contains("\x1b[2J"));
}

#[test]
fn build_prints_the_core_and_writes_nothing() {
    let folder = Folder::with_spec(DOOR);
    let out = folder.synth(&["build", "."]).exits(1).out;
    assert!(out.starts_with("unrealizable\n") && out.contains("9 │ gar shuts: GF door = SHUT;"));
    assert_eq!(folder.synth(&["build", ".", "--json"]).exits(1).json()["core"][1]["name"], "shuts");
    assert!(!folder.path("build").exists());
}

#[test]
fn build_warns_only_of_a_controller_that_can_block() {
    let ran = Folder::with_spec(CART).synth(&["build", "."]).exits(0);
    assert!(ran.err.contains("can win by making") && ran.err.contains("asm arrives"), "{ran:?}");
    let cured = CART.replace("GF there;", "GF drive -> there;");
    let ran = Folder::with_spec(&cured).synth(&["build", "."]).exits(0);
    assert!(!ran.err.contains("assumption"), "{ran:?}");
}

/// Each `spectra` block of the manual is followed by what `explain` prints for it.
#[test]
fn the_manual_shows_what_is_printed() {
    let manual = std::fs::read_to_string(repo("docs/explain.md")).unwrap();
    let blocks: Vec<&str> = manual.split("```").skip(1).step_by(2).collect();
    let mut shown = 0;
    for pair in blocks.windows(2) {
        let Some(text) = pair[0].strip_prefix("spectra\n") else { continue };
        let (command, printed) =
            pair[1].strip_prefix("console\n$ synth ").unwrap().split_once('\n').unwrap();
        let args: Vec<&str> = command.split(' ').collect();
        let folder = Folder::new();
        folder.write(args[1], text);
        assert_eq!(folder.synth(&args).out, printed);
        shown += 1;
    }
    assert_eq!(shown, 3);
}
