//! The counter-strategy of an unrealizable core, state by state.

use synth_bdd::Budget;
use synth_engine::explain::{CoreOptions, Explainer, Position};
use synth_export::{Automaton, ExportError, Move, State};
use synth_spec::{ElementId, Player, Spec, VarId};

use crate::commands::explain::{mentions, verify_counter_strategy};
use crate::outcome::Failure;

const MOST_ANSWERS: usize = 20_000;

pub(super) fn counter_strategy(spec: &Spec, budget: &Budget) -> Result<Automaton, Failure> {
    Explainer::run(spec, CoreOptions::default(), budget, |explainer| {
        let found =
            explainer.core().and_then(|core| Some((explainer.counter_strategy(&core)?, core)));
        let (strategy, core) =
            found.ok_or_else(|| Failure::input("there is no counter-strategy to draw"))?;
        verify_counter_strategy(spec, &core, &strategy, budget)??;
        let duel = explainer.duel(&strategy);
        let positions =
            duel.positions(MOST_ANSWERS).ok_or(ExportError::TooLarge(MOST_ANSWERS, "moves"))?;

        let is_output = |&id: &VarId| spec.variable(id).player() == Player::System;
        let (reads, writes): (Vec<VarId>, Vec<VarId>) =
            duel.variables().into_iter().partition(is_output);
        let state = |position: &Position| {
            let answer = |(state, to): &(Vec<i64>, usize)| Move {
                read: reads.iter().map(|id| state[id.index()]).collect(),
                written: Vec::new(),
                to: *to,
            };
            let dead_end = || format!("no answer keeps {}", names(spec, &position.broken));
            State {
                written: writes.iter().map(|&id| (id, position.inputs[id.index()])).collect(),
                dead_end: position.answers.is_empty().then(dead_end),
                moves: position.answers.iter().map(answer).collect(),
            }
        };
        let title = format!(
            "Counter-strategy against {}: inputs in boxes, outputs on arrows",
            names(spec, &core)
        );
        Ok(Automaton { title, states: positions.iter().map(state).collect(), reads })
    })?
}

fn names(spec: &Spec, elements: &[ElementId]) -> String {
    if elements.is_empty() {
        "the monitors and counters".to_owned()
    } else {
        mentions(spec, elements)
    }
}
