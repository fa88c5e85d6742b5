//! Merges the states that no word tells apart, by partition refinement.
//!
//! A state is *unsettled* when one of its successors has just changed class. The settled states of a
//! class still agree with each other, so a round looks at the unsettled ones alone.

use std::collections::{BTreeMap, BTreeSet};

use super::{Automaton, Guards};

impl Guards<'_> {
    pub(in crate::spectra) fn minimize(&mut self, automaton: &Automaton) -> Option<Automaton> {
        let class = self.classes(automaton)?;
        let mut numbers = BTreeMap::new();
        let mut representatives = Vec::new();
        for (state, &class) in class.iter().enumerate() {
            numbers.entry(class).or_insert_with(|| {
                representatives.push(state);
                representatives.len() - 1
            });
        }
        let edges = representatives.iter().map(|&state| {
            let edges = automaton.edges[state].iter();
            self.merge(edges.map(|&(on, to)| (on, numbers[&class[to]])).collect())
        });
        Some(Automaton {
            edges: edges.collect(),
            accepting: representatives.iter().map(|&state| automaton.accepting[state]).collect(),
        })
    }

    fn classes(&mut self, automaton: &Automaton) -> Option<Vec<usize>> {
        let mut class: Vec<usize> = automaton.accepting.iter().map(|&a| a.into()).collect();
        let mut members = vec![BTreeSet::new(); 2];
        let mut predecessors = vec![Vec::new(); class.len()];
        for (state, edges) in automaton.edges.iter().enumerate() {
            members[class[state]].insert(state);
            edges.iter().for_each(|&(_, to)| predecessors[to].push(state));
        }
        let mut unsettled: BTreeSet<usize> = (0..class.len()).collect();
        while !unsettled.is_empty() {
            let mut by_class: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            unsettled
                .iter()
                .for_each(|&state| by_class.entry(class[state]).or_default().push(state));
            let mut leaving = Vec::new();
            for (old, states) in by_class {
                let settled = members[old].iter().find(|state| !unsettled.contains(state));
                leaving.extend(self.split(automaton, &class, settled.copied(), &states)?);
            }
            unsettled.clear();
            for part in leaving {
                for &state in &part {
                    members[class[state]].remove(&state);
                    class[state] = members.len();
                    unsettled.extend(&predecessors[state]);
                }
                members.push(part.into_iter().collect());
            }
        }
        Some(class)
    }

    /// The parts that leave one class. What agrees with its settled states stays, or else the largest.
    fn split(
        &mut self,
        automaton: &Automaton,
        class: &[usize],
        settled: Option<usize>,
        unsettled: &[usize],
    ) -> Option<Vec<Vec<usize>>> {
        let mut parts: Vec<Vec<usize>> = Vec::from_iter(settled.map(|state| vec![state]));
        for &state in unsettled {
            match parts.iter_mut().position(|part| self.agree(automaton, class, part[0], state)) {
                Some(at) => parts[at].push(state),
                None => parts.push(vec![state]),
            }
            self.charge(1)?;
        }
        let largest = (0..parts.len()).max_by_key(|&at| parts[at].len())?;
        parts.remove(if settled.is_some() { 0 } else { largest });
        Some(parts)
    }

    /// Whether every state of the run leads from `a` and from `b` to one class.
    fn agree(&mut self, automaton: &Automaton, class: &[usize], a: usize, b: usize) -> bool {
        let (from_a, from_b) = (&automaton.edges[a], &automaton.edges[b]);
        self.exprs.spend(from_a.len() * from_b.len());
        from_a.iter().all(|&(on_a, to_a)| {
            from_b
                .iter()
                .all(|&(on_b, to_b)| class[to_a] == class[to_b] || !self.overlap(on_a, on_b))
        })
    }
}
