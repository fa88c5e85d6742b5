//! Controllers against the interpreter, on seeded random tasks, with motors that take random times.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use synth::{Budget, Controller, ErrorKind, Machine, Project};
use synth_spec::Role;

use crate::common::Folder;
use crate::interpreter::{Memory, Run, Tick};
use crate::language::{Block, Condition, Generator, MOTORS, Statement, TICK_MS, braced};

const ROBOT: &str = r#"version = 1
motors = { arm = { port = "A", type = "large" }, claw = { port = "B", type = "large" } }
inputs = { a = { read = "button.left" }, b = { read = "button.right" } }
outputs = { lamp = { safe = false, otherwise = [] }, valve = { safe = "SHUT", otherwise = [] } }
"#;
const DECLARATIONS: &str = "import \"synth:wiring\"
env boolean a; env boolean b; sys boolean lamp; sys {SHUT, HOT, COLD} valve; aux Int(0..2) n;";

/// Each with the word that a task needs for it, and which of the lamp, the valve and the label it names.
const RULES: [(&str, &str, [bool; 3]); 6] = [
    ("alw b -> !arm.moving", "arm.", [false; 3]),
    ("alw !(arm.moving & claw.moving)", "arm. claw.", [false; 3]),
    ("G !lamp & next(lamp) -> !next(b)", "lamp", [true, false, false]),
    ("alw b -> valve = SHUT", "valve", [false, true, false]),
    ("G !inside & next(inside) -> !next(b)", "inside", [false, false, true]),
    ("alw motors.moving -> !a", "arm.", [false; 3]),
];

struct Case {
    text: String,
    trigger: Option<Condition>,
    body: Block,
    ruled: [bool; 3],
    /// Whether the interpreter has more than one run.
    is_free: bool,
}

fn case(seed: u64, chooses: bool, has_rule: bool) -> Case {
    let mut generator = Generator { rng: Rng::with_seed(seed), chooses };
    let block = generator.block(3, [true; 3]);
    // A task that has no end needs no assumption in order to reach it.
    let (trigger, body) = match generator.rng.u8(..4) {
        0 => (Some(generator.condition()), vec![Statement::Until(Condition::Time(4), block)]),
        _ => (None, vec![Statement::Repeat(None, block)]),
    };
    let when = trigger.as_ref().map(|it| format!("when {it}")).unwrap_or_default();
    let task = format!("task job {when} {}", braced(&body));
    let fits =
        |rule: &&(&str, &str, _)| has_rule && rule.1.split(' ').all(|word| task.contains(word));
    let fitting = Vec::from_iter(RULES.iter().filter(fits));
    let rule = generator.rng.choice(fitting);
    let mut text = format!("{DECLARATIONS}\n{task}\n");
    for (variable, use_of_it) in
        [("!lamp", "lamp ="), ("valve = SHUT", "valve ="), ("n = 0", "n = (")]
    {
        if !task.contains(use_of_it) {
            text += &format!(
                "task unused{} {{ {}; }}\n",
                text.len(),
                variable.replace("!lamp", "lamp = false")
            );
        }
    }
    text.extend(rule.map(|it| format!("asm GF !a & !b;\ngar rule: {};\n", it.0)));
    let ruled = rule.map_or([false; 3], |it| it.2);
    Case { text, trigger, body, ruled, is_free: chooses || rule.is_some() }
}

/// The values of one step, by name.
type Step = BTreeMap<String, String>;

/// The motors and the clock, as the runtime shows them to the controller.
struct World {
    rng: Rng,
    done: [bool; 2],
    /// For each output, in how many ticks it has not changed.
    ages: BTreeMap<String, usize>,
}

impl World {
    fn input(&mut self, name: &str, last: &Step) -> bool {
        if let Some((timer, ms)) = name.split_once(">=") {
            let ticks = ms.trim_end_matches("ms").parse::<usize>().expect("a time") / TICK_MS;
            return self.ages.get(timer).is_some_and(|&age| age + 1 >= ticks);
        }
        let Some(motor) = MOTORS.iter().position(|it| name == format!("{it}.done")) else {
            return self.rng.u8(..3) == 0;
        };
        let is_paused =
            last.get(&format!("{}.paused", MOTORS[motor])).is_some_and(|it| it == "true");
        self.done[motor] = match last.get(MOTORS[motor]).map_or("stop()", |it| it) {
            "stop()" | "none()" => true,
            command if command.starts_with("run") || self.ages[MOTORS[motor]] == 0 => false,
            _ => self.done[motor] || !is_paused && self.rng.bool(),
        };
        self.done[motor]
    }
}

/// Whether the interpreter's tick has done what the controller's step did.
fn agrees(tick: &Tick, last: &Step, step: &Step) -> bool {
    let is = |name: &str, value: String| {
        step.get(name).is_none_or(|it| it.trim_end_matches("+again") == value)
    };
    let motors_agree = MOTORS.iter().enumerate().all(|(motor, name)| {
        let (command, is_busy) = (tick.now.commands[motor].clone(), tick.now.busy[motor]);
        let is_paused = step.get(&format!("{name}.paused")).is_some_and(|it| it == "true");
        let is_a_move = command.as_ref().is_some_and(|it| it.starts_with("move_by"));
        is(name, command.unwrap_or("none()".into()))
            && (!is_a_move || tick.started[motor] == (last.get(*name) != step.get(*name)))
            && (is_busy || !is_paused)
            && is(&format!("{name}.moving"), (is_busy && !is_paused).to_string())
    });
    let led =
        tick.now.led.map_or("none()", |is_red| if is_red { "led(red)" } else { "led(green)" });
    motors_agree
        && is("lamp", tick.now.lamp.to_string())
        && is("n", tick.now.count.to_string())
        && is("valve", ["SHUT", "HOT", "COLD"][tick.now.valve as usize].into())
        && is("led", led.into())
        && is("inside", tick.is_inside.to_string())
}

