//! Trouble that breaks no constraint and no expectation: above all, a wait that does not end.

use synth_run::{Run, Wait, tasks};
use synth_spec::{Advice, Change, Diagnostic, ElementKind, Position, Spec};
use synth_wiring::{Input, Robot, Source, as_key};
use synth_world::{MOTOR_PORTS, Port};

use super::motion::{self, LOOK_MS, Sample};
use super::{Bench, seconds};

/// A wait is worth a warning if for this long nothing turned, or a motor was stalled. Half of it is
/// enough if both are so.
const STUCK_MS: u64 = 10_000;
/// A motor is named in such a warning if it was stalled for this long.
const STALLED_MS: u64 = 2000;

/// A warning about one run.
pub(super) struct Symptom {
    /// When it began.
    pub(super) time: u64,
    /// If a motor suffers from it: a phrase that is the same whenever this trouble comes back.
    pub(super) harm: Option<String>,
    pub(super) warning: Diagnostic,
}

impl Bench<'_> {
    /// `` `left` (B) ``, by the name in `robot.toml`.
    pub(super) fn motor_name(&self, port: usize) -> String {
        let motor = self.robot.motors.iter().find(|motor| Port::of_motor(motor).index() == port);
        let port = Port::Motor(port);
        motor.map_or(port.to_string(), |motor| format!("`{}` ({port})", motor.name))
    }

    /// "with motor `left` (B) stalled", if any motor was for at least this time.
    pub(super) fn stalled(&self, samples: &[Sample], least: u64) -> Option<String> {
        let ports = (0..MOTOR_PORTS).filter(|&port| stalled_for(samples, port) >= least);
        match &Vec::from_iter(ports.map(|port| self.motor_name(port)))[..] {
            [] => None,
            [one] => Some(format!("with motor {one} stalled")),
            [most @ .., last] => {
                Some(format!("with motors {} and {last} stalled", most.join(", ")))
            }
        }
    }

    /// A warning for each assumption that waited while the robot was stuck. A goal gets one too, unless
    /// such an assumption explains it. A wait in which a deadline was missed has been reported as that.
    /// `samples` cover the time in which the program ran and was not paused.
    pub(super) fn long_waits(&self, run: &Run, samples: &[Sample], file: &str) -> Vec<Symptom> {
        let all = synth_run::hold_ups(self.spec, run);
        let is_stuck = |wait: &Wait| self.is_stuck(run, wait, &all, samples);
        let mut waits =
            Vec::from_iter(all.iter().copied().filter(|it| !it.noticed && is_stuck(it)));
        waits.sort_by_key(|wait| (wait.element, std::cmp::Reverse(wait.length())));
        waits.dedup_by_key(|wait| wait.element);
        let is_assumed = |it: &Wait| self.spec.element(it.element).kind == ElementKind::Assumption;
        let (mut assumptions, mut goals): (Vec<_>, Vec<_>) =
            waits.into_iter().partition(is_assumed);
        // "The pause ends" is also false while a move is blocked, but another fact says that better.
        let all = assumptions.clone();
        assumptions.retain(|wait| {
            let explains = |other: &Wait| !self.awaits_resuming(other) && overlap(wait, other);
            !self.awaits_resuming(wait) || !all.iter().any(explains)
        });

        let mut symptoms = Vec::new();
        for wait in &assumptions {
            let held_up = Vec::from_iter(goals.extract_if(.., |goal| overlap(goal, wait)));
            let mut symptom = self.long_wait(run, wait, &held_up, samples);
            let proposals = self.deadlines(run, wait, symptom.harm.is_some().then_some(file));
            symptom.warning = symptom.warning.proposing(proposals);
            symptoms.push(symptom);
        }
        symptoms.extend(goals.iter().map(|goal| self.long_wait(run, goal, &[], samples)));
        symptoms
    }

    /// Whether for long nothing turned although it should have, or a motor was stalled.
    fn is_stuck(&self, run: &Run, wait: &Wait, all: &[Wait], samples: &[Sample]) -> bool {
        let is_assumed = |it: &Wait| self.spec.element(it.element).kind == ElementKind::Assumption;
        if wait.length() < STUCK_MS / 2 || is_by_design(self.spec, self.robot, wait) {
            return false;
        }
        // A robot may rightly stand still while it counts, or until someone presses a button.
        let is_held_up = !is_assumed(wait) || self.awaits_resuming(wait);
        let pauses = all.iter().filter(|it| is_held_up && is_by_design(self.spec, self.robot, it));
        let pauses = Vec::from_iter(pauses);
        let read = tasks::reads(self.spec, wait.element);
        let timers =
            self.robot.inputs.iter().filter(|it| !is_assumed(wait) || read.contains(&it.variable));
        let ends = Vec::from_iter(timers.filter_map(|it| Some((it, it.stages().last()?.1))));
        let is_meant = |time: u64| {
            let step = run.steps[..run.steps.partition_point(|it| it.time <= Some(time))].last();
            let values = step.filter(|it| !it.refused).map(|it| &it.values[..]);
            pauses.iter().any(|it| (it.from..=it.to).contains(&time))
                || values.is_some_and(|values| {
                    ends.iter().any(|&(it, last)| self.counts(it, last, values))
                })
        };
        let samples = motion::between(samples, wait.from, wait.to);
        let still = |sample: &Sample| sample.motors.iter().all(|motor| motor.is_at_rest());
        let blocked =
            |sample: &Sample| still(sample) && sample.motors.iter().any(|it| it.is_stalled());
        time_of(samples, |it| still(it) && !is_meant(it.time)) >= STUCK_MS
            || time_of(samples, blocked) >= STUCK_MS / 2
            || (0..MOTOR_PORTS).any(|port| stalled_for(samples, port) >= STUCK_MS)
    }

    /// Whether a timer is on its way to its `last` value.
    fn counts(&self, input: &Input, last: i64, values: &[i64]) -> bool {
        let Source::Timer(timer) = &input.source else { return false };
        let holds = |(output, those): &(usize, Vec<i64>)| {
            those.contains(&values[self.robot.outputs[*output].variable.index()])
        };
        values[input.variable.index()] != last && timer.conditions.iter().all(holds)
    }

    /// Deadlines for an assumption that waited too long. A scenario that stalls a motor must then expect it
    /// to break, so `stalled_in` names its file.
    fn deadlines(&self, run: &Run, wait: &Wait, stalled_in: Option<&str>) -> Vec<Advice> {
        let Some(file) = stalled_in else { return Vec::new() };
        if self.robot.watched().contains(&wait.element) || self.awaits_resuming(wait) {
            return Vec::new();
        }
        let name = &self.spec.element(wait.element).name;
        let others = synth_run::waits(self.spec, run).into_iter();
        let usual =
            others.filter(|it| it.element == wait.element && it.ended && !overlap(it, wait));
        let longest = usual.map(|it| it.length()).max().unwrap_or(0);
        let ms = (2 * longest).max(STUCK_MS / 2).next_multiple_of(1000);
        let keys = vec!["assumptions".to_owned(), name.clone()];
        let (entry, change) =
            match self.robot.assumptions.iter().any(|it| it.element == wait.element) {
                true => (
                    format!("{}.deadline_ms = {ms}", as_key(name)),
                    Change::Set([keys, vec!["deadline_ms".into()]].concat(), ms.to_string()),
                ),
                false => {
                    let value = format!("{{ deadline_ms = {ms}, tolerated = true }}");
                    (format!("{} = {value}", as_key(name)), Change::Set(keys, value))
                }
            };
        let sentence = format!(
            "a robot pushes for ever unless the assumption has a deadline: under `[assumptions]` in \
             robot.toml, write `{entry}`"
        );
        let expected = Advice::new(
            format!("{sentence}.\nThen let the scenario expect `broken = \"{name}\"`"),
            [change.clone(), expecting_broken(file, name)],
        );
        vec![Advice::new(sentence, [change]), expected]
    }

    /// Whether it is the wiring's fact that a paused move is resumed. A pause may rightly last any time,
    /// so that fact takes no deadline.
    fn awaits_resuming(&self, wait: &Wait) -> bool {
        let name = &self.spec.element(wait.element).name;
        name.starts_with("wiring_") && name.ends_with("_resumes")
    }

    fn long_wait(&self, run: &Run, wait: &Wait, held_up: &[Wait], samples: &[Sample]) -> Symptom {
        let element = self.spec.element(wait.element);
        let assumed = element.kind == ElementKind::Assumption;
        let subject =
            format!("the {} `{}`", if assumed { "assumption" } else { "goal" }, element.name);
        let samples = motion::between(samples, wait.from, wait.to);
        let stalled = self.stalled(samples, STALLED_MS);
        let robot = stalled.as_deref().unwrap_or("while the robot stood still");
        let (verb, length) =
            (if wait.ended { "waited" } else { "has waited" }, seconds(wait.length()));
        let until = if wait.ended { seconds(wait.to) } else { "the end".into() };
        let mut warning = Diagnostic::warning(format!("{subject} {verb} {length}, {robot}"));
        let stretch = format!("from {} to {until}", seconds(wait.from));
        let last = run.steps.iter().rfind(|step| !step.refused && step.time < Some(wait.to));
        let mut positions = last
            .filter(|_| assumed)
            .map_or(Vec::new(), |step| tasks::concerned(self.spec, wait.element, &step.values));
        positions.retain(|it| !it.task.is_sequence);
        // A fact about a device in place is in nobody's words.
        if positions.is_empty() || !tasks::is_behind_statements(self.spec, wait.element) {
            warning = warning.at(element.span, format!("not met {stretch}"));
        }
        for Position { task, statement, is_held, .. } in positions {
            let name = &self.spec.element(task.element).name;
            let did = if is_held { "was held" } else { "waited" };
            warning = warning.at(statement.span, format!("`{name}` {did} here until {until}"));
            warning = statement.calls.iter().fold(warning, |it, &call| it.at(call, "in this call"));
        }
        for goal in held_up {
            let (span, length) = (self.spec.element(goal.element).span, seconds(goal.length()));
            warning = warning.at(span, format!("this goal {verb} {length}"));
        }
        let harm = stalled.is_some().then(|| format!("{subject} waits with a motor stalled"));
        Symptom { time: wait.from, harm, warning }
    }
}

