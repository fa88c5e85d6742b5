//! The actions of the drive base, as written.

use std::ops::RangeInclusive;

use synth_spec::{Diagnostic, Variable};

use super::document::{ANY_NUMBER, Checked, Item, Table};
use super::machines::{check_wheel_speed, move_speed};
use super::plugged::Plugged;
use crate::{Action, Amount, Base, Mover, Quantity, Robot, Source, Stop};

pub(super) const KEYS: &[&str] = &[
    "straight", "turn", "radius", "drive", "steer", "follow", "target", "gain", "damping", "base",
    "speed", "then", "torque",
];

/// Far beyond any real move. A wheel's angle then still fits the floats of Pybricks 4 to a degree.
const DISTANCES_MM: RangeInclusive<i64> = -100_000..=100_000;
const RADII_MM: RangeInclusive<i64> = -10_000..=10_000;
const TURNS: RangeInclusive<i64> = -3600..=3600;

pub(super) fn read(table: &Table, plugged: &mut Plugged, output: &Variable) -> Checked<Action> {
    let torque = super::actions::torque(table, plugged)?;
    let motion = plain(table, torque, plugged, output)?;
    Ok(match torque {
        Some(torque) => Action::Gently { motion: Box::new(motion), torque },
        None => motion,
    })
}

/// The speed of a move that names none.
fn usual_speed(base: &Base, torque: Option<i64>, robot: &Robot) -> i64 {
    let Some(torque) = torque else { return base.speed };
    let [left, right] =
        [base.left, base.right].map(|it| robot.motors[it].kind.steady_speed(torque));
    ((left.min(right) as f64 / base.degrees_per_mm()) as i64).clamp(1, base.speed)
}

fn plain(
    table: &Table,
    torque: Option<i64>,
    plugged: &mut Plugged,
    output: &Variable,
) -> Checked<Action> {
    let base = plugged.base(table.span)?.clone();
    let named = table.verb(&["straight", "turn", "follow", "base"])?;
    let Some(verb) = named.or(table.get("drive")).or(table.get("steer")) else {
        return Err(Diagnostic::error("this does not say what the drive base does")
            .at(table.span, "add `straight`, `turn`, `drive` or `follow`"));
    };
    let takes = |keys: &[&str]| {
        let others = KEYS.iter().copied().filter(|key| *key != verb.key && !keys.contains(key));
        table.forbid(&Vec::from_iter(others), &format!("`{}` does not take this", verb.key))
    };
    let speed = table.optional("speed", |item| move_speed(item, &base, &plugged.robot));
    let speed = speed.map(|speed| speed.unwrap_or(usual_speed(&base, torque, &plugged.robot)));
    let then = table.optional("then", |item| item.word(Stop::WORDS))?.unwrap_or(Stop::Hold);
    match verb.key {
        "straight" => {
            takes(&["speed", "then", "torque"])?;
            Ok(Action::Straight { mm: verb.integer(DISTANCES_MM)?, speed: speed?, then })
        }
        "turn" => {
            takes(&["radius", "speed", "then", "torque"])?;
            let radius_mm = table.optional("radius", |item| item.integer(RADII_MM))?.unwrap_or(0);
            Ok(Action::Arc { degrees: verb.integer(TURNS)?, radius_mm, speed: speed?, then })
        }
        "base" if verb.word(&[("stop", true), ("zero", false)])? => {
            takes(&["then"]).map(|()| Action::StopBase(then))
        }
        "base" => takes(&[]).map(|()| Action::Zero(Mover::Base)),
        "follow" => {
            takes(&["target", "gain", "damping", "drive"])?;
            follow(verb, table, &base, plugged, output)
        }
        _ => {
            takes(&["drive", "steer", "torque"])?;
            cruise(verb, table, &base, &plugged.robot, output)
                .map(|(speed, steer)| Action::Cruise { speed, steer })
        }
    }
}

/// The `drive` and the `steer`, each 0 if it is left out.
fn cruise(
    verb: Item,
    table: &Table,
    base: &Base,
    robot: &Robot,
    output: &Variable,
) -> Checked<(Amount, Amount)> {
    let amount = |key| match table.get(key) {
        Some(item) => item.amount(output, |item| item.integer(ANY_NUMBER)),
        None => Ok(Amount::Fixed(0)),
    };
    let (speed, steer) = (amount("drive")?, amount("steer")?);
    let outer_wheel = speed.magnitude() as f64 * base.degrees_per_mm()
        + steer.magnitude() as f64 * base.degrees_per_degree();
    check_wheel_speed(outer_wheel, verb, base, robot)?;
    Ok((speed, steer))
}

fn follow(
    verb: Item,
    table: &Table,
    base: &Base,
    plugged: &mut Plugged,
    output: &Variable,
) -> Checked<Action> {
    let (sensor, quantity) = match plugged.source(verb)? {
        Source::Sensor(sensor, quantity)
            if quantity != Quantity::Color && quantity.bounds() != Some((0, 1)) =>
        {
            (sensor, quantity)
        }
        _ => {
            return Err(verb
                .error("this cannot be followed", "it does not say how far off the robot is")
                .with_help("follow a sensor's `reflection`, `distance_mm` or `proximity`"));
        }
    };
    let (low, high) = quantity.bounds().unwrap_or((-1_000_000, 1_000_000));
    let thousandths =
        |item: Item| item.real(-1000.0..=1000.0).map(|it| (it * 1000.0).round() as i64);
    Ok(Action::Follow {
        sensor,
        quantity,
        target: table.require("target", "50")?.integer(low..=high)?,
        gain: thousandths(table.require("gain", "1.5")?)?,
        damping: table.optional("damping", thousandths)?.unwrap_or(0),
        speed: cruise(table.require("drive", "100")?, table, base, &plugged.robot, output)?.0,
    })
}
