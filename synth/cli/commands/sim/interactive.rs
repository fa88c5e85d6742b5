//! `--interactive`: the user plays the environment.

use synth_run::tasks;
use synth_run::{Reason, Stepper, trace};
use synth_spec::{Diagnostic, Domain, ElementId, Role, Spec, VarId};

use super::{Job, Results, show};
use crate::outcome::Failure;
use crate::prompt::{self, Prompt};
use crate::terminal::{self, BAD, BOLD, DIM, count};

const HELP: &str = "\
NAME=VALUE ...  take a step, as in `a = true, b = 3`; the other inputs keep their values
(empty line)    take a step with the same inputs
random [N]      let the random environment take a step, or N
why [OUTPUT]    say why an output has its value, or why each has
back            take back the last step
help            show this again
quit            end the run";

pub(super) fn run(job: &Job) -> Result<Option<Results>, Failure> {
    let Some(controller) = job.controller()? else { return Ok(None) };
    let spec = job.spec();
    // A spinner would write over the prompt.
    let mut budget = job.args.limits.run(Clone::clone);
    budget.observer = None;
    let session = |stepper: &mut Stepper| Session { spec, stepper }.converse();
    let mut run =
        synth_run::by_hand(spec, &controller, job.args.seed.unwrap_or(0), &budget, session)?;
    run.exercised = "the controller's table, stepped by hand".into();
    Ok(Some(Results::of(run)))
}

struct Session<'a, 'b> {
    spec: &'a Spec,
    stepper: &'a mut Stepper<'b>,
}

impl Session<'_, '_> {
    fn converse(&mut self) {
        let mut prompt = Prompt::new(self.spec, &["back", "random", "why"]);
        if prompt.is_shown() {
            terminal::note(format_args!("{}\n\n{HELP}\n", self.inputs()));
        }
        while let Some(line) = prompt.read(&format!("step {}> ", self.stepper.steps().len())) {
            if let Err(error) = self.obey(&line) {
                let help = error.help.map(|help| format!("; {help}")).unwrap_or_default();
                terminal::note(format_args!("{BAD}error{BAD:#}: {}{help}", error.message));
            }
        }
    }

    /// Each input with the values that it can have.
    fn inputs(&self) -> String {
        let inputs = self.spec.variables.iter().filter(|variable| variable.role == Role::Input);
        format!("The inputs, which start at their first value:{}", prompt::listing(inputs))
    }

    fn obey(&mut self, line: &str) -> Result<(), Diagnostic> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            _ if line.is_empty() || line.contains('=') => {
                self.step(&self.stepper.inputs(&prompt::settings(line).join(" "))?);
            }
            ["help" | "?"] => terminal::say(format_args!("{}\n\n{HELP}", self.inputs())),
            ["back"] => {
                self.stepper.back();
                self.show_latest();
            }
            ["random"] => self.random(1)?,
            ["random", steps] => self.random(steps.parse().map_err(|_| {
                Diagnostic::error(format!("`{steps}` is no number from 0 to {}", u16::MAX))
            })?)?,
            ["why"] => {
                let outputs = self.spec.variable_ids().filter(|&id| {
                    self.spec.variable(id).role == Role::Output
                        && !tasks::is_plumbing(self.spec, id)
                });
                outputs.into_iter().try_for_each(|id| self.why(id))?;
            }
            ["why", name] => self.why(self.stepper.output(name)?)?,
            _ => {
                return Err(Diagnostic::error(format!(
                    "`{line}` is no command; `help` lists them"
                )));
            }
        }
        Ok(())
    }

    fn random(&mut self, steps: u16) -> Result<(), Diagnostic> {
        for _ in 0..steps {
            let inputs = self.stepper.random_inputs().ok_or_else(|| {
                Diagnostic::error("from here, no input goes on keeping the assumptions")
            })?;
            self.step(&inputs);
        }
        Ok(())
    }

    fn step(&mut self, inputs: &[i64]) {
        let Err(violations) = self.stepper.step(inputs) else { return self.show_latest() };
        for violation in &violations {
            terminal::say(format_args!(
                "{BAD}not taken{BAD:#}: {}",
                show::details(self.spec, violation).join("\n  ")
            ));
        }
    }

    fn show_latest(&self) {
        let Some((index, step)) = self.stepper.steps().iter().enumerate().next_back() else {
            return terminal::say("at the start");
        };
        let inputs = trace::show(self.spec, Role::Input, &step.values);
        let outputs = tasks::brief(self.spec, Role::Output, &step.values);
        let goal = step
            .goal
            .filter(|&goal| !tasks::is_behind_statements(self.spec, goal))
            .map(|goal| format!("  {DIM}(working on {}){DIM:#}", self.spec.element(goal).name));
        terminal::say(format_args!(
            "{index}: {inputs} -> {BOLD}{outputs}{BOLD:#}{}",
            goal.unwrap_or_default()
        ));
        for sentence in tasks::whereabouts(self.spec, &step.values) {
            terminal::say(format_args!("   {sentence}"));
        }
        for &assumption in &step.recovered {
            terminal::say(format_args!("   recovered from {}", self.spec.element(assumption).name));
        }
    }

    fn why(&self, id: VarId) -> Result<(), Diagnostic> {
        let (reason, step) = self
            .stepper
            .why(id)
            .zip(self.stepper.steps().last())
            .ok_or_else(|| Diagnostic::error("take a step first"))?;
        let variable = self.spec.variable(id);
        let setting = format!(
            "{BOLD}{}={}{BOLD:#}",
            variable.name,
            variable.domain.show(tasks::plain(self.spec, id, step.values[id.index()]))
        );
        let (positions, is_in_place) =
            (self.spec.positions(&step.values), self.spec.wire(id).is_some());
        if let Some(&position) = positions
            .iter()
            .find(|it| it.statement.purpose.output == Some(id) && (is_in_place || !it.is_held))
        {
            terminal::say(format_args!("{setting}, since {}", self.spec.tell(position)));
            return Ok(());
        }
        match reason {
            Reason::Forced(rules) if rules.is_empty() => {
                self.cite(&format!("{setting} has no other value"), &[])
            }
            Reason::Forced(rules) => {
                self.cite(
                    &format!("{setting} is forced by {}:", count(rules.len(), "guarantee")),
                    &rules,
                );
            }
            Reason::Chosen { .. } if is_in_place && variable.domain == Domain::Boolean => {
                let does = if step.values[id.index()] == 0 {
                    "no rule needs a pause"
                } else {
                    "without a pause, a rule or a goal could be lost"
                };
                self.cite(&format!("{setting}, since {does}"), &[]);
            }
            Reason::Chosen { alternatives, goal, changed, tied_by, .. } => {
                let others =
                    Vec::from_iter(alternatives.iter().map(|&value| variable.domain.show(value)));
                self.cite(
                    &format!(
                        "{setting} is a choice: this step would also allow {}.",
                        others.join(", ")
                    ),
                    &[],
                );
                let did = if changed { "chose it" } else { "left it as it was" };
                let motive = if goal.is_some() { " while pursuing this goal:" } else { "." };
                self.cite(&format!("The controller {did}{motive}"), goal.as_slice());
                if !tied_by.is_empty() {
                    self.cite("Given the other outputs, it follows from:", &tied_by);
                }
            }
        }
        Ok(())
    }

    fn cite(&self, sentence: &str, elements: &[ElementId]) {
        terminal::say(sentence);
        let quotes =
            elements.iter().flat_map(|&id| show::quote(self.spec, self.spec.element(id).span));
        quotes.for_each(|line| terminal::say(format_args!("  {line}")));
    }
}
