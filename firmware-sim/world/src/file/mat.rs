//! Reads the mat, and its picture.

use std::path::Path;

use super::reader::Reader;
use super::schema::{File, Name};
use crate::geometry::{Pose, Shape};
use crate::mat::Mat;
use crate::picture::{Picture, Pixel, Unusable};

/// Two shapes are alike if their ratios of width to height differ by less than this factor.
const ALIKE: f64 = 1.1;

impl Reader {
    /// The picture's path counts from `folder`.
    pub(super) fn mat(&mut self, file: &File, folder: &Path) {
        let Some(mat) = file.mat.as_ref().map(|mat| mat.get_ref()) else { return };
        let (name, [x, y]) = (&mat.picture, mat.size.get_ref().0);
        let ground = self.body.room.floor.color.light.pixel();
        let picture = match Picture::open(&folder.join(name.get_ref()), ground) {
            Ok(picture) => picture,
            Err(Unusable(why, help)) => {
                return self.advise(name.span(), format!("`{name}` {why}"), help);
            }
        };
        let Picture { width, height, .. } = picture;
        let fits = |ratio: f64| (ratio * height as f64 / width as f64).ln().abs() < ALIKE.ln();
        if fits(y / x) && !fits(x / y) {
            let message = format!("`{name}` has {width} by {height} pixels, so this distorts it");
            let help = format!("write `size = [{y}, {x}]`; `heading = 90` then turns the mat");
            self.advise(mat.size.span(), message, help);
        }
        let at = mat.at.map_or([x / 2.0, y / 2.0], |at| at.0);
        let shape = Shape::rectangle(Pose { at, heading: mat.heading.0 }, [x, y]);
        let inks = self.in_order(&mat.colors).into_iter();
        let inks = inks.map(|(color, pixel)| (self.pixel(pixel), self.color(color))).collect();
        self.body.room.floor.mat = Some(Mat::new(shape, picture, inks));
    }

    fn pixel(&mut self, text: &Name) -> Pixel {
        let is_hex = |it: &&str| it.len() == 6 && it.bytes().all(|digit| digit.is_ascii_hexdigit());
        let digits = text.get_ref().strip_prefix('#').filter(is_hex);
        let number = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        if number.is_none() {
            let help = "write it as a paint program shows it, such as \"#ff8800\"";
            self.advise(text.span(), format!("`{text}` is not a pixel's colour"), help);
        }
        let [_, red, green, blue] = number.unwrap_or_default().to_be_bytes();
        [red, green, blue]
    }
}
