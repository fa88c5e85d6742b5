//! The winning moves toward each goal: those that lead to the lowest rank that can be reached.

use std::ops::Range;

use synth_bdd::{Bdd, Relation, Var};

use super::Context;
use super::fixed::Split;
use super::minimize::{narrowed, smaller};
use super::reach::Reach;
use crate::game::Game;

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
    /// The conjuncts of ρe.
    legal: Vec<Bdd>,
    /// The conjuncts of ρs that read a fixed variable's next value.
    binding: Vec<Bdd>,
    /// The conjunction of the others.
    free: Bdd,
    /// The cube of the fixed variables' next values.
    fixed: Bdd,
    /// The cube of the next values that a move chooses.
    answers: Bdd,
}

impl Goals {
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
        Self {
            ranks,
            // No move leads to a winning state that is accepted and not possible, so its rank may be any.
            ranked: &reach.possible | !&reach.winning | !&reach.accepted,
            changing: reach.changing.clone(),
            states: reach.pursuing(starts),
            legal: game.rho_e.clusters().cloned().collect(),
            binding: split.binding.clone(),
            free: manager.all(free.clusters().cloned()),
            fixed: manager.cube(split.fixed.iter().map(|&(bit, _)| Var::next(bit))),
            answers: context.answers.clone(),
        }
    }

    /// Lets the moves read the monitors' new values as if they were inputs. Then they need not read all that
    /// the monitors do, but the step has to assign the monitors first.
    pub(super) fn given_monitors(mut self, context: &Context, split: &Split) -> Self {
        let is_monitor = |bit: usize| split.monitors.binary_search(&bit).is_ok();
        let monitors = context.encoding.manager.cube(split.monitors.iter().copied().map(Var::next));
        let chooses = |var: &Var| var.is_next() && !is_monitor(var.bit());
        self.binding.retain(|conjunct| conjunct.support().iter().any(chooses));
        self.legal.extend(split.definitions(is_monitor));
        Self {
            fixed: self.fixed.exists(&monitors),
            answers: self.answers.exists(&monitors),
            ..self
        }
    }

    /// The functions that another manager needs to [`Goals::unpack`] some of the `goals`.
    pub(super) fn pack(&self, goals: Range<usize>) -> Vec<Vec<Bdd>> {
        let single = [&self.ranked, &self.changing, &self.free, &self.fixed, &self.answers];
        let single = single.map(Bdd::clone).to_vec();
        let shared =
            [self.states[goals.clone()].to_vec(), self.legal.clone(), self.binding.clone(), single];
        self.ranks[goals].iter().cloned().chain(shared).collect()
    }

    pub(super) fn unpack(mut ranks: Vec<Vec<Bdd>>) -> Self {
        const PACKED: &str = "`pack` has listed these";
        let shared = ranks.split_off(ranks.len() - 4);
        let [states, legal, binding, single] = shared.try_into().expect(PACKED);
        let [ranked, changing, free, fixed, answers] = single.try_into().expect(PACKED);
        Self { ranks, ranked, changing, states, legal, binding, free, fixed, answers }
    }

    /// For each goal, a relation of a state, an input and the values of the chosen variables. It is right
    /// where the state is one of that goal's and the input is legal.
    pub(super) fn moves(&self, context: &Context) -> Vec<Bdd> {
        let binding = Relation::new(self.binding.clone(), &self.fixed);
        let arriving = |rank: &Bdd| {
            let rank = smaller(rank.restrict(&self.ranked), rank.clone());
            binding.product(&rank.primed_in(&self.changing))
        };
        let of_goal = |(ranks, states): (&Vec<Bdd>, &Bdd)| {
            let ranks = Vec::from_iter(ranks.iter().map(arriving));
            let care = self.situations(context, states, ranks.iter().chain([&self.free]));
            let open = narrowed(self.free.clone(), &care, context.allowance);
            lowest_rank(&open, ranks, &self.answers)
        };
        self.ranks.iter().zip(&self.states).map(of_goal).collect()
    }

    /// The pairs of one of `states` and a legal input, over only the bits that the `readers` read. With any
    /// other bit, such as an input's old value, the moves would grow and their functions would not shrink.
    pub(super) fn situations<'a>(
        &self,
        context: &Context,
        states: &Bdd,
        readers: impl Iterator<Item = &'a Bdd>,
    ) -> Option<Bdd> {
        let manager = &context.encoding.manager;
        manager.attempt(context.allowance / 8, || {
            let read = manager.cube(readers.flat_map(Bdd::support));
            let all = manager.cube(self.legal.iter().chain([states]).flat_map(Bdd::support));
            Relation::new(self.legal.clone(), &all.exists(&read)).product(states)
        })
    }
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
