//! Finds what a name in the file stands for, among the devices that are plugged in.

use std::collections::BTreeMap;

use synth_spec::{Diagnostic, Span};

use super::document::{self, Checked, Item};
use crate::{Base, Button, Mode, Mover, Quantity, RemoteButton, Robot, Source};

/// What `read` can name besides a device. No device may have one of these names.
pub(super) const RESERVED: [&str; 3] = ["button", "balance", "timer_ms"];
/// `read` can name these too, unless a device has the name.
pub(super) const GROUPS: [&str; 4] = ["base", "motors", "battery", "remote"];

/// The longest tick at which a speed can be corrected often enough to hold a course.
const LONGEST_CONTROL_TICK_MS: u32 = 50;

/// A robot whose devices have been read, and whose inputs and outputs are being read.
pub(super) struct Plugged {
    pub(super) robot: Robot,
    /// The hub's buttons that are read, and where the file says so.
    pub(super) buttons: Vec<(Button, Span)>,
    /// What is read from each sensor, and where the file says so.
    readings: BTreeMap<usize, Vec<(Quantity, Span)>>,
}

impl Plugged {
    pub(super) fn new(robot: Robot) -> Self {
        Self { robot, buttons: Vec::new(), readings: BTreeMap::new() }
    }

    fn motor_names(&self) -> Vec<&str> {
        self.robot.motors.iter().map(|motor| motor.name.as_str()).collect()
    }

    fn sensor_names(&self) -> Vec<&str> {
        self.robot.sensors.iter().map(|sensor| sensor.name.as_str()).collect()
    }

    pub(super) fn motor(&self, item: Item) -> Checked<usize> {
        document::find("motor", item.text()?, item.span, &self.motor_names())
    }

    pub(super) fn sensor(&self, item: Item) -> Checked<usize> {
        document::find("sensor", item.text()?, item.span, &self.sensor_names())
    }

    /// A motor that an action may name.
    pub(super) fn free_motor(&self, item: Item) -> Checked<usize> {
        let motor = self.motor(item)?;
        let (driver, cure) = if self.is_base_wheel(motor) {
            ("the drive base", "move it with `straight`, `turn`, `drive` or `follow`")
        } else if self.is_balance_wheel(motor) {
            ("the balance loop", "steer it with `balance`, `drive` and `turn`")
        } else {
            return Ok(motor);
        };
        Err(item
            .error(format!("{driver} drives this motor"), "no action may name it")
            .with_help(cure))
    }

    /// The drive base, or a motor that an action may name.
    pub(super) fn mover(&self, item: Item) -> Checked<Mover> {
        let (name, motors) = (item.text()?, self.motor_names());
        if motors.contains(&name) {
            return self.free_motor(item).map(Mover::Motor);
        }
        if name == "base" {
            return self.base(item.span).map(|_| Mover::Base);
        }
        let choice = |mover| match mover {
            Mover::Motor(motor) => (motors[motor], mover),
            Mover::Base => ("base", mover),
        };
        let choices = Vec::from_iter(self.movers().into_iter().map(choice));
        document::choose("motor", name, item.span, &choices)
    }

    /// The drive base, and every motor that an action may name.
    pub(super) fn movers(&self) -> Vec<Mover> {
        let is_free = |&motor: &usize| !self.is_base_wheel(motor) && !self.is_balance_wheel(motor);
        let motors = (0..self.robot.motors.len()).filter(is_free).map(Mover::Motor);
        self.robot.base.iter().map(|_| Mover::Base).chain(motors).collect()
    }

    fn is_base_wheel(&self, motor: usize) -> bool {
        self.robot.base.as_ref().is_some_and(|base| [base.left, base.right].contains(&motor))
    }

    fn is_balance_wheel(&self, motor: usize) -> bool {
        self.robot.balance.as_ref().is_some_and(|it| [it.left, it.right].contains(&motor))
    }

    pub(super) fn base(&self, at: Span) -> Checked<&Base> {
        self.robot.base.as_ref().ok_or_else(|| {
            Diagnostic::error("this robot has no drive base")
                .at(at, "this needs one")
                .with_help("add `[base]`, with `left`, `right`, `wheel_mm` and `track_mm`")
        })
    }

    pub(super) fn require_balance(&self, at: Span) -> Checked<()> {
        self.robot.balance.as_ref().map(|_| ()).ok_or_else(|| {
            Diagnostic::error("this robot has no balance loop")
                .at(at, "this needs one")
                .with_help("add `[balance]`, with `gyro`, `left` and `right`")
        })
    }

    /// `what` corrects a motor's speed in every tick.
    pub(super) fn require_short_tick(&self, what: &str, at: Span) -> Checked<()> {
        if self.robot.tick_ms <= LONGEST_CONTROL_TICK_MS {
            return Ok(());
        }
        Err(Diagnostic::error(format!("`tick_ms` is too long for {what}"))
            .at(at, "this corrects a motor's speed in every tick")
            .with_help(format!("set `tick_ms` to {LONGEST_CONTROL_TICK_MS} or less")))
    }

