//! Finds a motor that an output reverses or restarts without end.
//!
//! A loop beneath the controller, as for balancing, changes no output. A robot that zigzags along a line
//! does, but in answer to a sensor, and it gets somewhere. Neither is reported. Nor is a task that says to go
//! to and fro, unless a reading that flickers makes it do so.

use synth_run::{Run, Step};
use synth_spec::{Diagnostic, Role, VarId};
use synth_wiring::{Input, Output, Source};

use super::motion::{self, Sample};
use super::symptoms::Symptom;
use super::{Bench, seconds, wiring};

/// A *jolt* is a reversal or a restart. So many in a row, over at least this time, are looked into.
const JOLTS: usize = 8;
const LASTING_MS: u64 = 2000;
/// The longest gap between two jolts of a motor that trembles, unless three ticks are longer, and of one
/// that swings to and fro.
const TREMBLING_MS: u64 = 500;
const SWINGING_MS: u64 = 2000;
/// A shaft has reversed once it turns the other way at this many degrees a second.
const TURNING: f32 = 15.0;
/// A shaft that stays within this many degrees gets nowhere.
const NOWHERE: f32 = 30.0;

const DITHERS: &str = "the controller changes it although no input changes. Add a guarantee that keeps the \
    command until the move has ended, and assume progress only while it is kept: `asm GF moving -> arrived;`";
const FLICKERS: &str =
    "it follows an input that flickers. Give that input `hysteresis` or `debounce_ms`";
const FLICKERS_IN_PLACE: &str = "the task follows a reading that flickers. Give it `hysteresis` or \
    `debounce_ms`, as in `eye.reflection(hysteresis: 5) < 30` or `bumper.pressed(debounce_ms: 40)`";
const SWINGS: &str = "nothing but the motor's own movement makes it change. A goal such as `GF at = HIGH` asks \
    for that again and again, for ever; tie it to a request, as in `response(call, at = HIGH)`, or to a timer";

/// Jolts in a row, and the output that changed most often meanwhile.
struct Burst<'a> {
    jolts: &'a [u64],
    from: u64,
    to: u64,
    steps: &'a [Step],
    output: &'a Output,
    changes: usize,
}

