//! The EV3's screen, or a hub's matrix of lights.

use std::collections::BTreeSet;

use synth_wiring::{Picture, Screen};

use crate::Errno;

/// The dots of the EV3's screen, across and down.
const DOTS: (i64, i64) = (178, 128);
/// A picture's pixel is a square of this many dots, and the first begins this far from the left.
const PIXEL: i64 = 12;
const MARGIN: i64 = 4;
/// The dots of a character on ev3dev's console.
const CELL: (i64, i64) = (4, 6);
const EV3: Screen = Screen::Lines(20);

/// What the brick shows.
#[derive(Debug, Default)]
pub struct Display {
    text: String,
    /// Those of the EV3's dots that are drawn, other than by text.
    dots: BTreeSet<(i64, i64)>,
    /// It fills that screen, and is not dark.
    picture: Option<(Picture, Screen)>,
    /// The console's column and line, from 0.
    cursor: (i64, i64),
    is_reversed: bool,
}

impl Display {
    /// The text that it shows.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it shows just what the action `picture` would make of this one.
    pub fn shows(&self, picture: &Picture) -> bool {
        match &self.picture {
            Some((shown, screen)) => picture.on(*screen).as_ref() == Some(shown),
            None => picture.is_dark(),
        }
    }

    /// The name of the picture that it shows, or else its rows.
    pub fn picture(&self) -> String {
        let name = Picture::names().find(|name| name.parse().is_ok_and(|it| self.shows(&it)));
        let rows =
            || self.picture.as_ref().map(|(it, screen)| format!("'{}'", it.smallest(*screen)));
        name.map(str::to_owned).or_else(rows).unwrap_or_default()
    }

    /// Its text, or its picture in lines of block characters.
    pub fn drawing(&self) -> String {
        let Some((picture, screen)) = &self.picture else { return self.text.clone() };
        let rows = picture.to_string();
        if *screen == Screen::Matrix {
            return rows.replace('/', "\n").replace('#', "██").replace('.', "\u{a0}\u{a0}");
        }
        // A character is twice as high as it is wide, so it holds two of the EV3's pixels.
        let block = |pixels| match pixels {
            ('#', '#') => '█',
            ('#', _) => '▀',
            (_, '#') => '▄',
            _ => '\u{a0}',
        };
        let line = |rows: &[&str]| rows[0].chars().zip(rows[1].chars()).map(block).collect();
        Vec::<String>::from_iter(Vec::from_iter(rows.split('/')).chunks_exact(2).map(line))
            .join("\n")
    }

    /// Shows a text, and nothing else.
    pub(crate) fn set_text(&mut self, text: &str) {
        text.clone_into(&mut self.text);
        (self.dots, self.picture) = Default::default();
    }

    /// Shows rows that fill the screen, and nothing else.
    pub(crate) fn set_picture(&mut self, rows: &str, screen: Screen) {
        self.set_text("");
        self.picture = rows.parse().ok().filter(|it: &Picture| !it.is_dark()).zip(Some(screen));
    }

    /// Draws a box on the EV3's screen, with both of these corners.
    pub(crate) fn fill(&mut self, corners: [i64; 4]) {
        self.draw(corners);
        self.look();
    }

    fn draw(&mut self, [left, top, right, bottom]: [i64; 4]) {
        for x in left.max(0)..=right.min(DOTS.0 - 1) {
            self.dots.extend((top.max(0)..=bottom.min(DOTS.1 - 1)).map(|y| (x, y)));
        }
    }

    /// A pixel counts as lit only if all its dots are.
    fn look(&mut self) {
        let picture = Picture::filling(EV3, |column, row| {
            let (left, top) = (MARGIN + PIXEL * column as i64, PIXEL * row as i64);
            (0..PIXEL * PIXEL).all(|at| self.dots.contains(&(left + at % PIXEL, top + at / PIXEL)))
        });
        self.picture = (!picture.is_dark()).then_some((picture, EV3));
    }

    /// Writes to the console of Linux. It refuses the escape sequences that it does not know.
    pub(crate) fn write(&mut self, output: &str) -> Result<(), Errno> {
        let mut parts = output.split("\x1b[");
        self.print(parts.next().unwrap_or(""));
        for part in parts {
            let end = part.find(|c: char| c.is_ascii_alphabetic()).ok_or(Errno::Invalid)?;
            let (sequence, text) = part.split_at(end + 1);
            match sequence {
                "2J" => self.set_text(""),
                "H" => self.cursor = (0, 0),
                "0m" | "7m" => self.is_reversed = sequence == "7m",
                "?25l" => {}
                _ => self.cursor = place(sequence).ok_or(Errno::Invalid)?,
            }
            self.print(text);
        }
        self.look();
        Ok(())
    }

    fn print(&mut self, text: &str) {
        for character in text.chars() {
            let (left, top) = (self.cursor.0 * CELL.0, self.cursor.1 * CELL.1);
            if self.is_reversed && character == ' ' {
                self.draw([left, top, left + CELL.0 - 1, top + CELL.1 - 1]);
            } else {
                self.text.push(character);
            }
            self.cursor.0 += 1;
        }
    }
}

/// Where `LINE;COLUMNH` puts the cursor.
fn place(sequence: &str) -> Option<(i64, i64)> {
    let (line, column) = sequence.strip_suffix('H')?.split_once(';')?;
    let from_0 = |text: &str, count: i64| Some(text.parse::<i64>().ok()?.clamp(1, count) - 1);
    from_0(column, DOTS.0 / CELL.0).zip(from_0(line, DOTS.1 / CELL.1))
}
