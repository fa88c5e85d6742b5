//! Where the tasks are in a play, and where the world can keep them.

use serde_json::{Value, json};
use synth_engine::explain::{Ending, Play, Stall};
use synth_spec::{Diagnostic, ElementId, Position, Role, Span, Spec, Statement};

use super::text::{listed, mention_json, printable, wrapped};
use crate::terminal::DIM;

/// Of a longer list, the middle is left out.
const MOST_LINES: usize = 12;
const MOST_PAUSES: usize = 4;

const WHILE: &str = "\
`while c { … }` tests its condition only between passes, and so can miss each time that it is false. \
`until !c { repeat { … } }` tests it in every tick.";

/// Where the `tasks` are in a state.
pub(super) fn positions<'s>(
    spec: &'s Spec,
    tasks: &[ElementId],
    state: &[i64],
) -> Vec<Position<'s>> {
    let mut all = spec.positions(state);
    all.retain(|it| tasks.contains(&it.task.element));
    all
}

/// A sentence for each of those positions, and for each task that is at none.
pub(super) fn whereabouts(spec: &Spec, tasks: &[ElementId], state: &[i64]) -> Vec<String> {
    let of_task = |&id: &ElementId| match &positions(spec, &[id], state)[..] {
        [] => vec![format!("`{}` is not running", spec.element(id).name)],
        all => all.iter().map(|&it| spec.tell(it)).collect(),
    };
    tasks.iter().flat_map(of_task).collect()
}

/// The steps of a play, each with what has changed in where the tasks are.
pub(super) fn course(spec: &Spec, play: &Play) -> Option<String> {
    let (mut lines, mut last) = (Vec::new(), Vec::new());
    for (step, state) in play.steps.iter().enumerate() {
        let now = whereabouts(spec, &play.tasks, state);
        for (at, sentence) in now.iter().filter(|it| !last.contains(*it)).enumerate() {
            let when = if at == 0 { format!("step {step}") } else { String::new() };
            lines.push(format!("  {DIM}{when:9}{DIM:#} {}", printable(sentence)));
        }
        last = now;
    }
    (!lines.is_empty()).then(|| abridged(lines))
}

fn abridged(mut lines: Vec<String>) -> String {
    if lines.len() > MOST_LINES {
        let middle = MOST_LINES / 3..lines.len() - MOST_LINES / 2;
        let note = format!("  … and {} more; --json has them all", middle.len());
        lines.splice(middle, [note]);
    }
    lines.join("\n")
}

/// The positions that a play ends in: those that its loop never leaves, or those before its dead end.
fn last_positions<'s>(spec: &'s Spec, play: &Play) -> Vec<Position<'s>> {
    let (tasks, steps) = match &play.ending {
        Ending::Loop { start, starved } => (starved, &play.steps[*start..]),
        Ending::DeadEnd { .. } => (&play.tasks, &play.steps[play.steps.len().saturating_sub(1)..]),
    };
    let tasks = Vec::from_iter(tasks.iter().copied().filter(|id| play.tasks.contains(id)));
    let each = Vec::from_iter(steps.iter().map(|state| positions(spec, &tasks, state)));
    let mut all: Vec<Position> = Vec::new();
    for position in each.iter().flatten() {
        match all.iter_mut().find(|it| std::ptr::eq(it.statement, position.statement)) {
            Some(known) => known.is_held |= position.is_held,
            None => all.push(*position),
        }
    }
    // In a `together`, the other branches only wait for one that is held for ever.
    let is_stuck = |it: &Position| is_held_in(spec, it, steps);
    if all.iter().any(is_stuck) {
        all.retain(is_stuck);
    }
    all
}

fn is_held_in(spec: &Spec, position: &Position, steps: &[Vec<i64>]) -> bool {
    let is_it = |it: &Position| it.is_held && std::ptr::eq(it.statement, position.statement);
    steps.iter().all(|state| spec.positions(state).iter().any(is_it))
}

