//! What a robot asks for that its platform cannot give.
//!
//! These are warnings rather than errors, since the program still runs: more slowly, or with late ticks.

mod deadlines;

use synth_spec::{Advice, Change, Diagnostic, Spec};

use crate::{Action, Base, Hub, Motor, Robot, SensorKind, Target};

/// The longest move that Pybricks 4 plans.
const LONGEST_MOVE_SECONDS: i64 = 536;
/// Pybricks 4 waits while it asks an NXT ultrasonic sensor: four bytes of nine bits, at 10 kHz.
const NXT_SONAR_MS: u32 = 4;

/// What falls short, and what to do about it.
struct Shortfall {
    what: String,
    help: String,
    cure: Option<Cure>,
}

/// Another number for whichever of `keys` an action has.
struct Cure {
    keys: &'static [&'static str],
    old: i64,
    new: i64,
}

impl Cure {
    fn proposals(self, observed: &str, output: &str) -> Vec<Advice> {
        let Self { keys, old, new } = self;
        let advice = |&key: &&str| {
            let within = vec!["outputs".to_owned(), output.to_owned()];
            let sentence =
                format!("{observed}: in robot.toml, give `{key}` {new} in place of {old}");
            Advice::new(sentence, [Change::Adjust { within, key: key.to_owned(), old, new }])
        };
        keys.iter().map(advice).collect()
    }
}

impl Robot {
    /// A warning for each speed, torque or tick that the program for `target` will not keep to. `spec` is the
    /// specification that this robot was read against.
    pub fn shortfalls(&self, spec: &Spec, target: Target) -> Vec<Diagnostic> {
        if !matches!(target, Target::Ev3dev | Target::Pybricks) {
            return Vec::new();
        }
        let on_pybricks = target == Target::Pybricks;
        let mut warnings = Vec::<Diagnostic>::new();
        for output in &self.outputs {
            for action in output.all_actions() {
                let found = self
                    .of_motor(action)
                    .or_else(|| on_pybricks.then(|| self.under_pybricks(action)).flatten());
                let Some(Shortfall { what, help, cure }) = found else { continue };
                if warnings.iter().all(|known| known.message != what) {
                    let span = spec.variable(output.variable).span;
                    let warning = Diagnostic::warning(what).at(span, "this output asks for it");
                    let proposals = cure.map(|it| it.proposals(&help, &output.name));
                    warnings.push(warning.with_help(help).proposing(proposals.unwrap_or_default()));
                }
            }
        }
        let ticks = [self.traced_over_bluetooth(), self.slow_sensors()].into_iter().flatten();
        let ticks = ticks.filter(|_| on_pybricks);
        warnings.extend(ticks.map(|it| Diagnostic::warning(it.what).with_help(it.help)));
        warnings
    }

    /// The motor that an action turns, and how fast its part at most. For a gentle base that is a wheel.
    fn turning(&self, action: &Action) -> Option<(&Motor, i64)> {
        match *action {
            Action::Run { motor, speed, .. } => Some((&self.motors[motor], speed.magnitude())),
            Action::MoveTo { motor, speed, .. } | Action::MoveBy { motor, speed, .. } => {
                Some((&self.motors[motor], speed))
            }
            Action::Gently { ref motion, .. } => {
                let base = self.base.as_ref()?;
                let speed = outer_wheel(base, motion)? / base.gears.ratio();
                Some((&self.motors[base.left], speed as i64))
            }
            _ => None,
        }
    }

