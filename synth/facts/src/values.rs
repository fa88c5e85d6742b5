//! Which values an input can have at a given reading.

use std::collections::BTreeSet;

use synth_wiring::{Input, Mapping, Robot};

use crate::condition::{self, Condition};

/// The facts list values one by one, up to this many.
pub(crate) const MOST_VALUES: usize = 256;

pub(crate) fn is(input: &Input, value: i64) -> Condition {
    condition::is_among(&input.name, &input.domain, &[value])
}

/// Whether the value follows from the present reading alone, with no filter that remembers.
pub(crate) fn is_immediate(input: &Input) -> bool {
    let keeps_last = matches!(input.mapping, Mapping::Bands { keep_last: true, .. });
    input.debounce_ticks == 0 && input.hysteresis == 0 && !keeps_last
}

/// Every value that the input can settle on at `reading`, whatever came before.
pub(crate) fn possible(input: &Input, reading: i64) -> BTreeSet<i64> {
    let (reading, slack) =
        (input.modulo.map_or(reading, |it| reading.rem_euclid(it)), input.hysteresis);
    match &input.mapping {
        &Mapping::Scale { per, low, high } => {
            let value = |reading: i64| reading.div_euclid(per).clamp(low, high);
            (value(reading - slack)..=value(reading + slack)).take(MOST_VALUES + 1).collect()
        }
        Mapping::Bands { bands, otherwise, keep_last } => {
            let is_in_a_band = bands.iter().any(|band| (band.low..=band.high).contains(&reading));
            let near = bands.iter().filter(|band| {
                (band.low - slack..=band.high + slack).contains(&reading)
                    || *keep_last && !is_in_a_band
            });
            near.map(|band| band.value).chain((!is_in_a_band).then_some(*otherwise)).collect()
        }
    }
}

/// The one value that the input settles on at each of `readings`, if there is one.
pub(crate) fn certain(input: &Input, readings: impl IntoIterator<Item = i64>) -> Option<i64> {
    let values = BTreeSet::from_iter(readings.into_iter().flat_map(|it| possible(input, it)));
    values.first().copied().filter(|_| values.len() == 1)
}

/// One reading from each stretch within which [`possible`] does not change for any of the inputs, in
/// rising order. The inputs have one `modulo`. `None` if an input has too many values.
pub(crate) fn samples(inputs: &[&Input], (least, greatest): (i64, i64)) -> Option<Vec<i64>> {
    let mut starts = BTreeSet::from([least, 0]);
    for input in inputs {
        let edges: Vec<i64> = match &input.mapping {
            Mapping::Scale { low, high, .. } if high - low >= MOST_VALUES as i64 => return None,
            &Mapping::Scale { per, low, high } => (low..=high).map(|value| value * per).collect(),
            Mapping::Bands { bands, .. } => {
                bands.iter().flat_map(|it| [it.low, it.high + 1]).collect()
            }
        };
        starts.extend(
            edges.iter().flat_map(|edge| [edge - input.hysteresis, *edge, edge + input.hysteresis]),
        );
    }
    let (least, greatest) = inputs.first()?.modulo.map_or((least, greatest), |it| (0, it - 1));
    Some(starts.range(least..=greatest).copied().collect())
}

/// Every reading that any source can give.
pub(crate) const ANY_READING: (i64, i64) = (-Robot::LIMIT, Robot::LIMIT);

/// Whether the readings that give `value` are one unbroken stretch, so that a motor which enters it on
/// its way to a target there does not leave it again.
pub(crate) fn is_one_stretch(input: &Input, value: i64) -> bool {
    let Mapping::Bands { bands, otherwise, keep_last } = &input.mapping else {
        return input.modulo.is_none();
    };
    let at = |reading: &i64| {
        let band = bands.iter().find(|band| (band.low..=band.high).contains(reading));
        band.map(|band| band.value).or((!keep_last).then_some(*otherwise))
    };
    let mut values = Vec::from_iter(samples(&[input], ANY_READING).iter().flatten().filter_map(at));
    values.dedup();
    input.modulo.is_none() && values.iter().filter(|&&it| it == value).count() == 1
}
