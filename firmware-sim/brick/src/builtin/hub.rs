//! The drivers and the controller, as the wiring's interpreter calls them.

use synth_controller::{Controller, Machine, Refusal, Report};
use synth_run::trace;
use synth_spec::Spec;
use synth_wiring::{Button, Led, Platform, Robot, Side, Stop};

use super::devices::{Devices, Lost, Task};
use crate::tacho::Command;
use crate::{Brick, Output};

/// What the built-in program keeps from tick to tick, beside the wiring's own variables.
pub(super) struct State<'a> {
    spec: &'a Spec,
    controller: &'a Controller,
    pub(super) robot: &'a Robot,
    machine: Machine<'a>,
    reports: Vec<Report>,
    /// Of every variable of the controller, in the last step that it answered.
    values: Vec<i64>,
    pub(super) devices: Devices<'a>,
    /// The number of its last link to a remote, or 0.
    link: i64,
    pub(super) outputs: Vec<Output>,
}

impl<'a> State<'a> {
    pub(super) fn new(spec: &'a Spec, controller: &'a Controller, robot: &'a Robot) -> Self {
        let (machine, devices) = (Machine::new(controller), Devices::new(robot));
        Self {
            spec,
            controller,
            robot,
            machine,
            reports: controller.reports(),
            values: Vec::new(),
            devices,
            link: 0,
            outputs: Vec::new(),
        }
    }

    /// Takes hold of whatever it lacks, and says what is still missing.
    pub(super) fn attach(&mut self, brick: &mut Brick) -> Vec<String> {
        let mut missing = self.devices.attach(brick);
        if self.robot.has_remote() && brick.remote.buttons(self.link).is_err() {
            match brick.remote.connect() {
                Some(link) => self.link = link,
                None => missing.push("the remote was not found".into()),
            }
        }
        missing
    }
}

/// That state, with the brick for as long as the program is awake.
pub(super) struct Hub<'a, 'b> {
    pub(super) state: &'b mut State<'a>,
    pub(super) brick: &'b mut Brick,
}

impl Platform for Hub<'_, '_> {
    type Lost = Lost;

    fn now(&self) -> i64 {
        self.brick.now as i64
    }

    fn motor_sample(&mut self, motor: usize) -> Result<(), Lost> {
        self.state.devices.motors[motor].sample(self.brick)
    }

    fn motor_angle(&self, motor: usize) -> i64 {
        self.state.devices.motors[motor].angle
    }

    fn motor_speed(&mut self, motor: usize) -> Result<i64, Lost> {
        self.state.devices.motors[motor].with(self.brick, |motor, sign| Ok(sign * motor.speed()))
    }

    fn motor_done(&self, motor: usize) -> bool {
        self.state.devices.motors[motor].task == Task::Other
    }

    fn motor_stalled(&self, motor: usize) -> bool {
        self.state.devices.motors[motor].stalled
    }

    fn motor_run(&mut self, motor: usize, speed: i64) -> Result<(), Lost> {
        let motor = &mut self.state.devices.motors[motor];
        let (ms, then) = (i64::from(self.state.robot.dead_man_ms()), motor.config.stop);
        motor.task = Task::Run;
        motor.with(self.brick, |motor, sign| {
            // Pybricks slows down within the time that it is given, so the Python program adds to that.
            let ms = if motor.limits.is_some() { ms + speed.abs() * 5 / 8 } else { ms };
            motor.run_timed(sign * speed, ms, then)
        })
    }

    fn motor_renew(&mut self, motor: usize) -> Result<(), Lost> {
        let motor = &self.state.devices.motors[motor];
        motor.with(self.brick, |driver, _| {
            if motor.task == Task::Run {
                driver.command(Command::RunTimed);
            }
            Ok(())
        })
    }

    fn motor_move(&mut self, motor: usize, angle: i64, speed: i64, then: Stop) -> Result<(), Lost> {
        let motor = &mut self.state.devices.motors[motor];
        motor.task = Task::Move;
        motor.with(self.brick, |motor, sign| motor.run_to(speed, sign * angle, then))
    }

