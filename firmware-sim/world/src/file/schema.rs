//! `world.toml` as it is written. docs/worlds.md explains every key.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::gripper::GripperKind;
use crate::joint::JointKind;
use crate::number::{Length, Number, Pair, Range, Share, Size, Within};
use crate::opponent::{FASTEST, STRONGEST};
use crate::room::Look;
use crate::{MotorKind, SensorKind};

pub(super) type Name = Spanned<String>;
pub(super) type Table<T> = BTreeMap<Name, T>;
pub(super) type Key<T> = Option<Spanned<T>>;

/// Read first, so that a newer file is refused for its version and not for its new keys.
#[derive(Deserialize)]
pub(super) struct Versioned {
    pub(super) version: Key<i64>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "version")]
    _version: i64,
    pub(super) colors: Table<Hsv>,
    pub(super) motors: Table<Motor>,
    pub(super) sensors: Table<Sensor>,
    pub(super) joints: Table<Joint>,
    pub(super) conveyor: Option<Conveyor>,
    pub(super) bins: Table<Bin>,
    pub(super) base: Option<Base>,
    pub(super) pendulum: Key<Pendulum>,
    pub(super) room: Key<Room>,
    pub(super) table: Key<Tabletop>,
    pub(super) mat: Key<Mat>,
    pub(super) opponents: Table<Opponent>,
    pub(super) obstacles: Table<Obstacle>,
    pub(super) zones: Table<Zone>,
    pub(super) lines: Table<Line>,
    pub(super) things: Table<Thing>,
    pub(super) grippers: Table<Gripper>,
    pub(super) remotes: Table<Remote>,
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<Number>")]
pub(super) struct Hsv(pub(super) [f64; 3]);

impl TryFrom<Vec<Number>> for Hsv {
    type Error = &'static str;

