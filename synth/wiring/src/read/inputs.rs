//! `[inputs]`: where each reading comes from.

use synth_spec::{Diagnostic, Sources, Span, Spec, VarId};

use super::document::{self, Checked, Item, Table};
use super::mapping::{self, Reading};
use super::plugged::Plugged;
use super::variables::{conditions, output};
use crate::{Input, Mapping, Mode, Quantity, Robot, Sensor, Source, Timer};

const KEYS: &[&str] = &[
    "read",
    "hook",
    "while",
    "since",
    "above",
    "below",
    "is",
    "invert",
    "bands",
    "per",
    "otherwise",
    "keep_last",
    "modulo",
    "hysteresis",
    "debounce_ms",
];

/// A day: long enough for anyone, and short enough to count in ticks.
const LONGEST_DEBOUNCE_MS: i64 = 86_400_000;

pub(super) struct InputReader<'a> {
    pub(super) spec: &'a Spec,
    pub(super) sources: &'a Sources,
    pub(super) plugged: &'a mut Plugged,
}

impl InputReader<'_> {
    pub(super) fn read(&mut self, id: VarId, item: Item) -> Checked<Input> {
        let variable = self.spec.variable(id);
        let table = item.table_of(KEYS)?;
        let source = self.source(&table)?;
        if !matches!(source, Source::Timer(_)) {
            table.forbid(&["while", "since"], "only `read = \"timer_ms\"` takes this")?;
        }
        let number = |key, range| table.optional(key, |item| item.integer(range));
        let modulo = number("modulo", 2..=Robot::LIMIT)?;
        let sensor = if let Source::Sensor(it, _) = source {
            self.plugged.robot.sensors.get(it)
        } else {
            None
        };
        let colors = sensor.map_or(Vec::new(), Sensor::color_names);
        let reading =
            modulo.map_or(reading(&source, &colors), |modulo| Reading::Number(0, modulo - 1));
        let debounce_ms = number("debounce_ms", 0..=LONGEST_DEBOUNCE_MS)?.unwrap_or(0) as u32;
        let mapping = mapping::read(&table, variable, reading)?;
        if matches!(reading, Reading::Color(_)) && sensor.and_then(Sensor::own_colors).is_none() {
            self.refuse_unseen_colors(&mapping, table.span)?;
        }
        Ok(Input {
            variable: id,
            name: variable.name.clone(),
            domain: variable.domain.clone(),
            line: self.sources.line(item.key_span),
            source,
            modulo,
            mapping,
            hysteresis: number("hysteresis", 0..=1_000_000)?.unwrap_or(0),
            debounce_ticks: debounce_ms.div_ceil(self.plugged.robot.tick_ms),
        })
    }

    /// A band that holds only a colour which this hub's sensor never reports would never be met.
    fn refuse_unseen_colors(&self, mapping: &Mapping, at: Span) -> Checked<()> {
        let hub = self.plugged.robot.hub.devices();
        let Mapping::Bands { bands, .. } = mapping else { return Ok(()) };
        let singles = bands.iter().filter(|band| band.low == band.high);
        let mut colors = singles.filter_map(|band| Mode::COLORS.get(band.low as usize));
        colors.find(|color| !hub.colors.contains(color)).map_or(Ok(()), |color| {
            Err(Diagnostic::error(format!(
                "the colour sensor of {} does not see {color}",
                hub.title
            ))
            .at(at, "this input looks for it")
            .with_help(format!("it tells apart {}", document::list(hub.colors.iter()))))
        })
    }

    fn source(&mut self, table: &Table) -> Checked<Source> {
        if let Some(hook) = table.get("hook") {
            table.forbid(&["read"], "the reading already comes from `hook`")?;
            return Ok(Source::Hook(hook.hook()?));
        }
        let item = table.require("read", "\"button.center\"")?;
        if item.is_text() && item.text()? == "timer_ms" {
            return Ok(Source::Timer(self.timer(table)?));
        }
        let mut sources = item.each().into_iter().map(|item| (item, self.plugged.source(item)));
        let Some((_, first)) = sources.next() else {
            return Err(item.error("this does not say what to read", "the list is empty"));
        };
        sources.try_fold(first?, |all, (item, next)| match (all, next?) {
            (Source::Done(all), Source::Done(next)) => Ok(Source::Done([all, next].concat())),
            (Source::Stalled(all), Source::Stalled(next)) => {
                Ok(Source::Stalled([all, next].concat()))
            }
            _ => Err(item
                .error("these readings cannot be combined", "this does not go with the first")
                .with_help("a list takes the `done` of several motors, or their `stalled`")),
        })
    }

    fn timer(&self, table: &Table) -> Checked<Timer> {
        let conditions = conditions(table, self.spec)?;
        let since = table.optional("since", |it| output(it.text()?, it.span, self.spec))?;
        Ok(Timer { conditions, since })
    }
}

fn reading<'a>(source: &Source, colors: &'a [&'a str]) -> Reading<'a> {
    let (low, high) = source.bounds().unwrap_or((-Robot::LIMIT, Robot::LIMIT));
    match source {
        Source::Sensor(_, Quantity::Color) => Reading::Color(colors),
        Source::Hook(_) => Reading::Hook,
        Source::Timer(_) => Reading::Number(0, high),
        _ => Reading::Number(low, high),
    }
}
