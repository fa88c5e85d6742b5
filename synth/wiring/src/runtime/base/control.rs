//! The drive base's feedback loops, which give its wheels their speeds in every tick.
//!
//! A move or a cruise is a straight line in these two numbers. In each tick the base is driven along
//! that line, and back onto it. The farther off it is, the slower it goes along, so a wheel that is
//! held makes the other one wait. The drivers' own position control does the last few degrees.

use super::{Course, DriveBase, Follower, Pair};
use crate::program::syntax::{Expr, FunctionId, Stmt, Type};
use crate::program::terms::{Branches, Term, args, block, each, when};
use crate::runtime::acceleration::{BRAKING, LANDING, landing_speed};
use crate::{Action, Mover, Primitive, Stop};

/// In degrees a second each second, unless the file says. Pybricks follows 1600 without being told to.
const ACCELERATION: f64 = 1200.0;
/// Degrees a second back toward the line, for each degree off it.
const CORRECTION: f64 = 5.0;
/// No faster than this, however far it has been pushed.
const FASTEST_CORRECTION: f64 = 300.0;
/// Beyond this many degrees off the line, the base goes on little faster than it is seen to go. So it settles
/// at the speed that its slower wheel can keep.
const SLACK: f64 = 6.0;
/// That is this many degrees a second faster for each degree below `2 * SLACK`, and slower for each above.
const YIELDING: f64 = 10.0;
/// The fastest that a follower steers, in degrees a second of heading.
const SHARPEST_STEER: f64 = 180.0;
/// The share of a new sample in a follower's estimate of how fast its reading changes.
const SMOOTHING: f64 = 0.3;

