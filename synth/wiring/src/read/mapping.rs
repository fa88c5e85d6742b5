//! How a reading becomes a value: thresholds, bands and scales.

use synth_spec::{Diagnostic, Domain, Span, Variable};

use super::document::{self, ANY_NUMBER, Checked, Item, Table};
use crate::{Band, Mapping, Robot};

const THRESHOLDS: [&str; 3] = ["above", "below", "is"];
const GAPS: [&str; 2] = ["otherwise", "keep_last"];

/// What a source can give.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading<'a> {
    /// From the first number to the second.
    Number(i64, i64),
    /// The position of one of these names.
    Color(&'a [&'a str]),
    Hook,
}

impl Reading<'_> {
    fn bounds(self) -> (i64, i64) {
        match self {
            Self::Number(low, high) => (low, high),
            Self::Color(names) => (0, names.len() as i64 - 1),
            Self::Hook => (-Robot::LIMIT, Robot::LIMIT),
        }
    }

    fn show(self, low: i64, high: i64) -> String {
        match (self, low, high) {
            (Self::Color(names), ..) => document::list(names[low as usize..=high as usize].iter()),
            _ if low == high => low.to_string(),
            (_, _, Robot::LIMIT) => format!("{low} and above"),
            _ if low == -Robot::LIMIT => format!("{high} and below"),
            _ => format!("{low} to {high}"),
        }
    }
}

/// Bands, each with the place that states it.
type Placed = Vec<(Band, Span)>;

pub(super) fn read(table: &Table, variable: &Variable, reading: Reading) -> Checked<Mapping> {
    if variable.domain != Domain::Boolean {
        let because = format!("`{}` is not a Boolean; use `bands`", variable.name);
        table.forbid(&[&THRESHOLDS[..], &["invert"]].concat(), &because)?;
    }
    if !matches!(variable.domain, Domain::Int { .. }) {
        table.forbid(&["per"], &format!("`{}` is not an integer", variable.name))?;
    }
    if let Some(bands) = table.get("bands") {
        let others = [&THRESHOLDS[..], &["invert", "per"]].concat();
        table.forbid(&others, "`bands` already gives the values")?;
        let mut placed = Vec::new();
        for entry in bands.table()?.items {
            placed.extend(band_list(entry, entry.key_as_value_of(variable)?, reading)?);
        }
        return with_gaps(placed, table, variable, reading);
    }
    match (&variable.domain, reading) {
        (Domain::Enum(names), Reading::Color(colors)) => {
            with_gaps(like_named(names, colors, table.span), table, variable, reading)
        }
        (Domain::Boolean, _) => boolean(table, variable, reading),
        (Domain::Int { .. }, _) | (_, Reading::Hook) => {
            table.forbid(&GAPS, "only `bands` leave gaps")?;
            let per = table.optional("per", |item| item.integer(1..=1_000_000))?.unwrap_or(1);
            let (low, high) = variable.domain.bounds();
            Ok(Mapping::Scale { per, low, high })
        }
        (Domain::Enum(names), _) => {
            Err(Diagnostic::error(format!("`{}` needs `bands`", variable.name))
                .at(table.span, "nothing says which reading gives which value")
                .with_help(format!("add, for example, `bands = {{ {} = \"0..50\" }}`", names[0])))
        }
    }
}

fn boolean(table: &Table, variable: &Variable, reading: Reading) -> Checked<Mapping> {
    table.forbid(&GAPS, "only `bands` leave gaps")?;
    let value = i64::from(!table.flag("invert")?);
    let bound = |key| table.optional(key, |item| item.integer(ANY_NUMBER));
    let placed = match (table.get("is"), bound("above")?, bound("below")?) {
        (Some(item), ..) => {
            table.forbid(&["above", "below"], "`is` already says when it is true")?;
            band_list(item, value, reading)?
        }
        (None, None, None) if matches!(reading, Reading::Number(0, 1) | Reading::Hook) => {
            vec![(Band { low: 1, high: Robot::LIMIT, value }, table.span)]
        }
        (None, None, None) => {
            return Err(Diagnostic::error(format!("`{}` needs a threshold", variable.name))
                .at(table.span, "a Boolean, but its reading is not just 0 or 1")
                .with_help("say when it is true, with `above`, `below` or `is`"));
        }
        (None, above, below) => {
            let low = above.map_or(-Robot::LIMIT, |above| above + 1);
            let high = below.map_or(Robot::LIMIT, |below| below - 1);
            let span = table.get("below").or(table.get("above")).map_or(table.span, |i| i.span);
            vec![reachable(Band { low, high, value }, span, reading)?]
        }
    };
    Ok(Mapping::Bands { bands: in_order(placed)?, otherwise: 1 - value, keep_last: false })
}

