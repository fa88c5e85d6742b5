//! Comments that probably hide more than their author meant to.

use super::lexer::{Lexeme, Token};
use crate::{Diagnostic, Span};

/// A warning if `comment` seems to swallow part of the specification. `before` is the token before it.
pub(super) fn suspicion(comment: &str, span: Span, before: Option<Lexeme>) -> Option<Diagnostic> {
    let opener = |at: usize| Span { start: span.start + at, end: span.start + at + 2, ..span };
    if let Some(inside) = comment.strip_prefix("/*") {
        let second = inside.find("/*").filter(|&at| has_a_constraint(&inside[..at], &['\n']))?;
        return Some(
            Diagnostic::warning("a comment that may lack its `*/` hides constraints")
                .at(opener(0), "it starts here")
                .at(opener(second + 2), "and is still open here"),
        );
    }
    const SEPARATORS: [char; 4] = ['\u{85}', '\u{2028}', '\u{2029}', '\u{c}'];
    if has_a_constraint(comment, &SEPARATORS) {
        return Some(
            Diagnostic::warning("a constraint is part of this comment")
                .at(opener(0), "what an editor may show as a new line does not end it")
                .with_help("save the file with plain line ends"),
        );
    }
    let before =
        before.filter(|it| matches!(it.token, Token::Word | Token::Number) || it.text == ")")?;
    let rest = comment.strip_prefix("--")?;
    let is_operand = rest.starts_with(|c: char| c.is_alphanumeric() || c == '(');
    (rest.starts_with('>') || is_operand && before.end as usize == span.start).then(|| {
        Diagnostic::warning("`--` starts a comment, so the rest of this line is ignored")
            .at(span, "")
            .with_help("implication is `->`, and subtracting a negative number is `a - -1`")
    })
}

/// Whether a line after the first starts an assumption or a guarantee.
fn has_a_constraint(text: &str, line_ends: &[char]) -> bool {
    let mut first_words =
        text.split(line_ends).skip(1).filter_map(|it| it.split_whitespace().next());
    first_words.any(|word| matches!(word, "asm" | "gar" | "assumption" | "guarantee"))
}
