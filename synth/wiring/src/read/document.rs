//! TOML values that know where they stand, so that every refusal can point at its cause.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use synth_spec::{Advice, Diagnostic, Domain, FileId, Help, Span, Variable};
use toml::de::{DeTable, DeValue};

use crate::{Amount, Robot};

pub(super) type Checked<T> = Result<T, Diagnostic>;

pub(super) const ANY_NUMBER: RangeInclusive<i64> = -Robot::LIMIT..=Robot::LIMIT;

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub(super) key: &'a str,
    pub(super) key_span: Span,
    pub(super) span: Span,
    value: &'a DeValue<'a>,
}

pub(super) struct Table<'a> {
    /// Where to point when a key is missing.
    pub(super) span: Span,
    /// In the order of the file.
    pub(super) items: Vec<Item<'a>>,
}

pub(super) fn span(file: FileId, range: Range<usize>) -> Span {
    Span { file, start: range.start, end: range.end }
}

/// The results that are good; the others go to `errors`.
pub(super) fn keep<T>(
    results: impl Iterator<Item = Checked<T>>,
    errors: &mut Vec<Diagnostic>,
) -> Vec<T> {
    results.filter_map(|result| result.map_err(|error| errors.push(error)).ok()).collect()
}

impl<'a> Table<'a> {
    pub(super) fn new(table: &'a DeTable<'a>, place: Span) -> Self {
        let items = table.iter().map(|(key, value)| Item {
            key: key.get_ref(),
            key_span: span(place.file, key.span()),
            span: span(place.file, value.span()),
            value: value.get_ref(),
        });
        let mut items: Vec<_> = items.collect();
        items.sort_by_key(|item| item.key_span);
        Self { span: place, items }
    }

    pub(super) fn get(&self, key: &str) -> Option<Item<'a>> {
        self.items.iter().find(|item| item.key == key).copied()
    }

    pub(super) fn require(&self, key: &str, example: &str) -> Checked<Item<'a>> {
        self.get(key).ok_or_else(|| {
            Diagnostic::error(format!("`{key}` is missing"))
                .at(self.span, format!("this needs `{key}`"))
                .with_help(format!("add, for example, `{key} = {example}`"))
        })
    }

    pub(super) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(Item<'a>) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub(super) fn flag(&self, key: &str) -> Checked<bool> {
        Ok(self.optional(key, Item::boolean)?.unwrap_or(false))
    }

    /// The entries of the table under `key`; none if it is absent.
    pub(super) fn entries(&self, key: &str) -> Checked<Vec<Item<'a>>> {
        Ok(self.optional(key, Item::table)?.map(|table| table.items).unwrap_or_default())
    }

    pub(super) fn allow(&self, keys: &[&str]) -> Checked<()> {
        match self.items.iter().find(|item| !keys.contains(&item.key)) {
            Some(item) => Err(unknown("key", item.key, item.key_span, keys)),
            None => Ok(()),
        }
    }

    /// The one of `verbs` that is present, if any is. A second one is refused.
    pub(super) fn verb(&self, verbs: &[&str]) -> Checked<Option<Item<'a>>> {
        let Some(&verb) = self.items.iter().find(|item| verbs.contains(&item.key)) else {
            return Ok(None);
        };
        let others = Vec::from_iter(verbs.iter().copied().filter(|other| *other != verb.key));
        self.forbid(&others, &format!("the action is already `{}`", verb.key))?;
        Ok(Some(verb))
    }

    /// Refuses the first of `keys` that is present.
    pub(super) fn forbid(&self, keys: &[&str], because: &str) -> Checked<()> {
        match self.items.iter().find(|item| keys.contains(&item.key)) {
            Some(item) => Err(Diagnostic::error(format!("`{}` has no meaning here", item.key))
                .at(item.key_span, because)),
            None => Ok(()),
        }
    }
}

impl<'a> Item<'a> {
    /// A value that is not from the file.
    pub(super) fn new(key: &'a str, span: Span, value: &'a DeValue<'a>) -> Self {
        Self { key, key_span: span, span, value }
    }

