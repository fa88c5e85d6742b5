//! What each value of an output does.

use synth_spec::{Domain, VarId};

use super::devices::{Mover, Quantity, Stop};
use super::note::Note;
use super::picture::Picture;
use super::words::words;

/// The binding of one `sys` variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// The variable in the specification.
    pub variable: VarId,
    /// Its name.
    pub name: String,
    /// Its values.
    pub domain: Domain,
    /// The line of `robot.toml` that binds it.
    pub line: usize,
    /// The value that the first step prefers, and that is shown when the robot stops.
    pub safe: i64,
    /// In rising order of value.
    pub cases: Vec<Case>,
    /// The actions of every value that has no case.
    pub otherwise: Vec<Action>,
    /// The user's own function, by its name without `hook_`.
    pub hook: Option<String>,
}

impl Output {
    /// An output that does nothing, on line 0.
    pub fn new(variable: VarId, name: String, domain: Domain, safe: i64) -> Self {
        let (cases, otherwise) = (Vec::new(), Vec::new());
        Self { variable, name, domain, line: 0, safe, cases, otherwise, hook: None }
    }

    /// What happens when the output takes `value`.
    pub fn actions(&self, value: i64) -> &[Action] {
        let case = self.cases.iter().find(|case| case.value == value);
        case.map_or(&self.otherwise, |case| &case.actions)
    }

    /// The actions of all its values.
    pub fn all_actions(&self) -> impl Iterator<Item = &Action> {
        self.lists().flatten()
    }

    /// Whether `mover` goes on with its last action when this output comes back from a pause to the
    /// value that it had before. That value's actions on `mover` are then not repeated.
    ///
    /// This is so if each value that pauses anything pauses `mover`, and does nothing else to it.
    pub fn resumes(&self, mover: Mover) -> bool {
        let pausing = self.lists().filter(|list| list.iter().any(Action::is_pause));
        let mut pausing = pausing.peekable();
        pausing.peek().is_some()
            && pausing.all(|list| {
                list.iter().filter(|it| it.mover() == Some(mover)).eq([&Action::Pause(mover)])
            })
    }

    fn lists(&self) -> impl Iterator<Item = &[Action]> {
        self.cases.iter().map(|case| &case.actions[..]).chain([&self.otherwise[..]])
    }
}

/// The actions of one value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// A value of the output.
    pub value: i64,
    /// In the order in which they are done.
    pub actions: Vec<Action>,
}

impl Case {
    /// The case in which `value` does `actions`.
    pub fn new(value: i64, actions: Vec<Action>) -> Self {
        Self { value, actions }
    }
}

/// A speed or an angle in an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    /// This number.
    Fixed(i64),
    /// In proportion to the value of an integer output, rounded to the nearest whole number.
    Scaled {
        /// At the output's least value.
        from: i64,
        /// At its greatest.
        to: i64,
    },
}

impl Amount {
    /// What it is when an output with this domain has this value.
    pub fn at(self, domain: &Domain, value: i64) -> i64 {
        match self {
            Self::Fixed(number) => number,
            Self::Scaled { from, to } => {
                let (low, high) = domain.bounds();
                let steps = (high - low).max(1);
                from + ((value - low) * (to - from) + steps / 2).div_euclid(steps)
            }
        }
    }

    /// The greatest absolute value that it can have.
    pub fn magnitude(self) -> i64 {
        match self {
            Self::Fixed(number) => number.abs(),
            Self::Scaled { from, to } => from.abs().max(to.abs()),
        }
    }
}

