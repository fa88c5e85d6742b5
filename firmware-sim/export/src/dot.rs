//! A drawing of a small controller or counter-strategy, for Graphviz.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use synth_spec::{Domain, Spec, VarId};

use super::ExportError;

const MOST_STATES: usize = 60;
const MOST_EDGES: usize = 400;

/// One player's strategy, state by state. State 0 is the start.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The drawing's heading.
    pub title: String,
    /// The other player's variables, whose values label the moves.
    pub reads: Vec<VarId>,
    /// Every state that it reaches.
    pub states: Vec<State>,
}

/// A state of an [`Automaton`].
#[derive(Clone, Debug)]
pub struct State {
    /// What the player chooses here, before reading anything.
    pub written: Vec<(VarId, i64)>,
    /// Why the other player has no move.
    pub dead_end: Option<String>,
    /// One for each choice of the other player.
    pub moves: Vec<Move>,
}

/// A transition of an [`Automaton`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    /// A value for each of [`Automaton::reads`].
    pub read: Vec<i64>,
    /// What the player answers.
    pub written: Vec<(VarId, i64)>,
    /// The index of the next state.
    pub to: usize,
}

/// Draws the automaton, with states that behave alike as one.
pub fn dot(spec: &Spec, automaton: &Automaton) -> Result<String, ExportError> {
    let classes = classes(&automaton.states)?;
    let mut text = format!(
        "digraph {{\n  label={}; labelloc=t; fontname=Helvetica;\n  \
         node [shape=box, style=rounded, fontname=Helvetica];\n  \
         edge [fontname=Helvetica, fontsize=10];\n  start [shape=point];\n  start -> s0;\n",
        quoted(std::slice::from_ref(&automaton.title))
    );
    let (mut drawn, mut edge_count) = (0, 0);
    for (state, &class) in automaton.states.iter().zip(&classes) {
        if class < drawn {
            continue;
        }
        drawn += 1;
        let _ = writeln!(text, "  s{class} [{}];", node_attributes(spec, state, class));
        let mut edges: BTreeMap<_, Vec<&[i64]>> = BTreeMap::new();
        for Move { read, written, to } in &state.moves {
            edges.entry((classes[*to], written)).or_default().push(read);
        }
        edge_count += edges.len();
        if edge_count > MOST_EDGES {
            return Err(ExportError::TooLarge(MOST_EDGES, "edges"));
        }
        for ((to, written), reads) in edges {
            let mut lines = guard(spec, &automaton.reads, &reads);
            if !written.is_empty() {
                lines.push(format!("/ {}", assignments(spec, written).join(", ")));
            }
            // Graphviz leaves no room between a label and the arrows beside it.
            let lines: Vec<String> = lines.iter().map(|line| format!(" {line} ")).collect();
            let _ = writeln!(text, "  s{class} -> s{to} [label={}];", quoted(&lines));
        }
    }
    Ok(text + "}\n")
}

fn node_attributes(spec: &Spec, state: &State, class: usize) -> String {
    let mut lines = assignments(spec, &state.written);
    lines.extend(state.dead_end.clone());
    if lines.is_empty() {
        lines.push(class.to_string());
    }
    let colour = if state.dead_end.is_some() { ", color=red, penwidth=2" } else { "" };
    format!("label={}{colour}", quoted(&lines))
}

/// The coarsest bisimulation. Classes are numbered in the order of their first states.
fn classes(states: &[State]) -> Result<Vec<usize>, ExportError> {
    let mut classes = vec![0; states.len()];
    loop {
        let mut numbers = FxHashMap::default();
        let mut refined = Vec::new();
        for state in states {
            let mut moves: Vec<_> =
                state.moves.iter().map(|m| (&m.read, &m.written, classes[m.to])).collect();
            moves.sort_unstable();
            moves.dedup();
            let fresh = numbers.len();
            refined.push(*numbers.entry((&state.written, &state.dead_end, moves)).or_insert(fresh));
        }
        if numbers.len() > MOST_STATES {
            return Err(ExportError::TooLarge(MOST_STATES, "states"));
        }
        if refined == classes {
            return Ok(classes);
        }
        classes = refined;
    }
}

/// A line for each product of value sets, which together hold exactly `reads`.
fn guard(spec: &Spec, variables: &[VarId], reads: &[&[i64]]) -> Vec<String> {
    let singletons = |read: &&[i64]| read.iter().map(|&value| vec![value]).collect();
    let mut rows: Vec<Vec<Vec<i64>>> = reads.iter().map(singletons).collect();
    for column in (0..variables.len()).rev() {
        let mut merged: BTreeMap<Vec<Vec<i64>>, Vec<i64>> = BTreeMap::new();
        for mut row in rows {
            let values = std::mem::take(&mut row[column]);
            merged.entry(row).or_default().extend(values);
        }
        let restore = |(mut row, mut values): (Vec<Vec<i64>>, Vec<i64>)| {
            values.sort_unstable();
            values.dedup();
            row[column] = values;
            row
        };
        rows = merged.into_iter().map(restore).collect();
    }
    let line = |(index, row): (usize, &Vec<Vec<i64>>)| {
        let tests = variables.iter().zip(row).filter_map(|(&id, values)| {
            let (low, high) = spec.variable(id).domain.bounds();
            (values.len() as i64 <= high - low).then(|| test(spec, id, values))
        });
        let tests = tests.collect::<Vec<String>>().join(" & ");
        format!(
            "{}{}",
            if index > 0 { "| " } else { "" },
            if tests.is_empty() { "*" } else { &tests }
        )
    };
    rows.iter().enumerate().map(line).collect()
}

fn assignments(spec: &Spec, written: &[(VarId, i64)]) -> Vec<String> {
    written.iter().map(|&(id, value)| test(spec, id, &[value])).collect()
}

/// That a variable has one of some sorted values.
fn test(spec: &Spec, id: VarId, values: &[i64]) -> String {
    let synth_spec::Variable { name, domain, .. } = spec.variable(id);
    let members: Vec<String> = match (domain, values) {
        (Domain::Boolean, [0]) if spec.wire(id).is_some() && name.contains(['<', '>', '=']) => {
            return format!("!({name})");
        }
        (Domain::Boolean, [0]) => return format!("!{name}"),
        (Domain::Boolean, _) => return name.clone(),
        (_, &[value]) => return format!("{name} = {}", domain.show(value)),
        (Domain::Enum(_), _) => values.iter().map(|&value| domain.show(value)).collect(),
        (Domain::Int { .. }, _) => {
            let show = |run: &[i64]| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            };
            values.chunk_by(|a, b| a + 1 == *b).map(show).collect()
        }
    };
    format!("{name} in {{{}}}", members.join(", "))
}

fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| {
        // Graphviz reads entities such as `&lt;` even in a quoted label.
        let line = super::one_line(line).replace('&', "&amp;").replace("&amp; ", "& ");
        line.replace('\\', "\\\\").replace('"', "\\\"")
    };
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<String>>().join("\\n"))
}
