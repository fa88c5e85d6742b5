//! Where a motion takes an input: an angle to its target's band, a gripper to a stall.

use std::collections::BTreeMap;

use synth_wiring::{Action, Input, Mover, Output, Robot, Source, Stop};

use crate::condition::{self, Condition, FALSE, any, escaped};
use crate::sheet::{Keeper, Sheet, each_leads_to, recur};
use crate::{commands, values};

/// A move may end this many degrees from its target, so the input must have one value that far around.
/// Gears that speed a part up widen that. Those that slow it down have play, so they do not narrow it.
const MARGIN: i64 = 5;

/// What one value of an output does to the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// The last motion goes on.
    None,
    Unknown,
    /// The input gets this value. It then keeps it if the motor `holds`.
    Reaches {
        value: i64,
        holds: bool,
    },
}

/// That the input has been sent towards one of its values.
struct Aim {
    is_taken: Condition,
    has_arrived: Condition,
    holds: bool,
    mover: Mover,
}

pub(crate) fn write(sheet: &mut Sheet, input: &Input) {
    let movers = match &input.source {
        Source::MotorAngle(motor) => vec![Mover::Motor(*motor)],
        Source::Distance | Source::Heading => vec![Mover::Base],
        Source::Stalled(movers) => movers.clone(),
        _ => return,
    };
    let robot = sheet.robot;
    let aims = Vec::from_iter(movers.iter().flat_map(|&mover| aims(sheet, input, mover)));
    let goals = |excuse: &mut dyn FnMut(Condition) -> Condition| {
        let goal = |aim: &Aim| {
            !aim.is_taken.clone()
                | aim.has_arrived.clone()
                | excuse(commands::paused(robot, aim.mover))
        };
        recur(Vec::from_iter(aims.iter().map(goal)))
    };
    let meaning =
        "INPUT gets where its motion takes it, unless that is paused or another one starts.";
    sheet.fact(Keeper::World, (input, "arrives"), meaning, goals(&mut |paused| paused));
    if aims.iter().any(|aim| commands::paused(robot, aim.mover) != FALSE) {
        let formula = goals(&mut |paused| commands::paused_for_ever(sheet, &paused));
        sheet.fact(
            Keeper::World,
            (input, "resumes"),
            "Pauses that end do not keep it from that.",
            formula,
        );
    }
    let holding = Vec::from_iter(aims.iter().filter(|aim| aim.holds));
    if !holding.is_empty() {
        let is_settled = !may_overshoot(sheet, input, &holding);
        let rules = holding.iter().map(|aim| {
            (
                aim.is_taken.clone() & aim.has_arrived.clone() & is_settled.clone(),
                aim.has_arrived.clone(),
            )
        });
        sheet.fact(
            Keeper::World,
            (input, "holds"),
            "Once it has arrived, it stays.",
            each_leads_to(rules),
        );
    }
}

/// A motor that is called back while it is leaving a band may run out of the band before it returns. So
/// an input that was in the band already when it was sent there may leave once, unless `done` tells
/// that the motor is at rest.
fn may_overshoot(sheet: &mut Sheet, input: &Input, aims: &[&Aim]) -> Condition {
    let at_rest = any(sheet.robot.inputs.iter().filter_map(|it| {
        let covers = matches!(&it.source, Source::Done(all) if all.contains(&aims[0].mover));
        let (yes, no) = (values::certain(it, [1])?, values::certain(it, [0])?);
        (covers && yes != no && it.debounce_ticks == 0).then(|| values::is(it, yes))
    }));
    let meaning = format!(
        "`{}` was at its target when it was sent there, and may still be moving away.",
        input.name
    );
    Condition::Atom(sheet.declare(&format!("{}_drifts", input.name), &meaning, |name| {
        let cases = any(aims.iter().map(|aim| {
            let is_there = aim.is_taken.clone() & aim.has_arrived.clone() & !at_rest.clone();
            is_there.next() & (Condition::Atom(name.to_owned()) | !aim.is_taken.clone())
        }));
        format!("monitor boolean {name} {{\n  ini !{name};\n  G next({name}) <-> {cases};\n}}")
    }))
}

