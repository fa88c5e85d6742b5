//! From tasks to constraints.
//!
//! The guarantees fix every variable of a task as a function of the last state and the new inputs, but for
//! three freedoms: to pick among alternatives, to stay at a gate, and to pause. So with no rule and no
//! choice there is only one controller. Goals keep those freedoms from being used for ever, and
//! [`Preference`]s from being used without need.

pub(crate) mod plan;
mod state;
mod tick;
mod twins;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use self::plan::{Channel, Duty, Life, Memory, Plan};
use self::state::State;
use self::tick::{InRange, Tick};
use super::{Builder, Draft, FALSE, TRUE};
use crate::{
    Binding, Domain, ElementKind, Event, Expr, ExprId, Kind, Overflow, Player, Preference, Role,
    Statement, Task, VarId, Variable, Wire,
};

/// The variables of a plan, each as the expression for its current value.
#[derive(Default)]
struct Variables {
    threads: Vec<ExprId>,
    channels: Vec<ExprId>,
    /// All that statements set.
    set: Vec<Memory>,
    /// For each output that a statement keeps at a value, the value that it has otherwise.
    rests: FxHashMap<ExprId, ExprId>,
}

/// One site of one thread.
#[derive(Clone, Copy)]
struct Spot {
    task: usize,
    thread: usize,
    number: i64,
    duty: Duty,
    at: ExprId,
    held: ExprId,
}

/// What one tick must do, and what it should.
#[derive(Default)]
struct Outcome {
    required: Vec<(usize, ExprId)>,
    preferred: Vec<ExprId>,
    /// For each task, whether it starts.
    started: Vec<ExprId>,
    /// For each spot, whether it runs and is not held.
    runs: Vec<ExprId>,
    in_range: Vec<InRange>,
}

impl Draft {
    /// Adds the plan's variables and guarantees, and gives each channel's output. `None` if the variables
    /// pass the limit on bits.
    pub(crate) fn run(&mut self, mut plan: Plan) -> Option<Vec<VarId>> {
        twins::add(&mut plan);
        let variables = self.variables_of(&mut plan)?;
        let spots = spots(&mut self.exprs, &plan, &variables);
        let holds = holds(&mut self.exprs, &plan, &spots);
        let observers = plan.observers.iter().map(|it| it.variable);
        let late = FxHashSet::from_iter(observers.chain(variables.rests.keys().copied()));

        let [first, later] = [true, false].map(|is_first| {
            let tick = Tick::run(&plan, &variables, State::new(&mut self.exprs, is_first, &late));
            outcome(tick, &plan, &variables, &spots, &holds)
        });
        for (kind, outcome) in [(Kind::Initial, &first), (Kind::Safety, &later)] {
            for (index, task) in plan.tasks.iter().enumerate() {
                let own = outcome.required.iter().filter(|it| it.0 == index).map(|it| it.1);
                let all = self.exprs.and(Vec::from_iter(own));
                self.require(task.element, Player::System, kind, all);
            }
        }
        let both = first.preferred.iter().zip(&later.preferred);
        self.preferences.extend(both.map(|(&first, &later)| Preference { first, later }));
        for task in 0..plan.tasks.len() {
            let idle = self.add_goals(&plan, task, &variables, &holds);
            let noted = noted(&mut self.exprs, &plan, task, idle, &spots, [&first, &later]);
            self.tasks.push(noted);
        }
        self.define_observers(&plan, &variables, &spots);
        variables.channels.iter().map(|&it| self.exprs.variable_id(it)).collect()
    }

