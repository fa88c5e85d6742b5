//! ev3dev's `tacho-motor` driver.
//!
//! Set-points do nothing until the next command, except the duty cycle in `run-direct`. The driver knows
//! nothing of programs: when one dies, the last command stays in force.
//!
//! With [`Limits`], runs and moves follow a ramp, as they do under Pybricks.

mod ramp;
mod regulator;
mod servo;
#[cfg(test)]
mod tests;

pub(crate) use ramp::Limits;
use ramp::Ramp;
use regulator::Regulator;
use synth_wiring::Stop;

use super::Errno;
use synth_world::{Drive, MotorKind, Shaft};

/// A motor that is running, at whatever speed, and has been slower than this many degrees a second...
const STALL_SPEED: f64 = 5.0;
/// ...for this long, is stalled.
const STALL_MS: u32 = 100;
/// The same two for Pybricks, which also waits until the motor gets full power.
const PYBRICKS_STALL_SPEED: f64 = 20.0;
const PYBRICKS_STALL_MS: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    RunForever,
    RunToAbsPos,
    RunToRelPos,
    RunTimed,
    RunDirect,
    Stop,
    Reset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setpoint {
    Speed,
    DutyCycle,
    Position,
    Time,
    RampUp,
    RampDown,
}

/// What the last command started. Angles and speeds are the shaft's own, whatever the polarity.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Motion {
    Idle(Drive),
    Holding(f64),
    Running { speed: f64, ms_left: Option<i64>, then: Stop },
    Moving { target: f64, speed: f64, then: Stop },
    Direct,
}

#[derive(Debug)]
pub(crate) struct Tacho {
    pub(crate) kind: MotorKind,
    pub(crate) stop_action: Stop,
    pub(crate) inversed: bool,
    /// With the polarity applied as it was when each was written.
    setpoints: [i64; 6],
    motion: Motion,
    /// Where a relative move starts from, if the last command was one too.
    relative_target: Option<f64>,
    regulator: Regulator,
    /// Those of Pybricks, if that controls the motor.
    pub(crate) limits: Option<Limits>,
    /// The plan that it follows under Pybricks, during a run or a move, and on 4 while it holds.
    ramp: Option<Ramp>,
    /// As last measured.
    shaft: Shaft,
    /// The shaft's angle at position 0.
    zero: f64,
    blocked_ms: u32,
    /// What the virtual hub of Pybricks does to the windings, and for how many more milliseconds that counts.
    imposed: (Drive, u32),
    /// For how long it has been told to turn, without a break.
    pub(crate) driven_ms: u64,
}

impl Tacho {
    pub(super) fn new(kind: MotorKind, shaft: Shaft) -> Self {
        Self {
            kind,
            stop_action: Stop::Coast,
            inversed: false,
            setpoints: [0; 6],
            motion: Motion::Idle(Drive::Coast),
            relative_target: None,
            regulator: Regulator::new(kind.max_speed()),
            limits: None,
            ramp: None,
            shaft,
            zero: shaft.angle,
            blocked_ms: 0,
            imposed: (Drive::Coast, 0),
            driven_ms: 0,
        }
    }

