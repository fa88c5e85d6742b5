//! The moves of one step from a set of states, without the product of all the assignments.
//!
//! A bit that no large function reads, and whose own function is small, is *substituted*: a question about
//! it is turned into one about what it reads. The others are conjoined. Either way the answer is exact,
//! since each assignment gives its bit exactly one value from bits that are known before it.

use rustc_hash::FxHashSet;
use synth_bdd::{Bdd, Relation, Var};

/// An assignment of more nodes than this is conjoined.
const SMALL: usize = 300;

pub(super) struct Moves {
    /// The legal pairs of a state and an input, with the values of the conjoined bits.
    conjoined: Bdd,
    /// The other bits, the last assigned first, each with its assignment.
    substituted: Vec<(Var, Bdd)>,
}

impl Moves {
    /// `assignments` are in the order of the program; those that `prefer` takes are substituted if they can be.
    pub(super) fn new(
        legal: Bdd,
        assignments: Vec<(usize, Bdd)>,
        prefer: impl Fn(usize) -> bool,
    ) -> Self {
        let mut read: FxHashSet<Var> = FxHashSet::default();
        let (mut conjuncts, mut substituted) = (Vec::new(), Vec::new());
        for (bit, assignment) in assignments.into_iter().rev() {
            let var = Var::next(bit);
            if !read.contains(&var) && prefer(bit) && assignment.size() <= SMALL {
                substituted.push((var, assignment));
            } else {
                read.extend(assignment.support());
                conjuncts.push(assignment);
            }
        }
        let conjoined =
            conjuncts.into_iter().rev().fold(legal, |moves, assignment| moves & assignment);
        Self { conjoined, substituted }
    }

    /// Whether every move satisfies all of `conditions`.
    pub(super) fn all_satisfy(&self, conditions: impl Iterator<Item = Bdd>) -> bool {
        let open = conditions.map(|f| self.substitute(&f)).filter(|f| !f.is_true());
        // In clusters, since each test walks the moves anew.
        let open = Relation::new(open, &self.conjoined.manager().constant(true));
        open.clusters().all(|f| self.conjoined.is_subset(f))
    }

    /// The states with a move into `target`, which is over new bits. `new_bits` is the cube of them all.
    pub(super) fn sources(&self, target: &Bdd, new_bits: &Bdd) -> Bdd {
        self.conjoined.and_exists(&self.substitute(target), new_bits)
    }

    /// The new states. `old_bits` is the cube of all old bits.
    pub(super) fn entered(&self, old_bits: &Bdd) -> Bdd {
        let assignments = self.substituted.iter().map(|(_, assignment)| assignment.clone());
        Relation::new(assignments, old_bits).product(&self.conjoined)
    }

    fn substitute(&self, f: &Bdd) -> Bdd {
        let (mut f, mut read) = (f.clone(), f.support());
        for (var, assignment) in &self.substituted {
            if read.binary_search(var).is_ok() {
                f = f.and_exists(assignment, &f.manager().var(*var));
                read = f.support();
            }
        }
        f
    }
}