    fn motor_duty(&mut self, motor: usize, duty: i64) -> Result<(), Lost> {
        let motor = &mut self.state.devices.motors[motor];
        motor.task = Task::Other;
        motor.with(self.brick, |motor, sign| motor.run_direct(sign * duty))
    }

    fn motor_stop(&mut self, motor: usize, how: Stop) -> Result<(), Lost> {
        self.state.devices.motors[motor].stop(self.brick, how)
    }

    fn stop_motors(&mut self) {
        self.state.devices.stop_motors(self.brick);
    }

    fn sensor_sample(&mut self, sensor: usize) -> Result<(), Lost> {
        self.state.devices.sensors[sensor].sample(self.brick)
    }

    fn sensor_reading(&self, sensor: usize) -> i64 {
        self.state.devices.sensors[sensor].reading
    }

    fn sensor_second(&self, sensor: usize) -> i64 {
        self.state.devices.sensors[sensor].second
    }

    fn sensor_rate(&self, sensor: usize) -> f64 {
        let gyro = &self.state.devices.sensors[sensor];
        gyro.raw as f64 - gyro.offset.unwrap_or(0.0)
    }

    fn button_down(&self, button: Button) -> bool {
        self.brick.button(button)
    }

    fn battery_voltage(&self) -> i64 {
        self.brick.voltage()
    }

    fn remote_buttons(&mut self) -> Result<i64, Lost> {
        let buttons = self.brick.remote.buttons(self.state.link);
        buttons.map_err(|_| Lost("the remote has lost its link".into()))
    }

    fn led_set(&mut self, side: Side, color: Led) {
        let shows = |own| color == own || color == Led::Amber;
        self.brick.leds[side as usize] = [shows(Led::Red), shows(Led::Green)];
    }

    fn tone_set(&mut self, hertz: i64) {
        self.brick.speaker.sound(hertz);
    }

    fn screen_text(&mut self, text: &str) {
        self.brick.display.set_text(text);
    }

    fn screen_picture(&mut self, rows: &str) {
        if let Some(screen) = self.state.robot.hub.devices().screen {
            self.brick.display.set_picture(rows, screen);
        }
    }

    // A robot with hooks is refused before it starts.
    fn hook(&mut self, _name: &str, _value: Option<i64>) -> i64 {
        0
    }

    fn controller_reset(&mut self) {
        self.state.machine = Machine::new(self.state.controller);
    }

    fn controller_step(&mut self, inputs: &[i64]) -> Result<Vec<i64>, usize> {
        let State { controller, robot, machine, values, .. } = self.state;
        *values = machine.step(inputs).map_err(|refusal| match refusal {
            Refusal::Assumption(index) => index,
            Refusal::Range(variable) => controller.assumptions.len() + variable,
        })?;
        Ok(robot.outputs.iter().map(|output| values[output.variable.index()]).collect())
    }

    fn controller_report(&self, bit: usize) -> bool {
        let State { reports, values, .. } = &self.state;
        reports.iter().any(|report| report.bit == bit && values[report.variable] == 1)
    }

    /// As in C, an input that is out of range is named like an assumption on line 0.
    fn assumption(&self, index: usize) -> (&str, usize) {
        let Controller { assumptions, variables, .. } = self.state.controller;
        match assumptions.get(index) {
            Some(assumption) => (&assumption.name, assumption.line),
            None => (&variables[index - assumptions.len()].name, 0),
        }
    }

    fn say(&mut self, message: &str) {
        self.state.outputs.push(Output::Message(message.into()));
    }

    fn trace_step(&mut self, inputs: &[i64], outputs: Option<&[i64]>) {
        let line = trace::line(self.state.spec, Some(self.brick.now), inputs, outputs);
        self.state.outputs.push(Output::Trace(line));
    }

    fn trace_comment(&mut self, text: &str) {
        self.state.outputs.push(Output::Trace(format!("# {text}")));
    }
}
