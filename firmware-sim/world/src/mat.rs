//! A picture that lies on the floor, such as a competition's mat.

use std::sync::{Arc, LazyLock};

use serde::Serialize;

use super::geometry::{Point, Pose, Shape};
use super::picture::{Picture, Pixel};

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
}

impl Mat {
    /// Keeps no more of the picture than it takes to have a pixel for each millimetre.
    pub(super) fn new(shape: Shape, picture: Picture) -> Self {
        let block = |pixels: usize, length: f64| ((pixels as f64 / length) as usize).max(1);
        let block = [block(picture.width, shape.size[0]), block(picture.height, shape.size[1])];
        let picture = if block == [1, 1] { picture } else { picture.reduced(block) };
        Self { shape, picture: Arc::new(picture) }
    }

    /// The pixel at `point`, and those that a spot of this diameter lights. Beside the mat there is none.
    pub(super) fn look(
        &self,
        point: Point,
        spot: f64,
    ) -> (Option<Pixel>, impl ExactSizeIterator<Item = Option<Pixel>>) {
        let [x, y] = self.shape.centre.relative(point);
        let lit = SPOT.iter().map(move |[dx, dy]| self.pixel([x + spot * dx, y + spot * dy]));
        (self.pixel([x, y]), lit)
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
