//! A `robot.toml` that has been checked, with every name resolved to an index.
//!
//! A value of a variable is a number: 0 or 1 for a Boolean, and for an enum the constant's position.
//! Angles are in degrees and speeds in degrees a second, unless a name says otherwise. In actions
//! and readings they are those of the part that a motor turns through its gears.

mod buttons;
mod calibration;
mod devices;
mod gears;
mod hub;
mod inputs;
mod note;
mod outputs;
mod picture;
mod words;

pub use buttons::{RemoteButton, StopButton};
pub use calibration::{ColorSample, HubSide};
pub(crate) use devices::USUAL_SPEED;
pub use devices::{
    Balance, Base, Button, Gains, Mode, Motor, MotorKind, Mover, Port, Quantity, Sensor,
    SensorKind, Stop,
};
pub use gears::Gears;
pub use hub::{Devices, Hub, Screen};
pub use inputs::{Band, Input, Mapping, Source, Timer};
pub use note::Note;
pub use outputs::{Action, Amount, Case, Led, Motion, Output, Side};
pub use picture::Picture;
use synth_spec::{ElementId, ElementKind, Spec, VarId};
use words::words;

/// What is plugged into a hub, where each input comes from, and what each output does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Robot {
    /// The brick or hub that runs the program.
    pub hub: Hub,
    /// The time between two steps of the controller.
    pub tick_ms: u32,
    /// What follows a broken assumption that is not among [`Robot::assumptions`].
    pub on_violation: Recovery,
    /// What follows the loss of a motor or sensor. Never [`Recovery::Recover`].
    pub on_unplug: Recovery,
    /// How a person ends the program.
    pub stop_button: StopButton,
    /// What the name of its Powered Up remote starts with. Without one, any remote will do.
    pub remote_name: Option<String>,
    /// What to build when the command line does not say. Never empty.
    pub targets: Vec<Target>,
    /// Whether the program prints every step.
    pub trace: bool,
    /// How the program gets onto the brick.
    pub flash: Flash,
    /// In the order of the file.
    pub motors: Vec<Motor>,
    /// In the order of the file.
    pub sensors: Vec<Sensor>,
    /// One for each `env` variable, in the specification's order.
    pub inputs: Vec<Input>,
    /// One for each `sys` variable, in the specification's order.
    pub outputs: Vec<Output>,
    /// The loop that keeps a two-wheeled robot upright.
    pub balance: Option<Balance>,
    /// Two wheels that are driven together.
    pub base: Option<Base>,
    /// The assumptions that have settings of their own.
    pub assumptions: Vec<Assumption>,
}

impl Default for Robot {
    /// An EV3 with nothing plugged in, and every top-level key at its default.
    fn default() -> Self {
        Self {
            hub: Hub::Ev3,
            tick_ms: 20,
            on_violation: Recovery::Halt,
            on_unplug: Recovery::Halt,
            stop_button: StopButton::Usual,
            remote_name: None,
            targets: vec![Target::Ev3dev],
            trace: false,
            flash: Flash::default(),
            motors: Vec::new(),
            sensors: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            balance: None,
            base: None,
            assumptions: Vec::new(),
        }
    }
}

impl Robot {
    /// No number in `robot.toml`, and no reading, is greater in magnitude. An open band ends here.
    pub const LIMIT: i64 = 1_000_000_000;

    /// How long a running motor goes on after the last tick that renewed it.
    pub fn dead_man_ms(&self) -> u32 {
        (5 * self.tick_ms).max(250)
    }

    /// How often the program wakes up: every tick, or more often for the balance loop.
    pub fn period_ms(&self) -> u32 {
        self.balance.as_ref().map_or(self.tick_ms, |balance| balance.tick_ms)
    }

    /// Each output's safe value.
    pub fn safe_values(&self) -> Vec<(VarId, i64)> {
        self.outputs.iter().map(|output| (output.variable, output.safe)).collect()
    }

    /// The name of each hook that is used, and whether an input uses it.
    pub fn hooks(&self) -> impl Iterator<Item = (&str, bool)> {
        let inputs = self.inputs.iter().filter_map(|input| match &input.source {
            Source::Hook(name) => Some((name.as_str(), true)),
            _ => None,
        });
        inputs
            .chain(self.outputs.iter().filter_map(|output| Some((output.hook.as_deref()?, false))))
    }

    /// Whether any input or output calls the user's own code.
    pub fn has_hooks(&self) -> bool {
        self.hooks().next().is_some()
    }

    /// Whether an input reads a Powered Up remote.
    pub fn has_remote(&self) -> bool {
        self.inputs.iter().any(|input| matches!(input.source, Source::Remote(_)))
    }

    /// Whether the controller has to go on after some broken assumption.
    pub fn recovers(&self) -> bool {
        self.on_violation == Recovery::Recover
            || self.assumptions.iter().any(|it| it.on_violation == Recovery::Recover)
    }

    /// The assumptions of `spec` that the controller has to recover from.
    pub fn tolerated(&self, spec: &Spec) -> Vec<ElementId> {
        let is_tolerated = |&id: &ElementId| {
            let own = self.assumptions.iter().find(|assumption| assumption.element == id);
            spec.element(id).kind == ElementKind::Assumption
                && own.map_or(self.on_violation, |own| own.on_violation) == Recovery::Recover
        };
        spec.element_ids().filter(is_tolerated).collect()
    }

    /// The justice assumptions that have a deadline, so that the controller must say when they hold.
    pub fn watched(&self) -> Vec<ElementId> {
        let watched = self.assumptions.iter().filter(|it| it.deadline_ms.is_some());
        watched.map(|assumption| assumption.element).collect()
    }

    /// Every action of every output.
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.outputs.iter().flat_map(Output::all_actions)
    }

    /// The greatest speed that an action asks of a motor by name, in the motor's own degrees.
    pub fn top_speed(&self, motor: usize) -> i64 {
        let own = self.actions().filter(|action| action.mover() == Some(Mover::Motor(motor)));
        let speeds = own.filter_map(|action| match *action {
            Action::Run { speed, .. } => Some(speed.magnitude()),
            Action::MoveTo { speed, .. } | Action::MoveBy { speed, .. } => Some(speed),
            _ => None,
        });
        self.motors.get(motor).map_or(0, |it| it.gears.motor_speed(speeds.max().unwrap_or(0)))
    }
}

words!(
    /// What the program does after a broken assumption or a lost device.
    #[non_exhaustive]
    Recovery {
        /// It stops the motors and ends.
        Halt = "halt",
        /// It stops the motors, forgets the controller's memory and starts again.
        Restart = "restart",
        /// The controller keeps its memory and goes on, or pauses until it can.
        Recover = "recover",
    }
);

words!(
    /// A kind of code that `synth build` emits.
    #[non_exhaustive]
    Target { Ev3dev = "ev3dev", Pybricks = "pybricks", C = "c", Rust = "rust", Python = "python" }
);

/// The `[flash]` table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flash {
    /// The brick, as ssh names it.
    pub host: Option<String>,
    /// A program and its arguments, in which `{file}` stands for the Pybricks program.
    pub upload: Option<Vec<String>>,
}

/// The settings of one assumption, from the `[assumptions]` table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// The assumption in the specification.
    pub element: ElementId,
    /// Its name there.
    pub name: String,
    /// Its line there.
    pub line: usize,
    /// What follows when it is broken.
    pub on_violation: Recovery,
    /// A justice assumption that has not held for this long counts as broken.
    pub deadline_ms: Option<u32>,
    /// The deadline's clock runs only while these hold, as for a [`Timer`].
    pub conditions: Vec<(usize, Vec<i64>)>,
}
