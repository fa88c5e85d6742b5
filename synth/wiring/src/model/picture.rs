//! Pictures, and where their pixels go on each display.

use std::fmt;
use std::str::FromStr;

use super::hub::Screen;

const LIT: char = '#';
const DARK: char = '.';

/// The built-in pictures. Each fits every display.
const NAMED: [(&str, &str); 15] = [
    ("neutral", ".#.#./.#.#./...../#####/....."),
    ("happy", ".#.#./.#.#./...../#...#/.###."),
    ("sad", ".#.#./.#.#./...../.###./#...#"),
    ("angry", "#...#/##.##/...../.###./#...#"),
    ("tired", "##.##/.#.#./...../.###./....."),
    ("asleep", "...../##.##/...../..#../....."),
    ("eating", ".#.#./...../#####/#...#/.###."),
    ("heart", "##.##/#####/#####/.###./..#.."),
    ("up", "..#../.###./#####/..#../..#.."),
    ("down", "..#../..#../#####/.###./..#.."),
    ("left", "..#../.##../#####/.##../..#.."),
    ("right", "..#../..##./#####/..##./..#.."),
    ("yes", "....#/...##/#.##./###../.#..."),
    ("no", "##.##/.###./..#../.###./##.##"),
    ("none", "."),
];

/// Rows of pixels, each lit or dark. As text it is a built-in picture's name, or rows of `#` and
/// `.` with `/` or white space between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// There is at least one, and all have the same length, above 0.
    rows: Vec<Vec<bool>>,
}

impl Screen {
    /// How many pixels of a picture it holds, across and down.
    #[doc(hidden)]
    pub fn pixels(self) -> (usize, usize) {
        match self {
            Self::Lines(_) => (14, 10),
            Self::Matrix => (5, 5),
        }
    }
}

impl Picture {
    /// The names of the built-in pictures.
    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        NAMED.iter().map(|(name, _)| *name)
    }

    /// The picture that fills a screen, and whose pixel in a column and a row is as `is_lit` says.
    #[doc(hidden)]
    pub fn filling(screen: Screen, is_lit: impl Fn(usize, usize) -> bool) -> Self {
        let (width, height) = screen.pixels();
        Self { rows: (0..height).map(|y| (0..width).map(|x| is_lit(x, y)).collect()).collect() }
    }

    /// What the whole screen shows for it, unless it is too large. It is centred, and on the EV3
    /// it is twice as large if that fits.
    #[doc(hidden)]
    pub fn on(&self, screen: Screen) -> Option<Self> {
        let ((width, height), (columns, rows)) = (self.size(), screen.pixels());
        let largest = if screen == Screen::Matrix { 1 } else { 2 };
        let scale = (1..=largest).rfind(|it| width * it <= columns && height * it <= rows)?;
        let (left, top) = ((columns - width * scale) / 2, (rows - height * scale) / 2);
        let pixel = |x: usize, y: usize| {
            self.rows.get(y.checked_sub(top)? / scale)?.get(x.checked_sub(left)? / scale)
        };
        Some(Self::filling(screen, |x, y| pixel(x, y) == Some(&true)))
    }

    /// For a picture that fills a screen, the smallest one that the screen shows as this.
    #[doc(hidden)]
    pub fn smallest(&self, screen: Screen) -> Self {
        let (columns, rows) = self.size();
        let middle = |(scale, width, height): (usize, usize, usize)| {
            let (left, top) = ((columns - width * scale) / 2, (rows - height * scale) / 2);
            let pixel = |x: usize, y: usize| self.rows[top + y * scale][left + x * scale];
            let row = |y| (0..width).map(|x| pixel(x, y)).collect();
            Self { rows: (0..height).map(row).collect() }
        };
        let sizes = |scale| {
            (1..=columns / scale).flat_map(move |x| (1..=rows / scale).map(move |y| (scale, x, y)))
        };
        let parts = [2, 1].into_iter().flat_map(sizes).map(middle);
        let alike = parts.filter(|part| part.on(screen).as_ref() == Some(self));
        alike.min_by_key(|part| part.size().0 * part.size().1).unwrap_or_else(|| self.clone())
    }

    /// Whether no pixel is lit.
    #[doc(hidden)]
    pub fn is_dark(&self) -> bool {
        !self.rows.iter().flatten().any(|&lit| lit)
    }

    /// How many pixels it has, across and down.
    pub(crate) fn size(&self) -> (usize, usize) {
        (self.rows[0].len(), self.rows.len())
    }
}

impl FromStr for Picture {
    /// What is wrong with the rows.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = NAMED.iter().find(|(name, _)| *name == text).map_or(text, |(_, rows)| rows);
        let pixel = |c: char| match c {
            LIT | DARK => Ok(c == LIT),
            _ => Err(format!("`{}` is no pixel; `#` is lit and `.` is dark", c.escape_debug())),
        };
        let rows = text.split(|c: char| c == '/' || c.is_whitespace()).filter(|it| !it.is_empty());
        let rows: Vec<Vec<bool>> =
            rows.map(|row| row.chars().map(pixel).collect()).collect::<Result<_, _>>()?;
        let width = rows.first().ok_or("it has no rows; \"none\" clears the display")?.len();
        match rows.iter().position(|row| row.len() != width) {
            Some(odd) => Err(format!(
                "row 1 has {width} pixels, and row {} has {}",
                odd + 1,
                rows[odd].len()
            )),
            None => Ok(Self { rows }),
        }
    }
}

/// Its rows, with `/` between them.
impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |row: &Vec<bool>| row.iter().map(|&lit| if lit { LIT } else { DARK }).collect();
        Vec::<String>::from_iter(self.rows.iter().map(row)).join("/").fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on(text: &str, screen: Screen) -> Option<String> {
        Some(text.parse::<Picture>().unwrap().on(screen)?.to_string())
    }

    #[test]
    fn the_built_in_pictures_differ_on_every_display() {
        for screen in [Screen::Matrix, Screen::Lines(20)] {
            let all = Picture::names().map(|name| on(name, screen).unwrap());
            assert_eq!(std::collections::BTreeSet::from_iter(all).len(), NAMED.len());
        }
    }

    #[test]
    fn a_picture_is_centred_and_the_ev3_doubles_a_small_one() {
        assert_eq!(on("#.#", Screen::Matrix).unwrap(), "...../...../.#.#./...../.....");
        assert_eq!(on("######", Screen::Matrix), None);
        let rows = |text| on(text, Screen::Lines(20)).unwrap()[45..104].to_owned();
        assert_eq!(rows("#.#"), "............../....##..##..../....##..##..../..............");
        assert_eq!(rows("#......#"), "............../...#......#.../............../..............");
    }
}
