//! A scenario as tables that can be added and taken away, and written out as a file.
//!
//! The monkey plays nothing but what it has read back from such a file, so the file that it leaves
//! behind does the same for the user.

use std::fmt::Write;

use synth_spec::{Sources, Spec};
use toml::{Table, Value};

use crate::{Draft, Scenario};

/// Keys come in this order, and any others before the last.
const FIRST_KEYS: [&str; 7] = ["version", "title", "duration", "name", "at", "when", "after"];

#[derive(Clone, Debug)]
pub(super) struct Script {
    /// The top-level keys, and `start`.
    pub(super) head: Table,
    /// The scenario's own events.
    pub(super) events: Vec<Table>,
    /// The events that the monkey has added.
    pub(super) faults: Vec<Table>,
    pub(super) expectations: Vec<Table>,
}

/// A number of seconds in a table, or 0.
pub(super) fn time(table: &Table, key: &str) -> f64 {
    let value = table.get(key);
    value.and_then(|it| it.as_float().or(it.as_integer().map(|it| it as f64))).unwrap_or(0.0)
}

/// A number rounded to hundredths, and written without a fraction if it has none.
pub(super) fn number(value: f64) -> Value {
    let value = (value * 100.0).round() / 100.0;
    if value.fract() == 0.0 { Value::Integer(value as i64) } else { Value::Float(value) }
}

pub(super) fn table(key: &str, value: impl Into<Value>) -> Table {
    Table::from_iter([(key.to_owned(), value.into())])
}

impl Script {
    pub(super) fn of(scenario: &Scenario) -> Self {
        // The scenario was read from this text, so it is well formed.
        let mut head: Table = scenario.text.parse().unwrap_or_default();
        let mut take = |key| head.remove(key).and_then(|it| it.try_into().ok()).unwrap_or_default();
        let (events, expectations) = (take("event"), take("expect"));
        Self { head, events, faults: Vec::new(), expectations }
    }

    pub(super) fn set_duration(&mut self, seconds: f64) {
        self.head.insert("duration".into(), number(seconds));
    }

    /// The scenario that its text makes in the world of `original`; none if that text is refused.
    pub(super) fn read(&self, spec: &Spec, original: &Scenario) -> Option<Scenario> {
        let mut sources = Sources::default();
        let file = sources.add(original.file.clone(), self.text());
        let scenario = Draft::read(&sources, file).ok()?.resolve(&sources, spec, &original.world);
        Some(Scenario { deadline: original.deadline, ..scenario.ok()? })
    }

    pub(super) fn text(&self) -> String {
        let mut text = lines(&self.head).join("\n") + "\n";
        let sections = [
            ("[[event]]", &self.events),
            ("# Added by the monkey.\n[[event]]", &self.faults),
            ("[[expect]]", &self.expectations),
        ];
        for (heading, tables) in sections {
            for table in tables {
                let _ = write!(text, "\n{heading}\n{}\n", lines(table).join("\n"));
            }
        }
        text
    }
}

/// `key = value` for each entry.
pub(super) fn lines(table: &Table) -> Vec<String> {
    let mut entries = Vec::from_iter(table);
    let rank = |key: &str| FIRST_KEYS.iter().position(|first| *first == key);
    entries.sort_by_key(|(key, _)| (*key == "for", rank(key).unwrap_or(FIRST_KEYS.len())));
    let line = |(key, value): (&String, &Value)| match value {
        Value::Table(table) => format!("{key} = {{ {} }}", dotted("", table).join(", ")),
        _ => format!("{key} = {value}"),
    };
    entries.into_iter().map(line).collect()
}

/// `base.x = 3`, for `{ base = { x = 3 } }`. The names of quantities need no quotes.
fn dotted(prefix: &str, table: &Table) -> Vec<String> {
    let settings = table.iter().map(|(key, value)| match value {
        Value::Table(inner) => dotted(&format!("{prefix}{key}."), inner),
        _ => vec![format!("{prefix}{key} = {value}")],
    });
    settings.flatten().collect()
}
