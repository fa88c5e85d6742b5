//! What robot.toml refuses, and how it says so.

use std::fmt::Write;

use synth_spec::Spec;
use synth_wiring::Robot;

use crate::common::repo;
use crate::tools::{FAN, FAN_TOML, fixture, project};

const SPEC: &str = "env boolean call;
env {LOW, MID, HIGH} floor;
sys {STOP, UP, DOWN} move;
sys boolean lamp;
";

fn version_1() -> String {
    std::fs::read_to_string(fixture("robot-v1.toml")).unwrap()
}

fn read(text: &str) -> Result<Robot, String> {
    let spec: Spec = SPEC.parse().unwrap();
    synth_wiring::read("robot.toml".into(), text.into(), &spec).map_err(|refused| {
        refused
            .diagnostics
            .iter()
            .map(|error| crate::common::as_proposed(error, &refused.sources) + "\n")
            .collect()
    })
}

#[test]
#[allow(deprecated, reason = "the types of release 0.1.0 must keep working")]
fn version_1_keeps_its_meaning() {
    use synth_robot::{Action, Mapping, Source};

    let robot =
        synth_robot::read("robot.toml".into(), version_1(), &SPEC.parse().unwrap()).unwrap();
    assert_eq!(Robot::from(&robot), read(&version_1()).unwrap());
    assert_eq!((robot.tick_ms, robot.dead_man_ms(), robot.inputs[0].debounce_ticks), (20, 250, 2));
    assert_eq!(robot.inputs[1].source, Source::MotorAngle(0));
    assert!(
        matches!(&robot.inputs[1].mapping, Mapping::Bands { bands, otherwise: 1, .. } if bands.len() == 2)
    );
    assert_eq!(robot.outputs[0].actions(2), [Action::Run { motor: 0, speed: -300 }]);
}

#[test]
fn each_mistake_is_located_and_explained() {
    let mistakes = [
        ("version = 1", ""),
        ("version = 1", "version = 2\nwheels = 4"),
        ("version = 1", "version = 1\ntick_msec = 20"),
        ("version = 1", "version = 1\ntick_ms = 5"),
        ("version = 1", "version = 1\nflash.upload = \"pb run\""),
        ("\"A\"", "A"),
        ("\"B\"", "\"A\""),
        ("port = 1", "port = 5"),
        ("\"touch\"", "\"colour\""),
        ("bell =", "button ="),
        ("call =", "cal ="),
        ("bell.pressed", "bel.pressed"),
        ("bell.pressed", "bell"),
        ("bell.pressed", "lift.angle"),
        ("bell.pressed", "balance.fallen"),
        ("\"bell.pressed\"", "\"eye.ambient\", above = 100"),
        ("\"bell.pressed\"", "\"timer_ms\", while = { move = \"UPP\" }, above = 5"),
        ("read = \"bell.pressed\"", "hook = \"a(); b\""),
        ("\"710..\"", "\"10..\""),
        ("\"710..\"", "\"7-10\""),
        ("otherwise = \"MID\"", ""),
        ("when.DOWN = { motor = \"lift\", run = -300 }", ""),
        ("when.DOWN", "when.Down"),
        ("run = 300", "run = 1051"),
        ("run = 300", "run = 300, led = \"red\""),
        ("{ motor = \"lift\", stop = \"hold\" }", "[]"),
        ("safe = \"STOP\"", ""),
        ("safe = \"STOP\"", "safe = \"UP\""),
        ("led = \"green\"", "motor = \"lift\", stop = \"coast\""),
    ];
    let mut report = String::new();
    for (right, wrong) in mistakes {
        assert!(version_1().contains(right), "{right}");
        let error = read(&version_1().replacen(right, wrong, 1)).expect_err(wrong);
        writeln!(report, "==== {right:?} becomes {wrong:?}\n{error}").unwrap();
    }
    let two_modes = version_1().replace("\"bell.pressed\"", "\"eye.color\", is = \"red\"");
    report += &read(&two_modes.replace("lift.angle", "eye.ambient")).unwrap_err();
    insta::assert_snapshot!(report);
}

#[test]
fn a_safe_value_must_switch_the_balance_off() {
    let toml = "version = 1
        motors = { l = { port = 'A', type = 'large' }, r = { port = 'B', type = 'large' } }
        sensors.g = { port = 1, type = 'gyro' }
        balance = { gyro = 'g', left = 'l', right = 'r' }
        outputs.up = { safe = false, when.true.balance = 'on', when.false = [] }";
    let refused = project("sys boolean up;", toml).synth(&["build", "."]).exits(2);
    assert!(refused.err.contains("a safe value must switch the balance off"), "{}", refused.err);
}

#[test]
fn no_damage_makes_the_reader_panic() {
    let words = [
        "",
        "-1",
        "0",
        "9223372036854775807",
        "-9223372036854775808",
        "nan",
        "[]",
        "{}",
        "[[]]",
        "\"\"",
        "\"..\"",
        "true",
        "é",
    ];
    let text = version_1();
    let mut refused = 0;
    for (at, _) in text.match_indices("= ") {
        let end = text[at..].find([',', '}', '\n']).unwrap() + at;
        for word in words {
            refused +=
                usize::from(read(&format!("{}= {word}{}", &text[..at], &text[end..])).is_err());
        }
    }
    assert!(refused > 300);
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    let build = |bytes: &[u8]| {
        let folder = project(FAN, "");
        folder.write("robot.toml", bytes);
        folder.synth(&["build", ".", "--target=pybricks"]).exits(0);
        folder.read("build/pybricks/main.py")
    };
    let utf16 = format!("\u{feff}{}", FAN_TOML.replace('\n', "\r\n"));
    let variants = [
        Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes)),
        format!("\u{feff}{}", FAN_TOML.replace('\n', "\r").trim_end()).into_bytes(),
        FAN_TOML.replace(' ', "\u{a0}").into_bytes(),
        [b"# L\xfcfter\n", FAN_TOML.as_bytes()].concat(),
    ];
    let clean = build(FAN_TOML.as_bytes());
    variants.iter().for_each(|variant| assert!(build(variant) == clean));
}

#[test]
fn the_reference_opens_with_a_file_that_works() {
    let task = "import \"synth:wiring\" task raise when bumper.pressed { lift.move_by(90); }";
    let declared = "env boolean call; env boolean blocked; env {BOTTOM, BETWEEN, TOP} floor; sys {STOP, UP, DOWN} move;";
    for (page, spec) in [("docs/robot-toml.md", task), ("docs/bindings.md", declared)] {
        let page = std::fs::read_to_string(repo(page)).unwrap();
        let example = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
        project(spec, example).synth(&["build", ".", "--target=pybricks"]).exits(0);
    }
}
