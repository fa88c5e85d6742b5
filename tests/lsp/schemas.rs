//! The JSON Schemas against the readers, in both directions. The extension's tests validate the starters.

use std::collections::BTreeSet;

use serde_json::Value;
use synth_spec::{Diagnostic, Sources, Spec};

use crate::common::repo;

struct Format {
    name: &'static str,
    /// The reader's source. Any key that it takes is a word in there.
    source: &'static str,
    /// Each table of the schema, with a text in which `@` is a key of that table. The keys that follow
    /// are those that it needs.
    tables: &'static [(&'static str, &'static str, &'static str)],
    read: fn(&str) -> Vec<Diagnostic>,
}

const WHEELS: &str =
    "motors = { l = { port = 'A', type = 'large' }, r = { port = 'B', type = 'large' } }
sensors.g = { port = 1, type = 'gyro' }\n";

const ROBOT: Format = Format {
    name: "robot",
    source: "synth/wiring/src/read",
    tables: &[
        ("", "@", ""),
        ("flash", "flash = { @ }", ""),
        ("motor", "motors.m = { @ }", "port = 'A', type = 'large'"),
        ("sensor", "sensors.s = { @ }", "port = 1, type = 'infrared'"),
        ("base", "…base = { @ }", "left = 'l', right = 'r', wheel_mm = 56, track_mm = 99"),
        ("balance", "…balance = { @ }", "left = 'l', right = 'r', gyro = 'g'"),
        ("gains", "…balance = { left = 'l', right = 'r', gyro = 'g', gains = { @ } }", ""),
        ("input", "inputs.i = { @ }", "read = 'battery.voltage_mv'"),
        ("output", "outputs.o = { @ }", "safe = 0"),
        ("action", "outputs.o = { safe = 0, otherwise = { @ } }", ""),
        ("scaled", "…outputs.o = { safe = 0, otherwise = { motor = 'l', run = { @ } } }", ""),
        ("assumption", "assumptions.a = { @ }", ""),
    ],
    read: |text| {
        thread_local!(static SPEC: Spec = "env Int(0..1) i; sys Int(0..1) o; asm a: GF i = 0;".parse().expect("valid"));
        let read = SPEC.with(|spec| synth_wiring::read("robot.toml".into(), text.into(), spec));
        read.err().map(|refused| refused.diagnostics).unwrap_or_default()
    },
};

const WORLD: Format = Format {
    name: "world",
    source: "firmware-sim/world/src/file/schema.rs",
    tables: &[
        ("", "@", ""),
        ("motor", "motors.A = { @ }", ""),
        ("sensor", "sensors.1 = { @ }", ""),
        ("joint", "joints.x = { @ }", ""),
        ("conveyor", "conveyor = { @ }", ""),
        ("joint_range", "conveyor.feeder = { @ }", ""),
        ("bin", "bins.x = { @ }", ""),
        ("base", "base = { @ }", ""),
        ("pendulum", "pendulum = { @ }", ""),
        ("room", "room = { @ }", ""),
        ("table", "table = { @ }", ""),
        ("mat", "mat = { @ }", ""),
        ("opponent", "opponents.x = { @ }", ""),
        ("obstacle", "obstacles.x = { @ }", ""),
        ("zone", "zones.x = { @ }", ""),
        ("line", "lines.x = { @ }", ""),
        ("thing", "things.x = { @ }", ""),
        ("gripper", "grippers.x = { @ }", ""),
        ("link", "grippers.x.arm = [{ @ }]", ""),
        ("remote", "remotes.x = { @ }", ""),
    ],
    read: |text| {
        let mut sources = Sources::default();
        let file = sources.add("world.toml".into(), text.into());
        synth_scenario::World::read(&sources, file).err().unwrap_or_default()
    },
};

const SCENARIO: Format = Format {
    name: "scenario",
    source: "firmware-sim/scenario/src/file/schema.rs",
    tables: &[("", "@", ""), ("event", "event = [{ @ }]", ""), ("expect", "expect = [{ @ }]", "")],
    read: |text| {
        let mut sources = Sources::default();
        let file = sources.add("a.toml".into(), text.into());
        synth_scenario::Draft::read(&sources, file).err().into_iter().collect()
    },
};

type Words = BTreeSet<String>;

impl Format {
    fn schema(&self) -> Value {
        let text = std::fs::read_to_string(repo(&format!("editors/schemas/{}.json", self.name)));
        serde_json::from_str(&text.expect("a schema")).expect("JSON")
    }

