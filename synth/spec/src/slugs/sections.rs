//! Splits a file into sections. A mistyped heading is an error, since otherwise the heading and the
//! formulas below it would be read as variables.

use super::Piece;
use crate::problems::{Failed, Fallible, Problems, suggestion};
use crate::{Advice, Diagnostic, Help, Kind, Player, Role};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Variables(Role),
    Formulas(Player, Kind),
}

const SECTIONS: [(&str, Section); 8] = [
    ("[INPUT]", Section::Variables(Role::Input)),
    ("[OUTPUT]", Section::Variables(Role::Output)),
    ("[ENV_INIT]", Section::Formulas(Player::Environment, Kind::Initial)),
    ("[SYS_INIT]", Section::Formulas(Player::System, Kind::Initial)),
    ("[ENV_TRANS]", Section::Formulas(Player::Environment, Kind::Safety)),
    ("[SYS_TRANS]", Section::Formulas(Player::System, Kind::Safety)),
    ("[ENV_LIVENESS]", Section::Formulas(Player::Environment, Kind::Justice)),
    ("[SYS_LIVENESS]", Section::Formulas(Player::System, Kind::Justice)),
];

fn named(heading: &str) -> Option<Section> {
    SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(heading)).map(|&(_, it)| it)
}

pub(crate) fn is_known_heading(line: &str) -> bool {
    named(line).is_some()
}

/// Each line with its section. Text before the first heading is a title, as in slugs.
pub(super) fn split<'a>(file: Piece<'a>, problems: &mut Problems) -> Vec<(Section, Piece<'a>)> {
    let mut words = Words { file, counts: None };
    let (mut lines, mut title) = (Vec::new(), None::<Piece>);
    let mut section: Option<Fallible<Section>> = None;
    let mut disabled: Option<Piece> = None;
    for raw in file.text.lines().map(|line| file.part(line.trim())) {
        let Some(line) = raw.lines().next() else {
            let heading = named(raw.text.trim_start_matches(['#', ' ', '\t']));
            let differs = heading.is_some_and(|it| section.is_some_and(|now| now.ok() != Some(it)));
            disabled = disabled.or(differs.then_some(raw));
            continue;
        };
        if let Some(known) = named(line.text) {
            (section, disabled) = (Some(Ok(known)), None);
        } else if is_mistyped(line.text, section.and_then(Result::ok), &mut words) {
            (section, disabled) = (Some(Err(problems.report(unknown(line)))), None);
        } else {
            match section {
                Some(Ok(section)) => lines.push((section, line)),
                Some(Err(Failed)) => {}
                None => {
                    title =
                        Some(title.map_or(line, |it| Piece { span: it.span.to(line.span), ..it }))
                }
            }
            if let Some(heading) = disabled.take() {
                problems.report(
                    Diagnostic::warning(
                        "this heading is a comment, but the lines below it are not",
                    )
                    .at(heading.span, "")
                    .at(line.span, "this belongs to the section before"),
                );
            }
        }
    }
    if let Some(title) = title {
        problems.report(match section {
            None => Diagnostic::error("expected a section heading such as `[INPUT]`")
                .at(file.part(title.text).span, ""),
            Some(_) => Diagnostic::warning("text before the first section is ignored")
                .at(title.span, "")
                .with_help("start a title with `#`, and put a formula below its heading"),
        });
    }
    lines
}