    pub(super) fn error(self, message: impl Into<String>, label: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span, label)
    }

    fn expected(self, what: &str) -> Diagnostic {
        let found = self.value.type_str();
        let article = if found.starts_with(['a', 'i']) { "an" } else { "a" };
        self.error(format!("`{}` must be {what}", self.key), format!("this is {article} {found}"))
    }

    pub(super) fn table(self) -> Checked<Table<'a>> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table, `{ … }`"))?;
        Ok(Table::new(table, self.key_span))
    }

    /// A table that has no other keys than these.
    pub(super) fn table_of(self, keys: &[&str]) -> Checked<Table<'a>> {
        self.table().and_then(|table| table.allow(keys).map(|()| table))
    }

    /// The elements of a list, or the one value that stands in its place.
    pub(super) fn each(self) -> Vec<Item<'a>> {
        let Some(array) = self.value.as_array() else { return vec![self] };
        let element = |value: &'a toml::Spanned<DeValue<'a>>| {
            let span = span(self.span.file, value.span());
            Item { key: self.key, key_span: span, span, value: value.get_ref() }
        };
        array.iter().map(element).collect()
    }

    pub(super) fn is_text(self) -> bool {
        self.value.is_str()
    }

    pub(super) fn is_table(self) -> bool {
        self.value.is_table()
    }

    pub(super) fn is_true(self) -> bool {
        self.value.as_bool() == Some(true)
    }

    pub(super) fn text(self) -> Checked<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub(super) fn boolean(self) -> Checked<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("`true` or `false`"))
    }

    pub(super) fn integer(self, range: RangeInclusive<i64>) -> Checked<i64> {
        let digits = self.value.as_integer().ok_or_else(|| self.expected("a whole number"))?;
        let number = i64::from_str_radix(digits.as_str(), digits.radix()).ok();
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let (key, low, high) = (self.key, range.start(), range.end());
            self.error(format!("`{key}` must be from {low} to {high}"), "out of range")
        })
    }

    pub(super) fn real(self, range: RangeInclusive<f64>) -> Checked<f64> {
        let number = match self.value.as_float() {
            Some(float) => float.as_str().parse().unwrap_or(f64::NAN),
            None if self.value.is_integer() => self.integer(ANY_NUMBER)? as f64,
            None => return Err(self.expected("a number")),
        };
        let fault = || format!("`{}` must be from {} to {}", self.key, range.start(), range.end());
        if range.contains(&number) { Ok(number) } else { Err(self.error(fault(), "out of range")) }
    }

    /// A number, or `{ from = -600, to = 600 }` for one that scales with the value of `output`.
    pub(super) fn amount(
        self,
        output: &Variable,
        number: impl Fn(Item<'a>) -> Checked<i64>,
    ) -> Checked<Amount> {
        if !self.is_table() {
            return number(self).map(Amount::Fixed);
        }
        let Domain::Int { low, high } = output.domain else {
            let label = format!("`{}` is not an integer", output.name);
            return Err(self.error("only an integer output can scale a number", label));
        };
        let table = self.table_of(&["from", "to"])?;
        let from = number(table.require("from", "-600")?)?;
        let to = number(table.require("to", "600")?)?;
        // The brick multiplies the two spans, and Pybricks has no greater integers.
        if (high - low).saturating_mul(from.abs_diff(to) as i64 + 1) > Robot::LIMIT {
            let label = format!("`{}` has too many values for so wide a range", output.name);
            return Err(self.error("this number cannot be scaled", label));
        }
        Ok(Amount::Scaled { from, to })
    }

    pub(super) fn word<T: Copy>(self, words: &[(&str, T)]) -> Checked<T> {
        choose(&format!("`{}` value", self.key), self.text()?, self.span, words)
    }

    /// A value of `variable`: `true`, `3` and `"OPEN"`, or `"true"` and `"3"` too.
    pub(super) fn value_of(self, variable: &Variable) -> Checked<i64> {
        let text = match self.value {
            DeValue::Boolean(value) => value.to_string(),
            DeValue::Integer(_) => self.integer(i64::MIN..=i64::MAX)?.to_string(),
            DeValue::String(text) => text.to_string(),
            _ => return Err(self.expected(&format!("a value of `{}`", variable.name))),
        };
        parse_value(variable, &text, self.span)
    }

    /// The key, as a value of `variable`.
    pub(super) fn key_as_value_of(self, variable: &Variable) -> Checked<i64> {
        parse_value(variable, self.key, self.key_span)
    }

    /// The name of a hook, which becomes part of an identifier in C and Python.
    pub(super) fn hook(self) -> Checked<String> {
        let name = self.text()?;
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            let label = "use only letters A to Z, digits and `_`";
            return Err(self.error("a hook's name must be fit for a function", label));
        }
        Ok(name.to_owned())
    }
}

fn parse_value(variable: &Variable, text: &str, span: Span) -> Checked<i64> {
    variable.domain.parse(text).ok_or_else(|| {
        let help = match &variable.domain {
            Domain::Boolean => suggest(text, &["true", "false"]),
            Domain::Int { low, high } => format!("its values are {low} to {high}").into(),
            Domain::Enum(names) => suggest(text, names),
        };
        Diagnostic::error(format!(
            "`{}` is not a value of `{}`",
            text.escape_debug(),
            variable.name
        ))
        .at(span, "no such value")
        .or_help(help)
    })
}

pub(super) fn choose<T: Copy>(what: &str, word: &str, at: Span, from: &[(&str, T)]) -> Checked<T> {
    let found = from.iter().find(|(known, _)| *known == word).map(|(_, value)| *value);
    found.ok_or_else(|| unknown(what, word, at, &Vec::from_iter(from.iter().map(|(w, _)| *w))))
}

/// The position of `name` among `names`.
pub(super) fn find(what: &str, name: &str, at: Span, names: &[&str]) -> Checked<usize> {
    names.iter().position(|known| *known == name).ok_or_else(|| unknown(what, name, at, names))
}

fn unknown(what: &str, word: &str, at: Span, known: &[&str]) -> Diagnostic {
    Diagnostic::error(format!("unknown {what} `{}`", word.escape_debug()))
        .at(at, "not known here")
        .or_help(suggest(word, known))
}

fn suggest(word: &str, known: &[impl AsRef<str>]) -> Help {
    let likeness = |name: &&str| strsim::jaro_winkler(&word.to_lowercase(), &name.to_lowercase());
    let names = || known.iter().map(AsRef::as_ref);
    let Some(best) = names().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) else {
        return "none is declared".into();
    };
    let advice = (likeness(&best) > 0.8).then(|| Advice::did_you_mean(word, best));
    Help::from(advice).otherwise(format!("the choices are {}", list(names())))
}

/// Up to 16 names, in backquotes.
pub(super) fn list(names: impl Iterator<Item = impl Display>) -> String {
    const SHOWN: usize = 16;
    let mut names: Vec<_> = names.take(SHOWN + 1).map(|name| format!("`{name}`")).collect();
    if let Some(more) = names.get_mut(SHOWN) {
        *more = "…".into();
    }
    names.join(", ")
}
