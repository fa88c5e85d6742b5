//! Spectra's tokens. Keywords are words like any other here, since the parser lets most be names too.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0b\x0c\u{85}\u{2000}-\u{200f}\u{2028}-\u{202e}\u{2060}\u{3000}\u{feff}]")]
pub(super) enum Token {
    #[token("//", line_comment)]
    #[token("--", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    #[regex(r"\^?[A-Za-z_][A-Za-z0-9_]*")]
    // The name of a variable or value that is written in place, such as `straight(500)`.
    #[regex(r"`[^`\s]+`")]
    Word,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#"["'“”‘’]"#, text)]
    Text,
    #[regex(r"<->|\|=>|->|:=|!=|<=|>=|\.\.|[-+*/%=<>!&|~?.,:;(){}\[\]]")]
    Mark,
    /// A character that starts no token, or a comment or text that does not end.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'a> {
    pub(super) token: Token,
    /// For a keyword, the one of its synonyms that the parser knows.
    pub(super) text: &'a str,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// Leaves out comments. The last one is [`Token::End`].
pub(super) fn lex(source: &str) -> Vec<Lexeme<'_>> {
    lex_with_comments(source, |_, _| {})
}

/// As [`lex`], and shows `on_comment` where each comment is and the token before it.
pub(super) fn lex_with_comments<'a>(
    source: &'a str,
    mut on_comment: impl FnMut(std::ops::Range<usize>, Option<Lexeme<'a>>),
) -> Vec<Lexeme<'a>> {
    let mut lexemes = Vec::new();
    for (token, range) in Token::lexer(source).spanned() {
        let token = token.unwrap_or(Token::Stray);
        let range = source.floor_char_boundary(range.start)..source.ceil_char_boundary(range.end);
        if token == Token::Comment {
            on_comment(range, lexemes.last().copied());
        } else {
            let text = canonical(&source[range.clone()]);
            lexemes.push(Lexeme { token, text, start: range.start as u32, end: range.end as u32 });
        }
    }
    let end = lexemes.last().map_or(0, |last| last.end);
    lexemes.push(Lexeme { token: Token::End, text: "", start: end, end });
    lexemes
}

fn canonical(word: &str) -> &str {
    match word {
        "module" => "spec",
        "envvar" | "input" => "env",
        "sysvar" | "output" | "out" => "sys",
        "auxvar" => "aux",
        "assumption" => "asm",
        "guarantee" => "gar",
        "initially" => "ini",
        "trans" => "G",
        "always" => "alw",
        "alwEv" | "alwaysEventually" => "GF",
        "PREV" => "Y",
        "HISTORICALLY" => "H",
        "ONCE" => "O",
        "SINCE" => "S",
        "TRIGGERED" => "T",
        "TRUE" => "true",
        "FALSE" => "false",
        "and" => "&",
        "or" => "|",
        "implies" => "->",
        "iff" => "<->",
        "mod" => "%",
        other => other,
    }
}

fn line_comment(lexer: &mut Lexer<Token>) {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
}

fn block_comment(lexer: &mut Lexer<Token>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |at| at + 2));
    end.is_some()
}

/// A backslash is no escape, since it separates folders on Windows.
fn text(lexer: &mut Lexer<Token>) -> bool {
    let closers: &[char] = match lexer.slice() {
        "\"" => &['"', '\n'],
        "'" => &['\'', '\n'],
        _ => &['“', '”', '‘', '’', '\n'],
    };
    let rest = lexer.remainder();
    match rest.match_indices(closers).next() {
        Some((at, closer)) if closer != "\n" => {
            lexer.bump(at + closer.len());
            true
        }
        _ => false,
    }
}

/// What stands between the quotes of a [`Token::Text`].
pub(super) fn unquoted(text: &str) -> &str {
    let mut inside = text.chars();
    inside.next();
    inside.next_back();
    inside.as_str()
}
