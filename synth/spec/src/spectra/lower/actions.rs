//! Actions in place: `arm.move_to(90, speed: 200)` is `{ motor = "arm", move_to = 90, speed = 200 }`.
//!
//! Only the wiring knows which keys and values an action takes. Here it is enough to know on which
//! device it acts, and when it ends.

use super::Lowerer;
use super::readings::Reading;
use super::tasks::Resource;
use crate::flat::tasks::plan::{Channel, Command, Duty, Motion, Node, NodeKind};
use crate::flat::{FALSE, TRUE};
use crate::problems::{Failed, Fallible, quoted, suggestion};
use crate::spectra::statements::Call;
use crate::{Diagnostic, Entry, ExprId, Help, Literal, Role, Setting, Span, Wire};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Device {
    Motor,
    Base,
    /// Another one, by the name of its output.
    Other(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// In the next tick.
    AtOnce,
    /// When the move is done.
    Done,
    /// Only if it has a `torque`, and stalls.
    Stalled,
    /// When the sound is over.
    Silent,
}

impl End {
    fn describe(self, device: Device) -> &'static str {
        match self {
            Self::AtOnce => "ends in the next tick",
            Self::Done => "ends when the move has arrived",
            Self::Stalled if device == Device::Base => "goes on until it is cancelled",
            Self::Stalled => "goes on until it is cancelled, or with a `torque` until it stalls",
            Self::Silent => "ends when the sound is over",
        }
    }
}

/// The name of each action, its device, its end, and its arguments in an example.
const VERBS: [(&str, Device, End, &str); 18] = [
    ("straight", Device::Base, End::Done, "500, speed: 200"),
    ("turn", Device::Base, End::Done, "90, radius: 200"),
    ("drive", Device::Base, End::Stalled, "200, steer: 30"),
    ("steer", Device::Base, End::Stalled, "90, drive: 100"),
    ("follow", Device::Base, End::Stalled, "eye.reflection, target: 45, gain: 1.5, drive: 100"),
    ("stop", Device::Base, End::AtOnce, ""),
    ("zero", Device::Base, End::AtOnce, ""),
    ("move_to", Device::Motor, End::Done, "90, speed: 200"),
    ("move_by", Device::Motor, End::Done, "90, speed: 200"),
    ("run", Device::Motor, End::Stalled, "200, torque: 30"),
    ("stop", Device::Motor, End::AtOnce, ""),
    ("zero", Device::Motor, End::AtOnce, ""),
    ("led", Device::Other("led"), End::AtOnce, "red, side: left"),
    ("text", Device::Other("screen"), End::AtOnce, "\"Hello\""),
    ("picture", Device::Other("screen"), End::AtOnce, "happy"),
    ("tone", Device::Other("speaker"), End::Silent, "440, ms: 200"),
    ("tune", Device::Other("speaker"), End::Silent, "\"C4/8 E4/8\", tempo: 120"),
    ("balance", Device::Other("balance"), End::AtOnce, "on, drive: 120"),
];

/// For an editor: what each action acts on, its name, its arguments in an example, and how it ends.
pub(in crate::spectra) fn verbs()
-> impl Iterator<Item = (&'static str, &'static str, &'static str, &'static str)> {
    VERBS.into_iter().map(|(verb, device, end, example)| {
        let actor = match device {
            Device::Motor => "motor",
            Device::Base => "base",
            Device::Other(name) => name,
        };
        (actor, verb, example, end.describe(device))
    })
}

