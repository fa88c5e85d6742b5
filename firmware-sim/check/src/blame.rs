//! Whose doing a broken assumption is, worked out from the specification alone.
//!
//! A refusal halts the robot if the input breaks a fatal assumption. The [rules](crate::rules) judge a doom or
//! an arrival by the answers that keep the guarantees, and an input that breaks some other assumption too may
//! have none. So a refused input is also judged with the guarantees set aside. The outputs are then free, and
//! the memory still follows its definitions.
//!
//! A safety assumption without `next` may read an output, or memory that depends on one. If the controller's
//! answer breaks it and another answer would not, that is the controller's doing and not the world's.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_controller::{Controller, Edge};
use synth_spec::{Constraint, ElementId, Kind, Player};

use crate::rules::{self, Breach, Rule};
use crate::traps;

/// What tells whose doing it is that the first step, or a later one, breaks an assumption.
#[derive(Clone, Debug)]
pub struct Blames<Function = Edge> {
    /// What the fatal assumptions ask of an input, with the guarantees set aside. These judge only a refused
    /// step, and read no answer. There are none unless the controller recovers.
    pub foreseen: Vec<Rule<Function>>,
    /// What each safety assumption asks of the new state, if that depends on the answer.
    pub conditions: Vec<Rule<Function>>,
    /// That some answer keeps the guarantees, and all that the safety assumptions ask of the new state. It is
    /// false if there are no `conditions`.
    pub has_choice: Function,
}

impl Default for Blames {
    fn default() -> Self {
        Self { foreseen: Vec::new(), conditions: Vec::new(), has_choice: Edge::FALSE }
    }
}

impl<Function> Blames<Function> {
    /// Converts each function, always in the same order.
    pub(crate) fn map<Other>(self, mut convert: impl FnMut(Function) -> Other) -> Blames<Other> {
        let [foreseen, conditions] = [self.foreseen, self.conditions]
            .map(|rules| rules.into_iter().map(|rule| rule.map(&mut convert)).collect());
        Blames { foreseen, conditions, has_choice: convert(self.has_choice) }
    }
}

impl Blames<Bdd> {
    /// For each assumption, the moves that break it although another answer would break none.
    pub(crate) fn chosen_breaches(&self) -> impl Iterator<Item = (ElementId, Bdd)> {
        self.conditions.iter().map(|rule| (rule.element, &self.has_choice & !&rule.holds))
    }
}

/// Those of the first step and of the later ones. `controller` tells which assumptions are fatal.
pub(crate) fn find(encoding: &Encoding, controller: Option<&Controller>) -> [Blames<Bdd>; 2] {
    let Encoding { spec, manager, .. } = encoding;
    let answers = encoding.cube(Player::System, Time::Next);
    let mut conditions =
        Vec::from_iter(spec.constraints_of(Player::Environment, Kind::Safety).map(|it| Rule {
            element: it.element,
            breach: Breach::Arrival,
            holds: encoding.state_condition(it).primed(),
        }));
    let all = conditions.clone();
    conditions.retain(|rule| rule.holds.exists(&answers) != rule.holds);
    let has_choice = |kind| match conditions.is_empty() {
        true => manager.constant(false),
        false => answering(encoding, kind, spec.constraints.iter())
            .product(&manager.all(all.iter().map(|rule| rule.holds.clone()))),
    };
    let recovering = controller.filter(|it| crate::recovers(it));
    let [first, later] = recovering.map_or_else(Default::default, |it| foreseen(encoding, it));
    [(Kind::Initial, first), (Kind::Safety, later)].map(|(kind, foreseen)| Blames {
        foreseen,
        conditions: conditions.clone(),
        has_choice: has_choice(kind),
    })
}

fn foreseen(encoding: &Encoding, controller: &Controller) -> [Vec<Rule<Bdd>>; 2] {
    let Encoding { spec, manager, .. } = encoding;
    let is_fatal = |element| !controller.recovers_from_named(&spec.element(element).name);
    let justice = spec.constraints_of(Player::Environment, Kind::Justice);
    let justice = Vec::from_iter(justice.filter(|it| is_fatal(it.element)));
    let mut arrivals = rules::on_arrival(encoding);
    arrivals.retain(|rule| is_fatal(rule.element));
    if justice.is_empty() && arrivals.is_empty() {
        return Default::default();
    }

    let stays = spec.constraints.iter().zip(encoding.left_without_guarantees());
    let left = Vec::from_iter(stays.filter_map(|(constraint, stays)| stays.then_some(constraint)));
    let traps = traps::find_under(encoding, &left, &justice);
    let answers = encoding.cube(Player::System, Time::Next);
    [Kind::Initial, Kind::Safety].map(|kind| {
        let answering = answering(encoding, kind, left.iter().copied());
        // A definition may leave no answer either, as that of a counter does at the end of its range.
        let unanswerable = !answering.product(&manager.constant(true));
        let can_keep =
            |holds: Bdd| answering.product(&holds) | (&unanswerable & holds.exists(&answers));
        let arrivals = arrivals.iter().map(|rule| rule.clone().map(can_keep));
        let rules = rules::against_dooms(kind, &traps).chain(arrivals);
        rules.filter(|rule| !rule.holds.is_true()).collect()
    })
}

/// Its product with a set of new states is the inputs that have an answer in it, under those `constraints`
/// that bind the system in a step of this `kind`.
fn answering<'a>(
    encoding: &Encoding,
    kind: Kind,
    constraints: impl Iterator<Item = &'a Constraint>,
) -> Relation {
    let own = constraints.filter(|it| (it.player, it.kind) == (Player::System, kind));
    let conjuncts = encoding.constraints(own).into_iter().flatten();
    // The first step has only new bits.
    let conjuncts = conjuncts.map(|f| if kind == Kind::Initial { f.primed() } else { f });
    Relation::new(
        conjuncts.chain(encoding.domains(Player::System, Time::Next)),
        &encoding.cube(Player::System, Time::Next),
    )
}
