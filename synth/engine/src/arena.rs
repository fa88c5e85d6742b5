//! A specification as functions, from which games over any subset of its constraints are made.

use synth_bdd::{Bdd, Budget, Encoding, Exhausted, Layout, Time};
use synth_spec::{Constraint, Kind, Player, Spec};

pub(crate) struct Arena<'a> {
    pub(crate) encoding: Encoding<'a>,
    /// For each of the specification's constraints, functions whose conjunction it is.
    conjuncts: Vec<Vec<Bdd>>,
}

impl<'a> Arena<'a> {
    /// Runs `work` in a new manager, which has `spare_bits` after the specification's own.
    pub(crate) fn run<T: Send>(
        spec: &'a Spec,
        spare_bits: usize,
        budget: &Budget,
        work: impl FnOnce(Arena<'a>) -> T + Send,
    ) -> Result<T, Exhausted> {
        let layout = Layout::new(spec);
        let spare = layout.bit_count()..layout.bit_count() + spare_bits;
        let order: Vec<usize> = spare.rev().chain(layout.static_order_within(budget)?).collect();
        synth_bdd::run(&order, budget, |manager| {
            manager.announce("encoding the specification");
            let encoding = Encoding::new(manager, spec);
            work(Arena { conjuncts: encoding.constraints(&spec.constraints), encoding })
        })
    }

    /// The constraints of one kind that bind one player, each with its conjuncts.
    pub(crate) fn constraints(
        &self,
        player: Player,
        kind: Kind,
    ) -> impl Iterator<Item = (&'a Constraint, &[Bdd])> {
        let all =
            self.encoding.spec.constraints.iter().zip(self.conjuncts.iter().map(Vec::as_slice));
        all.filter(move |(constraint, _)| constraint.player == player && constraint.kind == kind)
    }

    /// The conjuncts of one player's θ or ρ, with the domains, among the constraints that `include` takes.
    pub(crate) fn conjuncts(
        &self,
        player: Player,
        kind: Kind,
        include: impl Fn(&Constraint) -> bool,
    ) -> Vec<Bdd> {
        let time = if kind == Kind::Safety { Time::Next } else { Time::Current };
        let included = self.constraints(player, kind).filter(|(constraint, _)| include(constraint));
        let mut conjuncts = self.encoding.domains(player, time);
        conjuncts.extend(included.flat_map(|(_, conjuncts)| conjuncts).cloned());
        conjuncts
    }
}
