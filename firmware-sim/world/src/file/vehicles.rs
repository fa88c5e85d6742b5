//! Reads the base, its room and its pendulum.

use toml::Spanned;

use super::reader::Reader;
use super::schema::{self, BaseKind, File};
use crate::base::{Base, Chassis, Motion};
use crate::color::Color;
use crate::geometry::{Pose, Rectangle};
use crate::number::{Number, Pair, Size};
use crate::pendulum::Pendulum;
use crate::room::{Obstacle, Room, Zone};

impl Reader {
    pub(super) fn base(&mut self, file: &File) {
        let Some(declared) = &file.base else {
            let tables =
                file.room.iter().map(Spanned::span).chain(file.pendulum.iter().map(Spanned::span));
            let things = file.obstacles.keys().chain(file.zones.keys()).map(Spanned::span);
            if let Some(at) = tables.chain(things).next() {
                self.refuse(at, "this needs a `[base]`");
            }
            return;
        };
        let room = self.room(file);
        let Some(chassis) = self.chassis(declared) else { return };
        let centre = match chassis {
            Chassis::Steered { wheelbase, .. } => wheelbase / 2.0,
            _ => 0.0,
        };
        let motion =
            Motion::at(Pose { at: declared.start.as_ref().0, heading: declared.heading.0 });
        let base =
            Base { chassis, size: declared.size.0, centre, slip: declared.slip.0, room, motion };
        if base.room.clearance(&base.body()) == 0.0 {
            self.refuse(declared.start.span(), "the base starts in a wall or an obstacle");
        }
        self.body.base = Some(base);
        self.body.pendulum = file.pendulum.as_ref().and_then(|it| self.pendulum(it, chassis));
    }

    fn chassis(&mut self, base: &schema::Base) -> Option<Chassis> {
        let (chassis, keys) = match base.kind.get_ref() {
            BaseKind::Steered => (self.steered(base), "`drive`, `steering` and `wheelbase`"),
            _ => (self.sided(base), "`left`, `right` and `track`"),
        };
        if chassis.is_none() {
            self.refuse(base.kind.span(), format!("this type of base needs {keys}"));
        }
        chassis
    }

    fn steered(&mut self, base: &schema::Base) -> Option<Chassis> {
        let owner = "a steered base";
        self.forbid(&base.left, "left", owner);
        self.forbid(&base.right, "right", owner);
        self.forbid(&base.track, "track", owner);
        Some(Chassis::Steered {
            drive: self.gear(base.drive.as_ref()?, &base.per_turn),
            steering: self.joint(base.steering.as_ref()?),
            wheelbase: base.wheelbase.as_ref()?.get_ref().0,
        })
    }

    fn sided(&mut self, base: &schema::Base) -> Option<Chassis> {
        let owner = "a base with a motor on each side";
        self.forbid(&base.drive, "drive", owner);
        self.forbid(&base.steering, "steering", owner);
        self.forbid(&base.wheelbase, "wheelbase", owner);
        let sides =
            [base.left.as_ref()?, base.right.as_ref()?].map(|port| self.gear(port, &base.per_turn));
        let track = base.track.as_ref()?.get_ref().0;
        Some(match base.kind.get_ref() {
            BaseKind::Walking => Chassis::Walking { sides, track },
            _ => Chassis::Differential { sides, track },
        })
    }

    fn pendulum(&mut self, table: &Spanned<schema::Pendulum>, on: Chassis) -> Option<Pendulum> {
        let Chassis::Differential { sides, .. } = on else {
            self.refuse(table.span(), "only a differential base can carry a pendulum");
            return None;
        };
        let schema::Pendulum { grams, height, tilt } = table.get_ref();
        let mass = grams.0 / 1000.0;
        Some(Pendulum { sides, mass, height: height.0, tilt: tilt.0, rate: 0.0, held: true })
    }

    fn room(&mut self, file: &File) -> Room {
        let room = file.room.as_ref().map(Spanned::get_ref);
        let obstacles = self.in_order(&file.obstacles).into_iter().map(|(name, it)| Obstacle {
            name: self.declare(name),
            look: it.look,
            shape: rectangle(it.at, it.size, it.heading),
            present: it.present.unwrap_or(true),
        });
        let obstacles = obstacles.collect();
        let zones = self.in_order(&file.zones).into_iter().map(|(name, it)| Zone {
            name: self.word(name),
            color: it.color,
            shape: rectangle(it.at, it.size, it.heading),
        });
        Room {
            floor: room.and_then(|room| room.floor).unwrap_or(Color::White),
            walls: room.and_then(|it| it.size).map_or(vec![], |size| Room::walls_around(size.0)),
            obstacles,
            zones: zones.collect(),
        }
    }
}

fn rectangle(at: Pair, size: Size, heading: Number) -> Rectangle {
    Rectangle { centre: Pose { at: at.0, heading: heading.0 }, size: size.0 }
}
