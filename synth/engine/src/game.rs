//! A game structure, and the one-step operators that both algorithms are built from.

use synth_bdd::{Bdd, Encoding, Manager, Relation, Time, portable};
use synth_spec::{Constraint, ElementId, Kind, Player};

use crate::arena::Arena;
use crate::automaton::Automaton;

/// Every set of states that the solvers make lies within `states`, so bit patterns outside a domain never count.
#[derive(Clone)]
pub(crate) struct Game {
    pub(crate) manager: Manager,
    /// The states in which every variable is in its domain.
    pub(crate) states: Bdd,
    pub(crate) theta_e: Bdd,
    pub(crate) theta_s: Bdd,
    /// Its product quantifies the next inputs.
    pub(crate) rho_e: Relation,
    /// Its product quantifies the next values of the system.
    pub(crate) rho_s: Relation,
    /// The justice assumptions included, in the specification's order; with none, just `true`.
    pub(crate) j_e: Vec<Bdd>,
    /// The justice guarantees, likewise.
    pub(crate) j_s: Vec<Bdd>,
    pub(crate) existentials: Vec<Automaton>,
    /// The cube of the system's current values.
    pub(crate) outputs: Bdd,
    /// Whether every answer that θs allows must win, and not just one.
    pub(crate) any_start: bool,
    /// Set in a game that has been [rewritten for its constants](crate::constants).
    pub(crate) constants: Option<Constants>,
    /// `rho_s` once more, in two parts that make a step cheaper. Whoever changes `rho_s` clears this.
    pub(crate) monitors: Option<Monitors>,
}

/// The system's variables whose next value follows from the current state alone, such as a pattern's.
///
/// Their updates can be applied after both players' moves have been quantified. Applied before, they would
/// bring all the current values that they read into a function that still has all the next ones.
#[derive(Clone)]
pub(crate) struct Monitors {
    /// The conjuncts of ρs that give them their next values, which its product quantifies.
    pub(crate) updates: Relation,
    /// The other conjuncts. Its product quantifies the system's other next values.
    pub(crate) others: Relation,
}

/// The variables that never change.
#[derive(Clone)]
pub(crate) struct Constants {
    /// The cube of their current values.
    pub(crate) cube: Bdd,
    /// The cube of the current values of all other variables.
    pub(crate) changing: Bdd,
    /// The minterm of those of their bits that can have only one value.
    pub(crate) known: Bdd,
    /// The values that they can have together.
    pub(crate) initial: Bdd,
}

portable!(Game {
    manager,
    states,
    theta_e,
    theta_s,
    rho_e,
    rho_s,
    j_e,
    j_s,
    existentials,
    outputs,
    any_start,
    constants,
    monitors
});
portable!(Monitors { updates, others });
portable!(Constants { cube, changing, known, initial });
portable!(Start { z, y, goal });

impl Constants {
    /// `f`, without their next values and without the known bits.
    pub(crate) fn substituted(&self, f: &Bdd) -> Bdd {
        f.holding(&self.cube).restrict(&self.known)
    }
}

impl Game {
    /// The game of the whole specification.
    pub(crate) fn whole(arena: &Arena) -> Self {
        Self::new(arena, |_| true)
    }

    /// The same game, in which bit patterns outside a domain are states too. In `Int(0..4)`, the patterns
    /// 5, 6 and 7 act as 4. No move leads there, and sets are smaller for not telling them apart.
    pub(crate) fn with_spare_patterns(self) -> Self {
        Self { states: self.manager.constant(true), ..self }
    }

    /// The game of the elements that `include` takes.
    pub(crate) fn new(arena: &Arena, include: impl Fn(ElementId) -> bool) -> Self {
        let mut game = Self::of_constraints(arena, |constraint| include(constraint.element));
        let existentials = arena.encoding.spec.existentials.iter().filter(|e| include(e.element));
        game.existentials = existentials.map(|e| Automaton::new(&arena.encoding, e)).collect();
        game
    }

    /// The game of the constraints that `include` takes, with no existential guarantee.
    pub(crate) fn of_constraints(arena: &Arena, include: impl Fn(&Constraint) -> bool) -> Self {
        let encoding = &arena.encoding;
        let manager = &encoding.manager;
        manager.announce("building the game");
        let theta = |player| manager.all(arena.conjuncts(player, Kind::Initial, &include));
        let rho = |player| {
            let conjuncts = arena.conjuncts(player, Kind::Safety, &include);
            Relation::new(conjuncts, &encoding.cube(player, Time::Next))
        };
        let justice = |player| {
            let included = arena.constraints(player, Kind::Justice).filter(|(c, _)| include(c));
            let all: Vec<Bdd> = included.map(|(_, parts)| manager.all(parts.to_vec())).collect();
            if all.is_empty() { vec![manager.constant(true)] } else { all }
        };
        Self {
            manager: manager.clone(),
            states: domains(encoding),
            theta_e: theta(Player::Environment),
            theta_s: theta(Player::System),
            rho_e: rho(Player::Environment),
            rho_s: rho(Player::System),
            j_e: justice(Player::Environment),
            j_s: justice(Player::System),
            existentials: Vec::new(),
            constants: None,
            monitors: None,
            outputs: encoding.cube(Player::System, Time::Current),
            any_start: encoding.spec.any_start,
        }
    }

