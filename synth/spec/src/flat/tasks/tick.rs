//! One tick of the tasks, for all states and inputs at once.
//!
//! This is the interpreter of `docs/tasks.md`, run on expressions in place of values. Where that would
//! branch, this takes every branch, each under the condition on which it is taken. A statement is either
//! *started* or, if the task was within it after the last tick, *resumed*. Both give the condition on
//! which it ends in this tick. One that is not resumed is thereby cancelled.

use rustc_hash::FxHashMap;

use super::Variables;
use super::plan::{Duty, Life, Node, NodeKind, Passes, Plan, Watch};
use super::state::State;
use crate::flat::{FALSE, TRUE};
use crate::{Expr, ExprId, Span};

pub(super) struct Tick<'a> {
    plan: &'a Plan,
    variables: &'a Variables,
    pub(super) state: State<'a>,
    task: usize,
    /// For each channel, whether one of its actions has ended, and whether one still runs.
    ended: Vec<ExprId>,
    in_use: Vec<ExprId>,
    /// For each kept output, whether it rests for this tick, so that it can take the same value anew.
    pub(super) gaps: FxHashMap<ExprId, ExprId>,
    /// For each gate, by its thread and site, whether it is passed.
    pub(super) passed: FxHashMap<(usize, i64), ExprId>,
    /// For each time that an assignment is started, that it keeps to the variable's range.
    pub(super) in_range: Vec<InRange>,
    /// For each task, whether it is started.
    pub(super) started: Vec<ExprId>,
}

pub(super) struct InRange {
    pub(super) task: usize,
    pub(super) span: Span,
    pub(super) variable: ExprId,
    pub(super) holds: ExprId,
}

impl<'a> Tick<'a> {
    pub(super) fn run(plan: &'a Plan, variables: &'a Variables, mut state: State<'a>) -> Self {
        for memory in &variables.set {
            let value = match memory.life {
                Life::Lasting => state.old(memory.variable),
                Life::Passing | Life::Chosen => FALSE,
            };
            state.begin(memory.variable, value);
        }
        let [ended, in_use] = [(); 2].map(|()| vec![FALSE; plan.channels.len()]);
        let (gaps, passed, in_range, started) = Default::default();
        let mut tick = Self {
            plan,
            variables,
            state,
            task: 0,
            ended,
            in_use,
            gaps,
            passed,
            in_range,
            started,
        };
        for (index, task) in plan.tasks.iter().enumerate() {
            tick.task = index;
            let go = match task.trigger {
                Some(trigger) => {
                    let is_idle = tick.was_at(task.body.thread, 0);
                    let trigger = tick.state.read(trigger);
                    tick.state.and(is_idle, trigger)
                }
                None if tick.state.is_first() => TRUE,
                None => FALSE,
            };
            tick.started.push(go);
            tick.start(&task.body, go);
            tick.resume(&task.body, TRUE);
        }
        tick.release_channels();
        tick
    }

