//! Tasks as wholes: their plan, the places and motions that rules can name, and who may use a device.
//!
//! They are lowered after all rules, since a task can be held back only in what some rule names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::purposes::{Extents, Purposes};
use super::slots::{Slot, Slots};
use super::value::{Mentions, Term, Ty, Value};
use crate::flat::tasks::plan::{
    Duty, Life, Memory, Node, NodeKind, Observer, Plan, PlannedTask, Site, Thread, Watch,
};
use crate::problems::{Failed, Fallible};
use crate::spectra::ast::{Declaration, Module, Name};
use crate::spectra::statements::Task;
use crate::{
    Awaited, Binding, Diagnostic, Domain, ElementKind, ExprId, Player, Role, Span, Wire, limits,
};

/// Something that only one statement at a time can command.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Resource {
    /// By its channel.
    Mover(usize),
    Output(ExprId),
}

#[derive(Default)]
pub(super) struct Tasks {
    pub(super) plan: Plan,
    pub(super) slots: Slots,
    /// The variables that some rule reads.
    pub(super) ruled: FxHashSet<ExprId>,
    /// The thread of the statement that is being lowered.
    pub(super) thread: usize,
    /// The calls of parts around that statement, and the conditions that would end it.
    pub(super) calls: Vec<Span>,
    pub(super) awaited: Vec<Awaited>,
    /// While a condition may have times: how many declarations are being expanded, and its timers.
    pub(super) timed: Option<(usize, Watch)>,
    pub(super) clocks: FxHashMap<usize, ExprId>,
    /// The channel of each device, by its name and whether it moves.
    pub(super) devices: FxHashMap<(String, bool), usize>,
    /// The names of the parts that are called.
    pub(super) called: FxHashSet<Span>,
    pub(super) uses: Vec<(Resource, Span)>,
    /// The input that ends each sound, with that sound's channel and value.
    pub(super) sounds: Vec<(ExprId, usize, i64)>,
    shared: FxHashMap<(&'static str, usize, i64), ExprId>,
    /// The variable of each place that is named in a condition, and where it is declared.
    named_places: Vec<(Box<str>, ExprId, Span)>,
    extents: Extents,
}

impl Tasks {
    /// Notes that the present task sets a variable.
    pub(super) fn sets(&mut self, variable: ExprId, life: Life) {
        let task = self.plan.tasks.len();
        match self.plan.memories.iter_mut().find(|it| it.variable == variable) {
            Some(known) => known.task = task,
            None => self.plan.memories.push(Memory { variable, task, life }),
        }
    }

    /// The number that the next site of the present thread gets.
    pub(super) fn next_site(&self) -> i64 {
        self.plan.threads[self.thread].sites.len() as i64 + 1
    }

    pub(super) fn site(&mut self, duty: Duty, span: Span) -> i64 {
        let (calls, awaited) = (self.calls.clone(), self.awaited.iter().rev().cloned().collect());
        self.plan.threads[self.thread].sites.push(Site { span, calls, awaited, duty });
        self.next_site() - 1
    }

    /// The node whose sites are those made since `first`.
    pub(super) fn node(&self, first: i64, kind: NodeKind) -> Node {
        Node::new(self.thread, first..self.next_site(), kind)
    }

