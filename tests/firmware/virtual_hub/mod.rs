//! Programs on the virtual hub of Pybricks 4: its real interpreter and motor control, with simulated motors.
//!
//! `SYNTH_VIRTUAL_HUB` is the path of that interpreter. docs/firmware.md says what it needs.

mod conformance;

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use crate::common::{Folder, Ran, SYNTH, repo, run};
use crate::hubs::{estimate, samples};
use crate::tools::{fixture, project, venv};

/// The ports on which the virtual hub has a motor that turns freely.
const FREE_MOTORS: [char; 4] = ['A', 'B', 'F', 'E'];
/// How much of a scenario is played.
const LONGEST_MS: u64 = 20_000;

/// Runs a script, and gives what it printed.
pub(crate) fn on_the_hub(folder: &Folder, script: &str) -> String {
    let hub = std::env::var_os("SYNTH_VIRTUAL_HUB").expect("SYNTH_VIRTUAL_HUB is set");
    folder.write("on_hub.py", script);
    run(folder.command(hub, &["on_hub.py"]), "").exits(0).out.replace('\r', "")
}

/// `synth sim`, with MicroPython on the path.
fn sim(folder: &Folder, args: &[&str]) -> Ran {
    let mut sim = folder.command(SYNTH, &[&["sim"], args].concat());
    sim.env("PATH", venv(""));
    run(sim, "")
}

/// The program, traced, with stubs in place of what the virtual hub lacks, and its motors on free ports.
fn with_stubs(program: &str, readings: &str, stop_ms: u64) -> String {
    let settings = format!("READINGS: dict = {{{readings}}}\nSTOP_MS = {stop_ms}");
    let mut text = include_str!("../fixtures/hub_stubs.py")
        .replace("READINGS: dict = {}\nSTOP_MS = 0", &settings);
    let mut free = FREE_MOTORS.iter();
    for line in program.lines() {
        let import =
            line.strip_prefix("from pybricks.").and_then(|rest| rest.split_once(" import "));
        let import = import.and_then(|(module, names)| Some((module, names.split_once(" as ")?)));
        text += &match (import, line.split_once("_Port.")) {
            (Some(("hubs", (_, name))), _) => format!("{name} = StubHub"),
            (Some((_, (class, name))), _) if class.ends_with("Sensor") => format!("{name} = Stub"),
            (_, Some((before, after))) if line.contains("_Motor(") => {
                format!("{before}_Port.{}{}", free.next().unwrap(), &after[1..])
            }
            (_, Some((before, after))) => format!("{before}'{}')", after.trim_end_matches(')')),
            _ if line == "    run()" => "    run(True)".into(),
            // Both modules have the very same `Motor`.
            _ => line.replace("ev3devices", "pupdevices"),
        };
        text.push('\n');
    }
    text
}

/// Moves a motor that homes to port C, where the virtual hub has end stops.
fn with_end_stops(program: &str, robot: &str) -> String {
    let toml = std::fs::read_to_string(format!("{robot}/robot.toml")).unwrap();
    let homing = toml.lines().find(|line| line.contains("zero = true"));
    let Some(name) = homing.and_then(|line| line.split('"').nth(1)) else { return program.into() };
    let mut program = program.to_owned();
    let motor = program.find(&format!("_Motor(\"the motor `{name}`")).unwrap();
    let port = motor + program[motor..].find("_Port.").unwrap() + "_Port.".len();
    program.replace_range(port..=port, "C");
    program
}

/// Plays a robot's scenarios in the simulator, with the sensors' readings among each run's messages.
fn record(folder: &Folder, robot: &str) -> Vec<Value> {
    let (recorder, python) = (fixture("recorder.py"), venv("micropython"));
    let script =
        format!("#!/bin/sh\n/bin/cat '{recorder}' >>main.py\nexec '{}' \"$@\"\n", python.display());
    folder.write("bin/micropython", script);
    std::fs::set_permissions(folder.path("bin/micropython"), PermissionsExt::from_mode(0o755))
        .unwrap();
    let mut sim = folder.command(SYNTH, &["sim", robot, "--target=pybricks", "--json"]);
    sim.env("PATH", folder.path("bin"));
    run(sim, "").exits(0).json()["runs"].as_array().unwrap().clone()
}

/// The entries of `READINGS`, from a run that was recorded.
fn readings(run: &Value) -> String {
    let mut changes = BTreeMap::<&str, String>::new();
    let events = run["events"].as_array().unwrap().iter();
    for event in events.filter(|event| event["time_ms"].as_u64() < Some(LONGEST_MS)) {
        let reading = event["text"].as_str().unwrap().strip_prefix("reading ");
        if let Some((method, change)) = reading.and_then(|rest| rest.split_once(' ')) {
            changes.entry(method).or_default().extend([change, ", "]);
        }
    }
    changes.iter().map(|(method, changes)| format!("'{method}': [{changes}],\n")).collect()
}

