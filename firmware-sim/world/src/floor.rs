//! What is painted on the floor, and what a light sensor makes of it.

use std::f64::consts::PI;

use serde::Serialize;

use super::color::Color;
use super::geometry::{Point, Shape};
use super::light::Light;
use super::line::Line;
use super::mat::Mat;
use super::quantity::Quantity;

/// A named, and perhaps coloured, patch of floor.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Zone {
    pub(super) name: String,
    pub(super) color: Option<Color>,
    #[serde(flatten)]
    pub(super) shape: Shape,
}

/// An index among the floor's zones or its lines.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Layer {
    Zone(usize),
    Line(usize),
}

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Floor {
    pub(super) color: Color,
    /// Without one, the floor has no edge.
    pub(super) table: Option<Shape>,
    /// It lies under the zones and lines.
    pub(super) mat: Option<Mat>,
    pub(super) zones: Vec<Zone>,
    pub(super) lines: Vec<Line>,
    /// Every zone and line. Later ones are painted over earlier ones.
    pub(super) layers: Vec<Layer>,
}

impl Floor {
    /// The colour at `point`, and the mean light from a spot of this diameter around it.
    pub(super) fn look(&self, point: Point, spot: f64) -> (Color, Light) {
        let (mut seen, mut light) = match &self.mat {
            Some(mat) => mat.look(point, spot, self.color),
            None => (self.color, self.color.light),
        };
        for layer in &self.layers {
            // How far the point is inside the paint's near edge, and how far apart its edges are.
            let (color, depth, width) = match *layer {
                Layer::Zone(index) => {
                    let Zone { color: Some(color), shape, .. } = &self.zones[index] else {
                        continue;
                    };
                    (*color, -shape.signed_distance(point), shape.width())
                }
                Layer::Line(index) => {
                    let line = &self.lines[index];
                    (line.color, line.width / 2.0 - line.locate(point).0, line.width)
                }
            };
            let share = covered(depth, spot) - covered(depth - width, spot);
            light = light.mixed(color.light, share);
            if depth >= 0.0 {
                seen = color;
            }
        }
        if let Some(table) = &self.table {
            light = Light::default().mixed(light, covered(-table.signed_distance(point), spot));
        }
        (if self.bears(point) { seen } else { Color::NONE }, light)
    }

    /// Whether something whose centre is at `point` stays up.
    pub(super) fn bears(&self, point: Point) -> bool {
        self.table.is_none_or(|table| table.signed_distance(point) <= 0.0)
    }

    /// The quantity `fallen`, which exists only where there is an edge to fall from.
    pub(super) fn fallen(&self, fallen: bool) -> Option<(&'static str, Quantity)> {
        self.table.map(|_| ("fallen", Quantity::Bool(fallen)))
    }

    /// The last zone that holds all of `shape`.
    pub(super) fn zone_around(&self, shape: &Shape) -> Option<&str> {
        Some(&self.zones.iter().rev().find(|zone| zone.shape.holds(shape))?.name)
    }
}

/// The share of a round spot that lies beyond a straight edge, if its centre is `depth` beyond it.
fn covered(depth: f64, diameter: f64) -> f64 {
    if 2.0 * depth.abs() >= diameter {
        return if depth >= 0.0 { 1.0 } else { 0.0 };
    }
    let x = 2.0 * depth / diameter;
    0.5 + (x.asin() + x * (1.0 - x * x).sqrt()) / PI
}
