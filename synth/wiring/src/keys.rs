//! Finds and changes the entries of `robot.toml` in its text, and leaves all the rest as it was written.

use std::ops::Range;

use synth_spec::Change;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A key's place, and its value.
type Entry<'a> = (Range<usize>, &'a Spanned<DeValue<'a>>);

/// The parts of `text` to replace for a change to a TOML file. `None` if it lacks an entry that is named.
#[doc(hidden)]
pub fn rewritten(text: &str, change: &Change) -> Option<Vec<(Range<usize>, String)>> {
    let root = DeTable::parse(text).ok()?.into_inner();
    let entry = |keys: &[String]| path(&root, keys).into_iter().nth(keys.len().checked_sub(1)?);
    match change {
        Change::Set(keys, value) => Some(vec![match entry(keys) {
            Some((_, old)) => (old.span(), value.clone()),
            None => added(text, &path(&root, keys), keys, value)?,
        }]),
        Change::Rename(keys, name) => Some(vec![(entry(keys)?.0, as_key(name))]),
        Change::Swap(first, second) => {
            let (first, second) = (entry(first)?.1.span(), entry(second)?.1.span());
            let texts = (text[first.clone()].to_owned(), text[second.clone()].to_owned());
            Some(vec![(first, texts.1), (second, texts.0)])
        }
        Change::Adjust { within, key, old, new } => {
            let mut found = Vec::new();
            numbers(entry(within)?.1.get_ref(), key, &mut found);
            found.retain(|(_, number)| number.abs() == *old);
            let adjusted = found.into_iter().map(|(at, it)| (at, (it.signum() * new).to_string()));
            Some(Vec::from_iter(adjusted)).filter(|all| !all.is_empty())
        }
        Change::Add { list, entry: new, .. } => {
            let span = entry(std::slice::from_ref(list)).map(|it| it.1.span());
            let inline = span.filter(|it| !text[it.start..].starts_with("[["));
            Some(vec![match inline {
                Some(span) => (span.start + 1..span.start + 1, format!("{{ {new} }}, ")),
                None => (text.len()..text.len(), format!("\n[[{list}]]\n{new}\n")),
            }])
        }
        _ => None,
    }
}

/// The entries that `keys` lead through, as far as they exist.
fn path<'a>(root: &'a DeTable<'a>, keys: &[String]) -> Vec<Entry<'a>> {
    let mut table = Some(root);
    let step = |key: &String| {
        let (name, value) = table?.iter().find(|(name, _)| name.get_ref() == key)?;
        table = value.get_ref().as_table();
        Some((name.span(), value))
    };
    keys.iter().map_while(step).collect()
}

/// Adds an entry to the last of the tables that exist, in the form in which that is written.
fn added(
    text: &str,
    tables: &[Entry],
    keys: &[String],
    value: &str,
) -> Option<(Range<usize>, String)> {
    let dotted = |keys: &[String]| Vec::from_iter(keys.iter().map(|key| as_key(key))).join(".");
    let rest = &keys[tables.len()..];
    let Some((key, table)) = tables.last() else {
        let (last, heading) = rest.split_last()?;
        let entry = format!("{} = {value}\n", as_key(last));
        return Some(match heading {
            [] => (0..0, entry),
            _ => (text.len()..text.len(), format!("\n[{}]\n{entry}", dotted(heading))),
        });
    };
    let (entry, span) = (format!("{} = {value}", dotted(rest)), table.span());
    let line_end = text[key.end..].find('\n').map_or(text.len(), |length| key.end + length);
    let (at, new) = match text[span.clone()].chars().next()? {
        '{' => {
            let before = text[..span.end - 1].trim_end();
            let comma = if before.ends_with(['{', ',']) { "" } else { "," };
            (before.len(), format!("{comma} {entry}"))
        }
        '[' => (line_end, format!("\n{entry}")),
        _ => {
            let line_start = text[..key.start].rfind('\n').map_or(0, |at| at + 1);
            (line_start, format!("{}.{entry}\n", &text[line_start..key.end]))
        }
    };
    Some((at..at, new))
}

/// The whole numbers that stand under `key`, however deep within `value`.
fn numbers(value: &DeValue, key: &str, found: &mut Vec<(Range<usize>, i64)>) {
    for item in value.as_array().into_iter().flat_map(|array| array.iter()) {
        numbers(item.get_ref(), key, found);
    }
    for (name, item) in value.as_table().into_iter().flat_map(|table| table.iter()) {
        let digits = item.get_ref().as_integer().filter(|_| name.get_ref() == key);
        let number = digits.and_then(|it| i64::from_str_radix(it.as_str(), it.radix()).ok());
        found.extend(number.map(|number| (item.span(), number)));
        numbers(item.get_ref(), key, found);
    }
}

/// A name as a key in TOML: in quotes, unless it is a plain word.
#[doc(hidden)]
pub fn as_key(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.to_owned() } else { format!("\"{name}\"") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed(text: &str, change: &Change) -> Option<String> {
        let mut parts = rewritten(text, change)?;
        parts.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
        let mut text = text.to_owned();
        parts.into_iter().for_each(|(range, new)| text.replace_range(range, &new));
        Some(text)
    }

    fn keys(dotted: &str) -> Vec<String> {
        dotted.split('.').map(str::to_owned).collect()
    }

    #[test]
    fn an_entry_is_set_in_the_form_in_which_its_table_is_written() {
        for (before, after) in [
            ("[a]\nb = { c = 1 } # é\n", "[a]\nb = { c = 2 } # é\n"),
            ("[a]\nb = { x = 1 }\n", "[a]\nb = { x = 1, c = 2 }\n"),
            ("[a]\nb = {}\n", "[a]\nb = { c = 2}\n"),
            ("[a.b] # it\nx = 1\n", "[a.b] # it\nc = 2\nx = 1\n"),
            ("[a]\nb.x = 1\n", "[a]\nb.c = 2\nb.x = 1\n"),
            ("[a]\nz = 1", "[a]\nb.c = 2\nz = 1"),
            ("z = 1", "z = 1\n[a.b]\nc = 2\n"),
        ] {
            let set = Change::Set(keys("a.b.c"), "2".into());
            assert_eq!(changed(before, &set).as_deref(), Some(after));
        }
    }

    #[test]
    fn entries_are_renamed_swapped_and_adjusted() {
        let text = "a = { up = [{ run = -9 }, { run = 8 }], down = 'x' }";
        let adjust = Change::Adjust { within: keys("a"), key: "run".into(), old: 9, new: 5 };
        assert_eq!(changed(text, &adjust), Some(text.replace("-9", "-5")));
        let rename = Change::Rename(keys("a.down"), "b[0]".into());
        assert_eq!(changed(text, &rename), Some(text.replace("down", "\"b[0]\"")));
        let swapped = "a = { up = 'x', down = [{ run = -9 }, { run = 8 }] }";
        let swap = Change::Swap(keys("a.up"), keys("a.down"));
        assert_eq!(changed(text, &swap).as_deref(), Some(swapped));
        assert_eq!(changed(text, &Change::Rename(keys("a.left"), "b".into())), None);
    }
}
