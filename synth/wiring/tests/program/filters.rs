//! The code for an input has many shortcuts. It must agree with the steps of `docs/bindings.md`.

use fastrand::Rng;
use synth_wiring::{Band, Input, Mapping, Program, Reports};

use crate::fake::Fake;

/// Those steps, as plainly as they can be written.
#[derive(Default)]
struct Plain {
    band: Option<Band>,
    candidate: Option<i64>,
    lasted: u32,
    value: Option<i64>,
}

impl Plain {
    fn take(&mut self, input: &Input, reading: i64) -> Option<i64> {
        let reading = input.modulo.map_or(reading, |modulo| reading.rem_euclid(modulo));
        let holds =
            |band: &Band, margin| (band.low - margin..=band.high + margin).contains(&reading);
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
        let is_same = self.candidate.replace(candidate) == Some(candidate);
        self.lasted = if is_same { self.lasted + 1 } else { 0 };
        if self.lasted >= input.debounce_ticks {
            self.value = Some(candidate);
        }
        self.value
    }
}

fn one_of<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

#[test]
fn every_mapping_and_filter_agrees_with_the_plain_steps() {
    let mappings = [
        ("boolean", "above = 3"),
        ("boolean", "above = 2, below = 7, invert = true"),
        ("boolean", "is = 4"),
        ("boolean", "is = [1, '5..8']"),
        ("boolean", "bands = { true = '2..4' }, otherwise = true"),
        ("boolean", "bands = { true = '..2', false = '7..' }, otherwise = false, keep_last = true"),
        ("{A, B, C}", "bands = { A = '..2', C = '6..' }, otherwise = 'B'"),
        ("{A, B, C}", "bands = { A = '..2', B = '3..5', C = '6..' }"),
        ("{A, B, C}", "bands = { A = ['..1', 8], B = 4 }, otherwise = 'C'"),
        ("{A, B, C}", "bands = { A = 1, B = '5..6' }, otherwise = 'C', keep_last = true"),
        ("Int(0..3)", "per = 3"),
        ("Int(2..6)", "per = 1"),
    ];
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (domain, mapping) = mappings[seed as usize % mappings.len()];
        let source = one_of(&mut rng, &["read = 'arm.angle'", "hook = 'feed'"]);
        let filters = [", modulo = 10", ", hysteresis = 2", ", debounce_ms = 40"]
            .map(|it| one_of(&mut rng, &["", it]));
        let wiring = format!(
            "motors.arm = {{ port = 'A', type = 'large' }}\ninputs.x = {{ {source}, {mapping}{} }}",
            filters.concat()
        );
        let robot = crate::robot(&format!("env {domain} x;"), &wiring);
        let mut interpreter = Program::new(&robot, &Reports::default()).interpreter();
        let (mut fake, mut plain) =
            (Fake { outputs: Some(Vec::new()), ..Fake::default() }, Plain::default());
        let mut expected = Vec::new();
        for _ in 0..45 {
            if rng.bool() {
                fake.reading = rng.i64(-4..14);
            }
            expected.extend(plain.take(&robot.inputs[0], fake.reading));
            assert_eq!(interpreter.tick(&mut fake), Ok(true));
        }
        assert_eq!(fake.inputs.concat(), expected, "{wiring}");
    }
}
