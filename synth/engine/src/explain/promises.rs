//! Assumptions of the form "as long as the controller asks, the world will answer".

use synth_bdd::{Bdd, Time};
use synth_spec::{ElementId, Kind, Player, Role};

use super::parts::Parts;

/// A justice assumption such as `GF asked -> given` or `response(asked, given)`.
pub(super) struct Promise {
    /// The pattern, if it is one. A pattern remembers a request even after it is withdrawn.
    pub(super) pattern: Option<ElementId>,
    /// A condition on outputs.
    pub(super) asked: Bdd,
    /// A condition on inputs.
    pub(super) given: Bdd,
}

/// They are found by their meaning, so it does not matter how they are written.
pub(super) fn all(parts: &Parts) -> Vec<Promise> {
    let (spec, encoding, manager) = (parts.spec(), parts.encoding(), parts.manager());
    let hidden = spec.variable_ids().filter(|&id| spec.variable(id).role == Role::Hidden);
    let hidden = Vec::from_iter(hidden.flat_map(|id| encoding.layout.bits(id)));
    let [memory, next_memory] = [Time::Current, Time::Next]
        .map(|time| manager.cube(hidden.iter().map(|&bit| time.var(bit))));
    let [inputs, outputs] =
        [Player::Environment, Player::System].map(|it| encoding.cube(it, Time::Current));
    let justice = parts.arena.constraints(Player::Environment, Kind::Justice);
    let promises = justice.filter_map(|(constraint, conjuncts)| {
        let met = manager.all(conjuncts.to_vec());
        let updates = parts.arena.constraints(Player::System, Kind::Safety);
        let updates = updates.filter(|(it, _)| it.element == constraint.element);
        let updates = Vec::from_iter(updates.flat_map(|(_, conjuncts)| conjuncts).cloned());
        let pattern = (!updates.is_empty()).then_some(constraint.element);
        // A pattern's automaton notices a request one step later.
        let waiting = match updates.is_empty() {
            true => !met,
            false => (manager.all(updates) & met.clone())
                .and_exists(&!met.primed(), &next_memory)
                .exists(&memory),
        };
        if waiting.support().iter().any(|var| var.is_next()) {
            return None;
        }
        let (asked, missing) = (waiting.exists(&inputs), waiting.exists(&outputs));
        let is_promise = !asked.is_true() && !missing.is_true() && !waiting.is_false();
        (is_promise && waiting == &asked & &missing).then(|| Promise {
            pattern,
            asked,
            given: !missing,
        })
    });
    promises.collect()
}
