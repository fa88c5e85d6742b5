//! Plays a scenario, one millisecond at a time.

mod recovery;

use std::time::Instant;

use super::event::{Action, Agenda};
use super::expectation::Pending;
use super::motion::{LOOK_MS, Sample};
use super::names::Moment;
use super::symptoms::Symptom;
use super::{Bench, Scenario, seconds, wiring};
use synth_brick::{Battery, Brick, BrickError, Firmware, Output, Port, Program, Shared};
use synth_run::trace::{self, Parser};
use synth_run::{Blame, Film, Handling, Mark, MarkKind, Run, Shot, Violation, Watched};
use synth_world::{MOTOR_PORTS, Quantity};

/// How often the world is filmed.
const SHOT_MS: u64 = 20;
/// How long a program may take to reach its first step.
const START_MS: u64 = 30_000;
/// How long a motor may still be driven after the program has ended, or has paused.
const GRACE_MS: u64 = 1000;

/// What a program says when a pause ends.
const RESUMED: &str = "resumed";

/// A run, and how it left the program.
pub(super) struct Played {
    pub(super) run: Run,
    pub(super) ended: bool,
    pub(super) paused: bool,
    /// What its motors suffered, as in [`Symptom::harm`].
    pub(super) harms: Vec<String>,
}

impl Bench<'_> {
    /// The run stops at the first violation that [fails](Violation::fails) it.
    pub fn play(&self, scenario: &Scenario, firmware: &Firmware) -> Result<Run, BrickError> {
        Ok(self.play_out(scenario, firmware)?.run)
    }

    pub(super) fn play_out(
        &self,
        scenario: &Scenario,
        firmware: &Firmware,
    ) -> Result<Played, BrickError> {
        let mut world = scenario.world.seeded(scenario.seed);
        let mut battery = Battery::default();
        for (name, value) in &scenario.start {
            match (name.as_str(), value) {
                (Battery::NAME, &Quantity::Number(millivolts)) => {
                    battery = Battery::new(millivolts)
                }
                // These settings were checked when the scenario was read, so they cannot fail.
                _ => drop(world.set(name, value)),
            }
        }
        let brick = Shared::new(Brick::new(world.clone(), scenario.seed));
        brick.lock().battery = battery;
        let watched = Watched::new(self.spec, self.controller).map_err(|limit| BrickError::Io {
            doing: "monitor the assumptions",
            error: std::io::Error::other(limit),
        })?;
        let mut play = Play {
            bench: *self,
            program: firmware.start(&brick, self.spec, self.controller, self.robot)?,
            brick,
            parser: Parser::new(self.spec),
            watched,
            agenda: Agenda::new(&scenario.events),
            pending: scenario.expectations.iter().map(Pending::new).collect(),
            shots: Vec::new(),
            screens: Vec::new(),
            samples: Vec::new(),
            commands: Vec::new(),
            paused: None,
            time: 0,
            starved_until: 0,
            may_end: false,
            ended: None,
            deadline: scenario.deadline,
        };
        play.start()?;
        // Each kind of program takes its own time to start, and has moved nothing yet. From here on they
        // all get the same world, with the same noise.
        world.warm_up();
        play.brick.lock().world = world;
        while play.millisecond(scenario.duration)? {}
        let world = play.brick.lock().world.clone();
        play.wait_out_grace()?;

        let (run, samples) = (&play.watched.monitor.run, &play.samples);
        let mut symptoms = self.long_waits(run, samples, &scenario.file);
        symptoms.extend((0..MOTOR_PORTS).filter_map(|port| self.shaking(run, samples, port)));
        symptoms.extend(play.endless_pause(&scenario.file));
        let mut run = play.watched.monitor.finish();
        run.title = scenario.title.clone();
        run.file = Some(scenario.file.clone());
        run.exercised = firmware.describe().into();
        run.seed = Some(scenario.seed);
        let title = self.robot.hub.devices().title;
        let (brick, shots, screens) = (
            title.trim_start_matches("the ").trim_end_matches(" hub").into(),
            play.shots,
            play.screens,
        );
        run.film = Some(Film { world, shots, brick, screens });
        let mut harms = Vec::new();
        for Symptom { time, harm, mut warning } in symptoms {
            let place = run.marks.partition_point(|mark| mark.time <= time);
            run.marks.insert(place, Mark::new(time, MarkKind::Warning, warning.message.clone()));
            warning.message += &format!(", in {}", scenario.file);
            run.warnings.push(warning);
            harms.extend(harm);
        }
        Ok(Played { run, ended: play.ended.is_some(), paused: play.paused.is_some(), harms })
    }
}

