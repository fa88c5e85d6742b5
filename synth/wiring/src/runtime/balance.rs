//! The continuous loop that keeps a two-wheeled robot upright, beneath the controller.

use super::context::{Runtime, now};
use crate::program::builder::Signature;
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, each, give, when};
use crate::{Balance, Primitive, Stop};

/// The wheels' speed is taken over this many periods, since one holds too few counts.
const WINDOW: i64 = 4;
/// Seconds in which the estimate of the gyro's drift follows a change.
const DRIFT_SECONDS: f64 = 20.0;
const FULL_DUTY: f64 = 100.0;
/// Full duty for longer than this is a fall.
const SATURATED_MS: i64 = 1000;

/// The code of one robot's balance loop.
pub(super) struct BalanceLoop<'a> {
    runtime: &'a Runtime<'a>,
    balance: &'a Balance,
    is_on: Var,
    pub(super) has_fallen: Var,
    pub(super) drive: Var,
    pub(super) turn: Var,
    pub(super) tilt: Var,
    target: Var,
    origin: Var,
    unsaturated_at: Var,
    past_time: Var,
    past_wheel: Var,
}

impl Runtime<'_> {
    pub(super) fn balance(&self) -> Option<BalanceLoop<'_>> {
        use Type::{Bool, Float, Int, Time};
        let past =
            |name, ty: Type, comment| self.array(name, ty, (0..WINDOW).map(|_| ty.zero()), comment);
        Some(BalanceLoop {
            runtime: self,
            balance: self.robot.balance.as_ref()?,
            is_on: self.global("balancing", Bool, ""),
            has_fallen: self.global("has_fallen", Bool, ""),
            drive: self.global("drive_speed", Int, "the wheels' speed that is asked for"),
            turn: self.global("turn_duty", Int, "added on the left, and taken away on the right"),
            tilt: self.global("tilt", Float, ""),
            target: self.global("wheel_target", Float, "where the wheels should be"),
            origin: self.global("wheel_origin", Float, "where they were when it was switched on"),
            unsaturated_at: self.global("unsaturated_at", Time, "when the duty was last below 100"),
            past_time: past("past_time", Time, "of the last periods, newest first"),
            past_wheel: past("past_wheel", Float, ""),
        })
    }
}

