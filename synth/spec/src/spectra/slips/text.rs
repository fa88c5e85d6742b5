//! The tokens of the specification's own file, by place.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Span;
use crate::spectra::lexer::{Lexeme, lex};

/// Bytes of the file.
pub(super) type Place = Range<usize>;

pub(super) fn place(span: Span) -> Place {
    span.start..span.end
}

pub(super) fn at(lexeme: &Lexeme) -> Place {
    lexeme.start as usize..lexeme.end as usize
}

pub(super) struct Text<'a> {
    pub(super) source: &'a str,
    lexemes: Vec<Lexeme<'a>>,
    /// How the author first wrote each keyword and operator: `and` or `&`.
    spellings: FxHashMap<&'a str, &'a str>,
    occurrences: FxHashMap<&'a str, usize>,
}

impl<'a> Text<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        let lexemes = lex(source);
        let spellings = lexemes.iter().rev().map(|it| (it.text, &source[at(it)])).collect();
        let mut occurrences = FxHashMap::default();
        lexemes.iter().for_each(|it| *occurrences.entry(it.text).or_default() += 1);
        Self { source, lexemes, spellings, occurrences }
    }

    pub(super) fn spelling<'s>(&'s self, word: &'s str) -> &'s str {
        self.spellings.get(word).copied().unwrap_or(word)
    }

    /// The tokens from `offset` on.
    pub(super) fn after(&self, offset: usize) -> &[Lexeme<'a>] {
        &self.lexemes[self.lexemes.partition_point(|it| (it.start as usize) < offset)..]
    }

    /// The token that ends at or before `offset`.
    pub(super) fn before(&self, offset: usize) -> Option<&Lexeme<'a>> {
        self.lexemes[..self.lexemes.partition_point(|it| it.end as usize <= offset)].last()
    }

    pub(super) fn within(&self, place: &Place) -> &[Lexeme<'a>] {
        let rest = self.after(place.start);
        &rest[..rest.partition_point(|it| (it.start as usize) < place.end)]
    }

    /// The first token from `offset` on that is no closing bracket. After an operand, that is its operator.
    pub(super) fn following(&self, offset: usize) -> Place {
        self.after(offset).iter().find(|it| it.text != ")").map_or(offset..offset, at)
    }

    /// An operand, with the brackets around it.
    pub(super) fn bracketed(&self, span: Span) -> Place {
        let mut place = place(span);
        while let (Some(open), Some(close)) =
            (self.before(place.start), self.after(place.end).first())
            && (open.text, close.text) == ("(", ")")
        {
            place = open.start as usize..close.end as usize;
        }
        place
    }

    pub(super) fn occurrences(&self, word: &str) -> usize {
        self.occurrences.get(word).copied().unwrap_or(0)
    }
}
