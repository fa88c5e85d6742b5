//! One scenario under the monkey: what still counts when faults are added, and how a bad run is shrunk.

use synth_brick::{BrickError, Firmware};
use synth_run::{Blame, Handling, Run, Violation};
use synth_spec::{ElementKind, Role};
use toml::Table;

use super::script::{Script, number, table, time};
use super::{Reaction, faults};
use crate::expectation::Claim;
use crate::play::Played;
use crate::{Bench, LONGEST_SECONDS, Scenario};

/// What went wrong in a run.
#[derive(Clone, Debug)]
pub(super) struct Harm {
    /// The same for the same trouble in another run.
    pub(super) what: String,
    /// The index of the script's expectation that was not met, if that is the trouble.
    expectation: Option<usize>,
    /// When it showed, unless that was only at the end.
    time: Option<u64>,
}

/// How a robot came through a script.
pub(super) struct Judged {
    pub(super) harm: Option<Harm>,
    /// Each assumption that broke, with what the robot did about it.
    pub(super) broken: Vec<(String, Reaction)>,
    /// The gravest thing that the robot did, about an assumption or a lost device.
    pub(super) reaction: Option<Reaction>,
    /// The seconds until the outputs changed for the last time.
    busy: f64,
}

pub(super) struct Subject<'a> {
    bench: Bench<'a>,
    firmware: &'a Firmware,
    pub(super) original: &'a Scenario,
    /// The scenario with more time, and only the expectations that do not depend on time.
    script: Script,
    /// Harm that it shows without any fault, which is therefore not the monkey's to report.
    usual: Vec<String>,
    /// The seconds in which a fault is likely to matter.
    pub(super) span: f64,
    /// Whether it runs to its end without a broken assumption or a stop.
    pub(super) is_calm: bool,
}

impl<'a> Subject<'a> {
    pub(super) fn new(
        bench: Bench<'a>,
        firmware: &'a Firmware,
        original: &'a Scenario,
    ) -> Result<Self, BrickError> {
        let mut script = Script::of(original);
        let duration = time(&script.head, "duration");
        script.set_duration((duration + faults::EXTRA_TIME).min(LONGEST_SECONDS));
        let timed = |it: &Table| {
            ["when", "within", "broken", "says"].iter().any(|key| it.contains_key(*key))
        };
        script.expectations.retain(|expectation| !timed(expectation));
        let usual = Vec::new();
        let mut subject =
            Self { bench, firmware, original, script, usual, span: 0.0, is_calm: false };
        // The extra time may itself break an expectation, as with `finally` for a robot that drives on.
        while let Some(judged) = subject.judge(&subject.script)? {
            subject.span = (judged.busy + 1.0).min(duration);
            subject.is_calm = judged.reaction.is_none();
            match judged.harm {
                Some(Harm { expectation: Some(index), .. }) => {
                    subject.script.expectations.remove(index);
                }
                Some(harm) => subject.usual.push(harm.what),
                None => break,
            }
        }
        Ok(subject)
    }

    /// Its script with these faults. A window that opens after a fault opens so much later.
    pub(super) fn with(&self, faults: Vec<Table>) -> Script {
        let mut script = Script { faults, ..self.script.clone() };
        for expectation in
            script.expectations.iter_mut().filter(|it| !it.contains_key("eventually"))
        {
            let from = time(expectation, "from");
            let before = script.faults.iter().filter(|fault| time(fault, "at") < from);
            let delay: f64 = before.map(|fault| time(fault, "for") + time(fault, "late")).sum();
            if delay > 0.0 {
                let end = time(&script.head, "duration");
                expectation.insert("from".into(), number((from + delay).min(end)));
            }
        }
        script
    }

    /// Plays a script, letting any assumption break. None if it is no valid scenario.
    pub(super) fn judge(&self, script: &Script) -> Result<Option<Judged>, BrickError> {
        let spec = self.bench.spec;
        let mut lenient = script.clone();
        let assumptions = spec.elements.iter().filter(|it| it.kind == ElementKind::Assumption);
        lenient.expectations.extend(assumptions.map(|it| table("broken", it.name.as_str())));
        let Some(scenario) = lenient.read(spec, self.original) else { return Ok(None) };
        let played = self.bench.play_out(&scenario, self.firmware)?;

        let mut broken = Vec::new();
        for violation in played.run.violations.iter().filter(|it| it.blame == Blame::Assumption) {
            let entry = (violation.name.clone(), reaction_to(violation, &played));
            if !broken.contains(&entry) {
                broken.push(entry);
            }
        }
        let restarted = played.run.steps.iter().any(|step| step.restart);
        let reaction = (broken.iter().map(|(_, reaction)| *reaction))
            .chain(restarted.then_some(Reaction::Restarted))
            .chain(played.ended.then_some(Reaction::Stopped))
            .max();
        let gave_up = played.paused || reaction >= Some(Reaction::Restarted);
        let harm = harms(&scenario, &played, gave_up).find(|it| !self.usual.contains(&it.what));
        Ok(Some(Judged { harm, broken, reaction, busy: self.busy(&played.run) }))
    }

