//! Finds the actions that may follow themselves on their device, and gives each a second value.

use std::collections::BTreeSet;

use super::plan::{Node, NodeKind, Plan};

/// A channel, and one of its commands.
type Action = (usize, usize);

/// What a statement does to the channels.
#[derive(Default)]
struct Summary {
    /// The actions that may be its first on their channel.
    first: BTreeSet<Action>,
    last: BTreeSet<Action>,
    all: BTreeSet<Action>,
    /// The channels on which it cannot end without an action.
    surely: BTreeSet<usize>,
}

#[derive(Default)]
struct Search {
    repeated: BTreeSet<Action>,
}

pub(super) fn add(plan: &mut Plan) {
    let mut search = Search::default();
    let tasks = plan.tasks.iter().map(|task| {
        let body = search.summary(&task.body);
        if task.trigger.is_some() { search.looped(body) } else { body }
    });
    let tasks = Vec::from_iter(tasks);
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
                Summary {
                    first: own.clone(),
                    last: own.clone(),
                    all: own,
                    surely: [channel].into(),
                }
            }
            NodeKind::Block(_) => {
                children.into_iter().fold(Summary::default(), |a, b| self.followed(a, b))
            }
            NodeKind::Until(..) => cancelled(one_of(children)),
            NodeKind::Loop(..) | NodeKind::AnyOrder(..) => self.looped(one_of(children)),
            NodeKind::Whenever(..) => self.looped(cancelled(one_of(children))),
            NodeKind::Together(..) => cancelled(self.beside(children)),
            _ => one_of(children),
        }
    }

    fn followed(&mut self, mut a: Summary, b: Summary) -> Summary {
        self.repeated.extend(a.last.intersection(&b.first));
        a.first.extend(b.first.into_iter().filter(|(channel, _)| !a.surely.contains(channel)));
        a.last.retain(|(channel, _)| !b.surely.contains(channel));
        a.last.extend(b.last);
        a.all.extend(b.all);
        a.surely.extend(b.surely);
        a
    }

    fn looped(&mut self, body: Summary) -> Summary {
        self.repeated.extend(body.last.intersection(&body.first));
        Summary { surely: BTreeSet::new(), ..body }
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
        a.surely.retain(|channel| b.surely.contains(channel));
        a
    };
    branches.into_iter().reduce(join).unwrap_or_default()
}

fn cancelled(body: Summary) -> Summary {
    Summary { last: body.all.clone(), surely: BTreeSet::new(), ..body }
}
