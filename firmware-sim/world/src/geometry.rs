//! Shapes and rays on the floor. Lengths are millimetres; angles are degrees, anticlockwise from +x.

use serde::Serialize;

pub(super) type Point = [f64; 2];

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The same direction as an angle above -180, up to 180.
pub(super) fn wrapped(degrees: f64) -> f64 {
    180.0 - (180.0 - degrees).rem_euclid(360.0)
}

/// A place, and the way that something there faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(super) struct Pose {
    pub(super) at: Point,
    pub(super) heading: f64,
}

impl Pose {
    /// At `at`, facing `target`.
    pub(super) fn toward(at: Point, target: Point) -> Self {
        Self { at, heading: (target[1] - at[1]).atan2(target[0] - at[0]).to_degrees() }
    }

    /// The pose so far ahead and to the left of this one, turned by `turn`.
    pub(super) fn offset(self, [ahead, left]: Point, turn: f64) -> Self {
        let (sin, cos) = self.heading.to_radians().sin_cos();
        let at = [self.at[0] + ahead * cos - left * sin, self.at[1] + ahead * sin + left * cos];
        Self { at, heading: self.heading + turn }
    }

    /// The directions ahead and to the left.
    pub(super) fn axes(self) -> [Point; 2] {
        let (sin, cos) = self.heading.to_radians().sin_cos();
        [[cos, sin], [-sin, cos]]
    }

    /// How far `point` lies ahead and to the left.
    pub(super) fn relative(self, point: Point) -> Point {
        let (sin, cos) = self.heading.to_radians().sin_cos();
        let (x, y) = (point[0] - self.at[0], point[1] - self.at[1]);
        [x * cos + y * sin, y * cos - x * sin]
    }
}

/// A place where two shapes are close. The gap is negative if they overlap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    pub(super) at: Point,
    pub(super) normal: Point,
    pub(super) gap: f64,
}

/// A rectangle, whose `radius` is 0, or a disc, whose `size` is 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Shape {
    #[serde(flatten)]
    pub(super) centre: Pose,
    pub(super) size: Point,
    pub(super) radius: f64,
}

impl Shape {
    pub(super) fn rectangle(centre: Pose, size: Point) -> Self {
        Self { centre, size, radius: 0.0 }
    }

    pub(super) fn disc(at: Point, radius: f64) -> Self {
        Self { centre: Pose { at, heading: 0.0 }, size: [0.0; 2], radius }
    }

    /// How wide it is where it is narrowest.
    pub(super) fn width(&self) -> f64 {
        self.size[0].min(self.size[1]) + 2.0 * self.radius
    }

    fn corners(&self) -> [Point; 4] {
        let [x, y] = self.size.map(|side| side / 2.0);
        [[x, y], [-x, y], [-x, -y], [x, -y]].map(|corner| self.centre.offset(corner, 0.0).at)
    }

    /// How far `point` is from the outline; negative inside.
    pub(super) fn signed_distance(&self, point: Point) -> f64 {
        let [x, y] = self.centre.relative(point);
        let (x, y) = (x.abs() - self.size[0] / 2.0, y.abs() - self.size[1] / 2.0);
        x.max(0.0).hypot(y.max(0.0)) + x.max(y).min(0.0) - self.radius
    }

    /// How far `other` sticks out of this shape; 0 or less if it lies inside.
    pub(super) fn overhang(&self, other: &Self) -> f64 {
        let corners = other.corners().map(|corner| self.signed_distance(corner));
        corners.into_iter().fold(f64::NEG_INFINITY, f64::max) + other.radius
    }

    pub(super) fn holds(&self, other: &Self) -> bool {
        self.overhang(other) <= 0.0
    }

    /// The gap between the two; zero if they overlap.
    pub(super) fn gap(&self, other: &Self) -> f64 {
        if !self.has_side_facing(other) && !other.has_side_facing(self) {
            return 0.0;
        }
        let ours = self.corners().map(|corner| other.signed_distance(corner) - self.radius);
        let theirs = other.corners().map(|corner| self.signed_distance(corner) - other.radius);
        ours.into_iter().chain(theirs).fold(f64::INFINITY, f64::min).max(0.0)
    }

    /// If `disc` overlaps this shape, the nearest place for its centre where it does not.
    pub(super) fn push_out(&self, disc: &Self) -> Option<Point> {
        let depth = disc.radius - self.signed_distance(disc.centre.at);
        (depth > 0.0).then(|| {
            let way = self.way_out(disc.centre.at);
            [0, 1].map(|axis| disc.centre.at[axis] + depth * way[axis])
        })
    }