    fn busy(&self, run: &Run) -> f64 {
        let variables = &self.bench.spec.variables;
        let change = run.steps.windows(2).rfind(|pair| {
            let values = pair[0].values.iter().zip(&pair[1].values);
            variables.iter().zip(values).any(|(it, (a, b))| it.role == Role::Output && a != b)
        });
        // Outputs that never change may still keep the robot moving all the time.
        change.and_then(|pair| pair[1].time).map_or(LONGEST_SECONDS, |ms| ms as f64 / 1000.0)
    }

    /// A small script that does the same harm, and that does none without its faults.
    pub(super) fn shrink(&self, mut script: Script, harm: &Harm) -> Result<Script, BrickError> {
        script.expectations =
            Vec::from_iter(harm.expectation.map(|it| script.expectations[it].clone()));
        let (mut duration, original) = (time(&script.head, "duration"), self.original.duration);
        let ends = [harm.time.map(|ms| ms / 1000 + 1), Some(original.div_ceil(1000))];
        'smaller: loop {
            let shorter =
                ends.iter().flatten().map(|&end| end as f64).filter(|&end| end < duration);
            for candidate in smaller(&script, shorter) {
                let same = self
                    .judge(&candidate)?
                    .and_then(|it| it.harm)
                    .is_some_and(|it| it.what == harm.what);
                let control = Script { faults: Vec::new(), ..candidate.clone() };
                if same && self.judge(&control)?.is_some_and(|it| it.harm.is_none()) {
                    duration = time(&candidate.head, "duration");
                    script = candidate;
                    continue 'smaller;
                }
            }
            break;
        }
        // In a plain scenario, an assumption that breaks unexpectedly would end the run too soon.
        let mut broken = self.judge(&script)?.map_or(Vec::new(), |judged| judged.broken);
        broken.sort();
        broken.dedup_by(|a, b| a.0 == b.0);
        script.expectations.extend(broken.into_iter().map(|(name, _)| table("broken", name)));
        Ok(script)
    }
}

/// The scripts that have one fault less, one event less, or one of these durations.
fn smaller(script: &Script, durations: impl Iterator<Item = f64>) -> Vec<Script> {
    let changed = |change: &dyn Fn(&mut Script)| {
        let mut script = script.clone();
        change(&mut script);
        script
    };
    let faults = (0..script.faults.len()).filter(|_| script.faults.len() > 1);
    let faults = faults.map(|index| changed(&|it| drop(it.faults.remove(index))));
    let events = (0..script.events.len()).rev();
    let events = events.map(|index| changed(&|it| drop(it.events.remove(index))));
    faults.chain(durations.map(|end| changed(&|it| it.set_duration(end)))).chain(events).collect()
}

fn reaction_to(violation: &Violation, played: &Played) -> Reaction {
    let after = &played.run.steps[violation.step.unwrap_or(0)..];
    match violation.handling {
        Some(Handling::Recovered) => Reaction::Recovered,
        Some(_) => Reaction::Paused,
        None if after.iter().skip(1).any(|step| step.restart) => Reaction::Restarted,
        None => Reaction::Stopped,
    }
}

/// What went wrong in a run. A robot that `gave_up`, and said so, need not finish its work.
fn harms(scenario: &Scenario, played: &Played, gave_up: bool) -> impl Iterator<Item = Harm> {
    let violations = played.run.violations.iter().filter_map(move |violation| {
        let harm = Harm { what: violation.name.clone(), expectation: None, time: violation.time };
        if violation.blame != Blame::Expectation {
            return (violation.blame != Blame::Assumption).then_some(harm);
        }
        let index = scenario.expectations.iter().position(|it| it.name == violation.name)?;
        let harm = Harm { expectation: Some(index), ..harm };
        match scenario.expectations[index].claim {
            Claim::Throughout(..) => Some(harm),
            Claim::Eventually(..) | Claim::Finally(_) if !gave_up => {
                Some(Harm { time: None, ..harm })
            }
            _ => None,
        }
    });
    let symptom = |what: &String| Harm { what: what.clone(), expectation: None, time: None };
    violations.chain(played.harms.iter().map(symptom))
}
