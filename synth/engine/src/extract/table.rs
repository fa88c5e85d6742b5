//! Writes the functions out as a `Controller`.

use synth_bdd::{Bdd, Diagram};
use synth_controller::{
    Assignment, Check, Controller, Domain, Edge, Hints, Mention, Node, Origin, Program, Role, Slot,
    Table, Variable,
};
use synth_spec::{ElementId, Kind, Player, Spec};

use super::Context;
use super::functions::Step;
use crate::allowance::Allowance;
use crate::objective::Objective;
use crate::thresholds::SMALL_DIAGRAM;

/// `steps` are the first and the later ones.
pub(super) fn assemble(
    context: &Context,
    objective: &Objective,
    steps: [&Step; 2],
    invariant: &Bdd,
) -> Controller {
    let spec = context.encoding.spec;
    let manager = &context.encoding.manager;
    let checks = steps.iter().flat_map(|step| step.checks.iter().chain(&step.arrival));
    let mut assumptions: Vec<ElementId> = checks.map(|&(element, _)| element).collect();
    let reports = &objective.reports;
    assumptions.extend(reports.iter().map(|report| report.element));
    assumptions.sort_unstable();
    assumptions.dedup();

    let mut functions = vec![];
    for step in steps {
        functions.extend(step.checks.iter().chain(&step.arrival).map(|(_, f)| f.clone()));
        functions.extend(step.assignments.iter().map(|(_, f)| f.clone()));
    }
    // The invariant never reaches the brick, so it has no say in the table's order.
    let mut diagram = sifted(context, functions);
    diagram.append(manager.export(std::slice::from_ref(invariant)));
    let mut edges = diagram.roots.iter().copied();
    let [first, later] = steps.map(|step| program(step, &assumptions, &mut edges));
    let nodes = diagram.nodes.iter().map(|node| Node {
        slot: Slot(node.var.index() as u32),
        low: Edge(node.low),
        high: Edge(node.high),
    });

    let goals = spec.constraints_of(Player::System, Kind::Justice);
    let goals: Vec<Mention> = goals.map(|goal| mention(spec, goal.element)).collect();
    let report_bits = (context.counter.bits.end..).take(reports.len());
    Controller {
        origin: Origin {
            name: spec.name.clone(),
            hash: spec.hash.clone(),
            tool: env!("CARGO_PKG_VERSION").to_owned(),
            verified: false,
        },
        variables: variables(context, objective, goals.len()),
        assumptions: assumptions.into_iter().map(|element| mention(spec, element)).collect(),
        goals,
        first,
        later,
        hints: Hints {
            order: manager.order().into_iter().chain(report_bits).collect(),
            invariant: diagram.roots.last().map(|&root| Edge(root)),
        },
        table: Table { nodes: nodes.collect() },
    }
}

/// Writes out `functions`. A table's roots need not share an order, so while there are too many nodes,
/// the largest functions each get their own, for as long as that saves nodes.
fn sifted(context: &Context, mut functions: Vec<Bdd>) -> Diagram {
    let manager = &context.encoding.manager;
    let plain = manager.export(&functions);
    let is_worth_it = plain.nodes.len() <= SMALL_DIAGRAM || context.is_too_large(plain.nodes.len());
    if context.allowance == Allowance::NONE || !is_worth_it {
        return plain;
    }
    let export = |functions: &[Bdd]| manager.export_sifted(functions, context.allowance.half());
    let mut best = export(&functions);
    let (mut apart, mut places) = (Diagram::default(), Vec::new());
    while context.is_too_large(best.nodes.len()) {
        let Some(at) = (0..functions.len()).max_by_key(|&at| functions[at].size()) else { break };
        apart.append(export(&[std::mem::replace(&mut functions[at], manager.constant(false))]));
        places.push(at);
        let mut all = export(&functions);
        all.append(apart.clone());
        for (&at, root) in places.iter().zip(all.roots.split_off(functions.len())) {
            all.roots[at] = root;
        }
        if all.nodes.len() >= best.nodes.len() {
            break;
        }
        best = all;
    }
    best
}

/// The program of a step. `edges` gives those of its checks, then of its arrival checks and its functions.
fn program(
    step: &Step,
    assumptions: &[ElementId],
    edges: &mut impl Iterator<Item = u32>,
) -> Program {
    let mut next = || Edge(edges.next().expect("each function was exported"));
    let [checks, arrival] = [&step.checks, &step.arrival].map(|checks| {
        let check = |(element, _): &(ElementId, Bdd)| Check {
            assumption: assumptions.partition_point(|other| other < element),
            root: next(),
        };
        checks.iter().map(check).collect()
    });
    let assignment = |&(bit, _): &(usize, Bdd)| Assignment { bit, root: next() };
    Program { checks, assignments: step.assignments.iter().map(assignment).collect(), arrival }
}

fn mention(spec: &Spec, element: ElementId) -> Mention {
    let written = spec.element(element);
    // The wiring's facts are on no line of the user's.
    let line = if spec.is_from_wiring(element) { 0 } else { spec.sources.line(written.span) };
    Mention { name: written.name.clone(), line }
}

fn variables(context: &Context, objective: &Objective, goals: usize) -> Vec<Variable> {
    let spec = context.encoding.spec;
    let declared = spec.variable_ids().map(|id| {
        let variable = spec.variable(id);
        let role = match variable.role {
            synth_spec::Role::Input => Role::Input,
            synth_spec::Role::Output => Role::Output,
            synth_spec::Role::Auxiliary | synth_spec::Role::Hidden => Role::Memory,
        };
        let domain = match variable.domain {
            synth_spec::Domain::Boolean => Domain::Boolean,
            synth_spec::Domain::Int { low, high } => Domain::Int { low, high },
            synth_spec::Domain::Enum(ref names) => Domain::Enum(names.clone()),
        };
        Variable { name: variable.name.clone(), role, domain, safe: context.safe_value(id) }
    });
    let counter = (goals > 0).then(|| Variable {
        name: "#goal".to_owned(),
        role: Role::Goal,
        domain: Domain::Int { low: 0, high: goals as i64 - 1 },
        safe: None,
    });
    let reports = objective.reports.iter().map(|report| report.variable.clone());
    declared.chain(counter).chain(reports).collect()
}
