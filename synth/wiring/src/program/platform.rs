//! What the interpreter needs of a hub. C and Python have drivers that do the same.

use crate::{Button, Led, Side, Stop};

/// Device drivers and a controller, for an [`Interpreter`](crate::Interpreter) to call.
///
/// Motors and sensors are indices into the robot's. Their numbers have `reversed` applied, and an
/// angle counts from the start of the run.
pub trait Platform {
    /// Why a device cannot be used. It ends the tick at once.
    type Lost;

    /// The time, in milliseconds.
    fn now(&self) -> i64;

    /// Reads a motor's angle and state, for this period.
    fn motor_sample(&mut self, motor: usize) -> Result<(), Self::Lost>;
    /// As last sampled.
    fn motor_angle(&self, motor: usize) -> i64;
    /// In degrees a second.
    fn motor_speed(&mut self, motor: usize) -> Result<i64, Self::Lost>;
    /// Whether, as last sampled, it has no run and no unfinished move.
    fn motor_done(&self, motor: usize) -> bool;
    /// Whether, as last sampled, its run or move is blocked.
    fn motor_stalled(&self, motor: usize) -> bool;
    /// Makes it run at `speed`, from the next [`Platform::motor_renew`] at the latest.
    fn motor_run(&mut self, motor: usize, speed: i64) -> Result<(), Self::Lost>;
    /// If it runs, lets it go on for the robot's `dead_man_ms`.
    fn motor_renew(&mut self, motor: usize) -> Result<(), Self::Lost>;
    /// Starts a move to `angle`.
    fn motor_move(
        &mut self,
        motor: usize,
        angle: i64,
        speed: i64,
        then: Stop,
    ) -> Result<(), Self::Lost>;
    /// Gives it `duty` per cent of the battery's voltage.
    fn motor_duty(&mut self, motor: usize, duty: i64) -> Result<(), Self::Lost>;
    /// Ends whatever it does.
    fn motor_stop(&mut self, motor: usize, how: Stop) -> Result<(), Self::Lost>;
    /// Stops every motor that is still there, as its `stop` key says.
    fn stop_motors(&mut self);

    /// Reads a sensor, for this period.
    fn sensor_sample(&mut self, sensor: usize) -> Result<(), Self::Lost>;
    /// The first number of its [`Mode`](crate::Mode), as last sampled.
    fn sensor_reading(&self, sensor: usize) -> i64;
    /// The second number of its mode.
    fn sensor_second(&self, sensor: usize) -> i64;
    /// A gyro's rate less the bias that was measured at the start.
    fn sensor_rate(&self, sensor: usize) -> f64;

    /// Whether a button of the hub is down.
    fn button_down(&self, button: Button) -> bool;
    /// In millivolts. The default is 0.
    fn battery_voltage(&self) -> i64 {
        0
    }
    /// A bit for each [`RemoteButton`](crate::RemoteButton) that is down, the first lowest. By
    /// default none is.
    fn remote_buttons(&mut self) -> Result<i64, Self::Lost> {
        Ok(0)
    }
    /// Lights an LED.
    fn led_set(&mut self, side: Side, color: Led);
    /// Sounds a tone until the next call. 0 is silence.
    fn tone_set(&mut self, hertz: i64);
    /// Shows a text in place of the last.
    fn screen_text(&mut self, text: &str);
    /// Shows the rows of a [`Picture`](crate::Picture) that fills the screen. The default shows nothing.
    fn screen_picture(&mut self, _rows: &str) {}
    /// Calls the user's function. An output's hook is given the value, and its result is ignored.
    fn hook(&mut self, name: &str, value: Option<i64>) -> i64;

    /// Makes the controller's next step a first step.
    fn controller_reset(&mut self);
    /// The outputs that answer these inputs, or the index of the assumption that they break.
    fn controller_step(&mut self, inputs: &[i64]) -> Result<Vec<i64>, usize>;
    /// The controller's report in this bit, after the last step that it answered.
    fn controller_report(&self, bit: usize) -> bool;
    /// The name and line of one of the controller's assumptions. Line 0 is in no file of the user's.
    fn assumption(&self, index: usize) -> (&str, usize);

    /// Tells the user.
    fn say(&mut self, message: &str);
    /// Logs a step. One that was refused has no outputs.
    fn trace_step(&mut self, inputs: &[i64], outputs: Option<&[i64]>);
    /// Logs a comment, given without its `#`.
    fn trace_comment(&mut self, text: &str);
}
