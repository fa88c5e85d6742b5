//! A run in the words of its tasks: at which statements they are, and what is mere plumbing.

use synth_spec::{
    Domain, ElementId, ElementKind, Position, Role, Span, Spec, Statement, Task, VarId, Wire,
};

use super::{Blame, Run, Violation, with_role};

/// Ends the second value of an action that may follow itself.
const AGAIN: &str = "+again";
const LONGEST_TICK_MS: u64 = 1000;

/// Whether a variable only times a statement, which says the same better.
pub fn is_plumbing(spec: &Spec, id: VarId) -> bool {
    match spec.wire(id) {
        Some(Wire::Timer { .. } | Wire::Sound { .. }) => true,
        Some(Wire::Actions { values, .. }) => values.iter().all(Vec::is_empty),
        _ => false,
    }
}

/// Whether an element is a task, or a fact about a device in place. How far a run exercises those shows
/// in its [`visits`].
pub fn is_behind_statements(spec: &Spec, element: ElementId) -> bool {
    spec.task(element).is_some()
        || spec.is_from_wiring(element)
            && reads(spec, element).iter().any(|&id| spec.wire(id).is_some())
}

/// The first value of a variable that means the same as this one.
pub fn plain(spec: &Spec, id: VarId, value: i64) -> i64 {
    match &spec.variable(id).domain {
        domain @ Domain::Enum(names) => {
            let once = names.get(value as usize).and_then(|name| name.strip_suffix(AGAIN));
            once.and_then(|name| domain.parse(name)).unwrap_or(value)
        }
        _ => value,
    }
}

/// `name=value ...` for the variables with one role, without the plumbing.
pub fn brief(spec: &Spec, role: Role, state: &[i64]) -> String {
    let settings = with_role(spec, role).filter(|&id| !is_plumbing(spec, id)).map(|id| {
        let variable = spec.variable(id);
        format!("{}={}", variable.name, variable.domain.show(plain(spec, id, state[id.index()])))
    });
    Vec::from_iter(settings).join(" ")
}

/// The variables that an element's constraints read.
pub fn reads(spec: &Spec, element: ElementId) -> Vec<VarId> {
    let own = spec.constraints.iter().filter(|it| it.element == element);
    own.flat_map(|it| spec.exprs.variables(it.expr)).collect()
}

/// Whether a statement makes a move with one of these variables.
pub(super) fn commands(statement: &Statement, variables: &[VarId]) -> bool {
    statement.purpose.output.is_some_and(|output| variables.contains(&output))
}

/// Whether one of these variables is in a condition that would end a statement.
pub(super) fn awaits(statement: &Statement, variables: &[VarId]) -> bool {
    statement.purpose.awaits.iter().any(|id| variables.contains(id))
}

/// Whether a rule holds a statement back, and some rule reads one of these inputs.
pub(super) fn is_held_by(spec: &Spec, position: Position, variables: &[VarId]) -> bool {
    let is_ruled = |&id: &VarId| {
        let mut rules = spec.constraints.iter().filter(|it| {
            spec.element(it.element).kind == ElementKind::Guarantee
                && spec.task(it.element).is_none()
        });
        spec.variable(id).role == Role::Input
            && rules.any(|it| spec.exprs.variables(it.expr).contains(&id))
    };
    position.is_held && variables.iter().any(is_ruled)
}

/// The positions in a state that depend on an assumption: a move of which it speaks, or else whatever
/// waits for something that it reads.
pub fn concerned<'a>(spec: &'a Spec, assumption: ElementId, state: &[i64]) -> Vec<Position<'a>> {
    let read = reads(spec, assumption);
    let (moves, mut others): (Vec<_>, Vec<_>) =
        spec.positions(state).into_iter().partition(|it| commands(it.statement, &read));
    others.retain(|it| awaits(it.statement, &read) || is_held_by(spec, *it, &read));
    if moves.is_empty() { others } else { moves }
}

/// Where the tasks are, but for a `together` that only waits for its other branches.
pub fn positions<'a>(spec: &'a Spec, state: &[i64]) -> Vec<Position<'a>> {
    let mut all = spec.positions(state);
    all.retain(|it| it.is_held || spec.sources.text(it.statement.span) != "together");
    all
}

/// A sentence for each statement at which a task is, and for each task that does not run.
pub fn whereabouts(spec: &Spec, state: &[i64]) -> Vec<String> {
    let positions = positions(spec, state);
    let of = |task: &Task| match &Vec::from_iter(own(&positions, task).map(|it| spec.tell(it)))[..]
    {
        [] => vec![format!("`{}` is idle", spec.element(task.element).name)],
        sentences => sentences.to_vec(),
    };
    spec.tasks.iter().flat_map(of).collect()
}

