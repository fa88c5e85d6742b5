//! Where the cursor is in a TOML text, which need not be valid.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Expected {
    #[default]
    Key,
    /// A key in `[…]` or `[[…]]`.
    Heading,
    Value,
    /// A comma, a bracket or a new line.
    Mark,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Place<'a> {
    /// The keys that lead here. Lists add none.
    pub(super) path: Vec<&'a str>,
    pub(super) expected: Expected,
    /// The word so far, without its quote.
    pub(super) typed: &'a str,
    pub(super) is_quoted: bool,
}

#[derive(Default)]
struct Scanner<'a> {
    path: Vec<&'a str>,
    /// How many keys of the path are the heading's.
    heading: usize,
    /// Each open bracket, with how many keys lead to it.
    open: Vec<(char, usize)>,
    expected: Expected,
}

pub(super) fn is_bare(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-')
}

/// The place at the end of `rest`. There is none in a comment.
pub(super) fn after(mut rest: &str) -> Option<Place<'_>> {
    let (mut scanner, mut previous) = (Scanner::default(), '\n');
    let (mut typed, mut is_quoted) = ("", false);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find('\n')?,
            '"' | '\'' if let Some(inside) = rest.strip_prefix(&first.to_string().repeat(3)) => {
                scanner.word("");
                inside.find(&rest[..3])? + 6
            }
            '"' | '\'' => {
                let Some(end) = end_of_text(&rest[1..], first) else {
                    (typed, is_quoted) = (&rest[1..], true);
                    break;
                };
                scanner.word(&rest[1..=end]);
                end + 1 + usize::from(rest[end + 1..].starts_with(first))
            }
            _ if is_bare(first) => {
                let Some(end) = rest.find(|c| !is_bare(c)) else {
                    typed = rest;
                    break;
                };
                scanner.word(&rest[..end]);
                end
            }
            _ => {
                scanner.mark(first, previous);
                first.len_utf8()
            }
        };
        if !first.is_whitespace() && first != '#' {
            previous = first;
        }
        rest = &rest[length..];
    }
    Some(Place { path: scanner.path, expected: scanner.expected, typed, is_quoted })
}

/// Where its closing quote is, or else the end of its line.
fn end_of_text(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    text.find(|c| {
        let ends = c == '\n' || c == quote && !is_escaped;
        is_escaped = c == '\\' && quote == '"' && !is_escaped;
        ends
    })
}

impl<'a> Scanner<'a> {
    fn word(&mut self, word: &'a str) {
        match self.expected {
            Expected::Key | Expected::Heading => self.path.push(word),
            Expected::Value | Expected::Mark => self.expected = Expected::Mark,
        }
    }

    fn mark(&mut self, mark: char, previous: char) {
        match (mark, self.expected) {
            ('=', Expected::Key) => self.expected = Expected::Value,
            ('[', Expected::Key) => *self = Self { expected: Expected::Heading, ..Self::default() },
            (']', Expected::Heading) => {
                (self.heading, self.expected) = (self.path.len(), Expected::Mark);
            }
            ('[' | '{', Expected::Value) => {
                self.open.push((mark, self.path.len()));
                self.next_entry();
            }
            (']' | '}', _) => {
                self.open.pop();
                self.expected = Expected::Mark;
            }
            (',', _) => self.next_entry(),
            // A bracket whose line does not end like this is taken to lack its partner.
            ('\n', _) if !self.open.is_empty() && "[{,]}".contains(previous) => {}
            ('\n', _) => {
                self.open.clear();
                self.next_entry();
            }
            _ => {}
        }
    }

    fn next_entry(&mut self) {
        let (bracket, keys) = self.open.last().copied().unwrap_or(('{', self.heading));
        self.path.truncate(keys);
        self.expected = if bracket == '[' { Expected::Value } else { Expected::Key };
    }
}
