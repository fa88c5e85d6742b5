//! Answers the calls of the stand-in Pybricks modules, with the brick's drivers.

use synth_wiring::{Button, Screen, Stop};
use synth_world::{MOTOR_PORT_NAMES, SENSOR_PORT_NAMES};

use super::PybricksVersion;
use crate::port::Handle;
use crate::sysfs::{self, File};
use crate::tacho::{Command, Tacho};
use crate::{Brick, Errno};

/// When the microsecond clock of Pybricks 2.0 wraps. On a brick it does so every 72 minutes; here it does
/// so early, so that scenarios meet it.
const CLOCK_WRAPS_MS: i64 = 20_000;
/// Pybricks 4 takes a timed run of this length for an endless one, which is done at once.
const ENDLESS_MS: i64 = 300_000;

/// The exception that a call raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exception {
    Os(Errno),
    Value,
    Runtime,
}

impl From<Errno> for Exception {
    fn from(errno: Errno) -> Self {
        Self::Os(errno)
    }
}

/// What one program has got from the brick.
pub(super) struct Calls {
    version: PybricksVersion,
    /// The files of sysfs that it has opened.
    files: Vec<File>,
}

impl Calls {
    pub(super) fn new(version: PybricksVersion) -> Self {
        Self { version, files: Vec::new() }
    }

    /// The result's text, or `!` and an exception.
    pub(super) fn answer(&mut self, brick: &mut Brick, call: &str) -> String {
        let result = match call.split_once(' ').unwrap_or((call, "")) {
            ("screen", text) => {
                brick.display.set_text(&text.replace('\x02', "\n"));
                Ok(String::new())
            }
            ("icon", rows) => {
                brick.display.set_picture(rows, Screen::Matrix);
                Ok(String::new())
            }
            ("list", folder) => Ok(list(brick, folder)),
            ("open", path) => self.open(brick, path),
            ("read", index) => self.read(brick, index),
            _ => self.number(brick, &Vec::from_iter(call.split(' '))).map(|n| n.to_string()),
        };
        result.unwrap_or_else(|exception| {
            String::from(match exception {
                Exception::Os(Errno::NoValue) => "!5",
                Exception::Os(Errno::NoDevice) => "!19",
                Exception::Os(Errno::Invalid) | Exception::Value => "!ValueError",
                Exception::Runtime => "!RuntimeError",
            })
        })
    }

    fn open(&mut self, brick: &Brick, path: &str) -> Result<String, Exception> {
        let found = sysfs::files(brick).into_iter().find(|(name, _)| name == path);
        let (_, file) = found.ok_or(Errno::NoDevice)?;
        let known = self.files.iter().position(|known| *known == file);
        self.files.extend(known.is_none().then_some(file));
        Ok(known.unwrap_or(self.files.len() - 1).to_string())
    }

    fn read(&self, brick: &mut Brick, index: &str) -> Result<String, Exception> {
        Ok(self.files.get(number(index)? as usize).ok_or(Errno::Invalid)?.show(brick)?)
    }

    fn number(&self, brick: &mut Brick, call: &[&str]) -> Result<i64, Exception> {
        let now = brick.now as i64;
        match *call {
            ["time"] => Ok(now),
            ["buttons"] => {
                let down = Button::WORDS.iter().filter(|(_, button)| brick.button(*button));
                Ok(down.map(|(_, button)| 1 << *button as u32).sum())
            }
            ["light", color] => {
                let amber = matches!(color, "ORANGE" | "YELLOW");
                brick.leds = [[amber || color == "RED", amber || color == "GREEN"]; 2];
                Ok(0)
            }
            ["imu-ready"] => Ok(brick.imu.is_ready().into()),
            ["imu-drift"] => Ok(brick.imu.drift()),
            ["battery"] => Ok(brick.voltage()),
            ["stop-buttons", ref names @ ..] => {
                let named = |(word, _): &&(&str, _)| names.contains(&&*word.to_uppercase());
                let buttons = Button::WORDS.iter().filter(named).map(|(_, button)| *button);
                brick.set_stop_buttons(&Vec::from_iter(buttons));
                Ok(0)
            }
            ["connect-remote"] => Ok(brick.remote.connect().unwrap_or(0)),
            ["remote", link] => Ok(brick.remote.buttons(number(link)?)?),
            ["beep", hertz] => {
                brick.speaker.sound(number(hertz)?);
                Ok(0)
            }
            ["box", x1, y1, x2, y2] => {
                brick.display.fill([number(x1)?, number(y1)?, number(x2)?, number(y2)?]);
                Ok(0)
            }
            // Only the tests on the virtual hub make these two calls. Its motors are then those of this world.
            ["shaft", port] => {
                let port = index(&MOTOR_PORT_NAMES, port)?;
                brick.motors.on_port(port).ok_or(Errno::NoDevice)?;
                Ok(brick.world.shaft(port).angle.round() as i64)
            }
            ["windings", port, millivolts, ms] => {
                if let Some(motor) = brick.motors.connected(index(&MOTOR_PORT_NAMES, port)?) {
                    motor.impose(number(millivolts).ok(), number(ms)? as u32);
                }
                Ok(0)
            }
            ["find-motor", port] => {
                let device = brick.motors.on_port(index(&MOTOR_PORT_NAMES, port)?);
                Ok(device.ok_or(Errno::NoDevice)?.handle.0.into())
            }
            ["open-motor", port, direction] => {
                let port = index(&MOTOR_PORT_NAMES, port)?;
                let handle = brick.motors.on_port(port).ok_or(Errno::NoDevice)?.handle;
                let motor = brick.motors.driver(handle)?;
                motor.command(Command::Reset);
                motor.inversed = direction == "COUNTERCLOCKWISE";
                // The motors of the later hubs know their angle within a turn.
                if let Some(angle) = brick.world.absolute_angle(port) {
                    let angle = if motor.inversed { -angle } else { angle };
                    motor.set_position((angle + 180).rem_euclid(360) - 180);
                }
                Ok(handle.0.into())
            }
            ["open-sensor", port, driver] => {
                let device = brick.sensors.on_port(index(&SENSOR_PORT_NAMES, port)?);
                // Pybricks takes a sensor of another kind for none at all.
                let device = device.filter(|device| device.driver.driver_name() == driver);
                Ok(device.ok_or(Errno::NoDevice)?.handle.0.into())
            }
            ["motor", handle, ref call @ ..] => {
                self.motor(brick.motors.driver(self::handle(handle)?)?, now, call)
            }
            ["sensor", handle, mode, value] => {
                let sensor = brick.sensors.driver(self::handle(handle)?)?;
                sensor.settle_in(mode).map_err(|_| Errno::NoValue)?;
                Ok(sensor.value(number(value)? as usize)?)
            }
            _ => Err(Exception::Value),
        }
    }

