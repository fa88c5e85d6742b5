//! Conditions, such as `car.floor = 3 & door.open`.

use std::ops::Range;

use super::hint;
use super::names::{Moment, Name, Names};
use synth_spec::Help;
use synth_world::Quantity;

/// A longer condition is refused, which also bounds how deep one can nest.
const MOST_TOKENS: usize = 300;

/// For the closest miss, a false flag counts 1, and a comparison that misses by this much counts 0.5.
const HALF_MISS: f64 = 10.0;

/// The precedence of the comparisons.
const COMPARES: u8 = 4;

/// Each operator with its precedence. Longer spellings come first, so that `<=` is not read as `<`.
const OPERATORS: [(&str, Operator, u8); 13] = [
    ("->", Operator::Implies, 1),
    ("|", Operator::Or, 2),
    ("&", Operator::And, 3),
    ("=", Operator::Equal, COMPARES),
    ("!=", Operator::Unequal, COMPARES),
    ("<=", Operator::AtMost, COMPARES),
    (">=", Operator::AtLeast, COMPARES),
    ("<", Operator::Less, COMPARES),
    (">", Operator::Greater, COMPARES),
    ("+", Operator::Plus, 5),
    ("-", Operator::Minus, 5),
    ("*", Operator::Times, 6),
    ("/", Operator::Over, 6),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Implies,
    Or,
    And,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    Plus,
    Minus,
    Times,
    Over,
}

#[derive(Clone, Debug)]
enum Term {
    Constant(Quantity),
    Name(Name),
    Abs(Box<Term>),
    Not(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub(super) text: String,
    term: Term,
    /// The names in it, each as it is written.
    reads: Vec<(String, Name)>,
    /// For `a & b & c`, those three. Empty for any other shape.
    conjuncts: Vec<Condition>,
}

/// What is wrong with a condition, and where in its text.
#[derive(Debug)]
pub(super) struct Mistake {
    pub(super) at: Range<usize>,
    pub(super) message: String,
    pub(super) help: Option<Help>,
}

impl Condition {
    pub(super) fn parse(text: &str, names: &Names) -> Result<Self, Mistake> {
        let mut parser = Parser { text, tokens: tokens(text), next: 0, names, reads: Vec::new() };
        if parser.tokens.len() > MOST_TOKENS {
            return Err(parser.mistake("this condition is too long; split it up", None));
        }
        let term = parser.binary(0)?;
        if !parser.peek().is_empty() {
            let help = matches!(parser.peek(), "and" | "or")
                .then(|| "write `&` for and, `|` for or".into());
            return Err(parser.mistake("expected an operator", help));
        }
        let conjuncts = match term {
            Term::Binary(Operator::And, ..) => parser.split_at_and(),
            _ => Vec::new(),
        };
        let conjuncts = conjuncts.into_iter().map(|part| Self::parse(part, names));
        let conjuncts = conjuncts.collect::<Result<_, _>>()?;
        Ok(Self { text: text.to_owned(), term, reads: parser.reads, conjuncts })
    }

    /// The conditions that it joins with `&`, or else itself.
    pub(super) fn parts(&self) -> &[Self] {
        if self.conjuncts.is_empty() { std::slice::from_ref(self) } else { &self.conjuncts }
    }

    /// How far it is from holding: 1 for each false flag, and less for a comparison that is nearly true.
    pub(super) fn distance(&self, moment: &Moment) -> f64 {
        self.term.distance(moment, true)
    }

    /// For a single comparison, mark or zone that does not hold: by how much it misses.
    pub(super) fn gap(&self, moment: &Moment) -> Option<f64> {
        self.term.gap(moment, true)
    }

    pub(super) fn holds(&self, moment: &Moment) -> bool {
        number(&self.term.value(moment)) != 0.0
    }

    /// The values that it reads: `car.floor is 2, door.open is false`.
    pub(super) fn readings(&self, moment: &Moment) -> String {
        let readings =
            self.reads.iter().map(|(text, name)| format!("{text} is {}", moment.value(name)));
        readings.collect::<Vec<_>>().join(", ")
    }
}

fn number(quantity: &Quantity) -> f64 {
    match *quantity {
        Quantity::Bool(value) => value.into(),
        Quantity::Number(value) => value,
        Quantity::Name(_) => 0.0,
    }
}

impl Term {
    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    fn value(&self, moment: &Moment) -> Quantity {
        match self {
            Self::Constant(value) => value.clone(),
            Self::Name(name) => moment.value(name),
            Self::Abs(term) => Quantity::Number(number(&term.value(moment)).abs()),
            Self::Not(term) => Quantity::Bool(number(&term.value(moment)) == 0.0),
            Self::Binary(operator, left, right) => {
                operator.apply(&left.value(moment), &right.value(moment))
            }
        }
    }

