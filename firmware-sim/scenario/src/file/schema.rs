//! A scenario file as TOML has it.

use std::collections::BTreeMap;

use serde::de::{self, value::SeqAccessDeserializer};
use serde::{Deserialize, Deserializer};
use toml::{Spanned, Value};

use synth_brick::Signal;

pub(super) type Seconds = Spanned<f64>;
pub(super) type Text = Spanned<String>;
pub(super) type Quantities = BTreeMap<Text, Value>;

/// Read first, so that a newer file is refused for its version and not for its keys.
#[derive(Deserialize)]
pub(super) struct Versioned {
    pub(super) version: Option<Spanned<i64>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "version")]
    _version: i64,
    pub(super) title: Option<String>,
    pub(super) duration: Seconds,
    #[serde(default)]
    pub(super) seed: u64,
    pub(super) world: Option<String>,
    #[serde(default)]
    pub(super) start: Quantities,
    #[serde(default)]
    pub(super) event: Vec<Spanned<Event>>,
    #[serde(default)]
    pub(super) expect: Vec<Spanned<Expect>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Event {
    pub(super) at: Option<Seconds>,
    pub(super) when: Option<Text>,
    pub(super) after: Option<Seconds>,
    #[serde(rename = "for")]
    pub(super) lasts: Option<Seconds>,
    pub(super) set: Option<Quantities>,
    pub(super) push: Option<Quantities>,
    pub(super) press: Option<Text>,
    pub(super) unplug: Option<Spanned<Value>>,
    pub(super) stall: Option<Spanned<Value>>,
    pub(super) bounce: Option<Spanned<Value>>,
    pub(super) glitch: Option<Spanned<Value>>,
    pub(super) freeze: Option<Spanned<Value>>,
    pub(super) late: Option<Seconds>,
    pub(super) kill: Option<Signal>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Expect {
    pub(super) name: Option<String>,
    pub(super) from: Option<Seconds>,
    pub(super) when: Option<Text>,
    pub(super) within: Option<Seconds>,
    #[serde(rename = "for")]
    pub(super) lasts: Option<Seconds>,
    pub(super) eventually: Option<Text>,
    pub(super) then: Option<Spanned<Texts>>,
    pub(super) always: Option<Text>,
    pub(super) never: Option<Text>,
    pub(super) finally: Option<Text>,
    pub(super) broken: Option<Text>,
    pub(super) says: Option<Text>,
}

/// One string, or a list of them. An untagged enum would lose the places of a list's strings.
#[derive(Debug)]
pub(super) enum Texts {
    One(String),
    Many(Vec<Text>),
}

impl<'de> Deserialize<'de> for Texts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::Many(Vec::new()))
    }
}

impl<'de> de::Visitor<'de> for Texts {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a condition in quotes, or a list of them")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self::One(text.into()))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Self, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Self::Many)
    }
}
