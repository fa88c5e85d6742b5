//! What is offered while typing. In each text, `‸` is the cursor.

use serde_json::Value;

use crate::client::Client;
use crate::range;

const ROBOT: &str = r#"version = 1
motors.left = { port = "B", type = "large" }
motors.right = { port = "C", type = "large" }
motors.arm = { port = "A", type = "medium" }
sensors.eye = { port = 3, type = "color", colors = { orange = [28, 85, 62], grey = [0, 0, 40] } }
sensors.sonar = { port = 4, type = "ultrasonic" }
base = { left = "left", right = "right", wheel_mm = 56, track_mm = 120 }
"#;
const WIRED: &str = "import \"synth:wiring\"\n";

fn with_robot(robot: &str) -> Client {
    let client = Client::start(&[]);
    client.folder.write("robot.toml", robot);
    client
}

fn ask(client: &mut Client, method: &str, name: &str, text: &str) -> Value {
    let (before, after) = text.split_once('‸').expect("a cursor");
    client.show(name, &format!("{before}{after}"));
    let column = before.rsplit('\n').next().unwrap_or_default().encode_utf16().count();
    client.ask(method, name, before.matches('\n').count() as u32, column as u32)
}

fn offered(client: &mut Client, name: &str, text: &str) -> Vec<String> {
    let items = ask(client, "completion", name, text);
    let label = |item: &Value| item["label"].as_str().expect("a label").to_owned();
    items.as_array().expect("a list").iter().map(label).collect()
}

/// Each case has a text, and all that is offered there.
#[track_caller]
fn offers_just(client: &mut Client, name: &str, start: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(offered(client, name, &format!("{start}{text}")).join(" "), *expected, "{text}");
    }
}

#[test]
fn a_device_offers_its_readings_or_its_actions() {
    let cases = [
        ("task t { wait eye.‸", "reflection color"),
        ("task t { wait eye.color = ‸", "none orange grey"),
        ("gar alw eye.color in {orange, ‸", "none orange grey"),
        ("task t { repeat { arm.mo‸ } }", "move_to move_by run stop zero"),
        ("task t { lifting: arm.‸", "move_to move_by run stop zero"),
        ("task t { wait arm.‸", "angle speed done stalled moving"),
        ("task t { left.‸", ""),
        ("gar alw left.‸", "angle speed"),
        ("gar alw !base.‸", "distance_mm heading done stalled moving forward backward turning"),
        ("task t when button.‸ {}", "up down left right center"),
        ("task t { turn(90, ‸); }", "radius speed then torque"),
        ("task t { turn(90, then: ‸", "coast brake hold"),
        ("task t { led(‸", "off green red amber"),
        ("define near := sonar.distance_mm(‸", "hysteresis debounce_ms modulo"),
    ];
    offers_just(&mut with_robot(ROBOT), "a.spectra", WIRED, &cases);
}

#[test]
fn keywords_fit_their_place() {
    let cases = [
        ("env ‸", "boolean Int"),
        ("type Floor = Int(1..3);\nsys ‸", "Floor boolean Int"),
        ("sys boolean ‸", ""),
        ("sys {UP, ‸", ""),
        ("sys Int(0.‸", ""),
        ("sys boolean[2] a;\ngar a.‸", "all any sum prod min max"),
        ("task ‸", ""),
        ("task t ‸", "when"),
        ("task t { wait 5 ‸", "s ms ticks"),
        ("task t { drive(100) ‸", "until in"),
        ("task t { any ‸", "order"),
        ("task t { if true {} else ‸", "if whenever"),
        ("import ‸", "\"synth:wiring\" \"synth:patterns\""),
        ("import \"syn‸\"", "synth:wiring synth:patterns"),
        ("// ga‸", ""),
        ("/* a\nga‸ */", ""),
        ("task t { text(\"wa‸\"); }", ""),
    ];
    offers_just(&mut Client::start(&[]), "a.spectra", "", &cases);
}

#[test]
fn names_are_known_although_the_file_does_not_parse() {
    let mut client = with_robot(ROBOT);
    client.folder.write("lib.spectra", "part grab(deg) { arm.move_to(deg); }");
    let start = "import \"lib.spectra\"\r\nenv {NEAR, FAR} gap;\r\ngar alw (gap = ;\r\n";
    let end = "\naux boolean seen;\ntask later { lifting: grab(1); }";
    for (text, present, absent) in [
        ("ga‸", "gar task env", "gap wait"),
        ("task t { repeat {\ngar alw ‸", "gap NEAR seen later lifting eye next", "wait straight"),
        ("gar safe: ‸", "alw GF gap", "task"),
        ("task t { wait 1 s; } ‸", "gar", "wait"),
        ("task t { ‸", "wait straight tone grab arm base seen", "gar gap eye left balance else"),
        ("task t { if seen {} ‸", "else wait", "gar"),
        ("task t { wait gap in {NEAR} & ‸", "gap sonar", "wait next"),
        ("part p(mm) { { var a = gap; } var b = gap; straight(‸", "mm b", "a deg"),
        ("task t { wait ‸\n wait 1 s; asleep: grab(1); }", "asleep", "happy"),
        ("task t { grab(‸", "happy orange gap", "wait"),
        ("asm GF seen & ‸", "GF", "gar"),
        ("gar forall i in Int(0..1). ‸", "i gap", "all"),
    ] {
        let all = offered(&mut client, "a.spectra", &format!("{WIRED}{start}{text}{end}"));
        let has = |word: &str| all.iter().any(|it| it == word);
        assert!(present.split(' ').all(has) && !absent.split(' ').any(has), "{text}: {all:?}");
    }
    assert!(!offered(&mut client, "a.spectra", "task t { ‸").contains(&"straight".into()));
    assert_eq!(offered(&mut client, "a.slugsin", "[INPUT]\n‸"), [""; 0]);
}

