//! What a scenario does to the robot, and when.

use synth_wiring::{Button, RemoteButton, Robot};

use super::condition::Condition;
use super::names::Moment;
use super::seconds;
use synth_brick::{Battery, Brick, Port, Signal};
use synth_run::MarkKind;
use synth_world::Quantity;

/// A program that is late by this much may be taken to hang.
const HANG_MS: u64 = 1500;

#[derive(Clone, Debug)]
pub(super) struct Event {
    pub(super) at: u64,
    pub(super) when: Option<Condition>,
    pub(super) after: u64,
    pub(super) action: Action,
    /// After how long it is undone.
    pub(super) lasts: Option<u64>,
}

/// With `true` an action begins, and with `false` it is undone.
#[derive(Clone, Debug)]
pub(super) enum Action {
    Set(Vec<(String, Quantity)>),
    /// Adds to quantities.
    Push(Vec<(String, f64)>),
    Press(Button, bool),
    PressRemote(RemoteButton, bool),
    Unplug(Port, bool),
    /// Takes the Powered Up remote out of range.
    LoseRemote(bool),
    Stall(usize, bool),
    Bounce(usize, bool),
    Glitch(usize, bool),
    Freeze(usize, bool),
    Late(u64),
    Kill(Signal),
}

impl Action {
    /// Applies it to the brick and the world, and returns the action that undoes it, if there is one.
    /// `Late` and `Kill` concern the program, and are left to the caller.
    pub(super) fn apply(&self, brick: &mut Brick) -> Result<Option<Self>, String> {
        Ok(Some(match *self {
            Self::Set(ref quantities) => {
                let old = |(name, _): &(String, _)| Some((name.clone(), get(brick, name)?));
                let mut old = Vec::from_iter(quantities.iter().filter_map(old));
                // Putting back a sensor's old value would freeze it there, so it is released instead.
                for (name, value) in &mut old {
                    let forced = format!("{}.forced", name.split('.').next().unwrap_or(name));
                    if brick.world.get(&forced) == Some(Quantity::Bool(false)) {
                        (*name, *value) = (forced, Quantity::Bool(false));
                    }
                }
                old.dedup();
                quantities.iter().try_for_each(|(name, value)| set(brick, name, value))?;
                Self::Set(old)
            }
            Self::Push(ref pushes) => {
                pushes.iter().try_for_each(|(name, by)| brick.world.push(name, *by))?;
                return Ok(None);
            }
            Self::Press(button, on) => {
                brick.set_button(button, on);
                Self::Press(button, !on)
            }
            Self::Unplug(port, on) => {
                brick.set_cable(port, !on);
                Self::Unplug(port, !on)
            }
            Self::PressRemote(button, on) => {
                brick.remote.set_button(button, on);
                Self::PressRemote(button, !on)
            }
            Self::LoseRemote(on) => {
                brick.remote.set_in_range(!on);
                Self::LoseRemote(!on)
            }
            Self::Stall(port, on) => {
                brick.world.jam(port, on);
                Self::Stall(port, !on)
            }
            Self::Bounce(port, on) => {
                brick.set_bouncing(port, on);
                Self::Bounce(port, !on)
            }
            Self::Glitch(port, on) => {
                brick.set_resyncing(port, on);
                Self::Glitch(port, !on)
            }
            Self::Freeze(port, on) => {
                brick.set_silent(port, on);
                Self::Freeze(port, !on)
            }
            Self::Late(_) | Self::Kill(_) => return Ok(None),
        }))
    }

    /// Why it cannot happen to this robot, if so.
    pub(super) fn misfit(&self, robot: &Robot) -> Option<String> {
        let hub = robot.hub.devices();
        match *self {
            Self::Press(button, _) if !hub.all_buttons().any(|it| it == button) => Some(format!(
                "{} has no button `{}` that a program can read",
                hub.title,
                button.word()
            )),
            Self::PressRemote(..) | Self::LoseRemote(_) if !robot.has_remote() => {
                Some("the robot reads no Powered Up remote".into())
            }
            _ => None,
        }
    }

