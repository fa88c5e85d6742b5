//! From the solver's memory to a deterministic controller.
//!
//! The controller keeps a counter of the goal that it pursues. For each goal, `ranks` orders the winning
//! states, `choice` picks one move for each state and input, `reach` finds the states that those moves
//! visit, and `functions` turns the moves into small functions that are right on those states. No relation
//! ever holds the moves of more than one goal, nor the variables that are `fixed`.

mod choice;
mod counter;
mod fixed;
mod functions;
mod minimize;
mod ranks;
mod reach;
mod table;

#[cfg(test)]
mod tests;

use synth_bdd::{Bdd, Budget, Encoding, Exhausted, Time};
use synth_controller::Controller;
use synth_spec::{Player, Spec, VarId};

use self::counter::Counter;
use self::fixed::Split;
use self::reach::Reach;
use crate::arena::Arena;
use crate::game::Game;
use crate::objective::Objective;
use crate::{Options, Wishes, gr1};

/// Allowances count solving as at least this much work, which is enough for any small robot.
const LEAST_SOLVING: u64 = 2_000_000;

#[derive(Debug)]
pub enum Synthesis {
    /// Not yet verified.
    Controller(Box<Controller>),
    Unrealizable,
    /// The specification has a `GE` or `GEF` guarantee, which no controller of ours is built for.
    Existential(synth_spec::ElementId),
}

/// The budget ended before there was a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{limit}")]
#[non_exhaustive]
pub struct Unfinished {
    /// The limit that was reached.
    pub limit: Exhausted,
    /// Whether the game had been won by then. If not, the verdict is unknown.
    pub realizable: bool,
}

/// Solves the GR(1) game and extracts a controller, whose first step prefers the `safe` values.
///
/// With `options.plain`, extraction too does without its optional improvements.
pub fn synthesize(
    spec: &Spec,
    options: Options,
    safe: &[(VarId, i64)],
    budget: &Budget,
) -> Result<Synthesis, Exhausted> {
    synthesize_for(spec, options, &Wishes { safe: safe.to_vec(), ..Wishes::default() }, budget)
        .map_err(|unfinished| unfinished.limit)
}

/// Like [`synthesize`], for a controller that may also recover from broken assumptions and watch others.
pub fn synthesize_for(
    spec: &Spec,
    options: Options,
    wishes: &Wishes,
    budget: &Budget,
) -> Result<Synthesis, Unfinished> {
    synthesize_with(spec, options, !options.plain, wishes, budget)
}

fn synthesize_with(
    spec: &Spec,
    options: Options,
    improve: bool,
    wishes: &Wishes,
    budget: &Budget,
) -> Result<Synthesis, Unfinished> {
    if let Some(existential) = spec.existentials.first() {
        return Ok(Synthesis::Existential(existential.element));
    }
    let mut realizable = false;
    let synthesis = Arena::run(spec, Counter::width(spec), budget, |arena| {
        let encoding = arena.encoding.clone();
        let Some((mut objective, solution)) = Objective::solve(arena, options, wishes) else {
            return Synthesis::Unrealizable;
        };
        realizable = true;
        let rho_s = std::mem::take(&mut objective.rho_s);
        let allowance = if improve { encoding.manager.work() + LEAST_SOLVING } else { 0 };
        let context = Context::new(&encoding, &objective, &wishes.safe, allowance);
        Synthesis::Controller(Box::new(extract(&context, solution, rho_s)))
    });
    synthesis.map_err(|limit| Unfinished { limit, realizable })
}

/// What every stage of extraction works with.
struct Context<'a> {
    encoding: &'a Encoding<'a>,
    objective: &'a Objective<'a>,
    /// The objective's inputs that get an answer, and the answers allowed.
    game: &'a Game,
    safe: &'a [(VarId, i64)],
    counter: Counter,
    /// The cube of all current values.
    current: Bdd,
    /// The cube of the system's next values.
    answers: Bdd,
    /// The work allowed for each optional improvement: about what solving took.
    allowance: u64,
}

impl<'a> Context<'a> {
    fn new(
        encoding: &'a Encoding<'a>,
        objective: &'a Objective<'a>,
        safe: &'a [(VarId, i64)],
        allowance: u64,
    ) -> Self {
        let current = |player| encoding.cube(player, Time::Current);
        Self {
            encoding,
            objective,
            game: &objective.answered,
            safe,
            counter: Counter::new(encoding),
            current: current(Player::Environment) & current(Player::System),
            answers: encoding.cube(Player::System, Time::Next),
            allowance,
        }
    }

    fn safe_value(&self, variable: VarId) -> Option<i64> {
        self.safe.iter().find(|(id, _)| *id == variable).map(|&(_, value)| value)
    }
}

/// `rho_s` holds the conjuncts of ρs, unclustered.
fn extract(context: &Context, solution: gr1::Solution, rho_s: Vec<Bdd>) -> Controller {
    let manager = &context.game.manager;
    manager.settle_order();
    manager.announce("ranking the winning states");
    let reach = Reach::new(context, &solution.z);
    let ranks = ranks::of_each_goal(context, solution, &reach.possible);

    manager.announce("choosing moves");
    let split = Split::new(context, rho_s, &reach.possible);
    let first = choice::first_moves(context, &ranks[0]);
    let moves = choice::later_moves(context, &split, &reach, ranks);

    manager.announce("finding the reachable states");
    let reached = reach.by_goal(&first, &moves, &split);

    manager.announce("shrinking the controller");
    let first = functions::first_step(context, first);
    let later = functions::later_steps(context, &split, moves, &reached);
    let invariant = context.counter.select(reached.into_iter().map(Some).collect(), true);
    table::assemble(context, &first, &later, &invariant)
}