/// One thing done to one device.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Turns a motor until its next action.
    Run {
        /// An index into the robot's motors.
        motor: usize,
        /// With a sign for the direction.
        speed: Amount,
        /// The most duty that it gets, in per cent. With a limit it is done once it stalls.
        torque: Option<i64>,
        /// Whether the motor's angle counts from where this run ends.
        zero: bool,
    },
    /// Turns a motor to an angle.
    MoveTo {
        /// An index into the robot's motors.
        motor: usize,
        /// Where to go.
        angle: Amount,
        /// Above 0.
        speed: i64,
        /// How it stops there.
        then: Stop,
        /// The most duty that it gets, in per cent. With a limit it is also done once it stalls.
        torque: Option<i64>,
    },
    /// Turns a motor by an angle: from the last target if its last action was a move, else from
    /// where it is.
    MoveBy {
        /// An index into the robot's motors.
        motor: usize,
        /// How far to go.
        angle: i64,
        /// Above 0.
        speed: i64,
        /// How it stops there.
        then: Stop,
        /// The most duty that it gets, in per cent. With a limit it is also done once it stalls.
        torque: Option<i64>,
    },
    /// Stops a motor.
    Stop {
        /// An index into the robot's motors.
        motor: usize,
        /// How it stops.
        how: Stop,
    },
    /// Makes a motor's angle 0, or the drive base's distance and heading.
    Zero(Mover),
    /// Holds an unfinished motion for as long as the output has this value.
    Pause(Mover),
    /// Drives the base in a straight line.
    Straight {
        /// Forward if positive.
        mm: i64,
        /// In millimetres a second.
        speed: i64,
        /// How the wheels stop at the end.
        then: Stop,
    },
    /// Turns the base, on the spot or along a circle.
    Arc {
        /// The change of heading, clockwise.
        degrees: i64,
        /// Of the circle that the middle of the axle follows: forward if positive.
        radius_mm: i64,
        /// Of the faster wheel, in millimetres a second.
        speed: i64,
        /// How the wheels stop at the end.
        then: Stop,
    },
    /// Drives the base until its next action.
    Cruise {
        /// In millimetres a second.
        speed: Amount,
        /// Clockwise, in degrees a second.
        steer: Amount,
    },
    /// Drives the base until its next action, and steers to keep a reading at a target.
    Follow {
        /// An index into the robot's sensors.
        sensor: usize,
        /// What is read from it.
        quantity: Quantity,
        /// The reading at which the base goes straight.
        target: i64,
        /// Thousandths of a degree a second, clockwise, for each unit above the target.
        gain: i64,
        /// Thousandths of a degree a second, clockwise, for each unit a second that it rises.
        damping: i64,
        /// In millimetres a second.
        speed: Amount,
    },
    /// Stops the base's wheels.
    StopBase(Stop),
    /// Lights one of the hub's LEDs.
    Led {
        /// Which one.
        side: Side,
        /// Its colour.
        color: Led,
    },
    /// Sounds a tone.
    Tone {
        /// Its pitch.
        hertz: i64,
        /// Its length.
        ms: i64,
    },
    /// Plays notes one after another, in place of the last tone or tune.
    Tune(Vec<Note>),
    /// Shows a text on the screen, in place of the last text or picture.
    Text(String),
    /// Shows a picture, which fills the screen, in place of the last text or picture.
    Picture(Picture),
    /// Switches the balance loop on or off.
    Balance(bool),
    /// Sets the speed of a balancing robot's wheels.
    Drive(Amount),
    /// Sets how a balancing robot turns, in per cent of duty to the right.
    Turn(Amount),
    /// Moves the base with a limit on each wheel's torque. It is done once each has arrived or stalls.
    Gently {
        /// An [`Action::Straight`], [`Action::Arc`] or [`Action::Cruise`].
        motion: Box<Action>,
        /// The most duty that a wheel gets, in per cent.
        torque: i64,
    },
}

/// What an action does to its mover's `done`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// `done` falls, and rises when the motion ends by itself.
    Ends,
    /// `done` falls, and stays down until the next action.
    Endless,
    /// `done` rises.
    Stops,
}

impl Action {
    /// The motor or drive base that it names.
    pub fn mover(&self) -> Option<Mover> {
        match *self {
            Self::Run { motor, .. }
            | Self::MoveTo { motor, .. }
            | Self::MoveBy { motor, .. }
            | Self::Stop { motor, .. } => Some(Mover::Motor(motor)),
            Self::Zero(mover) | Self::Pause(mover) => Some(mover),
            Self::Straight { .. }
            | Self::Arc { .. }
            | Self::Cruise { .. }
            | Self::Follow { .. }
            | Self::Gently { .. }
            | Self::StopBase(_) => Some(Mover::Base),
            _ => None,
        }
    }

    /// The motion that it starts, in place of its mover's last one.
    pub fn motion(&self) -> Option<Motion> {
        match self {
            Self::Run { torque: None, .. } | Self::Cruise { .. } | Self::Follow { .. } => {
                Some(Motion::Endless)
            }
            Self::Run { .. }
            | Self::MoveTo { .. }
            | Self::MoveBy { .. }
            | Self::Straight { .. }
            | Self::Arc { .. }
            | Self::Gently { .. } => Some(Motion::Ends),
            Self::Stop { .. } | Self::StopBase(_) => Some(Motion::Stops),
            _ => None,
        }
    }

    /// The motion inside an [`Action::Gently`], and otherwise itself.
    pub fn plain(&self) -> &Self {
        if let Self::Gently { motion, .. } = self { motion } else { self }
    }

    /// Whether it is a [`Action::Pause`].
    pub fn is_pause(&self) -> bool {
        matches!(self, Self::Pause(_))
    }

    /// Its torque limit, if it has one.
    pub fn torque(&self) -> Option<i64> {
        match *self {
            Self::Run { torque, .. }
            | Self::MoveTo { torque, .. }
            | Self::MoveBy { torque, .. } => torque,
            Self::Gently { torque, .. } => Some(torque),
            _ => None,
        }
    }
}

words!(
    /// The colour of an LED.
    #[non_exhaustive]
    Led { Off = "off", Green = "green", Red = "red", Amber = "amber" }
);

words!(
    /// One of the two LEDs.
    Side { Left = "left", Right = "right" }
);
