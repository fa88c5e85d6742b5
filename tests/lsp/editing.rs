//! Diagnostics, definitions and types while the user types.

use serde_json::{Value, json};

use crate::client::Client;
use crate::range;

#[test]
fn diagnostics_follow_the_unsaved_text_in_utf16_columns() {
    let mut client = Client::start(&[]);
    let found = client.open("a b.spectra", "sys boolean light;\r\n/* 🚪 */ gar ligth;");
    assert_eq!((&found[0]["range"], &found[0]["severity"]), (&range(1, 13, 18), &json!(1)));
    assert!(found[0]["message"].as_str().unwrap().contains("did you mean `light`?"));
    assert_eq!(client.change("a b.spectra", "sys boolean light;")[0]["severity"], 2);
    assert_eq!(client.change("a b.spectra", "sys boolean light; gar light;"), json!([]));
}

#[test]
fn an_edit_to_an_import_reaches_its_importer_until_it_is_closed() {
    let mut client = Client::start(&[]);
    assert_eq!(client.open("lib.spectra", "predicate on(boolean b): b;"), json!([]));
    let main = "import \"lib.spectra\"\nsys boolean y;\ngar on(y);";
    assert_eq!(client.open("main.spectra", main), json!([]));
    let uri = client.uri("main.spectra");

    client.change("lib.spectra", "predicate on(Int(0..1) b): b + 1 = 2;");
    let found = client.await_note(|note| note["uri"] == uri)["diagnostics"].take();
    assert_eq!(found[0]["range"], range(2, 4, 9));
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], client.uri("lib.spectra"));

    client.tell("didClose", "lib.spectra");
    assert_eq!(client.await_note(|note| note["uri"] == uri)["diagnostics"], json!([]));
}

#[test]
fn names_lead_to_their_declarations_and_types_despite_an_error() {
    let mut client = Client::start(&[]);
    client.folder.write("lib.spectra", "type Floor = Int(0..2);");
    let text =
        "import \"lib.spectra\" import \"synth:patterns\"\n// Where the car is.\nenv Floor at;
define TOP := 1 + 1;\ngar response(at = 0, at = TOP);\ngar G (;";
    client.open("a.spectra", text);
    let mut hover = |line, character| {
        let found = client.ask("hover", "a.spectra", line, character);
        found["contents"]["value"].as_str().unwrap_or_default().to_owned()
    };
    assert!(hover(4, 13).contains("// Where the car is.\nenv at: Int(0..2)"));
    assert!(hover(4, 27).contains("define TOP: Int = 2"));
    assert!(hover(4, 5).contains("// G (p -> F s)\npattern response(p, s)"));
    assert_eq!(hover(4, 1), "");

    let location = |uri, range| json!({ "uri": uri, "range": range });
    let (here, there) = (client.uri("a.spectra"), client.uri("lib.spectra"));
    assert_eq!(client.ask("definition", "a.spectra", 4, 14), location(here, range(2, 10, 12)));
    assert_eq!(client.ask("definition", "a.spectra", 2, 5), location(there, range(0, 5, 10)));
    assert_eq!(client.ask("definition", "a.spectra", 4, 5), Value::Null);
}

#[test]
fn slugs_files_are_served_too() {
    let mut client = Client::start(&[]);
    let found = client.open("a.structuredslugs", "[INPUT]\nn:0...3\n[ENV_INIT]\nn = m");
    assert_eq!(found[0]["range"], range(3, 4, 5));
    assert_eq!(client.ask("definition", "a.structuredslugs", 3, 0)["range"], range(1, 0, 1));
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut client = Client::start(&[]);
    client.notify("textDocument/didOpen", json!({ "nonsense": 1 }));
    client.tell("didSave", "never opened.spectra");
    assert_eq!(client.request("textDocument/rename", json!({})).error.unwrap().code, -32601);
    assert_eq!(client.request("textDocument/hover", json!({})).error.unwrap().code, -32602);
    assert!(client.request("shutdown", Value::Null).error.is_none());
    assert_eq!(client.exit_status(), Some(0));
    assert_eq!(Client::start(&[]).exit_status(), Some(1));
}

#[test]
fn the_wirings_facts_are_read_from_robot_toml() {
    let mut client = Client::start(&[]);
    let text = "import \"synth:wiring\"\nenv boolean late;\ngar GF late;";
    let found = client.open("a.spectra", text);
    assert!(found[0]["message"].as_str().unwrap().contains("robot.toml: there is no such file"));
    client
        .folder
        .write("robot.toml", "version = 1\ninputs.late = { read = 'timer_ms', above = 9 }");
    assert_eq!(client.change("a.spectra", text), json!([]));
}

#[test]
fn the_names_in_a_task_lead_to_their_declarations_and_devices() {
    let mut client = Client::start(&[]);
    let toml = "version = 1\nmotors.arm = { port = 'A', type = 'large' }\n[sensors]\neye = { port = 1, type = 'color' }";
    client.folder.write("robot.toml", toml);
    let text = "import \"synth:wiring\"
// Up and down.
part wave(to) { up: arm.move_by(to, speed: 90); }
task greet { var seen = eye.color; if seen = red { wave(30); } }
gar alw up -> arm.moving;";
    assert_eq!(client.open("a.spectra", text), json!([]));
    for (line, character, wanted) in [
        (2, 6, "// Up and down.\npart wave(to)"),
        (2, 11, "to: Int"),
        (2, 17, "up: true while a task is there"),
        (2, 26, "ends when the move has arrived"),
        (3, 6, "task greet"),
        (3, 18, "seen: a reading"),
        (3, 29, "```toml\neye = { port = 1, type = 'color' }"),
        (4, 20, "true while a task commands such a move"),
    ] {
        let found = client.ask("hover", "a.spectra", line, character);
        assert!(
            found["contents"]["value"].as_str().is_some_and(|it| it.contains(wanted)),
            "{wanted}: {found}"
        );
    }
    for (line, character, file, wanted) in [
        (3, 52, "a.spectra", range(2, 5, 9)),
        (2, 33, "a.spectra", range(2, 10, 12)),
        (3, 39, "a.spectra", range(3, 17, 21)),
        (4, 9, "a.spectra", range(2, 16, 18)),
        (2, 26, "robot.toml", range(1, 7, 10)),
        (3, 25, "robot.toml", range(3, 0, 3)),
    ] {
        let found = client.ask("definition", "a.spectra", line, character);
        assert_eq!(found, json!({ "uri": client.uri(file), "range": wanted }));
    }

    let found = client.change("a.spectra", &text.replace("speed", "sped"));
    assert_eq!(found[0]["range"], range(2, 36, 40), "{found}");
    assert_eq!(client.ask("definition", "a.spectra", 2, 26)["range"], range(1, 7, 10));
}
