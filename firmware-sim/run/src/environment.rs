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
use synth_check::functions_of;

/// The most steps that a justice assumption waits before the environment sets out for it.
const PATIENCE: usize = 24;
/// The mean number of steps between two changes of temper.
const MOOD_STEPS: u32 = 20;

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
    duties: Vec<Duty>,
    /// The duty being steered for.
    pursued: Option<usize>,
    /// The chance that an input would like to change in a step.
    temper: f64,
    random: fastrand::Rng,
    pub(super) hindrance: Option<Hindrance>,
}

/// A justice assumption.
struct Duty {
    /// Ring `k` holds the states from which it can be met within `k` steps.
    rings: Vec<Bdd>,
    patience: usize,
}

impl<'a> Environment<'a> {
    pub(super) fn new(encoding: Encoding<'a>, controller: &'a Controller, seed: u64) -> Self {
        let manager = encoding.manager.clone();
        manager.announce("finding the environment's fair moves");
        let bits = 0..controller.bit_count();
        let inputs = encoding.layout.bits_of(Player::Environment);
        let answers = manager.cube(bits.clone().filter(|bit| !inputs.contains(bit)).map(Var::next));
        let [first, later] =
            [(Kind::Initial, &controller.first), (Kind::Safety, &controller.later)]
                .map(|(kind, program)| conjuncts(&encoding, controller, kind, program));
        let mut environment = Self {
            later: Relation::new(later, &manager.cube(bits.map(Var::next))),
            encoding,
            controller,
            first,
            answers,
            arena: manager.constant(true),
            duties: Vec::new(),
            pursued: None,
            temper: 0.5,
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
            let duty = |met| Duty { rings: self.rings(&fair, met), patience: PATIENCE / 2 };
            self.duties = justice.iter().map(duty).collect();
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
        for (index, duty) in self.duties.iter_mut().enumerate() {
            if inside(&duty.rings[0]) {
                duty.patience = self.random.usize(1..=PATIENCE);
                self.pursued.take_if(|pursued| *pursued == index);
            } else {
                duty.patience = duty.patience.saturating_sub(1);
            }
        }
        // Picking among the overdue at random starves none of them.
        if self.pursued.is_none() {
            let overdue = (0..self.duties.len()).filter(|&index| self.duties[index].patience == 0);
            self.pursued = self.random.choice(overdue.collect::<Vec<_>>());
        }
        let rings = &self.duties[self.pursued?].rings;
        Some(rings[rings.iter().position(inside)?.checked_sub(1)?].primed())
    }

    /// The bits that it would like next. Calm spells let the controller finish things, and restless ones
    /// interrupt it.
    fn wish(&mut self, state: Option<&[i64]>) -> Vec<bool> {
        if self.random.u32(..MOOD_STEPS) == 0 {
            self.temper = [0.02, 0.1, 0.4, 1.0][self.random.usize(..4)];
        }
        let value = |(index, variable): (usize, &synth_controller::Variable)| {
            let (low, high) = variable.domain.bounds();
            let kept = state.filter(|_| self.random.f64() >= self.temper);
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
    kind: Kind,
    program: &Program,
) -> Vec<Bdd> {
    let assumptions = |kind| encoding.spec.constraints_of(Player::Environment, kind);
    let of = |exprs: Vec<_>| encoding.conjuncts(&exprs).into_iter().flatten();
    let mut parts = encoding.domains(Player::Environment, Time::Next);
    let own = of(assumptions(kind).map(|constraint| constraint.expr).collect());
    parts.extend(own.map(|part| if kind == Kind::Initial { part.primed() } else { part }));
    let arrival =
        of(assumptions(Kind::Safety).filter_map(|constraint| constraint.arrival).collect());
    parts.extend(arrival.map(|part| part.primed()));

    let roots = program.assignments.iter().map(|assignment| assignment.root);
    let assigned =
        program.assignments.iter().zip(functions_of(&encoding.manager, &controller.table, roots));
    parts.extend(assigned.map(|(set, value)| encoding.manager.var(Var::next(set.bit)).iff(&value)));
    parts
}

/// Runs `work` with a manager that has the controller's bits, or else the specification's.
pub(super) fn with_encoding<'a, T: Send>(
    spec: &'a synth_spec::Spec,
    controller: Option<&Controller>,
    budget: &synth_bdd::Budget,
    work: impl FnOnce(Encoding<'a>) -> T + Send,
) -> Result<T, synth_bdd::Exhausted> {
    let hinted =
        controller.map(|controller| &controller.hints.order).filter(|order| !order.is_empty());
    let mut order = hinted.map_or_else(|| synth_bdd::Layout::new(spec).static_order(), Vec::clone);
    order.extend(order.len()..controller.map_or(0, Controller::bit_count));
    synth_bdd::run(&order, budget, |manager| work(Encoding::new(manager, spec)))
}