    pub(crate) fn driver_name(&self) -> &'static str {
        match self.kind {
            MotorKind::Large => "lego-ev3-l-motor",
            MotorKind::Medium => "lego-ev3-m-motor",
            MotorKind::Small => "spike-small-motor",
            MotorKind::Angular => "spike-angular-motor",
            MotorKind::Technic => "technic-motor",
        }
    }

    pub(crate) fn max_speed(&self) -> i64 {
        self.kind.max_speed() as i64
    }

    pub(crate) fn set(&mut self, setpoint: Setpoint, value: i64) -> Result<(), Errno> {
        let range = match setpoint {
            Setpoint::Speed => -self.max_speed()..=self.max_speed(),
            Setpoint::DutyCycle => -100..=100,
            Setpoint::Position => i32::MIN.into()..=i32::MAX.into(),
            Setpoint::Time => 0..=i32::MAX.into(),
            Setpoint::RampUp | Setpoint::RampDown => 0..=60_000,
        };
        if !range.contains(&value) {
            return Err(Errno::Invalid);
        }
        self.setpoints[setpoint as usize] = value * self.sign_of(setpoint);
        Ok(())
    }

    pub(crate) fn get(&self, setpoint: Setpoint) -> i64 {
        self.setpoints[setpoint as usize] * self.sign_of(setpoint)
    }

    fn sign(&self) -> i64 {
        if self.inversed { -1 } else { 1 }
    }

    fn sign_of(&self, setpoint: Setpoint) -> i64 {
        let signed = matches!(setpoint, Setpoint::Speed | Setpoint::DutyCycle | Setpoint::Position);
        if signed { self.sign() } else { 1 }
    }

    pub(crate) fn position(&self) -> i64 {
        (self.shaft.angle - self.zero).round() as i64 * self.sign()
    }

    pub(crate) fn set_position(&mut self, position: i64) {
        self.zero = self.shaft.angle - (position * self.sign()) as f64;
    }

    /// Replaces the limit that Pybricks has for it.
    pub(crate) fn set_acceleration(&mut self, acceleration: i64) {
        if let Some(limits) = &mut self.limits {
            limits.acceleration = acceleration as f64;
        }
    }

    pub(crate) fn speed(&self) -> i64 {
        self.shaft.speed.round() as i64 * self.sign()
    }

    pub(crate) fn running(&self) -> bool {
        !matches!(self.motion, Motion::Idle(_) | Motion::Holding(_))
    }

    pub(crate) fn holding(&self) -> bool {
        matches!(self.motion, Motion::Holding(_))
    }

    pub(crate) fn stalled(&self) -> bool {
        let patience = if self.limits.is_some() { PYBRICKS_STALL_MS } else { STALL_MS };
        self.running() && self.blocked_ms >= patience
    }

    /// What `done()` gives under Pybricks. On 4, a motor that holds is done only while it is near its angle.
    pub(crate) fn done(&self) -> bool {
        match (self.motion, self.ramp) {
            (Motion::Holding(target), Some(ramp)) => ramp.arrived(target, self.shaft),
            _ => !self.regulated(),
        }
    }

    /// What `load()` gives under Pybricks 4, during a run, a move or a hold.
    pub(crate) fn load(&self) -> i64 {
        let load = self.ramp.and_then(|ramp| ramp.servo).map_or(0.0, |servo| servo.load());
        load as i64 * self.sign()
    }

    /// Whether a run or a move is going on.
    pub(crate) fn regulated(&self) -> bool {
        matches!(self.motion, Motion::Running { .. } | Motion::Moving { .. })
    }

    /// The plan that a new run or move would go on from: the present one, or else the shaft itself.
    pub(crate) fn ramp(&self) -> Option<Ramp> {
        self.ramp.or(self.limits.map(|limits| Ramp::new(limits, self.shaft)))
    }

    /// Whether it is told to turn.
    pub(crate) fn driven(&self) -> bool {
        match self.motion {
            Motion::Running { speed, .. } | Motion::Moving { speed, .. } => speed != 0.0,
            Motion::Direct => self.setpoints[Setpoint::DutyCycle as usize] != 0,
            Motion::Idle(_) | Motion::Holding(_) => false,
        }
    }

    pub(crate) fn command(&mut self, command: Command) {
        let setpoint = |setpoint: Setpoint| self.setpoints[setpoint as usize];
        let (speed, then) = (setpoint(Setpoint::Speed) as f64, self.stop_action);
        let position = setpoint(Setpoint::Position) as f64;
        let relative = self.relative_target.unwrap_or(self.shaft.angle) + position;
        let moving = |target| Motion::Moving { target, speed: speed.abs(), then };
        let motion = match command {
            Command::RunForever => Motion::Running { speed, ms_left: None, then },
            Command::RunTimed => {
                Motion::Running { speed, ms_left: Some(setpoint(Setpoint::Time)), then }
            }
            Command::RunToAbsPos => moving(self.zero + position),
            Command::RunToRelPos => moving(relative),
            Command::RunDirect => Motion::Direct,
            Command::Stop => {
                stopped(then, self.ramp.and_then(Ramp::held).unwrap_or(self.shaft.angle))
            }
            Command::Reset => {
                let limits = self.limits.map(|limits| limits.reset(self.kind));
                return *self = Self { limits, ..Self::new(self.kind, self.shaft) };
            }
        };
        self.relative_target = (command == Command::RunToRelPos).then_some(relative);
        self.start(motion);
    }

    fn start(&mut self, motion: Motion) {
        if std::mem::discriminant(&motion) != std::mem::discriminant(&self.motion) {
            self.regulator.reset();
        }
        self.motion = motion;
        self.ramp = match motion {
            Motion::Holding(angle) => {
                let ramp = self.ramp().filter(|ramp| ramp.servo.is_some());
                ramp.map(|ramp| Ramp { planned: Shaft { angle, speed: 0.0 }, ..ramp })
            }
            _ => self.ramp().filter(|_| self.regulated()),
        };
    }

    /// One millisecond of the kernel's timer, which runs whether or not the cable is in.
    pub(super) fn count_down(&mut self) {
        if let Motion::Running { ms_left: Some(left), then, .. } = &mut self.motion {
            *left -= 1;
            if *left < 0 {
                let motion = stopped(*then, self.shaft.angle);
                self.start(motion);
            }
        }
    }

    /// Takes what the encoder measures.
    pub(super) fn measure(&mut self, shaft: Shaft) {
        self.shaft = shaft;
        self.driven_ms = if self.driven() { self.driven_ms + 1 } else { 0 };
        let blocked = match &mut self.ramp {
            Some(ramp) => {
                ramp.measure(shaft);
                let strains = ramp.lags(shaft) || ramp.servo.is_some_and(|it| it.is_wound_up());
                strains && shaft.speed.abs() < PYBRICKS_STALL_SPEED
            }
            None => self.running() && shaft.speed.abs() < STALL_SPEED,
        };
        self.blocked_ms = if blocked { self.blocked_ms.saturating_add(1) } else { 0 };
        if let Motion::Moving { target, then, .. } = self.motion
            && self.ramp.map_or(regulator::arrived(target, shaft), |r| r.arrived(target, shaft))
        {
            self.start(stopped(then, target));
        }
    }

    /// What to do to the windings for the next millisecond.
    pub(super) fn regulate(&mut self) -> Drive {
        let (own, (imposed, ms_left)) = (self.own_drive(), self.imposed);
        self.imposed.1 = ms_left.saturating_sub(1);
        if ms_left > 0 { imposed } else { own }
    }

    /// Lets the real motor control of Pybricks take the place of ours for a moment. With no millivolts, it coasts.
    pub(crate) fn impose(&mut self, millivolts: Option<i64>, ms: u32) {
        let duty = |millivolts| Drive::Duty(millivolts as f64 / 1000.0 / servo::battery(self.kind));
        self.imposed = (millivolts.map_or(Drive::Coast, duty), ms);
    }

    fn own_drive(&mut self) -> Drive {
        if let Some(ramp) = &mut self.ramp {
            let before = ramp.planned.speed;
            let target = match self.motion {
                Motion::Running { speed, ms_left, .. } => {
                    ramp.run(speed, ms_left, self.shaft);
                    None
                }
                Motion::Moving { target, speed, .. } => {
                    ramp.seek(target, speed, self.shaft);
                    Some(target)
                }
                _ => Some(ramp.planned.angle),
            };
            let most = ramp.limits.acceleration;
            let acceleration = ((ramp.planned.speed - before) / ramp::STEP).clamp(-most, most);
            return match &mut ramp.servo {
                Some(servo) => servo.follow(ramp.planned, acceleration, target, self.shaft),
                None => self.regulator.follow(ramp.planned, self.shaft),
            };
        }
        match self.motion {
            Motion::Idle(drive) => drive,
            Motion::Holding(target) => self.regulator.hold(target, self.shaft),
            Motion::Running { speed: 0.0, .. } => {
                self.regulator.reset();
                Drive::Duty(0.0)
            }
            Motion::Running { speed, .. } => self.regulator.run(speed, self.shaft),
            Motion::Moving { target, speed, .. } => self.regulator.seek(target, speed, self.shaft),
            Motion::Direct => {
                Drive::Duty(self.setpoints[Setpoint::DutyCycle as usize] as f64 / 100.0)
            }
        }
    }
}

