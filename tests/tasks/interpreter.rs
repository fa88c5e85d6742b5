//! The meaning of a task, as `docs/tasks.md` gives it: one tick of one run, with nothing of the lowering.

use crate::language::{Block, Condition, Statement};

/// How far a statement that has started has got.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Progress {
    /// Ticks since it started, up to [`OLD`].
    age: usize,
    /// Which of its statements, branches or passes runs.
    at: usize,
    /// The items of an `any order` that have begun, or the branches of a `together` that have ended.
    over: Vec<usize>,
    inner: Vec<Run>,
}

/// `None` if the statement does not run.
pub(crate) type Run = Option<Progress>;

/// Older than any time in a condition.
const OLD: usize = 5;

/// What a task has set.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Memory {
    pub(crate) lamp: bool,
    pub(crate) count: i64,
    pub(crate) valve: i64,
    /// The colour that the light is given, if any.
    pub(crate) led: Option<bool>,
    /// What each motor is told, if anything.
    pub(crate) commands: [Option<String>; 2],
    /// Whether a move of each motor is under way.
    pub(crate) busy: [bool; 2],
}

pub(crate) struct Tick<'a> {
    pub(crate) inputs: [bool; 2],
    pub(crate) done: [bool; 2],
    pub(crate) before: &'a Memory,
    pub(crate) now: Memory,
    /// The motors whose move starts in this tick.
    pub(crate) started: [bool; 2],
    /// Whether the task ends the tick within the label `inside`.
    pub(crate) is_inside: bool,
    /// Whether a rule names the lamp, the valve and the label, and so may hold them back.
    pub(crate) ruled: [bool; 3],
    /// Makes each choice that is the controller's, given how many ways there are.
    pub(crate) choose: &'a mut dyn FnMut(usize) -> usize,
}