    /// What the motor itself cannot do, on any platform.
    fn of_motor(&self, action: &Action) -> Option<Shortfall> {
        let ((Motor { name, kind, gears, .. }, speed), torque) =
            (self.turning(action)?, action.torque()?);
        let (least, reached) =
            (kind.least_torque(), gears.at_most(kind.max_speed() * torque / 100));
        if torque < least {
            return Some(Shortfall {
                cure: Some(Cure { keys: &["torque"], old: torque, new: least }),
                what: format!(
                    "`torque = {torque}` may not overcome the friction of the motor `{name}` itself"
                ),
                help: format!("below {least}, it may be `stalled` and `done` although it is free"),
            });
        }
        (speed > reached).then(|| Shortfall {
            cure: None,
            what: format!(
                "with `torque = {torque}`, the motor `{name}` cannot reach {speed} degrees a second"
            ),
            help: format!("a torque limit limits the speed too, here to less than {reached}"),
        })
    }

    fn under_pybricks(&self, action: &Action) -> Option<Shortfall> {
        if let Some(base) = &self.base
            && let Some(speed) = outer_wheel(base, action)
        {
            let [left, right] =
                [base.left, base.right].map(|it| self.motors[it].kind.pybricks_speed());
            let [asked, top] = [speed, left.min(right) as f64].map(|it| it / base.degrees_per_mm());
            let (asked, top) = (asked.round(), top.floor());
            return (speed > left.min(right) as f64).then(|| Shortfall {
                cure: None,
                what: format!(
                    "on Pybricks a wheel of the drive base goes {top} mm a second, not {asked}"
                ),
                help: "the base keeps its course, at that lower speed".into(),
            });
        }
        // A motor with a torque limit is driven by its duty, and Pybricks plans nothing for it.
        let (Motor { name, kind, gears, .. }, speed) =
            self.turning(action).filter(|_| action.torque().is_none())?;
        let top = gears.at_most(kind.pybricks_speed());
        match *action {
            Action::MoveBy { angle, .. } if angle.abs() > LONGEST_MOVE_SECONDS * speed.min(top) => {
                Some(Shortfall {
                    cure: None,
                    what: format!("Pybricks 4 cannot plan the move of `{name}` by {angle} degrees"),
                    help: "a move of 9 minutes or more stops the robot with a `ValueError`".into(),
                })
            }
            _ => (speed > top).then(|| Shortfall {
                cure: Some(Cure { keys: &["speed", "run"], old: speed, new: top }),
                what: format!(
                    "Pybricks may hold the motor `{name}` to {top} degrees a second, not {speed}"
                ),
                help: format!("up to {top}, it turns as fast on every platform"),
            }),
        }
    }

    fn traced_over_bluetooth(&self) -> Option<Shortfall> {
        (self.trace && self.hub != Hub::Ev3).then(|| Shortfall {
            cure: None,
            what: format!("with `trace = true`, {} may not keep its ticks of {} ms", self.hub.devices().title, self.tick_ms),
            help: "each tick waits until Bluetooth has taken its line, 19 characters at a time; the program counts \
                   its late ticks, and tells them when it ends"
                .into(),
        })
    }

    fn slow_sensors(&self) -> Option<Shortfall> {
        let read = self.sensors.iter().filter(|it| it.mode.is_some());
        let ms =
            NXT_SONAR_MS * read.filter(|it| it.kind == SensorKind::NxtUltrasonic).count() as u32;
        (ms >= self.period_ms()).then(|| Shortfall {
            cure: None,
            what: format!(
                "on Pybricks 4 the NXT ultrasonic sensors take {ms} ms of a tick of {} ms",
                self.period_ms()
            ),
            help: "some ticks will come late".into(),
        })
    }
}

/// How fast an action turns the faster wheel of the drive base, in degrees a second.
fn outer_wheel(base: &Base, action: &Action) -> Option<f64> {
    let (speed, steer) = match *action {
        Action::Straight { speed, .. } | Action::Arc { speed, .. } => (speed, 0),
        Action::Cruise { speed, steer } => (speed.magnitude(), steer.magnitude()),
        Action::Follow { speed, .. } => (speed.magnitude(), 0),
        _ => return None,
    };
    Some(speed as f64 * base.degrees_per_mm() + steer as f64 * base.degrees_per_degree())
}
