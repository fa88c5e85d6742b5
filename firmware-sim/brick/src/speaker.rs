//! The brick's speaker, and what has been heard from it.

use synth_wiring::Note;

/// How many of the last notes a message lists.
const LISTED: usize = 12;

/// What the brick sounds.
#[derive(Debug, Default)]
pub struct Speaker {
    hertz: i64,
    /// The pitch of each note so far. A new one begins after silence, or where the pitch changes.
    heard: Vec<i64>,
}

impl Speaker {
    /// The pitch that it sounds now, or 0.
    pub fn hertz(&self) -> i64 {
        self.hertz
    }

    /// Whether its last notes had these pitches.
    pub fn has_played(&self, pitches: &[i64]) -> bool {
        self.heard.ends_with(pitches)
    }

    /// Its last notes, by name where they have one.
    pub fn last_notes(&self) -> String {
        let name = |&hertz: &i64| {
            let named = Note::pitches().find(|(_, known)| *known == hertz);
            named.map_or(hertz.to_string(), |(name, _)| name)
        };
        let last = &self.heard[self.heard.len().saturating_sub(LISTED)..];
        Vec::from_iter(last.iter().map(name)).join(" ")
    }

    /// Sounds a pitch until the next call. 0 is silence.
    pub(crate) fn sound(&mut self, hertz: i64) {
        if hertz != 0 && hertz != self.hertz {
            self.heard.push(hertz);
        }
        self.hertz = hertz;
    }
}
