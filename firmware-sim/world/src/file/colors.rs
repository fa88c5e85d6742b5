//! Reads the world's own colours, and the names of colours.

use super::reader::Reader;
use super::schema::{File, Name};
use crate::color::Color;
use crate::light::Light;

impl Reader {
    pub(super) fn colors(&mut self, file: &File) {
        for (name, hsv) in self.in_order(&file.colors) {
            let name = self.word(name);
            self.body.palette.define(&name, Light::of_hsv(hsv.0));
        }
    }

    pub(super) fn color(&mut self, name: &Name) -> Color {
        let palette = self.body.palette.clone();
        let known = self.choose(name, "colour", &palette.names());
        known.and_then(|_| palette.named(name.get_ref())).unwrap_or_default()
    }

    /// The colour that a key names, or else the one called `default`.
    pub(super) fn color_or(&mut self, key: Option<&Name>, default: &str) -> Color {
        let default = self.body.palette.named(default).unwrap_or_default();
        key.map_or(default, |name| self.color(name))
    }
}