/// The commands that the built-in program and Pybricks give, each with its set-points.
impl Tacho {
    pub(crate) fn stop(&mut self, how: Stop) {
        self.stop_action = how;
        self.command(Command::Stop);
    }

    pub(crate) fn run_timed(&mut self, speed: i64, ms: i64, then: Stop) -> Result<(), Errno> {
        self.set(Setpoint::Speed, speed)?;
        self.set(Setpoint::Time, ms)?;
        self.stop_action = then;
        self.command(Command::RunTimed);
        Ok(())
    }

    pub(crate) fn run_to(&mut self, speed: i64, position: i64, then: Stop) -> Result<(), Errno> {
        self.set(Setpoint::Speed, speed)?;
        self.set(Setpoint::Position, position)?;
        self.stop_action = then;
        self.command(Command::RunToAbsPos);
        Ok(())
    }

    /// Ends all control, and leaves the windings as they are.
    pub(crate) fn abandon(&mut self) -> Result<(), Errno> {
        match self.regulate() {
            Drive::Duty(duty) => self.run_direct((duty * 100.0) as i64 * self.sign()),
            _ => Ok(()),
        }
    }

    pub(crate) fn run_direct(&mut self, duty: i64) -> Result<(), Errno> {
        self.set(Setpoint::DutyCycle, duty)?;
        self.command(Command::RunDirect);
        Ok(())
    }
}

fn stopped(how: Stop, angle: f64) -> Motion {
    match how {
        Stop::Coast => Motion::Idle(Drive::Coast),
        Stop::Brake => Motion::Idle(Drive::Brake),
        Stop::Hold => Motion::Holding(angle),
    }
}