/// What becomes of the tasks in a loop: "`fight` is held at `drive(300)` on line 5".
pub(super) fn fate(spec: &Spec, play: &Play) -> Option<String> {
    let Ending::Loop { start, starved } = &play.ending else { return None };
    starved.iter().all(|id| play.tasks.contains(id)).then_some(())?;
    let is_held = |it: &Position| is_held_in(spec, it, &play.steps[*start..]);
    Some(match last_positions(spec, play)[..] {
        [only] => {
            let (name, place) =
                (&spec.element(only.task.element).name, spec.describe(only.statement));
            format!("`{name}` stays {}at {place}", if is_held(&only) { "held " } else { "" })
        }
        ref all => {
            let names = listed(
                starved.iter().map(|&id| format!("`{}`", spec.element(id).name)).collect(),
                "and",
            );
            let verb = match (!all.is_empty() && all.iter().all(is_held), starved.len()) {
                (true, 1) => "stays held",
                (true, _) => "stay held",
                (false, 1) => "never gets to its end",
                (false, _) => "never get to their ends",
            };
            format!("{names} {verb}")
        }
    })
}

/// Whether a move or a time ends in the dead end of a play, which none of its rows would show.
pub(super) fn ends_unseen(spec: &Spec, play: &Play) -> bool {
    let (Ending::DeadEnd { inputs, .. }, Some(last)) = (&play.ending, play.steps.last()) else {
        return false;
    };
    let mut unseen = spec
        .variable_ids()
        .filter(|&id| spec.variable(id).role == Role::Input && !spec.is_written(id));
    unseen.any(|id| inputs[id.index()] > last[id.index()])
}

/// The source, with the statements at which the play ends marked beside the rules. Then what to do about it.
pub(super) fn marked(spec: &Spec, play: &Play, core: &[ElementId]) -> Vec<String> {
    let mut marks: Vec<(Span, String)> = Vec::new();
    let mut advice = None;
    let all = last_positions(spec, play);
    if let Some(overflow) = &play.overflow {
        let variable = spec.variable(overflow.variable);
        let (low, high) = variable.domain.bounds();
        let name = spec.excerpt(variable.span);
        marks.push((
            overflow.span,
            format!("this would take `{name}` out of its range, {low}..{high}"),
        ));
        advice = Some("Put the statement in an `if` that keeps the value within the range.");
    } else {
        let is_loop = matches!(play.ending, Ending::Loop { .. });
        for position in all.iter().take(MOST_LINES / 2) {
            let name = &spec.element(position.task.element).name;
            let verb = match (position.is_held, is_loop, all.len()) {
                (true, ..) => "is held",
                (false, true, 1) => "stays",
                _ => "is",
            };
            marks.push((position.statement.span, format!("`{name}` {verb} here")));
            marks
                .extend(position.statement.calls.iter().map(|&call| (call, "in this call".into())));
        }
        let (rules, label) = match &play.ending {
            Ending::DeadEnd { broken, .. } => (&broken[..], "and cannot keep this"),
            Ending::Loop { .. } if all.iter().any(|it| it.is_held) => (core, "to keep this"),
            Ending::Loop { .. } => (&[][..], ""),
        };
        let rules = Vec::from_iter(
            rules.iter().filter(|id| !marks.is_empty() && spec.task(**id).is_none()),
        );
        marks.extend(rules.iter().map(|&&id| (spec.element(id).span, label.to_owned())));
        advice = advice.or((!rules.is_empty()).then_some(
            "If it is for the robot to get out of this, the task has forgotten a case. Say what it does then, \
             with `until … { … }` or a branch of `whenever`.",
        ));
    }
    if marks.is_empty() {
        return Vec::new();
    }
    let mut seen = std::collections::BTreeSet::new();
    marks.retain(|mark| seen.insert(mark.clone()));
    let drawing =
        marks.into_iter().fold(Diagnostic::warning(""), |all, (span, label)| all.at(span, label));
    let drawing = drawing.render(&spec.sources, false);
    let lines = Vec::from_iter(drawing.lines().skip(1).map(|line| format!("  {line}")));
    [lines.join("\n")].into_iter().chain(advice.map(wrapped)).collect()
}

