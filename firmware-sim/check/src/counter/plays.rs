//! Every play of a counter-strategy against a system that keeps its initial and safety guarantees.

use synth_bdd::{Bdd, Encoding, Manager, Relation, Time, Var};
use synth_controller::{Controller, Program};
use synth_spec::{ElementId, ElementKind, ExprId, Kind, Player, Spec};

use super::Flaw;
use crate::fair::{Graph, fair_states};
use crate::functions_of;

pub(super) struct Plays<'a> {
    encoding: Encoding<'a>,
    /// The strategy's first move, and the states that the system can make of it.
    opening: Bdd,
    initial: Bdd,
    /// The strategy's later moves, with what it chooses quantified.
    moves: Relation,
    /// Both players' moves.
    graph: Graph,
    goals: Vec<Bdd>,
    hint: Option<Bdd>,
}

impl<'a> Plays<'a> {
    pub(super) fn new(
        manager: &Manager,
        spec: &'a Spec,
        guarantees: &[ElementId],
        strategy: &Controller,
    ) -> Result<Self, Flaw> {
        let encoding = Encoding::new(manager, spec);
        let answers = encoding.cube(Player::System, Time::Next);
        let opening = manager.all(assignments(strategy, &strategy.first, &answers)?).unprimed();
        let moves = assignments(strategy, &strategy.later, &answers)?;

        let binds =
            |id| spec.element(id).kind != ElementKind::Guarantee || guarantees.contains(&id);
        let binding = |kind| -> Vec<ExprId> {
            let constraints = spec.constraints_of(Player::System, kind);
            constraints.filter(|c| binds(c.element)).map(|c| c.expr).collect()
        };
        let conjuncts = |kind, time| {
            let conjuncts = encoding.conjuncts(&binding(kind)).into_iter().flatten();
            conjuncts.chain(encoding.domains(Player::System, time))
        };
        let initial = &opening & manager.all(conjuncts(Kind::Initial, Time::Current));
        let step: Vec<Bdd> = conjuncts(Kind::Safety, Time::Next).chain(moves.clone()).collect();
        let chosen = manager.cube(strategy.later.assignments.iter().map(|set| Var::next(set.bit)));
        Ok(Self {
            opening,
            initial,
            moves: Relation::new(moves, &chosen),
            graph: Graph::new(manager, strategy.bit_count(), &step),
            goals: encoding.functions(&binding(Kind::Justice)),
            hint: functions_of(manager, &strategy.table, strategy.hints.invariant.into_iter())
                .pop(),
            encoding,
        })
    }

    /// The strategy's own claim about the reachable states, if it is inductive.
    pub(super) fn hinted_invariant(&self) -> Option<Bdd> {
        self.hint.clone().filter(|hint| {
            hint.support().iter().all(|var| !var.is_next())
                && self.initial.is_subset(hint)
                && !self.graph.predecessors(&!hint).intersects(hint)
        })
    }

    pub(super) fn reachable(&self) -> Bdd {
        let (mut reached, mut fresh) = (self.initial.clone(), self.initial.clone());
        while !fresh.is_false() {
            fresh = self.graph.successors(&fresh) & !&reached;
            reached |= &fresh;
        }
        reached
    }

    /// Judges every play from `states`, which no step leaves.
    pub(super) fn judge(&self, states: &Bdd) -> Result<(), Flaw> {
        self.keeps_assumptions(Kind::Initial, Time::Current, |rule| self.opening.is_subset(rule))?;
        self.keeps_assumptions(Kind::Safety, Time::Next, |rule| {
            !self.moves.product(&!rule).intersects(states)
        })?;
        let fair = |within: &Bdd, goals: &[Bdd]| {
            fair_states(within, goals, |states| self.graph.predecessors(states))
        };
        let endless = fair(states, &[]);
        let spec = self.encoding.spec;
        for assumption in spec.constraints_of(Player::Environment, Kind::Justice) {
            let unmet = &endless & !self.encoding.function(assumption.expr);
            if !fair(&unmet, &[]).is_false() {
                return Err(Flaw::StarvesAssumption(spec.element(assumption.element).name.clone()));
            }
        }
        if fair(&endless, &self.goals).is_false() { Ok(()) } else { Err(Flaw::SystemWins) }
    }

    fn keeps_assumptions(
        &self,
        kind: Kind,
        time: Time,
        keeps: impl Fn(&Bdd) -> bool,
    ) -> Result<(), Flaw> {
        let spec = self.encoding.spec;
        let kept = |rule: Bdd| rule.is_true() || keeps(&rule);
        for id in spec.variable_ids() {
            let variable = spec.variable(id);
            if variable.player() == Player::Environment && !kept(self.encoding.in_domain(id, time))
            {
                return Err(Flaw::LeavesDomain(variable.name.clone()));
            }
        }
        let mut assumptions = spec.constraints_of(Player::Environment, kind);
        let conjuncts = |assumption| self.encoding.constraints([assumption]).concat();
        match assumptions.find(|&assumption| !conjuncts(assumption).into_iter().all(kept)) {
            Some(broken) => Err(Flaw::BreaksAssumption(spec.element(broken.element).name.clone())),
            None => Ok(()),
        }
    }
}

/// For each bit that `program` assigns, that its next value is the one assigned.
fn assignments(strategy: &Controller, program: &Program, answers: &Bdd) -> Result<Vec<Bdd>, Flaw> {
    let manager = answers.manager();
    let roots =
        functions_of(manager, &strategy.table, program.assignments.iter().map(|set| set.root));
    if roots.iter().any(|root| root.exists(answers) != *root) {
        return Err(Flaw::Peeks);
    }
    let assigned = program.assignments.iter().zip(&roots);
    Ok(assigned.map(|(set, root)| manager.var(Var::next(set.bit)).iff(root)).collect())
}
