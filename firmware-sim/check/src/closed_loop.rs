//! A controller and its specification, as functions of the old (current) and the new (next) bits.

use std::ops::Range;

use synth_bdd::{Bdd, Diagram, DiagramNode, Encoding, Manager, Time, Var};
use synth_controller::{Controller, Edge, Program, Table};
use synth_spec::{ElementId, Kind, Player};

use super::Flaw;

pub(super) struct ClosedLoop<'a> {
    pub(super) encoding: Encoding<'a>,
    pub(super) first: Step,
    pub(super) later: Step,
    /// That the inputs are in their domains. Firmware refuses any others before it reads the table.
    pub(super) inputs: Vec<Bdd>,
    /// What the assumptions ask of the new state on arrival.
    pub(super) arrival: Vec<(ElementId, Bdd)>,
    /// The justice assumptions and guarantees, over old bits.
    pub(super) fairness: Vec<Bdd>,
    pub(super) goals: Vec<(ElementId, Bdd)>,
    pub(super) output_bits: Vec<usize>,
    pub(super) counter_bits: Range<usize>,
    pub(super) claimed_invariant: Option<Bdd>,
}

/// The first step, or any later one.
pub(super) struct Step {
    /// The conjuncts of θe or ρe.
    pub(super) legal: Vec<(ElementId, Bdd)>,
    /// The conjuncts of θs or ρs and the domains, each with the flaw that breaking it is.
    pub(super) owed: Vec<(Flaw, Bdd)>,
    pub(super) checks: Vec<Bdd>,
    /// Each bit in turn, and that its new value is its root.
    pub(super) assignments: Vec<(usize, Bdd)>,
    pub(super) arrival_checks: Vec<Bdd>,
}

/// The functions of some roots of a valid table. Old bits become current values, and new bits next ones.
pub fn functions_of(
    manager: &Manager,
    table: &Table,
    roots: impl Iterator<Item = Edge>,
) -> Vec<Bdd> {
    let nodes = table.nodes.iter().map(|node| {
        let time = if node.slot.is_new() { Time::Next } else { Time::Current };
        DiagramNode { var: time.var(node.slot.bit()), low: node.low.0, high: node.high.0 }
    });
    manager.import(&Diagram { nodes: nodes.collect(), roots: roots.map(|root| root.0).collect() })
}

impl<'a> ClosedLoop<'a> {
    pub(super) fn new(encoding: Encoding<'a>, controller: &Controller) -> Self {
        let Encoding { spec, manager, .. } = &encoding;
        let roots = controller.first.roots().chain(controller.later.roots());
        let roots: Vec<Edge> = roots.chain(controller.hints.invariant).collect();
        let functions = functions_of(manager, &controller.table, roots.iter().copied());
        let functions: rustc_hash::FxHashMap<Edge, Bdd> =
            roots.into_iter().zip(functions).collect();

        let justice = |player| {
            let constraints = spec.constraints_of(player, Kind::Justice);
            constraints.map(|c| (c.element, encoding.function(c.expr))).collect::<Vec<_>>()
        };
        let arrival = spec.constraints.iter().filter_map(|c| Some((c.element, c.arrival?)));
        Self {
            first: Step::new(&encoding, Kind::Initial, controller, &controller.first, &functions),
            later: Step::new(&encoding, Kind::Safety, controller, &controller.later, &functions),
            inputs: encoding.domains(Player::Environment, Time::Next),
            arrival: arrival.map(|(element, e)| (element, encoding.function(e).primed())).collect(),
            fairness: justice(Player::Environment).into_iter().map(|(_, f)| f).collect(),
            goals: justice(Player::System),
            output_bits: spec
                .variable_ids()
                .filter(|&id| spec.variable(id).role == synth_spec::Role::Output)
                .flat_map(|id| encoding.layout.bits(id))
                .collect(),
            counter_bits: encoding.layout.bit_count()..controller.bit_count(),
            claimed_invariant: controller.hints.invariant.map(|root| functions[&root].clone()),
            encoding,
        }
    }

    pub(super) fn manager(&self) -> &Manager {
        &self.encoding.manager
    }

    /// The cube of every bit, old or new.
    pub(super) fn cube(&self, time: Time) -> Bdd {
        self.manager().cube((0..self.counter_bits.end).map(|bit| time.var(bit)))
    }

    /// That the new state breaks no assumption on arrival.
    pub(super) fn arrives(&self) -> Bdd {
        self.manager().all(self.arrival.iter().map(|(_, f)| f.clone()))
    }

    pub(super) fn counter_is(&self, time: Time, value: usize) -> Bdd {
        counter_is(self.manager(), self.counter_bits.clone(), time, value)
    }
}

fn counter_is(manager: &Manager, bits: Range<usize>, time: Time, value: usize) -> Bdd {
    manager.minterm(bits.enumerate().map(|(place, bit)| (time.var(bit), value >> place & 1 == 1)))
}

impl Step {
    fn new(
        encoding: &Encoding,
        kind: Kind,
        controller: &Controller,
        program: &Program,
        functions: &rustc_hash::FxHashMap<Edge, Bdd>,
    ) -> Self {
        let Encoding { spec, manager, .. } = encoding;
        let conjuncts = |player| {
            let (elements, exprs): (Vec<_>, Vec<_>) =
                spec.constraints_of(player, kind).map(|c| (c.element, c.expr)).unzip();
            let each = elements.into_iter().zip(encoding.conjuncts(&exprs));
            let all =
                each.flat_map(|(element, parts)| parts.into_iter().map(move |f| (element, f)));
            // The first step has only new bits.
            all.map(|(element, f)| (element, if kind == Kind::Initial { f.primed() } else { f }))
        };

        let in_domain =
            |id: synth_spec::VarId| (Flaw::Range(id.index()), encoding.in_domain(id, Time::Next));
        let mut owed: Vec<(Flaw, Bdd)> = spec.variable_ids().map(in_domain).collect();
        if controller.variables.len() > spec.variables.len() {
            let bits = encoding.layout.bit_count()..controller.bit_count();
            let values = 0..controller.goals.len();
            let counts =
                manager.any(values.map(|j| counter_is(manager, bits.clone(), Time::Next, j)));
            owed.push((Flaw::Range(spec.variables.len()), counts));
        }
        let flaw = if kind == Kind::Initial { Flaw::Initial } else { Flaw::Safety };
        owed.extend(conjuncts(Player::System).map(|(element, f)| (flaw(element), f)));
        owed.retain(|(_, f)| !f.is_true());

        let assignments = program.assignments.iter().map(|assignment| {
            (
                assignment.bit,
                manager.var(Var::next(assignment.bit)).iff(&functions[&assignment.root]),
            )
        });
        Self {
            legal: conjuncts(Player::Environment).collect(),
            owed,
            checks: program.checks.iter().map(|check| functions[&check.root].clone()).collect(),
            assignments: assignments.collect(),
            arrival_checks: program
                .arrival
                .iter()
                .map(|check| functions[&check.root].clone())
                .collect(),
        }
    }
}
