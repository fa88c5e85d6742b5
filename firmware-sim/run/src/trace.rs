//! The trace format, which bricks, the model checker and the simulator all write.

use std::ops::Range;

use rustc_hash::FxHashMap;
use synth_spec::{Diagnostic, Domain, FileId, Role, Sources, Span, Spec, VarId};

use super::{Run, project, tasks, with_role};
use synth_world::plain_hint;

const HEADER: &str = "# synth-trace 1";
const LOOP: &str = "# loop";
/// The line that says that the next step is a first step again.
pub const RESTART: &str = "# restart";
/// Starts the line that names a justice assumption which has just passed its deadline.
pub const OVERDUE: &str = "# overdue ";

/// A trace whose names and values have been read.
#[derive(Clone, Debug)]
pub struct Trace {
    pub(super) lines: Vec<Line>,
    pub(super) loop_start: Option<usize>,
    /// The assumptions that passed their deadlines, each with the number of steps until then.
    pub(super) overdue: Vec<(usize, String)>,
}

/// One step.
#[derive(Clone, Debug)]
pub struct Line {
    /// Milliseconds since the start, if the line gives them.
    pub time: Option<u64>,
    /// For each variable. Every input has a value.
    pub values: Vec<Option<i64>>,
    /// Whether it has an arrow.
    pub answered: bool,
    /// Whether it is the first step after a restart.
    pub restart: bool,
}

/// What is wrong with a line, and where in it.
#[derive(Debug)]
pub struct Flaw {
    at: Range<usize>,
    /// The fault, in one sentence.
    pub message: String,
    help: Option<String>,
}

impl Flaw {
    pub(super) fn unplaced(self) -> Diagnostic {
        let mut diagnostic = Diagnostic::error(self.message);
        diagnostic.help = self.help;
        diagnostic
    }
}

impl Trace {
    /// Reads a trace in the names of `spec`. An error points into `file`.
    pub fn read(spec: &Spec, sources: &Sources, file: FileId) -> Result<Self, Diagnostic> {
        let text = &sources.file(file).text;
        let located = |start: usize, flaw: Flaw| {
            let span = Span { file, start: start + flaw.at.start, end: start + flaw.at.end };
            flaw.unplaced().at(span, "here")
        };
        let first = text.lines().next().unwrap_or("").trim_end();
        if first != HEADER {
            let message = match first.strip_prefix("# synth-trace ") {
                Some(version) => {
                    format!("this synth cannot read version {version} of the trace format")
                }
                None => "this is no trace".into(),
            };
            let help = Some(format!("a trace's first line is `{HEADER}`"));
            return Err(located(0, Flaw { at: 0..first.len(), message, help }));
        }

        let parser = Parser::new(spec);
        let mut trace = Self { lines: Vec::new(), loop_start: None, overdue: Vec::new() };
        let (mut start, mut restart) = (0, false);
        for line in text.split_inclusive('\n') {
            match line.trim() {
                LOOP => trace.loop_start = Some(trace.lines.len()),
                RESTART => restart = true,
                note if let Some(name) = note.strip_prefix(OVERDUE) => {
                    trace.overdue.push((trace.lines.len(), name.into()));
                }
                step if step.is_empty() || step.starts_with('#') => {}
                _ => {
                    let step = parser.line(line).map_err(|flaw| located(start, flaw))?;
                    trace.lines.push(Line { restart: std::mem::take(&mut restart), ..step });
                }
            }
            start += line.len();
        }
        if trace.loop_start.unwrap_or(0) >= trace.lines.len() {
            let what = if trace.lines.is_empty() { "trace" } else { "trace's loop" };
            let message = format!("the {what} has no step");
            return Err(located(0, Flaw { at: 0..first.len(), message, help: None }));
        }
        Ok(trace)
    }
}

/// Reads the lines of a trace in the names of one specification.
pub struct Parser<'a> {
    spec: &'a Spec,
    ids: FxHashMap<&'a str, VarId>,
}

impl<'a> Parser<'a> {
    /// A parser for the variables of `spec`.
    pub fn new(spec: &'a Spec) -> Self {
        let ids = spec.variable_ids().map(|id| (spec.variable(id).name.as_str(), id)).collect();
        Self { spec, ids }
    }

    /// Reads one step.
    pub fn line(&self, text: &str) -> Result<Line, Flaw> {
        let values = vec![None; self.ids.len()];
        let mut line = Line { time: None, values, answered: false, restart: false };
        for (index, word) in text.split_whitespace().enumerate() {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            let placed = |flaw| Flaw { at: start..start + word.len(), ..flaw };
            if let Some(ms) = word.strip_prefix('@').filter(|_| index == 0) {
                let ms =
                    ms.parse().map_err(|_| flaw("a time is a whole number of milliseconds", None));
                line.time = Some(ms.map_err(placed)?);
            } else if word == "->" && !line.answered {
                line.answered = true;
            } else {
                let (id, value) = self.setting(word, !line.answered).map_err(placed)?;
                if line.values[id.index()].replace(value).is_some() {
                    let name = &self.spec.variable(id).name;
                    return Err(placed(flaw(
                        format!("`{name}` has two values in this step"),
                        None,
                    )));
                }
            }
        }
        let due = |role| role == Role::Input || (role == Role::Output && line.answered);
        let mut variables = self.spec.variables.iter().zip(&line.values);
        match variables.find(|(variable, value)| due(variable.role) && value.is_none()) {
            Some((variable, _)) => Err(Flaw {
                at: 0..text.trim_end().len(),
                ..flaw(format!("this step gives no value for `{}`", variable.name), None)
            }),
            None => Ok(line),
        }
    }

