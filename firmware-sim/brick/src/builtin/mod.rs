//! The program that needs no tool: it interprets `robot.toml` and the controller, tick by tick as
//! docs/robot-toml.md says, on the same drivers as the ARM binary.

mod balance;
mod bindings;
mod calibration;
mod devices;
mod mapping;

use bindings::Bindings;
use calibration::Calibration;
use devices::Lost;
use synth_controller::{Controller, Machine, Mention, Refusal};
use synth_robot::{Recovery, Robot};
use synth_spec::Spec;

use super::{Brick, BrickError, Output, Program, Shared, Signal};
use synth_run::trace;

/// How long sensors get after their mode is set.
const SETTLE_MS: u64 = 100;
/// How often a lost device is looked for.
const RESCAN_MS: u64 = 100;
/// A program that has not ticked for this long is killed.
const HANG_MS: u64 = 2000;

const BROKEN_ASSUMPTION: i32 = 1;
const LOST_DEVICE: i32 = 4;

pub(super) struct BuiltIn<'a> {
    brick: Shared,
    spec: &'a Spec,
    controller: &'a Controller,
    robot: &'a Robot,
    machine: Machine<'a>,
    bindings: Bindings<'a>,
    phase: Phase,
    /// When the present sleep ends.
    wake: u64,
    signal: Option<Signal>,
    /// It has stopped, and tries a first step in each tick.
    restarting: bool,
    late_ticks: u32,
    outputs: Vec<Output>,
}

enum Phase {
    Starting,
    Rescanning,
    Calibrating(Calibration),
    /// With the number of periods so far. A tick is one or more periods of the balance loop.
    Ticking(u32),
    Ended,
}

impl<'a> BuiltIn<'a> {
    pub(super) fn new(
        brick: &Shared,
        spec: &'a Spec,
        controller: &'a Controller,
        robot: &'a Robot,
    ) -> Self {
        Self {
            brick: brick.clone(),
            spec,
            controller,
            robot,
            machine: Machine::new(controller),
            bindings: Bindings::new(robot),
            phase: Phase::Starting,
            wake: 0,
            signal: None,
            restarting: false,
            late_ticks: 0,
            outputs: Vec::new(),
        }
    }

    fn wake_up(&mut self, brick: &mut Brick) -> Result<(), Lost> {
        match &mut self.phase {
            Phase::Starting | Phase::Rescanning => self.find_devices(brick),
            Phase::Calibrating(calibration) => {
                let again = calibration.sample(brick, &mut self.bindings.devices)?;
                self.wake = brick.now + again.unwrap_or(0);
                if again.is_none() {
                    self.phase = Phase::Ticking(0);
                }
            }
            Phase::Ticking(periods) => {
                let period = self.robot.balance.as_ref().map_or(self.robot.tick_ms, |b| b.tick_ms);
                let ticks = periods.is_multiple_of(self.robot.tick_ms / period);
                *periods += 1;
                self.await_deadline(brick.now, period.into());
                self.bindings.balance(brick)?;
                if ticks {
                    self.tick(brick)?;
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
        let missing = self.bindings.devices.attach(brick);
        if missing.is_empty() {
            if starting {
                brick.leds = [[false; 2]; 2];
            }
            self.phase = Phase::Calibrating(Calibration::default());
            self.wake = brick.now + SETTLE_MS;
        } else if starting {
            missing.into_iter().for_each(|line| self.say(line));
            self.say("not started: check the cables against robot.toml");
            self.end(Some(LOST_DEVICE));
        } else {
            self.wake = brick.now + RESCAN_MS;
        }
    }

    fn tick(&mut self, brick: &mut Brick) -> Result<(), Lost> {
        let inputs = self.bindings.inputs(brick)?;
        let answer = self.machine.step(&inputs);
        if self.restarting {
            if answer.is_err() {
                return Ok(());
            }
            self.restarting = false;
            self.say("restarted");
            self.outputs.push(Output::Trace(trace::RESTART.into()));
        }
        let outputs = answer.map(|values| {
            self.robot
                .outputs
                .iter()
                .map(|output| values[output.variable.index()])
                .collect::<Vec<_>>()
        });
        let line = trace::line(self.spec, Some(brick.now), &inputs, outputs.as_deref().ok());
        self.outputs.push(Output::Trace(line));
        match outputs {
            Ok(outputs) => return self.bindings.apply(brick, outputs),
            Err(Refusal::Assumption(index)) => {
                let Mention { name, line } = &self.controller.assumptions[index];
                self.say(format!("stopped: the assumption {name} (line {line}) is broken"));
            }
            Err(Refusal::Range(index)) => {
                self.say(format!(
                    "stopped: {} is out of range",
                    self.controller.variables[index].name
                ));
            }
        }
        self.stop(brick);
        match self.robot.on_violation {
            Recovery::Halt => self.end(Some(BROKEN_ASSUMPTION)),
            Recovery::Restart => self.say("waiting for the initial assumptions to hold"),
        }
        Ok(())
    }

    fn lose(&mut self, brick: &mut Brick, Lost(cause): Lost) {
        self.stop(brick);
        self.say(format!("stopped: {cause}"));
        (self.phase, self.wake) = (Phase::Rescanning, brick.now + RESCAN_MS);
        match self.robot.on_unplug {
            Recovery::Halt => self.end(Some(LOST_DEVICE)),
            Recovery::Restart => self.say("waiting for it to come back"),
        }
    }

    fn stop(&mut self, brick: &mut Brick) {
        self.bindings.stop(brick);
        self.machine = Machine::new(self.controller);
        self.restarting = true;
    }

    /// What the ev3dev program's guard process does when the program is gone.
    fn guard(&mut self, brick: &mut Brick, fate: &str) {
        self.bindings.devices.stop_motors(brick);
        self.say(format!("stopped: the program {fate}"));
        self.end(None);
    }

    fn say(&mut self, line: impl Into<String>) {
        self.outputs.push(Output::Message(line.into()));
    }

    fn end(&mut self, status: Option<i32>) {
        if status.is_some() && self.late_ticks > 0 {
            self.say(format!("late ticks: {}", self.late_ticks));
        }
        self.phase = Phase::Ended;
        self.outputs.push(Output::Ended(status));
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
            Some(Signal::Kill) => self.guard(brick, "was killed"),
            _ if brick.now >= self.wake + HANG_MS => self.guard(brick, "hung"),
            Some(signal) if !starved => {
                self.stop(brick);
                self.say(format!("stopped: signal {signal}"));
                self.end(Some(0));
            }
            _ => {}
        }
        while !starved && !self.has_ended() && self.wake <= brick.now {
            if let Err(lost) = self.wake_up(brick) {
                self.lose(brick, lost);
            }
        }
        Ok(std::mem::take(&mut self.outputs))
    }

    fn signal(&mut self, signal: Signal) -> Result<(), BrickError> {
        self.signal = Some(signal);
        Ok(())
    }
}
