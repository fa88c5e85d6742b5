//! Looks, among the reachable states, for one in which the wiring breaks an assumption.
//!
//! The world is taken to be helpful: sensors read whatever keeps the assumption, and a move ends when
//! it should. But a timer may fire at any step, and nobody presses a button just to keep an assumption.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_spec::{Constraint, ElementId, Kind, Player, Role};
use synth_wiring::{Quantity, Robot, Source};

use crate::values;

/// Each state has a value for every variable.
pub(super) enum Breach {
    /// This first state breaks it.
    First(Vec<i64>),
    /// The step from the one state to the inputs of the other breaks it.
    Later(Vec<i64>, Vec<i64>),
    /// From this state, its justice condition is never met if the outputs keep their values.
    Never(Vec<i64>),
}

pub(super) struct Search<'a> {
    encoding: Encoding<'a>,
    reachable: Bdd,
    /// The inputs that the facts allow in the first state, and in the next.
    first_facts: Bdd,
    facts: Bdd,
    /// No button is pressed in the next state, and each input is in its domain.
    quiet: Bdd,
    /// The cubes of the next values of the timers, and of all other inputs.
    timers: Bdd,
    others: Bdd,
    /// The system's legal steps that change no output, with its next values quantified.
    holding: Relation,
}

impl<'a> Search<'a> {
    pub(super) fn new(encoding: Encoding<'a>, robot: &Robot) -> Self {
        let (spec, manager) = (encoding.spec, &encoding.manager);
        let of = |kind, wanted: &dyn Fn(&Constraint) -> bool| {
            let chosen = spec.constraints.iter().filter(|it| it.kind == kind && wanted(it));
            encoding.constraints(chosen).concat()
        };
        let domains = |time| {
            [Player::Environment, Player::System].map(|it| encoding.domains(it, time)).concat()
        };
        let now = encoding.cube(Player::Environment, Time::Current)
            & encoding.cube(Player::System, Time::Current);
        let steps =
            Relation::new([of(Kind::Safety, &|_| true), domains(Time::Next)].concat(), &now);
        let mut reachable =
            manager.all([of(Kind::Initial, &|_| true), domains(Time::Current)].concat());
        let mut frontier = reachable.clone();
        while !frontier.is_false() {
            frontier = steps.product(&frontier).unprimed() & !&reachable;
            reachable |= &frontier;
        }

        // The environment's constraints in the wiring's text.
        let is_fact =
            |it: &Constraint| it.player == Player::Environment && spec.is_from_wiring(it.element);
        let in_domains = manager.all(encoding.domains(Player::Environment, Time::Next));
        let first_facts = manager.all(of(Kind::Initial, &is_fact)).primed() & &in_domains;
        let facts = manager.all(of(Kind::Safety, &is_fact)) & &in_domains;

        // An assumption that is added may name a reading in place first, and so change the numbering.
        let variable = |input: &synth_wiring::Input| {
            spec.variable_ids().find(|&id| spec.variable(id).name == input.name)
        };
        let released = robot.inputs.iter().filter_map(|input| {
            let is_button = matches!(
                input.source,
                Source::Button(_) | Source::Remote(_) | Source::Sensor(_, Quantity::Pressed)
            );
            let value = values::certain(input, [0]).filter(|_| is_button)?;
            Some(encoding.has_value(variable(input)?, Time::Next, value))
        });
        let quiet = manager.all(released) & &in_domains;
        let [timers, others] = [true, false].map(|wanted| {
            let is_timer = |input: &&synth_wiring::Input| {
                (matches!(input.source, Source::Timer(_))
                    && values::is_immediate(input)
                    && input.modulo.is_none())
                    == wanted
            };
            let bits = robot
                .inputs
                .iter()
                .filter(is_timer)
                .filter_map(variable)
                .flat_map(|id| encoding.layout.bits(id));
            manager.cube(bits.map(|bit| Time::Next.var(bit)))
        });

        let outputs = spec.variable_ids().filter(|&id| spec.variable(id).role == Role::Output);
        let unchanged = outputs
            .flat_map(|id| encoding.layout.bits(id))
            .map(|bit| manager.var(Time::Next.var(bit)).iff(&manager.var(Time::Current.var(bit))));
        let legal = [
            of(Kind::Safety, &|it| it.player == Player::System),
            encoding.domains(Player::System, Time::Next),
        ];
        let holding = Relation::new(
            legal.concat().into_iter().chain(unchanged),
            &encoding.cube(Player::System, Time::Next),
        );
        Self { encoding, reachable, first_facts, facts, quiet, timers, others, holding }
    }

    pub(super) fn breach(&self, assumption: ElementId) -> Option<Breach> {
        let (spec, manager) = (self.encoding.spec, &self.encoding.manager);
        let own = spec
            .constraints
            .iter()
            .filter(|it| it.element == assumption && it.player == Player::Environment);
        let state =
            |set: &Bdd, time| Some(self.encoding.layout.decode(&set.pick(|_| false)?, time));
        own.into_iter().find_map(|constraint| {
            let holds = manager.all(self.encoding.constraints([constraint]).concat());
            let first = |holds: &Bdd| {
                Some(Breach::First(state(&self.broken(holds, &self.first_facts), Time::Next)?))
            };
            let later = |holds: &Bdd| {
                let steps = self.broken(holds, &self.facts) & &self.reachable;
                Some(Breach::Later(state(&steps, Time::Current)?, state(&steps, Time::Next)?))
            };
            match constraint.kind {
                Kind::Initial => first(&holds.primed()),
                // `asm G e` over inputs alone is refused on arrival, like `asm alw e`.
                Kind::Safety if self.reads_only_current_inputs(&holds) => {
                    first(&holds.primed()).or_else(|| later(&holds.primed()))
                }
                Kind::Safety => later(&holds),
                Kind::Justice => {
                    let starved = self.starving(&holds) & self.could_meet(&holds);
                    Some(Breach::Never(state(&starved, Time::Current)?))
                }
            }
        })
    }

    fn reads_only_current_inputs(&self, function: &Bdd) -> bool {
        let inputs = self.encoding.layout.bits_of(Player::Environment);
        function.support().iter().all(|var| !var.is_next() && inputs.contains(&var.bit()))
    }

    /// The next inputs that `facts` allow, where no helpful world keeps the assumption although it could
    /// if the facts did not bind.
    fn broken(&self, holds: &Bdd, facts: &Bdd) -> Bdd {
        let kept = holds & &self.quiet;
        let is_possible = kept.exists(&(&self.timers & &self.others));
        is_possible & !facts.and_exists(&kept, &self.others) & facts & &self.quiet
    }

    /// The reachable states from which the facts keep `goal` false for ever, while no output changes.
    fn starving(&self, goal: &Bdd) -> Bdd {
        let (inputs, next_inputs) = (&self.facts & &self.quiet, &self.timers & &self.others);
        let mut states = &self.reachable & &!goal & inputs.exists(&next_inputs);
        loop {
            let escapes = inputs.and_exists(&!self.holding.product(&states.primed()), &next_inputs);
            if !states.intersects(&escapes) {
                return states;
            }
            states &= !escapes;
        }
    }

    /// The states from which `goal` could be met while no output changes, if the facts did not bind. Only
    /// from these is it the wiring that starves it, and not an output or a button.
    fn could_meet(&self, goal: &Bdd) -> Bdd {
        let (mut states, next_inputs) = (goal.clone(), &self.timers & &self.others);
        loop {
            let before =
                self.quiet.and_exists(&self.holding.product(&states.primed()), &next_inputs);
            if before.is_subset(&states) {
                return states;
            }
            states |= before;
        }
    }
}
