//! Programs on the virtual hub of Pybricks 4: its real interpreter and motor control, with simulated motors.
//!
//! `SYNTH_VIRTUAL_HUB` is the path of that interpreter. docs/firmware.md says what it needs.

use crate::common::{Folder, repo, run};
use crate::hubs::{estimate, samples};

/// The ports on which the virtual hub has a motor that turns freely.
const FREE_MOTORS: [char; 4] = ['A', 'B', 'F', 'E'];
const SEEDS: u32 = 4;
const STOP_MS: u32 = 20_000;

/// Runs a script, and gives what it printed.
fn on_the_hub(folder: &Folder, script: &str) -> String {
    let hub = std::env::var_os("SYNTH_VIRTUAL_HUB").expect("SYNTH_VIRTUAL_HUB is set");
    folder.write("on_hub.py", script);
    run(folder.command(hub, &["on_hub.py"]), "").exits(0).out.replace('\r', "")
}

/// The program, traced, with stubs in place of what the virtual hub lacks, and its motors on free ports.
fn with_stubs(program: &str, seed: u32, stop_ms: u32) -> String {
    let stubs = include_str!("fixtures/hub_stubs.py");
    let mut text = stubs.replace("STOP_MS = 0, 0", &format!("STOP_MS = {seed}, {stop_ms}"));
    let mut free = FREE_MOTORS.iter();
    for line in program.lines() {
        let import =
            line.strip_prefix("from pybricks.").and_then(|rest| rest.split_once(" import "));
        let import = import.and_then(|(module, names)| Some((module, names.split_once(" as ")?)));
        text += &match (import, line.split_once("_Port.")) {
            (Some(("hubs", (_, name))), _) => format!("{name} = StubHub"),
            (Some((_, (class, name))), _) if class.ends_with("Sensor") => format!("{name} = Stub"),
            (_, Some((before, after))) => {
                let after = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
                let port = if line.contains("_Motor(") { free.next().unwrap() } else { &'D' };
                format!("{before}_Port.{port}{after}")
            }
            _ if line == "    run()" => "    run(True)".into(),
            // Both modules have the very same `Motor`.
            _ => line.replace("ev3devices", "pupdevices"),
        };
        text.push('\n');
    }
    text
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn every_starter_runs_on_the_virtual_hub_and_its_trace_replays() {
    let mut robots = Vec::from_iter(repo("robots").read_dir().unwrap().map(|e| e.unwrap().path()));
    robots.sort();
    for robot in robots.iter().filter(|path| path.is_dir()) {
        let (folder, robot) = (Folder::new(), robot.to_str().unwrap());
        folder.synth(&["build", robot, "--target=pybricks", "--out=."]).exits(0);
        let (mut steps, mut outputs, mut outcomes) = (0, Vec::new(), Vec::new());
        for seed in 0..SEEDS {
            let program = with_stubs(&folder.read("pybricks/main.py"), seed, STOP_MS);
            let trace = on_the_hub(&folder, &program);
            folder.write("run.trace", &trace);
            let replayed = folder.synth(&["sim", robot, "--replay", "run.trace", "--json"]);
            let last = trace.lines().last().unwrap_or("");
            assert!(
                matches!(last, "# outcome: stopped" | "# outcome: violation"),
                "{robot}: {trace}"
            );
            // The stubs know nothing of the assumptions. A run that breaks one must be refused for that.
            let replayed = replayed.exits(last.ends_with("violation").into()).json();
            let violations = replayed["runs"][0]["violations"].as_array().unwrap();
            assert!(violations.iter().all(|found| found["kind"] == "assumption"), "{replayed}");

            let answers = trace.lines().filter_map(|line| line.split_once(" -> "));
            steps += answers.clone().count();
            outputs.extend(answers.map(|(_, answer)| answer.to_owned()));
            outcomes.push(last.rsplit(' ').next().unwrap().to_owned());
        }
        outputs.sort();
        outputs.dedup();
        println!("{robot}: {steps} steps, {} different outputs, {outcomes:?}", outputs.len());
        assert!(steps >= 200 && outputs.len() > 1, "{robot} hardly ran");
    }
}

/// What is alive after a run, less what the stubs take. The estimate adds room for garbage.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_estimated_heap_is_above_that_of_a_32_bit_interpreter() {
    let heap = |folder: &Folder, program: &str| {
        let measure = "import gc\ngc.collect()\nprint(gc.mem_alloc(), len(__import__('struct').pack('P', 0)))";
        let out = on_the_hub(folder, &(with_stubs(program, 1, 4000) + measure));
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
        assert!((real + 2048..real * 3 / 2).contains(&estimated), "{name}: {estimated} for {real}");
    }
}
