//! The program behind `synth flash --probe`. It reads everything, and commands nothing.

use synth_spec::Domain;

use super::context::{Runtime, no_value, now};
use super::readings::describe;
use crate::program::builder::Code;
use crate::program::syntax::{Piece, Stmt, Type};
use crate::program::terms::{Term, block, each, give, say, section, when};
use crate::{Input, Primitive, Quantity, Source};

/// A reading that changes while its value stays is shown at most this often.
const QUIET_MS: i64 = 250;
/// A tick is timed by doing its work this many times, since the clock counts only milliseconds.
const TIMED_TICKS: u32 = 20;

/// Whether it is the timer of a `wait 5 s` or of a sound. No line of `robot.toml` binds one, and no task runs.
fn times_a_statement(input: &Input) -> bool {
    input.line == 0 && matches!(input.source, Source::Timer(_))
}

impl Runtime<'_> {
    pub(super) fn probe(self) -> Code {
        let stop = self.wiring_stop(Vec::<Stmt>::new);
        let tick = self.wiring_tick(|| {
            let has_begun = self.global("has_begun", Type::Bool, "whether the tick has been timed");
            let read = || {
                block![
                    self.sample_devices(),
                    self.base().map(|it| it.watch()),
                    self.read_inputs(true)
                ]
            };
            let begin = block![
                has_begun.set(true),
                self.try_first_step(),
                self.time_ticks(read()),
                self.invite_measuring()
            ];
            block![
                self.between_ticks(Vec::<Stmt>::new()),
                read(),
                when(!has_begun, begin),
                section(
                    "Each input that has changed.",
                    each(
                        (0..)
                            .zip(&self.robot.inputs)
                            .filter(|(_, it)| !times_a_statement(it))
                            .map(|(at, it)| self.show(at, it))
                    )
                ),
                section("What to write for each sensor.", self.measure_sensors()),
                give(true),
            ]
        });
        self.builder.finish(tick, stop)
    }

    fn try_first_step(&self) -> Vec<Stmt> {
        let refusal = self.local("refusal", Type::Int);
        let warning = [
            "a run would not start now: the assumption ".into(),
            Piece::Assumption(refusal.into()),
            " is broken".into(),
        ];
        block![refusal.set(self.step_controller()), when(refusal.differs(0), say(warning))]
    }

    fn time_ticks(&self, read: Vec<Stmt>) -> Vec<Stmt> {
        let (start, tenths) = (self.local("start", Type::Time), self.local("tenths", Type::Int));
        let clock = || Primitive::Clock.call([]);
        let rest = format!(" ms of its {} ms, without commands to the motors", self.robot.tick_ms);
        let [whole, tenth] = [tenths.floor_div(10), tenths.modulo(10)].map(Piece::Number);
        block![
            start.set(clock()),
            Stmt::Repeat(TIMED_TICKS, block![read, self.step_controller()]),
            tenths.set(((clock() - start) * 10 + TIMED_TICKS / 2).floor_div(TIMED_TICKS)),
            say(["a tick takes ".into(), whole, ".".into(), tenth, rest.as_str().into()]),
        ]
    }

    /// Prints `floor = TOP (lift.angle reads 712)`.
    fn show(&self, index: i64, input: &Input) -> Vec<Stmt> {
        let inputs = &self.robot.inputs;
        let values =
            self.array("shown_values", Type::Int, inputs.iter().map(|it| no_value(&it.domain)), "");
        let readings = self.array("shown_readings", Type::Int, inputs.iter().map(|_| 0), "");
        let times = self.array("shown_at", Type::Time, inputs.iter().map(|_| 0), "");
        let (value, reading) = (|| self.inputs().at(index), || self.readings().at(index));

        let (low, high) = input.domain.bounds();
        let value_piece = match input.domain {
            Domain::Int { .. } => Piece::Number(value()),
            ref domain => {
                Piece::Word(value(), Vec::from_iter((low..=high).map(|it| domain.show(it))))
            }
        };
        let reading_piece = match input.source {
            Source::Sensor(sensor, Quantity::Color) => self.color_name(sensor, reading()),
            _ => Piece::Number(reading()),
        };
        let (name, source) = (
            format!("{} = ", input.name),
            format!(" ({} reads ", describe(self.robot, &input.source)),
        );
        let is_news =
            reading().differs(readings.at(index)).and((now() - times.at(index)).at_least(QUIET_MS));
        let show = block![
            values.set_at(index, value()),
            readings.set_at(index, reading()),
            times.set_at(index, now()),
            say([
                name.as_str().into(),
                value_piece,
                source.as_str().into(),
                reading_piece,
                ")".into()
            ]),
        ];
        block![when(value().differs(values.at(index)).or(is_news), show)]
    }
}