impl<'a> Lowerer<'a> {
    pub(super) fn action(&mut self, call: &'a Call, span: Span) -> Fallible<Node> {
        let named = call.device.as_ref().map(|it| (self.device(it), it.span));
        let is_motor = named.as_ref().is_some_and(|(name, _)| name != "base");
        let fits = |device| match device {
            Device::Motor => is_motor,
            Device::Base => !is_motor,
            Device::Other(_) => named.is_none(),
        };
        let found = VERBS.iter().find(|it| it.0 == &*call.name.text && fits(it.1));
        let Some(&(verb, device, end, example)) = found else {
            let known = Vec::from_iter(VERBS.iter().filter(|it| fits(it.1)).map(|it| it.0));
            return Err(self.unknown_action(call, known));
        };
        self.require_wiring("an action", span)?;
        let (name, at) = match device {
            Device::Other(name) => (name.to_owned(), call.name.span),
            _ => named.unwrap_or(("base".to_owned(), call.name.span)),
        };
        let written = call.device.as_ref().map_or(call.name.span, |it| it.span.to(call.name.span));
        self.note_in_place(written, &name, || {
            let motor = if device == Device::Motor { format!("{name}.") } else { String::new() };
            format!(
                "// An action, which {}. For example:\n{motor}{verb}({example})",
                end.describe(device)
            )
        });
        let mut settings = self.arguments(call, &format!("{verb}({example})"))?;
        let label = label(verb, &settings);
        let has_torque = settings.iter().any(|it| it.key == "torque");
        let motion = motion(&settings);
        if device == Device::Motor {
            settings.push(Setting::text("motor", &name, at));
        }

        let channel = self.channel(&name, device, at)?;
        let actions = entries(verb, device, settings, span);
        let counts = end != End::AtOnce && (end != End::Stalled || has_torque) || verb == "zero";
        let command = self.command(channel, Command { label, actions, counts, twin: None });
        let ends = match end {
            End::AtOnce => TRUE,
            End::Stalled if !has_torque => FALSE,
            End::Done | End::Stalled => self.input(&Reading::new(&name, "done"), None, at)?.expr,
            End::Silent => self.end_of_sound(channel, command, span)?,
        };
        let moves = matches!(end, End::Done | End::Stalled);
        if matches!(device, Device::Motor | Device::Base) {
            self.tasks.uses.push((Resource::Mover(channel), span));
        }
        let duty = if moves { Duty::Moves { channel, motion } } else { Duty::Waits };
        Ok(self.leaf(duty, NodeKind::Act { channel, command, ends }, span))
    }

    fn unknown_action(&mut self, call: &Call, known: Vec<&str>) -> Failed {
        let word = &*call.name.text;
        let parts = self.namespaces.names(|it| &it.parts);
        let help = VERBS.iter().find(|it| it.0 == word).map(|it| match it.1 {
            Device::Motor => format!("name the motor, as in `arm.{word}({})`", it.3),
            _ => format!("write it with no device before it: `{word}({})`", it.3),
        });
        let help = help.map(Help::from).unwrap_or_else(|| {
            let all = Vec::from_iter(known.chunks(6).map(|it| quoted(it.iter().copied())));
            let all = all.join(", ").replace(" and ", ", ");
            Help::from(suggestion(word, known.iter().copied().chain(parts)))
                .otherwise(format!("the actions are {all}"))
        });
        let kind = if call.device.is_some() { "action" } else { "action or part" };
        self.unknown(kind, &call.name, help)
    }

    /// The first has the action's own name for its key. `stop` and `zero` may do without.
    fn arguments(&mut self, call: &'a Call, example: &str) -> Fallible<Vec<Setting>> {
        let verb = &call.name;
        let (first, others) = match &call.arguments[..] {
            [first, others @ ..] if first.key.is_none() && &*verb.text != "zero" => (first, others),
            all if matches!(&*verb.text, "stop" | "zero") => return self.settings(all, example),
            _ => {
                let error = Diagnostic::error(format!("`{}` needs a value first", verb.text))
                    .at(verb.span, "")
                    .with_help(format!("write, for example, `{example}`"));
                return Err(self.error(error));
            }
        };
        let (value, others) = (self.literal(&first.value), self.settings(others, example)?);
        if let Some(again) = others.iter().find(|it| it.key == *verb.text) {
            let error = Diagnostic::error(format!("`{}` is given twice", verb.text));
            return Err(self.error(error.at(again.key_span, "the second")));
        }
        let first =
            Setting { key_span: verb.span, ..Setting::new(&verb.text, value?, first.value.span) };
        Ok([vec![first], others].concat())
    }

    fn channel(&mut self, device_name: &str, device: Device, span: Span) -> Fallible<usize> {
        let task = self.tasks.plan.tasks.len();
        let is_mover = matches!(device, Device::Motor | Device::Base);
        if let Some(&known) = self.tasks.devices.get(&(device_name.to_owned(), is_mover)) {
            self.tasks.plan.channels[known].task = task;
            return Ok(known);
        }
        let mover = is_mover.then(|| Setting::text("motor", device_name, span));
        let (label, actions) = match device {
            Device::Motor | Device::Base => {
                let motor = mover.iter().filter(|_| device == Device::Motor).cloned();
                ("stop()", entries("stop", device, motor.collect(), span))
            }
            Device::Other("balance") => (
                "balance(off)",
                entries("", device, vec![Setting::text("balance", "off", span)], span),
            ),
            Device::Other(_) => ("none()", Vec::new()),
        };
        let commands =
            vec![Command { label: label.to_owned(), actions, counts: false, twin: None }];
        let name = self.unused_name(device_name);
        let paused = self.pause_of(&name, device_name, &mover, span)?;
        self.tasks.plan.channels.push(Channel { name, span, task, mover, commands, paused });
        let index = self.tasks.plan.channels.len() - 1;
        self.tasks.devices.insert((device_name.to_owned(), is_mover), index);
        Ok(index)
    }

