//! Finds a motor that an output reverses or restarts without end.
//!
//! A loop beneath the controller, as for balancing, changes no output. A robot that zigzags along a line
//! does, but in answer to a sensor, and it gets somewhere. Neither is reported. Nor is a task that says to go
//! to and fro, unless a reading that flickers makes it do so.

use synth_run::{Run, Step};
use synth_spec::{Advice, Change, Diagnostic, ElementKind, Kind, Player, Role, VarId};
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

/// Why an output shakes a motor.
enum Cause<'a> {
    /// It changes although no input does.
    Dithers,
    /// It follows this input.
    Flickers(&'a Input),
    /// The motor's own movement makes it change.
    Swings,
}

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
            // Moves that the rules let follow each other are a dance, and no accident.
            let is_a_dance = self.prompter(&last).is_some_and(is_an_end) && !self.has_goals();
            (endless && is_unasked && !is_a_dance).then_some((Cause::Swings, last))
        };
        let (cause, burst) = trembling.or_else(swinging)?;

        let harm = format!("motor {} shakes", self.motor_name(port));
        let (times, from, to) = (burst.jolts.len(), seconds(burst.from), seconds(burst.to));
        let message = format!("{harm}: it reverses or restarts {times} times from {from} to {to}");
        let id = match cause {
            Cause::Flickers(input) if self.is_commanded(burst.output) => input.variable,
            _ => burst.output.variable,
        };
        let variable = self.spec.variable(id);
        let label =
            format!("`{}` changes {} times", variable.name, changes(burst.steps, id).count());
        let warning = Diagnostic::warning(message).at(variable.span, label);
        let warning = match cause {
            Cause::Dithers => warning.with_help(
                "the controller changes it although no input changes. Add a guarantee that keeps the \
                 command until the move has ended, and assume progress only while it is kept: \
                 `asm GF moving -> arrived;`",
            ),
            Cause::Flickers(input) => {
                let help = format!("the command follows `{}`, which flickers", input.name);
                warning.proposing(self.filters(input, &help)).with_help(help)
            }
            Cause::Swings if self.has_goals() => warning.with_help(
                "nothing but the motor's own movement makes it change. A goal such as `GF at = HIGH` asks \
                 for that again and again, for ever; tie it to a request, as in `response(call, at = HIGH)`",
            ),
            Cause::Swings => warning.with_help("nothing but the motor's own movement makes it change"),
        };
        Some(Symptom { time: burst.from, harm: Some(harm), warning })
    }

    fn has_goals(&self) -> bool {
        let mut goals = self.spec.constraints_of(Player::System, Kind::Justice);
        goals.any(|it| self.spec.element(it.element).kind == ElementKind::Guarantee)
    }

    /// Filters for an input that flickers, the mildest first.
    fn filters(&self, input: &Input, observed: &str) -> Vec<Advice> {
        let is_a_switch = input.source.bounds() == Some((0, 1));
        let widths = [5, 20, 50].into_iter().filter(|&it| it > input.hysteresis && !is_a_switch);
        let debounced = i64::from(input.debounce_ticks * self.robot.tick_ms);
        let times = [60, 200].into_iter().filter(|&it| it > debounced);
        let filters =
            widths.map(|it| ("hysteresis", it)).chain(times.map(|it| ("debounce_ms", it)));
        let advice = |(key, value): (&str, i64)| {
            if self.spec.wire(input.variable).is_none() {
                let keys = ["inputs", &input.name, key].map(str::to_owned);
                let sentence = format!("{observed}. In robot.toml, give it `{key} = {value}`");
                return Advice::new(sentence, [Change::Set(keys.into(), value.to_string())]);
            }
            let written = input.name.split(['<', '>', '=', '(']).next().unwrap_or_default();
            let meant = format!("{written}({key}: {value})");
            let sentence = format!("{observed}. Write `{meant}`");
            Advice::new(sentence, [Change::Respell { written: written.to_owned(), meant }])
        };
        filters.map(advice).collect()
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

    /// The cause of a quick burst that no input asks for, or that gets the shaft nowhere.
    fn trembles(&self, burst: &Burst, samples: &[Sample], port: usize) -> Option<Cause<'_>> {
        let inputs =
            self.spec.variable_ids().filter(|&id| self.spec.variable(id).role == Role::Input);
        let inputs = Vec::from_iter(inputs);
        let unprompted = changes(burst.steps, burst.output.variable)
            .filter(|pair| inputs.iter().all(|&input| changes(pair, input).next().is_none()));
        let is_commanded = self.is_commanded(burst.output);
        if !is_commanded && 2 * unprompted.count() > burst.changes {
            return Some(Cause::Dithers);
        }
        // The end of a move or of a time is no noise, and a task may mean to turn round at an angle.
        let input = self.prompter(burst).filter(|it| !is_an_end(it))?;
        if is_commanded && wiring::reads(self.robot, input, port) {
            return None;
        }
        let angles = motion::between(samples, burst.from, burst.to).iter();
        let angles = angles.map(|sample| sample.motors[port].angle);
        let range = angles.clone().fold(f32::MIN, f32::max) - angles.fold(f32::MAX, f32::min);
        (range < NOWHERE).then_some(Cause::Flickers(input))
    }

    /// Whether statements of tasks give an output its values.
    fn is_commanded(&self, output: &Output) -> bool {
        let mut statements = self.spec.tasks.iter().flat_map(|task| &task.statements);
        self.spec.wire(output.variable).is_some()
            || statements.any(|it| it.purpose.output == Some(output.variable))
    }

    /// The input that changes with most of the output's changes, if there is one. A reading of the world
    /// goes before the end of a move or of a time.
    fn prompter(&self, burst: &Burst) -> Option<&Input> {
        let along = |input: &Input| {
            let pairs = changes(burst.steps, burst.output.variable);
            pairs.flat_map(|pair| changes(pair, input.variable)).count()
        };
        let often = self.robot.inputs.iter().filter(|it| 2 * along(it) > burst.changes);
        often.max_by_key(|it| (!is_an_end(it), along(it)))
    }

    /// Whether the only inputs that change are those that read the motor itself.
    fn prompts_itself(&self, burst: &Burst, port: usize) -> bool {
        let mut others = self.robot.inputs.iter().filter(|it| !wiring::reads(self.robot, it, port));
        others.all(|input| changes(burst.steps, input.variable).next().is_none())
    }
}

/// Whether an input tells that a move or a time has ended.
fn is_an_end(input: &Input) -> bool {
    matches!(input.source, Source::Timer(_) | Source::Done(_) | Source::Stalled(_))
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
