//! Turns moves into a small function for each bit.
//!
//! A bit may read the old state, the new input and the bits assigned before it. It need be right only on
//! the moves that happen, so goals whose moves do not disagree about it share one function.

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Time, Var};
use synth_spec::{ElementId, Player, VarId};

use super::Context;
use super::fixed::{Split, assigned};
use super::minimize::{Demand, narrowed, shared_functions, smaller};
use crate::game::Game;
use crate::objective::{Checks, Objective};

/// A controller's program, as functions.
pub(super) struct Step {
    pub(super) checks: Vec<(ElementId, Bdd)>,
    pub(super) assignments: Vec<(usize, Root)>,
    pub(super) arrival: Vec<(ElementId, Bdd)>,
}

/// The value of a bit.
pub(super) enum Root {
    Function(Bdd),
    /// An edge among the nodes that [`parts`](super::parts) has written.
    Written(u32),
}

/// For each goal, the one move that it makes in each state and for each input.
pub(super) enum Moves {
    /// As one relation.
    Whole(Vec<Bdd>),
    /// As a relation for each variable, which reads none of the later ones.
    InTurn(Vec<Vec<Bdd>>),
}

pub(super) fn first_step(context: &Context, objective: &Objective, moves: Bdd) -> Step {
    let Context { encoding, counter, allowance, .. } = context;
    let variables = assigned(encoding.spec);
    let mut functions = assignments(context, &variables, 0, Moves::Whole(vec![moves]), *allowance);
    let goal_bits = counter.after(0, &objective.answered.j_s);
    functions.extend(counter.bits.clone().zip(goal_bits.iter().map(Bdd::primed)));
    let assignments = functions.into_iter().map(|(bit, f)| (bit, Root::Function(f)));
    step(context, &objective.first, assignments.collect(), &encoding.manager.constant(true))
}

/// The functions of the `chosen` variables. For each goal, `moves` holds one move for each state and input,
/// and `reached` the states in which it is pursued.
pub(super) fn of_visited(
    context: &Context,
    game: &Game,
    chosen: &[VarId],
    moves: Vec<Bdd>,
    reached: &[Bdd],
) -> Vec<(usize, Bdd)> {
    let happening = |(moves, reached)| {
        narrowed(moves, [reached].into_iter().chain(game.rho_e.clusters()), context.allowance)
    };
    let moves = moves.into_iter().zip(reached).map(happening).collect();
    assignments(context, chosen, 0, Moves::Whole(moves), context.allowance)
}

/// Completes the roots of the `chosen` bits to a step. `reached` holds the states of each goal.
pub(super) fn later_steps(
    context: &Context,
    objective: &Objective,
    split: &Split,
    chosen: Vec<(usize, Root)>,
    reached: &[Bdd],
) -> Step {
    let (counter, game) = (&context.counter, &objective.answered);
    let states = game.manager.any(reached.iter().cloned());
    let mut roots: FxHashMap<usize, Root> = chosen.into_iter().collect();
    for (bit, demand) in &split.fixed {
        let anywhere = demand.plain();
        roots.insert(*bit, Root::Function(smaller(anywhere.restrict(&states), anywhere)));
    }
    for &bit in &split.constant {
        roots.insert(bit, Root::Function(game.manager.var(Var::current(bit)).restrict(&states)));
    }
    let in_order = bits(context, &assigned(context.encoding.spec)).into_iter();
    let mut assignments: Vec<_> = in_order.filter_map(|bit| roots.remove_entry(&bit)).collect();
    let after =
        |(j, states): (usize, &Bdd)| (!states.is_false()).then(|| counter.after(j, &game.j_s));
    let after: Vec<Option<Vec<Bdd>>> = reached.iter().enumerate().map(after).collect();
    for (place, bit) in counter.bits.clone().enumerate() {
        let cases = after.iter().map(|bits| bits.as_ref().map(|bits| bits[place].primed()));
        assignments.push((bit, Root::Function(counter.select(cases.collect(), false))));
    }
    step(context, &objective.later, assignments, &states)
}

/// Completes the `assignments` of a step that is taken from one of `states`.
fn step(
    context: &Context,
    checks: &Checks,
    mut assignments: Vec<(usize, Root)>,
    states: &Bdd,
) -> Step {
    let encoding = context.encoding;
    let care = states & encoding.manager.all(encoding.domains(Player::Environment, Time::Next));
    let shrunk = |exact: &Bdd| smaller(exact.restrict(&care), exact.clone());
    let can_fail = checks.inputs.iter().filter(|(_, holds)| !care.is_subset(holds));
    assignments.extend(
        (context.counter.bits.end..).zip(checks.reports.iter().map(shrunk).map(Root::Function)),
    );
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

/// The function of each bit of `variables`, given the moves of the goals from `first_goal` on. Shrinking
/// them may take `spare` work.
pub(super) fn assignments(
    context: &Context,
    variables: &[VarId],
    first_goal: usize,
    moves: Moves,
    mut spare: u64,
) -> Vec<(usize, Bdd)> {
    let Context { encoding, counter, .. } = context;
    let manager = &encoding.manager;
    let mut bits_left = bits(context, variables).len() as u64;
    let mut assignments = Vec::new();
    let (mut moves, mut in_turn) = match moves {
        Moves::Whole(moves) => (moves, None),
        Moves::InTurn(choices) => (Vec::new(), Some(choices)),
    };
    // From the last bit to the first, each is projected out of the moves once it has its function.
    for &variable in variables.iter().rev() {
        if let Some(choices) = &mut in_turn {
            moves = choices.iter_mut().filter_map(Vec::pop).collect();
        }
        let own = encoding.layout.bits(variable);
        for bit in own.clone() {
            let var = manager.var(Var::next(bit));
            // After this bit, the next variable brings moves of its own.
            let are_spent = in_turn.is_some() && bit + 1 == own.end;
            let project = |moves: &mut Bdd| {
                let demand = Demand { on: moves.restrict(&var), off: moves.restrict(&!&var) };
                if !are_spent {
                    *moves = &demand.on | &demand.off;
                }
                (!moves.is_false()).then_some(demand)
            };
            let demands = moves.iter_mut().map(project).collect();
            let began = manager.work();
            bits_left -= 1;
            // The last bits are the dearest, so each may take twice its even share.
            let functions = shared_functions(demands, spare / (bits_left / 2 + 1));
            spare = spare.saturating_sub(manager.work() - began);
            let cases = std::iter::repeat_n(None, first_goal).chain(functions);
            assignments.push((bit, counter.select(cases.collect(), false)));
        }
    }
    assignments.reverse();
    assignments
}
