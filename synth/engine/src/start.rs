//! Why a specification in which a run may start anywhere is unrealizable: some first state loses.

use synth_bdd::{Budget, Exhausted, Time};
use synth_spec::Spec;

use crate::arena::Arena;
use crate::game::{Game, Start};
use crate::{Options, Stats, gr1};

/// A first state that the initial constraints allow, and from which the system loses. It is `None` if the
/// specification is realizable, or is not [`Spec::any_start`].
///
/// To explain such a specification, explain [`Spec::starting_at`] this state. It has no cores of its own,
/// since dropping an initial guarantee makes it harder and not easier.
pub fn losing_start(spec: &Spec, budget: &Budget) -> Result<Option<Vec<i64>>, Exhausted> {
    if !spec.any_start {
        return Ok(None);
    }
    Arena::run(spec, 0, budget, |arena| {
        let (game, start) = (Game::whole(&arena), Start::default());
        // If the solver stops early, every state outside its z still loses.
        let z = gr1::solve(&game, Options::default(), &start, false, &mut Stats::default()).z;
        let losing = (&game.theta_e & &game.theta_s & !z).pick(|_| false)?;
        Some(arena.encoding.layout.decode(&losing, Time::Current))
    })
}
