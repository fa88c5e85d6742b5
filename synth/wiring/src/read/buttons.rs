//! `stop_button` and `remote_name`, which depend on what the inputs read.

use synth_spec::{Diagnostic, Span};

use super::document::{Checked, Item, Table};
use crate::{Button, Hub, Robot, StopButton};

const HOLD_CENTER: &str = "hold-center";
/// The longest name that a remote can have.
const LONGEST_NAME: usize = 14;

/// Chooses a stop button that no input reads. `read` has each button that one does, with its place.
pub(super) fn stop_button(root: &Table, hub: Hub, read: &[(Button, Span)]) -> Checked<StopButton> {
    let place = |button| read.iter().find(|(it, _)| *it == button).map(|&(_, span)| span);
    let Some(item) = root.get("stop_button") else {
        let Some(span) = place(Button::Center).filter(|_| hub != Hub::Ev3) else {
            return Ok(StopButton::Usual);
        };
        return match (hub.devices().buttons, place(Button::Bluetooth)) {
            ([], _) => Err(only_button(hub, span)),
            (_, None) => Ok(StopButton::Together(vec![Button::Bluetooth])),
            (_, Some(_)) => Ok(StopButton::Together(vec![Button::Left, Button::Right])),
        };
    };
    if hub == Hub::Ev3 {
        let label = "its back button always ends the program";
        return Err(item.error("the EV3's stop button cannot be moved", label));
    }
    if item.is_text() && item.text()? == HOLD_CENTER {
        return Ok(StopButton::HoldCenter);
    }
    let buttons = together(item, hub)?;
    if let [button] = buttons[..]
        && let Some(span) = place(button)
    {
        return Err(Diagnostic::error("an input reads the stop button")
            .at(span, "to press it would end the program")
            .at(item.span, "it is chosen here"));
    }
    Ok(if buttons == [Button::Center] { StopButton::Usual } else { StopButton::Together(buttons) })
}

fn only_button(hub: Hub, at: Span) -> Diagnostic {
    Diagnostic::error(format!("the only button of {} ends the program", hub.devices().title))
        .at(at, "this reads it")
        .with_help(format!(
            "to read it, add `stop_button = \"{HOLD_CENTER}\"` at the top; you then stop the robot \
             by holding the button for 2 s, which switches the hub off"
        ))
}

/// One of the hub's buttons, or a list of them.
fn together(item: Item, hub: Hub) -> Checked<Vec<Button>> {
    let mut choices = Vec::from_iter(hub.devices().all_buttons().map(|it| (it.word(), Some(it))));
    choices.push((HOLD_CENTER, None));
    let button = |item: Item| {
        let alone = || item.error("this is not a button", "it cannot stand in a list");
        item.word(&choices)?.ok_or_else(alone)
    };
    let mut buttons = item.each().into_iter().map(button).collect::<Checked<Vec<_>>>()?;
    buttons.sort();
    buttons.dedup();
    if buttons.is_empty() {
        return Err(item.error("some way to stop the robot must remain", "the list is empty"));
    }
    Ok(buttons)
}

pub(super) fn remote_name(root: &Table, robot: &Robot) -> Checked<Option<String>> {
    if !robot.has_remote() {
        root.forbid(&["remote_name"], "no input reads a Powered Up remote")?;
    }
    root.optional("remote_name", |item| match item.text()? {
        name if (1..=LONGEST_NAME).contains(&name.len()) && !name.contains(char::is_control) => {
            Ok(name.to_owned())
        }
        _ => Err(item.error(
            "no remote can have this name",
            format!("a name is one line of 1 to {LONGEST_NAME} bytes"),
        )),
    })
}