/// Whether a line that is no known heading was meant as a heading.
fn is_mistyped(line: &str, section: Option<Section>, words: &mut Words) -> bool {
    let is_plain = |c: char| c.is_ascii_alphabetic() || c == '_';
    let inside = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    if inside.is_some_and(|name| name.chars().all(is_plain)) {
        return true;
    }
    let looks_like_one = match section {
        // Brackets may group a formula, as in `[a & b] -> c`, but no formula is `[TWO WORDS]`.
        Some(Section::Formulas(..)) => inside.is_some_and(|it| {
            let is_shouted = it.chars().all(|c| c.is_ascii_uppercase() || matches!(c, '_' | ' '));
            is_shouted && it.split_whitespace().filter(|word| *word != "X").count() > 1
        }),
        _ => {
            let has_a_heading = || SECTIONS.iter().any(|(name, _)| line.contains(name));
            line.starts_with('[') || line.ends_with(']') && !line.contains('[') || has_a_heading()
        }
    };
    // An unused input may well be called `input`.
    let is_harmless =
        |meant| Some(meant) == section && line.chars().all(|c| c.is_ascii_lowercase());
    let resembles_one = resembled(line).is_some_and(|(_, meant)| !is_harmless(meant));
    (looks_like_one || resembles_one) && !words.is_a_variable(line)
}

/// The heading that a line spells, if case, punctuation and a slip or two are overlooked.
fn resembled(line: &str) -> Option<(&'static str, Section)> {
    if line.len() > 40 || line.contains(['\'', '!', '&', '^', '=', '@']) {
        return None;
    }
    let letters = |text: &str| -> String { text.chars().filter(|c| c.is_alphanumeric()).collect() };
    let written = letters(line);
    // `input1` and `inputA` are names, where `inputs` and `INPUTS` may be slips.
    let is_one_word = written.chars().all(|c| c.is_ascii_uppercase())
        || written.chars().skip(1).all(|c| c.is_ascii_lowercase()) && !line.contains("put_");
    let near = SECTIONS.iter().filter_map(|&(name, section)| {
        let wanted = letters(name);
        let distance = strsim::osa_distance(&written.to_uppercase(), &wanted);
        let tolerance = if is_one_word || line.starts_with('[') { 1 + wanted.len() / 8 } else { 0 };
        (distance <= tolerance).then_some((distance, name, section))
    });
    near.min_by_key(|it| it.0).map(|(_, name, section)| (name, section))
}

fn unknown(heading: Piece) -> Diagnostic {
    let names = SECTIONS.map(|(name, _)| name);
    let leading = names.into_iter().find(|name| heading.text.to_uppercase().contains(name));
    let help = if heading.text.ends_with("_INPUT]") {
        "synth has no counterpart of slugs' plug-ins for such inputs".into()
    } else if let Some(name) = leading {
        format!("`{name}` must stand alone on its line").into()
    } else if let Some((name, _)) = resembled(heading.text) {
        Advice::did_you_mean(heading.text, name).into()
    } else {
        Help::from(suggestion(heading.text, names))
    };
    Diagnostic::error(format!("unknown section `{:.60}`", heading.text))
        .at(heading.span, "")
        .or_help(help.otherwise(format!("there are {}", names.join(" "))))
}

/// How often each word is written, counted when first asked.
struct Words<'a> {
    file: Piece<'a>,
    /// For each word, whether it stands alone on a line, and how often it is written.
    counts: Option<rustc_hash::FxHashMap<&'a str, (bool, usize)>>,
}

impl Words<'_> {
    /// A name such as `output` is a variable after all if the file both declares and reads it.
    fn is_a_variable(&mut self, line: &str) -> bool {
        let file = self.file;
        let counts = self.counts.get_or_insert_with(|| {
            let mut counts = rustc_hash::FxHashMap::<&str, (bool, usize)>::default();
            for line in file.lines().filter(|line| !is_known_heading(line.text)) {
                let is_separator = |c: char| c.is_whitespace() || "'!~&|^()<>=+-*:".contains(c);
                for word in line.text.split(is_separator).filter(|word| !word.is_empty()) {
                    let entry = counts.entry(word).or_default();
                    *entry = (entry.0 || word == line.text, entry.1 + 1);
                }
            }
            counts
        });
        let name = line.trim_matches(['(', ')', '~', ' ']);
        counts.get(name).is_some_and(|&(is_declared, times)| is_declared && times > 1)
    }
}