    /// The direction in which `point` gets away from this shape soonest.
    fn way_out(&self, point: Point) -> Point {
        let inside = self.centre.relative(point);
        let [x, y] = [0, 1].map(|axis| inside[axis].abs() - self.size[axis] / 2.0);
        // Past a corner the way out leads away from that corner, and elsewhere across the nearest side.
        let way = match (x > 0.0 && y > 0.0, x >= y) {
            (true, _) => [x, y].map(|part| part / x.hypot(y)),
            (false, true) => [1.0, 0.0],
            (false, false) => [0.0, 1.0],
        };
        let way = [0, 1].map(|axis| way[axis].copysign(inside[axis]));
        Pose { at: [0.0; 2], ..self.centre }.offset(way, 0.0).at
    }

    /// Where the two are less than `near` apart. The normals point at this shape.
    pub(super) fn touches(&self, other: &Self, near: f64) -> impl Iterator<Item = Touch> {
        // A disc's centre says all about it, and a rectangle's corners add nothing to that.
        let count = |own: &Self, other: &Self, first: bool| match (own.radius, other.radius) {
            (0.0, 0.0) => 4,
            (0.0, _) => 0,
            (_, radius) => usize::from(first || radius == 0.0),
        };
        [(*self, *other, 1.0), (*other, *self, -1.0)].into_iter().flat_map(
            move |(own, other, sign)| {
                let corners = own.corners().into_iter().take(count(&own, &other, sign > 0.0));
                corners.filter_map(move |corner| {
                    let gap = other.signed_distance(corner) - own.radius;
                    let way = (gap < near).then(|| other.way_out(corner))?;
                    let at = [0, 1].map(|axis| corner[axis] - own.radius * way[axis]);
                    Some(Touch { at, normal: way.map(|part| sign * part), gap })
                })
            },
        )
    }

    /// Whether all of `other` lies beyond one of this rectangle's sides.
    fn has_side_facing(&self, other: &Self) -> bool {
        let corners = other.corners().map(|corner| self.centre.relative(corner));
        [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].into_iter().any(|(axis, sign)| {
            corners.iter().all(|corner| corner[axis] * sign > self.size[axis] / 2.0)
        })
    }

    /// How far a ray goes before it meets this shape.
    pub(super) fn hit_by(&self, ray: Pose) -> Option<f64> {
        if self.radius > 0.0 {
            let [ahead, left] = ray.relative(self.centre.at);
            // The root is NaN for a ray that passes by, and the comparison then fails.
            let half_chord = (self.radius * self.radius - left * left).sqrt();
            return (ahead + half_chord >= 0.0).then(|| (ahead - half_chord).max(0.0));
        }
        let origin = self.centre.relative(ray.at);
        let (sin, cos) = (ray.heading - self.centre.heading).to_radians().sin_cos();
        let (mut enter, mut leave) = (0.0, f64::INFINITY);
        for (axis, pace) in [cos, sin].into_iter().enumerate() {
            // The slab method. A ray parallel to a side divides by zero: the two infinities then have
            // opposite signs if it runs between the sides, and the same sign if it misses.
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

    fn rectangle(at: Point, size: Point, heading: f64) -> Shape {
        Shape::rectangle(Pose { at, heading }, size)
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
    fn a_disc_is_round_to_rays_and_to_rectangles() {
        let disc = Shape::disc([100.0, 0.0], 50.0);
        assert_eq!(disc.hit_by(Pose { at: [0.0, 30.0], heading: 0.0 }), Some(60.0));
        assert_eq!(disc.hit_by(Pose { at: [0.0, 51.0], heading: 0.0 }), None);
        assert_eq!(disc.hit_by(Pose { at: [0.0, 0.0], heading: 180.0 }), None);
        assert_eq!(disc.gap(&rectangle([170.0, 90.0], [20.0, 20.0], 0.0)), 50.0);
        assert!(disc.holds(&rectangle([100.0, 0.0], [60.0, 80.0], 0.0)));
        assert!(!disc.holds(&rectangle([100.0, 0.0], [80.0, 80.0], 0.0)));
    }

    #[test]
    fn a_ray_hits_only_what_lies_ahead() {
        let square = rectangle([100.0, 0.0], [20.0, 20.0], 0.0);
        assert_eq!(square.hit_by(Pose { at: [0.0, 0.0], heading: 0.0 }), Some(90.0));
        assert_eq!(square.hit_by(Pose { at: [0.0, 11.0], heading: 0.0 }), None);
        assert_eq!(square.hit_by(Pose { at: [0.0, 0.0], heading: 180.0 }), None);
    }
}
