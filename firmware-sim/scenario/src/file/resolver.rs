//! Looks up a scenario's names and checks its numbers, collecting every mistake.

use std::ops::Range;
use std::path::Path;

use synth_spec::{Diagnostic, ElementKind, FileId, Help, Sources, Span, Spec};
use synth_wiring::{Button, RemoteButton, Source};
use toml::{Spanned, Value};

use super::error_at;
use super::schema::{self, Quantities, Seconds, Text, Texts};
use crate::condition::Condition;
use crate::event::{Action, Event};
use crate::expectation::{self, Claim, Expectation};
use crate::names::Names;
use crate::{LONGEST_SECONDS, Scenario, hint, seconds};
use synth_brick::{Battery, Port, Remote};
use synth_world::{Quantity, SensorKind, World};

const FARTHEST_PUSH: f64 = 10_000.0;
const PRESS_MS: u64 = 200;

/// Turns a file into a scenario. It goes on after a mistake, so as to report them all.
pub(super) struct Resolver<'a> {
    sources: &'a Sources,
    file: FileId,
    names: Names<'a>,
    duration: u64,
    errors: Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(
        sources: &'a Sources,
        file: FileId,
        spec: &'a Spec,
        world: &'a World,
    ) -> Self {
        Self { sources, file, names: Names::new(spec, world), duration: 0, errors: Vec::new() }
    }

    pub(super) fn scenario(mut self, file: &schema::File) -> Result<Scenario, Vec<Diagnostic>> {
        self.duration = self.time(&file.duration);
        let path = &self.sources.file(self.file).name;
        let stem = Path::new(path).file_stem().unwrap_or_default();
        let scenario = Scenario {
            title: file.title.clone().unwrap_or(stem.to_string_lossy().into_owned()),
            file: path.clone(),
            text: self.sources.file(self.file).text.clone(),
            seed: file.seed,
            deadline: None,
            world: self.names.world.clone(),
            duration: self.duration,
            start: self.quantities(&file.start, false),
            events: file.event.iter().filter_map(|event| self.event(event)).collect(),
            expectations: file
                .expect
                .iter()
                .filter_map(|expect| self.expectation(expect))
                .collect(),
        };
        self.errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        if self.errors.is_empty() { Ok(scenario) } else { Err(self.errors) }
    }

    fn refuse<T>(
        &mut self,
        at: Range<usize>,
        message: impl Into<String>,
        help: Option<Help>,
    ) -> Option<T> {
        self.errors.push(error_at(self.file, at, message, help));
        None
    }

    fn time(&mut self, seconds: &Seconds) -> u64 {
        if !(0.0..=LONGEST_SECONDS).contains(seconds.get_ref()) {
            self.refuse::<()>(
                seconds.span(),
                format!("a time is from 0 to {LONGEST_SECONDS} seconds"),
                None,
            );
        }
        (seconds.get_ref().clamp(0.0, LONGEST_SECONDS) * 1000.0).round() as u64
    }

    /// A time that must come while the scenario runs. The default is its start.
    fn moment(&mut self, moment: Option<&Seconds>) -> u64 {
        let Some(moment) = moment else { return 0 };
        let time = self.time(moment);
        if time > self.duration {
            let message = format!("the scenario ends before this, at {}", seconds(self.duration));
            self.refuse::<()>(moment.span(), message, Some("raise its `duration`".into()));
        }
        time
    }

    fn forbid<T>(&mut self, value: Option<&Spanned<T>>, message: &str) {
        if let Some(value) = value {
            self.refuse::<()>(value.span(), message, None);
        }
    }

    /// The single entry of `given`. A table with none of `keys`, or with several, is refused.
    fn only<T>(
        &mut self,
        at: Range<usize>,
        mut given: Vec<Option<T>>,
        what: &str,
        keys: &str,
    ) -> Option<T> {
        if given.len() != 1 {
            let message = format!("{what} needs exactly one of {keys}");
            return self.refuse(at, message, None);
        }
        given.pop()?
    }

    fn condition(&mut self, text: &Text) -> Option<Condition> {
        let mistake = match Condition::parse(text.get_ref(), &self.names) {
            Ok(condition) => return Some(condition),
            Err(mistake) => mistake,
        };
        // An escape such as `\"` shifts the offsets, so then the whole string is marked.
        let written = &self.sources.file(self.file).text[text.span()];
        let start = written.find(text.get_ref().as_str()).map(|offset| text.span().start + offset);
        let at =
            start.map_or(text.span(), |start| start + mistake.at.start..start + mistake.at.end);
        self.refuse(at, mistake.message, mistake.help)
    }

    /// Tries each setting on a copy of the world.
    fn quantities(&mut self, table: &Quantities, put_back: bool) -> Vec<(String, Quantity)> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut world = self.names.world.clone();
        let mut settings = Vec::new();
        for (key, value) in entries {
            for (name, value) in flatten(key.get_ref(), value) {
                match try_setting(&mut world, &name, value, put_back) {
                    Ok(value) => settings.push((name, value)),
                    Err(message) => {
                        let help =
                            self.names.find(&name).is_none().then(|| self.names.hint_to_set(&name));
                        self.refuse::<()>(key.span(), message, help);
                    }
                }
            }
        }
        settings
    }

    /// Checks that each quantity is a number that can be changed.
    fn pushes(&mut self, table: &Quantities) -> Vec<(String, f64)> {
        let mut pushes = Vec::new();
        for (key, value) in table {
            for (name, value) in flatten(key.get_ref(), value) {
                let tried = match value {
                    _ if name == Battery::NAME => Err(format!("`{name}` is not pushed; use `set`")),
                    Some(Quantity::Number(by)) if by.abs() <= FARTHEST_PUSH => {
                        self.names.world.clone().push(&name, 0.0).map(|()| by)
                    }
                    _ => Err(format!("`{name}` is pushed by a number within ±{FARTHEST_PUSH}")),
                };
                match tried {
                    Ok(by) => pushes.push((name, by)),
                    Err(message) => {
                        let unknown = self.names.find(&name).is_none();
                        let help = unknown.then(|| self.names.hint_to_set(&name));
                        self.refuse::<()>(key.span(), message, help);
                    }
                }
            }
        }
        pushes
    }

    /// A port on which the world has something that `fits`.
    fn port(
        &mut self,
        value: &Spanned<Value>,
        what: &str,
        fits: impl Fn(&World, Port) -> bool,
    ) -> Option<Port> {
        let text = value.get_ref().as_str().map_or(value.get_ref().to_string(), str::to_owned);
        match self.names.world.port(&text) {
            Some(port) if fits(self.names.world, port) => Some(port),
            Some(port) => {
                self.refuse(value.span(), format!("the world has no {what} on port {port}"), None)
            }
            None => self.refuse(value.span(), "a port is \"A\" to \"F\", or 1 to 4", None),
        }
    }

    fn event(&mut self, event: &Spanned<schema::Event>) -> Option<Event> {
        let (place, event) = (event.span(), event.get_ref());
        if event.at.is_none() && event.when.is_none() {
            self.refuse::<()>(place.clone(), "an event needs `at` or `when`", None);
        }
        self.forbid(
            event.after.as_ref().filter(|_| event.when.is_none()),
            "`after` goes with `when`",
        );
        let instant = event.push.is_some() || event.late.is_some() || event.kill.is_some();
        self.forbid(
            event.lasts.as_ref().filter(|_| instant),
            "`for` does not go with `push`, `late` or `kill`",
        );
        let at = self.moment(event.at.as_ref());
        let when = event.when.as_ref().and_then(|when| self.condition(when));
        let after = event.after.as_ref().map_or(0, |after| self.time(after));
        let lasts = event
            .lasts
            .as_ref()
            .map(|lasts| self.time(lasts))
            .or(event.press.as_ref().map(|_| PRESS_MS));
        let actions = self.actions(event);
        let keys = "`set`, `push`, `press`, `unplug`, `stall`, `bounce`, `glitch`, `freeze`, `late` and `kill`";
        Some(Event { at, when, after, lasts, action: self.only(place, actions, "an event", keys)? })
    }

    fn actions(&mut self, event: &schema::Event) -> Vec<Option<Action>> {
        let motor =
            |world: &World, port| matches!(port, Port::Motor(port) if world.motor(port).is_some());
        let kind = |world: &World, port| {
            if let Port::Sensor(port) = port { world.sensor(port) } else { None }
        };
        let sensor = |world: &World, port| kind(world, port).is_some();
        let touch = |world: &World, port| kind(world, port).is_some_and(SensorKind::is_switch);
        let device = |world: &World, port| motor(world, port) || sensor(world, port);
        let actions =
            [
                event
                    .set
                    .as_ref()
                    .map(|set| Some(Action::Set(self.quantities(set, event.lasts.is_some())))),
                event.push.as_ref().map(|push| Some(Action::Push(self.pushes(push)))),
                event.press.as_ref().map(|button| self.press(button)),
                event.unplug.as_ref().map(|port| match port.get_ref().as_str() {
                    Some(Remote::NAME) => Some(Action::LoseRemote(true)),
                    _ => Some(Action::Unplug(self.port(port, "device", device)?, true)),
                }),
                event.stall.as_ref().map(|port| {
                    Some(Action::Stall(self.port(port, "motor", motor)?.index(), true))
                }),
                event.bounce.as_ref().map(|port| {
                    Some(Action::Bounce(self.port(port, "touch sensor", touch)?.index(), true))
                }),
                event.glitch.as_ref().map(|port| {
                    Some(Action::Glitch(self.port(port, "sensor", sensor)?.index(), true))
                }),
                event.freeze.as_ref().map(|port| {
                    Some(Action::Freeze(self.port(port, "sensor", sensor)?.index(), true))
                }),
                event.late.as_ref().map(|late| Some(Action::Late(self.time(late)))),
                event.kill.map(|signal| Some(Action::Kill(signal))),
            ];
        actions.into_iter().flatten().collect()
    }

    /// A button of the brick, or of the Powered Up remote.
    fn press(&mut self, text: &Text) -> Option<Action> {
        let own = Button::WORDS.iter().map(|&(word, it)| (word.into(), Action::Press(it, true)));
        let remote = RemoteButton::WORDS
            .iter()
            .map(|&(word, it)| (format!("{}.{word}", Remote::NAME), Action::PressRemote(it, true)));
        let is_remote = text.get_ref().starts_with(Remote::NAME);
        let all: Vec<_> = if is_remote { remote.collect() } else { own.collect() };
        let found = all.iter().find(|(word, _)| word == text.get_ref());
        found.map(|(_, action)| action.clone()).or_else(|| {
            let help = hint(text.get_ref(), all.iter().map(|(word, _)| word.as_str()));
            self.refuse(text.span(), format!("there is no button `{text}`"), Some(help))
        })
    }

    fn expectation(&mut self, expect: &Spanned<schema::Expect>) -> Option<Expectation> {
        let (at, expect) = (expect.span(), expect.get_ref());
        self.forbid(
            expect.lasts.as_ref().filter(|_| expect.eventually.is_none()),
            "`for` goes with `eventually`",
        );
        self.forbid(
            expect.then.as_ref().filter(|_| expect.eventually.is_none()),
            "`then` goes with `eventually`",
        );
        let from = self.moment(expect.from.as_ref());
        let when = expect.when.as_ref().and_then(|when| self.condition(when));
        let within = expect.within.as_ref().map(|within| self.time(within));
        let claims = self.claims(expect);
        let keys = "`eventually`, `always`, `never`, `finally`, `broken` and `says`";
        let claim = self.only(at.clone(), claims, "an expectation", keys)?;
        let line = self.sources.line(Span { file: self.file, start: at.start, end: at.end });
        let place = format!("{}:{line}", self.sources.file(self.file).name);
        let name = expect.name.clone().unwrap_or_else(|| match &claim {
            Claim::Eventually(all, _) => {
                let texts = Vec::from_iter(all.iter().map(|condition| &*condition.text));
                format!("eventually {}", texts.join(", then "))
            }
            Claim::Throughout(condition, true) => format!("always {}", condition.text),
            Claim::Throughout(condition, false) => format!("never {}", condition.text),
            Claim::Finally(condition) => format!("finally {}", condition.text),
            Claim::Broken(name) => format!("the assumption `{name}` breaks"),
            Claim::Says(text) => format!("the program says \"{text}\""),
        });
        Some(Expectation { name, place, claim, from, when, within })
    }

    fn claims(&mut self, expect: &schema::Expect) -> Vec<Option<Claim>> {
        let lasts = expect.lasts.as_ref().map_or(0, |lasts| self.time(lasts));
        let claims = [
            expect.eventually.as_ref().map(|text| {
                Some(Claim::Eventually(self.sequence(text, expect.then.as_ref())?, lasts))
            }),
            expect.always.as_ref().map(|text| Some(Claim::Throughout(self.condition(text)?, true))),
            expect.never.as_ref().map(|text| Some(Claim::Throughout(self.condition(text)?, false))),
            expect.finally.as_ref().map(|text| Some(Claim::Finally(self.condition(text)?))),
            expect.broken.as_ref().map(|name| Some(Claim::Broken(self.assumption(name)?))),
            expect.says.as_ref().map(|text| Some(Claim::Says(text.get_ref().clone()))),
        ];
        claims.into_iter().flatten().collect()
    }

    /// The condition of an `eventually`, and those of its `then`.
    fn sequence(&mut self, first: &Text, then: Option<&Spanned<Texts>>) -> Option<Vec<Condition>> {
        let later = match then.map(|then| (then.span(), then.get_ref())) {
            None => Vec::new(),
            Some((span, Texts::One(text))) => vec![Spanned::new(span, text.clone())],
            Some((_, Texts::Many(texts))) => texts.clone(),
        };
        let all = Vec::from_iter([first].into_iter().chain(&later).map(|it| self.condition(it)));
        all.into_iter().collect()
    }

    fn assumption(&mut self, name: &Text) -> Option<String> {
        let assumptions = self
            .names
            .spec
            .elements
            .iter()
            .filter(|element| element.kind == ElementKind::Assumption);
        let known = assumptions.map(|element| element.name.as_str());
        if known.clone().any(|known| expectation::names(name.get_ref(), known)) {
            return Some(name.get_ref().clone());
        }
        let message = format!("the specification has no assumption `{name}`");
        self.refuse(name.span(), message, Some(hint(name.get_ref(), known)))
    }
}

