//! A random environment that keeps the assumptions and is fair.
//!
//! Legal inputs alone are not enough: they may lead to a state with no legal input, or to one from which
//! a justice assumption can never be met. So the environment first finds the states of the closed loop
//! from which a fair run goes on (Emerson and Lei's fixed point), and stays among them. It wanders at
//! random, and takes a shortest way toward an assumption that has waited too long.

use synth_bdd::{Bdd, Encoding, Relation, Time, Var};
use synth_controller::{Controller, Program};
use synth_spec::{ElementId, Kind, Player, Role};

use super::{Hindrance, project};
use synth_check::fair::fair_states;
use synth_check::{Rules, functions_of};

/// The most steps that a justice assumption waits before the environment sets out for it.
const PATIENCE: usize = 24;
/// The mean number of steps between two draws of a new `change_rate`.
const STEPS_PER_RATE: u32 = 20;

pub(super) struct Environment<'a> {
    encoding: Encoding<'a>,
    controller: &'a Controller,
    /// The conjuncts of the first step, over next values.
    first: Vec<Bdd>,
    later: Relation,
    /// The next values of everything but the inputs.
    answers: Bdd,
    /// The states to stay in, as next values.
    arena: Bdd,
    assumptions: Vec<Assumption>,
    /// The assumption being steered for.
    pursued: Option<usize>,
    /// The chance that an input would like to change in a step.
    change_rate: f64,
    random: fastrand::Rng,
    pub(super) hindrance: Option<Hindrance>,
}

/// A justice assumption.
struct Assumption {
    /// Ring `k` holds the states from which it can be met within `k` steps.
    rings: Vec<Bdd>,
    patience: usize,
}

impl<'a> Environment<'a> {
    pub(super) fn new(
        encoding: Encoding<'a>,
        controller: &'a Controller,
        rules: &Rules,
        seed: u64,
    ) -> Self {
        let manager = encoding.manager.clone();
        manager.announce("finding the environment's fair moves");
        let bits = 0..controller.bit_count();
        let inputs = encoding.layout.bits_of(Player::Environment);
        let answers = manager.cube(bits.clone().filter(|bit| !inputs.contains(bit)).map(Var::next));
        let [first, later] =
            [(Kind::Initial, &controller.first), (Kind::Safety, &controller.later)]
                .map(|(kind, program)| conjuncts(&encoding, controller, rules, kind, program));
        let mut environment = Self {
            later: Relation::new(later, &manager.cube(bits.map(Var::next))),
            encoding,
            controller,
            first,
            answers,
            arena: manager.constant(true),
            assumptions: Vec::new(),
            pursued: None,
            change_rate: 0.5,
            random: fastrand::Rng::with_seed(seed),
            hindrance: None,
        };
        environment.plan();
        environment
    }

    /// Keeps as many justice assumptions as any run can, in their order.
    fn plan(&mut self) {
        let (spec, manager) = (self.encoding.spec, self.encoding.manager.clone());
        let justice = spec.constraints_of(Player::Environment, Kind::Justice);
        let justice: Vec<(ElementId, Bdd)> =
            justice.map(|c| (c.element, self.encoding.function(c.expr))).collect();
        // Only the model checker can vouch for a hint.
        let invariant = self.controller.hints.invariant.filter(|_| self.controller.origin.verified);
        let reachable =
            manager.all(functions_of(&manager, &self.controller.table, invariant.into_iter()));

        let all: Vec<Bdd> = justice.iter().map(|(_, met)| met.clone()).collect();
        if self.adopt(&reachable, &all) || !self.adopt(&reachable, &[]) {
            return;
        }
        let (mut kept, mut starved) = (Vec::new(), Vec::new());
        for (element, met) in justice {
            kept.push(met);
            if !self.adopt(&self.arena.unprimed(), &kept) {
                kept.pop();
                starved.push(element);
            }
        }
        self.hindrance = Some(Hindrance::Unfair(starved));
    }

    /// Plans for the runs within `states` that meet each of `justice` again and again, if one can start.
    fn adopt(&mut self, states: &Bdd, justice: &[Bdd]) -> bool {
        let fair = fair_states(states, justice, |states| self.before(states));
        let arena = fair.primed();
        let starts = !self.inputs_into(&arena, None).is_false();
        if starts {
            self.arena = arena;
            let assumption =
                |met| Assumption { rings: self.rings(&fair, met), patience: PATIENCE / 2 };
            self.assumptions = justice.iter().map(assumption).collect();
        }
        starts
    }

    fn before(&self, states: &Bdd) -> Bdd {
        self.later.product(&states.primed())
    }

