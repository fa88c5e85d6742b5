//! A line on the floor, such as the tape that a robot follows.

use serde::Serialize;

use super::color::Color;
use super::geometry::{Point, Pose, distance, wrapped};
use super::quantity::{Fields, Quantity};

/// An arc is stored as straight pieces that each turn by at most this many degrees.
const ARC_STEP: f64 = 5.0;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Line {
    pub(super) name: String,
    pub(super) color: Color,
    pub(super) width: f64,
    /// Its middle, as two or more points joined by straight pieces.
    pub(super) points: Vec<Point>,
}

impl Line {
    /// How far `point` is from the line's middle, and how far along the line the nearest place is.
    pub(super) fn locate(&self, [x, y]: Point) -> (f64, f64) {
        let (mut nearest, mut start) = ((f64::INFINITY, 0.0), 0.0);
        for piece in self.points.windows(2) {
            let (dx, dy) = (piece[1][0] - piece[0][0], piece[1][1] - piece[0][1]);
            let (px, py) = (x - piece[0][0], y - piece[0][1]);
            let length = (dx * dx + dy * dy).sqrt();
            let along = ((px * dx + py * dy) / length).clamp(0.0, length);
            let (ox, oy) = (px - dx * along / length, py - dy * along / length);
            if ox * ox + oy * oy < nearest.0 {
                nearest = (ox * ox + oy * oy, start + along);
            }
            start += length;
        }
        (nearest.0.sqrt(), nearest.1)
    }

    /// The quantities that say where a base at `point` is.
    pub(super) fn fields(&self, point: Point) -> Fields<'_> {
        let (offset, along) = self.locate(point);
        vec![("offset", Quantity::Number(offset)), ("along", Quantity::Number(along))]
    }
}

/// The path through `corners`, with each corner rounded to an arc of `radius`. If the last corner is
/// the first again, the path is a loop and that corner is rounded too.
///
/// No two neighbours may be equal. The error is the largest radius that leaves room for all the arcs.
pub(super) fn rounded(corners: &[Point], radius: f64) -> Result<Vec<Point>, f64> {
    let sides: Vec<_> = corners.windows(2).map(|side| Pose::toward(side[0], side[1])).collect();
    let is_loop = corners.first() == corners.last();
    // Degrees to the left at the end of each side.
    let mut turns: Vec<f64> = (0..sides.len())
        .map(|side| wrapped(sides[(side + 1) % sides.len()].heading - sides[side].heading))
        .collect();
    if let Some(last) = turns.last_mut().filter(|_| !is_loop) {
        *last = 0.0;
    }
    // An arc of radius 1 takes this much from each of the two sides that it joins.
    let cut = |side: usize| (turns[side % turns.len()].abs() / 2.0).to_radians().tan();
    let before = |side: usize| side + turns.len() - 1;
    let room = |side| distance(corners[side], corners[side + 1]) / (cut(before(side)) + cut(side));
    let largest = (0..sides.len()).map(room).fold(f64::INFINITY, f64::min);
    if radius > largest + 1e-6 {
        return Err(largest);
    }

    let mut points = vec![sides[0].offset([radius * cut(before(0)), 0.0], 0.0).at];
    for (side, &turn) in turns.iter().enumerate() {
        let corner = Pose { at: corners[side + 1], ..sides[side] };
        let left = radius.copysign(turn);
        let centre = corner.offset([-radius * cut(side), left], 0.0);
        let steps = (turn.abs() / ARC_STEP).ceil().max(1.0);
        let on_arc = |step| centre.offset([0.0; 2], turn * f64::from(step) / steps);
        points.extend((0..=steps as u32).map(|step| on_arc(step).offset([0.0, -left], 0.0).at));
    }
    points.dedup_by(|a, b| distance(*a, *b) < 1e-3);
    Ok(points)
}