    /// The output that pauses a mover, if a rule speaks of its moving.
    fn pause_of(
        &mut self,
        name: &str,
        device: &str,
        mover: &Option<Setting>,
        span: Span,
    ) -> Fallible<Option<ExprId>> {
        let mut motions = self.in_place.motions.iter();
        let is_ruled = motions
            .any(|it| (it.0 == device || it.0 == "motors") && self.tasks.ruled.contains(&it.2));
        if mover.is_none() || !is_ruled {
            return Ok(None);
        }
        let pause = Entry { span, settings: vec![Setting::text("pause", device, span)] };
        let wire = Wire::Actions { mover: mover.clone(), values: vec![Vec::new(), vec![pause]] };
        let name = self.unused_name(&format!("{name}.paused"));
        Ok(Some(self.undeclared(name, Role::Output, Some(wire), span)?.expr))
    }

    /// The value of the channel that does the same, which is added if there is none.
    fn command(&mut self, channel: usize, mut command: Command) -> usize {
        let content = |it: &Command| {
            let settings = it.actions.iter().flat_map(|entry| &entry.settings);
            let mut content = Vec::from_iter(settings.map(|it| (it.key.clone(), it.value.clone())));
            content.sort_by(|a, b| a.0.cmp(&b.0));
            content
        };
        let (commands, own) = (&mut self.tasks.plan.channels[channel].commands, content(&command));
        self.draft.exprs.spend(commands.len() * 4);
        commands.iter().position(|it| content(it) == own).unwrap_or_else(|| {
            if commands.iter().any(|it| it.label == command.label) {
                command.label += &format!(".{}", commands.len());
            }
            commands.push(command);
            commands.len() - 1
        })
    }

    /// The input is bound once the channel has its output.
    fn end_of_sound(&mut self, channel: usize, command: usize, span: Span) -> Fallible<ExprId> {
        let name = format!("{}.done", self.tasks.plan.channels[channel].commands[command].label);
        let is_new = !self.in_place.named.contains_key(&name);
        let input = self.undeclared(name, Role::Input, None, span)?.expr;
        self.tasks.sounds.extend(is_new.then_some((input, channel, command as i64)));
        Ok(input)
    }
}

fn label(verb: &str, settings: &[Setting]) -> String {
    let argument = |it: &Setting| match it.key == verb {
        true => it.value.label(),
        false => format!("{}:{}", it.key, it.value.label()),
    };
    format!("{verb}({})", Vec::from_iter(settings.iter().map(argument)).join(","))
}

/// `robot.toml` spells stopping and zeroing in several ways. Zeroing stops too, since it may follow a
/// move that is cancelled in the same tick.
fn entries(verb: &str, device: Device, mut settings: Vec<Setting>, span: Span) -> Vec<Entry> {
    let word = |key, word| Setting::text(key, word, span);
    let mut before = Vec::new();
    match (verb, device) {
        ("stop", Device::Base) => {
            settings.iter_mut().filter(|it| it.key == "stop").for_each(|it| it.key = "then".into());
            settings.insert(0, word("base", "stop"));
        }
        ("zero", Device::Base) => {
            before.push(Entry { span, settings: vec![word("base", "stop")] });
            settings.insert(0, word("base", "zero"));
        }
        ("stop" | "zero", _) => {
            if settings.iter().all(|it| it.key != "stop") {
                settings.insert(0, word("stop", "hold"));
            }
            let zero = Setting::new("zero", Literal::Plain("true".into()), span);
            settings.extend((verb == "zero").then_some(zero));
        }
        _ => {}
    }
    before.into_iter().chain([Entry { span, settings }]).collect()
}

fn motion(settings: &[Setting]) -> Motion {
    let number = |key: &str| match settings.iter().find(|it| it.key == key).map(|it| &it.value) {
        Some(Literal::Plain(digits)) => digits.parse::<f64>().unwrap_or(0.0),
        _ => 0.0,
    };
    let advance = number("straight") + number("drive") + number("radius");
    let follows = settings.iter().any(|it| it.key == "follow");
    Motion {
        forward: advance > 0.0,
        backward: advance < 0.0,
        turning: follows || number("turn") != 0.0 || number("steer") != 0.0,
    }
}
