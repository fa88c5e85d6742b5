//! The program that needs no tool. It interprets the same wiring that the other two are printed from,
//! on the same drivers as the ARM binary.
//!
//! This file is its counterpart of their main loops: it finds the devices, keeps time and ends the run.

mod calibration;
mod devices;
mod hub;

use calibration::Calibration;
use devices::Lost;
use hub::{Hub, State};
use synth_controller::Controller;
use synth_spec::Spec;
use synth_wiring::{Interpreter, Recovery, Reports, Robot, StopButton};

use super::{Brick, BrickError, Output, Program, Shared, Signal};

/// How long sensors get after their mode is set.
const SETTLE_MS: u64 = 100;
/// How often a lost device is looked for.
const RESCAN_MS: u64 = 100;
/// A program that has not ticked for this long is killed.
const HANG_MS: u64 = 2000;

/// The ways in which a run ends: the word on its last line, and its exit status if it has one.
type Outcome = (&'static str, Option<i32>);
const STOPPED: Outcome = ("stopped", Some(0));
const BROKEN_ASSUMPTION: Outcome = ("violation", Some(1));
const LOST_DEVICE: Outcome = ("device", Some(4));

pub(super) struct BuiltIn<'a> {
    brick: Shared,
    wiring: Interpreter,
    state: State<'a>,
    phase: Phase,
    /// When the present sleep ends.
    wake: u64,
    signal: Option<Signal>,
    late_ticks: u32,
}

enum Phase {
    Starting,
    Rescanning,
    Calibrating(Calibration),
    Ticking,
    Ended,
}

impl<'a> BuiltIn<'a> {
    pub(super) fn new(
        brick: &Shared,
        spec: &'a Spec,
        controller: &'a Controller,
        robot: &'a Robot,
    ) -> Self {
        match &robot.stop_button {
            StopButton::Together(buttons) => brick.lock().set_stop_buttons(buttons),
            StopButton::HoldCenter => brick.lock().set_stop_buttons(&[]),
            _ => {}
        }
        let program = match brick.lock().pybricks {
            Some(_) => synth_wiring::Program::for_pybricks,
            None => synth_wiring::Program::new,
        };
        Self {
            brick: brick.clone(),
            wiring: program(robot, &Reports::from(controller)).interpreter(),
            state: State::new(spec, controller, robot),
            phase: Phase::Starting,
            wake: 0,
            signal: None,
            late_ticks: 0,
        }
    }

    fn wake_up(&mut self, brick: &mut Brick) -> Result<(), Lost> {
        match &mut self.phase {
            Phase::Starting | Phase::Rescanning => self.find_devices(brick),
            Phase::Calibrating(calibration) => {
                let again = calibration.sample(brick, &mut self.state.devices)?;
                self.wake = brick.now + again.unwrap_or(0);
                if again.is_none() {
                    self.phase = Phase::Ticking;
                }
            }
            Phase::Ticking => {
                self.await_deadline(brick.now, self.state.robot.period_ms().into());
                if !self.wiring.tick(&mut Hub { state: &mut self.state, brick })? {
                    self.end(BROKEN_ASSUMPTION);
                }
            }
            Phase::Ended => {}
        }
        Ok(())
    }

    /// Deadlines that have passed are dropped.
    fn await_deadline(&mut self, now: u64, period: u64) {
        self.wake += period;
        if now > self.wake {
            self.late_ticks += 1;
            self.wake += ((now - self.wake) / period + 1) * period;
        }
    }

    fn find_devices(&mut self, brick: &mut Brick) {
        let starting = matches!(self.phase, Phase::Starting);
        let missing = self.state.attach(brick);
        if missing.is_empty() {
            if starting {
                brick.leds = [[false; 2]; 2];
            }
            self.phase = Phase::Calibrating(Calibration::default());
            self.wake = brick.now + SETTLE_MS;
        } else if starting {
            missing.into_iter().for_each(|line| self.say(line));
            self.say("not started: check the cables against robot.toml");
            self.end(LOST_DEVICE);
        } else {
            self.wake = brick.now + RESCAN_MS;
        }
    }

    fn lose(&mut self, brick: &mut Brick, Lost(cause): Lost) {
        self.stop(brick);
        self.say(format!("stopped: {cause}"));
        (self.phase, self.wake) = (Phase::Rescanning, brick.now + RESCAN_MS);
        match self.state.robot.on_unplug {
            Recovery::Restart => self.say("waiting for it to come back"),
            _ => self.end(LOST_DEVICE),
        }
    }

    fn stop(&mut self, brick: &mut Brick) {
        self.wiring.stop(&mut Hub { state: &mut self.state, brick });
    }

    /// What the ev3dev program's guard process does when the program is gone.
    fn guard(&mut self, brick: &mut Brick, fate: &str, word: &'static str) {
        self.state.devices.stop_motors(brick);
        brick.speaker.sound(0);
        self.say(format!("stopped: the program {fate}"));
        self.end((word, None));
    }

    fn say(&mut self, line: impl Into<String>) {
        self.state.outputs.push(Output::Message(line.into()));
    }

    fn end(&mut self, (word, status): Outcome) {
        if status.is_some() && self.late_ticks > 0 {
            self.say(format!("late ticks: {}", self.late_ticks));
        }
        self.say(format!("outcome: {word}"));
        self.phase = Phase::Ended;
        self.state.outputs.push(Output::Ended(status));
    }

    fn has_ended(&self) -> bool {
        matches!(self.phase, Phase::Ended)
    }
}

impl Program for BuiltIn<'_> {
    fn run(&mut self, starved: bool) -> Result<Vec<Output>, BrickError> {
        let shared = self.brick.clone();
        let brick = &mut *shared.lock();
        match self.signal {
            _ if self.has_ended() => {}
            Some(Signal::Kill) => self.guard(brick, "was killed", "killed"),
            _ if brick.now >= self.wake + HANG_MS => self.guard(brick, "hung", "hang"),
            Some(signal) if !starved => {
                self.stop(brick);
                self.say(format!("stopped: signal {signal}"));
                self.end(STOPPED);
            }
            _ => {}
        }
        while !starved && !self.has_ended() && self.wake <= brick.now {
            if let Err(lost) = self.wake_up(brick) {
                self.lose(brick, lost);
            }
        }
        Ok(std::mem::take(&mut self.state.outputs))
    }

    fn signal(&mut self, signal: Signal) -> Result<(), BrickError> {
        self.signal = Some(signal);
        Ok(())
    }
}
