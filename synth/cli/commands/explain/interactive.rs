//! `synth explain --play`: the user is the controller.

use synth_bdd::{Budget, Exhausted};
use synth_engine::explain::{CoreOptions, Duel, Ending, Explainer};
use synth_spec::{Domain, ElementId, ExprId, Player, Role, Spec, VarId};

use super::play::{ending, obstacle};
use super::tasks::whereabouts;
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

const TASK_HELP: &str = "\
TASK=held       hold that task back; `TASK=running` does not
TASK=LINE       take it to a statement on that line, or in a call there, where it has a choice";

/// That one of some expressions holds, or that none does.
type Condition = (Vec<ExprId>, bool);

pub(super) fn play(spec: &Spec, core: &[ElementId], budget: &Budget) -> Result<(), Exhausted> {
    // The user may think as long as they like.
    let mut patient = Budget::default();
    patient.memory = budget.memory;
    Explainer::run(spec, CoreOptions::default(), &patient, |explainer| {
        if let Some(strategy) = explainer.counter_strategy(core) {
            terminal::say(format_args!("\n{}", wrapped(INSTRUCTIONS)));
            let mut duel = explainer.duel(&strategy);
            let mut offered = spec.clone();
            for id in spec.variable_ids().filter(|&id| !spec.is_written(id)) {
                offered.variables[id.index()].role = Role::Hidden;
            }
            let mut prompt = Prompt::new(&offered, &[]);
            while step(spec, &mut duel, &mut prompt).is_some() {}
        }
    })
}

/// Nothing, once the game is over.
fn step(spec: &Spec, duel: &mut Duel, prompt: &mut Prompt) -> Option<()> {
    let (variables, tasks) = (duel.variables(), duel.tasks());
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
            let more = if tasks.is_empty() { String::new() } else { format!("{TASK_HELP}\n") };
            let outputs = if outputs.is_empty() && !tasks.is_empty() { " none" } else { &outputs };
            terminal::say(format_args!("The outputs that matter here:{outputs}\n\n{more}{HELP}"));
            continue;
        }
        let (words, mut conditions) = (prompt::settings(&line), Vec::new());
        let settings = words.iter().filter_map(|word| match condition(spec, &tasks, word) {
            Some(condition) => condition.map(|it| conditions.push(it)).err().map(Err),
            None => Some(output(spec, word)),
        });
        let fixed: Result<Vec<_>, String> = settings.collect();
        match fixed.map(|fixed| duel.answer_where(&fixed, &conditions)) {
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
    let state = duel.steps().last()?;
    let outputs =
        Some(values(state, Player::System)).filter(|it| !it.is_empty() || tasks.is_empty());
    let lines = Vec::from_iter(outputs.into_iter().chain(whereabouts(spec, &tasks, state)));
    terminal::say(format_args!("        controller:  {}", lines.join(&format!("\n{:21}", ""))));
    Some(())
}

/// What `word` asks of one of the `tasks`, if it names one.
fn condition(spec: &Spec, tasks: &[ElementId], word: &str) -> Option<Result<Condition, String>> {
    let (name, value) = word.split_once('=').filter(|it| it.1.parse::<bool>().is_err())?;
    let task = spec.task(*tasks.iter().find(|&&id| spec.element(id).name == name)?)?;
    let statements = task.statements.iter();
    Some(match (value, value.parse::<usize>()) {
        ("held" | "running", _) => Ok((statements.map(|it| it.held).collect(), value == "held")),
        (_, Ok(line)) => {
            let is_there = |span| spec.sources.line(span) == line;
            let there = statements
                .filter(|it| is_there(it.span) || it.calls.iter().any(|&it| is_there(it)));
            Some((Vec::from_iter(there.map(|it| it.at)), true))
                .filter(|it| !it.0.is_empty())
                .ok_or(format!("`{name}` has no statement on line {line} that takes time."))
        }
        _ => Err(format!("`{name}` is held, running or the number of a line, not `{value}`.")),
    })
}

fn output(spec: &Spec, word: &str) -> Result<(VarId, i64), String> {
    let (name, value) =
        word.split_once('=').ok_or(format!("`{word}` is not of the form name=value."))?;
    let is_offered = |id| spec.is_written(id) || !spec.has_tasks();
    let outputs = || {
        spec.variable_ids()
            .filter(|&id| spec.variable(id).player() == Player::System && is_offered(id))
    };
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
