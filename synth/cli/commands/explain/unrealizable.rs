//! The explanation of an unrealizable specification.

use serde_json::{Value, json};
use synth_bdd::{Budget, Exhausted};
use synth_check::counter;
use synth_engine::explain::{Conflict, Cores, CounterStrategy, Cures, Explainer, Play};
use synth_spec::{ElementId, Spec};

use super::text::{is_unwritten, mentions, mentions_json, source, these, wrapped};
use super::{cures, play, tasks};
use crate::diagnostics;
use crate::outcome::Failure;
use crate::terminal::count;

/// What is `None` was not asked for, does not apply, or was not reached within the limits.
pub(super) struct Explanation {
    pub(super) core: Vec<ElementId>,
    conflict: Option<Conflict>,
    /// Against a counter-strategy that the model checker has passed.
    pub(super) play: Option<Play>,
    cures: Option<Cures>,
    pub(super) cores: Option<Cores>,
    /// What a limit cut short, by its name in the JSON.
    unfinished: Vec<&'static str>,
}

impl Explanation {
    pub(super) fn new(core: Vec<ElementId>) -> Self {
        Self { core, conflict: None, play: None, cures: None, cores: None, unfinished: Vec::new() }
    }

    /// Adds all that the budget allows. The conflict and the play go to `say` as soon as they are known.
    pub(super) fn complete(
        &mut self,
        explainer: &mut Explainer,
        spec: &Spec,
        cures: impl FnOnce(&Explainer, &[ElementId]) -> Cures,
        say: impl Fn(Vec<String>),
        budget: &Budget,
    ) -> Result<(), Failure> {
        let work = |explainer: &mut Explainer| {
            self.conflict = explainer.conflict(&self.core);
            say(paragraphs(self.conflict_text(spec)));
            if let Some(strategy) = explainer.counter_strategy(&self.core) {
                if let Err(limit) = verify(spec, &self.core, &strategy, budget)? {
                    return Ok(Err(limit));
                }
                let play = self.play.insert(explainer.duel(&strategy).play_out().shortened());
                say(paragraphs(
                    [play::text(spec, play)]
                        .into_iter()
                        .chain(tasks::marked(spec, play, &self.core)),
                ));
            }
            // The world is not to blame for a count that nothing guards.
            if self.play.as_ref().is_none_or(|play| play.overflow.is_none()) {
                self.cures = Some(cures(explainer, &self.core));
            }
            Ok::<_, Failure>(Ok(()))
        };
        if let Err(limit) =
            explainer.until_exhausted(work).unwrap_or_else(|limit| Ok(Err(limit)))?
        {
            diagnostics::warn(format_args!("{limit}, so the explanation stops at the core"));
            self.unfinished.extend(["play", "suggestions"]);
        } else if let Some(cures) = &self.cures {
            self.unfinished.extend(cures.unfinished.then_some("suggestions"));
            self.unfinished.extend(cures.unfinished_alternatives.then_some("alternatives"));
            self.unfinished.extend(cures.unfinished_conditions.then_some("conditions"));
        }
        Ok(())
    }

    /// What follows the play.
    pub(super) fn conclusion(&self, spec: &Spec) -> Vec<String> {
        let mut parts = Vec::from_iter(self.cures.iter().flat_map(cures::first_inputs));
        parts.extend(self.cures.iter().flat_map(cures::fatal_moves));
        if self.conflict == Some(Conflict::Forced) {
            parts.extend(self.cures.iter().flat_map(|it| tasks::stalls(spec, &it.stalls)));
        }
        parts.extend(self.cures.iter().map(|it| self.advice(spec, it)));
        let cut_short = match self.unfinished[..] {
            ["conditions"] => Some("Finding exactly when it fails"),
            ["alternatives"] => Some("The search for other cures"),
            ["alternatives", "conditions"] => {
                Some("The search for other cures, and for exactly when it fails,")
            }
            _ => None,
        };
        parts.extend(
            cut_short.map(|it| wrapped(&format!("{it} was cut short; --thorough goes on."))),
        );
        parts.extend(self.cores.iter().map(|cores| other_cores(spec, cores)));
        paragraphs(parts)
    }

    fn conflict_text(&self, spec: &Spec) -> Option<String> {
        if spec.existentials.iter().any(|it| self.core.contains(&it.element)) {
            let why =
                "`GE` and `GEF` speak of what could happen, so no single play shows the failure.";
            return Some(why.to_owned());
        }
        Some(match self.conflict.as_ref().filter(|_| !self.core.is_empty())? {
            Conflict::WithAssumptions(all) if all.iter().all(|&id| is_unwritten(spec, id)) => {
                "That is unsatisfiable outright: no run of this robot does it.".to_owned()
            }
            Conflict::Unsatisfiable => {
                "That is unsatisfiable outright: no run does it, whatever its inputs.".to_owned()
            }
            Conflict::WithAssumptions(assumptions) => format!(
                "That is unsatisfiable outright: no run does it and keeps {}:\n\n{}",
                these(assumptions.len(), "assumption"),
                source(spec, assumptions)
            ),
            Conflict::Forced => {
                "The environment can force the failure, and still keep every assumption.".to_owned()
            }
        })
    }

