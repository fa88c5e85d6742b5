//! What a controller has to do, which is more than to win the game.
//!
//! - It refuses an input that breaks an assumption, or that dooms one, in that very step.
//! - It stays out of every [trap](crate::traps) that a controller can stay out of.
//! - It follows the specification's [preferences](crate::preferences).
//! - On request, it [recovers](crate::recovery) from broken assumptions.
//!
//! None of this changes the verdict.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_spec::{ElementId, Kind, Player};

use crate::allowance::Allowance;
use crate::arena::Arena;
use crate::constants::{self, Held};
use crate::game::{Game, fixed_point};
use crate::gr1::Solution;
use crate::shortcuts::solve;
use crate::traps::{self, Trap};
use crate::wishes::Wanted;
use crate::{Options, Wishes, foresight, preferences, recovery};

/// What extraction turns into a controller, along with the game's [`Solution`].
pub(crate) struct Objective<'a> {
    /// The game that was solved, from which the ranks come.
    pub(crate) game: Game,
    /// Its θe and ρe are the inputs that get an answer, and its θs and ρs the answers allowed. Each such
    /// input has one in the winning states. Without recovery, this is `game`.
    pub(crate) answered: Game,
    /// The conjuncts of `answered`'s ρs, unclustered.
    pub(crate) rho_s: Vec<Bdd>,
    /// The states that are not refused on arrival. A controller enters no other.
    pub(crate) accepted: Bdd,
    pub(crate) first: Checks,
    pub(crate) later: Checks,
    /// What `first.reports` and `later.reports` are the values of.
    pub(crate) reports: Vec<Wanted<'a>>,
    /// The work that has gone into optional improvements.
    pub(crate) optional: u64,
}

/// What a step evaluates besides its answer. The step's own values are next values, also in the first.
#[derive(Default)]
pub(crate) struct Checks {
    /// Each refuses the step, in the name of an assumption, unless it holds. It reads no answer.
    pub(crate) inputs: Vec<(ElementId, Bdd)>,
    /// Likewise, but once the answer is known.
    pub(crate) arrival: Vec<(ElementId, Bdd)>,
    pub(crate) reports: Vec<Bdd>,
}

/// What the assumptions ask of one step, over the same values as [`Checks`].
pub(crate) struct Assumed {
    /// The initial or the safety assumptions.
    pub(crate) legal: Vec<(ElementId, Bdd)>,
    /// That the input dooms no justice assumption.
    pub(crate) spared: Vec<(ElementId, Bdd)>,
    /// That some outputs would let the new state keep the safety assumptions without `next`.
    pub(crate) arrival: Vec<(ElementId, Bdd)>,
}

impl<'a> Objective<'a> {
    /// Solves the game. `None` means that it is unrealizable.
    pub(crate) fn solve(
        arena: Arena<'a>,
        options: Options,
        wishes: &Wishes,
    ) -> Option<(Self, Solution)> {
        let game = Game::whole(&arena).with_spare_patterns();
        let encoding = arena.encoding.clone();
        let arrival = arrival(&arena);
        let traps = traps::find(&encoding, &game);
        let spared = spared(&game, &traps);
        let recovers = |element| wishes.recovers(encoding.spec, element);
        let foreseen =
            (!wishes.recover.is_empty()).then(|| foresight::find(&arena, &arrival, &recovers));
        // A controller that recovers must also answer an input that changes a constant.
        let Held { game, rho_s } = if options.plain || !wishes.recover.is_empty() {
            Held { game, rho_s: arena.conjuncts(Player::System, Kind::Safety, |_| true) }
        } else {
            constants::hold(&arena, game)
        };
        drop(arena);
        let mut objective = Self {
            answered: game.clone(),
            rho_s,
            accepted: game.manager.all(arrival.iter().map(|(_, holds)| holds.unprimed())),
            first: Checks::default(),
            later: Checks::default(),
            reports: wishes.reports(encoding.spec),
            optional: 0,
            game,
        };
        let within = objective.refuse_dooming_inputs(&encoding, &spared)?;
        let solution = objective.avoid(&encoding, &traps, within, options)?;
        let solution = preferences::follow(&mut objective, &encoding, solution, options);
        objective.answered = objective.game.clone();

        let [first, later] = spared;
        let assumed = [(Kind::Initial, first), (Kind::Safety, later)].map(|(kind, spared)| {
            Assumed { legal: legal(&encoding, kind), spared, arrival: arrival.clone() }
        });
        [objective.first, objective.later] = assumed.each_ref().map(|assumed| Checks {
            inputs: [&assumed.legal[..], &assumed.spared[..]].concat(),
            arrival: assumed.arrival.clone(),
            reports: objective.reports.iter().map(|it| report(&encoding, assumed, it)).collect(),
        });
        if let Some(foreseen) = &foreseen {
            let steps = [0, 1].map(|step| (&assumed[step], &foreseen[step]));
            recovery::extend(&mut objective, &encoding, steps, &traps, &solution.z, &recovers);
        }
        Some((objective, solution))
    }

