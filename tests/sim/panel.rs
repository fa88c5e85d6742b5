//! Tunes and pictures are the same on every brick, and scenarios can expect them.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, scenario, sim, violation};

/// A robot that does `left` or `right` while that button is down, and else `idle`.
fn robot(settings: &str, [idle, left, right]: [&str; 3]) -> Folder {
    let folder = Folder::with_spec(
        "env boolean left; env boolean right; sys {IDLE, ONE, TWO} show;
        gar alw (show = ONE <-> left) & (show = TWO <-> right & !left);",
    );
    let toml = format!(
        "version = 1\n{settings}
        inputs = {{ left.read = 'button.left', right.read = 'button.right' }}
        [outputs.show]\nsafe = 'IDLE'\nwhen.IDLE = {idle}\nwhen.ONE = {left}\nwhen.TWO = {right}"
    );
    folder.write("robot.toml", toml);
    folder
}

/// Plays the same scenarios on the EV3's four bricks, and on the two of a SPIKE Prime hub.
#[track_caller]
fn passes_everywhere(robot: &Folder) {
    let toml = robot.read("robot.toml");
    let ev3 = [BUILT_IN, ARM, PYBRICKS_2, PYBRICKS];
    for (hub, bricks) in [("ev3", &ev3[..]), ("prime", &[BUILT_IN, PYBRICKS])] {
        robot.write("robot.toml", format!("hub = '{hub}'\n{toml}"));
        for brick in bricks.iter().filter(|brick| cfg!(target_os = "linux") || **brick != ARM) {
            assert!(!sim(robot, brick, &[]).exits(0).out.contains("warning"));
        }
    }
}