    /// Goes on in a thread that no statement around or beside this one has.
    pub(super) fn fork(&mut self, name: &str, span: Span) {
        self.thread = self.slots.take(Slot::Thread);
        if self.thread == self.plan.threads.len() {
            let task = self.plan.tasks.len();
            self.plan.threads.push(Thread { name: name.to_owned(), span, task, sites: Vec::new() });
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn tasks(&mut self, main: &'a Module) {
        let tasks = Vec::from_iter(main.declarations.iter().filter_map(|it| match it {
            Declaration::Task(task) => Some(task),
            _ => None,
        }));
        if !tasks.is_empty() {
            self.note_what_is_ruled();
        }
        let planned = self.side_by_side(&tasks, "two tasks", |this, task| this.task(task));
        self.finish_definitions();
        if planned.is_ok() && !self.problems.has_errors() && self.observe().is_ok() {
            let _ = self.run_plan(tasks.first().map_or(Span::default(), |it| it.head));
        }
    }

    fn note_what_is_ruled(&mut self) {
        if !self.draft.has_guarantees() {
            return;
        }
        let guarantees = self.draft.constraints.iter().filter(|it| it.player == Player::System);
        let read =
            Vec::from_iter(guarantees.flat_map(|it| self.draft.exprs.all().variables(it.expr)));
        self.tasks.ruled =
            read.into_iter().map(|id| self.draft.exprs.make(crate::Expr::Current(id))).collect();
    }

    fn task(&mut self, task: &'a Task) -> Fallible<()> {
        let element =
            self.draft.element(task.name.text.to_string(), ElementKind::Guarantee, task.head);
        self.tasks.fork(&task.name.text, task.name.span);
        let trigger = task.trigger.as_ref().map(|it| self.letter(it)).transpose();
        let body = self.place(&task.name, task.head, |this| this.block(&task.body))?;
        let opening = self.opening(&body).filter(|_| task.trigger.is_none());
        self.tasks.plan.tasks.push(PlannedTask { element, trigger: trigger?, body, opening });
        Ok(())
    }

    /// The site of the `wait` with which a task begins, before it has moved anything or set an output.
    fn opening(&self, node: &Node) -> Option<i64> {
        match &node.kind {
            NodeKind::Gate(inner) => self.opening(inner),
            NodeKind::Block(all) => self.opening(all.iter().find(|it| !self.is_prelude(it))?),
            NodeKind::Until(_, body) if matches!(body.kind, NodeKind::Stay) => {
                Some(body.sites.start)
            }
            _ => None,
        }
    }

    /// Whether it only shows, sounds or remembers something.
    fn is_prelude(&self, node: &Node) -> bool {
        match node.kind {
            NodeKind::Act { channel, .. } => self.tasks.plan.channels[channel].mover.is_none(),
            NodeKind::Assign(variable, ..) => {
                self.draft.exprs.as_variable(variable).is_some_and(|it| it.role != Role::Output)
            }
            NodeKind::Stay | NodeKind::Keep(..) | NodeKind::Loop(..) | NodeKind::Whenever(..) => {
                false
            }
            _ => node.children().into_iter().all(|it| self.is_prelude(it)),
        }
    }

    fn run_plan(&mut self, span: Span) -> Fallible<()> {
        let purposes = Purposes::new(&self.tasks.plan, &self.tasks.extents, &self.draft);
        let outputs = self.draft.run(std::mem::take(&mut self.tasks.plan));
        let outputs = outputs.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        purposes.finish(&outputs, &mut self.draft);
        for &output in &outputs {
            let variable = self.draft.exprs.variables()[output.index()].clone();
            let Domain::Enum(labels) = &variable.domain else { continue };
            let ty = Ty::Enum(self.enums.of(labels.iter().map(String::as_str)));
            let expr = self.draft.exprs.make(crate::Expr::Current(output));
            let mentions = Mentions { system: true, ..Mentions::default() };
            self.in_place.named.insert(variable.name, Value { mentions, ..Value::plain(expr, ty) });
        }
        for (input, channel, value) in std::mem::take(&mut self.tasks.sounds) {
            let variable = self.draft.exprs.variable_id(input).ok_or(Failed)?;
            let wire = Wire::Sound { since: outputs[channel], value };
            self.draft.bindings.push(Binding { variable, wire });
        }
        self.spend(1, span)
    }

    /// Lowers things that run at the same time. They share no hidden variable, and no [`Resource`].
    pub(super) fn side_by_side<T: Copy, U>(
        &mut self,
        branches: &[T],
        who: &str,
        mut lower: impl FnMut(&mut Self, T) -> Fallible<U>,
    ) -> Fallible<Vec<U>> {
        let mut earlier: FxHashMap<Resource, Span> = FxHashMap::default();
        self.each(branches, |this, &branch| {
            let (peak, first_use) = (this.tasks.slots.begin_branch(), this.tasks.uses.len());
            let lowered = lower(this, branch);
            this.tasks.slots.end_branch(peak);
            let own = this.tasks.uses[first_use..].to_vec();
            this.spend(own.len(), Span::default())?;
            if let Some((resource, span)) = own.iter().find(|it| earlier.contains_key(&it.0)) {
                return Err(this.contended(*resource, [*span, earlier[resource]], who));
            }
            earlier.extend(own.into_iter().rev());
            lowered
        })
    }

    fn contended(&mut self, resource: Resource, [second, first]: [Span; 2], who: &str) -> Failed {
        let name = match resource {
            Resource::Mover(channel) => Some(self.tasks.plan.channels[channel].name.clone()),
            Resource::Output(output) => {
                self.draft.exprs.as_variable(output).map(|it| it.name.clone())
            }
        };
        let error = Diagnostic::error(format!("{who} command `{}`", name.unwrap_or_default()))
            .at(second, "this could run")
            .at(first, "while this does")
            .with_help(
                "let one statement decide which runs: `whenever a { … } else whenever b { … }`",
            );
        self.error(error)
    }

    /// A hidden variable from 0 to `high`, which all statements with the same slot share.
    pub(super) fn shared(
        &mut self,
        purpose: &'static str,
        slot: usize,
        high: i64,
        life: Life,
        span: Span,
    ) -> Fallible<ExprId> {
        if let Some(&known) = self.tasks.shared.get(&(purpose, slot, high)) {
            return Ok(known);
        }
        let domain = if high == 1 { Domain::Boolean } else { Domain::Int { low: 0, high } };
        let variable = self.draft.hidden(purpose, domain, span);
        let variable = variable.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        if high > 0 {
            self.tasks.shared.insert((purpose, slot, high), variable);
            self.tasks.sets(variable, life);
        }
        Ok(variable)
    }

    pub(super) fn leaf(&mut self, duty: Duty, kind: NodeKind, span: Span) -> Node {
        let site = self.tasks.site(duty, span);
        self.tasks.node(site, kind)
    }

    /// Lets the controller delay a statement, if `is_ruled`.
    pub(super) fn gated(
        &mut self,
        is_ruled: bool,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Fallible<Node>,
    ) -> Fallible<Node> {
        if !is_ruled {
            return lower(self);
        }
        let gate = self.tasks.site(Duty::IsDelayed, span);
        let inner = lower(self)?;
        Ok(self.tasks.node(gate, NodeKind::Gate(Box::new(inner))))
    }

    /// Lowers a task, a part or a statement with a label.
    pub(super) fn place(
        &mut self,
        name: &Name,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Fallible<Node>,
    ) -> Fallible<Node> {
        let mut named = self.tasks.named_places.iter();
        let is_ruled = named.any(|it| it.0 == name.text && self.tasks.ruled.contains(&it.1));
        self.gated(is_ruled, span, |this| {
            let node = lower(this)?;
            let extents = this.tasks.extents.entry(name.text.clone()).or_default();
            extents.push((node.thread, node.sites.clone()));
            Ok(node)
        })
    }

    /// The variable that says whether a task is at a place.
    pub(super) fn is_at(&mut self, place: &Name) -> Fallible<Term> {
        let value = self.undeclared(place.text.to_string(), Role::Auxiliary, None, place.span)?;
        self.tasks.named_places.push((place.text.clone(), value.expr, place.span));
        Ok(Term::Scalar(value))
    }

    /// Gives the places and motions that are named their meaning.
    fn observe(&mut self) -> Fallible<()> {
        for (name, variable, span) in std::mem::take(&mut self.tasks.named_places) {
            let sites = self.tasks.extents.get(&name).cloned().unwrap_or_default();
            if sites.iter().all(|(_, sites)| sites.is_empty()) {
                let warning = Diagnostic::warning(format!("`{name}` is never true"))
                    .at(span, "no task runs this, or it takes no time");
                self.problems.report(warning);
            }
            self.tasks.plan.observers.push(Observer { variable, span, sites, while_held: true });
        }
        let motions = std::mem::take(&mut self.in_place.motions);
        let observers = self.each(motions, |this, (device, which, variable, span)| {
            let own = this.tasks.devices.get(&(device.clone(), true)).copied();
            let mut movers = this.tasks.devices.keys().filter(|it| it.1).map(|it| &*it.0);
            if own.is_none() && (device != "motors" || movers.next().is_none()) {
                let error = Diagnostic::error(format!("no task moves `{device}`"))
                    .at(span, "this tells only of the actions in tasks")
                    .or_help(crate::problems::suggestion(&device, movers.chain(["motors"])));
                return Err(this.error(error));
            }
            let mut sites = Vec::new();
            for (thread, it) in this.tasks.plan.threads.iter().enumerate() {
                for (site, number) in it.sites.iter().zip(1..) {
                    let Duty::Moves { channel, motion } = site.duty else { continue };
                    let goes_that_way = match which {
                        "forward" => motion.forward,
                        "backward" => motion.backward,
                        "turning" => motion.turning,
                        _ => true,
                    };
                    if goes_that_way && own.is_none_or(|own| own == channel) {
                        sites.push((thread, number..number + 1));
                    }
                }
            }
            Ok(Observer { variable, span, sites, while_held: false })
        })?;
        self.tasks.plan.observers.extend(observers);
        Ok(())
    }
}