    /// Takes the inputs that doom an assumption out of the game, and gives the states to play it in.
    ///
    /// In the specification's own game, the system must keep its safety guarantees after such an input too,
    /// and then it has won. So the verdict stays the same if it keeps to the states in which it can.
    fn refuse_dooming_inputs(
        &mut self,
        encoding: &Encoding,
        [first, later]: &[Vec<(ElementId, Bdd)>; 2],
    ) -> Option<Bdd> {
        let game = &mut self.game;
        if first.is_empty() && later.is_empty() {
            return Some(game.states.clone());
        }
        game.manager.announce("solving: the safety game");
        let safe = fixed_point(game.states.clone(), |states| game.sys_pre(states, states));
        if !game.sys_wins_all_initial(&safe) {
            return None;
        }
        game.theta_e &= game.manager.all(first.iter().map(|(_, spared)| spared.unprimed()));
        let spared = later.iter().map(|(_, spared)| game.adapted(spared).restrict(&safe));
        let inputs = encoding.cube(Player::Environment, Time::Next);
        game.rho_e = Relation::new(game.rho_e.clusters().cloned().chain(spared), &inputs);
        Some(safe)
    }

    /// Solves the game `within` some states, and outside as many of the `traps` as a controller can avoid.
    ///
    /// If two can be avoided but not both, the earlier is. A trap that cannot always be avoided is still
    /// avoided on each run for as long as that is sure to succeed, if an allowance of work finds how.
    fn avoid(
        &mut self,
        encoding: &Encoding,
        traps: &[Trap],
        within: Bdd,
        options: Options,
    ) -> Option<Solution> {
        // A step that is refused on arrival enters no trap.
        let accepted = self.accepted.clone();
        let outside = |traps: &[Trap]| {
            !(encoding.manager.any(traps.iter().map(|trap| trap.states.clone())) & &accepted)
        };
        let solution = solve(encoding, &self.game, &within & outside(traps), options, true);
        if solution.realizable || traps.is_empty() {
            return solution.realizable.then_some(solution);
        }
        drop(solution);

        let mut z =
            Some(solve(encoding, &self.game, within, options, false)).filter(|it| it.realizable)?.z;
        let (mut pending, mut unavoidable) = (vec![traps], Vec::new());
        while let Some(group) = pending.pop() {
            let avoiding = solve(encoding, &self.game, &z & outside(group), options, false);
            let (earlier, later) = group.split_at(group.len() / 2);
            match (avoiding.realizable, earlier) {
                (true, _) => z = avoiding.z,
                (false, []) => unavoidable.push(group),
                (false, _) => pending.extend([later, earlier]),
            }
        }
        let mut exhaustive = options;
        exhaustive.heuristics.eun = false;
        let manager = &encoding.manager;
        let (began, before) = (manager.work(), (self.game.clone(), self.rho_s.clone()));
        let avoid_on_each_run = || {
            for trap in &unavoidable {
                let avoiding = solve(encoding, &self.game, &z & outside(trap), exhaustive, false).z;
                if !avoiding.is_false() {
                    self.prefer(encoding, &avoiding);
                }
            }
            solve(encoding, &self.game, z.clone(), options, true)
        };
        let allowance = Allowance::LEAST.after(began).whole();
        let solution = match unavoidable.is_empty() {
            true => None,
            false => manager.attempt(allowance, avoid_on_each_run),
        };
        self.optional += manager.work() - began;
        solution.or_else(|| {
            (self.game, self.rho_s) = before;
            Some(solve(encoding, &self.game, z, options, true))
        })
    }

