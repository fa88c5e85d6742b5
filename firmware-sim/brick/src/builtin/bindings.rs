//! Reads inputs and applies outputs, as `robot.toml` binds them.

use synth_robot::{Action, Led, Robot, Source, Stop};

use super::balance::{Measured, Upright};
use super::devices::{Devices, Lost, Task};
use super::mapping::{Filter, Stopwatch};
use crate::Brick;
use crate::tacho::Command;

pub(super) struct Bindings<'a> {
    robot: &'a Robot,
    pub(super) devices: Devices<'a>,
    /// One of each for every input.
    filters: Vec<Filter>,
    timers: Vec<Stopwatch>,
    /// What was last applied.
    outputs: Option<Vec<i64>>,
    /// While the balance is on.
    upright: Option<Upright>,
    drive: i64,
    turn: i64,
}

impl<'a> Bindings<'a> {
    pub(super) fn new(robot: &'a Robot) -> Self {
        Self {
            robot,
            devices: Devices::new(robot),
            filters: vec![Filter::default(); robot.inputs.len()],
            timers: vec![Stopwatch::default(); robot.inputs.len()],
            outputs: None,
            upright: None,
            drive: 0,
            turn: 0,
        }
    }

    /// One period of the balance loop, if there is one. This is where its gyro is read.
    pub(super) fn balance(&mut self, brick: &mut Brick) -> Result<(), Lost> {
        let Some(balance) = &self.robot.balance else { return Ok(()) };
        self.devices.sensors[balance.gyro].sample(brick)?;
        let wheels = self.wheels(brick)?;
        let Some(upright) = self.upright.as_mut().filter(|upright| !upright.fallen) else {
            return Ok(());
        };
        let gyro = &mut self.devices.sensors[balance.gyro];
        let measured = Measured { now: brick.now, gyro: gyro.raw as f64, wheels };
        let duty =
            upright.period(balance, &measured, gyro.offset.get_or_insert(0.0), self.drive as f64);
        for (wheel, turn) in [(balance.left, self.turn), (balance.right, -self.turn)] {
            let motor = &mut self.devices.motors[wheel];
            match duty.map(|duty| (duty + turn as f64).clamp(-100.0, 100.0) as i64) {
                Some(duty) => motor.with(brick, |motor, sign| motor.run_direct(sign * duty))?,
                None => motor.stop(brick, Stop::Coast)?,
            }
        }
        Ok(())
    }

    fn wheels(&mut self, brick: &mut Brick) -> Result<f64, Lost> {
        let wheels = self.robot.balance.iter().flat_map(|balance| [balance.left, balance.right]);
        let angles = wheels.map(|wheel| self.devices.motors[wheel].read_angle(brick));
        Ok(angles.sum::<Result<i64, Lost>>()? as f64 / 2.0)
    }

    pub(super) fn inputs(&mut self, brick: &mut Brick) -> Result<Vec<i64>, Lost> {
        for motor in &mut self.devices.motors {
            motor.read_angle(brick)?;
        }
        let gyro = self.robot.balance.as_ref().map(|balance| balance.gyro);
        for (index, sensor) in self.devices.sensors.iter_mut().enumerate() {
            if gyro != Some(index) {
                sensor.sample(brick)?;
            }
        }
        let mut values = Vec::with_capacity(self.filters.len());
        for (index, input) in self.robot.inputs.iter().enumerate() {
            let reading = self.reading(brick, index)?.clamp(-Robot::LIMIT, Robot::LIMIT);
            values.push(self.filters[index].take(input, reading));
        }
        Ok(values)
    }

    fn reading(&self, brick: &mut Brick, input: usize) -> Result<i64, Lost> {
        let motors = &self.devices.motors;
        let mut busy = |index: usize| {
            let (running, stalled) =
                motors[index].with(brick, |m, _| Ok((m.running(), m.stalled())))?;
            let task = motors[index].task;
            Ok((task == Task::Run || (running && task != Task::Other), stalled))
        };
        Ok(match self.robot.inputs[input].source {
            Source::MotorDone(index) => (!busy(index)?.0).into(),
            Source::MotorStalled(index) => (busy(index)? == (true, true)).into(),
            Source::MotorSpeed(index) => {
                motors[index].with(brick, |m, sign| Ok(sign * m.speed()))?
            }
            Source::MotorAngle(index) => motors[index].angle,
            Source::Button(button) => brick.button(button).into(),
            Source::Sensor(index) => self.devices.sensors[index].reading,
            Source::Timer(_) => self.timers[input].read(brick.now),
            Source::Fallen => self.upright.as_ref().is_some_and(|upright| upright.fallen).into(),
            Source::Tilt => self.upright.as_ref().map_or(0, |upright| upright.tilt as i64),
            // A robot with hooks is refused before it starts.
            Source::Hook(_) => 0,
        })
    }

