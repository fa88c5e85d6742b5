//! Reads the base, its pendulum and its opponents.

use toml::Spanned;

use super::reader::Reader;
use super::schema::{self, BaseKind, File};
use crate::base::{Base, Chassis, Motion};
use crate::geometry::Pose;
use crate::opponent::{Opponent, State};
use crate::pendulum::Pendulum;

/// An opponent's radius, speed, strength and sight, unless it has its own.
const RADIUS: f64 = 70.0;
const SPEED: f64 = 150.0;
const STRENGTH: f64 = 0.5;
const SIGHT: f64 = 1000.0;

impl Reader {
    pub(super) fn base(&mut self, file: &File) {
        let Some(declared) = &file.base else { return };
        let Some(chassis) = self.chassis(declared) else { return };
        let centre = match chassis {
            Chassis::Steered { wheelbase, .. } => wheelbase / 2.0,
            _ => 0.0,
        };
        let motion =
            Motion::at(Pose { at: declared.start.as_ref().0, heading: declared.heading.0 });
        let base = Base { chassis, size: declared.size.0, centre, slip: declared.slip.0, motion };
        if self.body.room.clearance(&base.body()) == 0.0 {
            self.refuse(declared.start.span(), "the base starts in a wall or an obstacle");
        } else if !base.stands(&self.body.room.floor) {
            self.refuse(declared.start.span(), "the base starts off the table");
        }
        self.body.base = Some(base);
        self.body.pendulum = file.pendulum.as_ref().and_then(|it| self.pendulum(it, chassis));
    }

    pub(super) fn opponents(&mut self, file: &File) {
        for (name, it) in self.in_order(&file.opponents) {
            let opponent = Opponent {
                name: self.declare(name),
                color: self.color_or(it.color.as_ref(), "red"),
                radius: it.radius.map_or(RADIUS, |radius| radius.0),
                pose: Pose { at: it.at.0, heading: it.heading.0 },
                present: it.present.unwrap_or(true),
                speed: it.speed.map_or(SPEED, |speed| speed.0),
                strength: it.strength.map_or(STRENGTH, |strength| strength.0),
                sight: it.sight.map_or(SIGHT, |sight| sight.0),
                wait: it.wait.0,
                state: State::default(),
            };
            if opponent.present {
                self.check_start(name, &opponent.shape());
            }
            self.body.room.opponents.push(opponent);
        }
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
}
