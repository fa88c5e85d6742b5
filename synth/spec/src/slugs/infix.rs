//! Formulas in infix notation. Unlike in Spectra, `->` groups to the left, `<->` is the loosest, and
//! a comparison is tighter than `!`.

use logos::Logos;

use super::{Operand, Piece, Reader};
use crate::flat::{FALSE, Reads, TRUE};
use crate::{Diagnostic, Expr, ExprId, limits};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t]")]
enum Token {
    #[regex("[a-zA-Z_.@][a-zA-Z0-9_.'@]*")]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[token("TRUE")]
    True,
    #[token("FALSE")]
    False,
    #[regex(r"\(|\[")]
    Open,
    #[regex(r"\)|\]")]
    Close,
    #[regex("!|~")]
    Not,
    #[token("X", priority = 9)]
    #[token("next")]
    #[token("()")]
    Next,
    #[regex(r"[FGUW]|<>|\[\]", priority = 9)]
    Temporal,
    #[regex("<--?>")]
    Iff,
    #[regex("--?>")]
    Implies,
    #[token("^")]
    Xor,
    #[regex(r"\|\|?|\\/")]
    Or,
    #[regex(r"&&?|/\\")]
    And,
    #[regex("!?=|[<>]=?")]
    Compare,
    #[regex("[-+]")]
    Sum,
    #[token("*")]
    Times,
    Stray,
    End,
}

/// The binary operators, loosest first. Prefix operators lie between `And` and `Compare`.
const LEVELS: [Token; 8] = {
    use Token::{And, Compare, Iff, Implies, Or, Sum, Times, Xor};
    [Iff, Implies, Xor, Or, And, Compare, Sum, Times]
};

fn level(token: Token) -> Option<usize> {
    LEVELS.iter().position(|&operator| operator == token)
}

/// The text, with each name put through `change`.
pub(super) fn with_names(text: &str, change: impl Fn(&str) -> String) -> String {
    let names = Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Name));
    let (mut changed, mut end) = (String::new(), 0);
    for (_, name) in names {
        changed = changed + &text[end..name.start] + &change(&text[name.clone()]);
        end = name.end;
    }
    changed + &text[end..]
}

impl<'a> Reader<'a> {
    pub(super) fn infix(&mut self, line: Piece<'a>) -> Result<ExprId, Diagnostic> {
        let lexed = Token::lexer(line.text).spanned().map(|(token, at)| {
            let at = line.text.floor_char_boundary(at.start)..line.text.ceil_char_boundary(at.end);
            (token.unwrap_or(Token::Stray), line.part(&line.text[at]))
        });
        let mut parser =
            Parser { reader: self, tokens: lexed.peekable(), end: line.end(), depth: 0 };
        let formula = parser.operators_from(0)?;
        parser.expect(Token::End, "an operator")?;
        formula.boolean()
    }
}

struct Parser<'r, 'a, I: Iterator> {
    reader: &'r mut Reader<'a>,
    tokens: std::iter::Peekable<I>,
    end: Piece<'a>,
    depth: usize,
}

impl<'a, I: Iterator<Item = (Token, Piece<'a>)>> Parser<'_, 'a, I> {
    fn take(&mut self) -> (Token, Piece<'a>) {
        self.tokens.next().unwrap_or((Token::End, self.end))
    }

