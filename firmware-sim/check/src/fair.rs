//! Paths and fair cycles in a graph of states.

use synth_bdd::{Bdd, Relation, Var};

/// A graph whose states are the values of the bits `0..bits`.
pub(crate) struct Graph {
    bits: usize,
    forward: Relation,
    backward: Relation,
}

impl Graph {
    /// There is an edge from the current to the next values where all `conjuncts` hold.
    pub(crate) fn new(manager: &synth_bdd::Manager, bits: usize, conjuncts: &[Bdd]) -> Self {
        let relation = |var: fn(usize) -> Var| {
            Relation::new(conjuncts.to_vec(), &manager.cube((0..bits).map(var)))
        };
        Self { bits, forward: relation(Var::current), backward: relation(Var::next) }
    }

    pub(crate) fn successors(&self, states: &Bdd) -> Bdd {
        self.forward.product(states).unprimed()
    }

    pub(crate) fn predecessors(&self, states: &Bdd) -> Bdd {
        self.backward.product(&states.primed())
    }

    /// One state of a set, if it has any.
    pub(crate) fn one(&self, states: &Bdd) -> Option<Bdd> {
        let values = states.pick(|_| false)?;
        let literals = (0..self.bits).map(Var::current).map(|var| (var, values[var.index()]));
        Some(states.manager().minterm(literals))
    }

    /// A shortest path inside `within` from a state of `from` to one of `to`, both ends included.
    pub(crate) fn path(&self, from: &Bdd, to: &Bdd, within: &Bdd) -> Option<Vec<Bdd>> {
        let mut ring = from & within;
        let mut seen = ring.clone();
        let mut rings = Vec::new();
        while !ring.intersects(to) {
            if ring.is_false() {
                return None;
            }
            let next = self.successors(&ring) & within & !&seen;
            seen |= &next;
            rings.push(std::mem::replace(&mut ring, next));
        }
        let mut path = vec![self.one(&(ring & to))?];
        for ring in rings.into_iter().rev() {
            path.push(self.one(&(ring & self.predecessors(path.last()?)))?);
        }
        path.reverse();
        Some(path)
    }

    /// Continues `run`, which ends in `fair`, a result of [`fair_states`], to a cycle inside it on which every
    /// condition of `fairness` is met. Also gives the index of the state that follows the last.
    pub(crate) fn lasso(
        &self,
        mut run: Vec<Bdd>,
        fair: &Bdd,
        fairness: &[Bdd],
    ) -> Option<(Vec<Bdd>, usize)> {
        // A tour that cannot be closed has left its first state's component for a lower one, so this ends.
        loop {
            let loop_start = run.len() - 1;
            for condition in fairness {
                let leg = self.path(run.last()?, condition, fair)?;
                run.extend(leg.into_iter().skip(1));
            }
            let onward = self.successors(run.last()?) & fair;
            match self.path(&onward, &run[loop_start], fair) {
                Some(mut back) => {
                    back.pop();
                    run.extend(back);
                    return Some((run, loop_start));
                }
                None => run.push(self.one(&onward)?),
            }
        }
    }
}

/// The states of `within` that start an endless path inside it on which every condition of `fairness`
/// holds again and again (Emerson and Lei).
pub fn fair_states(within: &Bdd, fairness: &[Bdd], predecessors: impl Fn(&Bdd) -> Bdd) -> Bdd {
    let mut z = within.clone();
    loop {
        // First the states with no endless path at all, which takes one step an iteration.
        loop {
            let going_on = &z & predecessors(&z);
            if going_on == z {
                break;
            }
            z = going_on;
        }
        let before = z.clone();
        for condition in fairness {
            let mut reaching = &z & condition;
            while reaching != z {
                let more = &reaching | (predecessors(&reaching) & &z);
                if more == reaching {
                    break;
                }
                reaching = more;
            }
            z = reaching;
        }
        if z == before {
            return z;
        }
    }
}
