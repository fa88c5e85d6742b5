//! From the values of outputs to actions.

use std::f64::consts::PI;

use super::context::{Runtime, no_value, value_of};
use crate::program::syntax::{Callee, Channel, Expr, Piece, Stmt, Type, Var};
use crate::program::terms::{Branches, Term, any, block, each, harmless, named, section, when};
use crate::{Action, Amount, Mover, Output, Primitive};

/// The value at which an output's actions are done.
#[derive(Clone, Copy)]
enum Value {
    Known(i64),
    /// One of those that `otherwise` covers.
    In(Var),
}

impl Runtime<'_> {
    fn per_output(&self, name: &'static str, comment: &'static str) -> Var {
        let none = self.robot.outputs.iter().map(|output| no_value(&output.domain));
        self.array(name, Type::Int, none, comment)
    }

    fn applied(&self) -> Var {
        self.per_output("applied", "the value of each output whose actions were done last")
    }

    fn before_pause(&self) -> Var {
        self.per_output("before_pause", "its last value that was no pause")
    }

    /// Does the actions of each output that has changed, and calls its hook.
    pub(super) fn apply_outputs(&self) -> Expr {
        let apply = self.procedure(
            "apply_outputs",
            "Does the actions of each output that has changed.",
            [],
            |[]| {
                each(self.robot.outputs.iter().enumerate().map(|(index, output)| {
                    section(
                        format!("sys {}", harmless(&output.name)),
                        self.apply_output(index, output),
                    )
                }))
            },
        );
        apply.call([])
    }

    fn apply_output(&self, index: usize, output: &Output) -> Vec<Stmt> {
        let (value, place) = (self.local("value", Type::Int), index as i64);
        let cases =
            output.cases.iter().filter(|case| case.actions != output.otherwise).map(|case| {
                let actions = self.actions(index, &case.actions, Value::Known(case.value));
                (value.equals(value_of(&output.domain, case.value)), actions)
            });
        let mut cases = Vec::from_iter(cases);
        let otherwise = self.actions(index, &output.otherwise, Value::In(value));
        if output.otherwise.is_empty() {
            cases.retain(|(_, actions)| !actions.is_empty());
        }
        let effects = block![
            Branches::of(cases).otherwise(otherwise),
            self.note_unpaused(index, value),
            self.clear_timers(|timer| timer.since == Some(index)),
            output
                .hook
                .as_ref()
                .map(|hook| block![Stmt::LeaveIfLost, call_hook(hook, value.into())]),
        ];
        let is_idle = output.all_actions().next().is_none() && effects.len() == 1;
        let on_change = block![self.applied().set_at(place, value), effects];
        if is_idle {
            return Vec::new();
        }
        block![
            value.set(self.outputs().at(place)),
            when(value.differs(self.applied().at(place)), on_change)
        ]
    }

    /// Remembers a value that pauses nothing. If it is the next such value too, the output has only
    /// come back from a pause.
    fn note_unpaused(&self, index: usize, value: Var) -> Vec<Stmt> {
        let output = &self.robot.outputs[index];
        if !output.all_actions().any(Action::is_pause) {
            return Vec::new();
        }
        let pauses = |actions: &[Action]| actions.iter().any(Action::is_pause);
        let by_default = pauses(&output.otherwise);
        let others = output.cases.iter().filter(|case| pauses(&case.actions) != by_default);
        let is_other = any(others.map(|case| value.equals(value_of(&output.domain, case.value))));
        block![when(
            if by_default { is_other } else { !is_other },
            self.before_pause().set_at(index as i64, value)
        )]
    }

    fn actions(&self, index: usize, actions: &[Action], value: Value) -> Vec<Stmt> {
        let output = &self.robot.outputs[index];
        let is_resumed =
            |action: &Action| action.mover().is_some_and(|mover| output.resumes(mover));
        each(actions.chunk_by(|a, b| is_resumed(a) == is_resumed(b)).map(|chunk| {
            let code = each(chunk.iter().map(|action| self.action(output, action, value)));
            if code.is_empty() || !is_resumed(&chunk[0]) {
                return code;
            }
            let is_new =
                self.local("value", Type::Int).differs(self.before_pause().at(index as i64));
            block![section("Not when it only comes back from a pause:", when(is_new, code))]
        }))
    }

    fn action(&self, output: &Output, action: &Action, value: Value) -> Vec<Stmt> {
        let amount = |amount| scaled(amount, output, value);
        let (base, balance) = (self.base(), self.balance());
        let start_move = |motor: usize, (first, target): (Vec<Stmt>, Expr), speed, then, torque| {
            let speed = self.robot.motors[motor].gears.motor_speed(speed);
            block![first, self.move_motor(motor, target, speed, then, torque)]
        };
        let travel = |mm, degrees, speed, then| {
            block![base.as_ref().map(|base| match action.torque() {
                Some(torque) => base.travel_gently((mm, degrees), speed, then, torque),
                None => base.travel(mm, degrees, speed, then),
            })]
        };
        match *action.plain() {
            Action::Run { motor, speed, torque, zero } => {
                block![self.run_motor(
                    motor,
                    self.motor_speed_for(motor, amount(speed)),
                    torque,
                    zero
                )]
            }
            Action::MoveTo { motor, angle, speed, then, torque } => {
                start_move(motor, self.target_at(motor, amount(angle)), speed, then, torque)
            }
            Action::MoveBy { motor, angle, speed, then, torque } => {
                start_move(motor, self.target_after(motor, angle), speed, then, torque)
            }
            Action::Stop { motor, how } => block![self.stop_motor(motor, how)],
            Action::Zero(Mover::Motor(motor)) => block![self.zero_motor(self.motor(motor))],
            Action::Zero(Mover::Base) => block![base.map(|base| base.zero())],
            // `is_paused` looks at the outputs themselves.
            Action::Pause(_) => Vec::new(),
            Action::Straight { mm, speed, then } => travel(mm as f64, 0, speed, then),
            Action::Arc { degrees, radius_mm, speed, then } => {
                travel((radius_mm * degrees.abs()) as f64 * PI / 180.0, degrees, speed, then)
            }
            Action::Cruise { speed, steer } => {
                block![base.map(|base| match action.torque() {
                    Some(torque) => base.cruise_gently(amount(speed), amount(steer), torque),
                    None => block![base.cruise(amount(speed), amount(steer))],
                })]
            }
            // `plain` has taken the motion out.
            Action::Gently { .. } => Vec::new(),
            Action::Follow { speed, .. } => {
                block![base.and_then(|base| base.follow(action, amount(speed)))]
            }
            Action::StopBase(how) => block![base.map(|base| base.stop(how))],
            Action::Led { side, color } => {
                block![Primitive::LedSet.call([named(side as i64, side.word()), Expr::Led(color)])]
            }
            Action::Tone { hertz, ms } => self.start_tone(hertz, ms),
            Action::Tune(ref notes) => self.start_tune(notes),
            Action::Picture(ref picture) => {
                block![Stmt::Write(Channel::Picture, vec![Piece::Text(picture.to_string())])]
            }
            Action::Text(ref text) => {
                block![Stmt::Write(Channel::Screen, vec![Piece::Text(text.clone())])]
            }
            Action::Balance(on) => block![balance.map(|balance| balance.switch(on))],
            Action::Drive(speed) => block![balance.map(|balance| balance.drive.set(amount(speed)))],
            Action::Turn(duty) => block![balance.map(|balance| balance.turn.set(amount(duty)))],
        }
    }

    /// Shows each output's safe value without moving anything, and forgets what was applied.
    pub(super) fn apply_safe_values(&self) -> Vec<Stmt> {
        each(self.robot.outputs.iter().zip(0..).map(|(output, index)| {
            let shown = output.actions(output.safe).iter().filter(|it| {
                matches!(it, Action::Led { .. } | Action::Text(_) | Action::Picture(_))
            });
            let forget =
                |array: Var| array.set_at(named(index, &output.name), no_value(&output.domain));
            block![
                forget(self.applied()),
                output.all_actions().any(Action::is_pause).then(|| forget(self.before_pause())),
                each(shown.map(|action| self.action(output, action, Value::Known(output.safe)))),
                output
                    .hook
                    .as_ref()
                    .map(|hook| call_hook(hook, value_of(&output.domain, output.safe))),
            ]
        }))
    }
}

fn call_hook(name: &str, value: Expr) -> Expr {
    Expr::Call(Callee::Hook(name.to_owned()), vec![value])
}

/// [`Amount::at`], as code where the value is not known yet.
fn scaled(amount: Amount, output: &Output, value: Value) -> Expr {
    match (amount, value) {
        (Amount::Fixed(number), _) => number.into(),
        (_, Value::Known(value)) => amount.at(&output.domain, value).into(),
        (Amount::Scaled { from, to }, Value::In(value)) => {
            let (low, high) = output.domain.bounds();
            let steps = (high - low).max(1);
            if (to - from) % steps == 0 {
                return (value - low) * ((to - from) / steps) + from;
            }
            ((value - low) * (to - from) + steps / 2).floor_div(steps) + from
        }
    }
}
