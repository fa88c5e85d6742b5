//! What a timer does.

use synth_spec::{Spec, Wire};
use synth_wiring::{Input, Mapping, Output, Robot, Timer};

use crate::condition::{self, Condition, FALSE, TRUE, all, escaped};
use crate::sheet::{Keeper, Sheet, each_leads_to, initially, leads_to, recur};
use crate::{commands, values};

/// How long one tick is taken to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ticks {
    /// For facts that the robot relies on, and halts without.
    MayBeLate,
    /// For judging the user's assumptions, which may well rely on that.
    OnTime,
}

pub(crate) fn write(sheet: &mut Sheet, input: &Input, timer: &Timer, ticks: Ticks) {
    let robot = sheet.robot;
    let runs = all(timer.conditions.iter().map(|(output, values)| {
        let output = &robot.outputs[*output];
        let values = std::collections::BTreeSet::from_iter(values.iter().copied());
        condition::is_among(&output.name, &output.domain, &Vec::from_iter(values))
    }));
    let restarts = timer.since.map_or(FALSE, |it| commands::changes(sheet, &robot.outputs[it]));
    let goes_on = runs.clone() & !restarts.clone();

    let is_plain = values::is_immediate(input) && input.modulo.is_none();
    if let Some(first) = values::certain(input, [0]).filter(|_| is_plain) {
        let is_zero = values::is(input, first);
        sheet.fact(
            Keeper::Runtime,
            (input, "starts"),
            "The timer of INPUT starts at 0.",
            initially(&is_zero),
        );
        let meaning = "It is 0 while its condition does not hold.";
        sheet.fact(Keeper::Runtime, (input, "resets"), meaning, leads_to(&!runs.clone(), &is_zero));
        sheet.fact(
            Keeper::Runtime,
            (input, "grows"),
            "It never runs backwards.",
            growth(input, &goes_on),
        );

        let longest_tick = if ticks == Ticks::OnTime { robot.tick_ms } else { robot.dead_man_ms() };
        let begins = match ticks {
            Ticks::MayBeLate => restarts,
            Ticks::OnTime => restarts | !Condition::Atom(format!("Y({runs})")),
        };
        if values::certain(input, 0..=i64::from(longest_tick)) == Some(first) {
            let meaning =
                "One tick is too short to change INPUT after its timer has started again.";
            sheet.fact(Keeper::World, (input, "restarts"), meaning, leads_to(&begins, &is_zero));
        }
    } else {
        sheet.omit(input, "it has a filter or `modulo`, so when it changes is not known.");
    }
    if let Some(last) = values::certain(input, [Robot::LIMIT]).filter(|_| input.modulo.is_none()) {
        let meaning = "INPUT reaches its last value if its timer is left to run.";
        sheet.fact(
            Keeper::Runtime,
            (input, "fires"),
            meaning,
            recur([!goes_on | values::is(input, last)]),
        );
    }
}

/// The facts about a timer that tasks use, given all its inputs. A task does not rely on how long a wait
/// takes, so a late tick breaks none of them.
pub(crate) fn write_in_place(sheet: &mut Sheet, spec: &Spec, inputs: &[&Input], since: &Output) {
    let restarts = commands::changes(sheet, since);
    for input in
        inputs.iter().filter(|it| matches!(spec.wire(it.variable), Some(Wire::Timer { .. })))
    {
        let formula = growth(input, &!restarts.clone());
        sheet.fact(Keeper::Runtime, (input, "grows"), "It never runs backwards.", formula);
    }
    let Some(first) = inputs.first() else { return };
    let mut named = (*first).clone();
    named.name.clone_from(&since.name);
    let are_over = all(inputs.iter().map(|input| values::is(input, 1)));
    let meaning = "The times that count from a change of INPUT pass.";
    sheet.fact(Keeper::Runtime, (&named, "fires"), meaning, recur([restarts | are_over]));
}

/// From each value, only those of the same or later readings can follow.
fn growth(input: &Input, goes_on: &Condition) -> Option<String> {
    if let Mapping::Scale { .. } = input.mapping {
        let name = escaped(&input.name);
        let rises =
            Condition::Test(format!("next({name}) >= {name}"), format!("next({name}) < {name}"));
        return goes_on.implies(&rises).map(|rule| format!("G {rule}"));
    }
    let readings = values::samples(&[input], (0, Robot::LIMIT))?;
    let in_order =
        Vec::from_iter(readings.into_iter().filter_map(|it| values::certain(input, [it])));
    let first_seen = in_order.iter().enumerate().filter(|&(at, it)| !in_order[..at].contains(it));
    each_leads_to(first_seen.map(|(at, &value)| {
        let later =
            Vec::from_iter(std::collections::BTreeSet::from_iter(in_order[at..].iter().copied()));
        let then =
            if at == 0 { TRUE } else { condition::is_among(&input.name, &input.domain, &later) };
        (goes_on.clone() & values::is(input, value), then)
    }))
}
