//! The C, Rust and Python controllers against the interpreter, step for step.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

use fastrand::Rng;
use synth_codegen::{Error, File, Firmware};
use synth_controller::{
    Assignment, Check, Controller, Domain, Edge, Mention, Node, Origin, Program, Role, Slot,
    Variable,
};
use synth_spec::Spec;

use crate::common::{Folder, run};
use crate::pybricks::compiled_size;
use crate::runs::{self, Draw, Step, of_role, words};
use crate::tools::{self, ROBOTS, call, compile, micropython, robot_spec, synthesize, write_all};

/// Holds each controller to seeded runs in all three languages. Gives the steps answered for each.
pub(crate) fn agree(
    subjects: &[(Spec, Controller)],
    draw: Draw,
    seeds: u64,
    length: usize,
) -> Vec<usize> {
    let mut rust = RustProgram::default();
    let check = |(spec, controller): &(Spec, Controller)| {
        let firmware = Firmware::new(controller).unwrap();
        let runs = Vec::from_iter((0..seeds).map(|seed| draw(spec, controller, seed, length)));
        c_agrees(&firmware, controller, &runs);
        module_agrees(&firmware, controller, &runs);
        runs.iter().for_each(|steps| python_agrees(&firmware, spec, controller, steps));
        rust.add(&firmware, &runs);
        runs.iter().flatten().filter(|step| step.answer.is_ok()).count()
    };
    let answered = subjects.iter().map(check).collect();
    rust.agrees();
    answered
}

fn c_agrees(firmware: &Firmware, controller: &Controller, runs: &[Vec<Step>]) {
    let folder = Folder::new();
    write_all(&folder, &firmware.c());
    compile(&folder, "cc", ".", &[]);
    answers_on_text(|| folder.command(folder.path("program"), &[]), controller, runs);
}

/// The `python` target, on CPython and on MicroPython.
fn module_agrees(firmware: &Firmware, controller: &Controller, runs: &[Vec<Step>]) {
    let folder = Folder::new();
    write_all(&folder, &firmware.python());
    for python in crate::python::interpreters() {
        answers_on_text(|| folder.command(&python, &["controller.py"]), controller, runs);
    }
}

fn answers_on_text(program: impl Fn() -> Command, controller: &Controller, runs: &[Vec<Step>]) {
    for steps in runs {
        let (mut input, mut expected) = (String::new(), String::new());
        for Step { inputs, answer } in steps {
            writeln!(input, "{}", words(controller, Role::Input, inputs).join(" ")).unwrap();
            match answer {
                Ok(outputs) => {
                    writeln!(expected, "{}", words(controller, Role::Output, outputs).join(" "))
                }
                Err(name) => writeln!(expected, "violated: {name}"),
            }
            .unwrap();
        }
        let refused = steps.last().is_some_and(|step| step.answer.is_err());
        let ran = run(program(), &input).exits(refused.into());
        assert_eq!(ran.out, expected, "{:?} of {}", program(), controller.origin.name);
    }
}

/// The whole Pybricks program, with hooks that feed it these steps.
fn python_program(
    firmware: &Firmware,
    spec: &Spec,
    controller: &Controller,
    steps: &[Step],
) -> Result<Vec<File>, Error> {
    let mut toml = String::from("version = 1\n");
    for variable in of_role(controller, Role::Input) {
        writeln!(toml, "inputs.'{}'.hook = 'feed'", variable.name).unwrap();
    }
    for output in spec.variables.iter().filter(|v| v.role == synth_spec::Role::Output) {
        let safe = output.domain.show(output.domain.bounds().0);
        writeln!(toml, "outputs.'{}' = {{ safe = '{safe}', otherwise = [] }}", output.name)
            .unwrap();
    }
    let robot = synth_wiring::read("robot.toml".into(), toml, spec).unwrap();
    let values = Vec::from_iter(steps.iter().flat_map(|step| &step.inputs));
    firmware.pybricks_program(
        &robot,
        Some(&format!("FEED = {values:?}\ndef hook_feed(): return FEED.pop(0)")),
        synth_codegen::Purpose::Run,
    )
}