fn try_setting(
    world: &mut World,
    name: &str,
    value: Option<Quantity>,
    put_back: bool,
) -> Result<Quantity, String> {
    let value = value.ok_or(format!("`{name}` takes a number, a word, true or false"))?;
    if name == Battery::NAME {
        let (low, high) = Source::Battery.bounds().unwrap_or_default();
        return match value {
            Quantity::Number(it) if (low as f64..=high as f64).contains(&it) => Ok(value),
            _ => Err(format!("`{name}` is a number from {low} to {high}, not `{value}`")),
        };
    }
    let old = world.get(name);
    world.set(name, &value)?;
    if put_back && old.is_none_or(|old| world.set(name, &old).is_err()) {
        return Err(format!("`{name}` cannot be put back, so `for` does not suit it"));
    }
    Ok(value)
}

/// Dotted keys arrive as tables. A value that no quantity can have is `None`.
fn flatten(name: &str, value: &Value) -> Vec<(String, Option<Quantity>)> {
    let quantity = match value {
        Value::Table(table) => {
            return table
                .iter()
                .flat_map(|(key, value)| flatten(&format!("{name}.{key}"), value))
                .collect();
        }
        Value::Boolean(value) => Some(Quantity::Bool(*value)),
        Value::Integer(value) => Some(Quantity::Number(*value as f64)),
        Value::Float(value) => Some(Quantity::Number(*value)),
        Value::String(word) => Some(Quantity::Name(word.clone())),
        Value::Array(_) | Value::Datetime(_) => None,
    };
    vec![(name.to_owned(), quantity)]
}