impl DriveBase<'_> {
    fn acceleration(&self) -> f64 {
        self.runtime.robot.motors[self.base.left].acceleration.map_or(ACCELERATION, |it| it as f64)
    }

    fn run_wheels(&self) -> FunctionId {
        let comment =
            "If a wheel cannot go that fast, the turn is kept and the forward speed gives way.";
        let parameters = [("forward", Type::Float), ("turn", Type::Float)];
        self.runtime.procedure("run_wheels", comment, parameters, |[forward, turn]| {
            let max = Expr::from(self.top_speed());
            let speeds = [forward + turn, forward - turn].map(Term::truncated);
            block![
                turn.set(self.runtime.limited(turn, max.clone())),
                forward.set(self.runtime.limited(forward, max - turn.magnitude())),
                each(self.wheels().into_iter().zip(speeds).map(|(wheel, speed)| {
                    block![
                        Primitive::MotorRun.call([wheel.clone(), speed]),
                        Primitive::MotorRenew.call([wheel])
                    ]
                })),
            ]
        })
    }

    fn keep_course(&self) -> FunctionId {
        let comment = "Drives the base along the line to its goal, and back onto that line.";
        self.runtime.procedure("keep_course", comment, [], |[]| {
            let Self { position, goal, direction, pace, .. } = *self;
            let float = |name| self.runtime.local(name, Type::Float);
            let (to_go, aside) =
                (["forward", "turn"].map(float), ["aside_forward", "aside_turn"].map(float));
            let (ahead, off, speed) = (float("ahead"), float("off"), float("speed"));
            let dot = |a: Pair, b: Pair| a[0] * b[0] + a[1] * b[1];

            let angles = self.of_wheels(Primitive::MotorAngle);
            let rests =
                [to_go[0] + to_go[1], to_go[0] - to_go[1]].map(|it| self.runtime.nearest(it));
            let moves =
                self.wheels().into_iter().zip(angles).zip(rests).map(|((wheel, angle), rest)| {
                    Primitive::MotorMove.call(args![
                        wheel,
                        angle + rest,
                        speed.truncated() + 1,
                        self.ending
                    ])
                });
            let land = block![
                self.course.set(Course::Landing),
                speed.set(self.runtime.limited(self.speed, landing_speed(self.acceleration()))),
                each(moves),
                Stmt::Return(None),
            ];
            // One step of Newton's method toward the speed from which it can just stop at the goal.
            let reach = || ahead * (2.0 * BRAKING * self.acceleration()).round();
            let slow_down = when(ahead.below(0), pace.set(0.0))
                .or_when((pace * pace).above(reach()), pace.set((pace + reach() / pace) / 2.0));
            let near_goal =
                block![when(ahead.below(LANDING).and(off.below(LANDING)), land), slow_down];

            let speeds = [0, 1].map(|it| {
                pace * direction[it]
                    + self.runtime.limited(aside[it] * CORRECTION, FASTEST_CORRECTION)
            });
            let last_ahead = self.runtime.global("last_ahead", Type::Float, "how far it had to go");
            let seen = self.per_second(last_ahead - ahead);
            let give_way = block![
                speed.set(seen + (Expr::from(2.0 * SLACK) - off) * YIELDING),
                pace.set(Expr::select(speed.below(0), 0.0, self.runtime.limited(pace, speed))),
            ];
            block![
                each([0, 1].map(|it| to_go[it].set(goal[it] - position[it]))),
                ahead.set(dot(to_go, direction) / dot(direction, direction)),
                each([0, 1].map(|it| aside[it].set(to_go[it] - ahead * direction[it]))),
                off.set(aside[0].magnitude() + aside[1].magnitude()),
                when(self.has(is_travel).and(self.course.equals(Course::Travelling)), near_goal),
                when(off.above(SLACK).and(!self.is_new), give_way),
                last_ahead.set(ahead),
                self.run_wheels().call(speeds),
            ]
        })
    }

    /// The rate of a change since the last tick. After a late tick the next can follow at once, which must not
    /// make much of a little noise.
    fn per_second(&self, change: Expr) -> Expr {
        let (ms, usual) = (self.runtime.tick_ms(), self.runtime.robot.tick_ms);
        change * 1000.0 / Expr::select(ms.below(usual), usual, ms)
    }

    fn steer(&self, follower: Follower) -> Expr {
        let runtime = self.runtime;
        let comment = "Steers so that the error becomes 0: proportional and derivative control.";
        let parameters = [("error", Type::Int), ("gain", Type::Float), ("damping", Type::Float)];
        let steer = runtime.procedure("steer_by", comment, parameters, |[error, gain, damping]| {
            let last = runtime.global(
                "last_error",
                Type::Int,
                "how far a follower's reading was from its target",
            );
            let rate = runtime.global("error_rate", Type::Float, "how fast that changes, smoothed");
            let change = self.per_second(error - last);
            let estimate = block![
                rate.set(Expr::select(
                    self.is_new.or(self.is_paused),
                    0.0,
                    rate + (change - rate) * SMOOTHING
                )),
                last.set(error),
            ];
            let steer = runtime.limited(gain * error + damping * rate, SHARPEST_STEER);
            block![
                self.followers().iter().any(|it| it.damping != 0).then_some(estimate),
                self.run_wheels().call([self.pace * self.direction[0], steer * self.per_degree()]),
            ]
        });
        let Follower { sensor, quantity, target, gain, damping } = follower;
        let error = runtime.sensor_reading(sensor, quantity) - target;
        steer.call(args![error, gain as f64 / 1000.0, damping as f64 / 1000.0])
    }

    fn has(&self, kind: fn(&Action) -> bool) -> Expr {
        self.runtime.robot.actions().any(kind).into()
    }

    /// After the actions: gives the wheels their speeds for this tick, or holds them during a pause.
    pub(in crate::runtime) fn drive(&self) -> Expr {
        let comment = "Gives the drive base's wheels their speeds, or holds them during a pause.";
        let drive = self.runtime.procedure("drive_base", comment, [], |[]| {
            let Self { course, pace, is_paused, .. } = *self;
            let hold = block![
                when(!is_paused, self.stop_wheels(Stop::Hold)),
                is_paused.set(true),
                pace.set(0.0),
                when(course.equals(Course::Landing), course.set(Course::Travelling)),
            ];
            let followers = self.followers().into_iter().enumerate();
            let followers = followers.map(|(index, it)| {
                (course.equals(Course::Following(index)), block![self.steer(it)])
            });
            let keeps_course = self.has(|it| is_travel(it) || matches!(it, Action::Cruise { .. }));
            let go_on =
                block![
                    pace.set(self.runtime.limited(
                        pace + self.runtime.loop_seconds() * self.acceleration(),
                        self.speed
                    )),
                    Branches::of(followers).or_when(
                        keeps_course.and(course.differs(Course::Landing)),
                        self.keep_course().call([])
                    ),
                    is_paused.set(false),
                ];
            when(
                course.differs(Course::Idle).and(!self.is_gentle()),
                when(self.runtime.is_paused(Mover::Base), hold).otherwise(go_on),
            )
        });
        drive.call([])
    }
}

fn is_travel(action: &Action) -> bool {
    matches!(action, Action::Straight { .. } | Action::Arc { .. })
}
