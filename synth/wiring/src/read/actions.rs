//! One action of an output, as written.

use synth_spec::{Diagnostic, Variable};

use super::base_actions;
use super::document::{Checked, Item, Table};
use super::mechanisms::{move_speed, speed};
use super::panel::{self, LED, PICTURE, TEXT, TONE, TUNE};
use super::plugged::Plugged;
use crate::{Action, Mover, Stop};

const MOTOR: &[&str] =
    &["motor", "run", "move_to", "move_by", "stop", "speed", "then", "torque", "zero"];
const PAUSE: &[&str] = &["pause"];
const BALANCE: &[&str] = &["balance", "drive", "turn"];

/// Far beyond any real move, and far below the integers at which Pybricks overflows.
const FARTHEST: i64 = 1_000_000;

/// Where an action stands.
pub(super) struct Context<'a> {
    pub(super) plugged: &'a mut Plugged,
    /// The output that it belongs to.
    pub(super) variable: &'a Variable,
}

/// Reads a table such as `{ motor = "lift", run = 300 }`, which may stand for several actions.
pub(super) fn read(item: Item, context: &mut Context) -> Checked<Vec<Action>> {
    // `drive` and `turn` are keys of both the balance loop and the drive base.
    let balances = context.plugged.robot.balance.is_some();
    let [first, second] =
        if balances { [BALANCE, base_actions::KEYS] } else { [base_actions::KEYS, BALANCE] };
    let kinds = [MOTOR, LED, TONE, TUNE, TEXT, PICTURE, PAUSE, first, second];
    let mut known = Vec::new();
    for key in kinds.concat() {
        if !known.contains(&key) {
            known.push(key);
        }
    }
    let table = Table { span: item.span, ..item.table_of(&known)? };
    // These go with motors and the base alike, so they tell no kind of action.
    let telling = table.items.iter().find(|item| !["speed", "then", "torque"].contains(&item.key));
    let Some(&telling) = telling.or(table.items.first()) else {
        return Err(item.error("this action is empty", "write `[]` to do nothing"));
    };
    let kind = kinds.into_iter().find(|keys| keys.contains(&telling.key)).unwrap_or(MOTOR);
    known.retain(|key| !kind.contains(key));
    // A list cures it only if the stray keys make an action of their own, on another device.
    let stray = table.items.iter().find(|item| known.contains(&item.key));
    let is_an_action = stray.is_some_and(|stray| {
        let other = kinds.into_iter().find(|keys| keys.contains(&stray.key)).unwrap_or(MOTOR);
        let is_named = match other {
            MOTOR | LED | TONE | TUNE | TEXT | PICTURE => table.get(other[0]).is_some(),
            _ => ["straight", "turn", "drive", "steer", "follow", "base", "balance"]
                .contains(&stray.key),
        };
        let rivals = [[TONE, TUNE], [TEXT, PICTURE], [first, second]];
        is_named
            && kind != PAUSE
            && !rivals.iter().any(|it| it.contains(&kind) && it.contains(&other))
    });
    let because = match is_an_action {
        true => format!("it does not go with `{}`; make a list of two actions", telling.key),
        false => format!("`{}` does not support it", telling.key),
    };
    table.forbid(&known, &because)?;

    let plugged = &*context.plugged;
    match kind {
        MOTOR => {
            let motors = each(table.require("motor", "\"lift\"")?)?.into_iter();
            let lists = motors.map(|named| motor(plugged.free_motor(named)?, &table, context));
            Ok(lists.collect::<Checked<Vec<_>>>()?.concat())
        }
        LED => panel::led(&table, plugged),
        TONE => Ok(vec![panel::tone(&table, plugged)?]),
        TUNE => Ok(vec![panel::tune(&table, plugged)?]),
        TEXT => Ok(vec![panel::text(telling, plugged)?]),
        PICTURE => Ok(vec![panel::picture(telling, plugged)?]),
        PAUSE if telling.is_true() => Ok(plugged.movers().into_iter().map(Action::Pause).collect()),
        PAUSE => {
            each(telling)?.into_iter().map(|it| plugged.mover(it).map(Action::Pause)).collect()
        }
        BALANCE => table.items.iter().map(|&item| balance(item, context)).collect(),
        _ => Ok(vec![base_actions::read(&table, context.plugged, context.variable)?]),
    }
}

fn each(motors: Item) -> Checked<Vec<Item>> {
    if motors.each().is_empty() {
        return Err(motors.error("this action has no motor", "the list is empty"));
    }
    Ok(motors.each())
}

fn motor(motor: usize, table: &Table, context: &Context) -> Checked<Vec<Action>> {
    let zero = table.flag("zero")?;
    let zero_now = zero.then_some(Action::Zero(Mover::Motor(motor)));
    let Some(verb) = table.verb(&["run", "move_to", "move_by", "stop"])? else {
        table.forbid(&["speed", "then", "torque"], "nothing says what the motor does")?;
        return zero_now.map(|action| vec![action]).ok_or_else(|| {
            Diagnostic::error("this does not say what the motor does")
                .at(table.span, "add `run`, `move_to`, `move_by` or `stop`")
        });
    };
    if matches!(verb.key, "run" | "stop") {
        table.forbid(&["speed", "then"], "only `move_to` and `move_by` take this")?;
    } else {
        let because = "to zero the angle first, make a list of two actions";
        table.forbid(&["zero"], because)?;
    }
    if verb.key == "stop" {
        table.forbid(&["torque"], "a motor that stops has no torque to limit")?;
        let stop = Action::Stop { motor, how: verb.word(Stop::WORDS)? };
        return Ok([stop].into_iter().chain(zero_now).collect());
    }
    let torque = torque(table, context.plugged)?;
    let device = &context.plugged.robot.motors[motor];
    if verb.key == "run" {
        let speed = verb.amount(context.variable, |item| speed(item, device))?;
        return Ok(vec![Action::Run { motor, speed, torque, zero }]);
    }
    let speed = table.optional("speed", |item| move_speed(item, device))?;
    let speed = speed.unwrap_or(device.move_speed(torque));
    let farthest = device.gears.at_most(FARTHEST).min(FARTHEST);
    let then = table.optional("then", |item| item.word(Stop::WORDS))?.unwrap_or(Stop::Hold);
    Ok(vec![if verb.key == "move_to" {
        let angle = verb.amount(context.variable, |item| item.integer(-farthest..=farthest))?;
        Action::MoveTo { motor, angle, speed, then, torque }
    } else {
        Action::MoveBy { motor, angle: verb.integer(-farthest..=farthest)?, speed, then, torque }
    }])
}

pub(super) fn torque(table: &Table, plugged: &Plugged) -> Checked<Option<i64>> {
    table.optional("torque", |item| {
        plugged.require_short_tick("a torque limit", item.key_span)?;
        item.integer(1..=100)
    })
}

fn balance(item: Item, context: &Context) -> Checked<Action> {
    context.plugged.require_balance(item.key_span)?;
    let robot = &context.plugged.robot;
    Ok(match item.key {
        "balance" => Action::Balance(item.word(&[("on", true), ("off", false)])?),
        "drive" => {
            let wheel = &robot.motors[robot.balance.as_ref().map_or(0, |balance| balance.left)];
            Action::Drive(item.amount(context.variable, |item| speed(item, wheel))?)
        }
        _ => Action::Turn(item.amount(context.variable, |item| item.integer(-100..=100))?),
    })
}
