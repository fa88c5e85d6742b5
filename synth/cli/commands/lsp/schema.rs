//! Completion and help in `robot.toml`, `world.toml` and scenarios, from their JSON Schemas.

use std::path::Path;

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};
use serde_json::Value;
use synth_spec::completion::{Completion, Kind};

use super::documents::Document;
use super::toml_place::{self, Expected};

pub(super) struct Schema(Value);

/// The text of the schema for a file, which is told by its name or its folder.
pub(super) fn text_for(path: &Path) -> Option<&'static str> {
    let name = path.file_name()?.to_str()?.to_lowercase();
    match name.strip_suffix(".toml")? {
        "robot" => Some(include_str!("../../../../editors/schemas/robot.json")),
        _ if path.parent()?.ends_with("scenarios") => {
            Some(include_str!("../../../../editors/schemas/scenario.json"))
        }
        stem if stem.contains("world") => {
            Some(include_str!("../../../../editors/schemas/world.json"))
        }
        _ => None,
    }
}

impl Schema {
    pub(super) fn of(path: &Path) -> Option<Self> {
        serde_json::from_str(text_for(path)?).ok().map(Self)
    }

    /// A node, with all that it may stand for: its definition, its alternatives, and its elements.
    fn forms<'a>(&'a self, node: &'a Value) -> Vec<&'a Value> {
        let definition = node["$ref"].as_str().and_then(|it| self.0.pointer(it.strip_prefix('#')?));
        let others = definition.into_iter().chain(list(&node["anyOf"])).chain(node.get("items"));
        std::iter::once(node).chain(others.flat_map(|it| self.forms(it))).collect()
    }

    /// The forms of the value under these keys.
    fn at(&self, path: &[&str]) -> Vec<&Value> {
        path.iter().fold(self.forms(&self.0), |forms, key| {
            let below = forms.into_iter().filter_map(|form| {
                let other = || form.get("additionalProperties").filter(|it| it.is_object());
                form["properties"].get(key).or_else(other)
            });
            below.flat_map(|it| self.forms(it)).collect()
        })
    }

    fn is_table(&self, node: &Value) -> bool {
        self.forms(node).iter().any(|form| form["type"] == "object")
    }

    /// The values that can be named.
    fn choices<'a>(&'a self, forms: &[&'a Value]) -> Vec<&'a Value> {
        const BOOLEANS: &[Value] = &[Value::Bool(true), Value::Bool(false)];
        let of_form = |form: &&'a Value| {
            let is_boolean =
                list(&form["type"]).iter().chain([&form["type"]]).any(|it| it == "boolean");
            let booleans = if is_boolean { BOOLEANS } else { &[] };
            let named = list(&form["enum"]).iter().chain(list(&form["examples"]));
            named.chain(form.get("const")).chain(booleans)
        };
        forms.iter().flat_map(of_form).collect()
    }

    /// What fits after `before`, and the end of that text which it replaces.
    pub(super) fn complete<'a>(&self, before: &'a str) -> (&'a str, Vec<Completion>) {
        let Some(place) = toml_place::after(before) else { return ("", Vec::new()) };
        let forms = self.at(&place.path);
        let keys = forms.iter().filter_map(|form| form["properties"].as_object()).flatten();
        let key = |(key, node): (&String, &Value)| Completion {
            text: key.clone(),
            // No `=` follows a table's name, since a dot or a bracket may.
            kind: if place.expected == Expected::Heading || node["type"] == "object" {
                Kind::Device
            } else {
                Kind::Key
            },
            detail: String::new(),
            help: self.help(&self.forms(node)),
        };
        let value = |value: &Value| {
            let text = if place.is_quoted { value.as_str()?.to_owned() } else { value.to_string() };
            Some(Completion { text, kind: Kind::Value, detail: String::new(), help: String::new() })
        };
        let mut all = match place.expected {
            Expected::Value => self.choices(&forms).into_iter().filter_map(value).collect(),
            Expected::Key if !place.is_quoted => keys.map(key).collect(),
            Expected::Heading => keys.filter(|(_, node)| self.is_table(node)).map(key).collect(),
            Expected::Key | Expected::Mark => Vec::new(),
        };
        let mut seen = std::collections::BTreeSet::new();
        all.retain(|it| seen.insert(it.text.clone()));
        (place.typed, all)
    }

    /// Of the key under the cursor, or of the key whose value is.
    pub(super) fn hover(&self, document: &Document, position: Position) -> Option<Hover> {
        let (text, offset) = (&document.text, document.offset(position));
        let rest = text[offset..].trim_start_matches(toml_place::is_bare);
        let mut place = toml_place::after(&text[..text.len() - rest.len()])?;
        match place.expected {
            _ if place.typed.is_empty() => return None,
            Expected::Key | Expected::Heading => place.path.push(place.typed),
            Expected::Value | Expected::Mark => {}
        }
        let value = Some(self.help(&self.at(&place.path))).filter(|it| !it.is_empty())?;
        let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
        Some(Hover { contents, range: None })
    }

    fn help(&self, forms: &[&Value]) -> String {
        let first = |key: &str| forms.iter().find_map(|form| form.get(key));
        let Some(mut help) = first("description").and_then(Value::as_str).map(str::to_owned) else {
            return String::new();
        };
        if let Some(words) = first("enum") {
            let words = Vec::from_iter(list(words).iter().map(|it| format!("`{it}`")));
            help += &format!(" One of {}.", words.join(", "));
        }
        if let Some((low, high)) = forms[0].get("minimum").zip(forms[0].get("maximum")) {
            help += &format!(" From {low} to {high}.");
        }
        help.extend(first("default").map(|default| format!(" By default `{default}`.")));
        help
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
