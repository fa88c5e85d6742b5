//! What is suggested, pasted into the file, cures it.

use serde_json::Value;
use synth_engine::explain::{Change, Effort, Finding, Shape, Test};

use crate::common::Folder;
use crate::{explaining, explicit, spec, unrealizable};

pub(crate) fn suggestions(name: &str, text: &str) -> Vec<Value> {
    let folder = Folder::new();
    folder.write(name, text);
    let report = folder.synth(&["explain", name, "--json"]).exits(1).json();
    report["suggestions"].as_array().expect("a list").clone()
}

/// `text`, with the suggestion's changes made.
pub(crate) fn applied(text: &str, suggestion: &Value) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    for change in suggestion["changes"].as_array().expect("a list") {
        if let Some(line) = change["replaces"]["line"].as_u64() {
            let old = change["replaces"]["text"].as_str().expect("text");
            let own = line as usize - 1..change["replaces"]["last_line"].as_u64().unwrap() as usize;
            let rest = lines[own.clone()].join("\n").replacen(old, "", 1);
            lines[own.clone()].fill(String::new());
            lines[own.start] = rest;
        }
        lines.push(change["text"].as_str().expect("text").to_owned());
    }
    lines.join("\n") + "\n"
}

/// The same by the suggestion's `fix`, for a text in ASCII.
pub(crate) fn fixed(text: &str, suggestion: &Value) -> String {
    let mut new = text.to_owned();
    for edit in suggestion["fix"].as_array().expect("a list").iter().rev() {
        let offset = |line: &str, column: &str| {
            let before = text.split_inclusive('\n').take(edit[line].as_u64().unwrap() as usize - 1);
            before.map(str::len).sum::<usize>() + edit[column].as_u64().unwrap() as usize - 1
        };
        let range = offset("line", "column")..offset("end_line", "end_column");
        new.replace_range(range, edit["text"].as_str().unwrap());
    }
    new
}

/// Whether some run keeps every constraint, and whether the controller can make an assumption fail.
pub(crate) fn has_a_run_and_can_block(text: &str) -> (bool, bool) {
    let found = explaining(&spec(text), |explainer| explainer.findings(Effort::Unbounded)).found;
    let has_no_run = |finding: &Finding| {
        matches!(
            finding,
            Finding::NoStart(_) | Finding::Unsatisfiable(_) | Finding::Incompatible(_)
        )
    };
    (!found.iter().any(has_no_run), found.iter().any(|it| matches!(it, Finding::Blocking(_))))
}

#[test]
fn every_suggestion_is_realizable_and_satisfiable_with_no_new_way_to_block() {
    let mut kinds = Vec::new();
    for (text, _) in unrealizable(200, false) {
        for suggestion in suggestions("spec.spectra", &text) {
            let cured = applied(&text, &suggestion);
            assert!(explicit::is_realizable(&spec(&cured)), "{cured}");
            assert!(explicit::is_realizable(&spec(&fixed(&text, &suggestion))), "{cured}");
            let (has_a_run, can_block) = has_a_run_and_can_block(&cured);
            assert!(
                has_a_run && (!can_block || has_a_run_and_can_block(&text).1),
                "{text}\n{cured}"
            );
            kinds.push(suggestion["changes"][0]["kind"].clone());
        }
    }
    assert!(kinds.len() > 30, "{kinds:?}");
    for kind in ["assume", "rewrite", "weaken", "delete"] {
        assert!(kinds.iter().any(|it| it == kind), "{kind}: {kinds:?}");
    }
}