    fn rings(&self, within: &Bdd, met: &Bdd) -> Vec<Bdd> {
        let mut rings = vec![within & met];
        while let Some(last) = rings.last().filter(|&last| last != within) {
            let wider = last | (within & self.before(last));
            if wider == *last {
                break;
            }
            rings.push(wider);
        }
        rings
    }

    /// The inputs that lead from the state `from`, or from the start, into a set of next states.
    fn inputs_into(&self, target: &Bdd, from: Option<&[bool]>) -> Bdd {
        let manager = &self.encoding.manager;
        let parts: Vec<Bdd> = match from {
            None => self.first.clone(),
            Some(bits) => {
                let here =
                    manager.minterm((0..).zip(bits).map(|(bit, &set)| (Var::current(bit), set)));
                self.later.clusters().map(|cluster| cluster.restrict(&here)).collect()
            }
        };
        manager.all(parts).and_exists(target, &self.answers)
    }

    /// The inputs after `state`, which holds every variable of the controller; or `None` if none is legal.
    pub(super) fn choose(&mut self, state: Option<&[i64]>) -> Option<Vec<i64>> {
        let bits = state.map(|state| self.bits(state));
        let target = bits.as_ref().and_then(|bits| self.steer(bits)).unwrap_or(self.arena.clone());
        let inputs = self.inputs_into(&target, bits.as_deref());
        let wish = self.wish(state);
        let picked = inputs.pick(|var| wish.get(var.bit()).is_some_and(|&set| set))?;
        Some(project(
            self.encoding.spec,
            Role::Input,
            &self.encoding.layout.decode(&picked, Time::Next),
        ))
    }

    /// The next ring toward an overdue justice assumption.
    fn steer(&mut self, bits: &[bool]) -> Option<Bdd> {
        let inside = |ring: &Bdd| ring.evaluate(|var| bits[var.bit()]);
        for (index, assumption) in self.assumptions.iter_mut().enumerate() {
            if inside(&assumption.rings[0]) {
                assumption.patience = self.random.usize(1..=PATIENCE);
                self.pursued.take_if(|pursued| *pursued == index);
            } else {
                assumption.patience = assumption.patience.saturating_sub(1);
            }
        }
        // Picking among the overdue at random starves none of them.
        if self.pursued.is_none() {
            let overdue =
                (0..self.assumptions.len()).filter(|&index| self.assumptions[index].patience == 0);
            self.pursued = self.random.choice(overdue.collect::<Vec<_>>());
        }
        let rings = &self.assumptions[self.pursued?].rings;
        Some(rings[rings.iter().position(inside)?.checked_sub(1)?].primed())
    }

    /// The bits that it would like next. Calm spells let the controller finish things, and restless ones
    /// interrupt it.
    fn wish(&mut self, state: Option<&[i64]>) -> Vec<bool> {
        if self.random.u32(..STEPS_PER_RATE) == 0 {
            self.change_rate = [0.02, 0.1, 0.4, 1.0][self.random.usize(..4)];
        }
        let value = |(index, variable): (usize, &synth_controller::Variable)| {
            let (low, high) = variable.domain.bounds();
            let kept = state.filter(|_| self.random.f64() >= self.change_rate);
            kept.map_or_else(|| self.random.i64(low..=high), |state| state[index])
        };
        let wish: Vec<i64> = self.controller.variables.iter().enumerate().map(value).collect();
        self.bits(&wish)
    }

    fn bits(&self, state: &[i64]) -> Vec<bool> {
        let bits = self.controller.variables.iter().zip(state).flat_map(|(variable, value)| {
            let offset = value - variable.domain.bounds().0;
            (0..variable.domain.width()).map(move |place| offset >> place & 1 == 1)
        });
        bits.collect()
    }
}

/// One step of the closed loop. What is legal comes from the specification and not from the controller's
/// checks, so that a controller that refuses a legal input is found out.
fn conjuncts(
    encoding: &Encoding,
    controller: &Controller,
    rules: &Rules,
    kind: Kind,
    program: &Program,
) -> Vec<Bdd> {
    let assumptions = encoding.spec.constraints_of(Player::Environment, kind);
    let mut parts = encoding.domains(Player::Environment, Time::Next);
    let written = encoding.constraints(assumptions).into_iter().flatten();
    parts.extend(written.map(|part| if kind == Kind::Initial { part.primed() } else { part }));
    let derived = if kind == Kind::Initial { &rules.first } else { &rules.later };
    parts.extend(functions_of(&encoding.manager, &rules.table, derived.iter().map(|it| it.holds)));

    let roots = program.assignments.iter().map(|assignment| assignment.root);
    let assigned =
        program.assignments.iter().zip(functions_of(&encoding.manager, &controller.table, roots));
    parts.extend(assigned.map(|(set, value)| encoding.manager.var(Var::next(set.bit)).iff(&value)));
    parts
}
