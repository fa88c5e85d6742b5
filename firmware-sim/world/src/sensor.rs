//! Sensors: they sample what their mount shows them, add noise, and report it late.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::STEP;
use super::body::Body;
use super::mount::{Mount, Stimulus};
use super::number::gaussian;
use super::quantity::{Fields, Quantity, Refusal, read_only};

/// What the ultrasonic sensor reports without an echo, in millimetres.
const NO_ECHO: f64 = 2550.0;
/// Millimetres in one unit of the infrared sensor's proximity.
const PROXIMITY_UNIT: f64 = 7.0;
/// The fastest turn that the gyro can report, in degrees a second.
const FASTEST_TURN: f64 = 440.0;

/// A kind of EV3 sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum SensorKind {
    Touch,
    Color,
    Ultrasonic,
    Gyro,
    Infrared,
}

impl SensorKind {
    /// Milliseconds from one sample to the next.
    fn period(self) -> u64 {
        match self {
            Self::Gyro => 1,
            Self::Touch | Self::Color => 2,
            Self::Ultrasonic | Self::Infrared => 20,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Touch => "a touch sensor",
            Self::Color => "a colour sensor",
            Self::Ultrasonic => "an ultrasonic sensor",
            Self::Gyro => "a gyro sensor",
            Self::Infrared => "an infrared sensor",
        }
    }
}

/// What a sensor measures, in all its modes at once, with noise and delay applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Touch {
        pressed: bool,
    },
    /// `color` is ev3dev's code, from 0 (none) to 7 (brown); the others are percentages.
    Color {
        color: i32,
        reflect: i32,
        ambient: i32,
    },
    /// 2550 when there is no echo.
    Ultrasonic {
        millimetres: i32,
    },
    /// Degrees since the run began, and degrees a second; clockwise is positive.
    Gyro {
        angle: i32,
        rate: i32,
    },
    /// 0 to 100, where 100 is 70 cm or more.
    Infrared {
        proximity: i32,
    },
}

/// How a sensor differs from a perfect one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flaws {
    /// The standard deviation of a reading.
    pub(super) noise: f64,
    /// The chance that a sample is plain wrong.
    pub(super) glitch: f64,
    /// Degrees a second that a gyro adds.
    pub(super) drift: f64,
    pub(super) delay_ms: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Sensor {
    pub(super) port: usize,
    pub(super) name: String,
    pub(super) kind: SensorKind,
    pub(super) mount: Mount,
    pub(super) flaws: Flaws,
    /// A gyro that is mounted upside down.
    pub(super) reversed: bool,
    /// What it measures where its mount shows it nothing.
    pub(super) background: Stimulus,
    /// What a scenario makes it measure in place of what its mount shows.
    forced: Option<Stimulus>,
    /// What a gyro counts from.
    zero: f64,
    /// Samples and their times, oldest first. The first is the one that the brick sees.
    samples: VecDeque<(u64, Reading)>,
    rng: fastrand::Rng,
}

impl Sensor {
    pub(super) fn new(port: usize, kind: SensorKind) -> Self {
        Self {
            port,
            name: format!("sensor{}", port + 1),
            kind,
            mount: Mount::Nothing,
            flaws: Flaws::default(),
            reversed: false,
            background: Stimulus::default(),
            forced: None,
            zero: 0.0,
            samples: VecDeque::new(),
            rng: fastrand::Rng::with_seed(0),
        }
    }

    pub(super) fn seed(&mut self, rng: &mut fastrand::Rng) {
        self.rng = rng.fork();
    }

    /// Forgets the past, as at power-on.
    pub(super) fn start(&mut self, body: &Body) {
        self.zero = self.mounted(body).angle;
        self.samples.clear();
        self.step(body, 0);
    }

    pub(super) fn step(&mut self, body: &Body, now: u64) {
        if now.is_multiple_of(self.kind.period()) {
            let sample = self.sample(self.stimulus(body), now);
            self.samples.push_back((now, sample));
        }
        while self.samples.get(1).is_some_and(|&(taken, _)| taken + self.flaws.delay_ms <= now) {
            self.samples.pop_front();
        }
    }

    pub(super) fn reading(&self) -> Option<Reading> {
        Some(self.samples.front()?.1)
    }