/// The pitches and lengths are those of `play_notes` in Pybricks: 7/8 of a note sounds, unless it is tied.
#[test]
fn a_tune_keeps_time_while_the_controller_steps_and_any_later_sound_ends_it() {
    let tune = "{ tune = 'C4/8 C4/8 R/8 F#5/8._ Bb3/4', tempo = 150 }";
    let robot = robot("tick_ms = 10", ["[]", tune, "{ tone = 500, ms = 100 }"]);
    let events = ["at = 0.1, press = 'left', for = 0.05", "at = 1.5, press = 'left', for = 0.05"];
    let events = [&events[..], &["at = 1.6, press = 'right', for = 0.05"]].concat();
    let heard = [
        (0.0, 0.09, 0),
        (0.11, 0.26, 261),
        (0.29, 0.29, 0),
        (0.31, 0.46, 261),
        (0.49, 0.69, 0),
        (0.71, 0.99, 739),
        (1.01, 1.34, 233),
        (1.36, 1.49, 0),
        (1.61, 1.69, 500),
        (1.71, 2.0, 0),
    ];
    let heard = heard.map(|(from, to, hertz): (f64, f64, i32)| {
        format!("from = {from}, within = {:.2}, always = 'tone = {hertz}'", to - from)
    });
    let mut expects = Vec::from_iter(heard.iter().map(String::as_str));
    expects.push(r#"within = 1.4, eventually = "tune = 'C4 C4 F#5 Bb3' & program.steps >= 100""#);
    scenario(&robot, "tune", 2.0, &events, &expects);
    for signal in ["INT", "KILL"] {
        let events = [events[0], &format!("at = 0.2, kill = '{signal}'")];
        scenario(
            &robot,
            signal,
            0.5,
            &events,
            &["eventually = 'tone > 0'", "finally = 'tone = 0'"],
        );
    }
    passes_everywhere(&robot);
}

#[test]
fn pictures_and_text_replace_each_other_and_a_stop_shows_the_safe_one() {
    let shows = ["{ picture = 'asleep' }", "{ picture = ['#..', '.##'] }", "{ text = '7' }"];
    let robot = robot("", shows);
    let events = [
        "at = 0.1, press = 'left', for = 0.1",
        "at = 0.2, press = 'right', for = 0.1",
        "at = 0.3, press = 'left'",
        "at = 0.4, kill = 'INT'",
    ];
    let expects = [
        "within = 0.09, always = 'picture = asleep & picture != tired & picture != none'",
        r##"from = 0.13, within = 0.05, always = "picture = '#../.##' & picture != '..#/##.'""##,
        r#"from = 0.23, within = 0.05, always = "picture = none & screen = '7'""#,
        r##"from = 0.33, within = 0.05, always = "picture = '#../.##' & screen = ''""##,
        "finally = 'picture = asleep & !program.running'",
    ];
    scenario(&robot, "shows", 0.5, &events, &expects);
    passes_everywhere(&robot);
}

#[test]
fn a_value_may_be_called_tune_or_picture() {
    let robot = Folder::with_spec("sys {picture, tune} mode; gar alw mode = tune;");
    robot.write("robot.toml", "version = 1\noutputs.mode = { safe = 'tune', otherwise = [] }");
    scenario(&robot, "own", 0.1, &[], &["always = 'spec.mode = tune & spec.mode != picture'"]);
    sim(&robot, BUILT_IN, &[]).exits(0);
}

#[test]
fn the_ev3_shows_a_picture_that_fills_its_screen() {
    let rows = ["#.#.#.#.#.#.#.", ".#.#.#.#.#.#.#"].repeat(5).join("/");
    let robot = robot("", [&format!("{{ picture = '{rows}' }}"), "[]", "[]"]);
    scenario(&robot, "full", 0.1, &[], &[&format!("always = \"picture = '{rows}'\"")]);
    for brick in [PYBRICKS, ARM].iter().filter(|it| cfg!(target_os = "linux") || **it != ARM) {
        sim(&robot, brick, &[]).exits(0);
    }
}

#[test]
fn a_failed_expectation_says_what_was_shown_and_heard() {
    let robot = robot(
        "",
        ["[{ picture = 'sad' }, { tune = ['A4/16', 'C5/16'] }]", "{ picture = '#../.##' }", "[]"],
    );
    for (condition, said) in
        [("picture = happy", "picture is sad"), ("tune = 'C5 A4'", "tune is 'A4 C5'")]
    {
        scenario(&robot, "wrong", 0.5, &[], &[&format!("finally = \"{condition}\"")]);
        let found = violation(sim(&robot, BUILT_IN, &["--json"])).to_string();
        assert!(found.contains(said), "{found}");
    }
    scenario(&robot, "wrong", 0.1, &["at = 0, press = 'left'"], &["finally = 'picture = sad'"]);
    let found = violation(sim(&robot, BUILT_IN, &["--json"])).to_string();
    assert!(found.contains("picture is '#../.##'"), "{found}");
    for (condition, help) in [
        ("picture = hapy", "did you mean `happy`?"),
        ("picture = '#./#'", "row 1 has 2 pixels, and row 2 has 1"),
        ("tune = 'A4/16'", "without lengths"),
        ("tune = ''", "without lengths"),
    ] {
        scenario(&robot, "wrong", 0.5, &[], &[&format!("finally = \"{condition}\"")]);
        let err = sim(&robot, BUILT_IN, &[]).exits(2).err;
        assert!(err.contains(help), "{err}");
    }
}

#[test]
fn a_sound_or_a_picture_that_would_be_lost_is_refused() {
    let tone = "{ tone = 440, ms = 100 }";
    for (settings, action, message) in [
        ("", &*format!("[{tone}, {{ led = 'red' }}, {tone}]"), "write `{ tune = "),
        ("", &format!("[{{ tune = 'C4/4' }}, {tone}]"), "one value makes two sounds"),
        ("", "[{ picture = 'yes' }, { text = 'A' }]", "one value commands the screen twice"),
        ("", "{ tune = 'C4/4 H4/4' }", "`H4/4` is not a note"),
        ("", "{ tune = 'E#4/4' }", "`E#4/4` is not a note"),
        ("", "{ tune = 'C4' }", "a `/` and a length must follow"),
        ("", "{ tune = 'C4/0' }", "a length is a number from 1 to 99"),
        ("", "{ tune = 'C4/4_.' }", "a length is a number from 1 to 99"),
        ("", "{ tune = ' ' }", "this tune has no notes"),
        ("", "{ tempo = 90 }", "`tune` is missing"),
        ("", "{ tune = 'G2/4' }", "`G2/4` is too low for the EV3's speaker"),
        ("tick_ms = 100", "{ tune = 'C4/16' }", "it lasts 125 ms, and needs 200"),
        ("", "{ picture = 'hapy' }", "did you mean `happy`?"),
        ("", "{ picture = ['#.', '#o'] }", "`o` is no pixel"),
        ("", "{ picture = ['#.', '#'] }", "row 1 has 2 pixels, and row 2 has 1"),
        ("", "{ picture = [] }", "it has no rows"),
        ("", "{ picture = '###############' }", "the EV3 shows 14 by 10"),
        ("hub = 'prime'", "{ picture = '######' }", "the SPIKE Prime hub shows 5 by 5"),
        ("hub = 'technic'", "{ picture = 'yes' }", "the Technic hub cannot show a picture"),
        ("hub = 'essential'", "{ tune = 'C4/4' }", "the SPIKE Essential hub has no speaker"),
    ] {
        let err = robot(settings, ["[]", action, "[]"]).synth(&["build", "."]).exits(2).err;
        assert!(err.contains(message), "no `{message}` in {err}");
    }
}
