//! Rectangles and rays on the floor. Lengths are millimetres; angles are degrees, anticlockwise from +x.

use serde::Serialize;

pub(super) type Point = [f64; 2];

/// A place, and the way that something there faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(super) struct Pose {
    pub(super) at: Point,
    pub(super) heading: f64,
}

impl Pose {
    /// The pose so far ahead and to the left of this one, turned by `turn`.
    pub(super) fn offset(self, [ahead, left]: Point, turn: f64) -> Self {
        let (sin, cos) = self.heading.to_radians().sin_cos();
        let at = [self.at[0] + ahead * cos - left * sin, self.at[1] + ahead * sin + left * cos];
        Self { at, heading: self.heading + turn }
    }

    /// How far `point` lies ahead and to the left.
    fn relative(self, point: Point) -> Point {
        let (sin, cos) = self.heading.to_radians().sin_cos();
        let (x, y) = (point[0] - self.at[0], point[1] - self.at[1]);
        [x * cos + y * sin, y * cos - x * sin]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Rectangle {
    #[serde(flatten)]
    pub(super) centre: Pose,
    pub(super) size: Point,
}

impl Rectangle {
    fn corners(&self) -> [Point; 4] {
        let [x, y] = self.size.map(|side| side / 2.0);
        [[x, y], [-x, y], [-x, -y], [x, -y]].map(|corner| self.centre.offset(corner, 0.0).at)
    }

    /// Zero for a point inside.
    pub(super) fn distance_to(&self, point: Point) -> f64 {
        let [x, y] = self.centre.relative(point);
        (x.abs() - self.size[0] / 2.0).max(0.0).hypot((y.abs() - self.size[1] / 2.0).max(0.0))
    }

    pub(super) fn holds(&self, other: &Self) -> bool {
        other.corners().iter().all(|&corner| self.distance_to(corner) == 0.0)
    }

    /// The gap between the two; zero if they overlap.
    pub(super) fn gap(&self, other: &Self) -> f64 {
        if !self.has_side_facing(other) && !other.has_side_facing(self) {
            return 0.0;
        }
        let ours = self.corners().map(|corner| other.distance_to(corner));
        let theirs = other.corners().map(|corner| self.distance_to(corner));
        ours.into_iter().chain(theirs).fold(f64::INFINITY, f64::min)
    }

    /// Whether all of `other` lies beyond one of this rectangle's sides.
    fn has_side_facing(&self, other: &Self) -> bool {
        let corners = other.corners().map(|corner| self.centre.relative(corner));
        [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].into_iter().any(|(axis, sign)| {
            corners.iter().all(|corner| corner[axis] * sign > self.size[axis] / 2.0)
        })
    }

    /// How far a ray goes before it meets this rectangle.
    pub(super) fn hit_by(&self, ray: Pose) -> Option<f64> {
        let origin = self.centre.relative(ray.at);
        let (sin, cos) = (ray.heading - self.centre.heading).to_radians().sin_cos();
        let (mut enter, mut leave) = (0.0, f64::INFINITY);
        for (axis, pace) in [cos, sin].into_iter().enumerate() {
            // A ray along a side divides by zero, and the infinities then say the right thing.
            let [near, far] =
                [-0.5, 0.5].map(|side| (side * self.size[axis] - origin[axis]) / pace);
            enter = near.min(far).max(enter);
            leave = near.max(far).min(leave);
        }
        (enter <= leave).then_some(enter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rectangle(at: Point, size: Point, heading: f64) -> Rectangle {
        Rectangle { centre: Pose { at, heading }, size }
    }

    #[test]
    fn bars_that_cross_overlap_although_no_corner_is_inside() {
        let bar = rectangle([0.0, 0.0], [100.0, 10.0], 0.0);
        assert_eq!(bar.gap(&rectangle([0.0, 0.0], [100.0, 10.0], 90.0)), 0.0);
    }

    #[test]
    fn the_gap_to_a_turned_square_ends_at_its_corner() {
        let square = rectangle([0.0, 0.0], [20.0, 20.0], 0.0);
        let gap = square.gap(&rectangle([50.0, 0.0], [20.0, 20.0], 45.0));
        assert!((gap - (40.0 - 200_f64.sqrt())).abs() < 1e-9);
    }

    #[test]
    fn a_ray_hits_only_what_lies_ahead() {
        let square = rectangle([100.0, 0.0], [20.0, 20.0], 0.0);
        assert_eq!(square.hit_by(Pose { at: [0.0, 0.0], heading: 0.0 }), Some(90.0));
        assert_eq!(square.hit_by(Pose { at: [0.0, 11.0], heading: 0.0 }), None);
        assert_eq!(square.hit_by(Pose { at: [0.0, 0.0], heading: 180.0 }), None);
    }
}
