//! What a condition can ask about: the world, the specification, the brick and the program.

use std::collections::BTreeSet;

use synth_run::tasks;
use synth_spec::{Advice, Change, Domain, Help, Role, Spec, VarId};
use synth_wiring::{Note, Picture};

use super::hint;
use super::motion::AT_REST;
use synth_brick::{Battery, Brick, Port};
use synth_world::{Quantity, World};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Name {
    World(String),
    Spec(VarId),
    /// A task is in the task, part or statement of this name.
    Place(String),
    Stopped,
    Position(usize),
    Speed(usize),
    Driven(usize),
    Led {
        side: usize,
        color: usize,
    },
    Screen,
    Picture,
    /// What `picture = …` means.
    Shows(Picture),
    Tone,
    Tune,
    /// What `tune = …` means, with each note's hertz.
    HasPlayed(Vec<i64>),
    Battery,
    Running,
    Paused,
    Steps,
    Time,
}

impl Name {
    /// For `picture` and `tune`, what it means to equal `value`, or how to write a value.
    pub(super) fn equal_to(&self, value: &str) -> Option<Result<Self, Help>> {
        match self {
            Self::Picture => Some(value.parse().map(Self::Shows).map_err(|fault| {
                if value.starts_with(char::is_alphabetic) {
                    hint(value, Picture::names())
                } else {
                    format!("{fault}; rows go in quotes, as in '#.#/.#.'").into()
                }
            })),
            Self::Tune => {
                let pitches: Option<Vec<_>> = value.split_whitespace().map(Note::pitch).collect();
                let help = "write the pitches in quotes, without lengths and rests: 'C4 F#4 G4'";
                Some(pitches.filter(|it| !it.is_empty()).map(Self::HasPlayed).ok_or(help.into()))
            }
            _ => None,
        }
    }
}

/// The names that one scenario can use.
pub(super) struct Names<'a> {
    pub(super) spec: &'a Spec,
    pub(super) world: &'a World,
    all: Vec<(String, Name)>,
}

impl<'a> Names<'a> {
    pub(super) fn new(spec: &'a Spec, world: &'a World) -> Self {
        let quantities = world.quantities().into_iter();
        let mut all: Vec<_> =
            quantities.map(|(name, _)| (name.clone(), Name::World(name))).collect();
        let variables = spec.variable_ids().filter(|&id| spec.variable(id).role != Role::Hidden);
        all.extend(
            variables.map(|id| (format!("spec.{}", spec.variable(id).name), Name::Spec(id))),
        );
        let statements = spec.tasks.iter().flat_map(|task| &task.statements);
        for place in BTreeSet::from_iter(statements.flat_map(|it| &it.purpose.places)) {
            let text = format!("spec.{place}");
            if all.iter().all(|(known, _)| *known != text) {
                all.push((text, Name::Place(place.clone())));
            }
        }
        for port in (0..synth_world::MOTOR_PORTS).filter(|&port| world.motor(port).is_some()) {
            let fields = [
                ("position", Name::Position(port)),
                ("speed", Name::Speed(port)),
                ("driven", Name::Driven(port)),
            ];
            all.extend(
                fields.map(|(field, name)| (format!("motor.{}.{field}", Port::Motor(port)), name)),
            );
        }
        let fixed = [
            ("motors.stopped", Name::Stopped),
            ("led.left.red", Name::Led { side: 0, color: 0 }),
            ("led.left.green", Name::Led { side: 0, color: 1 }),
            ("led.right.red", Name::Led { side: 1, color: 0 }),
            ("led.right.green", Name::Led { side: 1, color: 1 }),
            ("screen", Name::Screen),
            ("picture", Name::Picture),
            ("tone", Name::Tone),
            ("tune", Name::Tune),
            (Battery::NAME, Name::Battery),
            ("program.running", Name::Running),
            ("program.paused", Name::Paused),
            ("program.steps", Name::Steps),
            ("time", Name::Time),
        ];
        all.extend(fixed.map(|(text, name)| (text.to_owned(), name)));
        Self { spec, world, all }
    }

