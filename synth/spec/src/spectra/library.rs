//! The built-in patterns, and the messages about what GR(1) cannot say directly.

use std::path::Path;

use crate::{Diagnostic, Span, WIRING};

pub(super) const IMPORT: &str = "synth:patterns";
pub(super) const TEXT: &str = include_str!("patterns.spectra");

/// The second half of the library. It is loaded after every other file, so a user's imported
/// declaration of one of its names wins.
pub(super) const CHAINS: &str = "synth:chains";
pub(super) const CHAINS_TEXT: &str = include_str!("chains.spectra");

/// Whether a source file, by its name, is one half of the library.
pub(super) fn is_built_in(file: &str) -> bool {
    matches!(file, IMPORT | CHAINS)
}

/// The names of the built-in patterns.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let lines = TEXT.lines().chain(CHAINS_TEXT.lines());
    lines.filter_map(|line| line.strip_prefix("pattern ")?.split('(').next())
}

/// The note for a missing `DwyerPatterns*.spectra`, for which the library stands in.
pub(super) fn stands_in_for(missing: &Path) -> Option<Diagnostic> {
    let name = missing.file_name()?.to_str()?;
    let lower = name.to_lowercase();
    (lower.starts_with("dwyerpatterns") && lower.ends_with(".spectra")).then(|| {
        Diagnostic::warning(format!("{name} is missing, so the built-in patterns stand in for it"))
            .with_help(format!("write `import \"{IMPORT}\"` to use them without this note"))
    })
}

/// Help for any other missing import, if it looks like a file of patterns.
pub(super) fn instead_of(import: &str) -> Option<String> {
    let import = import.to_lowercase();
    if import.contains("wiring") || import.ends_with(".toml") {
        return Some(format!(
            "write `import \"{WIRING}\"` for the facts that follow from robot.toml"
        ));
    }
    (import.contains("pattern") || import.contains("dwyer") || import.starts_with("synth:")).then(
        || {
            format!(
                "write `import \"{IMPORT}\"` to use the built-in patterns instead. They also go by
their usual names, such as `pRespondsToS` and `S_responds_to_P_globally`"
            )
        },
    )
}

/// For a choice among the steps of a sequence. A sequence starts again by itself, and a task does not.
pub(super) const BRANCHING_HELP: &str =
    "a sequence cannot choose its steps, but a task can. In place of \
`gar when start do …;`, write
`task job { repeat { wait start; if c { x = A until done; } else { x = B until done; } } }`.
Without `repeat`, a task runs only once";

/// The error for `F G p`, and for any other formula with a `G` or `W` inside an `F` or `U`.
pub(super) fn persistence(span: Span) -> Diagnostic {
    Diagnostic::error("GR(1) cannot say \"from some step on, for ever\"")
        .at(span, "this needs `F G`, or another `G` or `W` inside an `F` or `U`")
        .with_help(
            "for `FG p`, say from when: `alw O started -> p`; or ask for less: `GF p`.
For `GF a -> GF b`, write `asm GF a;` and `gar GF b;`",
        )
}

/// The error for `F`, `G`, `U` or `W` inside a define, an argument, a comparison or the like.
pub(super) fn misplaced_future(span: Span) -> Diagnostic {
    Diagnostic::error("`F`, `G`, `U`, `W` and `within` must be written in the constraint itself")
        .at(span, "this must be a condition on one step")
        .with_help("as in `gar G (call -> F open);`. To give a formula a name, make it a `pattern`")
}

/// The error for a word that people write for a temporal operator, where it is none.
pub(super) fn future_operator(word: &str, span: Span) -> Option<Diagnostic> {
    let help = match word {
        "FG" => return Some(persistence(span)),
        "eventually" | "EVENTUALLY" | "finally" => "`eventually p` is written `F p`",
        "until" | "UNTIL" => "`p until q` is written `p U q`, or `p W q` if `q` need never come",
        "R" | "V" => "`p R q` is written `q W (p & q)`",
        "X" => "the next value of `x` is `next(x)`",
        _ => return None,
    };
    Some(Diagnostic::error(format!("there is no `{word}` operator")).at(span, "").with_help(help))
}
