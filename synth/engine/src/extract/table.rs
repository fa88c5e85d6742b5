//! Writes the functions out as a `Controller`.

use synth_bdd::Bdd;
use synth_controller::{
    Assignment, Check, Controller, Domain, Edge, Hints, Mention, Node, Origin, Program, Role, Slot,
    Table, Variable,
};
use synth_spec::{ElementId, Kind, Player, Spec};

use super::Context;
use super::functions::Step;

pub(super) fn assemble(
    context: &Context,
    first: &Step,
    later: &Step,
    invariant: &Bdd,
) -> Controller {
    let spec = context.encoding.spec;
    let manager = &context.game.manager;
    let steps = [first, later];
    let checks = steps.iter().flat_map(|step| step.checks.iter().chain(&step.arrival));
    let mut assumptions: Vec<ElementId> = checks.map(|&(element, _)| element).collect();
    let reports = &context.objective.reports;
    assumptions.extend(reports.iter().map(|report| report.element));
    assumptions.sort_unstable();
    assumptions.dedup();

    let mut functions = vec![];
    let [mut first, mut later] = steps.map(|step| program(step, &assumptions, &mut functions));
    // The invariant never reaches the brick, so it has no say in the table's order.
    let mut diagram = manager.export_sifted(&functions, context.allowance);
    diagram.append(manager.export(std::slice::from_ref(invariant)));
    for root in first.roots_mut().chain(later.roots_mut()) {
        *root = Edge(diagram.roots[root.0 as usize]);
    }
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
        variables: variables(context, goals.len()),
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

/// The program of a step. Each root is, for now, the place in `functions` where its function is put.
fn program(step: &Step, assumptions: &[ElementId], functions: &mut Vec<Bdd>) -> Program {
    let mut root = |function: &Bdd| {
        functions.push(function.clone());
        Edge(functions.len() as u32 - 1)
    };
    let [checks, arrival] = [&step.checks, &step.arrival].map(|checks| {
        let check = |(element, function): &(ElementId, Bdd)| Check {
            assumption: assumptions.partition_point(|other| other < element),
            root: root(function),
        };
        checks.iter().map(check).collect()
    });
    let assignments =
        step.assignments.iter().map(|(bit, f)| Assignment { bit: *bit, root: root(f) });
    Program { checks, assignments: assignments.collect(), arrival }
}

fn mention(spec: &Spec, element: ElementId) -> Mention {
    let element = spec.element(element);
    Mention { name: element.name.clone(), line: spec.sources.line(element.span) }
}

fn variables(context: &Context, goals: usize) -> Vec<Variable> {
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
    let reports = context.objective.reports.iter().map(|report| report.variable.clone());
    declared.chain(counter).chain(reports).collect()
}
