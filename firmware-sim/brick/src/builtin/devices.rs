//! The program's hold on its motors and sensors, in the units and directions of `robot.toml`.

use synth_wiring::{HubSide, Mode, Robot, SensorKind, Stop};

use crate::port::{Handle, motor_kind, sensor_kind};
use crate::sensor::{self, REMOTE_CODES, RGB_SCALES};
use crate::tacho::{Command, Setpoint, Tacho};
use crate::{Brick, Errno, Port};

/// For how many ticks a sensor that does not answer keeps its last reading.
const SILENT_TICKS: u32 = 3;
/// To ev3dev, any running motor that stands still is stalled. To the program it is so only if it should have
/// turned this many thousandths of a degree, counting at most this many degrees a second.
const STALL_OWED: i64 = 10_000;
const STALL_SPEED: i64 = 100;

/// Which device has failed, and how.
#[derive(Debug)]
pub(super) struct Lost(pub(super) String);

pub(super) struct Motor<'a> {
    pub(super) config: &'a synth_wiring::Motor,
    handle: Option<Handle>,
    /// As last read.
    pub(super) angle: i64,
    pub(super) stalled: bool,
    pub(super) task: Task,
    /// How many thousandths of a degree it has failed to turn, and when that was counted.
    owed: i64,
    sampled: u64,
    /// Whether it has yet to stand still in a run at speed 0.
    slowing: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    Other,
    Run,
    /// A move that has not ended.
    Move,
}

impl Motor<'_> {
    fn sign(&self) -> i64 {
        if self.config.reversed { -1 } else { 1 }
    }

    /// Uses the driver, which takes the sign of this motor's direction.
    pub(super) fn with<T>(
        &self,
        brick: &mut Brick,
        work: impl FnOnce(&mut Tacho, i64) -> Result<T, Errno>,
    ) -> Result<T, Lost> {
        let driver =
            self.handle.ok_or(Errno::NoDevice).and_then(|handle| brick.motors.driver(handle));
        let result = driver.and_then(|driver| work(driver, self.sign()));
        let synth_wiring::Motor { port, name, .. } = self.config;
        result.map_err(|_| Lost(format!("port {port}: the motor `{name}` is unplugged")))
    }

    pub(super) fn sample(&mut self, brick: &mut Brick) -> Result<(), Lost> {
        let (angle, running, stalled) =
            self.with(brick, |it, sign| Ok((sign * it.position(), it.running(), it.stalled())))?;
        if self.task == Task::Move && !running {
            self.task = Task::Other;
        }
        let (asked, on_pybricks) = self.with(brick, |it, _| {
            let asked = if self.task == Task::Other { 0 } else { it.get(Setpoint::Speed).abs() };
            // At speed 0, a blocked motor would go on pushing toward where it should have got to.
            if self.slowing
                && angle == self.angle
                && asked == 0
                && self.task == Task::Run
                && it.limits.is_some()
            {
                it.stop(Stop::Coast);
                it.run_timed(0, it.get(Setpoint::Time), self.config.stop)?;
            }
            Ok((asked, it.limits.is_some()))
        })?;
        self.slowing =
            asked != 0 || self.task != Task::Run || (self.slowing && angle != self.angle);
        if angle != self.angle || asked == 0 {
            self.owed = 0;
        }
        self.owed += asked.min(STALL_SPEED) * (brick.now - self.sampled) as i64;
        self.stalled = stalled && if on_pybricks { asked != 0 } else { self.owed >= STALL_OWED };
        (self.angle, self.sampled) = (angle, brick.now);
        Ok(())
    }

    pub(super) fn stop(&mut self, brick: &mut Brick, how: Stop) -> Result<(), Lost> {
        self.task = Task::Other;
        self.with(brick, |motor, _| {
            // Pybricks 4 would hold the angle that it planned, which may lie beyond an obstacle.
            motor.stop(Stop::Coast);
            motor.stop(how);
            Ok(())
        })
    }

    /// Takes hold of the motor, unless it has it. Its angle goes on from the last one read.
    fn attach(&mut self, brick: &mut Brick) -> Result<(), String> {
        if self.with(brick, |_, _| Ok(())).is_ok() {
            return Ok(());
        }
        let synth_wiring::Motor { port, name, kind, .. } = self.config;
        let found = brick.motors.on_port(Port::of_motor(self.config).index());
        if found.is_none_or(|device| device.driver.kind != motor_kind(*kind)) {
            let found = found.map_or("nothing", |device| device.driver.driver_name());
            return Err(format!(
                "port {port}: expected the {} motor `{name}`, found {found}",
                kind.word()
            ));
        }
        self.handle = found.map(|device| device.handle);
        let absolute = brick.world.absolute_angle(Port::of_motor(self.config).index());
        if let Some((zero, angle)) = self.config.absolute.zip(absolute) {
            // It says nothing of whole turns. The nearest is taken.
            self.angle += (self.sign() * angle - zero - self.angle + 180).rem_euclid(360) - 180;
        }
        let set_up = self.with(brick, |motor, sign| {
            motor.command(Command::Reset);
            if let Some(limit) = self.config.pybricks_acceleration() {
                motor.set_acceleration(limit);
            }
            motor.set_position(sign * self.angle);
            Ok(())
        });
        set_up.map_err(|Lost(cause)| cause)
    }
}

