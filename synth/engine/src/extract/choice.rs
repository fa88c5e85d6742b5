//! Picks one among the winning moves.
//!
//! The rule reads no variable order: the lowest rank; then, variable by variable with the outputs first,
//! the value it had, else its safe value, else its least. The first step puts safe values before rank,
//! but keeping the assumptions before both.

use synth_bdd::{Bdd, Encoding, Time, Var};
use synth_spec::VarId;

use super::Context;
use super::fixed::assigned;
use super::moves::lowest_rank;
use super::ranks::Ranks;
use crate::game::Game;

/// The first state for each first input, over next values.
pub(super) fn first_moves(context: &Context, game: &Game, ranks: &Ranks) -> Bdd {
    let Context { encoding, answers, .. } = context;
    let (starts, ranks) = (&ranks.starts, &ranks.of_each_goal[0]);
    let winning = ranks.last().map_or(game.manager.constant(false), Bdd::clone);
    let mut moves = (&game.theta_e & &game.theta_s & winning).primed();
    for states in starts {
        moves = prefer(moves, &states.primed(), answers);
    }
    for &(variable, value) in &context.wishes.safe {
        moves = prefer(moves, &encoding.has_value(variable, Time::Next, value), answers);
    }
    let moves = lowest_rank(&moves, ranks.iter().map(Bdd::primed).collect(), answers);
    let variables = assigned(encoding.spec).into_iter();
    variables.fold(moves, |moves, variable| least(context, moves, variable, answers))
}

/// Keeps one of a goal's `moves` for each state and input, as one relation for each of the `chosen` variables.
/// It gives that variable its value once the earlier ones have theirs, and reads none of the later ones.
pub(super) fn in_turn(context: &Context, chosen: &[VarId], mut moves: Bdd) -> Vec<Bdd> {
    let Encoding { manager, layout, .. } = context.encoding;
    let mut choose = |&variable: &VarId| {
        let own = manager.cube(layout.bits(variable).map(Var::next));
        let earlier = moves.exists(&own);
        unchanged(context, std::mem::replace(&mut moves, earlier), variable, &own)
    };
    let mut choices = Vec::from_iter(chosen.iter().rev().map(&mut choose));
    choices.reverse();
    choices
}

/// Prefers the value that `variable` had, else its safe value, else its least. `open` is the cube of the
/// next values that are still to be chosen.
fn unchanged(context: &Context, moves: Bdd, variable: VarId, open: &Bdd) -> Bdd {
    let encoding = context.encoding;
    let bits = encoding.layout.bits(variable);
    let var = |var| encoding.manager.var(var);
    let kept = bits.clone().map(|bit| var(Var::current(bit)).iff(&var(Var::next(bit))));
    let kept = encoding.manager.all(kept);
    if bits.len() <= 1 {
        return prefer(moves, &kept, open);
    }
    let mut changing = &moves & !moves.and_exists(&kept, open);
    if let Some(value) = context.safe_value(variable) {
        changing = prefer(changing, &encoding.has_value(variable, Time::Next, value), open);
    }
    least(context, changing, variable, open) | (moves & kept)
}

fn least(context: &Context, moves: Bdd, variable: VarId, open: &Bdd) -> Bdd {
    let encoding = context.encoding;
    let from_the_top = encoding.layout.bits(variable).rev();
    from_the_top
        .fold(moves, |moves, bit| prefer(moves, &!encoding.manager.var(Var::next(bit)), open))
}

/// Keeps only the `wanted` answers, wherever there is one.
fn prefer(moves: Bdd, wanted: &Bdd, open: &Bdd) -> Bdd {
    let available = moves.and_exists(wanted, open);
    moves & (wanted | !available)
}