/// A band for each colour that an enum constant is named after.
fn like_named(names: &[String], colors: &[&str], span: Span) -> Placed {
    let band = |(reading, color): (i64, &&str)| {
        let value = names.iter().position(|name| name.eq_ignore_ascii_case(color))? as i64;
        Some((Band { low: reading, high: reading, value }, span))
    };
    (0..).zip(colors).filter_map(band).collect()
}

fn band_list(item: Item, value: i64, reading: Reading) -> Checked<Placed> {
    let band = |item: Item| {
        let (low, high) = range(item, reading)?;
        reachable(Band { low, high, value }, item.span, reading)
    };
    item.each().into_iter().map(band).collect()
}

fn range(item: Item, reading: Reading) -> Checked<(i64, i64)> {
    if !item.is_text() {
        return item.integer(ANY_NUMBER).map(|number| (number, number));
    }
    let text = item.text()?;
    if let Reading::Color(names) = reading
        && !text.contains("..")
    {
        let color = document::find("colour", text, item.span, names)? as i64;
        return Ok((color, color));
    }
    let end = |text: &str, open: i64| match text.trim() {
        "" => Some(open),
        digits => digits.parse().ok().filter(|number| ANY_NUMBER.contains(number)),
    };
    let ends = text.split_once("..");
    let ends = ends.and_then(|(low, high)| end(low, -Robot::LIMIT).zip(end(high, Robot::LIMIT)));
    ends.ok_or_else(|| {
        let label = r#"write a number, or a range such as "10..20", "..20" or "10..""#;
        item.error("this is not a band", label)
    })
}

fn reachable(band: Band, span: Span, reading: Reading) -> Checked<(Band, Span)> {
    let (low, high) = reading.bounds();
    let label = if band.low > band.high {
        "its lower end is above its upper end".into()
    } else if band.low > high || band.high < low {
        format!("the readings are {}", reading.show(low, high))
    } else {
        return Ok((band, span));
    };
    Err(Diagnostic::error("no reading can lie in this band").at(span, label))
}

fn in_order(mut placed: Placed) -> Checked<Vec<Band>> {
    placed.sort_by_key(|(band, _)| band.low);
    if let Some([(_, first), (band, second)]) =
        placed.windows(2).find(|pair| pair[1].0.low <= pair[0].0.high)
    {
        return Err(Diagnostic::error("two bands overlap")
            .at(*second, format!("this holds {}", band.low))
            .at(*first, "and so does this")
            .with_help("a range includes both its ends"));
    }
    Ok(placed.into_iter().map(|(band, _)| band).collect())
}

/// Settles what a reading in no band means.
fn with_gaps(placed: Placed, table: &Table, var: &Variable, reading: Reading) -> Checked<Mapping> {
    let bands = in_order(placed)?;
    let otherwise = table.optional("otherwise", |item| item.value_of(var))?;
    let otherwise = match (otherwise, first_gap(&bands, reading), bands.first()) {
        (Some(value), ..) => value,
        (None, None, Some(band)) => band.value,
        (None, gap, _) => {
            let (low, high) = gap.unwrap_or(reading.bounds());
            return Err(Diagnostic::error(format!("some readings give `{}` no value", var.name))
                .at(table.span, format!("no band holds {}", reading.show(low, high)))
                .with_help("add bands, or name the value for all the rest with `otherwise`"));
        }
    };
    Ok(Mapping::Bands { bands, otherwise, keep_last: table.flag("keep_last")? })
}

fn first_gap(bands: &[Band], reading: Reading) -> Option<(i64, i64)> {
    let (mut next, last) = reading.bounds();
    for band in bands {
        if band.low > next {
            return Some((next, band.low - 1));
        }
        next = band.high + 1;
    }
    (next <= last).then_some((next, last))
}
