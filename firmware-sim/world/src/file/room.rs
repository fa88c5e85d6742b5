//! Reads the room: its walls, its obstacles, and what is painted on its floor.

use toml::Spanned;

use super::reader::Reader;
use super::schema::{self, File, Name};
use crate::floor::{Floor, Layer, Zone};
use crate::geometry::{Pose, Shape, distance};
use crate::line::{self, Line};
use crate::number::{Length, Size};
use crate::room::{Obstacle, Room};

/// The default width of a line in millimetres, which is that of electrical tape.
const LINE_WIDTH: f64 = 20.0;
/// Each reading of a sensor looks at every piece of every line, so their number is bounded.
const MOST_CORNERS: usize = 200;

impl Reader {
    pub(super) fn room(&mut self, file: &File) {
        self.check_use(file);
        let room = file.room.as_ref().map(Spanned::get_ref);
        for (name, it) in self.in_order(&file.obstacles) {
            let centre = Pose { at: it.at.0, heading: it.heading.0 };
            let obstacle = Obstacle {
                name: self.declare(name),
                look: it.look,
                shape: self.shape(name, centre, it.size, it.radius),
                present: it.present.unwrap_or(true),
            };
            self.body.room.obstacles.push(obstacle);
        }
        self.body.room.walls =
            room.and_then(|it| it.size).map_or(vec![], |size| Room::walls_around(size.0));
        self.body.room.floor = self.floor(file, room.and_then(|it| it.floor.as_ref()));
        self.body.room.floor.table = file.table.as_ref().and_then(|table| self.table(table));
    }

    /// Unless it says where it is, a round table lies around the origin, and another has its corner there.
    fn table(&mut self, table: &Spanned<schema::Tabletop>) -> Option<Shape> {
        let schema::Tabletop { at, size, radius, heading } = *table.get_ref();
        let middle = size.map_or([0.0; 2], |size| size.0.map(|side| side / 2.0));
        let centre = Pose { at: at.map_or(middle, |at| at.0), heading: heading.0 };
        let shape = self.shape(&Spanned::new(table.span(), "table".into()), centre, size, radius);
        (shape.width() > 0.0).then_some(shape)
    }

    /// Refuses a room that nothing moves in.
    fn check_use(&mut self, file: &File) {
        if file.base.is_some() {
            return;
        }
        let driven = file.obstacles.keys().chain(file.lines.keys()).chain(file.opponents.keys());
        let driven = driven.map(Spanned::span).chain(file.mat.iter().map(Spanned::span));
        if let Some(at) = file.pendulum.iter().map(Spanned::span).chain(driven).next() {
            return self.refuse(at, "this needs a `[base]`");
        }
        let reached = file.zones.keys().chain(file.things.keys()).map(Spanned::span);
        let reached = reached.chain(file.table.iter().map(Spanned::span));
        let first = file.room.iter().map(Spanned::span).chain(reached).next();
        if let Some(at) = first.filter(|_| file.grippers.is_empty()) {
            self.refuse(at, "this needs a `[base]` or a gripper");
        }
    }

    fn floor(&mut self, file: &File, color: Option<&Name>) -> Floor {
        let mut floor = Floor { color: self.color_or(color, "white"), ..Floor::default() };
        let mut layers = Vec::new();
        for (name, it) in self.in_order(&file.zones) {
            layers.push((name.span().start, Layer::Zone(floor.zones.len())));
            let centre = Pose { at: it.at.0, heading: it.heading.0 };
            let shape = self.shape(name, centre, it.size, it.radius);
            let color = it.color.as_ref().map(|color| self.color(color));
            floor.zones.push(Zone { name: self.word(name), color, shape });
        }
        for (name, it) in self.in_order(&file.lines) {
            layers.push((name.span().start, Layer::Line(floor.lines.len())));
            floor.lines.push(self.line(name, it));
        }
        layers.sort_by_key(|(place, _)| *place);
        Floor { layers: layers.into_iter().map(|(_, layer)| layer).collect(), ..floor }
    }

    fn shape(
        &mut self,
        name: &Name,
        centre: Pose,
        size: Option<Size>,
        radius: Option<Length>,
    ) -> Shape {
        match (size, radius) {
            (Some(size), None) => Shape::rectangle(centre, size.0),
            (None, Some(radius)) => Shape::disc(centre.at, radius.0),
            _ => {
                let help = "`size = [200, 100]` makes a rectangle, and `radius = 100` a circle";
                self.advise(name.span(), format!("`{name}` needs a `size` or a `radius`"), help);
                Shape::disc(centre.at, 0.0)
            }
        }
    }

    fn line(&mut self, name: &Name, line: &schema::Line) -> Line {
        let mut corners = Vec::from_iter(line.points.get_ref().iter().map(|point| point.0));
        corners.dedup_by(|a, b| distance(*a, *b) < 1.0);
        let radius = line.radius.as_ref().map_or(0.0, |radius| radius.get_ref().0);
        let points = if (2..=MOST_CORNERS).contains(&corners.len()) {
            line::rounded(&corners, radius).unwrap_or_else(|largest| {
                let at = line.radius.as_ref().map_or(name.span(), Spanned::span);
                let help = format!("the largest radius that fits is {}", (largest + 1e-6).floor());
                self.advise(at, "the line's corners are too close for such curves".into(), help);
                corners
            })
        } else {
            let message = format!("a line has from 2 to {MOST_CORNERS} different points");
            self.refuse(line.points.span(), message);
            corners
        };
        Line {
            name: self.declare(name),
            color: self.color_or(line.color.as_ref(), "black"),
            width: line.width.map_or(LINE_WIDTH, |width| width.0),
            points,
        }
    }
}
