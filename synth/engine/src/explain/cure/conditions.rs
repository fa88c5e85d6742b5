//! Exactly which first inputs lose and which moves are fatal, and the assumptions that rule them out.

use synth_bdd::{Bdd, Time};
use synth_spec::Player;
use synth_spec::phrases::{Assumption, Form, Literal, Phrase, Timing};

use super::Condition;
use super::change::Change;
use super::describe::{Cube, Description, describe, surround};
use super::lexicon::Lexicon;
use crate::explain::blocking::blocking_states;
use crate::explain::parts::{Parts, is_realizable};
use crate::explain::runs::{Successors, all_justice, fair, initial};
use crate::game::{Game, Start, fixed_point};
use crate::{Options, Stats, gr1};

/// In a description of first inputs. A cure may be this long, and a message shows the first few.
pub(super) const MOST_CUBES: usize = 18;
const MOST_SHOWN: usize = 4;

/// The system's winning states, unless it loses from every first input.
pub(super) fn winning_states(parts: &Parts, game: &Game, start: &Start) -> Option<Bdd> {
    // If the system also chooses the first inputs, the solver stops early only when none of them wins.
    let mut generous = game.clone();
    generous.theta_s = initial(game);
    generous.theta_e = game.manager.constant(true);
    generous.outputs &= parts.encoding().cube(Player::Environment, Time::Current);
    let solution = gr1::solve(&generous, Options::default(), start, false, &mut Stats::default());
    solution.realizable.then_some(solution.z)
}

/// The states from which the system has not lost yet, if the environment helps: some run keeps every
/// constraint, or the system can make an assumption fail.
pub(super) fn cooperative_states(game: &Game) -> Bdd {
    fair(game, &game.states, &all_justice(game)) | blocking_states(game)
}

/// The first inputs that the system cannot answer with a state in `target`, unless that is all or none.
pub(super) fn first_inputs(lexicon: &Lexicon, game: &Game, target: &Bdd) -> Option<Description> {
    let losing = game.losing_first_inputs(target);
    let others = &game.theta_e & !&losing;
    let literals = lexicon.literals(|it| !it.reads_next && lexicon.is_of_inputs(it));
    (!losing.is_false() && !others.is_false())
        .then(|| describe(lexicon, &literals, &losing, &others, MOST_CUBES))
}

/// A few cubes that cover those first inputs, and some others.
pub(super) fn around_first_inputs(
    lexicon: &Lexicon,
    game: &Game,
    target: &Bdd,
) -> Option<Vec<Cube>> {
    let losing = game.losing_first_inputs(target);
    let is_whole = |it: &Phrase| lexicon.stands_alone(it) || matches!(it.form, Form::Position(_));
    let literals =
        lexicon.literals(|it| !it.reads_next && lexicon.is_of_inputs(it) && is_whole(it));
    surround(lexicon, &literals, &losing, &(&game.theta_e & !&losing), MOST_CUBES / 3)
}

/// The environment's moves that leave the `cooperative` states whatever the system answers, if it can
/// force the play to one, or wins only by them. These are the edges that Chatterjee, Henzinger and Jobstmann (CONCUR 2008)
/// remove to get a safety assumption.
pub(super) fn fatal_moves(
    parts: &Parts,
    lexicon: &Lexicon,
    game: &Game,
    cooperative: &Bdd,
) -> Option<Description> {
    let harmless = game.answerable(cooperative);
    let safe = fixed_point(cooperative.clone(), |z| game.sys_pre(z, z));
    if game.losing_first_inputs(&safe) == game.losing_first_inputs(cooperative) {
        let mut denied = game.clone();
        let allowed = game.rho_e.clusters().cloned().chain([&harmless | !cooperative]);
        denied.rho_e = parts.relation(Player::Environment, allowed);
        denied.theta_e &= !game.losing_first_inputs(cooperative);
        if !is_realizable(&denied) {
            return None;
        }
    }
    let successors = Successors::new(parts.encoding(), game, Some(cooperative.primed()));
    let reached = successors.reach(initial(game) & cooperative, None);
    let moves = game.rho_e.clusters().fold(reached, |moves, rule| moves & rule);
    if moves.is_subset(&harmless) {
        return None;
    }

    let of_inputs = lexicon.literals(|it| !it.reads_next && lexicon.is_of_inputs(it));
    let mut literals = lexicon.literals(|it| !it.reads_next || lexicon.is_of_inputs(it));
    literals.extend(of_inputs.into_iter().map(Literal::primed));
    literals.sort_by_cached_key(|&literal| lexicon.cost(literal));
    Some(describe(lexicon, &literals, &(&moves & !&harmless), &(moves & harmless), MOST_SHOWN))
}

/// The description for the user to read, if it has a cube.
pub(super) fn condition(lexicon: &Lexicon, description: &Description) -> Option<Condition> {
    let exact = description.is_within(MOST_SHOWN);
    let shown = description.cubes.iter().take(if exact { MOST_SHOWN } else { MOST_SHOWN - 1 });
    let cases =
        Vec::from_iter(shown.map(|it| lexicon.vocabulary.condition(&it.literals, it.quantified)));
    (!cases.is_empty()).then_some(Condition { cases, exact })
}

/// The assumption that the cube is false. A cube about the next state alone is ruled out with `alw`.
pub(super) fn ruling_out(lexicon: &Lexicon, cube: &Cube, timing: Timing) -> Change {
    let is_cause =
        |it: &Literal| timing == Timing::Step && !it.next && !lexicon.phrase(*it).reads_next;
    let (premises, effects): (Vec<Literal>, Vec<Literal>) =
        cube.literals.iter().partition(|it| is_cause(it));
    let mut assumption =
        Assumption::any(timing, premises, effects.into_iter().map(|it| !it).collect());
    if cube.literals.iter().all(|literal| literal.next) {
        assumption.timing = Timing::Always;
        assumption.conclusions.iter_mut().for_each(|literal| literal.next = false);
    }
    Change::assume(lexicon, &assumption, cube.quantified)
}