    fn mounted(&self, body: &Body) -> Stimulus {
        let mut stimulus = self.background;
        self.mount.sense(self.kind, body, &mut stimulus);
        stimulus
    }

    fn stimulus(&self, body: &Body) -> Stimulus {
        self.forced.unwrap_or_else(|| {
            let seen = self.mounted(body);
            let sign = if self.reversed { -1.0 } else { 1.0 };
            Stimulus { angle: sign * (seen.angle - self.zero), rate: sign * seen.rate, ..seen }
        })
    }

    fn sample(&mut self, truth: Stimulus, now: u64) -> Reading {
        let Flaws { noise, glitch, drift, .. } = self.flaws;
        let wrong = self.rng.f64() < glitch;
        let error = noise * gaussian(&mut self.rng);
        let measured = |value: f64, low, high| (value + error).clamp(low, high).round() as i32;
        let distance = if wrong { f64::INFINITY } else { truth.distance };
        match self.kind {
            SensorKind::Touch => Reading::Touch { pressed: truth.pressed != wrong },
            SensorKind::Color => Reading::Color {
                color: if wrong { self.rng.i32(0..8) } else { truth.color as i32 },
                reflect: measured(truth.reflect.unwrap_or(truth.color.reflect()), 0.0, 100.0),
                ambient: measured(truth.ambient, 0.0, 100.0),
            },
            SensorKind::Ultrasonic => {
                Reading::Ultrasonic { millimetres: measured(distance, 0.0, NO_ECHO) }
            }
            SensorKind::Infrared => {
                Reading::Infrared { proximity: measured(distance / PROXIMITY_UNIT, 0.0, 100.0) }
            }
            SensorKind::Gyro => Reading::Gyro {
                angle: i32::from((truth.angle + drift * now as f64 * STEP).round() as i16),
                rate: measured(truth.rate + drift, -FASTEST_TURN, FASTEST_TURN),
            },
        }
    }

    /// The truth, before noise and delay.
    pub(super) fn fields(&self, body: &Body) -> Fields<'_> {
        use Quantity::{Bool, Number};
        let truth = self.stimulus(body);
        let mut fields = match self.kind {
            SensorKind::Touch => vec![("pressed", Bool(truth.pressed))],
            SensorKind::Color => vec![
                ("color", truth.color.into()),
                ("reflect", Number(truth.reflect.unwrap_or(truth.color.reflect()))),
                ("ambient", Number(truth.ambient)),
            ],
            SensorKind::Ultrasonic => vec![("distance", Number(truth.distance.min(NO_ECHO)))],
            SensorKind::Infrared => {
                vec![("proximity", Number((truth.distance / PROXIMITY_UNIT).min(100.0)))]
            }
            SensorKind::Gyro => vec![("angle", Number(truth.angle)), ("rate", Number(truth.rate))],
        };
        if !matches!(self.mount, Mount::Nothing) {
            fields.push(("forced", Bool(self.forced.is_some())));
        }
        fields
    }

    /// The value holds, whatever the mount shows, until `forced` is set to false.
    pub(super) fn set(
        &mut self,
        field: &str,
        value: &Quantity,
        body: &Body,
    ) -> Result<(), Refusal> {
        let mut forced = self.stimulus(body);
        match field {
            "forced" => {
                self.forced = value.boolean()?.then_some(forced);
                return Ok(());
            }
            "pressed" => forced.pressed = value.boolean()?,
            "color" => (forced.color, forced.reflect) = (value.color()?, None),
            "reflect" => forced.reflect = Some(value.number_in(0.0, 100.0)?),
            "ambient" => forced.ambient = value.number_in(0.0, 100.0)?,
            "distance" => forced.distance = value.number_in(0.0, NO_ECHO)?,
            "proximity" => forced.distance = value.number_in(0.0, 100.0)? * PROXIMITY_UNIT,
            "angle" => forced.angle = value.number_in(i16::MIN.into(), i16::MAX.into())?,
            "rate" => forced.rate = value.number_in(-FASTEST_TURN, FASTEST_TURN)?,
            _ => return Err(read_only()),
        }
        self.forced = Some(forced);
        Ok(())
    }
}