#[test]
fn the_natural_cure_comes_first() {
    let cases: [(&str, &[&str]); 8] = [
        ("gar GF y & a;", &["asm GF a;"]),
        ("gar GF a; gar GF b;", &["asm GF a;", "asm GF b;"]),
        ("gar ini a;", &["asm ini a;"]),
        ("gar alw a -> y; gar alw b -> !y;", &["asm alw !a | !b;"]),
        ("gar G a -> next(y); gar alw a -> !y;", &["asm G a -> !next(a);"]),
        ("asm held: G /* G */ a; gar ini a & y;", &["asm held: alw a;"]),
        // The controller could block before, so that is not the cure's fault.
        ("asm GF y; gar ini a;", &["asm ini a;"]),
        // `b` is in no core until `a` is dealt with.
        ("gar alw a -> y; gar G y & next(b) -> next(y); gar GF !y;", &["asm GF !a & !b;"]),
    ];
    for (constraints, expected) in cases {
        let text = format!("env boolean a; env boolean b; sys boolean y; {constraints}");
        let found = suggestions("spec.spectra", &text);
        let changes = found[0]["changes"].as_array().unwrap();
        let mut texts: Vec<&str> = changes.iter().map(|it| it["text"].as_str().unwrap()).collect();
        texts.sort_unstable();
        assert_eq!(texts, expected, "{constraints}");
    }
}

#[test]
fn a_cure_that_the_controller_could_block_is_not_offered() {
    let text = "env boolean there; sys boolean drive;
                asm G !drive -> next(there) = there; gar GF there;";
    let found = suggestions("spec.spectra", text);
    assert!(found.iter().all(|it| has_a_run_and_can_block(&applied(text, it)) == (true, false)));
    assert_eq!(found[0]["changes"][0]["text"], "asm GF drive -> there;");
}

#[test]
#[expect(deprecated, reason = "the deprecated interface must go on working")]
fn the_first_interface_still_gives_clauses() {
    let spec = spec("env boolean a; sys boolean y; gar G a -> next(y); gar alw a -> !y;");
    let found = explaining(&spec, |explainer| {
        let core = explainer.core().unwrap();
        explainer.suggestions(&core, Effort::Bounded).found
    });
    let [Change::Add(clause)] = &found[0].changes[..] else { panic!("{found:?}") };
    let literals: Vec<_> =
        clause.literals.iter().map(|it| (it.next, it.variable.index(), it.test)).collect();
    assert_eq!(
        (clause.shape, literals),
        (Shape::Step, vec![(false, 0, Test::Is(0)), (true, 0, Test::Is(0))])
    );
}

#[test]
fn a_file_for_slugs_gets_suggestions_in_its_own_language() {
    let cases = [
        ("spec.slugsin", "[SYS_LIVENESS]\n& a ! b\n"),
        ("spec.slugsin", "[SYS_TRANS]\n| ! a' y'\n| ! b' ! y'\n"),
        ("spec.slugsin", "[ENV_TRANS]\na\n[SYS_INIT]\na\n"),
        ("spec.slugsin", "[SYS_TRANS]\n! y\n[SYS_LIVENESS]\ny\n"),
        ("known-by-content.txt", "[SYS_TRANS]\n| ! a ! y\n[SYS_LIVENESS]\ny\n"),
        ("known-by-content.txt", "[ENV_TRANS]\n(a|b)\n[SYS_INIT]\na|b\n"),
        (
            "spec.structuredslugs",
            "[INPUT]\nn:0...5\n[OUTPUT]\nm:0...5\n[SYS_TRANS]\nm' <= m + 1\nm' = n'\n",
        ),
        ("spec.structuredslugs", "[SYS_LIVENESS]\na & !b\n"),
        ("spec.structuredslugs", "[SYS_TRANS]\na -> y'\na' -> !y'\n"),
    ];
    for (name, sections) in cases {
        let text = format!("[INPUT]\na\nb\n[OUTPUT]\ny\n{sections}");
        let found = suggestions(name, &text);
        assert!(!found.is_empty(), "{text}");
        for suggestion in found {
            let folder = Folder::new();
            folder.write(name, applied(&text, &suggestion));
            folder.synth(&["check", name]).exits(0);
            folder.write(name, fixed(&text, &suggestion));
            folder.synth(&["check", name]).exits(0);
        }
    }
}
