//! What each platform must provide. [`Platform`](crate::Platform) says what each one does.

/// A call from the shared program to a platform's drivers or its controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Primitive {
    /// The time at the start of this period.
    Now,
    /// The time at this very moment.
    Clock,
    /// Reads a motor's angle and state.
    MotorSample,
    /// A motor's angle, as last sampled.
    MotorAngle,
    /// A motor's speed.
    MotorSpeed,
    /// Whether a motor's move has ended.
    MotorDone,
    /// Whether a motor's run or move is blocked.
    MotorStalled,
    /// Sets the speed at which a motor runs from its next renewal.
    MotorRun,
    /// Renews a running motor's dead-man timer.
    MotorRenew,
    /// Starts a move to an angle.
    MotorMove,
    /// Drives a motor with a share of the battery's voltage.
    MotorDuty,
    /// Stops a motor.
    MotorStop,
    /// Stops every motor as its `stop` key says.
    StopMotors,
    /// Reads a sensor.
    SensorSample,
    /// The first number of a sensor's mode, as last sampled.
    SensorReading,
    /// The second number of a sensor's mode.
    SensorSecond,
    /// A gyro's rate less its bias, unrounded.
    SensorRate,
    /// Reads the hub's buttons.
    PanelSample,
    /// Whether a button is down, as last sampled.
    ButtonDown,
    /// Lights an LED.
    LedSet,
    /// Starts or ends a tone.
    ToneSet,
    /// Shows a text.
    ScreenText,
    /// Makes the controller's next step a first step.
    ControllerReset,
    /// Steps the controller.
    ControllerStep,
    /// One of the controller's reports on its assumptions.
    ControllerReport,
    /// Logs a step that was answered.
    TraceStep,
    /// Logs a step that was refused.
    TraceRefusal,
    /// Shows a picture.
    ScreenPicture,
    /// Reads the battery's voltage.
    BatteryVoltage,
    /// Reads the buttons of the Powered Up remote, which only Pybricks has.
    RemoteButtons,
}

impl Primitive {
    /// How C and Python call it. `$0` stands for the first argument.
    pub(super) fn spellings(self) -> (&'static str, &'static str) {
        match self {
            Self::Now => ("tick_time", "_CLOCK.now"),
            Self::Clock => ("clock_ms()", "_CLOCK.watch.time()"),
            Self::MotorSample => ("motor_sample($0)", "_MOTORS[$0].sample()"),
            Self::MotorAngle => ("motor_angle($0)", "_MOTORS[$0].angle()"),
            Self::MotorSpeed => ("motor_speed($0)", "_MOTORS[$0].speed()"),
            Self::MotorDone => ("motor_done($0)", "_MOTORS[$0].done()"),
            Self::MotorStalled => ("motor_stalled($0)", "_MOTORS[$0].stalled()"),
            Self::MotorRun => ("motor_run($0, $1)", "_MOTORS[$0].run($1)"),
            Self::MotorRenew => ("motor_renew($0)", "_MOTORS[$0].renew()"),
            Self::MotorMove => ("motor_move($0, $1, $2, $3)", "_MOTORS[$0].move_to($1, $2, $3)"),
            Self::MotorDuty => ("motor_duty($0, $1)", "_MOTORS[$0].duty($1)"),
            Self::MotorStop => ("motor_stop($0, $1)", "_MOTORS[$0].stop($1)"),
            Self::StopMotors => ("stop_motors()", "_stop_motors()"),
            Self::SensorSample => ("sensor_sample($0)", "_SENSORS[$0].sample()"),
            Self::SensorReading => ("sensor_reading($0)", "_SENSORS[$0].reading()"),
            Self::SensorSecond => ("sensor_second($0)", "_SENSORS[$0].second()"),
            Self::SensorRate => ("sensor_rate($0)", "_SENSORS[$0].rate()"),
            Self::PanelSample => ("panel_sample()", "_PANEL.sample()"),
            Self::ButtonDown => ("button_down($0)", "($0 in _PANEL.pressed)"),
            Self::LedSet => ("led_set($0, $1)", "_PANEL.led($0, $1)"),
            Self::ToneSet => ("tone_set($0)", "_PANEL.tone($0)"),
            Self::ScreenText => ("screen_text($0)", "_PANEL.text($0)"),
            Self::ScreenPicture => ("screen_picture($0)", "_PANEL.picture($0)"),
            Self::BatteryVoltage => ("battery_voltage()", "_PANEL.brick.battery.voltage()"),
            Self::RemoteButtons => ("remote_buttons()", "_REMOTE.buttons()"),
            Self::ControllerReset => ("controller_init(&state)", "_CONTROLLER.reset()"),
            Self::ControllerStep => {
                ("controller_step_values(&state, $0, $1)", "_CONTROLLER.step($0, $1)")
            }
            Self::ControllerReport => ("state.bits[$0]", "_CONTROLLER.bits[$0]"),
            Self::TraceStep => ("trace_step($0, $1)", "_TRACE.step($0, $1)"),
            Self::TraceRefusal => ("trace_step($0, NULL)", "_TRACE.step($0, None)"),
        }
    }
}
