//! Missed deadlines and pauses, in a scenario that is being played.

use synth_brick::{Brick, Port};
use synth_run::{Blame, Handling, Violation};
use synth_spec::{Advice, Diagnostic};
use synth_wiring::Recovery;

use super::{GRACE_MS, Play};
use crate::symptoms::{Symptom, expecting_broken};
use crate::{motion, seconds, wiring};

impl Play<'_> {
    /// Records that the program found an assumption past its deadline.
    pub(super) fn overdue(&mut self, name: &str) {
        let robot = self.bench.robot;
        let settings = robot.assumptions.iter().find(|assumption| assumption.name == name);
        let pauses = settings.map_or(robot.on_violation, |it| it.on_violation) == Recovery::Recover;
        self.watched.monitor.overdue(name, pauses.then_some(Handling::Paused));
        let lately = motion::between(&self.samples, self.time.saturating_sub(GRACE_MS), self.time);
        let stalled = self.bench.stalled(lately, GRACE_MS / 2);
        if let Some(violation) = self.run().violations.last_mut() {
            violation.notes.extend(stalled);
        }
    }

    /// A warning, if the robot is left paused over an assumption that was not expected to break.
    pub(super) fn endless_pause(&self, file: &str) -> Option<Symptom> {
        let (time, index) = self.paused.filter(|(since, _)| self.time >= since + GRACE_MS)?;
        let violation =
            Some(&self.watched.monitor.run.violations[index]).filter(|it| !it.expected)?;
        let (name, since) = (&violation.name, seconds(time));
        let warning =
            Diagnostic::warning(format!("the robot paused at {since}, and did not resume"))
                .at(violation.span?, "it waits for this assumption to hold")
                .proposing([Advice::new(
                    format!("if that is meant, let the scenario expect `broken = \"{name}\"`"),
                    [expecting_broken(file, name)],
                )]);
        Some(Symptom { time, harm: None, warning })
    }

    /// Fails the run if a motor is driven that a pause should have stopped. After a missed deadline the robot
    /// may try to move again, but only briefly.
    pub(super) fn check_pause(&mut self, brick: &Brick) {
        let robot = self.bench.robot;
        let may_try = self.run().steps.last().is_some_and(|step| !step.refused);
        let longest_try = GRACE_MS + u64::from(robot.tick_ms);
        let is_wrong =
            |port| brick.driven(port) && (!may_try || brick.driven_ms(port) > longest_try);
        let driven = |&port: &usize| is_wrong(port) && wiring::stops_in_a_pause(robot, port);
        for port in (0..synth_world::MOTOR_PORTS).filter(driven).map(Port::Motor) {
            let message =
                format!("motor {port} is still driven, {} into a pause", seconds(GRACE_MS));
            self.fail(Violation::new(Blame::Firmware, "the motors stop in a pause", message));
        }
    }
}
