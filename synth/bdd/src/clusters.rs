//! Orders the conjuncts of a relation so that variables can be quantified early, and merges neighbours.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::thresholds::{CLUSTER_NODES, MERGE_WORK};
use crate::{Bdd, Manager, Var};

/// A cluster, and the cube of the variables that no later cluster reads.
pub(crate) type Step = (Bdd, Bdd);

struct Part {
    function: Bdd,
    support: Vec<Var>,
}

impl Part {
    /// The levels that it reads, from the top down.
    fn levels(&self) -> Vec<u32> {
        let kernel = self.function.manager().kernel();
        let mut levels: Vec<u32> = self.support.iter().map(|&var| kernel.level_of(var)).collect();
        levels.sort_unstable();
        levels
    }
}

/// Orders and merges the `conjuncts`.
pub(crate) fn steps_of(conjuncts: Vec<Bdd>, quantified: &Bdd) -> Vec<Step> {
    let manager = quantified.manager();
    let vars = quantified.support();
    let mut is_quantified = vec![false; 2 * manager.order().len()];
    vars.iter().for_each(|var| is_quantified[var.index()] = true);

    let parts = conjuncts.into_iter().map(|f| Part { support: f.support(), function: f });
    let mut parts: Vec<Part> = parts.collect();
    // Neighbours are merged, so those that read the same levels must meet, wherever they were written.
    parts.sort_by_cached_key(Part::levels);
    let lists = schedule(manager, parts, &is_quantified);
    with_cubes(merge(lists.into_iter().flat_map(merge).collect()), quantified)
}

/// The steps that take the `clusters` in this order.
pub(crate) fn with_cubes(mut clusters: Vec<Bdd>, quantified: &Bdd) -> Vec<Step> {
    if clusters.is_empty() {
        clusters.push(quantified.manager().constant(true));
    }
    let mut last_reader: FxHashMap<Var, usize> = FxHashMap::default();
    for (index, cluster) in clusters.iter().enumerate() {
        last_reader.extend(cluster.support().into_iter().map(|var| (var, index)));
    }
    let mut cubes = vec![Vec::new(); clusters.len()];
    for var in quantified.support() {
        cubes[last_reader.get(&var).copied().unwrap_or(0)].push(var);
    }
    let cubes = cubes.into_iter().map(|vars| quantified.manager().cube(vars));
    clusters.into_iter().zip(cubes).collect()
}

/// Orders the parts by eliminating, again and again, the variable whose parts bring in the fewest
/// free variables not yet seen. Each inner list holds the parts that one variable added.
fn schedule(manager: &Manager, parts: Vec<Part>, is_quantified: &[bool]) -> Vec<Vec<Bdd>> {
    let mut readers = vec![Vec::new(); is_quantified.len()];
    for (index, part) in parts.iter().enumerate() {
        part.support.iter().for_each(|var| readers[var.index()].push(index));
    }
    let bottom_up = manager.order().into_iter().rev();
    let vars = bottom_up.flat_map(|bit| [Var::next(bit), Var::current(bit)]);
    let open: Vec<usize> = vars.map(Var::index).filter(|&var| is_quantified[var]).collect();

    // For each quantified variable, the free variables and other quantified ones that its parts read.
    let neighbours = |var: usize| {
        let mut all: Vec<usize> =
            readers[var].iter().flat_map(|&part| &parts[part].support).map(|v| v.index()).collect();
        manager.kernel().pass_time(all.len());
        all.sort_unstable();
        all.dedup();
        all
    };
    let neighbours: Vec<Vec<usize>> = (0..is_quantified.len()).map(neighbours).collect();
    let weight = |var: usize| usize::from(!is_quantified[var]);
    let mut unseen: Vec<usize> =
        neighbours.iter().map(|all| all.iter().map(|&v| weight(v)).sum()).collect();
    let mut seen = vec![false; is_quantified.len()];
    let mut functions: Vec<Option<Bdd>> =
        parts.into_iter().map(|part| Some(part.function)).collect();
    let mut scheduled = Vec::new();
    let mut place = vec![0; is_quantified.len()];
    open.iter().enumerate().for_each(|(at, &var)| place[var] = at);
    let mut queue: BTreeSet<(usize, usize)> =
        open.iter().map(|&var| (unseen[var], place[var])).collect();
    while let Some((_, at)) = queue.pop_first() {
        let var = open[at];
        scheduled.push(readers[var].iter().filter_map(|&part| functions[part].take()).collect());
        for &new in neighbours[var].iter().filter(|&&new| !is_quantified[new]) {
            if std::mem::replace(&mut seen[new], true) {
                continue;
            }
            manager.kernel().pass_time(neighbours[new].len());
            for &other in neighbours[new].iter().filter(|&&other| is_quantified[other]) {
                if queue.remove(&(unseen[other], place[other])) {
                    unseen[other] -= 1;
                    queue.insert((unseen[other], place[other]));
                }
            }
        }
    }
    scheduled.push(functions.into_iter().flatten().collect());
    scheduled
}

/// Merges neighbours while they stay small.
fn merge(functions: Vec<Bdd>) -> Vec<Bdd> {
    let mut merged: Vec<(Bdd, usize)> = Vec::new();
    for function in functions {
        let size = function.size();
        let joined = merged.last().and_then(|(last, last_size)| {
            // A conjunction no larger than its operands is always worth having.
            let limit = CLUSTER_NODES.max(size.max(*last_size));
            let both =
                function.manager().attempt(MERGE_WORK * limit as u64, || last & &function)?;
            Some((both.size(), both)).filter(|(size, _)| *size <= limit)
        });
        if let Some((size, both)) = joined {
            merged.pop();
            merged.push((both, size));
        } else {
            merged.push((function, size));
        }
    }
    merged.into_iter().map(|(function, _)| function).collect()
}
