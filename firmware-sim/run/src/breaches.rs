//! Which assumptions a step breaks.

use synth_check::{Blames, Breach, Rule, Rules};
use synth_controller::Edge;
use synth_spec::{ElementId, Kind, Player, Role, Spec, Valuation};

/// The values of one step.
pub(super) struct Move<'a> {
    pub(super) spec: &'a Spec,
    pub(super) rules: &'a Rules,
    /// There is none in a first step.
    pub(super) before: Option<&'a [i64]>,
    /// In a refused step, only the inputs are new.
    pub(super) after: &'a [i64],
}

impl Move<'_> {
    /// The assumptions that the step breaks in one way. `transition` evaluates the step's constraints.
    pub(super) fn broken(&self, breach: Breach, transition: &Valuation) -> Vec<ElementId> {
        let kind = if self.before.is_some() { Kind::Safety } else { Kind::Initial };
        let written = self.spec.constraints_of(Player::Environment, kind);
        let written = written.filter(|it| breach == Breach::Illegal && !it.quantified);
        let mut broken: Vec<ElementId> =
            written.filter(|it| !transition.holds(it.expr)).map(|it| it.element).collect();
        broken.extend(self.failed(self.derived().filter(|rule| rule.breach == breach)));
        broken.sort_unstable();
        broken.dedup();
        broken
    }

    /// The fatal assumptions that a refused input breaks in one way, with the guarantees set aside.
    pub(super) fn foreseen(&self, breach: Breach) -> Vec<ElementId> {
        self.failed(self.blames().foreseen.iter().filter(|rule| rule.breach == breach))
    }

    /// Whether the input has an answer that keeps what the safety assumptions ask of the new state.
    pub(super) fn has_choice(&self) -> bool {
        let has_choice = self.blames().has_choice;
        has_choice != Edge::FALSE && self.holds()(has_choice)
    }

    /// The assumptions that an answered step's new state breaks, although another answer would break none.
    pub(super) fn chosen_breaches(&self) -> Vec<ElementId> {
        if self.has_choice() { self.failed(self.blames().conditions.iter()) } else { Vec::new() }
    }

    fn failed<'a>(&self, rules: impl Iterator<Item = &'a Rule>) -> Vec<ElementId> {
        let mut holds = None;
        let failed = rules.filter(|rule| !holds.get_or_insert_with(|| self.holds())(rule.holds));
        failed.map(|rule| rule.element).collect()
    }

    /// Evaluates a root of the rules' table in this step.
    fn holds(&self) -> impl Fn(Edge) -> bool {
        let (old, new) = (self.bits(self.before.unwrap_or(self.after)), self.bits(self.after));
        move |root| {
            self.rules.table.walk(root, |slot| if slot.is_new() { &new } else { &old }[slot.bit()])
        }
    }

    fn blames(&self) -> &Blames {
        &self.rules.blames[usize::from(self.before.is_some())]
    }

    /// Whether what `element` asks on arrival reads memory, which has no new value in a refused step.
    pub(super) fn arrival_reads_memory(&self, element: ElementId) -> bool {
        let roles = self.spec.variables.iter().flat_map(|it| vec![it.role; it.domain.width()]);
        let roles: Vec<Role> = roles.collect();
        let mut reads: Vec<bool> = Vec::new();
        let of = |reads: &[bool], edge: Edge| edge.node().is_some_and(|index| reads[index]);
        for node in &self.rules.table.nodes {
            let is_memory = roles[node.slot.bit()] != Role::Input;
            reads.push(is_memory || of(&reads, node.low) || of(&reads, node.high));
        }
        let mut own =
            self.derived().filter(|it| (it.element, it.breach) == (element, Breach::Arrival));
        own.any(|rule| of(&reads, rule.holds))
    }

    fn derived(&self) -> impl Iterator<Item = &Rule> {
        if self.before.is_some() { &self.rules.later } else { &self.rules.first }.iter()
    }

    fn bits(&self, state: &[i64]) -> Vec<bool> {
        let bits = self.spec.variables.iter().zip(state).flat_map(|(variable, value)| {
            let offset = value - variable.domain.bounds().0;
            (0..variable.domain.width()).map(move |place| offset >> place & 1 == 1)
        });
        bits.collect()
    }
}