    pub(super) fn variable(&self, name: &str) -> Result<VarId, Flaw> {
        self.ids.get(name).copied().ok_or_else(|| {
            let named = self.spec.variables.iter().filter(|variable| variable.role != Role::Hidden);
            let help = plain_hint(name, named.map(|variable| variable.name.as_str()));
            flaw(format!("the specification has no variable `{name}`"), Some(help))
        })
    }

    /// Reads `name=value`. A number outside the domain is for the monitor to judge.
    pub(super) fn setting(&self, word: &str, input: bool) -> Result<(VarId, i64), Flaw> {
        if self.ids.get(word).is_some_and(|&id| self.spec.wire(id).is_some()) {
            let help = format!("write `{word}=true` or `{word}=false`");
            return Err(flaw(format!("`{word}` is a name, and lacks its value"), Some(help)));
        }
        let (name, text) =
            word.rsplit_once('=').ok_or_else(|| flaw("expected `name=value`", None))?;
        let id = self.variable(name)?;
        let variable = self.spec.variable(id);
        if (variable.role == Role::Input) != input {
            let wrong = if input { "no input" } else { "an input, so it belongs before the arrow" };
            return Err(flaw(format!("`{name}` is {wrong}"), None));
        }
        let number = || text.parse().ok().filter(|_| variable.domain != Domain::Boolean);
        let value = variable.domain.parse(text).or_else(number).ok_or_else(|| {
            let help = match &variable.domain {
                Domain::Boolean => "write `true` or `false`".into(),
                Domain::Int { low, high } => format!("write a whole number from {low} to {high}"),
                Domain::Enum(names) => plain_hint(text, names.iter().map(String::as_str)),
            };
            flaw(format!("`{text}` is no value of `{name}`"), Some(help))
        })?;
        Ok((id, value))
    }
}

fn flaw(message: impl Into<String>, help: Option<String>) -> Flaw {
    Flaw { at: 0..0, message: message.into(), help }
}

/// Whether a line that starts with `#` belongs to the format, rather than being a comment.
pub fn is_directive(line: &str) -> bool {
    [HEADER, LOOP, RESTART].contains(&line) || line.starts_with(OVERDUE)
}

/// `name=value ...` for the variables with one role, given their values alone.
fn settings(spec: &Spec, role: Role, values: &[i64]) -> Vec<String> {
    let variables = with_role(spec, role).map(|id| spec.variable(id)).zip(values);
    variables
        .map(|(variable, &value)| format!("{}={}", variable.name, variable.domain.show(value)))
        .collect()
}

/// `name=value ...` for the variables with one role, out of a whole state.
pub fn show(spec: &Spec, role: Role, state: &[i64]) -> String {
    settings(spec, role, &project(spec, role, state)).join(" ")
}

/// One step as a line of a trace. A refused step has no `outputs`.
pub fn line(spec: &Spec, time: Option<u64>, inputs: &[i64], outputs: Option<&[i64]>) -> String {
    let mut words: Vec<String> = time.iter().map(|ms| format!("@{ms}")).collect();
    words.extend(settings(spec, Role::Input, inputs));
    if let Some(outputs) = outputs {
        words.push("->".into());
        words.extend(settings(spec, Role::Output, outputs));
    }
    words.join(" ")
}

/// A run as a trace, which replays to the same run. Comments say how the tasks move on.
pub fn write(spec: &Spec, run: &Run) -> String {
    let mut text = format!("{HEADER}\n");
    let mut before: Option<&[i64]> = None;
    for (index, step) in run.steps.iter().enumerate() {
        for (directive, due) in [(LOOP, run.loop_start == Some(index)), (RESTART, step.restart)] {
            if due {
                text.extend([directive, "\n"]);
            }
        }
        let outputs = (!step.refused).then(|| project(spec, Role::Output, &step.values));
        let inputs = project(spec, Role::Input, &step.values);
        text.extend([line(spec, step.time, &inputs, outputs.as_deref()).as_str(), "\n"]);
        before = before.filter(|_| !step.restart);
        if !step.refused {
            let news = tasks::news(spec, before.replace(&step.values), &step.values);
            text.extend(news.iter().flat_map(|sentence| ["# ", sentence, "\n"]));
        }
        for &id in &step.overdue {
            text.extend([OVERDUE, &spec.element(id).name, "\n"]);
        }
    }
    text
}
