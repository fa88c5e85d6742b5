//! Trouble that breaks no constraint and no expectation: above all, a wait that does not end.

use synth_run::{Run, Wait, tasks};
use synth_spec::{Diagnostic, ElementKind, Position};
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
    pub(super) fn long_waits(&self, run: &Run, samples: &[Sample]) -> Vec<Symptom> {
        let mut waits = synth_run::hold_ups(self.spec, run);
        waits
            .retain(|wait| !wait.noticed && is_stuck(motion::between(samples, wait.from, wait.to)));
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
            symptoms.push(self.long_wait(run, wait, &held_up, samples));
        }
        symptoms.extend(goals.iter().map(|goal| self.long_wait(run, goal, &[], samples)));
        symptoms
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
        let has_deadline = self.robot.watched().contains(&wait.element);
        if assumed && !has_deadline && !self.awaits_resuming(wait) {
            warning = warning.with_help(format!(
                "a robot waits for ever unless the assumption has a deadline: under `[assumptions]` in \
                 robot.toml, write `{} = {{ deadline_ms = 5000 }}`",
                toml_key(&element.name)
            ));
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

fn is_stuck(samples: &[Sample]) -> bool {
    let still = |sample: &Sample| sample.motors.iter().all(|motor| motor.is_at_rest());
    let blocked = |sample: &Sample| still(sample) && sample.motors.iter().any(|it| it.is_stalled());
    time_of(samples, still) >= STUCK_MS
        || time_of(samples, blocked) >= STUCK_MS / 2
        || (0..MOTOR_PORTS).any(|port| stalled_for(samples, port) >= STUCK_MS)
}

/// A name as a key in TOML: in quotes, unless it is a plain word.
fn toml_key(name: &str) -> String {
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain { name.into() } else { toml::Value::from(name).to_string() }
}
