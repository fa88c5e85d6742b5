//! From readings to the values of inputs: bands, hysteresis, debouncing and timers.

use synth_robot::{Band, Input, Mapping, Robot, Timer};

/// What one input remembers from tick to tick.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Filter {
    band: Option<Band>,
    candidate: Option<i64>,
    /// For how many ticks after its first the candidate has lasted.
    lasted: u32,
    value: Option<i64>,
}

impl Filter {
    pub(super) fn take(&mut self, input: &Input, reading: i64) -> i64 {
        let reading = input.modulo.map_or(reading, |modulo| reading.rem_euclid(modulo));
        let holds = |band: &Band, slack| (band.low - slack..=band.high + slack).contains(&reading);
        let kept = self.band.filter(|band| holds(band, input.hysteresis));
        let candidate = match input.mapping {
            Mapping::Bands { ref bands, otherwise, keep_last } => {
                self.band = kept.or_else(|| bands.iter().find(|band| holds(band, 0)).copied());
                let last = self.value.filter(|_| keep_last);
                self.band.map(|band| band.value).or(last).unwrap_or(otherwise)
            }
            Mapping::Scale { per, low, high } => {
                let value = reading.div_euclid(per).clamp(low, high);
                let band = Band { low: value * per, high: (value + 1) * per - 1, value };
                self.band.insert(kept.unwrap_or(band)).value
            }
        };
        let same = self.candidate.replace(candidate) == Some(candidate);
        self.lasted = if same { self.lasted.saturating_add(1) } else { 0 };
        let steady = self.value.filter(|_| self.lasted < input.debounce_ticks);
        *self.value.insert(steady.unwrap_or(candidate))
    }
}

/// When a timer started, if it runs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stopwatch(Option<u64>);

impl Stopwatch {
    pub(super) fn read(self, now: u64) -> i64 {
        self.0.map_or(0, |start| ((now - start) as i64).min(Robot::LIMIT))
    }

    /// Follows a step that gave `outputs`, after `before`.
    pub(super) fn update(
        &mut self,
        timer: &Timer,
        before: Option<&[i64]>,
        outputs: &[i64],
        now: u64,
    ) {
        let runs =
            timer.conditions.iter().all(|(output, values)| values.contains(&outputs[*output]));
        let changed = |output: usize| before.is_none_or(|before| before[output] != outputs[output]);
        let start = self.0.filter(|_| !timer.since.is_some_and(changed));
        self.0 = runs.then(|| start.unwrap_or(now));
    }
}