    fn start(&mut self, node: &Node, go: ExprId) -> ExprId {
        if go == FALSE || self.state.exprs.is_exhausted() {
            return FALSE;
        }
        match &node.kind {
            NodeKind::Block(all) => all.iter().fold(go, |go, it| self.start(it, go)),
            NodeKind::Stay | NodeKind::Step(_) => self.stay(node, node.sites.start, go),
            NodeKind::Until(watch, body) => {
                self.begin_watch(watch, go);
                self.start(body, go)
            }
            NodeKind::If(condition, both) => {
                let condition = self.state.read(*condition);
                self.start_first([(condition, &both[0]), (TRUE, &both[1])], go).0
            }
            NodeKind::Loop(passes, body, rest) => {
                let more = match *passes {
                    Passes::Forever => TRUE,
                    Passes::While(condition) => self.state.read(condition),
                    Passes::Times(_, count) => {
                        self.state.set_to(go, count, 0);
                        TRUE
                    }
                };
                self.pass(node, body, *rest, go, more)
            }
            NodeKind::Whenever(branches, idle) => {
                let branches =
                    Vec::from_iter(branches.iter().map(|(c, it)| (self.state.read(*c), it)));
                let (ended, none) = self.start_first(branches, go);
                let is_idle = self.state.or(ended, none);
                self.stay(node, *idle, is_idle)
            }
            NodeKind::Together(branches, join) => {
                self.together(node, branches, *join, go, |this, it, go| this.start(it, go))
            }
            NodeKind::Either(choice, branches) => {
                let choice = self.choose(*choice, go);
                let mut picks = Vec::from_iter(
                    branches.iter().zip(0..).map(|(it, at)| (self.state.exprs.is(choice, at), it)),
                );
                picks.last_mut().into_iter().for_each(|last| last.0 = TRUE);
                self.start_first(picks, go).0
            }
            NodeKind::AnyOrder(choice, items, rest) => {
                items.iter().for_each(|(begun, _)| self.state.set_to(go, *begun, 0));
                self.next_item(node, *choice, items, *rest, go)
            }
            NodeKind::Gate(inner) => {
                let thread = self.state.at_the_end(self.variables.threads[node.thread]);
                let is_shut = self.state.exprs.is(thread, node.sites.start);
                let (delayed, go) = (self.state.and(go, is_shut), self.state.and_not(go, is_shut));
                self.stay(node, node.sites.start, delayed);
                let passed = self.passed.entry((node.thread, node.sites.start)).or_insert(FALSE);
                *passed = self.state.or(*passed, go);
                self.start(inner, go)
            }
            NodeKind::Assign(variable, value, span) => {
                let value = self.state.read(*value);
                let (low, high) = self.state.exprs.bounds(*variable);
                let fits = self.state.exprs.within(value, low, high);
                let (task, holds) = (self.task, self.state.exprs.implies(go, fits));
                self.in_range.push(InRange { task, span: *span, variable: *variable, holds });
                let variable = self.variables.rests.get(variable).unwrap_or(variable);
                self.state.set(go, *variable, value);
                go
            }
            NodeKind::Remember(latch) => {
                for &(memory, input) in &self.plan.latches[*latch] {
                    let reading = self.state.read(input);
                    self.state.set(go, memory, reading);
                }
                go
            }
            NodeKind::Keep(output, value, watch) => {
                self.begin_watch(watch, go);
                if !self.state.is_first() {
                    let had_it = self.state.exprs.is(*output, *value);
                    let gap = self.gaps.entry(*output).or_insert(FALSE);
                    *gap = self.state.exprs.make(Expr::Ite(go, had_it, *gap));
                }
                self.stay(node, node.sites.start, go)
            }
            &NodeKind::Act { channel, command, .. } => {
                let output = self.variables.channels[channel];
                let mut value = self.state.exprs.constant(command as i64);
                if let Some(twin) = self.plan.channels[channel].commands[command].twin {
                    let (old, twin) = (self.state.old(output), self.state.exprs.constant(twin));
                    let had_it = self.state.exprs.equal(old, value);
                    value = self.state.exprs.make(Expr::Ite(had_it, twin, value));
                }
                self.state.set(go, output, value);
                self.in_use[channel] = self.state.or(self.in_use[channel], go);
                self.stay(node, node.sites.start, go)
            }
        }
    }

