//! A play as a timing table: a row for each variable, and a column for each step.

use serde_json::{Value, json};
use synth_engine::explain::{Ending, Play};
use synth_spec::{ElementId, ElementKind, Player, Spec, VarId};

use super::tasks;
use super::text::{WIDTH, assignment, mentions, mentions_json, values_json, wrapped};
use crate::terminal::{BAD, BOLD, DIM};

/// Of a longer play, only the ends are shown.
const MOST_COLUMNS: usize = 16;
const END_COLUMNS: usize = 3;
/// In a taller table, the variables that never change are listed below it.
const MOST_ROWS: usize = 8;
/// The width of a row's player, with the blanks around it.
const MARGIN: usize = 15;

/// Steps that look alike.
#[derive(Clone)]
struct Column {
    heading: String,
    cells: Vec<String>,
    /// Whether it is in the loop, or the dead end.
    is_final: bool,
}

impl Column {
    /// With the gap before it.
    fn width(&self) -> usize {
        2 + self.cells.iter().chain([&self.heading]).map(|it| length(it)).max().unwrap_or(0)
    }
}

fn length(text: &str) -> usize {
    text.chars().count()
}

pub(super) fn text(spec: &Spec, play: &Play) -> String {
    let steps = play.steps.len();
    let ending =
        wrapped(&match (play.counter_fault(spec), &play.ending, tasks::fate(spec, play)) {
            (Some(fault), ..) => {
                format!("Step {steps} is a dead end: on step {}, {fault}.", steps - 1)
            }
            (_, Ending::Loop { start, .. }, Some(fate)) => {
                format!("{} for ever, and {fate}.", repeats(*start, steps))
            }
            (_, Ending::DeadEnd { .. }, _) if play.overflow.is_some() => {
                format!("Step {steps} is a dead end: a task sets a variable beyond its range.")
            }
            _ if tasks::ends_unseen(spec, play) => {
                format!(
                    "{} In that step, a move or a time ends.",
                    ending(spec, &play.ending, steps)
                )
            }
            _ => ending(spec, &play.ending, steps),
        });
    let course = tasks::course(spec, play);
    let mut variables = play.variables.clone();
    variables.sort_by_key(|&id| spec.variable(id).player() == Player::System);
    if variables.is_empty() && course.is_none() {
        return ending;
    }
    let (constant, changing): (Vec<_>, Vec<_>) =
        variables.iter().partition(|&&id| is_constant(spec, play, id));
    let mut parts = vec!["Here the controller does its best:".to_owned()];
    if variables.len() > MOST_ROWS && !changing.is_empty() && constant.len() > 1 {
        let value = |&id: &VarId| assignment(spec, id, play.steps[0][id.index()]);
        let values: Vec<String> = constant.iter().map(value).collect();
        parts.push(table(spec, play, &changing));
        parts.push(wrapped(&format!("All the while, {}.", values.join(", "))));
    } else if !variables.is_empty() {
        parts.push(table(spec, play, &variables));
    }
    parts.extend(course);
    parts.push(ending);
    parts.join("\n\n")
}

fn is_constant(spec: &Spec, play: &Play, id: VarId) -> bool {
    let last = match &play.ending {
        Ending::DeadEnd { inputs, .. } if spec.variable(id).player() == Player::Environment => {
            Some(inputs)
        }
        _ => None,
    };
    play.steps.first().is_some_and(|first| {
        play.steps.iter().chain(last).all(|state| state[id.index()] == first[id.index()])
    })
}

/// How a play of `steps` whole steps ends. They count from 0, as in a trace.
pub(super) fn ending(spec: &Spec, ending: &Ending, steps: usize) -> String {
    match ending {
        Ending::DeadEnd { broken, .. } => {
            format!("Step {steps} is a dead end: no answer keeps {}.", obstacle(spec, broken))
        }
        Ending::Loop { start, starved } => {
            let repeats = repeats(*start, steps);
            if starved.iter().all(|&id| spec.task(id).is_some()) {
                return format!(
                    "{repeats} for ever, with no progress in {}.",
                    mentions(spec, starved)
                );
            }
            let (goals, verb) = if starved.len() == 1 { ("goal", "is") } else { ("goals", "are") };
            let starved = mentions(spec, starved);
            let of = if starved.starts_with("line") { " on" } else { "" };
            format!("{repeats} for ever, and the {goals}{of} {starved} {verb} never met.")
        }
    }
}

fn repeats(start: usize, steps: usize) -> String {
    match steps - start {
        1 => format!("Step {start} repeats"),
        2 => format!("Steps {start} and {} repeat", steps - 1),
        _ => format!("Steps {start} to {} repeat", steps - 1),
    }
}

/// What cannot all be kept.
pub(super) fn obstacle(spec: &Spec, broken: &[ElementId]) -> String {
    let is_definition = |&id: &ElementId| spec.element(id).kind == ElementKind::Definition;
    let note = if broken.iter().any(is_definition) {
        "; monitors and counters bind like guarantees"
    } else {
        ""
    };
    match broken.len() {
        0 => "the definition of a pattern's own variables".to_owned(),
        1 => format!("{}{note}", mentions(spec, broken)),
        _ => format!("{} together{note}", mentions(spec, broken)),
    }
}

