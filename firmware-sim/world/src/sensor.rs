//! Sensors: they sample what their mount shows them, add noise, and report it late.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use synth_wiring::HubSide;

use super::body::Body;
use super::color::Color;
use super::light::Light;
use super::mount::{Mount, Sense, Stimulus};
use super::number::gaussian;
use super::quantity::{Fields, Quantity, Refusal, read_only};
use super::remote::{self, Remote};
use super::{BUILT_IN, SENSOR_PORT_NAMES, STEP};

/// What the ultrasonic sensor reports without an echo, in millimetres.
const NO_ECHO: f64 = 2550.0;
/// Millimetres in one unit of the infrared sensor's proximity.
const PROXIMITY_UNIT: f64 = 7.0;
/// The fastest turn, in degrees a second, that the EV3's gyro can report, and that a hub's can.
const FASTEST_TURN: f64 = 440.0;
const FASTEST_HUB_TURN: f64 = 2000.0;

/// A kind of sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum SensorKind {
    /// The EV3's touch sensor.
    Touch,
    /// The colour sensor of the EV3, or of a later hub.
    Color,
    /// The ultrasonic sensor of the EV3, or of a later hub.
    Ultrasonic,
    /// The EV3's gyro sensor, or the one that is built into a later hub.
    Gyro,
    /// The EV3's infrared sensor.
    Infrared,
    /// The NXT's touch sensor.
    NxtTouch,
    /// The NXT's light sensor, which sees no colours.
    NxtLight,
    /// The NXT's ultrasonic sensor, which measures whole centimetres.
    NxtUltrasonic,
    /// SPIKE's force sensor, used as a switch.
    Force,
}

impl SensorKind {
    pub(super) fn sense(self) -> Sense {
        match self {
            Self::Touch | Self::NxtTouch | Self::Force => Sense::Touch,
            Self::Color | Self::NxtLight => Sense::Light,
            Self::Ultrasonic | Self::NxtUltrasonic | Self::Infrared => Sense::Range,
            Self::Gyro => Sense::Turn,
        }
    }

    /// Whether it reports only pressed or released.
    pub fn is_switch(self) -> bool {
        self.sense() == Sense::Touch
    }

    /// Milliseconds from one sample to the next.
    fn period(self) -> u64 {
        match self.sense() {
            Sense::Turn => 1,
            Sense::Touch | Sense::Light => 2,
            Sense::Range => 20,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Touch => "a touch sensor",
            Self::Color => "a colour sensor",
            Self::Ultrasonic => "an ultrasonic sensor",
            Self::Gyro => "a gyro sensor",
            Self::Infrared => "an infrared sensor",
            Self::NxtTouch => "an NXT touch sensor",
            Self::NxtLight => "an NXT light sensor",
            Self::NxtUltrasonic => "an NXT ultrasonic sensor",
            Self::Force => "a force sensor",
        }
    }
}

/// What a sensor measures, in all its modes at once, with noise and delay applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// From a touch sensor or a force sensor.
    Touch {
        /// Whether it is pressed.
        pressed: bool,
    },
    /// From a colour sensor or a light sensor.
    Color {
        /// ev3dev's code, from 0 (none) to 7 (brown). Always 0 from a light sensor.
        color: i32,
        /// The percentage of its own light that comes back.
        reflect: i32,
        /// The light around it, as a percentage.
        ambient: i32,
        /// What comes back of its red, green and blue light.
        light: Light,
    },
    /// From an ultrasonic sensor.
    Ultrasonic {
        /// The distance, or 2550 when there is no echo.
        millimetres: i32,
    },
    /// From a gyro. Clockwise is positive.
    Gyro {
        /// Degrees since the run began.
        angle: i32,
        /// Degrees a second.
        rate: i32,
        /// For a hub's gyro, the side of the hub from which that is seen.
        axis: HubSide,
    },
    /// From an infrared sensor.
    Infrared {
        /// 0 to 100, where 100 is 70 cm or more.
        proximity: i32,
        /// What it receives on channels 1 to 4.
        remotes: [Remote; 4],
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
    /// The share by which a gyro counts too much.
    pub(super) excess: f64,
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
    /// For a hub's gyro, the side of the hub that the axis of the turning comes out of.
    pub(super) axis: HubSide,
    /// What it measures where its mount shows it nothing.
    pub(super) background: Stimulus,
    /// What a scenario makes it measure in place of what its mount shows.
    forced: Option<Stimulus>,
    /// What a gyro counts from.
    zero: f64,
    /// Samples, with their times and the colour that was in view, oldest first. The first is the one that
    /// the brick sees.
    samples: VecDeque<(u64, Reading, Color)>,
    rng: fastrand::Rng,
}

impl Sensor {
    pub(super) fn new(port: usize, kind: SensorKind) -> Self {
        Self {
            port,
            name: match port {
                BUILT_IN => "hub".into(),
                _ => format!("sensor{}", SENSOR_PORT_NAMES[port]),
            },
            kind,
            mount: Mount::Nothing,
            flaws: Flaws::default(),
            reversed: false,
            axis: HubSide::Top,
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
            let truth = self.stimulus(body);
            let sample = self.sample(truth, body, now);
            self.samples.push_back((now, sample, truth.color));
        }
        while self.samples.get(1).is_some_and(|&(taken, ..)| taken + self.flaws.delay_ms <= now) {
            self.samples.pop_front();
        }
    }

