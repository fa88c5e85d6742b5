//! From the solver's memory to a deterministic controller.
//!
//! The controller keeps a counter of the goal that it pursues. For each goal, `ranks` orders the winning
//! states and `moves` finds the steps to the lowest rank. `choice` breaks the ties among them, and
//! `functions` gives each bit a small function. No relation ever holds the moves of more than one goal, nor
//! the variables that are `fixed`.
//!
//! A small controller is made as small as we can: `reach` finds exactly the states that it visits, and all
//! others are don't-cares. For a large one that would cost far more than solving, so `parts` works on its
//! goals side by side, with the states that `visits` finds for each goal alone. Both make the same moves.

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

use synth_bdd::{Bdd, Budget, Diagram, Encoding, Exhausted, Time};
use synth_controller::Controller;
use synth_spec::{Player, Spec, VarId};

use self::counter::Counter;
use self::fixed::Split;
use self::functions::Root;
use self::moves::Goals;
use self::parts::Written;
use self::ranks::Ranks;
use self::reach::Reach;
use self::visits::Visits;
use crate::arena::Arena;
use crate::objective::Objective;
use crate::{Options, Wishes, gr1};

/// Allowances count solving as at least this much work, which is enough for any small robot.
const LEAST_SOLVING: u64 = 2_000_000;
/// The work that a [huge](Effort::huge) table may be worth, to find a smaller one.
const SECOND_CHANCE: u64 = 10_000_000;

/// How much is done to make a controller small and friendly.
#[derive(Clone, Copy)]
struct Effort {
    /// Whether there is an allowance for optional improvements.
    improve: bool,
    /// A controller is small if its moves and the states that it visits take no more work than this to find.
    small: u64,
    /// A table of more nodes hardly fits Pybricks.
    huge: usize,
    /// In a large one, the nodes from which a goal's moves are worth a search for the states that they visit.
    searched: usize,
    /// Functions of more nodes are written in the common order. Sifting would save about a sixth of them,
    /// and the checker would take far longer to bring the rest back into one order.
    sifted: usize,
    /// How many variable orders a small one is shrunk in, while the allowance lasts. Its size can differ
    /// by a third between two good orders.
    orders: usize,
    /// How many of its largest functions may get an order of their own.
    apart: usize,
}

impl Effort {
    const PLAIN: Self = Self {
        improve: false,
        small: 0,
        huge: usize::MAX,
        searched: usize::MAX,
        sifted: 0,
        orders: 1,
        apart: 0,
    };
    const USUAL: Self = Self {
        improve: true,
        small: 200_000,
        huge: 30_000,
        searched: 8000,
        sifted: 4000,
        ..Self::PLAIN
    };
    /// A robot's table must fit a small computer, which is worth far more work.
    const ROBOT: Self =
        Self { small: 40_000_000, sifted: usize::MAX, orders: 8, apart: 3, ..Self::USUAL };

    fn new(options: Options, wishes: &Wishes) -> Self {
        // Only a robot has safe values.
        match (options.plain, wishes.safe.is_empty()) {
            (true, _) => Self::PLAIN,
            (false, true) => Self::USUAL,
            (false, false) => Self::ROBOT,
        }
    }
}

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
    synthesize_with(spec, options, Effort::new(options, wishes), wishes, budget)
}

fn synthesize_with(
    spec: &Spec,
    options: Options,
    effort: Effort,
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
        let allowance = if effort.improve { encoding.manager.work() + LEAST_SOLVING } else { 0 };
        let context = Context::new(&encoding, &wishes.safe, effort, allowance);
        Synthesis::Controller(Box::new(extract(&context, &objective, solution, rho_s)))
    });
    synthesis.map_err(|limit| Unfinished { limit, realizable })
}

/// What every stage of extraction works with.
struct Context<'a> {
    encoding: &'a Encoding<'a>,
    safe: &'a [(VarId, i64)],
    effort: Effort,
    counter: Counter,
    /// The cube of the system's next values.
    answers: Bdd,
    /// The work allowed for each optional improvement: about what solving took.
    allowance: u64,
}

