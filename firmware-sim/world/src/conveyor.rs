//! A belt that carries coloured pieces from a hopper to bins.

use serde::Serialize;

use super::STEP;
use super::color::{Color, Palette};
use super::joint::{Joint, JointRange};
use super::motor::{Gear, Motor};
use super::quantity::{Fields, Quantity, Refusal, read_only};

/// The report stores every piece in each of its frames, so their number is limited.
pub(super) const MOST_PIECES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Hopper,
    /// The piece's centre, in millimetres from the near end.
    Belt(f64),
    Bin(usize),
    Floor,
    TakenAway,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) color: Color,
    pub(super) place: Place,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Bin {
    pub(super) name: String,
    pub(super) takes: Vec<Color>,
    /// Where along the belt it stands.
    pub(super) at: f64,
    /// It catches only while this holds.
    pub(super) when: Option<JointRange>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Conveyor {
    pub(super) gear: Gear,
    pub(super) length: f64,
    pub(super) piece_size: f64,
    /// Without a feeder, the next piece drops when the last has gone this far.
    pub(super) spacing: f64,
    /// A piece drops each time this starts to hold.
    pub(super) feeder: Option<JointRange>,
    pub(super) bins: Vec<Bin>,
    #[serde(skip)]
    pub(super) pieces: Vec<Piece>,
    #[serde(skip)]
    pub(super) feeding: bool,
    #[serde(skip)]
    pub(super) travelled: f64,
}

impl Conveyor {
    pub(super) fn step(&mut self, motors: &[Motor], joints: &[Joint]) {
        let moved = self.gear.speed(motors) * STEP;
        self.travelled += moved;
        for index in 0..self.pieces.len() {
            if let Place::Belt(at) = self.pieces[index].place {
                self.pieces[index].place = self.place_at(at + moved, joints);
            }
        }
        self.feed(joints);
    }

    fn place_at(&self, at: f64, joints: &[Joint]) -> Place {
        let catches = |bin: &Bin| {
            let there = match bin.at {
                end if end >= self.length => at > self.length,
                end if end <= 0.0 => at < 0.0,
                beside => (at - beside).abs() <= self.piece_size / 2.0,
            };
            there && bin.when.is_none_or(|range| range.holds(joints))
        };
        match self.bins.iter().position(catches) {
            Some(bin) => Place::Bin(bin),
            None if (0.0..=self.length).contains(&at) => Place::Belt(at),
            None => Place::Floor,
        }
    }

    fn feed(&mut self, joints: &[Joint]) {
        let start = self.piece_size;
        let due = match self.feeder {
            Some(range) => {
                let before = std::mem::replace(&mut self.feeding, range.holds(joints));
                self.feeding && !before
            }
            None => self.on_belt().all(|(at, _)| at >= start + self.spacing),
        };
        if due && let Some(next) = self.pieces.iter().position(|p| p.place == Place::Hopper) {
            // A piece that is dropped on another tumbles off.
            let taken = self.on_belt().any(|(at, _)| (at - start).abs() < self.piece_size);
            self.pieces[next].place = if taken { Place::Floor } else { Place::Belt(start) };
        }
    }

    fn on_belt(&self) -> impl Iterator<Item = (f64, Color)> {
        self.pieces.iter().filter_map(|piece| match piece.place {
            Place::Belt(at) => Some((at, piece.color)),
            _ => None,
        })
    }

    /// The piece under a sensor at this place along the belt.
    pub(super) fn piece_at(&self, place: f64) -> Option<Color> {
        self.on_belt().find(|(at, _)| (at - place).abs() <= self.piece_size / 2.0).map(|(_, c)| c)
    }

    pub(super) fn next_piece(&self) -> Option<Color> {
        self.pieces.iter().find(|piece| piece.place == Place::Hopper).map(|piece| piece.color)
    }

    fn count(&self, test: impl Fn(&Piece) -> bool) -> Quantity {
        Quantity::count(self.pieces.iter().filter(|piece| test(piece)).count())
    }

    pub(super) fn belt_fields(&self, motors: &[Motor]) -> Fields<'_> {
        vec![
            ("speed", Quantity::Number(self.gear.speed(motors))),
            ("travelled", Quantity::Number(self.travelled)),
        ]
    }

    pub(super) fn piece_fields(&self, palette: &Palette) -> Fields<'_> {
        let sorted = |piece: &Piece| matches!(piece.place, Place::Bin(bin) if self.bins[bin].takes.contains(&piece.color));
        let landed = |piece: &Piece| matches!(piece.place, Place::Bin(_) | Place::Floor);
        vec![
            ("waiting", self.count(|piece| piece.place == Place::Hopper)),
            ("on_belt", Quantity::count(self.on_belt().count())),
            ("sorted", self.count(sorted)),
            ("misplaced", self.count(|piece| landed(piece) && !sorted(piece))),
            ("add", palette.show(self.pieces.last().map_or(Color::NONE, |piece| piece.color))),
        ]
    }

    pub(super) fn bin_fields(&self) -> Fields<'_> {
        let held = |index| self.count(|piece| piece.place == Place::Bin(index));
        self.bins.iter().enumerate().map(|(index, bin)| (bin.name.as_str(), held(index))).collect()
    }

    pub(super) fn set_pieces(
        &mut self,
        field: &str,
        value: &Quantity,
        palette: &Palette,
    ) -> Result<(), Refusal> {
        match field {
            "add" if self.pieces.len() >= MOST_PIECES => {
                Err(format!("cannot bring the pieces to more than {MOST_PIECES}"))
            }
            "add" => {
                self.pieces.push(Piece { color: palette.parse(value)?, place: Place::Hopper });
                Ok(())
            }
            "waiting" => self.take_away(value, |place| place == Place::Hopper),
            "on_belt" => self.take_away(value, |place| matches!(place, Place::Belt(_))),
            _ => Err(read_only()),
        }
    }

    fn take_away(&mut self, left: &Quantity, from: fn(Place) -> bool) -> Result<(), Refusal> {
        if *left != Quantity::Number(0.0) {
            return Err("can only be set to 0, which takes those pieces away".into());
        }
        for piece in self.pieces.iter_mut().filter(|piece| from(piece.place)) {
            piece.place = Place::TakenAway;
        }
        Ok(())
    }
}
