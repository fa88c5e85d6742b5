//! Assumptions that rule out first inputs.

use synth_spec::phrases::Timing;

use super::change::Change;
use super::conditions::{around_first_inputs, cooperative_states, first_inputs, ruling_out};
use super::describe::Cube;
use super::round::{Alternatives, Round};
use super::subgame::{Subgame, constants};
use crate::explain::SECOND;

impl Round<'_> {
    /// That no first input loses, if that takes at most `most` assumptions of `longest` literals. This
    /// cures the whole game.
    pub(super) fn losing_starts(&self, most: usize, longest: usize) -> Alternatives {
        let losing =
            self.search.losing_first_inputs(&self.subgame.unsliced(self.parts), &self.kept);
        let brief = losing.filter(|it| {
            it.is_within(most) && it.cubes.iter().all(|cube| cube.literals.len() <= longest)
        });
        Vec::from_iter(brief.and_then(|it| self.never_at_first(&it.cubes)))
    }

    /// Rules out the first inputs that lose, with a few that do not, since that is shorter to say.
    pub(super) fn risky_starts(&self) -> Alternatives {
        let changes = || {
            let (game, winning) =
                self.search.winning_states(&self.subgame.unsliced(self.parts), &self.kept)?;
            let changes =
                self.never_at_first(&around_first_inputs(self.lexicon, &game, &winning)?)?;
            let rules = changes.iter().flat_map(|change| &change.rules);
            let left = rules.fold(game.theta_e, |left, rule| left & &rule.function);
            (!left.is_false()).then_some(changes)
        };
        Vec::from_iter(changes())
    }

    fn never_at_first(&self, cubes: &[Cube]) -> Option<Vec<Change>> {
        let changes = cubes.iter().map(|cube| ruling_out(self.lexicon, cube, Timing::Initially));
        Some(Vec::from_iter(changes)).filter(|changes| !changes.is_empty() && self.admits(changes))
    }

    /// Rules out the first inputs from which not even a helpful environment lets the system win. No other
    /// kind of assumption helps against those, so this is a step forward even if it is no cure.
    pub(super) fn impossible_starts(&self) -> Alternatives {
        if self.game.sys_wins_all_initial(&cooperative_states(&self.game)) {
            return Vec::new();
        }
        let own = self.subgame.unsliced(self.parts);
        let Some(Some(few)) = self.search.attempt(8 * self.allowance, || self.impossible_in(&own))
        else {
            return Vec::new();
        };
        // The other guarantees may rule out more of the same kind, which would take a round each.
        let whole = own.with_guarantees(&self.parts.guarantees);
        vec![
            self.parts
                .manager()
                .attempt(SECOND / 4, || self.impossible_in(&whole))
                .flatten()
                .unwrap_or(few),
        ]
    }

    /// An input that would be just as fatal on a later step is ruled out with `alw`.
    fn impossible_in(&self, subgame: &Subgame) -> Option<Vec<Change>> {
        let game = subgame.game(self.parts, &self.kept);
        let cooperative = cooperative_states(&game);
        let description = first_inputs(self.lexicon, &game, &cooperative).filter(|it| it.exact)?;
        let constants = constants(self.parts, &game);
        let change = |cube: &Cube| {
            let can_move = |moves| game.rho_e.product(&moves).intersects(&cooperative);
            let mut read = cube.literals.iter().flat_map(|&it| &self.lexicon.phrase(it).variables);
            let arrivals = self.lexicon.all(&cube.literals).primed();
            let is_fatal_later = read.any(|id| !constants.contains(id))
                && can_move(arrivals.clone())
                && !can_move(arrivals & game.answerable(&cooperative));
            ruling_out(
                self.lexicon,
                cube,
                if is_fatal_later { Timing::Always } else { Timing::Initially },
            )
        };
        Some(Vec::from_iter(description.cubes.iter().map(change))).filter(|it| self.admits(it))
    }
}