    /// Unlike ev3dev's driver, Pybricks clamps a speed or a duty cycle that is too great.
    fn motor(&self, motor: &mut Tacho, now: i64, call: &[&str]) -> Result<i64, Exception> {
        let max = motor.max_speed();
        let speed = |text| number(text).map(|speed| speed.clamp(-max, max));
        match *call {
            ["angle"] => return Ok(motor.position()),
            ["speed"] => return Ok(motor.speed()),
            ["done"] => return Ok(motor.done().into()),
            ["load"] => return Ok(motor.load()),
            ["stalled"] => return Ok(motor.stalled().into()),
            ["controlled"] => return Ok((motor.regulated() || motor.holding()).into()),
            ["acceleration", limit] => match (number(limit)?, self.version) {
                (limit @ 1.., PybricksVersion::Two) | (limit @ 50..=20_000, _) => {
                    motor.set_acceleration(limit)
                }
                _ => return Err(Exception::Value),
            },
            ["reset-angle", angle] => motor.set_position(number(angle)?),
            ["stop", how] => motor.stop(stop(how)?),
            ["abandon"] => motor.abandon()?,
            ["dc", duty] => motor.run_direct(number(duty)?.clamp(-100, 100))?,
            ["run", v] => motor.run_timed(speed(v)?, i32::MAX.into(), Stop::Coast)?,
            ["run-time", v, ms, then] => {
                let ms = self.plan_run(motor, now, speed(v)?, number(ms)?)?;
                motor.run_timed(speed(v)?, ms, stop(then)?)?;
            }
            ["run-target", v, angle, then] => {
                let (v, angle) = (speed(v)?, number(angle)?);
                let ms = ((angle - motor.position()) * 1000).checked_div(v).map(i64::abs);
                match ms {
                    None if self.version == PybricksVersion::Four => motor.stop(stop(then)?),
                    Some(ms) if ms <= self.longest_ms() => motor.run_to(v, angle, stop(then)?)?,
                    _ => return Err(Exception::Value),
                }
            }
            _ => return Err(Exception::Value),
        }
        Ok(0)
    }

    /// The longest motion that the planner takes.
    fn longest_ms(&self) -> i64 {
        if self.version == PybricksVersion::Two { 1_800_000 } else { 536_000 }
    }

    /// For how long a run of `ms` really goes on.
    fn plan_run(&self, motor: &Tacho, now: i64, speed: i64, ms: i64) -> Result<i64, Exception> {
        let ramp = motor.ramp().filter(|_| (0..=self.longest_ms()).contains(&ms));
        let ramp = ramp.ok_or(Exception::Value)?;
        let speed = if motor.inversed { -speed } else { speed } as f64;
        let wanted = speed.abs().min(ramp.limits.speed);
        let present = ramp.planned.speed * speed.signum();
        if self.version == PybricksVersion::Four {
            // A run that only goes on at the same speed is joined to the last.
            let joined = if wanted == present { ms + ramp.steady_ms } else { ms };
            return Ok(if joined >= ENDLESS_MS { 0 } else { ms });
        }
        // If the time is too short to reach the speed and to stop again, the planner of 2.0 fails or not as
        // its rounding falls. Here it always does.
        if present < wanted && 2.0 * wanted - present >= ramp.limits.acceleration * ms as f64 / 1e3
        {
            return Err(Exception::Runtime);
        }
        Ok(if (now + 1..=now + ms).contains(&CLOCK_WRAPS_MS) { 0 } else { ms })
    }
}

/// The names in a folder of sysfs, between blanks.
fn list(brick: &Brick, folder: &str) -> String {
    let name = |(path, _): (String, _)| {
        Some(path.strip_prefix(folder)?.strip_prefix('/')?.split('/').next()?.to_owned())
    };
    let mut names = Vec::from_iter(sysfs::files(brick).into_iter().filter_map(name));
    names.dedup();
    names.join(" ")
}

fn number(text: &str) -> Result<i64, Exception> {
    text.parse::<i32>().map(i64::from).map_err(|_| Exception::Value)
}

fn index(ports: &[&str], name: &str) -> Result<usize, Exception> {
    ports.iter().position(|port| *port == name).ok_or(Exception::Value)
}

fn handle(text: &str) -> Result<Handle, Exception> {
    text.parse().map(Handle).map_err(|_| Exception::Value)
}

fn stop(text: &str) -> Result<Stop, Exception> {
    let found = Stop::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
    found.map(|(_, how)| *how).ok_or(Exception::Value)
}
