//! What each statement of a plan is there for, as a simulator wants to know.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::flat::Draft;
use crate::flat::tasks::plan::{Duty, Node, NodeKind, Passes, Plan};
use crate::{ExprId, Purpose, VarId};

/// For each name of a task, part or label, the sites of each thread that lie in it.
pub(super) type Extents = FxHashMap<Box<str>, Vec<(usize, Range<i64>)>>;

/// For each site of each thread, its purpose so far, and its task and duty.
pub(super) struct Purposes(Vec<Vec<(Purpose, usize, Duty)>>);

impl Purposes {
    pub(super) fn new(plan: &Plan, extents: &Extents, draft: &Draft) -> Self {
        let blank = Purpose { is_between: true, ..Purpose::default() };
        let threads = plan.threads.iter().map(|thread| {
            thread.sites.iter().map(|site| (blank.clone(), thread.task, site.duty)).collect()
        });
        let mut all = Self(threads.collect());
        plan.tasks.iter().for_each(|task| all.visit(&task.body, Vec::new(), draft));
        for (name, extents) in extents {
            for (thread, sites) in extents {
                sites.clone().for_each(|site| all.of(*thread, site).places.push(name.to_string()));
            }
        }
        all
    }

    fn of(&mut self, thread: usize, site: i64) -> &mut Purpose {
        &mut self.0[thread][site as usize - 1].0
    }

    /// `awaited` has the conditions around the node that would end it.
    fn visit(&mut self, node: &Node, mut awaited: Vec<ExprId>, draft: &Draft) {
        match &node.kind {
            NodeKind::Until(watch, _) | NodeKind::Keep(.., watch) => awaited.extend(watch.holds),
            NodeKind::Loop(Passes::While(condition), ..) => awaited.push(*condition),
            _ => {}
        }
        if matches!(node.kind, NodeKind::Stay | NodeKind::Keep(..) | NodeKind::Act { .. }) {
            let purpose = self.of(node.thread, node.sites.start);
            purpose.awaits =
                awaited.iter().flat_map(|&it| draft.exprs.all().variables(it)).collect();
            purpose.is_between = false;
        }
        node.children().into_iter().for_each(|it| self.visit(it, awaited.clone(), draft));
    }

    /// Gives them to the last tasks of the draft, which the plan has become. Its channels have these `outputs`.
    pub(super) fn finish(self, outputs: &[VarId], draft: &mut Draft) {
        let mut sites = Vec::from_iter(self.0.into_iter().flatten());
        sites.sort_by_key(|&(_, task, _)| task);
        let statements = draft.tasks.iter_mut().flat_map(|task| &mut task.statements);
        for ((mut purpose, _, duty), statement) in sites.into_iter().rev().zip(statements.rev()) {
            purpose.places.sort();
            purpose.output = match duty {
                Duty::Moves { channel, .. } => Some(outputs[channel]),
                Duty::Keeps { output, .. } => draft.exprs.variable_id(output),
                _ => None,
            };
            statement.purpose = purpose;
        }
    }
}