impl<'a> Context<'a> {
    fn new(
        encoding: &'a Encoding<'a>,
        safe: &'a [(VarId, i64)],
        effort: Effort,
        allowance: u64,
    ) -> Self {
        let answers = encoding.cube(Player::System, Time::Next);
        Self { encoding, safe, effort, counter: Counter::new(encoding), answers, allowance }
    }

    fn safe_value(&self, variable: VarId) -> Option<i64> {
        self.safe.iter().find(|(id, _)| *id == variable).map(|&(_, value)| value)
    }
}

/// `rho_s` holds the conjuncts of ρs, unclustered.
fn extract(
    context: &Context,
    objective: &Objective,
    solution: gr1::Solution,
    rho_s: Vec<Bdd>,
) -> Controller {
    let game = &objective.answered;
    let manager = &game.manager;
    let solving = manager.work();
    manager.settle_order();
    manager.announce("finding the possible states");
    let reach = Reach::new(context, objective, &solution.z);
    manager.announce("ranking the winning states");
    let ranks = Ranks::new(context, objective, solution, &reach.possible);

    manager.announce("choosing moves");
    let split = Split::new(context, game, rho_s, &reach.possible);
    let first = choice::first_moves(context, game, &ranks);
    let starts = reach.starts(&first);
    let goals = Goals::new(context, game, &split, &reach, &starts, ranks.of_each_goal);
    // After a long solve the attempt would be in vain.
    let small = Some(context.effort.small).filter(|small| solving / 8 <= *small).unwrap_or(0);
    let exact_within = |allowance| {
        manager.attempt(allowance, || {
            let moves = choice::later_moves(context, &split.chosen, goals.moves(context));
            (reach.by_goal(&starts, &moves, &split), moves)
        })
    };
    let exact = exact_within(small);

    manager.announce("shrinking the controller");
    let finish = |written, chosen, reached: &[Bdd], visited: &[Bdd], assigned_first: &[usize]| {
        let first = functions::first_step(context, objective, first.clone());
        let mut later = functions::later_steps(context, objective, &split, chosen, reached);
        later.assignments.sort_by_key(|(bit, _)| assigned_first.binary_search(bit).is_err());
        let invariant = context.counter.select(visited.iter().cloned().map(Some).collect(), true);
        table::assemble(context, objective, written, [&first, &later], &invariant)
    };
    let (reached, moves) = if let Some(exact) = exact {
        exact
    } else {
        let visits = Visits::new(game, &reach, &split, &starts, &goals.states);
        let given = goals.clone().given_monitors(context, &split);
        let Written { diagram, chosen, states } =
            parts::write(context, &given, &visits, &split.chosen, &game.j_s);
        // A huge table for an easy game is mostly for states that are never visited, so the exact search gets
        // a second chance. Not so with constants: there the table holds a controller for each of their values.
        let has_constants = game.constants.as_ref().is_some_and(|it| !it.cube.is_true());
        let is_wasteful = diagram.nodes.len() > context.effort.huge && solving <= LEAST_SOLVING;
        let retries = is_wasteful && !has_constants;
        match retries.then(|| exact_within(SECOND_CHANCE)).flatten() {
            Some(exact) => exact,
            None => return finish(diagram, chosen, &given.states, &states, &split.monitors),
        }
    };
    drop(goals);
    let shrunk = || {
        let chosen = functions::of_visited(context, game, &split.chosen, moves.clone(), &reached);
        let chosen = chosen.into_iter().map(|(bit, f)| (bit, Root::Function(f))).collect();
        finish(Diagram::default(), chosen, &reached, &reached, &[])
    };
    smallest(context, shrunk)
}

/// The smallest controller that `shrunk` makes in any of the orders that the effort allows.
fn smallest(context: &Context, shrunk: impl Fn() -> Controller) -> Controller {
    let manager = &context.encoding.manager;
    let mut best = shrunk();
    let end = manager.work() + context.allowance;
    let nodes = |controller: &Controller| controller.sliced().table.nodes.len();
    for tried in (1..context.effort.orders).take_while(|_| manager.work() < end) {
        match tried {
            1 => manager.sift(),
            _ => manager.sift_afresh(),
        }
        best = std::cmp::min_by_key(best, shrunk(), nodes);
    }
    best
}