fn aims(sheet: &mut Sheet, input: &Input, mover: Mover) -> Vec<Aim> {
    let robot = sheet.robot;
    let Some(output) = commands::owner(robot, mover) else { return Vec::new() };
    let zeroes = |it: &Output| it.all_actions().any(|action| *action == Action::Zero(mover));
    let (low, high) = output.domain.bounds();
    if robot.outputs.iter().any(|it| it.variable != output.variable && zeroes(it)) {
        sheet.omit(input, "another output can zero it in the middle of a motion.");
        return Vec::new();
    }
    if high - low >= values::MOST_VALUES as i64 {
        sheet.omit(
            input,
            &format!("`{}` has more than {} values.", output.name, values::MOST_VALUES),
        );
        return Vec::new();
    }
    let mut by_effect: BTreeMap<Effect, Vec<i64>> = BTreeMap::new();
    for value in low..=high {
        by_effect.entry(effect(sheet, input, mover, output, value)).or_default().push(value);
    }
    let is_among = |values: &[i64]| condition::is_among(&output.name, &output.domain, values);
    let leaves_alone = by_effect.get(&Effect::None).map(|values| is_among(values));
    let aim = |(effect, values): (&Effect, &Vec<i64>)| {
        let &Effect::Reaches { value, holds } = effect else { return None };
        let is_taken = match &leaves_alone {
            None => is_among(values),
            Some(leaves_alone) => {
                let (first, target) = (output.domain.show(values[0]), input.domain.show(value));
                let meaning =
                    format!("The last motion takes `{}` to {}.", input.name, escaped(&target));
                let body = format!("({leaves_alone}) S ({})", is_among(values));
                sheet.define(&format!("{}_after_{first}", input.name), &meaning, &body)
            }
        };
        Some(Aim { is_taken, has_arrived: values::is(input, value), holds, mover })
    };
    by_effect.iter().filter_map(aim).collect()
}

fn effect(sheet: &mut Sheet, input: &Input, mover: Mover, output: &Output, value: i64) -> Effect {
    let mut actions = output.actions(value).iter();
    let Some(last) = actions.rfind(|it| it.mover() == Some(mover) && !it.is_pause()) else {
        return Effect::None;
    };
    let reaches = |value: i64, holds: bool| Effect::Reaches {
        value,
        holds: holds && values::is_one_stretch(input, value),
    };
    let rate = match (&input.source, last) {
        (Source::MotorAngle(_), &Action::MoveTo { motor, angle, then, torque: None, .. }) => {
            let angle = angle.at(&output.domain, value);
            let ratio = sheet.robot.motors[motor].gears.ratio().min(1.0);
            let margin = (MARGIN as f64 / ratio).ceil() as i64;
            let Some(value) = values::certain(input, angle - margin..=angle + margin) else {
                let reason = format!(
                    "it can have several values within {margin} degrees of the target {angle}."
                );
                sheet.omit(input, &reason);
                return Effect::Unknown;
            };
            return reaches(value, then != Stop::Coast);
        }
        // A torque limit says that the motor is meant to push against something.
        (Source::Stalled(_), &Action::Run { torque: Some(_), speed, .. })
            if speed.at(&output.domain, value) != 0 =>
        {
            return values::certain(input, [1]).map_or(Effect::Unknown, |it| reaches(it, false));
        }
        (Source::MotorAngle(_), &Action::Run { speed, torque: None, zero: false, .. })
        | (Source::Distance, &Action::Cruise { speed, .. } | &Action::Follow { speed, .. })
        | (Source::Heading, &Action::Cruise { steer: speed, .. }) => {
            speed.at(&output.domain, value)
        }
        _ => return Effect::Unknown,
    };
    match values::certain(input, [rate.signum() * Robot::LIMIT]) {
        Some(last) if rate != 0 && values::is_one_stretch(input, last) => reaches(last, true),
        _ => Effect::Unknown,
    }
}
