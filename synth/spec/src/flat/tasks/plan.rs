//! Tasks with their parts expanded and their names resolved.
//!
//! A *thread* is a variable that holds the *site* at which a task, or a branch of a `together`, is at
//! the end of a tick; 0 is none. A node's sites in its own thread have consecutive numbers.

use std::ops::Range;

use crate::task::Awaited;
use crate::{ElementId, Entry, ExprId, Setting, Span};

/// All the tasks that share variables, and so are lowered together.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) tasks: Vec<PlannedTask>,
    pub(crate) threads: Vec<Thread>,
    pub(crate) channels: Vec<Channel>,
    /// The variables that statements set, other than threads and channels.
    pub(crate) memories: Vec<Memory>,
    /// For each remembered reading, the variables that hold its comparisons, each with its input.
    pub(crate) latches: Vec<Vec<(ExprId, ExprId)>>,
    /// The variables that only tell what the tasks do.
    pub(crate) observers: Vec<Observer>,
}

pub(crate) struct PlannedTask {
    pub(crate) element: ElementId,
    /// With one, it starts again whenever it is idle and this holds.
    pub(crate) trigger: Option<ExprId>,
    pub(crate) body: Node,
    /// The site of the `wait` with which it begins. There it has not started yet.
    pub(crate) opening: Option<i64>,
}

pub(crate) struct Thread {
    /// The name of its variable, before the `#`.
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) task: usize,
    /// The first has the number 1.
    pub(crate) sites: Vec<Site>,
}

pub(crate) struct Site {
    pub(crate) span: Span,
    pub(crate) calls: Vec<Span>,
    pub(crate) awaited: Vec<Awaited>,
    pub(crate) duty: Duty,
}

/// What a task does while it is at a site.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    Waits,
    /// Nothing, since a rule delays the statement that follows.
    IsDelayed,
    Moves {
        channel: usize,
        motion: Motion,
    },
    /// It keeps a declared output at a value.
    Keeps {
        output: ExprId,
        value: i64,
        may_pause: bool,
    },
}

/// The ways in which a move goes, as far as its text tells.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Motion {
    pub(crate) forward: bool,
    pub(crate) backward: bool,
    pub(crate) turning: bool,
}

/// The output whose values are the actions on one device.
pub(crate) struct Channel {
    pub(crate) name: String,
    pub(crate) span: Span,
    /// The last task that uses it.
    pub(crate) task: usize,
    pub(crate) mover: Option<Setting>,
    /// The first is the safe one. A motor gets that when its move is cancelled.
    pub(crate) commands: Vec<Command>,
    /// The output that pauses it, if a rule may need that.
    pub(crate) paused: Option<ExprId>,
}

impl Channel {
    /// Its value while no statement is at one of its actions, which does nothing. So its values follow from
    /// the sites, and add no states. A motor has this one besides its commands and their twins. The balance
    /// loop has none, since there each value says how to drive.
    pub(super) fn idle(&self) -> Option<i64> {
        let twins = self.commands.iter().filter(|it| it.twin.is_some()).count();
        match self.mover {
            Some(_) => Some((self.commands.len() + twins) as i64),
            None => self.commands[0].actions.is_empty().then_some(0),
        }
    }
}

pub(crate) struct Command {
    pub(crate) label: String,
    pub(crate) actions: Vec<Entry>,
    /// Whether doing it twice differs from doing it once.
    pub(crate) counts: bool,
    /// An action happens when its output changes. So one that may follow itself has a second value.
    pub(crate) twin: Option<i64>,
}

pub(crate) struct Memory {
    pub(crate) variable: ExprId,
    /// The last task that sets it.
    pub(crate) task: usize,
    pub(crate) life: Life,
}

/// What a variable is in a tick in which no statement sets it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Life {
    /// What it was.
    Lasting,
    /// 0.
    Passing,
    /// 0 too, but where a statement reads it, it is the controller's choice.
    Chosen,
}

pub(crate) struct Observer {
    pub(crate) variable: ExprId,
    pub(crate) span: Span,
    /// It holds at these sites of these threads.
    pub(crate) sites: Vec<(usize, Range<i64>)>,
    /// Whether it holds there during a pause too.
    pub(crate) while_held: bool,
}

/// A condition that is watched from the tick after its statement starts, and what times it.
#[derive(Default)]
pub(crate) struct Watch {
    pub(crate) holds: Option<ExprId>,
    /// The output whose change starts its timers.
    pub(crate) clock: Option<ExprId>,
    /// The variables that count its ticks.
    pub(crate) counters: Vec<ExprId>,
}

