//! A short proof for controllers of the usual shape. It is sufficient, not necessary.
//!
//! Safety: the claimed invariant holds after the first step and is kept by every later one, and every step
//! from it is correct and answers exactly the inputs that keep the assumptions.
//!
//! Caveats: some first input is answered, and a trap can be entered only if the invariant has a state of it.
//! Likewise, the controller can break an assumption itself only if some step from the invariant does.
//!
//! Justice: (1) the counter only ever moves to the first goal, from its own onward, that the new state
//! fails, and stays if the state meets all; (2) for each goal, no fair cycle of the invariant has the
//! counter at that goal and never meets it. Take a fair run. If its counter comes to rest, then by (2) it
//! meets that goal again and again, and by (1) each such state meets all goals. If not, the counter goes
//! round for ever, and by (1) it passes a goal only in a state that meets it.

use std::cell::Cell;

use synth_bdd::{Bdd, Relation, Time, Var};
use synth_spec::Player;

use super::closed_loop::{ClosedLoop, Step};
use super::fair::fair_states;
use super::moves::Moves;
use super::rules::Breach;

/// How far the short proof gets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Induction {
    Failed,
    /// The controller is correct, but there may be caveats.
    MayHaveCaveats,
    Proven,
}

/// Tries the proof for the first step, and for the values of the counter that `is_mine` takes. The controller
/// is correct if it succeeds for every value.
pub(super) fn prove(closed: &ClosedLoop, is_mine: impl Fn(usize) -> bool) -> Induction {
    let Some(invariant) = &closed.claimed_invariant else { return Induction::Failed };
    let goals = closed.goals.len().max(1);
    let reads_new = invariant.support().iter().any(|var| var.is_next());
    if reads_new || goals > 1 << closed.counter_bits.len() {
        return Induction::Failed;
    }
    let slices = (0..goals).map(|j| invariant.restrict(&closed.counter_is(Time::Current, j)));
    let invariant = Vec::from_iter(slices);
    let [counter, kept] = counted_on(closed, &invariant);
    let (arrives, breaks_itself) = (closed.arrives(), Cell::new(false));
    let proof = Proof { closed, invariant, counter, kept, arrives, breaks_itself };
    let anywhere = closed.manager().constant(true);
    let [first, later] = [&closed.first, &closed.later].map(|step| proof.obligations(step));
    let starts = |moves: Moves| moves.sources(&proof.arrives).is_true();
    let is_correct = proof.step(&closed.first, &first, 0, &anywhere).is_some_and(starts)
        && (0..goals).filter(|&j| is_mine(j)).all(|j| proof.goal(j, &later));
    if !is_correct {
        Induction::Failed
    } else if proof.breaks_itself.get()
        || closed.traps.iter().any(|it| closed.may_reach(&it.states))
    {
        Induction::MayHaveCaveats
    } else {
        Induction::Proven
    }
}

struct Proof<'a> {
    closed: &'a ClosedLoop<'a>,
    /// The invariant's states for each value of the counter. By (1) it takes no other value.
    invariant: Vec<Bdd>,
    /// See [`counted_on`].
    counter: Vec<Bdd>,
    kept: Vec<Bdd>,
    /// That the new state breaks no assumption on arrival.
    arrives: Bdd,
    /// Whether one of the steps so far breaks an assumption that another answer would keep.
    breaks_itself: Cell<bool>,
}

