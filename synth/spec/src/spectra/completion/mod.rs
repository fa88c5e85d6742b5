//! What can be typed next, for an editor. A text that is being typed seldom parses, so the place is
//! judged from the tokens before it, and the names come from those declarations that do parse.

mod names;
mod place;
mod words;

use std::path::Path;

use self::names::Names;
use self::place::Place;
use super::lower::{MOTIONS, verbs};
use super::{library, parser};
use crate::{Files, WIRING};

/// One word that fits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// The word.
    pub text: String,
    /// What it is.
    pub kind: Kind,
    /// Its declaration, an example or its range; or nothing.
    pub detail: String,
    /// A sentence about it, or nothing.
    pub help: String,
}

/// What a [`Completion`] is, the likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The name of an argument, which a colon follows.
    Key,
    /// What follows a device and a dot in a condition.
    Reading,
    /// Also a define, a parameter, a task or a label.
    Variable,
    /// A motor, a sensor, or a part of the hub.
    Device,
    /// A constant of an enumeration, a colour, or a word that an action takes.
    Value,
    /// An action, a part, a predicate or a pattern.
    Call,
    /// A type.
    Type,
    /// A word of the language.
    Keyword,
}

/// What `robot.toml` lets a specification name.
#[derive(Debug, Default)]
pub struct Equipment {
    /// Whatever can stand before a dot.
    pub devices: Vec<Device>,
    /// Which of `base`, `led`, `screen`, `speaker` and `balance` can act.
    pub actors: Vec<&'static str>,
    /// The words that each key takes, such as `coast` for `then`.
    pub words: Vec<(&'static str, Vec<&'static str>)>,
}

/// A name before a dot.
#[derive(Debug)]
pub struct Device {
    /// The name.
    pub name: String,
    /// What it is, and where it is plugged in.
    pub detail: String,
    /// Each reading, with its range.
    pub readings: Vec<(&'static str, String)>,
    /// The values of its `color`.
    pub colors: Vec<String>,
    /// Whether it is a motor that actions may name, or the drive base.
    pub moves: bool,
}

impl Completion {
    fn new(text: &str, kind: Kind, detail: &str) -> Self {
        Self { text: text.to_owned(), kind, detail: detail.to_owned(), help: String::new() }
    }
}

fn plain<'a>(kind: Kind, words: impl IntoIterator<Item = &'a str>) -> Vec<Completion> {
    words.into_iter().map(|word| Completion::new(word, kind, "")).collect()
}

/// What fits after `before`, which is the decoded start of the file at `path`. The text is that part of
/// `before` which a completion replaces.
pub fn complete<'a>(
    path: &Path,
    files: &dyn Files,
    before: &'a str,
    equipment: &Equipment,
) -> (&'a str, Vec<Completion>) {
    let Some((typed, tokens)) = place::split(before) else { return ("", Vec::new()) };
    let Some(names) = Names::read(path, files, before, &tokens) else { return ("", Vec::new()) };
    let nothing = Equipment::default();
    let equipment = if names.is_wired { equipment } else { &nothing };
    let mut all = Offer { names, equipment }.at(place::of(&tokens, &equipment.devices));
    all.sort_by_key(|it| it.kind);
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|it| seen.insert(it.text.clone()));
    (typed, all)
}

struct Offer<'a> {
    names: Names,
    equipment: &'a Equipment,
}

impl Offer<'_> {
    fn at(&self, place: Place) -> Vec<Completion> {
        let keywords = |words: &[&str]| plain(Kind::Keyword, words.iter().copied());
        match place {
            Place::Words(words) => keywords(&words),
            Place::Declaration => {
                keywords(&parser::DECLARATIONS).into_iter().map(words::explained).collect()
            }
            Place::Import { is_quoted } => {
                let quote = if is_quoted { "" } else { "\"" };
                let paths = [WIRING, library::IMPORT].map(|it| format!("{quote}{it}{quote}"));
                plain(Kind::Value, paths.iter().map(String::as_str))
            }
            Place::Type => [self.names.types.clone(), keywords(&["boolean", "Int"])].concat(),
            Place::Statement(more) => self.statements(more),
            Place::Operand(more) => [self.operands(), keywords(&more)].concat(),
            Place::Action(device) => match self.device(device) {
                Some(device) if device.moves && device.name == "base" => self.actions("base"),
                Some(device) if device.moves => self.actions("motor"),
                _ => Vec::new(),
            },
            Place::Reading(device) => self.readings(device),
            Place::Fold => keywords(&words::FOLDS),
            Place::Color(device) => {
                let colors = self.device(device).into_iter().flat_map(|it| &it.colors);
                [plain(Kind::Value, colors.map(String::as_str)), self.names.locals.clone()].concat()
            }
            Place::PartArgument => {
                let Equipment { devices, words, .. } = self.equipment;
                let colors = devices.iter().flat_map(|it| &it.colors).map(String::as_str);
                let words = words.iter().flat_map(|it| it.1.iter().copied());
                [self.operands(), plain(Kind::Value, colors.chain(words))].concat()
            }
            Place::Key(call) => plain(Kind::Key, words::keys(call).iter().copied()),
            Place::Argument(key) => match self.equipment.words.iter().find(|it| it.0 == key) {
                Some((_, words)) => {
                    [plain(Kind::Value, words.iter().copied()), self.names.locals.clone()].concat()
                }
                None => self.operands(),
            },
        }
    }

    fn device(&self, name: &str) -> Option<&Device> {
        self.equipment.devices.iter().find(|it| it.name == name)
    }

    fn devices(&self, fits: fn(&Device) -> bool) -> Vec<Completion> {
        let devices = self.equipment.devices.iter().filter(|it| fits(it));
        devices.map(|it| Completion::new(&it.name, Kind::Device, &it.detail)).collect()
    }

    fn operands(&self) -> Vec<Completion> {
        let Names { locals, operands, .. } = &self.names;
        let truth = plain(Kind::Keyword, ["true", "false"]);
        [locals.clone(), operands.clone(), self.devices(|_| true), truth].concat()
    }

    fn statements(&self, more: &[&'static str]) -> Vec<Completion> {
        let whole = |word| if word == "any" { "any order" } else { word };
        let keywords = more.iter().copied().chain(parser::STATEMENTS.map(whole));
        let mut all =
            Vec::from_iter(plain(Kind::Keyword, keywords).into_iter().map(words::explained));
        all.extend(self.equipment.actors.iter().flat_map(|actor| self.actions(actor)));
        all.extend(self.devices(|it| it.moves));
        [all, self.names.locals.clone(), self.names.statements.clone()].concat()
    }

    fn actions(&self, actor: &str) -> Vec<Completion> {
        let completion = |(_, verb, example, end)| Completion {
            help: format!("An action, which {end}."),
            ..Completion::new(verb, Kind::Call, &format!("{verb}({example})"))
        };
        verbs().filter(|it| it.0 == actor).map(completion).collect()
    }

    fn readings(&self, name: &str) -> Vec<Completion> {
        let Some(device) = self.device(name) else { return Vec::new() };
        let motions = match name {
            "base" if device.moves => &MOTIONS[..],
            _ if device.moves || name == "motors" => &MOTIONS[..1],
            _ => &[],
        };
        let motions = motions.iter().map(|&it| (it, "while a task commands such a move"));
        let readings = device.readings.iter().map(|(word, range)| (*word, range.as_str()));
        readings.chain(motions).map(|it| Completion::new(it.0, Kind::Reading, it.1)).collect()
    }
}