impl Bench<'_> {
    /// The first time that the motor on this port trembles, or else swings until the run ends.
    pub(super) fn shaking(&self, run: &Run, samples: &[Sample], port: usize) -> Option<Symptom> {
        let jolts = jolts(samples, port);
        let bursts = |gap| {
            let rows = jolts.chunk_by(move |a, b| b - a <= gap);
            rows.filter_map(|jolts| self.burst(run, jolts, port))
        };
        let quick = TREMBLING_MS.max(3 * u64::from(self.robot.tick_ms));
        let trembling = bursts(quick).find_map(|it| Some((self.trembles(&it, samples, port)?, it)));
        let swinging = || {
            let last = bursts(SWINGING_MS).next_back()?;
            let endless = last.to + SWINGING_MS >= samples.last()?.time;
            let is_unasked = !self.is_commanded(last.output) && self.prompts_itself(&last, port);
            (endless && is_unasked).then_some((SWINGS, last))
        };
        let (help, burst) = trembling.or_else(swinging)?;

        let harm = format!("motor {} shakes", self.motor_name(port));
        let (times, from, to) = (burst.jolts.len(), seconds(burst.from), seconds(burst.to));
        let message = format!("{harm}: it reverses or restarts {times} times from {from} to {to}");
        let cause = self.flickering(&burst, port).filter(|_| self.is_commanded(burst.output));
        let id = cause.unwrap_or(burst.output.variable);
        let variable = self.spec.variable(id);
        let label =
            format!("`{}` changes {} times", variable.name, changes(burst.steps, id).count());
        let help = if self.spec.wire(id).is_some() { FLICKERS_IN_PLACE } else { help };
        let warning = Diagnostic::warning(message).at(variable.span, label).with_help(help);
        Some(Symptom { time: burst.from, harm: Some(harm), warning })
    }

    /// None if the jolts are too few, or if no output accounts for half of them.
    fn burst<'a>(&'a self, run: &'a Run, jolts: &'a [u64], port: usize) -> Option<Burst<'a>> {
        let (from, to) = (*jolts.first()?, *jolts.last()?);
        if jolts.len() < JOLTS || to - from < LASTING_MS {
            return None;
        }
        let before = |time| run.steps.partition_point(|step| step.time < Some(time));
        let steps = &run.steps[before(from)..before(to)];
        let outputs = self.robot.outputs.iter().filter(|it| wiring::moves(self.robot, it, port));
        let counted = outputs.map(|output| (output, changes(steps, output.variable).count()));
        let (output, changes) = counted.max_by_key(|(_, changes)| *changes)?;
        (2 * changes >= jolts.len()).then_some(Burst { jolts, from, to, steps, output, changes })
    }

    /// Help for a quick burst that no input asks for, or that gets the shaft nowhere.
    fn trembles(&self, burst: &Burst, samples: &[Sample], port: usize) -> Option<&'static str> {
        let inputs =
            self.spec.variable_ids().filter(|&id| self.spec.variable(id).role == Role::Input);
        let inputs = Vec::from_iter(inputs);
        let unprompted = changes(burst.steps, burst.output.variable)
            .filter(|pair| inputs.iter().all(|&input| changes(pair, input).next().is_none()));
        if self.is_commanded(burst.output) {
            self.flickering(burst, port)?;
        } else if 2 * unprompted.count() > burst.changes {
            return Some(DITHERS);
        }
        let angles = motion::between(samples, burst.from, burst.to).iter();
        let angles = angles.map(|sample| sample.motors[port].angle);
        let range = angles.clone().fold(f32::MIN, f32::max) - angles.fold(f32::MAX, f32::min);
        (range < NOWHERE).then_some(FLICKERS)
    }

    /// Whether statements of tasks give an output its values.
    fn is_commanded(&self, output: &Output) -> bool {
        let mut statements = self.spec.tasks.iter().flat_map(|task| &task.statements);
        self.spec.wire(output.variable).is_some()
            || statements.any(|it| it.purpose.output == Some(output.variable))
    }

    /// The reading of the world that changes with most of the output's changes, if there is one.
    fn flickering(&self, burst: &Burst, port: usize) -> Option<VarId> {
        let is_of_the_world = |input: &&Input| {
            !matches!(input.source, Source::Timer(_) | Source::Done(_))
                && !wiring::reads(self.robot, input, port)
        };
        let along = |input: &Input| {
            let pairs = changes(burst.steps, burst.output.variable);
            (pairs.flat_map(|pair| changes(pair, input.variable)).count(), input.variable)
        };
        let (times, input) = self.robot.inputs.iter().filter(is_of_the_world).map(along).max()?;
        (2 * times > burst.changes).then_some(input)
    }

    /// Whether the only inputs that change are those that read the motor itself.
    fn prompts_itself(&self, burst: &Burst, port: usize) -> bool {
        let mut others = self.robot.inputs.iter().filter(|it| !wiring::reads(self.robot, it, port));
        others.all(|input| changes(burst.steps, input.variable).next().is_none())
    }
}

/// The pairs of neighbouring steps between which a variable changes.
fn changes(steps: &[Step], variable: VarId) -> impl Iterator<Item = &[Step]> {
    let index = variable.index();
    steps.windows(2).filter(move |pair| pair[0].values[index] != pair[1].values[index])
}

/// The times at which a motor is started, or turns the other way than it last did.
fn jolts(samples: &[Sample], port: usize) -> Vec<u64> {
    let (mut times, mut driven, mut forward) = (Vec::new(), false, None);
    for Sample { time, motors } in samples {
        let motor = motors[port];
        let started = motor.driven && !driven;
        driven = motor.driven;
        let now = (motor.speed.abs() >= TURNING).then_some(motor.speed > 0.0);
        let reversed = now.zip(forward).is_some_and(|(now, before)| now != before);
        // A start in the other direction is one jolt, not two.
        forward = if started { None } else { now.or(forward) };
        times.extend((started || reversed).then_some(*time));
    }
    times
}
