//! Motors whose speed rises and falls gradually.
//!
//! The ramps of ev3dev's driver go in steps of 100 ms, start again with each renewal of the dead-man
//! timer, and would slow down a stop too. So, like the drive base, such a motor gets a new speed in every
//! tick, on every platform. The driver's own position control does the last few degrees of a move.

use super::context::Runtime;
use super::tasks::{MOTOR, Stage, Task};
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, each, when};
use crate::{Action, Primitive};

/// A move slows down by this share of the acceleration, which leaves room for the motor to lag.
pub(super) const BRAKING: f64 = 2.0 / 3.0;
/// This many degrees from the target, the driver takes over.
pub(super) const LANDING: f64 = 12.0;
const FASTEST_LANDING: f64 = 150.0;

/// The most degrees a second at which the driver does that: about what a move has slowed down to by then.
pub(super) fn landing_speed(acceleration: f64) -> f64 {
    (1.1 * (2.0 * BRAKING * acceleration * LANDING).sqrt()).min(FASTEST_LANDING).round()
}

impl Runtime<'_> {
    pub(super) fn has_ramps(&self) -> bool {
        (0..self.robot.motors.len()).any(|motor| self.is_ramped(motor))
    }

    /// Whether the motor has an acceleration, and tasks of its own to use it in.
    fn is_ramped(&self, motor: usize) -> bool {
        self.robot.motors[motor].acceleration.is_some()
            && self.motors_with(moves).any(|it| it == motor)
    }

    fn for_each_ramp(&self, name: &'static str, comment: &'static str, of: fn(f64) -> f64) -> Var {
        let all =
            self.robot.motors.iter().map(|it| it.acceleration.map_or(0, |it| of(it as f64) as i64));
        self.array(name, Type::Int, all, comment)
    }

    /// 0 for a motor that has none.
    pub(super) fn acceleration(&self, motor: Var) -> Expr {
        let all = self.for_each_ramp("acceleration", "0 if it is left to the driver", |it| it);
        if self.has_ramps() { all.at(motor) } else { 0.into() }
    }

    fn paces(&self) -> Var {
        self.per_motor("motor_pace", Type::Float, "its speed now, which rises and falls gradually")
    }

    fn landed(&self) -> Var {
        self.per_motor("landed", Type::Bool, "whether the driver does the rest of its move")
    }

    /// A new task goes on from the speed that the last one has reached, unless the motor stands.
    pub(super) fn leave_ramp(&self, motor: Var, task: Task) -> Option<Vec<Stmt>> {
        let stands = Expr::from(matches!(task, Task::Idle))
            .or(self.motors().blocked.at(motor))
            .or(Primitive::MotorStalled.call(args![motor]));
        self.has_ramps().then(|| block![when(stands, self.paces().set_at(motor, 0.0))])
    }

    pub(super) fn start_ramp(&self, motor: Var) -> Stmt {
        self.landed().set_at(motor, false)
    }

    /// Makes `speed`, which the motor should get to, the one for this tick.
    pub(super) fn ramp(&self, motor: Var, speed: Var) -> Vec<Stmt> {
        let comment =
            "Takes a motor's pace toward a speed, but to no more than lets it stop at its target.";
        let ramp =
            self.procedure("ramp", comment, [MOTOR, ("speed", Type::Float)], |[motor, speed]| {
                let [pace, reach] = ["new_pace", "reach"].map(|name| self.local(name, Type::Float));
                let most = self.loop_seconds() * self.acceleration(motor);
                // One step of Newton's method toward the square root.
                let slow_down = block![
                    reach.set(self.ahead(motor) * self.acceleration(motor) * (2.0 * BRAKING)),
                    when(reach.below(0), reach.set(0.0)),
                    when((pace * pace).above(reach), pace.set((pace + reach / pace) / 2.0)),
                ];
                let approaches =
                    self.motors().task.at(motor).equals(Task::Moving).and((pace * speed).above(0));
                block![
                    pace.set(
                        self.paces().at(motor) + self.limited(speed - self.paces().at(motor), most)
                    ),
                    when(approaches, slow_down),
                    self.paces().set_at(motor, pace),
                ]
            });
        block![ramp.call(args![motor, speed]), speed.set(self.paces().at(motor))]
    }

    fn to_go(&self, motor: Var) -> Expr {
        self.motors().target.at(motor) - Primitive::MotorAngle.call(args![motor])
    }

    /// How far from its target the motor will be in the next tick.
    fn ahead(&self, motor: Var) -> Expr {
        self.to_go(motor).magnitude() - self.paces().at(motor).magnitude() * self.loop_seconds()
    }

    /// After the actions: gives each motor that has an acceleration its speed for this tick. One with a torque
    /// limit gets it from the limiter.
    pub(super) fn ramp_motors(&self) -> Vec<Stmt> {
        let drive = || {
            self.procedure("drive_gradually", "", [MOTOR], |[motor]| {
                let (it, speed) = (self.motors(), self.local("speed", Type::Float));
                let landing = self.for_each_ramp("landing_speed", "", landing_speed);
                let last_speed = self.limited(it.speed.at(motor), landing.at(motor)).truncated();
                let land = block![
                    self.landed().set_at(motor, true),
                    Primitive::MotorMove.call(args![
                        motor,
                        it.target.at(motor),
                        last_speed,
                        it.ending.at(motor)
                    ]),
                    Stmt::Return(None),
                ];
                let aim = block![
                    when(self.ahead(motor).below(LANDING), land),
                    when(self.to_go(motor).below(0), speed.set(-speed)),
                ];
                let rests = (it.task.at(motor).equals(Task::Idle))
                    .or(it.stage.at(motor).equals(Stage::Paused))
                    .or(self.landed().at(motor));
                block![
                    when(rests, block![self.paces().set_at(motor, 0.0), Stmt::Return(None)]),
                    when(it.torque.at(motor), Stmt::Return(None)),
                    speed.set(it.speed.at(motor) * 1.0),
                    when(it.task.at(motor).equals(Task::Moving), aim),
                    self.ramp(motor, speed),
                    Primitive::MotorRun.call(args![motor, self.nearest(speed.into())]),
                    Primitive::MotorRenew.call(args![motor]),
                ]
            })
        };
        let ramped = (0..self.robot.motors.len()).filter(|&motor| self.is_ramped(motor));
        each(ramped.map(|motor| drive().call([self.motor(motor)])))
    }
}

fn moves(action: &Action) -> bool {
    action.motion().is_some_and(|motion| motion != crate::Motion::Stops)
}
