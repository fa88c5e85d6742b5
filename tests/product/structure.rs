//! The shape of the source: which modules may use which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The crates whose modules form no cycle.
const LAYERED: [&str; 4] =
    ["synth/cli", "firmware-sim/export/src", "firmware-sim/scenario/src", "firmware-sim/world/src"];

/// The path of a module or an item, from its crate's root.
type Name = Vec<String>;
/// The text of each module of a crate.
type Crate = BTreeMap<Name, String>;
/// What each module of a crate names in it.
type Uses = BTreeMap<Name, Vec<Name>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The Rust files under a folder, but for tests.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .expect("a folder of sources")
        .map(|entry| entry.expect("an entry").path());
    let paths = paths.filter(|path| path.file_stem().is_some_and(|stem| stem != "tests"));
    let files = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|end| end == "rs")).collect()
}

/// Without its comments and its tests.
fn code(path: &Path) -> String {
    let text = std::fs::read_to_string(path).expect("a source file");
    let lines = text.lines().take_while(|&line| line != "mod tests {");
    Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join("\n")
}

fn read(folder: &Path) -> Crate {
    let module = |path: &Path| {
        let path = path.strip_prefix(folder).expect("a file in the folder").with_extension("");
        let parts = path.iter().map(|part| part.to_str().expect("a name in UTF-8").to_owned());
        parts.filter(|part| !["mod", "lib", "main"].contains(&part.as_str())).collect()
    };
    sources(folder).iter().map(|path| (module(path), code(path))).collect()
}

/// Takes a path from the front of `text`. `a::{b, c::d}` stands for two.
fn take_paths(text: &mut &str, prefix: &[String], found: &mut Vec<Name>) {
    let mut path = prefix.to_vec();
    loop {
        if let Some(rest) = text.strip_prefix('{') {
            *text = rest.trim_start();
            while !text.starts_with('}') {
                take_paths(text, &path, found);
                *text = text[text.find([',', '}']).expect("a closed group")..]
                    .trim_start_matches(',')
                    .trim_start();
            }
            *text = &text[1..];
            return;
        }
        let (word, rest) = text.split_at(text.find(|c| !is_in_word(c)).unwrap_or(text.len()));
        path.push(word.to_owned());
        *text = rest.strip_prefix("::").unwrap_or(rest);
        if !rest.starts_with("::") {
            return found.push(path);
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// All that a module names in its own crate.
fn uses(modules: &Crate, module: &Name) -> Vec<Name> {
    let (mut text, mut written) = (modules[module].as_str(), Vec::new());
    while let Some(start) = text.find(is_in_word) {
        text = &text[start..];
        take_paths(&mut text, &[], &mut written);
    }
    let absolute = |path: Name| {
        let is_child = modules.contains_key(&[&module[..], &path[..1]].concat());
        let is_own = is_child || ["crate", "super", "self"].contains(&path[0].as_str());
        let mut name = module.clone();
        for part in &path {
            match part.as_str() {
                "crate" => name.clear(),
                "super" => drop(name.pop()),
                "self" => {}
                _ => name.push(part.clone()),
            }
        }
        (is_own && path.len() > 1).then_some(name)
    };
    written.into_iter().filter_map(absolute).collect()
}

/// The module that defines `name`, which its parent may only pass on.
fn home(modules: &Uses, name: &Name) -> Name {
    let depth =
        (0..=name.len()).rfind(|&depth| modules.contains_key(&name[..depth])).expect("the root");
    let module = name[..depth].to_vec();
    let is_source = |it: &&Name| {
        it.len() > depth + 1 && it.starts_with(&module) && it.last() == name.get(depth)
    };
    let source = modules[&module].iter().find(is_source);
    source.map_or(module, |source| home(modules, source))
}

/// The uses that lie on a cycle. A module counts together with all that is inside it, and may use what the
/// modules around it define.
fn cycles(modules: &Crate) -> Vec<String> {
    let mut edges = BTreeSet::new();
    let all: Uses = modules.keys().map(|it| (it.clone(), uses(modules, it))).collect();
    for (from, names) in &all {
        for to in names.iter().map(|name| home(&all, name)) {
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                edges.insert((from[..=fork].join("::"), to[..=fork].join("::")));
            }
        }
    }
    let leads = |start: &String, end: &String| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(at) = open.pop() {
            let onward = edges.iter().filter(|(from, to)| from == at && seen.insert(to));
            open.extend(onward.map(|(_, to)| to));
        }
        seen.contains(end)
    };
    let closed = edges.iter().filter(|(from, to)| leads(to, from));
    closed.map(|(from, to)| format!("{from} uses {to}")).collect()
}

#[test]
fn no_modules_use_each_other() {
    let of = |folder| {
        cycles(&read(&root().join(folder))).into_iter().map(move |it| format!("{folder}: {it}"))
    };
    let found = Vec::from_iter(LAYERED.into_iter().flat_map(of));
    assert!(found.is_empty(), "these uses form cycles:\n{}", found.join("\n"));
}

#[test]
fn a_cycle_is_seen_through_groups_folders_and_re_exports() {
    let with = |last: &str| {
        let files = [
            ("", "pub use a::{A, Other}; struct Shared;"),
            ("a", "use crate::{Shared, b::{self, inner::B}};"),
            ("b", "use inner::B;"),
            ("b inner", "fn f() { super::super::c::g() }"),
            ("c", last),
        ];
        let name = |words: &str| words.split_whitespace().map(str::to_owned).collect();
        cycles(&files.map(|(words, text)| (name(words), text.to_owned())).into())
    };
    assert_eq!(with("use super::A;"), ["a uses b", "b uses c", "c uses a"]);
    assert_eq!(with("use super::Shared;"), [""; 0]);
}

#[test]
fn only_modules_named_released_use_what_is_kept_for_old_programs() {
    let files =
        ["synth", "codegen", "templates", "firmware-sim"].map(|it| sources(&root().join(it)));
    let is_kept = |path: &Path| {
        let path = path.strip_prefix(root()).unwrap().with_extension("");
        path.starts_with("synth/robot") || path.iter().any(|part| part == "released")
    };
    let uses_the_old = |path: &Path| {
        // A crate's root may give the old names their places.
        let code = code(path)
            .replace("#[allow(deprecated, reason = \"it was released under these names\")]", "");
        ["synth_robot", "synth_firmware_sim", "(deprecated"].iter().any(|word| code.contains(word))
    };
    let found =
        Vec::from_iter(files.iter().flatten().filter(|it| !is_kept(it) && uses_the_old(it)));
    assert!(found.is_empty(), "{found:#?}");
}