    /// How far it is from having the `wanted` truth value.
    fn distance(&self, moment: &Moment, wanted: bool) -> f64 {
        match self {
            Self::Not(term) => term.distance(moment, !wanted),
            Self::Binary(join @ (Operator::And | Operator::Or | Operator::Implies), a, b) => {
                let a = a.distance(moment, wanted != (*join == Operator::Implies));
                let b = b.distance(moment, wanted);
                let needs_both = (*join == Operator::And) == wanted;
                if needs_both { a + b } else { a.min(b) }
            }
            _ if (number(&self.value(moment)) != 0.0) == wanted => 0.0,
            _ => self.gap(moment, wanted).map_or(1.0, |gap| (gap + 0.1) / (gap + HALF_MISS)),
        }
    }

    /// By how much it misses the `wanted` truth value, if that can be measured.
    fn gap(&self, moment: &Moment, wanted: bool) -> Option<f64> {
        let to_place = |term: &Self, value: &Quantity| match term {
            Self::Name(Name::World(name)) => moment.brick.world.distance_to(name, value),
            _ => None,
        };
        if let Self::Not(term) = self {
            return term.gap(moment, !wanted);
        }
        let Self::Binary(operator, left, right) = self else {
            return to_place(self, &Quantity::Bool(wanted));
        };
        let equal = match operator {
            Operator::AtMost | Operator::AtLeast | Operator::Less | Operator::Greater => false,
            Operator::Equal if wanted => true,
            Operator::Unequal if !wanted => true,
            _ => return None,
        };
        let target = right.value(moment);
        let between = || match (left.value(moment), &target) {
            (Quantity::Number(a), Quantity::Number(b)) => Some((a - b).abs()),
            _ => None,
        };
        to_place(left, &target).filter(|_| equal).or_else(between).filter(|gap| gap.is_finite())
    }
}

impl Operator {
    fn apply(self, left: &Quantity, right: &Quantity) -> Quantity {
        let (a, b) = (number(left), number(right));
        let equal = if matches!(left, Quantity::Name(_)) { left == right } else { a == b };
        Quantity::Bool(match self {
            Self::Plus => return Quantity::Number(a + b),
            Self::Minus => return Quantity::Number(a - b),
            Self::Times => return Quantity::Number(a * b),
            Self::Over => return Quantity::Number(a / b),
            Self::Implies => a == 0.0 || b != 0.0,
            Self::Or => a != 0.0 || b != 0.0,
            Self::And => a != 0.0 && b != 0.0,
            Self::Equal => equal,
            Self::Unequal => !equal,
            Self::AtMost => a <= b,
            Self::AtLeast => a >= b,
            Self::Less => a < b,
            Self::Greater => a > b,
        })
    }
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || "_.[]".contains(c)
}

fn tokens(text: &str) -> Vec<Range<usize>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let operator = OPERATORS.iter().find(|(spelling, ..)| rest.starts_with(spelling));
        let length = match first {
            '"' | '\'' => rest[1..].find(first).map_or(1, |inside| inside + 2),
            _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
            _ => operator.map_or(first.len_utf8(), |(spelling, ..)| spelling.len()),
        };
        if !first.is_whitespace() {
            tokens.push(start..start + length);
        }
        start += length;
    }
    tokens
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Range<usize>>,
    next: usize,
    names: &'a Names<'a>,
    reads: Vec<(String, Name)>,
}