pub(crate) struct Node {
    pub(crate) thread: usize,
    pub(crate) sites: Range<i64>,
    pub(crate) kind: NodeKind,
    /// Whether it can only be cancelled.
    pub(crate) is_endless: bool,
    /// Whether it can end in the tick in which it starts.
    pub(crate) may_be_instant: bool,
}

pub(crate) enum NodeKind {
    Block(Vec<Node>),
    /// Stays at its site until it is cancelled.
    Stay,
    /// Stays at its site until a step satisfies this, as in a sequence.
    Step(ExprId),
    Until(Watch, Box<Node>),
    If(ExprId, Box<[Node; 2]>),
    /// A pass that takes no time waits at the site for the next tick.
    Loop(Passes, Box<Node>, Option<i64>),
    /// The site is for when no branch runs.
    Whenever(Vec<(ExprId, Node)>, i64),
    /// The first branch has the node's own thread, which then waits at the site for the others.
    Together(Vec<Node>, Option<i64>),
    /// The variable chooses the branch.
    Either(ExprId, Vec<Node>),
    /// Each item has a variable that says whether it has begun. The site is as for a loop.
    AnyOrder(ExprId, Vec<(ExprId, Node)>, Option<i64>),
    /// The controller may stay at the first site, before it starts the statement.
    Gate(Box<Node>),
    Assign(ExprId, ExprId, Span),
    /// An index into the latches.
    Remember(usize),
    /// `output = value until condition`.
    Keep(ExprId, i64, Watch),
    /// Gives a channel a value, and ends when the condition holds in a later tick.
    Act {
        channel: usize,
        command: usize,
        ends: ExprId,
    },
}

pub(crate) enum Passes {
    Forever,
    /// With the variable that counts the passes before this one.
    Times(i64, ExprId),
    While(ExprId),
}

impl Node {
    pub(crate) fn new(thread: usize, sites: Range<i64>, kind: NodeKind) -> Self {
        use super::super::{FALSE, TRUE};
        use NodeKind as K;
        let (endless, instant) = (|it: &Node| it.is_endless, |it: &Node| it.may_be_instant);
        let (is_endless, may_be_instant) = match &kind {
            K::Block(all) => (all.iter().any(endless), all.iter().all(instant)),
            K::Stay | K::Loop(Passes::Forever | Passes::While(TRUE), ..) | K::Whenever(..) => {
                (true, false)
            }
            K::Step(ends) | K::Act { ends, .. } => (*ends == FALSE, false),
            K::Keep(.., watch) => (watch.holds.is_none(), false),
            K::Until(watch, body) => (watch.holds.is_none() && endless(body), instant(body)),
            K::If(_, both) => (both.iter().all(endless), both.iter().any(instant)),
            K::Loop(Passes::Times(..), body, _) => (endless(body), false),
            K::Loop(Passes::While(_), ..) | K::Assign(..) | K::Remember(_) => (false, true),
            K::Together(all, _) => {
                let is_endless = !all.is_empty() && all.iter().all(endless);
                (is_endless, !is_endless && all.iter().all(|it| endless(it) || instant(it)))
            }
            K::Either(_, any) => (any.iter().all(endless), any.iter().any(instant)),
            K::AnyOrder(_, all, _) => (all.iter().any(|(_, it)| endless(it)), all.is_empty()),
            K::Gate(inner) => (endless(inner), instant(inner)),
        };
        Self { thread, sites, kind, is_endless, may_be_instant }
    }

    pub(crate) fn children(&self) -> Vec<&Node> {
        use NodeKind as K;
        match &self.kind {
            K::Block(all) | K::Together(all, _) | K::Either(_, all) => all.iter().collect(),
            K::Whenever(all, _) | K::AnyOrder(_, all, _) => all.iter().map(|it| &it.1).collect(),
            K::If(_, both) => both.iter().collect(),
            K::Until(_, inner) | K::Loop(_, inner, _) | K::Gate(inner) => vec![inner],
            _ => Vec::new(),
        }
    }

    /// The sites of its own thread from which it is not meant to end.
    pub(super) fn endless_sites(&self) -> Vec<Range<i64>> {
        match &self.kind {
            NodeKind::Until(Watch { holds: Some(_), .. }, _) => Vec::new(),
            NodeKind::Together(..) if !self.is_endless => Vec::new(),
            NodeKind::Block(_)
            | NodeKind::If(..)
            | NodeKind::Either(..)
            | NodeKind::Gate(_)
            | NodeKind::AnyOrder(..)
            | NodeKind::Loop(Passes::Times(..), ..) => self.endless_below(),
            _ if self.is_endless => vec![self.sites.clone()],
            _ => self.endless_below(),
        }
    }

    fn endless_below(&self) -> Vec<Range<i64>> {
        self.children().into_iter().flat_map(Self::endless_sites).collect()
    }
}
