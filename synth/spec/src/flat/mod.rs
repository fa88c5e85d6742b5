//! A flat specification under construction: what the readers of all languages share.

mod assumptions;
mod bounds;
mod builder;
mod compact;
mod eliminate;
mod hash;
mod past;
mod registers;
mod released;
mod satisfy;
mod start;
pub(crate) mod tasks;

pub(crate) use builder::{Builder, FALSE, Reads, TRUE};
pub(crate) use past::Past;
use registers::Registers;
use rustc_hash::FxHashMap;

use crate::{
    Binding, Constraint, Domain, Element, ElementId, ElementKind, Existential, ExprId, Kind,
    Player, Preference, Role, Sources, Span, Spec, Task, Variable,
};

/// Steps left for a search that could otherwise take exponential time.
pub(crate) struct Budget(pub(crate) usize);

impl Budget {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(steps);
        (self.0 > 0).then_some(())
    }

    /// Lets `work` spend at most `most` of these steps.
    pub(crate) fn lend<T>(&mut self, most: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = most.min(self.0);
        let mut loan = Self(lent);
        let result = work(&mut loan);
        self.0 -= lent - loan.0;
        result
    }
}

/// The specification so far. [`Draft::finish`] completes it.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) name: Option<String>,
    pub(crate) exprs: Builder,
    pub(crate) existentials: Vec<Existential>,
    elements: Vec<Element>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) tasks: Vec<Task>,
    pub(crate) preferences: Vec<Preference>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) needs_tick: bool,
    past: FxHashMap<Past, ExprId>,
    registers: Registers,
    hidden_names: usize,
    any_start: bool,
    /// How many variables belong to the specification, if not all.
    sealed: Option<usize>,
}

impl Draft {
    pub(crate) fn element(&mut self, name: String, kind: ElementKind, span: Span) -> ElementId {
        if self.sealed.is_none() {
            self.elements.push(Element { name, kind, span });
        }
        ElementId(self.elements.len().saturating_sub(1) as u32)
    }

    pub(crate) fn require(&mut self, element: ElementId, player: Player, kind: Kind, expr: ExprId) {
        if self.sealed.is_none() {
            self.constraints.push(Constraint::new(element, player, kind, expr));
        }
    }

    pub(crate) fn has_guarantees(&self) -> bool {
        self.elements.iter().any(|it| it.kind == ElementKind::Guarantee)
    }

    /// The environment's justice conditions so far.
    pub(crate) fn justice_assumptions(&self) -> Vec<ExprId> {
        let all = self.constraints.iter().filter(|it| it.player == Player::Environment);
        all.filter(|it| it.kind == Kind::Justice).map(|it| it.expr).collect()
    }

    /// From now on, text is read only to be checked: nothing more joins the specification.
    pub(crate) fn seal(&mut self) {
        self.sealed = Some(self.exprs.variables().len());
    }

    pub(crate) fn is_sealed(&self) -> bool {
        self.sealed.is_some()
    }

    pub(crate) fn has_variables(&self) -> bool {
        self.sealed.unwrap_or(self.exprs.variables().len()) > 0
    }

    /// A new name that no user can write.
    pub(crate) fn hidden_name(&mut self, purpose: &str) -> String {
        self.hidden_names += 1;
        format!("{purpose}#{}", self.hidden_names)
    }

    /// The current value of a new hidden variable, unless that passes the limit on bits.
    pub(crate) fn hidden(&mut self, purpose: &str, domain: Domain, span: Span) -> Option<ExprId> {
        let name = self.hidden_name(purpose);
        self.exprs.declare(Variable { name, role: Role::Hidden, domain, span })
    }

    /// The result has no sources yet.
    pub(crate) fn finish(mut self, default_name: &str, sources: &Sources) -> Spec {
        self.mark_quantified(Kind::Initial, Reads::SYSTEM | Reads::NEXT);
        self.mark_quantified(Kind::Safety, Reads::NEXT_SYSTEM);
        self.add_arrivals();

        let Self {
            name, mut exprs, mut existentials, elements, mut constraints, any_start, ..
        } = self;
        let (mut tasks, mut preferences) = (self.tasks, self.preferences);
        let guards = existentials.iter_mut().flat_map(|e| &mut e.edges).map(|(_, guard, _)| guard);
        let mut roots: Vec<&mut ExprId> = (constraints.iter_mut())
            .flat_map(Constraint::roots)
            .chain(guards)
            .chain(tasks.iter_mut().flat_map(Task::roots))
            .chain(preferences.iter_mut().flat_map(|it| [&mut it.first, &mut it.later]))
            .collect();
        compact::flatten(&mut exprs, &mut roots);
        let pruned = compact::prune(exprs.all(), &mut roots);
        let quantified = constraints.iter_mut().filter(|c| c.quantified);
        let mut written: Vec<&mut ExprId> = quantified.map(|c| &mut c.written).collect();
        let written = (!written.is_empty()).then(|| {
            compact::flatten(&mut exprs, &mut written);
            compact::prune(exprs.all(), &mut written)
        });
        let (mut variables, exprs) = (exprs.into_parts().0, pruned);
        variables.truncate(self.sealed.unwrap_or(usize::MAX));

        let mut spec = Spec {
            name: name.unwrap_or_default(),
            hash: String::new(),
            variables,
            elements,
            constraints,
            existentials,
            exprs,
            sources: Sources::default(),
            written: None,
            any_start,
            tasks,
            preferences,
            bindings: self.bindings,
            needs_tick: self.needs_tick,
        };
        spec.written = written.map(|exprs| {
            Box::new(Spec {
                exprs,
                constraints: Vec::new(),
                existentials: Vec::new(),
                tasks: Vec::new(),
                preferences: Vec::new(),
                ..spec.clone()
            })
        });
        spec.hash = hash::of(&spec, sources);
        if spec.name.is_empty() {
            spec.name = default_name.to_owned();
        }
        spec
    }
}