impl BalanceLoop<'_> {
    fn wheels(&self) -> [Expr; 2] {
        [self.balance.left, self.balance.right].map(|motor| self.runtime.motor(motor))
    }

    fn mean_angle(&self) -> Expr {
        let [left, right] = self.wheels().map(|wheel| Primitive::MotorAngle.call([wheel]));
        (left + right) / 2.0
    }

    fn let_go(&self) -> Vec<Stmt> {
        each(self.wheels().map(|wheel| Primitive::MotorStop.call(args![wheel, Stop::Coast])))
    }

    fn seconds_since(&self, time: Expr) -> Expr {
        let (name, parameters) = ("seconds_since", [("then", Type::Time)]);
        let signature = Signature { name, comment: "", parameters, result: Some(Type::Float) };
        let since = self.runtime.function(signature, |[then]| {
            give(Expr::select(now().above(then), now() - then, 1) / 1000.0)
        });
        since.call([time])
    }

    /// All that the loop reads.
    pub(super) fn sample(&self) -> Vec<Stmt> {
        block![
            Primitive::SensorSample.call([self.runtime.sensor(self.balance.gyro)]),
            each(self.wheels().map(|wheel| Primitive::MotorSample.call([wheel]))),
        ]
    }

    pub(super) fn switch(&self, on: bool) -> Expr {
        let comment = "Switching on takes the robot to be upright.";
        let switch =
            self.runtime.procedure("switch_balance", comment, [("on", Type::Bool)], |[on]| {
                let change = block![
                    self.is_on.set(on),
                    self.has_fallen.set(false),
                    self.tilt.set(0.0),
                    self.target.set(0.0),
                    self.origin.set(self.mean_angle()),
                    self.unsaturated_at.set(now()),
                    each((0..WINDOW).map(|it| block![
                        self.past_time.set_at(it, now()),
                        self.past_wheel.set_at(it, 0.0)
                    ])),
                    when(!on, self.let_go()),
                ];
                when(on.differs(self.is_on), change)
            });
        switch.call(args![on])
    }

    /// Switches off, and leaves the motors to the caller.
    pub(super) fn forget(&self) -> Vec<Stmt> {
        block![
            self.is_on.set(false),
            self.has_fallen.set(false),
            self.tilt.set(0.0),
            self.drive.set(0),
            self.turn.set(0),
        ]
    }

    /// One period of `dt` seconds. Switching on has made `tilt`, `wheel` and `target` 0.
    ///
    /// ```text
    /// drift  += (gyro - drift) * dt / DRIFT_SECONDS
    /// rate    = gyro - drift
    /// tilt   += rate * dt
    /// wheel   = the mean of the wheels' angles, and speed its change over the last WINDOW periods
    /// target += drive * dt
    /// duty    = gains · (tilt, rate, wheel - target, speed, drive)
    /// ```
    ///
    /// The left motor gets `duty + turn`, and the right one `duty - turn`.
    pub(super) fn period(&self) -> Expr {
        let runtime = self.runtime;
        let period =
            runtime.procedure("keep_balance", "One period of the balance loop.", [], |[]| {
                let Self {
                    tilt, target, past_time, past_wheel, has_fallen, unsaturated_at, ..
                } = *self;
                let [dt, rate, wheel, speed, duty] = ["dt", "rate", "wheel", "speed", "duty"]
                    .map(|name| runtime.local(name, Type::Float));
                let drift =
                    runtime.global("drift", Type::Float, "of the gyro's bias, since the start");
                // A robot that is paused stays upright, but stands still.
                let [drive, turn] =
                    [self.drive, self.turn].map(|it| Expr::select(runtime.held().into(), 0, it));
                let gains = self.balance.gains;
                let sum = tilt * gains.tilt
                    + rate * gains.tilt_rate
                    + (wheel - target) * gains.wheel_angle
                    + speed * gains.wheel_speed
                    + drive.clone() * gains.drive;
                let remember = |past: Var, newest: Expr| {
                    block![
                        each((1..WINDOW).rev().map(|it| past.set_at(it, past.at(it - 1)))),
                        past.set_at(0, newest)
                    ]
                };
                let falls = tilt
                    .magnitude()
                    .above(self.balance.fall_deg)
                    .or((now() - unsaturated_at).above(SATURATED_MS));
                let duties = [duty + turn.clone(), duty - turn]
                    .map(|it| runtime.limited(it, FULL_DUTY).truncated());
                let push = self
                    .wheels()
                    .into_iter()
                    .zip(duties)
                    .map(|(wheel, duty)| Primitive::MotorDuty.call([wheel, duty]));
                block![
                    when((!self.is_on).or(has_fallen), Stmt::Return(None)),
                    dt.set(self.seconds_since(past_time.at(0))),
                    rate.set(runtime.gyro_rate(self.balance.gyro)),
                    drift.set(drift + (rate - drift) * (dt / DRIFT_SECONDS)),
                    rate.set(rate - drift),
                    wheel.set(self.mean_angle() - self.origin),
                    speed.set(
                        (wheel - past_wheel.at(WINDOW - 1))
                            / self.seconds_since(past_time.at(WINDOW - 1))
                    ),
                    remember(past_time, now()),
                    remember(past_wheel, wheel.into()),
                    tilt.set(tilt + rate * dt),
                    target.set(target + drive * dt),
                    duty.set(sum),
                    when(duty.magnitude().below(FULL_DUTY), unsaturated_at.set(now())),
                    has_fallen.set(falls),
                    when(has_fallen, self.let_go()).otherwise(each(push)),
                ]
            });
        period.call([])
    }
}
