//! `[motors]` and `[sensors]`: what is plugged in.

use std::collections::BTreeMap;

use synth_spec::{Diagnostic, Span};

use super::calibration;
use super::document::{self, Checked, Item, Table, keep};
use super::mechanisms;
use super::plugged::{Plugged, RESERVED};
use crate::{Devices, Hub, Mode, Motor, Port, Quantity, Robot, Sensor, SensorKind, Stop};

/// Names and ports, each of which one device may take.
#[derive(Default)]
struct Taken(BTreeMap<String, Span>);

impl Taken {
    fn take(&mut self, what: String, span: Span) -> Checked<()> {
        match self.0.insert(what.clone(), span) {
            Some(first) => Err(Diagnostic::error(format!("{what} is used twice"))
                .at(span, "used again here")
                .at(first, "first used here")),
            None => Ok(()),
        }
    }

    fn name(&mut self, item: Item) -> Checked<String> {
        if RESERVED.contains(&item.key) {
            return Err(Diagnostic::error(format!("a device cannot be called `{}`", item.key))
                .at(item.key_span, "`read` gives this name a meaning of its own"));
        }
        self.take(format!("the name `{}`", item.key.escape_debug()), item.key_span)?;
        Ok(item.key.to_owned())
    }

    /// One of `ports`, which are all numbers or all letters, and which take `what`.
    fn port(&mut self, table: &Table, hub: &Devices, ports: &[Port], what: &str) -> Checked<Port> {
        let show = |port: &Port| match port {
            Port::Letter(letter) => format!("\"{letter}\""),
            _ => port.to_string(),
        };
        let [first, last] = [ports.first(), ports.last()].map(|it| it.map_or(String::new(), show));
        let named = table.require("port", &first)?;
        let port = if matches!(ports, [Port::Number(_), ..]) {
            named.integer(1..=ports.len() as i64).map(|number| Port::Number(number as u8))
        } else {
            let letters = Vec::from_iter(ports.iter().map(Port::to_string));
            let letters = letters.iter().map(String::as_str);
            named.word(&Vec::from_iter(letters.zip(ports.iter().copied())))
        };
        // Another hub's port is no slip of the pen.
        let lacking = |error| match named.text() {
            Ok(letter @ ("C" | "D" | "E" | "F"))
                if hub.sensor_ports.contains(&Port::Letter('A')) =>
            {
                named.error(format!("{} has no port {letter}", hub.title), "not on this hub")
            }
            _ => error,
        };
        let port = port
            .map_err(|e| lacking(e).with_help(format!("{what} go in ports {first} to {last}")))?;
        self.take(format!("port {port}"), named.span)?;
        Ok(port)
    }
}

/// Plugs the file's motors and sensors into `robot`.
pub(super) fn read(root: &Table, robot: Robot) -> Result<Plugged, Vec<Diagnostic>> {
    let hub = robot.hub.devices();
    let entries = |key| root.entries(key).map_err(|error| vec![error]);
    let (mut taken, mut errors) = (Taken::default(), Vec::new());
    let motors = entries("motors")?.into_iter().map(|item| motor(item, hub, &mut taken));
    let motors = keep(motors, &mut errors);
    let sensors = entries("sensors")?.into_iter().map(|item| sensor(item, hub, &mut taken));
    let sensors = keep(sensors, &mut errors);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut plugged = Plugged::new(Robot { motors, sensors, ..robot });
    // A sensor with `colors` measures them even if no input reads it yet, so that the probe can show them.
    for (sensor, item) in entries("sensors")?.into_iter().enumerate() {
        if let Some(colors) = item.table().ok().and_then(|table| table.get("colors")) {
            plugged
                .measure(sensor, Quantity::Color, colors.key_span)
                .map_err(|error| vec![error])?;
        }
    }
    Ok(plugged)
}

/// The `type` of a motor or a sensor, among the `kinds` of this hub.
fn kind<T: Copy>(
    named: Item,
    hub: &Devices,
    what: &str,
    kinds: impl Fn(&Devices) -> Vec<(&'static str, T)>,
) -> Checked<T> {
    let word = named.text()?;
    let takes = |hub: &Devices| kinds(hub).iter().any(|(known, _)| *known == word);
    if !takes(hub) && Hub::WORDS.iter().any(|(_, other)| takes(other.devices())) {
        let known = document::list(kinds(hub).iter().map(|(word, _)| word));
        return Err(named
            .error(format!("{} takes no `{word}` {what}", hub.title), "this is for another `hub`")
            .with_help(format!("its {what}s are {known}")));
    }
    named.word(&kinds(hub))
}

fn motor(item: Item, hub: &Devices, taken: &mut Taken) -> Checked<Motor> {
    let name = taken.name(item)?;
    let table =
        item.table_of(&[["port", "type", "reversed", "stop"], mechanisms::KEYS].concat())?;
    let ports = Vec::from_iter(hub.motor_ports.iter().copied().map(Port::Letter));
    let Port::Letter(port) = taken.port(&table, hub, &ports, "motors")? else {
        unreachable!("it was chosen among letters")
    };
    let plain = Motor::new(
        name,
        port,
        kind(table.require("type", "\"large\"")?, hub, "motor", |hub| hub.motors.to_vec())?,
    );
    let motor = Motor {
        reversed: table.flag("reversed")?,
        stop: table.optional("stop", |item| item.word(Stop::WORDS))?.unwrap_or(plain.stop),
        ..plain
    };
    mechanisms::read(&table, motor)
}

fn sensor(item: Item, hub: &Devices, taken: &mut Taken) -> Checked<Sensor> {
    let name = taken.name(item)?;
    let table = item
        .table_of(&["port", "type", "reversed", "channel", "scale", "offset", "axis", "colors"])?;
    let kinds = |hub: &Devices| hub.sensors.iter().map(|&(kind, _)| (kind.word(), kind)).collect();
    let named = table.require("type", "\"touch\"")?;
    let kind = kind(named, hub, "sensor", kinds)?;
    let port = if kind == SensorKind::Imu {
        table.forbid(&["port"], &format!("the gyro is built into {}", hub.title))?;
        taken.take("the built-in gyro".into(), named.span)?;
        Port::BuiltIn
    } else {
        taken.port(&table, hub, hub.sensor_ports, "sensors")?
    };
    if !hub.modes(kind).contains(&Mode::Angle) {
        table.forbid(&["reversed"], "only a gyro has a direction")?;
    }
    if !hub.modes(kind).contains(&Mode::Remote) {
        table.forbid(&["channel"], "only an infrared sensor has channels")?;
    }
    let plain = Sensor::new(name, port, kind);
    let channel = table.optional("channel", |item| item.integer(1..=4))?;
    let sensor = Sensor {
        reversed: table.flag("reversed")?,
        channel: channel.map_or(plain.channel, |channel| channel as u8),
        ..plain
    };
    calibration::read(&table, hub, sensor)
}