impl Tick<'_> {
    /// Runs a whole task for this tick. A move that it no longer runs is stopped.
    pub(crate) fn task(&mut self, body: &Block, run: &mut Run, starts: bool) {
        (self.now.valve, self.now.led, self.now.busy) = (0, None, [false; 2]);
        self.now.commands = self.before.busy.map(|was_busy| was_busy.then(|| "stop()".to_owned()));
        if starts || run.is_some() {
            self.block(body, run);
        }
    }

    pub(crate) fn holds(&self, condition: &Condition, age: usize) -> bool {
        match condition {
            Condition::Input(input, value) => self.inputs[*input] == *value,
            Condition::Count(count) => self.now.count == *count,
            Condition::Lamp => self.now.lamp,
            Condition::Ticks(ticks) | Condition::Time(ticks) => age >= *ticks,
            Condition::Or(both) => both.iter().any(|it| self.holds(it, age)),
        }
    }

    fn block(&mut self, block: &[Statement], run: &mut Run) -> bool {
        let progress =
            run.get_or_insert_with(|| Progress { inner: vec![None], ..Progress::default() });
        while let Some(statement) = block.get(progress.at) {
            if !self.statement(statement, &mut progress.inner[0]) {
                return false;
            }
            progress.at += 1;
        }
        *run = None;
        true
    }

    /// Starts the statement if it does not run, and else resumes it. Gives whether it has ended.
    fn statement(&mut self, statement: &Statement, run: &mut Run) -> bool {
        if let Statement::Block(block) = statement {
            return self.block(block, run);
        }
        let is_new = run.is_none();
        let progress =
            run.get_or_insert_with(|| Progress { inner: vec![None; 3], ..Progress::default() });
        progress.age = (progress.age + usize::from(!is_new)).min(OLD);
        let has_ended = self.step(statement, progress, is_new);
        if has_ended {
            *run = None;
        }
        has_ended
    }

    fn step(&mut self, statement: &Statement, own: &mut Progress, is_new: bool) -> bool {
        // `wait` and `until` look at their condition from the next tick on.
        let is_met = |this: &Self, condition| !is_new && this.holds(condition, own.age);
        match statement {
            Statement::Block(_) => unreachable!("a block keeps its own progress"),
            Statement::Wait(condition) => is_met(self, condition),
            Statement::Until(condition, body) => {
                is_met(self, condition) || self.block(body, &mut own.inner[0])
            }
            Statement::If(condition, then, otherwise) => {
                if is_new {
                    own.at = usize::from(self.holds(condition, 0));
                }
                self.block([otherwise, then][own.at], &mut own.inner[0])
            }
            Statement::Repeat(times, body) => {
                self.passes(body, own, |_, passes| Some(passes) != *times)
            }
            Statement::While(condition, body) => {
                self.passes(body, own, |it, _| it.holds(condition, 0))
            }
            Statement::Whenever(branches) => self.whenever(branches, own),
            Statement::Together(branches) => self.together(branches, own),
            Statement::Either(branches) => {
                if is_new {
                    own.at = (self.choose)(branches.len());
                }
                self.block(&branches[own.at], &mut own.inner[0])
            }
            Statement::AnyOrder(items) => self.any_order(items, own),
            Statement::Labelled(inner) => {
                if own.inner[0].is_none() && self.is_held(2) {
                    return false;
                }
                let has_ended = self.statement(inner, &mut own.inner[0]);
                self.is_inside |= !has_ended;
                has_ended
            }
            Statement::Lamp(value) => {
                let is_held = self.is_held(0);
                self.now.lamp = if is_held { self.now.lamp } else { *value };
                !is_held
            }
            Statement::Count => {
                self.now.count = (self.now.count + 1) % 3;
                true
            }
            Statement::Keep(value, end) => {
                let had_it = self.before.valve == *value;
                if had_it && is_met(self, end) {
                    return true;
                }
                self.now.valve = if is_new && had_it || self.is_held(1) { 0 } else { *value };
                false
            }
            Statement::Move(motor, angle) => {
                self.started[*motor] |= is_new;
                self.moves(
                    *motor,
                    format!("move_by({angle},speed:200)"),
                    !is_new && self.done[*motor],
                )
            }
            Statement::Run(motor, speed) => self.moves(*motor, format!("run({speed})"), false),
            Statement::Led(is_red) => {
                self.now.led = if is_new { Some(*is_red) } else { self.now.led };
                !is_new
            }
        }
    }

    fn is_held(&mut self, what: usize) -> bool {
        self.ruled[what] && (self.choose)(2) == 1
    }

    fn moves(&mut self, motor: usize, command: String, is_over: bool) -> bool {
        (self.now.commands[motor], self.now.busy[motor]) =
            (Some(command).filter(|_| !is_over), !is_over);
        is_over
    }

    /// A pass that ends in the tick in which it began is followed by the next only in the next tick.
    fn passes(
        &mut self,
        body: &Block,
        own: &mut Progress,
        more: impl Fn(&Self, usize) -> bool,
    ) -> bool {
        if own.inner[0].is_some() && !self.block(body, &mut own.inner[0]) {
            return false;
        }
        if !more(self, own.at) {
            return true;
        }
        own.at = (own.at + 1).min(OLD);
        self.block(body, &mut own.inner[0]);
        false
    }

    fn whenever(&mut self, branches: &[(Option<Condition>, Block)], own: &mut Progress) -> bool {
        let holds =
            |this: &Self, at: usize| branches[at].0.as_ref().is_none_or(|it| this.holds(it, 0));
        if own.inner[0].is_some() {
            let body = &branches[own.at].1;
            let has_lapsed = body.iter().any(Statement::is_endless) && !holds(self, own.at);
            let is_cancelled = has_lapsed || (0..own.at).any(|at| holds(self, at));
            if !is_cancelled && !self.block(body, &mut own.inner[0]) {
                return false;
            }
            own.inner[0] = None;
        }
        if let Some(first) = (0..branches.len()).find(|&at| holds(self, at)) {
            own.at = first;
            self.block(&branches[first].1, &mut own.inner[0]);
        }
        false
    }

    /// The branches that have no end run last, and only for as long as another does.
    fn together(&mut self, branches: &Block, own: &mut Progress) -> bool {
        let (endless, ending): (Vec<usize>, Vec<usize>) =
            (0..branches.len()).partition(|&at| branches[at].is_endless());
        for &at in &ending {
            if !own.over.contains(&at) && self.statement(&branches[at], &mut own.inner[at]) {
                own.over.push(at);
            }
        }
        if !ending.is_empty() && own.over.len() == ending.len() {
            return true;
        }
        endless.into_iter().for_each(|at| _ = self.statement(&branches[at], &mut own.inner[at]));
        false
    }

    fn any_order(&mut self, items: &Block, own: &mut Progress) -> bool {
        if own.inner[0].is_some() && !self.statement(&items[own.at], &mut own.inner[0]) {
            return false;
        }
        let left = Vec::from_iter((0..items.len()).filter(|at| !own.over.contains(at)));
        if !left.is_empty() {
            own.at = left[(self.choose)(left.len())];
            own.over.push(own.at);
            self.statement(&items[own.at], &mut own.inner[0]);
        }
        left.is_empty()
    }
}
