//! Makes a controller follow the specification's preferences, such as not to pause a move without need.
//!
//! The game is narrowed to the answers that follow one wherever that still leads to a winning state. That
//! can lose the game, as when one task would always go before another. So the narrowed game is solved
//! again, and a preference that loses it is dropped.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_spec::Player;

use crate::game::Game;
use crate::gr1::Solution;
use crate::objective::Objective;
use crate::shortcuts::solve;
use crate::{Options, traps};

/// A condition on the first state, and one on later steps.
type Wish = [Bdd; 2];

/// Narrows the objective's game, of which `solution` is the solution, and gives the new one.
pub(crate) fn follow(
    objective: &mut Objective,
    encoding: &Encoding,
    mut solution: Solution,
    options: Options,
) -> Solution {
    let roots = encoding.spec.preferences.iter().flat_map(|it| [it.first, it.later]);
    let functions = encoding.functions(&Vec::from_iter(roots));
    let each = functions.chunks(2).map(|it| [it[0].clone(), objective.game.adapted(&it[1])]);
    let mut wishes = Vec::from_iter(each);
    if wishes.len() > 1 {
        // To follow all at once favours none of them, so this is the likeliest to be kept.
        let all = [0, 1].map(|step| encoding.manager.all(wishes.iter().map(|it| it[step].clone())));
        wishes.insert(0, all);
    }
    let mut pending = Vec::from_iter((!wishes.is_empty()).then_some(&wishes[..]));
    while let Some(group) = pending.pop() {
        let (game, rho_s) = narrowed(objective, encoding, &solution.z, group);
        let narrower = solve(encoding, &game, solution.z.clone(), options, true);
        if narrower.realizable {
            (objective.game, objective.rho_s, solution) = (game, rho_s, narrower);
        } else if group.len() > 1 {
            let (earlier, later) = group.split_at(group.len() / 2);
            pending.extend([later, earlier]);
        }
    }
    solution
}

/// The game in which the system follows the `wishes`, with the conjuncts of its ρs.
fn narrowed(
    objective: &Objective,
    encoding: &Encoding,
    z: &Bdd,
    wishes: &[Wish],
) -> (Game, Vec<Bdd>) {
    let (mut game, mut rho_s) = (objective.game.clone(), objective.rho_s.clone());
    // No preference is worth leaving the environment without a legal move.
    let good = traps::endless(&game, z.clone());
    let mut open = game.primed(&good);
    for [first, later] in wishes {
        if !game.any_start {
            game.theta_s &= first | !game.theta_s.and_exists(&(first & &good), &game.outputs);
        }
        let followed = (later | !game.rho_s.product(&(&open & later))).restrict(z);
        open &= &followed;
        rho_s.push(followed);
    }
    game.monitors = None;
    game.rho_s = Relation::new(rho_s.clone(), &encoding.cube(Player::System, Time::Next));
    (game, rho_s)
}