pub(super) struct Sensor<'a> {
    pub(super) config: &'a synth_wiring::Sensor,
    handle: Option<Handle>,
    /// The driver's value, with the direction applied.
    pub(super) raw: i64,
    /// A gyro's zero or bias, once it has been measured.
    pub(super) offset: Option<f64>,
    /// The last reading given out, which a replugged gyro's angle goes on from.
    pub(super) reading: i64,
    /// The second number of a mode that has two.
    pub(super) second: i64,
    silent: u32,
}

impl Sensor<'_> {
    pub(super) fn lose(&mut self, cause: &str) -> Lost {
        let synth_wiring::Sensor { port, name, kind, .. } = self.config;
        self.handle = None;
        Lost(format!("port {port}: the {} sensor `{name}` {cause}", kind.word()))
    }

    /// A sensor that nothing reads matters only at the start.
    pub(super) fn sample(&mut self, brick: &mut Brick) -> Result<(), Lost> {
        let Some(handle) = self.handle.filter(|_| self.config.mode.is_some()) else {
            return Ok(());
        };
        match brick.sensors.driver(handle).and_then(|sensor| measure(self.config, sensor)) {
            Ok((value, second)) => {
                self.second = second;
                self.raw = if self.config.reversed { -value } else { value };
                self.silent = 0;
            }
            Err(Errno::NoDevice) => return Err(self.lose("is unplugged")),
            Err(_) if self.silent == SILENT_TICKS => return Err(self.lose("does not answer")),
            Err(_) => self.silent += 1,
        }
        if let Some(offset) = self.offset {
            self.reading = (self.raw as f64 - offset).round() as i64;
        }
        Ok(())
    }

    fn attach(&mut self, brick: &mut Brick) -> Result<(), String> {
        if self.handle.is_some_and(|handle| brick.sensors.driver(handle).is_ok()) {
            return Ok(());
        }
        let synth_wiring::Sensor { port, name, kind, mode, .. } = self.config;
        let found = brick.sensors.on_port(Port::of_sensor(self.config).index());
        let Some(device) = found.filter(|device| device.driver.kind == sensor_kind(*kind)) else {
            let found = found.map_or("nothing", |device| device.driver.driver_name());
            return Err(format!(
                "port {port}: expected the {} sensor `{name}`, found {found}",
                kind.word()
            ));
        };
        let handle = device.handle;
        let set_up = brick.sensors.driver(handle).and_then(|sensor| {
            mode.map_or(Ok(()), |mode| sensor.settle_in(ev3dev_mode(*kind, mode)))?;
            sensor.value(0)
        });
        set_up.map_err(|_| self.lose("does not answer").0)?;
        (self.handle, self.silent) = (Some(handle), 0);
        self.offset = (!matches!(mode, Some(Mode::Angle | Mode::Rate))).then_some(0.0);
        Ok(())
    }
}

pub(super) struct Devices<'a> {
    pub(super) motors: Vec<Motor<'a>>,
    pub(super) sensors: Vec<Sensor<'a>>,
}