fn overlap(a: &Wait, b: &Wait) -> bool {
    a.from < b.to && b.from < a.to
}

/// For how many milliseconds something was so.
fn time_of(samples: &[Sample], test: impl Fn(&Sample) -> bool) -> u64 {
    samples.iter().filter(|sample| test(sample)).count() as u64 * LOOK_MS
}

fn stalled_for(samples: &[Sample], port: usize) -> u64 {
    time_of(samples, |sample| sample.motors[port].is_stalled())
}

/// Whether an assumption waits only for a person at the buttons, or for timers that are not yet due.
pub fn is_by_design(spec: &Spec, robot: &Robot, wait: &Wait) -> bool {
    let slack = u64::from(robot.dead_man_ms());
    let is_pressed = |it: &Input| matches!(it.source, Source::Button(_) | Source::Remote(_));
    let is_not_due =
        |it: &Input| it.stages().last().is_some_and(|&(ms, _)| wait.length() <= ms as u64 + slack);
    let read = tasks::reads(spec, wait.element);
    let inputs = || robot.inputs.iter().filter(|it| read.contains(&it.variable));
    spec.element(wait.element).kind == ElementKind::Assumption
        && inputs().all(|it| is_pressed(it) || matches!(it.source, Source::Timer(_)))
        && inputs().any(|it| is_pressed(it) || is_not_due(it))
}

/// The change that lets the scenario in `file` expect an assumption to break.
pub(super) fn expecting_broken(file: &str, name: &str) -> Change {
    Change::Add { file: file.into(), list: "expect".into(), entry: format!("broken = \"{name}\"") }
}