    /// `alive` is the condition on which nothing around the node cancels it.
    fn resume(&mut self, node: &Node, alive: ExprId) -> ExprId {
        let within = self.was_within(node);
        let here = self.state.and(alive, within);
        if here == FALSE || self.state.exprs.is_exhausted() {
            return FALSE;
        }
        match &node.kind {
            NodeKind::Block(all) => all.iter().fold(FALSE, |go, it| {
                let (started, resumed) = (self.start(it, go), self.resume(it, alive));
                self.state.or(started, resumed)
            }),
            NodeKind::Stay => self.stay_unless(node, here, FALSE),
            NodeKind::Step(ends) => self.stay_unless(node, here, *ends),
            NodeKind::Until(watch, body) => {
                let holds = self.watch(watch, here);
                let alive = self.state.and_not(alive, holds);
                let (ended, cancelled) = (self.resume(body, alive), self.state.and(here, holds));
                self.state.or(ended, cancelled)
            }
            NodeKind::If(..) | NodeKind::Either(..) => self.resume_any(node.children(), alive),
            NodeKind::Loop(passes, body, rest) => {
                if let Passes::Times(_, count) = *passes {
                    self.state.set(here, count, count);
                }
                let ended = self.resume_pass(node, vec![body], *rest, alive);
                let more = match *passes {
                    Passes::Forever => TRUE,
                    Passes::While(condition) => self.state.read(condition),
                    Passes::Times(times, count) => {
                        let last = self.state.exprs.constant(times - 1);
                        let more = self.state.exprs.less(count, last);
                        let following = self.state.exprs.make(Expr::Add(count, TRUE));
                        let following = self.state.exprs.make(Expr::Ite(more, following, FALSE));
                        self.state.set(ended, count, following);
                        more
                    }
                };
                self.pass(node, body, *rest, ended, more)
            }
            NodeKind::Whenever(branches, idle) => {
                let conditions = Vec::from_iter(branches.iter().map(|it| self.state.read(it.0)));
                let mut again = self.resume_pass(node, Vec::new(), Some(*idle), alive);
                let mut outranked = FALSE;
                for ((_, branch), holds) in branches.iter().zip(conditions) {
                    let lapsed =
                        if branch.is_endless { self.state.exprs.not(holds) } else { FALSE };
                    let (left, within) =
                        (self.state.or(outranked, lapsed), self.was_within(branch));
                    let cancelled = self.state.exprs.and([alive, within, left]);
                    let alive = self.state.and_not(alive, left);
                    let ended = self.resume(branch, alive);
                    again = self.state.exprs.or([again, cancelled, ended]);
                    outranked = self.state.or(outranked, holds);
                }
                self.start(node, again)
            }
            NodeKind::Together(branches, join) => {
                self.together(node, branches, *join, here, |this, branch, here| {
                    let within = this.was_within(branch);
                    let (ended, was_over) =
                        (this.resume(branch, here), this.state.and_not(here, within));
                    this.state.or(ended, was_over)
                })
            }
            NodeKind::AnyOrder(choice, items, rest) => {
                items.iter().for_each(|&(begun, _)| self.state.set(here, begun, begun));
                let ended = self.resume_pass(node, node.children(), *rest, alive);
                self.next_item(node, *choice, items, *rest, ended)
            }
            NodeKind::Gate(inner) => {
                let delayed = self.resume_pass(node, Vec::new(), Some(node.sites.start), alive);
                let (started, resumed) = (self.start(node, delayed), self.resume(inner, alive));
                self.state.or(started, resumed)
            }
            NodeKind::Assign(..) | NodeKind::Remember(_) => FALSE,
            NodeKind::Keep(output, value, watch) => {
                // So the `done` of an earlier move, or of the stop in a pause, does not end it.
                let (had_it, holds) =
                    (self.state.exprs.is(*output, *value), self.watch(watch, here));
                let ends = self.state.and(had_it, holds);
                self.stay_unless(node, here, ends)
            }
            &NodeKind::Act { channel, ends, .. } => {
                let ends = self.state.read(ends);
                let (runs, ended) =
                    (self.state.and_not(here, ends), self.stay_unless(node, here, ends));
                self.in_use[channel] = self.state.or(self.in_use[channel], runs);
                self.ended[channel] = self.state.or(self.ended[channel], ended);
                ended
            }
        }
    }

    /// Starts the first branch whose condition holds. Gives whether that ends, and whether none holds.
    fn start_first<'n>(
        &mut self,
        branches: impl IntoIterator<Item = (ExprId, &'n Node)>,
        go: ExprId,
    ) -> (ExprId, ExprId) {
        branches.into_iter().fold((FALSE, go), |(ended, open), (condition, branch)| {
            let picked = self.state.and(open, condition);
            let own = self.start(branch, picked);
            (self.state.or(ended, own), self.state.and_not(open, condition))
        })
    }

    fn resume_any(&mut self, branches: Vec<&Node>, alive: ExprId) -> ExprId {
        let ended = Vec::from_iter(branches.into_iter().map(|it| self.resume(it, alive)));
        self.state.exprs.or(ended)
    }

    /// Resumes whichever of `bodies` runs. Gives whether it ends, or has ended and waits at `rest`.
    fn resume_pass(
        &mut self,
        node: &Node,
        bodies: Vec<&Node>,
        rest: Option<i64>,
        alive: ExprId,
    ) -> ExprId {
        let rested = rest.map_or(FALSE, |site| self.was_at(node.thread, site));
        let (rested, ended) = (self.state.and(alive, rested), self.resume_any(bodies, alive));
        self.state.or(rested, ended)
    }

    /// Begins a pass of a loop if there is one `more`, and else ends the loop.
    fn pass(
        &mut self,
        node: &Node,
        body: &Node,
        rest: Option<i64>,
        go: ExprId,
        more: ExprId,
    ) -> ExprId {
        let again = self.state.and(go, more);
        let instant = self.start(body, again);
        rest.into_iter().for_each(|site| _ = self.stay(node, site, instant));
        self.state.and_not(go, more)
    }

    /// Begins the item that the controller chooses, or the first that is left if that one has begun.
    fn next_item(
        &mut self,
        node: &Node,
        choice: ExprId,
        items: &[(ExprId, Node)],
        rest: Option<i64>,
        go: ExprId,
    ) -> ExprId {
        let choice = self.choose(choice, go);
        let left = items.iter().map(|(begun, _)| self.state.get(*begun));
        let left =
            Vec::from_iter(Vec::from_iter(left).into_iter().map(|it| self.state.exprs.not(it)));
        let wished = Vec::from_iter(left.iter().zip(0..).map(|(&is_left, at)| {
            let is_chosen = self.state.exprs.is(choice, at);
            self.state.and(is_left, is_chosen)
        }));
        let (has_wish, mut open) = (self.state.exprs.or(wished.clone()), go);
        for (((begun, item), is_left), is_wished) in items.iter().zip(left).zip(wished) {
            let is_next = self.state.exprs.make(Expr::Ite(has_wish, is_wished, is_left));
            let picked = self.state.and(open, is_next);
            self.state.set_to(picked, *begun, 1);
            let instant = self.start(item, picked);
            rest.into_iter().for_each(|site| _ = self.stay(node, site, instant));
            open = self.state.and_not(open, is_next);
        }
        items.iter().for_each(|(begun, _)| self.state.set_to(open, *begun, 0));
        open
    }

