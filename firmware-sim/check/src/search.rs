//! The exact check, which uses no hint: a search of the reachable states for a flaw or a fair cycle.

use synth_bdd::{Bdd, Relation, Time};

use super::closed_loop::{ClosedLoop, Step};
use super::fair::{Graph, fair_states};
use super::{Flaw, Refutation};

const FOUND: &str = "a state that the search found has a run to it";

pub(super) fn refute(closed: &ClosedLoop) -> Option<Refutation> {
    let manager = closed.manager();
    let anywhere = manager.constant(true);
    let first = Computation::new(closed, &closed.first);
    if let Some((flaw, moves)) =
        first.flaws.iter().find(|(_, moves)| !first.sources(moves).is_false())
    {
        return Some(first.refutation(*flaw, Vec::new(), moves));
    }

    let later = Computation::new(closed, &closed.later);
    let graph = Graph::new(manager, closed.counter_bits.end, &later.answered);
    let start = manager.all(first.answered.iter().cloned()).unprimed();
    let sources: Vec<Bdd> = later.flaws.iter().map(|(_, moves)| later.sources(moves)).collect();
    let (mut reached, mut ring) = (start.clone(), start.clone());
    while !ring.is_false() {
        if let Some(index) = sources.iter().position(|sources| ring.intersects(sources)) {
            let (flaw, moves) = &later.flaws[index];
            let run = graph.path(&start, &sources[index], &anywhere).expect(FOUND);
            return Some(later.refutation(*flaw, run, moves));
        }
        ring = graph.successors(&ring) & !&reached;
        reached |= &ring;
    }

    closed.goals.iter().find_map(|(element, goal)| {
        let fair =
            fair_states(&(&reached & !goal), &closed.fairness, |states| graph.predecessors(states));
        (!fair.is_false()).then(|| {
            let (run, loop_start) = graph.lasso(&start, &fair, &closed.fairness).expect(FOUND);
            let states = run.iter().map(|state| values(closed, state, Time::Current)).collect();
            Refutation { flaw: Flaw::Starved(*element), states, loop_start: Some(loop_start) }
        })
    })
}

fn values(closed: &ClosedLoop, state: &Bdd, time: Time) -> Vec<i64> {
    closed.encoding.layout.decode(&state.pick(|_| false).expect(FOUND), time)
}

/// What a step computes on every input in the domain, refused or not.
struct Computation<'a> {
    closed: &'a ClosedLoop<'a>,
    computed: Relation,
    /// The conjuncts of the moves that are legal and answered.
    answered: Vec<Bdd>,
    /// The moves, computed or not, that would show each flaw.
    flaws: Vec<(Flaw, Bdd)>,
}

impl<'a> Computation<'a> {
    fn new(closed: &'a ClosedLoop<'a>, step: &Step) -> Self {
        let manager = closed.manager();
        let legal = manager.all(step.legal.iter().map(|(_, f)| f.clone()));
        let passed = manager.all(step.checks.iter().chain(&step.arrival_checks).cloned());
        let acceptable = &legal & closed.arrives();

        let broken = step.owed.iter().map(|(flaw, f)| (*flaw, &legal & !f));
        let assumptions = step.legal.iter().chain(&closed.arrival);
        let uncaught = assumptions.map(|(element, f)| (Flaw::Uncaught(*element), &passed & !f));
        let unanswered = (Flaw::Unanswered, &acceptable & !&passed);
        let flaws = broken.chain(uncaught).chain([unanswered]).collect();

        let assignments = step.assignments.iter().map(|(_, f)| f.clone());
        let mut answered: Vec<Bdd> = closed.inputs.iter().cloned().chain(assignments).collect();
        let computed = Relation::new(answered.clone(), &closed.cube(Time::Next));
        answered.push(acceptable);
        Self { closed, computed, answered, flaws }
    }

    /// The states from which one of `moves` is computed.
    fn sources(&self, moves: &Bdd) -> Bdd {
        self.computed.product(moves)
    }

    /// Ends `run` with one of `moves`.
    fn refutation(&self, flaw: Flaw, run: Vec<Bdd>, moves: &Bdd) -> Refutation {
        let from = run.last().map_or(moves.clone(), |state| state & moves);
        let last = self.computed.clusters().fold(from, |last, cluster| last & cluster);
        let before = run.iter().map(|state| values(self.closed, state, Time::Current));
        let states = before.chain([values(self.closed, &last, Time::Next)]).collect();
        Refutation { flaw, states, loop_start: None }
    }
}
