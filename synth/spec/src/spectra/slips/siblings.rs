//! Parts of the text that follow one pattern, as copies do: `ax < bx` and `ay < by`.
//!
//! An edit that makes a part follow the pattern of another is likely to mend a slip. One that breaks a
//! pattern is likely to make one.

use rustc_hash::FxHashMap;

use super::names::pieces;
use super::text::{Place, Text};
use crate::spectra::lexer::{Lexeme, Token, lex};
use crate::spectra::tokens::spliced;

/// Parts with fewer symbols are often alike by chance.
const LEAST_TELLING: usize = 9;
const MOST_RENAMED: usize = 2;
/// Of one length. A file with more is generated, and its first few show the pattern.
const MOST_COMPARED: usize = 64;

pub(super) const KEYWORDS: [&str; 15] = [
    "asm", "gar", "ini", "G", "alw", "GF", "next", "Y", "O", "H", "forall", "exists", "xor",
    "true", "false",
];

#[derive(Clone, Debug, PartialEq, Eq)]
enum Symbol {
    Sign(Box<str>),
    /// Of a name, or a subscript.
    Piece(Box<str>),
    Number(Box<str>),
}

/// A label says nothing of the pattern.
fn symbols(lexemes: &[Lexeme]) -> Vec<Symbol> {
    let label = match lexemes {
        [first, _, mark, ..] if matches!((first.text, mark.text), ("asm" | "gar", ":" | "{")) => {
            1..lexemes.iter().position(|it| it.text == ":").map_or(1, |at| at + 1)
        }
        _ => 0..0,
    };
    let mut all = Vec::new();
    for (at, it) in lexemes.iter().enumerate().filter(|(at, _)| !label.contains(at)) {
        match it.token {
            Token::End => {}
            Token::Word if !KEYWORDS.contains(&it.text) => {
                all.extend(pieces(it.text).into_iter().map(|it| Symbol::Piece(it.into())));
            }
            Token::Number if at > 0 && lexemes[at - 1].text == "[" => {
                all.push(Symbol::Piece(it.text.into()));
            }
            Token::Number => all.push(Symbol::Number(it.text.into())),
            _ => all.push(Symbol::Sign(it.text.into())),
        }
    }
    all
}

/// Whether one is the other with a piece or two of its names changed throughout, or with other numbers.
fn are_alike(a: &[Symbol], b: &[Symbol], numbers_count: bool) -> bool {
    let mut pairs: Vec<(&str, &str)> = Vec::new();
    for pair in a.iter().zip(b) {
        match pair {
            (Symbol::Piece(a), Symbol::Piece(b)) => {
                match pairs.iter().find(|it| it.0 == &**a || it.1 == &**b) {
                    Some(&known) if known != (&**a, &**b) => return false,
                    Some(_) => {}
                    None => pairs.push((a, b)),
                }
            }
            (Symbol::Number(_), Symbol::Number(_)) if !numbers_count => {}
            (a, b) if a != b => return false,
            _ => {}
        }
    }
    let renamed = pairs.iter().filter(|(a, b)| a != b).count();
    a != b && renamed <= MOST_RENAMED && renamed < pairs.len()
}

/// What an edit does to the patterns of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    /// It makes a long part like the one that starts at this offset.
    Restores(usize),
    /// It makes a short part like another.
    Better,
    Same,
    Worse,
}

/// The declarations, and the operands of their logical operators.
pub(super) struct Parts {
    by_length: FxHashMap<usize, Vec<(Place, Vec<Symbol>)>>,
}

impl Parts {
    pub(super) fn new<'p>(text: &Text, places: impl Iterator<Item = &'p Place>) -> Self {
        let mut by_length: FxHashMap<usize, Vec<_>> = FxHashMap::default();
        for place in places {
            let symbols = symbols(text.within(place));
            by_length.entry(symbols.len()).or_default().push((place.clone(), symbols));
        }
        Self { by_length }
    }

    /// The largest of `own` parts that gains or loses a sibling decides. They are in order of size.
    pub(super) fn fit(
        &self,
        text: &Text,
        own: &[Place],
        splices: &[(Place, String)],
        numbers_count: bool,
    ) -> Fit {
        let holds = |part: &&Place| {
            splices.iter().all(|(it, _)| part.start <= it.start && it.end <= part.end)
        };
        for part in own.iter().filter(holds) {
            let siblings = |symbols: &[Symbol]| {
                let all = self.by_length.get(&symbols.len()).into_iter().flatten();
                let alike = all
                    .take(MOST_COMPARED)
                    .filter(|it| it.0 != *part && are_alike(symbols, &it.1, numbers_count));
                Vec::from_iter(alike.map(|it| it.0.start))
            };
            let moved = splices
                .iter()
                .map(|(it, new)| (it.start - part.start..it.end - part.start, new.clone()));
            let edited = symbols(&lex(&spliced(&text.source[part.clone()], moved.collect())));
            let (before, after) = (siblings(&symbols(text.within(part))), siblings(&edited));
            match after.iter().min_by_key(|it| it.abs_diff(part.start)) {
                _ if after.len() < before.len() => return Fit::Worse,
                _ if after.len() == before.len() => {}
                Some(&nearest) if before.is_empty() && edited.len() >= LEAST_TELLING => {
                    return Fit::Restores(nearest);
                }
                _ => return Fit::Better,
            }
        }
        Fit::Same
    }
}