    pub(super) fn modes(&self, sensor: usize) -> &'static [Mode] {
        self.robot.hub.devices().modes(self.robot.sensors[sensor].kind)
    }

    /// Notes that something reads `quantity`, and gives the sensor a mode that serves all its readers.
    pub(super) fn measure(&mut self, sensor: usize, quantity: Quantity, at: Span) -> Checked<()> {
        let modes = self.modes(sensor);
        let needs_light = self.robot.sensors[sensor].colors.is_some();
        let readings = self.readings.entry(sensor).or_default();
        let serves_all = |mode: &&Mode| {
            let mut all = readings.iter().map(|(quantity, _)| quantity).chain([&quantity]);
            all.all(|quantity| mode.quantities().contains(quantity))
                && (!needs_light || matches!(mode, Mode::Rgb | Mode::Hsv))
        };
        let sensor = &mut self.robot.sensors[sensor];
        if let Some(&mode) = modes.iter().find(serves_all) {
            sensor.mode = Some(mode);
            readings.push((quantity, at));
            return Ok(());
        }
        let (first, first_at) = readings.first().copied().unwrap_or((quantity, at));
        Err(Diagnostic::error(format!("`{}` is read in two ways", sensor.name.escape_debug()))
            .at(at, format!("this reads `{}`", quantity.word()))
            .at(first_at, format!("this reads `{}`", first.word()))
            .with_help(
                "a sensor keeps one mode for a whole run, since switching gives stale values",
            ))
    }

    /// What a text such as `"eye.color"` reads.
    pub(super) fn source(&mut self, item: Item) -> Checked<Source> {
        let text = item.text()?;
        let (device, quantity) = text.rsplit_once('.').unwrap_or((text, ""));
        let mut choices = self.choices(device, item)?;
        let words = Vec::from_iter(choices.iter().map(|(word, _)| *word));
        let hub = self.robot.hub.devices();
        let is_button = Button::WORDS.iter().any(|(word, _)| *word == quantity);
        if device == "button" && is_button && !words.contains(&quantity) {
            return Err(item
                .error(
                    format!("a program on {} cannot read this button", hub.title),
                    "not on this hub",
                )
                .with_help(format!("it can read {}", document::list(words.iter()))));
        }
        if quantity.is_empty() {
            let whole = words.iter().map(|word| format!("{}.{word}", device.escape_debug()));
            return Err(item
                .error("this does not say what to read", "a dot and a quantity must follow")
                .with_help(format!("the choices are {}", document::list(whole))));
        }
        let (_, source) =
            choices.swap_remove(document::find("quantity", quantity, item.span, &words)?);
        match &source {
            &Source::Button(button) => self.buttons.push((button, item.span)),
            &Source::Sensor(sensor, quantity) => self.measure(sensor, quantity, item.span)?,
            Source::Done(movers) | Source::Stalled(movers) if matches!(movers[..], [Mover::Motor(motor)] if self.is_base_wheel(motor)) =>
            {
                return Err(item
                    .error("the drive base drives this motor", "its wheels move together")
                    .with_help(format!("read \"base.{quantity}\"")));
            }
            _ => {}
        }
        Ok(source)
    }

    /// What can follow the dot after `device`.
    pub(super) fn choices(&self, device: &str, item: Item) -> Checked<Vec<(&'static str, Source)>> {
        let (sensors, motors) = (self.sensor_names(), self.motor_names());
        let all = [&sensors[..], &motors, &RESERVED, &GROUPS].concat();
        let index = document::find("device", device, item.span, &all)?;
        let of_movers = |movers: Vec<Mover>| {
            [("done", Source::Done(movers.clone())), ("stalled", Source::Stalled(movers))]
        };
        if index < sensors.len() {
            let mut choices = Vec::new();
            for &quantity in self.modes(index).iter().flat_map(|mode| mode.quantities()) {
                let choice = (quantity.word(), Source::Sensor(index, quantity));
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
            return Ok(choices);
        }
        let motor = index - sensors.len();
        Ok(match device {
            _ if motor < motors.len() => {
                let own =
                    [("angle", Source::MotorAngle(motor)), ("speed", Source::MotorSpeed(motor))];
                [own, of_movers(vec![Mover::Motor(motor)])].concat()
            }
            "button" => {
                let buttons = self.robot.hub.devices().all_buttons();
                buttons.map(|button| (button.word(), Source::Button(button))).collect()
            }
            "battery" => vec![("voltage_mv", Source::Battery)],
            "remote" if self.robot.hub.devices().remote => {
                RemoteButton::WORDS.iter().map(|&(word, it)| (word, Source::Remote(it))).collect()
            }
            "remote" => {
                let hub = self.robot.hub.devices().title;
                return Err(item
                    .error(format!("{hub} cannot connect to a Powered Up remote"), "this reads one")
                    .with_help("the infrared remote is read through an `infrared` sensor"));
            }
            "balance" => {
                self.require_balance(item.span)?;
                vec![("fallen", Source::Fallen), ("tilt", Source::Tilt)]
            }
            "base" => {
                self.base(item.span)?;
                let own = [("distance_mm", Source::Distance), ("heading", Source::Heading)];
                [own, of_movers(vec![Mover::Base])].concat()
            }
            "motors" => of_movers(self.movers()).into(),
            _ => return Err(item.error("a timer has no parts", "write \"timer_ms\"")),
        })
    }
}
