//! The exact check, which uses no hint: a search of the reachable states for a flaw or a fair cycle.
//!
//! This is the plain reference, which the short proof is tested against. Keep threads and tuning out of it.

use synth_bdd::{Bdd, Relation, Time};
use synth_controller::ReportKind;

use super::closed_loop::{ClosedLoop, Step};
use super::fair::{Graph, fair_states};
use super::{Flaw, Refutation, Standard};

const FOUND: &str = "a state that the search found has a run to it";

/// All that a correct controller can do.
pub(super) struct Reachable<'a> {
    /// The states that it can be in, also after recovering.
    pub(super) states: Bdd,
    first: Computation<'a>,
    later: Computation<'a>,
}

impl Reachable<'_> {
    /// Whether the controller ever computes one of some `moves`. They are asked for with each step, and
    /// with the condition under which that step is answered.
    pub(super) fn includes(&self, moves: impl Fn(&Step, &Bdd) -> Bdd) -> bool {
        let sources = |it: &Computation| it.sources(&moves(it.step, &it.passed));
        !sources(&self.first).is_false() || sources(&self.later).intersects(&self.states)
    }

    /// The labels of those `moves` of either step that the controller ever computes.
    pub(super) fn among<Label>(&self, moves: impl Fn(&Step) -> Vec<(Label, Bdd)>) -> Vec<Label> {
        let anywhere = self.states.manager().constant(true);
        let mut found = Vec::new();
        for (it, states) in [(&self.first, &anywhere), (&self.later, &self.states)] {
            let computed = |(_, moves): &(Label, Bdd)| it.sources(moves).intersects(states);
            found.extend(moves(it.step).into_iter().filter(computed).map(|(label, _)| label));
        }
        found
    }
}

pub(super) fn decide<'a>(closed: &'a ClosedLoop<'a>) -> Result<Reachable<'a>, Refutation> {
    let manager = closed.manager();
    manager.announce("verifying: searching the reachable states");
    let anywhere = manager.constant(true);
    let first = Computation::new(closed, &closed.first);
    if let Some(wrong) = first.wrong.iter().find(|wrong| !first.sources(&wrong.moves).is_false()) {
        return Err(first.refutation(wrong, Vec::new()));
    }

    let later = Computation::new(closed, &closed.later);
    let graph = later.graph(&later.passed);
    let start = first.first_states();
    let sources: Vec<Bdd> = later.wrong.iter().map(|wrong| later.sources(&wrong.moves)).collect();
    let (mut reached, mut ring) = (start.clone(), start.clone());
    while !ring.is_false() {
        if let Some(index) = sources.iter().position(|sources| ring.intersects(sources)) {
            let run = graph.path(&start, &sources[index], &anywhere).expect(FOUND);
            return Err(later.refutation(&later.wrong[index], run));
        }
        ring = graph.successors(&ring) & !&reached;
        reached |= &ring;
    }

    // A run may recover on its way to a cycle, but the cycle itself keeps every assumption.
    let lawful = later.graph(&closed.keeps(&closed.later, |_| true));
    for (element, goal) in &closed.goals {
        let fair = fair_states(&(&reached & !goal), &closed.fairness, |states| {
            lawful.predecessors(states)
        });
        if !fair.is_false() {
            let stem = graph.path(&start, &fair, &anywhere).expect(FOUND);
            let (run, loop_start) = lawful.lasso(stem, &fair, &closed.fairness).expect(FOUND);
            let states = run.iter().map(|state| values(closed, state, Time::Current)).collect();
            let flaw = Flaw::Starved(*element);
            let loop_start = Some(loop_start);
            return Err(Refutation { flaw, states, loop_start, report: None, halts: None });
        }
    }
    Ok(Reachable { states: reached, first, later })
}

/// For a controller whose invariant has been proven: enough of the reachable states to tell which traps it
/// enters, and which assumptions it breaks itself. The search ends once it has met all that the invariant allows.
pub(super) fn for_caveats<'a>(closed: &'a ClosedLoop<'a>) -> Reachable<'a> {
    closed.manager().announce("verifying: searching for the traps");
    let [first, later] = [&closed.first, &closed.later].map(|step| Computation::new(closed, step));
    let graph = later.graph(&later.passed);
    let chosen =
        closed.chosen_breaches(&closed.later).into_iter().map(|(_, it)| later.sources(&it));
    let mut unmet = Vec::from_iter(closed.traps.iter().map(|it| it.states.clone()).chain(chosen));
    unmet.retain(|states| closed.may_reach(states));
    let mut states = first.first_states();
    let mut ring = states.clone();
    loop {
        unmet.retain(|states| !states.intersects(&ring));
        if unmet.is_empty() || ring.is_false() {
            return Reachable { states, first, later };
        }
        ring = graph.successors(&ring) & !&states;
        states |= &ring;
    }
}

