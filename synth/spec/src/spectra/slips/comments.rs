//! Other versions of a constraint that the author keeps in comments.

use super::text::Place;
use crate::spectra::lexer::lex_with_comments;
use crate::spectra::tokens::{one_line, words};

/// A version with more other tokens is another constraint.
const MOST_DIFFERENT: usize = 3;
const MOST_LINES: usize = 12;

/// Each assumption and guarantee in comments, on one line, with the place at which it starts.
pub(super) fn constraints(source: &str) -> Vec<(Place, String)> {
    let mut comments = Vec::new();
    lex_with_comments(source, |place, _| comments.push(place));
    let inside = |place: &Place| {
        let text = &source[place.clone()];
        text[2..].trim_start_matches('/').trim_end_matches("*/")
    };
    let mut all = Vec::new();
    for (at, place) in comments.iter().enumerate() {
        if matches!(words(inside(place)).first(), Some(&("asm" | "gar"))) {
            let lines = comments[at..].iter().take(MOST_LINES).map(inside);
            let text = one_line(&Vec::from_iter(lines).join("\n"));
            all.extend(text.find(';').map(|end| (place.clone(), text[..=end].to_owned())));
        }
    }
    all
}

pub(super) fn is_a_version(comment: &str, constraint: &[&str]) -> bool {
    let comment = words(comment);
    let different = comment.iter().zip(constraint).filter(|(a, b)| a != b).count();
    comment.len() == constraint.len()
        && (1..=MOST_DIFFERENT.min(comment.len() / 3)).contains(&different)
}
