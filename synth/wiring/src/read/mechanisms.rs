//! The keys of a motor that describe what it turns: `gears`, `absolute`, `speed` and `acceleration`.

use super::document::{ANY_NUMBER, Checked, Item, Table};
use crate::{Gears, Motor};

pub(super) const KEYS: [&str; 4] = ["gears", "absolute", "speed", "acceleration"];

/// Of a ratio in lowest terms. The brick multiplies the two, and Pybricks has small integers.
const GREATEST_TERM: i64 = 10_000;
const GREATEST_RATIO: f64 = 1000.0;
const LEAST_RATIO: f64 = 0.01;
/// Of the motor itself, in degrees a second each second. Pybricks 4 takes up to 20,000, and must have
/// some to spare in order to follow.
const ACCELERATIONS: [f64; 2] = [50.0, 15_000.0];

pub(super) fn read(table: &Table, mut motor: Motor) -> Checked<Motor> {
    motor.gears = table.optional("gears", gears)?.unwrap_or(Gears::NONE);
    motor.absolute = table.optional("absolute", |item| absolute(item, &motor))?.flatten();
    motor.speed = table.optional("speed", |item| move_speed(item, &motor))?;
    motor.acceleration =
        table.optional("acceleration", |item| acceleration(item, motor.gears.ratio()))?;
    Ok(motor)
}

/// `[12, 36]`, or several such trains with an axle between each two: `[[12, 36], [8, 24, 40]]`.
fn gears(item: Item) -> Checked<Gears> {
    let is_several = item.each().first().is_some_and(|first| first.each().len() > 1);
    let mut gears = Gears::NONE;
    for train in if is_several { item.each() } else { vec![item] } {
        let teeth = train.each().into_iter().map(|wheel| wheel.integer(1..=1000));
        let [first, .., last] = teeth.collect::<Checked<Vec<_>>>()?[..] else {
            return Err(train.error("`gears` needs two wheels or more", "").with_help(
                "list their teeth from the motor on, as in `gears = [12, 36]`. A worm has 1",
            ));
        };
        gears = gears.then(first, last);
        if gears.motor.max(gears.part) > GREATEST_TERM
            || !(LEAST_RATIO..=GREATEST_RATIO).contains(&gears.ratio())
        {
            let label = format!("the motor turns {} times for {}", gears.motor, gears.part);
            return Err(item.error("this ratio is too extreme", label).with_help(format!(
                "it must be from 1:100 to {GREATEST_RATIO}:1, with terms up to {GREATEST_TERM}"
            )));
        }
    }
    Ok(gears)
}

/// `true`, or what the angle then reads at the place where it should read 0.
fn absolute(item: Item, motor: &Motor) -> Checked<Option<i64>> {
    let reach = motor.gears.at_most(180) + 1;
    let angle = match item.boolean() {
        Ok(false) => return Ok(None),
        Ok(true) => 0,
        Err(_) => item.integer(-reach..=reach)?,
    };
    if !motor.kind.has_absolute_angle() {
        let message = format!("the {} motor has no absolute angle", motor.kind.word());
        return Err(item.error(message, "only SPIKE and Technic motors have one").with_help(
            "home it instead: `run` it to an end stop, with a `torque` and `zero = true`",
        ));
    }
    Ok(Some((angle as f64 * motor.gears.ratio()).round() as i64))
}

/// In a unit that takes `degrees` of the motor. The result is in those.
pub(super) fn acceleration(item: Item, degrees: f64) -> Checked<i64> {
    let [least, most] = ACCELERATIONS.map(|it| it / degrees);
    let given = item.integer(least.ceil() as i64..=most.floor() as i64)?;
    Ok((given as f64 * degrees).round() as i64)
}

/// Of the part that the motor turns, in either direction.
pub(super) fn speed(item: Item, motor: &Motor) -> Checked<i64> {
    let speed = item.integer(ANY_NUMBER)?;
    let (kind, max) = (motor.kind.word(), motor.gears.at_most(motor.kind.max_speed()));
    if speed.abs() > max {
        let through = if motor.gears == Gears::NONE { "" } else { "through its gears, " };
        return Err(item.error(
            format!("`{}` cannot turn this fast", motor.name.escape_debug()),
            format!("{through}a {kind} motor does at most {max} degrees a second"),
        ));
    }
    Ok(speed)
}

pub(super) fn move_speed(item: Item, motor: &Motor) -> Checked<i64> {
    let speed = speed(item, motor)?;
    if speed <= 0 {
        let label = "the angle gives the direction";
        return Err(item.error("the speed of a move must be above 0", label));
    }
    Ok(speed)
}
