//! What the initial and safety guarantees leave the system to choose in one step.

use synth_bdd::{Bdd, Encoding, Time};
use synth_spec::{Constraint, ElementId, ElementKind, Kind, Player, VarId};

use super::coverage::reads_next;

pub(super) struct Choices<'a> {
    pub(super) encoding: Encoding<'a>,
    /// Each constraint with its function. What only gives hidden variables their meaning comes first.
    constraints: Vec<(&'a Constraint, Bdd)>,
    domains: Bdd,
}

impl<'a> Choices<'a> {
    pub(super) fn new(encoding: Encoding<'a>) -> Self {
        let spec = encoding.spec;
        let own = spec
            .constraints
            .iter()
            .filter(|c| c.player == Player::System && c.kind != Kind::Justice);
        let mut own: Vec<&Constraint> = own.collect();
        own.sort_by_key(|constraint| {
            spec.element(constraint.element).kind == ElementKind::Guarantee
        });
        let functions = encoding.functions(&own.iter().map(|c| c.expr).collect::<Vec<_>>());
        let domains = encoding.manager.all(encoding.domains(Player::System, Time::Next));
        Self { encoding, constraints: own.into_iter().zip(functions).collect(), domains }
    }

    pub(super) fn minterm(&self, time: Time, values: impl IntoIterator<Item = Option<i64>>) -> Bdd {
        let known = self.encoding.spec.variable_ids().zip(values);
        let known = known.filter_map(|(id, value)| Some(self.encoding.has_value(id, time, value?)));
        self.encoding.manager.all(known)
    }

    /// What each constraint asks of the next values that are not `known`, after the state `before`.
    /// A `G` without `next` counts for the new state, which it will be asked of one step later.
    fn asked(&self, before: Option<&[i64]>, known: &[Option<i64>]) -> Vec<(ElementId, Bdd)> {
        let past = before.unwrap_or_default().iter().copied().map(Some);
        let facts =
            self.minterm(Time::Current, past) & self.minterm(Time::Next, known.iter().copied());
        let asked = |(constraint, function): &(&Constraint, Bdd)| {
            let function = match (constraint.kind, before) {
                (Kind::Initial, None) => function.primed(),
                (Kind::Safety, _) if !reads_next(self.encoding.spec, constraint.expr) => {
                    function.primed()
                }
                (Kind::Safety, Some(_)) => function.clone(),
                _ => return None,
            };
            Some((constraint.element, function.restrict(&facts)))
                .filter(|(_, asked)| !asked.is_true())
        };
        self.constraints.iter().filter_map(asked).collect()
    }

    /// Gives the variables that are not `known` values that break as little as they can.
    pub(super) fn complete(&self, before: Option<&[i64]>, known: &[Option<i64>]) -> Vec<i64> {
        let mut allowed = self.domains.clone();
        for (_, asked) in self.asked(before, known) {
            if allowed.intersects(&asked) {
                allowed &= asked;
            }
        }
        let picked = allowed.pick(|_| false).unwrap_or_default();
        let chosen = self.encoding.layout.decode(&picked, Time::Next);
        known.iter().zip(chosen).map(|(known, chosen)| known.unwrap_or(chosen)).collect()
    }

    /// A minimal set of guarantees that leave `variable` no other value than `value`, if there is one.
    pub(super) fn forcing(
        &self,
        before: Option<&[i64]>,
        known: &[Option<i64>],
        variable: VarId,
        value: i64,
    ) -> Option<Vec<ElementId>> {
        let otherwise = &self.domains & !self.encoding.has_value(variable, Time::Next, value);
        let asked = self.asked(before, known);
        let excludes = |elements: &[ElementId]| {
            let parts = asked.iter().filter(|(element, _)| elements.contains(element));
            parts.fold(otherwise.clone(), |left, (_, part)| left & part).is_false()
        };
        let mut needed: Vec<ElementId> = asked.iter().map(|(element, _)| *element).collect();
        needed.sort_unstable();
        needed.dedup();
        if !excludes(&needed) {
            return None;
        }
        let is_guarantee =
            |id: &ElementId| self.encoding.spec.element(*id).kind == ElementKind::Guarantee;
        // Definitions stay until the guarantees are few, and are named only if no guarantee is.
        for guarantees in [true, false] {
            for element in needed.clone().iter().rev().filter(|id| is_guarantee(id) == guarantees) {
                let without: Vec<_> = needed.iter().copied().filter(|id| id != element).collect();
                if excludes(&without) {
                    needed = without;
                }
            }
        }
        if needed.iter().any(is_guarantee) {
            needed.retain(is_guarantee);
        }
        Some(needed)
    }

    /// The other values of `variable` that break no guarantee in this step, at most `most` of them.
    pub(super) fn alternatives(
        &self,
        before: Option<&[i64]>,
        known: &[Option<i64>],
        (variable, value): (VarId, i64),
        most: usize,
    ) -> Vec<i64> {
        let asked = self.asked(before, known).into_iter().map(|(_, asked)| asked);
        let mut left = &self.domains & self.encoding.manager.all(asked);
        let mut last = value;
        let next = || {
            left &= !self.encoding.has_value(variable, Time::Next, last);
            last =
                self.encoding.layout.decode(&left.pick(|_| false)?, Time::Next)[variable.index()];
            Some(last)
        };
        let mut values: Vec<i64> = std::iter::from_fn(next).take(most).collect();
        values.sort_unstable();
        values
    }
}