    pub(super) fn reading(&self) -> Option<Reading> {
        Some(self.samples.front()?.1)
    }

    /// The place in the palette of the colour that it reports, which may be one of the world's own.
    pub(super) fn color_index(&self) -> usize {
        match self.samples.front() {
            Some(&(_, Reading::Color { color, .. }, seen)) if color == seen.code() => seen.index(),
            Some(&(_, Reading::Color { color, .. }, _)) => color as usize,
            _ => 0,
        }
    }

    fn mounted(&self, body: &Body) -> Stimulus {
        let mut stimulus = self.background;
        self.mount.sense(self.kind.sense(), body, &mut stimulus);
        stimulus
    }

    fn stimulus(&self, body: &Body) -> Stimulus {
        self.forced.unwrap_or_else(|| {
            let seen = self.mounted(body);
            let sign = if self.reversed { -1.0 } else { 1.0 };
            Stimulus { angle: sign * (seen.angle - self.zero), rate: sign * seen.rate, ..seen }
        })
    }

    fn fastest_turn(&self) -> f64 {
        if self.port == BUILT_IN { FASTEST_HUB_TURN } else { FASTEST_TURN }
    }

    fn sample(&mut self, truth: Stimulus, body: &Body, now: u64) -> Reading {
        let fastest = self.fastest_turn();
        let Flaws { noise, glitch, drift, excess, .. } = self.flaws;
        let wrong = self.rng.f64() < glitch;
        let error = noise * gaussian(&mut self.rng);
        let measured = |value: f64, low, high| (value + error).clamp(low, high).round() as i32;
        let distance = if wrong { f64::INFINITY } else { truth.distance };
        match self.kind {
            SensorKind::Touch | SensorKind::NxtTouch | SensorKind::Force => {
                Reading::Touch { pressed: truth.pressed != wrong }
            }
            SensorKind::Color | SensorKind::NxtLight => {
                let (color, light) = match self.kind {
                    SensorKind::NxtLight => (0, truth.light()),
                    _ if wrong => {
                        let color = Color::standard(self.rng.i32(0..8) as usize);
                        (color.code(), color.light.reflecting(truth.light().0[0]))
                    }
                    _ => (truth.color.code(), truth.light()),
                };
                Reading::Color {
                    color,
                    reflect: measured(light.0[0], 0.0, 100.0),
                    ambient: measured(truth.ambient, 0.0, 100.0),
                    light: Light(light.0.map(|part| (part + error).clamp(0.0, 100.0))),
                }
            }
            SensorKind::Ultrasonic => {
                Reading::Ultrasonic { millimetres: measured(distance, 0.0, NO_ECHO) }
            }
            SensorKind::NxtUltrasonic => Reading::Ultrasonic {
                millimetres: (measured(distance, 0.0, NO_ECHO) + 5) / 10 * 10,
            },
            SensorKind::Infrared => Reading::Infrared {
                proximity: measured(distance / PROXIMITY_UNIT, 0.0, 100.0),
                remotes: remote::receive(&body.room.remotes, self.mount.pose(body)),
            },
            SensorKind::Gyro => Reading::Gyro {
                angle: i32::from(
                    (truth.angle * (1.0 + excess) + drift * now as f64 * STEP).round() as i16,
                ),
                rate: measured(truth.rate * (1.0 + excess) + drift, -fastest, fastest),
                axis: self.axis,
            },
        }
    }

    /// Its quantities, which have no noise or delay.
    pub(super) fn fields(&self, body: &Body) -> Fields<'_> {
        use Quantity::{Bool, Number};
        let truth = self.stimulus(body);
        let mut fields = match self.kind {
            SensorKind::Touch | SensorKind::NxtTouch | SensorKind::Force => {
                vec![("pressed", Bool(truth.pressed))]
            }
            SensorKind::Color | SensorKind::NxtLight => vec![
                ("color", body.palette.show(truth.color)),
                ("reflect", Number(truth.light().0[0])),
                ("ambient", Number(truth.ambient)),
            ],
            SensorKind::Ultrasonic | SensorKind::NxtUltrasonic => {
                vec![("distance", Number(truth.distance.min(NO_ECHO)))]
            }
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

    /// Overrides a quantity. The sensor then ignores the world until `forced` is set to false.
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
            "color" => (forced.color, forced.light) = (body.palette.parse(value)?, None),
            "reflect" => {
                forced.light = Some(forced.color.light.reflecting(value.number_in(0.0, 100.0)?))
            }
            "ambient" => forced.ambient = value.number_in(0.0, 100.0)?,
            "distance" => forced.distance = value.number_in(0.0, NO_ECHO)?,
            "proximity" => forced.distance = value.number_in(0.0, 100.0)? * PROXIMITY_UNIT,
            "angle" => forced.angle = value.number_in(i16::MIN.into(), i16::MAX.into())?,
            "rate" => forced.rate = value.number_in(-self.fastest_turn(), self.fastest_turn())?,
            _ => return Err(read_only()),
        }
        self.forced = Some(forced);
        Ok(())
    }
}