    /// Does the actions of the outputs that changed, and what every tick does after that.
    pub(super) fn apply(&mut self, brick: &mut Brick, outputs: Vec<i64>) -> Result<(), Lost> {
        let before = self.outputs.take();
        for (index, output) in self.robot.outputs.iter().enumerate() {
            if before.as_ref().is_none_or(|before| before[index] != outputs[index]) {
                output
                    .actions(outputs[index])
                    .iter()
                    .try_for_each(|&action| self.act(brick, action))?;
            }
        }
        for (input, stopwatch) in self.robot.inputs.iter().zip(&mut self.timers) {
            if let Source::Timer(timer) = &input.source {
                stopwatch.update(timer, before.as_deref(), &outputs, brick.now);
            }
        }
        self.outputs = Some(outputs);
        for motor in self.devices.motors.iter().filter(|motor| motor.task == Task::Run) {
            motor.with(brick, |motor, _| {
                motor.command(Command::RunTimed);
                Ok(())
            })?;
        }
        Ok(())
    }

    fn act(&mut self, brick: &mut Brick, action: Action) -> Result<(), Lost> {
        match action {
            Action::Run { motor, speed } => {
                let motor = &mut self.devices.motors[motor];
                let (ms, then) = (self.robot.dead_man_ms().into(), motor.config.stop);
                motor.task = Task::Run;
                motor.with(brick, |motor, sign| motor.run_timed(sign * speed, ms, then))?;
            }
            Action::MoveTo { motor, angle, speed, then } => {
                let motor = &mut self.devices.motors[motor];
                motor.task = Task::Move { target: angle };
                motor.with(brick, |motor, sign| motor.run_to(speed, sign * angle, then))?;
            }
            Action::MoveBy { motor, angle, speed, then } => {
                let from = match self.devices.motors[motor].task {
                    Task::Move { target } => target,
                    Task::Run | Task::Other => self.devices.motors[motor].angle,
                };
                self.act(brick, Action::MoveTo { motor, angle: from + angle, speed, then })?;
            }
            Action::Stop { motor, how } => self.devices.motors[motor].stop(brick, how)?,
            Action::Led { side, color } => {
                let on = |own| color == own || color == Led::Amber;
                brick.leds[side as usize] = [on(Led::Red), on(Led::Green)];
            }
            Action::Balance(on) => self.switch_balance(brick, on)?,
            Action::Drive(speed) => self.drive = speed,
            Action::Turn(duty) => self.turn = duty,
            // No world listens.
            Action::Tone { .. } => {}
        }
        Ok(())
    }

    fn switch_balance(&mut self, brick: &mut Brick, on: bool) -> Result<(), Lost> {
        if on && self.upright.is_none() {
            self.upright = Some(Upright::new(brick.now, self.wheels(brick)?));
        }
        if let Some(balance) = &self.robot.balance
            && self.upright.take_if(|_| !on).is_some()
        {
            self.devices.motors[balance.left].stop(brick, Stop::Coast)?;
            self.devices.motors[balance.right].stop(brick, Stop::Coast)?;
        }
        Ok(())
    }

    /// Stops the motors, shows the safe values' lights, and forgets the outputs and the timers.
    pub(super) fn stop(&mut self, brick: &mut Brick) {
        self.devices.stop_motors(brick);
        (self.upright, self.drive, self.turn, self.outputs) = (None, 0, 0, None);
        self.timers.fill(Stopwatch::default());
        let safe = self.robot.outputs.iter().flat_map(|output| output.actions(output.safe));
        for &action in safe.filter(|action| matches!(action, Action::Led { .. })) {
            let _lights_never_fail = self.act(brick, action);
        }
    }
}
