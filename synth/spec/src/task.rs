//! What a flat specification remembers of its tasks, so that tools can speak of the user's statements.

use crate::{ElementId, ExprId, FileId, Role, Span, Spec, VarId, Wire};

/// A task, or a sequence. Its meaning lies in the specification's constraints alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The guarantee that it runs as written, and finishes.
    pub element: ElementId,
    /// Holds before it has started, and after it has ended.
    pub idle: ExprId,
    /// Each statement at which it can be at the end of a tick. A part has its own for each call.
    pub statements: Vec<Statement>,
    /// Whether it is written as a sequence, in a guarantee.
    pub is_sequence: bool,
    /// That it starts. One that begins with a `wait` does so when that ends.
    pub starts: Event,
    /// Its assignments whose value may lie outside the variable's range.
    pub overflows: Vec<Overflow>,
}

/// Something that happens in a tick.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event {
    /// That it does in the first, as a condition on the first state.
    pub first: ExprId,
    /// That it does in a later one, as a condition on the step to that.
    pub later: ExprId,
}

/// An assignment, and when it gives its variable a value that is out of range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overflow {
    /// The assignment.
    pub span: Span,
    /// The variable.
    pub variable: VarId,
    /// The task's guarantee forbids this.
    pub happens: Event,
}

/// A place at which a task can be. Parts that run together are at one each.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// Its text; of one with a block, the text before that.
    pub span: Span,
    /// The calls of parts that lead to it, outermost first.
    pub calls: Vec<Span>,
    /// Holds in the states in which the task is there.
    pub at: ExprId,
    /// Holds in those of them in which a rule delays or pauses it.
    pub held: ExprId,
    /// That it runs, and is not held.
    pub runs: Event,
    /// The conditions that would end it: its own, and those of each `until` and `while` around it,
    /// innermost first. The span of a `while` is that of the condition which must become false.
    pub awaited: Vec<Awaited>,
    /// A sequence's steps leave this empty.
    pub purpose: Purpose,
}

/// What a [`Statement`] is there for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Purpose {
    /// The output by which it makes a move, or which it keeps at a value.
    pub output: Option<VarId>,
    /// The variables in the conditions that would end it.
    pub awaits: Vec<VarId>,
    /// The tasks, parts and labels whose names hold there. Of a `together`, only the first branch has
    /// those around it.
    pub places: Vec<String>,
    /// Whether a task is there only between others: held before one, or in a block of which none runs.
    pub is_between: bool,
}

/// A condition that a task waits for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Awaited {
    /// Where it is written.
    pub span: Span,
    /// The value that ends the wait: false for a `while`.
    pub value: bool,
    /// How many of the statement's calls lead to it.
    pub depth: usize,
}

/// A statement at which a task is, in some state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Position<'a> {
    /// The task.
    pub task: &'a Task,
    /// One of its statements.
    pub statement: &'a Statement,
    /// Whether a rule delays or pauses it.
    pub is_held: bool,
}

/// Something that a controller makes true wherever it can still win afterwards, such as that a move is
/// not paused. It has no bearing on the verdict.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preference {
    /// A condition on the first state.
    pub first: ExprId,
    /// A condition on each later step.
    pub later: ExprId,
}

impl Task {
    pub(crate) fn roots(&mut self) -> impl Iterator<Item = &mut ExprId> {
        let own = (self.statements.iter_mut())
            .flat_map(|it| [&mut it.at, &mut it.held, &mut it.runs.first, &mut it.runs.later]);
        let events = self.overflows.iter_mut().map(|it| &mut it.happens).chain([&mut self.starts]);
        let events = events.flat_map(|it| [&mut it.first, &mut it.later]);
        std::iter::once(&mut self.idle).chain(own).chain(events)
    }
}

impl Spec {
    /// Whether it has a task that is no sequence.
    pub fn has_tasks(&self) -> bool {
        self.tasks.iter().any(|task| !task.is_sequence)
    }

    /// The task that an element is, unless it is a sequence.
    pub fn task(&self, element: ElementId) -> Option<&Task> {
        self.tasks.iter().find(|task| task.element == element && !task.is_sequence)
    }

    /// Whether the user's text names this variable, or the comparison that it stands for. It does not name
    /// those by which actions and times are carried out.
    pub fn is_written(&self, id: VarId) -> bool {
        let variable = self.variable(id);
        match self.wire(id) {
            None => variable.role != Role::Hidden,
            Some(Wire::Reading(_)) if variable.name.ends_with(".done") => {
                self.sources.text(variable.span).ends_with("done")
            }
            Some(wire) => matches!(wire, Wire::Reading(_) | Wire::Motion),
        }
    }

    /// Where the tasks are in a state, which has a value for each variable. A task that does not run is at
    /// no statement, and one in a `together` is at several.
    pub fn positions(&self, state: &[i64]) -> Vec<Position<'_>> {
        let all =
            self.tasks.iter().flat_map(|task| task.statements.iter().map(move |it| (task, it)));
        all.filter(|(_, statement)| self.holds(statement.at, state))
            .map(|(task, statement)| Position {
                task,
                statement,
                is_held: self.holds(statement.held, state),
            })
            .collect()
    }

    /// A statement in one line: ``` `straight(mm)` on line 4, in `deliver(250)` on line 12 ```.
    pub fn describe(&self, statement: &Statement) -> String {
        let spans = std::iter::once(&statement.span).chain(statement.calls.iter().rev());
        let places = spans.map(|&span| {
            let (text, line) = (self.excerpt(span), self.sources.line(span));
            match span.file == FileId::default() {
                true => format!("`{text}` on line {line}"),
                false => {
                    format!("`{text}` on line {line} of {}", self.sources.file(span.file).name)
                }
            }
        });
        Vec::from_iter(places).join(", in ")
    }

    /// A position as a sentence: ``` `fetch` is held at `straight(500)` on line 4 ```.
    pub fn tell(&self, position: Position) -> String {
        let name = &self.element(position.task.element).name;
        let verb = if position.is_held { "is held at" } else { "is at" };
        format!("`{name}` {verb} {}", self.describe(position.statement))
    }

    /// The text at `span` on one line, cut short if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 72;
        let text = Vec::from_iter(self.sources.text(span).split_whitespace()).join(" ");
        let text = text.replace(char::is_control, " ");
        match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}…", text[..end].trim_end()),
            None => text,
        }
    }
}