    fn variables_of(&mut self, plan: &mut Plan) -> Option<Variables> {
        let mut variables = Variables::default();
        for thread in &plan.threads {
            let domain = Domain::Int { low: 0, high: thread.sites.len() as i64 };
            let variable = self.hidden(&thread.name, domain, thread.span)?;
            variables.threads.push(variable);
            variables.set.push(Memory { variable, task: thread.task, life: Life::Passing });
        }
        for channel in &plan.channels {
            let variable = self.output_of(channel)?;
            variables.channels.push(variable);
            variables.set.push(Memory { variable, task: channel.task, life: Life::Lasting });
        }
        for site in plan.threads.iter().flat_map(|thread| &thread.sites) {
            if let Duty::Keeps { output, .. } = site.duty {
                let least = self.exprs.constant(self.exprs.bounds(output).0);
                variables.rests.insert(output, least);
            }
        }
        for mut memory in std::mem::take(&mut plan.memories) {
            if let Some(rest) = variables.rests.get_mut(&memory.variable) {
                let Variable { domain, span, .. } =
                    self.exprs.as_variable(memory.variable)?.clone();
                *rest = self.hidden("rest", domain, span)?;
                memory.variable = *rest;
            }
            variables.set.push(memory);
        }
        Some(variables)
    }

    fn output_of(&mut self, channel: &Channel) -> Option<ExprId> {
        let once = channel.commands.iter().map(|it| (it.label.clone(), it.actions.clone()));
        let twins = channel.commands.iter().filter(|it| it.twin.is_some());
        let again = twins.map(|it| (format!("{}+again", it.label), it.actions.clone()));
        let idle = channel.mover.iter().map(|_| ("none()".to_owned(), Vec::new()));
        let (labels, values) = once.chain(again).chain(idle).unzip();
        let (name, domain, span) = (channel.name.clone(), Domain::Enum(labels), channel.span);
        let variable = Variable { name, role: Role::Output, domain, span };
        self.bind(variable, Wire::Actions { mover: channel.mover.clone(), values })
    }

    /// Declares a variable that the wiring binds.
    pub(crate) fn bind(&mut self, variable: Variable, wire: Wire) -> Option<ExprId> {
        let id = VarId(self.exprs.variables().len() as u32);
        let expr = self.exprs.declare(variable)?;
        if !self.is_sealed() {
            self.bindings.push(Binding { variable: id, wire });
        }
        Some(expr)
    }

    /// Adds a task's goals, and gives the condition on which it is idle.
    fn add_goals(
        &mut self,
        plan: &Plan,
        index: usize,
        variables: &Variables,
        holds: &[(usize, ExprId)],
    ) -> ExprId {
        let (task, exprs) = (&plan.tasks[index], &mut self.exprs);
        let thread = variables.threads[task.body.thread];
        let resting = [0].into_iter().chain(task.opening).map(|site| exprs.is(thread, site));
        let resting = Vec::from_iter(resting);
        let idle = exprs.or(resting);
        let endless = task.body.endless_sites();
        let for_ever = endless.iter().map(|sites| is_among(exprs, thread, sites.clone()));
        let for_ever = Vec::from_iter(for_ever);
        let mut goals = Vec::new();
        let unfinished = |site: &i64| {
            Some(*site) != task.opening && endless.iter().all(|sites| !sites.contains(site))
        };
        if task.body.sites.clone().any(|site| unfinished(&site)) {
            goals.push(exprs.or([&[idle], &for_ever[..]].concat()));
        }
        // A task that finishes has not been held for ever. One that never does needs goals for that.
        let own_holds = holds.iter().filter(|it| it.0 == index && !endless.is_empty());
        goals.extend(own_holds.map(|&(_, held)| exprs.not(held)));
        for goal in goals {
            self.require(task.element, Player::System, Kind::Justice, goal);
        }
        idle
    }

