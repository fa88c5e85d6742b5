//! Going on after an input that breaks an assumption, after `--simpleRecovery` of slugs.
//!
//! The game is solved as ever. An illegal input is then answered too, if some answer keeps the safety
//! guarantees and leads to a winning state. Otherwise it is refused, and the runtime pauses.
//!
//! A state can be winning just because no assumption can be kept from it, and recovering into it would gain
//! nothing. So the answer must be outside every trap, and some inputs must lead from it back to a run that
//! keeps the assumptions. The winning states are those of the game that was solved, so from them the system
//! also stays out of the traps that it avoids.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_spec::{ElementId, Player};

use crate::foresight::Foreseen;
use crate::game::{Game, fixed_point};
use crate::objective::{Assumed, Checks, Objective};
use crate::traps::{self, Trap};

/// Lets `objective` answer the inputs that break only assumptions that it `recovers` from, where it can.
/// `first` is for the first step, `later` for the others, and `z` holds the winning states.
pub(crate) fn extend(
    objective: &mut Objective,
    encoding: &Encoding,
    [first, later]: [(&Assumed, &Foreseen); 2],
    traps: &[Trap],
    z: &Bdd,
    recovers: &dyn Fn(ElementId) -> bool,
) {
    let (game, manager) = (&objective.game, &encoding.manager);
    manager.announce("finding where the controller can recover");
    let inputs = encoding.cube(Player::Environment, Time::Next);
    let domains = manager.all(encoding.domains(Player::Environment, Time::Next));

    let trapped = manager.any(traps.iter().map(|trap| trap.states.clone()));
    let allowed = z & !trapped & all(encoding, &later.0.arrival, |it| !recovers(it)).unprimed();
    let normal = traps::endless(game, allowed.clone());
    let offered = tolerable(encoding, later.0, recovers) & &domains;
    let target = fixed_point(normal.clone(), |near| {
        near | (game.answerable(near).and_exists(&offered, &inputs) & &allowed)
    });
    let recovery = Recovery { encoding, recovers, kept: z & &objective.accepted, normal, target };

    let first_answerable = |states: &Bdd| game.theta_s.and_exists(states, &game.outputs).primed();
    let (theta_e, theta_s) = recovery.step(first, &first_answerable, &mut objective.first);
    let (rho_e, rho_s) = recovery.step(later, &|it| game.answerable(it), &mut objective.later);
    objective.rho_s.push(rho_s);
    objective.answered = Game {
        theta_e: (theta_e & &domains).unprimed(),
        theta_s: theta_s.unprimed() & &game.theta_s,
        rho_e: Relation::new([rho_e, domains], &inputs),
        rho_s: Relation::new(objective.rho_s.clone(), &encoding.cube(Player::System, Time::Next)),
        ..game.clone()
    };
    objective.accepted |= recovery.target;
}

struct Recovery<'a> {
    encoding: &'a Encoding<'a>,
    recovers: &'a dyn Fn(ElementId) -> bool,
    /// The winning states that break no assumption on arrival.
    kept: Bdd,
    /// The states to recover into by preference: from them, a run can keep the safety assumptions.
    normal: Bdd,
    /// All the states to recover into. From those that are not `normal`, another violation must follow.
    target: Bdd,
}

impl Recovery<'_> {
    /// Rewrites the `checks` of one step. Gives the inputs that get an answer, and what the answer must keep
    /// besides the guarantees. `answerable` gives the inputs that have an answer in a set of states.
    fn step(
        &self,
        (assumed, foreseen): (&Assumed, &Foreseen),
        answerable: &dyn Fn(&Bdd) -> Bdd,
        checks: &mut Checks,
    ) -> (Bdd, Bdd) {
        let Self { encoding, recovers, .. } = *self;
        let recoverable = answerable(&self.target);
        let only = |conditions: &[(ElementId, Bdd)], soft: bool| -> Vec<(ElementId, Bdd)> {
            conditions.iter().filter(|(element, _)| recovers(*element) == soft).cloned().collect()
        };
        let unless = |conditions, excuse: &Bdd| -> Vec<(ElementId, Bdd)> {
            only(conditions, true).into_iter().map(|(it, holds)| (it, holds | excuse)).collect()
        };
        // Whatever is fatal comes first, so that the robot halts and does not just pause. A doom that is only
        // foreseen refuses nothing by itself: it turns a pause into a halt.
        let in_order = |fatal: Vec<(ElementId, Bdd)>, pausing: Vec<(ElementId, Bdd)>| {
            if foreseen.spared.is_empty() {
                return [fatal, pausing].concat();
            }
            let excused = all(encoding, &pausing, |_| true) | !all(encoding, &fatal, |_| true);
            let halting = foreseen.spared.iter().map(|(it, spared)| (*it, spared | &excused));
            [fatal, halting.filter(|(_, holds)| !holds.is_true()).collect(), pausing].concat()
        };
        checks.inputs = in_order(
            [only(&assumed.legal, false), only(&assumed.spared, false), foreseen.arrival.clone()]
                .concat(),
            [unless(&assumed.legal, &recoverable), only(&assumed.spared, true)].concat(),
        );
        checks.arrival = in_order(
            only(&assumed.arrival, false),
            unless(&assumed.arrival, &self.target.primed()),
        );

        let legal = all(encoding, &assumed.legal, |_| true);
        let keeps_all = &legal & answerable(&self.kept);
        let otherwise = self.target.primed() | !&recoverable;
        let recovering = answerable(&self.normal).ite(&self.normal.primed(), &otherwise);
        (tolerable(encoding, assumed, recovers) & (legal | recoverable), keeps_all | recovering)
    }
}

/// The inputs that break no fatal assumption and doom none at all.
fn tolerable(encoding: &Encoding, assumed: &Assumed, recovers: &dyn Fn(ElementId) -> bool) -> Bdd {
    all(encoding, &assumed.legal, |it| !recovers(it)) & all(encoding, &assumed.spared, |_| true)
}

/// That the conditions of the assumptions which `include` takes all hold.
fn all(
    encoding: &Encoding,
    conditions: &[(ElementId, Bdd)],
    include: impl Fn(ElementId) -> bool,
) -> Bdd {
    let included = conditions.iter().filter(|(element, _)| include(*element));
    encoding.manager.all(included.map(|(_, holds)| holds.clone()))
}