fn python_agrees(firmware: &Firmware, spec: &Spec, controller: &Controller, steps: &[Step]) {
    let folder = Folder::new();
    write_all(&folder, &python_program(firmware, spec, controller, steps).unwrap());
    folder.write("script", format!("{} end .\n", 20 * steps.len().max(1) - 1));
    let ran = micropython(&folder, ".", "4");
    let expected = steps.iter().enumerate().map(|(tick, Step { inputs, answer })| {
        let mut line = vec![format!("@{}", 20 * tick)];
        line.extend(words(controller, Role::Input, inputs));
        if let Ok(outputs) = answer {
            line.push("->".into());
            line.extend(words(controller, Role::Output, outputs));
        }
        line.join(" ")
    });
    let trace = Vec::from_iter(ran.out.lines().filter(|line| line.starts_with('@')));
    assert_eq!(
        trace,
        Vec::from_iter(expected),
        "Python of {}: {}",
        controller.origin.name,
        ran.err
    );
    if let Some(Step { answer: Err(name), .. }) = steps.last() {
        assert!(ran.out.contains(&format!("the assumption {name} (line")));
        assert!(ran.out.ends_with("# outcome: violation\n"));
    }
}

/// Every controller as a module of one program, since rustc is slow to start.
#[derive(Default)]
struct RustProgram {
    modules: Vec<String>,
    main: String,
    expected: String,
}

impl RustProgram {
    fn add(&mut self, firmware: &Firmware, runs: &[Vec<Step>]) {
        let module = self.modules.len();
        self.modules.push(firmware.rust().remove(0).text);
        for steps in runs {
            let inputs = Vec::from_iter(steps.iter().map(|step| &step.inputs));
            writeln!(self.main, "    replay!(m{module}, {inputs:?});").unwrap();
            steps
                .iter()
                .for_each(|step| writeln!(self.expected, "m{module} {:?}", step.answer).unwrap());
        }
    }

    fn agrees(self) {
        let folder = Folder::new();
        let mut library = String::from("#![no_std]\n");
        for (index, text) in self.modules.iter().enumerate() {
            folder.write(&format!("m{index}.rs"), text);
            writeln!(library, "pub mod m{index};").unwrap();
        }
        folder.write("controllers.rs", library);
        let replay = std::fs::read_to_string(tools::fixture("replay.rs.in")).unwrap();
        folder.write("main.rs", format!("{replay}\nfn main() {{\n{}}}\n", self.main));
        let rustc = |args: &[&str]| {
            call(&folder, "rustc", &[&["--edition=2024", "-Dwarnings"], args].concat()).exits(0)
        };
        rustc(&["--crate-type=lib", "controllers.rs"]);
        rustc(&["--extern", "controllers=libcontrollers.rlib", "main.rs"]);
        let ran = call(&folder, folder.path("main"), &[]).exits(0);
        assert_eq!(Vec::from_iter(ran.out.lines()), Vec::from_iter(self.expected.lines()));
    }
}

/// A controller of random nodes, which no specification's would be so kind as to reach all of.
fn random(seed: u64, pairs: usize, nodes: usize) -> (Spec, Controller) {
    let mut rng = Rng::with_seed(seed);
    let (mut text, mut variables) = (String::new(), Vec::new());
    for (role, keyword) in [(Role::Input, "env"), (Role::Output, "sys")] {
        for index in 0..pairs {
            let (domain, written) = match index % 3 {
                0 => (Domain::Boolean, "boolean"),
                1 => (Domain::Int { low: 5, high: 12 }, "Int(5..12)"),
                _ => (Domain::Enum(["A", "B", "C", "D"].map(String::from).into()), "{A, B, C, D}"),
            };
            writeln!(text, "{keyword} {written} {keyword}{index};").unwrap();
            variables.push(Variable {
                name: format!("{keyword}{index}"),
                role,
                domain,
                safe: None,
            });
        }
    }
    let name = format!("random{seed}");
    let mut controller = Controller {
        origin: Origin { name, hash: "0".into(), tool: "0".into(), verified: true },
        variables,
        assumptions: vec![Mention { name: "rarely".into(), line: 1 }],
        goals: Vec::new(),
        first: Program::default(),
        later: Program::default(),
        hints: Default::default(),
        table: Default::default(),
    };
    let (bits, inputs) = (controller.bit_count(), controller.bit_count() / 2);
    // The first step reads no old bit, so it gets the first quarter of the nodes.
    for index in 0..nodes {
        let is_new = index <= nodes / 4 || rng.bool();
        let slot =
            if is_new { Slot::new(rng.usize(..inputs)) } else { Slot::old(rng.usize(..bits)) };
        let mut edge =
            || Edge(rng.u32(2 * index.saturating_sub(nodes / 8 + 2) as u32..2 * index as u32 + 2));
        controller.table.nodes.push(Node { slot, low: edge(), high: edge() });
    }
    let mut program = |below: usize| {
        let mut root = || Edge(rng.u32(below as u32..2 * below as u32 + 2));
        Program {
            assignments: (inputs..bits).map(|bit| Assignment { bit, root: root() }).collect(),
            checks: vec![Check { assumption: 0, root: Edge::TRUE }],
            arrival: Vec::new(),
        }
    };
    (controller.first, controller.later) = (program(nodes / 4), program(nodes));
    controller.table.nodes.push(Node {
        slot: Slot::new(0),
        low: Edge::TRUE,
        high: Edge::to(nodes - 1, false),
    });
    controller.later.arrival.push(Check { assumption: 0, root: Edge::to(nodes, false) });
    controller.validate().unwrap();
    (text.parse().unwrap(), controller)
}