    fn define_observers(&mut self, plan: &Plan, variables: &Variables, spots: &[Spot]) {
        for observer in &plan.observers {
            let mut cases = Vec::new();
            for (thread, sites) in &observer.sites {
                let there = is_among(&mut self.exprs, variables.threads[*thread], sites.clone());
                let mut own =
                    spots.iter().filter(|it| it.thread == *thread && it.number == sites.start);
                let held = own.next().filter(|_| !observer.while_held).map_or(FALSE, |it| it.held);
                let unheld = self.exprs.not(held);
                cases.push(self.exprs.and([there, unheld]));
            }
            let name = self.exprs.as_variable(observer.variable).map(|it| format!("{}#", it.name));
            let element =
                self.element(name.unwrap_or_default(), ElementKind::Definition, observer.span);
            let meaning = self.exprs.or(cases);
            let now = self.exprs.equal(observer.variable, meaning);
            let next = self.exprs.prime(now);
            self.require(element, Player::System, Kind::Initial, now);
            self.require(element, Player::System, Kind::Safety, next);
        }
    }
}

/// What the specification remembers of a task.
fn noted(
    exprs: &mut Builder,
    plan: &Plan,
    index: usize,
    idle: ExprId,
    spots: &[Spot],
    [first, later]: [&Outcome; 2],
) -> Task {
    let own = spots.iter().enumerate().filter(|(_, spot)| spot.task == index);
    let statements = Vec::from_iter(own.map(|(at, spot)| {
        let site = &plan.threads[spot.thread].sites[spot.number as usize - 1];
        let (calls, awaited) = (site.calls.clone(), site.awaited.clone());
        let runs = Event { first: first.runs[at], later: later.runs[at] };
        let purpose = crate::Purpose::default();
        Statement { span: site.span, calls, at: spot.at, held: spot.held, runs, awaited, purpose }
    }));
    let mut overflows = Vec::new();
    for (outcome, is_first) in [(first, true), (later, false)] {
        for it in outcome.in_range.iter().filter(|it| it.task == index && it.holds != TRUE) {
            let fails = exprs.not(it.holds);
            let (first, later) = if is_first { (fails, FALSE) } else { (FALSE, fails) };
            let (span, happens) = (it.span, Event { first, later });
            let variable = exprs.variable_id(it.variable);
            overflows.extend(variable.map(|variable| Overflow { span, variable, happens }));
        }
    }
    let starts = Event { first: first.started[index], later: later.started[index] };
    let element = plan.tasks[index].element;
    Task { element, idle, statements, is_sequence: false, starts, overflows }
}

fn is_among(exprs: &mut Builder, thread: ExprId, sites: Range<i64>) -> ExprId {
    match sites.end - sites.start {
        0 => FALSE,
        1 => exprs.is(thread, sites.start),
        _ => exprs.within(thread, sites.start, sites.end - 1),
    }
}

fn spots(exprs: &mut Builder, plan: &Plan, variables: &Variables) -> Vec<Spot> {
    let mut spots = Vec::new();
    for (thread, it) in plan.threads.iter().enumerate() {
        for (site, number) in it.sites.iter().zip(1..) {
            let hindered = match site.duty {
                Duty::IsDelayed => TRUE,
                Duty::Moves { channel, .. } => plan.channels[channel].paused.unwrap_or(FALSE),
                Duty::Keeps { output, value, may_pause: true } => {
                    let shows = exprs.is(output, value);
                    exprs.not(shows)
                }
                _ => FALSE,
            };
            let at = exprs.is(variables.threads[thread], number);
            let held = exprs.and([at, hindered]);
            spots.push(Spot { task: it.task, thread, number, duty: site.duty, at, held });
        }
    }
    spots
}

/// For each motor, output and thread that a rule can hold: its task, and that it is held.
fn holds(exprs: &mut Builder, plan: &Plan, spots: &[Spot]) -> Vec<(usize, ExprId)> {
    let mut holds =
        Vec::from_iter(plan.channels.iter().filter_map(|it| Some((it.task, it.paused?))));
    let mut others = Vec::from_iter(spots.iter().filter_map(|spot| match spot.duty {
        Duty::IsDelayed => Some((Err(spot.thread), spot)),
        Duty::Keeps { output, may_pause: true, .. } => Some((Ok(output), spot)),
        _ => None,
    }));
    others.sort_by_key(|&(holder, _)| holder);
    for group in others.chunk_by(|a, b| a.0 == b.0) {
        holds.push((group[0].1.task, exprs.or(Vec::from_iter(group.iter().map(|it| it.1.held)))));
    }
    holds
}