    /// The words in the reader's source that are a field's name or stand in quotes.
    fn words(&self) -> Words {
        let source = repo(self.source);
        let files = source.read_dir().map(|all| Vec::from_iter(all.flatten().map(|it| it.path())));
        let text = files.unwrap_or(vec![source]).into_iter().flat_map(std::fs::read_to_string);
        let text = String::from_iter(text);
        let fields = text.split("pub(super) ").filter_map(|it| Some(it.split_once(':')?.0));
        let is_word = |it: &&str| {
            it.bytes().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == b'_')
        };
        text.split('"')
            .chain(fields)
            .filter(is_word)
            .filter(|it| !it.is_empty())
            .map(String::from)
            .collect()
    }

    /// What the reader says if `key` has this value in a table.
    fn probe(
        &self,
        (_, text, needed): (&str, &str, &str),
        key: &str,
        value: &str,
    ) -> Vec<Diagnostic> {
        let mut entries = Vec::from_iter(needed.split(", ").filter(|it| !it.is_empty()));
        entries.retain(|it| !it.starts_with(&format!("{key} =")));
        let own = format!("{key} = {value}");
        let entries = [&[own.as_str()], &entries[..]].concat().join(", ");
        let version = if key == "version" && text == "@" { "" } else { "version = 1\n" };
        (self.read)(&format!("{version}{}", text.replace('…', WHEELS).replace('@', &entries)))
    }
}

fn table<'a>(schema: &'a Value, name: &str) -> &'a serde_json::Map<String, Value> {
    let table = if name.is_empty() { schema } else { &schema["definitions"][name] };
    table["properties"].as_object().expect("a table with keys")
}

#[test]
fn a_schema_has_just_the_keys_that_its_reader_takes() {
    for format in [ROBOT, WORLD, SCENARIO] {
        let (schema, words) = (format.schema(), format.words());
        let tables = schema.to_string().matches("\"properties\"").count();
        assert_eq!(format.tables.len(), tables, "each table of {} is probed", format.name);
        for &place in format.tables {
            let keys = table(&schema, place.0);
            assert!(keys.values().all(|it| it["description"].is_string()), "{place:?}");
            let keys = Words::from_iter(keys.keys().cloned());
            assert!(keys.is_subset(&words), "{place:?} has a key that the reader never names");
            let is_taken = |key: &&String| {
                let unknown = format!("unknown key `{key}`");
                format.probe(place, key, "1").iter().all(|it| it.message != unknown)
            };
            assert_eq!(Words::from_iter(words.iter().filter(is_taken).cloned()), keys, "{place:?}");
        }
    }
}

/// A key's node, or the definition that it names.
fn defined<'a>(schema: &'a Value, node: &'a Value) -> &'a Value {
    let node = node.pointer("/anyOf/0").unwrap_or(node);
    node["$ref"].as_str().and_then(|it| schema.pointer(&it[1..])).unwrap_or(node)
}

#[test]
fn the_choices_and_ranges_are_the_readers() {
    let (mut choices, mut ranges) = (0, 0);
    for format in [ROBOT, WORLD, SCENARIO] {
        let schema = format.schema();
        for &place in format.tables {
            for (key, node) in table(&schema, place.0) {
                let node = defined(&schema, node);
                let helps =
                    format.probe(place, key, "'?????'").into_iter().filter_map(|it| it.help);
                let listed = helps.into_iter().find(|it| it.starts_with("the choices are"));
                // Which devices there are depends on the hub.
                let is_fixed = (format.name, key.as_str()) != ("robot", "type");
                if let Some((listed, words)) =
                    listed.zip(node["enum"].as_array()).filter(|_| is_fixed)
                {
                    let listed = listed.split('`').skip(1).step_by(2);
                    let words = words.iter().filter_map(Value::as_str);
                    assert_eq!(BTreeSet::from_iter(words), listed.collect(), "{key} of {place:?}");
                    choices += 1;
                }
                let said = format.probe(place, key, "-999999999");
                let range = said
                    .iter()
                    .find_map(|it| it.message.split_once(" from ")?.1.split_once(" to "));
                if let Some(((low, high), most)) = range.zip(node.get("maximum")) {
                    let own = (node["minimum"].to_string(), most.to_string());
                    assert_eq!(own, (low.into(), high.into()), "{key} of {place:?}");
                    ranges += 1;
                }
            }
        }
    }
    assert!(choices >= 12 && ranges >= 45, "only {choices} and {ranges} were compared");
}

#[test]
fn the_devices_are_those_of_all_hubs() {
    let (schema, hubs) = (ROBOT.schema(), synth_wiring::Hub::WORDS.iter().map(|it| it.1.devices()));
    let types = |device| -> BTreeSet<&str> {
        let words = table(&schema, device)["type"]["enum"].as_array().unwrap();
        words.iter().filter_map(Value::as_str).collect()
    };
    assert_eq!(types("motor"), hubs.clone().flat_map(|it| it.motors).map(|it| it.0).collect());
    assert_eq!(types("sensor"), hubs.flat_map(|it| it.sensors).map(|it| it.0.word()).collect());
}