    /// The pairs of a state and a next input that the system can answer with a state in `target`.
    pub(crate) fn answerable(&self, target: &Bdd) -> Bdd {
        self.rho_s.product(&self.primed(target))
    }

    /// The steps that end in `states`.
    pub(crate) fn primed(&self, states: &Bdd) -> Bdd {
        match &self.constants {
            Some(constants) => states.primed_in(&constants.changing),
            None => states.primed(),
        }
    }

    /// A condition on steps of the specification, as one on steps of this game.
    pub(crate) fn adapted(&self, condition: &Bdd) -> Bdd {
        self.constants.as_ref().map_or(condition.clone(), |it| it.substituted(condition))
    }

    /// The states whose constants are as the initial constraints allow. No move leads out of them.
    pub(crate) fn possible(&self) -> Bdd {
        self.constants.as_ref().map_or(self.manager.constant(true), |it| it.initial.clone())
    }

    /// The paper's ◇: the states of `within` from which the system can force a visit to `target`.
    pub(crate) fn sys_pre(&self, target: &Bdd, within: &Bdd) -> Bdd {
        let Some(Monitors { updates, .. }) = &self.monitors else {
            return within & self.forces(target);
        };
        // Where a monitor has no next value, the system wins only if the environment has no move.
        let all = self.manager.constant(true);
        within & (updates.product(&all) | !self.rho_e.product(&all)) & self.forces(target)
    }

    /// A set that is ◇`target` within ◇`true`, and so within any set that the system can stay in.
    pub(crate) fn forces(&self, target: &Bdd) -> Bdd {
        let Some(Monitors { updates, others, .. }) = &self.monitors else {
            return !self.rho_e.product(&!self.answerable(target));
        };
        !updates.product(&self.rho_e.product(&!others.product(&self.primed(target))))
    }

    /// The paper's □: the states from which the environment can force a visit to `target`.
    pub(crate) fn env_pre(&self, target: &Bdd) -> Bdd {
        &self.states & self.rho_e.product(&!self.answerable(&(&self.states & !target)))
    }

    /// The states of `within` from which the players together can reach `target` in one step.
    pub(crate) fn joint_pre(&self, target: &Bdd, within: &Bdd) -> Bdd {
        let Some(Monitors { updates, others, .. }) = &self.monitors else {
            return within & self.rho_e.product(&self.answerable(target));
        };
        within & updates.product(&self.rho_e.product(&others.product(&self.primed(target))))
    }

    /// The first inputs that the system cannot answer with a state in `winning`; with `any_start`, those that
    /// it may have to answer with another.
    pub(crate) fn losing_first_inputs(&self, winning: &Bdd) -> Bdd {
        match self.any_start {
            true => &self.theta_e & self.theta_s.and_exists(&!winning, &self.outputs),
            false => &self.theta_e & !self.theta_s.and_exists(winning, &self.outputs),
        }
    }

    /// Whether the specification is realizable, if `winning` are the system's winning states.
    pub(crate) fn sys_wins_all_initial(&self, winning: &Bdd) -> bool {
        self.losing_first_inputs(winning).is_false()
    }
}

/// The states in which every variable is in its domain.
pub(crate) fn domains(encoding: &Encoding) -> Bdd {
    let of = |player| encoding.domains(player, Time::Current);
    encoding.manager.all([Player::Environment, Player::System].into_iter().flat_map(of))
}

/// Iterates `step` from `start` until nothing changes.
pub(crate) fn fixed_point(start: Bdd, mut step: impl FnMut(&Bdd) -> Bdd) -> Bdd {
    let mut current = start;
    loop {
        let next = step(&current);
        if next == current {
            return current;
        }
        current = next;
    }
}

/// Where a solver starts, when an earlier game has bounded the answer. The default is from scratch.
#[derive(Clone, Default)]
pub(crate) struct Start {
    /// For GR(1) a superset of the system's winning states; for Rabin(1) a subset of the environment's.
    pub(crate) z: Option<Bdd>,
    /// For GR(1) a subset of the system's winning states; for Rabin(1) a superset of the environment's.
    /// The memory of such a run says nothing of how to win from there.
    pub(crate) y: Option<Bdd>,
    /// The justice guarantee at which the first iteration of Z begins.
    pub(crate) goal: usize,
}
