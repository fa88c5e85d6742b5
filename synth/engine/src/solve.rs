//! The verdict on a specification.

use std::time::{Duration, Instant};

use synth_bdd::{Budget, Exhausted};
use synth_spec::Spec;

use crate::arena::Arena;
use crate::game::{Game, Start};
use crate::thresholds::WORK_ALONE;
use crate::{GameKind, Options, Stats, constants, gr1, rabin, shortcuts};

/// What [`check`] found.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether a controller exists.
    pub realizable: bool,
    /// Whether some first input keeps the assumptions. If none does, any specification is realizable.
    pub can_start: bool,
    /// The iterations that it took. On several threads they differ from run to run.
    pub stats: Stats,
    /// The time in the fixed points, without encoding the specification.
    pub solving: Duration,
}

/// Decides whether a controller exists.
pub fn check(spec: &Spec, options: Options, budget: &Budget) -> Result<Verdict, Exhausted> {
    check_with(spec, options, WORK_ALONE, budget)
}

/// Other threads join in after `alone` units of work.
pub(crate) fn check_with(
    spec: &Spec,
    options: Options,
    alone: u64,
    budget: &Budget,
) -> Result<Verdict, Exhausted> {
    Arena::run(spec, 0, budget, |arena| {
        let game = Game::whole(&arena);
        let game = match (options.plain, options.game) {
            (true, _) => game,
            (false, GameKind::Rabin) => game.with_spare_patterns(),
            (false, GameKind::Gr1) => constants::hold(&arena, game.with_spare_patterns()).game,
        };
        let encoding = arena.encoding.clone();
        drop(arena);
        let began = Instant::now();
        let (start, mut stats) = (Start::default(), Stats::default());
        let realizable = match options.game {
            GameKind::Gr1 if options.plain => {
                gr1::solve(&game, options, &start, false, &mut stats).realizable
            }
            GameKind::Gr1 => {
                shortcuts::is_realizable(&encoding, game.clone(), options, alone, &mut stats)
            }
            GameKind::Rabin => rabin::solve(&game, options, &start, false, &mut stats).realizable,
        };
        Verdict { realizable, can_start: !game.theta_e.is_false(), stats, solving: began.elapsed() }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random;

    /// Variables that stay as they start, or would from another start, and goals that need them.
    const STARTS: [&str; 5] = [
        "",
        "env Int(0..2) wall; asm alw wall = 1; gar GF wall = 1 & y;",
        "env boolean on; asm ini on; asm G on -> next(on); gar GF on & !y;",
        "env boolean on; asm G on -> next(on); gar GF on | y;",
        "sys boolean off; gar ini !off; gar G next(off) <-> off | b & !y; gar GF !off & y;",
    ];

    /// The verdict, and for how many goals a Y was computed.
    fn solved(text: &str) -> (bool, u64) {
        let spec: Spec = text.parse().expect("a valid specification");
        let verdict = check(&spec, Options::default(), &Budget::default()).expect("a verdict");
        (verdict.realizable, verdict.stats.justice_iterations)
    }

    #[test]
    fn no_goal_is_solved_again_for_states_that_no_play_gets_to() {
        let game = "env boolean push; sys Int(0..3) x; gar ini x = 0; gar G x = 3 -> next(x) = 3;
                    gar GF x = 0 | x = 3; gar GF x = 1;";
        assert_eq!(solved(&format!("{game} gar G x < 3 -> next(x) < 3;")), (true, 2));
        // The system may go there, so the first goal is solved again. The second has kept its own Y.
        assert_eq!(solved(game), (true, 3));
        assert!(!solved(&format!("{game} gar G x = 1 & push -> next(x) = 3;")).0);
    }

    #[test]
    fn the_shortcuts_keep_the_plain_verdict_on_any_number_of_threads() {
        let mut realizable = 0;
        for seed in 0..300 {
            let text =
                random::specification_with_constants(seed) + STARTS[seed as usize % STARTS.len()];
            let spec: Spec = text.parse().expect("a valid specification");
            let mut budget = Budget::default();
            let plain = Options { plain: true, ..Options::default() };
            let expected = check(&spec, plain, &budget).expect("a verdict").realizable;
            realizable += u64::from(expected);
            // The other threads join in never, at once, and after a few steps.
            for (jobs, alone) in [(1, 0), (2, 0), (3, 1)] {
                budget.jobs = jobs;
                let verdict = check_with(&spec, Options::default(), alone, &budget);
                assert_eq!(verdict.map(|it| it.realizable), Ok(expected), "{jobs} jobs\n{text}");
            }
        }
        assert!((40..260).contains(&realizable), "{realizable} were realizable");
    }
}
