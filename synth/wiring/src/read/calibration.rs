//! The keys of a sensor that calibrate it: `scale`, `offset`, `axis` and `colors`.

use synth_spec::{Diagnostic, Span};

use super::document::{Checked, Item, Table};
use crate::{ColorSample, Devices, HubSide, Mode, Sensor, SensorKind};

/// The program compares each sample in every tick.
const MOST_SAMPLES: usize = 32;

pub(super) fn read(table: &Table, hub: &Devices, sensor: Sensor) -> Checked<Sensor> {
    let has = |mode| hub.modes(sensor.kind).contains(&mode);
    if has(Mode::Pressed) {
        table.forbid(&["scale", "offset"], "a switch gives no number")?;
    }
    if has(Mode::Angle) {
        table.forbid(&["offset"], "a gyro is set to zero when the program starts")?;
    }
    if sensor.kind != SensorKind::Imu {
        let why = match sensor.kind {
            SensorKind::Gyro => "the EV3's gyro has one axis; if it is upside down, use `reversed`",
            _ => "only the gyro inside a hub has a choice of axes",
        };
        table.forbid(&["axis"], why)?;
    }
    if !has(Mode::Color) {
        let why = format!("the {} sensor sees no colours", sensor.kind.word());
        table.forbid(&["colors"], &why)?;
    }
    let scale = table.optional("scale", |item| item.real(0.1..=10.0))?.unwrap_or(1.0);
    Ok(Sensor {
        scale: (scale * Sensor::UNSCALED as f64).round() as i64,
        offset: table.optional("offset", |item| item.integer(-1000..=1000))?.unwrap_or(0),
        axis: table.optional("axis", |item| item.word(HubSide::WORDS))?,
        colors: table.optional("colors", colors)?,
        ..sensor
    })
}

fn colors(item: Item) -> Checked<Vec<ColorSample>> {
    let mut samples: Vec<(ColorSample, Span)> = Vec::new();
    let entries = item.table()?.items;
    for (index, entry) in entries.iter().enumerate() {
        check_name(*entry, &entries[..index])?;
        let is_list = entry.each().first().is_some_and(|first| first.each().len() > 1);
        for item in if is_list { entry.each() } else { vec![*entry] } {
            let sample = ColorSample { name: entry.key.into(), hsv: hsv(item)? };
            let mut others = samples.iter().filter(|(other, _)| other.name != sample.name);
            if let Some((other, at)) = others.find(|(other, _)| alike(other.hsv, sample.hsv)) {
                let message = format!("`{}` and `{}` look the same", other.name, sample.name);
                return Err(item.error(message, "this would never be seen").at(*at, "this would"));
            }
            if samples.len() == MOST_SAMPLES {
                let message = format!("a sensor takes at most {MOST_SAMPLES} measured colours");
                return Err(item.error(message, "one too many"));
            }
            samples.push((sample, item.span));
        }
    }
    Ok(samples.into_iter().map(|(sample, _)| sample).collect())
}

/// A specification must be able to spell it, in any case.
fn check_name(entry: Item, earlier: &[Item]) -> Checked<()> {
    let name = entry.key;
    let starts = name.starts_with(|first: char| first.is_ascii_alphabetic());
    if !starts || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(Diagnostic::error(format!(
            "a colour cannot be called `{}`",
            name.escape_debug()
        ))
        .at(entry.key_span, "use the letters a to z, digits and `_`, and start with a letter"));
    }
    let mut taken = earlier.iter().map(|other| other.key).chain([Mode::COLORS[0]]);
    match taken.find(|other| *other != name && other.eq_ignore_ascii_case(name)) {
        Some(other) => {
            Err(Diagnostic::error(format!("`{name}` and `{other}` differ only in case"))
                .at(entry.key_span, "choose another name"))
        }
        None => Ok(()),
    }
}

fn hsv(item: Item) -> Checked<[u16; 3]> {
    let number = |part: Item, most| Some(part.integer(0..=most).ok()? as u16);
    let parts = <[Item; 3]>::try_from(item.each()).ok();
    let hsv = parts.and_then(|[h, s, v]| Some([number(h, 359)?, number(s, 100)?, number(v, 100)?]));
    hsv.ok_or_else(|| {
        let help =
            "they are whole numbers up to 359, 100 and 100; `synth flash --probe` shows them";
        item.error("this is not a measured colour", "write [hue, saturation, value]")
            .with_help(help)
    })
}

/// Grey has no hue, and darkness has neither hue nor saturation.
fn alike(first: [u16; 3], second: [u16; 3]) -> bool {
    let plain =
        |[h, s, v]: [u16; 3]| [if s * v == 0 { 0 } else { h }, if v == 0 { 0 } else { s }, v];
    plain(first) == plain(second)
}