impl<'a> Parser<'a> {
    /// The next token, or `""` at the end.
    fn peek(&self) -> &'a str {
        self.tokens.get(self.next).map_or("", |token| &self.text[token.clone()])
    }

    /// The longest of `known` that the next tokens spell, and how many they are. A reading or an action in
    /// place takes several, as in `spec.sonar.distance_mm < 200` and `straight(-150)`.
    fn longest<'k>(&self, known: impl Iterator<Item = &'k str>) -> Option<(&'k str, usize)> {
        let count = |name: &str| {
            let mut rest = name;
            for (token, count) in self.tokens[self.next..].iter().zip(1..) {
                rest = rest.strip_prefix(&self.text[token.clone()])?;
                if rest.is_empty() {
                    return Some(count);
                }
            }
            None
        };
        known.filter_map(|name| Some((name, count(name)?))).max_by_key(|&(_, count)| count)
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    fn mistake(&self, message: impl Into<String>, help: Option<Help>) -> Mistake {
        let at = self.tokens.get(self.next).or(self.tokens.last()).cloned().unwrap_or_default();
        Mistake { at, message: message.into(), help }
    }

    /// The texts between the `&`s that are in no brackets; none if there is no such `&`.
    fn split_at_and(&self) -> Vec<&'a str> {
        let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
        for token in &self.tokens {
            match &self.text[token.clone()] {
                "(" => depth += 1,
                ")" => depth -= 1,
                "&" if depth == 0 => {
                    parts.push(self.text[start..token.start].trim());
                    start = token.end;
                }
                _ => {}
            }
        }
        parts.extend((start > 0).then(|| self.text[start..].trim()));
        parts
    }

    /// Parses operators whose precedence is higher than `above`. Only `->` groups to the right.
    fn binary(&mut self, above: u8) -> Result<Term, Mistake> {
        let mut left = self.unary()?;
        let mut compared = false;
        while let Some(&(_, operator, power)) =
            OPERATORS.iter().find(|(spelling, _, power)| *spelling == self.peek() && *power > above)
        {
            if std::mem::replace(&mut compared, power == COMPARES) && compared {
                let help = "write `1 < x & x < 5`".into();
                return Err(self.mistake("comparisons cannot be chained", Some(help)));
            }
            self.next += 1;
            let right = self.binary(power - u8::from(operator == Operator::Implies))?;
            left = Term::binary(operator, left, right);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Term, Mistake> {
        let zero = Term::Constant(Quantity::Number(0.0));
        if self.eat("!") {
            Ok(Term::Not(Box::new(self.unary()?)))
        } else if self.eat("-") {
            Ok(Term::binary(Operator::Minus, zero, self.unary()?))
        } else if self.eat("abs") {
            Ok(Term::Abs(Box::new(self.unary()?)))
        } else if self.eat("(") {
            let inner = self.binary(0)?;
            if self.eat(")") { Ok(inner) } else { Err(self.mistake("expected `)`", None)) }
        } else {
            self.atom()
        }
    }

    fn atom(&mut self) -> Result<Term, Mistake> {
        let word = self.peek();
        let digits = word.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let number = word.parse().ok().filter(|_| digits).map(Quantity::Number);
        if let Some(constant) = number.or(word.parse().ok().map(Quantity::Bool)) {
            self.next += 1;
            return Ok(Term::Constant(constant));
        }
        if !word.starts_with(in_word) {
            let help =
                matches!(word, "=" | "&" | "|").then(|| format!("write a single `{word}`").into());
            return Err(self.mistake("expected a name or a number", help));
        }
        let unknown = || self.mistake(format!("there is no `{word}`"), Some(self.names.hint(word)));
        let (word, tokens) = self.longest(self.names.texts()).unwrap_or((word, 1));
        let name = self.names.find(word).ok_or_else(unknown)?.clone();
        self.next += tokens;
        if !self.reads.iter().any(|(text, _)| text == word) {
            self.reads.push((word.to_owned(), name.clone()));
        }
        match self.names.words(&name) {
            Some(words) => self.comparison_with_word(word, name, &words),
            None => Ok(Term::Name(name)),
        }
    }

    /// The rest of `spec.door = OPEN`. A name whose values are words can stand nowhere else.
    fn comparison_with_word(
        &mut self,
        text: &str,
        name: Name,
        words: &[&str],
    ) -> Result<Term, Mistake> {
        let operator = match self.peek() {
            "=" => Operator::Equal,
            "!=" => Operator::Unequal,
            _ => {
                return Err(
                    self.mistake(format!("`{text}` is a word; compare it with `=` or `!=`"), None)
                );
            }
        };
        self.next += 1;
        if let Some((action, tokens @ 2..)) = self.longest(words.iter().copied()) {
            self.next += tokens;
            let action = Term::Constant(Quantity::Name(action.to_owned()));
            return Ok(Term::binary(operator, Term::Name(name), action));
        }
        let word = self.peek().trim_matches(['"', '\'']);
        if let Some(meaning) = name.equal_to(word) {
            let refuse = |help| self.mistake(format!("expected a value of `{text}`"), Some(help));
            let holds = Term::Name(meaning.map_err(refuse)?);
            self.next += 1;
            return Ok(Term::binary(operator, holds, Term::Constant(Quantity::Bool(true))));
        }
        let is_text = name == Name::Screen && !self.peek().is_empty();
        // On this side, `picture` and `tune` are words like any other.
        let other = self.names.find(self.peek()).filter(|other| {
            self.names.words(other).is_some() && !matches!(other, Name::Picture | Name::Tune)
        });
        let right = match other {
            Some(other) => Term::Name(other.clone()),
            None if is_text || words.contains(&word) => {
                Term::Constant(Quantity::Name(word.to_owned()))
            }
            None => {
                let help = Some(hint(word, words.iter().copied()));
                return Err(self.mistake(format!("expected a value of `{text}`"), help));
            }
        };
        self.next += 1;
        Ok(Term::binary(operator, Term::Name(name), right))
    }
}
