//! The notes of a tune.

/// The semitones from C0 on, in hundredths of a hertz. Pybricks rounds them so before it doubles them.
const SEMITONES: [i64; 12] =
    [1635, 1732, 1835, 1945, 2060, 2183, 2312, 2450, 2596, 2750, 2914, 3087];
/// Each semitone's name, and for a black key its second name.
const NAMES: [&[&str]; 12] = [
    &["C"],
    &["C#", "Db"],
    &["D"],
    &["D#", "Eb"],
    &["E"],
    &["F"],
    &["F#", "Gb"],
    &["G"],
    &["G#", "Ab"],
    &["A"],
    &["A#", "Bb"],
    &["B"],
];

/// A stretch of a tune in which the speaker sounds one pitch, or is silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Its pitch, or 0 for silence.
    pub hertz: i64,
    /// Its length, above 0.
    pub ms: i64,
}

impl Note {
    /// Every pitch that has a name, such as `C#4`, with its hertz. They rise.
    #[doc(hidden)]
    pub fn pitches() -> impl Iterator<Item = (String, i64)> {
        (2..=8).flat_map(|octave| {
            NAMES.iter().zip(SEMITONES).flat_map(move |(names, lowest)| {
                names.iter().map(move |name| (format!("{name}{octave}"), (lowest << octave) / 100))
            })
        })
    }

    /// The hertz of the pitch with this name.
    #[doc(hidden)]
    pub fn pitch(name: &str) -> Option<i64> {
        Self::pitches().find(|(known, _)| known == name).map(|(_, hertz)| hertz)
    }
}
