//! Finds the actions that may start in the tick in which they end, and gives each a second value.

use std::collections::BTreeSet;

use super::plan::{Node, NodeKind, Plan};

/// A channel, and one of its commands.
type Action = (usize, usize);

/// The actions of a statement.
#[derive(Default)]
struct Summary {
    /// Those that may run in the tick in which it starts.
    first: BTreeSet<Action>,
    /// Those that may run in the tick before it ends.
    last: BTreeSet<Action>,
    all: BTreeSet<Action>,
}

#[derive(Default)]
struct Search {
    repeated: BTreeSet<Action>,
}

pub(super) fn add(plan: &mut Plan) {
    let mut search = Search::default();
    let tasks = Vec::from_iter(plan.tasks.iter().map(|task| search.summary(&task.body)));
    search.beside(tasks);
    for (index, channel) in plan.channels.iter_mut().enumerate() {
        let mut unused = channel.commands.len() as i64..;
        for (at, command) in channel.commands.iter_mut().enumerate() {
            if command.counts && search.repeated.contains(&(index, at)) {
                command.twin = unused.next();
            }
        }
    }
}

impl Search {
    fn summary(&mut self, node: &Node) -> Summary {
        let children = Vec::from_iter(node.children().into_iter().map(|it| self.summary(it)));
        match node.kind {
            NodeKind::Act { channel, command, .. } => {
                let own = BTreeSet::from([(channel, command)]);
                Summary { first: own.clone(), last: own.clone(), all: own }
            }
            NodeKind::Block(ref nodes) => self.in_turn(nodes, children),
            NodeKind::Until(..) => cancelled(one_of(children)),
            NodeKind::Loop(..) | NodeKind::AnyOrder(..) => self.looped(one_of(children)),
            NodeKind::Whenever(..) => self.looped(cancelled(one_of(children))),
            NodeKind::Together(..) => cancelled(self.beside(children)),
            _ => one_of(children),
        }
    }

    fn in_turn(&mut self, nodes: &[Node], summaries: Vec<Summary>) -> Summary {
        let (mut whole, mut may_be_first) = (Summary::default(), true);
        for (node, own) in nodes.iter().zip(summaries) {
            self.repeated.extend(whole.last.intersection(&own.first));
            whole.first.extend(own.first.into_iter().filter(|_| may_be_first));
            may_be_first &= node.may_be_instant;
            whole.last.retain(|_| node.may_be_instant);
            whole.last.extend(own.last);
            whole.all.extend(own.all);
        }
        whole
    }

    fn looped(&mut self, body: Summary) -> Summary {
        self.repeated.extend(body.last.intersection(&body.first));
        body
    }

    fn beside(&mut self, branches: Vec<Summary>) -> Summary {
        let mut earlier = BTreeSet::new();
        for branch in &branches {
            self.repeated.extend(branch.all.intersection(&earlier));
            earlier.extend(&branch.all);
        }
        one_of(branches)
    }
}

fn one_of(branches: Vec<Summary>) -> Summary {
    let join = |mut a: Summary, b: Summary| {
        a.first.extend(b.first);
        a.last.extend(b.last);
        a.all.extend(b.all);
        a
    };
    branches.into_iter().reduce(join).unwrap_or_default()
}

fn cancelled(body: Summary) -> Summary {
    Summary { last: body.all.clone(), ..body }
}
