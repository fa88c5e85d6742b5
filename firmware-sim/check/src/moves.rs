//! The moves of one step from a set of states, without one diagram of them all.
//!
//! The legal inputs and the assignments are kept apart, and a question passes through one after the other.
//! Assignments are *conjoined* for as long as that stays small. The rest are *substituted*: a question about
//! such a bit is turned into one about what it reads. That is done last for a bit that reads only the old
//! state. Every way is exact, since each assignment gives its bit exactly one value from bits known before.

use rustc_hash::FxHashSet;
use synth_bdd::{Bdd, Relation, Var};

/// A bit that is no output is substituted if its assignment has no more nodes than this.
const SMALL: usize = 300;
/// The conjunction may have this many times the nodes of its operands.
const GROWTH: usize = 8;

pub(super) struct Moves {
    /// The states from which the step is taken.
    states: Bdd,
    /// The legal pairs of a state and an input. It is right only in `states`.
    legal: Bdd,
    /// The cube of the inputs that no legal pair changes. Their old values stand in for the new ones.
    unchanged: Bdd,
    /// The values of the conjoined bits, for at least the legal pairs.
    conjoined: Bdd,
    /// The other bits, the last assigned first, each with its assignment.
    substituted: Vec<(Var, Bdd)>,
    /// The assignments that read only the old state. Its product quantifies their bits.
    from_old: Relation,
    /// The cubes of the new values of the inputs, and of the conjoined and substituted bits.
    inputs: Bdd,
    assigned: Bdd,
}

impl Moves {
    /// `assignments` are in the order of the program, and `inputs` are the inputs' bits.
    pub(super) fn new(
        states: Bdd,
        legal: Bdd,
        inputs: &[usize],
        assignments: Vec<(usize, Bdd)>,
        is_output: impl Fn(usize) -> bool,
    ) -> Self {
        let manager = legal.manager().clone();
        let changes = |bit| manager.var(Var::current(bit)) ^ manager.var(Var::next(bit));
        let unchanged = inputs.iter().filter(|&&bit| !states.intersects(&(&legal & changes(bit))));
        let unchanged = manager.cube(unchanged.map(|&bit| Var::current(bit)));
        let legal = legal.holding(&unchanged);
        let reads_old = |(bit, assignment): &(usize, Bdd)| {
            assignment.support().iter().all(|var| !var.is_next() || var.bit() == *bit)
        };
        let (from_old, assignments): (Vec<_>, Vec<_>) =
            assignments.into_iter().partition(reads_old);
        let cube = |all: &[(usize, Bdd)]| manager.cube(all.iter().map(|&(bit, _)| Var::next(bit)));
        let assigned = cube(&assignments);
        let from_old = Relation::new(from_old.iter().map(|(_, f)| f.clone()), &cube(&from_old));

        let mut read: FxHashSet<Var> = FxHashSet::default();
        let (mut conjuncts, mut substituted) = (Vec::new(), Vec::new());
        for (bit, assignment) in assignments.into_iter().rev() {
            let (var, assignment) = (Var::next(bit), assignment.holding(&unchanged));
            if !read.contains(&var) && !is_output(bit) && assignment.size() <= SMALL {
                substituted.push((var, assignment));
            } else {
                read.extend(assignment.support());
                conjuncts.push((var, assignment));
            }
        }

        // What the assignments do with illegal pairs is of no interest, and would only take nodes.
        let unread = [&states, &legal].into_iter().flat_map(Bdd::support);
        let unread = manager.cube(unread.filter(|var| !read.contains(var)));
        let mut conjoined = states.and_exists(&legal, &unread);
        let most =
            GROWTH * (conjoined.size() + conjuncts.iter().map(|(_, f)| f.size()).sum::<usize>());
        while let size = conjoined.size()
            && size <= most
            && let Some((_, mut batch)) = conjuncts.pop()
        {
            // Each conjunction is a walk through `conjoined`, so small assignments go in together.
            let is_small = |f: &Bdd| f.size() <= size / 3;
            while is_small(&batch)
                && let Some((_, next)) = conjuncts.pop_if(|(_, f)| is_small(f))
            {
                batch &= next;
            }
            conjoined &= batch;
        }
        // None of these reads a bit that is already to be substituted.
        substituted.extend(conjuncts);
        let inputs = manager.cube(inputs.iter().copied().map(Var::next));
        Self { states, legal, unchanged, conjoined, substituted, from_old, inputs, assigned }
    }

    /// Whether every move satisfies `condition`.
    pub(super) fn all_satisfy(&self, condition: &Bdd) -> bool {
        // A monitor's own constraint holds by its assignment alone, which is quick to see.
        let is_small = condition.size() <= 4 * SMALL;
        let broken = if is_small { self.from_old.product(&!condition) } else { !condition };
        !self.sources(&broken).intersects(&self.states)
    }

    /// The states with a move that satisfies `condition`. Outside `self.states` the result means nothing.
    pub(super) fn sources(&self, condition: &Bdd) -> Bdd {
        let mut f = condition.holding(&self.unchanged);
        let mut read = if self.substituted.is_empty() { Vec::new() } else { f.support() };
        for (var, assignment) in &self.substituted {
            if read.binary_search(var).is_ok() {
                f = f.and_exists(assignment, &f.manager().var(*var));
                read = f.support();
            }
        }
        let pairs = self.conjoined.and_exists(&f, &self.assigned);
        self.from_old.product(&self.legal.and_exists(&pairs, &self.inputs))
    }
}
