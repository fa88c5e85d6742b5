//! A short proof for controllers of the usual shape. It is sufficient, not necessary.
//!
//! Safety: the claimed invariant holds after the first step and is kept by every later one, and every step
//! from it is correct and answers exactly the inputs that keep the assumptions.
//!
//! No caveat: the invariant holds no state of a trap, and some first input is answered.
//!
//! Justice: (1) the counter only ever moves to the first goal, from its own onward, that the new state
//! fails, and stays if the state meets all; (2) for each goal, no fair cycle of the invariant has the
//! counter at that goal and never meets it. Take a fair run. If its counter comes to rest, then by (2) it
//! meets that goal again and again, and by (1) each such state meets all goals. If not, the counter goes
//! round for ever, and by (1) it passes a goal only in a state that meets it.

use synth_bdd::{Bdd, Time, Var};

use super::closed_loop::{ClosedLoop, Step};
use super::fair::fair_states;
use super::moves::Moves;
use super::rules::Breach;

pub(super) fn proves(closed: &ClosedLoop) -> bool {
    let Some(invariant) = &closed.claimed_invariant else { return false };
    let goals = closed.goals.len().max(1);
    let reads_new = invariant.support().iter().any(|var| var.is_next());
    let is_trapped = closed.traps.iter().any(|trap| trap.states.intersects(invariant));
    if reads_new || is_trapped || goals > 1 << closed.counter_bits.len() {
        return false;
    }
    let slices = (0..goals).map(|j| invariant.restrict(&closed.counter_is(Time::Current, j)));
    let proof = Proof { closed, invariant: slices.collect() };
    let anywhere = closed.manager().constant(true);
    let starts =
        |moves: Moves| moves.sources(&closed.arrives(), &closed.cube(Time::Next)).is_true();
    proof.step(&closed.first, 0, &anywhere).is_some_and(starts) && (0..goals).all(|j| proof.goal(j))
}

struct Proof<'a> {
    closed: &'a ClosedLoop<'a>,
    /// The invariant's states for each value of the counter. By (1) it takes no other value.
    invariant: Vec<Bdd>,
}

impl Proof<'_> {
    fn goal(&self, j: usize) -> bool {
        let closed = self.closed;
        closed.manager().announce(format_args!(
            "verifying: goal {} of {}",
            j + 1,
            self.invariant.len()
        ));
        let Some(moves) = self.step(&closed.later, j, &self.invariant[j]) else { return false };
        let Some((_, goal)) = closed.goals.get(j) else { return true };
        // While the new state fails the goal, the counter stays, so these moves are all that matter.
        let new_bits = closed.cube(Time::Next);
        let arrives = closed.arrives();
        let predecessors = |states: &Bdd| moves.sources(&(states.primed() & &arrives), &new_bits);
        fair_states(&(&self.invariant[j] & !goal), &closed.fairness, predecessors).is_false()
    }

    /// The moves that `step` computes from `states` with the counter at `j`, if all of them are correct.
    /// They leave out the new counter, which is checked by itself.
    fn step(&self, step: &Step, j: usize, states: &Bdd) -> Option<Moves> {
        let closed = self.closed;
        let manager = closed.manager();
        let at_j = closed.counter_is(Time::Current, j);
        let here = |f: &Bdd| f.restrict(&at_j);
        let reads_counter =
            |f: &Bdd| f.support().iter().any(|var| closed.counter_bits.contains(&var.bit()));

        let offered = states & manager.all(closed.inputs.iter().cloned());
        let rules = step.rules.iter().filter(|rule| rule.breach != Breach::Arrival);
        let legal = rules.fold(offered.clone(), |legal, rule| legal & &rule.holds);
        let passed = step.checks.iter().fold(offered, |passed, check| passed & here(check));
        if passed != legal {
            return None;
        }

        let assignments = step.assignments.iter().map(|(bit, assignment)| (*bit, here(assignment)));
        let (counting, assignments): (Vec<_>, Vec<_>) =
            assignments.partition(|(bit, _)| closed.counter_bits.contains(bit));
        if assignments.iter().any(|(_, assignment)| reads_counter(assignment)) {
            return None;
        }
        let counting = manager.all(counting.into_iter().map(|(_, assignment)| assignment));
        let moves = Moves::new(legal, assignments, |bit| !closed.output_bits.contains(&bit));

        let (expected, kept) = self.counted_on(j);
        let arrives = closed.arrives();
        let arrival_passed = manager.all(step.arrival_checks.iter().map(here));
        let new_counter = manager.cube(closed.counter_bits.clone().map(Var::next));
        let counted =
            |f: Bdd| if reads_counter(&f) { counting.and_exists(&f, &new_counter) } else { f };
        let obligations = step.obligations.iter().map(|obligation| obligation.holds.clone());
        let correct = moves
            .all_satisfy(obligations.chain([expected, arrival_passed.iff(&arrives)]).map(counted));
        let entered = moves.entered(&closed.cube(Time::Current)) & arrives;
        (correct && kept.iter().all(|(when, then)| (&entered & when).is_subset(then)))
            .then_some(moves)
    }

    /// What (1) asks of the new counter after `j`; and for each goal that it may stop at, the new states
    /// in which it does and the invariant that they must then keep.
    fn counted_on(&self, j: usize) -> (Bdd, Vec<(Bdd, Bdd)>) {
        let closed = self.closed;
        let mut expected = closed.manager().constant(false);
        let mut kept = Vec::new();
        let mut stop = |goal: usize, when: Bdd| {
            expected |= &when & closed.counter_is(Time::Next, goal);
            kept.push((when, self.invariant[goal].primed()));
        };
        let mut all_met = closed.manager().constant(true);
        for goal in (j..closed.goals.len()).chain(0..j) {
            let met = closed.goals[goal].1.primed();
            stop(goal, &all_met & !&met);
            all_met &= met;
        }
        stop(j, all_met);
        (expected, kept)
    }
}