    fn try_from(numbers: Vec<Number>) -> Result<Self, Self::Error> {
        match Vec::from_iter(numbers.iter().map(|number| number.0))[..] {
            [hue @ 0.0..360.0, saturation @ 0.0..=100.0, value @ 0.0..=100.0] => {
                Ok(Self([hue, saturation, value]))
            }
            _ => Err("a colour is [hue, saturation, value]: 0 to 359, 0 to 100 and 0 to 100"),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes a motor")]
pub(super) struct Motor {
    #[serde(rename = "type")]
    pub(super) kind: MotorKind,
    pub(super) inertia: Option<Within<1, 100>>,
    #[serde(default)]
    pub(super) friction: Share,
    pub(super) absolute: Key<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes a sensor")]
pub(super) struct Sensor {
    #[serde(rename = "type")]
    pub(super) kind: SensorKind,
    pub(super) name: Option<Name>,
    pub(super) on: Option<Name>,
    pub(super) pressed: Key<Ranges>,
    pub(super) sees: Key<Table<Ranges>>,
    pub(super) background: Option<Name>,
    pub(super) at: Key<Place>,
    pub(super) facing: Key<Number>,
    pub(super) turret: Option<Name>,
    pub(super) beam: Key<Within<0, 90>>,
    pub(super) height: Key<Within<0, 1000>>,
    pub(super) spot: Key<Within<0, 100>>,
    pub(super) reversed: Key<bool>,
    pub(super) axis: Option<Name>,
    pub(super) per_turn: Key<Within<180, 720>>,
    pub(super) noise: Key<Within<0, 1000>>,
    pub(super) glitch: Key<Share>,
    pub(super) drift: Key<Within<-100, 100>>,
    #[serde(default)]
    pub(super) delay_ms: Within<0, 10_000>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "this is a range such as [10, 20], lower end first, or a list of them"
)]
pub(super) enum Ranges {
    One(Range),
    Many(Vec<Range>),
}

impl Ranges {
    pub(super) fn all(&self) -> &[Range] {
        match self {
            Self::One(range) => std::slice::from_ref(range),
            Self::Many(ranges) => ranges,
        }
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a place is a number, or on a base [ahead, left]")]
pub(super) enum Place {
    Along(Number),
    Point(Pair),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes a joint")]
pub(super) struct Joint {
    #[serde(rename = "type", default)]
    pub(super) kind: JointKind,
    pub(super) motor: Name,
    pub(super) per_turn: Spanned<Number>,
    pub(super) stops: Key<Range>,
    pub(super) start: Key<Number>,
    #[serde(default)]
    pub(super) marks: Table<Mark>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a mark is a range such as [10, 20], lower end first, or a table of named ranges"
)]
pub(super) enum Mark {
    Flag(Range),
    Scale(BTreeMap<String, Range>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes the conveyor")]
pub(super) struct Conveyor {
    pub(super) motor: Name,
    pub(super) per_turn: Spanned<Number>,
    pub(super) length: Spanned<Length>,
    pub(super) piece_size: Option<Length>,
    pub(super) spacing: Key<Length>,
    pub(super) feeder: Option<JointRange>,
    pub(super) pieces: Key<Vec<Name>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `joint` and `within`")]
pub(super) struct JointRange {
    pub(super) joint: Name,
    pub(super) within: Range,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes a bin")]
pub(super) struct Bin {
    pub(super) takes: Vec<Name>,
    pub(super) at: Key<Number>,
    pub(super) when: Option<JointRange>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum BaseKind {
    Differential,
    Steered,
    Walking,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes the base")]
pub(super) struct Base {
    #[serde(rename = "type")]
    pub(super) kind: Spanned<BaseKind>,
    pub(super) left: Option<Name>,
    pub(super) right: Option<Name>,
    pub(super) track: Key<Length>,
    pub(super) drive: Option<Name>,
    pub(super) steering: Option<Name>,
    pub(super) wheelbase: Key<Length>,
    pub(super) per_turn: Spanned<Number>,
    pub(super) size: Size,
    pub(super) start: Spanned<Pair>,
    #[serde(default)]
    pub(super) heading: Number,
    #[serde(default)]
    pub(super) slip: Share,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes the pendulum")]
pub(super) struct Pendulum {
    pub(super) grams: Within<100, 5000>,
    pub(super) height: Within<20, 1000>,
    #[serde(default)]
    pub(super) tilt: Within<-80, 80>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes the room")]
pub(super) struct Room {
    pub(super) size: Option<Size>,
    pub(super) floor: Option<Name>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `size` or `radius`")]
pub(super) struct Tabletop {
    pub(super) at: Option<Pair>,
    pub(super) size: Option<Size>,
    pub(super) radius: Option<Length>,
    #[serde(default)]
    pub(super) heading: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `picture` and `size`")]
pub(super) struct Mat {
    pub(super) picture: Name,
    #[serde(default)]
    pub(super) colors: Table<Name>,
    pub(super) size: Spanned<Size>,
    pub(super) at: Option<Pair>,
    #[serde(default)]
    pub(super) heading: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `at`")]
pub(super) struct Opponent {
    pub(super) at: Pair,
    #[serde(default)]
    pub(super) heading: Number,
    pub(super) radius: Option<Length>,
    pub(super) color: Option<Name>,
    pub(super) speed: Option<Within<0, FASTEST>>,
    pub(super) strength: Option<Within<0, STRONGEST>>,
    pub(super) sight: Option<Within<0, 1_000_000>>,
    #[serde(default)]
    pub(super) wait: Within<0, 3600>,
    pub(super) present: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `at` and `size`")]
pub(super) struct Obstacle {
    pub(super) at: Pair,
    pub(super) size: Option<Size>,
    pub(super) radius: Option<Length>,
    #[serde(default)]
    pub(super) heading: Number,
    #[serde(default)]
    pub(super) look: Look,
    pub(super) present: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `at` and `size`")]
pub(super) struct Zone {
    pub(super) at: Pair,
    pub(super) size: Option<Size>,
    pub(super) radius: Option<Length>,
    #[serde(default)]
    pub(super) heading: Number,
    pub(super) color: Option<Name>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `points`")]
pub(super) struct Line {
    pub(super) points: Spanned<Vec<Pair>>,
    pub(super) radius: Key<Within<0, 1_000_000>>,
    pub(super) width: Option<Length>,
    pub(super) color: Option<Name>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `at`")]
pub(super) struct Thing {
    pub(super) at: Pair,
    pub(super) radius: Option<Length>,
    pub(super) color: Option<Name>,
    pub(super) present: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table that describes a gripper")]
pub(super) struct Gripper {
    #[serde(rename = "type", default)]
    pub(super) kind: GripperKind,
    pub(super) joint: Name,
    pub(super) holds: Spanned<Range>,
    pub(super) reach: Option<Length>,
    #[serde(default)]
    pub(super) at: Pair,
    #[serde(default)]
    pub(super) heading: Number,
    #[serde(default)]
    pub(super) height: Number,
    #[serde(default)]
    pub(super) arm: Vec<Spanned<Link>>,
}

#[derive(Default, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "a table such as { turn = \"table\", length = 100 }"
)]
pub(super) struct Link {
    pub(super) turn: Option<Name>,
    pub(super) tilt: Option<Name>,
    pub(super) lift: Option<Name>,
    pub(super) extend: Option<Name>,
    pub(super) length: Number,
    pub(super) reversed: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table that describes a remote")]
pub(super) struct Remote {
    pub(super) channel: Option<Within<1, 4>>,
    pub(super) at: Option<Pair>,
    pub(super) beacon: bool,
}
