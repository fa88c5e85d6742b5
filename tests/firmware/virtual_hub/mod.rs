//! Programs on the virtual hub of Pybricks 4: its real interpreter and motor control, with simulated motors.
//!
//! `SYNTH_VIRTUAL_HUB` is the path of that interpreter. docs/emulation.md says what it needs.

mod conformance;
mod mechanisms;
mod programs;

use crate::common::{Folder, Ran, SYNTH, run};
use crate::hubs::{estimate, samples};
use crate::tools::{project, venv};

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

/// The program, traced, with stubs in place of what the virtual hub lacks. `motors` are ports and types.
fn with_stubs(program: &str, motors: &[(&str, &str)], stop_ms: u64) -> String {
    let motors =
        String::from_iter(motors.iter().map(|(port, kind)| format!("'{port}': '{kind}', ")));
    let settings = format!("MOTORS: dict = {{{motors}}}\nSTOP_MS = {stop_ms}");
    let mut text = include_str!("../fixtures/hub_stubs.py")
        .replace("MOTORS: dict = {}\nSTOP_MS = 0", &settings);
    for line in program.lines() {
        let import =
            line.strip_prefix("from pybricks.").and_then(|rest| rest.split_once(" import "));
        let import = import.and_then(|(module, names)| Some((module, names.split_once(" as ")?)));
        text += &match import {
            // The EV3's module has the very same `Motor`.
            Some((_, ("Motor", name))) => {
                format!("from pybricks.pupdevices import Motor as {name}")
            }
            Some((_, ("Port", name))) => format!("{name} = StubPort()"),
            Some((_, ("wait", name))) => format!("{name} = wait_or_stop"),
            Some(("parameters" | "tools", _)) => line.into(),
            Some((_, (_, name))) => format!("{name} = Stub()"),
            None if line == "    run()" => "    run(True)".into(),
            None => line.into(),
        };
        text.push('\n');
    }
    text
}

/// A motor on every port, for a program that does not care which.
const ANY_MOTORS: [(&str, &str); 6] = [
    ("A", "large"),
    ("B", "large"),
    ("C", "large"),
    ("D", "large"),
    ("E", "large"),
    ("F", "large"),
];

/// What is alive after a run, less what the stubs take. The estimate adds room for garbage.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_estimated_heap_is_above_that_of_a_32_bit_interpreter() {
    let heap = |folder: &Folder, program: &str| {
        let measure = "import gc\ngc.collect()\nprint(gc.mem_alloc(), len(__import__('struct').pack('P', 0)))";
        let out = on_the_hub(folder, &(with_stubs(program, &ANY_MOTORS, 4000) + measure));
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
    let motors = [
        ("A", "medium-angular"),
        ("B", "large-angular"),
        ("C", "small-angular"),
        ("D", "technic-large"),
    ];
    let spec = "env boolean A; env boolean B; env boolean C; env boolean D; env boolean key;
        sys boolean go; gar alw go;";
    for (angle, speed) in [(20, 100), (90, 200), (360, 500), (720, 600), (1800, 300)] {
        let mut toml = format!(
            "version = 1\nhub = 'prime'\ntick_ms = 10\ninputs.key.read = 'button.left'
            outputs.go = {{ safe = false, otherwise = [], when.true = {{ motor = ['A', 'B', 'C', 'D'], \
            move_to = {angle}, speed = {speed} }} }}\n"
        );
        for (port, size) in motors {
            toml += &format!("motors.{port} = {{ port = '{port}', type = '{size}' }}\n");
            toml += &format!("inputs.{port}.read = '{port}.done'\n");
        }
        let robot = project(spec, &toml);
        robot.write("scenarios/move.toml", "version = 1\nduration = 7");
        robot.synth(&["build", "."]).exits(0);
        robot.synth(&["sim", ".", "--trace", "ours.trace"]).exits(0);
        let theirs =
            on_the_hub(&robot, &with_stubs(&robot.read("build/pybricks/main.py"), &motors, 7500));
        for (port, size) in motors {
            let [ours, theirs] = [&robot.read("ours.trace"), &theirs].map(|trace| {
                let mut steps = trace.lines().filter_map(|line| line.strip_prefix('@')).skip(1);
                let done = steps.find(|step| step.contains(&format!(" {port}=true"))).expect(trace);
                done.split(' ').next().unwrap().parse::<u32>().unwrap()
            });
            println!("{size}, {angle} degrees at {speed}: {theirs} ms there, {ours} ms here");
            assert!(ours.abs_diff(theirs) <= 30);
        }
    }
}
