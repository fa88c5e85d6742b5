//! The manual stays short, and still names every key.

use serde_json::Value;

use crate::common::repo;
use crate::page::Page;

fn words(page: Page) -> usize {
    page.text.split_whitespace().count()
}

#[test]
fn the_way_to_a_robot_of_ones_own_has_at_most_5000_words() {
    let site = std::fs::read_to_string(repo("mkdocs.yml")).unwrap();
    let (_, navigation) = site.split_once("\nnav:\n").unwrap();
    let (learn, _) = navigation.split_once("- Reference:").unwrap();
    let names = Vec::from_iter(learn.split_whitespace().filter(|word| word.ends_with(".md")));
    assert!(names.contains(&"installing.md") && names.contains(&"modelling.md"), "{names:?}");
    let count: usize = names.iter().map(|name| words(Page::at(repo("docs").join(name)))).sum();
    assert!(count <= 5000, "{count} words");
}

#[test]
fn the_whole_manual_has_at_most_33000_words() {
    let count: usize = Page::within("docs").map(words).sum();
    assert!(count <= 33_000, "{count} words");
}

/// Those of a JSON Schema, at any depth.
fn keys(schema: &Value) -> Vec<&str> {
    match schema {
        Value::Array(schemas) => schemas.iter().flat_map(keys).collect(),
        Value::Object(fields) => {
            let own = fields.get("properties").and_then(Value::as_object).into_iter().flatten();
            own.map(|(key, _)| key.as_str()).chain(fields.values().flat_map(keys)).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the name stands in a listing or between backquotes.
fn shows(page: &Page, name: &str) -> bool {
    let listings = page.blocks().map(|(_, block)| block);
    let quoted = page.prose().flat_map(|line| line.split('`').skip(1).step_by(2));
    let has_name = |code: &str| {
        code.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == name)
    };
    listings.chain(quoted).any(has_name)
}

#[test]
fn every_key_of_the_toml_files_is_named() {
    let robot = "robot-toml motors drive-base sensors sound-and-display hubs bindings flashing";
    for (format, pages) in [("robot", robot), ("world", "worlds"), ("scenario", "scenarios")] {
        let pages = pages.split(' ').map(|name| Page::at(repo(&format!("docs/{name}.md"))));
        let pages = Vec::from_iter(pages);
        let schema = std::fs::read_to_string(repo(&format!("editors/schemas/{format}.json")));
        let schema: Value = serde_json::from_str(&schema.unwrap()).unwrap();
        let mut keys = keys(&schema);
        assert!(keys.contains(&"version"), "{format}");
        keys.retain(|key| !pages.iter().any(|page| shows(page, key)));
        assert!(keys.is_empty(), "{format}: {keys:?}");
    }
}
