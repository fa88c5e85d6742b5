//! What the two printers share: indented lines with comments, and parentheses only where needed.

use std::cell::RefCell;

use crate::program::syntax::{Binary, Expr, Unary};

pub(super) struct Page {
    pub(super) text: String,
    pub(super) depth: usize,
    /// What stands before and after a comment.
    comment: (&'static str, &'static str),
    /// What the named numbers of the line that is being put together stand for.
    notes: RefCell<Vec<String>>,
}

impl Page {
    pub(super) fn new(comment: (&'static str, &'static str)) -> Self {
        Self { text: String::new(), depth: 0, comment, notes: RefCell::default() }
    }

    pub(super) fn note(&self, note: &str) {
        let mut notes = self.notes.borrow_mut();
        if !note.is_empty() && !notes.iter().any(|known| known == note) {
            notes.push(note.to_owned());
        }
    }

    /// Ends with the notes taken since the last line.
    pub(super) fn line(&mut self, code: &str) {
        let notes = self.notes.take().join(", ");
        if !code.is_empty() {
            self.text += &"    ".repeat(self.depth);
        }
        self.text += code;
        if !notes.is_empty() {
            self.text += &format!("  {}{notes}{}", self.comment.0, self.comment.1);
        }
        self.text.push('\n');
    }

    pub(super) fn comment(&mut self, text: &str) {
        if !text.is_empty() {
            self.line(&format!("{}{text}{}", self.comment.0, self.comment.1));
        }
    }
}

/// How tightly an expression binds, where both languages agree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Select,
    Logic,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

impl Binding {
    pub(super) fn of(expr: &Expr) -> Self {
        match expr {
            Expr::Select(_) => Self::Select,
            Expr::Binary(operator, _) => symbol(*operator).1,
            // Python's `not` binds less tightly than C's `!`.
            Expr::Unary(Unary::Not, _) => Self::Comparison,
            Expr::Unary(Unary::Negate, _) => Self::Sign,
            _ if expr.constant().is_some_and(f64::is_sign_negative) => Self::Sign,
            _ => Self::Atom,
        }
    }
}

/// Python's symbol for an operator.
pub(super) fn symbol(operator: Binary) -> (&'static str, Binding) {
    match operator {
        Binary::Add => ("+", Binding::Sum),
        Binary::Subtract => ("-", Binding::Sum),
        Binary::Multiply => ("*", Binding::Product),
        Binary::Divide => ("/", Binding::Product),
        Binary::FloorDivide => ("//", Binding::Product),
        Binary::Modulo => ("%", Binding::Product),
        // The languages disagree on how tightly it binds, so it always gets parentheses.
        Binary::BitAnd => ("&", Binding::Select),
        Binary::Equal => ("==", Binding::Comparison),
        Binary::NotEqual => ("!=", Binding::Comparison),
        Binary::Less => ("<", Binding::Comparison),
        Binary::LessOrEqual => ("<=", Binding::Comparison),
        Binary::Greater => (">", Binding::Comparison),
        Binary::GreaterOrEqual => (">=", Binding::Comparison),
        Binary::And => ("and", Binding::Logic),
        Binary::Or => ("or", Binding::Logic),
    }
}

/// `text`, which prints `expr`, in parentheses unless it binds more tightly than `context`.
pub(super) fn within(context: Binding, expr: &Expr, text: String) -> String {
    if Binding::of(expr) > context { text } else { format!("({text})") }
}

/// `a SYMBOL b`.
pub(super) fn infix(
    operator: Binary,
    spelling: &str,
    [a, b]: &[Expr; 2],
    print: impl Fn(&Expr) -> String,
) -> String {
    let binding = symbol(operator).1;
    // `a + b - c` and `a and b and c` need no parentheses. `(a and b) or c` keeps them, for the reader.
    let chains = match a {
        Expr::Binary(inner, _) if binding == Binding::Logic => *inner == operator,
        _ => Binding::of(a) == binding && binding > Binding::Comparison,
    };
    let first = if chains { print(a) } else { within(binding, a, print(a)) };
    format!("{first} {spelling} {}", within(binding, b, print(b)))
}

/// Replaces `$0`, `$1` and so on. An argument is never searched for these itself.
pub(super) fn fill(pattern: &str, arguments: &[String]) -> String {
    let mut parts = pattern.split('$');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text += &arguments[usize::from(part.as_bytes()[0] - b'0')];
        text += &part[1..];
    }
    text
}

/// A string literal, in which every character but the plainest is escaped.
pub(super) fn quote(text: impl Iterator<Item = char>, escape: impl Fn(u32) -> String) -> String {
    // In C, two question marks would start a trigraph.
    let is_plain = |c: char| matches!(c, ' '..='~') && !matches!(c, '"' | '\\' | '?');
    let inner = text.map(|c| if is_plain(c) { c.to_string() } else { escape(c.into()) });
    format!("\"{}\"", String::from_iter(inner))
}
