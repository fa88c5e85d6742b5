//! Random tasks, as trees and as text.

use std::fmt::{self, Display};

use fastrand::Rng;

pub(crate) const MOTORS: [&str; 2] = ["arm", "claw"];
pub(crate) const TICK_MS: usize = 20;

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// The input `a` or `b`, and the value that it must have.
    Input(usize, bool),
    /// `n = …`.
    Count(i64),
    Lamp,
    Ticks(usize),
    /// So many ticks, written in milliseconds.
    Time(usize),
    Or(Box<[Condition; 2]>),
}

pub(crate) type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Block(Block),
    /// A statement with the label `inside`.
    Labelled(Box<Statement>),
    Wait(Condition),
    Until(Condition, Block),
    If(Condition, Block, Block),
    Repeat(Option<usize>, Block),
    While(Condition, Block),
    Whenever(Vec<(Option<Condition>, Block)>),
    Together(Block),
    Either(Vec<Block>),
    AnyOrder(Block),
    Lamp(bool),
    /// `n = (n + 1) mod 3`.
    Count,
    /// `valve = … until …`.
    Keep(i64, Condition),
    Move(usize, i64),
    Run(usize, i64),
    Led(bool),
}

impl Statement {
    /// Whether nothing but cancelling ends it.
    pub(crate) fn is_endless(&self) -> bool {
        let endless = |block: &Block| block.iter().any(Self::is_endless);
        match self {
            Self::Repeat(None, _) | Self::Whenever(_) | Self::Run(..) => true,
            Self::Block(body) | Self::Repeat(_, body) | Self::AnyOrder(body) => endless(body),
            Self::Labelled(inner) => inner.is_endless(),
            Self::If(_, then, otherwise) => endless(then) && endless(otherwise),
            Self::Together(branches) => branches.iter().all(Self::is_endless),
            Self::Either(branches) => branches.iter().all(endless),
            _ => false,
        }
    }
}

impl Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Input(at, value) => {
                write!(out, "{}{}", ["!", ""][usize::from(*value)], ["a", "b"][*at])
            }
            Self::Count(count) => write!(out, "n = {count}"),
            Self::Lamp => write!(out, "lamp"),
            Self::Ticks(ticks) => write!(out, "{ticks} ticks"),
            Self::Time(ticks) => write!(out, "{} ms", ticks * TICK_MS),
            Self::Or(both) => write!(out, "{} | {}", both[0], both[1]),
        }
    }
}

pub(crate) fn braced(block: &Block) -> String {
    format!("{{ {} }}", Vec::from_iter(block.iter().map(Statement::to_string)).join(" "))
}

impl Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&match self {
            Self::Block(body) => braced(body),
            Self::Labelled(inner) => format!("inside: {inner}"),
            Self::Wait(condition) => format!("wait {condition};"),
            Self::Until(condition, body) => format!("until {condition} {}", braced(body)),
            Self::If(condition, a, b) => format!("if {condition} {} else {}", braced(a), braced(b)),
            Self::Repeat(None, body) => format!("repeat {}", braced(body)),
            Self::Repeat(Some(times), body) => format!("repeat {times} {}", braced(body)),
            Self::While(condition, body) => format!("while {condition} {}", braced(body)),
            Self::Whenever(branches) => {
                let branch = |(condition, body): &(Option<Condition>, Block)| match condition {
                    Some(condition) => format!("whenever {condition} {}", braced(body)),
                    None => braced(body),
                };
                Vec::from_iter(branches.iter().map(branch)).join(" else ")
            }
            Self::Together(branches) => format!("together {}", braced(branches)),
            Self::Either(all) => {
                format!("either {}", Vec::from_iter(all.iter().map(braced)).join(" or "))
            }
            Self::AnyOrder(items) => format!("any order {}", braced(items)),
            Self::Lamp(value) => format!("lamp = {value};"),
            Self::Count => "n = (n + 1) mod 3;".to_owned(),
            Self::Keep(value, end) => {
                format!("valve = {} until {end};", ["SHUT", "HOT", "COLD"][*value as usize])
            }
            Self::Move(motor, angle) => format!("{}.move_by({angle}, speed: 200);", MOTORS[*motor]),
            Self::Run(motor, speed) => format!("{}.run({speed});", MOTORS[*motor]),
            Self::Led(is_red) => format!("led({});", ["green", "red"][usize::from(*is_red)]),
        })
    }
}

