//! A run against the random environment.

use synth_bdd::{Budget, Exhausted};
use synth_check::Rules;
use synth_controller::Controller;
use synth_spec::{ElementId, Spec};

use super::environment::Environment;
use super::{Run, Watched};

/// A run against the random environment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RandomRun {
    /// The steps, and what the monitor found.
    pub run: Run,
    /// Why the run could not keep all the assumptions, if it could not.
    pub hindrance: Option<Hindrance>,
}

/// Why no environment can keep all the assumptions against this controller.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hindrance {
    /// No run meets these justice assumptions again and again, together with the others.
    Unfair(Vec<ElementId>),
    /// Every run comes to a state in which no input is legal, as this one did.
    Stuck,
}

/// Takes up to `steps` steps, and stops at the first violation. The same seed gives the same run.
pub fn random(
    spec: &Spec,
    controller: &Controller,
    steps: usize,
    seed: u64,
    budget: &Budget,
) -> Result<RandomRun, Exhausted> {
    synth_check::run(spec, Some(controller), budget, |encoding| {
        let manager = encoding.manager.clone();
        let rules = Rules::for_controller(&encoding, Some(controller));
        let mut environment = Environment::new(encoding, controller, &rules, seed);
        let mut watched = Watched::with_rules(spec, controller, rules);
        manager.announce("taking random steps");
        for _ in 0..steps {
            let Some(inputs) = environment.choose(watched.driver.state.as_deref()) else {
                environment.hindrance = Some(Hindrance::Stuck);
                break;
            };
            if !watched.step(None, &inputs) {
                break;
            }
        }
        let title = format!("Random run with seed {seed}");
        let run = Run { title, seed: Some(seed), ..watched.monitor.finish() };
        RandomRun { run, hindrance: environment.hindrance }
    })
}