#[test]
fn an_item_replaces_the_word_so_far_and_explains_itself() {
    let mut client = with_robot(ROBOT);
    let text = format!("{WIRED}/* é😀 */ task t {{ straight(1, sp‸");
    let item = &ask(&mut client, "completion", "a.spectra", &text)[0]["textEdit"];
    assert_eq!((&item["range"], &item["newText"]), (&range(1, 31, 33), &"speed: ".into()));
    let item = &ask(&mut client, "completion", "a.spectra", &format!("{WIRED}task t {{ arm.‸"))[0];
    assert_eq!(item["detail"], "move_to(90, speed: 200)");
    assert_eq!(item["documentation"]["value"], "An action, which ends when the move has arrived.");
}

#[test]
fn the_unsaved_robot_counts() {
    let mut client = with_robot(ROBOT);
    client.show(
        "robot.toml",
        "version = 1\nhub = 'technic'\nsensors.tip = { port = 'A', type = 'force' }",
    );
    offers_just(&mut client, "a.spectra", WIRED, &[("gar tip.‸", "pressed")]);
    assert!(
        !offered(&mut client, "a.spectra", &format!("{WIRED}task t {{ ‸")).contains(&"tone".into())
    );
}

/// The reader takes every named argument that is offered.
#[test]
fn each_offered_argument_is_taken() {
    let balancing = ROBOT.replace("base = ", "sensors.g = { port = 2, type = 'gyro' }\nbalance = ");
    let balancing = balancing.replace("wheel_mm = 56, track_mm = 120", "gyro = 'g'");
    let calls = "straight(9 turn(9 drive(9 steer(9 arm.move_to(9 arm.move_by(9 arm.run(9 led(red \
        tone(440 tune(\"C4/4\" follow(eye.reflection";
    let calls = calls.split(' ').map(|call| (ROBOT, call));
    let mut client = Client::start(&[]);
    for (robot, call) in calls.chain([(&*balancing, "balance(on")]) {
        client.folder.write("robot.toml", robot);
        let keys = offered(&mut client, "a.spectra", &format!("{WIRED}task t {{ {call}, ‸"));
        let arguments = keys.iter().map(|key| match key.as_str() {
            "then" => ", then: coast".to_owned(),
            "side" => ", side: left".to_owned(),
            "zero" => ", zero: true".to_owned(),
            _ => format!(", {key}: 40"),
        });
        let text =
            format!("{WIRED}task t {{ {call}{}) until 1 s; }}", String::from_iter(arguments));
        let found = client.change("a.spectra", &text);
        let errors = found.as_array().unwrap().iter().filter(|it| it["severity"] == 1);
        assert!(!keys.is_empty() && errors.count() == 0, "{text}: {found}");
    }
}

#[test]
fn every_place_in_a_file_gets_an_answer() {
    let mut client = with_robot(ROBOT);
    let spectra = "import \"synth:wiring\" }.;)\n.\ntask é{a:b.(,:[“x”{}/* */else`q`.}';";
    let toml = "]}=,.\n[[a.'é\n\"\\\"\"=[{é=\"\"\"x\"\"\"},\r\n#\n'''";
    for (name, text) in [("a.spectra", spectra), ("robot.toml", toml)] {
        client.show(name, text);
        for (line, column) in (0..6).flat_map(|line| (0..40).map(move |column| (line, column))) {
            assert!(client.ask("completion", name, line, column).is_array());
            client.ask("hover", name, line, column);
        }
    }
}

#[test]
fn toml_files_offer_the_keys_and_values_of_their_schemas() {
    let mut client = Client::start(&[]);
    let robot = [
        ("[fl‸", "assumptions balance base flash inputs motors outputs sensors"),
        ("[flash] # [x\n‸", "host upload"),
        ("hub = \"pr‸\"", "ev3 prime inventor essential technic"),
        ("trace = ‸", "true false"),
        ("outputs.go.safe = ‸", "true false"),
        ("trace = true ‸", ""),
        ("# hub = ‸", ""),
        ("[motors]\n‸", ""),
        ("[motors]\narm = { port = \"A\", stop = ‸", "\"coast\" \"brake\" \"hold\""),
        ("[motors]\nleft = { port = \"B\"\narm.stop = '‸", "coast brake hold"),
        ("[outputs.\"a[0]\"]\nwhen.UP = [\n  { led = 'red' },\n  { run = { ‸", "from to"),
    ];
    offers_just(&mut client, "robot.toml", "version = 1\n", &robot);
    offers_just(&mut client, "world.toml", "", &[("room.‸", "floor size")]);
    offers_just(
        &mut client,
        "scenarios/a.toml",
        "",
        &[("[[event]]\nkill = \"‸", "KILL TERM INT HUP")],
    );

    let help = ask(&mut client, "hover", "robot.toml", "balance = { fall‸_deg = 20 }");
    let expected = "The tilt that counts as a fall. From 1 to 90. By default `30`.";
    assert_eq!(help["contents"]["value"], expected);
    assert_eq!(ask(&mut client, "completion", "Cargo.toml", "‸"), Value::Null);
}
