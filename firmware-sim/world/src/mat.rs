//! A picture that lies on the floor, such as a competition's mat.

use std::sync::{Arc, LazyLock};

use serde::Serialize;

use super::color::Color;
use super::geometry::{Point, Pose, Shape};
use super::light::Light;
use super::picture::{Picture, Pixel};

/// A pixel counts as an ink if its red, green and blue each differ by no more than this, out of 255.
const ALIKE: u8 = 32;
/// A spot of light is sampled at this many points.
const SAMPLES: usize = 96;
/// Points that cover a disc of diameter 1 evenly, as a sunflower's seeds do.
static SPOT: LazyLock<[Point; SAMPLES]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let radius = ((index as f64 + 0.5) / SAMPLES as f64).sqrt() / 2.0;
        Pose { at: [0.0; 2], heading: 137.507_764 * index as f64 }.offset([radius, 0.0], 0.0).at
    })
});

#[derive(Clone, Debug, Serialize)]
pub(super) struct Mat {
    #[serde(flatten)]
    pub(super) shape: Shape,
    /// Every run has its own copy of a world, and all share this.
    #[serde(skip)]
    pub(super) picture: Arc<Picture>,
    /// Pixels that stand for a colour of the world, and give its light.
    #[serde(skip)]
    inks: Vec<(Pixel, Color)>,
}

impl Mat {
    /// Keeps no more of the picture than it takes to have a pixel for each millimetre.
    pub(super) fn new(shape: Shape, picture: Picture, inks: Vec<(Pixel, Color)>) -> Self {
        let block = |pixels: usize, length: f64| ((pixels as f64 / length) as usize).max(1);
        let block = [block(picture.width, shape.size[0]), block(picture.height, shape.size[1])];
        let picture = if block == [1, 1] { picture } else { picture.reduced(block) };
        Self { shape, picture: Arc::new(picture), inks }
    }

    /// The colour at `point`, and the mean light from a spot of this diameter. Beside the mat is `floor`.
    pub(super) fn look(&self, point: Point, spot: f64, floor: Color) -> (Color, Light) {
        let [x, y] = self.shape.centre.relative(point);
        let mut mean = Light::default();
        for (count, [dx, dy]) in (1..).zip(&*SPOT) {
            let light = self.pixel([x + spot * dx, y + spot * dy]).map_or(floor.light, |pixel| {
                self.ink(pixel).map_or(Light::of_pixel(pixel), |ink| ink.light)
            });
            mean = mean.mixed(light, 1.0 / f64::from(count));
        }
        let named = |it| self.ink(it).unwrap_or_else(|| Color::nearest(Light::of_pixel(it)));
        (self.pixel([x, y]).map_or(floor, named), mean)
    }

    /// The colour that this pixel stands for, if the world says so.
    fn ink(&self, pixel: Pixel) -> Option<Color> {
        let off = |ink: Pixel| (0..3).map(|part| ink[part].abs_diff(pixel[part])).max();
        let nearest = self.inks.iter().min_by_key(|(ink, _)| off(*ink))?;
        (off(nearest.0) <= Some(ALIKE)).then_some(nearest.1)
    }

    /// So far to the right of the picture's middle, and above it.
    fn pixel(&self, [x, y]: Point) -> Option<Pixel> {
        let Picture { width, height, pixels } = &*self.picture;
        let index = |share: f64, count: usize| {
            (0.0..=1.0).contains(&share).then(|| ((share * count as f64) as usize).min(count - 1))
        };
        let column = index(0.5 + x / self.shape.size[0], *width)?;
        Some(pixels[index(0.5 - y / self.shape.size[1], *height)? * width + column])
    }
}