    pub(super) fn find(&self, text: &str) -> Option<&Name> {
        self.all.iter().find(|(known, _)| known == text).map(|(_, name)| name)
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|(known, _)| known.as_str())
    }

    pub(super) fn hint(&self, text: &str) -> Help {
        let compares = |known: &&str| {
            known.strip_prefix(text).is_some_and(|rest| rest.starts_with(['<', '>', '=', '(']))
        };
        let comparisons = Vec::from_iter(self.texts().filter(compares));
        match self.find(&format!("spec.{text}")) {
            _ if !comparisons.is_empty() => {
                format!("the specification knows only `{}`", comparisons.join("`, `")).into()
            }
            Some(_) => {
                let change =
                    Change::Respell { written: text.into(), meant: format!("spec.{text}") };
                Help::from(Advice::new("", [change]))
                    .otherwise(format!("the specification's variable is `spec.{text}`"))
            }
            None => hint(text, self.texts()),
        }
    }

    /// A scenario cannot set a reading in place, but only what the world shows the sensor.
    pub(super) fn hint_to_set(&self, text: &str) -> Help {
        match self.find(&format!("spec.{text}")) {
            Some(&Name::Spec(id)) if self.spec.wire(id).is_some() => {
                let own = self.all.iter().filter(|(_, name)| matches!(name, Name::World(_)));
                hint(text, own.map(|(known, _)| known.as_str()))
            }
            _ => self.hint(text),
        }
    }

    /// For a name whose values are words, the words that it can have. The screen can show any text.
    pub(super) fn words(&self, name: &Name) -> Option<Vec<&'a str>> {
        match name {
            Name::World(name) => self.world.words(name),
            Name::Spec(id) => match &self.spec.variable(*id).domain {
                Domain::Enum(words) => {
                    let plain = words
                        .iter()
                        .zip(0..)
                        .filter(|it| tasks::plain(self.spec, *id, it.1) == it.1);
                    Some(plain.map(|(word, _)| word.as_str()).collect())
                }
                Domain::Boolean | Domain::Int { .. } => None,
            },
            Name::Screen | Name::Picture | Name::Tune => Some(Vec::new()),
            _ => None,
        }
    }
}

/// One moment of a run.
pub(super) struct Moment<'a> {
    pub(super) spec: &'a Spec,
    pub(super) brick: &'a Brick,
    /// The values of the latest step.
    pub(super) values: &'a [i64],
    pub(super) steps: usize,
    pub(super) running: bool,
    pub(super) paused: bool,
    pub(super) time: u64,
}

impl Moment<'_> {
    pub(super) fn value(&self, name: &Name) -> Quantity {
        let (brick, world) = (self.brick, &self.brick.world);
        let stopped = |port| !brick.driven(port) && world.shaft(port).speed.abs() < AT_REST;
        match *name {
            Name::World(ref name) => world.get(name).unwrap_or(Quantity::Bool(false)),
            Name::Spec(id) => {
                let domain = &self.spec.variable(id).domain;
                let value = self.values.get(id.index()).copied().unwrap_or(domain.bounds().0);
                match domain {
                    Domain::Boolean => Quantity::Bool(value != 0),
                    Domain::Int { .. } => Quantity::Number(value as f64),
                    Domain::Enum(_) => {
                        Quantity::Name(domain.show(tasks::plain(self.spec, id, value)))
                    }
                }
            }
            Name::Place(_) if self.values.is_empty() => Quantity::Bool(false),
            Name::Place(ref name) => {
                let positions = self.spec.positions(self.values);
                Quantity::Bool(
                    positions.iter().any(|it| it.statement.purpose.places.contains(name)),
                )
            }
            Name::Stopped => Quantity::Bool((0..synth_world::MOTOR_PORTS).all(stopped)),
            Name::Position(port) => Quantity::Number(world.shaft(port).angle),
            Name::Speed(port) => Quantity::Number(world.shaft(port).speed),
            Name::Driven(port) => Quantity::Bool(brick.driven(port)),
            Name::Led { side, color } => Quantity::Bool(brick.leds[side][color]),
            Name::Running => Quantity::Bool(self.running),
            Name::Paused => Quantity::Bool(self.paused),
            Name::Screen => Quantity::Name(brick.display.text().into()),
            Name::Picture => Quantity::Name(brick.display.picture()),
            Name::Shows(ref picture) => Quantity::Bool(brick.display.shows(picture)),
            Name::Tone => Quantity::Number(brick.speaker.hertz() as f64),
            Name::Tune => Quantity::Name(format!("'{}'", brick.speaker.last_notes())),
            Name::HasPlayed(ref pitches) => Quantity::Bool(brick.speaker.has_played(pitches)),
            Name::Battery => Quantity::Number(brick.battery.millivolts()),
            Name::Steps => Quantity::Number(self.steps as f64),
            Name::Time => Quantity::Number(self.time as f64 / 1000.0),
        }
    }
}