#[test]
fn tables_of_every_width_agree_with_the_interpreter() {
    let shapes = [(1, 4), (2, 40), (3, 300), (6, 1500), (40, 5000), (40, 20_000)];
    let subjects =
        Vec::from_iter((0..).zip(shapes).map(|(seed, (pairs, nodes))| random(seed, pairs, nodes)));
    assert!(agree(&subjects, runs::arbitrary, 2, 25).iter().all(|&answered| answered == 50));
}

#[test]
fn a_table_too_large_for_pybricks_is_refused_but_runs_in_c() {
    let (spec, controller) = random(0, 40, 150_000);
    let firmware = Firmware::new(&controller).unwrap();
    let refused = python_program(&firmware, &spec, &controller, &[]);
    assert!(matches!(refused, Err(Error::PybricksSize(bytes)) if bytes > 192 * 1024));
    c_agrees(&firmware, &controller, &[runs::arbitrary(&spec, &controller, 0, 3)]);
}

#[test]
fn a_program_just_within_the_limit_compiles_to_less_than_192_kib() {
    let (mut fits, mut too_many, mut program) = (84_000, 148_000, Vec::new());
    while too_many - fits > 2000 {
        let nodes = (fits + too_many) / 2;
        let (spec, controller) = random(0, 3, nodes);
        match python_program(&Firmware::new(&controller).unwrap(), &spec, &controller, &[]) {
            Ok(files) => (fits, program) = (nodes, files),
            Err(_) => too_many = nodes,
        }
    }
    let folder = Folder::new();
    write_all(&folder, &program);
    let size = compiled_size(&folder, "main.py");
    assert!((160 * 1024..192 * 1024).contains(&size), "{size}");
}

#[test]
fn the_six_robots_agree_with_the_interpreter() {
    let subjects = ROBOTS.map(|robot| synthesize(&robot_spec(robot)));
    assert_eq!(agree(&subjects, runs::fair, 2, 200), [400; 6]);
}

fn syntech15() -> Vec<PathBuf> {
    let corpus = PathBuf::from(std::env::var_os("SYNTH_CORPUS").expect("SYNTH_CORPUS is set"));
    let verdicts = std::fs::read_to_string(corpus.join("verdicts.tsv")).unwrap();
    let rows = verdicts.lines().map(|line| Vec::from_iter(line.split('\t')));
    let rows = rows.filter(|row| row[0].starts_with("SYNTECH15/") && row[1] == "realizable");
    rows.map(|row| corpus.join(row[0])).collect()
}

#[test]
#[ignore = "needs SYNTH_CORPUS"]
fn corpus_controllers_agree_and_fit_pybricks() {
    let subjects = Vec::from_iter(syntech15().iter().map(|path| synthesize(path)));
    assert_eq!(subjects.len(), 61);
    let answered = agree(&subjects, runs::fair, 2, 100);
    let size = |(_, controller): &(_, _)| Firmware::new(controller).unwrap().size().table_bytes;
    let mut sizes = Vec::from_iter(subjects.iter().map(size));
    sizes.sort_unstable();
    println!("table bytes: median {}, largest {}", sizes[30], sizes[60]);
    assert_eq!(answered, [200; 61]);
    assert!(sizes[30] < 4096);
}
