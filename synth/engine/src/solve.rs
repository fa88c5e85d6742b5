//! The verdict on a specification.

use std::time::{Duration, Instant};

use synth_bdd::{Budget, Exhausted};
use synth_spec::Spec;

use crate::arena::Arena;
use crate::game::{Game, Start};
use crate::{GameKind, Options, Stats, gr1, rabin};

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Verdict {
    pub realizable: bool,
    /// Whether some first input keeps the assumptions. If none does, any specification is realizable.
    pub can_start: bool,
    pub stats: Stats,
    /// The time in the fixed points, without encoding the specification.
    pub solving: Duration,
}

/// Decides whether a controller exists.
pub fn check(spec: &Spec, options: Options, budget: &Budget) -> Result<Verdict, Exhausted> {
    Arena::run(spec, 0, budget, |arena| {
        let game = Game::whole(&arena);
        let game = if options.plain { game } else { game.with_spare_patterns() };
        drop(arena);
        let began = Instant::now();
        let (start, mut stats) = (Start::default(), Stats::default());
        let realizable = match options.game {
            GameKind::Gr1 => gr1::solve(&game, options, &start, false, &mut stats).realizable,
            GameKind::Rabin => rabin::solve(&game, options, &start, false, &mut stats).realizable,
        };
        Verdict { realizable, can_start: !game.theta_e.is_false(), stats, solving: began.elapsed() }
    })
}
