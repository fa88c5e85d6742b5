//! Pieces of Spectra text, looked at and changed token by token.

use std::ops::Range;

use super::lexer::{Lexeme, Token, lex};

fn lexemes(text: &str) -> Vec<Lexeme<'_>> {
    let mut all = lex(text);
    all.pop();
    all
}

fn place(lexeme: &Lexeme) -> Range<usize> {
    lexeme.start as usize..lexeme.end as usize
}

/// The text without its comments and line breaks.
pub(crate) fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for lexeme in lexemes(text) {
        if lexeme.start > end && !line.is_empty() {
            line.push(' ');
        }
        line += &text[place(&lexeme)];
        end = lexeme.end;
    }
    line
}

/// The tokens, with one spelling for each keyword: `a and b` gives `a`, `&` and `b`.
pub(crate) fn words(text: &str) -> Vec<&str> {
    lexemes(text).iter().map(|lexeme| lexeme.text).collect()
}

/// Where the first `word` is, in any of its spellings.
pub(super) fn find(text: &str, word: &str) -> Option<Range<usize>> {
    lexemes(text).iter().find(|lexeme| lexeme.text == word).map(place)
}

/// A name with those of its subscripts that are one token each, such as `wall[2][i]`.
pub(crate) struct Access<'a> {
    pub(crate) name: &'a str,
    pub(crate) subscripts: Vec<&'a str>,
    place: Range<usize>,
}

impl Access<'_> {
    /// The access, with each subscript put through `change`. That also gets the dimension.
    pub(crate) fn with(&self, mut change: impl FnMut(usize, &str) -> Option<String>) -> String {
        let subscripts = self.subscripts.iter().enumerate().map(|(dimension, &old)| {
            format!("[{}]", change(dimension, old).unwrap_or_else(|| old.to_owned()))
        });
        format!("{}{}", self.name, subscripts.collect::<String>())
    }

    /// As a variable is named.
    pub(crate) fn text(&self) -> String {
        self.with(|_, _| None)
    }
}

pub(crate) fn accesses(text: &str) -> Vec<Access<'_>> {
    let all = lexemes(text);
    let (mut rest, mut found) = (&all[..], Vec::new());
    while let [first, others @ ..] = rest {
        rest = others;
        if first.token != Token::Word {
            continue;
        }
        let name = &text[place(first)];
        let mut access = Access { name, subscripts: Vec::new(), place: place(first) };
        while let [open, inside, close, others @ ..] = rest
            && (open.text, close.text) == ("[", "]")
        {
            access.subscripts.push(&text[place(inside)]);
            access.place.end = close.end as usize;
            rest = others;
        }
        found.push(access);
    }
    found
}

/// The text, with each access for which `change` has a replacement replaced.
pub(crate) fn replaced(text: &str, mut change: impl FnMut(&Access) -> Option<String>) -> String {
    let edits = accesses(text).into_iter().filter_map(|it| Some((it.place.clone(), change(&it)?)));
    spliced(text, edits.collect())
}

/// The text, with each name for which `change` has a replacement replaced. The `color` of `eye.color`, and
/// the key of an option, are no names.
pub(super) fn renamed(text: &str, change: impl Fn(&str) -> Option<String>) -> String {
    let all = lexemes(text);
    let is = |at: usize, mark| all.get(at).is_some_and(|it| it.text == mark);
    let names = all.iter().enumerate().filter(|&(at, it)| {
        it.token == Token::Word && !is(at.wrapping_sub(1), ".") && !is(at + 1, ":")
    });
    spliced(
        text,
        names.filter_map(|(_, it)| Some((place(it), change(&text[place(it)])?))).collect(),
    )
}

/// The text, with each of some disjoint ranges replaced.
pub(crate) fn spliced(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    let mut text = text.to_owned();
    for (range, new) in edits {
        text.replace_range(range, &new);
    }
    text
}

/// The outermost operator of a condition, the tightest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    /// A name or a call.
    Operand,
    /// Also arithmetic and `!`.
    Comparison,
    And,
    Or,
    Other,
}

fn outermost(text: &str) -> Vec<Lexeme<'_>> {
    let mut depth = 0;
    let mut all = lexemes(text);
    all.retain(|lexeme| {
        depth += i32::from(matches!(lexeme.text, "(" | "[" | "{"));
        let is_outside = depth == 0;
        depth -= i32::from(matches!(lexeme.text, ")" | "]" | "}"));
        is_outside
    });
    all
}

pub(crate) fn binding(text: &str) -> Binding {
    let outside = outermost(text);
    let of = |lexeme: &Lexeme| match lexeme.text {
        "&" => Binding::And,
        "|" => Binding::Or,
        "->" | "<->" | "xor" | "forall" | "exists" | "in" => Binding::Other,
        "Y" | "O" | "H" | "S" | "T" if outside.len() > 1 || text.len() > 1 => Binding::Other,
        "." => Binding::Operand,
        _ if lexeme.token == Token::Mark => Binding::Comparison,
        _ => Binding::Operand,
    };
    outside.iter().map(of).max().unwrap_or(Binding::Operand)
}

/// The condition, in parentheses if it binds more loosely than `loosest`.
pub(crate) fn operand(text: &str, loosest: Binding) -> String {
    if binding(text) > loosest { format!("({text})") } else { text.to_owned() }
}

/// The opposite condition: `a != b` for `a = b`, and `!(a & b)` for `a & b`.
pub(crate) fn negated(text: &str) -> String {
    const OPPOSITES: [(&str, &str); 6] =
        [("=", "!="), ("!=", "="), ("<", ">="), (">=", "<"), (">", "<="), ("<=", ">")];
    let outside = outermost(text);
    let comparisons = outside.iter().filter_map(|lexeme| {
        let (_, opposite) = OPPOSITES.iter().find(|(operator, _)| *operator == lexeme.text)?;
        Some((place(lexeme), (*opposite).to_owned()))
    });
    let comparisons: Vec<_> = comparisons.collect();
    match binding(text) {
        Binding::Operand => format!("!{text}"),
        Binding::Comparison if comparisons.len() == 1 => spliced(text, comparisons),
        Binding::Comparison if comparisons.is_empty() && text.starts_with('!') => text[1..].into(),
        _ => format!("!({text})"),
    }
}
