//! Turns moves into a small function for each bit.
//!
//! A bit may read the old state, the new input and the bits assigned before it. It need be right only on
//! the moves that happen, so goals whose moves do not disagree about it share one function.

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Time, Var};
use synth_spec::{ElementId, Player, VarId};

use super::Context;
use super::fixed::{Split, assigned};
use super::minimize::{Demand, shared_functions, smaller};
use super::moves::situations;
use crate::objective::{Checks, Objective};

/// One bit's function for each goal. A goal that is never pursued has none.
pub(super) type Cases = Vec<Option<Bdd>>;
/// What each goal asks of one bit.
pub(super) type Demands = Vec<Option<Demand>>;

/// A controller's program, as functions.
pub(super) struct Step {
    pub(super) checks: Vec<(ElementId, Bdd)>,
    pub(super) assignments: Vec<(usize, Bdd)>,
    pub(super) arrival: Vec<(ElementId, Bdd)>,
}

pub(super) fn first_step(context: &Context, objective: &Objective, mut moves: Bdd) -> Step {
    let Context { encoding, counter, .. } = context;
    let variables = assigned(encoding.spec);
    let from_the_last = bits(context, &variables).into_iter().rev();
    let mut demands = Vec::from_iter(from_the_last.map(|bit| vec![take_bit(&mut moves, bit)]));
    demands.reverse();
    let mut assignments = selected(context, &variables, meeting(context, demands));
    let goal_bits = counter.after(0, &objective.answered.j_s);
    assignments.extend(counter.bits.clone().zip(goal_bits.iter().map(Bdd::primed)));
    step(context, &objective.first, assignments, &encoding.manager.constant(true))
}

/// Completes each goal's functions of the `chosen` bits to a step. `reached` holds the states of each goal.
pub(super) fn later_steps(
    context: &Context,
    objective: &Objective,
    split: &Split,
    chosen: Vec<Cases>,
    reached: &[Bdd],
) -> Step {
    let (counter, game) = (&context.counter, &objective.answered);
    let states = game.manager.any(reached.iter().cloned());
    let mut roots = FxHashMap::from_iter(selected(context, &split.chosen, chosen));
    for (bit, demand) in &split.fixed {
        let anywhere = demand.plain();
        roots.insert(*bit, smaller(anywhere.restrict(&states), anywhere));
    }
    for &bit in &split.constant {
        roots.insert(bit, game.manager.var(Var::current(bit)).restrict(&states));
    }
    let in_order = bits(context, &assigned(context.encoding.spec)).into_iter();
    let mut assignments: Vec<_> = in_order.filter_map(|bit| roots.remove_entry(&bit)).collect();
    assignments.sort_by_key(|(bit, _)| split.monitors.binary_search(bit).is_err());
    let after =
        |(j, states): (usize, &Bdd)| (!states.is_false()).then(|| counter.after(j, &game.j_s));
    let after: Vec<Option<Vec<Bdd>>> = reached.iter().enumerate().map(after).collect();
    for (place, bit) in counter.bits.clone().enumerate() {
        let cases = after.iter().map(|bits| bits.as_ref().map(|bits| bits[place].primed()));
        assignments.push((bit, counter.select(cases.collect(), false)));
    }
    step(context, &objective.later, assignments, &states)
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
pub(super) fn bits(context: &Context, variables: &[VarId]) -> Vec<usize> {
    variables.iter().flat_map(|&id| context.encoding.layout.bits(id).rev()).collect()
}

/// For each bit of `variables`, the function that is each goal's own while the counter is at that goal.
fn selected(context: &Context, variables: &[VarId], cases: Vec<Cases>) -> Vec<(usize, Bdd)> {
    let functions = cases.into_iter().map(|cases| context.counter.select(cases, false));
    bits(context, variables).into_iter().zip(functions).collect()
}

/// What `moves` ask of `bit`, which is then projected out of them.
fn take_bit(moves: &mut Bdd, bit: usize) -> Option<Demand> {
    let demand = demand_of(moves, bit)?;
    *moves = &demand.on | &demand.off;
    Some(demand)
}

fn demand_of(moves: &Bdd, bit: usize) -> Option<Demand> {
    let var = moves.manager().var(Var::next(bit));
    (!moves.is_false()).then(|| Demand { on: moves.restrict(&var), off: moves.restrict(&!var) })
}

/// Functions for the bits of `variables` that make each goal's [choices](super::choice::in_turn).
pub(super) fn of_choices(
    context: &Context,
    variables: &[VarId],
    mut choices: Vec<Vec<Bdd>>,
) -> Vec<Cases> {
    let (mut functions, each) = (Vec::new(), for_each_bit(context, bits(context, variables).len()));
    for &variable in variables.iter().rev() {
        let mut moves = Vec::from_iter(choices.iter_mut().filter_map(Vec::pop));
        let own = context.encoding.layout.bits(variable);
        for bit in own.clone() {
            // After its last bit, the next variable brings moves of its own.
            let are_spent = bit + 1 == own.end;
            let demand =
                |it: &mut Bdd| if are_spent { demand_of(it, bit) } else { take_bit(it, bit) };
            functions.push(shared_functions(moves.iter_mut().map(demand).collect(), each));
        }
    }
    functions.reverse();
    functions
}

/// That each bit of `variables` has the value of its function for goal `j`.
pub(super) fn conjuncts(
    context: &Context,
    variables: &[VarId],
    functions: &[Cases],
    j: usize,
) -> Vec<Bdd> {
    let var = |bit| context.encoding.manager.var(Var::next(bit));
    let each = bits(context, variables).into_iter().zip(functions);
    each.filter_map(|(bit, cases)| Some(var(bit).iff(cases[j].as_ref()?))).collect()
}

/// What the `functions` of `variables` must keep doing, in each goal's `states` and after a `legal` input.
pub(super) fn demands(
    context: &Context,
    variables: &[VarId],
    functions: &[Cases],
    states: &[Bdd],
    legal: &[Bdd],
) -> Vec<Demands> {
    let of_goal = |(j, states): (usize, &Bdd)| {
        let own = functions.iter().filter_map(|cases| cases[j].as_ref());
        situations(states, legal, own)
    };
    let mut happening = Vec::from_iter(states.iter().enumerate().map(of_goal));
    let of_bit = |(bit, cases): (usize, &Cases)| {
        let var = context.encoding.manager.var(Var::next(bit));
        let demand = |(happening, function): (&mut Bdd, &Option<Bdd>)| {
            let function = function.as_ref().filter(|_| !happening.is_false())?;
            let demand = Demand { on: &*happening & function, off: &*happening & !function };
            *happening = var.ite(&demand.on, &demand.off);
            Some(demand)
        };
        happening.iter_mut().zip(cases).map(demand).collect()
    };
    bits(context, variables).into_iter().zip(functions).map(of_bit).collect()
}

/// Small functions that meet the `demands` on each bit.
pub(super) fn meeting(context: &Context, demands: Vec<Demands>) -> Vec<Cases> {
    let each = for_each_bit(context, demands.len());
    demands.into_iter().map(|demands| shared_functions(demands, each)).collect()
}

/// The work that forgetting variables may take for one of so many `bits`. It gains little in large functions.
fn for_each_bit(context: &Context, bits: usize) -> u64 {
    context.allowance.half() / 4 / bits.max(1) as u64
}