pub(crate) struct Generator {
    pub(crate) rng: Rng,
    /// Whether it writes `either` and `any order`.
    pub(crate) chooses: bool,
}

/// What a branch may command: the two motors, and the valve.
pub(crate) type Devices = [bool; 3];

impl Generator {
    pub(crate) fn condition(&mut self) -> Condition {
        match self.rng.u8(..8) {
            0 => Condition::Count(self.rng.i64(0..3)),
            1 => Condition::Lamp,
            _ => Condition::Input(self.rng.usize(..2), self.rng.u8(..4) > 0),
        }
    }

    fn timed(&mut self) -> Condition {
        let ticks = self.rng.usize(1..5);
        let time = if self.rng.bool() { Condition::Ticks(ticks) } else { Condition::Time(ticks) };
        match self.rng.u8(..6) {
            0 | 1 => time,
            2 => Condition::Or(Box::new([self.condition(), time])),
            _ => self.condition(),
        }
    }

    pub(crate) fn block(&mut self, depth: usize, devices: Devices) -> Block {
        let mut block = Vec::new();
        for _ in 0..self.rng.usize(1..4) {
            if !block.last().is_some_and(Statement::is_endless) {
                block.push(self.statement(depth, devices));
            }
        }
        block
    }

    fn statement(&mut self, depth: usize, devices: Devices) -> Statement {
        if depth == 0 || self.rng.u8(..5) < 2 {
            return self.simple(devices);
        }
        let depth = depth - 1;
        match self.rng.u8(..if self.chooses { 14 } else { 11 }) {
            0 | 1 => Statement::Until(self.timed(), self.block(depth, devices)),
            2 => {
                Statement::If(self.condition(), self.block(depth, devices), self.block(0, devices))
            }
            3 => Statement::Repeat(Some(self.rng.usize(1..4)), self.block(depth, devices)),
            4 => Statement::Until(
                self.timed(),
                vec![Statement::Repeat(None, self.block(depth, devices))],
            ),
            5 => Statement::While(self.condition(), self.block(depth, devices)),
            6 | 7 => {
                let conditions = [Some(self.condition()), Some(self.condition()), None];
                let conditions = Vec::from_iter(conditions.into_iter().take(self.rng.usize(1..4)));
                let branches =
                    conditions.into_iter().map(|it| (it, self.block(depth.min(1), devices)));
                let whenever = Statement::Whenever(branches.collect());
                Statement::Until(self.timed(), vec![whenever])
            }
            8 | 9 => {
                let count = self.rng.usize(2..4);
                let owners = [(); 3].map(|()| self.rng.usize(..count));
                let own = |branch| [0, 1, 2].map(|it| devices[it] && owners[it] == branch);
                Statement::Together(
                    (0..count)
                        .map(|it| Statement::Block(self.block(depth.min(1), own(it))))
                        .collect(),
                )
            }
            10 => Statement::Labelled(Box::new(Statement::Block(self.block(depth, devices)))),
            11 | 12 => Statement::Either(vec![self.block(depth, devices), self.block(0, devices)]),
            _ => Statement::AnyOrder(
                (0..self.rng.usize(2..4)).map(|_| self.simple(devices)).collect(),
            ),
        }
    }

    fn simple(&mut self, devices: Devices) -> Statement {
        let (motor, sign) = (self.rng.usize(..2), if self.rng.u8(..4) == 0 { -1 } else { 1 });
        match self.rng.u8(..16) {
            0..4 if devices[motor] => Statement::Move(motor, 90 * sign),
            4 if devices[motor] => Statement::Run(motor, 100 * sign),
            5 if devices[motor] => {
                Statement::Until(self.timed(), vec![Statement::Run(motor, 100 * sign)])
            }
            6 | 7 if devices[2] => Statement::Keep(self.rng.i64(1..3), self.timed()),
            8 | 9 => Statement::Lamp(self.rng.bool()),
            10 | 11 => Statement::Count,
            12 => Statement::Led(self.rng.bool()),
            _ => Statement::Wait(self.timed()),
        }
    }
}
