//! Small functions for demands that leave most points open.

use synth_bdd::Bdd;

use crate::thresholds::NEIGHBOURS;

/// Where a function must be true, and where false.
#[derive(Clone)]
pub(super) struct Demand {
    pub(super) on: Bdd,
    pub(super) off: Bdd,
}

impl Demand {
    /// Takes on `other` too, unless the two contradict each other.
    fn absorb(&mut self, other: &Demand) -> bool {
        let compatible = !self.on.intersects(&other.off) && !self.off.intersects(&other.on);
        if compatible {
            self.on |= &other.on;
            self.off |= &other.off;
        }
        compatible
    }

    /// A function that meets the demand, at little cost.
    pub(super) fn plain(&self) -> Bdd {
        let restricted = self.on.restrict(&(&self.on | &self.off));
        smaller(smaller(restricted, self.on.clone()), !&self.off)
    }

    /// A small function that meets the demand. For as long as the `allowance` of work lasts, it forgets
    /// variables that it can do without.
    fn minimized(mut self, allowance: u64) -> Bdd {
        let manager = self.on.manager().clone();
        let care = &self.on | &self.off;
        let plain = self.on.restrict(&care);
        if allowance == 0 {
            return plain;
        }
        let end = manager.work() + allowance;
        let read = plain.support();
        let unread = care.support().into_iter().filter(|var| read.binary_search(var).is_err());
        let unread = manager.cube(unread);
        for forgotten in [unread].into_iter().chain(read.iter().map(|&var| manager.var(var))) {
            if manager.work() >= end {
                break;
            }
            let on = self.on.exists(&forgotten);
            if !on.intersects(&self.off) {
                self = Demand { on, off: self.off.exists(&forgotten) };
            }
        }
        smaller(self.on.restrict(&(&self.on | &self.off)), plain)
    }
}

/// A function for each demand. Those that do not contradict each other share one.
pub(super) fn shared_functions(demands: Vec<Option<Demand>>, allowance: u64) -> Vec<Option<Bdd>> {
    let mut shared: Vec<Demand> = Vec::new();
    let mut join = |demand: Demand| {
        let mut recent = shared.iter_mut().enumerate().rev().take(NEIGHBOURS);
        recent.find_map(|(at, other)| other.absorb(&demand).then_some(at)).unwrap_or_else(|| {
            shared.push(demand);
            shared.len() - 1
        })
    };
    let places: Vec<Option<usize>> =
        demands.into_iter().map(|demand| demand.map(&mut join)).collect();
    let each = allowance / shared.len().max(1) as u64;
    let mut functions: Vec<Bdd> = Vec::new();
    for demand in shared {
        let fits = |f: &&Bdd| demand.on.is_subset(f) && !demand.off.intersects(f);
        let found = functions.iter().rev().take(NEIGHBOURS).find(fits).cloned();
        functions.push(found.unwrap_or_else(|| demand.minimized(each)));
    }
    places.into_iter().map(|at| Some(functions[at?].clone())).collect()
}

pub(super) fn smaller(a: Bdd, b: Bdd) -> Bdd {
    if a.size() <= b.size() { a } else { b }
}
