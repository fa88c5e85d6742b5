//! What a `robot.toml` lets a specification name, for an editor to offer.

use synth_spec::completion::{Device, Equipment};
use synth_spec::{FileId, Span};
use toml::de::{DeTable, DeValue};

use super::document::{self, Item, Table};
use super::plugged::{GROUPS, Plugged, RESERVED};
use super::{devices, machines, settings};
use crate::{Led, Picture, Quantity, Robot, Side, Source, Stop};

/// Inputs and outputs play no part. If the devices have a mistake, only the hub's own are known.
#[doc(hidden)]
pub fn equipment(text: &str) -> Equipment {
    let (root, _) = DeTable::parse_recoverable(text);
    let root = Table::new(root.get_ref(), document::span(FileId::default(), 0..0));
    let bare = settings(&root).unwrap_or_default();
    let mut plugged = devices::read(&root, bare.clone()).unwrap_or_else(|_| Plugged::new(bare));
    // A wrong `[base]` or `[balance]` is left out.
    let _ = machines::read(&root, &mut plugged);
    let (robot, hub) = (&plugged.robot, plugged.robot.hub.devices());

    let motors =
        robot.motors.iter().map(|it| (&it.name, it.kind.word(), "motor", it.port.to_string()));
    let sensors =
        robot.sensors.iter().map(|it| (&it.name, it.kind.word(), "sensor", it.port.to_string()));
    let own = motors
        .chain(sensors)
        .map(|(name, kind, what, port)| (name.as_str(), format!("{kind} {what}, port {port}")));
    let names = own.chain(RESERVED.into_iter().chain(GROUPS).map(|it| (it, String::new())));
    let actors = [
        ("base", robot.base.is_some()),
        ("led", true),
        ("screen", hub.screen.is_some()),
        ("speaker", hub.speaker),
        ("balance", robot.balance.is_some()),
    ];
    Equipment {
        devices: names.filter_map(|(name, detail)| device(name, detail, &plugged)).collect(),
        actors: actors.into_iter().filter_map(|(actor, has)| has.then_some(actor)).collect(),
        words: vec![
            ("stop", words(Stop::WORDS)),
            ("then", words(Stop::WORDS)),
            ("led", words(Led::WORDS)),
            ("side", words(Side::WORDS)),
            ("picture", Picture::names().collect()),
            ("balance", vec!["on", "off"]),
        ],
    }
}

fn words<T>(all: &[(&'static str, T)]) -> Vec<&'static str> {
    all.iter().map(|(word, _)| *word).collect()
}

fn device(name: &str, detail: String, plugged: &Plugged) -> Option<Device> {
    let robot = &plugged.robot;
    let value = DeValue::String(name.into());
    let item = Item::new("", Span::default(), &value);
    let choices = plugged.choices(name, item).ok()?.into_iter();
    let readings = choices.filter(|(word, _)| can_be_read(&format!("{name}.{word}"), robot));
    let sensor = robot.sensors.iter().find(|it| it.name == name);
    let mut colors = sensor.map(|it| it.color_names()).unwrap_or_default();
    if sensor.is_some_and(|it| it.own_colors().is_none()) {
        colors.retain(|color| robot.hub.devices().colors.contains(color));
    }
    let range = |source: Source| match (&source, source.bounds()) {
        (Source::Sensor(_, Quantity::Color), _) => colors.join(", "),
        (_, Some((0, 1))) => "true or false".to_owned(),
        (_, Some((low, high))) => format!("{low} to {high}"),
        (_, None) => "a number".to_owned(),
    };
    Some(Device {
        name: name.to_owned(),
        detail,
        readings: readings.map(|(word, source)| (word, range(source))).collect(),
        colors: colors.iter().map(|&it| it.to_owned()).collect(),
        moves: plugged.mover(item).is_ok(),
    })
}

fn can_be_read(reading: &str, robot: &Robot) -> bool {
    let value = DeValue::String(reading.into());
    Plugged::new(robot.clone()).source(Item::new("", Span::default(), &value)).is_ok()
}
