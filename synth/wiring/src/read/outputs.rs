//! `[outputs]`: what each value does, and the rules that keep a motor from being forgotten.

use std::collections::BTreeMap;

use synth_spec::{Diagnostic, Domain, Sources, Span, Spec, VarId, Variable};

use super::actions::{self, Context};
use super::document::{self, Checked, Item, Table};
use super::plugged::Plugged;
use crate::{Action, Amount, Case, Input, Motion, Mover, Output, Side, Source};

/// Something that only one output may command.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Actuator {
    Mover(Mover),
    Led(Side),
    Screen,
    Balance,
    Drive,
    Turn,
}

impl Actuator {
    fn of(action: &Action) -> Option<Self> {
        match *action {
            Action::Led { side, .. } => Some(Self::Led(side)),
            Action::Balance(_) => Some(Self::Balance),
            Action::Drive(_) => Some(Self::Drive),
            Action::Turn(_) => Some(Self::Turn),
            Action::Text(_) | Action::Picture(_) => Some(Self::Screen),
            _ => action.motion().and(action.mover()).map(Self::Mover),
        }
    }
}

/// A `when`, or with no value the `otherwise`.
struct Arm {
    value: Option<i64>,
    span: Span,
    actions: Vec<Action>,
}

impl Arm {
    fn commands(&self, actuator: Actuator) -> bool {
        self.actions.iter().any(|action| Actuator::of(action) == Some(actuator))
    }
}

pub(super) struct OutputReader<'a> {
    spec: &'a Spec,
    sources: &'a Sources,
    plugged: &'a mut Plugged,
    inputs: &'a [Input],
    owners: BTreeMap<Actuator, (VarId, Span)>,
}

impl<'a> OutputReader<'a> {
    pub(super) fn new(
        spec: &'a Spec,
        sources: &'a Sources,
        plugged: &'a mut Plugged,
        inputs: &'a [Input],
    ) -> Self {
        Self { spec, sources, plugged, inputs, owners: BTreeMap::new() }
    }

    pub(super) fn read(&mut self, id: VarId, item: Item) -> Checked<Output> {
        let variable = self.spec.variable(id);
        let table = item.table_of(&["safe", "when", "otherwise", "hook"])?;
        let example = variable.domain.show(variable.domain.bounds().0);
        let named_safe = table.require("safe", &format!("\"{example}\""))?;
        let safe = named_safe.value_of(variable)?;
        let hook = table.optional("hook", |item| self.hook(item))?;

        let mut arms = self.arms(id, &table)?;
        if !unmapped(variable, &arms).is_empty() && table.get("otherwise").is_none() {
            if hook.is_none() {
                return Err(unmapped_error(variable, &arms, table.span));
            }
            arms.push(Arm { value: None, span: table.span, actions: Vec::new() });
        }
        self.no_motor_left_running(&arms)?;
        zero_what_is_left_out(&mut arms);
        check_safe(&arms, &variable.domain, safe, named_safe)?;

        let (mut cases, mut otherwise) = (Vec::new(), Vec::new());
        for Arm { value, actions, .. } in arms {
            match value {
                Some(value) => cases.push(Case { value, actions }),
                None => otherwise = actions,
            }
        }
        cases.sort_by_key(|case| case.value);
        let (name, line) = (variable.name.clone(), self.sources.line(item.key_span));
        let domain = variable.domain.clone();
        Ok(Output { variable: id, name, domain, line, safe, cases, otherwise, hook })
    }

    pub(super) fn plugged(&self) -> &Plugged {
        self.plugged
    }

    /// An output that the specification has in place, with the actions of each of its values.
    pub(super) fn in_place(&mut self, id: VarId, values: Vec<Vec<Item>>) -> Checked<Output> {
        let Variable { name, domain, span, .. } = self.spec.variable(id).clone();
        let mut arms = Vec::new();
        for (items, value) in values.into_iter().zip(0..) {
            arms.push(self.arm_of(id, Some(value), span, items)?);
        }
        zero_what_is_left_out(&mut arms);
        let cases = arms.into_iter().zip(0..).map(|(arm, value)| Case::new(value, arm.actions));
        Ok(Output { cases: cases.collect(), ..Output::new(id, name, domain, 0) })
    }

    fn hook(&self, item: Item) -> Checked<String> {
        let name = item.hook()?;
        match self.inputs.iter().find(|input| input.source == Source::Hook(name.clone())) {
            Some(input) => Err(item.error(
                format!("the hook `{name}` is already read by the input `{}`", input.name),
                "an output needs a function of its own",
            )),
            None => Ok(name),
        }
    }

    /// The `when`s, then the `otherwise`.
    fn arms(&mut self, id: VarId, table: &Table) -> Checked<Vec<Arm>> {
        let mut arms: Vec<Arm> = Vec::new();
        for item in table.entries("when")? {
            let value = Some(item.key_as_value_of(self.spec.variable(id))?);
            if let Some(first) = arms.iter().find(|arm| arm.value == value) {
                return Err(Diagnostic::error("this value has two `when`s")
                    .at(item.key_span, "the second")
                    .at(first.span, "the first"));
            }
            arms.push(self.arm(id, value, item)?);
        }
        arms.extend(table.optional("otherwise", |item| self.arm(id, None, item))?);
        Ok(arms)
    }

    fn arm(&mut self, id: VarId, value: Option<i64>, item: Item) -> Checked<Arm> {
        self.arm_of(id, value, item.key_span, item.each())
    }