/// Every state that the interpreter can reach from `state` by doing what `step` did.
fn followers(
    case: &Case,
    (run, before): &(Run, Memory),
    done: [bool; 2],
    [last, step]: [&Step; 2],
) -> Vec<(Run, Memory)> {
    let (mut found, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(mut choices) = pending.pop() {
        let mut made = 0;
        let mut choose = |ways: usize| {
            assert!(case.is_free);
            if made == choices.len() {
                pending.extend((1..ways).map(|way| [&choices[..], &[way]].concat()));
                choices.push(0);
            }
            made += 1;
            choices[made - 1]
        };
        let inputs = ["a", "b"].map(|name| step[name] == "true");
        let (now, mut run, ruled) = (before.clone(), run.clone(), case.ruled);
        let (started, is_inside, choose) = ([false; 2], false, &mut choose);
        let mut tick = Tick { inputs, done, before, now, started, is_inside, ruled, choose };
        let starts = case.trigger.as_ref().map_or(last.is_empty(), |it| tick.holds(it, 0));
        tick.task(&case.body, &mut run, starts);
        found.extend(agrees(&tick, last, step).then_some((run, tick.now)));
    }
    found
}

/// Plays one random run, and gives its steps.
fn play(case: &Case, project: &Project, controller: &Controller, seed: u64) -> Vec<Step> {
    let mut world = World { rng: Rng::with_seed(seed), done: [true; 2], ages: BTreeMap::new() };
    let (mut machine, mut steps) = (Machine::new(controller), vec![Step::new()]);
    let mut states = BTreeSet::from([(None, Memory::default())]);
    let variables = &project.spec.variables;
    for _ in 0..120 {
        let last = &steps[steps.len() - 1];
        let inputs = variables.iter().filter(|it| it.role == Role::Input);
        let inputs = Vec::from_iter(inputs.map(|it| i64::from(world.input(&it.name, last))));
        let values =
            machine.step(&inputs).unwrap_or_else(|it| panic!("{it:?}\n{}\n{last:?}", case.text));
        let step = Step::from_iter(
            variables
                .iter()
                .zip(values)
                .map(|(it, value)| (it.name.clone(), it.domain.show(value))),
        );
        for (name, value) in &step {
            let age = world.ages.entry(name.clone()).or_default();
            *age = if last.get(name) == Some(value) { *age + 1 } else { 0 };
        }
        let next =
            states.iter().flat_map(|state| followers(case, state, world.done, [last, &step]));
        let next = BTreeSet::from_iter(next);
        assert!(!next.is_empty(), "{}\nfrom {states:?}\n{last:?}\n{step:?}", case.text);
        states = next;
        steps.push(step);
    }
    steps.split_off(1)
}

/// The runs of the case's controller; none if it is unrealizable.
fn runs(case: &Case) -> Vec<Vec<Step>> {
    let folder = Folder::with_spec(&case.text);
    folder.write("robot.toml", ROBOT);
    let project = Project::read(folder.path("spec.spectra"))
        .unwrap_or_else(|it| panic!("{it}\n{}", case.text));
    let budget = Budget::default();
    let unverified = match project.synthesize(&budget) {
        Err(error) if *error.kind() == ErrorKind::Unrealizable => return Vec::new(),
        result => result.unwrap_or_else(|it| panic!("{it}\n{}", case.text)),
    };
    project.verify(&unverified, &budget).unwrap_or_else(|it| panic!("{it}\n{}", case.text));
    (0..4).map(|seed| play(case, &project, unverified.controller(), seed)).collect()
}

/// `SYNTH_TASKS` asks for more cases than the few of every run.
fn seeds(first: u64) -> std::ops::Range<u64> {
    let count = std::env::var("SYNTH_TASKS").map_or(16, |it| it.parse().expect("a number"));
    first..first + count
}

#[test]
fn with_no_rule_and_no_choice_the_controller_is_the_interpreter() {
    for seed in seeds(0) {
        let case = case(seed, false, false);
        assert!(!runs(&case).is_empty(), "{}", case.text);
    }
}

#[test]
fn with_a_choice_the_controller_is_one_of_the_interpreters_runs() {
    for seed in seeds(1_000_000) {
        let case = case(seed, true, false);
        assert!(!runs(&case).is_empty(), "{}", case.text);
    }
}

#[test]
fn a_rule_only_delays_and_pauses_and_does_so_only_when_it_must() {
    let mut pauses = 0;
    for seed in seeds(2_000_000) {
        let case = case(seed, seed % 3 == 0, true);
        for step in runs(&case).concat() {
            let holds = |name: &str| step.get(name).is_some_and(|it| it == "true");
            let is_needed = match () {
                () if case.text.contains("b -> !arm.moving") => holds("b"),
                () if case.text.contains("& claw.moving") => holds("claw.moving"),
                () => holds("a"),
            };
            assert!(!holds("arm.paused") || is_needed, "{}\n{step:?}", case.text);
            pauses += usize::from(holds("arm.paused"));
        }
    }
    assert!(pauses > 0);
}