impl<'a> Devices<'a> {
    pub(super) fn new(robot: &'a Robot) -> Self {
        let motor = |config| Motor {
            config,
            handle: None,
            angle: 0,
            stalled: false,
            task: Task::Other,
            owed: 0,
            sampled: 0,
            slowing: true,
        };
        let sensor = |config| Sensor {
            config,
            handle: None,
            raw: 0,
            offset: None,
            reading: 0,
            second: 0,
            silent: 0,
        };
        Self {
            motors: robot.motors.iter().map(motor).collect(),
            sensors: robot.sensors.iter().map(sensor).collect(),
        }
    }

    /// Takes hold of whatever it lacks, and says what is still missing.
    pub(super) fn attach(&mut self, brick: &mut Brick) -> Vec<String> {
        let mut missing: Vec<_> =
            self.motors.iter_mut().filter_map(|m| m.attach(brick).err()).collect();
        missing.extend(self.sensors.iter_mut().filter_map(|sensor| sensor.attach(brick).err()));
        missing
    }

    /// Stops every motor that is still there, as its `stop` key says.
    pub(super) fn stop_motors(&mut self, brick: &mut Brick) {
        for motor in &mut self.motors {
            let _gone = motor.stop(brick, motor.config.stop);
        }
    }
}

fn ev3dev_mode(kind: SensorKind, mode: Mode) -> &'static str {
    match mode {
        Mode::Reflection if kind == SensorKind::NxtLight => "REFLECT",
        Mode::Ambient if kind == SensorKind::NxtLight => "AMBIENT",
        Mode::Pressed => "TOUCH",
        Mode::Color | Mode::ColorAndReflection | Mode::Hsv => "COL-COLOR",
        Mode::Reflection => "COL-REFLECT",
        Mode::Ambient => "COL-AMBIENT",
        Mode::Rgb => "RGB-RAW",
        Mode::Distance => "US-DIST-CM",
        Mode::Angle => "GYRO-ANG",
        Mode::Rate => "GYRO-RATE",
        Mode::Proximity => "IR-PROX",
        Mode::Remote => "IR-REMOTE",
        Mode::Beacon => "IR-SEEK",
        // No driver takes this, so the sensor is reported.
        _ => "",
    }
}

/// The two numbers of a sensor's mode, in the units of `robot.toml`.
fn measure(config: &synth_wiring::Sensor, driver: &sensor::Sensor) -> Result<(i64, i64), Errno> {
    let channel = usize::from(config.channel.saturating_sub(1));
    Ok(match (config.kind, config.mode) {
        (SensorKind::NxtLight, _) => (driver.value(0)? / 10, 0),
        (SensorKind::NxtUltrasonic, _) => (driver.value(0)? * 10, 0),
        (_, Some(Mode::Remote)) => (REMOTE_CODES[driver.value(channel)? as usize], 0),
        (_, Some(Mode::Beacon)) => {
            (driver.value(2 * channel)?, driver.value(2 * channel + 1)?.max(-1))
        }
        (_, Some(Mode::ColorAndReflection)) => (driver.value(0)?, driver.value(1)?),
        (_, Some(Mode::Hsv)) => {
            let digit = |sum, part| Ok(128 * sum + driver.value(sensor::HSV + part)?);
            (driver.value(1)?, (0..3).try_fold(0, digit)?)
        }
        (SensorKind::Imu, mode) if config.axis.is_some() || mode == Some(Mode::Rate) => {
            let (axis, sign) = config.axis.unwrap_or(HubSide::Top).axis();
            let value = sensor::angle_about(axis) + usize::from(mode == Some(Mode::Rate));
            (i64::from(sign) * driver.value(value)?, 0)
        }
        (_, Some(Mode::Rgb)) => {
            let percent = |part: usize| {
                let (factor, offset) = RGB_SCALES[part];
                Ok::<_, Errno>((driver.value(part)? * i64::from(factor) - i64::from(offset)) / 1000)
            };
            (percent(0)?, 256 * percent(1)? + percent(2)?)
        }
        _ => (driver.value(0)?, 0),
    })
}
