//! `[balance]` and `[base]`: two wheels that are driven as one.

use synth_spec::Diagnostic;

use super::document::{Checked, Item, Table};
use super::mechanisms;
use super::plugged::Plugged;
use crate::model::USUAL_SPEED;
use crate::{Balance, Base, Gains, Mode, Quantity, Robot};

pub(super) fn read(root: &Table, plugged: &mut Plugged) -> Checked<()> {
    if root.get("balance").is_some() {
        root.forbid(&["base"], "a robot has a balance loop or a drive base, not both")?;
    }
    plugged.robot.balance = root.optional("balance", |item| balance(item, plugged))?;
    plugged.robot.base = root.optional("base", |item| base(item, plugged))?;
    let Robot { balance, base, .. } = &plugged.robot;
    for (index, item) in root.entries("motors")?.into_iter().enumerate() {
        let table = item.table()?;
        if balance.as_ref().is_some_and(|it| [it.left, it.right].contains(&index)) {
            table.forbid(&mechanisms::KEYS, "the balance loop drives this motor")?;
        }
        if base.as_ref().is_some_and(|it| [it.left, it.right].contains(&index)) {
            table.forbid(&["speed", "acceleration"], "for a wheel, give it in `[base]`")?;
        }
        table.optional("acceleration", |it| {
            plugged.require_short_tick("an acceleration", it.key_span)
        })?;
    }
    Ok(())
}

fn gyro(named: Item, quantity: Quantity, user: &str, plugged: &mut Plugged) -> Checked<usize> {
    let gyro = plugged.sensor(named)?;
    if !plugged.modes(gyro).contains(&Mode::Angle) {
        return Err(named.error(format!("{user} needs a gyro"), "this sensor is not one"));
    }
    plugged.measure(gyro, quantity, named.span)?;
    Ok(gyro)
}

fn wheels(table: &Table, user: &str, plugged: &Plugged) -> Checked<(usize, usize)> {
    let left = plugged.motor(table.require("left", "\"left\"")?)?;
    let named = table.require("right", "\"right\"")?;
    let right = plugged.motor(named)?;
    if left == right {
        return Err(named.error(format!("{user} needs two motors"), "this is also `left`"));
    }
    Ok((left, right))
}

fn balance(item: Item, plugged: &mut Plugged) -> Checked<Balance> {
    const USER: &str = "the balance loop";
    let table = item.table_of(&["gyro", "left", "right", "tick_ms", "fall_deg", "gains"])?;
    let gyro = gyro(table.require("gyro", "\"gyro\"")?, Quantity::Rate, USER, plugged)?;
    let (left, right) = wheels(&table, USER, plugged)?;
    let plain = Balance::new(gyro, left, right);

    let tick_ms = table.optional("tick_ms", |item| item.integer(5..=1000))?;
    let (tick_ms, outer_ms) =
        (tick_ms.map_or(plain.tick_ms, |ms| ms as u32), plugged.robot.tick_ms);
    if !outer_ms.is_multiple_of(tick_ms) {
        let label = format!("{tick_ms} ms does not divide {outer_ms} ms");
        return Err(Diagnostic::error("the balance loop's tick must divide the controller's")
            .at(table.get("tick_ms").map_or(table.span, |item| item.span), label));
    }
    Ok(Balance {
        tick_ms,
        fall_deg: table
            .optional("fall_deg", |item| item.integer(1..=90))?
            .unwrap_or(plain.fall_deg),
        gains: table.optional("gains", |item| gains(item, plain.gains))?.unwrap_or(plain.gains),
        ..plain
    })
}

fn gains(item: Item, default: Gains) -> Checked<Gains> {
    let table = item.table_of(&["tilt", "tilt_rate", "wheel_angle", "wheel_speed", "drive"])?;
    let gain = |key, default| table.get(key).map_or(Ok(default), |it| it.real(-1000.0..=1000.0));
    Ok(Gains {
        tilt: gain("tilt", default.tilt)?,
        tilt_rate: gain("tilt_rate", default.tilt_rate)?,
        wheel_angle: gain("wheel_angle", default.wheel_angle)?,
        wheel_speed: gain("wheel_speed", default.wheel_speed)?,
        drive: gain("drive", default.drive)?,
    })
}

fn base(item: Item, plugged: &mut Plugged) -> Checked<Base> {
    const USER: &str = "a drive base";
    let table =
        item.table_of(&["left", "right", "wheel_mm", "track_mm", "gyro", "speed", "acceleration"])?;
    let Robot { motors, sensors, .. } = &plugged.robot;
    let mut names = motors.iter().map(|it| &it.name).chain(sensors.iter().map(|it| &it.name));
    if names.any(|name| name == "base") {
        return Err(Diagnostic::error("a device is already called `base`")
            .at(item.key_span, "the drive base needs that name")
            .with_help("give the motor or sensor another name"));
    }
    plugged.require_short_tick(USER, item.key_span)?;
    let (left, right) = wheels(&table, USER, plugged)?;
    let gears = plugged.robot.motors[left].gears;
    if plugged.robot.motors[right].gears != gears {
        let label = "this motor's `gears` have another ratio than the left one's";
        return Err(table
            .require("right", "")?
            .error("a drive base's wheels must be geared alike", label));
    }
    let mut base = Base {
        left,
        right,
        wheel_mm: table.require("wheel_mm", "56")?.real(10.0..=1000.0)?,
        track_mm: table.require("track_mm", "120")?.real(10.0..=2000.0)?,
        gyro: table.optional("gyro", |named| gyro(named, Quantity::Angle, USER, plugged))?,
        speed: 0,
        gears,
    };
    let speed = table.optional("speed", |item| move_speed(item, &base, &plugged.robot))?;
    base.speed =
        speed.unwrap_or(((USUAL_SPEED as f64 / base.degrees_per_mm()).round() as i64).max(1));
    let acceleration = table
        .optional("acceleration", |item| mechanisms::acceleration(item, base.degrees_per_mm()))?;
    for wheel in [left, right] {
        plugged.robot.motors[wheel].acceleration = acceleration;
    }
    Ok(base)
}

/// The speed of a drive base's move, in millimetres a second.
pub(super) fn move_speed(item: Item, base: &Base, robot: &Robot) -> Checked<i64> {
    let speed = item.integer(-Robot::LIMIT..=Robot::LIMIT)?;
    if speed <= 0 {
        let label = "the distance or the angle gives the direction";
        return Err(item.error("the speed of a move must be above 0", label));
    }
    check_wheel_speed(speed as f64 * base.degrees_per_mm(), item, base, robot).map(|()| speed)
}

/// Refuses `item` if a wheel cannot turn at `speed` degrees a second.
pub(super) fn check_wheel_speed(speed: f64, item: Item, base: &Base, robot: &Robot) -> Checked<()> {
    let [left, right] = [base.left, base.right].map(|it| robot.motors[it].kind.max_speed());
    let max = left.min(right) as f64;
    if speed <= max {
        return Ok(());
    }
    let max_mm = (max / base.degrees_per_mm()).floor();
    let label = format!("its motors and wheels do at most {max_mm} mm a second");
    Err(item.error("the drive base cannot go this fast", label))
}