    /// `run` runs a branch, and gives whether it is over. The endless ones last as long as the others.
    fn together(
        &mut self,
        node: &Node,
        branches: &[Node],
        join: Option<i64>,
        go: ExprId,
        run: impl Fn(&mut Self, &Node, ExprId) -> ExprId,
    ) -> ExprId {
        let (endless, ending): (Vec<&Node>, Vec<&Node>) =
            branches.iter().partition(|it| it.is_endless);
        let over = Vec::from_iter(ending.into_iter().map(|it| run(self, it, go)));
        let ended = match node.is_endless {
            true => FALSE,
            false => self.state.exprs.and([&[go], &over[..]].concat()),
        };
        if let Some(site) = join {
            let waits = self.state.and_not(over[0], ended);
            self.stay(node, site, waits);
        }
        let goes_on = self.state.and_not(go, ended);
        endless.into_iter().for_each(|it| _ = run(self, it, goes_on));
        ended
    }

    fn choose(&mut self, variable: ExprId, when: ExprId) -> ExprId {
        let choice = self.state.at_the_end(variable);
        self.state.set(when, variable, choice);
        choice
    }

    fn begin_watch(&mut self, watch: &Watch, go: ExprId) {
        if let Some(clock) = watch.clock {
            let old = self.state.old(clock);
            let changed = self.state.exprs.not(old);
            self.state.set(go, clock, changed);
        }
        watch.counters.iter().for_each(|&counter| self.state.set_to(go, counter, 0));
    }

    /// Counts a tick, and gives whether the condition holds.
    fn watch(&mut self, watch: &Watch, here: ExprId) -> ExprId {
        let mut before = Vec::new();
        for &counter in &watch.counters {
            let (_, most) = self.state.exprs.bounds(counter);
            let count = self.state.exprs.one_more(counter, most);
            before.push((counter, self.state.get(counter), count));
            self.state.begin(counter, count);
        }
        let holds = watch.holds.map_or(FALSE, |it| self.state.read(it));
        for (counter, value, count) in before {
            self.state.begin(counter, value);
            self.state.set(here, counter, count);
        }
        holds
    }

    /// A channel that no statement uses is idle, but first stops a move that has been cancelled.
    fn release_channels(&mut self) {
        let mut moved = vec![Vec::new(); self.plan.channels.len()];
        for (thread, it) in self.plan.threads.iter().enumerate() {
            for (site, number) in it.sites.iter().zip(1..) {
                if let Duty::Moves { channel, .. } = site.duty {
                    moved[channel].push(self.was_at(thread, number));
                }
            }
        }
        for (channel, sites) in moved.into_iter().enumerate() {
            let was_moving = self.state.exprs.or(sites);
            let (output, is_free) =
                (self.variables.channels[channel], self.state.exprs.not(self.in_use[channel]));
            let unfinished = self.state.and_not(was_moving, self.ended[channel]);
            let cancelled = self.state.and(is_free, unfinished);
            if let Some(idle) = self.plan.channels[channel].idle() {
                self.state.set_to(is_free, output, idle);
            }
            self.state.set_to(cancelled, output, 0);
        }
    }

    /// The node's thread ends the tick at `site`, so the node does not end.
    fn stay(&mut self, node: &Node, site: i64, when: ExprId) -> ExprId {
        self.state.set_to(when, self.variables.threads[node.thread], site);
        FALSE
    }

    fn stay_unless(&mut self, node: &Node, here: ExprId, ends: ExprId) -> ExprId {
        let stays = self.state.and_not(here, ends);
        self.stay(node, node.sites.start, stays);
        self.state.and(here, ends)
    }

    fn was_at(&mut self, thread: usize, site: i64) -> ExprId {
        let old = self.state.old(self.variables.threads[thread]);
        self.state.exprs.is(old, site)
    }

    fn was_within(&mut self, node: &Node) -> ExprId {
        let old = self.state.old(self.variables.threads[node.thread]);
        super::is_among(self.state.exprs, old, node.sites.clone())
    }
}
