//! An editor, as far as the server can tell.

use std::io::BufReader;
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};
use url::Url;

use crate::common::{Folder, SYNTH};

/// Only so that a silent server fails the test instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Client {
    pub(crate) folder: Folder,
    server: Child,
    input: ChildStdin,
    output: Receiver<Message>,
    /// Notifications that came while a response was awaited.
    pub(crate) early: Vec<Notification>,
    counter: i32,
}

impl Client {
    pub(crate) fn start(options: &[&str]) -> Self {
        let folder = Folder::new();
        let mut command = folder.command(SYNTH, &["lsp", "--stdio"]);
        command.args(options).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("the server starts");
        let input = server.stdin.take().expect("a pipe");
        let mut stdout = BufReader::new(server.stdout.take().expect("a pipe"));
        let (sender, output) = channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut stdout) {
                let _ = sender.send(message);
            }
        });
        let mut client = Self { folder, server, input, output, early: Vec::new(), counter: 0 };
        let greeting = client.request("initialize", json!({ "capabilities": {} })).result;
        assert_eq!(greeting.expect("a result")["capabilities"]["hoverProvider"], true);
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        let folder = self.folder.path("").canonicalize().expect("the folder exists");
        Url::from_file_path(folder.join(name)).expect("an absolute path").into()
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        let message = Message::from(Notification::new(method.into(), params));
        message.write(&mut self.input).expect("the server listens");
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Response {
        self.counter += 1;
        let message = Message::from(Request::new(self.counter.into(), method.into(), params));
        message.write(&mut self.input).expect("the server listens");
        loop {
            match self.output.recv_timeout(PATIENCE).expect("a response") {
                Message::Response(response) => return response,
                Message::Notification(note) => self.early.push(note),
                Message::Request(request) => panic!("unexpected {request:?}"),
            }
        }
    }

    /// Skips notifications until one's parameters are `wanted`.
    pub(crate) fn await_note(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.output.recv_timeout(PATIENCE).expect("a notification") {
                Message::Notification(note) if wanted(&note.params) => return note.params,
                _ => {}
            }
        }
    }

    /// Opens a text that is not saved, and waits for nothing.
    pub(crate) fn show(&mut self, name: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(name), "languageId": "", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Opens a file, and returns its diagnostics.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> Value {
        self.folder.write(name, text);
        let uri = self.uri(name);
        let document = json!({ "uri": uri, "languageId": "spectra", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.await_note(|note| note["uri"] == uri)["diagnostics"].take()
    }

    /// Changes a file without saving it, and returns its diagnostics.
    pub(crate) fn change(&mut self, name: &str, text: &str) -> Value {
        self.counter += 1;
        let (uri, version) = (self.uri(name), self.counter);
        let document = json!({ "uri": uri, "version": version });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", change);
        self.await_note(|note| note["version"] == version)["diagnostics"].take()
    }

    pub(crate) fn tell(&mut self, event: &str, name: &str) {
        self.notify(
            &format!("textDocument/{event}"),
            json!({ "textDocument": { "uri": self.uri(name) } }),
        );
    }

    pub(crate) fn ask(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        let position = json!({ "line": line, "character": character });
        let place = json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        self.request(&format!("textDocument/{method}"), place).result.unwrap_or_default()
    }

    pub(crate) fn exit_status(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().expect("the server ends").code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = Message::from(Notification::new("exit".into(), ())).write(&mut self.input);
        let _ = self.server.wait();
    }
}