fn own<'a>(all: &[Position<'a>], task: &Task) -> impl Iterator<Item = Position<'a>> {
    all.iter().copied().filter(|it| it.task.element == task.element)
}

/// A sentence for each statement that a task has come to in a step, or at which it is now held or goes
/// on, and for each task that has ended. A first step has no state `before`.
pub fn news(spec: &Spec, before: Option<&[i64]>, after: &[i64]) -> Vec<String> {
    if before == Some(after) {
        return Vec::new();
    }
    let (old, new) =
        (before.map(|it| positions(spec, it)).unwrap_or_default(), positions(spec, after));
    let is_new = |it: &Position| {
        !old.iter()
            .any(|old| std::ptr::eq(old.statement, it.statement) && old.is_held == it.is_held)
    };
    let mut sentences = Vec::new();
    for task in &spec.tasks {
        sentences.extend(own(&new, task).filter(is_new).map(|it| spec.tell(it)));
        if own(&old, task).next().is_some() && own(&new, task).next().is_none() {
            sentences.push(format!("`{}` has ended", spec.element(task.element).name));
        }
    }
    sentences
}

impl Violation {
    /// The state of `run` in which the tasks were when it happened. A step that breaks a guarantee may
    /// have no position that makes sense, so then it is the one before.
    pub(super) fn state<'a>(&self, run: &'a Run) -> Option<&'a [i64]> {
        let is_wrong = self.blame == Blame::Guarantee && run.loop_start.is_none();
        let steps = run.steps.get(..self.step? + usize::from(!is_wrong))?;
        steps.iter().rfind(|step| !step.refused).map(|step| &step.values[..])
    }

    /// The positions that depend on the assumption which it broke.
    #[doc(hidden)]
    pub fn concerns<'a>(&self, spec: &'a Spec, run: &Run) -> Vec<Position<'a>> {
        let is_it = |&id: &ElementId| match spec.is_from_wiring(id) {
            true => spec.element(id).name == self.name,
            false => Some(spec.element(id).span) == self.span,
        };
        let assumption = spec.element_ids().find(is_it).filter(|_| self.blame == Blame::Assumption);
        let both = assumption.zip(self.state(run));
        both.map(|(assumption, state)| concerned(spec, assumption, state)).unwrap_or_default()
    }

    /// Adds to its notes where the tasks were. A fact about a device in place is in nobody's words, so the
    /// statement that depends on it is quoted instead.
    pub(super) fn locate(&mut self, spec: &Spec, run: &Run) {
        let Some(state) = self.state(run).filter(|_| !spec.tasks.is_empty()) else { return };
        let concerned = self.concerns(spec, run);
        let is_it = |&id: &ElementId| Some(spec.element(id).span) == self.span;
        if spec.element_ids().find(is_it).is_some_and(|id| is_behind_statements(spec, id)) {
            self.span = concerned.first().map(|it| it.statement.span).or(self.span);
        }
        let sentences = match concerned {
            none if none.is_empty() => whereabouts(spec, state),
            positions => positions.into_iter().map(|it| spec.tell(it)).collect(),
        };
        let stepped = self.step.and_then(|step| run.steps.get(step)?.time);
        let when = match self.time.zip(stepped) {
            _ if self.blame == Blame::Guarantee && run.loop_start.is_none() => "before this step, ",
            Some((now, stepped)) if now > stepped + LONGEST_TICK_MS => "in the last step, ",
            _ => "",
        };
        self.notes.extend(sentences.into_iter().map(|it| format!("{when}{it}")));
    }
}

/// How long a run stayed at one statement of the text, in all the calls of its part.
#[derive(Clone, Copy, Debug)]
pub struct Visits {
    /// The statement.
    pub span: Span,
    /// The steps after which a task was there.
    pub steps: usize,
    /// Those of them in which a rule held it back.
    pub held: usize,
}

/// One for each statement of a task that takes time, in the order of the text.
pub fn visits(spec: &Spec, run: &Run) -> Vec<Visits> {
    let tasks = spec.tasks.iter().filter(|task| !task.is_sequence);
    let statements = tasks.flat_map(|task| &task.statements).filter(|it| !it.purpose.is_between);
    let spans = std::collections::BTreeSet::from_iter(statements.map(|it| it.span));
    let mut all = Vec::from_iter(spans.into_iter().map(|span| Visits { span, steps: 0, held: 0 }));
    for alike in run.steps.chunk_by(|a, b| (a.refused, &a.values) == (b.refused, &b.values)) {
        for position in spec.positions(&alike[0].values).iter().filter(|_| !alike[0].refused) {
            if let Ok(at) = all.binary_search_by_key(&position.statement.span, |it| it.span) {
                all[at].steps += alike.len();
                all[at].held += if position.is_held { alike.len() } else { 0 };
            }
        }
    }
    all
}
