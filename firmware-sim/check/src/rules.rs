//! What the assumptions ask of a step, worked out from the specification alone.

use synth_bdd::{Bdd, Budget, Encoding, Exhausted, Var};
use synth_controller::{Controller, Edge, Node, Slot, Table};
use synth_spec::{Constraint, ElementId, Kind, Player, Role, Spec};

use crate::blame::{self, Blames};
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
    /// It is if it recovers from the assumption, unless the step dooms it.
    pub fn is_optional(&self, spec: &Spec, controller: &Controller) -> bool {
        controller.recovers_from_named(&spec.element(self.element).name)
            && self.breach != Breach::Doom
    }

    pub(crate) fn map<Other>(self, convert: impl FnOnce(Function) -> Other) -> Rule<Other> {
        Rule { element: self.element, breach: self.breach, holds: convert(self.holds) }
    }
}

/// The rules of the first step or of the later ones, for the initial or safety `constraints` of that step.
pub(crate) fn of_step<'a>(
    encoding: &Encoding,
    kind: Kind,
    constraints: impl Iterator<Item = &'a Constraint>,
    traps: &[Trap],
) -> Vec<Rule<Bdd>> {
    let mut rules = Vec::new();
    let constraints: Vec<&Constraint> = constraints.collect();
    for (constraint, conjuncts) in constraints.iter().zip(encoding.constraints(constraints.clone()))
    {
        for f in conjuncts {
            // The first step has only new bits.
            let holds = if kind == Kind::Initial { f.primed() } else { f };
            rules.push(Rule { element: constraint.element, breach: Breach::Illegal, holds });
        }
    }
    rules.extend(against_dooms(kind, traps).chain(on_arrival(encoding)));
    rules.retain(|rule| !rule.holds.is_true());
    rules
}

/// That the input of a step of this `kind` leads into none of the `traps`.
pub(crate) fn against_dooms(kind: Kind, traps: &[Trap]) -> impl Iterator<Item = Rule<Bdd>> {
    traps.iter().map(move |trap| {
        let dooms = if kind == Kind::Initial { &trap.first_dooms } else { &trap.later_dooms };
        Rule { element: trap.element, breach: Breach::Doom, holds: !dooms }
    })
}

/// That some outputs let the new state keep each safety assumption's part without `next`.
pub(crate) fn on_arrival(encoding: &Encoding) -> Vec<Rule<Bdd>> {
    let Encoding { spec, layout, manager, .. } = encoding;
    let outputs = spec.variable_ids().filter(|&id| spec.variable(id).role == Role::Output);
    let outputs = manager.cube(outputs.flat_map(|id| layout.bits(id)).map(Var::current));
    let rules = spec.constraints_of(Player::Environment, Kind::Safety).map(|assumption| {
        let holds = encoding.state_condition(assumption).exists(&outputs).primed();
        Rule { element: assumption.element, breach: Breach::Arrival, holds }
    });
    rules.filter(|rule| !rule.holds.is_true()).collect()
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
    /// Whose doing a broken assumption is, in the first step and in every other.
    #[doc(hidden)]
    pub blames: [Blames; 2],
    /// The nodes, over the bits that a controller for the specification has.
    pub table: Table,
}

impl Rules {
    /// Works out the rules of `spec`. A `controller` lends its order of the bits, to save time, and tells
    /// which assumptions are fatal.
    pub fn new(
        spec: &Spec,
        controller: Option<&Controller>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        if spec.constraints.iter().all(|constraint| constraint.player == Player::System) {
            return Ok(Self::default());
        }
        crate::run(spec, controller, budget, |encoding| Self::for_controller(&encoding, controller))
    }

    /// The same without a controller, in a manager that is already running.
    pub fn of(encoding: &Encoding) -> Self {
        Self::for_controller(encoding, None)
    }

    /// As [`Rules::new`], in a manager that is already running.
    #[doc(hidden)]
    pub fn for_controller(encoding: &Encoding, controller: Option<&Controller>) -> Self {
        let assumptions = |kind| encoding.spec.constraints_of(Player::Environment, kind);
        let traps = traps::find(encoding, &Vec::from_iter(assumptions(Kind::Justice)));
        let steps = [Kind::Initial, Kind::Safety].map(|kind| {
            of_step(encoding, kind, assumptions(kind).filter(|c| c.quantified), &traps)
        });
        let mut functions = Vec::new();
        let mut list = |function: Bdd| {
            functions.push(function);
            functions.len() - 1
        };
        let steps =
            steps.map(|rules| Vec::from_iter(rules.into_iter().map(|it| it.map(&mut list))));
        let blames = blame::find(encoding, controller).map(|blames| blames.map(&mut list));
        let diagram = encoding.manager.export(&functions);
        let root = |place: usize| Edge(diagram.roots[place]);
        let [first, later] = steps.map(|rules| rules.into_iter().map(|it| it.map(root)).collect());
        let blames = blames.map(|blames| blames.map(root));
        let nodes = diagram.nodes.iter().map(|node| Node {
            slot: Slot(node.var.index() as u32),
            low: Edge(node.low),
            high: Edge(node.high),
        });
        Self { first, later, blames, table: Table { nodes: nodes.collect() } }
    }
}
