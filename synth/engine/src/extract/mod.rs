//! From the solver's memory to a deterministic controller.
//!
//! The controller keeps a counter of the goal that it pursues. For each goal, `ranks` orders the winning
//! states and `moves` finds the steps to the lowest rank. `choice` breaks the ties among them, and
//! `functions` gives each bit a small function. No relation ever holds the moves of more than one goal, nor
//! the variables that are `fixed`.
//!
//! `parts` does this for several goals side by side. If the [`Allowance`] lasts, `visits` then finds the states
//! that this controller is in, and the functions are made again with all others as don't-cares. That changes no
//! move.

mod choice;
mod counter;
mod fixed;
mod functions;
mod lasting;
mod minimize;
mod moves;
mod parts;
mod ranks;
mod reach;
mod table;
mod visits;

#[cfg(test)]
mod tests;

use synth_bdd::{Bdd, Budget, Encoding, Exhausted, Time};
use synth_controller::Controller;
use synth_spec::{Player, Spec, VarId};

use self::counter::Counter;
use self::fixed::Split;
use self::moves::Goals;
use self::parts::Chosen;
use self::ranks::Ranks;
use self::reach::Reach;
use self::visits::Visits;
use crate::allowance::Allowance;
use crate::arena::Arena;
use crate::objective::Objective;
use crate::thresholds::{MOST_ORDERS, WORK_ALONE};
use crate::{Options, Wishes, gr1};

/// What synthesis ends with.
#[derive(Debug)]
pub enum Synthesis {
    /// Not yet verified.
    Controller(Box<Controller>),
    /// No controller exists.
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
    synthesize_with(spec, options, wishes, WORK_ALONE, budget)
}

/// The goals are shared among threads if the game has taken more than `alone` units of work.
fn synthesize_with(
    spec: &Spec,
    options: Options,
    wishes: &Wishes,
    alone: u64,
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
        let allowance = if options.plain { Allowance::NONE } else { Allowance::LEAST };
        let allowance = allowance.after(encoding.manager.work() - objective.optional);
        let context = Context::new(&encoding, wishes, allowance);
        Synthesis::Controller(Box::new(extract(context, &objective, solution, rho_s, alone)))
    });
    synthesis.map_err(|limit| Unfinished { limit, realizable })
}

/// What every stage of extraction works with.
struct Context<'a> {
    encoding: &'a Encoding<'a>,
    wishes: &'a Wishes,
    counter: Counter,
    /// The cube of the system's next values.
    answers: Bdd,
    allowance: Allowance,
}

impl<'a> Context<'a> {
    fn new(encoding: &'a Encoding<'a>, wishes: &'a Wishes, allowance: Allowance) -> Self {
        let answers = encoding.cube(Player::System, Time::Next);
        Self { encoding, wishes, counter: Counter::new(encoding), answers, allowance }
    }

    fn safe_value(&self, variable: VarId) -> Option<i64> {
        self.wishes.safe.iter().find(|(id, _)| *id == variable).map(|&(_, value)| value)
    }

    /// Whether a table of so many `nodes` is larger than wanted.
    fn is_too_large(&self, nodes: usize) -> bool {
        self.wishes.table_nodes.is_some_and(|wanted| nodes > wanted)
    }
}

/// `rho_s` holds the conjuncts of ρs, unclustered.
fn extract(
    mut context: Context,
    objective: &Objective,
    solution: gr1::Solution,
    rho_s: Vec<Bdd>,
    alone: u64,
) -> Controller {
    let game = &objective.answered;
    let manager = &game.manager;
    manager.settle_order();
    manager.announce("finding the possible states");
    let reach = Reach::new(&context, objective, &solution.z);
    manager.announce("ranking the winning states");
    let ranks = Ranks::new(&context, objective, solution, &reach.possible);

    manager.announce("choosing moves");
    let split = Split::new(&context, game, rho_s, &reach.possible);
    let first = choice::first_moves(&context, game, &ranks);
    let starts = reach.starts(&first);
    let goals = Goals::new(&context, game, &split, &reach, &starts, ranks.of_each_goal);
    let visits = Visits::new(game, &reach, &split, &starts, &goals.states);
    let (Chosen { functions: chosen, states }, work) =
        parts::choose(&context, (&goals, &visits), &split.chosen, &game.j_s, alone);
    context.allowance = context.allowance.after(work);

    manager.announce("finding the visited states");
    let (context, legal) = (&context, goals.into_legal());
    let nodes = chosen.iter().flatten().flatten().map(Bdd::size).sum();
    let visited = manager.attempt(visits::allowance(context, nodes, states.len()), || {
        let conjuncts = |j| functions::conjuncts(context, &split.chosen, &chosen, j);
        let conjuncts = Vec::from_iter((0..states.len()).map(conjuncts));
        let states = visits.search(context, &starts, &conjuncts, &states);
        (functions::demands(context, &split.chosen, &chosen, &states, &legal), states)
    });

    manager.announce("shrinking the controller");
    let assemble = |chosen, states: &[Bdd]| {
        let first = functions::first_step(context, objective, first.clone());
        let later = functions::later_steps(context, objective, &split, chosen, states);
        let invariant = context.counter.select(states.iter().cloned().map(Some).collect(), true);
        table::assemble(context, objective, [&first, &later], &invariant)
    };
    let Some((demands, states)) = visited else { return assemble(chosen, &states) };
    drop(chosen);
    smallest(context, || assemble(functions::meeting(context, demands.clone()), &states))
}

/// What `shrunk` makes. While that is too large, and the allowance lasts, it is tried in other orders too.
fn smallest(context: &Context, shrunk: impl Fn() -> Controller) -> Controller {
    let manager = &context.encoding.manager;
    let mut best = shrunk();
    let end = manager.work() + context.allowance.half();
    let nodes = |controller: &Controller| controller.sliced().table.nodes.len();
    for tried in 1..MOST_ORDERS {
        if manager.work() >= end || !context.is_too_large(nodes(&best)) {
            break;
        }
        match tried {
            1 => manager.sift(),
            _ => manager.sift_afresh(),
        }
        best = std::cmp::min_by_key(best, shrunk(), nodes);
    }
    best
}
