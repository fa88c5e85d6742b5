//! The variables that the guarantees fix, such as monitors, and those that are left to choose.
//!
//! A fixed variable has a small function of its own, and is quantified out of the moves. With every monitor
//! in them, the moves would be the product of many small diagrams.

use rustc_hash::{FxHashMap, FxHashSet};
use synth_bdd::{Bdd, Time, Var};
use synth_spec::{Player, Role, Spec, VarId, Variable, WIRING};

use super::Context;
use super::minimize::Demand;
use crate::game::Game;
use crate::thresholds::MONITOR_WORK;

/// The system's variables, in the order in which a step assigns them: outputs first.
///
/// With tasks, the user's hidden variables come before them. The tasks' constraints then fix nearly every
/// variable from those before it, which leaves little to choose.
pub(super) fn assigned(spec: &Spec) -> Vec<VarId> {
    let owned = spec.variable_ids().filter(|&id| spec.variable(id).player() == Player::System);
    let mut variables: Vec<VarId> = owned.collect();
    let has_tasks = spec.has_tasks();
    variables.sort_by_key(|&id| {
        let Variable { role, span, .. } = spec.variable(id);
        match role {
            Role::Hidden if has_tasks && spec.sources.file(span.file).name != WIRING => 0,
            Role::Output => 1,
            _ => 2,
        }
    });
    variables
}

#[derive(Default)]
pub(super) struct Split {
    /// In the order of assignment.
    pub(super) chosen: Vec<VarId>,
    /// Each bit of a fixed variable, with what ρs asks of it given the variables assigned before.
    pub(super) fixed: Vec<(usize, Demand)>,
    /// The fixed bits whose conjuncts read no other variable's next value, in ascending order.
    pub(super) monitors: Vec<usize>,
    /// The bits of the variables that never change, and so have no next value in the game.
    pub(super) constant: Vec<usize>,
    /// The conjuncts of ρs that read the next value of a fixed bit.
    pub(super) binding: Vec<Bdd>,
    /// The other conjuncts.
    pub(super) free: Vec<Bdd>,
}

impl Split {
    /// `rho_s` holds the conjuncts of ρs. A variable need be fixed only in the `possible` states.
    pub(super) fn new(context: &Context, game: &Game, rho_s: Vec<Bdd>, possible: &Bdd) -> Self {
        let encoding = context.encoding;
        let manager = &encoding.manager;
        let variables = assigned(encoding.spec);
        let mut place: FxHashMap<Var, usize> = FxHashMap::default();
        for (at, &id) in variables.iter().enumerate() {
            place.extend(encoding.layout.bits(id).map(|bit| (Var::next(bit), at)));
        }
        // A conjunct decides the last variable that it reads.
        let mut deciding = vec![Vec::new(); variables.len()];
        for conjunct in &rho_s {
            if let Some(&last) = conjunct.support().iter().filter_map(|var| place.get(var)).max() {
                deciding[last].push(conjunct.clone());
            }
        }

        let constants = game.constants.as_ref().map_or(Vec::new(), |it| it.cube.support());
        let mut split = Self::default();
        for (id, conjuncts) in variables.into_iter().zip(deciding) {
            let bits = encoding.layout.bits(id);
            if !bits.is_empty() && constants.binary_search(&Var::current(bits.start)).is_ok() {
                split.constant.extend(bits);
                continue;
            }
            let mut read = conjuncts.iter().flat_map(Bdd::support);
            let is_monitor = read.all(|var| !var.is_next() || bits.contains(&var.bit()));
            let demands = || {
                let own = manager.cube(bits.clone().map(Var::next));
                let allowed = manager.all(conjuncts) & encoding.in_domain(id, Time::Next);
                let demand = |bit| {
                    let var = manager.var(Var::next(bit));
                    let (on, off) =
                        (allowed.and_exists(&var, &own), allowed.and_exists(&!var, &own));
                    let demand = Demand { on: &on & !&off, off: &off & !&on };
                    (!(on & off).intersects(possible)).then_some((bit, demand))
                };
                bits.clone().map(demand).collect::<Option<Vec<_>>>()
            };
            match manager.attempt(MONITOR_WORK.min(context.allowance.half()), demands).flatten() {
                Some(demands) => {
                    split.fixed.extend(demands);
                    split.monitors.extend(bits.filter(|_| is_monitor));
                }
                None => split.chosen.push(id),
            }
        }
        split.monitors.sort_unstable();
        let fixed: FxHashSet<Var> = split.fixed.iter().map(|&(bit, _)| Var::next(bit)).collect();
        let binds = |conjunct: &Bdd| conjunct.support().iter().any(|var| fixed.contains(var));
        (split.binding, split.free) = rho_s.into_iter().partition(binds);
        split
    }

    /// For each fixed bit that `include` takes, that it has the value asked of it.
    pub(super) fn definitions(&self, include: impl Fn(usize) -> bool) -> impl Iterator<Item = Bdd> {
        let included = self.fixed.iter().filter(move |(bit, _)| include(*bit));
        included.map(|(bit, demand)| demand.on.manager().var(Var::next(*bit)).iff(&demand.plain()))
    }
}
