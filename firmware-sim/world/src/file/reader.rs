//! Collects the parts of a world, and what is wrong with them.

use std::ops::Range;

use synth_spec::{Diagnostic, FileId, Help, Span};
use toml::Spanned;

use super::schema::{self, Name, Table};
use crate::body::Body;
use crate::joint::JointRange;
use crate::motor::Gear;
use crate::number::Number;
use crate::parts::is_reserved;
use crate::{hint, toml_error};

/// The report stores every part in each of its frames, so their number is limited.
const MOST_PARTS: usize = 200;
/// Scenarios keep these names for the specification and the brick.
const SCENARIO_NAMES: [&str; 6] = ["spec", "motor", "motors", "led", "program", "time"];

pub(super) struct Reader {
    file: FileId,
    /// What has been read so far. After an error it is incomplete, and must not be run.
    pub(super) body: Body,
    errors: Vec<Diagnostic>,
    /// The names of the parts so far, such as `car` in `car.floor`.
    names: Vec<Name>,
    /// The ports that have been given something to move, each with its place in the file.
    loads: Vec<Name>,
}

impl Reader {
    pub(super) fn new(file: FileId) -> Self {
        Self { file, body: Body::default(), errors: vec![], names: vec![], loads: vec![] }
    }

    pub(super) fn finish(mut self) -> Result<Body, Vec<Diagnostic>> {
        self.errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        if self.errors.is_empty() { Ok(self.body) } else { Err(self.errors) }
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span { file: self.file, start: range.start, end: range.end }
    }

    pub(super) fn error(&self, at: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(at), "here")
    }

    pub(super) fn refuse(&mut self, at: Range<usize>, message: impl Into<String>) {
        self.errors.push(self.error(at, message));
    }

    pub(super) fn advise(&mut self, at: Range<usize>, message: String, help: impl Into<Help>) {
        self.errors.push(self.error(at, message).or_help(help));
    }

    pub(super) fn refused(&self, error: &toml::de::Error) -> Diagnostic {
        let (message, help) = toml_error(error);
        self.error(error.span().unwrap_or_default(), message).or_help(help)
    }

    /// The position of `name` among `known`.
    pub(super) fn choose(&mut self, name: &Name, noun: &str, known: &[&str]) -> Option<usize> {
        let found = known.iter().position(|known| known == name.get_ref());
        if found.is_none() {
            let help = hint(name.get_ref(), known.iter().copied());
            self.advise(name.span(), format!("there is no {noun} `{name}`"), help);
        }
        found
    }

    /// Checks that `name` is a plain word, which a scenario's conditions can use.
    pub(super) fn word(&mut self, name: &Name) -> String {
        let text = name.get_ref();
        let first = text.chars().next().is_some_and(|first| !first.is_ascii_digit());
        if !first || !text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            let help = "use the letters a to z, digits and `_`, and start with a letter";
            self.advise(name.span(), format!("scenarios cannot spell the name `{name}`"), help);
        }
        text.clone()
    }

    /// Records a part's name, and refuses one that is reserved or taken.
    pub(super) fn declare(&mut self, name: &Name) -> String {
        if is_reserved(name.get_ref(), &self.body.motors)
            || SCENARIO_NAMES.contains(&name.get_ref().as_str())
        {
            self.advise(name.span(), format!("the name `{name}` is reserved"), "choose another");
        } else if let Some(first) = self.names.iter().find(|first| *first == name) {
            let error = self.error(name.span(), format!("two parts are named `{name}`"));
            self.errors.push(error.at(self.span(first.span()), "also here"));
        }
        self.names.push(name.clone());
        self.word(name)
    }

    /// A table's entries as they stand in the file.
    pub(super) fn in_order<'a, T>(&mut self, table: &'a Table<T>) -> Vec<(&'a Name, &'a T)> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        if let Some((name, _)) = entries.get(MOST_PARTS) {
            self.refuse(name.span(), format!("a table holds at most {MOST_PARTS} entries"));
        }
        entries.truncate(MOST_PARTS);
        entries
    }

    /// Connects a part to the motor on `port`.
    pub(super) fn gear(&mut self, port: &Name, per_turn: &Spanned<Number>) -> Gear {
        let ratio = per_turn.get_ref().0 / 360.0;
        if ratio.abs() < 1e-6 {
            self.refuse(per_turn.span(), "`per_turn` cannot be 0: the motor would move nothing");
        }
        let motor =
            self.body.motors.iter().position(|it| it.letter().to_string() == *port.as_ref());
        if motor.is_none() {
            let help = "name a port that `[motors]` lists";
            self.advise(port.span(), format!("there is no motor on port `{port}`"), help);
        } else if let Some(first) = self.loads.iter().find(|first| *first == port) {
            let error =
                self.error(port.span(), format!("motor {port} is given two things to move"));
            self.errors.push(error.at(self.span(first.span()), "also here"));
        }
        self.loads.push(port.clone());
        Gear { motor: motor.unwrap_or(0), ratio }
    }

    pub(super) fn joint_names(&self) -> Vec<String> {
        self.body.joints.iter().map(|joint| joint.name.clone()).collect()
    }

    pub(super) fn joint(&mut self, name: &Name) -> usize {
        let names = self.joint_names();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        self.choose(name, "joint", &names).unwrap_or(0)
    }

    pub(super) fn joint_range(&mut self, range: &schema::JointRange) -> JointRange {
        JointRange { joint: self.joint(&range.joint), within: range.within }
    }

    /// Refuses a key that is there although `owner` has no use for it.
    pub(super) fn forbid<T>(&mut self, value: &Option<Spanned<T>>, key: &str, owner: &str) {
        if let Some(value) = value {
            self.advise(value.span(), format!("`{key}` means nothing for {owner}"), "remove it");
        }
    }
}