impl Proof<'_> {
    /// The obligations of a step, in clusters, since each takes a walk through the moves.
    fn obligations(&self, step: &Step) -> Vec<Bdd> {
        let all = step.obligations.iter().map(|obligation| obligation.holds.clone());
        let (mut counting, others): (Vec<_>, Vec<_>) = all.partition(|f| self.reads_counter(f));
        counting.extend(
            Relation::new(others, &self.closed.manager().constant(true)).clusters().cloned(),
        );
        counting
    }

    fn reads_counter(&self, f: &Bdd) -> bool {
        f.support().iter().any(|var| self.closed.counter_bits.contains(&var.bit()))
    }

    fn goal(&self, j: usize, obligations: &[Bdd]) -> bool {
        let closed = self.closed;
        closed.manager().announce(format_args!(
            "verifying: goal {} of {}",
            j + 1,
            self.invariant.len()
        ));
        let Some(moves) = self.step(&closed.later, obligations, j, &self.invariant[j]) else {
            return false;
        };
        let Some((_, goal)) = closed.goals.get(j) else { return true };
        // While the new state fails the goal, the counter stays, so these moves are all that matter.
        let pursuing = &self.invariant[j] & !goal;
        let arrives = (!goal).primed() & &self.arrives;
        // Each such new state is in `pursuing`, so what a set says of other states is free to choose.
        let predecessors =
            |states: &Bdd| moves.sources(&(states.restrict(&pursuing).primed() & &arrives));
        fair_states(&pursuing, &closed.fairness, predecessors).is_false()
    }

    /// The moves that `step` computes from `states` with the counter at `j`, if all of them are correct.
    /// They leave out the new counter, which is checked by itself.
    fn step(&self, step: &Step, obligations: &[Bdd], j: usize, states: &Bdd) -> Option<Moves> {
        let closed = self.closed;
        let manager = closed.manager();
        let at_j = closed.counter_is(Time::Current, j);
        let here = |f: &Bdd| f.restrict(&at_j);

        let offered = manager.all(closed.inputs.iter().cloned());
        let rules = step.rules.iter().filter(|rule| rule.breach != Breach::Arrival);
        let kept = manager.all(rules.map(|rule| rule.holds.clone()));
        if states.intersects(&((manager.all(step.checks.iter().map(here)) ^ &kept) & &offered)) {
            return None;
        }
        let legal = offered & kept;

        let assignments = step.assignments.iter().map(|(bit, assignment)| (*bit, here(assignment)));
        let (counting, assignments): (Vec<_>, Vec<_>) =
            assignments.partition(|(bit, _)| closed.counter_bits.contains(bit));
        if assignments.iter().any(|(_, assignment)| self.reads_counter(assignment)) {
            return None;
        }
        let counting = manager.all(counting.into_iter().map(|(_, assignment)| assignment));
        let inputs = closed.encoding.layout.bits_of(Player::Environment);
        let moves = Moves::new(states.clone(), legal, &inputs, assignments, |bit| {
            closed.output_bits.contains(&bit)
        });

        if !self.breaks_itself.get() {
            let mut chosen = step.blames.chosen_breaches();
            self.breaks_itself.set(chosen.any(|(_, breach)| !moves.all_satisfy(&!breach)));
        }

        let arrival_passed = manager.all(step.arrival_checks.iter().map(here));
        let new_counter = manager.cube(closed.counter_bits.clone().map(Var::next));
        let counted = |f: &Bdd| {
            if self.reads_counter(f) { counting.and_exists(f, &new_counter) } else { f.clone() }
        };
        let own = [
            self.counter[j].clone(),
            arrival_passed.iff(&self.arrives),
            &self.kept[j] | !&self.arrives,
        ];
        obligations.iter().chain(&own).all(|f| moves.all_satisfy(&counted(f))).then_some(moves)
    }
}

/// For each old value of the counter: what (1) asks of the new counter, and what the `invariant` then asks of
/// the new state.
fn counted_on(closed: &ClosedLoop, invariant: &[Bdd]) -> [Vec<Bdd>; 2] {
    let met = Vec::from_iter(closed.goals.iter().map(|(_, goal)| goal.primed()));
    let counter = (0..invariant.len()).map(|j| closed.counter_is(Time::Next, j)).collect();
    let invariant = invariant.iter().map(Bdd::primed).collect();
    [counter, invariant].map(|cases| at_first_unmet(&met, cases))
}

/// For each `j`, the case of the first goal from `j` onward that is not `met`, or case `j` if all are.
fn at_first_unmet(met: &[Bdd], cases: Vec<Bdd>) -> Vec<Bdd> {
    let Some(last) = cases.last() else { return cases };
    let all_met = last.manager().all(met.iter().cloned());
    let (mut further, mut chosen) = (last.clone(), cases.clone());
    // The first round only finds what follows the last goal.
    for _ in 0..2 {
        for j in (0..met.len()).rev() {
            further = met[j].ite(&further, &cases[j]);
            chosen[j] = further.clone();
        }
    }
    chosen.iter().zip(&cases).map(|(chosen, own)| all_met.ite(own, chosen)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counter_stops_at_the_first_goal_that_is_not_met() {
        const GOALS: usize = 5;
        let order = Vec::from_iter(0..GOALS);
        let ended = synth_bdd::run(&order, &Default::default(), |manager| {
            let [met, cases] = [Var::current, Var::next]
                .map(|var| Vec::from_iter(order.iter().map(|&bit| manager.var(var(bit)))));
            for (j, found) in at_first_unmet(&met, cases.clone()).into_iter().enumerate() {
                let last_to_first = (j..GOALS).chain(0..j).rev();
                let plain = last_to_first
                    .fold(cases[j].clone(), |further, goal| met[goal].ite(&further, &cases[goal]));
                assert_eq!(found, plain);
            }
        });
        assert_eq!(ended, Ok(()));
    }
}
