//! `synth sim --watch`. The step `browser` of `scripts/test-release` watches the report follow.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

use crate::common::{Folder, SYNTH};

/// Only so that a missed save fails the test instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(60);
const RULE: &str = "define rule := true;";
const SCENARIO: &str = "version = 1\nduration = 0.1\n";

struct Watch {
    folder: Folder,
    child: Child,
    results: Receiver<String>,
}

impl Watch {
    fn start(rule: &str) -> Self {
        let folder = Folder::new();
        folder
            .write("robot/a.spectra", "import \"../rules.spectra\"\nenv boolean x; gar alw rule;");
        folder.write("rules.spectra", rule);
        folder.write("robot/robot.toml", "version = 1\ninputs.x = { read = 'button.up' }");
        folder.write("robot/scenarios/one.toml", SCENARIO);
        let arguments = ["sim", "robot", "--watch", "--json", "--report", "robot/r.html"];
        let mut command = folder.command(SYNTH, &arguments);
        let mut child =
            command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("it starts");
        let lines = BufReader::new(child.stdout.take().expect("a pipe")).lines();
        let (sender, results) = channel();
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|it| sender.send(it)));
        Self { folder, child, results }
    }

    #[track_caller]
    fn result(&self) -> Value {
        serde_json::from_str(&self.results.recv_timeout(PATIENCE).expect("a round")).expect("JSON")
    }

    /// Saves by renaming, so that one save is one change.
    #[track_caller]
    fn save(&self, name: &str, content: &str) -> Value {
        self.folder.write("draft", content);
        std::fs::rename(self.folder.path("draft"), self.folder.path(name)).expect("a folder");
        self.result()
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn message(result: &Value) -> String {
    result["diagnostics"].to_string()
}

#[test]
fn each_file_that_the_run_reads_is_watched() {
    let watch = Watch::start(RULE);
    assert_eq!(watch.result()["passed"], true);
    assert_eq!(watch.save("rules.spectra", "define rule := x;")["verdict"], "unrealizable");
    assert_eq!(watch.save("rules.spectra", RULE)["passed"], true);
    let failing = format!("{SCENARIO}[[expect]]\nnever = 'program.running'");
    assert_eq!(watch.save("robot/scenarios/two.toml", &failing)["passed"], false);

    let elsewhere = format!("{SCENARIO}world = '../../field.toml'");
    assert!(message(&watch.save("robot/scenarios/two.toml", &elsewhere)).contains("field.toml"));
    let missing =
        watch.save("field.toml", "version = 1\nmat = { picture = 'mat.png', size = [9, 9] }");
    let damaged = watch.save("mat.png", "no picture");
    assert!(message(&missing).contains("does not exist") && message(&damaged).contains("neither"));
    assert_eq!(watch.save("field.toml", "version = 1")["passed"], true);

    assert_eq!(watch.save("robot/world.toml", "version = 2")["error"], "input");
    assert!(message(&watch.save("robot/robot.toml", "version = 1")).contains("does not bind"));
}

#[test]
fn the_report_keeps_its_runs_through_an_error_and_shows_that_as_text() {
    let watch = Watch::start("define rule := <b>;");
    let page = || watch.folder.read("robot/r.html");
    let is_stamped = || {
        let stamp = watch.folder.read("robot/r.html.js");
        page().contains(&format!("data-stamp=\"{}\"", stamp.split('"').nth(1).unwrap()))
    };
    watch.result();
    assert!(page().contains("Nothing has run yet") && !page().contains(":= <b>") && is_stamped());
    watch.save("rules.spectra", RULE);
    let good = page();
    assert!(good.contains("one.toml") && !good.contains("id=\"error\"") && is_stamped());
    watch.save("rules.spectra", "define rule := typo;");
    assert!(page().contains("one.toml") && page().contains("unknown name `typo`") && is_stamped());
    watch.save("rules.spectra", RULE);
    assert_eq!(page(), good);
    assert!(watch.results.recv_timeout(Duration::from_millis(500)).is_err(), "its own files count");
}
