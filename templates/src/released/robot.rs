//! A robot, as the templates of synth 0.1.0 took it. Each item is like the one of its name in
//! `synth-wiring`, with a word of `robot.toml` in place of each enum.
#![allow(missing_docs, reason = "`synth-wiring` documents each item")]

use crate::Text;

pub struct Robot {
    pub tick_ms: u32,
    pub dead_man_ms: u32,
    pub restart_on_violation: bool,
    pub restart_on_unplug: bool,
    pub trace: bool,
    pub motors: Vec<Motor>,
    pub sensors: Vec<Sensor>,
    pub inputs: Vec<Input>,
    pub timers: Vec<Timer>,
    pub outputs: Vec<Output>,
    pub balance: Option<Balance>,
}

pub struct Motor {
    pub name: Text,
    pub port: char,
    pub medium: bool,
    pub sign: i8,
    pub stop: &'static str,
    pub top_speed: i64,
}

pub struct Sensor {
    pub name: Text,
    pub port: u8,
    pub kind: &'static str,
    pub driver: &'static str,
    pub sign: i8,
    pub mode: Option<Mode>,
}

pub struct Mode {
    pub word: &'static str,
    /// The driver's name for it.
    pub ev3dev: &'static str,
    /// The method that reads it.
    pub pybricks: &'static str,
    pub settle_ms: u32,
}

pub enum Source {
    Button(&'static str),
    Sensor(usize),
    Motor(usize, &'static str),
    Timer(usize),
    Balance(&'static str),
    Hook(String),
}

/// A setting that does not apply is 0.
pub struct Input {
    pub name: Text,
    pub source: Source,
    /// The least reading, the greatest, and the value.
    pub bands: Vec<(i64, i64, i64)>,
    pub otherwise: i64,
    pub keep_last: bool,
    pub per: i64,
    pub limits: (i64, i64),
    pub modulo: i64,
    pub hysteresis: i64,
    pub debounce_ticks: u32,
}

pub struct Timer {
    pub conditions: Vec<(usize, Vec<i64>)>,
    pub since: Option<usize>,
}

pub struct Output {
    pub name: Text,
    pub safe: i64,
    pub cases: Vec<Case>,
    pub otherwise: Vec<Action>,
    pub hook: Option<String>,
}

pub struct Case {
    pub name: Text,
    pub value: i64,
    pub actions: Vec<Action>,
}

pub enum Action {
    Run { motor: usize, speed: i64 },
    Move { motor: usize, how: &'static str, angle: i64, speed: i64, then: &'static str },
    Stop { motor: usize, how: &'static str },
    Led { side: usize, color: &'static str },
    Tone { hertz: i64, ms: i64 },
    Balance { setting: &'static str, amount: i64 },
}

pub struct Balance {
    pub gyro: usize,
    pub left: usize,
    pub right: usize,
    pub tick_ms: u32,
    pub fall_deg: i64,
    pub gains: [(&'static str, f64); 5],
}
