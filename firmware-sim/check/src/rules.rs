//! What the assumptions ask of a step, worked out from the specification alone.

use synth_bdd::{Bdd, Budget, Encoding, Exhausted, Var};
use synth_controller::{Controller, Edge, Node, Slot, Table};
use synth_spec::{Constraint, ElementId, Kind, Player, Role, Spec};

use crate::traps::{self, Trap};

/// The way in which a step can break an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Breach {
    /// The input breaks an initial or safety constraint.
    Illegal,
    /// After the input, whatever the answer, a justice assumption can no longer be kept.
    Doom,
    /// The new state breaks the part of a safety assumption that has no `next`, whatever the outputs.
    Arrival,
}

/// A condition on one step, in the name of an assumption. It reads old and new bits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule<Function = Edge> {
    /// The assumption.
    pub element: ElementId,
    /// What it means if the condition is false.
    pub breach: Breach,
    /// The condition.
    pub holds: Function,
}

impl<Function> Rule<Function> {
    /// Whether `controller` is allowed to answer a step that breaks this rule. It never has to.
    ///
    /// It is if it recovers from the assumption, unless the step dooms it. A controller that synth 0.1.0
    /// built may also refuse late: that release knew no traps, and not every arrival condition.
    pub fn is_optional(&self, spec: &Spec, controller: &Controller) -> bool {
        let recovers = controller.recovers_from_named(&spec.element(self.element).name);
        (recovers && self.breach != Breach::Doom)
            || (is_outdated(controller) && self.breach != Breach::Illegal)
    }
}

pub(crate) fn is_outdated(controller: &Controller) -> bool {
    controller.origin.tool == "0.1.0" && controller.reports().is_empty()
}

/// The rules of the first step or of the later ones, for the initial or safety `constraints` of that step.
pub(crate) fn of_step<'a>(
    encoding: &Encoding,
    kind: Kind,
    constraints: impl Iterator<Item = &'a Constraint>,
    traps: &[Trap],
) -> Vec<Rule<Bdd>> {
    let Encoding { spec, layout, manager, .. } = encoding;
    let mut rules = Vec::new();
    let mut add = |element, breach, holds: Bdd| {
        rules.extend((!holds.is_true()).then_some(Rule { element, breach, holds }));
    };
    let constraints: Vec<&Constraint> = constraints.collect();
    for (constraint, conjuncts) in constraints.iter().zip(encoding.constraints(constraints.clone()))
    {
        for f in conjuncts {
            // The first step has only new bits.
            add(
                constraint.element,
                Breach::Illegal,
                if kind == Kind::Initial { f.primed() } else { f },
            );
        }
    }
    for trap in traps {
        let dooms = if kind == Kind::Initial { &trap.first_dooms } else { &trap.later_dooms };
        add(trap.element, Breach::Doom, !dooms);
    }
    let outputs = spec.variable_ids().filter(|&id| spec.variable(id).role == Role::Output);
    let outputs = manager.cube(outputs.flat_map(|id| layout.bits(id)).map(Var::current));
    for assumption in spec.constraints_of(Player::Environment, Kind::Safety) {
        let holds = encoding.state_condition(assumption).exists(&outputs);
        add(assumption.element, Breach::Arrival, holds.primed());
    }
    rules
}

/// The rules that take quantifiers or fixed points to work out, for tools that have no decision diagrams.
///
/// A step keeps the assumptions if it keeps these, and every initial or safety assumption that is not
/// [`Constraint::quantified`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rules {
    /// Those of the first step.
    pub first: Vec<Rule>,
    /// Those of every other step.
    pub later: Vec<Rule>,
    /// The nodes, over the bits that a controller for the specification has.
    pub table: Table,
}

impl Rules {
    /// Works out the rules of `spec`. A `controller` only lends its order of the bits, to save time.
    pub fn new(
        spec: &Spec,
        controller: Option<&Controller>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        if spec.constraints.iter().all(|constraint| constraint.player == Player::System) {
            return Ok(Self::default());
        }
        crate::run(spec, controller, budget, |encoding| Self::of(&encoding))
    }

    /// The same, in a manager that is already running.
    pub fn of(encoding: &Encoding) -> Self {
        let assumptions = |kind| encoding.spec.constraints_of(Player::Environment, kind);
        let traps = traps::find(encoding, &Vec::from_iter(assumptions(Kind::Justice)));
        let steps = [Kind::Initial, Kind::Safety].map(|kind| {
            of_step(encoding, kind, assumptions(kind).filter(|c| c.quantified), &traps)
        });
        let functions: Vec<Bdd> = steps.iter().flatten().map(|rule| rule.holds.clone()).collect();
        let diagram = encoding.manager.export(&functions);
        let mut roots = diagram.roots.into_iter().map(Edge);
        let [first, later] = steps.map(|rules| {
            let stored = |(Rule { element, breach, .. }, holds)| Rule { element, breach, holds };
            rules.into_iter().zip(&mut roots).map(stored).collect()
        });
        let nodes = diagram.nodes.iter().map(|node| Node {
            slot: Slot(node.var.index() as u32),
            low: Edge(node.low),
            high: Edge(node.high),
        });
        Self { first, later, table: Table { nodes: nodes.collect() } }
    }
}
