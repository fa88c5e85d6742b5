//! Tones and tunes. They go on from tick to tick, so nothing waits for them.

use super::context::{Runtime, now};
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, when};
use crate::{Action, Note, Primitive};

/// What follows each tune in the score. It also comes first, to follow a tone.
const END: Note = Note { hertz: 0, ms: 0 };

impl Runtime<'_> {
    fn tone_ends(&self) -> Var {
        self.global("tone_ends", Type::Time, "when the tone ends, or 0 if there is none")
    }

    fn next_note(&self) -> Var {
        self.global("next_note", Type::Int, "what follows then, as a place in the score")
    }

    /// All the robot's tunes, each once.
    fn score(&self) -> Vec<Note> {
        let mut score = vec![END];
        for action in self.robot.actions() {
            if let Action::Tune(tune) = action
                && place_of(tune, &score).is_none()
            {
                score.extend(tune.iter().chain([&END]));
            }
        }
        score
    }

    fn has_tunes(&self) -> bool {
        self.robot.actions().any(|action| matches!(action, Action::Tune(_)))
    }

    pub(super) fn start_tone(&self, hertz: i64, ms: i64) -> Vec<Stmt> {
        block![
            Primitive::ToneSet.call(args![hertz]),
            self.tone_ends().set(now() + ms),
            self.has_tunes().then(|| self.next_note().set(0)),
        ]
    }

    /// Its times count from half a tick ago, so that each note begins in the tick that is nearest.
    pub(super) fn start_tune(&self, tune: &[Note]) -> Vec<Stmt> {
        block![
            self.next_note().set(place_of(tune, &self.score()).unwrap_or(0) as i64),
            self.tone_ends().set(now() - self.robot.tick_ms / 2),
            self.play_note(),
        ]
    }

    fn play_note(&self) -> Expr {
        let play = self.procedure("play_note", "Begins the next note of the score.", [], |[]| {
            let (score, note, ends) = (self.score(), self.next_note(), self.tone_ends());
            let pitches = score.iter().map(|it| it.hertz);
            let pitches = self.array("pitches", Type::Int, pitches, "the score, in hertz");
            let lengths = score.iter().map(|it| it.ms);
            let lengths = self.array("lengths", Type::Int, lengths, "in ms; 0 ends a tune");
            block![
                Primitive::ToneSet.call([pitches.at(note)]),
                when(lengths.at(note).equals(0), ends.set(0))
                    .otherwise(block![ends.set(ends + lengths.at(note)), note.set(note + 1)]),
            ]
        });
        play.call([])
    }

    /// Ends a tone or a note that is due.
    pub(super) fn keep_sounding(&self) -> Vec<Stmt> {
        let ends = self.tone_ends();
        let next = if self.has_tunes() { block![self.play_note()] } else { self.end_tone() };
        block![when(ends.above(0).and(now().at_least(ends)), next)]
    }

    pub(super) fn silence(&self) -> Vec<Stmt> {
        block![when(self.tone_ends().above(0), self.end_tone())]
    }

    fn end_tone(&self) -> Vec<Stmt> {
        block![Primitive::ToneSet.call(args![0]), self.tone_ends().set(0)]
    }
}

/// Where the score has these notes, and then an end.
fn place_of(tune: &[Note], score: &[Note]) -> Option<usize> {
    score.windows(tune.len() + 1).position(|notes| notes.split_last() == Some((&END, tune)))
}
