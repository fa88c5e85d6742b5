//! How long justice assumptions and goals had to wait in a run that has a clock.

use std::collections::BTreeMap;

use synth_spec::{ElementId, ElementKind, Kind, Player, Position, Spec, Valuation};

use super::{Run, tasks};

/// A stretch of time in which a justice assumption, or a goal, did not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait {
    /// The assumption or guarantee.
    pub element: ElementId,
    /// The time of the first step in which it was false, in milliseconds.
    pub from: u64,
    /// The time of the step in which it held again, or else of the last step.
    pub to: u64,
    /// Whether it held again.
    pub ended: bool,
    /// Whether some deadline was missed meanwhile, so that the program noticed that it was held up.
    pub noticed: bool,
}

impl Wait {
    /// Its length in milliseconds.
    pub fn length(&self) -> u64 {
        self.to.saturating_sub(self.from)
    }
}

/// Every wait in the run, in the order in which they began. None if the run has no clock.
pub fn waits(spec: &Spec, run: &Run) -> Vec<Wait> {
    waits_while(spec, run, |_, _, _| true)
}

/// The waits that keep the robot from its work. A task takes as long as it says, and needs an assumption
/// only at a statement that depends on it.
pub fn hold_ups(spec: &Spec, run: &Run) -> Vec<Wait> {
    let is_task = |id| spec.task(id).is_some();
    if !spec.has_tasks() {
        return waits(spec, run);
    }
    waits_while(spec, run, |element, values, state| {
        if spec.element(element).kind != ElementKind::Assumption {
            return !is_task(element);
        }
        let read = tasks::reads(spec, element);
        if spec.is_from_wiring(element) && read.iter().any(|&id| tasks::is_plumbing(spec, id)) {
            return false;
        }
        let goals = spec.constraints_of(Player::System, Kind::Justice);
        let open = Vec::from_iter(goals.filter(|it| !state.holds(it.expr)).map(|it| it.element));
        let depends = |it: Position| {
            tasks::commands(it.statement, &read)
                || tasks::is_held_by(spec, it, &read)
                || open.contains(&it.task.element) && tasks::awaits(it.statement, &read)
        };
        open.iter().any(|&id| !is_task(id)) || spec.positions(values).into_iter().any(depends)
    })
}

/// `matters` is asked of an element that is false in a state.
fn waits_while(
    spec: &Spec,
    run: &Run,
    matters: impl Fn(ElementId, &[i64], &Valuation) -> bool,
) -> Vec<Wait> {
    // A pattern may come with a justice constraint for the other player, which the user did not write.
    let justice = Vec::from_iter(spec.constraints.iter().filter(|constraint| {
        let own = match constraint.player {
            Player::Environment => ElementKind::Assumption,
            Player::System => ElementKind::Guarantee,
        };
        constraint.kind == Kind::Justice && spec.element(constraint.element).kind == own
    }));
    let mut waits: Vec<Wait> = Vec::new();
    // For each constraint that is false now, its index in `waits`.
    let mut open: BTreeMap<usize, usize> = BTreeMap::new();
    let mut last: &[i64] = &[];
    for (step, now) in run.steps.iter().filter_map(|step| Some((step, step.time?))) {
        if step.restart {
            open.clear();
        }
        for &wait in open.values() {
            waits[wait].to = now;
            waits[wait].noticed |= !step.overdue.is_empty();
        }
        if step.refused || (!step.restart && step.values == last) {
            continue;
        }
        last = &step.values;
        let state = spec.evaluate(last, last);
        for (index, constraint) in justice.iter().enumerate() {
            if !state.holds(constraint.expr) && matters(constraint.element, last, &state) {
                open.entry(index).or_insert_with(|| {
                    waits.push(Wait {
                        element: constraint.element,
                        from: now,
                        to: now,
                        ended: false,
                        noticed: false,
                    });
                    waits.len() - 1
                });
            } else if let Some(wait) = open.remove(&index) {
                waits[wait].ended = true;
            }
        }
    }
    waits
}

/// The longest of an element's waits, in milliseconds; 0 if it never waited.
pub fn longest_wait(waits: &[Wait], element: ElementId) -> u64 {
    waits.iter().filter(|wait| wait.element == element).map(Wait::length).max().unwrap_or(0)
}