    fn advice(&self, spec: &Spec, cures: &Cures) -> String {
        if !cures.found.is_empty() {
            return cures::text(spec, &cures.found);
        }
        wrapped(match self.conflict {
            _ if cures.unfinished => {
                "The search for a cure was cut short. With --thorough it goes on until any --timeout."
            }
            Some(Conflict::Forced) if self.core.iter().any(|&id| spec.task(id).is_some()) => {
                "No assumption was found that helps. Change the task at the statement that is marked, or \
                 one of the other lines named."
            }
            Some(Conflict::Forced) => {
                "No short cure was found. Weaken one of those constraints, or \
                 assume that the world never behaves as in this play."
            }
            None => "No short cure was found. Change one of the lines named.",
            _ => "No further assumption can help: change one of the lines named.",
        })
    }

    pub(super) fn to_json(&self, spec: &Spec) -> Value {
        let (conflict, assumptions) = match &self.conflict {
            None => (None, &[][..]),
            Some(Conflict::Forced) => (Some("forced"), &[][..]),
            Some(Conflict::Unsatisfiable) => (Some("unsatisfiable"), &[][..]),
            Some(Conflict::WithAssumptions(assumptions)) => {
                (Some("unsatisfiable"), &assumptions[..])
            }
        };
        let none = Cures::default();
        let cures = self.cures.as_ref().unwrap_or(&none);
        let mut result = json!({
            "core": mentions_json(spec, &self.core),
            "conflict": conflict,
            "conflicting_assumptions": mentions_json(spec, assumptions),
            "counter_strategy_verified": self.play.is_some(),
            "play": self.play.as_ref().map(|it| play::to_json(spec, it)),
            "losing_first_inputs": cures.losing_first_inputs.as_ref().map(cures::condition_json),
            "fatal_moves": cures.fatal_moves.as_ref().map(cures::condition_json),
            "suggestions": cures.found.iter().map(|it| cures::to_json(spec, it)).collect::<Value>(),
            "unfinished": self.unfinished,
        });
        if spec.has_tasks() {
            result["waits"] = tasks::stalls_json(spec, &cures.stalls);
        }
        if let Some(cores) = &self.cores {
            result["cores"] = cores.found.iter().map(|core| mentions_json(spec, core)).collect();
            result["cores_complete"] = json!(cores.complete);
        }
        result
    }
}

/// Each after a blank line.
fn paragraphs(parts: impl IntoIterator<Item = String>) -> Vec<String> {
    parts.into_iter().map(|it| format!("\n{it}")).collect()
}

/// Model-checks a counter-strategy. A flaw in it is a fault of ours.
pub(in crate::commands) fn verify(
    spec: &Spec,
    core: &[ElementId],
    strategy: &CounterStrategy,
    budget: &Budget,
) -> Result<Result<(), Exhausted>, Failure> {
    match counter::verify(spec, core, strategy.machine(), budget) {
        Ok(Err(flaw)) => {
            let message =
                format!("the model checker refuted the counter-strategy just built: {flaw}");
            Err(Failure::refuted(message)
                .with_help("this is a fault in synth; please report it with the specification"))
        }
        checked => Ok(checked.map(drop)),
    }
}

pub(super) fn core_text(spec: &Spec, core: &[ElementId]) -> String {
    let heading = match core.len() {
        0 => {
            return "No guarantee is at fault: a monitor or a counter can be left with no next value."
                .to_owned();
        }
        1 if spec.task(core[0]).is_some() => {
            "No controller can be sure to carry out this task:".to_owned()
        }
        1 => "No controller can keep this guarantee:".to_owned(),
        2 => "No controller can keep these 2 guarantees together, though it could keep either:"
            .to_owned(),
        size => format!(
            "No controller can keep these {size} guarantees together, though it could keep any {}:",
            size - 1
        ),
    };
    format!("{heading}\n\n{}", source(spec, core))
}

fn other_cores(spec: &Spec, cores: &Cores) -> String {
    let others = &cores.found[1..];
    let mut parts = vec![match (others.len(), cores.complete) {
        (0, true) => "There is no other core.".to_owned(),
        (0, false) => {
            "No other core was found before the limit; a longer --timeout looks further.".to_owned()
        }
        (more, true) => format!("There are {} cores in all, and each must be resolved.", more + 1),
        (more, false) => format!(
            "The limit ended the search after {}; there may be more.",
            count(more + 1, "core")
        ),
    }];
    for (core, number) in others.iter().zip(2..) {
        parts.push(format!("Core {number}:\n{}", source(spec, core)));
    }
    let is_shared = |id: &ElementId| others.iter().all(|core| core.contains(id));
    let shared: Vec<ElementId> = cores.found[0].iter().copied().filter(is_shared).collect();
    if cores.complete && !others.is_empty() && !shared.is_empty() {
        let which = if shared.len() == 1 { "it" } else { "any one of these" };
        let shared = mentions(spec, &shared);
        parts.push(wrapped(&format!(
            "Every core holds {shared}: without {which}, a controller exists."
        )));
    }
    parts.join("\n\n")
}
