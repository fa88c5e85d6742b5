//! A platform that logs what it is told, and whose readings and outputs a test sets.

use synth_wiring::{Button, Led, Platform, Side, Stop};

#[derive(Default)]
pub(crate) struct Fake {
    pub(crate) now: i64,
    /// Every sensor, and every motor's angle and speed, reads this.
    pub(crate) reading: i64,
    /// Whether motors are done and stalled, and buttons are down.
    pub(crate) flag: bool,
    /// The controller's answer, if it has one.
    pub(crate) outputs: Option<Vec<i64>>,
    /// The inputs of each step that was tried.
    pub(crate) inputs: Vec<Vec<i64>>,
    pub(crate) log: Vec<String>,
}

impl Fake {
    fn note(&mut self, entry: impl std::fmt::Debug) -> Result<(), ()> {
        self.log.push(format!("{entry:?}"));
        Ok(())
    }

    fn tell(&mut self, entry: impl std::fmt::Debug) {
        self.log.push(format!("{entry:?}"));
    }
}

impl Platform for Fake {
    type Lost = ();

    fn now(&self) -> i64 {
        self.now
    }
    fn motor_sample(&mut self, _: usize) -> Result<(), ()> {
        Ok(())
    }
    fn motor_angle(&self, motor: usize) -> i64 {
        self.reading + motor as i64
    }
    fn motor_speed(&mut self, _: usize) -> Result<i64, ()> {
        Ok(self.reading)
    }
    fn motor_done(&self, _: usize) -> bool {
        self.flag
    }
    fn motor_stalled(&self, _: usize) -> bool {
        self.flag
    }
    fn motor_run(&mut self, motor: usize, speed: i64) -> Result<(), ()> {
        self.note(("run", motor, speed))
    }
    fn motor_renew(&mut self, motor: usize) -> Result<(), ()> {
        self.note(("renew", motor))
    }
    fn motor_move(&mut self, motor: usize, angle: i64, speed: i64, then: Stop) -> Result<(), ()> {
        self.note(("move", motor, angle, speed, then))
    }
    fn motor_duty(&mut self, motor: usize, duty: i64) -> Result<(), ()> {
        self.note(("duty", motor, duty))
    }
    fn motor_stop(&mut self, motor: usize, how: Stop) -> Result<(), ()> {
        self.note(("stop", motor, how))
    }
    fn stop_motors(&mut self) {
        self.tell("stop all");
    }
    fn sensor_sample(&mut self, _: usize) -> Result<(), ()> {
        Ok(())
    }
    fn sensor_reading(&self, _: usize) -> i64 {
        self.reading
    }
    fn sensor_second(&self, _: usize) -> i64 {
        self.reading
    }
    fn sensor_rate(&self, _: usize) -> f64 {
        self.reading as f64
    }
    fn button_down(&self, _: Button) -> bool {
        self.flag
    }
    fn led_set(&mut self, side: Side, color: Led) {
        self.tell(("led", side, color));
    }
    fn tone_set(&mut self, hertz: i64) {
        self.tell(("tone", hertz));
    }
    fn screen_text(&mut self, text: &str) {
        self.tell(("text", text));
    }
    fn hook(&mut self, name: &str, value: Option<i64>) -> i64 {
        self.tell(("hook", name, value));
        self.reading
    }
    fn controller_reset(&mut self) {
        self.tell("reset");
    }
    fn controller_step(&mut self, inputs: &[i64]) -> Result<Vec<i64>, usize> {
        self.inputs.push(inputs.into());
        self.outputs.clone().ok_or(0)
    }
    fn controller_report(&self, _: usize) -> bool {
        self.flag
    }
    fn assumption(&self, _: usize) -> (&str, usize) {
        ("first", 1)
    }
    fn say(&mut self, message: &str) {
        self.log.push(message.into());
    }
    fn trace_step(&mut self, inputs: &[i64], outputs: Option<&[i64]>) {
        self.tell((inputs, outputs));
    }
    fn trace_comment(&mut self, text: &str) {
        self.tell(text);
    }
}