/// The stubs give what the sensors gave in each scenario. The motors are others, and bear no load, so a run
/// may come to break an assumption. It must then be refused for just that.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn every_starter_runs_on_the_virtual_hub_and_its_trace_replays() {
    let mut robots = Vec::from_iter(repo("robots").read_dir().unwrap().map(|e| e.unwrap().path()));
    robots.sort();
    for robot in robots.iter().filter(|path| path.is_dir()) {
        let (folder, robot) = (Folder::new(), robot.to_str().unwrap());
        folder.synth(&["build", robot, "--target=pybricks", "--out=."]).exits(0);
        let (mut outputs, mut ends) = (Vec::new(), Vec::new());
        for recorded in record(&folder, robot) {
            // The hub's clock counts instructions too, so its ticks come late.
            let stop_ms = recorded["time_ms"].as_u64().unwrap().min(LONGEST_MS) * 2;
            let program =
                with_stubs(&folder.read("pybricks/main.py"), &readings(&recorded), stop_ms);
            let trace = on_the_hub(&folder, &with_end_stops(&program, robot));
            let outcome = trace.lines().last().and_then(|line| line.strip_prefix("# outcome: "));
            assert!(matches!(outcome, Some("stopped" | "violation")), "{robot}: {trace}");

            folder.write("run.trace", &trace);
            let replayed = folder.synth(&["sim", robot, "--replay", "run.trace", "--json"]).json();
            let violations = replayed["runs"][0]["violations"].as_array().expect(&trace);
            assert!(violations.iter().all(|found| found["kind"] == "assumption"), "{replayed}");

            let answers = trace.lines().filter_map(|line| line.split_once(" -> "));
            ends.push((answers.clone().count(), outcome.unwrap().to_owned()));
            outputs.extend(answers.map(|(_, answer)| answer.to_owned()));
        }
        outputs.sort();
        outputs.dedup();
        println!("{robot}: {} different outputs; steps and outcomes: {ends:?}", outputs.len());
        assert!(
            ends.iter().any(|(steps, _)| *steps >= 200) && outputs.len() > 1,
            "{robot} hardly ran"
        );
    }
}

/// What is alive after a run, less what the stubs take. The estimate adds room for garbage.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_estimated_heap_is_above_that_of_a_32_bit_interpreter() {
    let heap = |folder: &Folder, program: &str| {
        let measure = "import gc\ngc.collect()\nprint(gc.mem_alloc(), len(__import__('struct').pack('P', 0)))";
        let out = on_the_hub(folder, &(with_stubs(program, "", 4000) + measure));
        assert!(!out.contains("Error"), "{out}");
        let (bytes, pointer) = out.lines().last().unwrap().split_once(' ').expect(&out);
        assert_eq!(pointer, "4", "the interpreter is not built for 32 bits");
        bytes.parse::<usize>().unwrap()
    };
    let stubs = heap(&Folder::new(), "");
    let heaps = Vec::from_iter(samples().iter().map(|(name, folder)| {
        (name.clone(), heap(folder, &folder.read("pybricks/main.py")) - stubs, estimate(folder).1)
    }));
    println!("(robot, heap, estimated): {heaps:?}");
    for (name, real, estimated) in heaps {
        assert!((real + 4096..real + 7168).contains(&estimated), "{name}: {estimated} for {real}");
    }
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn moves_take_as_long_in_the_simulator_as_on_the_virtual_hub() {
    // In the order of `FREE_MOTORS`.
    let motors = [("A", "medium"), ("B", "medium"), ("C", "large"), ("D", "small")];
    let spec = "env boolean A; env boolean B; env boolean C; env boolean D; env boolean key;
        sys boolean go; gar alw go;";
    for (angle, speed) in [(20, 100), (90, 200), (360, 500), (720, 600), (1800, 300)] {
        let mut toml = format!(
            "version = 1\nhub = 'prime'\ntick_ms = 10\ninputs.key.read = 'button.left'
            outputs.go = {{ safe = false, otherwise = [], when.true = {{ motor = ['A', 'B', 'C', 'D'], \
            move_to = {angle}, speed = {speed} }} }}\n"
        );
        for (port, size) in motors {
            toml += &format!("motors.{port} = {{ port = '{port}', type = '{size}-angular' }}\n");
            toml += &format!("inputs.{port}.read = '{port}.done'\n");
        }
        let robot = project(spec, &toml);
        robot.write("scenarios/move.toml", "version = 1\nduration = 7");
        robot.synth(&["build", "."]).exits(0);
        robot.synth(&["sim", ".", "--trace", "ours.trace"]).exits(0);
        let theirs =
            on_the_hub(&robot, &with_stubs(&robot.read("build/pybricks/main.py"), "", 7500));
        for (port, size) in &motors[1..] {
            let [ours, theirs] = [&robot.read("ours.trace"), &theirs].map(|trace| {
                let mut steps = trace.lines().filter_map(|line| line.strip_prefix('@')).skip(1);
                let done = steps.find(|step| step.contains(&format!(" {port}=true"))).expect(trace);
                done.split(' ').next().unwrap().parse::<u32>().unwrap()
            });
            println!("{size}, {angle} degrees at {speed}: {theirs} ms there, {ours} ms here");
            assert!(ours.abs_diff(theirs) <= 60 + theirs / 50);
        }
    }
}
