//! Answers the calls of the stand-in `pybricks` package, with the brick's drivers.

use synth_wiring::{Button, Stop};

use crate::port::Handle;
use crate::tacho::{Command, Tacho};
use crate::{Brick, Errno, Port};

pub(super) fn answer(brick: &mut Brick, call: &[&str]) -> Result<i64, Errno> {
    match *call {
        ["time"] => Ok(brick.now as i64),
        ["buttons"] => {
            let down = Button::WORDS.iter().filter(|(_, button)| brick.button(*button));
            Ok(down.map(|(_, button)| 1 << *button as u32).sum())
        }
        ["light", color] => {
            let amber = matches!(color, "orange" | "yellow");
            brick.leds = [[amber || color == "red", amber || color == "green"]; 2];
            Ok(0)
        }
        ["open-motor", port, direction] => {
            let Some(Port::Motor(port)) = Port::parse(port) else { return Err(Errno::Invalid) };
            let handle = brick.motors.on_port(port).ok_or(Errno::NoDevice)?.handle;
            let motor = brick.motors.driver(handle)?;
            motor.command(Command::Reset);
            motor.inversed = direction == "inversed";
            Ok(handle.0.into())
        }
        ["open-sensor", port, mode] => {
            let Some(Port::Sensor(port)) = Port::parse(port) else { return Err(Errno::Invalid) };
            let handle = brick.sensors.on_port(port).ok_or(Errno::NoDevice)?.handle;
            // Pybricks takes a sensor of another kind for none at all.
            brick.sensors.driver(handle)?.settle_in(mode).map_err(|_| Errno::NoDevice)?;
            Ok(handle.0.into())
        }
        ["motor", handle, ref call @ ..] => {
            motor(brick.motors.driver(self::handle(handle)?)?, call)
        }
        ["sensor", handle, mode] => {
            let sensor = brick.sensors.driver(self::handle(handle)?)?;
            sensor.settle_in(mode)?;
            sensor.value(0)
        }
        _ => Err(Errno::Invalid),
    }
}

/// Unlike the driver, Pybricks clamps a speed or a duty cycle that is too great.
fn motor(motor: &mut Tacho, call: &[&str]) -> Result<i64, Errno> {
    let max = motor.max_speed();
    let speed = |text| Ok(number(text)?.clamp(-max, max));
    match *call {
        ["angle"] => return Ok(motor.position()),
        ["speed"] => return Ok(motor.speed()),
        ["running"] => return Ok(motor.running().into()),
        ["stalled"] => return Ok(motor.stalled().into()),
        ["reset-angle", angle] => motor.set_position(number(angle)?),
        ["stop", how] => motor.stop(stop(how)?),
        ["dc", duty] => motor.run_direct(number(duty)?.clamp(-100, 100))?,
        ["run-time", v, ms, then] => motor.run_timed(speed(v)?, number(ms)?, stop(then)?)?,
        ["run-target", v, angle, then] => motor.run_to(speed(v)?, number(angle)?, stop(then)?)?,
        _ => return Err(Errno::Invalid),
    }
    Ok(0)
}

fn number(text: &str) -> Result<i64, Errno> {
    text.parse::<i32>().map(i64::from).map_err(|_| Errno::Invalid)
}

fn handle(text: &str) -> Result<Handle, Errno> {
    text.parse().map(Handle).map_err(|_| Errno::Invalid)
}

fn stop(text: &str) -> Result<Stop, Errno> {
    Stop::WORDS.iter().find(|(word, _)| *word == text).map(|(_, how)| *how).ok_or(Errno::Invalid)
}
