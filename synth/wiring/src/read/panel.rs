//! The actions on the hub's own lights, speaker and display.

use super::document::{self, Checked, Item, Table};
use super::plugged::Plugged;
use crate::{Action, Hub, Led, Note, Picture, Robot, Screen, Side};

pub(super) const LED: &[&str] = &["led", "side"];
pub(super) const TONE: &[&str] = &["tone", "ms"];
pub(super) const TUNE: &[&str] = &["tune", "tempo"];
pub(super) const TEXT: &[&str] = &["text"];
pub(super) const PICTURE: &[&str] = &["picture"];

/// ev3dev's driver sounds any lower tone at this pitch.
const LOWEST_HERTZ: i64 = 100;
/// In quarter notes a minute.
const USUAL_TEMPO: i64 = 120;

pub(super) fn led(table: &Table, plugged: &Plugged) -> Checked<Vec<Action>> {
    let hub = plugged.robot.hub.devices();
    if !hub.two_lights {
        table.forbid(&["side"], &format!("{} has one light", hub.title))?;
    }
    let color = table.require("led", "\"green\"")?.word(Led::WORDS)?;
    let side = table.optional("side", |item| item.word(Side::WORDS))?;
    let sides = side.map_or(vec![Side::Left, Side::Right], |side| vec![side]);
    Ok(sides.into_iter().map(|side| Action::Led { side, color }).collect())
}

/// The value of a key that needs a speaker.
fn sound<'a>(table: &Table<'a>, key: &str, example: &str, robot: &Robot) -> Checked<Item<'a>> {
    let (named, hub) = (table.require(key, example)?, robot.hub.devices());
    if !hub.speaker {
        return Err(named.error(format!("{} has no speaker", hub.title), "this needs one"));
    }
    Ok(named)
}

pub(super) fn tone(table: &Table, plugged: &Plugged) -> Checked<Action> {
    let hertz = sound(table, "tone", "440", &plugged.robot)?.integer(LOWEST_HERTZ..=10_000)?;
    Ok(Action::Tone { hertz, ms: table.require("ms", "200")?.integer(1..=60_000)? })
}

/// Notes with blanks between them, or a list of notes.
pub(super) fn tune(table: &Table, plugged: &Plugged) -> Checked<Action> {
    let named = sound(table, "tune", "\"C4/8 E4/8 G4/4\"", &plugged.robot)?;
    let tempo = table.optional("tempo", |item| item.integer(20..=1000))?.unwrap_or(USUAL_TEMPO);
    let mut notes = Vec::new();
    for item in named.each() {
        for word in item.text()?.split_whitespace() {
            notes.extend(note(word, item, tempo, &plugged.robot)?);
        }
    }
    if notes.is_empty() {
        return Err(named.error("this tune has no notes", "write some, such as \"C4/8 E4/8\""));
    }
    Ok(Action::Tune(notes))
}

/// A note as Pybricks' `play_notes` takes it, and the silence that sets it off from the next.
fn note(word: &str, item: Item, tempo: i64, robot: &Robot) -> Checked<Vec<Note>> {
    let error = |fault: &str, label: &str| {
        item.error(format!("`{}` {fault}", word.escape_debug()), label.to_owned())
    };
    let no_note = |label| {
        error("is not a note", label).with_help(
            "`C4/4` is a quarter note, `F#5/8.` a dotted eighth, `Bb3/2_` a tied half, and `R/4` a rest",
        )
    };
    let (pitch, length) =
        word.split_once('/').ok_or_else(|| no_note("a `/` and a length must follow the pitch"))?;
    let hertz = if pitch == "R" { Some(0) } else { Note::pitch(pitch) };
    let hertz = hertz.ok_or_else(|| {
        no_note("a pitch is a capital A to G, `#` or `b` for a black key, and an octave 2 to 8")
    })?;
    if robot.hub == Hub::Ev3 && (1..LOWEST_HERTZ).contains(&hertz) {
        return Err(error("is too low for the EV3's speaker", "its lowest note is G#2"));
    }
    let (is_tied, length) = length.strip_suffix('_').map_or((false, length), |rest| (true, rest));
    let (halves, length) = length.strip_suffix('.').map_or((2, length), |rest| (3, rest));
    let fraction = (1..=99).find(|fraction: &i64| fraction.to_string() == length);
    let fraction = fraction.ok_or_else(|| no_note("a length is a number from 1 to 99"))?;

    let ms = 240_000 / tempo / fraction * halves / 2;
    let sounding = if is_tied || hertz == 0 { ms } else { ms * 7 / 8 };
    let mut parts = vec![Note { hertz, ms: sounding }, Note { hertz: 0, ms: ms - sounding }];
    parts.retain(|part| part.ms > 0);
    // The speaker changes at most once a tick.
    let least = parts.len() as i64 * i64::from(robot.tick_ms);
    if ms < least {
        let label = format!("it lasts {ms} ms, and needs {least} at a tick of {}", robot.tick_ms);
        return Err(error("is too short to be played", &label)
            .with_help("choose a longer note, a lower `tempo` or a shorter `tick_ms`"));
    }
    Ok(parts)
}

fn screen(item: Item, what: &str, plugged: &Plugged) -> Checked<Screen> {
    let hub = plugged.robot.hub.devices();
    let lacking = || item.error(format!("{} cannot show {what}", hub.title), "this needs a screen");
    hub.screen.ok_or_else(lacking)
}

pub(super) fn text(item: Item, plugged: &Plugged) -> Checked<Action> {
    let (text, hub) = (item.text()?, plugged.robot.hub.devices());
    let screen = screen(item, "text", plugged)?;
    if let Some(odd) = text.chars().find(|c| !matches!(c, ' '..='~')) {
        let label = format!("`{}` is not a printable ASCII character", odd.escape_debug());
        return Err(item.error("the screen cannot show this text", label));
    }
    let label = match screen {
        Screen::Lines(most) if text.len() > most => {
            format!("it has {} characters, and a line holds {most}", text.len())
        }
        Screen::Matrix if !matches!(text.as_bytes(), [] | [_] | [b'1'..=b'9', b'0'..=b'9']) => {
            format!("{} shows one character, or a number of two digits", hub.title)
        }
        _ => return Ok(Action::Text(text.to_owned())),
    };
    Err(item.error("this text does not fit the screen", label))
}

/// A name, or rows of pixels in one text or in a list.
pub(super) fn picture(item: Item, plugged: &Plugged) -> Checked<Action> {
    let screen = screen(item, "a picture", plugged)?;
    let rows = item.each().into_iter().map(Item::text).collect::<Checked<Vec<_>>>()?;
    if let [name] = rows[..]
        && name.starts_with(char::is_alphabetic)
    {
        document::find("picture", name, item.span, &Vec::from_iter(Picture::names()))?;
    }
    let parsed = rows.join("/").parse::<Picture>();
    let picture = parsed.map_err(|label| item.error("this is not a picture", label))?;
    picture.on(screen).map(Action::Picture).ok_or_else(|| {
        let ((width, height), (columns, rows)) = (picture.size(), screen.pixels());
        let hub = plugged.robot.hub.devices().title;
        item.error(
            "this picture does not fit the screen",
            format!("it is {width} wide and {height} high, and {hub} shows {columns} by {rows}"),
        )
    })
}