struct Play<'a> {
    bench: Bench<'a>,
    brick: Shared,
    program: Box<dyn Program + 'a>,
    parser: Parser<'a>,
    watched: Watched<'a>,
    agenda: Agenda,
    pending: Vec<Pending<'a>>,
    shots: Vec<Shot>,
    screens: Vec<(u64, String)>,
    /// The motors, whenever conditions were looked at and the program was at work.
    samples: Vec<Sample>,
    /// By variable, the value of each output whose actions are in force.
    commands: Vec<i64>,
    /// Since when the program has been paused, and the index of the violation that paused it.
    paused: Option<(u64, usize)>,
    /// Milliseconds since the first step.
    time: u64,
    starved_until: u64,
    /// Something has happened that is a good reason for the program to end.
    may_end: bool,
    ended: Option<u64>,
    deadline: Option<Instant>,
}

impl Play<'_> {
    fn run(&mut self) -> &mut Run {
        &mut self.watched.monitor.run
    }

    fn mark(&mut self, kind: MarkKind, text: String) {
        let time = self.time;
        self.run().marks.push(Mark::new(time, kind, text));
    }

    fn fail(&mut self, violation: Violation) {
        self.watched.monitor.add(violation.at(self.time));
    }

    /// Lets the program come as far as its first step.
    fn start(&mut self) -> Result<(), BrickError> {
        for _ in 0..START_MS {
            self.run_program()?;
            if !self.run().steps.is_empty() || !self.run().passed() {
                return Ok(());
            }
            self.brick.lock().advance();
        }
        let message = format!("the program took no step in {}", seconds(START_MS));
        self.fail(Violation::new(Blame::Firmware, "the program starts", message));
        Ok(())
    }

    /// Plays the present moment, and says whether another follows.
    fn millisecond(&mut self, duration: u64) -> Result<bool, BrickError> {
        if self.run().passed() {
            self.happen()?;
            self.run_program()?;
        }
        let last = self.time == duration;
        if self.run().passed() && (last || self.time.is_multiple_of(LOOK_MS)) {
            self.look(last);
        }
        let goes_on = self.run().passed() && !last;
        let mut brick = self.brick.lock();
        if !goes_on || self.time.is_multiple_of(SHOT_MS) {
            let (time, paused) = (self.time, self.paused.is_some());
            self.shots.push(Shot { time, frame: brick.world.frame(), leds: brick.leds, paused });
            let drawing = brick.display.drawing();
            if self.screens.last().map_or("", |(_, text)| text) != drawing {
                self.screens.push((time, drawing));
            }
        }
        if goes_on {
            brick.advance();
            self.time += 1;
        }
        Ok(goes_on)
    }

    fn happen(&mut self) -> Result<(), BrickError> {
        for event in self.agenda.take_due(self.time) {
            let (kind, text) = event.action.describe();
            self.mark(kind, text);
            self.may_end |= event.action.may_end_the_program();
            let applied = match event.action.misfit(self.bench.robot) {
                Some(message) => Err(message),
                None => event.action.apply(&mut self.brick.lock()),
            };
            match (applied, event.lasts) {
                (Ok(Some(undo)), Some(lasts)) => self.agenda.add(self.time + lasts, undo),
                (Err(message), _) => {
                    self.fail(Violation::new(Blame::Expectation, "the events happen", message))
                }
                _ => {}
            }
            match event.action {
                Action::Late(ms) => self.starved_until = self.starved_until.max(self.time + ms),
                Action::Kill(signal) => self.program.signal(signal)?,
                _ => {}
            }
        }
        let stop = self.brick.lock().poll_stop_button();
        if let Some((signal, cause)) = stop.filter(|_| self.ended.is_none()) {
            self.mark(MarkKind::Event, cause.into());
            self.may_end = true;
            self.program.signal(signal)?;
        }
        Ok(())
    }

    fn run_program(&mut self) -> Result<(), BrickError> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(BrickError::OutOfTime);
        }
        for output in self.program.run(self.time < self.starved_until)? {
            match output {
                Output::Trace(line) if line == trace::RESTART => {
                    self.watched.restart();
                    self.paused = None;
                }
                Output::Trace(_) if !self.run().passed() => {}
                Output::Trace(line) => self.follow(&line),
                Output::Message(line) => {
                    self.paused.take_if(|_| line == RESUMED);
                    self.pending
                        .iter_mut()
                        .for_each(|pending| pending.hear_message(&line, self.time));
                    self.mark(MarkKind::Message, line);
                }
                Output::Ended(status) => self.end(status),
            }
        }
        Ok(())
    }

    fn follow(&mut self, line: &str) {
        let known = self.run().violations.len();
        if let Some(name) = line.strip_prefix(trace::OVERDUE) {
            self.overdue(name);
        } else if !line.starts_with('#') {
            self.watched.follow_text(&self.parser, Some(self.time), line);
        }
        let mut new = self.run().violations[known..].iter();
        if let Some(index) = new.position(|it| it.handling == Some(Handling::Paused)) {
            self.paused.get_or_insert((self.time, known + index));
        }
        let new = self.watched.monitor.run.violations[known..].iter_mut();
        let mut broken: Vec<_> =
            new.filter(|violation| violation.blame == Blame::Assumption).collect();
        // One step may break several assumptions. If one of them is expected, the others fail nothing.
        let mut expected = false;
        for violation in &mut broken {
            for pending in &mut self.pending {
                expected |= pending.hear_broken(&violation.name, self.time);
            }
            violation.notes.extend(wiring::of_assumption(
                self.bench,
                &self.brick.lock().world,
                violation,
            ));
        }
        self.may_end |= expected && broken.iter().any(|violation| violation.handling.is_none());
        broken.into_iter().for_each(|violation| violation.expected = expected);
    }

    fn end(&mut self, status: Option<i32>) {
        (self.ended, self.paused) = (Some(self.time), None);
        let how =
            status.map_or("was killed".into(), |status| format!("ended with status {status}"));
        if !self.may_end && self.run().passed() {
            let started = !self.run().steps.is_empty();
            let message =
                format!("the program {how}{}", if started { "" } else { " before its first step" });
            let said = self.run().marks.iter().filter(|mark| mark.kind == MarkKind::Message);
            let mut notes: Vec<String> =
                said.map(|mark| format!("it said: {}", mark.text)).collect();
            notes.extend(wiring::mismatches(self.bench.robot, &self.brick.lock().world));
            self.fail(
                Violation::new(Blame::Firmware, "the program keeps running", message)
                    .with_notes(notes),
            );
        }
        self.mark(MarkKind::Event, format!("the program {how}"));
    }

    fn look(&mut self, last: bool) {
        let shared = self.brick.clone();
        let brick = shared.lock();
        let steps = &self.watched.monitor.run.steps;
        let moment = Moment {
            spec: self.bench.spec,
            brick: &brick,
            values: steps.last().map_or(&[], |step| &step.values),
            steps: steps.len() - usize::from(steps.last().is_some_and(|step| step.refused)),
            running: self.ended.is_none(),
            paused: self.paused.is_some(),
            time: self.time,
        };
        self.agenda.watch(&moment);
        let mut verdicts = Vec::new();
        self.pending.retain_mut(|pending| {
            let verdict =
                pending.look(&moment, last).map(|verdict| (&pending.expectation.name, verdict));
            verdict.map(|verdict| verdicts.push(verdict)).is_none()
        });
        let untriggered = self.agenda.untriggered().filter(|_| last).map(|when| {
            let message = format!("an event never happened, since `{}` never held", when.text);
            let notes = vec![format!("at the end, {}", when.readings(&moment))];
            Violation::new(Blame::Expectation, "the events happen", message).with_notes(notes)
        });
        let untriggered: Vec<Violation> = untriggered.collect();

        for (name, verdict) in verdicts {
            match verdict {
                Ok(()) => self.mark(MarkKind::Met, name.clone()),
                Err(violation) => self.fail(*violation),
            }
        }
        untriggered.into_iter().for_each(|violation| self.fail(violation));
        self.check_motors(&brick);
        match self.paused {
            Some((since, _)) if self.time >= since + GRACE_MS => self.check_pause(&brick),
            None if self.ended.is_none() => {
                let values = self.watched.monitor.state().unwrap_or_default();
                wiring::note_commands(self.bench, values, &mut self.commands);
                let limited = |port| wiring::limits_torque(self.bench.robot, &self.commands, port);
                self.samples.push(Sample::of(&brick, self.time, limited));
            }
            _ => {}
        }
    }

    /// A program that ended just before the scenario did must stop its motors all the same.
    fn wait_out_grace(&mut self) -> Result<(), BrickError> {
        let shared = self.brick.clone();
        while self.run().passed() && self.ended.is_some_and(|ended| self.time < ended + GRACE_MS) {
            shared.lock().advance();
            self.time += 1;
            self.run_program()?;
            self.check_motors(&shared.lock());
        }
        Ok(())
    }

    fn check_motors(&mut self, brick: &Brick) {
        let overdue = self.ended.is_some_and(|ended| self.time >= ended + GRACE_MS);
        for port in (0..synth_world::MOTOR_PORTS)
            .filter(|&port| overdue && brick.driven(port))
            .map(Port::Motor)
        {
            let message = format!(
                "motor {port} is still driven, {} after the program ended",
                seconds(GRACE_MS)
            );
            self.fail(Violation::new(Blame::Firmware, "the motors stop with the program", message));
        }
    }
}
