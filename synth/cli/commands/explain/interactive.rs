//! `synth explain --play`: the user is the controller.

use synth_bdd::{Budget, Exhausted};
use synth_engine::explain::{CoreOptions, Duel, Ending, Explainer};
use synth_spec::{Domain, ElementId, Player, Spec, VarId};

use super::play::{ending, obstacle};
use super::text::{assignment, listed, wrapped};
use crate::prompt::{self, Prompt};
use crate::terminal::{self, BAD, BOLD};

const INSTRUCTIONS: &str = "\
Your turn, with only the core's guarantees to keep. Answer each step with `name=value ...`. What you \
leave out is chosen as well as it can be, so an empty line will do. `help` lists the outputs, and \
`quit` ends the game.";

const HELP: &str = "\
NAME=VALUE ...  answer the step, as in `a = true, b = 3`; the other outputs are chosen for you
(empty line)    let every output be chosen for you
help            show this again
quit            end the game";

pub(super) fn play(spec: &Spec, core: &[ElementId], budget: &Budget) -> Result<(), Exhausted> {
    // The user may think as long as they like.
    let mut patient = Budget::default();
    patient.memory = budget.memory;
    Explainer::run(spec, CoreOptions::default(), &patient, |explainer| {
        if let Some(strategy) = explainer.counter_strategy(core) {
            terminal::say(format_args!("\n{}", wrapped(INSTRUCTIONS)));
            let mut duel = explainer.duel(&strategy);
            let mut prompt = Prompt::new(spec, &[]);
            while step(spec, &mut duel, &mut prompt).is_some() {}
        }
    })
}

/// Nothing, once the game is over.
fn step(spec: &Spec, duel: &mut Duel, prompt: &mut Prompt) -> Option<()> {
    let variables = duel.variables();
    let values = |state: &[i64], player| {
        let owned = variables.iter().filter(|&&id| spec.variable(id).player() == player);
        owned.map(|&id| assignment(spec, id, state[id.index()])).collect::<Vec<String>>().join(" ")
    };
    let done = duel.steps().len();
    let end = duel.ending();
    if let Some(end @ Ending::Loop { .. }) = &end {
        let message = format!(
            "You are going round in a loop. {} Try another way, or `quit`.",
            ending(spec, end, done - 1)
        );
        terminal::say(wrapped(&message));
    }
    let inputs = values(&duel.inputs(), Player::Environment);
    let inputs = if inputs.is_empty() { "no input matters" } else { &inputs };
    terminal::say(format_args!("\n{BOLD}Step {done}{BOLD:#}  environment: {inputs}"));
    if let Some(end @ Ending::DeadEnd { .. }) = &end {
        terminal::say(format_args!(
            "{BAD}The environment wins.{BAD:#} {}",
            ending(spec, end, done)
        ));
        return None;
    }
    loop {
        let line = prompt.read("outputs> ")?;
        if ["help", "?"].contains(&line.as_str()) {
            let own = variables.iter().map(|&id| spec.variable(id));
            let outputs = prompt::listing(own.filter(|it| it.player() == Player::System));
            terminal::say(format_args!("The outputs that matter here:{outputs}\n\n{HELP}"));
            continue;
        }
        let fixed: Result<Vec<_>, String> =
            prompt::settings(&line).iter().map(|word| output(spec, word)).collect();
        match fixed.map(|fixed| duel.answer(&fixed)) {
            Ok(Ok(())) => break,
            Ok(Err(broken)) if broken.is_empty() => {
                terminal::say("Those values cannot hold together.")
            }
            Ok(Err(broken)) => terminal::say(format_args!(
                "No answer with those values keeps {}.",
                obstacle(spec, &broken)
            )),
            Err(mistake) => terminal::say(mistake),
        }
    }
    terminal::say(format_args!(
        "        controller:  {}",
        values(duel.steps().last()?, Player::System)
    ));
    Some(())
}

fn output(spec: &Spec, word: &str) -> Result<(VarId, i64), String> {
    let (name, value) =
        word.split_once('=').ok_or(format!("`{word}` is not of the form name=value."))?;
    let outputs = || spec.variable_ids().filter(|&id| spec.variable(id).player() == Player::System);
    let id = outputs().find(|&id| spec.variable(id).name == name).ok_or_else(|| {
        let names = outputs().map(|id| spec.variable(id).name.as_str());
        let nearest = names.min_by_key(|other| strsim::levenshtein(name, other));
        format!(
            "`{name}` is no output.{}",
            nearest.map_or(String::new(), |it| format!(" Did you mean `{it}`?"))
        )
    })?;
    let domain = &spec.variable(id).domain;
    domain.parse(value).map(|value| (id, value)).ok_or_else(|| {
        let values = match domain {
            Domain::Boolean => "true or false".to_owned(),
            Domain::Int { low, high } => format!("from {low} to {high}"),
            Domain::Enum(names) => listed(names.clone(), "or"),
        };
        format!("`{name}` is {values}, not `{value}`.")
    })
}
