//! From readings to the values of inputs: bands and scales, hysteresis, debouncing, and settling.

use synth_spec::Domain;

use super::context::{Runtime, no_value, value_of};
use super::readings::describe;
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{
    Branches, Term, all, any, args, block, each, give, harmless, section, when,
};
use crate::{Band, Input, Mapping, Quantity, Robot, Source};

/// The longest that the first step waits for its inputs to settle.
const LONGEST_SETTLING_MS: u32 = 1000;

/// An input's reading, and where its candidate value goes.
#[derive(Clone, Copy)]
struct Filter<'a> {
    input: &'a Input,
    index: i64,
    reading: Var,
    /// With hysteresis, it holds the last tick's candidate at first.
    candidate: Var,
}

impl Runtime<'_> {
    fn per_input(
        &self,
        name: &'static str,
        initial: fn(&Input) -> i64,
        comment: &'static str,
    ) -> Var {
        self.array(name, Type::Int, self.robot.inputs.iter().map(initial), comment)
    }

    pub(super) fn inputs(&self) -> Var {
        let initial = |input: &Input| match input.mapping {
            Mapping::Bands { otherwise, keep_last: true, .. } => otherwise,
            _ => no_value(&input.domain),
        };
        self.per_input("inputs", initial, "the value of each input")
    }

    /// Only the probe keeps these.
    pub(super) fn readings(&self) -> Var {
        self.per_input("readings", |_| 0, "the reading of each input")
    }

    fn candidates(&self) -> Var {
        self.per_input("candidates", |it| no_value(&it.domain), "its value before debouncing")
    }

    fn settling(&self) -> Var {
        let is_debounced = self.robot.inputs.iter().any(|input| input.debounce_ticks > 0);
        let ticks =
            if is_debounced { LONGEST_SETTLING_MS.div_ceil(self.robot.tick_ms) + 1 } else { 0 };
        self.global_from(
            "settling",
            Type::Int,
            ticks,
            "how many more ticks the first step may wait",
        )
    }

    fn is_steady(&self) -> Var {
        self.global("is_steady", Type::Bool, "whether every candidate has lasted long enough")
    }

    /// Computes every input. In the first ticks it returns `true` from the caller instead of going on,
    /// until each debounced input has been steady for its time. So a glitch is never a first value.
    pub(super) fn read_inputs(&self, keep_readings: bool) -> Vec<Stmt> {
        let read = self.procedure("read_inputs", "", [], |[]| {
            let inputs = self.robot.inputs.iter().enumerate().map(|(index, input)| {
                let title = format!("{} from {}", input.name, describe(self.robot, &input.source));
                section(format!("env {}", harmless(&title)), self.read_input(index, keep_readings))
            });
            block![self.is_steady().set(true), each(inputs)]
        });
        let settling = self.settling();
        let settle = when(
            settling.above(0),
            block![
                settling.set(Expr::select(self.is_steady().into(), 0, settling - 1)),
                when(settling.above(0), give(true))
            ],
        );
        let is_debounced = self.robot.inputs.iter().any(|input| input.debounce_ticks > 0);
        block![
            read.call([]),
            Stmt::LeaveIfLost,
            is_debounced.then(|| section("The first step waits for the inputs to settle.", settle))
        ]
    }

    fn read_input(&self, index: usize, keep_reading: bool) -> Vec<Stmt> {
        let (input, raw, index) = (&self.robot.inputs[index], self.reading(index), index as i64);
        let deliver = |value: Expr| match input.debounce_ticks {
            0 => self.inputs().set_at(index, value),
            ticks => Stmt::Do(self.debounce(index, value, ticks)),
        };
        let is_truth = input.source.bounds() == Some((0, 1))
            && !matches!(input.source, Source::Sensor(_, Quantity::Pressed));
        let threshold = threshold(input);
        if let Some(band @ Band { low: 1, .. }) = threshold
            && is_truth
            && input.hysteresis == 0
            && !keep_reading
        {
            return block![deliver(if band.value == 1 { raw } else { !raw })];
        }
        let [reading, candidate] = ["reading", "candidate"].map(|name| self.local(name, Type::Int));
        let filter = Filter { input, index, reading, candidate };
        let is_hook = matches!(input.source, Source::Hook(_));
        let last =
            if input.debounce_ticks > 0 { self.candidates() } else { self.inputs() }.at(index);
        let take_reading = block![
            reading.set(if is_truth { Expr::select(raw, 1, 0) } else { raw }),
            keep_reading.then(|| self.readings().set_at(index, reading)),
            is_hook.then(|| reading.set(self.clamp(reading.into(), -Robot::LIMIT, Robot::LIMIT))),
            input.modulo.map(|modulo| reading.set(reading.modulo(modulo))),
        ];
        if let Some(band) = threshold {
            let stays = last.equals(value_of(&input.domain, band.value)).and(holds(
                &band,
                input.hysteresis,
                reading,
            ));
            let is_in = holds(&band, 0, reading).or(stays.and(input.hysteresis > 0));
            return block![take_reading, deliver(if band.value == 1 { is_in } else { !is_in })];
        }
        block![
            take_reading,
            (input.hysteresis > 0).then(|| candidate.set(last)),
            match input.mapping {
                Mapping::Scale { per, low, high } => self.scale(filter, per, low, high),
                Mapping::Bands { ref bands, otherwise, keep_last } =>
                    self.bands(filter, bands, otherwise, keep_last),
            },
            deliver(candidate.into()),
        ]
    }

    fn scale(&self, filter: Filter, per: i64, low: i64, high: i64) -> Vec<Stmt> {
        let Filter { input, reading, candidate, .. } = filter;
        let choose = candidate.set(self.clamp(reading.floor_div(per), low, high));
        if input.hysteresis == 0 {
            return block![choose];
        }
        // The reading is divided, since the value times `per` could pass the 31 bits of Pybricks 4.
        let leaves = any([
            candidate.below(low),
            candidate.below((reading - input.hysteresis).floor_div(per)),
            candidate.above((reading + input.hysteresis).floor_div(per)),
        ]);
        block![when(leaves, choose)]
    }

    fn bands(&self, filter: Filter, bands: &[Band], otherwise: i64, keep_last: bool) -> Vec<Stmt> {
        let Filter { input, index, reading, candidate } = filter;
        let value = |value| value_of(&input.domain, value);
        // Most often the last candidate tells which band the last reading was in.
        let is_unique = |band: &Band| {
            band.value != otherwise && bands.iter().filter(|it| it.value == band.value).count() == 1
        };
        let last_band = (input.hysteresis > 0 && (keep_last || !bands.iter().all(is_unique)))
            .then(|| self.per_input("last_band", |_| 0, "the band of its last reading, from 1"));
        let enter = |number: i64, value: Expr| {
            block![candidate.set(value), last_band.map(|last| last.set_at(index, number))]
        };
        let choices = (1..)
            .zip(bands)
            .map(|(number, band)| (holds(band, 0, reading), enter(number, value(band.value))));
        let in_no_band = if keep_last { self.inputs().at(index) } else { value(otherwise) };
        let choose = Branches::of(choices).otherwise(enter(0, in_no_band));
        if input.hysteresis == 0 {
            return block![choose];
        }
        let stays = (1_i64..).zip(bands).map(|(number, band)| {
            let was_in = match last_band {
                Some(last) => last.at(index).equals(number),
                None => candidate.equals(value(band.value)),
            };
            was_in.and(holds(band, input.hysteresis, reading))
        });
        block![when(!any(stays), choose)]
    }

    fn debounce(&self, index: i64, candidate: Expr, ticks: u32) -> Expr {
        let comment =
            "An input takes a new value once that has been its candidate for `ticks` more ticks.";
        let parameters = [("which", Type::Int), ("candidate", Type::Int), ("ticks", Type::Int)];
        let debounce =
            self.procedure("debounce", comment, parameters, |[which, candidate, ticks]| {
                let candidates = self.candidates();
                let lasted =
                    self.per_input("lasted", |_| 0, "for how many ticks the candidate has stayed");
                let begin = block![candidates.set_at(which, candidate), lasted.set_at(which, 0)];
                // In the last tick of settling, a candidate counts however new it is.
                let counts = lasted.at(which).equals(ticks).or(self.settling().equals(1));
                block![
                    when(candidate.differs(candidates.at(which)), begin).or_when(
                        lasted.at(which).below(ticks),
                        lasted.set_at(which, lasted.at(which) + 1)
                    ),
                    when(counts, self.inputs().set_at(which, candidate))
                        .otherwise(self.is_steady().set(false)),
                ]
            });
        debounce.call(args![index, candidate, ticks])
    }
}

/// Whether the reading is in the band, made wider by `margin` at both ends.
fn holds(band: &Band, margin: i64, reading: Var) -> Expr {
    let (low, high) = (band.low - margin, band.high + margin);
    if low == high && low.abs() < Robot::LIMIT {
        return reading.equals(low);
    }
    let ends = [
        (low > -Robot::LIMIT).then(|| reading.at_least(low)),
        (high < Robot::LIMIT).then(|| reading.at_most(high)),
    ];
    all(ends.into_iter().flatten())
}

/// The band of a Boolean input that only asks whether its reading is in one band.
fn threshold(input: &Input) -> Option<Band> {
    let Mapping::Bands { ref bands, otherwise, keep_last: false } = input.mapping else {
        return None;
    };
    let [band] = bands[..] else { return None };
    (input.domain == Domain::Boolean && band.value != otherwise).then_some(band)
}