    fn expect(&mut self, wanted: Token, what: &str) -> Result<Piece<'a>, Diagnostic> {
        let (token, piece) = self.take();
        if token == wanted { Ok(piece) } else { Err(unexpected(token, piece, what)) }
    }

    fn operators_from(&mut self, loosest: usize) -> Result<Operand, Diagnostic> {
        self.depth += 1;
        let mut left = self.prefixed()?;
        let applies = |&(token, _): &(Token, Piece)| level(token).is_some_and(|at| at >= loosest);
        while let Some((token, operator)) = self.tokens.next_if(applies) {
            let right = self.operators_from(level(token).unwrap_or(0) + 1)?;
            left = self.binary(token, operator.text, left, right)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn prefixed(&mut self) -> Result<Operand, Diagnostic> {
        let (token, piece) = self.take();
        let span = piece.span;
        match token {
            _ if self.depth > limits::NESTING => Err(limits::too_deep(span)),
            _ if self.reader.draft.exprs.is_exhausted() => Err(limits::too_large(span)),
            Token::True => Ok(Operand { expr: TRUE, is_boolean: true, span }),
            Token::False => Ok(Operand { expr: FALSE, is_boolean: true, span }),
            Token::Name => self.reader.variable(piece),
            Token::Number => {
                let number: i32 = piece.text.parse().map_err(|_| limits::number_too_large(span))?;
                let expr = self.reader.draft.exprs.constant(number.into());
                Ok(Operand { expr, is_boolean: false, span })
            }
            Token::Open => {
                let inside = self.operators_from(0)?;
                let closer = self.expect(Token::Close, "an operator or `)`")?;
                Ok(Operand { span: span.to(closer.span), ..inside })
            }
            Token::Not | Token::Next => {
                let operand = self.operators_from(level(Token::Compare).unwrap_or(0))?;
                self.unary(token, Operand { span: span.to(operand.span), ..operand })
            }
            _ => Err(unexpected(token, piece, "a formula")),
        }
    }

    fn unary(&mut self, token: Token, operand: Operand) -> Result<Operand, Diagnostic> {
        let exprs = &mut self.reader.draft.exprs;
        let expr = match token {
            Token::Not => exprs.not(operand.boolean()?),
            _ if exprs.reads(operand.expr, Reads::NEXT) => {
                let error = Diagnostic::error("a formula cannot look two steps ahead");
                return Err(error.at(operand.span, "what is inside reads next values already"));
            }
            _ => exprs.prime(operand.expr),
        };
        Ok(Operand { expr, ..operand })
    }

    fn binary(
        &mut self,
        token: Token,
        text: &str,
        left: Operand,
        right: Operand,
    ) -> Result<Operand, Diagnostic> {
        let is_arithmetic = matches!(token, Token::Sum | Token::Times);
        let compares_numbers =
            token == Token::Compare && !(left.is_boolean && matches!(text, "=" | "!="));
        let (a, b) = match is_arithmetic || compares_numbers {
            true => (left.integer()?, right.integer()?),
            false => (left.boolean()?, right.boolean()?),
        };
        let exprs = &mut self.reader.draft.exprs;
        let expr = match (token, text) {
            (Token::Iff, _) | (_, "=") => exprs.equal(a, b),
            (Token::Xor, _) | (_, "!=") => exprs.differ(a, b),
            (Token::Implies, _) => exprs.implies(a, b),
            (Token::Or, _) => exprs.or([a, b]),
            (Token::And, _) => exprs.and([a, b]),
            (_, "<") => exprs.less(a, b),
            (_, ">") => exprs.less(b, a),
            (_, "<=") => exprs.at_most(a, b),
            (_, ">=") => exprs.at_most(b, a),
            (_, "+") => exprs.make(Expr::Add(a, b)),
            (_, "-") => exprs.make(Expr::Sub(a, b)),
            _ => exprs.make(Expr::Mul(a, b)),
        };
        let span = left.span.to(right.span);
        if exprs.overflows(expr) {
            return Err(limits::value_too_large(span));
        }
        Ok(Operand { expr, is_boolean: !is_arithmetic, span })
    }
}

fn unexpected(token: Token, piece: Piece, expected: &str) -> Diagnostic {
    let error = match token {
        Token::End => Diagnostic::error(format!("expected {expected}, found the end of the line")),
        Token::Temporal => Diagnostic::error(format!("a formula cannot contain `{}`", piece.text))
            .with_help(
                "its section says when it must hold: first, on every step, or again and again",
            ),
        _ => Diagnostic::error(format!("expected {expected}, found `{}`", piece.text)),
    };
    error.at(piece.span, "")
}