    /// Whether it is a good reason for the program to end.
    pub(super) fn may_end_the_program(&self) -> bool {
        matches!(
            self,
            Self::Unplug(..)
                | Self::LoseRemote(_)
                | Self::Glitch(..)
                | Self::Kill(_)
                | Self::Late(HANG_MS..)
        )
    }

    pub(super) fn describe(&self) -> (MarkKind, String) {
        let either = |on: bool, begins: &str, ends: &str| {
            if on { begins.to_owned() } else { ends.to_owned() }
        };
        let at_port =
            |port: Port, on, begins, ends| format!("port {port} {}", either(on, begins, ends));
        let fault = match *self {
            Self::Set(ref quantities) => {
                let settings = quantities.iter().map(|(name, value)| format!("{name} = {value}"));
                return (MarkKind::Event, settings.collect::<Vec<_>>().join(", "));
            }
            Self::Press(button, on) => {
                return (
                    MarkKind::Event,
                    format!("button {} {}", button.word(), either(on, "pressed", "released")),
                );
            }
            Self::PressRemote(button, on) => {
                let text =
                    format!("remote.{} {}", button.word(), either(on, "pressed", "released"));
                return (MarkKind::Event, text);
            }
            Self::LoseRemote(on) => either(on, "the remote is out of range", "the remote is back"),
            Self::Push(ref pushes) => {
                let pushes = pushes.iter().map(|(name, by)| format!("{name} is pushed by {by}"));
                pushes.collect::<Vec<_>>().join(", ")
            }
            Self::Unplug(port, on) => at_port(port, on, "unplugged", "plugged in"),
            Self::Stall(port, on) => at_port(Port::Motor(port), on, "blocked", "freed"),
            Self::Bounce(port, on) => at_port(Port::Sensor(port), on, "bounces", "stops bouncing"),
            Self::Glitch(port, on) => {
                at_port(Port::Sensor(port), on, "does not answer", "answers again")
            }
            Self::Freeze(port, on) => {
                at_port(Port::Sensor(port), on, "repeats its last value", "measures again")
            }
            Self::Late(ms) => format!("no processor for {}", seconds(ms)),
            Self::Kill(signal) => signal.to_string(),
        };
        (MarkKind::Fault, fault)
    }
}

/// A quantity of the world, or the battery's voltage.
fn get(brick: &Brick, name: &str) -> Option<Quantity> {
    let millivolts = Quantity::Number(brick.battery.millivolts());
    if name == Battery::NAME { Some(millivolts) } else { brick.world.get(name) }
}

fn set(brick: &mut Brick, name: &str, value: &Quantity) -> Result<(), String> {
    match (name, value) {
        (Battery::NAME, &Quantity::Number(millivolts)) => brick.battery.set(millivolts),
        _ => brick.world.set(name, value)?,
    }
    Ok(())
}

/// The events that are still to come.
pub(super) struct Agenda(Vec<Event>);

impl Agenda {
    pub(super) fn new(events: &[Event]) -> Self {
        Self(events.to_vec())
    }

    /// Gives a time to the events whose condition has come true.
    pub(super) fn watch(&mut self, moment: &Moment) {
        for event in self.0.iter_mut().filter(|event| event.at <= moment.time) {
            if event.when.take_if(|when| when.holds(moment)).is_some() {
                event.at = moment.time + event.after;
            }
        }
    }

    pub(super) fn take_due(&mut self, time: u64) -> Vec<Event> {
        self.0.extract_if(.., |event| event.when.is_none() && event.at <= time).collect()
    }

    pub(super) fn add(&mut self, at: u64, action: Action) {
        // It goes first: if one press ends at 2 s and another begins then, the button must stay down.
        self.0.insert(0, Event { at, when: None, after: 0, action, lasts: None });
    }

    /// The conditions that never came true.
    pub(super) fn untriggered(&self) -> impl Iterator<Item = &Condition> {
        self.0.iter().filter_map(|event| event.when.as_ref())
    }
}