/// The condition that is waited for, as if it were a statement; or else the statement that is held.
fn place(spec: &Spec, stall: &Stall) -> Option<Statement> {
    let mut place = spec.tasks.get(stall.task)?.statements.get(stall.statement)?.clone();
    if let Some(awaited) = &stall.awaited {
        place.span = awaited.span;
        place.calls.truncate(awaited.depth);
    }
    Some(place)
}

pub(super) fn stalls(spec: &Spec, stalls: &[Stall]) -> Option<String> {
    let line = |stall: &Stall| {
        let place = spec.describe(&place(spec, stall)?);
        let name = &spec.element(spec.tasks[stall.task].element).name;
        let what = match &stall.awaited {
            None => "is held at",
            Some(awaited) if awaited.value => "waits for",
            Some(_) => "goes round while",
        };
        Some(printable(&format!("  `{name}` {what} {place}")))
    };
    // The waits are fewer than the statements that one rule holds, and each has its own cure.
    let (waits, pauses): (Vec<&Stall>, Vec<&Stall>) =
        stalls.iter().partition(|it| it.awaited.is_some());
    let mut lines = Vec::from_iter(waits.into_iter().filter_map(line));
    let mut pauses = Vec::from_iter(pauses.into_iter().filter_map(line));
    let which = if lines.len() + pauses.len() == 1 { "this" } else { "each of these" };
    if pauses.len() > MOST_PAUSES {
        let more = pauses.drain(MOST_PAUSES - 1..).len();
        pauses.push(format!("  … and {more} more statements are held"));
    }
    lines.extend(pauses);
    let is_missed =
        |it: &Stall| it.edits.is_empty() && it.awaited.as_ref().is_some_and(|it| !it.value);
    lines.extend(stalls.iter().any(is_missed).then(|| format!("\n{}", wrapped(WHILE))));
    (!lines.is_empty())
        .then(|| format!("The world can make {which} last for ever:\n\n{}", lines.join("\n")))
}

fn span_json(spec: &Spec, span: Span) -> Value {
    let (file, line) = (&spec.sources.file(span.file).name, spec.sources.line(span));
    json!({ "file": file, "line": line, "text": spec.sources.text(span) })
}

fn place_json(spec: &Spec, task: ElementId, statement: &Statement, is_held: bool) -> Value {
    let mut result = span_json(spec, statement.span);
    result["task"] = mention_json(spec, task);
    result["calls"] = statement.calls.iter().map(|&call| span_json(spec, call)).collect();
    result["held"] = json!(is_held);
    result
}

fn positions_json(spec: &Spec, all: &[Position]) -> Value {
    all.iter().map(|it| place_json(spec, it.task.element, it.statement, it.is_held)).collect()
}

/// Adds the tasks to the JSON of a play that has some.
pub(super) fn add_to_play(spec: &Spec, play: &Play, result: &mut Value) {
    if play.tasks.is_empty() {
        return;
    }
    for (step, state) in play.steps.iter().enumerate() {
        result["steps"][step]["tasks"] = positions_json(spec, &positions(spec, &play.tasks, state));
    }
    result["statements"] = positions_json(spec, &last_positions(spec, play));
    result["out_of_range"] = json!(play.overflow.as_ref().map(|it| span_json(spec, it.span)));
}

pub(super) fn stalls_json(spec: &Spec, stalls: &[Stall]) -> Value {
    let one = |stall: &Stall| {
        let place = place(spec, stall)?;
        let mut result =
            place_json(spec, spec.tasks[stall.task].element, &place, stall.awaited.is_none());
        result["assumptions"] = stall.edits.iter().map(|it| json!(it.text)).collect();
        Some(result)
    };
    stalls.iter().filter_map(one).collect()
}
