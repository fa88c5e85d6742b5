//! A small counter-strategy, position by position.

use rustc_hash::{FxHashMap, FxHashSet};
use synth_bdd::{Bdd, Time};
use synth_controller::Machine;
use synth_spec::{ElementId, VarId};

use super::search::union;
use super::{Duel, relevance};

/// A state of the counter-strategy, in which it has just moved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Position {
    /// A state with the inputs that it has chosen.
    pub inputs: Vec<i64>,
    /// Each state that the system can make of the inputs, and the position that follows.
    pub answers: Vec<(Vec<i64>, usize)>,
    /// With no answer, what cannot be kept.
    pub broken: Vec<ElementId>,
}

/// All that the rest of a play depends on.
#[derive(PartialEq)]
struct Outlook {
    choice: Vec<i64>,
    answers: Result<Bdd, Vec<ElementId>>,
}

impl<'d> Duel<'d> {
    /// Every position that the counter-strategy reaches, unless they have more than `most` answers.
    /// Variables that neither it nor a guarantee reads keep one value.
    pub fn positions(&self, most: usize) -> Option<Vec<Position>> {
        let outlook = |machine: &Machine<'d>, last: Option<&[i64]>| {
            let choice = self.choice(machine);
            Outlook { answers: self.answers(last, &choice, &[]), choice }
        };
        let distinct = self.distinguished();
        let start = Machine::new(&self.strategy.machine);
        let mut known = vec![(outlook(&start, None), start)];
        let (mut positions, mut numbers, mut count) = (Vec::new(), FxHashMap::default(), 0);
        while let Some((Outlook { choice, answers }, machine)) = known.get(positions.len()) {
            let inputs = choice[..self.parts.spec().variables.len()].to_vec();
            let (mut left, broken) = match answers.clone() {
                Ok(answers) => (answers, Vec::new()),
                Err(broken) => (self.parts.manager().constant(false), broken),
            };
            let (machine, mut answers) = (machine.clone(), Vec::new());
            while !left.is_false() {
                count += 1;
                if count > most {
                    return None;
                }
                let state = self.pick(&left, None);
                left &= !self.parts.values(distinct.iter().copied(), &state, Time::Next);
                let (machine, memory) = self.after(&machine, &state);
                let to = *numbers.entry(memory).or_insert_with(|| {
                    let new = outlook(&machine, Some(&state));
                    known.iter().position(|(old, _)| *old == new).unwrap_or_else(|| {
                        known.push((new, machine));
                        known.len() - 1
                    })
                });
                answers.push((state, to));
            }
            positions.push(Position { inputs, answers, broken });
        }
        Some(positions)
    }

    /// The variables that the strategy or its guarantees read.
    fn distinguished(&self) -> Vec<VarId> {
        let machine = &self.strategy.machine;
        let mut pending: Vec<_> = machine.later.roots().collect();
        let (mut seen, mut bits) = (FxHashSet::default(), FxHashSet::default());
        while let Some(edge) = pending.pop() {
            if let Some(index) = edge.node().filter(|&index| seen.insert(index)) {
                let node = machine.table.nodes[index];
                bits.insert(node.slot.bit());
                pending.extend([node.low, node.high]);
            }
        }
        let layout = &self.parts.encoding().layout;
        let mut read: Vec<VarId> = self.parts.spec().variable_ids().collect();
        read.retain(|&id| layout.bits(id).any(|bit| bits.contains(&bit)));
        union(&read, &relevance::variables(self.parts, &self.strategy.guarantees))
    }
}