    /// Makes the system move into `states` whenever it can. It must be able to win without leaving them.
    fn prefer(&mut self, encoding: &Encoding, states: &Bdd) {
        let game = &mut self.game;
        if !game.any_start {
            game.theta_s &= states | !game.theta_s.and_exists(states, &game.outputs);
        }
        self.rho_s.push(game.primed(states) | !game.answerable(states));
        game.monitors = None;
        game.rho_s = Relation::new(self.rho_s.clone(), &encoding.cube(Player::System, Time::Next));
    }
}

/// The initial or the safety assumptions, each as one function.
fn legal(encoding: &Encoding, kind: Kind) -> Vec<(ElementId, Bdd)> {
    let whole = |constraint: &synth_spec::Constraint| {
        let holds = encoding.manager.all(encoding.constraints([constraint]).concat());
        (constraint.element, if kind == Kind::Initial { holds.primed() } else { holds })
    };
    encoding.spec.constraints_of(Player::Environment, kind).map(whole).collect()
}

/// For each safety assumption, the new states in which some outputs keep its part without `next`.
/// For `asm G speed < room` with the output `speed`, those are the states with `room > 0`.
fn arrival(arena: &Arena) -> Vec<(ElementId, Bdd)> {
    let Encoding { spec, layout, manager, .. } = &arena.encoding;
    let outputs =
        spec.variable_ids().filter(|&id| spec.variable(id).role == synth_spec::Role::Output);
    let outputs = manager.cube(outputs.flat_map(|id| layout.bits(id)).map(synth_bdd::Var::current));
    let each = spec.constraints_of(Player::Environment, Kind::Safety).map(|assumption| {
        (assumption.element, arena.encoding.state_condition(assumption).exists(&outputs).primed())
    });
    each.filter(|(_, holds)| !holds.is_true()).collect()
}

/// For the first step and for the later ones, that the input does not doom each justice assumption.
pub(crate) fn spared(game: &Game, traps: &[Trap]) -> [Vec<(ElementId, Bdd)>; 2] {
    let assumed = || traps.iter().filter(|trap| trap.player == Player::Environment);
    let first = assumed().map(|trap| (trap.element, !trap.dooming_first_inputs(game).primed()));
    let later = assumed().map(|trap| (trap.element, !trap.dooming_inputs(game)));
    let can_fail = |(_, spared): &(ElementId, Bdd)| !spared.is_true();
    [first.filter(can_fail).collect(), later.filter(can_fail).collect()]
}

/// The value of a report in an answered step.
fn report(encoding: &Encoding, assumed: &Assumed, wanted: &Wanted) -> Bdd {
    if let Some(justice) = wanted.watched {
        return encoding.function(justice.expr).primed();
    }
    let name = |element: ElementId| &encoding.spec.element(element).name;
    let own = assumed.legal.iter().chain(&assumed.arrival);
    let own = own.filter(|(element, _)| name(*element) == name(wanted.element));
    !encoding.manager.all(own.map(|(_, holds)| holds.clone()))
}
