//! Turns deterministic moves into a small function for each bit.
//!
//! A bit may read the old state, the new input and the bits assigned before it. It need be right only on
//! the moves that happen, so goals whose moves do not disagree about it share one function.

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Time, Var};
use synth_spec::{ElementId, Player, VarId};

use super::Context;
use super::fixed::{Split, assigned};
use super::minimize::{Demand, narrowed, shared_functions, smaller};
use crate::objective::Checks;

/// A controller's program, as functions.
pub(super) struct Step {
    pub(super) checks: Vec<(ElementId, Bdd)>,
    pub(super) assignments: Vec<(usize, Bdd)>,
    pub(super) arrival: Vec<(ElementId, Bdd)>,
}

pub(super) fn first_step(context: &Context, moves: Bdd) -> Step {
    let mut assignments = assignments(context, &assigned(context.encoding.spec), vec![moves]);
    let goal_bits = context.counter.after(0, &context.game.j_s);
    assignments.extend(context.counter.bits.clone().zip(goal_bits.iter().map(Bdd::primed)));
    let anywhere = context.game.manager.constant(true);
    step(context, &context.objective.first, assignments, &anywhere)
}

/// `moves` and `reached` hold an entry for each goal.
pub(super) fn later_steps(
    context: &Context,
    split: &Split,
    moves: Vec<Bdd>,
    reached: &[Bdd],
) -> Step {
    let Context { counter, game, .. } = context;
    let happening = |(moves, reached)| {
        narrowed(moves, [reached].into_iter().chain(game.rho_e.clusters()), context.allowance)
    };
    let moves: Vec<Bdd> = moves.into_iter().zip(reached).map(happening).collect();
    let after =
        |(j, moves): (usize, &Bdd)| (!moves.is_false()).then(|| counter.after(j, &game.j_s));
    let after: Vec<Option<Vec<Bdd>>> = moves.iter().enumerate().map(after).collect();
    let states = game.manager.any(reached.iter().cloned());
    let mut functions: FxHashMap<usize, Bdd> =
        assignments(context, &split.chosen, moves).into_iter().collect();
    for (bit, demand) in &split.fixed {
        let anywhere = demand.plain();
        functions.insert(*bit, smaller(anywhere.restrict(&states), anywhere));
    }
    let in_order = bits(context, &assigned(context.encoding.spec)).into_iter();
    let mut assignments: Vec<_> = in_order.filter_map(|bit| functions.remove_entry(&bit)).collect();
    for (place, bit) in counter.bits.clone().enumerate() {
        let cases = after.iter().map(|bits| bits.as_ref().map(|bits| bits[place].primed()));
        assignments.push((bit, counter.select(cases.collect(), false)));
    }
    step(context, &context.objective.later, assignments, &states)
}

/// Completes the `assignments` of a step that is taken from one of `states`.
fn step(
    context: &Context,
    checks: &Checks,
    mut assignments: Vec<(usize, Bdd)>,
    states: &Bdd,
) -> Step {
    let encoding = context.encoding;
    let care = states & encoding.manager.all(encoding.domains(Player::Environment, Time::Next));
    let shrunk = |exact: &Bdd| smaller(exact.restrict(&care), exact.clone());
    let can_fail = checks.inputs.iter().filter(|(_, holds)| !care.is_subset(holds));
    assignments.extend((context.counter.bits.end..).zip(checks.reports.iter().map(shrunk)));
    Step {
        checks: can_fail.map(|(element, holds)| (*element, shrunk(holds))).collect(),
        assignments,
        arrival: checks.arrival.iter().filter(|(_, holds)| !holds.is_true()).cloned().collect(),
    }
}

/// The bits of `variables`, in the order of assignment.
fn bits(context: &Context, variables: &[VarId]) -> Vec<usize> {
    variables.iter().flat_map(|&id| context.encoding.layout.bits(id).rev()).collect()
}

/// The function of each bit of `variables`, given the moves of each goal.
fn assignments(context: &Context, variables: &[VarId], mut moves: Vec<Bdd>) -> Vec<(usize, Bdd)> {
    let Context { encoding, counter, .. } = context;
    let bits = bits(context, variables);
    let mut spare = context.allowance;
    let mut assignments = Vec::new();
    // From the last bit to the first, each is projected out of the moves once it has its function.
    for (before, &bit) in bits.iter().enumerate().rev() {
        let var = encoding.manager.var(Var::next(bit));
        let project = |moves: &mut Bdd| {
            let demand = Demand { on: moves.restrict(&var), off: moves.restrict(&!&var) };
            *moves = &demand.on | &demand.off;
            (!moves.is_false()).then_some(demand)
        };
        let demands = moves.iter_mut().map(project).collect();
        let began = encoding.manager.work();
        // The last bits are the dearest, so each may take twice its even share.
        let cases = shared_functions(demands, spare / (before as u64 / 2 + 1));
        spare = spare.saturating_sub(encoding.manager.work() - began);
        let function = counter.select(cases, false);
        assignments.push((bit, function));
    }
    assignments.reverse();
    assignments
}