fn values(closed: &ClosedLoop, state: &Bdd, time: Time) -> Vec<i64> {
    closed.encoding.layout.decode(&state.pick(|_| false).expect(FOUND), time)
}

/// The moves, computed or not, that would show a flaw.
struct Wrong {
    flaw: Flaw,
    report: Option<ReportKind>,
    halts: Option<bool>,
    moves: Bdd,
}

/// What a step computes on every input in the domain, refused or not.
struct Computation<'a> {
    closed: &'a ClosedLoop<'a>,
    step: &'a Step,
    conjuncts: Vec<Bdd>,
    computed: Relation,
    /// That no check refuses the step.
    passed: Bdd,
    wrong: Vec<Wrong>,
}

impl<'a> Computation<'a> {
    fn new(closed: &'a ClosedLoop<'a>, step: &'a Step) -> Self {
        let passed = closed.manager().all(step.checks.iter().chain(&step.arrival_checks).cloned());
        let legal = closed.is_legal(step);
        let recovered = &passed & closed.keeps(step, |rule| !closed.is_optional(rule));
        // Also on a legal input that is refused on arrival, or wrong values could be the excuse to refuse.
        let obliged = &legal | recovered;

        let broken = step.obligations.iter().map(|obligation| Wrong {
            flaw: obligation.flaw,
            report: obligation.report,
            halts: None,
            moves: &obliged & !&obligation.holds,
        });
        let fatal = step.rules.iter().filter(|rule| !closed.is_optional(rule));
        let uncaught = fatal.map(|rule| (Flaw::Uncaught(rule.element), &passed & !&rule.holds));
        let unanswered = (Flaw::Unanswered, legal & closed.arrives() & !&passed);
        let misjudged = uncaught.chain([unanswered]);
        let misjudged =
            misjudged.map(|(flaw, moves)| Wrong { flaw, report: None, halts: None, moves });
        let mut wrong = Vec::from_iter(broken.chain(misjudged));
        if closed.standard > Standard::Release0_1_1 {
            wrong.extend(closed.wrong_refusals(step).into_iter().map(|(fatal, moves)| Wrong {
                flaw: fatal.map_or(Flaw::Unanswered, Flaw::Uncaught),
                report: None,
                halts: Some(fatal.is_none()),
                moves,
            }));
        }

        let assignments = step.assignments.iter().map(|(_, f)| f.clone());
        let conjuncts: Vec<Bdd> = closed.inputs.iter().cloned().chain(assignments).collect();
        let computed = Relation::new(conjuncts.clone(), &closed.cube(Time::Next));
        Self { closed, step, conjuncts, computed, passed, wrong }
    }

    /// The states in which a run starts, if this is the first step.
    fn first_states(&self) -> Bdd {
        let moves = self.closed.manager().all(self.conjuncts.iter().cloned()) & &self.passed;
        moves.unprimed() | self.closed.other_starts()
    }

    /// The graph of the computed moves that meet `condition`.
    fn graph(&self, condition: &Bdd) -> Graph {
        let conjuncts = [&self.conjuncts[..], std::slice::from_ref(condition)].concat();
        Graph::new(self.closed.manager(), self.closed.counter_bits.end, &conjuncts)
    }

    /// The states from which one of `moves` is computed.
    fn sources(&self, moves: &Bdd) -> Bdd {
        self.computed.product(moves)
    }

    /// Ends `run` with one of the `wrong` moves.
    fn refutation(&self, wrong: &Wrong, run: Vec<Bdd>) -> Refutation {
        let from = run.last().map_or(wrong.moves.clone(), |state| state & &wrong.moves);
        let last = self.computed.clusters().fold(from, |last, cluster| last & cluster);
        let before = run.iter().map(|state| values(self.closed, state, Time::Current));
        let states = before.chain([values(self.closed, &last, Time::Next)]).collect();
        let Wrong { flaw, report, halts, .. } = *wrong;
        Refutation { flaw, states, loop_start: None, report, halts }
    }
}
