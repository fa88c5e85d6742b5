//! Recognises formats that synth does not read, so that such a file gets one error that names it.

use crate::{Diagnostic, FileId, Span};

struct Format {
    name: &'static str,
    /// Some line starts with one of these, blanks aside.
    marks: &'static [&'static str],
    help: &'static str,
}

const BY_HAND: &str =
    "synth reads Spectra and slugs; docs/language.md shows how to write it in Spectra";
const AS_TEXT: &str = "save the specification as plain text";

const FORMATS: [Format; 11] = [
    Format {
        name: "TLSF",
        marks: &["INFO{", "MAIN{", "SEMANTICS:"],
        help: "convert it with `syfco -f slugs`, and save the result as a .structuredslugs file",
    },
    Format {
        name: "gr1c",
        marks: &[
            "ENV:",
            "SYS:",
            "ENVINIT:",
            "SYSINIT:",
            "ENVTRANS:",
            "SYSTRANS:",
            "ENVGOAL:",
            "SYSGOAL:",
        ],
        help: "its sections match those of a .structuredslugs file, which synth reads: see docs/migrating.md",
    },
    Format { name: "Anzu", marks: &["[INPUT_VARIABLES]", "[OUTPUT_VARIABLES]"], help: BY_HAND },
    Format { name: "SMV", marks: &["MODULEmain", "LTLSPEC"], help: BY_HAND },
    Format { name: "LTLMoP", marks: &["========SPECIFICATION", "========SETTINGS"], help: BY_HAND },
    Format { name: "Promela", marks: &["proctype", "activeproctype", "never{"], help: BY_HAND },
    Format { name: "HOA", marks: &["HOA:v"], help: BY_HAND },
    Format {
        name: "XML or HTML",
        marks: &["<?xml", "<project", "<!DOCTYPE", "<html"],
        help: BY_HAND,
    },
    Format { name: "RTF", marks: &["{\\rtf"], help: AS_TEXT },
    Format { name: "PDF", marks: &["%PDF-"], help: AS_TEXT },
    Format { name: "Word or ZIP", marks: &["PK\u{3}\u{4}"], help: AS_TEXT },
];

/// For a text that could not be read: the one error to show instead, if it is in another format.
pub(crate) fn foreign(text: &str, file: FileId, was_read_as_slugs: bool) -> Option<Diagnostic> {
    let is_spectra = |line: &str| {
        matches!(line.split_whitespace().next(), Some("asm" | "gar" | "env" | "sys" | "spec"))
    };
    let is_marked_up = text.trim_start().starts_with(['{', '<', '%']);
    if !is_marked_up && text.lines().any(is_spectra) {
        return None;
    }
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let packed: String = line.chars().filter(|c| !c.is_whitespace()).take(40).collect();
        let span = Span {
            file,
            start,
            end: start + line.floor_char_boundary(40).min(line.trim_end().len()),
        };
        start += line.len();
        if crate::slugs::is_known_heading(&packed) {
            return (!was_read_as_slugs).then(|| {
                Diagnostic::error("this file is in slugs' format, but its name says Spectra")
                    .at(span, "")
                    .with_help("end its name in .structuredslugs")
            });
        }
        let is_marked = |format: &&Format| format.marks.iter().any(|mark| packed.starts_with(mark));
        if let Some(format) = FORMATS.iter().find(is_marked) {
            let message =
                format!("this file is in the {} format, which synth does not read", format.name);
            return Some(Diagnostic::error(message).at(span, "").with_help(format.help));
        }
    }
    None
}