fn columns(spec: &Spec, play: &Play, variables: &[VarId]) -> Vec<Column> {
    let cells = |state: &[i64], answered: bool| -> Vec<String> {
        let cell = |&id: &VarId| match spec.variable(id) {
            variable if variable.player() == Player::System && !answered => "?".to_owned(),
            variable => variable.domain.show(state[id.index()]),
        };
        variables.iter().map(cell).collect()
    };
    let is_final = |step| match play.ending {
        Ending::Loop { start, .. } => step >= start,
        Ending::DeadEnd { .. } => step == play.steps.len(),
    };
    let mut steps: Vec<(usize, Vec<String>)> =
        play.steps.iter().map(|state| cells(state, true)).enumerate().collect();
    if let Ending::DeadEnd { inputs, .. } = &play.ending {
        steps.push((steps.len(), cells(inputs, false)));
    }
    let alike =
        steps.chunk_by(|(a, these), (b, those)| these == those && is_final(*a) == is_final(*b));
    let column = |run: &[(usize, Vec<String>)]| {
        let (step, cells) = run[0].clone();
        let heading = match run.len() {
            1 => step.to_string(),
            count => format!("{step}-{}", step + count - 1),
        };
        Column { heading, cells, is_final: is_final(step) }
    };
    let mut columns: Vec<Column> = alike.map(column).collect();
    if columns.len() > MOST_COLUMNS {
        let left_out = END_COLUMNS..columns.len() - END_COLUMNS;
        let is_final = columns[left_out.end - 1].is_final;
        let cells = vec!["…".to_owned(); variables.len()];
        columns.splice(left_out, [Column { heading: "…".into(), cells, is_final }]);
    }
    columns
}

/// In as many blocks as it takes to fit the page.
fn table(spec: &Spec, play: &Play, variables: &[VarId]) -> String {
    let columns = columns(spec, play, variables);
    let names = variables.iter().map(|&id| length(&spec.variable(id).name)).fold(4, usize::max);
    let marks = marks(&columns, &play.ending);
    let mut blocks = Vec::new();
    let mut start = 0;
    while start < columns.len() {
        let fits = |end: &usize| {
            MARGIN + names + columns[start..*end].iter().map(Column::width).sum::<usize>() <= WIDTH
        };
        let end = (start + 1..=columns.len()).rfind(fits).unwrap_or(start + 1);
        let mut lines = rows(spec, variables, &columns[start..end], names);
        let mark = marks[start..end].concat();
        if !mark.trim().is_empty() {
            lines.push(format!("{:1$}{BAD}{mark}{BAD:#}", "", MARGIN + names));
        }
        blocks.push(lines.join("\n"));
        start = end;
    }
    blocks.join("\n\n")
}

/// A value stands out where it changes. `names` is the width of their column.
fn rows(spec: &Spec, variables: &[VarId], columns: &[Column], names: usize) -> Vec<String> {
    let headings: String =
        columns.iter().map(|c| format!("  {:1$}", c.heading, c.width() - 2)).collect();
    let mut lines =
        vec![format!("{:MARGIN$}{DIM}{:>names$}{}{DIM:#}", "", "step", headings.trim_end())];
    let mut last_player = None;
    for (row, variable) in variables.iter().map(|&id| spec.variable(id)).enumerate() {
        let player = match variable.player() {
            player if last_player.replace(player) == Some(player) => "",
            Player::Environment => "  environment",
            Player::System => "  controller",
        };
        let mut line = format!("{DIM}{player:MARGIN$}{DIM:#}{:>names$}", variable.name);
        let mut gap = 2;
        for (index, column) in columns.iter().enumerate() {
            let cell = &column.cells[row];
            let style = match index.checked_sub(1) {
                _ if cell == "?" => BAD,
                Some(before) if columns[before].cells[row] == *cell => DIM,
                _ => BOLD,
            };
            line += &format!("{:gap$}{style}{cell}{style:#}", "");
            gap = column.width() - length(cell);
        }
        lines.push(line);
    }
    lines
}

/// What stands under each column.
fn marks(columns: &[Column], ending: &Ending) -> Vec<String> {
    let first = columns.iter().position(|column| column.is_final);
    let mark = |(index, column): (usize, &Column)| {
        let opening = if first == Some(index) { "  ╰" } else { "───" };
        let line = |less: usize| "─".repeat(column.width().saturating_sub(less));
        match ending {
            _ if !column.is_final => " ".repeat(column.width()),
            Ending::DeadEnd { .. } => "  ╰ dead end".to_owned(),
            Ending::Loop { .. } if index + 1 < columns.len() => format!("{opening}{}", line(3)),
            Ending::Loop { .. } if first == Some(index) => {
                format!("{opening}{}╯ for ever", line(4))
            }
            Ending::Loop { .. } => format!("{}╯ for ever", line(1)),
        }
    };
    columns.iter().enumerate().map(mark).collect()
}

pub(super) fn to_json(spec: &Spec, play: &Play) -> Value {
    let values = |state: &[i64], player| {
        let owned = play.variables.iter().filter(|&&id| spec.variable(id).player() == player);
        values_json(spec, owned.map(|&id| (id, state[id.index()])))
    };
    let step = |state: &Vec<i64>| json!({ "inputs": values(state, Player::Environment), "outputs": values(state, Player::System) });
    let mut steps: Vec<Value> = play.steps.iter().map(step).collect();
    let mut result = match &play.ending {
        Ending::DeadEnd { inputs, broken } => {
            steps.push(json!({ "inputs": values(inputs, Player::Environment), "outputs": null }));
            json!({ "steps": steps, "ending": "dead end", "broken": mentions_json(spec, broken), "counter_fault": play.counter_fault(spec) })
        }
        Ending::Loop { start, starved } => {
            let starved = mentions_json(spec, starved);
            json!({ "steps": steps, "ending": "loop", "loop_start": start, "starved": starved })
        }
    };
    tasks::add_to_play(spec, play, &mut result);
    result
}