fn outcome(
    tick: Tick,
    plan: &Plan,
    variables: &Variables,
    spots: &[Spot],
    holds: &[(usize, ExprId)],
) -> Outcome {
    let Tick { mut state, gaps, passed, in_range, started, .. } = tick;
    let required = in_range.iter().map(|it| (it.task, it.holds)).collect();
    let mut outcome = Outcome { required, in_range, started, ..Outcome::default() };
    for (task, started) in plan.tasks.iter().zip(&mut outcome.started) {
        if let Some(site) = task.opening {
            let thread = variables.threads[task.body.thread];
            let [waited, waits] =
                [state.old(thread), state.at_the_end(thread)].map(|it| state.exprs.is(it, site));
            *started = state.and_not(waited, waits);
        }
    }
    for spot in spots {
        let unheld = state.and_not(spot.at, spot.held);
        outcome.runs.push(match spot.duty {
            Duty::IsDelayed => passed.get(&(spot.thread, spot.number)).copied().unwrap_or(FALSE),
            _ => state.at_the_end(unheld),
        });
    }
    for memory in &variables.set {
        let (new, value) = (state.at_the_end(memory.variable), state.get(memory.variable));
        outcome.required.push((memory.task, state.exprs.equal(new, value)));
    }
    for (index, channel) in plan.channels.iter().enumerate() {
        let Some(paused) = channel.paused else { continue };
        let moves = |it: &&Spot| matches!(it.duty, Duty::Moves { channel, .. } if channel == index);
        let is_moving = state.exprs.or(Vec::from_iter(spots.iter().filter(moves).map(|it| it.at)));
        let rule = state.exprs.implies(paused, is_moving);
        outcome.required.push((channel.task, state.at_the_end(rule)));
    }

    let mut outputs = Vec::from_iter(variables.rests.iter().map(|(&output, &rest)| (output, rest)));
    outputs.sort_unstable();
    for (output, rest) in outputs {
        let (new, rest) = (state.at_the_end(output), state.at_the_end(rest));
        let (mut wanted, mut is_pausable, mut task) = (rest, false, 0);
        for spot in spots {
            if let Duty::Keeps { output: its, value, may_pause } = spot.duty
                && its == output
            {
                let at = state.at_the_end(spot.at);
                let shows = state.and_not(at, gaps.get(&output).copied().unwrap_or(FALSE));
                let value = state.exprs.constant(value);
                wanted = state.exprs.make(Expr::Ite(shows, value, wanted));
                (is_pausable, task) = (may_pause, spot.task);
            }
        }
        let pauses = if is_pausable { state.exprs.equal(new, rest) } else { FALSE };
        let obeys = state.exprs.equal(new, wanted);
        outcome.required.push((task, state.or(obeys, pauses)));
    }

    for &(_, held) in holds {
        let goes_on = state.exprs.not(held);
        outcome.preferred.push(state.at_the_end(goes_on));
    }
    // A thread that must be delayed still gets as far as it can.
    for gates in Vec::from_iter(spots.iter().filter(|it| it.duty == Duty::IsDelayed))
        .chunk_by(|a, b| a.thread == b.thread)
        .filter(|gates| gates.len() > 1)
    {
        let is_delayed = state.exprs.or(Vec::from_iter(gates.iter().map(|it| it.at)));
        let is_delayed = state.at_the_end(is_delayed);
        for gate in gates {
            let is_passed = passed.get(&(gate.thread, gate.number)).copied().unwrap_or(FALSE);
            outcome.preferred.push(state.exprs.implies(is_delayed, is_passed));
        }
    }
    outcome
}
