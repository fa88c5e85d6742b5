//! The winning moves toward each goal: those that lead to the lowest rank that can be reached.

use std::ops::Range;

use synth_bdd::{Bdd, Relation, Var, portable};

use super::Context;
use super::fixed::Split;
use super::minimize::smaller;
use super::reach::Reach;
use crate::game::Game;
use crate::thresholds::WORK_PER_NODE;

/// All that the moves of some goals are made from.
#[derive(Clone)]
pub(super) struct Goals {
    /// For each goal, its ranks.
    ranks: Vec<Vec<Bdd>>,
    /// The states whose rank matters.
    ranked: Bdd,
    /// The cube of the current values that have a next one.
    changing: Bdd,
    /// For each goal, the states in which a controller may pursue it.
    pub(super) states: Vec<Bdd>,
    /// The conjuncts of ρe, and the monitors' definitions.
    pub(super) legal: Vec<Bdd>,
    /// The conjuncts of ρs that read a fixed variable's next value.
    binding: Vec<Bdd>,
    /// The conjunction of the others.
    free: Bdd,
    /// The cube of the fixed variables' next values.
    fixed: Bdd,
    /// The cube of the next values that a move chooses.
    answers: Bdd,
}

portable!(Goals { ranks, ranked, changing, states, legal, binding, free, fixed, answers });

impl Goals {
    /// The moves read the monitors' new values as if they were inputs. Then they need not read all that the
    /// monitors do, but the step has to assign the monitors first.
    pub(super) fn new(
        context: &Context,
        game: &Game,
        split: &Split,
        reach: &Reach,
        starts: &Bdd,
        ranks: Vec<Vec<Bdd>>,
    ) -> Self {
        let manager = &game.manager;
        let free = Relation::new(split.free.clone(), &context.answers);
        let is_monitor = |bit: usize| split.monitors.binary_search(&bit).is_ok();
        let monitors = manager.cube(split.monitors.iter().copied().map(Var::next));
        let chooses = |var: &Var| var.is_next() && !is_monitor(var.bit());
        let binding = split.binding.iter().filter(|it| it.support().iter().any(chooses));
        Self {
            ranks,
            // No move leads to a winning state that is accepted and not possible, so its rank may be any.
            ranked: &reach.possible | !&reach.winning | !&reach.accepted,
            changing: reach.changing.clone(),
            states: reach.pursuing(starts),
            legal: game.rho_e.clusters().cloned().chain(split.definitions(is_monitor)).collect(),
            binding: binding.cloned().collect(),
            free: manager.all(free.clusters().cloned()),
            fixed: manager.cube(split.fixed.iter().map(|it| Var::next(it.0))).exists(&monitors),
            answers: context.answers.exists(&monitors),
        }
    }

    /// The same for some of the `goals`.
    pub(super) fn only(&self, goals: Range<usize>) -> Self {
        let ranks = self.ranks[goals.clone()].to_vec();
        Self { ranks, states: self.states[goals].to_vec(), ..self.clone() }
    }

    /// For each goal, a relation of a state, an input and the values of the chosen variables. It is right
    /// where the state is one of that goal's and the input is legal.
    pub(super) fn moves(&self, context: &Context) -> Vec<Bdd> {
        let binding = Relation::new(self.binding.clone(), &self.fixed);
        let arriving = |rank: &Bdd| {
            let rank = smaller(rank.restrict(&self.ranked), rank.clone());
            binding.product(&rank.primed_in(&self.changing))
        };
        let allowance = context.allowance.half();
        let most_nodes = self.free.size() * 3 / 2 + (allowance / WORK_PER_NODE) as usize;
        let of_goal = |(ranks, states): (&Vec<Bdd>, &Bdd)| {
            let ranks = Vec::from_iter(ranks.iter().map(arriving));
            let readers = ranks.iter().chain([&self.free]);
            let narrowed = || situations(states, &self.legal, readers) & &self.free;
            let open = states.manager().attempt(allowance / 4, narrowed);
            let open = open.filter(|open| open.size() <= most_nodes);
            lowest_rank(open.as_ref().unwrap_or(&self.free), ranks, &self.answers)
        };
        self.ranks.iter().zip(&self.states).map(of_goal).collect()
    }

    /// Lets go of all but the conjuncts that say which inputs are legal.
    pub(super) fn into_legal(self) -> Vec<Bdd> {
        self.legal
    }
}

/// The pairs of one of `states` and a `legal` input, over only the bits that the `readers` read. With any
/// other bit, such as an input's old value, the moves would grow and their functions would not shrink.
pub(super) fn situations<'a>(
    states: &Bdd,
    legal: &[Bdd],
    readers: impl Iterator<Item = &'a Bdd>,
) -> Bdd {
    let manager = states.manager();
    let read = manager.cube(readers.flat_map(Bdd::support));
    let all = manager.cube(legal.iter().chain([states]).flat_map(Bdd::support));
    Relation::new(legal.to_vec(), &all.exists(&read)).product(states)
}

/// For each state and input, its `open` moves in the first of the growing `ranks` that has any.
pub(super) fn lowest_rank(open: &Bdd, ranks: Vec<Bdd>, answers: &Bdd) -> Bdd {
    let mut unanswered = open.clone();
    open.manager().any(ranks.into_iter().map(|rank| {
        let arriving = rank & &unanswered;
        unanswered &= !arriving.exists(answers);
        arriving
    }))
}
