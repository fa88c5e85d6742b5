//! Quick fixes.

use serde_json::{Value, json};

use crate::client::Client;
use crate::range;

/// The actions for a line of `a.spectra`.
fn actions(client: &mut Client, line: u32) -> Value {
    let document = json!({ "uri": client.uri("a.spectra") });
    let params = json!({ "textDocument": document, "range": range(line, 0, 0), "context": { "diagnostics": [] } });
    client.request("textDocument/codeAction", params).result.expect("a result")
}

fn edits(client: &mut Client, line: u32) -> Value {
    actions(client, line)[0]["edit"]["changes"][client.uri("a.spectra")].take()
}

#[test]
fn a_fix_is_for_the_unsaved_text_in_utf16_columns() {
    let mut client = Client::start(&[]);
    client.open("a.spectra", "sys boolean lamp; gar GF lamp;");
    client.change("a.spectra", "\u{feff}sys boolean light; gar lihgt;\r\n/* 🚪 */ gar ligth;\r\n");
    assert_eq!(edits(&mut client, 0), json!([{ "range": range(0, 24, 29), "newText": "light" }]));
    assert_eq!(edits(&mut client, 1), json!([{ "range": range(1, 13, 18), "newText": "light" }]));
    let action = actions(&mut client, 1)[0].take();
    assert_eq!(
        (&action["kind"], &action["title"]),
        (&json!("quickfix"), &json!("did you mean `light`?"))
    );
    assert_eq!(actions(&mut client, 2), json!([]));
}

#[test]
fn a_new_line_ends_as_the_others_do() {
    let mut client = Client::start(&[]);
    client.open("a.spectra", "env boolean a; sys boolean x;\r\ngar response(a, x);\r\n");
    assert_eq!(edits(&mut client, 1)[0]["newText"], "import \"synth:patterns\"\r\n");
}

#[test]
fn a_fix_for_a_warning_is_offered_only_if_a_controller_is_left() {
    let mut client = Client::start(&[]);
    client.open("a.spectra", "sys boolean x;\ngar GF: x;");
    assert_eq!(edits(&mut client, 1), json!([{ "range": range(1, 6, 8), "newText": " " }]));
    client.change("a.spectra", "sys boolean x; gar G !next(x);\ngar GF: x;");
    assert_eq!(actions(&mut client, 1), json!([]));
}