    fn arm_of(
        &mut self,
        id: VarId,
        value: Option<i64>,
        span: Span,
        items: Vec<Item>,
    ) -> Checked<Arm> {
        let mut arm = Arm { value, span, actions: Vec::new() };
        for item in items {
            let mut context = Context { plugged: self.plugged, variable: self.spec.variable(id) };
            for action in actions::read(item, &mut context)? {
                if is_sound(&action) && arm.actions.iter().any(is_sound) {
                    return Err(item
                        .error("one value makes two sounds", "this would end the earlier at once")
                        .with_help(
                            "to play notes one after another, write `{ tune = \"C4/8 E4/8 G4/4\" }`",
                        ));
                }
                if let Some(actuator) = Actuator::of(&action) {
                    if arm.commands(actuator) {
                        let message = format!("one value commands {} twice", self.name(actuator));
                        return Err(
                            item.error(message, "this would cancel the earlier action at once")
                        );
                    }
                    self.claim(actuator, id, item.span)?;
                }
                arm.actions.push(action);
            }
        }
        Ok(arm)
    }

    fn claim(&mut self, actuator: Actuator, id: VarId, span: Span) -> Checked<()> {
        let (owner, first) = *self.owners.entry(actuator).or_insert((id, span));
        if owner == id {
            return Ok(());
        }
        let does = |id| format!("`{}` does here", self.spec.variable(id).name);
        Err(Diagnostic::error(format!("two outputs command {}", self.name(actuator)))
            .at(span, does(id))
            .at(first, does(owner))
            .with_help("they could disagree; let one enum in the specification decide"))
    }

    fn name(&self, actuator: Actuator) -> String {
        match actuator {
            Actuator::Mover(Mover::Motor(index)) => {
                format!("the motor `{}`", self.plugged.robot.motors[index].name.escape_debug())
            }
            Actuator::Mover(Mover::Base) => "the drive base".into(),
            Actuator::Screen => "the screen".into(),
            Actuator::Led(side) => format!("the {} LED", side.word()),
            Actuator::Balance => "`balance`".into(),
            Actuator::Drive => "`drive`".into(),
            Actuator::Turn => "`turn`".into(),
        }
    }

    fn no_motor_left_running(&self, arms: &[Arm]) -> Checked<()> {
        for running in arms {
            let endless = running.actions.iter().filter(|it| it.motion() == Some(Motion::Endless));
            for mover in endless.filter_map(Action::mover) {
                let actuator = Actuator::Mover(mover);
                let is_silent = |arm: &&Arm| {
                    !arm.commands(actuator) && !arm.actions.contains(&Action::Pause(mover))
                };
                let Some(silent) = arms.iter().find(is_silent) else { continue };
                let (verb, example) = match mover {
                    Mover::Motor(_) => ("turning", "stop = \"brake\""),
                    Mover::Base => ("driving", "{ base = \"stop\" }"),
                };
                return Err(Diagnostic::error(format!(
                    "{} would keep {verb}",
                    self.name(actuator)
                ))
                .at(silent.span, "this does not say what it does")
                .at(running.span, "after this has started it")
                .with_help(format!("add an action for it, such as `{example}`")));
            }
        }
        Ok(())
    }
}

/// The speaker is no [`Actuator`], since several outputs may share it.
fn is_sound(action: &Action) -> bool {
    matches!(action, Action::Tone { .. } | Action::Tune(_))
}

/// The first few values that have no `when`.
fn unmapped(variable: &Variable, arms: &[Arm]) -> Vec<i64> {
    let (low, high) = variable.domain.bounds();
    (low..=high).filter(|&value| arms.iter().all(|arm| arm.value != Some(value))).take(20).collect()
}

fn unmapped_error(variable: &Variable, arms: &[Arm], span: Span) -> Diagnostic {
    let shown = Vec::from_iter(unmapped(variable, arms).iter().map(|&v| variable.domain.show(v)));
    Diagnostic::error(format!("some values of `{}` have no action", variable.name))
        .at(span, format!("nothing is said of {}", document::list(shown.iter())))
        .with_help(format!("add `when.{} = …`, where `[]` does nothing, or `otherwise`", shown[0]))
}

fn zero_what_is_left_out(arms: &mut [Arm]) {
    let zero = Amount::Fixed(0);
    let zeros = [(Actuator::Drive, Action::Drive(zero)), (Actuator::Turn, Action::Turn(zero))];
    for (actuator, zero) in zeros {
        if arms.iter().any(|arm| arm.commands(actuator)) {
            let silent = arms.iter_mut().filter(|arm| !arm.commands(actuator));
            silent.for_each(|arm| arm.actions.push(zero.clone()));
        }
    }
}

fn check_safe(arms: &[Arm], domain: &Domain, safe: i64, named: Item) -> Checked<()> {
    let moves = |amount: Amount| amount.at(domain, safe) != 0;
    let keeps_going = |action: &Action| match *action.plain() {
        Action::Run { speed, .. } => moves(speed),
        Action::Cruise { speed, steer } => moves(speed) || moves(steer),
        Action::Follow { .. } => true,
        Action::Balance(on) => on,
        _ => false,
    };
    let balances = |arm: &Arm| arm.actions.contains(&Action::Balance(true));
    match arms.iter().find(|arm| arm.value.is_none_or(|value| value == safe)) {
        Some(arm) if arm.actions.iter().any(keeps_going) => Err(named
            .error("a safe value must not keep a motor turning", "this value does")
            .at(arm.span, "here")),
        Some(arm) if !arm.commands(Actuator::Balance) && arms.iter().any(balances) => Err(named
            .error("a safe value must switch the balance off", "this value leaves it on")
            .at(arm.span, "add `balance = \"off\"` here")),
        _ => Ok(()),
    }
}
